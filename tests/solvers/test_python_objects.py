"""What `solvers` takes from other libraries, and gives back to them."""

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest

import solvers
from solvers.graph import distinct_arcs
from tests.oracles import to_networkx
from tests.scenarios import as_graph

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
        nx.to_dict_of_lists(NETWORK),
        NETWORK.adj,
        {"a": {"b"}, "c": [("b", 2), ("d", 0.5)], "d": {"e": 3}},
        dict.fromkeys(ARCS, 2.5),
        {"target": HEADS, "source": TAILS},
        [(*arc, 0.5) for arc in ARCS],
        NETWORK.edges(data=True),
        nx.MultiDiGraph(ARCS).edges(keys=True, data=True),
        pd.DataFrame({"key": 0, "v": HEADS, "u": TAILS, "road": list("wxyz")}),
        pd.DataFrame({"u": TAILS, "v": HEADS, "key": 0, "osmid": [[1, 2], 3, 4, 5], "road": "x"}).set_index(
            ["u", "v", "key"]
        ),
        pd.DataFrame({"u": TAILS, "v": HEADS}).set_index(["u", "v"]),
        pd.DataFrame({"u": TAILS, "v": HEADS}).set_index("u"),
        pd.DataFrame({"line": list("wxyz"), "from": TAILS, "to": HEADS}).set_index("line"),
        pd.DataFrame(
            [*((*arc, True) for arc in ARCS), ("a", "e", False)], columns=["from_bus", "to_bus", "in_service"]
        ),
        pd.DataFrame({"name": list("acd"), "friend 1": list("bbe"), "friend 2": [None, "d", None]}),
        pd.Series(0.5, pd.MultiIndex.from_tuples(ARCS)),
        nx.to_pandas_adjacency(NETWORK).reset_index(),
        nx.to_pandas_adjacency(NETWORK) * 1j,
        nx.to_pandas_adjacency(NETWORK).reset_index(drop=True),
    ],
    ids=lambda given: type(given).__name__,
)
def test_each_form_gives_the_same_network(given):
    assert (arcs_of(as_graph(given)), as_graph(given).doubts) == (ARCS, ())
    assert (solvers.solve(given).size, solvers.solve(given, directed=True).size) == (2, 3)


def test_an_array_is_a_matrix_if_it_is_a_square_of_numbers():
    for seed in range(20):
        network = nx.gnp_random_graph(2 + seed, 0.3, seed=seed)
        for matrix in (nx.to_numpy_array(network), nx.to_numpy_array(network, dtype=bool)):
            assert nx.utils.graphs_equal(to_networkx(as_graph(matrix)), network) and as_graph(matrix).arcs is None
    assert solvers.solve([(0, 1), (1, 0)]).size == solvers.solve(pd.DataFrame([(0, 1), (1, 2)])).size == 1
    assert solvers.solve(np.array([[5, 7], [7, 9], [7, 2]])).members == [7]
    assert solvers.solve([]).size == 0


def test_infinity_is_no_link_and_a_complex_entry_is_one():
    path = nx.path_graph(5)
    assert nx.utils.graphs_equal(to_networkx(as_graph(nx.to_numpy_array(path, nonedge=np.inf))), path)
    admittances = 1j * nx.laplacian_matrix(path)
    for matrix in (admittances, admittances.toarray()):
        assert nx.utils.graphs_equal(to_networkx(as_graph(matrix)), path)


def test_names_keep_their_types():
    triples = [(5, 7, 0.5), (7, 9, 1.5), (7, 2, 2.5), (7, 1, 2.5)]
    table = pd.DataFrame(triples, columns=["u", "v", "length"])
    for given in (
        triples,
        np.array(triples),
        table,
        table.set_index(["u", "v"]),
        pd.DataFrame([(1, 7, 0.5), (2, 7, 1.5)]),
        {7: [5, 9]},
    ):
        assert repr(solvers.solve(given, method="greedy").members) == "[7]"
    grid = nx.grid_2d_graph(2, 3)
    for given in (nx.to_dict_of_lists(grid), nx.to_pandas_edgelist(grid)):
        assert nx.utils.graphs_equal(to_networkx(as_graph(given)), grid)


DISTANCES = np.abs(np.arange(5)[:, None] - np.arange(5))
ALL_PAIRS = nx.from_numpy_array(DISTANCES)


@pytest.mark.parametrize(
    ("given", "doubt"),
    [
        (DISTANCES, "Nearly all pairs"),
        (pd.DataFrame(DISTANCES), "Nearly all pairs"),
        (ALL_PAIRS, "Nearly all pairs"),
        (igraph.Graph.from_networkx(ALL_PAIRS), "Nearly all pairs"),
        (ALL_PAIRS.edges(data="weight"), "Nearly all pairs"),
        (nx.to_pandas_edgelist(ALL_PAIRS), "Nearly all pairs"),
        (np.array([[48.1, 11.5], [48.2, 11.6], [48.3, 11.7]]), "look like measurements"),
        (nx.Graph([("Ash", "b"), ("ash", "b")]), "spelt nearly alike"),
        ([(1, 2), ("2", 3)], "2 and '2' are spelt"),
        ([("a", "nan"), ("b", "nan")], "'nan' stands where"),
        (nx.Graph([(1, 2, {"status": 0})]), "'0' as 'status'"),
    ],
    ids=lambda value: type(value).__name__,
)
def test_objects_get_the_questions_of_files(given, doubt):
    for function in (solvers.solve, solvers.roles, solvers.count, solvers.coarse_grain, solvers.percolation_theory):
        with pytest.raises(solvers.InputError, match=doubt) as raised:
            function(given)
        assert all(function(given, **each["keywords"]) for each in raised.value.answers) and raised.value.answers


def test_igraph_s_attributes_places_and_doubled_names_are_kept():
    star = igraph.Graph.Star(3)
    star.vs["cost"], star.vs["x"], star.vs["y"], star.vs["name"] = [9, 1, 1.5], [0, 1, 2], [3, 4, 5], ["a", "a", "b"]
    graph = as_graph(star)
    assert (graph.labels, graph.coordinates.tolist()) == (("a", "a", "b"), [[0, 3], [1, 4], [2, 5]])
    assert solvers.solve(star, costs="cost").members == [1, 2] and star.vs["name"] == ["a", "a", "b"]


def test_a_missing_end_leaves_the_other_as_a_node():
    run = solvers.solve(pd.DataFrame({"from": [1, 3, 7], "to": [2, 2, np.nan]}))
    assert repr(run.members) == "[2, 7]" and "1 row with a missing end" in run.notes[1]


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ([(1, 2), (2, 3, 0.5)], r"item 1 of the links is \(2, 3, 0.5\)"),
        (["ab"], "item 0 of the links is 'ab'"),
        ([([1], [2])], "not a pair of names"),
        (np.zeros((3, 4)), r"must be square, but this one has shape \(3, 4\)"),
        (pd.DataFrame({"p": [1, 2], "q": [2, 3], "z": [3, 1]}), "which columns hold"),
        ("karate", "use solvers.load"),
        ({1: 2}, "a list of its neighbours, but 1 has 2"),
        (3, "not int"),
        ([[0, 1, 0], [1, 0, 1], [0, 1, 0]], "may be a matrix"),
        ([("a", "likes", "b")], "with or without a weight"),
        (np.linspace(0, 1, 12).reshape(4, 3), "must be square"),
        (pd.DataFrame({"lat": [48.1, 48.2], "lon": [11.5, 11.6]}), "table of points"),
        (pd.DataFrame({"id": [1, 2], "label": ["a", "b"], "age": [30, 40]}), "table of nodes"),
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
