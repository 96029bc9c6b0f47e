"""PHYLIP's matrices of distances, whose names may hold spaces, and whose rows may go on in further lines."""

import re
from collections.abc import Iterator

from solvers.formats.common.document import is_count
from solvers.formats.common.rows import Row

_DISTANCE = re.compile(r"-?\d+\.\d+(?:[eE][-+]?\d+)?")


def recognises(lines: list[str]) -> bool:
    """Whether a count stands above a square with zeros on its diagonal, or above a lower triangle."""
    if len(lines) < 4 or not is_count(lines[0].strip()) or lines[1][:1].isspace():
        return False
    rows = whole_rows(Row(number, text.split(), text=text) for number, text in enumerate(lines))
    size, (_, *body) = int(lines[0]), (row.cells[1:] for row in rows)
    widths = [len(cells) for cells in body[:3]]
    is_square = size > 2 and widths[:1] == [size] and float(body[0][0]) == 0
    return is_square or widths in ([0, 1, 2], [1, 2, 3])


def whole_rows(lines: Iterator[Row]) -> Iterator[Row]:
    """The count, and then each name with all its distances."""
    row = next(lines)
    for line in lines:
        words = len(line.cells)
        while words and _DISTANCE.fullmatch(line.cells[words - 1]):
            words -= 1
        if not words and line.text[:1].isspace():
            row.cells.extend(line.cells)
        else:
            yield row
            words = max(words, 1)
            row = line._replace(cells=[" ".join(line.cells[:words]), *line.cells[words:]])
    yield row
