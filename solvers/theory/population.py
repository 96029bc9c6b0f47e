"""Population dynamics: the distribution of BP's messages in an ensemble, held as a large sample of them."""

import math
from typing import NamedTuple

import numpy as np

from solvers.algorithms.belief_propagation import combine, message
from solvers.networks.degrees import DegreeDistribution
from solvers.support.jit import hot_kernel, kernel
from solvers.support.randomness import below, stream
from solvers.theory.bethe import Thermodynamics, link_weight

SIZE = 20_000

_MOST_DRAWS = 400
"""A hub draws this many messages, and takes the rest to be like them."""
_LINKS_PER_NODE = 4
"""Link terms are the noisier part of f, and the cheaper to sample."""
_GOLDEN = (5**0.5 - 1) / 2


class DegreeTable(NamedTuple):
    """Whole degrees with cumulative probabilities, for drawing."""

    degrees: np.ndarray
    cumulative: np.ndarray
    guide: np.ndarray


class Population:
    """Messages at one x. Each `advance` adds a block of measurements, whose scatter gives the errors."""

    def __init__(self, distribution: DegreeDistribution, x: float, start: "Population | None" = None) -> None:
        self.x, self._mean_degree = x, distribution.mean
        self._tables: tuple[DegreeTable, DegreeTable] = start._tables if start else _tables(distribution)
        self._messages: np.ndarray = start._messages.copy() if start else np.tile([0.5, 1.0], (SIZE, 1))
        self._random = stream(1, f"population {x}")
        self._blocks: list[tuple[float, float]] = []

    def relax(self, iterations: int) -> None:
        for _ in range(iterations):
            _renew(self._messages, self._tables[1], math.exp(-self.x), self._random)

    def advance(self, iterations: int = 3) -> None:
        totals = np.zeros(3)
        for _ in range(iterations):
            self.relax(2)
            totals += _measure(self._messages, self._tables[0], math.exp(-self.x), self._random)
        occupied, node_term, link_term = totals / iterations
        self._blocks.append((occupied, -(node_term - self._mean_degree / 2 * link_term) / self.x))

    @property
    def state(self) -> Thermodynamics:
        # The first fifth may still remember where the population started.
        w, f = np.array(self._blocks[len(self._blocks) // 5 :]).T
        errors = (float(each.std(ddof=1) / np.sqrt(len(w))) for each in (w, f, self.x * (w - f)))
        return Thermodynamics(self.x, float(w.mean()), float(f.mean()), *errors)


def _tables(distribution: DegreeDistribution) -> tuple[DegreeTable, DegreeTable]:
    """For a random node its degree, and for the end of a random link its other neighbours."""
    degrees, tables = distribution.degrees, []
    for shares, lost in ((distribution.node_shares, 0), (distribution.link_shares, 1)):
        values, weights = np.maximum(degrees - lost, 0), shares
        if distribution.is_poisson:
            is_small, counts = degrees < _MOST_DRAWS, np.arange(2.0 * _MOST_DRAWS)
            means = np.maximum(degrees[is_small, None], 1e-300)
            log_factorials = np.cumsum(np.log(np.maximum(counts, 1)))
            spread = shares[is_small] @ np.exp(counts * np.log(means) - means - log_factorials)
            values, weights = np.append(counts, degrees[~is_small]), np.append(spread, shares[~is_small])
        cumulative = np.cumsum(weights) / weights.sum() if weights.any() else np.ones(len(weights))
        cumulative[-1] = 1
        tables.append(DegreeTable(values.round(), cumulative, np.searchsorted(cumulative, np.arange(1024) / 1024)))
    return tables[0], tables[1]


@kernel
def _gather(messages: np.ndarray, table: DegreeTable, quantile: float, random: np.ndarray) -> tuple[float, float]:
    """S and G of a node whose degree is at this quantile."""
    index = table.guide[int(quantile * len(table.guide))]
    while table.cumulative[index] < quantile:
        index += 1
    degree, covered, slack = table.degrees[index], 0.0, 1.0
    for _ in range(int(min(degree, _MOST_DRAWS))):
        source = below(random, len(messages))
        covered, slack = combine(covered, slack, messages[source, 0], messages[source, 1])
        if slack < 1e-60:
            return 1.0, slack
    if degree > _MOST_DRAWS:
        return -np.expm1(np.log1p(-min(covered, 1.0)) * degree / _MOST_DRAWS), slack ** (degree / _MOST_DRAWS)
    return covered, slack


@hot_kernel
def _renew(messages: np.ndarray, table: DegreeTable, weight: float, random: np.ndarray) -> None:
    # Quantiles that step by the golden ratio cover the degrees more evenly than random ones.
    quantile = below(random, 2**30) / 2**30
    for _ in range(len(messages)):
        quantile = (quantile + _GOLDEN) % 1
        covered, slack = _gather(messages, table, quantile, random)
        slot = below(random, len(messages))
        messages[slot, 0], messages[slot, 1] = message(covered, slack, weight)


@hot_kernel
def _measure(messages: np.ndarray, table: DegreeTable, weight: float, random: np.ndarray) -> tuple[float, float, float]:
    """Means of the occupation probability, of ln(ε + S·G) and of ln ζ."""
    size, quantile = len(messages), below(random, 2**30) / 2**30
    occupied = node_term = link_term = 0.0
    for _ in range(size):
        quantile = (quantile + _GOLDEN) % 1
        covered, slack = _gather(messages, table, quantile, random)
        occupied += weight / (weight + covered * slack)
        node_term += np.log(weight + covered * slack)
    for _ in range(_LINKS_PER_NODE):
        shift = below(random, size)
        for one in range(size):
            other = one + shift - size * (one + shift >= size)
            link_term += np.log(link_weight(messages[one, 0], messages[one, 1], messages[other, 0], messages[other, 1]))
    return occupied / size, node_term / size, link_term / size / _LINKS_PER_NODE
