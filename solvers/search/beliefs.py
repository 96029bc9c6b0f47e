"""Belief-propagation-guided decimation on a cover whose elements each need one coverer.

Weigh each cover by exp(−x·cost). Candidate j tells element e the chance p that it is chosen if e did not exist:

    p = w / (w + Π m)     with w = exp(−x·cost), over j's other elements
    m = 1 − Π (1 − p)     over such an element's other coverers: the chance that they serve it

Each element keeps the product over all its coverers, from which one is divided out.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from solvers.algorithms.time_budget import TimeBudget
from solvers.search.cover import Cover, Position, Status, choose, elements_of, opening_position, usual_cost
from solvers.search.greedy import greedy_picks
from solvers.support.intrinsics import prefetch
from solvers.support.jit import kernel
from solvers.support.progress import Progress
from solvers.support.randomness import most_probable

_LEAST = 1e-7
"""No chance comes closer to 1, and no m closer to 0, so that they can be divided by."""
_LARGEST_EXPONENT = 60


class Settings(NamedTuple):
    """As for the method `bpd`, with r a share of the members that are still expected."""

    x: float
    r: float
    t0: int
    t1: int
    damping: float


Decimator = Callable[[Cover, np.ndarray, Settings, np.ndarray, Progress, Callable[[], float]], np.ndarray]
"""A function like `decimated`."""


class _Messages(NamedTuple):
    """The open candidates that still serve, with their live elements."""

    candidates: np.ndarray
    row_starts: np.ndarray
    elements: np.ndarray
    chances: np.ndarray
    """Per slot."""
    unserved: np.ndarray
    """Per element, Π (1 − p)."""
    weights: np.ndarray
    """Per candidate of the cover."""


def decimated(
    cover: Cover,
    kept: np.ndarray,
    settings: Settings,
    random: np.ndarray,
    progress: Progress,
    time_left: Callable[[], float],
) -> np.ndarray:
    """Complete the members that are `kept`. Both they and the result are flags for the cover's candidates."""
    position, time_budget, count = opening_position(cover), TimeBudget(time_left), len(kept)
    choose(cover, position, np.flatnonzero(kept))
    chances, unserved = np.full(len(cover.candidate_elements), 0.1, np.float32), np.empty(len(position.needs))
    rows = np.arange(count, dtype=np.int32), cover.candidate_ptr.copy(), cover.candidate_elements.copy()
    messages = _Messages(*rows, chances, unserved, _weights(cover, settings.x))
    scratch, beliefs = np.empty(int(np.diff(cover.candidate_ptr).max(initial=0))), np.empty(count)
    iterations, has_begun = settings.t0, False
    while time_left() > 0 and (count := _compact(messages, position, count)):
        size, done = count + int(messages.row_starts[count]), 0
        time_budget.begin_round(size)
        while done < max(iterations, 1) and time_left() > 0:
            progress("Belief propagation", 0.0)
            with time_budget.timing(size):
                _iterate(messages, count, settings.damping, scratch, beliefs)
            done += 1
            if not has_begun:
                iterations = time_budget.first_iterations(size, done, settings.t0, settings.t1, settings.r)
        if not done:
            break
        iterations, share = time_budget.next_round(size, settings.t1, settings.r)
        picks = min(max(int(share * beliefs[:count].sum()), 1), count)
        _choose_in_turn(cover, position, messages.candidates[most_probable(beliefs[:count], picks, random)])
        has_begun = True
    if position.needs.any():
        greedy_picks(cover, position, random, progress)
    return position.chosen


def _weights(cover: Cover, x: float) -> np.ndarray:
    if cover.costs is None:
        return np.full(len(cover.origins), np.exp(-x))
    return np.exp(-np.minimum(x * cover.costs / usual_cost(cover), _LARGEST_EXPONENT))


@kernel
def _compact(messages: _Messages, position: Position, count: int) -> int:
    """Drop what is settled, in place, and return how many candidates are left."""
    kept, slots, start = 0, 0, 0
    for element in range(len(messages.unserved)):
        messages.unserved[element] = 1.0
    for row in range(count):
        candidate, end = messages.candidates[row], messages.row_starts[row + 1]
        for slot in range(start, end if position.status[candidate] == Status.OPEN else start):
            prefetch(messages.unserved, messages.elements[min(slot + 32, len(messages.elements) - 1)])
            element, chance = messages.elements[slot], messages.chances[slot]
            messages.elements[slots], messages.chances[slots] = element, chance
            messages.unserved[element] *= 1.0 - np.float64(chance)
            slots += position.needs[element] > 0
        if slots > messages.row_starts[kept]:
            messages.candidates[kept], messages.row_starts[kept + 1] = candidate, slots
            kept += 1
        start = end
    return kept


@kernel
def _iterate(messages: _Messages, count: int, damping: float, others: np.ndarray, beliefs: np.ndarray) -> None:
    elements, chances, unserved = messages.elements, messages.chances, messages.unserved
    for row in range(count):
        start, end, served = messages.row_starts[row], messages.row_starts[row + 1], 1.0
        for slot in range(start, end):
            prefetch(unserved, elements[min(slot + 32, len(elements) - 1)])
            others[slot - start] = rest = min(
                unserved[np.uint32(elements[slot])] / (1.0 - np.float64(chances[slot])), 1.0
            )
            served *= max(1.0 - rest, _LEAST * _LEAST)
        weight = messages.weights[messages.candidates[row]]
        beliefs[row] = weight / (weight + served)
        for slot in range(start, end):
            own = weight * max(1.0 - others[slot - start], _LEAST * _LEAST)
            chances[slot] = min(damping * chances[slot] + (1 - damping) * own / (own + served), 1 - _LEAST)
            unserved[np.uint32(elements[slot])] = others[slot - start] * (1.0 - np.float64(chances[slot]))


@kernel
def _choose_in_turn(cover: Cover, position: Position, picks: np.ndarray) -> None:
    for place, pick in enumerate(picks):
        # An earlier pick of the round may have served all that this one would.
        for element in elements_of(cover, pick):
            if position.needs[element]:
                choose(cover, position, picks[place : place + 1])
                break
