"""Running a method, checking its set, and saying what the result is worth."""

import math
import time
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from solvers.algorithms.board import new_board, unobserved_count
from solvers.algorithms.bounds import lower_bound
from solvers.algorithms.checker import unobserved_nodes
from solvers.algorithms.leaf_removal import remove_leaves
from solvers.algorithms.methods import DEFAULT_METHOD, METHODS, Method, Task
from solvers.algorithms.replay import NEVER, Replay
from solvers.errors import InputError
from solvers.graph import Graph
from solvers.networks.conversion import as_graph
from solvers.parameters import SEED, Parameter, check_all, defaults
from solvers.progress import Progress, silent
from solvers.randomness import stream
from solvers.wording import counted

TIME_LIMIT = Parameter("time_limit", "Time limit", "Seconds of solving.", 10.0, low=0, low_excluded=True)

_compiled: set[str] = set()


@dataclass(frozen=True, eq=False, repr=False)
class Run:
    """A checked result of `solve`."""

    method: str
    seed: int
    size: int
    dominating: bool
    """False only for `glr` on a network with a core, whose set is partial."""
    core: int
    """How many nodes leaf removal leaves unobserved, whichever method ran."""
    lower_bound: int
    """No dominating set is smaller than this."""
    seconds: float
    _graph: Graph
    _nodes: np.ndarray

    @cached_property
    def members(self) -> list[Any]:
        """The occupied nodes, by the names and in the order that the network gave them."""
        return self._graph.names_of(self._nodes)

    @property
    def optimal(self) -> bool:
        """Whether the set is proved to be a minimum. False means unproved, not that it is too large."""
        return self.dominating and self.size == self.lower_bound

    def __repr__(self) -> str:
        return f"<Run of {self.method}: {verdict(self)}>"


@dataclass(frozen=True)
class Recording:
    """A run with what the page needs to replay it."""

    run: Run
    nodes: np.ndarray
    """The members, as indices."""
    replay: Replay
    occupied_by_glr: int


def solve(
    graph: Any,
    *,
    method: str = DEFAULT_METHOD,
    seed: int = 1,
    time_limit: float | None = None,
    **options: Any,
) -> Run:
    """Find a small dominating set: nodes such that every node is one of them or next to one.

    `graph` is a `Graph`, a networkx graph or a SciPy sparse matrix, and is not modified. Directions,
    weights and loops are ignored. `method` is "glr", "greedy", "hybrid" or "bpd". The last takes the
    options `x`, `r`, `r_of`, `t0`, `t1`, `damping` and `glr_first`, and finishes greedily once
    `time_limit` seconds have passed. Short of that limit, the same seed gives the same set.

    The set is a minimum only where `Run.optimal` says so. Bad input raises `InputError`.
    """
    return record(as_graph(graph), method, seed, options, time_limit=time_limit).run


def method_named(name: str) -> Method:
    if name not in METHODS:
        raise InputError(f"there is no method {name!r}; choose from {', '.join(METHODS)}")
    return METHODS[name]


def checked_options(method: str, options: Mapping[str, Any]) -> dict[str, Any]:
    return check_all(method_named(method).options, options, f"the method {method}")


def record(
    graph: Graph,
    method: str,
    seed: int,
    options: Mapping[str, Any] | None = None,
    progress: Progress = silent,
    *,
    time_limit: float | None = None,
) -> Recording:
    """Solve, verify, and keep the replay."""
    chosen, seed = method_named(method), SEED.check(seed)
    settings = defaults(chosen.options) | checked_options(method, options or {})
    allowed = math.inf if time_limit is None else TIME_LIMIT.check(time_limit)
    if method not in _compiled:
        progress("Compiling the solver, once only", 0.0)
        _compile(method)
    progress("Leaf removal", 0.0)
    started = time.perf_counter()
    board = new_board(graph)
    remove_leaves(board, stream(seed, "glr"))
    core, bound = unobserved_count(board), lower_bound(board)
    occupied_by_glr = int(np.count_nonzero(board.occupied_at != NEVER))
    replay = chosen.run(Task(graph, board, stream(seed, method), progress, started + allowed), **settings)
    nodes = np.flatnonzero(replay.occupied_at != NEVER)
    seconds = time.perf_counter() - started

    missed = len(unobserved_nodes(graph, nodes))
    if missed != (0 if chosen.complete else core) or (not missed and len(nodes) < bound):
        raise RuntimeError(f"{method} failed its check: {len(nodes)} members, {missed} unobserved, bound {bound}")
    run = Run(method, seed, len(nodes), not missed, core, bound, seconds, graph, nodes)
    return Recording(run, nodes, replay, occupied_by_glr)


def _compile(method: str) -> None:
    """Run a method on a small ring, so that compiling is neither timed nor charged to a time limit."""
    ring = Graph.from_links(7, [(node, (node + 1) % 7) for node in range(7)])
    board, chosen = new_board(ring), METHODS[method]
    remove_leaves(board, stream(0, "glr"))
    lower_bound(board)
    chosen.run(Task(ring, board, stream(0, method), silent, math.inf), **defaults(chosen.options))
    _compiled.add(method)


def verdict(run: Run) -> str:
    """What a result is, in a line."""
    if run.optimal:
        return f"{run.size:,}, proved minimum"
    if run.dominating:
        return f"{run.size:,}, at most {run.size - run.lower_bound:,} above the minimum"
    return f"{run.size:,}, partial: a core of {counted(run.core, 'node')} is left unobserved"
