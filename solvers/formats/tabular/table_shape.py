"""Detecting a table's comments, header and columns of links from a sample of its rows.

Where the rows allow two readings that give different networks, these functions raise `ChoiceNeeded`.
"""

import re
from collections import Counter
from dataclasses import dataclass, field

from solvers.errors import ChoiceNeeded, InputError
from solvers.formats.common.cells import MISSING
from solvers.formats.common.document import as_number
from solvers.formats.common.headers import named_ends, plain
from solvers.formats.common.options import ReadOptions
from solvers.formats.common.rows import Row
from solvers.formats.tabular.columns import Column, column_at, columns_in_use
from solvers.formats.tabular.ends import likely_ends, titled_ends
from solvers.formats.tabular.header_row import MOST_TITLE_ROWS, counts_columns, find_header, is_like_link
from solvers.formats.tabular.nominations import refuse_likely_nominations
from solvers.formats.tabular.table_source import Table
from solvers.support.wording import listed, shortened

INTERACTION = re.compile(r"(.+?) \([^()]+\) (.+)")
"""Cytoscape's name for a link, which is all that its table of edges says about the ends."""


@dataclass(frozen=True)
class Shape:
    header: Row | None
    first_line: int
    """Where the links begin."""
    ends: tuple[int, int]
    """The same column twice if it holds both, as an `INTERACTION`."""
    warnings: list[str] = field(default_factory=list)

    @property
    def titles(self) -> list[str] | None:
        return self.header.cells if self.header else None


def without_title(rows: list[Row]) -> list[Row]:
    """Drop the rows at the top that hold a single cell of text, above a table that is wider."""
    for index, row in enumerate(rows[:MOST_TITLE_ROWS]):
        if sum(map(bool, row.cells)) > 1:
            names = {cell for later in rows[index:] for cell in later.cells}
            titles = [re.split(r"[\s,;|]+", "".join(above.cells)) for above in rows[:index]]
            # A row that is half names is a link with the wrong separator, and is reported as that.
            is_title = all(2 * sum(word in names for word in title if word) < len(title) for title in titles)
            return rows[index:] if is_title else rows
    return rows


def find_shape(table: Table, rows: list[Row], options: ReadOptions) -> Shape:
    """`rows` is the table's sample, from the row that may be its header."""
    shape = _shape_below(_header(table, rows, options, numbered_columns(options.columns)), table, rows, options)
    if shape.header is None and shape.ends != (0, 1) and not options.columns:
        # The top row was judged by its first two cells, which turn out not to be the ends.
        if header := _header(table, rows, options, shape.ends):
            return _shape_below(header, table, rows, options)
    return shape


def numbered_columns(columns: tuple[str, str] | None) -> tuple[int, int] | None:
    if columns and all(re.fullmatch("[1-9][0-9]{0,7}", name) for name in columns):
        return int(columns[0]) - 1, int(columns[1]) - 1
    return None


def _header(table: Table, rows: list[Row], options: ReadOptions, ends: tuple[int, int] | None) -> Row | None:
    if options.header is False:
        return _commented_header(table, rows, options)
    if is_like_link(_ends_in(rows[0], ends), rows[1:]) and not counts_columns(rows[0]):
        if commented := _commented_header(table, rows, options):
            return commented
        if options.header and table.sample[0].line < rows[0].line:
            return table.sample[0]  # a title or a count is the header that was meant
    elif (commented := _commented_header(table, rows, options)) and named_ends(commented.cells):
        if not named_ends(rows[0].cells):
            return commented
    return find_header(table, rows, options, ends) or _commented_header(table, rows, options)


def _ends_in(row: Row, ends: tuple[int, int] | None) -> list[str]:
    return [row.cells[end] for end in ends or (0, 1) if end < len(row.cells) and row.cells[end]]


def _commented_header(table: Table, rows: list[Row], options: ReadOptions) -> Row | None:
    """STRING, SNAP and NumPy put their header in a comment."""
    if not table.remarks:
        return None
    remark = table.remarks[-1]
    cells = [cell for cell in (remark.cells[0].lstrip("#%/ "), *remark.cells[1:]) if cell]
    wanted = {plain(name) for name in options.columns or () if not name.isdigit()}
    is_meant = options.header or named_ends(cells) or (wanted and wanted <= set(map(plain, cells)))
    return Row(remark.line, cells) if is_meant and len(cells) == _width(rows) else None


def _width(rows: list[Row]) -> int:
    return Counter(len(row.cells) for row in rows).most_common(1)[0][0]


def _shape_below(header: Row | None, table: Table, rows: list[Row], options: ReadOptions) -> Shape:
    body = [row for row in rows if header is None or row.line > header.line]
    if not body:
        raise InputError("there is a header, but no links below it")
    width = _width(body)
    warnings: list[str] = []
    if header:
        header = with_row_names(header, body)
        if len(body) > 1 and _holds_units(body[0], body[1:]):
            body = body[1:]
    titles = header.cells if header else None
    if options.columns:
        ends = _chosen_ends(options.columns, titles or [], width)
    else:
        ends = find_ends(table, header, body, warnings)
    if header:
        warnings += _doubts_about_top(header, body, ends, options)
    return Shape(header, body[0].line, ends, warnings)


def find_ends(table: Table, header: Row | None, body: list[Row], warnings: list[str]) -> tuple[int, int]:
    """The columns that the titles name, or else those that the content suggests."""
    titles = header.cells if header else None
    if table.options.format != "edges" and table.separator != "arrows":
        if header or len({len(row.cells) for row in body}) == 1:
            refuse_likely_nominations(titles, body, (header or body[0]).line)
    return (titled_ends(titles, body) if titles else None) or _ends_by_content(table, header, body, warnings)


def with_row_names(header: Row, body: list[Row]) -> Row:
    """R's write.table gives its column of row names no title, not even an empty one."""
    if len(header.cells) == _width(body) - 1 and len({row.cells[0] for row in body}) == len(body):
        if all(row.cells[-1] and (row.cells[0].isdigit() or row.quotes(row.cells[0])) for row in body):
            return header._replace(cells=["", *header.cells])
    return header


def _holds_units(row: Row, below: list[Row]) -> bool:
    def is_bracketed(cell: str) -> bool:
        return cell[:1] + cell[-1:] in ("()", "[]")

    cells = [cell for cell in row.cells if cell]
    under = [(cell, lower) for cell, lower in zip(row.cells, below[0].cells, strict=False) if cell]
    if not any(row.cells[:2]) and all(
        as_number(cell) is None and as_number(lower) is not None for cell, lower in under
    ):
        return True
    return all(map(is_bracketed, cells)) and not any(is_bracketed(cell) for other in below for cell in other.cells)


def _doubts_about_top(header: Row, body: list[Row], ends: tuple[int, int], options: ReadOptions) -> list[str]:
    titles, first = _ends_in(header, ends), _ends_in(body[0], ends)
    if options.header and len(titles) == 2 and not counts_columns(header):
        if set(titles) <= {name for row in body for name in _ends_in(row, ends)}:
            return [f"Line {header.line} was taken as the header, but {listed(titles)} are nodes too."]
    if len(body) > 2 and all(column_at(end, None, body[1:]).numbers for end in ends):
        if first and all(as_number(cell) is None and cell not in MISSING for cell in first):
            return [f"Line {body[0].line} was read as a link, but {listed(first)} may be units or further titles."]
    return []


def _chosen_ends(names: tuple[str, str], titles: list[str], width: int) -> tuple[int, int]:
    if "0" in names and set(names) <= set(titles):  # no column is counted as 0, so pandas' titles are meant
        return titles.index(names[0]), titles.index(names[1])
    first, second = (_chosen_column(name, titles, width) for name in names)
    if first == second:
        raise ChoiceNeeded("the two columns are the same one", "columns")
    return first, second


def _chosen_column(name: str, titles: list[str], width: int) -> int:
    if name.isascii() and name.isdigit() and len(name) < 9 and 1 <= int(name) <= max(width, len(titles)):
        return int(name) - 1
    for form in (str, plain):
        if form(name) in (forms := [form(title) for title in titles]):
            return forms.index(form(name))
    known = f"the columns are {listed(titles)}" if titles else f"there are {width} columns, counted from 1"
    raise ChoiceNeeded(f"there is no column {name!r}; {known}", "columns")


def _ends_by_content(table: Table, header: Row | None, body: list[Row], warnings: list[str]) -> tuple[int, int]:
    titles, width = header.cells if header else None, _width(body)
    columns = columns_in_use(titles, body, width)
    if header is None and len(columns) > 1:
        _refuse_uneven_rows(body, columns[1].place + 1, columns[0].names | columns[1].names)
    if table.separator == "arrows":
        return 0, 1
    if header and (named := _column_of_interactions(columns)):
        return named.place, named.place
    if len(columns) > 2:
        further, are_all = table.further_rows()
        rows = [row for row in further if len(row.cells) == width and row.cells != titles]
        columns = columns_in_use(titles, body + rows, width, is_complete=are_all)
    ends = likely_ends(columns, (header or body[0]).line, warnings)
    names = [name for column in columns if column.place in ends for name in column.filled]
    if len(set(names)) == len(names) >= 6 and sum(column.is_measured for column in columns) > 1:
        warnings.append("No name comes twice, and each row has measurements, so the rows may be points and not links.")
    return ends


def _column_of_interactions(columns: list[Column]) -> Column | None:
    named = (column for column in columns if plain(column.title or "") in ("name", "sharedname"))
    return next((column for column in named if all(map(INTERACTION.fullmatch, column.cells))), None)


def _refuse_uneven_rows(body: list[Row], needed: int, names: set[str]) -> None:
    """Rows of differing length may be lists of neighbours, or hold names with the separator in them."""
    rests = [[cell for cell in row.cells[needed:] if cell] for row in body]
    if len(set(map(len, rests))) == 1:
        return
    each_node_once = len({row.cells[0] for row in body}) == len(body)
    for row, rest in zip(body, rests, strict=True):
        if rest and not rest[0].startswith(("{", "[", "#")):
            is_neighbour = rest[0] in names and (each_node_once or as_number(rest[0]) is None)
            if is_neighbour or (as_number(rest[0]) is None and min(map(len, rests)) == 0):
                raise ChoiceNeeded(
                    f"line {row.line}: the rows differ in length, so {shortened(rest[0])!r} may be a further neighbour "
                    "(format adjlist), part of a name that needs quotes, or an extra column; say which columns to use",
                    "columns",
                )
