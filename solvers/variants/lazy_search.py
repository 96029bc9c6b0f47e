"""Searching a set cover whose elements are too many to list, as separators and forts are.

Every solution covers all of them, so a minimum cover of some is a lower bound. If that cover is no solution, it shows
elements that it misses. Those are added, until a minimum cover is a solution.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import pairwise

import numpy as np

from solvers.search.best import minimise
from solvers.search.cover import Cover, Position, Status, choose, cost_of, remainder, whole_cover
from solvers.search.exact_costs import attempt_minimum, exact_minimum
from solvers.search.greedy import completed
from solvers.search.incumbent import SearchContext
from solvers.search.program import program_of
from solvers.support.deadline import Deadline
from solvers.support.progress import silent
from solvers.support.rounding import Rounding
from solvers.support.rows import transposed


class LazyCover:
    """A cover, with the elements that have been added to it."""

    def __init__(self, first: Cover, position: Position) -> None:
        self._first, self._position = first, position
        self._added: dict[bytes, int] = {}

    def add(self, coverers: np.ndarray) -> None:
        """They must rise, and none of them may be chosen in the position."""
        self._added[coverers.astype(np.int32).tobytes()] = len(coverers)

    def current(self) -> tuple[Cover, Position]:
        first, lengths = self._first, np.fromiter(self._added.values(), np.int32)
        by_element = (
            np.append(first.element_ptr, first.element_ptr[-1] + np.cumsum(lengths)).astype(np.int32),
            np.append(first.element_candidates, np.frombuffer(b"".join(self._added), np.int32)),
        )
        needs = np.append(self._position.needs, np.ones(len(lengths), np.int32))
        cover = whole_cover(transposed(by_element, len(first.origins)), by_element, first.costs)
        return cover, Position(self._position.status.copy(), needs)


class LazySearch(ABC):
    picks: np.ndarray
    """Greedy's, in order."""
    _order: np.ndarray
    """The node of each candidate."""

    def __init__(self, context: SearchContext) -> None:
        self._context, self.bound = context, 0

    @property
    @abstractmethod
    def members(self) -> np.ndarray:
        """Of the best solution so far."""

    @property
    @abstractmethod
    def cost(self) -> int: ...

    @property
    @abstractmethod
    def _lazy(self) -> LazyCover: ...

    @abstractmethod
    def run(self) -> None:
        """Improve the solution and the bound, until they meet or time is up."""

    @abstractmethod
    def _missed_by(self, chosen: np.ndarray) -> Iterator[np.ndarray]:
        """Keep what this cover offers as a solution, and give the coverers of elements that it misses."""

    def exact_minimum(self, rounding: Rounding) -> np.ndarray | None:
        """The members of a minimum by the exact costs, or None for no proof. The bound must have been met."""
        start, rounding = np.isin(self._order, self.members), rounding.among(self._order)
        while (chosen := exact_minimum(*self._lazy.current(), start, rounding, self._context)) is not None:
            is_solution = True
            for coverers in () if chosen is start else self._missed_by(chosen):
                self._lazy.add(coverers)
                is_solution = False
                if self._context.deadline.left <= 0:
                    break
            if is_solution:
                return self._order[chosen]
        return None

    def _goes_on(self, stage: str, deadline: Deadline) -> bool:
        whole = self._context.deadline
        self._context.watch(self.cost, self.bound)
        self._context.progress(stage, min(whole.elapsed / whole.allowed, 1))
        return self.cost > self.bound and deadline.left > 0

    def _prove(self, deadline: Deadline, share: float = 1, *, is_exact: bool = True) -> None:
        """Each minimum cover may take this `share` of the time that is left."""

        def report(stage: str, share: float) -> None:
            self._goes_on("Proving", deadline)

        chosen = np.zeros(0, bool)
        while self._goes_on("Proving", deadline):
            cover, position = self._lazy.current()
            context = replace(
                self._context,
                deadline=deadline.part(share),
                watch=SearchContext.watch,
                progress=report,
                is_exact=is_exact,
            )
            found = minimise(cover, position, self._completed(cover, position, chosen), self.bound, context)
            self.bound, chosen = found.bound, found.chosen
            self._add_missed(chosen, deadline)

    def _prove_by_maxsat(self, deadline: Deadline) -> None:
        """MaxSAT alone needs neither a good start nor compiled code, so it suits a long row of small covers."""
        goes_on = partial(self._goes_on, "Proving", deadline)
        while goes_on():
            whole, position = self._lazy.current()
            cover, chosen = remainder(whole, position), position.chosen
            for component, (first, last) in enumerate(pairwise(cover.candidate_starts)):
                program, everything = program_of(cover, component), np.ones(last - first, bool)
                minimum, is_proved = attempt_minimum(
                    program, everything, "maxsat", deadline.left, self._context, goes_on
                )
                if not is_proved:
                    return
                chosen[cover.origins[first:last]] = minimum
            self.bound = max(self.bound, cost_of(whole, chosen))
            self._add_missed(chosen, deadline)

    def _add_missed(self, chosen: np.ndarray, deadline: Deadline) -> None:
        for coverers in self._missed_by(chosen):
            self._lazy.add(coverers)
            if not self._goes_on("Proving", deadline):
                return

    def _completed(self, cover: Cover, position: Position, chosen: np.ndarray) -> np.ndarray:
        """The last cover, with what greedy adds for the new elements."""
        start, members = position.copy(), np.flatnonzero(chosen)
        choose(cover, start, members[position.status[members] == Status.OPEN])
        return completed(cover, start, self._context.random, silent)
