from itertools import pairwise

import networkx as nx
import numpy as np
import pytest

import solvers
from solvers.graph import find_node
from tests.scenarios import as_graph


def test_finding_a_node_prefers_the_exact_name():
    graph = as_graph(nx.path_graph(["Anna Lee", "anna", "Ann", "007", 7]))
    assert [find_node(graph, text) for text in ("Ann", "ANNA", "lee", "7", "007", "zed")] == [2, 1, 0, 4, 3, None]
    assert [find_node(solvers.load("er:n=9,c=1"), text) for text in ("9", "10", "x")] == [8, None, None]


def test_a_graph_is_simple_and_immutable():
    graph = solvers.Graph.from_links(4, [(2, 1), (1, 2), (3, 3), (0, 2)], names="abcd")
    assert graph.links.tolist() == [[0, 2], [1, 2]]
    with pytest.raises(ValueError, match="read-only"):
        graph.indices[0] = 3
    with pytest.raises(solvers.InputError, match="0 to 3"):
        solvers.Graph.from_links(4, [(0, 4)])


@pytest.mark.parametrize(("nodes", "links"), [(0, 0), (5, 0), (1, 3), (2, 9), (12, 200), (300, 400), (70_000, 3000)])
def test_rows_are_the_distinct_neighbours_in_rising_order(nodes, links):
    pairs = np.random.default_rng(links).integers(0, nodes, (links, 2))
    neighbours = [set() for _ in range(nodes)]
    for first, second in pairs.tolist():
        neighbours[first].add(second)
        neighbours[second].add(first)
    graph = solvers.Graph.from_links(nodes, pairs)
    rows = [graph.indices[start:end].tolist() for start, end in pairwise(graph.indptr)]
    assert rows == [sorted(own - {node}) for node, own in enumerate(neighbours)]
    assert graph.indptr[-1] == len(graph.indices)
