"""A node's reason never contradicts its role."""

import networkx as nx
import pytest

import solvers
from tests import variant_oracles


@pytest.mark.parametrize("variants", [{"targets": [0, 1, 2, 3]}, {"fold": 2}, {"total": True}])
def test_the_last_possible_observer_is_in_every_minimum_set(variants):
    seen = set()
    for seed in range(12):
        graph = nx.random_labeled_tree(9, seed=seed)
        graph.add_edge(0, 8)
        if "targets" in variants:
            graph.remove_edges_from(list(graph.edges(3)))
        always = set.intersection(*variant_oracles.minimum_sets(graph, variants))
        for node, reason in solvers.solve(graph, method="exact", **variants).to_frame()["reason"].items():
            if "last possible" in reason:
                assert node in always
                seen.add("last")
            elif "were ruled out" in reason and node not in always:
                seen.add("kept")
    assert seen == {"last", "kept"}
