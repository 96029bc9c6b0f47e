"""A set cover under a budget, and what can be said of it without a search.

Give each element tokens u, between 0 and its worth w. Then no choice serves more than Σ(w − u), plus the largest sum of
tokens that the money could buy if candidates were sold in parts. That gives the upper bound, and rules most candidates
out of the integer program.
"""

import math
from typing import NamedTuple

import numpy as np

from solvers.search.cover import Cover, elements_of
from solvers.search.incumbent import SearchContext
from solvers.support.jit import kernel

BOUND_SHARE = 0.2
"""Of the time limit."""
_BOUND_ROUNDS = 300


class Unrounded(NamedTuple):
    """The numbers that decide what is affordable and what is better. They may be Python's integers."""

    costs: np.ndarray
    money: int
    worths: np.ndarray
    fineness: int
    """How many of these worths make one of the rounded ones."""


class Budgeted(NamedTuple):
    """Serve elements of the most worth, with candidates that cost at most `money` together."""

    cover: Cover
    money: int
    worths: np.ndarray | None
    """Whole and positive. They are None, as the cover's costs are, if all of both are 1."""
    exact: Unrounded
    """The costs above may be rounded down and the worths up, so they only guide the search and give bounds."""

    @property
    def costs(self) -> np.ndarray:
        return np.ones(len(self.cover.origins), np.int64) if self.cover.costs is None else self.cover.costs

    @property
    def all_worths(self) -> np.ndarray:
        return np.ones(len(self.cover.element_ptr) - 1, np.int64) if self.worths is None else self.worths

    @property
    def whole_worth(self) -> int:
        return int(self.exact.worths.sum())

    @property
    def most_members(self) -> int:
        return int(np.searchsorted(np.cumsum(np.sort(self.costs)), self.money, "right"))

    def sums(self, by_element: np.ndarray) -> np.ndarray:
        """Over each candidate's elements."""
        return np.add.reduceat(by_element[self.cover.candidate_elements], self.cover.candidate_ptr[:-1])


def times_covered(cover: Cover, members: np.ndarray) -> np.ndarray:
    covered = np.zeros(len(cover.element_ptr) - 1, np.int32)
    _add_all(cover, members.astype(np.int64), covered)
    return covered


def served_by(problem: Budgeted, members: np.ndarray) -> int:
    """By the exact worths, as are all amounts served and their bounds."""
    return int(problem.exact.worths[times_covered(problem.cover, members) > 0].sum())


def upper_bound(
    problem: Budgeted, served: int, context: SearchContext, rounds: int = _BOUND_ROUNDS
) -> tuple[int, np.ndarray]:
    """The bound, and flags for the candidates that could be in a choice that serves more than `served`."""
    cover, costs, worths, size = problem.cover, problem.costs, problem.all_worths, problem.most_members
    bound, may_help, everything = math.inf, np.ones(len(costs), bool), int(worths.sum())
    if size == len(costs) or not size:
        return (problem.whole_worth if size else 0), may_help
    tokens, step_size, served = worths.astype(float), 2.0, served // problem.exact.fineness
    ends = context.deadline.elapsed + BOUND_SHARE * context.deadline.allowed
    for done in range(rounds):
        context.progress("Upper bound", done / rounds)
        sums = problem.sums(tokens)
        whole, last, share = _best_buys(sums / costs, costs, problem.money, size)
        value = (everything - tokens.sum() + sums[whole].sum() + share * sums[last]) * (1 + 1e-9)
        may_help &= value - np.maximum(costs * (sums[last] / costs[last]) - sums, 0) >= served + 1
        bound, step_size = min(bound, value), step_size * (1 if value < bound else 0.93)
        slope = times_covered(cover, whole) - 1.0
        slope[cover.candidate_elements[cover.candidate_ptr[last] : cover.candidate_ptr[last + 1]]] += share
        slope[np.where(slope > 0, tokens <= 0, tokens >= worths)] = 0
        if bound < served + 1 or not slope.any() or context.deadline.left < 0 or context.deadline.elapsed > ends:
            break
        tokens = np.clip(tokens - step_size * (value - served) / (slope @ slope) * slope, 0, worths)
    return min(int(bound) * problem.exact.fineness, problem.whole_worth), may_help


def _best_buys(ratios: np.ndarray, costs: np.ndarray, money: int, size: int) -> tuple[np.ndarray, int, float]:
    """The candidates that are bought whole, the last that gets any of the money, and the share of it that is bought."""
    top = np.argpartition(ratios, -size - 1)[-size - 1 :]
    top = top[np.argsort(-ratios[top], kind="stable")]
    spent = np.cumsum(costs[top])
    count = int(np.searchsorted(spent, money))
    return top[:count], int(top[count]), 1 - float(spent[count] - money) / costs[top[count]]


def least_cost(problem: Budgeted, served: int) -> int:
    """No cheaper choice serves as much, even if its candidates had no element in common."""
    if not served:
        return 0
    gains, costs = problem.sums(problem.all_worths).astype(float), problem.costs
    order = np.argsort(-gains / costs, kind="stable")
    gained, spent = (np.append(0, np.cumsum(each[order])) for each in (gains, costs))
    cost = np.interp(served // problem.exact.fineness, gained, spent)
    return math.ceil(cost * (1 - 1e-12))


@kernel
def _add_all(cover: Cover, members: np.ndarray, covered: np.ndarray) -> None:
    for member in members:
        for element in elements_of(cover, member):
            covered[element] += 1
