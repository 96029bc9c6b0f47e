"""Serving as many elements as possible with a fixed number of candidates.

Whatever prices u in [0, 1] the elements get, no k candidates serve more than Σ(1 − u) plus the k largest sums of
prices over one candidate's elements. That gives the bound, and rules most candidates out of the integer program.
"""

import itertools
import math
from contextlib import closing
from functools import reduce
from operator import or_

import numpy as np

from solvers.search.cover import Cover, coverers_of, elements_of
from solvers.search.incumbent import SearchContext
from solvers.search.program import Program
from solvers.support.jit import kernel
from solvers.support.randomness import below, uniform

_MOST_TRIED_IN_FULL = 3000
_HOT, _COLD, _TEMPERATURES = 0.8, 0.15, 20
_FIRST_PASSES, _GROWTH, _COOLINGS_BEFORE_PROOF = 10, 3, 4
_MOVES_PER_CHUNK = 100_000
_PRICE_ROUNDS, _PRICE_SHARE = 300, 0.2
_LARGEST_QUICK_PROOF, _QUICK_PROOF_SHARE, _PROOF_SHARE = 100_000, 0.5, 0.9


def upper_bound(
    cover: Cover, size: int, served: int, context: SearchContext, rounds: int = _PRICE_ROUNDS
) -> tuple[int, np.ndarray]:
    """The bound, and flags for the candidates that could be among `size` that serve more than `served`."""
    count, elements = len(cover.origins), len(cover.element_ptr) - 1
    bound, may_help = math.inf, np.ones(count, bool)
    if size >= count or not size:
        return (elements if size else 0), may_help
    prices, step_size, ends = np.ones(elements), 2.0, context.deadline.elapsed + _PRICE_SHARE * context.deadline.allowed
    for turn in range(rounds):
        context.progress("Upper bound", turn / rounds)
        worths = np.add.reduceat(prices[cover.candidate_elements], cover.candidate_ptr[:-1])
        top = np.argpartition(worths, -size)[-size:]
        value = (elements - prices.sum() + worths[top].sum()) * (1 + 1e-9)
        may_help &= value - np.maximum(worths[top].min() - worths, 0) >= served + 1
        bound, step_size = min(bound, value), step_size * (1 if value < bound else 0.93)
        slope = _times_covered(cover, top) - 1.0
        slope[np.where(slope > 0, prices <= 0, prices >= 1)] = 0
        if bound < served + 1 or not slope.any() or context.deadline.left < 0 or context.deadline.elapsed > ends:
            break
        prices = np.clip(prices - step_size * (value - served) / (slope @ slope) * slope, 0, 1)
    return min(int(bound), elements), may_help


def served_by(cover: Cover, members: np.ndarray) -> int:
    return int(np.count_nonzero(_times_covered(cover, members)))


class BudgetSearch:
    """Improves on greedy's `members`, whose number is the budget. The watch is told what they serve, and the bound."""

    def __init__(self, cover: Cover, members: np.ndarray, context: SearchContext) -> None:
        self._cover, self._context, self._size = cover, context, len(members)
        self.members, self.served = members, served_by(cover, members)
        self.bound = len(cover.element_ptr) - 1 if len(members) else 0

    def run(self) -> None:
        cover, size = self._cover, self._size
        if not self._goes_on("Local search"):
            return
        if min(size, len(cover.origins) - size) < 20 and math.comb(len(cover.origins), size) <= _MOST_TRIED_IN_FULL:
            self._try_all()
            return
        self._tighten()
        for cooling in itertools.count():
            if not self._goes_on("Local search"):
                return
            self.cool(_FIRST_PASSES * _GROWTH**cooling)
            if cooling == _COOLINGS_BEFORE_PROOF or (cooling < _COOLINGS_BEFORE_PROOF and self._is_late()):
                break
        self._prove(self._tighten())
        while self._goes_on("Local search"):
            cooling += 1
            self.cool(_FIRST_PASSES * _GROWTH**cooling)

    def _is_late(self) -> bool:
        return self._context.deadline.elapsed > _PRICE_SHARE * self._context.deadline.allowed

    def _goes_on(self, stage: str) -> bool:
        deadline = self._context.deadline
        self._context.watch(self.served, self.bound)
        self._context.progress(stage, min(deadline.elapsed / deadline.allowed, 1))
        return self.served < self.bound and deadline.left > 0

    def _offer(self, members: np.ndarray) -> None:
        if (served := served_by(self._cover, members)) > self.served:
            self.members, self.served = np.unique(members), served

    def _try_all(self) -> None:
        cover = self._cover
        rows = np.split(cover.candidate_elements, cover.candidate_ptr[1:-1])
        masks = [sum(1 << element for element in row.tolist()) for row in rows]
        choices = itertools.combinations(range(len(masks)), len(self.members))
        self._offer(np.array(max(choices, key=lambda choice: reduce(or_, map(masks.__getitem__, choice)).bit_count())))
        self.bound = self.served

    def _tighten(self) -> np.ndarray:
        bound, may_help = upper_bound(self._cover, self._size, self.served, self._context)
        self.bound = min(self.bound, bound)
        return may_help

    def cool(self, passes: int) -> None:
        cover, members = self._cover, np.resize(self.members, self._size).astype(np.int64)
        covered, lengths = _times_covered(cover, members), np.diff(cover.candidate_ptr)
        # A leap to a candidate that is smaller than any member would hardly ever be taken.
        large, best = np.flatnonzero(lengths >= lengths[members].min()).astype(np.int32), members.copy()
        counts, random = np.array([self.served, self.served]), self._context.random
        for temperature in np.linspace(_HOT, _COLD, _TEMPERATURES):
            for done in range(0, passes, at_once := _MOVES_PER_CHUNK // len(members) + 1):
                if not self._goes_on("Local search"):
                    break
                _anneal(cover, members, covered, large, temperature, min(at_once, passes - done), counts, best, random)
                if counts[1] > self.served:
                    self._offer(best)

    def _prove(self, may_help: np.ndarray) -> None:
        """Flags for the candidates are followed by one for each element that goes unserved."""
        cover, context = self._cover, self._context
        may_help[self.members] = True
        kept = np.flatnonzero(may_help)
        is_kept = may_help[cover.element_candidates]
        if not self._goes_on("Proving") or (is_kept.sum() > _LARGEST_QUICK_PROOF and not context.is_exact):
            return
        lengths = np.add.reduceat(is_kept, cover.element_ptr[:-1], dtype=np.int64)
        elements, lengths = np.flatnonzero(lengths), lengths[lengths > 0]
        columns = (np.cumsum(may_help) - 1)[cover.element_candidates[is_kept]]
        columns = np.insert(columns, np.cumsum(lengths), len(kept) + np.arange(len(elements)))
        costs, starts = np.repeat([0, 1], [len(kept), len(elements)]), np.append(0, np.cumsum(lengths + 1))
        program = Program(costs, starts, columns, np.ones(len(columns), np.int64), np.ones(len(elements), np.int64))
        program = program.with_budget(np.arange(len(kept)), np.ones(len(kept), np.int64), self._size)
        start = np.append(np.isin(kept, self.members), _times_covered(cover, self.members)[elements] == 0)
        seconds = (_PROOF_SHARE if context.is_exact else _QUICK_PROOF_SHARE) * context.deadline.left
        with closing(context.prover.attempt(program, start, "highs", seconds)) as findings:
            for unserved, flags in findings:
                if flags is not None:
                    self._offer(kept[flags[: len(kept)]])
                self.bound = min(self.bound, len(elements) - unserved)
                if not self._goes_on("Proving"):
                    break


def _times_covered(cover: Cover, members: np.ndarray) -> np.ndarray:
    covered = np.zeros(len(cover.element_ptr) - 1, np.int32)
    _add_all(cover, members.astype(np.int64), covered)
    return covered


@kernel
def _add_all(cover: Cover, members: np.ndarray, covered: np.ndarray) -> None:
    for member in members:
        for element in elements_of(cover, member):
            covered[element] += 1


@kernel
def _anneal(
    cover: Cover,
    members: np.ndarray,
    covered: np.ndarray,
    large: np.ndarray,
    temperature: float,
    passes: int,
    counts: np.ndarray,
    best: np.ndarray,
    random: np.ndarray,
) -> None:
    """Offer each member a hop nearby and a leap to a large candidate. `counts` are served now, and by `best`."""
    for _ in range(passes):
        for place, member in enumerate(members):
            gain = 0
            for element in elements_of(cover, member):
                covered[element] -= 1
                gain += covered[element] == 0
            counts[0] -= gain
            for offer in range(4):
                elements = elements_of(cover, member)
                choices = large if offer % 2 else coverers_of(cover, elements[below(random, len(elements))])
                rival, rival_gain = choices[below(random, len(choices))], 0
                for element in elements_of(cover, rival):
                    rival_gain += covered[element] == 0
                if rival_gain >= gain or uniform(random) < np.exp((rival_gain - gain) / temperature):
                    member, gain = rival, rival_gain
            members[place], counts[0] = member, counts[0] + gain
            for element in elements_of(cover, member):
                covered[element] += 1
        if counts[0] > counts[1]:
            counts[1] = counts[0]
            for place, member in enumerate(members):
                best[place] = member
