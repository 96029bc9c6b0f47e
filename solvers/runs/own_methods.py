"""Getting an order of nodes from a Python function, which may raise, never end, or name anything."""

import ctypes
import os
import pickle
import queue
import subprocess
import sys
import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from solvers.errors import InputError
from solvers.graph import Graph, distinct_arcs
from solvers.problem.definition import Problem
from solvers.runs import method_process
from solvers.runs.method_process import Failure, Network, order_from
from solvers.support.deadline import Deadline
from solvers.support.progress import WAITING, Progress, silent
from solvers.support.threads import core_count
from solvers.support.wording import amount

_SECONDS_BETWEEN_LOOKS, _SECONDS_TO_LOAD = 0.05, 30
_idle: queue.Queue[subprocess.Popen[bytes]] = queue.Queue(core_count())
"""Processes that have answered, since starting one takes longer than most runs."""


class _Overdue(BaseException):
    """Raised inside a function to end it. `except Exception` does not catch it."""


def network_for(graph: Graph, problem: Problem) -> Network:
    """With all that is asked of single nodes as their attributes."""
    nodes, follows_arcs = np.arange(graph.node_count), problem.follows_arcs(graph)
    attributes = {title: list(values) for title, values in graph.attributes.items()}
    asked = {"cost": problem.costs, "weight": problem.weights, "target": problem.targets, "site": problem.sites}
    asked |= {"zero_injection": problem.zero_injection}
    asked |= {kind: np.isin(nodes, list(pinned)) for kind, pinned in vars(problem.pins).items() if pinned}
    attributes |= {title: values.tolist() for title, values in asked.items() if values is not None}
    links, lengths = distinct_arcs(graph) if follows_arcs else graph.links, None
    if problem.radius is not None and graph.valued:
        links, values = graph.valued.arcs(follows_arcs)
        lengths = values.tolist()
    return graph.names_of(nodes), attributes, links, lengths, follows_arcs


def order_here(
    function: Callable[..., Any], name: str, network: Network, seed: int, deadline: Deadline, progress: Progress
) -> list[int]:
    """On a thread of its own, so that the caller can give up on it."""
    thread, answer = _started(partial(order_from, function, network, seed))
    try:
        return _awaited(answer, f"the method {name}", deadline, partial(progress, f"Running {name}", 0))
    finally:
        if not answer.done():
            ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(thread.ident or 0), ctypes.py_object(_Overdue))


def order_apart(
    path: Path, function: str, name: str, network: Network, seed: int, deadline: Deadline, progress: Progress
) -> list[int]:
    """In a process of its own, so that nothing which it does can harm this one."""
    request = str(path), function, network, seed
    return _asked(request, f"the method {name}", deadline, partial(progress, f"{WAITING} {name}", 0))


def functions_in(path: Path) -> dict[str, str]:
    """The names of the methods that a file offers, each with the first line of its docstring."""
    if not path.is_file():
        raise InputError(f"there is no file {str(path)!r}")
    (deadline := Deadline()).start(_SECONDS_TO_LOAD)
    if not (found := dict(_asked((str(path),), path.name, deadline, partial(silent, "", 0)))):
        raise InputError(f"{path.name} has no public function that takes a graph")
    return found


def _started(work: Callable[[], list[Any]]) -> tuple[threading.Thread, Future[list[Any]]]:
    """Not in a pool, whose threads would keep the program from ending."""
    answer: Future[list[Any]] = Future()

    def run() -> None:
        with suppress(_Overdue):
            try:
                answer.set_result(work())
            except BaseException as error:
                answer.set_exception(error)

    (thread := threading.Thread(target=run, name="domset-method", daemon=True)).start()
    return thread, answer


def _awaited(answer: Future[list[Any]], who: str, deadline: Deadline, report: Callable[[], None]) -> list[Any]:
    report()
    while not wait([answer], _SECONDS_BETWEEN_LOOKS).done:
        report()
        if deadline.left <= 0:
            raise InputError(f"{who} had not ended after {amount(deadline.allowed)} s, and was stopped")
    try:
        return answer.result()
    except Failure as failure:
        raise InputError(f"{who} {failure}") from failure.__cause__


def _asked(request: tuple[Any, ...], who: str, deadline: Deadline, report: Callable[[], None]) -> list[Any]:
    process = _process()
    try:
        answer = _awaited(_started(partial(_exchange, process, request))[1], who, deadline, report)
        _idle.put_nowait(process)
    except queue.Full:
        _end(process)
    except BaseException:
        _end(process)
        raise
    return answer


def _process() -> subprocess.Popen[bytes]:
    with suppress(queue.Empty):
        while (process := _idle.get_nowait()).poll() is not None:
            _end(process)
        return process
    # With -P, the script's neighbours cannot shadow libraries. With one hash seed, sets of names keep their order.
    settings = os.environ | {"PYTHONHASHSEED": "0", "OPENBLAS_NUM_THREADS": "1"}
    command = [sys.executable, "-P", method_process.__file__]
    return subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=settings, start_new_session=True
    )


def _exchange(process: subprocess.Popen[bytes], request: tuple[Any, ...]) -> list[Any]:
    assert process.stdin
    assert process.stdout
    try:
        pickle.dump(request, process.stdin)
        process.stdin.flush()
        answer = pickle.load(process.stdout)
    except (OSError, EOFError, ValueError, pickle.UnpicklingError):
        raise Failure("ended its process, or that ran out of memory") from None
    if isinstance(answer, str):
        raise Failure(answer)
    return list(answer)


def _end(process: subprocess.Popen[bytes]) -> None:
    process.kill()
    with suppress(OSError):
        process.__exit__(None, None, None)
