"""A hash set of undirected links for kernels: open addressing with linear probing, zero for empty."""

import numpy as np

from solvers.graph import link_key
from solvers.support.intrinsics import prefetch
from solvers.support.jit import kernel, wrapping_kernel


def empty_link_set(capacity: int) -> np.ndarray:
    return np.zeros(1 << (3 * capacity // 2 + 2).bit_length(), np.int64)


@kernel
def add_link(table: np.ndarray, first: int, second: int) -> bool:
    """Add a link, unless it is a loop or is there already."""
    if first == second:
        return False
    key = link_key(first, second)
    slot = _find(table, key)
    if table[slot] == key:
        return False
    table[slot] = key
    return True


@kernel
def remove_link(table: np.ndarray, first: int, second: int) -> None:
    slot = _find(table, link_key(first, second))
    table[slot] = 0
    # The keys behind the gap may have probed past it.
    while True:
        slot = (slot + 1) & (len(table) - 1)
        key = table[slot]
        if key == 0:
            return
        table[slot] = 0
        table[_find(table, key)] = key


@kernel
def prefetch_link(table: np.ndarray, first: int, second: int) -> None:
    prefetch(table, _first_slot(table, link_key(first, second)))


@kernel
def _find(table: np.ndarray, key: np.int64) -> np.int64:
    slot = _first_slot(table, key)
    while table[slot] != 0 and table[slot] != key:
        slot = (slot + 1) & (len(table) - 1)
    return slot


@wrapping_kernel
def _first_slot(table: np.ndarray, key: np.int64) -> np.int64:
    return np.int64((np.uint64(key) * np.uint64(0x9E3779B97F4A7C15)) >> np.uint64(32)) & (len(table) - 1)
