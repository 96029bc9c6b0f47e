"""Adjacency matrices written as tables, with or without names along the top and the side."""

import re
from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice

import numpy as np

from solvers.errors import ChoiceNeeded
from solvers.formats.common.builder import Builder
from solvers.formats.common.cells import INFINITIES, MISSING, SHEET_ERRORS, missing_entry_warnings
from solvers.formats.common.document import as_number, fault
from solvers.formats.common.headers import are_alike, folded, is_attribute, is_corner_title, is_total, named_ends
from solvers.formats.common.numbers import read_numbers
from solvers.formats.common.options import ReadOptions
from solvers.formats.common.rows import Row
from solvers.formats.tabular.matrix_names import is_numbering, matched_names, titles_repeat_side
from solvers.support.wording import listed, shortened

_BLANKS = ("", "na", "n/a", "nan")
_WORDS = dict.fromkeys(_BLANKS, 0.0) | {"0": 0.0, "1": 1.0, "false": 0.0, "true": 1.0, "x": 1.0}
# A sheet's other errors mean a broken formula, whose value may well have been a link.
_UNKNOWN = MISSING - set(SHEET_ERRORS) | {"#N/A"} | INFINITIES
_MOST_LINK_COLUMNS = 5
_ENOUGH_NUMBERS = 10_000
_GROUPED = re.compile(r"-?[1-9]\d{0,2}([,.])\d{3}(?:\1\d{3})*(?:[,.]\d+)?")


def is_matrix(sample: list[Row], count_rows: Callable[[], int]) -> bool:
    top, body = sample[0].cells, [row.cells for row in sample[1:]]
    width = max(len(row.cells) for row in sample)
    if _is_titled_square(sample, width, count_rows):
        return True
    if named_ends(top):
        return False
    # Names that stand both along the top and down the side mark a matrix even if some entry is broken.
    shared = {folded(cell) for cell in top[1:] if _value(cell) is None} & {folded(cells[0]) for cells in body}
    entries = [_value(cell) is not None for cells in body[:50] for cell in cells[1:200]]
    if len(shared) >= max(2, min(len(body), width - 1) / 2) and 2 * sum(entries) > len(entries):
        return True
    if width < 3 or not body or not all(entries):
        return False
    side = [cells[0] for cells in body]
    titles = top if len(top) == width - 1 else top[1:]
    if len(set(side)) == len(side) and len(set(titles)) == len(titles):
        if set(side) == set(titles) or (set(side) < set(titles) and len(side) > 2):
            # In `1 2 3 / 2 4 7 / 3 1 5` the match is chance: numbered matrices have an empty or worded corner.
            if as_number(top[0]) is None or len(top) == width - 1:
                return True
        elif top[0] == "" and all(titles) and any(as_number(name) is None for name in side):
            return True
        has_corner = top[0] == "" or len(top) == width - 1
        if width > 3 and has_corner and _is_binary([cells[1:] for cells in body]):
            return True
    rows = [top, *body]
    if width > 3 and all(len(cells) == width and as_number(cells[0]) is None for cells in rows):
        block = [[_value(cell) for cell in cells[1:]] for cells in rows]
        is_square = len(rows) < width and not any(None in row for row in block)
        if (
            is_square
            and (_is_binary([cells[1:] for cells in rows]) or _is_symmetric(block))
            and count_rows() == width - 1
        ):
            return True
    if any(len(cells) != width or _value(cells[0]) is None for cells in body):
        return False
    values = [
        [_value(cell) for cell in cells]
        for cells in ([top, *body] if all(_value(cell) is not None for cell in top) else body)
    ]
    is_binary = all(value in (0, 1) for row in values[1:] for value in row)
    if len(body) > width and not is_binary:  # too long to be square, so the rows need not be counted
        return False
    has_titles = len(values) == len(body)
    height = count_rows() - has_titles
    if height == width + 1 and is_binary and len(set(top)) == width:
        return True
    if height != width:
        if is_binary and (width > 4 or height > 2):
            raise ChoiceNeeded(
                f"line {sample[0].line}: {height:,} rows of {width:,} zeros and ones are not a square matrix. If they "
                "link the rows to the columns, say that the format is matrix",
                "format",
            )
        return False
    if is_binary or _has_empty_diagonal(values) or ((width > 3 or has_titles) and _is_symmetric(values)):
        return True
    if width > 4:
        raise _matrix_or_links(sample[0].line)
    return False


def _is_titled_square(sample: list[Row], width: int, count_rows: Callable[[], int]) -> bool:
    """Whether a square block of numbers has titles above and names beside it, however little the two agree."""
    top, body, size = sample[0].cells, [row.cells for row in sample[1:]], width - 1
    if size < 2 or not 2 <= len(body) <= size or len(top) < size or any(len(cells) != width for cells in body):
        return False
    side, values = [cells[0] for cells in body], [[_value(cell) for cell in cells[1:]] for cells in body]
    has_corner = len(top) == size or as_number(top[0]) is None
    if not has_corner or len(set(side)) < len(side) or any(None in row for row in values) or count_rows() != width:
        return False
    titles = top[-size:]
    # Only so few columns could as well be those of a list of links, which happens to have as many rows.
    is_small = size <= _MOST_LINK_COLUMNS
    if titles_repeat_side(titles, side) and not (is_small and is_numbering(side)):
        return True
    if (size < 3 and not titles_repeat_side(titles, side)) or (size < 4 and named_ends(top)):
        return False
    if _is_symmetric(values) or _is_binary([cells[1:] for cells in body]):
        return True
    if named_ends(top):
        return False
    if _has_empty_diagonal(values) or (is_numbering(titles) and not is_small):
        return True
    if is_numbering(titles):
        raise _matrix_or_links(sample[0].line)
    return False


def _matrix_or_links(line: int) -> ChoiceNeeded:
    return ChoiceNeeded(
        f"line {line}: a square table of numbers may be an adjacency matrix or a list of links; "
        "say whether its format is matrix or edges",
        "format",
    )


def _is_binary(rows: list[list[str]]) -> bool:
    return all(_value(cell) in (0, 1) for cells in rows for cell in cells)


def _has_empty_diagonal(values: list[list[float | None]]) -> bool:
    return all(row[index] == 0 for index, row in enumerate(values) if index < len(row))


def _is_symmetric(values: list[list[float | None]]) -> bool:
    """As far as the sample's rows reach."""
    return all(values[row][column] == values[column][row] for row in range(len(values)) for column in range(row))


def lists_sites(sample: list[Row]) -> bool:
    """Whether a table with two sides has a row for each site and a column for each client."""
    top, body = sample[0].cells, [row.cells for row in sample[1:]]
    if not body or len({cells[0] for cells in body}) < len(body) or (top[0] and named_ends(top)):
        return False
    if any(_value(cell) is None for cells in body for cell in cells[1:]) or len(set(top)) < len(top):
        return False
    if all(_value(cell) is not None for cell in top[1:]):  # clients that are numbered
        return len(top) > 2 and (not top[0] or is_corner_title(top[0]))
    is_plain = len(top) > 3 or (len(top) == 3 and are_alike(*top[1:])) or _is_binary([cells[1:] for cells in body])
    return is_plain and not any(map(is_attribute, top[1:]))


def read_rows(
    rows: Callable[[], Iterator[Row]],
    options: ReadOptions,
    has_header: bool | None,
    *,
    has_side: bool = False,
    is_half: bool = False,
) -> Builder:
    """Any entry but zero is a link. A row and a column that stand for the same node are one."""
    rows = _without_margins(rows)
    top, *rest = islice(rows(), 2)
    firsts, width = [row.cells[0] for row in rows()], max(len(row.cells) for row in (top, *rest))
    has_corner_title = is_corner_title(top.cells[0]) and len(set(top.cells)) == len(top.cells) == width
    has_corner_title &= top.cells[0] not in firsts[1:] and any(_value(cell) is not None for cell in top.cells[1:])
    if has_header is None:
        has_words = top.cells[0] == "" or has_corner_title or any(_value(cell) is None for cell in top.cells[1:])
        has_numbers = len(firsts) == width + 1 and len(set(top.cells)) == width
        has_header = has_words or has_numbers or len(top.cells) == width - 1
    side = firsts[has_header:]
    has_corner = has_header and (top.cells[0] == "" or has_corner_title or len(top.cells) == width - 1)
    has_numbered_side = has_header and len(side) != width and len(set(side)) == len(side)
    has_side |= bool(rest) and (_value(rest[0].cells[0]) is None or has_corner or has_numbered_side)
    columns = width - has_side
    titles = top.cells[-columns:] if has_header else None
    if titles is not None and (len(set(titles)) < columns or not all(titles)):
        raise fault(top.line, "every column of the matrix needs a name of its own")
    builder = Builder(options)
    row_names, column_names = matched_names(side if has_side else None, titles, len(side), columns)
    for name in column_names:
        builder.node(name)
    body = partial(_entries, rows, has_header, has_side)
    numbers = _numbers_in(body(), options.reach.decimal, ";" in top.text) if options.reach is not None else {}
    _read_entries(body(), row_names, columns, numbers, builder)
    builder.values.end_matrix([builder.node(name) for name in row_names], range(columns), is_half=is_half)
    builder.lists_both_ways = builder.is_symmetric()
    apart = set(row_names) ^ set(column_names)
    builder.directed = not builder.lists_both_ways and not apart
    builder.is_ordered = len(apart) < len(row_names) + columns
    if len(apart) == len(row_names) + columns:
        builder.notes.append("its rows and columns are different nodes")
        if len(row_names) == columns > 2:
            builder.warnings.append("The matrix is square, but no row is named like a column, so each is its own node.")
    elif apart:
        builder.warnings.append(f"Some names stand only on the top or only on the side: {listed(sorted(apart), 4)}.")
    return builder


def _entries(rows: Callable[[], Iterator[Row]], has_header: bool, has_side: bool) -> Iterator[Row]:
    return (row._replace(cells=row.cells[has_side:]) for row in islice(rows(), has_header, None))


def _numbers_in(rows: Iterator[Row], decimal: str | None, has_semicolons: bool) -> dict[str, float | None]:
    """The value of each cell that may have thousands marks. The other cells decide whether 1,200 is 1200 or 1.2."""
    grouped, others = dict[str, None](), set[str]()
    for row in rows:
        grouped |= dict.fromkeys(filter(_GROUPED.fullmatch, row.cells))
        if len(others) < _ENOUGH_NUMBERS:
            others.update(cell for cell in row.cells if cell not in grouped and as_number(cell) is not None)
    numbers = read_numbers([*grouped, *others], decimal, has_semicolons=has_semicolons) if grouped else []
    return dict(zip(grouped, numbers, strict=False))


def _read_entries(
    rows: Iterator[Row], names: list[str], columns: int, numbers: dict[str, float | None], builder: Builder
) -> None:
    seen, unknown, weights = set(), 0, set[float]()
    for name, row in zip(names, rows, strict=True):
        cells = row.cells
        if len(cells) != columns:
            raise fault(row.line, f"the row has {len(cells):,} entries, but the matrix has {columns:,} columns")
        if not name or name in seen:
            raise fault(row.line, "every row of the matrix needs a name of its own")
        seen.add(name)
        node = builder.node(name)
        for other, cell in enumerate(cells):
            if cell == "0" and not builder.values.keeps:
                continue
            value = numbers[cell] if cell in numbers else _value(cell)
            if value is None:
                raise fault(row.line, f"expected a number in the matrix, but found {shortened(cell)!r}")
            if cell not in _UNKNOWN and cell.lower() not in _BLANKS:
                builder.values.keep_cell(node, other, value)
            if value != 0:
                builder.join(node, other)
                builder.weighted |= value != 1
                if len(weights) < 2 and other != node:
                    weights.add(value)
            elif cell in _UNKNOWN and other != node:
                unknown += 1
    builder.values.note_matrix(np.array(list(weights)))
    builder.warnings += missing_entry_warnings(unknown)


def _without_margins(rows: Callable[[], Iterator[Row]]) -> Callable[[], Iterator[Row]]:
    """Leave out a last column that is empty or holds totals, and a row of totals."""
    top, *rest = islice(rows(), 3)
    width = max(len(row.cells) for row in (top, *rest))
    is_margin = is_total(top.cells[-1]) or not any(row.cells[-1] for row in rows())
    cut = width - 1 if is_margin and len(top.cells) == width else None
    return lambda: (row._replace(cells=row.cells[:cut]) for row in rows() if row == top or not is_total(row.cells[0]))


def _value(cell: str) -> float | None:
    if cell in _UNKNOWN:
        return 0.0
    if cell.lower() in _WORDS:
        return _WORDS[cell.lower()]
    number = as_number(cell)  # with two marks or more, a cell settles its own format
    return read_numbers([cell])[0] if number is None and _GROUPED.fullmatch(cell) else number
