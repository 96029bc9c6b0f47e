"""The check of every set. It shares no code and no state with the methods."""

import numpy as np

from solvers.graph import Graph


def unobserved_nodes(graph: Graph, members: np.ndarray) -> np.ndarray:
    """The nodes that are neither in `members` nor next to one. A dominating set leaves none."""
    occupied = np.zeros(graph.node_count, bool)
    occupied[members] = True
    observed = occupied.copy()
    observed[graph.indices[np.repeat(occupied, graph.degrees)]] = True
    return np.flatnonzero(~observed)
