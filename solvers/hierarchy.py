"""The paper's coarse-graining, iterated until no link is left.

A coarse node is a member of a dominating set with its *domain*: itself and its neighbours outside the
set. Domains may overlap. Two coarse nodes are linked if their domains share a node or a link joins them.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from solvers.algorithms.replay import NEVER
from solvers.graph import Graph, labels_of
from solvers.run import Recording, method_named, record
from solvers.support import limits
from solvers.support.jit import kernel
from solvers.support.progress import Progress, silent

_ROWS_PER_CHUNK = 256
_SECONDS_PER_LEVEL = 2
"""For the methods that would search on until their time is up."""


@dataclass(frozen=True)
class Level:
    graph: Graph
    origins: np.ndarray
    """For each node, the node of the input that it stands on."""
    members: np.ndarray
    """For each node, its index on the level below. Empty for the input."""


@dataclass(frozen=True)
class Hierarchy:
    levels: list[Level]
    """The input first."""
    notes: list[str]

    def domains(self, level: int, node: int) -> list[np.ndarray]:
        """The nodes that one node stands for on each level, from the input up to its own."""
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
        """For each level above, one node whose domain holds each node of `level`: domains overlap."""
        found: list[np.ndarray] = []
        for below, above in pairwise(self.levels[level:]):
            rank = np.full(below.graph.node_count, NEVER, np.int32)
            rank[above.members] = np.arange(len(above.members))
            owner = rank[first_neighbours(below.graph, rank)]
            found.append(owner[found[-1]] if found else owner)
        return found

    def domain_sizes(self, level: int) -> np.ndarray:
        """How many nodes of the level below each node of this one stands for."""
        below, members = self.levels[level - 1].graph, self.levels[level].members
        is_member = np.zeros(below.node_count, bool)
        is_member[members] = True
        outside = np.append(0, np.cumsum(~is_member[below.indices]))
        return 1 + outside[below.indptr[members + 1]] - outside[below.indptr[members]]


def first_neighbours(graph: Graph, ranks: np.ndarray) -> np.ndarray:
    """Itself for a node with a rank, otherwise its neighbour of the lowest rank, or −1. `NEVER` is no rank."""
    found = np.empty(graph.node_count, np.int32)
    _find_first(graph.indptr, graph.indices, ranks, found)
    return found


@kernel
def _find_first(indptr: np.ndarray, indices: np.ndarray, ranks: np.ndarray, found: np.ndarray) -> None:
    for node in range(len(found)):
        first = node
        if ranks[node] == NEVER:
            for neighbour in indices[indptr[node] : indptr[node + 1]]:
                if ranks[neighbour] < ranks[first]:
                    first = neighbour
        found[node] = -1 if ranks[first] == NEVER else first


def hierarchy_from(
    graph: Graph,
    recording: Recording,
    options: Mapping[str, Any],
    progress: Progress,
    *,
    watch: Callable[[Hierarchy], None] | None = None,
) -> Hierarchy:
    """The hierarchy that starts with a run's set, and goes on with its method."""
    run, known = recording.run, recording.nodes if recording.run.dominating else None
    options = {name: value for name, value in options.items() if name != "time_limit"}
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

    `watch` is given the hierarchy so far after each new level.
    """
    notes = []
    partial = not method_named(method).complete
    levels = [Level(graph, np.arange(graph.node_count), np.empty(0, np.intp))]
    members, limit = first_set, _SECONDS_PER_LEVEL if method_named(method).searches else None
    while (below := levels[-1]).graph.link_count:
        if members is None:
            recording = record(below.graph, method, seed, options, progress, time_limit=limit)
            if partial and not recording.run.dominating:
                recording = record(below.graph, "hybrid", seed, None, progress)
                notes = ["Where leaf removal left a core, the hybrid completed its set."]
            members = recording.nodes
        coarse = coarse_grain(below.graph, members, progress)
        if coarse is None:
            notes.append(f"The hierarchy stops early: {limits.LINKS.refusal(f'level {len(levels)}')}.")
            break
        origins = below.origins[members]
        labels = tuple(labels_of(graph, origins)) if graph.labels else None
        levels.append(Level(Graph(*coarse, tuple(graph.names_of(origins)), labels=labels), origins, members))
        members = None
        if watch:
            watch(Hierarchy(list(levels), list(notes)))
    return Hierarchy(levels, notes)


def coarse_grain(
    graph: Graph, members: np.ndarray, progress: Progress = silent
) -> tuple[np.ndarray, np.ndarray] | None:
    """The rows of D(A + 1)Dᵀ without its diagonal, for adjacency A and domains D. None if too large.

    One hub outside the set links all the members around it, so the links are counted before they are stored.
    """
    count = len(members)
    number = np.full(graph.node_count, -1, np.int32)
    number[members] = np.arange(count)
    owner_starts, owners = _owners(graph, number)
    rows = (graph.indptr, graph.indices, number, members.astype(np.int32), owner_starts, owners)
    cursor, indices, most = np.zeros(count, np.int64), np.empty(0, np.int32), limits.LINKS.value
    for storing in (False, True):
        reached, linked = np.full(graph.node_count, -1, np.int32), np.full(count, -1, np.int32)
        found = 0
        for start in range(0, count, _ROWS_PER_CHUNK):
            progress("Coarse-graining", (storing + start / count) / 2)
            found += _link_rows(*rows, start, min(start + _ROWS_PER_CHUNK, count), reached, linked, cursor, indices)
            if found > 2 * most:
                return None
        if not storing:
            indptr = np.concatenate([[0], np.cumsum(cursor)])
            cursor, indices = indptr[:-1].copy(), np.empty(found, np.int32)
    return indptr.astype(np.int32), indices


def _owners(graph: Graph, number: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Dᵀ in CSR form: for each node outside the set, the coarse nodes whose domain holds it."""
    owned = (number[graph.indices] >= 0) & np.repeat(number < 0, graph.degrees)
    before = np.zeros(len(owned) + 1, np.int32)
    np.cumsum(owned, out=before[1:])
    return before[graph.indptr], number[graph.indices[owned]]


@kernel
def _link_rows(
    indptr: np.ndarray,
    indices: np.ndarray,
    number: np.ndarray,
    members: np.ndarray,
    owner_starts: np.ndarray,
    owners: np.ndarray,
    start: int,
    stop: int,
    reached: np.ndarray,
    linked: np.ndarray,
    cursor: np.ndarray,
    coarse_indices: np.ndarray,
) -> int:
    """Enter each coarse node in its neighbours' rows, which so come out sorted. Return the entries made."""
    found = 0
    for coarse in range(start, stop):
        centre = members[coarse]
        linked[coarse] = coarse
        for slot in range(indptr[centre], indptr[centre + 1] + 1):
            inner = indices[slot] if slot < indptr[centre + 1] else centre
            if inner != centre and number[inner] >= 0:
                continue
            # A shared node is a neighbour of the centre, so neighbours of the domain cover both cases.
            for near in indices[indptr[inner] : indptr[inner + 1]]:
                if reached[near] == coarse:
                    continue
                reached[near] = coarse
                is_member = number[near] >= 0
                holders = number[near : near + 1] if is_member else owners[owner_starts[near] : owner_starts[near + 1]]
                for other in holders:
                    if linked[other] != coarse:
                        linked[other] = coarse
                        if len(coarse_indices):
                            coarse_indices[cursor[other]] = coarse
                        cursor[other] += 1
                        found += 1
    return found
