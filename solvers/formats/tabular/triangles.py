"""Symmetric matrices of which only one triangle is written, in rows of growing or shrinking length."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import islice, pairwise

from solvers.errors import InputError
from solvers.formats.common.document import as_number, is_count
from solvers.formats.common.rows import Row


@dataclass(frozen=True)
class Triangle:
    first_line: int
    has_top: bool
    has_side: bool
    is_lower: bool
    has_diagonal: bool

    def filled(self, all_rows: Callable[[int], Iterator[Row]]) -> Iterator[Row]:
        """The rows of the whole matrix, with empty cells in the other triangle."""
        rows = partial(all_rows, self.first_line)
        size = sum(1 for _ in rows()) - self.has_top
        yield from islice(rows(), self.has_top)
        for index, row in enumerate(islice(rows(), self.has_top, None)):
            side, entries = row.cells[: self.has_side], row.cells[self.has_side :]
            diagonal = [] if self.has_diagonal else ["0"]
            if self.is_lower:
                yield row._replace(cells=side + entries + diagonal + [""] * (size - 1 - index))
            else:
                yield row._replace(cells=side + [""] * index + diagonal + entries)


def without_count(sample: list[Row]) -> list[Row]:
    """PHYLIP and Mash write the number of rows above a matrix whose rows are named."""
    top = [cell for cell in sample[0].cells if cell]
    is_counted = len(top) == 1 and is_count(top[0]) and 2 < len(sample) <= int(top[0]) + 1
    is_named = is_counted and (as_number(sample[1].cells[0]) is None or _is_indented(sample[0], sample[1]))
    return sample[1:] if is_named else sample


def _is_indented(count: Row, below: Row) -> bool:
    """Whether the line with the count is indented and the next is not, as Mash and PHYLIP write them."""
    return not count.cells[0] or (count.text[:1].isspace() and not below.text[:1].isspace())


def find(top: list[Row]) -> Triangle | None:
    sample = without_count(top)
    for has_top in (False, True):
        body = [row.cells for row in sample[has_top:]]
        steps = {len(below) - len(above) for above, below in pairwise(body)}
        if len(body) < 3 or steps not in ({1}, {-1}):
            continue
        has_side, is_lower = as_number(body[0][0]) is None or sample is not top, steps == {1}
        values = [[as_number(cell) for cell in cells[has_side:]] for cells in body]
        if any(None in row for row in values) or (is_lower and len(values[0]) > 1):
            continue
        if not all(values):  # a name that stands alone has no entry on the diagonal
            return Triangle(sample[0].line, has_top, has_side, is_lower, has_diagonal=False)
        diagonal = {row[-1 if is_lower else 0] for row in values}
        if diagonal == {0} or (has_side and len(diagonal) == 1):
            return Triangle(sample[0].line, has_top, has_side, is_lower, has_diagonal=True)
        if all(value is not None and 0 <= value <= 1 for row in values for value in row):
            raise InputError(
                f"line {sample[0].line}: this is a triangle of a matrix, but without a diagonal of zeros its size "
                "is open; write the whole matrix"
            )
    return None
