"""Whether each node is in every minimum set, in some, or in none."""

from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from solvers.errors import InputError
from solvers.graph import Graph
from solvers.problem.checker import unobserved_targets
from solvers.problem.cost_units import CostUnits
from solvers.problem.definition import Pins, Problem, quoted
from solvers.runs.run import Recording, record
from solvers.scenario.options import OPTIONS
from solvers.search.cover import Cover
from solvers.search.incumbent import SearchContext
from solvers.search.merging import piece_of
from solvers.search.prover import Prover
from solvers.search.roles import Role, find_roles
from solvers.support.deadline import Deadline, expiring_on_signals
from solvers.support.progress import Progress, silent
from solvers.support.randomness import stream
from solvers.variants.covering import check_observable, cover_for, position_for, with_pins
from solvers.variants.instance import CoverInstance

_SUPPORTED = ("directed", "distance", "total", "fold", "costs", "targets", "radius", "sites")
"""The variants that ask for a minimum cover. Any other is refused."""

USUAL_TIME_LIMIT = 60.0
ROLE_ORDER = (Role.ALWAYS, Role.SOMETIMES, Role.NEVER, Role.UNDECIDED)
ROLE_NAMES = np.array([role.name.lower() for role in Role])
_IN_BIOLOGY = {"always": "critical", "sometimes": "intermittent", "never": "redundant"}
_REACHES = (1, 2, 4)
"""The radii within which members may change, tried in turn. One step joins nodes that could observe the same one."""


def role_title(name: str) -> str:
    """Return a role's name for people to read, with the biologists' word for it: 'always (critical)'."""
    return f"{name} ({_IN_BIOLOGY[name]})" if name in _IN_BIOLOGY else str(name)


def about_lone_nodes(graph: Graph, roles: np.ndarray) -> str:
    """These are critical for no deeper reason. Empty if there are none."""
    count = int(np.count_nonzero((roles == Role.ALWAYS) & (graph.degrees == 0)))
    return f"Of those that are always in it, {count:,} merely {'has' if count == 1 else 'have'} no link." * bool(count)


@dataclass(frozen=True, repr=False)
class Roles:
    """The names of a network's nodes, in its order, grouped by which minimum sets contain them."""

    always: list[Any]
    """In every minimum set. Biologists call these critical."""
    sometimes: list[Any]
    """In some minimum sets but not all (intermittent)."""
    never: list[Any]
    """In no minimum set (redundant)."""
    undecided: list[Any]
    """Not proved within the time limit."""

    @classmethod
    def of(cls, graph: Graph, roles: np.ndarray) -> "Roles":
        return cls(*(graph.names_of(np.flatnonzero(roles == role.value)) for role in ROLE_ORDER))

    def __repr__(self) -> str:
        return f"<Roles: {', '.join(f'{len(names):,} {role}' for role, names in vars(self).items())}>"


def roles_interruptibly(graph: Graph, problem: Problem, time_limit: float | None, progress: Progress) -> np.ndarray:
    with expiring_on_signals(deadline := Deadline()):
        return settle_roles(graph, problem, time_limit, progress, deadline)


def settle_roles(
    graph: Graph,
    problem: Problem,
    time_limit: float | None,
    progress: Progress,
    deadline: Deadline,
    tell: Callable[[np.ndarray], None] = lambda roles: None,
) -> np.ndarray:
    """Return a `Role` for each node. `tell` is called with the roles so far as they are proved."""
    if refusal := why_no_roles(problem):
        raise InputError(refusal)
    allowed = OPTIONS["time_limit"].check(time_limit) or USUAL_TIME_LIMIT
    units = CostUnits.of(graph, problem.costs)
    deadline.start(allowed)
    cover = cover_for(graph, problem, units.counts, progress)
    position = with_pins(cover, position_for(graph, problem, cover), problem)
    with closing(Prover()) as prover:
        context = SearchContext(stream(0, "roles"), progress, deadline, prover, unit=float(units.unit))
        return find_roles(cover, position, units.rounding, context, tell)


def why_no_roles(problem: Problem) -> str:
    other = next((name for name in problem.variants if name not in _SUPPORTED), None)
    return f"roles cannot be found for a problem with “{other}”" if other else ""


def with_node_changed(graph: Graph, minimum: Recording, node: int, seconds: float, progress: Progress) -> Recording:
    """Find a set of the same cost, close to `minimum`, that has the node if `minimum` lacks it, or the reverse."""
    problem, run, units = minimum.problem, minimum.run, CostUnits.of(graph, minimum.problem.costs)
    chosen, pins, cost = _flags(graph, minimum.nodes), problem.pins, units.exact_count_of(minimum.nodes)
    refusal = InputError(f"no minimum set {'without' if chosen[node] else 'with'} node {quoted(graph, node)} was found")
    if not run.optimal or node in pins.occupied | pins.forbidden:
        raise refusal
    instance = CoverInstance.of(graph, problem, units, silent)
    occupied, forbidden = (
        (pins.occupied, pins.forbidden | {node}) if chosen[node] else (pins.occupied | {node}, pins.forbidden)
    )
    try:
        check_observable(graph, replace(problem, pins=Pins(occupied, forbidden)))
    except InputError:
        raise refusal from None
    for is_free in (*(_near(instance.cover, node, reach) for reach in _REACHES), np.ones(graph.node_count, bool)):
        kept = Pins(occupied | frozenset(np.flatnonzero(chosen & ~is_free).tolist()), forbidden)
        other = record(
            graph, "exact", run.seed, None, progress, time_limit=seconds, problem=replace(problem, pins=kept)
        )
        if units.exact_count_of(other.nodes) == cost:
            break
    else:
        raise refusal
    chosen[piece_of(instance.cover, chosen, _flags(graph, other.nodes), node)] ^= True
    nodes = np.flatnonzero(chosen)
    if len(unobserved_targets(graph, problem, nodes)) or units.exact_count_of(nodes) != cost:
        raise RuntimeError("another minimum set failed its check")
    return minimum.replayed_as(instance.outcome(instance.search_frames(nodes), 0).replay)


def _flags(graph: Graph, nodes: np.ndarray) -> np.ndarray:
    return np.isin(np.arange(graph.node_count), nodes)


def _near(cover: Cover, candidate: int, reach: int) -> np.ndarray:
    is_near = np.arange(len(cover.origins)) == candidate
    for _ in range(reach):
        is_served = np.zeros(len(is_near), bool)
        is_served[cover.candidate_elements[np.repeat(is_near, np.diff(cover.candidate_ptr))]] = True
        is_near[cover.element_candidates[np.repeat(is_served, np.diff(cover.element_ptr))]] = True
    return is_near
