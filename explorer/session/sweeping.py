"""Running a sweep for a tab, on threads that take turns with all the other work of the server."""

import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext
from contextvars import copy_context
from functools import partial

from cachetools import LRUCache

from explorer.background.cache import Computation, server_cache
from explorer.background.scheduler import LARGE, queued_as_large, scheduled
from explorer.session.request import load
from explorer.session.result import Result
from explorer.session.solving import check_memory
from solvers.errors import InputError
from solvers.scenario.sources import Adjustable, Public
from solvers.support.progress import Progress
from solvers.support.threads import core_count
from solvers.sweeps.findings import Findings
from solvers.sweeps.plan import Key, Task, gain_from_threads, usual_seconds
from solvers.sweeps.rows import Row, Runner

_SECONDS_BETWEEN_NEWS = 0.3
Outcomes = list[tuple[Key, Row | InputError]]

_rows, _rows_lock = LRUCache[Key, Row](50_000), threading.Lock()
"""The latest of models and examples, so that a sweep which was cut off by a reload goes on where it was."""


def with_known_rows(findings: Findings) -> Findings:
    with _rows_lock:
        return findings.with_outcomes([(task.key, _rows[task.key]) for task in findings.missing if task.key in _rows])


def threads_and_seconds(tasks: list[Task], result: Result, *, is_timed: bool = False) -> tuple[int, float]:
    """How many threads these tasks get, and how long they then usually take. Runs that are timed go one at a time."""
    seconds = usual_seconds(tasks, result.graph.node_count + result.graph.link_count)
    threads = min(core_count(), len(tasks)) if gain_from_threads(tasks, seconds) and not is_timed else 1
    return threads, seconds / threads


def run_missing(
    findings: Findings,
    result: Result,
    progress: Progress,
    send: Callable[[Outcomes], None] = lambda outcomes: None,
    *,
    is_timed: bool = False,
) -> Findings:
    """Do the tasks that are missing, and send their outcomes as they come. Tabs that ask for the same share the work.

    `result` is the one on show, whose network need not be read again.
    """
    tasks, sent, due = findings.missing, 0, 0.0
    landed: Outcomes = []

    def take(interim: tuple[Outcomes, int]) -> None:
        nonlocal landed
        landed = interim[0]
        report("", 0)

    def report(stage: str, share: float) -> None:
        nonlocal sent, due
        progress(stage if stage.startswith("Queued") else "Sweeping", len(landed) / len(tasks))
        if len(landed) > sent and time.monotonic() >= due:
            send(news := landed[sent:])
            sent, due = sent + len(news), time.monotonic() + _SECONDS_BETWEEN_NEWS

    is_shared = all(isinstance(sweep.scenario.source, Public) for sweep in findings.sweeps) and not is_timed
    key = ("sweep", *(task.key for task in tasks)) if is_shared else None
    work = partial(_compute, tasks, result, threads_and_seconds(tasks, result, is_timed=is_timed)[0])
    outcomes = server_cache.get(key, work, report, interim=take) if tasks else []
    send(outcomes[sent:])
    return findings.with_outcomes(outcomes)


def _compute(tasks: list[Task], result: Result, threads: int, computation: Computation) -> Outcomes:
    runner, waiting = Runner((result.request.network, result.graph), load, check_memory), iter(tasks)
    outcomes: Outcomes = []
    has_failed = threading.Event()

    def work() -> None:
        with scheduled(computation.report, is_heavy=True) as progress:
            for task in waiting:
                source = task.common.source
                nodes, links = source.counts if isinstance(source, Adjustable) else (0, result.graph.link_count)
                with queued_as_large(computation.report) if nodes + 2 * links > LARGE else nullcontext():
                    outcomes.append((task.key, row := runner(task, progress)))
                if isinstance(row, dict) and isinstance(source, Public):
                    with _rows_lock:
                        _rows[task.key] = row
                computation.interim = outcomes, len(outcomes)
                if has_failed.is_set():
                    return

    # This thread only waits. If it held a turn meanwhile, the others might never get one.
    with ThreadPoolExecutor(threads, "domset-sweep") as pool:
        helpers = [pool.submit(copy_context().run, work) for _ in range(threads)]
        for helper in helpers:
            helper.add_done_callback(lambda done: has_failed.set() if done.exception() else None)
    for helper in helpers:
        helper.result()
    return outcomes
