"""Turning the entries of an adjacency matrix into links, whichever file or object it came from."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from solvers.errors import InputError
from solvers.formats.common.builder import Builder
from solvers.formats.common.link_values import SAMPLED_LINKS
from solvers.formats.common.options import ReadOptions
from solvers.graph import Names
from solvers.measures import GivenLinks
from solvers.support import limits
from solvers.support.wording import counted

TWO_SIDES = "its rows and columns are different nodes"


class Sparse(NamedTuple):
    shape: tuple[int, int]
    rows: np.ndarray
    columns: np.ndarray
    values: np.ndarray


Matrix = Sparse | np.ndarray


def read_numbered(matrix: Matrix, options: ReadOptions, first: int) -> Builder:
    """Nodes are numbered from `first`, as the file's program numbers rows."""
    height, width = matrix.shape
    limits.NODES.check(height if height == width else height + width, "the matrix")
    if height == width:
        return read_matrix(matrix, options, range(first, first + height))
    names = [f"{side}{first + index}" for side, count in (("row", height), ("col", width)) for index in range(count)]
    return read_matrix(matrix, options, names, range(height), range(height, height + width))


def read_matrix(
    matrix: Matrix,
    options: ReadOptions,
    names: Names,
    row_nodes: Sequence[int] | None = None,
    column_nodes: Sequence[int] | None = None,
    *,
    is_half: bool = False,
) -> Builder:
    """Any finite entry but zero is a link.

    The rows and the columns stand for the nodes in their order, unless their own are given. `is_half` is for a
    symmetric matrix of which one triangle is written.
    """
    builder = Builder(options)
    (height, width), rows, columns, values = matrix if isinstance(matrix, Sparse) else _entries(matrix, options)
    if not (rows.shape == columns.shape == values.shape and are_below(rows, height) and are_below(columns, width)):
        raise InputError("the sparse matrix is damaged: its indices do not fit its shape")
    sides = tuple(
        np.arange(len(names)) if each is None else np.asarray(each, int) for each in (row_nodes, column_nodes)
    )
    pairs, is_known = np.column_stack([sides[0][rows], sides[1][columns]]).astype(np.int32), np.isfinite(values)
    if unknown := int(np.count_nonzero(~is_known & (pairs[:, 0] != pairs[:, 1]))):
        builder.notes.append(f"{counted(unknown, 'missing value')}, such as NaN, NA or infinity, read as no link")
    values = np.abs(values) if values.dtype.kind == "c" else values
    if builder.values.keeps:
        builder.values.matrix = all_cells(pairs[is_known], values[is_known], (sides[0], sides[1]), is_half=is_half)
    pairs, values = pairs[is_known & (values != 0)], values[is_known & (values != 0)]
    is_apart = not np.intersect1d(sides[0], sides[1]).size
    onward, back = [np.sort(pairs[:, one].astype(np.int64) << 32 | pairs[:, 1 - one]) for one in (0, 1)]
    builder.names, builder.lists_both_ways, builder.values.is_matrix = names, np.array_equal(onward, back), True
    builder.directed = not (builder.lists_both_ways or is_half or is_apart)
    builder.notes += [TWO_SIDES] * is_apart
    limits.LINKS.check(len(pairs) // (1 + builder.lists_both_ways), "the network")
    builder.join_all(pairs)
    if (values != 1).any():
        builder.values.columns["value"] = values[:SAMPLED_LINKS].astype(float).tolist()
    return builder


def all_cells(
    pairs: np.ndarray, values: np.ndarray, sides: tuple[np.ndarray, np.ndarray], *, is_half: bool = False
) -> GivenLinks:
    """For a reach, under which the zeros are values too. Of a symmetric matrix one half is kept."""
    onward, back = (np.lexsort((values, *ends.T)) for ends in (pairs, pairs[:, ::-1]))
    if np.array_equal(pairs[onward], pairs[back, ::-1]) and np.array_equal(values[onward], values[back]):
        is_upper = pairs[:, 0] <= pairs[:, 1]
        pairs, values, is_half = pairs[is_upper], values[is_upper], True
    is_two_way = np.full(len(pairs), is_half and bool(np.intersect1d(*sides).size))
    return GivenLinks(pairs, is_two_way, {"value": values}, sides=sides)


def check_entry_count(count: int) -> None:
    """A symmetric matrix has two entries for each link."""
    limits.LINKS.check(count // 2, "the matrix")


def are_below(indices: np.ndarray, end: int) -> bool:
    return indices.dtype.kind in "iu" and (not indices.size or 0 <= int(indices.min()) <= int(indices.max()) < end)


def _entries(array: np.ndarray, options: ReadOptions) -> Sparse:
    cells = np.asarray(np.ma.filled(array, 0))
    is_entry = ~np.ma.getmaskarray(array) if options.reach else cells
    check_entry_count(int(np.count_nonzero(is_entry)))
    rows, columns = np.nonzero(is_entry)
    return Sparse((len(cells), cells.shape[1]), rows, columns, cells[rows, columns])
