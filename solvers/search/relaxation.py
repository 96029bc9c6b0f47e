"""Lower bounds from the linear relaxation, by a first-order primal-dual method (Chambolle and Pock).

However many tokens y ≥ 0 the elements hold, no cover costs less than Σ demand·y, less what each candidate collects
beyond its cost. So every iterate gives a valid bound, and convergence only makes it tight.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from solvers.search import schedule
from solvers.search.cover import Cover, Position, amount, coverers_of, remainder, usual_cost
from solvers.support.intrinsics import prefetch
from solvers.support.jit import hot_kernel, inlined


class Effort(NamedTuple):
    """So many rounds on any network, and as many more as visit this number of (candidate, element) pairs."""

    rounds: int
    pairs: int


QUICK_BOUNDING = Effort(rounds=0, pairs=2_000_000)
"""A few milliseconds. One round on a large network would take a tenth as long as the quick methods do."""
_USUAL_PACE = 2.0
"""How far the shares step, against the tokens."""
_CURRENT, _LATEST, _ANCHOR = range(3)
_ROUNDS_BETWEEN_LOOKS, _MOST_PAIRS_BETWEEN_LOOKS = 40, 100_000_000
_ENOUGH_DECAY, _SOME_DECAY, _LONGEST_SHARE = 0.2, 0.8, 0.36
"""The usual rules for a restart: the step has shrunk so far, or less but grows again, or this part is so long."""


def rounds_for(effort: Effort, pairs: int, seconds: float) -> int:
    """0 if it is not worth trying."""
    affordable = seconds * schedule.WORK_PER_SECOND / (schedule.RELAXATION_WORK * max(pairs, 1))
    rounds = int(min(effort.rounds + effort.pairs // max(pairs, 1), affordable, schedule.BOUND_ROUNDS))
    return rounds if pairs and rounds >= schedule.FEWEST_BOUND_ROUNDS else 0


def relaxed_bound(whole: Cover, position: Position, rounds: int) -> int:
    """For what is still to be chosen."""
    cover = remainder(whole, position)
    relaxation = Relaxation(cover)
    relaxation.improve(np.arange(len(cover.element_starts) - 1), rounds)
    return int(relaxation.bounds.sum())


class Relaxation:
    def __init__(self, cover: Cover) -> None:
        self._cover = cover
        self._shares, self._ahead = np.zeros((2, len(cover.origins)))
        self._unit = usual_cost(cover)
        self._tokens = np.zeros(len(cover.element_ptr) - 1)
        self._values = np.zeros(len(cover.candidate_starts) - 1)

    @property
    def bounds(self) -> np.ndarray:
        """Per component. The margin is far above the rounding error of the sums."""
        return np.maximum(np.ceil(self._unit * (self._values * (1 - 1e-9) - 1e-7)), 1).astype(np.int64)

    def improve(self, components: np.ndarray, rounds: int) -> None:
        _improve(self._cover, components, rounds, 1 / self._unit, self._shares, self._ahead, self._tokens, self._values)

    def converging(self) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        """The elements' tokens and the candidates' shares, ever nearer to the optimum, for demands of 1.

        A search needs only a rough bound, and a proof needs the last digits. So these are the same steps, but reflected
        and drawn towards an anchor, which moves up from time to time (restarted Halpern iteration, after Lu and Yang).
        """
        cover, pace = self._cover, _USUAL_PACE
        tokens, shares = np.tile(self._tokens, (3, 1)), np.tile(self._shares, (3, 1))
        sizes = np.diff(cover.element_ptr), np.diff(cover.candidate_ptr)
        rounds = int(np.clip(_MOST_PAIRS_BETWEEN_LOOKS // sizes[0].sum(), 2, _ROUNDS_BETWEEN_LOOKS))
        since, total, first, last = 0, 0, np.inf, np.inf
        while True:
            step = _converge(cover, since, rounds, 1 / self._unit, pace, shares, self._ahead, tokens)
            yield self._unit * tokens[_LATEST], shares[_LATEST]
            since, total = since + rounds, total + rounds
            if step < _ENOUGH_DECAY * first or last < step < _SOME_DECAY * first or since >= _LONGEST_SHARE * total:
                moved = [
                    np.sqrt((size * (each[_LATEST] - each[_ANCHOR]) ** 2).sum())
                    for size, each in zip(sizes, (tokens, shares), strict=True)
                ]
                pace = np.sqrt(pace * moved[1] / moved[0]) if min(moved) > 1e-9 else pace
                tokens[:], shares[:], since, first = tokens[_LATEST], shares[_LATEST], 0, step
            last = step


@hot_kernel
def _improve(
    cover: Cover,
    components: np.ndarray,
    rounds: int,
    per_unit: float,
    shares: np.ndarray,
    ahead: np.ndarray,
    tokens: np.ndarray,
    values: np.ndarray,
) -> None:
    for component in components:
        for _ in range(rounds):
            value = 0.0
            for element in range(cover.element_starts[component], cover.element_starts[component + 1]):
                tokens[element] = _next_tokens(cover, element, tokens, ahead, _USUAL_PACE)
                value += amount(cover.demands, element) * tokens[element]
            for candidate in range(cover.candidate_starts[component], cover.candidate_starts[component + 1]):
                excess, count = _excess(cover, candidate, tokens, per_unit)
                value -= max(excess, 0.0)
                share = min(max(shares[candidate] + _USUAL_PACE * excess / count, 0.0), 1.0)
                shares[candidate], ahead[candidate] = share, 2 * share - shares[candidate]
            values[component] = max(values[component], value)


@hot_kernel
def _converge(
    cover: Cover,
    since: int,
    rounds: int,
    per_unit: float,
    pace: float,
    shares: np.ndarray,
    ahead: np.ndarray,
    tokens: np.ndarray,
) -> float:
    """Return the length of the last step."""
    step, held = 0.0, tokens[_CURRENT]
    for done in range(since, since + rounds):
        step, pull = 0.0, 1 / (done + 2)
        for candidate in range(len(ahead)):
            excess, count = _excess(cover, candidate, held, per_unit)
            before = shares[_CURRENT, candidate]
            shares[_LATEST, candidate] = share = max(before + pace * excess / count, 0.0)
            ahead[candidate] = 2 * share - before
            shares[_CURRENT, candidate] = (1 - pull) * ahead[candidate] + pull * shares[_ANCHOR, candidate]
            step += (share - before) ** 2 * count / pace
        for element in range(len(held)):
            tokens[_LATEST, element] = after = _next_tokens(cover, element, held, ahead, pace)
            step += (after - held[element]) ** 2 * len(coverers_of(cover, element)) * pace
            held[element] = (1 - pull) * (2 * after - held[element]) + pull * tokens[_ANCHOR, element]
    return step**0.5


@inlined
def _next_tokens(cover: Cover, element: int, tokens: np.ndarray, ahead: np.ndarray, pace: float) -> float:
    covered, count = _row_sum(cover.element_ptr, cover.element_candidates, element, ahead)
    return max(tokens[element] + (amount(cover.demands, element) - covered) / (pace * count), 0.0)


@inlined
def _excess(cover: Cover, candidate: int, tokens: np.ndarray, per_unit: float) -> tuple[float, int]:
    """What it collects beyond its cost, and from how many elements."""
    collected, count = _row_sum(cover.candidate_ptr, cover.candidate_elements, candidate, tokens)
    return collected - per_unit * amount(cover.costs, candidate), count


@inlined
def _row_sum(indptr: np.ndarray, entries: np.ndarray, row: int, terms: np.ndarray) -> tuple[float, int]:
    """Of the terms that a row names, and how many they are."""
    total, last = 0.0, np.uint64(len(entries) - 1)
    for slot in range(np.uint64(indptr[row]), np.uint64(indptr[row + 1])):
        coming = slot + np.uint64(32)
        prefetch(terms, entries[coming if coming < last else last])
        total += terms[np.uint32(entries[slot])]
    return total, indptr[row + 1] - indptr[row]
