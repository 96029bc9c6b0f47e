"""Running a method, checking its set, and reporting how near the minimum it is."""

import html
import math
from collections.abc import Callable, Mapping
from contextlib import nullcontext
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Any

import numpy as np

from solvers.algorithms.board import new_board, occupied_count, unobserved_count
from solvers.algorithms.core_bound import core_bound
from solvers.algorithms.directed_leaf_removal import remove_leaves_along_arcs
from solvers.algorithms.leaf_removal import remove_leaves
from solvers.algorithms.replay import NEVER, Replay
from solvers.algorithms.task import Outcome, Task
from solvers.errors import InputError
from solvers.formats.node_values import NodeReading
from solvers.graph import Graph, notes_for
from solvers.networks.conversion import as_graph
from solvers.networks.sources import sites_in
from solvers.problem.checker import broken_rule, unobserved_targets
from solvers.problem.cost_units import CostUnits
from solvers.problem.definition import RULES, Problem
from solvers.runs.methods import DEFAULT_METHOD, METHODS, Method, check_method
from solvers.runs.node_facts import NodeFacts
from solvers.search import schedule
from solvers.support.deadline import Deadline, expiring_on_signals
from solvers.support.parameters import SEED, Parameter, check_all, defaults
from solvers.support.progress import Progress, silent
from solvers.support.randomness import stream
from solvers.support.wording import amount, counted, duration, shortened
from solvers.variants import plain, solving
from solvers.variants.covering import check_observable
from solvers.variants.problem_input import Costs, Nodes, problem_for, warn_caller

TIME_LIMIT = Parameter(
    "time_limit",
    "Time limit, s",
    "Then it keeps the best so far.",
    10.0,
    low=0,
    low_excluded=True,
    stops=(0.5, 1, 2, 5, 10, 20, 30, 60, 120),
)

_MEMBERS_IN_SUMMARY = 12

Trace = list[tuple[float, float, float]]


@dataclass(frozen=True, eq=False, repr=False)
class Run:
    """A checked result of `solve`."""

    method: str
    seed: int
    size: int
    dominating: bool
    """Whether every target is observed. False only for `glr` on a network with a core, and under a tight budget."""
    core: int
    """How many nodes leaf removal leaves unobserved, whichever method ran. It follows arcs if the problem does."""
    lower_bound: float
    """No solution is smaller or, with costs, cheaper. With a budget, no such set observes as much."""
    seconds: float
    cost: float
    """The members' total cost. Without costs, it is their number."""
    observed: int
    """How many targets have the observers that they need."""
    upper_bound: float | None
    """With a budget, no set within it observes more targets or, with weights, more weight."""
    _graph: Graph
    _nodes: np.ndarray
    _problem: Problem
    _replay: Replay
    observed_weight: float | None = None
    """With weights, that of the observed targets together."""

    @cached_property
    def members(self) -> list[Any]:
        """The occupied nodes, by the names and in the order that the network gave them."""
        return self._graph.names_of(self._nodes)

    @property
    def optimal(self) -> bool:
        """Whether the set is proved to be a minimum or, with a budget, to observe the most. False means unproved."""
        if self.upper_bound is not None:
            return achieved(self) == self.upper_bound
        return self.dominating and self.cost == self.lower_bound

    @property
    def zero_injection(self) -> list[Any] | None:
        """The zero-injection buses by name, if the problem has any."""
        flags = self._problem.zero_injection
        return None if flags is None else self._graph.names_of(np.flatnonzero(flags))

    @property
    def rule(self) -> str | None:
        """By which those buses infer: "kirchhoff" or "power"."""
        return None if self._problem.zero_injection is None else self._problem.rule

    @property
    def notes(self) -> tuple[str, ...]:
        """How the network was read, and which of its data were ignored."""
        return (*notes_for(self._graph, self._problem.directed), *self._problem.notes)

    @property
    def warnings(self) -> tuple[str, ...]:
        """Doubts about whether the network and the problem are those that were meant."""
        return (*self._graph.warnings, *self._problem.warnings)

    def to_frame(self) -> Any:
        """The node table as a pandas DataFrame, indexed by name: each node's state, step, reason and observer."""
        return Recording(self).facts.as_frame()

    def __repr__(self) -> str:
        return f"<Run of {self.method}: {verdict(self)}{inference_clause(self._problem)}>"

    def _repr_html_(self) -> str:
        names = [shortened(str(name)) for name in self._graph.names_of(self._nodes[:_MEMBERS_IN_SUMMARY])]
        more = f", and {self.size - len(names):,} more" if self.size > len(names) else ""
        sizes = f"{counted(self._graph.node_count, 'node')}, {counted(self._graph.link_count, 'link')}"
        asked = "".join(f", {name}" for name in self._problem.variants if name != "zero_injection")
        lines = (
            f"Members: {', '.join(names) or 'none'}{more}",
            f"{sizes}{asked}{inference_clause(self._problem)}; {self.method}, {duration(self.seconds)}",
        )
        text = "<br>".join([f"<b>Set size: {verdict(self)}</b>", *map(html.escape, lines)])
        # The classes keep Jupyter from reading dollar signs in names as mathematics.
        return f'<p class="tex2jax_ignore mathjax_ignore">{text}</p>'


@dataclass(frozen=True)
class Recording:
    """A run with what the page needs to replay it."""

    run: Run
    occupied_by_glr: int = 0
    trace: Trace = field(default_factory=list)
    """Seconds, cost and lower bound at each improvement. With a budget, what is observed and its upper bound."""

    @property
    def graph(self) -> Graph:
        return self.run._graph

    @property
    def nodes(self) -> np.ndarray:
        """The members, as indices."""
        return self.run._nodes

    @property
    def problem(self) -> Problem:
        return self.run._problem

    @property
    def replay(self) -> Replay:
        return self.run._replay

    @property
    def facts(self) -> NodeFacts:
        return NodeFacts(self.graph, self.problem, self.replay)

    def replayed_as(self, replay: Replay) -> "Recording":
        """Return a copy with another replay, which must end in a set of the same cost."""
        nodes = np.flatnonzero(replay.occupied_at != NEVER)
        return replace(self, run=replace(self.run, size=len(nodes), _nodes=nodes, _replay=replay))


def solve(
    graph: Any,
    *,
    method: str = DEFAULT_METHOD,
    seed: int = 1,
    time_limit: float | None = None,
    occupied: Nodes = (),
    forbidden: Nodes = (),
    directed: bool = False,
    distance: int = 1,
    total: bool = False,
    fold: int = 1,
    costs: Costs | None = None,
    targets: Nodes | None = None,
    budget: float | None = None,
    connected: bool = False,
    zero_injection: Nodes | None = None,
    rule: str | None = None,
    weights: Costs | None = None,
    values: str | int | None = None,
    at_least: float | None = None,
    at_most: float | None = None,
    radius: float | str | None = None,
    two_mode: bool = False,
    sites: Any = None,
    skip_unknown: bool = False,
    name_column: str | int | None = None,
    cost_column: str | int | None = None,
    weight_column: str | int | None = None,
    decimal: str | None = None,
    **options: Any,
) -> Run:
    """Find a small dominating set: nodes such that every node is one of them or next to one.

    `graph` is a `Graph`, a networkx or igraph graph, a list of pairs, a pandas table of links, or an adjacency
    matrix from NumPy, SciPy or pandas. It is not modified. Loops are ignored. The methods are:

    - "best" and "exact" search until the set is proved a minimum, for at most `time_limit` seconds (10
      and 60 by default). Ctrl-C ends them early with the best set so far. The set holds all nodes in
      `occupied` and none in `forbidden`, and its bound is for sets that do so. Option: `workers`.
    - "glr", "greedy", "hybrid" and "bpd" are the paper's. The last has the options `x`, `r`, `r_of`,
      `t0`, `t1`, `damping` and `glr_first`, and makes its rounds coarser to finish within `time_limit`.

    "greedy", "best" and "exact" also solve these variants, of which the first six combine freely:

    - `directed`: a member observes itself and the ends of its arcs. "glr" can do this one too.
    - `distance`: it observes up to so many links away.
    - `total`: it does not observe itself.
    - `fold`: each target needs so many different observers.
    - `costs`: the least total cost. A node attribute's name, a file or pandas table of names and costs, a mapping,
      or an array in the order of the nodes. A cost of 0 is a site that is already paid for.
    - `targets`: only these nodes need observing. Names, a mask, a pandas table, or the `Path` of a file
      that lists them. `occupied` and `forbidden` take the same.
    - `budget`: at most so many members observe all that they can. With `costs` it is money, and with `weights`,
      which are given as costs are, the observed weight is maximised. It does not go with `total` and `fold`.
    - `connected`: the members are connected within each component. Goes with `costs`.
    - `zero_injection`: on a power grid, the buses with neither load nor generator. If just one of such a bus and its
      neighbours is unobserved, that one is inferred. "auto" takes the attribute `zero_injection`, which MATPOWER
      cases and the IEEE examples have. "all", another attribute, or nodes as for `targets` will do too. With
      `rule="power"` in place of "kirchhoff", the bus itself must be observed first. Goes with `costs`.

    The links' values are ignored, unless one of these says how near is near enough:

    - `at_least`, `at_most`: keep only the links with such a value. Every method then works on that network.
    - `radius`: a member observes all within it, along the links by their lengths. For a table or an array of points
      it is the straight line. With longitude and latitude it is in metres, or has a unit, as in "2km".
    - `values`: the column or attribute that holds the values, if there are several.
    - `two_mode`: the first column or the rows are sites, which alone can be occupied, and the others their clients.
    - `sites`: a second table of points, which are the only sites for the first.

    With `skip_unknown`, names that the network lacks are passed over with a warning. If a table is ambiguous,
    the error names the one of `name_column`, `cost_column`, `weight_column` and `decimal` ("point" or "comma")
    that settles it.

    Short of a time limit, the same seed gives the same set. It is a minimum only where `Run.optimal`
    says so. Bad input raises `InputError`.
    """
    network = as_graph(
        graph, None if sites is None else sites_in(sites),
        values=values, at_least=at_least, at_most=at_most, radius=radius, two_mode=two_mode, decimal=decimal,
    )  # fmt: skip
    if network is not graph:
        network = replace(network, source=None)  # the run must not keep the caller's object alive
    reading = NodeReading(skip_unknown, name_column, cost_column, decimal, weight_column)
    problem = problem_for(
        network, occupied, forbidden, costs, targets, reading, weights, zero_injection, rule,
        directed=directed, distance=distance, total=total, fold=fold, budget=budget, connected=connected,
    )  # fmt: skip
    warn_caller(problem)
    return record_interruptibly(network, method, seed, options, silent, time_limit=time_limit, problem=problem).run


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
    problem: Problem | None = None,
    deadline: Deadline | None = None,
    watch: Callable[[float, float, float], None] | None = None,
    preview: Callable[[Callable[[], Recording]], None] | None = None,
) -> Recording:
    """Solve, verify, and keep the replay. `watch` is called with each new point of `Recording.trace`.

    Before that, `preview` is handed a function that gives the search's best set at that point, on any thread.
    """
    chosen, seed, deadline = method_named(method), SEED.check(seed), deadline or Deadline()
    settings, problem = defaults(chosen.options) | checked_options(method, options or {}), problem or Problem()
    allowed = chosen.time_limit if time_limit is None else TIME_LIMIT.check(time_limit)
    check_method(method, problem)
    if problem.pins.forbidden and not problem.variants:
        check_observable(graph, problem)
    units = CostUnits.of(graph, problem.costs)
    trace: Trace = []
    published: list[Callable[[], np.ndarray]] = []

    def note(found: int, bound: int) -> None:
        counting = units if problem.budget is None else task.worths
        point = counting.value_of(found), counting.value_of(bound)
        if not trace or point != trace[-1][1:]:
            trace.append((deadline.elapsed, *point))
            if preview and published:
                preview(partial(so_far, published[-1](), bound, trace.copy()))
            if watch:
                watch(*trace[-1])

    def so_far(members: np.ndarray, bound: int, points: Trace) -> Recording:
        return _checked(task, method, solving.outcome_so_far(task, members, bound), peeling, points)

    progress("Leaf removal", 0.0)
    deadline.start(allowed)
    task = new_task(graph, method, seed, problem, units, allowed)
    peeling = _core_and_occupied(task)
    task = replace(task, progress=progress, deadline=deadline, watch=note, publish=published.append)
    return _checked(task, method, chosen.run(task, **settings), peeling, trace)


def _checked(task: Task, method: str, outcome: Outcome, peeling: tuple[int, int], trace: Trace) -> Recording:
    """`peeling` is the core that leaf removal left, and how many nodes it occupied."""
    graph, problem, units, (core, occupied_by_glr) = task.graph, task.problem, task.units, peeling
    seconds, nodes = task.deadline.elapsed, np.flatnonzero(outcome.replay.occupied_at != NEVER)
    paid, bound = units.count_of(nodes), max(task.bound, outcome.bound)

    is_observed = problem.target_flags(graph).copy()
    is_observed[unobserved := unobserved_targets(graph, problem, nodes)] = False
    missed, observed = len(unobserved), np.flatnonzero(is_observed)
    served = task.worths.count_of(observed)
    if outcome.upper_bound is None:
        is_sound = missed == (0 if METHODS[method].complete else core) and (missed or paid >= bound)
    else:
        is_sound = served <= outcome.upper_bound
    if (broken := broken_rule(graph, problem, nodes)) or not is_sound:
        raise RuntimeError(f"{method} failed its check: cost {paid}, {missed} unobserved, bound {bound}. {broken}")
    cost = _sum_of(problem.costs, nodes, units)
    lower_bound = cost if paid == bound else units.value_of(bound)
    last, upper_bound, weight = (cost, lower_bound), None, _sum_of(problem.weights, observed, task.worths)
    if outcome.upper_bound is not None:
        upper_bound = weight if served == outcome.upper_bound else task.worths.value_of(outcome.upper_bound)
        last = weight, upper_bound
    trace.append((seconds, *last))
    run = Run(
        method, task.seed, len(nodes), not missed, core, lower_bound, seconds, cost, len(observed), upper_bound,
        graph, nodes, problem, outcome.replay, None if problem.weights is None else weight,
    )  # fmt: skip
    return Recording(run, occupied_by_glr, trace)


def _sum_of(amounts: np.ndarray | None, nodes: np.ndarray, units: CostUnits) -> float:
    """The costs or weights of these nodes together, or else their number."""
    return units.value_of(units.count_of(nodes)) if units.is_exact or amounts is None else math.fsum(amounts[nodes])


def new_task(
    graph: Graph, method: str, seed: int, problem: Problem, units: CostUnits, allowed: float = math.inf
) -> Task:
    board, bound = new_board(graph), 0
    remove_leaves(board, stream(seed, "glr"))
    if not problem.variants:
        bound = core_bound(board)
        if not METHODS[method].searches:
            bound = max(bound, plain.board_bound(board, METHODS[method].bounding, schedule.BOUND_SHARE * allowed))
    along_arcs = remove_leaves_along_arcs(graph) if problem.follows_arcs(graph) else None
    task = Task(graph, board, bound, seed, stream(seed, method), problem=problem, units=units, along_arcs=along_arcs)
    return replace(task, worths=CostUnits.of_weights(graph, problem.weights))


def _core_and_occupied(task: Task) -> tuple[int, int]:
    if (replay := task.along_arcs) is None:
        return unobserved_count(task.peeled), occupied_count(task.peeled)
    return int(np.count_nonzero(replay.observed_at == NEVER)), int(np.count_nonzero(replay.occupied_at != NEVER))


def achieved(run: Run) -> float:
    """What a budget is to maximise."""
    return run.observed if run.observed_weight is None else run.observed_weight


def inference_clause(problem: Problem) -> str:
    """The rules give different minima, so a result says which it used."""
    if problem.zero_injection is None:
        return ""
    buses = counted(int(problem.zero_injection.sum()), "zero-injection bus", "zero-injection buses")
    return f", with {RULES[problem.rule]} at {buses}"


def verdict(run: Run) -> str:
    """Say in one line how large the set is, and how far it can be from the optimum."""
    problem = run._problem
    size = f"{run.size:,}" if problem.costs is None else f"{run.size:,} at a cost of {amount(run.cost)}"
    if run.upper_bound is not None:
        observed = f"{run.observed:,} of {np.count_nonzero(problem.target_flags(run._graph)):,}"
        if problem.weights is not None:
            observed += f", with a weight of {amount(achieved(run))} of {amount(math.fsum(problem.weights))}"
        gap = f"at most {amount(run.upper_bound - achieved(run))} below the maximum"
        return f"{size}, observing {observed}, {'proved maximum' if run.optimal else gap}"
    if run.optimal:
        return f"{size}, proved minimum"
    if run.dominating:
        return f"{size}, at most {amount(run.cost - run.lower_bound)} above the minimum"
    return f"{size}, partial: a core of {counted(run.core, 'node')} is left unobserved"
