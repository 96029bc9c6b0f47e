"""Sensors on a grid with zero-injection buses: covers of ever more forts bound them, and each cover is mended."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from solvers.problem.definition import Problem
from solvers.search.cover import Cover, Position, Status, cost_of
from solvers.search.greedy import completed, requeue_if_stale, with_tie_break
from solvers.search.incumbent import SearchContext
from solvers.support.deadline import Deadline
from solvers.support.heap import Heap, new_heap, pop, push
from solvers.support.jit import kernel
from solvers.support.progress import silent
from solvers.variants.forts import fort_balls
from solvers.variants.inference import Count, Grid, begin, new_grid, occupy, place, ripple, vacate
from solvers.variants.lazy_search import LazyCover, LazySearch

_WORK_PER_CHUNK = 1_000_000
_QUICK_COVERS, _GATHERING_SHARE = 8, 0.25
_ROUND_SHARE = 0.2
"""Of the time that is left, for one cover. The next will know more forts."""


class ZeroInjectionSearch(LazySearch):
    def __init__(self, balls: Cover, pinned: Position, problem: Problem, context: SearchContext) -> None:
        """In `pinned`, only the nodes that no bus could infer need covering."""
        super().__init__(context)
        self._balls, self._pinned, count = balls, pinned, len(balls.origins)
        self._order = balls.origins
        self._costs = np.ones(count, np.int64) if balls.costs is None else balls.costs
        self._is_open = pinned.status == Status.OPEN
        rows = balls.candidate_ptr, balls.candidate_elements
        self._grid, self._scratch = new_grid(rows, problem), new_grid(rows, problem)
        place(self._scratch, np.ones(count, bool))
        place(self._grid, pinned.chosen)
        self.picks = self._complete()
        self._best, self._cost = self._grid.chosen.copy(), cost_of(balls, self._grid.chosen)

    @property
    def members(self) -> np.ndarray:
        return np.flatnonzero(self._best)

    @property
    def cost(self) -> int:
        return self._cost

    @cached_property
    def _lazy(self) -> LazyCover:
        return LazyCover(self._balls, self._pinned)

    def run(self) -> None:
        self._prune()
        deadline = self._context.deadline
        self._gather(deadline.part(_GATHERING_SHARE))
        self._prove(deadline, _ROUND_SHARE, is_exact=self._context.is_exact)

    def _gather(self, deadline: Deadline) -> None:
        """Quick covers show most of the forts that matter, before any time goes into a minimum one."""
        for _ in range(_QUICK_COVERS):
            if self._goes_on("Finding forts", deadline):
                self._add_missed(completed(*self._lazy.current(), self._context.random, silent), deadline)

    def _missed_by(self, chosen: np.ndarray) -> Iterator[np.ndarray]:
        place(self._grid, chosen)
        yield from fort_balls(self._grid, self._scratch, self._context.random)
        self._complete()
        self._prune()

    def _complete(self) -> np.ndarray:
        """Occupy greedily until all is observed, and return the picks in order."""
        picks, heap = np.empty(len(self._costs), np.int32), new_heap(len(self._costs))
        return picks[: _pick(self._grid, self._costs, self._is_open, heap, picks, self._context.random)]

    def _prune(self) -> None:
        """Drop the members that are not needed, the dearest first, and keep the set if it is the best so far."""
        members = np.flatnonzero(self._grid.chosen & self._is_open)
        members = members[np.lexsort((np.diff(self._grid.starts)[members], -self._costs[members]))]
        while len(members) and self._goes_on("Pruning", self._context.deadline):
            members = members[_drop_needless(self._grid, members) :]
        if (cost := cost_of(self._balls, self._grid.chosen)) < self._cost:
            self._best, self._cost = self._grid.chosen.copy(), cost


@kernel
def _worth(grid: Grid, costs: np.ndarray, node: int) -> float:
    return grid.unknown[node] / costs[node]


@kernel
def _pick(grid: Grid, costs: np.ndarray, is_open: np.ndarray, heap: Heap, picks: np.ndarray, random: np.ndarray) -> int:
    """Always occupy a node whose ball has the most unobserved nodes for its cost, and infer what follows."""
    count = 0
    for node in range(len(costs)):
        if is_open[node] and grid.unknown[node]:
            push(heap, with_tie_break(_worth(grid, costs, node), random), node)
    while heap.size[0]:
        node = heap.items[0]
        worth = _worth(grid, costs, node)
        if requeue_if_stale(heap, worth, random):
            continue
        pop(heap)
        if worth:
            picks[count], count = node, count + 1
            begin(grid)
            occupy(grid, node)
            ripple(grid)
    return count


@kernel
def _drop_needless(grid: Grid, members: np.ndarray) -> int:
    """Try these members in turn for a while, and return how many were tried."""
    done = grid.counts[Count.WORK] = 0
    while done < len(members) and grid.counts[Count.WORK] < _WORK_PER_CHUNK:
        vacate(grid, members[done])
        if grid.counts[Count.UNOBSERVED]:
            begin(grid)
            occupy(grid, members[done])
            ripple(grid)
        done += 1
    return done
