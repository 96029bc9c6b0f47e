"""Costs as whole numbers of one unit, so that a search can compare them exactly."""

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

    @classmethod
    def of(cls, graph: Graph, costs: np.ndarray | None) -> "CostUnits":
        if costs is None or not len(costs):
            return cls()
        with np.errstate(over="ignore"):
            total = float(costs.sum())
        for places in range(16):
            if (
                total * 10**places < _LARGEST_SUM
                and ((counts := np.rint(costs * 10**places)) / 10**places == costs).all()
            ):
                divisor = int(np.gcd.reduce(counts.astype(np.int64)))
                return cls(counts.astype(np.int64) // divisor, Fraction(divisor, 10**places))
        if not total / _LARGEST_SUM < costs.min() / 2:
            cheapest, costliest = (
                f"{costs[node]:g} of node {quoted(graph, int(node))}" for node in (costs.argmin(), costs.argmax())
            )
            raise InputError(f"the costs lie too far apart to be added up: from {cheapest} to {costliest}")
        unit = Fraction(2) ** math.ceil(math.log2(total / _LARGEST_SUM))
        return cls((costs / float(unit)).astype(np.int64), unit, is_exact=False)

    def value_of(self, count: int) -> float:
        value = int(count) * self.unit
        return int(value) if self.unit.denominator == 1 else float(value)

    def count_of(self, nodes: np.ndarray) -> int:
        return len(nodes) if self.counts is None else int(self.counts[nodes].sum())
