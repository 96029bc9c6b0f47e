"""The ways in which a search tries to improve its cover.

Effort is counted in work, not in seconds, so that a search which ends in a proof ends the same way on every machine.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from solvers.algorithms.board import State, copy_of, unobserved_count
from solvers.algorithms.decimation import decimate, occupy_in_turn
from solvers.search.incumbent import Incumbent
from solvers.search.local_search import drift, swap_members, sweep_members
from solvers.search.walker import Count, Walker, new_walker
from solvers.support.randomness import fill_uniform, uniform

WORK_PER_SECOND = 8e7
"""Roughly, on one core. One message of one BP sweep costs about `_MESSAGE_WORK`."""
_MESSAGE_WORK = 0.6
_WORK_PER_CHUNK = 3_000_000
_LARGEST_SWAPPED = 100_000


class Strategies:
    """One thread's walkers. Each strategy returns the members that it saved and the work that it took."""

    def __init__(self, incumbent: Incumbent, random: np.ndarray) -> None:
        self._incumbent, self._random = incumbent, random
        self._sweeper, self._spare = new_walker(incumbent.cover, 1), new_walker(incumbent.cover, 50)
        self.restart()

    def restart(self) -> None:
        """Go on sweeping from the best cover."""
        _place(self._sweeper, self._incumbent.snapshot())

    def sweep(self, effort: int = 20) -> tuple[int, float]:
        incumbent = self._incumbent

        def step(component: int, work: int) -> None:
            sweep_members(incumbent.cover, self._sweeper, component, work, incumbent.bounds[component], self._random)

        return self._walk(self._sweeper, incumbent.open, effort, step)

    def swap(self) -> tuple[int, float]:
        incumbent = self._incumbent
        _place(self._spare, incumbent.snapshot())

        def step(component: int, work: int) -> None:
            swap_members(incumbent.cover, self._spare, component, work, incumbent.sizes[component] - 1, self._random)

        components = incumbent.open
        return self._walk(self._spare, components[incumbent.work[components] <= _LARGEST_SWAPPED], 40, step)

    def rebuild(self, sweeps: float, freed: float = 1.0) -> tuple[int, float]:
        """Run BPD for about `sweeps` sweeps with a random share of the members freed, then drift."""
        incumbent, random = self._incumbent, self._random
        cover, board, chosen = incumbent.cover, copy_of(incumbent.reduced), incumbent.snapshot()
        lots = np.empty(len(chosen))
        fill_uniform(random, lots)
        is_settled = np.repeat(incumbent.sizes <= incumbent.bounds, np.diff(cover.candidate_starts))
        occupy_in_turn(board, cover.nodes[chosen & (is_settled | (lots >= freed))])
        damping, between = 0.3 + 0.3 * uniform(random), 10 if sweeps > 300 else 5
        settings: dict[str, Any] = {
            "x": 8.7 + 2 * uniform(random),
            "r": min(0.8 * between / sweeps, 0.5),
            "damping": damping,
        }
        decimate(
            incumbent.task.graph,
            board,
            random,
            lambda stage, share: incumbent.report("Belief propagation"),
            lambda: incumbent.time_left,
            r_of="expected",
            t0=int(min(0.25 * sweeps, 100)),
            t1=between,
            **settings,
        )
        work = _MESSAGE_WORK * sweeps * freed**2 * incumbent.work.sum() + 10 * len(board.indices)
        if unobserved_count(board):
            return 0, work
        _place(self._spare, board.state[cover.nodes] == State.OCCUPIED)

        def step(component: int, work: int) -> None:
            drift(cover, self._spare, component, work, random)

        saved, drifted = self._walk(self._spare, incumbent.open, 12, step)
        return saved, work + drifted

    def sweeps_within(self, seconds: float) -> float:
        return seconds * WORK_PER_SECOND / (_MESSAGE_WORK * self._incumbent.work[self._incumbent.open].sum() + 1)

    def _walk(
        self, walker: Walker, components: np.ndarray, effort: int, step: Callable[[int, int], None]
    ) -> tuple[int, float]:
        incumbent, before = self._incumbent, int(walker.counts[Count.WORK])
        reported = before
        for component in components.tolist():
            total = effort * int(incumbent.work[component])
            for done in range(0, total, _WORK_PER_CHUNK):
                if incumbent.time_left <= 0:
                    break
                step(component, min(total - done, _WORK_PER_CHUNK))
                if walker.counts[Count.WORK] - reported >= _WORK_PER_CHUNK:
                    reported = walker.counts[Count.WORK]
                    incumbent.report("Local search")
        return incumbent.offer(walker.chosen), float(walker.counts[Count.WORK] - before + len(walker.chosen))


def _place(walker: Walker, chosen: np.ndarray) -> None:
    walker.chosen[:], walker.counts[Count.ENTERED] = chosen, -1
