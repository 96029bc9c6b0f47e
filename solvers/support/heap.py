"""A binary heap of indices, with the highest worth on top."""

from typing import NamedTuple

import numpy as np

from solvers.support.intrinsics import prefetch
from solvers.support.jit import kernel


class Heap(NamedTuple):
    worths: np.ndarray
    items: np.ndarray
    size: np.ndarray


def new_heap(room: int) -> Heap:
    return Heap(np.empty(room), np.empty(room, np.int32), np.zeros(1, np.int64))


@kernel
def push(heap: Heap, worth: float, item: int) -> None:
    place = heap.size[0]
    heap.size[0] += 1
    while place and heap.worths[(place - 1) >> 1] < worth:
        parent = (place - 1) >> 1
        heap.worths[place], heap.items[place], place = heap.worths[parent], heap.items[parent], parent
    heap.worths[place], heap.items[place] = worth, item


@kernel
def pop(heap: Heap) -> None:
    heap.size[0] -= 1
    replace_top(heap, heap.worths[heap.size[0]], heap.items[heap.size[0]])


@kernel
def replace_top(heap: Heap, worth: float, item: int) -> None:
    worths, items, size, place = heap.worths, heap.items, heap.size[0], 0
    while 2 * place + 1 < size:
        child = 2 * place + 1
        prefetch(worths, min(4 * child + 3, size - 1))
        child += child + 1 < size and worths[child + 1] > worths[child]
        if worths[child] <= worth:
            break
        worths[place], items[place], place = worths[child], items[child], child
    worths[place], items[place] = worth, item
