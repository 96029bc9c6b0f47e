"""Running many independent tasks, on local threads or processes, or on a Dask cluster."""

import logging
import multiprocessing
import os
import signal
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent import futures
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeVar

from solvers.errors import InputError
from solvers.support.threads import computing, core_count

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")

_MOST_ON_WINDOWS = 61
"""Python refuses a larger pool of processes there."""
_SECONDS_PER_BATCH = 0.05
"""Quicker tasks travel together, since each trip to another process takes about a millisecond."""


@dataclass(frozen=True)
class Workers:
    count: int | None = None
    """Local processes. None is one per core."""
    scheduler: str | None = None

    @property
    def cores(self) -> int:
        return self.count or core_count()

    def map(
        self, work: Callable[[Item], Outcome], items: Sequence[Item], *, is_brief: bool = False
    ) -> Iterator[tuple[Item, Outcome]]:
        """Each item with its outcome, in the order in which they finish.

        Brief work runs on threads, since starting processes would take much of its time.
        """
        count, work = min(self.cores, len(items)), partial(_on_one_core, work)
        if sys.platform == "win32":
            count = min(count, _MOST_ON_WINDOWS)
        if self.scheduler and items:
            return _on_cluster(work, items, self.scheduler)
        if count < 2:
            return ((item, work(item)) for item in items)
        return _on_threads(work, items, count) if is_brief else _on_processes(work, items, count)


def _on_one_core(work: Callable[[Item], Outcome], item: Item) -> Outcome:
    with computing(1):
        return work(item)


def _on_processes(work: Callable[[Item], Outcome], items: Sequence[Item], count: int) -> Iterator[tuple[Item, Outcome]]:
    context = multiprocessing.get_context("spawn")
    lifeline, held_end = context.Pipe(duplex=False)
    pool = futures.ProcessPoolExecutor(count, context, follow_parent, (lifeline,))
    try:
        yield from _in_batches(pool, work, items, count)
    except futures.BrokenExecutor:
        raise InputError("a worker process died, perhaps for lack of memory; try again with fewer workers") from None
    finally:
        held_end.close()
        pool.shutdown()


def _on_threads(work: Callable[[Item], Outcome], items: Sequence[Item], count: int) -> Iterator[tuple[Item, Outcome]]:
    pool = futures.ThreadPoolExecutor(count)
    try:
        yield from _in_batches(pool, work, items, count)
    finally:
        pool.shutdown(cancel_futures=True)


def _in_batches(
    pool: futures.Executor, work: Callable[[Item], Outcome], items: Sequence[Item], count: int
) -> Iterator[tuple[Item, Outcome]]:
    """A batch hands back what it has not reached in time, so a slow task holds up no other, and is saved at once."""
    waiting, size = deque(items), 1
    running: dict[futures.Future[list[Outcome]], list[Item]] = {}
    while waiting or running:
        while waiting and len(running) < 2 * count:
            batch = [waiting.popleft() for _ in range(min(size, len(waiting) // (2 * count) + 1))]
            running[pool.submit(_for_a_moment, work, batch)] = batch
        for future in futures.wait(running, return_when=futures.FIRST_COMPLETED).done:
            batch, outcomes = running.pop(future), future.result()
            waiting.extendleft(reversed(batch[len(outcomes) :]))
            size = 2 * len(outcomes)
            yield from zip(batch, outcomes, strict=False)


def _for_a_moment(work: Callable[[Item], Outcome], batch: list[Item]) -> list[Outcome]:
    end, outcomes = time.monotonic() + _SECONDS_PER_BATCH, list[Outcome]()
    while len(outcomes) < len(batch) and (not outcomes or time.monotonic() < end):
        outcomes.append(work(batch[len(outcomes)]))
    return outcomes


def follow_parent(lifeline: Any) -> None:
    """End this process as soon as the parent closes the pipe, or dies."""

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
