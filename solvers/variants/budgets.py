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
from solvers.search.budget_bounds import Budgeted, least_cost, served_by, upper_bound
from solvers.search.cover import Cover, Position, Status, cost_of, numbered_remainder
from solvers.search.greedy import greedy_picks
from solvers.search.incumbent import SearchContext
from solvers.support.progress import Progress, silent
from solvers.support.wording import amount, counted
from solvers.variants.instance import CoverInstance
from solvers.variants.playback import with_picks

_QUICK_PRICE_PAIRS, _MOST_QUICK_PRICE_ROUNDS = 2_000_000, 60


def within_budget(
    instance: CoverInstance,
    problem: Problem,
    units: CostUnits,
    worths: np.ndarray | None,
    context: SearchContext,
    publish: Publish | None,
) -> Outcome:
    """Greedy's picks, which are improved by a search if there is somewhere to `publish` its sets."""
    assert problem.budget is not None
    cover, worths = priced(instance.cover, worths)
    pins, paid = instance.pins, cost_of(cover, instance.pinned.chosen)
    if (money := units.count_within(problem.budget) - paid) < 0:
        cost = "" if problem.costs is None else f", which cost {amount(units.value_of(paid))}"
        raise InputError(f"{counted(len(pins), 'node')} are pinned{cost}, but the budget is {amount(problem.budget)}")
    money = min(money, cost_of(cover, np.ones(len(cover.origins), bool)))
    position = _within_means(cover, instance.pinned, money, worths)
    picks = greedy_picks(cover, position.copy(), context.random, context.progress, money, worths)
    rest, elements = numbered_remainder(cover, position)
    left = Budgeted(rest, money, None if worths is None else worths[elements])
    is_pinned_worth = instance.opening.needs > instance.pinned.needs
    by_pins = int(np.count_nonzero(is_pinned_worth) if worths is None else worths[is_pinned_worth].sum())
    number = np.zeros(len(cover.origins), np.int32)
    number[rest.origins] = np.arange(len(rest.origins))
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
        rounds = min(_QUICK_PRICE_PAIRS // (len(rest.candidate_elements) + 1) + 1, _MOST_QUICK_PRICE_ROUNDS)
        most = upper_bound(left, served, replace(context, progress=silent), rounds)[0]
    return instance.outcome(replay, paid + least_cost(left, served), by_pins + most)


def priced(cover: Cover, worths: np.ndarray | None) -> tuple[Cover, np.ndarray | None]:
    """With both costs and worths or with neither, so that the kernels need only these two versions."""
    if cover.costs is None and worths is None:
        return cover, None
    ones = np.ones(len(cover.origins), np.int64)
    costs = ones if cover.costs is None else cover.costs
    return cover._replace(costs=costs, demands=ones.astype(np.int16)), ones if worths is None else worths


def all_picks(instance: CoverInstance, worths: np.ndarray | None, random: np.ndarray, progress: Progress) -> np.ndarray:
    """The pins, and then what greedy would buy with no end to its money."""
    cover, worths = priced(instance.cover, worths)
    return np.append(instance.pins, greedy_picks(cover, instance.pinned.copy(), random, progress, worths=worths))


def _within_means(cover: Cover, pinned: Position, money: int, worths: np.ndarray | None) -> Position:
    """Without the candidates that are too dear, and the elements that are worth nothing or have no other."""
    if cover.costs is None or worths is None:
        return pinned
    position = pinned.copy()
    position.status[(cover.costs > money) & (position.status == Status.OPEN)] = Status.BARRED.value
    position.needs[(_served_by(cover, position.status == Status.OPEN).needs == 0) | (worths == 0)] = 0
    return position


def _served_by(cover: Cover, chosen: np.ndarray) -> Position:
    """A position in which just those elements are live that these candidates serve."""
    needs = np.zeros(len(cover.element_ptr) - 1, np.int16)
    needs[cover.candidate_elements[np.repeat(chosen, np.diff(cover.candidate_ptr))]] = 1
    return Position(np.zeros(len(chosen), np.uint8), needs)
