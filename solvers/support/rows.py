"""Sparse rows of indices."""

import numpy as np

from solvers.support.intrinsics import prefetch
from solvers.support.jit import kernel

Rows = tuple[np.ndarray, np.ndarray]
"""Where each row begins, and the entries."""


def rows_of(pairs: np.ndarray, count: int) -> Rows:
    """From pairs of row and entry. The rows rise, and hold no repeats."""
    keys = np.sort(pairs[:, 0].astype(np.int64) << 32 | pairs[:, 1])
    keys = keys[np.diff(keys, prepend=-1) > 0]
    return np.append(0, np.cumsum(np.bincount(keys >> 32, minlength=count))).astype(np.int32), keys.astype(np.int32)


def entries_in(rows: Rows, chosen: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each entry of these rows, the place of its row among them, and the entry."""
    starts, lengths = rows[0][chosen], rows[0][chosen + 1] - rows[0][chosen]
    places = np.repeat(np.arange(len(chosen)), lengths)
    return places, rows[1][np.arange(len(places)) + (starts - np.cumsum(lengths) + lengths)[places]]


def transposed(rows: Rows, columns: int) -> Rows:
    """Its rows rise, whatever the order of the given ones."""
    indptr, indices = np.zeros(columns + 1, np.int32), np.empty(len(rows[1]), np.int32)
    _transpose(*rows, indptr, indices, np.empty(columns, np.int32))
    return indptr, indices


@kernel
def prefetch_rows(indptr: np.ndarray, indices: np.ndarray, queue: np.ndarray, place: int) -> None:
    """Start loading the rows that come up in a queue. In a large network the time goes to waiting for them."""
    if place + 24 < len(queue):
        prefetch(indptr, queue[place + 24])
    if place + 12 < len(queue):
        prefetch(indices, indptr[queue[place + 12]])
        prefetch(indices, indptr[queue[place + 12] + 1] - 1)


@kernel
def _transpose(
    indptr: np.ndarray, indices: np.ndarray, new_ptr: np.ndarray, entries: np.ndarray, cursor: np.ndarray
) -> None:
    for column in indices:
        new_ptr[column + 1] += 1
    for column in range(len(cursor)):
        cursor[column] = new_ptr[column]
        new_ptr[column + 1] += new_ptr[column]
    for row in range(len(indptr) - 1):
        for slot in range(indptr[row], indptr[row + 1]):
            prefetch(cursor, indices[min(slot + 32, len(indices) - 1)])
            prefetch(entries, cursor[indices[min(slot + 16, len(indices) - 1)]])
            entries[cursor[indices[slot]]] = row
            cursor[indices[slot]] += 1
