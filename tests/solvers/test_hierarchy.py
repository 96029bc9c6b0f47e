import itertools

import networkx as nx
import numpy as np
import pytest

from solvers.hierarchy import build_hierarchy, coarse_grain
from solvers.methods import METHODS
from solvers.networks.conversion import as_graph
from tests import oracles


@pytest.mark.parametrize("method", METHODS)
def test_levels_and_domains_equal_the_definition(method):
    for graph in oracles.small_graphs(60, seed=5, most=45):
        hierarchy = build_hierarchy(as_graph(graph), method, 1)
        levels = [oracles.to_networkx(level.graph) for level in hierarchy.levels]
        domains = []
        for below, above in itertools.pairwise(levels):
            assert nx.is_dominating_set(below, above)
            expected, domain = oracles.coarse_grain(below, list(above))
            assert set(map(frozenset, above.edges)) == set(map(frozenset, expected.edges))
            domains.append(domain)
        assert levels[-1].number_of_edges() == 0
        assert len(levels[-1]) == nx.number_connected_components(graph)

        for top in range(len(levels)):
            expected = [{list(levels[top])[-1]}]
            for domain in reversed(domains[:top]):
                expected.insert(0, set().union(*(domain[name] for name in expected[0])))
            found = hierarchy.domains(top, len(levels[top]) - 1)
            assert [set(hierarchy.levels[index].graph.names_of(nodes)) for index, nodes in enumerate(found)] == expected


def test_the_empty_network_is_its_own_top():
    assert len(build_hierarchy(as_graph(nx.Graph()), "bpd", 1).levels) == 1


def test_a_hub_outside_the_set_is_counted_before_its_links_are_stored(monkeypatch):
    star = as_graph(nx.star_graph(2000))
    assert len(coarse_grain(star, np.arange(1, 2001))[1]) == 2000 * 1999
    monkeypatch.setenv("DOMSET_MAX_LINKS", "100000")
    hierarchy = build_hierarchy(star, "hybrid", 1, first_set=np.arange(1, 2001))
    assert len(hierarchy.levels) == 1
    assert "level 1 is over the limit of 100,000 links" in hierarchy.notes[0]
