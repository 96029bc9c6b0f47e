"""Fitting BPD's schedule to the time that is left, at the speed that is measured on the way.

A coarse schedule is nearly as good as a fine one, and far better than a fine one that does not finish.
Time is counted in BP iterations on what is left of the network. t0, t1 and r are the options of `bpd`.
"""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from solvers.support.compiling.clock import working_clock

SHRINKAGE = 0.8
"""Each round shrinks the network, so all rounds together cost SHRINKAGE / r times the first."""
FIRST_ITERATIONS_SHARE = 0.25
"""The share of all iterations that comes before the first round. Later rounds correct the messages anyway."""
_DISTURBANCE_PER_ITERATION = 0.3
"""Divided by r, this is about how many iterations a good coarse schedule has between rounds."""
_USUAL_OVERHEAD = 1.5
"""What a round costs besides its iterations, until that has been measured."""
_MARGIN = 0.95
LARGEST_ROUND = 0.5


class TimeBudget:
    """Coarsens the schedule only if time is short, so a run with time to spare does not depend on the clock."""

    def __init__(self, time_left: Callable[[], float]) -> None:
        self.has_coarsened = False
        self._time_left = time_left
        self._seconds = self._messages = 0.0
        self._overhead = _USUAL_OVERHEAD
        self._round_began: float | None = None

    @contextmanager
    def timing(self, messages: int) -> Iterator[None]:
        """Time the enclosed iterations, which update this many messages in all."""
        began = working_clock()
        yield
        spent = working_clock() - began if messages else 0.0
        # Halving the old totals lets a moment in which the machine was busy fade out.
        self._seconds, self._messages = self._seconds / 2 + spent, self._messages / 2 + messages
        if self._round_began is not None:
            self._round_began += spent

    def begin_round(self, size: int) -> None:
        now = working_clock()
        if self._round_began is not None and self._seconds:
            self._overhead = (self._overhead + (now - self._round_began) / self._iteration_seconds(size)) / 2
        self._round_began = now

    def first_iterations(self, size: int, done: int, t0: int, t1: int, r: float) -> int:
        affordable = done + self._affordable(size)
        if affordable >= t0 + self._cost(t1, r) or FIRST_ITERATIONS_SHARE * affordable >= t0:
            return t0
        self.has_coarsened = True
        return max(round(FIRST_ITERATIONS_SHARE * affordable), 1)

    def next_round(self, size: int, t1: int, r: float) -> tuple[int, float]:
        """Return the iterations after this round, and the share of the expected members that it occupies."""
        affordable = self._affordable(size)
        if affordable >= self._cost(t1, r):
            return t1, r
        self.has_coarsened = True
        balanced = math.sqrt(_DISTURBANCE_PER_ITERATION * affordable / SHRINKAGE) - self._overhead / 2
        t1 = min(max(round(balanced), 1), t1)
        return t1, max(min(self._cost(t1, 1) / max(affordable, 1), LARGEST_ROUND), r)

    def _cost(self, t1: int, r: float) -> float:
        return SHRINKAGE * (t1 + self._overhead) / r

    def _affordable(self, size: int) -> float:
        return _MARGIN * max(self._time_left(), 0) / self._iteration_seconds(size) if self._seconds else math.inf

    def _iteration_seconds(self, size: int) -> float:
        return size * self._seconds / self._messages
