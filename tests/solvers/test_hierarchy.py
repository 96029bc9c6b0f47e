import itertools

import networkx as nx
import numpy as np
import pytest
from scipy import sparse

from solvers import load
from solvers.analysis.coarse_graining import coarse_links
from solvers.analysis.hierarchy import build_hierarchy
from solvers.runs.methods import METHODS
from solvers.runs.run import record
from tests import oracles
from tests.scenarios import as_graph


@pytest.mark.parametrize("method", [name for name, method in METHODS.items() if not method.is_judged])
def test_levels_domains_and_owners_equal_the_definition(method):
    for graph in oracles.small_graphs(60, seed=5, most=45):
        hierarchy = build_hierarchy(as_graph(graph), method, 1)
        levels = [oracles.to_networkx(level.graph) for level in hierarchy.levels]
        domains = []
        for (below, above), level in zip(itertools.pairwise(levels), hierarchy.levels[1:], strict=True):
            assert nx.is_dominating_set(below, above)
            expected, domain = oracles.coarse_grain(below, list(above))
            assert set(map(frozenset, above.edges)) == set(map(frozenset, expected.edges))
            owners = dict(zip(below, level.graph.names_of(level.owners), strict=True))
            assert owners == oracles.owners(below, set(above), is_input=below is levels[0])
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
    assert len(coarse_links(star, np.arange(1, 2001))[1]) == 2000 * 1999
    monkeypatch.setenv("DOMSET_MAX_LINKS", "100000")
    hierarchy = build_hierarchy(star, "hybrid", 1, first_set=np.arange(1, 2001))
    assert len(hierarchy.levels) == 1
    assert "level 1 is over the limit of 100,000 links" in hierarchy.notes[0]


@pytest.mark.parametrize("source", ["geometric:n=9000,c=9", "static:n=5000,c=4,lambda=2.2", "er:n=3000,c=0.5"])
def test_the_links_of_many_domains_equal_the_matrix_product(source):
    graph = load(source)
    members = np.random.default_rng(1).permutation(record(graph, "hybrid", 1).nodes)
    assert len(members) > 1024
    one = sparse.eye_array(graph.node_count, format="csr")
    adjacency = sparse.csr_array((np.ones(len(graph.indices)), graph.indices, graph.indptr), shape=one.shape)
    outside = sparse.diags_array(1.0 - np.isin(np.arange(graph.node_count), members))
    domains = (adjacency @ outside + one)[members]
    expected = (domains @ (adjacency + one) @ domains.T).toarray() > 0
    np.fill_diagonal(expected, False)
    indptr, indices = coarse_links(graph, members)
    assert np.array_equal(np.diff(indptr), expected.sum(axis=1))
    assert np.array_equal(indices, np.nonzero(expected)[1])


def test_a_level_is_refused_from_one_link_over_the_limit(monkeypatch):
    graph = load("er:n=6000,c=6")
    members = record(graph, "hybrid", 1).nodes
    links = len(coarse_links(graph, members)[1]) // 2
    monkeypatch.setenv("DOMSET_MAX_LINKS", str(links))
    assert coarse_links(graph, members) is not None
    monkeypatch.setenv("DOMSET_MAX_LINKS", str(links - 1))
    assert coarse_links(graph, members) is None


def test_a_watcher_gets_each_level_as_it_is_ready():
    seen = []
    levels = build_hierarchy(load("grid"), "hybrid", 1, watch=seen.append).levels
    assert len(levels) > 2
    assert [each.levels for each in seen] == [levels[:count] for count in range(2, len(levels) + 1)]


@pytest.mark.parametrize(("source", "has_core"), [("tree", False), ("grid", True)])
def test_leaf_removal_is_completed_only_where_it_leaves_a_core(source, has_core):
    graph = load(source)
    hierarchy = build_hierarchy(graph, "glr", 1)
    assert set(record(graph, "glr", 1).nodes) <= set(hierarchy.levels[1].members)
    assert bool(hierarchy.notes) == has_core
