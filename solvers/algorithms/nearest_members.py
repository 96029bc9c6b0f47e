"""Giving each node to one of its observers: the first, or where members observe from afar the nearest."""

from dataclasses import replace
from typing import Any

import numpy as np

from solvers.algorithms.replay import NEVER, Replay, Sight
from solvers.graph import Graph, predecessors
from solvers.measures import LENIENCY
from solvers.problem.definition import Problem
from solvers.support.jit import kernel
from solvers.support.rows import rows_of


def first_observers(graph: Graph, replay: Replay) -> np.ndarray:
    """Itself for a member, otherwise the member that observed it first, or −1."""
    observers = (graph.indptr, graph.indices) if replay.sight is None else replay.sight.observers
    found = np.empty(graph.node_count, np.int32)
    _find_first(*observers, replay.occupied_at, found)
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


def has_distances(graph: Graph, problem: Problem) -> bool:
    """Whether the way from a member to a node that it observes has a length."""
    limits = graph.reach.limits.keys()
    return problem.distance == 1 and ("at_most" in limits or ("radius" in limits and _is_radius_used(graph, problem)))


def _is_radius_used(graph: Graph, problem: Problem) -> bool:
    return problem.radius is not None or graph.points is not None or graph.sites is not None


def seen_by_nearest(graph: Graph, problem: Problem, replay: Replay) -> Replay:
    """The replay with its sight cut down to each empty node's nearest member.

    Where links have no length and members observe only their neighbours, all are equally near, and it stays as it is.
    """
    if (replay.occupied_at == NEVER).all() or not (problem.distance > 1 or has_distances(graph, problem)):
        return replay
    if problem.distance > 1:
        nearest = _fewest_links_away(graph, problem, replay.occupied_at)
    else:
        nearest = nearest_by_distance(graph, problem, replay.occupied_at != NEVER)[0]
    nodes = np.flatnonzero(problem.target_flags(graph) & (nearest >= 0) & (replay.occupied_at == NEVER))
    pairs, count = np.column_stack([nodes, nearest[nodes]]).astype(np.int32), graph.node_count
    return replace(replay, sight=Sight(rows_of(pairs[:, ::-1], count), rows_of(pairs, count)))


def nearest_by_distance(graph: Graph, problem: Problem, is_member: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each node the nearest member that observes it, or −1, and how far that is, or NaN. A member is its own."""
    nearest, distances = np.full(graph.node_count, -1), np.full(graph.node_count, np.nan)
    if graph.valued:
        arcs, lengths = graph.valued.arcs(problem.follows_arcs(graph))
        if problem.radius is not None:
            return _along_paths(arcs, lengths, is_member, problem.radius)
        arcs, lengths = arcs[is_member[arcs[:, 0]]], lengths[is_member[arcs[:, 0]]]
    else:
        assert graph.points is not None
        tails = np.repeat(np.flatnonzero(is_member), graph.degrees[is_member])
        arcs = np.column_stack([tails, graph.indices[np.repeat(is_member, graph.degrees)]])
        lengths = graph.points.distances(*arcs.T)
    order = np.argsort(lengths, kind="stable")
    heads, firsts = np.unique(arcs[order, 1], return_index=True)
    nearest[heads], distances[heads] = arcs[order[firsts], 0], lengths[order[firsts]]
    nearest[is_member], distances[is_member] = np.flatnonzero(is_member), 0
    return nearest, distances


def _along_paths(
    arcs: np.ndarray, lengths: np.ndarray, is_member: np.ndarray, radius: float
) -> tuple[np.ndarray, np.ndarray]:
    from scipy.sparse.csgraph import dijkstra

    members, matrix = np.flatnonzero(is_member), length_matrix(arcs, lengths, len(is_member))
    found, _, nearest = dijkstra(matrix, True, members, True, limit=LENIENCY * radius, min_only=True)
    nearest[members] = members
    return np.where(np.isfinite(found), nearest, -1), np.where(np.isfinite(found), found, np.nan)


def length_matrix(arcs: np.ndarray, lengths: np.ndarray, count: int) -> Any:
    """For SciPy's searches. Built from its rows, it keeps zeros, and does not add up repeated links."""
    from scipy.sparse import csr_array

    order, starts = np.argsort(arcs[:, 0], kind="stable"), np.cumsum(np.bincount(arcs[:, 0], minlength=count))
    rows = lengths[order], arcs[order, 1].astype(np.int32), np.append(0, starts).astype(np.int32)
    return csr_array(rows, (count, count))


def _fewest_links_away(graph: Graph, problem: Problem, occupied_at: np.ndarray) -> np.ndarray:
    """For each node the earliest of the nearest, or −1 if none is within reach."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import dijkstra

    count, members = graph.node_count, np.flatnonzero(occupied_at != NEVER)
    members = members[np.argsort(occupied_at[members], kind="stable")]
    # An extra node has a link of length i to the i-th member, and a real link is longer than all of those.
    # So a shortest path from it has the fewest real links, and the rest of its length tells its member.
    link = len(members) + 1
    indptr, tails = predecessors(graph) if problem.follows_arcs(graph) else (graph.indptr, graph.indices)
    ends = np.append(tails, np.full(len(members), count)), np.append(np.repeat(range(count), np.diff(indptr)), members)
    lengths = np.append(np.full(len(tails), float(link)), np.arange(1, link))
    matrix = csr_array((lengths, tuple(each.astype(np.int32) for each in ends)), (count + 1, count + 1))
    found = dijkstra(matrix, indices=count, limit=link * (problem.distance + 1))[:count]
    nearest, is_reached = np.full(count, -1), np.isfinite(found)
    nearest[is_reached] = members[found[is_reached].astype(np.int64) % link - 1]
    return nearest
