"""Graphs from the objects of other libraries."""

import sys
import warnings
from dataclasses import replace
from typing import Any

import numpy as np

from solvers.errors import InputError
from solvers.formats.cells import missing_entry_warnings
from solvers.graph import Graph


def warn_caller(graph: Graph) -> None:
    """Issue a graph's warnings at the line that called the public function which calls this."""
    for text in graph.warnings:
        warnings.warn(text, stacklevel=3)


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
        is_missing = np.isnan(entries.data)
        is_link = (entries.data != 0) & ~is_missing
        graph = Graph.from_links(network.shape[0], np.column_stack([entries.row[is_link], entries.col[is_link]]))
        return replace(graph, warnings=tuple(missing_entry_warnings(int(is_missing.sum()))))
    raise InputError(f"expected a Graph, a networkx graph or a SciPy sparse matrix, not {type(network).__name__}")
