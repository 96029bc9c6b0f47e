"""Fair turns on the cores for the tabs of one server, so that heavy work never holds up light work.

Any job starts at once. One that has used more than a moment of processor time is *heavy*: it drops in
priority and takes turns with the other heavy ones, the least served first. Work on a very large network
also queues before it starts, which bounds the memory in use.
"""

import math
import os
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, nullcontext, suppress

from solvers.support import limits
from solvers.support.compiling.listeners import reporting_to
from solvers.support.progress import WAITING, Progress
from solvers.support.threads import computing, core_count
from solvers.support.wording import counted

LARGE = 2_500_000
"""Nodes plus link ends from which a network is very large."""

_LIGHT_SECONDS = 0.4
_TURN_SECONDS = 0.25


class Gate:
    """Admits a few at a time, the lowest rank first."""

    def __init__(self, places: int) -> None:
        self._free, self._changed = places, threading.Condition()
        self._waiting: list[tuple[float, int]] = []

    @contextmanager
    def entered(self, rank: float, waiting: Callable[[int], None]) -> Iterator[None]:
        """`waiting` is told now and then how many are ahead, and may raise to give up."""
        ticket = (rank, threading.get_ident())
        with self._changed:
            self._waiting.append(ticket)
            try:
                while not (self._free and ticket == min(self._waiting)):
                    if not self._changed.wait(0.1):
                        waiting(1 + sum(other < ticket for other in self._waiting))
                self._free -= 1
            finally:
                self._waiting.remove(ticket)
                self._changed.notify_all()
        try:
            yield
        finally:
            with self._changed:
                self._free += 1
                self._changed.notify_all()


_heavy, _large = Gate(core_count()), Gate(max(core_count() // 2, 1))
_own = threading.local()


@contextmanager
def queued_as_large(progress: Progress) -> Iterator[None]:
    give_up_turn()
    with _large.entered(time.monotonic(), lambda ahead: progress(f"Queued behind {counted(ahead, 'large job')}", 0)):
        yield


def give_up_turn() -> None:
    """Call it before waiting for other work, which may need the turn. More work of this thread's takes another."""
    if turn := getattr(_own, "turn", None):
        turn.close()


@contextmanager
def scheduled(progress: Progress, *, is_large: bool = False, is_heavy: bool = False) -> Iterator[Progress]:
    """Wrap a thread's progress callback, in which it will then wait its turn. The thread must not be reused.

    Work that is known to be heavy takes turns from its start.
    """
    with queued_as_large(progress) if is_large else nullcontext(), ExitStack() as turn:
        _own.turn, turn_ends = turn, time.thread_time() + _LIGHT_SECONDS * (not is_heavy)

        def take_turns(stage: str, share: float) -> None:
            nonlocal turn_ends
            progress(stage, share)
            if stage.startswith(WAITING):
                turn.close()
            elif (used := time.thread_time()) > turn_ends:
                turn.close()
                limits.ADDRESS_SECONDS.check_if_applied(math.ceil(used), "this work")
                _lower_priority()
                turn.enter_context(_heavy.entered(used, lambda ahead: progress(f"{stage} (taking turns)", share)))
                turn.enter_context(computing())
                turn_ends = time.thread_time() + _TURN_SECONDS

        with reporting_to(progress):
            yield take_turns


def _lower_priority() -> None:
    if sys.platform == "linux":  # elsewhere this would apply to the whole process
        with suppress(OSError):
            os.setpriority(os.PRIO_PROCESS, threading.get_native_id(), 10)
