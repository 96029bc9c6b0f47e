"""Greedy and the search on a problem as a set cover."""

from contextlib import closing
from dataclasses import replace

import numpy as np

from solvers.algorithms.replay import Event
from solvers.algorithms.task import Outcome, Task
from solvers.search import best
from solvers.search.budget import BudgetSearch
from solvers.search.cover import cost_of
from solvers.search.exact_costs import exact_minimum
from solvers.search.greedy import completed, greedy_picks
from solvers.search.incumbent import SearchContext
from solvers.search.prover import Prover
from solvers.support.progress import silent
from solvers.variants.budgets import budgeted, within_budget
from solvers.variants.connected import ConnectedSearch
from solvers.variants.instance import CoverInstance, context_for
from solvers.variants.lazy_search import LazySearch
from solvers.variants.playback import with_picks, with_solution
from solvers.variants.zero_injection import ZeroInjectionSearch


def _instance_for(task: Task) -> CoverInstance:
    return CoverInstance.of(task.graph, task.problem, task.units, task.progress)


def _lazy_search(task: Task, instance: CoverInstance, context: SearchContext) -> LazySearch | None:
    if task.problem.connected:
        return ConnectedSearch(task.graph, task.units.counts, task.problem.pins, context)
    if task.problem.zero_injection is not None:
        return ZeroInjectionSearch(instance.cover, instance.pinned, task.problem, context)
    return None


def greedy(task: Task) -> Outcome:
    instance, problem, context = _instance_for(task), task.problem, context_for(task, Prover())
    if problem.budget is not None:
        return within_budget(instance, problem, task.units, task.worths, context, None)
    if search := _lazy_search(task, instance, context):
        picks = search.picks[~instance.pinned.chosen[search.picks]]
    else:
        picks = greedy_picks(instance.cover, instance.pinned.copy(), task.random, task.progress)
    return instance.outcome(with_picks(instance.first_frames(), Event.GREEDY, picks), instance.quick_bound())


def find_best(task: Task, *, workers: int, is_exact: bool) -> Outcome:
    instance, problem, rounding = _instance_for(task), task.problem, task.units.rounding
    with closing(Prover()) as prover:
        context = context_for(task, prover, workers, is_exact=is_exact)
        if problem.budget is not None:
            return within_budget(instance, problem, task.units, task.worths, context, task.publish)
        if search := _lazy_search(task, instance, context):
            task.publish(lambda: search.members)
            search.bound = instance.quick_bound()
            search.run()
            members = search.members
            exact = search.exact_minimum(rounding) if rounding and search.cost == search.bound else None
            replay = instance.search_frames(members if exact is None else exact)
            return replace(instance.outcome(replay, search.bound), is_exact_minimum=exact is not None)
        start = completed(instance.cover, instance.pinned, task.random, task.progress)
        solution = best.minimise(
            instance.cover, instance.pinned, start, instance.quick_bound(), context, None, task.publish
        )
        exact = None
        if rounding and cost_of(instance.cover, solution.chosen) == solution.bound:
            exact = exact_minimum(instance.cover, instance.pinned, solution.chosen, rounding, context)
    if exact is None or exact is solution.chosen:
        replay = with_solution(instance.first_frames(), solution)
    else:  # the reductions went by the rounded costs, and may have ruled this set out
        replay = instance.search_frames(np.flatnonzero(exact))
    return replace(instance.outcome(replay, solution.bound), is_exact_minimum=exact is not None)


def outcome_so_far(task: Task, members: np.ndarray, bound: int) -> Outcome:
    """A search's set as a single step. `bound` is the one that its watch was told."""
    instance = CoverInstance.of(task.graph, task.problem, task.units, silent)
    bounds = (bound,) if task.problem.budget is None else (0, bound)
    return instance.outcome(instance.search_frames(members), *bounds)


def warm_up(task: Task) -> None:
    """Touch the kernels that a small network would not reach."""
    instance, context = _instance_for(task), context_for(task, Prover())
    if (cover := instance.cover).demands is not None:
        cover = cover._replace(demands=np.ones_like(cover.demands))
    if task.problem.connected:
        ConnectedSearch(task.graph, task.units.counts, task.problem.pins, context).warm_up()
    if task.problem.budget is not None:
        left, _ = budgeted(instance, task.problem, task.units, task.worths)
        BudgetSearch(left, np.zeros(1, np.int32), context).cool(1)
    else:
        best.warm_up(cover, instance.opening._replace(needs=np.minimum(instance.opening.needs, 1)), context)
