"""Running many independent tasks, on local processes or on a Dask cluster."""

import logging
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent import futures
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import Any, TypeVar

from solvers.errors import InputError
from solvers.support.threads import computing, core_count

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")

_MOST_ON_WINDOWS = 61
"""Python refuses a larger pool of processes there."""


@dataclass(frozen=True)
class Workers:
    count: int | None = None
    """Local processes. None is one per core."""
    scheduler: str | None = None

    def map(self, work: Callable[[Item], Outcome], items: Sequence[Item]) -> Iterator[tuple[Item, Outcome]]:
        """Each item with its outcome, in the order in which they finish."""
        count, work = min(self.count or core_count(), len(items)), partial(_on_one_core, work)
        if sys.platform == "win32":
            count = min(count, _MOST_ON_WINDOWS)
        if self.scheduler and items:
            return _on_cluster(work, items, self.scheduler)
        return _on_processes(work, items, count) if count > 1 else ((item, work(item)) for item in items)


def _on_one_core(work: Callable[[Item], Outcome], item: Item) -> Outcome:
    with computing(1):
        return work(item)


def _on_processes(work: Callable[[Item], Outcome], items: Sequence[Item], count: int) -> Iterator[tuple[Item, Outcome]]:
    context = multiprocessing.get_context("spawn")
    lifeline, held_end = context.Pipe(duplex=False)
    pool = futures.ProcessPoolExecutor(count, context, _follow_parent, (lifeline,))
    waiting, running = iter(items), dict[futures.Future[Outcome], Item]()
    try:
        while True:
            running |= {pool.submit(work, item): item for item in islice(waiting, 4 * count - len(running))}
            if not running:
                break
            for future in futures.wait(running, return_when=futures.FIRST_COMPLETED).done:
                yield running.pop(future), future.result()
    except futures.BrokenExecutor:
        raise InputError("a worker process died, perhaps for lack of memory; try again with fewer workers") from None
    finally:
        held_end.close()
        pool.shutdown()


def _follow_parent(lifeline: Any) -> None:
    """End this worker as soon as the parent closes the pipe, or dies."""

    def wait() -> None:
        with suppress(EOFError, OSError):
            lifeline.recv()
        os._exit(0)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=wait, daemon=True).start()


def _on_cluster(work: Callable[[Item], Outcome], items: Sequence[Item], address: str) -> Iterator[tuple[Item, Outcome]]:
    try:
        import distributed
    except ImportError:
        raise InputError("a scheduler needs Dask: install this package with its extra, [cluster]") from None
    with _dask_log_silenced():
        try:
            client = distributed.Client(address, timeout=10, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
        with client:
            try:
                # The scheduler hands a lost worker's tasks to the others.
                running = dict(zip(client.map(work, items, pure=False), items, strict=True))
                for future in distributed.as_completed(running, loop=client.loop):
                    yield running.pop(future), future.result()
            except distributed.KilledWorker:
                raise InputError("a task keeps ending its workers, perhaps for lack of memory") from None
            except Exception as error:
                # A client without its scheduler raises errors of several kinds, among them a bare Exception.
                if client.status == "running" and not isinstance(error, futures.CancelledError | OSError):
                    raise
                raise InputError(
                    f"the Dask scheduler at {address} was lost, or dropped the tasks; run this again to resume"
                ) from None


@contextmanager
def _dask_log_silenced() -> Iterator[None]:
    """Dask logs a traceback for each failure that it also raises."""
    levels = {log: log.level for log in map(logging.getLogger, ("distributed", "distributed.client"))}
    for log in levels:
        log.setLevel(logging.CRITICAL)
    try:
        yield
    finally:
        for log, level in levels.items():
            log.setLevel(level)
