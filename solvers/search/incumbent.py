"""The best cover and the best bounds so far, which all parts of a search share."""

import threading

import numpy as np

from solvers.algorithms.board import Board, occupied_count
from solvers.algorithms.task import Task
from solvers.search.cover import component_sizes, component_work, cover_of
from solvers.search.merging import merge


class Incumbent:
    def __init__(self, task: Task, reduced: Board, start: np.ndarray, known_bound: int, reserve: float) -> None:
        """`start` flags the nodes of a dominating set. `reserve` is the time to leave for finishing."""
        self.task, self.reduced, self.cover = task, reduced, cover_of(reduced)
        self.best = start[self.cover.nodes]
        self.sizes, self.work = component_sizes(self.cover, self.best), component_work(self.cover)
        self.bounds = np.ones(len(self.sizes), np.int32)
        self.is_abandoned = False
        self._fixed = occupied_count(reduced)
        self._known_bound, self._reserve, self._lock = known_bound, reserve, threading.Lock()
        self._told = (0, 0)

    @property
    def size(self) -> int:
        return self._fixed + int(self.sizes.sum())

    @property
    def bound(self) -> int:
        # A prover's bound rests on floating point. Where a cover refutes it, it counts for nothing.
        standing = np.where(self.bounds > self.sizes, 1, self.bounds)
        return max(self._fixed + int(standing.sum()), self._known_bound)

    @property
    def open(self) -> np.ndarray:
        """The components that are not yet proved, the smallest first."""
        components = np.flatnonzero(self.sizes > self.bounds)
        return components[np.argsort(self.work[components], kind="stable")]

    @property
    def time_left(self) -> float:
        return -np.inf if self.is_abandoned else self.task.deadline.left - self._reserve

    def goes_on(self, stage: str) -> bool:
        """Report, and say whether there is both time and a gap left."""
        self.report(stage)
        return self.size > self.bound and self.time_left > 0

    def report(self, stage: str) -> None:
        with self._lock:
            now = (self.size, self.bound)
            if now != self._told:
                self._told = now
                self.task.watch(*now)
        deadline = self.task.deadline
        self.task.progress(f"{stage}: {now[0]:,}, at least {now[1]:,}", min(deadline.elapsed / deadline.allowed, 1))

    def offer(self, chosen: np.ndarray) -> int:
        """Keep every piece in which this cover is no worse, and return how many members that saved."""
        with self._lock:
            before = self.size
            merge(self.cover, self.best, chosen)
            self.sizes = component_sizes(self.cover, self.best)
            return before - self.size

    def offer_component(self, component: int, chosen: np.ndarray) -> None:
        first, last = self.cover.candidate_starts[component : component + 2]
        with self._lock:
            if chosen.sum() < self.sizes[component]:
                self.best[first:last], self.sizes[component] = chosen, chosen.sum()

    def snapshot(self) -> np.ndarray:
        with self._lock:
            return self.best.copy()
