"""Always choosing a candidate that serves the most live elements for its cost.

Gains only fall, so a candidate can wait in the heap under an old one, and be pushed again when it comes up.
"""

import numpy as np

from solvers.search.cover import Cover, Position, Status, amount, elements_of
from solvers.support.heap import Heap, new_heap, pop, push, replace_top
from solvers.support.intrinsics import prefetch
from solvers.support.jit import kernel
from solvers.support.progress import Progress
from solvers.support.randomness import uniform

TIE_BREAK = 1e-9
"""A worth enters the heap with up to this share more, at random."""

_TURNS_PER_CHUNK = 100_000


def greedy_picks(
    cover: Cover,
    position: Position,
    random: np.ndarray,
    progress: Progress,
    money: int = 2**62,
    worths: np.ndarray | None = None,
) -> np.ndarray:
    """Play on until no candidate that the `money` can buy serves a live element. Return the picks in order.

    With `worths`, some elements count for more than others.
    """
    heap, picks = new_heap(len(position.status)), np.empty(min(len(position.status), money), np.int32)
    count, at_start, purse = 0, position.live_count, np.array([money])
    _push_all(cover, position, worths, heap, random)
    while heap.size[0] and purse[0] and (live := position.live_count):
        progress("Greedy choices", 1 - live / at_start)
        count = _pick(cover, position, worths, heap, picks, count, purse, random)
    return picks[:count]


def completed(cover: Cover, position: Position, random: np.ndarray, progress: Progress) -> np.ndarray:
    """A flag for each candidate that is chosen in the end. The position is left as it is."""
    played = position.copy()
    greedy_picks(cover, played, random, progress)
    return played.chosen


@kernel
def with_tie_break(worth: float, random: np.ndarray) -> float:
    return worth * (1 + TIE_BREAK * uniform(random))


@kernel
def requeue_if_stale(heap: Heap, worth: float, random: np.ndarray) -> bool:
    """If the top's present `worth` has fallen but is not 0, let it sink to its place, and say so."""
    if worth and worth * (1 + 2 * TIE_BREAK) < heap.worths[0]:
        replace_top(heap, with_tie_break(worth, random), heap.items[0])
        return True
    return False


@kernel
def _worth(cover: Cover, position: Position, worths: np.ndarray | None, candidate: int) -> float:
    gain = 0
    for element in elements_of(cover, candidate):
        gain += amount(worths, element) * (position.needs[element] > 0)
    return gain / amount(cover.costs, candidate)


@kernel
def _push_all(cover: Cover, position: Position, worths: np.ndarray | None, heap: Heap, random: np.ndarray) -> None:
    for candidate in range(len(position.status)):
        worth = _worth(cover, position, worths, candidate) if position.status[candidate] == Status.OPEN else 0.0
        if worth:
            push(heap, with_tie_break(worth, random), candidate)


@kernel
def _pick(
    cover: Cover,
    position: Position,
    worths: np.ndarray | None,
    heap: Heap,
    picks: np.ndarray,
    count: int,
    purse: np.ndarray,
    random: np.ndarray,
) -> int:
    for _ in range(_TURNS_PER_CHUNK):
        if heap.size[0] == 0 or purse[0] == 0:
            break
        for coming in heap.items[1 : min(3, heap.size[0])]:
            prefetch(cover.candidate_elements, cover.candidate_ptr[coming])
        top = heap.items[0]
        worth = _worth(cover, position, worths, top)
        if requeue_if_stale(heap, worth, random):
            continue
        pop(heap)
        if worth and amount(cover.costs, top) <= purse[0]:
            purse[0] -= amount(cover.costs, top)
            picks[count], position.status[top] = top, Status.CHOSEN.value
            count += 1
            for element in elements_of(cover, top):
                position.needs[element] -= position.needs[element] > 0
    return count
