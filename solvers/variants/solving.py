"""The methods on any problem but the plain one."""

from contextlib import closing
from dataclasses import replace

import numpy as np

from solvers.algorithms.board import replay_of
from solvers.algorithms.replay import NEVER, Event
from solvers.algorithms.task import Outcome, Task
from solvers.graph import Graph
from solvers.problem.cost_units import CostUnits
from solvers.problem.definition import Problem
from solvers.search import best
from solvers.search.budget import BudgetSearch, served_by, upper_bound
from solvers.search.cover import Cover, Position, choose, remainder
from solvers.search.greedy import completed, greedy_picks
from solvers.search.incumbent import Brief
from solvers.search.prover import Prover
from solvers.support.progress import Progress, silent
from solvers.support.randomness import stream
from solvers.variants.connected import ConnectedSearch
from solvers.variants.instance import Posed
from solvers.variants.playback import blank_replay, with_frame, with_picks, with_solution

_QUICK_PRICE_PAIRS, _MOST_QUICK_PRICE_ROUNDS = 2_000_000, 60


def _posed(task: Task) -> Posed:
    return Posed.of(task.graph, task.problem, task.units, task.progress)


def _brief_for(task: Task, prover: Prover, workers: int = 1, *, is_exact: bool = False) -> Brief:
    return Brief(
        task.random, task.progress, task.deadline, prover, task.watch, workers, is_exact, float(task.units.unit)
    )


def leaf_removal(task: Task) -> Outcome:
    """Along arcs, if there are any. Some minimum holds all that it occupies, so those count as pins in the bound."""
    posed, replay = _posed(task), task.along_arcs or replay_of(task.peeled)
    choose(posed.cover, posed.pinned, np.flatnonzero(replay.occupied_at != NEVER))
    return Outcome(replace(replay, sight=posed.sight), posed.quick_bound())


def greedy(task: Task) -> Outcome:
    posed, problem, brief = _posed(task), task.problem, _brief_for(task, Prover())
    if problem.budget is not None:
        return _within_budget(posed, problem.budget, brief, searches=False)
    if problem.connected:
        picks = ConnectedSearch(task.graph, task.units.counts, problem.pins, brief).picks
        picks = picks[~posed.pinned.chosen[picks]]
    else:
        picks = greedy_picks(posed.cover, posed.pinned.copy(), task.random, task.progress)
    return posed.outcome(with_picks(posed.first_frames(), Event.GREEDY, picks), posed.quick_bound())


def find_best(task: Task, *, workers: int, is_exact: bool) -> Outcome:
    posed, problem = _posed(task), task.problem
    with closing(Prover()) as prover:
        brief = _brief_for(task, prover, workers, is_exact=is_exact)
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


def greedy_curve(graph: Graph, problem: Problem, progress: Progress) -> np.ndarray:
    """The targets that greedy observes with no member, with the first, and so on until it has all that it can."""
    posed = Posed.of(graph, replace(problem, budget=graph.node_count), CostUnits(), progress)
    picks = np.append(posed.pins, greedy_picks(posed.cover, posed.pinned, stream(1, "greedy"), progress))
    observed_at = posed.outcome(with_picks(blank_replay(graph.node_count), Event.GREEDY, picks), 0).replay.observed_at
    return np.cumsum(np.bincount(observed_at[observed_at != NEVER], minlength=len(picks) + 1))


def warm_up(task: Task) -> None:
    """Touch the kernels that a small network would not reach."""
    posed, brief = _posed(task), _brief_for(task, Prover())
    if (cover := posed.cover).demands is not None:
        cover = cover._replace(demands=np.ones_like(cover.demands))
    if task.problem.budget is not None:
        BudgetSearch(remainder(cover, posed.opening), np.zeros(1, np.int32), brief).cool(1)
    else:
        best.warm_up(cover, posed.opening._replace(needs=np.minimum(posed.opening.needs, 1)), brief)


def _within_budget(posed: Posed, budget: int, brief: Brief, *, searches: bool) -> Outcome:
    cover, pins = posed.cover, posed.pins
    picks = greedy_picks(cover, posed.pinned.copy(), brief.random, brief.progress, budget - len(pins))
    left, by_pins = remainder(cover, posed.pinned), int(np.count_nonzero(posed.opening.needs > posed.pinned.needs))
    number = np.zeros(len(cover.origins), np.int32)
    number[left.origins] = np.arange(len(left.origins))
    if searches:
        told = replace(brief, watch=lambda served, bound: brief.watch(by_pins + served, by_pins + bound))
        search = BudgetSearch(left, number[picks], told)
        search.run()
        chosen = np.zeros(len(left.origins), bool)
        chosen[search.members] = True
        best.drop_redundant(left, _served_by(left, chosen), chosen)
        replay = with_frame(posed.first_frames(), Event.SEARCH, left.origins[chosen])
        served, most = search.served, search.bound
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
