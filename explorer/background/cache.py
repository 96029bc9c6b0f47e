"""One computation for identical requests from any tab, and a cache of the outcomes bounded by bytes."""

import sys
import threading
from collections.abc import Callable, Hashable
from dataclasses import fields, is_dataclass
from typing import Any, TypeVar

import numpy as np
from cachetools import LRUCache

from explorer.background.scheduler import scheduled
from solvers.support import limits
from solvers.support.deadline import Deadline
from solvers.support.progress import Cancelled, Progress

Outcome = TypeVar("Outcome")


class StillWanted(Exception):
    """A search could not be cut short, because another tab is waiting for all of it."""


class Flight:
    """A computation under way, on a thread of its own. It is cancelled when its last follower leaves."""

    def __init__(self) -> None:
        self.deadline, self.landed = Deadline(), threading.Event()
        self.followers, self.status = 0, ("Working", 0.0)
        self.interim: Any = None
        """What there is to show so far. The computation may set it."""
        self.outcome: Any = None
        self.error: Exception | None = None
        self.progress: Progress = self._report

    def _report(self, stage: str, share: float) -> None:
        if not self.followers:
            raise Cancelled
        self.status = (stage, share)


class Cache:
    def __init__(self, most_bytes: int) -> None:
        self._lock = threading.Lock()
        self._flights: dict[Hashable, Flight] = {}
        self._kept: LRUCache[Hashable, tuple[Any, int]] = LRUCache(most_bytes, getsizeof=lambda entry: entry[1])

    def get(
        self,
        key: Hashable | None,
        compute: Callable[[Flight], Outcome],
        progress: Progress,
        *,
        is_large: bool = False,
        interim: Callable[[Any], None] | None = None,
        hurry: threading.Event | None = None,
    ) -> Outcome:
        """Wait for the outcome. A key of None is private: it is neither shared nor kept.

        Setting `hurry` expires the flight's deadline, and what comes of that is not kept either.
        """
        with self._lock:
            if key in self._kept:
                return self._kept[key][0]
            flight = self._flights.get(key) or Flight()
            flight.followers += 1
            if key not in self._flights:
                if key is not None:
                    self._flights[key] = flight
                threading.Thread(target=self._fly, args=(key, flight, compute, is_large), name="domset-flight").start()
        shown = None
        try:
            while not flight.landed.wait(0.05):
                progress(*flight.status)
                if interim and flight.interim is not shown:
                    interim(shown := flight.interim)
                if hurry and hurry.is_set():
                    with self._lock:
                        if flight.followers > 1:
                            raise StillWanted
                        self._forget(key, flight)
                    flight.deadline.expire()
        finally:
            with self._lock:
                flight.followers -= 1
                if not flight.followers:
                    self._forget(key, flight)
        if flight.error:
            raise flight.error
        return flight.outcome

    def _fly(self, key: Hashable | None, flight: Flight, compute: Callable[[Flight], Any], is_large: bool) -> None:
        size = None
        try:
            with scheduled(flight.progress, is_large=is_large) as flight.progress:
                flight.outcome = compute(flight)
            size = bytes_in(flight.outcome) if key is not None else None
        except Cancelled:
            pass
        except Exception as error:
            flight.error = error
        with self._lock:
            if self._forget(key, flight) and size is not None and size <= self._kept.maxsize:
                self._kept[key] = (flight.outcome, size)
        del flight.progress  # it refers back to the flight, which would keep the arrays until a collection
        flight.landed.set()

    def _forget(self, key: Hashable | None, flight: Flight) -> bool:
        return self._flights.get(key) is flight and self._flights.pop(key) is flight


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
