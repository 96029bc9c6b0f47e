"""Lower bounds from the linear relaxation, by a first-order primal-dual method (Chambolle and Pock).

Whatever prices y ≥ 0 the elements get, no cover costs less than Σ demand·y, less each candidate's excess of its
elements' prices over its cost. So every iterate gives a valid bound, and convergence only makes it tight.
"""

from typing import NamedTuple

import numpy as np

from solvers.search import schedule
from solvers.search.cover import Cover, Position, amount, remainder, usual_cost
from solvers.support.intrinsics import prefetch
from solvers.support.jit import hot_kernel, inlined


class Effort(NamedTuple):
    """So many rounds on any network, and as many more as visit this number of (candidate, element) pairs."""

    rounds: int
    pairs: int


QUICK_BOUNDING = Effort(rounds=0, pairs=2_000_000)
"""A few milliseconds. One round on a large network would take a tenth as long as the quick methods do."""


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
        self._prices = np.zeros(len(cover.element_ptr) - 1)
        self._values = np.zeros(len(cover.candidate_starts) - 1)

    @property
    def bounds(self) -> np.ndarray:
        """Per component. The margin is far above the rounding error of the sums."""
        return np.maximum(np.ceil(self._unit * (self._values * (1 - 1e-9) - 1e-7)), 1).astype(np.int64)

    def improve(self, components: np.ndarray, rounds: int) -> None:
        _improve(self._cover, components, rounds, 1 / self._unit, self._shares, self._ahead, self._prices, self._values)


@hot_kernel
def _improve(
    cover: Cover,
    components: np.ndarray,
    rounds: int,
    per_unit: float,
    shares: np.ndarray,
    ahead: np.ndarray,
    prices: np.ndarray,
    values: np.ndarray,
) -> None:
    for component in components:
        for _ in range(rounds):
            value = 0.0
            for element in range(cover.element_starts[component], cover.element_starts[component + 1]):
                covered, count = _row_sum(cover.element_ptr, cover.element_candidates, element, ahead)
                demand = amount(cover.demands, element)
                prices[element] = max(prices[element] + 0.5 * (demand - covered) / count, 0.0)
                value += demand * prices[element]
            for candidate in range(cover.candidate_starts[component], cover.candidate_starts[component + 1]):
                price, count = _row_sum(cover.candidate_ptr, cover.candidate_elements, candidate, prices)
                excess = price - per_unit * amount(cover.costs, candidate)
                value -= max(excess, 0.0)
                share = min(max(shares[candidate] + 2 * excess / count, 0.0), 1.0)
                shares[candidate], ahead[candidate] = share, 2 * share - shares[candidate]
            values[component] = max(values[component], value)


@inlined
def _row_sum(indptr: np.ndarray, entries: np.ndarray, row: int, terms: np.ndarray) -> tuple[float, int]:
    """Of the terms that a row names, and how many they are."""
    total, last = 0.0, np.uint64(len(entries) - 1)
    for slot in range(np.uint64(indptr[row]), np.uint64(indptr[row + 1])):
        coming = slot + np.uint64(32)
        prefetch(terms, entries[coming if coming < last else last])
        total += terms[np.uint32(entries[slot])]
    return total, indptr[row + 1] - indptr[row]
