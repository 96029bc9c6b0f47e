"""What `solvers` takes from other libraries, and gives back to them."""

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest

import solvers
from solvers.graph import distinct_arcs
from solvers.networks.conversion import as_graph
from tests.oracles import to_networkx

ARCS = [("a", "b"), ("c", "b"), ("c", "d"), ("d", "e")]
NETWORK = nx.DiGraph(ARCS)
TAILS, HEADS = zip(*ARCS, strict=True)


def arcs_of(graph):
    return sorted(tuple(graph.names_of(arc)) for arc in distinct_arcs(graph))


@pytest.mark.parametrize(
    "given",
    [
        ARCS,
        [list(arc) for arc in ARCS],
        np.array(ARCS),
        NETWORK.edges,
        pd.DataFrame(ARCS),
        pd.DataFrame({"weight": [1, 2, 3, 4], "Target": HEADS, "Source": TAILS}),
        pd.DataFrame({"score": [0.5, 1, 2, 3], "gene": TAILS, "partner": HEADS}),
        nx.to_pandas_edgelist(NETWORK).astype("category"),
        nx.to_pandas_adjacency(NETWORK).iloc[:, ::-1],
        igraph.Graph.TupleList(ARCS, directed=True),
    ],
    ids=lambda given: type(given).__name__,
)
def test_each_form_gives_the_same_network(given):
    assert arcs_of(as_graph(given)) == ARCS
    assert (solvers.solve(given).size, solvers.solve(given, directed=True).size) == (2, 3)


def test_an_array_is_a_matrix_if_it_is_a_square_of_numbers():
    for seed in range(20):
        network = nx.gnp_random_graph(2 + seed, 0.3, seed=seed)
        for matrix in (nx.to_numpy_array(network), nx.to_numpy_array(network, dtype=bool)):
            assert nx.utils.graphs_equal(to_networkx(as_graph(matrix)), network) and as_graph(matrix).arcs is None
    assert solvers.solve([(0, 1), (1, 0)]).size == solvers.solve(pd.DataFrame([(0, 1), (1, 2)])).size == 1
    assert solvers.solve(np.array([[5, 7], [7, 9], [7, 2]])).members == [7]
    assert solvers.solve([]).size == 0


def test_igraph_s_attributes_places_and_doubled_names_are_kept():
    star = igraph.Graph.Star(3)
    star.vs["cost"], star.vs["x"], star.vs["y"], star.vs["name"] = [9, 1, 1.5], [0, 1, 2], [3, 4, 5], ["a", "a", "b"]
    graph = as_graph(star)
    assert (graph.labels, graph.coordinates.tolist()) == (("a", "a", "b"), [[0, 3], [1, 4], [2, 5]])
    assert solvers.solve(star, costs="cost").members == [1, 2] and star.vs["name"] == ["a", "a", "b"]


def test_a_missing_end_leaves_the_other_as_a_node_and_warns_at_the_caller_s_line():
    with pytest.warns(UserWarning, match="1 link with a missing end") as caught:
        run = solvers.solve(pd.DataFrame({"from": [1, 3, 7], "to": [2, 2, np.nan]}))
    assert repr(run.members) == "[2, 7]" and caught[0].filename == __file__


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ([(1, 2), (2, 3, 0.5)], r"item 1 of the links is \(2, 3, 0.5\)"),
        (["ab"], "item 0 of the links is 'ab'"),
        ([([1], [2])], "not a pair of names"),
        (np.zeros((3, 4)), r"must be square, but this one has shape \(3, 4\)"),
        (pd.DataFrame({"p": [1], "q": [2], "z": [3]}), "columns are 'p', 'q', 'z'"),
        ("karate", "use solvers.load"),
        ({1: [2]}, "not dict"),
    ],
)
def test_what_is_no_network_is_refused_by_name(given, message):
    with pytest.raises(solvers.InputError, match=message):
        solvers.solve(given)


def test_a_run_s_table_keeps_the_names_and_its_summary_keeps_them_text():
    grid = nx.grid_2d_graph(4, 5)
    run = solvers.solve(grid, costs=dict.fromkeys(grid, 2))
    table = run.to_frame()
    assert list(table.index) == list(grid) and list(table.index[table["state"] == "occupied"]) == run.members
    assert all(node == observer or grid.has_edge(node, observer) for node, observer in table["observer"].items())
    assert table["cost"][table["state"] == "occupied"].sum() == run.cost == 12
    core = solvers.solve(nx.cycle_graph(4), method="glr").to_frame()
    assert set(core["state"]) == {"core"} and core[["step", "observer"]].isna().all(axis=None)
    assert "&lt;b&gt;hub" in solvers.solve([("<b>hub", 1), ("<b>hub", 2)])._repr_html_()


def test_the_hierarchy_s_levels_follow_the_definition():
    levels = solvers.coarse_grain(nx.les_miserables_graph(), method="hybrid")
    assert levels[0].graph.node_count == 77 and levels[-1].graph.node_count == 1
    for place, level in enumerate(levels[1:]):
        below, above = to_networkx(levels[place].graph), to_networkx(level.graph)
        assert nx.is_dominating_set(below, above)
        assert {name: set(nodes) for name, nodes in level.domains.items()} == {
            name: {name} | (set(below[name]) - set(above)) for name in above
        }


def test_the_two_theories_give_the_paper_s_numbers():
    theory = solvers.percolation_theory("er:c=3")
    measured = solvers.solve(graph := solvers.load("er:n=200000,c=3"), method="glr").core / 200_000
    assert theory.threshold == pytest.approx(2.4102, abs=1e-4) and theory.core == pytest.approx(measured, abs=0.01)
    assert solvers.percolation_theory(graph).core == pytest.approx(measured, abs=0.01)
    assert solvers.replica_theory("er:c=10").minimum_density == pytest.approx(0.120, abs=0.001)
    with pytest.warns(UserWarning, match="short loops"):
        solvers.percolation_theory("lattice:c=3")
