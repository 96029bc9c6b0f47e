"""A problem with a budget: observing as much as possible with so many members, or with so much money."""

from dataclasses import replace

import numpy as np

from solvers.algorithms.replay import Event
from solvers.algorithms.task import Outcome, Publish
from solvers.errors import InputError
from solvers.problem.cost_units import CostUnits
from solvers.problem.definition import Problem
from solvers.search import best
from solvers.search.budget import BudgetSearch
from solvers.search.budget_bounds import Budgeted, Unrounded, least_cost, served_by, upper_bound
from solvers.search.cover import Cover, Position, Status, numbered_remainder
from solvers.search.greedy import greedy_picks
from solvers.search.incumbent import SearchContext
from solvers.support.progress import silent
from solvers.support.wording import amount, counted
from solvers.variants.instance import CoverInstance
from solvers.variants.playback import with_picks

_QUICK_BOUND_PAIRS, _MOST_QUICK_BOUND_ROUNDS = 2_000_000, 60


def within_budget(
    instance: CoverInstance,
    problem: Problem,
    units: CostUnits,
    weights: CostUnits,
    context: SearchContext,
    publish: Publish | None,
) -> Outcome:
    """Greedy's picks, which are improved by a search if there is somewhere to `publish` its sets."""
    left, position = budgeted(instance, problem, units, weights)
    (cover, worths), rest, pins = priced(instance.cover, weights.counts), left.cover, instance.pins
    by_pins = weights.exact_count_of(np.flatnonzero(instance.opening.needs > instance.pinned.needs))
    number = np.zeros(len(cover.origins), np.int32)
    number[rest.origins] = np.arange(len(rest.origins))
    picks = greedy_picks(cover, position, context.random, context.progress, left.money, worths)
    picks = picks[np.cumsum(units.exact_counts(picks)) <= left.exact.money]
    if publish:
        told = replace(context, watch=lambda served, bound: context.watch(by_pins + served, by_pins + bound))
        search = BudgetSearch(left, number[picks], told)
        publish(lambda: np.append(pins, rest.origins[search.members]))
        search.run()
        chosen = np.zeros(len(rest.origins), bool)
        chosen[search.members] = True
        best.drop_redundant(rest, _served_by(rest, chosen), chosen)
        replay = instance.search_frames(rest.origins[chosen])
        served, most = search.served, search.bound
    else:
        replay, served = with_picks(instance.first_frames(), Event.GREEDY, picks), served_by(left, number[picks])
        rounds = min(_QUICK_BOUND_PAIRS // (len(rest.candidate_elements) + 1) + 1, _MOST_QUICK_BOUND_ROUNDS)
        most = upper_bound(left, served, replace(context, progress=silent), rounds)[0]
    return instance.outcome(replay, units.count_of(pins) + least_cost(left, served), by_pins + most)


def budgeted(
    instance: CoverInstance, problem: Problem, units: CostUnits, weights: CostUnits
) -> tuple[Budgeted, Position]:
    """What is left to decide once the pins are paid for, and the position that it is the remainder of."""
    assert problem.budget is not None
    (cover, worths), pins = priced(instance.cover, weights.counts), instance.pins
    costs, paid = units.exact_counts(cover.origins), units.exact_count_of(pins)
    if (exact_money := units.count_within(problem.budget, units.fineness) - paid) < 0:
        value = units.value_of(paid, units.fineness, upwards=True)
        cost = "" if problem.costs is None else f", which cost {amount(value)}"
        raise InputError(f"{counted(len(pins), 'node')} are pinned{cost}, but the budget is {amount(problem.budget)}")
    money = min(units.count_within(problem.budget) - units.count_of(pins), units.count_of(cover.origins))
    exact_money = min(exact_money, int(costs.sum()))
    position = _within_means(cover, instance.pinned, costs > exact_money, worths)
    rest, elements = numbered_remainder(cover, position)
    exact = Unrounded(costs[rest.origins], exact_money, weights.exact_counts(elements), weights.fineness)
    return Budgeted(rest, money, None if worths is None else worths[elements], exact), position


def priced(cover: Cover, worths: np.ndarray | None) -> tuple[Cover, np.ndarray | None]:
    """With both costs and worths or with neither, so that the kernels need only these two versions."""
    if cover.costs is None and worths is None:
        return cover, None
    ones = np.ones(len(cover.origins), np.int64)
    costs = ones if cover.costs is None else cover.costs
    return cover._replace(costs=costs, demands=ones.astype(np.int32)), ones if worths is None else worths


def _within_means(cover: Cover, pinned: Position, is_too_dear: np.ndarray, worths: np.ndarray | None) -> Position:
    """Without the candidates that are too dear, and the elements that are worth nothing or have no other."""
    position = pinned.copy()
    if worths is None:
        return position
    position.status[is_too_dear & (position.status == Status.OPEN)] = Status.BARRED.value
    position.needs[(_served_by(cover, position.status == Status.OPEN).needs == 0) | (worths == 0)] = 0
    return position


def _served_by(cover: Cover, chosen: np.ndarray) -> Position:
    """A position in which just those elements are live that these candidates serve."""
    needs = np.zeros(len(cover.element_ptr) - 1, np.int32)
    needs[cover.candidate_elements[np.repeat(chosen, np.diff(cover.candidate_ptr))]] = 1
    return Position(np.zeros(len(chosen), np.uint8), needs)
