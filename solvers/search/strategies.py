"""The ways in which a search tries to improve its cover."""

from collections.abc import Callable

import numpy as np

from solvers.algorithms.time_budget import FIRST_ITERATIONS_SHARE, LARGEST_ROUND, SHRINKAGE
from solvers.search import schedule
from solvers.search.annealing import anneal, new_annealing
from solvers.search.beliefs import Settings
from solvers.search.cover import choose, for_candidates, opening_position
from solvers.search.greedy import completed
from solvers.search.incumbent import Incumbent
from solvers.search.local_search import drift, replace_members, swap_members, undercut, wander
from solvers.search.tiling import tiled
from solvers.search.walker import Count, Walker, new_walker
from solvers.support.progress import silent
from solvers.support.randomness import fill_uniform, uniform


class Strategies:
    """One thread's walkers. Each strategy returns the cost that it saved and the work that it took."""

    def __init__(self, incumbent: Incumbent, random: np.ndarray) -> None:
        self._incumbent, self._random = incumbent, random
        self._replacer = new_walker(incumbent.cover, schedule.REPLACING_WEIGHT)
        self._spare = new_walker(incumbent.cover, schedule.SWAPPING_WEIGHT)
        self._annealing_passes = schedule.FIRST_ANNEALING_PASSES
        self.restart()

    def restart(self) -> None:
        """Go on replacing from the best cover."""
        _place(self._replacer, self._incumbent.snapshot())

    def replace(self, effort: int = schedule.REPLACING_EFFORT) -> tuple[int, float]:
        incumbent = self._incumbent
        if incumbent.cover.has_repeats:
            return self._wander(self._replacer, effort, _drawn_from(schedule.UPHILL_RANGE, self._random))

        def step(component: int, work: int) -> None:
            replace_members(incumbent.cover, self._replacer, component, work, incumbent.bounds[component], self._random)

        return self._walk(self._replacer, incumbent.open, effort, step)

    def swap(self) -> tuple[int, float]:
        incumbent = self._incumbent
        if incumbent.cover.has_repeats:
            return self.drift(incumbent.snapshot())
        _place(self._spare, incumbent.snapshot())
        move = swap_members if incumbent.cover.costs is None else undercut

        def step(component: int, work: int) -> None:
            move(incumbent.cover, self._spare, component, work, incumbent.costs[component] - 1, self._random)

        components = incumbent.open[incumbent.work[incumbent.open] <= schedule.LARGEST_SWAPPED]
        return self._walk(self._spare, components, schedule.SWAPPING_EFFORT, step)

    def rebuild(self, iterations: float, freed: float = 1.0) -> tuple[int, float]:
        """Run BPD for about `iterations` iterations with a random share of the members freed, then drift."""
        incumbent, random = self._incumbent, self._random
        cover, chosen = incumbent.cover, incumbent.snapshot()
        lots = np.empty(len(chosen))
        fill_uniform(random, lots)
        kept = chosen & (for_candidates(cover, incumbent.costs <= incumbent.bounds) | (lots >= freed))
        pause = schedule.LONG_PAUSE if iterations > schedule.LONG_BPD else schedule.SHORT_PAUSE
        settings = Settings(
            damping=_drawn_from(schedule.DAMPING_RANGE, random),
            x=_drawn_from(schedule.X_RANGE, random),
            r=min(SHRINKAGE * pause / iterations, LARGEST_ROUND),
            t0=int(min(FIRST_ITERATIONS_SHARE * iterations, schedule.MOST_FIRST_ITERATIONS)),
            t1=pause,
        )
        decimated = incumbent.context.decimator(
            cover,
            kept,
            settings,
            random,
            lambda *_: incumbent.report("Belief propagation"),
            lambda: incumbent.time_left,
        )
        saved, drifted = self.drift(decimated)
        work_per_pair = schedule.MESSAGE_WORK * iterations * freed**2 + schedule.SET_UP_WORK
        return saved, work_per_pair * incumbent.work.sum() + drifted

    def drift(self, chosen: np.ndarray) -> tuple[int, float]:
        """Offer a cover from BPD, less the members that a walk among its equals shows to be redundant."""
        _place(self._spare, chosen)
        if self._incumbent.cover.has_repeats:
            return self._wander(self._spare, schedule.DRIFTING_EFFORT, 0)

        def step(component: int, work: int) -> None:
            drift(self._incumbent.cover, self._spare, component, work, self._random)

        return self._walk(self._spare, self._incumbent.open, schedule.DRIFTING_EFFORT, step)

    def tile(self) -> bool:
        """Offer a tiling, completed greedily. Return whether the cover is a lattice's."""
        cover = self._incumbent.cover
        tiles = tiled(cover, self._random) if cover.costs is None else None
        if tiles is not None:
            position = opening_position(cover)
            choose(cover, position, np.flatnonzero(tiles))
            self._incumbent.offer(completed(cover, position, self._random, silent))
        return tiles is not None

    def anneal(self, components: np.ndarray) -> tuple[int, float]:
        incumbent, chosen, passes, work = self._incumbent, self._incumbent.snapshot(), self._annealing_passes, 1.0
        self._annealing_passes = min(schedule.ANNEALING_GROWTH * passes, schedule.MOST_ANNEALING_PASSES)
        for component in np.intersect1d(components, incumbent.open).tolist():
            state = new_annealing(incumbent.cover, chosen, component)
            # A pass looks at a few rows for each member, and the members' rows together hold about all elements.
            work += passes * float(np.diff(incumbent.cover.element_starts)[component])
            for temperature in np.linspace(schedule.HOT, schedule.COLD, passes // schedule.PASSES_PER_TEMPERATURE):
                if not incumbent.goes_on("Annealing"):
                    break
                anneal(incumbent.cover, state, component, temperature, schedule.PASSES_PER_TEMPERATURE, self._random)
        return incumbent.offer(chosen), work

    def iterations_within(self, seconds: float) -> float:
        return schedule.iterations_within(seconds, int(self._incumbent.work[self._incumbent.open].sum()))

    def _wander(self, walker: Walker, effort: int, uphill: float) -> tuple[int, float]:
        """It stands in for all the other walks, whose scores take each coverer to count once."""

        def step(component: int, work: int) -> None:
            wander(self._incumbent.cover, walker, component, work, uphill, self._random)

        return self._walk(walker, self._incumbent.open, schedule.WANDERING_FACTOR * effort, step)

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
