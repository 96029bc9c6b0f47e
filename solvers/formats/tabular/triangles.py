"""Symmetric matrices of which only one triangle is written, in rows of growing or shrinking length."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice, pairwise

from solvers.errors import InputError
from solvers.formats.common.document import as_number
from solvers.formats.common.rows import Row


@dataclass(frozen=True)
class Triangle:
    has_top: bool
    has_side: bool
    is_lower: bool

    def filled(self, rows: Callable[[], Iterator[Row]]) -> Iterator[Row]:
        """The rows of the whole matrix, with zeros in the other triangle."""
        size = sum(1 for _ in rows()) - self.has_top
        yield from islice(rows(), self.has_top)
        for index, row in enumerate(islice(rows(), self.has_top, None)):
            side, entries = row.cells[: self.has_side], row.cells[self.has_side :]
            if self.is_lower:
                yield row._replace(cells=side + entries + ["0"] * (size - 1 - index))
            else:
                yield row._replace(cells=side + ["0"] * index + entries)


def find(sample: list[Row]) -> Triangle | None:
    for has_top in (False, True):
        body = [row.cells for row in sample[has_top:]]
        steps = {len(below) - len(above) for above, below in pairwise(body)}
        if len(body) < 3 or steps not in ({1}, {-1}):
            continue
        has_side, is_lower = as_number(body[0][0]) is None, steps == {1}
        values = [[as_number(cell) for cell in cells[has_side:]] for cells in body]
        if any(None in row or not row for row in values) or (is_lower and len(values[0]) > 1):
            continue
        if all(row[-1 if is_lower else 0] == 0 for row in values):
            return Triangle(has_top, has_side, is_lower)
        if all(value is not None and 0 <= value <= 1 for row in values for value in row):
            raise InputError(
                f"line {sample[0].line}: this is a triangle of a matrix, but without a diagonal of zeros its size "
                "is open; write the whole matrix"
            )
    return None
