"""Following Numba's compiler through its events: to time it, to hold it back, and to tell who waits for it."""

import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from numba.core import event

from solvers.support.compiling import cache
from solvers.support.compiling.clock import lost_time
from solvers.support.progress import Cancelled, Progress

_SECONDS_UNTOLD, _SECONDS_BETWEEN_LINES = 4, 5

held_back: set[Any] = set()
"""The dispatchers that may compile only inside `compiling`."""


class NotCached(Exception):
    """A kernel is neither in memory nor in the cache."""


class _Thread(threading.local):
    depth, began = 0, 0.0
    is_compiling = False
    folder: Path | None = None
    progress: Progress | None = None


_thread = _Thread()
_at_the_lock: set[int] = set()


def is_compiler_busy() -> bool:
    """Then loading a kernel from the cache would have to wait, perhaps for seconds."""
    return bool(_at_the_lock)


@contextmanager
def compiling(folder: Path | None, name: str) -> Iterator[None]:
    """Let this thread compile a kernel, once no other thread or process is at it.

    That spares the work, and guards the cache: two that saved at once could file different code under one name.
    """
    from filelock import FileLock, Timeout  # its import is slow, and a full cache never needs it

    _thread.is_compiling, _thread.folder = True, folder
    lock = folder and FileLock(folder / f"{name}.lock", timeout=0.2)
    try:
        while lock and not lock.is_locked:
            began = time.perf_counter()
            try:
                lock.acquire()
            except Timeout:
                lost_time().compiling += time.perf_counter() - began
                _reporter.report()
            except OSError:  # some network drives have no locks
                break
        yield
    finally:
        _thread.is_compiling = False
        if lock:
            lock.release()


@contextmanager
def reporting_to(progress: Progress) -> Iterator[None]:
    """Report this thread's compiling here, and not on standard error."""
    outer, _thread.progress = _thread.progress, progress
    try:
        yield
    finally:
        _thread.progress = outer


class _Timer(event.Listener):
    """Numba holds one lock while it compiles, loads or saves anything."""

    def on_start(self, _: Any) -> None:
        if not _thread.depth:
            _thread.began = time.perf_counter()
            _at_the_lock.add(threading.get_ident())
        _thread.depth += 1

    def on_end(self, _: Any) -> None:
        _thread.depth -= 1
        if not _thread.depth:
            _at_the_lock.discard(threading.get_ident())
        now = time.perf_counter()
        lost_time().compiling += now - _thread.began
        _thread.began = now


class _Reporter(event.Listener):
    def __init__(self) -> None:
        self._done, self._next_line = 0, 0.0

    def on_start(self, started: Any) -> None:
        if _thread.is_compiling:
            self.report()
        elif started.data["dispatcher"] in held_back:
            raise NotCached

    def on_end(self, _: Any) -> None:
        self._done += _thread.is_compiling

    def report(self) -> None:
        folder = _thread.folder
        if _thread.progress:
            with suppress(Cancelled):  # Numba would take it for a fault in the kernel
                _thread.progress(f"Compiling for this computer, on first use only ({self._done} parts done)", 0)
            return
        if lost_time().compiling < _SECONDS_UNTOLD or time.monotonic() < self._next_line:
            return
        if folder and cache.is_complete(folder):
            return
        if self._next_line:
            line = f"Compiling: {self._done} parts done"
        else:
            kept = "It is kept for next time." if folder else f"It cannot be kept, as {cache.root()} is not writable."
            line = f"This input needs compiled code, which can take a minute to make. {kept}"
        self._next_line = time.monotonic() + _SECONDS_BETWEEN_LINES
        if sys.stderr:
            print(f"\r{line}".ljust(61) if sys.stderr.isatty() else line, file=sys.stderr, flush=True)


_reporter = _Reporter()
event.register("numba:compiler_lock", _Timer())
event.register("numba:compile", _reporter)
