"""Choosing the adjacency matrix among a binary file's arrays, and turning its entries into links."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from solvers.errors import ChoiceNeeded, InputError
from solvers.formats.common.builder import Builder
from solvers.formats.common.options import ReadOptions
from solvers.support import limits
from solvers.support.wording import counted, listed, shortened


class Sparse(NamedTuple):
    shape: tuple[int, int]
    rows: np.ndarray
    columns: np.ndarray
    values: np.ndarray


Matrix = Sparse | np.ndarray


def read_one_of(matrices: Mapping[str, Matrix], options: ReadOptions, first: int) -> Builder:
    """Read the matrix that the option `member` names, or the only one that could be a network."""
    member = options.member
    square = [name for name, each in matrices.items() if _is_square(each) and each.shape[0] > 1]
    # A dense array that is not square is more often a list of links or of attributes than a two-mode network.
    likely = square or [name for name, each in matrices.items() if isinstance(each, Sparse)]
    if not likely:
        held = listed([f"{name} {tuple(each.shape)}" for name, each in matrices.items()]) or "no array of numbers"
        raise InputError(f"there is no square or sparse matrix in it; it holds {held}")
    if member and member in matrices:
        likely = [member]
    if len(likely) > 1:
        raise ChoiceNeeded(f"it holds several matrices ({listed(likely)}); say which to read", "member")
    builder = read_matrix(matrices[likely[0]], options, first)
    builder.notes.insert(0, f"the matrix {shortened(likely[0])!r}")
    return builder


def read_matrix(matrix: Matrix, options: ReadOptions, first: int) -> Builder:
    """Any finite entry but zero is a link. Nodes are numbered from `first`, as the file's program numbers rows."""
    (height, width), rows, columns, values = matrix if isinstance(matrix, Sparse) else _entries(matrix, options)
    limits.NODES.check(height if height == width else height + width, "the matrix")
    if not (rows.shape == columns.shape == values.shape and _are_below(rows, height) and _are_below(columns, width)):
        raise InputError("the sparse matrix is damaged: its indices do not fit its shape")
    builder, is_finite = Builder(options), np.isfinite(values)
    if builder.values.keeps:
        offset = height * (height != width)
        pairs = np.column_stack([rows.astype(np.int64), columns.astype(np.int64) + offset])
        builder.values.keep_matrix(pairs, values, range(height), range(offset, offset + width))
    is_link = is_finite & (values != 0)
    if missing := np.count_nonzero(~is_finite):
        builder.warnings.append(f"No link was made of {counted(int(missing), 'entry', 'entries')} of NaN or infinity.")
    if not builder.values.keeps and (zeros := np.count_nonzero(values == 0)):
        builder.notes.append(f"{counted(int(zeros), 'stored zero')} not taken as links")
    rows, columns = rows[is_link].astype(np.int64), columns[is_link].astype(np.int64)
    builder.weighted = bool((values[is_link] != 1).any())
    builder.values.note_matrix(
        values[is_link][(rows != columns) | (height != width)] if builder.weighted else values[:0]
    )
    if height == width:
        builder.names = range(first, first + height)
        builder.lists_both_ways = np.array_equal(np.sort(rows << 32 | columns), np.sort(columns << 32 | rows))
        builder.directed = not builder.lists_both_ways
    else:
        builder.names = [
            f"{side}{first + index}" for side, count in (("row", height), ("col", width)) for index in range(count)
        ]
        builder.notes.append("not square, so read as links between rows and columns")
        columns += height
    limits.LINKS.check(len(rows) // (1 + builder.lists_both_ways), "the network")
    builder.join_all(np.column_stack([rows, columns]).astype(np.int32))
    return builder


def check_entry_count(count: int) -> None:
    """A symmetric matrix has two entries for each link."""
    limits.LINKS.check(count // 2, "the matrix")


def expanded(starts: np.ndarray, count: int) -> np.ndarray:
    """The row of each of `count` entries, from the index at which each row starts."""
    check_entry_count(count)
    limits.NODES.check(starts.size - 1, "the matrix")
    if starts.ndim != 1 or not len(starts) or not _are_below(starts, count + 1):
        raise InputError("the sparse matrix is damaged: its offsets do not fit its entries")
    lengths: np.ndarray = np.diff(starts.astype(np.int64))
    if starts[0] or (lengths < 0).any():
        raise InputError("the sparse matrix is damaged: its offsets do not rise from 0")
    return np.repeat(np.arange(len(lengths), dtype=np.int32), lengths)


def _entries(array: np.ndarray, options: ReadOptions) -> Sparse:
    """For a reach, the zeros are values too."""
    if not _is_square(array):
        raise InputError(f"an adjacency matrix is square, but this array has the shape {array.shape}")
    is_entry = np.ones(array.shape, bool) if options.reach is not None else array
    check_entry_count(int(np.count_nonzero(is_entry)))
    rows, columns = np.nonzero(is_entry)
    return Sparse((len(array), len(array)), rows, columns, array[rows, columns])


def _is_square(matrix: Matrix) -> bool:
    return len(matrix.shape) == 2 and matrix.shape[0] == matrix.shape[1]


def _are_below(indices: np.ndarray, end: int) -> bool:
    return indices.dtype.kind in "iu" and (not indices.size or 0 <= int(indices.min()) <= int(indices.max()) < end)
