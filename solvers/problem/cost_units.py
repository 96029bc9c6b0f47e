"""Costs, or weights, as whole numbers of one unit, so that they add up and compare exactly.

A number stands for the decimal that Python prints for it, so 0.1 and 0.7 make 0.8.
"""

import math
from dataclasses import dataclass
from decimal import Context, Decimal
from fractions import Fraction

import numpy as np

from solvers.errors import InputError
from solvers.graph import Graph
from solvers.problem.definition import quoted
from solvers.support.rounding import Rounding

_LARGEST_SUM = 2**52
_MOST_DIGITS = 17
"""In the decimal of a float."""


@dataclass(frozen=True, eq=False)
class CostUnits:
    counts: np.ndarray | None = None
    """Each node's cost in units, or None if every node costs 1."""
    unit: Fraction = Fraction(1)
    free_nodes: int = 0
    """A search needs positive costs. So each node of cost 0 counts 1, and all of them together less than any real
    difference in cost. A minimum then has the least cost, and at that cost the fewest free members."""
    rounding: Rounding | None = None
    """If there is any, costs are rounded down and weights up. So a bound on the counts holds, but a set that meets it
    need not be the best."""

    @classmethod
    def of(cls, graph: Graph, costs: np.ndarray | None) -> "CostUnits":
        if costs is None or not len(costs):
            return cls()
        return cls._of(graph, costs, "costs", int(np.count_nonzero(costs == 0)))

    @classmethod
    def of_weights(cls, graph: Graph, weights: np.ndarray | None) -> "CostUnits":
        """Unlike a cost, a weight may count 0."""
        if weights is None or not len(weights):
            return cls()
        return cls._of(graph, weights, "weights", 0)

    @classmethod
    def _of(cls, graph: Graph, amounts: np.ndarray, what: str, free: int) -> "CostUnits":
        def spread(whole: np.ndarray) -> np.ndarray:
            return np.maximum(whole * (free + 1), 1) if free else whole

        largest_sum = _LARGEST_SUM // (free + 1)
        whole, unit = _short_decimals(amounts, largest_sum) or _long_decimals(graph, amounts, largest_sum, what)
        if (total := int(whole.sum())) < largest_sum:
            return cls(spread(whole.astype(np.int64)), unit / (free + 1), free)
        # A power of ten leaves the short decimals among them as they are. No cost may be rounded down to 0.
        fineness = min(10 ** len(str(total // largest_sum)), int(whole[whole > 0].min()))
        counts, is_rounded = (whole // fineness).astype(np.int64), whole % fineness > 0
        ranks = np.unique(amounts, return_inverse=True)[1].astype(np.int64) + 1
        rounding = Rounding(spread(whole), fineness, is_rounded, ranks, free + 1)
        return cls(spread(counts + (is_rounded & (what == "weights"))), unit * fineness / (free + 1), free, rounding)

    @property
    def fineness(self) -> int:
        return self.rounding.fineness if self.rounding else 1

    def count_of(self, nodes: np.ndarray) -> int:
        return len(nodes) if self.counts is None else int(self.counts[nodes].sum())

    def exact_counts(self, nodes: np.ndarray) -> np.ndarray:
        """Never rounded, and so in units that are smaller by the `fineness`."""
        if self.rounding:
            return self.rounding.exact[nodes]
        return np.ones(len(nodes), np.int64) if self.counts is None else self.counts[nodes]

    def exact_count_of(self, nodes: np.ndarray) -> int:
        return int(self.exact_counts(nodes).sum())

    def count_within(self, budget: float, fineness: int = 1) -> int:
        """The most that the members may count together, with any number of free ones."""
        step = self.unit * (self.free_nodes + 1) / fineness
        return math.floor(_as_written(budget) / step) * (self.free_nodes + 1) + self.free_nodes

    def value_of(self, count: int, fineness: int = 1, *, upwards: bool = False) -> float:
        """If it has more digits than a float, it is rounded down or `upwards`."""
        step = self.unit * (self.free_nodes + 1) / fineness
        value = int(count) // (self.free_nodes + 1) * step
        nearest = float(value)
        if (written := _as_written(nearest)) == value:
            return int(value) if step.denominator == 1 and value == nearest else nearest
        return nearest if (written > value) == upwards else math.nextafter(nearest, math.inf if upwards else 0)


def _as_written(number: float) -> Fraction:
    return Fraction(repr(float(number)))


def _short_decimals(amounts: np.ndarray, largest_sum: int) -> tuple[np.ndarray, Fraction] | None:
    """Whole numbers and their unit, if floats can hold them. That is the usual case, and far quicker."""
    with np.errstate(over="ignore"):
        total = float(amounts.sum())
    for places in range(16):
        if total * 10**places >= largest_sum:
            break
        whole = np.rint(amounts * 10**places)
        if (whole / 10**places == amounts).all():
            divisor = int(np.gcd.reduce(whole.astype(np.int64))) or 1
            return whole.astype(np.int64) // divisor, Fraction(divisor, 10**places)
    return None


def _long_decimals(graph: Graph, amounts: np.ndarray, largest_sum: int, what: str) -> tuple[np.ndarray, Fraction]:
    """The same as Python's integers."""
    least = np.where(amounts > 0, amounts, np.inf).argmin()
    with np.errstate(over="ignore"):
        if not amounts.sum() / largest_sum * 2 < amounts[least]:
            cheapest, costliest = (
                f"{amounts[node]:g} of node {quoted(graph, int(node))}" for node in (least, amounts.argmax())
            )
            raise InputError(f"the {what} lie too far apart to be added up: from {cheapest} to {costliest}")
    places, context = _MOST_DIGITS - 1 - Decimal(repr(float(amounts[least]))).adjusted(), Context(prec=_MOST_DIGITS)
    distinct, positions = np.unique(amounts, return_inverse=True)
    whole = [int(Decimal(repr(each)).scaleb(places, context)) for each in distinct.tolist()]
    divisor = math.gcd(*whole)
    return (np.array(whole, object) // divisor)[positions], divisor / Fraction(10) ** places
