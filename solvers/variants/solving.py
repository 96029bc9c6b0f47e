"""The methods on any problem but the plain one."""

from contextlib import closing
from dataclasses import replace

import numpy as np

from solvers.algorithms.board import replay_of
from solvers.algorithms.replay import NEVER, Event
from solvers.algorithms.task import Outcome, Publish, Task
from solvers.graph import Graph
from solvers.problem.cost_units import CostUnits
from solvers.problem.definition import Problem
from solvers.search import best
from solvers.search.budget import BudgetSearch, served_by, upper_bound
from solvers.search.cover import Cover, Position, choose, remainder
from solvers.search.greedy import completed, greedy_picks
from solvers.search.incumbent import SearchContext
from solvers.search.prover import Prover
from solvers.support.progress import Progress, silent
from solvers.support.randomness import stream
from solvers.variants.connected import ConnectedSearch
from solvers.variants.instance import CoverInstance, context_for
from solvers.variants.playback import blank_replay, with_picks, with_solution

_QUICK_PRICE_PAIRS, _MOST_QUICK_PRICE_ROUNDS = 2_000_000, 60


def _instance_for(task: Task) -> CoverInstance:
    return CoverInstance.of(task.graph, task.problem, task.units, task.progress)


def leaf_removal(task: Task) -> Outcome:
    """Along arcs, if there are any. Some minimum holds all that it occupies, so those count as pins in the bound."""
    instance, replay = _instance_for(task), task.along_arcs or replay_of(task.peeled)
    choose(instance.cover, instance.pinned, np.flatnonzero(replay.occupied_at != NEVER))
    return Outcome(replace(replay, sight=instance.sight), instance.quick_bound())


def greedy(task: Task) -> Outcome:
    instance, problem, context = _instance_for(task), task.problem, context_for(task, Prover())
    if problem.budget is not None:
        return _within_budget(instance, problem.budget, context, None)
    if problem.connected:
        picks = ConnectedSearch(task.graph, task.units.counts, problem.pins, context).picks
        picks = picks[~instance.pinned.chosen[picks]]
    else:
        picks = greedy_picks(instance.cover, instance.pinned.copy(), task.random, task.progress)
    return instance.outcome(with_picks(instance.first_frames(), Event.GREEDY, picks), instance.quick_bound())


def find_best(task: Task, *, workers: int, is_exact: bool) -> Outcome:
    instance, problem = _instance_for(task), task.problem
    with closing(Prover()) as prover:
        context = context_for(task, prover, workers, is_exact=is_exact)
        if problem.budget is not None:
            return _within_budget(instance, problem.budget, context, task.publish)
        if problem.connected:
            search = ConnectedSearch(task.graph, task.units.counts, problem.pins, context)
            task.publish(lambda: search.members)
            search.run(instance.quick_bound())
            return instance.outcome(instance.search_frames(search.members), search.bound)
        start = completed(instance.cover, instance.pinned, task.random, task.progress)
        solution = best.minimise(
            instance.cover, instance.pinned, start, instance.quick_bound(), context, None, task.publish
        )
    return instance.outcome(with_solution(instance.first_frames(), solution), solution.bound)


def outcome_so_far(task: Task, members: np.ndarray, bound: int) -> Outcome:
    """A search's set as a single step. `bound` is the one that its watch was told."""
    instance = CoverInstance.of(task.graph, task.problem, task.units, silent)
    bounds = (bound,) if task.problem.budget is None else (0, bound)
    return instance.outcome(instance.search_frames(members), *bounds)


def greedy_curve(graph: Graph, problem: Problem, progress: Progress) -> np.ndarray:
    """The targets that greedy observes with no member, with the first, and so on until it has all that it can."""
    instance = CoverInstance.of(graph, replace(problem, budget=graph.node_count), CostUnits(), progress)
    picks = np.append(instance.pins, greedy_picks(instance.cover, instance.pinned, stream(1, "greedy"), progress))
    replay = with_picks(blank_replay(graph.node_count), Event.GREEDY, picks)
    observed_at = instance.outcome(replay, 0).replay.observed_at
    return np.cumsum(np.bincount(observed_at[observed_at != NEVER], minlength=len(picks) + 1))


def warm_up(task: Task) -> None:
    """Touch the kernels that a small network would not reach."""
    instance, context = _instance_for(task), context_for(task, Prover())
    if (cover := instance.cover).demands is not None:
        cover = cover._replace(demands=np.ones_like(cover.demands))
    if task.problem.budget is not None:
        BudgetSearch(remainder(cover, instance.opening), np.zeros(1, np.int32), context).cool(1)
    else:
        best.warm_up(cover, instance.opening._replace(needs=np.minimum(instance.opening.needs, 1)), context)


def _within_budget(instance: CoverInstance, budget: int, context: SearchContext, publish: Publish | None) -> Outcome:
    """Greedy's picks, which are improved by a search if there is somewhere to `publish` its sets."""
    cover, pins = instance.cover, instance.pins
    picks = greedy_picks(cover, instance.pinned.copy(), context.random, context.progress, budget - len(pins))
    left = remainder(cover, instance.pinned)
    by_pins = int(np.count_nonzero(instance.opening.needs > instance.pinned.needs))
    number = np.zeros(len(cover.origins), np.int32)
    number[left.origins] = np.arange(len(left.origins))
    if publish:
        told = replace(context, watch=lambda served, bound: context.watch(by_pins + served, by_pins + bound))
        search = BudgetSearch(left, number[picks], told)
        publish(lambda: np.append(pins, left.origins[search.members]))
        search.run()
        chosen = np.zeros(len(left.origins), bool)
        chosen[search.members] = True
        best.drop_redundant(left, _served_by(left, chosen), chosen)
        replay = instance.search_frames(left.origins[chosen])
        served, most = search.served, search.bound
    else:
        replay, served = with_picks(instance.first_frames(), Event.GREEDY, picks), served_by(left, number[picks])
        rounds = min(_QUICK_PRICE_PAIRS // (len(left.candidate_elements) + 1) + 1, _MOST_QUICK_PRICE_ROUNDS)
        most = upper_bound(left, budget - len(pins), served, replace(context, progress=silent), rounds)[0]
    largest = np.cumsum(np.sort(np.diff(left.candidate_ptr))[::-1])
    fewest = len(pins) + int(np.searchsorted(largest, served)) + (served > 0)
    return instance.outcome(replay, fewest, by_pins + most)


def _served_by(cover: Cover, chosen: np.ndarray) -> Position:
    """A position in which just those elements are live that these candidates serve."""
    needs = np.zeros(len(cover.element_ptr) - 1, np.int16)
    needs[cover.candidate_elements[np.repeat(chosen, np.diff(cover.candidate_ptr))]] = 1
    return Position(np.zeros(len(chosen), np.uint8), needs)
