"""The methods on any problem but the plain one."""

from contextlib import closing
from dataclasses import dataclass, replace

import numpy as np

from solvers.algorithms.directed_leaf_removal import remove_leaves_along_arcs
from solvers.algorithms.replay import NEVER, Event, Replay
from solvers.algorithms.task import Outcome, Task
from solvers.errors import InputError
from solvers.search import best
from solvers.search.budget import BudgetSearch, served_by, upper_bound
from solvers.search.cover import Cover, Position, choose, cost_of, remainder
from solvers.search.greedy import completed, greedy_picks
from solvers.search.incumbent import Brief
from solvers.search.prover import Prover
from solvers.search.relaxation import QUICK_BOUNDING, relaxed_bound, rounds_for
from solvers.support.progress import silent
from solvers.support.wording import counted
from solvers.variants.connected import ConnectedSearch
from solvers.variants.covering import cover_for, position_for, with_pins
from solvers.variants.playback import blank_replay, finished, with_frame, with_picks, with_solution

_QUICK_PRICE_PAIRS, _MOST_QUICK_PRICE_ROUNDS = 2_000_000, 60


@dataclass(frozen=True)
class Posed:
    """A problem as a cover, before and after its pins."""

    cover: Cover
    opening: Position
    pinned: Position

    @classmethod
    def of(cls, task: Task) -> "Posed":
        graph, problem = task.graph, task.problem
        if problem.budget is not None and len(problem.pins.occupied) > problem.budget:
            raise InputError(
                f"{counted(len(problem.pins.occupied), 'node')} are pinned, but the budget is {problem.budget:,}"
            )
        cover = cover_for(graph, problem, task.units.counts, task.progress)
        opening = position_for(graph, problem, cover)
        return cls(cover, opening, with_pins(cover, opening, problem))

    @property
    def pins(self) -> np.ndarray:
        return np.flatnonzero(self.pinned.chosen)

    def first_frames(self) -> Replay:
        return with_frame(blank_replay(len(self.cover.origins)), Event.PINNED, self.pins)

    def outcome(self, replay: Replay, bound: int, upper_bound: int | None = None) -> Outcome:
        return Outcome(finished(replay, self.cover, self.opening), bound, upper_bound, self.cover)

    def quick_bound(self) -> int:
        """No candidate serves more than the largest, and the relaxation gets a few milliseconds."""
        cover, needs = self.cover, self.pinned.needs
        if not needs.any():
            return cost_of(cover, self.pinned.chosen)
        most_served = np.diff(cover.candidate_ptr) / (1 if cover.costs is None else cover.costs)
        bound = int(np.ceil(needs.sum(dtype=np.int64) / most_served.max() * (1 - 1e-12)))
        if rounds := rounds_for(QUICK_BOUNDING, len(cover.candidate_elements), np.inf):
            bound = max(bound, relaxed_bound(cover, self.pinned, rounds))
        return cost_of(cover, self.pinned.chosen) + bound


def brief_for(task: Task, prover: Prover, workers: int = 1, *, is_exact: bool = False) -> Brief:
    return Brief(
        task.random, task.progress, task.deadline, prover, task.watch, workers, is_exact, float(task.units.unit)
    )


def leaf_removal(task: Task) -> Outcome:
    """Along arcs. Some minimum holds all that it occupies, so the rest is bounded as if those were pinned."""
    posed, replay = Posed.of(task), remove_leaves_along_arcs(task.graph)
    choose(posed.cover, posed.pinned, np.flatnonzero(replay.occupied_at != NEVER))
    return Outcome(replay, posed.quick_bound(), cover=posed.cover)


def greedy(task: Task) -> Outcome:
    posed, problem, brief = Posed.of(task), task.problem, brief_for(task, Prover())
    if problem.budget is not None:
        return _within_budget(posed, problem.budget, brief, searches=False)
    if problem.connected:
        picks = ConnectedSearch(task.graph, task.units.counts, problem.pins, brief).picks
        picks = picks[~posed.pinned.chosen[picks]]
    else:
        picks = greedy_picks(posed.cover, posed.pinned.copy(), task.random, task.progress)
    return posed.outcome(with_picks(posed.first_frames(), Event.GREEDY, picks), posed.quick_bound())


def find_best(task: Task, *, workers: int, is_exact: bool) -> Outcome:
    posed, problem = Posed.of(task), task.problem
    with closing(Prover()) as prover:
        brief = brief_for(task, prover, workers, is_exact=is_exact)
        if problem.budget is not None:
            return _within_budget(posed, problem.budget, brief, searches=True)
        if problem.connected:
            search = ConnectedSearch(task.graph, task.units.counts, problem.pins, brief)
            search.run(posed.quick_bound())
            found = np.setdiff1d(search.members, posed.pins)
            return posed.outcome(with_frame(posed.first_frames(), Event.SEARCH, found), search.bound)
        start = completed(posed.cover, posed.pinned, task.random, task.progress)
        solution = best.minimise(posed.cover, posed.pinned, start, posed.quick_bound(), brief)
    return posed.outcome(with_solution(posed.first_frames(), solution), solution.bound)


def warm_up(task: Task) -> None:
    """Touch the kernels that a small network would not reach."""
    posed, brief = Posed.of(task), brief_for(task, Prover())
    cover = (
        posed.cover if posed.cover.demands is None else posed.cover._replace(demands=np.ones_like(posed.cover.demands))
    )
    if task.problem.budget is not None:
        BudgetSearch(remainder(cover, posed.opening), np.zeros(1, np.int32), brief).cool(1)
    else:
        best.warm_up(cover, posed.opening._replace(needs=np.minimum(posed.opening.needs, 1)), brief)


def _within_budget(posed: Posed, budget: int, brief: Brief, *, searches: bool) -> Outcome:
    cover, pins = posed.cover, posed.pins
    picks = greedy_picks(cover, posed.pinned.copy(), brief.random, brief.progress, budget - len(pins))
    left, by_pins = remainder(cover, posed.pinned), np.count_nonzero(posed.opening.needs > posed.pinned.needs)
    number = np.zeros(len(cover.origins), np.int32)
    number[left.origins] = np.arange(len(left.origins))
    if searches:
        told = replace(brief, watch=lambda served, bound: brief.watch(by_pins + served, by_pins + bound))
        search = BudgetSearch(left, number[picks], told)
        search.run()
        chosen = np.zeros(len(left.origins), bool)
        chosen[search.members] = True
        best.drop_redundant(left, _served_by(left, chosen), chosen)
        replay, served, most = (
            with_frame(posed.first_frames(), Event.SEARCH, left.origins[chosen]),
            search.served,
            search.bound,
        )
    else:
        replay, served = with_picks(posed.first_frames(), Event.GREEDY, picks), served_by(left, number[picks])
        rounds = min(_QUICK_PRICE_PAIRS // (len(left.candidate_elements) + 1) + 1, _MOST_QUICK_PRICE_ROUNDS)
        most = upper_bound(left, budget - len(pins), served, replace(brief, progress=silent), rounds)[0]
    largest = np.cumsum(np.sort(np.diff(left.candidate_ptr))[::-1])
    fewest = len(pins) + int(np.searchsorted(largest, served)) + (served > 0)
    return posed.outcome(replay, fewest, by_pins + most)


def _served_by(cover: Cover, chosen: np.ndarray) -> Position:
    """A position in which just those elements are live that these candidates serve."""
    needs = np.zeros(len(cover.element_ptr) - 1, np.int16)
    needs[cover.candidate_elements[np.repeat(chosen, np.diff(cover.candidate_ptr))]] = 1
    return Position(np.zeros(len(chosen), np.uint8), needs)
