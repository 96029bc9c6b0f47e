"""Which candidates are in every minimum cover, in some, and in none.

Barring loses minima, but it shows which elements decide the cost: those that forced a candidate, and those left over.
A cover of these alone is no cheaper than a cover of all. So every minimum is also a minimum of each *group*, a
component of these elements with all their coverers, and holds no other candidate. What that and the safe reductions
leave is settled by a walk among equal covers, by branching, and at last by asking HiGHS for a minimum that
contradicts as much as possible of what all minima so far agree on.
"""

import math
from collections.abc import Callable
from contextlib import closing
from dataclasses import replace
from enum import IntEnum

import numpy as np

from solvers.search.best import minimise
from solvers.search.branching import Tiny, cheaper_cover, is_tiny, load, new_tiny
from solvers.search.cover import (
    Cover,
    Position,
    Status,
    amount,
    component_costs,
    component_work,
    coverers_of,
    elements_of,
    for_candidates,
    opening_position,
    remainder,
    with_rising_rows,
)
from solvers.search.exact_costs import has_rounded_costs, is_only_minimum, minimum_by_turns
from solvers.search.greedy import completed
from solvers.search.incumbent import SearchContext
from solvers.search.local_search import replace_members
from solvers.search.merging import merge
from solvers.search.program import program_of
from solvers.search.reduction import reduce
from solvers.search.walker import Count, Walker, add, drop, enter, new_walker
from solvers.support.jit import kernel
from solvers.support.randomness import below
from solvers.support.rounding import Rounding

_MINIMUM_SHARE = 0.6
"""Of the time. If some component is not proved by then, the rest can still be settled."""
_FIRST_PATIENCE, _LEAST_PATIENCE, _PATIENCE = 1, 10, 300
_WORK_WITHOUT_NEWS = 1_500_000
"""In a large cover a round is dear, and an exact solver finds the last few minima sooner."""
"""Turns of the walk without news, before the tiny components are branched on and before HiGHS is asked."""
_TINY_PER_CHUNK = 200


class Role(IntEnum):
    UNDECIDED = 0
    ALWAYS = 1
    SOMETIMES = 2
    NEVER = 3


def find_roles(
    whole: Cover,
    opening: Position,
    rounding: Rounding | None,
    context: SearchContext,
    tell: Callable[[np.ndarray], None],
) -> np.ndarray:
    """A `Role` for each candidate. `tell` is shown them as they fill in."""
    ranked = whole._replace(costs=rounding.ranks) if rounding else whole
    position, roles = _narrowed(ranked, opening, context), np.full(len(whole.origins), Role.NEVER.value, np.uint8)
    roles[position.chosen] = Role.ALWAYS.value
    cover = with_rising_rows(remainder(whole, position))

    def show(own: np.ndarray | int) -> None:
        roles[cover.origins] = own
        tell(roles.copy())

    show(Role.UNDECIDED.value)
    if len(cover.origins) and context.deadline.left > 0:
        _RoleSearch(cover, rounding and rounding.among(cover.origins), context, show).run()
    return roles


def _narrowed(whole: Cover, opening: Position, context: SearchContext) -> Position:
    """A position with the same minima."""
    position = opening.copy()
    while context.deadline.left > 0:
        reduce(whole, position, context.progress, lambda: context.deadline.left, keeps_all=True)
        is_useless = position.status == Status.OPEN
        is_useless[_groups(whole, position, context).origins] = False
        if not is_useless.any():
            break
        position.status[is_useless] = Status.BARRED.value
    return position


def _groups(whole: Cover, position: Position, context: SearchContext) -> Cover:
    reduced = position.copy()
    reduction = reduce(whole, reduced, context.progress, lambda: context.deadline.left)
    return remainder(whole, position._replace(needs=position.needs * ((reduced.needs > 0) | reduction.has_forced)))


class _RoleSearch:
    def __init__(
        self, cover: Cover, rounding: Rounding | None, context: SearchContext, show: Callable[[np.ndarray], None]
    ) -> None:
        self._cover, self._rounding, self._context, self._show = cover, rounding, context, show
        opening = opening_position(cover)
        proving = replace(context, deadline=context.deadline.part(_MINIMUM_SHARE), is_exact=True)
        found = minimise(cover, opening, completed(cover, opening, context.random, context.progress), 0, proving)
        self._minimum, self._groups = found.chosen, _groups(cover, opening, context)
        self._is_proved = ~np.logical_or.reduceat(found.is_unproved, cover.candidate_starts[:-1])
        self._varies, self._is_fixed = np.zeros((2, len(cover.origins)), bool)

    def run(self) -> None:
        cover, rounding = self._cover, self._rounding
        # Equal sums of rounded costs say nothing, so the walk and the branching must keep out of these components.
        rounded = self._open()[has_rounded_costs(cover, rounding)[self._open()]] if rounding else np.zeros(0, int)
        self._is_proved[rounded] = False
        self._explore(_FIRST_PATIENCE)
        tiny = self._open()[is_tiny(cover)[self._open()]]
        for start in range(0, len(tiny), _TINY_PER_CHUNK):
            if self._goes_on():
                chunk = tiny[start : start + _TINY_PER_CHUNK]
                _branch(cover, new_tiny(), chunk, self._minimum, self._varies, self._is_fixed)
        work = max(int(component_work(cover)[self._open()].sum()), 1)
        self._explore(min(max(_WORK_WITHOUT_NEWS // work, _LEAST_PATIENCE), _PATIENCE))
        for component in self._open().tolist():
            while self._goes_on() and self._contradict(component):
                pass
        if rounding:
            self._settle_exactly(rounded, rounding)
        self._goes_on()

    def _settle_exactly(self, components: np.ndarray, rounding: Rounding) -> None:
        cover = self._cover
        is_alone = np.zeros(len(self._is_proved), bool)
        is_alone[components] = is_only_minimum(cover, self._minimum, rounding, components, self._context)
        self._is_fixed |= for_candidates(cover, is_alone)
        for component in components[~is_alone[components]].tolist():
            if self._goes_on():
                self._contradict_exactly(component, rounding)

    def _contradict_exactly(self, component: int, rounding: Rounding) -> None:
        """Agreeing with the known cover costs a little, but all of that less than any real difference in cost."""
        span = slice(*self._cover.candidate_starts[component : component + 2])
        program, known, varies = program_of(self._cover, component), self._minimum[span], self._varies[span]
        costs = rounding.exact[span] // math.gcd(*rounding.exact[span]) * (len(known) + 1)
        while True:
            tilted = program._replace(costs=costs + np.where(known, 1, -1) * ~varies)
            if (other := minimum_by_turns(tilted, known, self._context)) is None:
                return
            if costs[other].sum() < costs[known].sum():
                known[:] = other
            elif ((other != known) & ~varies).any():
                varies |= other != known
            else:
                self._is_fixed[span] = ~varies
                return

    def _explore(self, patience: int) -> None:
        """A local search wanders off, and each of its pieces that costs no more makes another minimum."""
        cover, random, components = self._cover, self._context.random, self._open()
        wanderer, walker, idle = new_walker(cover, 1), new_walker(cover, 1), 0
        wanderer.chosen[:] = walker.chosen[:] = self._minimum
        work = component_work(cover)
        while idle < patience and len(components) and self._context.deadline.left > 0:
            known = np.count_nonzero(self._varies)
            self._context.progress("Roles", known / len(self._varies))
            wanderer.counts[Count.ENTERED] = walker.counts[Count.ENTERED] = -1
            _wander(cover, wanderer, components, work, random)
            merge(cover, walker.chosen, wanderer.chosen)
            self._varies |= walker.chosen != self._minimum
            _walk(cover, walker, components, self._varies, random)
            idle = idle + 1 if np.count_nonzero(self._varies) == known else 0

    def _open(self) -> np.ndarray:
        """The proved components that are not yet settled, the smallest first."""
        is_open = np.logical_or.reduceat(~(self._varies | self._is_fixed), self._cover.candidate_starts[:-1])
        components = np.flatnonzero(is_open & self._is_proved)
        return components[np.argsort(component_work(self._cover)[components], kind="stable")]

    def _goes_on(self) -> bool:
        fixed = np.where(self._minimum, Role.ALWAYS.value, Role.NEVER.value)
        roles = np.select([self._varies, self._is_fixed], [Role.SOMETIMES.value, fixed], Role.UNDECIDED.value)
        self._show(roles)
        self._context.progress("Roles", float(np.mean(roles != Role.UNDECIDED.value)))
        return self._context.deadline.left > 0

    def _contradict(self, component: int) -> bool:
        """Return whether there was news, and more may come."""
        cover, groups, context = self._cover, self._groups, self._context
        span = slice(*cover.candidate_starts[component : component + 2])
        minimum, varies = self._minimum[span], self._varies[span]
        program, is_own = program_of(cover, component), (groups.origins >= span.start) & (groups.origins < span.stop)
        own_groups = np.flatnonzero(is_own[groups.candidate_starts[:-1]])
        columns, budgets = groups.origins[is_own] - span.start, component_costs(groups, self._minimum[groups.origins])
        program = program.with_budget(
            columns, program.costs[columns], budgets[own_groups], np.diff(groups.candidate_starts)[own_groups]
        )
        if len(others := np.setdiff1d(np.arange(len(minimum)), columns)):
            program = program.with_budget(others, np.ones(len(others), np.int64), 0)
        # Each flag is negated so that it says "as in the known minimum", and each such agreement costs 1.
        program = program.negated(~minimum)._replace(costs=(~varies).astype(np.int64))
        agreeing = program.cost_of(start := np.ones(len(minimum), bool))
        with closing(context.prover.attempt(program, start, "highs", context.deadline.left)) as findings:
            for bound, agrees in findings:
                if agrees is not None:
                    varies |= ~agrees
                if bound >= agreeing:
                    self._is_fixed[span] = ~varies
                context.progress("Roles", float(np.mean(self._varies | self._is_fixed)))
                if context.deadline.left <= 0:
                    break
        return 0 < int(np.count_nonzero(~varies)) < agreeing


@kernel
def _wander(cover: Cover, walker: Walker, components: np.ndarray, work: np.ndarray, random: np.ndarray) -> None:
    for component in components:
        replace_members(cover, walker, component, 2 * work[component], 0, random)


@kernel
def _walk(cover: Cover, walker: Walker, components: np.ndarray, varies: np.ndarray, random: np.ndarray) -> None:
    """Let each outsider in, and out again unless a member of the same cost can then go."""
    for component in components:
        enter(cover, walker, component, False)
        for newcomer in range(cover.candidate_starts[component], cover.candidate_starts[component + 1]):
            if walker.chosen[newcomer]:
                continue
            add(cover, walker, newcomer, False)
            leaver, choices = newcomer, 1
            for element in elements_of(cover, newcomer):
                if walker.covered[element] != amount(cover.demands, element) + 1:
                    continue
                for member in coverers_of(cover, element):
                    is_spare = walker.chosen[member] and walker.score[member] == 0 and member != newcomer
                    if is_spare and amount(cover.costs, member) == amount(cover.costs, newcomer):
                        varies[member] = varies[newcomer] = True
                        choices += 1
                        leaver = member if below(random, choices) == 0 else leaver
            drop(cover, walker, leaver, False)


@kernel
def _branch(
    cover: Cover, tiny: Tiny, components: np.ndarray, minimum: np.ndarray, varies: np.ndarray, is_fixed: np.ndarray
) -> None:
    for component in components:
        candidates, elements = load(cover, tiny, component)
        known = cost = 0
        for bit in range(candidates):
            if minimum[tiny.candidates[bit]]:
                known, cost = known | 1 << bit, cost + tiny.costs[bit]
        for bit in range(candidates):
            if not varies[tiny.candidates[bit]]:
                found, _, is_complete = cheaper_cover(
                    tiny, elements, 1 << bit & ~known, 1 << bit & known, cost + 1, cost
                )
                is_fixed[tiny.candidates[bit]] = is_complete and not found
                for other in range(candidates if found else 0):
                    varies[tiny.candidates[other]] |= (found ^ known) >> other & 1 == 1
