"""The state of a local search with element weights, and its two moves.

A member's score is the weight that it alone covers. Another candidate's is the uncovered weight that it
would cover. Members wait in a heap by score, with the longest unmoved first among equals.
"""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from solvers.search.cover import Cover, coverers_of, elements_of
from solvers.support.jit import kernel


class Count(IntEnum):
    """Positions in `Walker.counts`."""

    CLOCK = 0
    MEMBERS = 1
    UNCOVERED = 2
    WORK = 3
    ENTERED = 4
    """Which component the counts are for, and whether with a heap. −1 for none."""


class Walker(NamedTuple):
    chosen: np.ndarray
    score: np.ndarray
    moved_at: np.ndarray
    covered: np.ndarray
    """Per element, how many members cover it."""
    owner: np.ndarray
    """Per element, the XOR of those members, which is the member itself where there is one."""
    weight: np.ndarray
    uncovered: np.ndarray
    uncovered_place: np.ndarray
    heap: np.ndarray
    heap_place: np.ndarray
    shared: np.ndarray
    counts: np.ndarray


def new_walker(cover: Cover, weight: int) -> Walker:
    candidates, elements = len(cover.nodes), len(cover.element_ptr) - 1

    def zeros(count: int, kind: type = np.int32) -> np.ndarray:
        return np.zeros(count, kind)

    return Walker(
        chosen=zeros(candidates, bool),
        score=zeros(candidates, np.int64),
        moved_at=zeros(candidates, np.int64),
        covered=zeros(elements),
        owner=zeros(elements),
        weight=np.full(elements, weight, np.int64),
        uncovered=zeros(elements),
        uncovered_place=zeros(elements),
        heap=zeros(candidates),
        heap_place=zeros(candidates),
        shared=zeros(candidates, np.int64),
        counts=zeros(len(Count), np.int64),
    )


@kernel
def enter(cover: Cover, walker: Walker, component: int, with_heap: bool) -> None:
    """Set up the counts for one component from `walker.chosen`, which must cover it."""
    if walker.counts[Count.ENTERED.value] == 2 * component + with_heap:
        return
    walker.counts[Count.ENTERED.value] = 2 * component + with_heap
    candidates = range(cover.candidate_starts[component], cover.candidate_starts[component + 1])
    walker.counts[Count.MEMBERS.value] = walker.counts[Count.UNCOVERED.value] = 0
    for candidate in candidates:
        walker.score[candidate] = 0
    for element in range(cover.element_starts[component], cover.element_starts[component + 1]):
        count = owner = 0
        for coverer in coverers_of(cover, element):
            count, owner = count + walker.chosen[coverer], owner ^ (coverer * walker.chosen[coverer])
        walker.covered[element], walker.owner[element] = count, owner
        if count == 1:
            walker.score[owner] += walker.weight[element]
    for candidate in candidates:
        if walker.chosen[candidate]:
            _enlist(walker, candidate, with_heap)


@kernel
def add(cover: Cover, walker: Walker, candidate: int, with_heap: bool) -> None:
    score, work = walker.score, 0
    gain = score[candidate]
    for element in elements_of(cover, candidate):
        count, weight, owner = walker.covered[element], walker.weight[element], walker.owner[element]
        walker.covered[element], walker.owner[element], work = count + 1, owner ^ candidate, work + 1
        if count == 0:
            last = walker.counts[Count.UNCOVERED.value] - 1
            place = walker.uncovered_place[element]
            walker.uncovered[place], walker.counts[Count.UNCOVERED.value] = walker.uncovered[last], last
            walker.uncovered_place[walker.uncovered[place]] = place
            for coverer in coverers_of(cover, element):
                score[np.uint32(coverer)] -= weight
                work += 1
        elif count == 1:
            score[owner] -= weight
            if with_heap:
                _rise(walker, owner)
    score[candidate] = gain
    _stamp(walker, candidate, True, work)
    _enlist(walker, candidate, with_heap)


@kernel
def drop(cover: Cover, walker: Walker, member: int, with_heap: bool) -> None:
    score, work = walker.score, 0
    walker.counts[Count.MEMBERS.value] -= 1
    if with_heap:
        last = walker.heap[walker.counts[Count.MEMBERS.value]]
        if last != member:
            walker.heap[walker.heap_place[member]], walker.heap_place[last] = last, walker.heap_place[member]
            _rise(walker, last)
            _sink(walker, last)
    score[member] = 0
    for element in elements_of(cover, member):
        count, weight, owner = walker.covered[element] - 1, walker.weight[element], walker.owner[element] ^ member
        walker.covered[element], walker.owner[element], work = count, owner, work + 1
        if count == 0:
            place = walker.counts[Count.UNCOVERED.value]
            walker.uncovered[place], walker.uncovered_place[element] = element, place
            walker.counts[Count.UNCOVERED.value] = place + 1
            for coverer in coverers_of(cover, element):
                score[np.uint32(coverer)] += weight
                work += 1
        elif count == 1:
            score[owner] += weight
            if with_heap:
                _sink(walker, owner)
    _stamp(walker, member, False, work)


@kernel
def raise_weight(cover: Cover, walker: Walker, uncovered_element: int) -> None:
    walker.weight[uncovered_element] += 1
    for coverer in coverers_of(cover, uncovered_element):
        walker.score[np.uint32(coverer)] += 1


@kernel
def best_coverer(cover: Cover, walker: Walker, element: int, banned: int) -> int:
    """The coverer with the highest score, the longest unmoved among equals. `banned` only if it is alone."""
    found, score, moved_at = banned, -1, 0
    for coverer in coverers_of(cover, element):
        own = walker.score[coverer]
        if own >= score and coverer != banned and (own > score or walker.moved_at[coverer] < moved_at):
            found, score, moved_at = coverer, own, walker.moved_at[coverer]
    return found


@kernel
def _stamp(walker: Walker, candidate: int, is_chosen: bool, work: int) -> None:
    walker.counts[Count.CLOCK.value] += 1
    walker.counts[Count.WORK.value] += work + 10
    walker.chosen[candidate], walker.moved_at[candidate] = is_chosen, walker.counts[Count.CLOCK.value]


@kernel
def _enlist(walker: Walker, member: int, with_heap: bool) -> None:
    place = walker.counts[Count.MEMBERS.value]
    walker.counts[Count.MEMBERS.value] = place + 1
    if with_heap:
        walker.heap[place], walker.heap_place[member] = member, place
        _rise(walker, member)


@kernel
def _precedes(walker: Walker, one: int, other: int) -> bool:
    first, second = walker.score[np.uint32(one)], walker.score[np.uint32(other)]
    return first < second or (first == second and walker.moved_at[np.uint32(one)] < walker.moved_at[np.uint32(other)])


@kernel
def _rise(walker: Walker, member: int) -> None:
    heap, place = walker.heap, np.int64(walker.heap_place[member])
    while place and _precedes(walker, member, heap[(place - 1) >> 1]):
        heap[place] = heap[(place - 1) >> 1]
        walker.heap_place[heap[place]] = place
        place = (place - 1) >> 1
    heap[place], walker.heap_place[member] = member, place


@kernel
def _sink(walker: Walker, member: int) -> None:
    heap, place, size = walker.heap, np.int64(walker.heap_place[member]), walker.counts[Count.MEMBERS.value]
    while 2 * place + 1 < size:
        child = 2 * place + 1
        child += child + 1 < size and _precedes(walker, heap[child + 1], heap[child])
        if not _precedes(walker, heap[child], member):
            break
        heap[place] = heap[child]
        walker.heap_place[heap[place]] = place
        place = child
    heap[place], walker.heap_place[member] = member, place
