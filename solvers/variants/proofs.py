"""Why no fewer members will do: tokens on the targets, of which no node can collect more than it costs."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from solvers.algorithms.replay import NEVER, Event, Replay, Sight
from solvers.errors import InputError
from solvers.graph import Graph
from solvers.problem.checker import fault_in_tokens
from solvers.problem.cost_units import CostUnits
from solvers.problem.definition import Problem
from solvers.search.cover import choose
from solvers.search.tokens import most_tokens
from solvers.support.deadline import Deadline
from solvers.support.progress import Progress, silent
from solvers.variants.instance import CoverInstance

_PLAIN_COVERS = ("directed", "distance", "total", "costs", "targets", "radius", "sites")
_SECONDS, _SECONDS_IF_LARGE, _MOST_SMALL = 1.5, 10.0, 10_000


@dataclass(frozen=True, eq=False)
class Proof:
    parts: np.ndarray
    """What each node holds."""
    part: Fraction
    """The worth of one, in tokens. With costs, a token is 1 of their money."""
    bound: float
    """What it proves: the pins' cost and all the tokens, rounded up to what a set can cost."""
    sight: Sight

    @property
    def total(self) -> Fraction:
        return int(self.parts.sum()) * self.part

    def by_names(self, graph: Graph) -> dict[str, Any]:
        """In whole numbers, of which `unit` make one token."""
        holders = np.flatnonzero(self.parts)
        amounts = [each * self.part.numerator for each in self.parts[holders].tolist()]
        return {"unit": self.part.denominator, "tokens": dict(zip(graph.names_of(holders), amounts, strict=True))}


def why_no_proof(problem: Problem) -> str:
    """Empty if tokens can bound this problem."""
    other = next((name for name in problem.variants if name not in _PLAIN_COVERS), None)
    return f"a problem with “{other}” has no proof by tokens on the nodes" if other else ""


def proof_for(
    graph: Graph, problem: Problem, replay: Replay, progress: Progress = silent, time_limit: float | None = None
) -> Proof:
    """Checked tokens. If the `replay` begins with leaf removal, they include the witnesses that it served.

    The `time_limit` counts only for a large network, since a small one needs no more than the usual time.
    """
    if reason := why_no_proof(problem):
        raise InputError(reason)
    deadline, units = Deadline(), CostUnits.of(graph, problem.costs)
    deadline.start(_SECONDS if graph.node_count <= _MOST_SMALL else time_limit or _SECONDS_IF_LARGE)
    instance, spread = CoverInstance.of(graph, problem, units, progress), units.free_nodes + 1
    cover, position = instance.cover, instance.pinned.copy()
    members, witnesses = _served_by_leaf_removal(replay, problem)
    choose(cover, position, members)
    if cover.costs is not None:  # what a free node observes can hold nothing
        free = np.setdiff1d(np.flatnonzero(cover.costs < spread), list(problem.pins.forbidden))
        choose(cover := cover._replace(costs=cover.costs // spread), position, free)
    parts, unit = most_tokens(cover, position, deadline, progress)
    parts[witnesses] = unit
    count = units.count_of(instance.pins) + spread * math.ceil(Fraction(int(parts.sum()), unit))
    part = units.unit * spread / unit
    if fault := fault_in_tokens(graph, problem, parts, part):
        raise RuntimeError(f"the tokens failed their check: {fault}")
    return Proof(parts, part, units.value_of(count), instance.sight)


def _served_by_leaf_removal(replay: Replay, problem: Problem) -> tuple[np.ndarray, np.ndarray]:
    """The members of its safe moves, and the leaf or lone node for which each was occupied."""
    is_safe = np.logical_and.accumulate(replay.events < Event.CORE) & (not problem.pins)
    members = np.flatnonzero(replay.occupied_at != NEVER)
    members = members[is_safe[replay.occupied_at[members]]]
    is_for_leaf = replay.events[replay.occupied_at[members]] == Event.LEAF
    return members, np.where(is_for_leaf, replay.witness[members], members)
