"""Giving each node to one of its observers."""

import numpy as np

from solvers.algorithms.replay import NEVER, Replay
from solvers.graph import Graph
from solvers.support.jit import kernel


def first_neighbours(graph: Graph, ranks: np.ndarray) -> np.ndarray:
    """Itself for a node with a rank, otherwise its neighbour of the lowest rank, or −1. `NEVER` is no rank."""
    found = np.empty(graph.node_count, np.int32)
    _find_first(graph.indptr, graph.indices, ranks, found)
    return found


def first_observers(graph: Graph, replay: Replay) -> np.ndarray:
    """Itself for a member, otherwise the member that observed it first, or −1."""
    if replay.sight is None:
        return first_neighbours(graph, replay.occupied_at)
    found = np.empty(graph.node_count, np.int32)
    _find_first(*replay.sight.observers, replay.occupied_at, found)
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
