"""Where members observe from afar, each node belongs to the member that is fewest links away."""

from dataclasses import replace

import numpy as np

from solvers.algorithms.replay import NEVER, Replay, Sight
from solvers.graph import Graph, predecessors
from solvers.problem.definition import Problem
from solvers.support.rows import rows_of


def seen_by_nearest(graph: Graph, problem: Problem, replay: Replay) -> Replay:
    """The replay with its sight cut down to each empty node's nearest member, the earliest of those equally near.

    At distance 1 all observers are equally near, and the replay stays as it is.
    """
    if problem.distance == 1 or replay.sight is None or (replay.occupied_at == NEVER).all():
        return replay
    nearest = _nearest_members(graph, problem, replay.occupied_at)
    is_target = np.diff(replay.sight.observers[0]) > 0
    nodes = np.flatnonzero(is_target & (nearest >= 0) & (replay.occupied_at == NEVER))
    pairs, count = np.column_stack([nodes, nearest[nodes]]).astype(np.int32), graph.node_count
    return replace(replay, sight=Sight(rows_of(pairs[:, ::-1], count), rows_of(pairs, count)))


def _nearest_members(graph: Graph, problem: Problem, occupied_at: np.ndarray) -> np.ndarray:
    """For each node, or −1 if none is within reach."""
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
