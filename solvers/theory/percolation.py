"""The paper's core percolation theory: what leaf removal does to an uncorrelated random network.

Every sum over degrees is a value of one of two generating functions, so one solver serves all ensembles.
Demands and arcs go on to `cores`.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from solvers.networks.degrees import ArcDegrees, DegreeDistribution, Degrees, generating_functions, over_links
from solvers.problem.definition import ALL, Demand
from solvers.support.jit import kernel
from solvers.theory import cores

_MAX_STEPS = 200_000
_LARGEST_THRESHOLD = 1e6


@dataclass(frozen=True)
class Prediction:
    core: float
    """n_core, the share of nodes left unobserved."""
    occupied: float | None
    """w, the share of nodes occupied. None along arcs, and for a demand between 1 and all."""
    steps: np.ndarray
    """One row per step t: α_t, β_t, γ_t, η_t and I_t. Only the plain problem has any."""

    @property
    def occupied_per_step(self) -> np.ndarray:
        return self.steps[:, 4]


def predict(distribution: Degrees, node_count: int | None = None, demand: Demand = 1) -> Prediction:
    """Follow GLR step by step. With `node_count`, stop once a step occupies less than one node."""
    if demand != 1 or isinstance(distribution, ArcDegrees):
        return Prediction(*cores.core_and_occupied(distribution, demand), np.empty((0, 5)))
    steps = np.empty((_MAX_STEPS, 5))
    count, core = _iterate(distribution, 1 / node_count if node_count else 0.0, steps)
    return Prediction(core if core > 1e-12 else 0.0, float(steps[:count, 4].sum()), steps[:count].copy())


def threshold(family: Callable[[float], Degrees], demand: Demand = 1) -> float | None:
    """The mean degree at which a core appears in a family of distributions, or None below a million.

    Iteration slows without bound there, so this finds where the coreless fixed point turns unstable.
    With the demand `ALL` it is that of ordinary leaf removal, which has no rules for observed nodes.
    """

    def gain(degrees: Degrees) -> float:
        if isinstance(degrees, ArcDegrees) or demand not in (1, ALL):
            return cores.coreless_gain(degrees, demand)
        return _coreless_gain(degrees) if demand == 1 else _ordinary_gain(degrees)

    low, high = 0.5, 1.0
    while gain(family(high)) < 1:
        low, high = high, 2 * high
        if high > _LARGEST_THRESHOLD:
            return None
    for _ in range(32):
        middle = (low + high) / 2
        low, high = (middle, high) if gain(family(middle)) < 1 else (low, middle)
    before = family(low)
    if isinstance(before, DegreeDistribution) and not before.is_poisson and before.degrees[0] > 1:
        return None  # the leaves ran out first, and left all as core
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
def _ordinary_gain(distribution: DegreeDistribution) -> float:
    """The same for ordinary leaf removal, whose coreless fixed point is z = Σ Q(d) (1 − z)^(d−1)."""
    low, high = 0.0, 1.0
    for _ in range(60):
        z = (low + high) / 2
        low, high = (z, high) if over_links(distribution, 1 - z) > z else (low, z)
    return _slope(distribution, 1 - z)


@kernel
def _iterate(distribution: DegreeDistribution, smallest: float, steps: np.ndarray) -> tuple[int, float]:
    """Fill `steps`, and return their number and n_core. Greek names hold sums up to the step, but γ.

    The paper's sums over d ≥ 2 are the generating functions less their terms for d = 0 and 1.
    """
    mean = distribution.mean
    lone, first_alpha = generating_functions(distribution, 0.0)
    leaves = mean * first_alpha
    alpha = beta = eta = earlier_eta = 0.0
    # From the step before: Σ P(d) z^d at η and at 1 − α, and Σ P(d) d z^(d−1) at η, all over d ≥ 2.
    at_eta, at_no_leaf, ends = 0.0, 1 - lone - leaves, 0.0
    count = 0
    while count < len(steps):
        new_at_eta, new_alpha = generating_functions(distribution, eta)
        new_at_no_leaf, no_leaf = generating_functions(distribution, 1 - new_alpha)
        new_at_eta -= lone + leaves * eta
        new_at_no_leaf -= lone + leaves * (1 - new_alpha)
        fresh, new_ends = new_alpha - alpha, mean * new_alpha - leaves
        if count == 0:
            occupied = 1 - leaves * (1 - fresh / 2) - new_at_no_leaf
        else:
            isolated = new_at_eta - at_eta - (eta - earlier_eta) * ends
            occupied = isolated + at_no_leaf - new_at_no_leaf - fresh * (mean * eta + (new_ends + ends) / 2)
        new_beta = 1 - no_leaf if mean else 0.0
        gamma = no_leaf - over_links(distribution, 1 - new_alpha - new_beta)
        new_eta = over_links(distribution, new_beta + gamma) - over_links(distribution, gamma)
        steps[count, 0], steps[count, 1], steps[count, 2] = fresh, new_beta - beta, gamma
        steps[count, 3], steps[count, 4] = new_eta - eta, max(occupied, 0.0)
        alpha, beta, earlier_eta, eta = new_alpha, new_beta, eta, new_eta
        at_eta, at_no_leaf, ends = new_at_eta, new_at_no_leaf, new_ends
        count += 1
        if max(occupied, 0.0) < smallest or max(fresh, eta - earlier_eta) < 1e-12:
            break
    free = 1 - alpha - beta
    nodes_at_eta, links_at_eta = generating_functions(distribution, eta)
    return count, generating_functions(distribution, free)[0] - nodes_at_eta - mean * links_at_eta * (free - eta)
