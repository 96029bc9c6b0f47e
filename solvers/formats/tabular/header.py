"""Finding a table's row of titles, if it has one, and the rows of data below it."""

import re
from collections import Counter
from itertools import takewhile
from typing import NamedTuple

from solvers.errors import Doubt, InputError, answer
from solvers.formats.common.cells import INFINITIES, MISSING, as_number, is_count, is_moment
from solvers.formats.common.rows import Row
from solvers.formats.common.titles import axes_in, is_called, is_name_title, is_total, named_ends, plain
from solvers.formats.tabular.columns import Column, column_at
from solvers.formats.tabular.table import Table
from solvers.support.wording import listed

MOST_TITLE_ROWS = 20
_DEFAULT_TITLE = re.compile(r"(?:V|X|Var|Col(?:umn)? ?)?\d\d?", re.IGNORECASE)


class Sample(NamedTuple):
    """The top of a table, without a heading above it, a row of units, or totals below."""

    header: Row | None
    body: list[Row]

    @property
    def titles(self) -> list[str]:
        """One for each column, which is empty where there is none."""
        cells = self.header.cells if self.header else []
        return cells + [""] * (max(len(row.cells) for row in self.body) - len(cells))

    @property
    def line(self) -> int:
        return (self.header or self.body[0]).line

    def column(self, place: int) -> Column:
        return column_at(place, self.titles, self.body)

    @classmethod
    def below(cls, header: Row | None, rows: list[Row]) -> "Sample":
        body = [row for row in rows if header is None or (row.line > header.line and row.cells != header.cells)]
        if not body:
            raise InputError("there is a header, but no links below it")
        if header and len(body) > 1 and _holds_units(body[0], body[1:]):
            body = body[1:]
        body = [body[0], *takewhile(lambda row: not is_total(next(filter(None, row.cells))), body[1:])]
        return cls(header and with_row_names(header, body), body)


def has_default_titles(titles: list[str]) -> bool:
    """Whether it has none, or those that R and pandas give."""
    return all(not title or _DEFAULT_TITLE.fullmatch(title) for title in titles)


def without_heading(rows: list[Row]) -> list[Row]:
    """Drop the rows at the top that hold a single cell of text, above a table that is wider."""
    for index, row in enumerate(rows[:MOST_TITLE_ROWS]):
        if sum(map(bool, row.cells)) > 1:
            names = {cell for later in rows[index:] for cell in later.cells}
            headings = [re.split(r"[\s,;|]+", "".join(above.cells)) for above in rows[:index]]
            # A row that is half names is a link with the wrong separator, and is reported as that.
            are_headings = all(2 * sum(word in names for word in words if word) < len(words) for words in headings)
            return rows[index:] if are_headings else rows
    return rows


def with_row_names(header: Row, body: list[Row]) -> Row:
    """R's write.table gives its column of row names no title, not even an empty one."""
    if len(header.cells) == _width(body) - 1 and len({row.cells[0] for row in body}) == len(body):
        if all(row.cells[-1] and (row.cells[0].isdigit() or row.quotes(row.cells[0])) for row in body):
            return header._replace(cells=["", *header.cells])
    return header


def _width(rows: list[Row]) -> int:
    return Counter(len(row.cells) for row in rows).most_common(1)[0][0]


def _holds_units(row: Row, below: list[Row]) -> bool:
    def is_bracketed(cell: str) -> bool:
        return cell[:1] + cell[-1:] in ("()", "[]")

    under = [(cell, lower) for cell, lower in zip(row.cells, below[0].cells, strict=False) if cell]
    are_above_numbers = all(as_number(cell) is None and as_number(lower) is not None for cell, lower in under)
    if are_above_numbers and not any(row.cells[:2]):
        return True
    are_bracketed = all(map(is_bracketed, filter(None, row.cells)))
    return are_bracketed and not any(is_bracketed(cell) for other in below for cell in other.cells)


def known_header(table: Table, rows: list[Row]) -> Row | None:
    """A row near the top whose titles name the ends, the coordinates, or the columns that the user has chosen."""
    wanted = {plain(name) for name in table.options.columns or () if not name.isdigit()}
    for index, row in enumerate(rows[: MOST_TITLE_ROWS * (table.options.header is not False)]):
        below = [other for other in rows[index + 1 :] if other.cells != row.cells]
        if wanted and wanted <= set(map(plain, row.cells)):
            return row
        if (ends := named_ends(row.cells)) and _are_no_nodes(row, ends, rows[:index], below):
            return row
        if (axes := axes_in(row.cells)) and (len(row.cells[axes[0]]) > 1 or _are_numbers(axes[0], below)):
            return row
    # STRING, SNAP and NumPy put their titles in a comment.
    for remark in table.remarks[-1:]:
        cells = [cell for cell in (remark.cells[0].lstrip("#%/ "), *remark.cells[1:]) if cell]
        is_told = table.options.header and _is_data(rows[0], rows[1:])
        is_known = named_ends(cells) or axes_in(cells) or (wanted and wanted <= set(map(plain, cells)))
        if (is_told or is_known) and len(cells) == _width(rows):
            return Row(remark.line, cells)
    return None


def _are_no_nodes(row: Row, ends: tuple[int, int], above: list[Row], below: list[Row]) -> bool:
    """Nodes too may be called `source` or `node1`."""
    names = {cell for other in below for cell in other.cells if cell}
    titles, stem = [row.cells[end] for end in ends], row.cells[ends[0]].rstrip("0123456789")
    is_one_of_many = stem != titles[0] and any(re.fullmatch(rf"{re.escape(stem)}\d+", name) for name in names)
    has_links_above = any(len(other.cells) == len(row.cells) and other.cells[ends[0]] in names for other in above)
    names_above = {cell for other in above if len(other.cells) == len(row.cells) for cell in other.cells}
    return (names | names_above).isdisjoint(titles) and not is_one_of_many and not has_links_above


def _are_numbers(place: int, rows: list[Row]) -> bool:
    names = column_at(place, [], rows).names - INFINITIES
    return bool(names) and all(as_number(name) is not None or is_moment(name) for name in names)


def _is_word(cell: str) -> bool:
    return as_number(cell) is None and not is_moment(cell) and cell not in MISSING | INFINITIES | {""}


def _is_data(row: Row, below: list[Row]) -> bool:
    """Whether it starts with a number, or with a name that comes again."""
    later = {cell for other in below if other.cells != row.cells for cell in other.cells}
    return any(cell in later or not _is_word(cell) for cell in row.cells[:2] if cell)


def find_sample(table: Table, rows: list[Row]) -> Sample:
    """`rows` are the table's first. Where it stays open whether the top one holds titles, the user is asked."""
    rows, told = without_heading(rows), table.options.header
    if header := known_header(table, rows):
        return Sample.below(header, rows)
    has_other_heading = table.sample[0].line < rows[0].line and _is_data(rows[0], rows[1:])
    if told is not None:
        return Sample.below(rows[0] if told and not has_other_heading else None, rows)
    # Above a list of numbers, every line of words is a heading, and the last may hold the titles.
    start = next((index for index, row in enumerate(rows) if not any(map(_is_word, row.cells[:2]))), 0)
    if 1 < start <= min(MOST_TITLE_ROWS, len(rows) / 2 + 1) and _are_numbers(0, rows[start:]):
        if _are_numbers(1, rows[start:]) and all(map(_is_word, rows[start - 1].cells[:2])):
            rows = rows[start - 1 :]
    top, *rest = rows
    is_header = _is_header(table, top, rest) if rest else False
    if is_header is None:
        raise header_or_not(top)
    return Sample.below(top if is_header else None, rows)


def header_or_not(top: Row) -> Doubt:
    cells = listed([cell for cell in top.cells if cell], 4)
    return Doubt(
        f"line {top.line}: {cells} may be the columns' titles, or data. Is there a header?",
        answer("Yes, the first row holds titles.", header=True),
        answer("No, the first row is like the others.", header=False),
    )


def _is_header(table: Table, top: Row, rest: list[Row]) -> bool | None:
    """None if the row could be either."""
    cells = top.cells
    if len(cells) > 2 and cells[0] == "" and all(cells[1:3]) and all(row.cells[0].isdigit() for row in rest):
        return True
    if len(cells) > 1 and cells == [str(place) for place in range(len(cells))]:
        return _are_column_numbers(table, len(cells), rest)
    if with_row_names(top, rest) != top and not _is_data(top, rest):
        return True
    ends = [int(name) - 1 for name in table.options.columns or () if is_count(name)] or [0, 1]
    leading = [cell for place, cell in enumerate(cells) if place in ends]
    if _is_data(Row(0, leading), rest) or len(leading) < 2 or not all(leading):
        return False
    later, words = {cell for row in rest for cell in row.cells}, list(filter(_is_word, cells[:50]))
    if any(_is_word(cell) and cell not in later and _are_numbers(place, rest) for place, cell in enumerate(cells[:50])):
        return True
    if is_called(leading[0], "key") or all(map(is_name_title, leading)):
        return True
    if any(is_called(cell, "value") for cell in cells[2:] if cell not in later):
        return True
    if len(words) < len(list(filter(None, cells[:50]))) or any(map(table.repeats, leading)):
        return False
    if not table.options.columns and not later.isdisjoint(words):
        return False
    # Names such as g17 or b are no titles above others of their style, but V1 and V2 above Ash and Elm are.
    styles = {_style(cell) for row in rest for cell in row.cells[: max(ends) + 1]}
    if all((len(cell) <= 2 or any(map(str.isdigit, cell))) and _style(cell) in styles for cell in leading):
        return None if has_default_titles(cells) else False
    return True if has_default_titles(cells) else None


def _are_column_numbers(table: Table, width: int, rest: list[Row]) -> bool | None:
    """pandas titles its columns 0, 1 and so on. A sorted list of links may start so too, but goes on from there."""
    columns = [column_at(place, [], rest) for place in range(min(width, 50))]
    if any(column.names and not any(map(str.isdigit, column.names)) for column in columns):
        return True
    ends = Counter(columns[0].cells + columns[1].cells)
    goes_on = columns[0].cells[0] in ("0", "1") and (ends["0"] > 0 or ends["1"] == 1)
    return None if table.separator in (",", "cells") and (not goes_on or (width > 2 and len(rest) > 5)) else False


def _style(name: str) -> tuple[bool, ...]:
    has_digits = any(map(str.isdigit, name))
    return name[:1].isupper(), name.isupper(), has_digits, len(name) <= 2 and not has_digits
