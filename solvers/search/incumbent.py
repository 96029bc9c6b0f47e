"""The best cover and the best bounds so far, which all parts of a search share."""

import threading
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from solvers.search.beliefs import Decimator, decimated
from solvers.search.cover import Cover, component_costs, component_work, cost_of
from solvers.search.merging import merge
from solvers.search.prover import Prover
from solvers.support.deadline import Deadline
from solvers.support.progress import Progress


@dataclass(frozen=True)
class SearchContext:
    """What a search needs besides its cover."""

    random: np.ndarray
    progress: Progress
    deadline: Deadline
    prover: Prover
    watch: Callable[[int, int], None] = lambda cost, bound: None
    workers: int = 1
    is_exact: bool = False
    """Whether to spend the time on a proof."""
    unit: float = 1
    """What a cost of 1 stands for, in reports."""
    decimator: Decimator = decimated


class Incumbent:
    def __init__(
        self, context: SearchContext, cover: Cover, start: np.ndarray, fixed: int, known_bound: int, reserve: float
    ) -> None:
        """`fixed` is the cost of what was chosen before, and `reserve` is the time to leave for finishing."""
        self.context, self.cover, self.best = context, cover, start
        self.costs, self.work = component_costs(cover, start), component_work(cover)
        self.bounds = np.ones(len(self.costs), np.int64)
        self.is_abandoned, self.takes_ties = False, True
        self._fixed, self._known_bound, self._reserve, self._lock = fixed, known_bound, reserve, threading.Lock()
        self._told = (0, 0)

    @property
    def cost(self) -> int:
        return self._fixed + int(self.costs.sum())

    @property
    def bound(self) -> int:
        # A prover's bound rests on floating point. Where a cover refutes it, it counts for nothing.
        standing = np.where(self.bounds > self.costs, 1, self.bounds)
        return max(self._fixed + int(standing.sum()), self._known_bound)

    @property
    def open(self) -> np.ndarray:
        """The components that are not yet proved, the smallest first."""
        components = np.flatnonzero(self.costs > self.bounds)
        return components[np.argsort(self.work[components], kind="stable")]

    @property
    def time_left(self) -> float:
        return -np.inf if self.is_abandoned else self.context.deadline.left - self._reserve

    def goes_on(self, stage: str) -> bool:
        """Report, and say whether there is both time and a gap left."""
        self.report(stage)
        return self.cost > self.bound and self.time_left > 0

    def report(self, stage: str) -> None:
        with self._lock:
            now = (self.cost, self.bound)
            if now != self._told:
                self._told = now
                self.context.watch(*now)
        deadline, (cost, bound) = self.context.deadline, (self.context.unit * each for each in now)
        self.context.progress(
            f"{stage}: {cost:,.10g}, at least {bound:,.10g}", min(deadline.elapsed / deadline.allowed, 1)
        )

    def offer(self, chosen: np.ndarray) -> int:
        """Keep every piece in which this cover is no worse, and return the cost that this saved."""
        with self._lock:
            before, merged = self.cost, self.best if self.takes_ties else self.best.copy()
            merge(self.cover, merged, chosen)
            if not self.takes_ties and cost_of(self.cover, merged) < self.costs.sum():
                self.best[:] = merged
            self.costs = component_costs(self.cover, self.best)
            return before - self.cost

    def offer_component(self, component: int, chosen: np.ndarray, cost: int) -> None:
        first, last = self.cover.candidate_starts[component : component + 2]
        with self._lock:
            if cost < self.costs[component]:
                self.best[first:last], self.costs[component] = chosen, cost

    def snapshot(self) -> np.ndarray:
        with self._lock:
            return self.best.copy()
