"""Choosing the adjacency matrix among a binary file's arrays."""

from collections.abc import Mapping

import numpy as np

from solvers.errors import InputError
from solvers.formats.common.builder import Builder
from solvers.formats.common.matrix import Matrix, Sparse, are_below, check_entry_count, read_numbered
from solvers.formats.common.options import ReadOptions
from solvers.formats.common.unpacking import SeveralParts
from solvers.support import limits
from solvers.support.wording import listed, shortened


def read_one_of(matrices: Mapping[str, Matrix], options: ReadOptions, first: int) -> Builder:
    """Read the matrix that the option `member` names, or the only one that could be a network."""
    sparse = [name for name, each in matrices.items() if isinstance(each, Sparse)]
    square = [name for name, each in matrices.items() if len(each.shape) == 2 and each.shape[0] == each.shape[1] > 1]
    # A dense array that is not square is more often a list of links or of attributes than a two-mode network.
    likely = square or sparse
    if options.member in matrices:
        likely = [name for name in (*square, *sparse) if name == options.member][:1]
    if not likely:
        held = listed([f"{name} {tuple(each.shape)}" for name, each in matrices.items()]) or "no array of numbers"
        raise InputError(f"there is no square or sparse matrix to read; it holds {held}")
    if len(likely) > 1:
        raise SeveralParts("file", "matrices", likely)
    builder = read_numbered(matrices[likely[0]], options, first)
    builder.notes.insert(0, f"the matrix {shortened(likely[0])!r}")
    return builder


def expanded(starts: np.ndarray, count: int) -> np.ndarray:
    """The row of each of `count` entries, from the index at which each row starts."""
    check_entry_count(count)
    limits.NODES.check(starts.size - 1, "the matrix")
    if starts.ndim != 1 or not len(starts) or not are_below(starts, count + 1):
        raise InputError("the sparse matrix is damaged: its offsets do not fit its entries")
    lengths: np.ndarray = np.diff(starts.astype(np.int64))
    if starts[0] or (lengths < 0).any():
        raise InputError("the sparse matrix is damaged: its offsets do not rise from 0")
    return np.repeat(np.arange(len(lengths), dtype=np.int32), lengths)
