"""Adjacency matrices written as tables: whole or one triangle, with or without names along the top and the side."""

import re
from array import array
from collections.abc import Iterator
from functools import lru_cache
from itertools import islice, pairwise
from math import nan
from typing import NamedTuple

import numpy as np

from solvers.errors import Doubt, answer
from solvers.formats.common.builder import Builder
from solvers.formats.common.cells import NO_VALUE, as_number, is_count, respelt
from solvers.formats.common.checks import are_clients_first
from solvers.formats.common.document import fault
from solvers.formats.common.matrix import Sparse, check_entry_count, read_matrix
from solvers.formats.common.numbers import read_numbers
from solvers.formats.common.options import ReadOptions
from solvers.formats.common.rows import Row
from solvers.formats.common.titles import (
    folded,
    is_called,
    is_margin,
    is_name_title,
    is_total,
    named_ends,
    plain,
    side_of,
)
from solvers.formats.tabular.header import without_heading
from solvers.formats.tabular.table import Table
from solvers.support.wording import listed, shortened

_WORDS = {"false": 0.0, "true": 1.0, "no": 0.0, "yes": 1.0, "x": 1.0, "na": nan, "n/a": nan, "nan": nan}
_GROUPED = re.compile(r"-?[1-9]\d{0,2}([,.])\d{3}(?:\1\d{3})*(?:[,.]\d+)?")
_MOST_LINK_COLUMNS = 5


class _Block(NamedTuple):
    """Where the entries of a table would lie, if it were a matrix."""

    rows: list[Row]
    """The sample, from its first row on and without totals."""
    width: int
    has_top: bool
    has_side: bool
    slope: int
    """By how many cells each row is longer than the one before: 1 in a lower triangle, and −1 in an upper one."""
    margins: frozenset[str] = frozenset()
    """The names of rows that are no nodes, beside those of totals."""

    @property
    def body(self) -> list[list[str]]:
        return [row.cells for row in self.rows[self.has_top :]]

    @property
    def titles(self) -> list[str]:
        top = self.rows[0].cells * self.has_top
        return top[1:] if top[:1] == [""] else top if self.slope else top[self.has_side - self.width :]


def _block_of(table: Table) -> _Block:
    sample, options = table.sample, table.options
    count = [cell for cell in sample[0].cells if cell]
    # PHYLIP and Mash write the number of rows above a matrix whose rows are named, and indent it.
    is_counted = len(count) == 1 and is_count(count[0]) and 2 < len(sample) <= int(count[0]) + 1
    is_counted = is_counted and (table.is_phylip or not sample[0].cells[0] or _value(sample[1].cells[0]) is None)
    rows = sample[is_counted:]
    for has_top in (False, True):
        body = [row.cells for row in rows[has_top:]]
        slopes = {len(below) - len(above) for above, below in pairwise(body)}
        may_be_so = len(body) > 2 - has_top and not (has_top and _value(rows[0].cells[-1]) is not None)
        if may_be_so and slopes in ({1}, {-1}):
            has_side = is_counted or _value(body[0][0]) is None
            if all(_value(cell) is not None for cells in body for cell in cells[has_side:]):
                return _Block(rows, max(map(len, body)), has_top, has_side, slopes.pop())
    rows = rows[any(row.cells[0] == "Row Labels" for row in rows[1:2]) :]  # a pivot table has a row above its titles
    rows = without_heading(rows)
    last, side = rows[-1].cells[0], [row.cells[0] for row in rows]
    margins = {name for name in (last, "All") if is_margin(name, rows[0].cells) and name in (last, rows[0].cells[-1])}
    top, *rest = rows = rows[:1] + [row for row in rows[1:] if not (is_total(row.cells[0]) or row.cells[0] in margins)]
    width = max(len(row.cells) for row in rows)
    if len(top.cells) == width > 1 and (is_margin(top.cells[-1], side) or not any(row.cells[-1] for row in rows)):
        top, *rest = rows = [row._replace(cells=row.cells[: width - 1]) for row in rows]
        width -= 1
    cells, side = top.cells, [row.cells[0] for row in rest]
    is_corner_titled = is_name_title(cells[0]) or plain(cells[0]) in ("origin", "from", "rowlabels")
    has_corner = cells[0] == "" or len(cells) == width - 1 or (is_corner_titled and cells[0] not in side)
    has_numbers = len(rows) == width + 1 and len(set(cells)) == width
    has_top = has_corner or has_numbers or any(_value(cell) is None for cell in cells[1:])
    has_top = not is_counted and (has_top if options.header is None else options.header)
    is_side_numbered = has_top and len(side) != width and len(set(side)) == len(side)
    has_side = is_counted or (has_top and has_corner) or is_side_numbered or any(_value(cell) is None for cell in side)
    return _Block(rows, width, has_top, has_side, 0, frozenset(margins))


def is_matrix(table: Table) -> bool:
    """A block of numbers is one if its top repeats its side, if it is symmetric, or if it has an empty corner."""
    block = _block_of(table)
    top, body, titles, size = block.rows[0].cells, block.body, block.titles, block.width - block.has_side
    if table.is_phylip or not body:
        return table.is_phylip
    side = [cells[0] for cells in body] * block.has_side
    values = [[_value(cell) for cell in cells[block.has_side :]] for cells in body]
    if block.slope:
        return _is_triangle(block, values)
    entries = [value for row in values for value in row]
    repeated = set(map(_skeleton, side)) & set(map(_skeleton, titles))
    if len(repeated) >= max(2, min(len(side), size) / 2) and not _is_numbering(side):
        # That marks a matrix even if some entry is broken. Numbers repeat by chance, unless the corner is apart.
        if 2 * entries.count(None) < len(entries) and _is_corner_apart(top, size):
            return True
    if size < 2 or None in entries or len(set(side)) < len(side) or (named_ends(top) and (top[0] or size < 4)):
        return False
    is_binary = all(value in (0, 1) or value != value for value in entries)
    if side and titles and not any(is_called(title, "value", "tie") for title in titles):
        is_named = any(as_number(name) is None for name in side)
        if not top[0] and is_named:
            return True
        has_sides = table.options.reach.two_mode or side_of(top[0]) or side_of(side[0])
        if has_sides or (is_binary and (is_named or not top[0])):
            is_series = len({title.rstrip("0123456789") for title in titles}) == 1
            if size > 2 or (is_series and bool(top[0])) or (is_binary and table.options.reach.two_mode):
                return True
    if any(len(row) != size for row in values) or (size < 3 and not (repeated and _is_corner_apart(top, size))):
        return False
    height = len(body) if len(body) > size else sum(1 for _ in _rows(table, block))
    if height != size:
        if is_binary and not side and (size > 4 or height > 2):
            raise _matrix_or_links(block, f"its rows of {size:,} zeros and ones are not a square")
        return False
    known = np.nan_to_num(np.array(values, float))
    is_symmetric = (known[:, : len(known)] == known[:, : len(known)].T).all() and (size > 3 or bool(titles or side))
    is_numbered = bool(titles) and _is_numbering(titles)
    if is_binary or is_symmetric or not known.diagonal().any() or (is_numbered and size > _MOST_LINK_COLUMNS):
        return True
    if is_numbered or size >= _MOST_LINK_COLUMNS:
        raise _matrix_or_links(block, "it is a square of numbers")
    return False


def _is_corner_apart(top: list[str], size: int) -> bool:
    return not top[0] or len(top) == size or _value(top[0]) is None


def _is_triangle(block: _Block, values: list[list[float | None]]) -> bool:
    """Lists of neighbours may grow row by row too, but have no fractions, zeros or gaps."""
    shortest = values[0 if block.slope == 1 else -1]
    are_numbers_of_nodes = all(value and value % 1 == 0 for row in values for value in row)
    return len(shortest) <= 1 and (block.has_side or not are_numbers_of_nodes)


def _matrix_or_links(block: _Block, cause: str) -> Doubt:
    return Doubt(
        f"line {block.rows[0].line}: {cause}. What is this table?",
        answer("A matrix, which links its rows to its columns.", format="matrix"),
        answer("A list of links, one in each row.", format="edges"),
    )


def _rows(table: Table, block: _Block) -> Iterator[Row]:
    is_cut = not block.slope and len(table.sample[-1].cells) > block.width
    for row in islice(table.rows(block.rows[0].line), block.has_top, None):
        if not (is_total(row.cells[0]) or row.cells[0] in block.margins):
            yield row._replace(cells=row.cells[: block.width]) if is_cut else row


def read(table: Table) -> Builder:
    block, options = _block_of(table), table.options
    side, lengths, entries, spellings = list[str](), list[int](), array("i"), dict[str, int]()
    for row in _rows(table, block):
        cells, size = row.cells[block.has_side :], block.width - block.has_side
        if not block.slope and len(cells) != size:
            raise fault(row.line, f"the row has {len(cells):,} entries, but the matrix has {size:,} columns")
        if broken := [cell for cell in set(cells).difference(spellings) if _value(cell) is None]:
            raise fault(row.line, f"expected a number in the matrix, but found {shortened(min(broken))!r}")
        entries.extend([spellings.setdefault(cell, len(spellings)) for cell in cells])
        side += row.cells[: block.has_side]
        lengths.append(len(cells))
    if not lengths or not all(names := [*side, *block.titles]) or len(set(side)) + len(set(block.titles)) < len(names):
        raise fault(block.rows[0].line, "every row and every column of the matrix needs a name of its own")
    if not block.slope and 0 < len(block.titles) < lengths[0]:
        raise fault(block.rows[0].line, f"the matrix has {lengths[0]:,} columns, but not all of them have a title")
    numbers = _numbers(list(spellings), options, has_semicolons=table.separator == ";")
    is_entry = (np.array([cell != "" for cell in spellings]) & (bool(options.reach) | (numbers != 0)))[entries]
    check_entry_count(int(np.count_nonzero(is_entry)))
    places, starts = np.flatnonzero(is_entry), np.cumsum([0, *lengths])
    rows = np.searchsorted(starts, places, "right") - 1
    columns, values = places - starts[rows], numbers[np.asarray(entries)[places]]
    if block.slope:
        row_names, column_names = _names_of_triangle(block, side, lengths, numbers[entries], starts)
        columns += (len(column_names) - np.array(lengths))[rows] * (block.slope == -1)
        if not min(lengths):  # with two sides, a site is also its own client
            own = np.arange(len(lengths))
            rows, columns, values = np.append(rows, own), np.append(columns, own), np.append(values, 0 * own)
    else:
        row_names, column_names = _matched_names(side, block.titles, len(lengths), lengths[0], options)
    corner = []
    if block.has_top and block.has_side:  # the kind of the rows shows in the corner, or in a name such as Client 1
        corner = [
            next(filter(side_of, (block.rows[0].cells[0], side[0])), ""),
            next(filter(side_of, block.titles[:1]), ""),
        ]
    if options.reach.two_mode and are_clients_first(corner, options):
        row_names, column_names, rows, columns = column_names, row_names, columns, rows
    order = [*row_names, *column_names] if block.slope == -1 else [*column_names, *row_names]
    number = {name: node for node, name in enumerate(dict.fromkeys(order))}
    sides = ([number[name] for name in names] for names in (row_names, column_names))
    matrix = Sparse((len(row_names), len(column_names)), rows, columns, values)
    builder = read_matrix(matrix, options, tuple(number), *sides, is_half=bool(block.slope))
    builder.notes[:0] = ["an adjacency matrix", *(f"its row {name!r} skipped" for name in sorted(block.margins))]
    top = next(row.cells for row in table.sample if row.line == block.rows[0].line)
    builder.notes += [f"its column {name!r} skipped" for name in top[block.width :] if name]
    builder.end_titles = corner if any(corner) and len(number) == len(order) else []
    return builder


def _numbers(cells: list[str], options: ReadOptions, *, has_semicolons: bool) -> np.ndarray:
    """All cells together decide whether 1,200 is 1200 or 1.2, which matters only under a reach."""
    numbers = np.array([_value(cell) for cell in cells], float)
    if not np.isin(np.nan_to_num(numbers), (0, 1)).all():  # among distances, a cross is no tick
        numbers[[cell.lower() == "x" for cell in cells]] = nan
    if options.reach and any(map(_GROUPED.fullmatch, cells)):
        written = [place for place, cell in enumerate(cells) if any(map(str.isdigit, cell))]
        decimal = options.reach.decimal
        numbers[written] = np.array(
            read_numbers([cells[at] for at in written], decimal, has_semicolons=has_semicolons), float
        )
    return numbers


@lru_cache(1024)
def _value(cell: str) -> float | None:
    """NaN for a gap, and None for what cannot stand in a matrix."""
    if cell in NO_VALUE or cell.lower() in _WORDS:
        return _WORDS.get(cell.lower(), nan)
    number = as_number(cell)  # with two marks or more, a cell settles its own format
    return read_numbers([cell])[0] if number is None and _GROUPED.fullmatch(cell) else number


def _names_of_triangle(
    block: _Block, side: list[str], lengths: list[int], values: np.ndarray, starts: np.ndarray
) -> tuple[list[str], list[str]]:
    """The rows' names and the columns'. A name that stands alone in its row shows that the diagonal is left out."""
    if len(titles := block.titles) == max(lengths) and side:
        return side, titles
    names, is_lower = side or titles or _numbered("", len(lengths)), block.slope == 1
    diagonal = np.unique(values[starts[1:] - 1 if is_lower else starts[:-1]]) if min(lengths) else np.zeros(1)
    if len(names) != len(lengths) or len(diagonal) > 1 or (diagonal[0] and not side):
        raise fault(
            block.rows[0].line,
            "this is a triangle of a matrix without its diagonal, so the node of its "
            f"{'first' if is_lower else 'last'} column has no row; add that row, or write the whole matrix",
        )
    return names, names


def _matched_names(
    side: list[str], titles: list[str], height: int, width: int, options: ReadOptions
) -> tuple[list[str], list[str]]:
    """The nodes of the rows, and those of the columns. R changes the titles and leaves the side alone."""
    if not (side and titles):
        names = side or titles or _numbered("", width)
        if height == width:
            return names, names
        return side or _numbered("row", height), titles or _numbered("col", width)
    by_skeleton = {_skeleton(name): name for name in side}
    if set(side) != set(titles) and len(by_skeleton) == height:
        titles = [by_skeleton.get(_skeleton(title), title) for title in titles]
    if set(side) == set(titles):
        return side, titles
    if _is_numbering(side) and _is_numbering(titles):
        return _matched_names([], [], height, width, options)
    if height == width and not options.reach.two_mode:
        if _is_numbering(titles) or _is_numbering(side) or options.merge_names:
            return (titles, titles) if _is_numbering(side) else (side, side)
        if height > 2 or len(by_skeleton) < height:
            strangers = listed([title for title in titles if title not in side], 3)
            same = answer("Yes: the rows and the columns are the same nodes, in the same order.", merge_names=True)
            sites = answer("No: the rows are sites, and the columns their clients.", two_mode=True)
            question = f"The matrix is square, but no row is called {strangers}. Do those columns stand for its rows?"
            options.reach.ask("sides", question, "No: they are further nodes.", same, sites)
    return side, titles


def _is_numbering(names: list[str]) -> bool:
    """Whether these are what a program puts for lack of names: 0, 1, … or 1, 2, … or V1, V2, …"""
    prefix = names[0].rstrip("0123456789")
    is_usual = prefix in ("", "V", "X", "X.", "...", "Column", "Unnamed: ")
    return is_usual and any(names == [f"{prefix}{start + at}" for at in range(len(names))] for start in (0, 1))


def _numbered(prefix: str, count: int) -> list[str]:
    return [f"{prefix}{number + 1}" for number in range(count)]


def _skeleton(name: str) -> str:
    """What R's make.names leaves alone: it turns signs into dots, and puts X before a leading digit or sign."""
    return re.sub(r"[\W_]+", "", folded(re.sub(r"^X(?![^\W\d_])", "", respelt(name))))
