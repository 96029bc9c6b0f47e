"""When a method has to finish with what it has."""

import math
import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from solvers.support.compiling.clock import lost_time

_FREE_INTERPRETING = 1.5
"""Seconds. With them a small search takes the same turns as a compiled one, and a larger one still ends on time."""


class Deadline:
    """Runs out after a time, or at once when any thread or signal handler calls `expire`.

    The time that the thread which started it spends on compiling does not count.
    """

    def __init__(self, whole: "Deadline | None" = None) -> None:
        self._whole = whole
        self._is_expired = False
        self.start(math.inf)

    def start(self, allowed: float) -> None:
        self.allowed, self._started = allowed, time.perf_counter()
        self.planned = allowed
        """The seconds by which work is divided. They follow the clock only once time runs short."""
        self._lost, self._lost_before = lost_time(), replace(lost_time())

    def part(self, share: float) -> "Deadline":
        """For a share of the time that is left. It also runs out when this one does."""
        part = Deadline(self)
        part.start(max(share * self.left, 1e-9))
        if self.left > self.allowed / 2:
            part.planned = share * self.planned
        return part

    def expire(self) -> None:
        self._is_expired = True

    @property
    def elapsed(self) -> float:
        compiling = self._lost.compiling - self._lost_before.compiling
        interpreting = self._lost.interpreting - self._lost_before.interpreting
        return time.perf_counter() - self._started - compiling - min(interpreting, _FREE_INTERPRETING)

    @property
    def left(self) -> float:
        own = -math.inf if self._is_expired else self.allowed - self.elapsed
        return min(own, self._whole.left) if self._whole else own


@contextmanager
def expiring_on_signals(deadline: Deadline) -> Iterator[None]:
    """Let Ctrl-C and SIGTERM end the search and keep its result. A second signal acts as it usually would."""
    is_main = threading.current_thread() is threading.main_thread()
    usual = {number: signal.getsignal(number) for number in (signal.SIGINT, signal.SIGTERM) if is_main}
    usual = {number: handler for number, handler in usual.items() if handler is not None}

    def restore() -> None:
        for number, handler in usual.items():
            signal.signal(number, handler)

    def stop(number: int, frame: object) -> None:
        deadline.expire()
        restore()

    for number in usual:
        signal.signal(number, stop)
    try:
        yield
    finally:
        restore()
