"""Graphs from the objects of other libraries."""

import sys
from typing import Any

import numpy as np

from solvers.errors import InputError
from solvers.graph import Graph


def as_graph(network: Any) -> Graph:
    """Accept a `Graph`, any networkx graph or a square SciPy sparse matrix. The input is only read."""
    if isinstance(network, Graph):
        return network
    # A library that was never imported cannot have made the argument.
    if "networkx" in sys.modules and isinstance(network, sys.modules["networkx"].Graph):
        number = {name: node for node, name in enumerate(network)}
        pairs = np.array([(number[first], number[second]) for first, second in network.edges()], np.int32)
        return Graph.from_links(len(number), pairs, names=tuple(number))
    if "scipy.sparse" in sys.modules and sys.modules["scipy.sparse"].issparse(network):
        if network.ndim != 2 or network.shape[0] != network.shape[1]:
            raise InputError(f"an adjacency matrix must be square, but this one has shape {network.shape}")
        entries = network.tocoo(copy=True)
        entries.sum_duplicates()
        return Graph.from_links(network.shape[0], np.column_stack(entries.nonzero()))
    raise InputError(f"expected a Graph, a networkx graph or a SciPy sparse matrix, not {type(network).__name__}")
