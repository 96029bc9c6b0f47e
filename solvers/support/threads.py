"""Lending idle cores to one computation at a time.

These are plain threads around kernels that release the GIL. Numba's own parallel loops would abort the
process if two ran at once under its workqueue layer.
"""

import os
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

from solvers.support.jit import compiled_only
from solvers.support.parameters import Parameter

_THREADS = Parameter("DOMSET_THREADS", "", "", 1, low=1, high=256)
_MOST_BY_DEFAULT = 8

_own = threading.local()
_lock = threading.Lock()
_busy = 0
_helpers: dict[int, ThreadPoolExecutor] = {}  # by process, since threads do not survive a fork


def core_count() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def computing(most_threads: int | None = None) -> Iterator[None]:
    """Count this thread as busy, so that its core is not lent out, and cap the threads that it may use."""
    global _busy
    outer = getattr(_own, "most", None)
    _own.most = min(outer or 256, most_threads or 256)
    with _lock:
        _busy += outer is None
    try:
        yield
    finally:
        _own.most = outer
        with _lock:
            _busy -= outer is None


def run_together(work: Callable[[], None], useful_threads: int) -> None:
    """Call `work` here and on idle cores. Any one call must be able to finish the job alone."""
    global _busy
    if useful_threads < 2:
        return work()
    work = compiled_only()(work)  # undoing an interpreted call would also undo what the other threads wrote
    allowed = _THREADS.check(os.environ.get(_THREADS.name) or min(core_count(), _MOST_BY_DEFAULT))
    with computing():
        with _lock:
            lent = max(min(useful_threads - 1, _own.most - 1, allowed - _busy), 0)
            _busy += lent
            if os.getpid() not in _helpers:
                _helpers[os.getpid()] = ThreadPoolExecutor(256, "domset-helper")
            pool = _helpers[os.getpid()]
        try:
            helpers = [pool.submit(work) for _ in range(lent)]
            work()
            for helper in helpers:
                helper.result()
        finally:
            with _lock:
                _busy -= lent
    return None


def share_out(work: Callable[[int, int], None], count: int, per_task: int) -> None:
    """Call `work` with the start and the end of each piece of a range, here and on idle cores."""
    starts = iter(range(0, count, per_task))

    def take_pieces() -> None:
        for start in starts:
            work(start, min(start + per_task, count))

    run_together(take_pieces, count // per_task)
