"""A problem on one network as an instance of set cover, ready for a search."""

from dataclasses import dataclass, replace

import numpy as np

from solvers.algorithms.replay import Event, Replay, Sight
from solvers.algorithms.task import Outcome, Task
from solvers.graph import Graph
from solvers.problem.cost_units import CostUnits
from solvers.problem.definition import Problem
from solvers.search.cover import Cover, Position, cost_of
from solvers.search.incumbent import SearchContext
from solvers.search.prover import Prover
from solvers.search.relaxation import QUICK_BOUNDING, relaxed_bound, rounds_for
from solvers.support.progress import Progress
from solvers.variants.covering import cover_for, position_for, with_pins
from solvers.variants.inference import new_grid, with_inference
from solvers.variants.playback import blank_replay, finished, with_frame


@dataclass(frozen=True)
class CoverInstance:
    cover: Cover
    opening: Position
    pinned: Position
    """`opening` with the pinned nodes chosen."""
    problem: Problem

    @classmethod
    def of(cls, graph: Graph, problem: Problem, units: CostUnits, progress: Progress) -> "CoverInstance":
        cover = cover_for(graph, problem, units.counts, progress)
        opening = position_for(graph, problem, cover)
        return cls(cover, opening, with_pins(cover, opening, problem), problem)

    @property
    def pins(self) -> np.ndarray:
        return np.flatnonzero(self.pinned.chosen)

    @property
    def sight(self) -> Sight:
        cover = self.cover
        return Sight((cover.candidate_ptr, cover.candidate_elements), (cover.element_ptr, cover.element_candidates))

    def first_frames(self) -> Replay:
        return with_frame(blank_replay(len(self.cover.origins)), Event.PINNED, self.pins)

    def search_frames(self, members: np.ndarray) -> Replay:
        return with_frame(self.first_frames(), Event.SEARCH, np.setdiff1d(members, self.pins))

    def outcome(self, replay: Replay, bound: int, upper_bound: int | None = None) -> Outcome:
        if self.problem.zero_injection is None:
            replay = finished(replay, self.cover, self.opening)
        else:
            replay = with_inference(replay, new_grid(self.sight.observed, self.problem))
        if self.problem.demand != 1:  # each node sees just its neighbours, and a lone one may need nothing
            replay.observed_at[self.opening.needs == 0] = 0
            return Outcome(replay, bound)
        return Outcome(replace(replay, sight=self.sight), bound, upper_bound)

    def quick_bound(self) -> int:
        """Bound the cost from below by the best coverage per cost, and by a few milliseconds of the relaxation."""
        cover, needs = self.cover, self.pinned.needs
        if not needs.any():
            return cost_of(cover, self.pinned.chosen)
        most_served = np.diff(cover.candidate_ptr) / (1 if cover.costs is None else cover.costs)
        bound = int(np.ceil(needs.sum(dtype=np.int64) / most_served.max() * (1 - 1e-12)))
        if rounds := rounds_for(QUICK_BOUNDING, len(cover.candidate_elements), np.inf):
            bound = max(bound, relaxed_bound(cover, self.pinned, rounds))
        return cost_of(cover, self.pinned.chosen) + bound


def context_for(task: Task, prover: Prover, workers: int = 1, *, is_exact: bool = False) -> SearchContext:
    unit = float(task.units.unit)
    return SearchContext(task.random, task.progress, task.deadline, prover, task.watch, workers, is_exact, unit)
