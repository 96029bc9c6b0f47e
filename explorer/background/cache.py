"""One computation for identical requests from any tab, and a cache of the outcomes bounded by bytes."""

import sys
import threading
from collections.abc import Callable, Hashable
from contextvars import copy_context
from dataclasses import fields, is_dataclass
from typing import Any, TypeVar

import numpy as np
from cachetools import LRUCache

from explorer.background.scheduler import give_up_turn, scheduled
from solvers.support import limits
from solvers.support.deadline import Deadline
from solvers.support.progress import Cancelled, Progress

Outcome = TypeVar("Outcome")


class StillWanted(Exception):
    """A search could not be cut short, because another tab is waiting for all of it."""


class Computation:
    """A computation under way, on a thread of its own. It is cancelled when its last follower leaves."""

    def __init__(self) -> None:
        self.deadline, self.finished = Deadline(), threading.Event()
        self.followers, self.status = 0, ("Working", 0.0)
        self.interim: Any = None
        """What there is to show so far. The computation may set it."""
        self.outcome: Any = None
        self.error: Exception | None = None
        self.progress: Progress = self.report

    def report(self, stage: str, share: float) -> None:
        """Like `progress`, but without taking turns, and so for any thread."""
        if not self.followers:
            raise Cancelled
        self.status = (stage, share)


class Cache:
    def __init__(self, most_bytes: int) -> None:
        self._lock = threading.Lock()
        self._running: dict[Hashable, Computation] = {}
        self._outcomes: LRUCache[Hashable, tuple[Any, int]] = LRUCache(most_bytes, getsizeof=lambda entry: entry[1])

    def get(
        self,
        key: Hashable | None,
        compute: Callable[[Computation], Outcome],
        progress: Progress,
        *,
        is_large: bool = False,
        interim: Callable[[Any], None] | None = None,
        hurry: threading.Event | None = None,
    ) -> Outcome:
        """Wait for the outcome. A key of None is private: it is neither shared nor kept.

        Setting `hurry` expires the computation's deadline, and what comes of that is not kept either.
        """
        with self._lock:
            if key in self._outcomes:
                return self._outcomes[key][0]
            computation = self._running.get(key) or Computation()
            computation.followers += 1
            if key not in self._running:
                if key is not None:
                    self._running[key] = computation
                with_own_limits = copy_context().run
                threading.Thread(target=with_own_limits, args=(self._run, key, computation, compute, is_large)).start()
        shown = None
        try:
            give_up_turn()
            while not computation.finished.wait(0.05):
                progress(*computation.status)
                give_up_turn()
                if interim and computation.interim is not shown:
                    interim(shown := computation.interim)
                if hurry and hurry.is_set():
                    with self._lock:
                        if computation.followers > 1:
                            raise StillWanted
                        self._forget(key, computation)
                    computation.deadline.expire()
        finally:
            with self._lock:
                computation.followers -= 1
                if not computation.followers:
                    self._forget(key, computation)
        if computation.error:
            raise computation.error
        return computation.outcome

    def run(
        self, key: Hashable | None, work: Callable[[Progress], Outcome], progress: Progress, is_large: bool = False
    ) -> Outcome:
        """Like `get`, for work that needs nothing of its computation but a way to report progress."""
        return self.get(key, lambda computation: work(computation.progress), progress, is_large=is_large)

    def _run(self, key: Any, computation: Computation, compute: Callable[[Computation], Any], is_large: bool) -> None:
        size = None
        try:
            with scheduled(computation.progress, is_large=is_large) as computation.progress:
                computation.outcome = compute(computation)
            size = bytes_in(computation.outcome) if key is not None else None
        except Cancelled:
            pass
        except Exception as error:
            computation.error = error
        with self._lock:
            if self._forget(key, computation) and size is not None and size <= self._outcomes.maxsize:
                self._outcomes[key] = (computation.outcome, size)
        del computation.progress  # it refers back to the computation, which would keep the arrays until a collection
        computation.finished.set()

    def _forget(self, key: Hashable | None, computation: Computation) -> bool:
        """False if it was private, or has been forgotten already."""
        if self._running.get(key) is not computation:
            return False
        del self._running[key]
        return True


def bytes_in(value: Any) -> int:
    """Roughly. An array that two parts share is counted twice, which errs on the safe side."""
    if isinstance(value, np.ndarray):
        return 100 + (value.base if isinstance(value.base, np.ndarray) else value).nbytes
    if is_dataclass(value):
        return 200 + sum(bytes_in(getattr(value, field.name)) for field in fields(value))
    parts = list(value.values()) if isinstance(value, dict) else value if isinstance(value, list | tuple) else []
    stride = len(parts) // 1000 + 1
    return sys.getsizeof(value) + stride * sum(map(bytes_in, parts[::stride]))


server_cache = Cache(limits.CACHE_BYTES.value)
