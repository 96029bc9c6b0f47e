"""Five ways to walk among covers. Each starts and ends on a cover, and stops after a given amount of work."""

import numpy as np

from solvers.search.cover import Cover, amount, coverers_of, elements_of
from solvers.search.walker import Count, Walker, add, best_coverer, cheapest_but, drop, enter, raise_weight, worth
from solvers.support.jit import inlined, kernel
from solvers.support.randomness import below, uniform


@kernel
def replace_members(cover: Cover, walker: Walker, component: int, work: int, goal: int, random: np.ndarray) -> None:
    """Replace the cheapest member by others, whatever it costs, and make its elements heavier.

    Rising weights send the attention all over a huge cover. It stops early on reaching the cost `goal`.
    """
    enter(cover, walker, component, True)
    end = walker.counts[Count.WORK.value] + work
    while True:
        while walker.score[walker.heap[0]] == 0:
            drop(cover, walker, walker.heap[0], True)
        if walker.counts[Count.WORK.value] >= end or walker.counts[Count.COST.value] <= goal:
            return
        cheapest = walker.heap[0]
        drop(cover, walker, cheapest, True)
        for element in walker.uncovered[: walker.counts[Count.UNCOVERED.value]]:
            raise_weight(cover, walker, element)
        _repair(cover, walker, cheapest, random)


@kernel
def swap_members(cover: Cover, walker: Walker, component: int, work: int, goal: int, random: np.ndarray) -> None:
    """Try to cover with one member fewer, by the best swap at a random uncovered element.

    An element's weight rises when a swap does not help. It stops early on reaching `goal` members. It knows no
    costs or demands.
    """
    enter(cover, walker, component, True)
    end, came, went = walker.counts[Count.WORK.value] + work, -1, -1
    while walker.counts[Count.WORK.value] < end:
        holes = walker.counts[Count.UNCOVERED.value]
        if holes == 0:
            if walker.counts[Count.MEMBERS.value] <= max(goal, 1):
                return
            drop(cover, walker, walker.heap[0], True)
            continue
        came, went = _best_swap(cover, walker, walker.uncovered[below(random, holes)], went, came)
        add(cover, walker, came, True)
        drop(cover, walker, went, True)
        if walker.counts[Count.UNCOVERED.value] >= holes:
            raise_weight(cover, walker, walker.uncovered[below(random, walker.counts[Count.UNCOVERED.value])])
    _settle(cover, walker, random)


@kernel
def undercut(cover: Cover, walker: Walker, component: int, work: int, goal: int, random: np.ndarray) -> None:
    """Try to cover for the cost `goal`: serve a random uncovered element, and pay with the members of least worth."""
    enter(cover, walker, component, True)
    counts, went = walker.counts, -1
    end = counts[Count.WORK.value] + work
    while counts[Count.WORK.value] < end:
        if counts[Count.UNCOVERED.value] == 0:
            if counts[Count.COST.value] <= goal:
                break
            drop(cover, walker, walker.heap[0], True)
            continue
        came = best_coverer(cover, walker, walker.uncovered[below(random, counts[Count.UNCOVERED.value])], went)
        add(cover, walker, came, True)
        while counts[Count.COST.value] > goal and counts[Count.MEMBERS.value] > 1:
            went = cheapest_but(walker, came)
            drop(cover, walker, went, True)
        for element in walker.uncovered[: counts[Count.UNCOVERED.value]]:
            raise_weight(cover, walker, element)
            counts[Count.WORK.value] += len(coverers_of(cover, element))
    _settle(cover, walker, random)


@kernel
def drift(cover: Cover, walker: Walker, component: int, work: int, random: np.ndarray) -> None:
    """A random walk among covers that cost no more, which drops every member that it makes redundant.

    It follows no weights, so it keeps the long-range order of a start from BPD. No element may demand two.
    """
    enter(cover, walker, component, False)
    first = cover.candidate_starts[component]
    count = cover.candidate_starts[component + 1] - cover.candidate_starts[component]
    end, score, shared = walker.counts[Count.WORK.value] + work, walker.score, walker.shared
    while walker.counts[Count.WORK.value] < end:
        for candidate in range(first, first + count):
            walker.counts[Count.WORK.value] += 1
            if walker.chosen[candidate]:
                if score[candidate] == 0:
                    drop(cover, walker, candidate, False)
                continue
            elements, freed = elements_of(cover, candidate), 0
            walker.counts[Count.WORK.value] += len(elements)
            for element in elements:
                owner = walker.owner[element] if walker.covered[element] == 1 else candidate
                shared[owner] += walker.weight[element]
                freed += (shared[owner] == score[owner]) * amount(cover.costs, owner)
            for element in elements:
                shared[walker.owner[element] if walker.covered[element] == 1 else candidate] = 0
            own = amount(cover.costs, candidate)
            if freed > own or (freed == own and uniform(random) < 0.5):
                add(cover, walker, candidate, False)
                _drop_freed(cover, walker, candidate)
    for candidate in range(first, first + count):
        if walker.chosen[candidate] and score[candidate] == 0:
            drop(cover, walker, candidate, False)


@kernel
def wander(cover: Cover, walker: Walker, component: int, work: int, uphill: float, random: np.ndarray) -> None:
    """Lift one member after another, and fill the holes that it leaves with others. It knows repeats, but no costs.

    One other takes its place if that is enough. Two do so only with the chance `uphill`. It keeps no scores.
    """
    first, last = cover.candidate_starts[component], cover.candidate_starts[component + 1]
    for element in range(cover.element_starts[component], cover.element_starts[component + 1]):
        walker.covered[element] = -amount(cover.demands, element)
        for coverer in coverers_of(cover, element):
            walker.covered[element] += walker.chosen[coverer]
    walker.counts[Count.ENTERED.value], end = -1, walker.counts[Count.WORK.value] + work
    while True:
        is_over = walker.counts[Count.WORK.value] >= end
        for member in range(first, last):
            if walker.chosen[member]:
                _move_member(cover, walker, member, 0 if is_over else 1 + (uniform(random) < uphill), random)
        if is_over:
            return


@inlined
def _move_member(cover: Cover, walker: Walker, member: int, most: int, random: np.ndarray) -> None:
    """`walker.covered` holds what each element has to spare."""
    _turn(cover, walker, member, -1)
    newcomers, count = walker.heap, 0
    for element in elements_of(cover, member):
        while walker.covered[element] < 0:
            rival = _most_helpful(cover, walker, element, member, random) if count < most else -1
            if rival < 0:
                for newcomer in newcomers[:count]:
                    _turn(cover, walker, newcomer, -1)
                _turn(cover, walker, member, 1)
                return
            _turn(cover, walker, rival, 1)
            newcomers[count], count = rival, count + 1


@inlined
def _most_helpful(cover: Cover, walker: Walker, element: int, banned: int, random: np.ndarray) -> int:
    """An idle coverer that fills the most holes, drawn at random among equals. −1 if there is none."""
    found, most, ties, previous = -1, 0, 0, -1
    for coverer in coverers_of(cover, element):
        if coverer != banned and coverer != previous and not walker.chosen[coverer]:
            filled, counted = 0, -1
            for each in elements_of(cover, coverer):
                filled, counted = filled + ((walker.covered[each] < 0) & (each != counted)), each
            walker.counts[Count.WORK.value] += len(elements_of(cover, coverer))
            ties, most = 1 if filled > most else ties + (filled == most), max(most, filled)
            if filled == most and (ties == 1 or below(random, ties) == 0):
                found = coverer
        previous = coverer
    return found


@inlined
def _turn(cover: Cover, walker: Walker, candidate: int, change: int) -> None:
    walker.chosen[candidate] = change > 0
    walker.counts[Count.WORK.value] += len(elements_of(cover, candidate)) + 4
    for element in elements_of(cover, candidate):
        walker.covered[element] += change


@kernel
def _drop_freed(cover: Cover, walker: Walker, newcomer: int) -> None:
    for element in elements_of(cover, newcomer):
        other = walker.owner[element] ^ newcomer
        if walker.covered[element] == 2 and walker.score[other] == 0:
            drop(cover, walker, other, False)


@kernel
def _settle(cover: Cover, walker: Walker, random: np.ndarray) -> None:
    _repair(cover, walker, -1, random)
    while walker.score[walker.heap[0]] == 0:
        drop(cover, walker, walker.heap[0], True)


@kernel
def _repair(cover: Cover, walker: Walker, banned: int, random: np.ndarray) -> None:
    while walker.counts[Count.UNCOVERED.value]:
        holes = walker.uncovered[: walker.counts[Count.UNCOVERED.value]]
        found = best_coverer(cover, walker, holes[below(random, len(holes))], banned)
        for element in holes[:8]:
            rival = best_coverer(cover, walker, element, banned)
            margin = worth(walker.per_cost, walker.score, rival) - worth(walker.per_cost, walker.score, found)
            if margin > 0 or (margin == 0 and walker.moved_at[rival] < walker.moved_at[found]):
                found = rival
        add(cover, walker, found, True)


@kernel
def _best_swap(cover: Cover, walker: Walker, element: int, no_entry: int, no_exit: int) -> tuple[int, int]:
    """The coverer of `element` and the member that it overlaps whose exchange leaves the least weight uncovered."""
    score, shared, moved_at = walker.score, walker.shared, walker.moved_at
    came, went, best_gain, best_age = -1, -1, -(2**62), 0
    for coverer in coverers_of(cover, element):
        if coverer == no_entry:
            continue
        elements = elements_of(cover, coverer)
        walker.counts[Count.WORK.value] += 2 * len(elements)
        for each in elements:
            if walker.covered[each] == 1:
                shared[walker.owner[each]] += walker.weight[each]
        for each in elements:
            member = walker.owner[each]
            if walker.covered[each] == 1 and shared[member]:
                gain, age = score[coverer] - score[member] + shared[member], moved_at[coverer] + moved_at[member]
                shared[member] = 0
                if member != no_exit and (gain > best_gain or (gain == best_gain and age < best_age)):
                    came, went, best_gain, best_age = coverer, member, gain, age
    if came < 0:
        return best_coverer(cover, walker, element, no_entry), walker.heap[0]
    return came, went
