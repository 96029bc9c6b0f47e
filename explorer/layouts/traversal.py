"""Breadth-first search, for components and for an order that keeps neighbours close in memory."""

import numpy as np

from solvers.graph import Graph
from solvers.support.jit import kernel


def breadth_first(graph: Graph, roots: np.ndarray | None = None) -> tuple[np.ndarray, np.ndarray]:
    """All nodes in the order visited, and each node's parent (itself where a search started).

    The search starts from all `roots` at once, and then from each node that it has not reached.
    """
    order, parent = np.empty(graph.node_count, np.int32), np.full(graph.node_count, -1, np.int32)
    roots = np.empty(0, np.int32) if roots is None else roots
    order[: len(roots)] = parent[roots] = roots
    _search(graph.indptr, graph.indices, len(roots), order, parent)
    return order, parent


def components(graph: Graph) -> tuple[np.ndarray, np.ndarray]:
    """The nodes, one component after another, and where each component starts (then N)."""
    order, parent = breadth_first(graph)
    return order, np.append(np.flatnonzero(parent[order] == order), graph.node_count)


@kernel
def _search(indptr: np.ndarray, indices: np.ndarray, queued: int, order: np.ndarray, parent: np.ndarray) -> None:
    unreached = 0
    for visited in range(len(order)):
        if visited == queued:
            while parent[unreached] >= 0:
                unreached += 1
            order[queued] = parent[unreached] = unreached
            queued += 1
        node = order[visited]
        for neighbour in indices[indptr[node] : indptr[node + 1]]:
            if parent[neighbour] < 0:
                parent[neighbour] = node
                order[queued] = neighbour
                queued += 1
