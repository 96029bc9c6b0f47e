"""Serving elements of as much worth as possible, with a fixed number of candidates or a fixed sum of money."""

import itertools
import math
from collections.abc import Sequence
from contextlib import closing
from dataclasses import replace
from functools import reduce
from operator import or_

import numpy as np

from solvers.search.best import minimise
from solvers.search.budget_bounds import BOUND_SHARE, Budgeted, served_by, times_covered, upper_bound
from solvers.search.cover import Cover, amount, coverers_of, elements_of, opening_position, with_rising_rows
from solvers.search.greedy import completed
from solvers.search.incumbent import SearchContext
from solvers.search.program import Program
from solvers.support.jit import kernel
from solvers.support.randomness import below, uniform

_MOST_TRIED_IN_FULL, _MOST_BITS_TRIED = 3000, 2 * 10**9
_HOT, _COLD, _TEMPERATURES = 0.8, 0.15, 20
_FIRST_PASSES, _GROWTH, _COOLINGS_BEFORE_PROOF = 10, 3, 4
_PAIRS_PER_CHUNK = 2_000_000
_NOBODY = -1
"""In a place for a member that is not taken."""
_LARGEST_QUICK_PROOF, _QUICK_PROOF_SHARE, _PROOF_SHARE = 100_000, 0.5, 0.9
_WHOLE_COVER_SHARE = 0.6


class BudgetSearch:
    """Improves on greedy's `members`. The watch is told what they serve, and the bound."""

    def __init__(self, problem: Budgeted, members: np.ndarray, context: SearchContext) -> None:
        self._problem, self._context = problem, context
        self.members, self.served = members, served_by(problem, members)
        self.bound = problem.whole_worth if len(members) else 0
        self._has_equal_costs = not len(members) or (
            not np.ptp(problem.costs) and problem.most_members * problem.exact.costs.max() <= problem.exact.money
        )

    def run(self) -> None:
        if not self._goes_on("Local search"):
            return
        count, most = len(self._problem.costs), self._problem.most_members
        sizes = [most] if self._has_equal_costs else range(1, most + 1)
        if all(min(size, count - size) < 20 for size in sizes):
            tries, worths = sum(math.comb(count, size) for size in sizes), self._problem.exact.worths
            if tries <= _MOST_TRIED_IN_FULL and tries * len(worths) * int(worths.max()).bit_length() < _MOST_BITS_TRIED:
                self._try_all(sizes)
                return
        self._tighten()
        for cooling in itertools.count():
            if not self._goes_on("Local search"):
                return
            self.cool(_FIRST_PASSES * _GROWTH**cooling)
            if cooling == _COOLINGS_BEFORE_PROOF or (cooling < _COOLINGS_BEFORE_PROOF and self._is_late()):
                break
        may_help = self._tighten()
        if self.bound == self._problem.whole_worth and self._goes_on("Local search"):
            self._serve_all()
        self._prove(may_help)
        while self._goes_on("Local search"):
            cooling += 1
            self.cool(_FIRST_PASSES * _GROWTH**cooling)

    def _is_late(self) -> bool:
        return self._context.deadline.elapsed > BOUND_SHARE * self._context.deadline.allowed

    def _goes_on(self, stage: str) -> bool:
        deadline = self._context.deadline
        self._context.watch(self.served, self.bound)
        self._context.progress(stage, min(deadline.elapsed / deadline.allowed, 1))
        return self.served < self.bound and deadline.left > 0

    def _offer(self, members: np.ndarray) -> None:
        """Rounded costs may have let in a set that is a little too dear."""
        exact, members = self._problem.exact, np.unique(members)
        members = members[np.cumsum(exact.costs[members]) <= exact.money]
        if (served := served_by(self._problem, members)) > self.served:
            self.members, self.served = members, served

    def _serve_all(self) -> None:
        """If the money may just pay for a whole cover, the search for a minimum cover is far better at finding one."""
        cover, money = with_rising_rows(self._problem.cover), self._problem.money
        opening, deadline = opening_position(cover), self._context.deadline.part(_WHOLE_COVER_SHARE)

        def watch(cost: int, bound: int) -> None:
            if bound > money:
                deadline.expire()

        def report(stage: str, share: float) -> None:
            self._goes_on("Local search")

        context = replace(self._context, deadline=deadline, watch=watch, progress=report)
        # With the money for a bound, the search ends at the first cover that is affordable.
        found = minimise(cover, opening, completed(cover, opening, context.random, report), money, context)
        self._offer(np.flatnonzero(found.chosen))

    def _try_all(self, sizes: Sequence[int]) -> None:
        """Sets of elements are the bits of whole numbers. So is each binary digit of their worths."""
        cover, (costs, money, worths, _) = self._problem.cover, self._problem.exact
        prices = costs.tolist()
        masks = [_mask(row) for row in np.split(cover.candidate_elements, cover.candidate_ptr[1:-1])]
        digits = [_mask(np.flatnonzero(worths >> digit & 1)) for digit in range(int(worths.max()).bit_length())]

        def worth(choice: tuple[int, ...]) -> int:
            served = reduce(or_, map(masks.__getitem__, choice))
            return sum((served & mask).bit_count() << digit for digit, mask in enumerate(digits))

        choices = (choice for size in sizes for choice in itertools.combinations(range(len(masks)), size))
        affordable = (choice for choice in choices if sum(map(prices.__getitem__, choice)) <= money)
        self._offer(np.array(max(affordable, key=worth)))
        self.bound = self.served

    def _tighten(self) -> np.ndarray:
        bound, may_help = upper_bound(self._problem, self.served, self._context)
        self.bound = min(self.bound, bound)
        return may_help

    def cool(self, passes: int) -> None:
        problem, members, random = self._problem, self.members.astype(np.int64), self._context.random
        cover, costs, worths = problem.cover, problem.costs, problem.all_worths
        covered, ratios = times_covered(cover, members), problem.sums(worths) / costs
        # A leap to a candidate that is worth less for its cost than any member would hardly ever be taken.
        large = np.flatnonzero(ratios >= ratios[members].min()).astype(np.int32)
        if self._has_equal_costs:
            members, price = np.resize(members, problem.most_members), 0.0
        else:
            # Members must now and then give up their places, or the money for a dearer one would never be free.
            price = float((problem.sums(worths * (covered == 1)) / costs)[members].min())
            members = np.append(members, np.full(len(members) // 4 + 2, _NOBODY))
        taken = members[members != _NOBODY]
        covered, best = times_covered(cover, taken), members.copy()
        offered = int(worths[covered > 0].sum())
        counts = np.array([offered, offered, problem.money - costs[taken].sum()])
        at_once = _PAIRS_PER_CHUNK // (len(members) * int(np.diff(cover.candidate_ptr)[large].mean())) + 1
        for temperature in np.linspace(_HOT, _COLD, _TEMPERATURES) * worths.mean():
            for done in range(0, passes, at_once):
                if not self._goes_on("Local search"):
                    break
                schedule = temperature, price, min(at_once, passes - done)
                _anneal(cover, problem.worths, members, covered, large, *schedule, counts, best, random)
                if counts[1] > offered:
                    offered = counts[1]
                    self._offer(best[best != _NOBODY])

    def _prove(self, may_help: np.ndarray) -> None:
        """Flags for the candidates are followed by one for each element that goes unserved."""
        problem, cover, context = self._problem, self._problem.cover, self._context
        may_help[self.members] = True
        kept = np.flatnonzero(may_help)
        is_kept = may_help[cover.element_candidates]
        if not self._goes_on("Proving") or (is_kept.sum() > _LARGEST_QUICK_PROOF and not context.is_exact):
            return
        lengths = np.add.reduceat(is_kept, cover.element_ptr[:-1], dtype=np.int64)
        elements, lengths = np.flatnonzero(lengths), lengths[lengths > 0]
        columns = (np.cumsum(may_help) - 1)[cover.element_candidates[is_kept]]
        columns = np.insert(columns, np.cumsum(lengths), len(kept) + np.arange(len(elements)))
        worths = problem.exact.worths[elements]
        costs, starts = np.append(np.zeros(len(kept), np.int64), worths), np.append(0, np.cumsum(lengths + 1))
        program = Program(costs, starts, columns, np.ones(len(columns), np.int64), np.ones(len(elements), np.int64))
        program = program.with_budget(np.arange(len(kept)), problem.exact.costs[kept], problem.exact.money)
        start = np.append(np.isin(kept, self.members), times_covered(cover, self.members)[elements] == 0)
        seconds = (_PROOF_SHARE if context.is_exact else _QUICK_PROOF_SHARE) * context.deadline.left
        with closing(context.prover.attempt(program, start, "highs", seconds)) as findings:
            for unserved, flags in findings:
                if flags is not None:
                    self._offer(kept[flags[: len(kept)]])
                self.bound = min(self.bound, int(worths.sum()) - unserved)
                if not self._goes_on("Proving"):
                    break


def _mask(elements: np.ndarray) -> int:
    return int.from_bytes(np.packbits(np.bincount(elements), bitorder="little").tobytes(), "little")


@kernel
def _anneal(
    cover: Cover,
    worths: np.ndarray | None,
    members: np.ndarray,
    covered: np.ndarray,
    large: np.ndarray,
    temperature: float,
    price: float,
    passes: int,
    counts: np.ndarray,
    best: np.ndarray,
    random: np.ndarray,
) -> None:
    """Offer each member a hop nearby and a leap to a large candidate, and to leave if money has a `price`.

    `counts` are what is served now, what `best` serves, and the money that is left.
    """
    for _ in range(passes):
        for place, member in enumerate(members):
            gain, cost = _cover_with(cover, worths, member, -1, covered), _cost(cover, member)
            counts[0], counts[2] = counts[0] - gain, counts[2] + cost
            if price and uniform(random) < np.exp(min(price * cost - gain, 0) / temperature) / 2:
                member, gain, cost = _NOBODY, 0, 0
            for offer in range(4):
                is_leap = offer % 2 or member == _NOBODY
                rival = large[below(random, len(large))] if is_leap else _nearby(cover, member, random)
                if _cost(cover, rival) <= counts[2]:
                    rival_gain = _gain(cover, worths, rival, covered)
                    change = rival_gain - gain - price * (_cost(cover, rival) - cost)
                    if change >= 0 or uniform(random) < np.exp(change / temperature):
                        member, gain, cost = rival, rival_gain, _cost(cover, rival)
            members[place], counts[0], counts[2] = member, counts[0] + gain, counts[2] - cost
            _cover_with(cover, worths, member, 1, covered)
        if counts[0] > counts[1]:
            counts[1] = counts[0]
            for place, member in enumerate(members):
                best[place] = member


@kernel
def _cost(cover: Cover, member: int) -> int:
    return 0 if member == _NOBODY else amount(cover.costs, member)


@kernel
def _nearby(cover: Cover, member: int, random: np.ndarray) -> int:
    """A candidate that shares an element with it."""
    elements = elements_of(cover, member)
    coverers = coverers_of(cover, elements[below(random, len(elements))])
    return coverers[below(random, len(coverers))]


@kernel
def _gain(cover: Cover, worths: np.ndarray | None, candidate: int, covered: np.ndarray) -> int:
    gain = 0
    for element in elements_of(cover, candidate):
        gain += amount(worths, element) * (covered[element] == 0)
    return gain


@kernel
def _cover_with(cover: Cover, worths: np.ndarray | None, member: int, change: int, covered: np.ndarray) -> int:
    """Add a member with a change of 1, or take it out with −1. Return the worth that this leaves unserved."""
    lost = 0
    if member != _NOBODY:
        for element in elements_of(cover, member):
            covered[element] += change
            lost += amount(worths, element) * (covered[element] == 0)
    return lost
