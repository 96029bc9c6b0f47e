"""Giving each node to one of its observers."""

import numpy as np

from solvers.algorithms.replay import NEVER, Replay
from solvers.graph import Graph
from solvers.support.jit import kernel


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
