"""From a cover that is a minimum by rounded costs to one that is a minimum by the exact ones.

The kernels count in 64 bits, which costs such as 1/3 or √2 outgrow. Rounding them matters only between covers that
cost nearly the same, so most components are cleared at once. The provers, which take any integers, get the rest.
"""

from collections.abc import Callable
from contextlib import closing

import numpy as np

from solvers.search import schedule
from solvers.search.branching import MOST_CANDIDATES, is_tiny, new_tiny, settle_tiny
from solvers.search.cover import Cover, Position, component_costs, remainder
from solvers.search.incumbent import SearchContext
from solvers.search.program import Program, program_of
from solvers.search.reduction import reduce, reduced_set
from solvers.support.rounding import Rounding

_STAGE = "Comparing the costs exactly"
_FIRST_TURN = 1
"""The least seconds for each engine. Each further turn is twice as long."""


def exact_minimum(
    whole: Cover, opening: Position, start: np.ndarray, rounding: Rounding, context: SearchContext
) -> np.ndarray | None:
    """`start` must be a minimum by the rounded costs, and is returned if no cover is cheaper. None means unproved."""
    position = opening.copy()
    reduction = reduce(whole._replace(costs=rounding.ranks), position, context.progress, lambda: context.deadline.left)
    if not _goes_on(context):
        return None
    chosen, cover = reduced_set(position, reduction, start), remainder(whole, position)
    own, own_rounding = chosen[cover.origins], rounding.among(cover.origins)
    rounded = np.flatnonzero(has_rounded_costs(cover, own_rounding))
    for component in rounded[~is_only_minimum(cover, own, own_rounding, rounded, context)].tolist():
        span = slice(*cover.candidate_starts[component : component + 2])
        program = program_of(cover, component)._replace(costs=own_rounding.exact[span])
        if (minimum := minimum_by_turns(program, own[span], context)) is None:
            return None
        own[span] = minimum
    chosen[cover.origins] = own
    return chosen if rounding.exact[chosen].sum() < rounding.exact[start].sum() else start


def has_rounded_costs(cover: Cover, rounding: Rounding) -> np.ndarray:
    """A flag for each component."""
    return np.logical_or.reduceat(rounding.is_rounded, cover.candidate_starts[:-1])


def is_only_minimum(
    cover: Cover, chosen: np.ndarray, rounding: Rounding, components: np.ndarray, context: SearchContext
) -> np.ndarray:
    """Flags those of these components in which it is quickly shown that every other cover is dearer.

    That is so if the cover stays a minimum when its members' costs are rounded up, and all the others' down.
    """
    assert cover.costs is not None
    worst = cover._replace(costs=cover.costs + rounding.margin * chosen)
    tiny, bounds = components[is_tiny(cover)[components]], np.zeros(len(cover.candidate_starts) - 1, np.int64)
    rivals = chosen.copy()
    for start in range(0, len(tiny), schedule.TINY_PER_CHUNK):
        if _goes_on(context):
            settle_tiny(worst, new_tiny(), tiny[start : start + schedule.TINY_PER_CHUNK], rivals, bounds)
    return (bounds == component_costs(worst, chosen))[components]


def minimum_by_turns(program: Program, start: np.ndarray, context: SearchContext) -> np.ndarray | None:
    """HiGHS suits many different costs, and MaxSAT suits small programs and near ties. None if neither proves it."""
    engines = ("maxsat", "highs") if len(start) <= MOST_CANDIDATES else ("highs", "maxsat")
    # The proof by the rounded costs has taken most of the time so far, and this one is about as hard.
    seconds = max(context.deadline.elapsed, _FIRST_TURN)
    while seconds < 2 * max(context.deadline.allowed, _FIRST_TURN):  # an engine that has failed takes no time at all
        for engine in engines:
            if not _goes_on(context):
                return None
            start, is_proved = attempt_minimum(program, start, engine, seconds, context, lambda: _goes_on(context))
            if is_proved:
                return start
        seconds *= 2
    return None


def attempt_minimum(
    program: Program,
    start: np.ndarray,
    engine: str,
    seconds: float,
    context: SearchContext,
    goes_on: Callable[[], bool],
) -> tuple[np.ndarray, bool]:
    """The cheapest solution that is known afterwards, and whether it is proved to be a minimum."""
    best, proved = start, 0
    with closing(context.prover.attempt(program, start, engine, seconds)) as findings:
        for bound, chosen in findings:
            if chosen is not None and program.cost_of(chosen) < program.cost_of(best):
                best = chosen
            proved = max(proved, bound)
            if not goes_on():
                break
    return best, program.cost_of(best) == proved


def _goes_on(context: SearchContext) -> bool:
    deadline = context.deadline
    context.progress(_STAGE, min(deadline.elapsed / deadline.allowed, 1))
    return deadline.left > 0
