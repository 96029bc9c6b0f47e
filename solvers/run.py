"""Running a method, checking its set, and saying what the result is worth."""

import math
from collections.abc import Callable, Hashable, Iterable, Mapping
from contextlib import nullcontext
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from solvers.algorithms.board import new_board, occupied_count, unobserved_count
from solvers.algorithms.core_bound import core_bound
from solvers.algorithms.leaf_removal import remove_leaves
from solvers.algorithms.replay import NEVER, Replay
from solvers.algorithms.task import Task
from solvers.errors import InputError
from solvers.graph import Graph
from solvers.methods import DEFAULT_METHOD, METHODS, Method
from solvers.networks.conversion import as_graph, warn_caller
from solvers.problem import Pins, unobserved_nodes
from solvers.search import best, schedule
from solvers.search.relaxation import relaxed_bound
from solvers.support.deadline import Deadline, expiring_on_signals
from solvers.support.parameters import SEED, Parameter, check_all, defaults
from solvers.support.progress import Progress, silent
from solvers.support.randomness import stream
from solvers.support.wording import counted

TIME_LIMIT = Parameter(
    "time_limit",
    "Time limit, s",
    "Then it keeps the best so far.",
    10.0,
    low=0,
    low_excluded=True,
    stops=(0.5, 1, 2, 5, 10, 20, 30, 60, 120),
)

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

    @property
    def warnings(self) -> tuple[str, ...]:
        """Doubts about whether the network is the one that was meant."""
        return self._graph.warnings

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
    trace: list[tuple[float, int, int]]
    """Seconds, size and lower bound at each improvement."""
    pins: Pins


def solve(
    graph: Any,
    *,
    method: str = DEFAULT_METHOD,
    seed: int = 1,
    time_limit: float | None = None,
    occupied: Iterable[Hashable] = (),
    forbidden: Iterable[Hashable] = (),
    **options: Any,
) -> Run:
    """Find a small dominating set: nodes such that every node is one of them or next to one.

    `graph` is a `Graph`, a networkx graph or a SciPy sparse matrix, and is not modified. Directions,
    weights and loops are ignored. The methods are:

    - "best" and "exact" search until the set is proved a minimum, for at most `time_limit` seconds (10
      and 60 by default). Ctrl-C ends them early with the best set so far. The set holds all nodes in
      `occupied` and none in `forbidden`, and its bound is for sets that do so. Option: `workers`.
    - "glr", "greedy", "hybrid" and "bpd" are the paper's. The last has the options `x`, `r`, `r_of`,
      `t0`, `t1`, `damping` and `glr_first`, and makes its rounds coarser to finish within `time_limit`.

    Short of a time limit, the same seed gives the same set. It is a minimum only where `Run.optimal`
    says so. Bad input raises `InputError`.
    """
    network = as_graph(graph)
    if network is not graph:  # a Graph has warned when it was loaded
        warn_caller(network)
    pins = Pins.named(network, occupied, forbidden)
    return record_interruptibly(network, method, seed, options, silent, time_limit=time_limit, pins=pins).run


def method_named(name: str) -> Method:
    if name not in METHODS:
        raise InputError(f"there is no method {name!r}; choose from {', '.join(METHODS)}")
    return METHODS[name]


def checked_options(method: str, options: Mapping[str, Any]) -> dict[str, Any]:
    return check_all(method_named(method).options, options, f"the method {method}")


def record_interruptibly(
    graph: Graph, method: str, seed: int, options: Mapping[str, Any], progress: Progress, **limits: Any
) -> Recording:
    """Like `record`, but Ctrl-C and SIGTERM end a search with its best set so far."""
    deadline = Deadline()
    with expiring_on_signals(deadline) if method_named(method).searches else nullcontext():
        return record(graph, method, seed, options, progress, deadline=deadline, **limits)


def record(
    graph: Graph,
    method: str,
    seed: int,
    options: Mapping[str, Any] | None = None,
    progress: Progress = silent,
    *,
    time_limit: float | None = None,
    pins: Pins | None = None,
    deadline: Deadline | None = None,
    watch: Callable[[float, int, int], None] | None = None,
) -> Recording:
    """Solve, verify, and keep the replay. `watch` is told the time, size and bound as a search closes in."""
    chosen, seed, pins, deadline = method_named(method), SEED.check(seed), pins or Pins(), deadline or Deadline()
    settings = defaults(chosen.options) | checked_options(method, options or {})
    allowed = chosen.time_limit if time_limit is None else TIME_LIMIT.check(time_limit)
    if pins and not chosen.searches:
        raise InputError(f"only best and exact can work with occupied or forbidden nodes, and {method} cannot")
    pins.check(graph)
    if method not in _compiled:
        progress("Preparing the solver", 0.0)
        _compile(method)
    trace: list[tuple[float, int, int]] = []

    def note(size: int, bound: int) -> None:
        trace.append((deadline.elapsed, size, bound))
        if watch:
            watch(*trace[-1])

    progress("Leaf removal", 0.0)
    deadline.start(allowed)
    task = _task(graph, method, seed, allowed)
    core, occupied_by_glr = unobserved_count(task.peeled), occupied_count(task.peeled)
    outcome = chosen.run(replace(task, progress=progress, deadline=deadline, pins=pins, watch=note), **settings)
    nodes, bound = np.flatnonzero(outcome.replay.occupied_at != NEVER), max(task.bound, outcome.bound)
    note(len(nodes), bound)

    missed = len(unobserved_nodes(graph, nodes))
    obeys = not pins or (pins.occupied <= (members := set(nodes.tolist())) and pins.forbidden.isdisjoint(members))
    if missed != (0 if chosen.complete else core) or (not missed and len(nodes) < bound) or not obeys:
        raise RuntimeError(f"{method} failed its check: {len(nodes)} members, {missed} unobserved, bound {bound}")
    run = Run(method, seed, len(nodes), not missed, core, bound, trace[-1][0], graph, nodes)
    return Recording(run, nodes, outcome.replay, occupied_by_glr, trace, pins)


def _task(graph: Graph, method: str, seed: int, allowed: float = math.inf) -> Task:
    board = new_board(graph)
    remove_leaves(board, stream(seed, "glr"))
    bound = core_bound(board)
    if not METHODS[method].searches:
        bound = max(bound, relaxed_bound(board, METHODS[method].bounding, schedule.BOUND_SHARE * allowed))
    return Task(graph, board, bound, seed, stream(seed, method))


def _compile(method: str) -> None:
    """Run a method on a small ring, so that compiling is neither timed nor charged to a time limit."""
    ring, chosen = Graph.from_links(7, [(node, (node + 1) % 7) for node in range(7)]), METHODS[method]
    chosen.run(_task(ring, method, 0), **defaults(chosen.options))
    if chosen.searches:
        best.warm_up(_task(ring, method, 0))
    _compiled.add(method)


def verdict(run: Run) -> str:
    """What a result is, in a line."""
    if run.optimal:
        return f"{run.size:,}, proved minimum"
    if run.dominating:
        return f"{run.size:,}, at most {run.size - run.lower_bound:,} above the minimum"
    return f"{run.size:,}, partial: a core of {counted(run.core, 'node')} is left unobserved"
