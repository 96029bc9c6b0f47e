"""Integer programs, in the one form that the provers take."""

from typing import Any, NamedTuple

import numpy as np

from solvers.search.cover import Cover


class Program(NamedTuple):
    """Set flags at the least cost, so that each row's sum of factors reaches its demand.

    All numbers are whole. Costs, factors and demands may be Python's integers, of any size.
    """

    costs: np.ndarray
    """None is negative."""
    row_starts: np.ndarray
    columns: np.ndarray
    factors: np.ndarray
    demands: np.ndarray

    def cost_of(self, flags: np.ndarray) -> int:
        return int(self.costs[flags].sum())

    def allows(self, flags: np.ndarray) -> bool:
        return bool((np.add.reduceat(flags[self.columns] * self.factors, self.row_starts[:-1]) >= self.demands).all())

    def with_budget(self, columns: np.ndarray, prices: np.ndarray, most: Any, lengths: Any = None) -> "Program":
        """The prices of these columns may add up to `most`. With `lengths` they fall into rows, each with its own."""
        added = self.row_starts[-1] + np.cumsum(len(columns) if lengths is None else lengths), columns, -prices, -most
        return Program(self.costs, *(np.append(old, new) for old, new in zip(self[1:], added, strict=True)))

    def negated(self, is_negated: np.ndarray) -> "Program":
        """The same rows, with these flags negated."""
        shifts = np.add.reduceat(self.factors * is_negated[self.columns], self.row_starts[:-1])
        factors = np.where(is_negated[self.columns], -self.factors, self.factors)
        return self._replace(factors=factors, demands=self.demands - shifts)


def program_of(cover: Cover, component: int) -> Program:
    first, last = cover.candidate_starts[component : component + 2]
    top, bottom = cover.element_starts[component : component + 2]
    starts = cover.element_ptr[top : bottom + 1]
    columns = cover.element_candidates[starts[0] : starts[-1]] - first
    costs = np.ones(last - first, np.int64) if cover.costs is None else cover.costs[first:last]
    demands = np.ones(bottom - top, np.int64) if cover.demands is None else cover.demands[top:bottom].astype(np.int64)
    is_new = np.diff(columns, prepend=-1) != 0  # a coverer's repeats stand together
    is_new[starts[:-1] - starts[0]] = True
    places = np.flatnonzero(is_new)
    starts = np.searchsorted(places, starts - starts[0])
    factors = np.minimum(np.diff(places, append=len(columns)), np.repeat(demands, np.diff(starts)))
    return Program(costs, starts, columns[places], factors, demands)
