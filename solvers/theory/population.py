"""Population dynamics: the distribution of BP's messages in an ensemble, held as a large sample of them."""

import math
from typing import NamedTuple

import numpy as np

from solvers.algorithms.belief_propagation import begin_count, combine, count_in, message
from solvers.networks.degrees import ArcDegrees, DegreeDistribution, Degrees, with_whole_degrees
from solvers.problem.definition import Demand, demands_of
from solvers.support.jit import hot_kernel, inlined, kernel
from solvers.support.randomness import below, stream, uniform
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
    demands: np.ndarray
    """For each degree. It is empty without a demand."""
    has_receiver: bool
    """Whether these are the other neighbours of a link's end."""


class _Tables(NamedTuple):
    nodes: DegreeTable
    ends: DegreeTable
    out_of_nodes: DegreeTable
    out_of_ends: DegreeTable
    has_arcs: bool
    """Then the first two are of the arcs in. Otherwise the last two repeat them."""


class Population:
    """Messages at one x. Each `advance` adds a block of measurements, whose scatter gives the errors."""

    def __init__(self, distribution: Degrees, x: float, start: "Population | None" = None, demand: Demand = 1) -> None:
        self.x, self._mean_degree = x, distribution.mean
        self._tables: _Tables = start._tables if start else _tables(distribution, demand)
        self._chances = np.empty(_MOST_DRAWS + 2)
        self._messages: np.ndarray = start._messages.copy() if start else np.tile([0.5, 1.0], (SIZE, 1))
        self._random = stream(1, f"population {x}")
        self._blocks: list[tuple[float, float]] = []

    def relax(self, iterations: int) -> None:
        for _ in range(iterations):
            _renew(self._messages, self._tables, math.exp(-self.x), self._chances, self._random)

    def advance(self, iterations: int = 3) -> None:
        totals = np.zeros(3)
        for _ in range(iterations):
            self.relax(2)
            totals += _measure(self._messages, self._tables, math.exp(-self.x), self._chances, self._random)
        occupied, node_term, link_term = totals / iterations
        self._blocks.append((occupied, -(node_term - self._mean_degree / 2 * link_term) / self.x))

    @property
    def state(self) -> Thermodynamics:
        # The first fifth may still remember where the population started.
        w, f = np.array(self._blocks[len(self._blocks) // 5 :]).T
        errors = (float(each.std(ddof=1) / np.sqrt(len(w))) for each in (w, f, self.x * (w - f)))
        return Thermodynamics(self.x, float(w.mean()), float(f.mean()), *errors)


def _tables(degrees: Degrees, demand: Demand) -> _Tables:
    def table(whole: DegreeDistribution, *, has_receiver: bool) -> DegreeTable:
        shares, counts = whole.link_shares if has_receiver else whole.node_shares, whole.degrees - has_receiver
        cumulative = np.cumsum(shares) / shares.sum() if shares.any() else np.ones(len(shares))
        cumulative[-1] = 1
        guide, drawn = np.searchsorted(cumulative, np.arange(1024) / 1024), np.minimum(counts, _MOST_DRAWS)
        demands = np.empty(0) if demand == 1 else demands_of(drawn + has_receiver, demand)
        return DegreeTable(np.maximum(counts, 0), cumulative, guide, demands.astype(np.int64), has_receiver)

    sides = map(with_whole_degrees, degrees if isinstance(degrees, ArcDegrees) else (degrees, degrees))
    nodes, ends, out_of_nodes, out_of_ends = (
        table(side, has_receiver=each) for side in sides for each in (False, True)
    )
    return _Tables(nodes, ends, out_of_nodes, out_of_ends, isinstance(degrees, ArcDegrees))


@inlined
def _gather(
    messages: np.ndarray, table: DegreeTable, quantile: float, chances: np.ndarray, random: np.ndarray
) -> tuple[float, float, float]:
    """Of a node whose degree is at this quantile: S with its receiver empty, S with that occupied, and G."""
    index = table.guide[int(quantile * len(table.guide))]
    while table.cumulative[index] < quantile:
        index += 1
    degree, covered, slack = table.degrees[index], 0.0, 1.0
    draws = int(min(degree, _MOST_DRAWS))
    goal = begin_count(chances, table.demands[index], draws + table.has_receiver) if len(table.demands) else 0
    for _ in range(draws):
        source = below(random, len(messages))
        covered, slack = combine(covered, slack, messages[source, 0], messages[source, 1])
        if goal:
            count_in(chances, goal, messages[source, 0])
        if slack < 1e-60:
            return 1.0, 1.0, slack
    if degree > _MOST_DRAWS:
        covered = -np.expm1(np.log1p(-min(covered, 1.0)) * degree / _MOST_DRAWS)
        slack **= degree / _MOST_DRAWS
    if not len(table.demands):
        return covered, 1.0, slack
    uncounted, counted = chances[goal], chances[max(goal - table.has_receiver, 0)]
    return (uncounted, counted, slack) if chances[0] else (counted, uncounted, slack)


@hot_kernel
def _renew(messages: np.ndarray, tables: _Tables, weight: float, chances: np.ndarray, random: np.ndarray) -> None:
    """Along arcs, an entry holds the cover that some tail sends, and the slack that some other head does."""
    # Quantiles that step by the golden ratio cover the degrees more evenly than random ones.
    quantile = below(random, 2**30) / 2**30
    for _ in range(len(messages)):
        quantile = (quantile + _GOLDEN) % 1
        if_empty, if_occupied, slack = _gather(messages, tables.ends, quantile, chances, random)
        if tables.has_arcs:
            slack = _product(messages, tables.out_of_nodes, chances, random)
        cover, slack = message(if_empty * slack, if_occupied * slack, weight)
        if tables.has_arcs:
            covered = _covered(messages, tables.nodes, quantile, chances, random)
            cover = weight / (weight + covered * _product(messages, tables.out_of_ends, chances, random))
        slot = below(random, len(messages))
        messages[slot, 0], messages[slot, 1] = cover, slack


@kernel
def _covered(
    messages: np.ndarray, table: DegreeTable, quantile: float, chances: np.ndarray, random: np.ndarray
) -> float:
    return _gather(messages, table, quantile, chances, random)[0]


@kernel
def _product(messages: np.ndarray, table: DegreeTable, chances: np.ndarray, random: np.ndarray) -> float:
    """G over the arcs out of a node, whose number has nothing to do with those into it."""
    return _gather(messages, table, uniform(random), chances, random)[2]


@hot_kernel
def _measure(
    messages: np.ndarray, tables: _Tables, weight: float, chances: np.ndarray, random: np.ndarray
) -> tuple[float, float, float]:
    """Means of the occupation probability, of ln(ε + S·G) and of ln ζ."""
    size, quantile = len(messages), below(random, 2**30) / 2**30
    occupied = node_term = link_term = 0.0
    for _ in range(size):
        quantile = (quantile + _GOLDEN) % 1
        covered, _, slack = _gather(messages, tables.nodes, quantile, chances, random)
        if tables.has_arcs:
            slack = _product(messages, tables.out_of_nodes, chances, random)
        occupied += weight / (weight + covered * slack)
        node_term += np.log(weight + covered * slack)
    for _ in range(_LINKS_PER_NODE):
        shift = below(random, size)
        for one in range(size):
            other = one + shift - size * (one + shift >= size)
            slack, cover = (1.0, 0.0) if tables.has_arcs else (messages[one, 1], messages[other, 0])
            link_term += np.log(link_weight(messages[one, 0], slack, cover, messages[other, 1]))
    return occupied / size, node_term / size, link_term / size / _LINKS_PER_NODE
