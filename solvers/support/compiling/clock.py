"""Time that is lost because a kernel is not compiled yet, and which no time limit should be charged for."""

import threading
import time
from dataclasses import dataclass


@dataclass
class LostTime:
    """One thread's seconds."""

    compiling: float = 0.0
    """This includes loading compiled code, and waiting for another thread that compiles."""
    interpreting: float = 0.0


_own = threading.local()


def lost_time() -> LostTime:
    """The running totals of the calling thread."""
    return vars(_own).setdefault("lost", LostTime())


def working_clock() -> float:
    """Like `time.perf_counter`, but it stands still while this thread loses time."""
    lost = lost_time()
    return time.perf_counter() - lost.compiling - lost.interpreting
