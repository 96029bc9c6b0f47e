"""Running a method, checking its set, and reporting how near the minimum it is."""

import html
import math
from collections.abc import Callable, Mapping
from contextlib import nullcontext
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Any

import numpy as np

from solvers.algorithms.board import occupied_count, unobserved_count
from solvers.algorithms.leaf_removal import core_bound, opening_board
from solvers.algorithms.replay import NEVER, Replay
from solvers.algorithms.task import Outcome, Task
from solvers.errors import InputError
from solvers.graph import Graph, notes_for
from solvers.problem.checker import broken_rule, unobserved_targets
from solvers.problem.cost_units import CostUnits
from solvers.problem.definition import RULES, Pins, Problem
from solvers.runs.methods import METHODS, Method, check_method, method_named
from solvers.runs.node_facts import NodeFacts
from solvers.scenario.options import OPTIONS, option_named
from solvers.scenario.scenario import Scenario
from solvers.search import schedule
from solvers.support.deadline import Deadline, expiring_on_signals
from solvers.support.parameters import SEED, defaults
from solvers.support.progress import Progress, silent
from solvers.support.randomness import stream
from solvers.support.wording import amount, counted, duration, shortened
from solvers.variants import on_board, solving
from solvers.variants.covering import check_observable
from solvers.variants.proofs import Proof, proof_for, why_no_proof

_MEMBERS_IN_SUMMARY = 12
_BREAKING = {
    "the pins": "does not obey the pins",
    "the sites": "occupies a client",
    "the budget": "is over the budget",
    "connectedness": "is not connected",
}

Trace = list[tuple[float, float, float]]


@dataclass(frozen=True, eq=False, repr=False)
class Run:
    """A checked result of `solve` or `check`."""

    method: str
    seed: int
    size: int
    dominating: bool
    """Whether every target is observed. Of our methods, only `glr` and a tight budget can leave some out."""
    core: int
    """How many nodes leaf removal leaves unobserved, whichever method ran. It follows arcs and demands, and only
    for `glr` the pins."""
    lower_bound: float
    """No solution is smaller or, with costs, cheaper. With a budget, no such set observes as much."""
    seconds: float
    cost: float
    """The members' total cost. Without costs, it is their number. A sum too long for a float is rounded up."""
    observed: int
    """How many targets have the observers that they need."""
    upper_bound: float | None
    """With a budget, no set within it observes more targets or, with weights, more weight."""
    _graph: Graph
    _nodes: np.ndarray
    _problem: Problem
    _replay: Replay
    _method: Method
    observed_weight: float | None = None
    """With weights, that of the observed targets together."""
    _may_have_spare_members: bool = False
    """Free members add nothing to the cost, so meeting its bound does not show that they are the fewest."""
    _broken: str = ""
    """The constraint that somebody's own set breaks, if any."""

    @cached_property
    def members(self) -> list[Any]:
        """The occupied nodes, by the names and in the order that the network gave them."""
        return self._graph.names_of(self._nodes)

    @property
    def valid(self) -> bool:
        """Whether the set is a solution: it obeys all constraints and, unless there is a budget, observes all."""
        return not self._broken and (self.dominating or self.upper_bound is not None)

    @cached_property
    def unobserved(self) -> list[Any]:
        """The targets that lack an observer, by name."""
        return self._graph.names_of(unobserved_targets(self._graph, self._problem, self._nodes))

    @cached_property
    def needless(self) -> list[Any]:
        """The members that could go, by name. Each could go alone, but not always together with another."""
        return self._graph.names_of(self._facts.needless)

    @cached_property
    def proof(self) -> dict[str, Any] | None:
        """Why no fewer will do: the `tokens` of the targets by name, in parts of which `unit` make one token.

        No node would collect more than one token, or with costs more than its cost, from all that it observes. So a
        solution costs at least as much as the tokens and its pins together. It takes up to 2 s for 10,000 nodes.
        None if the problem is no plain cover.
        """
        if why_no_proof(self._problem):
            return None
        return proof_for(self._graph, self._problem, self._replay).by_names(self._graph)

    @cached_property
    def _facts(self) -> NodeFacts:
        return NodeFacts(self._graph, self._problem, self._replay)

    @property
    def optimal(self) -> bool:
        """Whether the set is proved to be a minimum or, with a budget, to observe the most. False means unproved."""
        if self.upper_bound is not None:
            return self.valid and achieved(self) == self.upper_bound
        return self.valid and self.cost == self.lower_bound and not self._may_have_spare_members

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
        return self._facts.as_frame()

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
    peeling: tuple[int, int] = (0, 0)
    """The nodes that leaf removal without pins leaves in the core, and those that it occupies."""
    trace: Trace = field(default_factory=list)
    """Seconds, cost and lower bound at each improvement. With a budget, what is observed and its upper bound."""
    proof: Proof | None = None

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
        return self.run._facts

    @property
    def method(self) -> Method:
        return self.run._method

    @property
    def stops_at_core(self) -> bool:
        return not (self.run.dominating or self.method.complete)

    def with_proof(self, proof: Proof) -> "Recording":
        """Return a copy that has these tokens, and their bound if that is the better."""
        return replace(self, run=replace(self.run, lower_bound=max(self.run.lower_bound, proof.bound)), proof=proof)

    def replayed_as(self, replay: Replay) -> "Recording":
        """Return a copy with another replay, which must end in a set of the same cost."""
        nodes = np.flatnonzero(replay.occupied_at != NEVER)
        return replace(self, run=replace(self.run, size=len(nodes), _nodes=nodes, _replay=replay))


def checked_options(method: str, options: Mapping[str, Any], own: Method | None = None) -> dict[str, Any]:
    """Without the members, which come with the problem."""
    check_method(method, [option_named(name).name for name in options], own)
    return {name: OPTIONS[name].check(value) for name, value in options.items() if name != "members"}


def record_scenario(scenario: Scenario, graph: Graph, problem: Problem, progress: Progress, **more: Any) -> Recording:
    """`more` are keywords of `record`."""
    return record(
        graph, scenario.method, scenario["seed"], scenario.method_options, progress,
        time_limit=scenario["time_limit"], problem=problem, **more,
    )  # fmt: skip


def record_interruptibly(scenario: Scenario, graph: Graph, problem: Problem, progress: Progress) -> Recording:
    """Ctrl-C and SIGTERM end a search with its best set so far."""
    deadline = Deadline()
    with expiring_on_signals(deadline) if method_named(scenario.method).searches else nullcontext():
        return record_scenario(scenario, graph, problem, progress, deadline=deadline)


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
    tightens_bound: bool = True,
    own: Method | None = None,
) -> Recording:
    """Solve, verify, and keep the replay. `watch` is called with each new point of `Recording.trace`.

    Before that, `preview` is handed a function that gives the search's best set at that point, on any thread.
    Without `tightens_bound`, a method that does not search gives only the quick bound of the core. `own` is a method
    that is not in the table, and `method` is then only its name.
    """
    chosen, seed, deadline = own or method_named(method), SEED.check(seed), deadline or Deadline()
    settings, problem = defaults(chosen.options) | checked_options(method, options or {}, chosen), problem or Problem()
    allowed = OPTIONS["time_limit"].check(time_limit) or chosen.time_limit
    check_method(method, problem.variants, chosen)
    if problem.pins and not chosen.takes_pins(problem.variants):
        raise InputError(f"only best and exact can work with occupied or forbidden nodes, and {method} cannot")
    if problem.pins.forbidden and problem.is_for_the_board:
        check_observable(graph, problem)
    units = CostUnits.of(graph, problem.costs)
    trace: Trace = []
    published: list[Callable[[], np.ndarray]] = []

    def note(found: int, bound: int) -> None:
        counting, fineness = (units, 1) if problem.budget is None else (task.worths, task.worths.fineness)
        point = counting.value_of(found, fineness), counting.value_of(bound, fineness)
        if not trace or point != trace[-1][1:]:
            trace.append((deadline.elapsed, *point))
            if preview and published:
                preview(partial(so_far, published[-1](), bound, trace.copy()))
            if watch:
                watch(*trace[-1])

    def so_far(members: np.ndarray, bound: int, points: Trace) -> Recording:
        return _checked(task, method, chosen, solving.outcome_so_far(task, members, bound), peeling, points)

    progress("Leaf removal", 0.0)
    deadline.start(allowed)
    task = new_task(graph, method, seed, problem, units, allowed if tightens_bound else 0, chosen)
    peeling = unobserved_count(task.peeled), occupied_count(task.peeled)
    task = replace(task, progress=progress, deadline=deadline, watch=note, publish=published.append)
    return _checked(task, method, chosen, chosen.run(task, **settings), peeling, trace)


def _checked(
    task: Task, name: str, method: Method, outcome: Outcome, peeling: tuple[int, int], trace: Trace
) -> Recording:
    graph, problem, units = task.graph, task.problem, task.units
    core = peeling[0] if method.complete else int(np.count_nonzero(outcome.replay.observed_at == NEVER))
    seconds, nodes = task.deadline.elapsed, np.flatnonzero(outcome.replay.occupied_at != NEVER)
    paid, bound = units.count_of(nodes), max(task.bound, outcome.bound)

    is_observed = problem.target_flags(graph).copy()
    is_observed[unobserved := unobserved_targets(graph, problem, nodes)] = False
    missed, observed = len(unobserved), np.flatnonzero(is_observed)
    served = task.worths.exact_count_of(observed)
    if outcome.upper_bound is None:
        is_sound = missed == (0 if method.complete else core) and (missed or paid >= bound)
    else:
        is_sound = served <= outcome.upper_bound
    broken = broken_rule(graph, problem, nodes)
    is_excused = method.is_judged and bool(broken or (missed and outcome.upper_bound is None))
    if (broken or not is_sound) and not is_excused:
        raise RuntimeError(f"{name} failed its check: cost {paid}, {missed} unobserved, bound {bound}. {broken}")
    is_least = outcome.is_exact_minimum or (paid == bound and not (is_excused or _has_rounded_choices(task, nodes)))
    # Rounded up, the cost is a budget that pays for this set.
    cost = units.value_of(units.exact_count_of(nodes), units.fineness, upwards=True)
    lower_bound = cost if is_least else units.value_of(bound)
    weight_of = partial(task.worths.value_of, fineness=task.worths.fineness)
    last, upper_bound, weight = (cost, lower_bound), None, weight_of(served)
    if outcome.upper_bound is not None:
        upper_bound = weight_of(outcome.upper_bound, upwards=served < outcome.upper_bound)
        last = weight, upper_bound
    trace.append((seconds, *last))
    run = Run(
        name, task.seed, len(nodes), not missed, core, lower_bound, seconds, cost, len(observed), upper_bound,
        graph, nodes, problem, outcome.replay, method, None if problem.weights is None else weight,
        bool(units.free_nodes) and not is_least, broken,
    )  # fmt: skip
    return Recording(run, peeling, trace)


def _has_rounded_choices(task: Task, nodes: np.ndarray) -> bool:
    """Whether the cost of any member is rounded, other than of the pins, for which every set pays."""
    if (rounding := task.units.rounding) is None:
        return False
    return not task.problem.pins.occupied.issuperset(nodes[rounding.is_rounded[nodes]].tolist())


def new_task(
    graph: Graph,
    method: str,
    seed: int,
    problem: Problem,
    units: CostUnits,
    allowed: float = math.inf,
    own: Method | None = None,
) -> Task:
    board, bound, chosen = opening_board(graph, replace(problem, pins=Pins()), seed), 0, own or METHODS[method]
    if problem.is_for_the_board:
        bound = core_bound(board)
        if not chosen.searches:
            bound = max(bound, on_board.board_bound(board, chosen.bounding, schedule.BOUND_SHARE * allowed))
    worths = CostUnits.of_weights(graph, problem.weights)
    return Task(graph, board, bound, seed, stream(seed, method), problem=problem, units=units, worths=worths)


def achieved(run: Run) -> float:
    """What a budget is to maximise."""
    return run.observed if run.observed_weight is None else run.observed_weight


def inference_clause(problem: Problem) -> str:
    """The rules give different minima, so a result says which it used."""
    if problem.zero_injection is None:
        return ""
    buses = counted(int(problem.zero_injection.sum()), "zero-injection bus", "zero-injection buses")
    return f", with {RULES[problem.rule]} at {buses}"


def _faults_of(run: Run) -> list[str]:
    problem, faults = run._problem, [_BREAKING[run._broken]] if run._broken else []
    if run.dominating or run.upper_bound is not None:
        return faults
    missed = int(np.count_nonzero(problem.target_flags(run._graph))) - run.observed
    lack = "unobserved" if problem.fold == 1 else f"with fewer than {problem.fold:,} observers"
    return [f"leaves {counted(missed, 'node' if problem.targets is None else 'target')} {lack}", *faults]


def verdict(run: Run) -> str:
    """Say in one line how large the set is, and how far it can be from the optimum."""
    problem = run._problem
    size = f"{run.size:,}" if problem.costs is None else f"{run.size:,} at a cost of {amount(run.cost)}"
    if run._method.is_judged and not run.valid:
        return f"{size}, no solution: it {' and '.join(_faults_of(run))}"
    if run.upper_bound is not None:
        observed = f"{run.observed:,} of {np.count_nonzero(problem.target_flags(run._graph)):,}"
        if problem.weights is not None:
            weight = f"{amount(achieved(run))} of {amount(math.fsum(problem.weights))}"
            observed = (
                f"{weight} {problem.weight_title}" if problem.weight_title else f"{observed}, with a weight of {weight}"
            )
        gap = f"at most {amount(run.upper_bound - achieved(run))} below the maximum"
        return f"{size}, observing {observed}, {'proved maximum' if run.optimal else gap}"
    if run.optimal:
        return f"{size}, proved minimum"
    if run.dominating and run.cost == run.lower_bound:
        return f"{size}, the least cost, but perhaps with more free members than needed"
    if run.dominating:
        return f"{size}, at most {amount(run.cost - run.lower_bound)} above the minimum"
    return f"{size}, partial: a core of {counted(run.core, 'node')} is left unobserved"
