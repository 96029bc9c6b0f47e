"""Finding a minimum cover: reduce, and search what is left until the bound is met or time is up."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from solvers.search import schedule
from solvers.search.branching import new_tiny, settle_tiny
from solvers.search.cover import Cover, Position, Status, cost_of, elements_of, for_candidates, remainder
from solvers.search.incumbent import Incumbent, SearchContext
from solvers.search.phases import Search
from solvers.search.reduction import Reduction, reduce, reduced_set
from solvers.search.relaxation import Relaxation
from solvers.search.strategies import Strategies
from solvers.support.jit import kernel

PASSES_TO_SET_UP, PASSES_TO_FINISH = 12, 2
_SECONDS_PER_ENTRY = 1.5e-8


@dataclass(frozen=True)
class Solution:
    chosen: np.ndarray
    bound: int
    reduction: Reduction
    reduced: Position
    is_unproved: np.ndarray
    """Flags for the candidates of those components whose cost may not be the least."""


Shortcut = Callable[[Position], np.ndarray | None]
"""From the reduced position, a cover by BPD if there is time for little else."""


def one_pass(whole: Cover) -> float:
    """Seconds over a large cover's rows, from which the steps that cannot be cut short are budgeted."""
    return _SECONDS_PER_ENTRY * len(whole.candidate_elements)


def minimise(
    whole: Cover,
    opening: Position,
    start: np.ndarray,
    known_bound: int,
    context: SearchContext,
    shortcut: Shortcut | None = None,
    publish: Callable[[Callable[[], np.ndarray]], None] = lambda members: None,
) -> Solution:
    """`start` flags a cover that agrees with `opening`. No member of the outcome is redundant, unless it was given."""
    position, reserve = opening.copy(), PASSES_TO_FINISH * one_pass(whole)
    reduction = _reduce_while_it_pays(whole, position, context, reserve)
    chosen, fixed = reduced_set(position, reduction, start), cost_of(whole, position.chosen)
    bound, is_unproved = max(known_bound, fixed + int(position.needs.any())), position.status == Status.OPEN
    publish(lambda: np.flatnonzero(chosen))
    context.watch(cost_of(whole, chosen), bound)

    def is_worth_going_on() -> bool:
        return cost_of(whole, chosen) > bound and context.deadline.left > PASSES_TO_SET_UP * one_pass(whole)

    decimated = shortcut(position) if shortcut and is_worth_going_on() else None
    if decimated is not None:
        chosen = min(chosen, reduced_set(position, reduction, decimated), key=lambda each: cost_of(whole, each))
        context.watch(cost_of(whole, chosen), bound)
    if is_worth_going_on():
        cover = remainder(whole, position)
        incumbent = Incumbent(context, cover, chosen[cover.origins], fixed, bound, reserve)
        publish(lambda: np.append(np.flatnonzero(position.chosen), cover.origins[incumbent.best]))
        search = Search(incumbent, follows_beliefs=decimated is not None)
        search.find_minimum() if context.is_exact else search.find_best()
        chosen[cover.origins], bound = incumbent.best, incumbent.bound
        is_unproved[cover.origins] = for_candidates(cover, incumbent.costs != incumbent.bounds)
    drop_redundant(whole, opening, chosen)
    return Solution(chosen, bound, reduction, position, is_unproved & (cost_of(whole, chosen) > bound))


def drop_redundant(whole: Cover, opening: Position, chosen: np.ndarray) -> None:
    members = np.flatnonzero(chosen & (opening.status == Status.OPEN))
    if whole.costs is not None:
        members = members[np.argsort(-whole.costs[members], kind="stable")]
    _drop_redundant(whole, members, -opening.needs.astype(np.int32), chosen)


def warm_up(whole: Cover, opening: Position, context: SearchContext) -> None:
    """Touch the kernels that a small cover would not reach. Without repeats, all its elements need one coverer."""
    cover = remainder(whole, opening)
    unwatched = replace(context, watch=SearchContext.watch)
    incumbent = Incumbent(unwatched, cover, np.ones(len(cover.origins), bool), 0, 0, reserve=0)
    strategies = Strategies(incumbent, context.random)
    strategies.rebuild(10)
    strategies.swap()
    if cover.costs is None:
        strategies.tile()
        strategies.anneal(incumbent.open)
    strategies.replace(1)
    Relaxation(cover).improve(incumbent.open, 1)
    settle_tiny(cover, new_tiny(), incumbent.open, incumbent.best, incumbent.bounds)


def _reduce_while_it_pays(whole: Cover, position: Position, context: SearchContext, reserve: float) -> Reduction:
    deadline = context.deadline
    began, at_start = deadline.elapsed, max(position.live_count, 1)

    def pays(work: int) -> bool:
        """By the clock alone, a short stall would leave another cover to be searched, and so give another set."""
        spent = min(deadline.elapsed - began, schedule.REDUCTION_WORK * work / schedule.WORK_PER_SECOND)
        return spent <= (schedule.REDUCTION_SHARE + 1 - position.live_count / at_start) * deadline.planned

    return reduce(whole, position, context.progress, lambda: deadline.left - reserve, pays=pays)


@kernel
def _drop_redundant(whole: Cover, members: np.ndarray, surplus: np.ndarray, chosen: np.ndarray) -> None:
    for member in members:
        for element in elements_of(whole, member):
            surplus[element] += 1
    for member in members:
        least = 0
        for element in elements_of(whole, member):
            surplus[element] -= 1
            least = min(least, surplus[element])
        chosen[member] = least < 0
        for element in elements_of(whole, member):
            surplus[element] += chosen[member]
