"""Costs, or weights, as whole numbers of one unit, so that a search can compare them exactly."""

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from solvers.errors import InputError
from solvers.graph import Graph
from solvers.problem.definition import quoted

_LARGEST_SUM = 2.0**52


@dataclass(frozen=True, eq=False)
class CostUnits:
    counts: np.ndarray | None = None
    """Each node's cost in units, or None if every node costs 1."""
    unit: Fraction = Fraction(1)
    is_exact: bool = True
    """If false, the counts are rounded down, by less than 10⁻¹⁵ of their sum. Bounds then still hold."""
    free_nodes: int = 0
    """A search needs positive costs. So each node of cost 0 counts 1, and all of them together less than any real
    difference in cost. A minimum then has the least cost, and at that cost the fewest free members."""

    @classmethod
    def of(cls, graph: Graph, costs: np.ndarray | None) -> "CostUnits":
        if costs is None or not len(costs):
            return cls()
        free = int(np.count_nonzero(costs == 0))
        counts, unit, is_exact = cls._whole(graph, costs, _LARGEST_SUM / (free + 1), "costs")
        return cls(np.maximum(counts * (free + 1), 1), unit / (free + 1), is_exact, free)

    @classmethod
    def of_weights(cls, graph: Graph, weights: np.ndarray | None) -> "CostUnits":
        """Unlike a cost, a weight may count 0."""
        if weights is None or not len(weights):
            return cls()
        return cls(*cls._whole(graph, weights, _LARGEST_SUM, "weights"))

    @staticmethod
    def _whole(graph: Graph, costs: np.ndarray, largest_sum: float, what: str) -> tuple[np.ndarray, Fraction, bool]:
        with np.errstate(over="ignore"):
            total = float(costs.sum())
        for places in range(16):
            if total * 10**places >= largest_sum:
                break
            counts = np.rint(costs * 10**places)
            if (counts / 10**places == costs).all():
                divisor = int(np.gcd.reduce(counts.astype(np.int64))) or 1
                return counts.astype(np.int64) // divisor, Fraction(divisor, 10**places), True
        least = np.where(costs > 0, costs, np.inf).argmin()
        if not total / largest_sum < costs[least] / 2:
            cheapest, costliest = (
                f"{costs[node]:g} of node {quoted(graph, int(node))}" for node in (least, costs.argmax())
            )
            raise InputError(f"the {what} lie too far apart to be added up: from {cheapest} to {costliest}")
        unit = Fraction(2) ** math.ceil(math.log2(total / largest_sum))
        return (costs / float(unit)).astype(np.int64), unit, False

    def value_of(self, count: int) -> float:
        step = self.unit * (self.free_nodes + 1)
        value = int(count) // (self.free_nodes + 1) * step
        return int(value) if step.denominator == 1 else float(value)

    def count_of(self, nodes: np.ndarray) -> int:
        return len(nodes) if self.counts is None else int(self.counts[nodes].sum())

    def count_within(self, budget: float) -> int:
        """The most that the members may count together, with any number of free ones."""
        step = self.unit * (self.free_nodes + 1)
        return math.floor(Fraction(str(budget)) / step) * (self.free_nodes + 1) + self.free_nodes
