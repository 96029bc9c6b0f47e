"""The ways in which a search tries to improve its cover."""

from collections.abc import Callable

import numpy as np

from solvers.algorithms.board import State, copy_of, unobserved_count
from solvers.algorithms.decimation import decimate, occupy_in_turn
from solvers.search import schedule
from solvers.search.incumbent import Incumbent
from solvers.search.local_search import drift, replace_members, swap_members
from solvers.search.walker import Count, Walker, new_walker
from solvers.support.randomness import fill_uniform, uniform


class Strategies:
    """One thread's walkers. Each strategy returns the members that it saved and the work that it took."""

    def __init__(self, incumbent: Incumbent, random: np.ndarray) -> None:
        self._incumbent, self._random = incumbent, random
        self._replacer = new_walker(incumbent.cover, schedule.REPLACING_WEIGHT)
        self._spare = new_walker(incumbent.cover, schedule.SWAPPING_WEIGHT)
        self.restart()

    def restart(self) -> None:
        """Go on replacing from the best cover."""
        _place(self._replacer, self._incumbent.snapshot())

    def replace(self, effort: int = schedule.REPLACING_EFFORT) -> tuple[int, float]:
        incumbent = self._incumbent

        def step(component: int, work: int) -> None:
            replace_members(incumbent.cover, self._replacer, component, work, incumbent.bounds[component], self._random)

        return self._walk(self._replacer, incumbent.open, effort, step)

    def swap(self) -> tuple[int, float]:
        incumbent = self._incumbent
        _place(self._spare, incumbent.snapshot())

        def step(component: int, work: int) -> None:
            swap_members(incumbent.cover, self._spare, component, work, incumbent.sizes[component] - 1, self._random)

        components = incumbent.open[incumbent.work[incumbent.open] <= schedule.LARGEST_SWAPPED]
        return self._walk(self._spare, components, schedule.SWAPPING_EFFORT, step)

    def rebuild(self, iterations: float, freed: float = 1.0) -> tuple[int, float]:
        """Run BPD for about `iterations` iterations with a random share of the members freed, then drift."""
        incumbent, random = self._incumbent, self._random
        cover, board, chosen = incumbent.cover, copy_of(incumbent.reduced), incumbent.snapshot()
        lots = np.empty(len(chosen))
        fill_uniform(random, lots)
        is_settled = np.repeat(incumbent.sizes <= incumbent.bounds, np.diff(cover.candidate_starts))
        occupy_in_turn(board, cover.nodes[chosen & (is_settled | (lots >= freed))])
        pause = schedule.LONG_PAUSE if iterations > schedule.LONG_BPD else schedule.SHORT_PAUSE
        damping, x = _drawn_from(schedule.DAMPING_RANGE, random), _drawn_from(schedule.X_RANGE, random)
        decimate(
            incumbent.task.graph,
            board,
            random,
            lambda stage, share: incumbent.report("Belief propagation"),
            lambda: incumbent.time_left,
            x=x,
            r=min(schedule.ROUND_FACTOR * pause / iterations, schedule.LARGEST_ROUND),
            r_of="expected",
            t0=int(min(schedule.FIRST_ITERATIONS_SHARE * iterations, schedule.MOST_FIRST_ITERATIONS)),
            t1=pause,
            damping=damping,
        )
        work = schedule.MESSAGE_WORK * iterations * freed**2 * incumbent.work.sum()
        work += schedule.SET_UP_WORK * len(board.indices)
        if unobserved_count(board):
            return 0, work
        _place(self._spare, board.state[cover.nodes] == State.OCCUPIED)

        def step(component: int, work: int) -> None:
            drift(cover, self._spare, component, work, random)

        saved, drifted = self._walk(self._spare, incumbent.open, schedule.DRIFTING_EFFORT, step)
        return saved, work + drifted

    def iterations_within(self, seconds: float) -> float:
        return (
            seconds
            * schedule.WORK_PER_SECOND
            / (schedule.MESSAGE_WORK * self._incumbent.work[self._incumbent.open].sum() + 1)
        )

    def _walk(
        self, walker: Walker, components: np.ndarray, effort: int, step: Callable[[int, int], None]
    ) -> tuple[int, float]:
        incumbent, before = self._incumbent, int(walker.counts[Count.WORK])
        reported = before
        for component in components.tolist():
            total = effort * int(incumbent.work[component])
            for done in range(0, total, schedule.WORK_PER_CHUNK):
                if incumbent.time_left <= 0:
                    break
                step(component, min(total - done, schedule.WORK_PER_CHUNK))
                if walker.counts[Count.WORK] - reported >= schedule.WORK_PER_CHUNK:
                    reported = walker.counts[Count.WORK]
                    incumbent.report("Local search")
        return incumbent.offer(walker.chosen), float(walker.counts[Count.WORK] - before + len(walker.chosen))


def _drawn_from(span: tuple[float, float], random: np.ndarray) -> float:
    return span[0] + (span[1] - span[0]) * uniform(random)


def _place(walker: Walker, chosen: np.ndarray) -> None:
    walker.chosen[:], walker.counts[Count.ENTERED] = chosen, -1
