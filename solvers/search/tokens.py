"""Tokens in whole numbers, as a proof that anybody can check: no candidate collects more than it costs.

A cover collects them all, so it costs at least their sum. The most that can be handed out is the optimum of the linear
relaxation. Of the ways to reach that, or at least the same whole number, one with few and large parts is preferred.
"""

import math
from contextlib import closing
from typing import NamedTuple

import numpy as np

from solvers.search.cover import Cover, Position, coverers_of, numbered_remainder
from solvers.search.program import Program
from solvers.search.prover import Prover
from solvers.search.reduction import reduce
from solvers.search.relaxation import Relaxation
from solvers.support.deadline import Deadline
from solvers.support.jit import kernel
from solvers.support.progress import Progress

_PLAIN_UNITS = (*range(1, 13), 15, 16, 20, 24, 30, 60)
_DECIMAL_UNITS = tuple(10**places for places in range(2, 10))
_EXACT, _NEAR, _NEAR_ENOUGH = 1e-6, 2e-3, 0.05
"""Gaps to the optimum: one that counts as none, one that rounding may add, and one that will do for a large cover."""
_PAIRS_FOR_DIGITS = 50_000_000
"""So much work is spent on the optimum's digits even after its whole number is certain."""
_MOST_PAIRS_TIDIED = 500_000
_LOOKS_PER_CHECK = 4
_SHARE_FOR_REDUCTIONS = 0.4


class Tokens(NamedTuple):
    parts: np.ndarray
    """Per element."""
    unit: int
    """So many parts make 1 of the cover's costs."""


def most_tokens(whole: Cover, position: Position, deadline: Deadline, progress: Progress) -> Tokens:
    """For the live elements, each of which needs one coverer.

    The reductions are as sound for tokens as for covers. An element that forces its last coverer takes all that this
    costs, and a candidate that is barred collects no more than its rival.
    """
    position, reducing = position.copy(), deadline.part(_SHARE_FOR_REDUCTIONS)
    was_chosen, reduction = position.chosen, reduce(whole, position, progress, lambda: reducing.left)
    rest, elements = numbered_remainder(whole, position)
    forced, costs = np.flatnonzero(position.chosen & ~was_chosen), _costs_of(whole)
    found = Tokens(np.zeros(0, np.int64), 1)
    if len(elements):
        found = _in_parts(rest, *_relaxed(rest, deadline, progress), 2**61 // int(costs.sum()), deadline, progress)
    parts = np.zeros(len(position.needs), np.int64)
    parts[reduction.reasons[forced]], parts[elements] = costs[forced] * found.unit, found.parts
    return Tokens(parts, found.unit)


def _costs_of(cover: Cover) -> np.ndarray:
    return np.ones(len(cover.origins), np.int64) if cover.costs is None else cover.costs


def _collected(cover: Cover, tokens: np.ndarray) -> np.ndarray:
    return np.add.reduceat(tokens[cover.candidate_elements], cover.candidate_ptr[:-1])


def _rounded_up(value: float) -> int:
    return math.ceil(value * (1 - 1e-12) - _EXACT)


def _relaxed(cover: Cover, deadline: Deadline, progress: Progress) -> tuple[np.ndarray, float]:
    """Sound tokens as floats, and the least cost of a cover in shares that was seen. No tokens add up to more."""
    costs, starts, coverers = _costs_of(cover), cover.element_ptr[:-1], cover.element_candidates
    cheapest, best, most = np.minimum.reduceat(costs[coverers], starts), np.zeros(len(starts)), math.inf
    for look, (tokens, shares) in enumerate(Relaxation(cover).converging(), 1):
        progress("Handing out tokens", min(deadline.elapsed / deadline.allowed, 1))
        if look % _LOOKS_PER_CHECK and deadline.left > 0:
            continue
        excess = np.maximum(_collected(cover, tokens) / costs, 1)
        best = max(best, tokens / np.maximum.reduceat(excess[coverers], starts), key=np.sum)
        lacking = np.maximum(1 - np.add.reduceat(shares[coverers], starts), 0)
        most = min(most, float((costs * shares).sum() + (cheapest * lacking).sum()))
        gap, is_certain = most - best.sum(), _rounded_up(best.sum()) >= _rounded_up(most)
        enough = _NEAR_ENOUGH if 40 * look * len(coverers) > _PAIRS_FOR_DIGITS else _EXACT
        if (is_certain and gap < enough) or gap < 1e-11 * most or deadline.left <= 0:
            break
    return best, most


def _in_parts(
    cover: Cover, tokens: np.ndarray, most: float, largest_unit: int, deadline: Deadline, progress: Progress
) -> Tokens:
    total, is_small = float(tokens.sum()), len(cover.candidate_elements) <= _MOST_PAIRS_TIDIED
    plain = [unit for unit in (_PLAIN_UNITS if is_small else (1,)) if unit <= largest_unit]
    decimal = [unit for unit in (_DECIMAL_UNITS if is_small else (10**6,)) if unit <= largest_unit] or [largest_unit]
    best = found = Tokens(np.zeros(len(tokens), np.int64), 1)
    for unit in [*plain, *decimal]:
        progress("Handing out tokens", 1)
        found = Tokens(_rounded(cover, tokens, unit), unit)
        if unit == 1 and cover.costs is None and is_small and found.parts.sum() < _rounded_up(total) < most + _EXACT:
            found = Tokens(_witnesses(cover, found.parts > 0, _rounded_up(total), deadline, progress), 1)
        reached = int(found.parts.sum()) / unit
        if _rounded_up(reached) >= _rounded_up(total) and reached >= total - _NEAR:
            return found
        best = max(best, found, key=lambda each: int(each.parts.sum()) / each.unit)
    return best


def _rounded(cover: Cover, tokens: np.ndarray, unit: int) -> np.ndarray:
    """Down, unless it is all but whole. What then is spare goes first to those that lost most."""
    scaled, room = tokens * unit * (1 - 1e-9), _costs_of(cover) * unit
    parts = (scaled + _NEAR).astype(np.int64)
    if (_collected(cover, parts) > room).any():
        parts = scaled.astype(np.int64)
    order = np.lexsort((np.diff(cover.element_ptr), np.round(parts - scaled, 3)))
    _top_up(cover, order, room - _collected(cover, parts), parts)
    return parts


@kernel
def _top_up(cover: Cover, order: np.ndarray, spare: np.ndarray, parts: np.ndarray) -> None:
    for element in order:
        more = spare[coverers_of(cover, element)[0]]
        for coverer in coverers_of(cover, element):
            more = min(more, spare[coverer])
        parts[element] += more
        for coverer in coverers_of(cover, element):
            spare[coverer] -= more


def _witnesses(cover: Cover, known: np.ndarray, wanted: int, deadline: Deadline, progress: Progress) -> np.ndarray:
    """Look for so many elements that share no coverer. The program's flags are for those that are left out."""
    sizes, count = np.diff(cover.candidate_ptr).astype(np.int64), len(known)
    ones = np.ones(len(cover.candidate_elements), np.int64)
    program = Program(np.ones(count, np.int64), cover.candidate_ptr, cover.candidate_elements, ones, sizes - 1)
    with closing(Prover()) as prover:
        for bound, left_out in prover.attempt(program, ~known, "highs", max(deadline.left, 0)):
            progress("Looking for witnesses", 1)
            known = known if left_out is None else max(known, ~left_out, key=np.count_nonzero)
            if np.count_nonzero(known) >= wanted or count - bound < wanted:
                break
    return known.astype(np.int64)
