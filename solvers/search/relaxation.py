"""Lower bounds from the linear relaxation, by a first-order primal-dual method (Chambolle and Pock).

Whatever prices y ≥ 0 the elements get, no cover is smaller than Σy less each candidate's excess of its
elements' prices over 1. So every iterate gives a valid bound, and convergence only makes it tight.
"""

from typing import NamedTuple

import numpy as np

from solvers.algorithms.board import Board, core_pairs, occupied_count
from solvers.search import schedule
from solvers.search.cover import Cover, cover_of, coverers_of, elements_of
from solvers.support.jit import kernel


class Effort(NamedTuple):
    """So many rounds on any network, and as many more as visit this number of (candidate, element) pairs."""

    rounds: int
    pairs: int


def relaxed_bound(board: Board, effort: Effort, seconds: float) -> int:
    """A bound for the whole network from what leaf removal left on this board, or 0 if it is not worth trying."""
    pairs = core_pairs(board)
    if not pairs:
        return 0
    affordable = seconds * schedule.WORK_PER_SECOND / (schedule.RELAXATION_WORK * pairs)
    rounds = int(min(effort.rounds + effort.pairs // pairs, affordable, schedule.BOUND_ROUNDS))
    if rounds < schedule.FEWEST_BOUND_ROUNDS:
        return 0
    cover = cover_of(board)
    relaxation = Relaxation(cover)
    relaxation.improve(np.arange(len(cover.element_starts) - 1), rounds)
    return occupied_count(board) + int(relaxation.bounds.sum())


class Relaxation:
    def __init__(self, cover: Cover) -> None:
        self._cover = cover
        self._shares, self._ahead = np.zeros(len(cover.nodes)), np.zeros(len(cover.nodes))
        self._prices = np.zeros(len(cover.element_ptr) - 1)
        self._values = np.zeros(len(cover.candidate_starts) - 1)

    @property
    def bounds(self) -> np.ndarray:
        """Per component. The margin is far above the rounding error of the sums."""
        return np.maximum(np.ceil(self._values * (1 - 1e-9) - 1e-7), 1).astype(np.int32)

    def improve(self, components: np.ndarray, rounds: int) -> None:
        _improve(self._cover, components, rounds, self._shares, self._ahead, self._prices, self._values)


@kernel
def _improve(
    cover: Cover,
    components: np.ndarray,
    rounds: int,
    shares: np.ndarray,
    ahead: np.ndarray,
    prices: np.ndarray,
    values: np.ndarray,
) -> None:
    for component in components:
        for _ in range(rounds):
            value = 0.0
            for element in range(cover.element_starts[component], cover.element_starts[component + 1]):
                coverers, covered = coverers_of(cover, element), 0.0
                for coverer in coverers:
                    covered += ahead[np.uint32(coverer)]
                prices[element] = max(prices[element] + 0.5 * (1 - covered) / len(coverers), 0.0)
                value += prices[element]
            for candidate in range(cover.candidate_starts[component], cover.candidate_starts[component + 1]):
                elements, excess = elements_of(cover, candidate), -1.0
                for element in elements:
                    excess += prices[np.uint32(element)]
                value -= max(excess, 0.0)
                share = min(max(shares[candidate] + 2 * excess / len(elements), 0.0), 1.0)
                shares[candidate], ahead[candidate] = share, 2 * share - shares[candidate]
            values[component] = max(values[component], value)
