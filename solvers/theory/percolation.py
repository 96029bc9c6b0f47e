"""The paper's core percolation theory: what leaf removal does to an uncorrelated random network.

Every sum over degrees is a value of one of two generating functions, so one solver serves all ensembles.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from solvers.jit import kernel
from solvers.theory.degrees import DegreeDistribution, over_links, over_nodes

_MAX_STEPS = 200_000
_LARGEST_THRESHOLD = 1e6


@dataclass(frozen=True)
class Prediction:
    core: float
    """n_core, the share of nodes left unobserved."""
    occupied: float
    """w, the share of nodes occupied."""
    steps: np.ndarray
    """One row per step t: α_t, β_t, γ_t, η_t and I_t."""

    @property
    def occupied_per_step(self) -> np.ndarray:
        return self.steps[:, 4]


def predict(distribution: DegreeDistribution, node_count: int | None = None) -> Prediction:
    """Follow GLR step by step. With `node_count`, stop once a step occupies less than one node."""
    steps = np.empty((_MAX_STEPS, 5))
    count, core = _iterate(distribution, 1 / node_count if node_count else 0.0, steps)
    return Prediction(core if core > 1e-12 else 0.0, float(steps[:count, 4].sum()), steps[:count].copy())


def threshold(family: Callable[[float], DegreeDistribution]) -> float | None:
    """The mean degree at which a core appears in a family of distributions, or None below a million.

    Iteration slows without bound there, so this finds where the coreless fixed point turns unstable.
    """
    low, high = 0.5, 1.0
    while _coreless_gain(family(high)) < 1:
        low, high = high, 2 * high
        if high > _LARGEST_THRESHOLD:
            return None
    for _ in range(32):
        middle = (low + high) / 2
        low, high = (middle, high) if _coreless_gain(family(middle)) < 1 else (low, middle)
    return (low + high) / 2


@kernel
def _coreless_gain(distribution: DegreeDistribution) -> float:
    """The factor by which a step multiplies a small deviation from α + β + η = 1."""
    low, high = 0.0, 1.0
    for _ in range(60):
        eta = (low + high) / 2
        alpha = over_links(distribution, eta)
        if over_links(distribution, 1 - alpha) - alpha > eta:
            low = eta
        else:
            high = eta
    a, b = _slope(distribution, eta), _slope(distribution, 1 - alpha)
    gamma_slope = a * (a + a * b - b)
    return b * (a * b + gamma_slope) - a * gamma_slope


@kernel
def _slope(distribution: DegreeDistribution, z: float) -> float:
    step = 1e-4 * min(z, 1 - z)
    return (over_links(distribution, z + step) - over_links(distribution, z - step)) / (2 * step)


@kernel
def _iterate(distribution: DegreeDistribution, smallest: float, steps: np.ndarray) -> tuple[int, float]:
    """Fill `steps`, and return their number and n_core. Greek names hold sums up to the step, but γ."""
    leaves = distribution.mean * over_links(distribution, 0.0)
    alpha = beta = gamma = eta = earlier_eta = 0.0
    count = 0
    while count < len(steps):
        new_alpha = over_links(distribution, eta)
        fresh = new_alpha - alpha
        if count == 0:
            occupied = 1 - leaves * (1 - fresh / 2) - _branching(distribution, 1 - fresh)
        else:
            ends, earlier_ends = (
                _branching_slope(distribution, eta),
                _branching_slope(distribution, earlier_eta),
            )
            isolated = _branching(distribution, eta) - _branching(distribution, earlier_eta)
            isolated -= (eta - earlier_eta) * earlier_ends
            beside_leaf = _branching(distribution, 1 - alpha) - _branching(distribution, 1 - new_alpha)
            gone = _branching_slope(distribution, beta + gamma) - _branching_slope(distribution, gamma)
            occupied = isolated + beside_leaf - fresh * (gone + (ends + earlier_ends) / 2)
        no_leaf = over_links(distribution, 1 - new_alpha)
        new_beta = 1 - no_leaf if distribution.mean else 0.0
        gamma = no_leaf - over_links(distribution, 1 - new_alpha - new_beta)
        new_eta = over_links(distribution, new_beta + gamma) - over_links(distribution, gamma)
        steps[count, 0], steps[count, 1], steps[count, 2] = fresh, new_beta - beta, gamma
        steps[count, 3], steps[count, 4] = new_eta - eta, max(occupied, 0.0)
        alpha, beta, earlier_eta, eta = new_alpha, new_beta, eta, new_eta
        count += 1
        if max(occupied, 0.0) < smallest or max(fresh, eta - earlier_eta) < 1e-13:
            break
    free = 1 - alpha - beta
    core = over_nodes(distribution, free) - over_nodes(distribution, eta)
    return count, core - distribution.mean * over_links(distribution, eta) * (free - eta)


@kernel
def _branching(distribution: DegreeDistribution, z: float) -> float:
    """Σ P(d) z^d over d ≥ 2."""
    leaves = distribution.mean * over_links(distribution, 0.0)
    return over_nodes(distribution, z) - over_nodes(distribution, 0.0) - leaves * z


@kernel
def _branching_slope(distribution: DegreeDistribution, z: float) -> float:
    """Σ P(d) d z^(d−1) over d ≥ 2."""
    return distribution.mean * (over_links(distribution, z) - over_links(distribution, 0.0))
