"""What the columns beside the ends say of a table's links."""

import re
from collections.abc import Iterable

from solvers.formats.common.headers import is_attribute
from solvers.formats.common.link_values import LinkValues, is_length, is_status
from solvers.formats.common.numbers import is_amount
from solvers.formats.common.rows import Row
from solvers.formats.tabular.columns import column_at, columns_in_use

_MOST_COLUMNS = 200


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
                    values.sample(_called(titles, column.place), cell)


def _called(titles: list[str] | None, place: int) -> str:
    """By its title, or else by its number."""
    title = titles[place] if titles and place < len(titles) else ""
    return title if titles and title and titles.count(title) == 1 else str(place + 1)


class ValueColumns:
    """Keeps the cells of the columns that may hold the links' values, if any are to be kept."""

    def __init__(self, titles: list[str] | None, body: list[Row], ends: tuple[int, int], values: LinkValues) -> None:
        width = max(len(titles or ()), *(len(row.cells) for row in body))
        self._values, values.table_titles = values, [_called(titles, place) for place in range(width)]
        self._columns: dict[int, list[object]] = {
            place: values.columns.setdefault(title, [])
            for place, title in enumerate(values.table_titles[:_MOST_COLUMNS] if values.keeps else ())
            if place not in ends and (is_attribute(title) or is_length(title) or _has_numbers(body, place))
        }

    def add(self, row: Row) -> None:
        """For the next link."""
        if self._columns:
            self._values.lines.append(row.line)
            for place, column in self._columns.items():
                column.append(row.cells[place] if place < len(row.cells) else None)

    def add_all(self, rows: Iterable[Row], count: int) -> bool:
        """For the fast path, which has found `count` links. False if the rows have to be read one by one."""
        if not self._columns:
            return True
        for row in rows:
            self.add(row)
        if len(self._values.lines) == count:
            return True
        del self._values.lines[:]
        for cells in self._columns.values():
            cells.clear()
        return False


def _has_numbers(body: list[Row], place: int) -> bool:
    return any(is_amount(row.cells[place]) for row in body if place < len(row.cells))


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
