"""The paper's coarse-graining, iterated until no link is left.

A coarse node is a member of a dominating set with its *domain*: itself and its neighbours outside the
set. Domains may overlap. Two coarse nodes are linked if their domains share a node or a link joins them.
Where a node can be in only one place, as on a map or in a table, it goes to its *owner*.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from solvers.analysis.coarse_graining import coarse_links
from solvers.errors import InputError
from solvers.graph import Graph, labels_of
from solvers.runs.methods import method_named
from solvers.runs.run import Recording, record
from solvers.support import limits
from solvers.support.jit import kernel
from solvers.support.progress import Progress, silent

_SECONDS_PER_LEVEL = 2
"""The time limit for methods that search until they are stopped."""


@dataclass(frozen=True)
class Level:
    graph: Graph
    origins: np.ndarray
    """For each node, its index in the input network."""
    members: np.ndarray
    """For each node, its index on the level below. Empty for the input."""
    owners: np.ndarray
    """For each node of the level below, the node of this level that owns it. Empty for the input."""

    @classmethod
    def of_input(cls, graph: Graph) -> "Level":
        return cls(graph, np.arange(graph.node_count), np.empty(0, np.intp), np.empty(0, np.int32))


@dataclass(frozen=True)
class Hierarchy:
    levels: list[Level]
    """Level 0 is the input network."""
    notes: list[str]

    def domains(self, level: int, node: int) -> list[np.ndarray]:
        """Return the nodes that this node stands for on each level, from the input up to its own."""
        chosen = np.array([node])
        found = [chosen]
        for upper in range(level, 0, -1):
            graph, members = self.levels[upper - 1].graph, self.levels[upper].members
            centres = np.zeros(graph.node_count, bool)
            centres[members[chosen]] = True
            inside = np.zeros(graph.node_count, bool)
            inside[graph.indices[np.repeat(centres, graph.degrees)]] = True
            inside[members] = centres[members]
            chosen = np.flatnonzero(inside)
            found.append(chosen)
        return found[::-1]

    def owners(self, level: int) -> list[np.ndarray]:
        """For each higher level, map each node of `level` to the node that owns it there."""
        found: list[np.ndarray] = []
        for above in self.levels[level + 1 :]:
            found.append(above.owners[found[-1]] if found else above.owners)
        return found

    def domain_sizes(self, level: int) -> np.ndarray:
        """Count the nodes of the level below in each domain of this level."""
        below, members = self.levels[level - 1].graph, self.levels[level].members
        is_member = np.zeros(below.node_count, bool)
        is_member[members] = True
        outside = np.append(0, np.cumsum(~is_member[below.indices]))
        return 1 + outside[below.indptr[members + 1]] - outside[below.indptr[members]]


def hierarchy_from(
    graph: Graph,
    recording: Recording,
    options: Mapping[str, Any],
    progress: Progress,
    *,
    watch: Callable[[Hierarchy], None] | None = None,
) -> Hierarchy:
    """Build the hierarchy with a run's method, from its set if that solves the plain problem."""
    run = recording.run
    known = recording.nodes if run.dominating and not recording.problem.variants else None
    if recording.method.is_judged:
        known = known if run.valid else None
        hierarchy = build_hierarchy(graph, "hybrid", run.seed, None, progress, first_set=known, watch=watch)
        why = "this run solves another problem" if run.valid else "this run's set is no solution"
        levels = f"all levels, since {why}" if known is None else "the levels above the first"
        return Hierarchy(hierarchy.levels, [f"The hybrid chose the sets of {levels}.", *hierarchy.notes])
    return build_hierarchy(graph, run.method, run.seed, options, progress, first_set=known, watch=watch)


def build_hierarchy(
    graph: Graph,
    method: str,
    seed: int,
    options: Mapping[str, Any] | None = None,
    progress: Progress = silent,
    *,
    first_set: np.ndarray | None = None,
    watch: Callable[[Hierarchy], None] | None = None,
) -> Hierarchy:
    """Coarse-grain with one method's sets. `first_set` is its dominating set of the input, if known.

    `watch` is called with the hierarchy so far after each new level.
    """
    notes = []
    if method_named(method).is_judged:  # its sets may hold every node, and then no level would be the last
        raise InputError(f"the hierarchy cannot be built by the method {method}")
    partial = not method_named(method).complete
    levels = [Level.of_input(graph)]
    members, limit = first_set, _SECONDS_PER_LEVEL if method_named(method).searches else None
    while (below := levels[-1]).graph.link_count:
        if members is None:
            # The hybrid starts with leaf removal, so without a core their sets are the same.
            chosen = "hybrid" if partial else method
            recording = record(below.graph, chosen, seed, options, progress, time_limit=limit, tightens_bound=False)
            if partial and recording.run.core:
                notes = ["Where leaf removal left a core, the hybrid completed its set."]
            members = recording.nodes
        coarse = coarse_links(below.graph, members, progress)
        if coarse is None:
            notes.append(f"The hierarchy stops early: {limits.LINKS.refusal(f'level {len(levels)}')}.")
            break
        origins = below.origins[members]
        labels = tuple(labels_of(graph, origins)) if graph.labels else None
        owners = choose_owners(below.graph, members, is_input=len(levels) == 1)
        levels.append(Level(Graph(*coarse, tuple(graph.names_of(origins)), labels=labels), origins, members, owners))
        members = None
        if watch:
            watch(Hierarchy(list(levels), list(notes)))
    return Hierarchy(levels, notes)


def choose_owners(graph: Graph, members: np.ndarray, *, is_input: bool) -> np.ndarray:
    """For each node, the place in `members` of its owner. A member owns itself.

    Any other node goes to the member next to it with which it shares the most neighbours, counting both of them. In
    the input, a tie goes to the best connected, so that hubs show. Higher levels are so dense that one member would
    then take nearly all, so there only what they share beyond chance counts. Last, the earliest member wins.

    The rule looks only at the links, so that no layout changes the answer. Shared neighbours stand in for nearness,
    which keeps a map's regions in one piece.
    """
    owners, scores = np.empty(graph.node_count, np.int32), np.full(graph.node_count, -np.inf)
    owners[members], scores[members] = np.arange(len(members)), np.inf
    beside, linked = np.full(graph.node_count, -1, np.int32), int(np.count_nonzero(graph.degrees))
    in_order = np.sort(members).astype(np.int32)
    _claim_neighbours(graph.indptr, graph.indices, in_order, is_input, linked, beside, scores, owners)
    return owners


@kernel
def _claim_neighbours(
    indptr: np.ndarray,
    indices: np.ndarray,
    members: np.ndarray,
    is_input: bool,
    linked: int,
    beside: np.ndarray,
    scores: np.ndarray,
    owners: np.ndarray,
) -> None:
    for member in members:
        neighbours = indices[indptr[member] : indptr[member + 1]]
        for node in neighbours:
            beside[node] = member
        for node in neighbours:
            if scores[node] == np.inf:
                continue
            shared, others = 2, indices[indptr[node] : indptr[node + 1]]
            for other in others:
                if beside[other] == member:
                    shared += 1
            # Scores are multiplied by `linked`, so that they are whole and ties are exact.
            score = shared * linked + (len(neighbours) if is_input else -(len(neighbours) + 1) * (len(others) + 1))
            if score > scores[node]:
                owners[node], scores[node] = owners[member], score
