"""The state of a local search with element weights, and its two moves.

An element is *uncovered* while it has fewer members than it demands. A member's score is the weight that cannot spare
it, and another candidate's is the uncovered weight that it would serve. Members wait in a heap by *worth*, which is
score over cost, with the longest unmoved first among equals.
"""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from solvers.search.cover import Cover, amount, coverers_of, elements_of
from solvers.support.jit import inlined, kernel


class Count(IntEnum):
    """Positions in `Walker.counts`."""

    CLOCK = 0
    MEMBERS = 1
    UNCOVERED = 2
    WORK = 3
    ENTERED = 4
    """Which component the counts are for, and whether with a heap. −1 for none."""
    COST = 5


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
    per_cost: np.ndarray | None


def new_walker(cover: Cover, weight: int) -> Walker:
    candidates, elements = len(cover.origins), len(cover.element_ptr) - 1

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
        per_cost=None if cover.costs is None else 1 / cover.costs,
    )


@kernel
def enter(cover: Cover, walker: Walker, component: int, with_heap: bool) -> None:
    """Set up the counts for one component from `walker.chosen`, which must cover it."""
    if walker.counts[Count.ENTERED.value] == 2 * component + with_heap:
        return
    walker.counts[Count.ENTERED.value] = 2 * component + with_heap
    candidates = range(cover.candidate_starts[component], cover.candidate_starts[component + 1])
    walker.counts[Count.MEMBERS.value] = walker.counts[Count.UNCOVERED.value] = walker.counts[Count.COST.value] = 0
    for candidate in candidates:
        walker.score[candidate] = 0
    for element in range(cover.element_starts[component], cover.element_starts[component + 1]):
        count = owner = 0
        for coverer in coverers_of(cover, element):
            count, owner = count + walker.chosen[coverer], owner ^ (coverer * walker.chosen[coverer])
        walker.covered[element], walker.owner[element] = count, owner
        if count == amount(cover.demands, element):
            _credit_members(cover, walker, element, count, owner, walker.weight[element], False)
    for candidate in candidates:
        if walker.chosen[candidate]:
            _enlist(cover, walker, candidate, with_heap)


@kernel
def add(cover: Cover, walker: Walker, candidate: int, with_heap: bool) -> None:
    score, work = walker.score, 0
    gain = score[candidate]
    for element in elements_of(cover, candidate):
        count, weight, owner = walker.covered[element], walker.weight[element], walker.owner[element]
        walker.covered[element], walker.owner[element], work = count + 1, owner ^ candidate, work + 1
        demand = amount(cover.demands, element)
        if count == demand - 1:
            last = walker.counts[Count.UNCOVERED.value] - 1
            place = walker.uncovered_place[element]
            walker.uncovered[place], walker.counts[Count.UNCOVERED.value] = walker.uncovered[last], last
            walker.uncovered_place[walker.uncovered[place]] = place
            for coverer in coverers_of(cover, element):
                if demand == 1 or not walker.chosen[coverer]:
                    score[np.uint32(coverer)] -= weight
                work += 1
        elif count == demand:
            _credit_members(cover, walker, element, demand, owner, -weight, with_heap)
    score[candidate] = gain
    _stamp(walker, candidate, True, work)
    _enlist(cover, walker, candidate, with_heap)


@kernel
def drop(cover: Cover, walker: Walker, member: int, with_heap: bool) -> None:
    score, work = walker.score, 0
    walker.counts[Count.MEMBERS.value] -= 1
    walker.counts[Count.COST.value] -= amount(cover.costs, member)
    if with_heap:
        last = walker.heap[walker.counts[Count.MEMBERS.value]]
        if last != member:
            walker.heap[walker.heap_place[member]], walker.heap_place[last] = last, walker.heap_place[member]
            _rise(walker, last)
            _sink(walker, last)
    loss, walker.chosen[member] = score[member], False
    for element in elements_of(cover, member):
        count, weight, owner = walker.covered[element] - 1, walker.weight[element], walker.owner[element] ^ member
        walker.covered[element], walker.owner[element], work = count, owner, work + 1
        demand = amount(cover.demands, element)
        if count == demand - 1:
            place = walker.counts[Count.UNCOVERED.value]
            walker.uncovered[place], walker.uncovered_place[element] = element, place
            walker.counts[Count.UNCOVERED.value] = place + 1
            for coverer in coverers_of(cover, element):
                if demand == 1 or not walker.chosen[coverer]:
                    score[np.uint32(coverer)] += weight
                work += 1
        elif count == demand:
            _credit_members(cover, walker, element, demand, owner, weight, with_heap)
    score[member] = loss
    _stamp(walker, member, False, work)


@kernel
def raise_weight(cover: Cover, walker: Walker, uncovered_element: int) -> None:
    walker.weight[uncovered_element] += 1
    for coverer in coverers_of(cover, uncovered_element):
        walker.score[np.uint32(coverer)] += 1
        if amount(cover.demands, uncovered_element) > 1 and walker.chosen[coverer]:
            _sink(walker, coverer)


@kernel
def best_coverer(cover: Cover, walker: Walker, element: int, banned: int) -> int:
    """The idle coverer of the highest worth, the longest unmoved among equals. `banned` only if it is alone."""
    found, score, moved_at = banned, -1.0, 0
    for coverer in coverers_of(cover, element):
        if amount(cover.demands, element) > 1 and walker.chosen[coverer]:
            continue
        own = worth(walker.per_cost, walker.score, coverer)
        if own >= score and coverer != banned and (own > score or walker.moved_at[coverer] < moved_at):
            found, score, moved_at = coverer, own, walker.moved_at[coverer]
    return found


@kernel
def worth(per_cost: np.ndarray | None, score: np.ndarray, candidate: int | np.uint32) -> float:
    if per_cost is None:
        return score[candidate]
    return score[candidate] * per_cost[candidate]


@kernel
def cheapest_but(walker: Walker, spared: int) -> int:
    """The member of least worth, other than this one. There are at least two."""
    heap = walker.heap
    if heap[0] != spared:
        return heap[0]
    return heap[2] if walker.counts[Count.MEMBERS.value] > 2 and _precedes(walker, heap[2], heap[1]) else heap[1]


@inlined
def _credit_members(
    cover: Cover, walker: Walker, element: int, count: int, owner: int, weight: int, with_heap: bool
) -> None:
    """Add to the scores of an element's `count` members."""
    if count == 1:
        _credit(walker, owner, weight, with_heap)
    else:
        for coverer in coverers_of(cover, element):
            if walker.chosen[coverer]:
                _credit(walker, coverer, weight, with_heap)


@kernel
def _credit(walker: Walker, member: int, weight: int, with_heap: bool) -> None:
    walker.score[member] += weight
    if with_heap and weight > 0:
        _sink(walker, member)
    elif with_heap:
        _rise(walker, member)


@kernel
def _stamp(walker: Walker, candidate: int, is_chosen: bool, work: int) -> None:
    walker.counts[Count.CLOCK.value] += 1
    walker.counts[Count.WORK.value] += work + 10
    walker.chosen[candidate], walker.moved_at[candidate] = is_chosen, walker.counts[Count.CLOCK.value]


@kernel
def _enlist(cover: Cover, walker: Walker, member: int, with_heap: bool) -> None:
    walker.counts[Count.COST.value] += amount(cover.costs, member)
    place = walker.counts[Count.MEMBERS.value]
    walker.counts[Count.MEMBERS.value] = place + 1
    if with_heap:
        walker.heap[place], walker.heap_place[member] = member, place
        _rise(walker, member)


@kernel
def _precedes(walker: Walker, one: int, other: int) -> bool:
    first = worth(walker.per_cost, walker.score, np.uint32(one))
    second = worth(walker.per_cost, walker.score, np.uint32(other))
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
