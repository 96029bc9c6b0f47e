"""Graphs from the objects of other libraries."""

import sys
import warnings
from dataclasses import replace
from numbers import Integral, Real
from typing import Any

import numpy as np

from solvers.errors import InputError
from solvers.formats.cells import missing_entry_warnings
from solvers.graph import Attribute, Graph, with_arcs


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
        graph = replace(Graph.from_links(len(number), pairs, names=tuple(number)), attributes=_attributes(network))
        return with_arcs(graph, pairs) if network.is_directed() else graph
    if "scipy.sparse" in sys.modules and sys.modules["scipy.sparse"].issparse(network):
        if network.ndim != 2 or network.shape[0] != network.shape[1]:
            raise InputError(f"an adjacency matrix must be square, but this one has shape {network.shape}")
        entries = network.tocoo(copy=True)
        entries.sum_duplicates()
        is_missing = np.isnan(entries.data)
        is_link = (entries.data != 0) & ~is_missing
        pairs = np.column_stack([entries.row[is_link], entries.col[is_link]])
        graph = Graph.from_links(network.shape[0], pairs)
        graph = replace(graph, warnings=tuple(missing_entry_warnings(int(is_missing.sum()))))
        is_symmetric = np.count_nonzero(pairs[:, 0] != pairs[:, 1]) == 2 * graph.link_count
        return graph if is_symmetric else with_arcs(graph, pairs)
    raise InputError(f"expected a Graph, a networkx graph or a SciPy sparse matrix, not {type(network).__name__}")


def _attributes(network: Any) -> dict[str, list[Attribute]]:
    """Those of a networkx graph's nodes that are numbers or text."""
    columns: dict[str, list[Attribute]] = {}
    for node, (_, fields) in enumerate(network.nodes(data=True)):
        for title, value in fields.items():
            if isinstance(value, str | Real):
                if str(title) not in columns:
                    columns[str(title)] = [None] * len(network)
                plain: Any = str if isinstance(value, str | bool) else int if isinstance(value, Integral) else float
                columns[str(title)][node] = plain(value)
    return columns
