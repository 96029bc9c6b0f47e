"""What the columns beside the ends say of a table's links."""

import re

from solvers.formats.common.link_values import LinkValues, is_status
from solvers.formats.common.rows import Row
from solvers.formats.tabular.columns import column_at, columns_in_use


def status_columns(titles: list[str] | None, ends: tuple[int, ...]) -> dict[int, str]:
    """The places and titles of those that may say that a link is out of service."""
    return {place: title for place, title in enumerate(titles or []) if place not in ends and is_status(title)}


def note_values(titles: list[str] | None, body: list[Row], ends: tuple[int, int], values: LinkValues) -> None:
    """From a sample of the rows."""
    first, second = (column_at(end, titles, body).cells for end in ends)
    for column in columns_in_use(titles, body, max(len(row.cells) for row in body)):
        is_row_number = column.place < min(ends) and column.rises
        if column.place not in ends and not is_row_number:
            for one, other, cell in zip(first, second, column.cells, strict=True):
                if one != other:
                    values.sample(column.title or str(column.place), cell)


def note_statuses(text: bytes, separator: str, statuses: dict[int, str], count: int, values: LinkValues) -> bool:
    """For the fast path, where `text` is the lines of `count` links. False if they have to be read one by one."""
    sign = re.escape(separator.encode())
    gap, cell = (rb"[ \t]++", rb"[^\s]*+") if separator == " " else (sign, rb"[^\n%b]*+" % sign)
    columns = {
        title: re.findall(rb"^ *+(?=\d)(?:%b%b){%d}(%b)" % (cell, gap, place, cell), text, re.MULTILINE)
        for place, title in statuses.items()
    }
    quotes_separator = b'"' in text and re.search(rb'(?:^|%b) *"[^"%b]*+%b' % (sign, sign, sign), text, re.MULTILINE)
    if quotes_separator or any(len(cells) != count for cells in columns.values()):
        return False
    for title, cells in columns.items():
        values.note_statuses(title, cells)
    return True
