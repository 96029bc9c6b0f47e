"""Adjacency matrices written as tables, with or without names along the top and the side."""

from collections.abc import Callable, Iterator
from itertools import islice

from solvers.errors import ChoiceNeeded
from solvers.formats.builder import Builder
from solvers.formats.document import as_number, fault
from solvers.formats.headers import folded, is_total
from solvers.formats.rows import Row
from solvers.support.wording import shortened

_WORDS = {"": 0.0, "0": 0.0, "1": 1.0, "-": 0.0, "na": 0.0, "n/a": 0.0, "nan": 0.0, "false": 0.0, "true": 1.0, "x": 1.0}


def is_matrix(sample: list[Row], count_rows: Callable[[], int]) -> bool:
    top, body = sample[0].cells, [row.cells for row in sample[1:]]
    width = max(len(row.cells) for row in sample)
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
    rows = [top, *body]
    if width > 3 and all(len(cells) == width and as_number(cells[0]) is None for cells in rows):
        if all(_value(cell) in (0, 1) for cells in rows for cell in cells[1:]) and count_rows() == width - 1:
            return True
    if any(len(cells) != width or _value(cells[0]) is None for cells in body):
        return False
    values = [
        [_value(cell) for cell in cells]
        for cells in ([top, *body] if all(_value(cell) is not None for cell in top) else body)
    ]
    is_binary = all(value in (0, 1) for row in values[1:] for value in row)
    has_titles = len(values) == len(body)
    height = count_rows() - has_titles
    if height == width + 1 and is_binary and len(set(top)) == width:
        return True
    if height != width:
        return is_binary and width > 4
    if is_binary or all(row[index] == 0 for index, row in enumerate(values) if index < len(row)):
        return True
    if width > 4:
        raise ChoiceNeeded(
            f"line {sample[0].line}: a square table of numbers may be an adjacency matrix or a list of links; "
            "say whether its format is matrix or edges",
            "format",
        )
    return False


def read_rows(rows: Callable[[], Iterator[Row]], has_header: bool | None) -> Builder:
    """Any entry but zero is a link. Rows and columns with the same name are the same node."""
    rows = _without_margins(rows)
    top, *rest = islice(rows(), 2)
    count, width = sum(1 for _ in rows()), max(len(row.cells) for row in (top, *rest))
    if has_header is None:
        has_header = top.cells[0] == "" or count == width + 1 or any(_value(cell) is None for cell in top.cells[1:])
        has_header = has_header or len(top.cells) == width - 1
    has_side = bool(rest) and (
        _value(rest[0].cells[0]) is None or (has_header and count != width + 1) or (has_header and top.cells[0] == "")
    )
    columns = width - has_side
    names = top.cells[-columns:] if has_header else [str(number) for number in range(1, columns + 1)]
    if has_side and not has_header:
        names = [row.cells[0] for row in rows()]
    if not (has_header and has_side) and count - has_header != columns:
        raise fault(top.line, f"the matrix has {count - has_header:,} rows but {columns:,} columns")
    if len(set(names)) < columns or not all(names):
        raise fault(top.line, "every column of the matrix needs a name of its own")
    builder = Builder()
    for name in names:
        builder.node(name)
    seen, spellings = set(), {folded(name): name for name in names}
    if len(spellings) < len(names):
        spellings = {}
    for index, row in enumerate(islice(rows(), has_header, None)):
        name, cells = (row.cells[0], row.cells[1:]) if has_side else (names[index], row.cells)
        if len(cells) != columns:
            raise fault(row.line, f"the row has {len(cells):,} entries, but the matrix has {columns:,} columns")
        name = spellings.get(folded(name), name)
        if not name or name in seen:
            raise fault(row.line, "every row of the matrix needs a name of its own")
        seen.add(name)
        node = builder.node(name)
        for other, cell in enumerate(cells):
            if cell != "0" and (value := _value(cell)) != 0:
                if value is None:
                    raise fault(row.line, f"expected a number in the matrix, but found {shortened(cell)!r}")
                builder.join(node, other)
                builder.weighted |= value != 1
    builder.lists_both_ways = builder.is_symmetric()
    if seen != set(names):
        builder.notes.append(f"{len(seen ^ set(names)):,} names stand only on the top or only on the side")
    builder.directed = not builder.lists_both_ways and seen == set(names)
    return builder


def _without_margins(rows: Callable[[], Iterator[Row]]) -> Callable[[], Iterator[Row]]:
    """Leave out a last column that is empty or holds totals, and a row of totals."""
    top, *rest = islice(rows(), 3)
    width = max(len(row.cells) for row in (top, *rest))
    is_margin = is_total(top.cells[-1]) or not any(row.cells[-1] for row in rows())
    cut = width - 1 if is_margin and len(top.cells) == width else None
    return lambda: (row._replace(cells=row.cells[:cut]) for row in rows() if row == top or not is_total(row.cells[0]))


def _value(cell: str) -> float | None:
    return _WORDS[cell.lower()] if cell.lower() in _WORDS else as_number(cell)
