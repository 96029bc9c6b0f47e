"""Branch and bound on bit masks, for components of at most 63 candidates."""

from typing import NamedTuple

import numpy as np

from solvers.search.cover import Cover, amount, coverers_of, elements_of
from solvers.support.intrinsics import lowest_bit
from solvers.support.jit import kernel, wrapping_kernel

MOST_CANDIDATES, _MOST_ELEMENTS = 63, 255
_MOST_STEPS = 1_500_000
"""Looks at an element, in one search."""
_GAVE_UP = -1


class Tiny(NamedTuple):
    """One component at a time. The cheapest candidates have the low bits, and the rarest elements come first."""

    candidates: np.ndarray
    costs: np.ndarray
    coverers: np.ndarray
    demands: np.ndarray
    repeated: np.ndarray
    """The coverer that meets an element's demand alone, if it has one."""
    bit_of: np.ndarray
    stack: np.ndarray


def new_tiny() -> Tiny:
    candidates, costs, bit_of = np.empty((3, 64), np.int64)
    coverers, demands, repeated = np.empty((3, _MOST_ELEMENTS), np.int64)
    return Tiny(candidates, costs, coverers, demands, repeated, bit_of, np.empty((66, 3), np.int64))


def is_tiny(cover: Cover) -> np.ndarray:
    """A flag for each component."""
    return (np.diff(cover.candidate_starts) <= MOST_CANDIDATES) & (np.diff(cover.element_starts) <= _MOST_ELEMENTS)


@kernel
def settle_tiny(cover: Cover, tiny: Tiny, components: np.ndarray, best: np.ndarray, bounds: np.ndarray) -> None:
    """Make `best` a minimum on these components and raise their bounds to it, unless that takes too long."""
    for component in components:
        candidates, elements = load(cover, tiny, component)
        cost = 0
        for bit in range(candidates):
            cost += tiny.costs[bit] * best[tiny.candidates[bit]]
        found, cost, is_complete = cheaper_cover(tiny, elements, 0, 0, cost, bounds[component])
        for bit in range(candidates if found else 0):
            best[tiny.candidates[bit]] = found >> bit & 1
        if is_complete:
            bounds[component] = cost


@kernel
def load(cover: Cover, tiny: Tiny, component: int) -> tuple[int, int]:
    """Return the numbers of candidates and elements."""
    first, last = cover.candidate_starts[component], cover.candidate_starts[component + 1]
    for candidate in range(first, last):
        place = candidate - first
        while place and _goes_before(cover, candidate, tiny.candidates[place - 1]):
            tiny.candidates[place] = tiny.candidates[place - 1]
            place -= 1
        tiny.candidates[place] = candidate
    for bit in range(last - first):
        tiny.bit_of[tiny.candidates[bit] - first], tiny.costs[bit] = bit, amount(cover.costs, tiny.candidates[bit])
    count = 0
    for element in range(cover.element_starts[component], cover.element_starts[component + 1]):
        coverers, repeated, place = 0, 0, count
        for coverer in coverers_of(cover, element):
            repeated |= coverers & 1 << tiny.bit_of[coverer - first]
            coverers |= 1 << tiny.bit_of[coverer - first]
        while place and _bits_in(tiny.coverers[place - 1]) > _bits_in(coverers):
            tiny.coverers[place], tiny.demands[place] = tiny.coverers[place - 1], tiny.demands[place - 1]
            tiny.repeated[place] = tiny.repeated[place - 1]
            place -= 1
        tiny.coverers[place], tiny.demands[place] = coverers, amount(cover.demands, element)
        tiny.repeated[place] = repeated
        count += 1
    return last - first, count


@kernel
def cheaper_cover(tiny: Tiny, elements: int, chosen: int, barred: int, cost: int, enough: int) -> tuple[int, int, bool]:
    """The cheapest cover under `cost` that obeys two masks, or 0; its cost; and whether the search was complete.

    One that costs `enough` ends the search. `chosen` has at most one bit.
    """
    stack, found, depth, steps = tiny.stack, 0, 0, 0
    stack[0, 0], stack[0, 1], stack[0, 2] = chosen, barred, tiny.costs[lowest_bit(chosen)] if chosen else 0
    while depth >= 0 and cost > enough:
        if steps > _MOST_STEPS:
            return found, cost, False
        chosen, barred, paid = stack[depth, 0], stack[depth, 1], stack[depth, 2]
        bit, more = _next_branch(tiny, elements, chosen, barred, cost - paid)
        depth, steps = depth - 1, steps + elements
        if bit == _GAVE_UP:
            continue
        if more == 0:
            found, cost = chosen, paid
            continue
        stack[depth + 1, 1] = barred | 1 << bit
        stack[depth + 2, 0], stack[depth + 2, 1], stack[depth + 2, 2] = (
            chosen | 1 << bit,
            barred,
            paid + tiny.costs[bit],
        )
        depth += 2
    return found, cost, True


@kernel
def _next_branch(tiny: Tiny, elements: int, chosen: int, barred: int, affordable: int) -> tuple[int, int]:
    """A coverer of the element with the least choice, and a bound from elements of which no two share a coverer."""
    more = used = tightest = 0
    least_slack = 64
    for element in range(elements):
        need = tiny.demands[element] - _bits_in(tiny.coverers[element] & chosen)
        if need <= 0 or tiny.repeated[element] & chosen:
            continue
        coverers = tiny.coverers[element] & ~(chosen | barred)
        if tiny.repeated[element] & coverers:
            coverers, need = coverers if _bits_in(coverers) > need else tiny.repeated[element], 1
        slack = _bits_in(coverers) - need
        if slack < least_slack:
            least_slack, tightest = slack, coverers
        if coverers and not coverers & used:
            used, more = used | coverers, more + need * tiny.costs[lowest_bit(coverers)]
        if least_slack < 0 or more >= affordable:
            return _GAVE_UP, more
    return (lowest_bit(tightest) if affordable > 0 else _GAVE_UP), more


@kernel
def _goes_before(cover: Cover, one: int, other: int) -> bool:
    first, second = amount(cover.costs, one), amount(cover.costs, other)
    return first < second or (first == second and len(elements_of(cover, one)) > len(elements_of(cover, other)))


@wrapping_kernel
def _bits_in(mask: int) -> int:
    mask -= mask >> 1 & 0x5555555555555555
    mask = (mask & 0x3333333333333333) + (mask >> 2 & 0x3333333333333333)
    return ((mask + (mask >> 4)) & 0x0F0F0F0F0F0F0F0F) * 0x0101010101010101 >> 56
