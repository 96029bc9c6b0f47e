"""Every reader and every kind of object keeps the values of its links."""

import io
import json
import pickle

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse

import solvers
from tests.scenarios import as_graph

LINKS = [(0, 1, 5.0), (1, 2, 0.5), (2, 3, 7.0), (3, 4, 2.0), (0, 4, 9.0), (1, 3, 3.0)]
GRAPH = nx.Graph()
GRAPH.add_nodes_from(range(5))
GRAPH.add_weighted_edges_from(LINKS)
SPARSE = nx.to_scipy_sparse_array(GRAPH)
GAPPED = nx.to_numpy_array(GRAPH, nonedge=np.nan)


def written(write, content):
    write(file := io.BytesIO(), content)
    return file.getvalue()


def by_networkx(write):
    return written(lambda file, graph: write(graph, file), GRAPH)


def lines(form, first=0):
    return "".join(form.format(one + first, other + first, value) + "\n" for one, other, value in LINKS)


FILES = {
    "plain.txt": lines("{} {} {}"),
    "titled.csv": "from,to,kind,score\n" + lines("n{},n{},x,{}"),
    "comma.csv": "from;to;score\n" + lines("{};{};{}").replace(".", ","),
    "status.csv": "from,to,length,in_service\n2,4,1,0\n" + lines("{},{},{},1"),
    "matrix.csv": pd.DataFrame(GAPPED, list("abcde"), list("abcde")).to_csv(),
    "a.xlsx": written(lambda file, table: table.to_excel(file, index=False), nx.to_pandas_edgelist(GRAPH)),
    "a.graphml": by_networkx(nx.write_graphml),
    "a.gexf": by_networkx(nx.write_gexf),
    "a.gml": by_networkx(nx.write_gml),
    "a.net": by_networkx(nx.write_pajek),
    "a.json": json.dumps(nx.node_link_data(GRAPH, edges="links")),
    "a.dot": "graph { 0; 1; 2; 3; 4\n" + lines("{} -- {} [weight={}]") + "}",
    "a.gr": "p sp 5 6\n" + lines("a {} {} {}", 1),
    "a.graph": "5 6 1\n"
    + "".join(" ".join(f"{n + 1} {d['weight']}" for n, d in GRAPH[each].items()) + "\n" for each in GRAPH),
    "a.mtx": written(scipy.io.mmwrite, SPARSE),
    "a.npz": written(scipy.sparse.save_npz, SPARSE),
    "a.npy": written(np.save, GAPPED),
    "a.mat": written(scipy.io.savemat, {"A": SPARSE}),
}
OBJECTS = {
    "networkx": GRAPH,
    "igraph": igraph.Graph.from_networkx(GRAPH),
    "triples": LINKS,
    "dict": nx.to_dict_of_dicts(GRAPH),
    "frame": nx.to_pandas_edgelist(GRAPH),
    "array": GAPPED,
    "square frame": pd.DataFrame(GAPPED),
    "sparse": SPARSE,
}


def check_values(given):
    def links(**options):
        graph = as_graph(given, **options)
        rank = np.argsort(np.argsort([str(name) for name in graph.names]))
        return {tuple(sorted(pair)) for pair in rank[graph.links].tolist()}

    assert links(at_least=5) == {(0, 1), (2, 3), (0, 4)}
    assert links(at_most=2) == {(1, 2), (3, 4)}
    assert len(links()) == 6
    # From node 1, the others lie 5, 0.5, 3 and 5 away.
    assert [solvers.solve(given, radius=radius).size for radius in (0.4, 4.9, 5)] == [5, 2, 1]


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("name", FILES)
def test_a_file_keeps_its_values_even_once_it_is_gone(name, tmp_path):
    (path := tmp_path / name).write_bytes(FILES[name] if isinstance(FILES[name], bytes) else FILES[name].encode())
    graph, at_once = solvers.load(path), solvers.load(path, at_most=2)
    path.unlink()
    assert "“at_least”, “at_most” or “radius”" in " ".join(graph.notes) and "ignored" not in at_once.notes[-1]
    assert list(at_once.names) == list(graph.names) and at_once.link_count == 2
    check_values(pickle.loads(pickle.dumps(graph)))


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("kind", OBJECTS)
def test_an_object_keeps_its_values(kind):
    check_values(OBJECTS[kind])
    assert "“radius”" in " ".join(solvers.solve(OBJECTS[kind]).notes)


def load(text, **options):
    return solvers.load(io.StringIO(text), **options)


def test_values_are_not_read_unless_they_are_used():
    graph = load("u,v,length\na,b,1\nb,c,far\n")
    assert graph.given_links is None and solvers.solve(graph).size == 1


def test_the_column_of_values_is_found_named_or_asked_for():
    text = "protein1 protein2 neighborhood combined_score\np q 900 100\nq r 100 900\n"
    assert solvers.solve(load(text, at_least=700), forbidden=["q"]).size == 2
    for values, kept in [(None, ["q", "r"]), ("Neighborhood", ["p", "q"]), (3, ["p", "q"])]:
        graph = load(text, at_least=700, values=values)
        assert graph.names_of(graph.links[0]) == kept
    assert load("u,v,weight,length\na,b,9,1\n", radius=1).valued.title == "length"
    with pytest.raises(solvers.InputError, match="may be in 'cost', 'speed'"):
        load("u,v,cost,speed\na,b,9,1\n", at_most=1)


def test_an_empty_or_infinite_cell_is_no_link_and_a_zero_is_one():
    graph = load(",a,b,c,d\na,0,0,NA,4\nb,0,0,inf,4\nc,NA,inf,0,9\nd,4,4,9,0\n", at_most=5)
    assert graph.links.tolist() == [[0, 1], [0, 3], [1, 3]]
    with pytest.raises(solvers.InputError, match="10 pairs have the value 0"):
        solvers.solve(nx.to_numpy_array(nx.path_graph(6)), radius=1)


def test_a_matrix_that_is_not_symmetric_has_directions():
    lengths = np.array([[0, 1, 1], [9, 0, 9], [9, 8, 0]])
    assert solvers.solve(lengths, radius=1, directed=True, forbidden=[1, 2]).members == [0]
    with pytest.raises(solvers.InputError, match="cannot be observed"):
        solvers.solve(lengths, radius=1, directed=True, forbidden=[0])


def test_a_name_on_both_sides_is_two_nodes():
    table = "origin,destination,km\nA,A,0\nA,B,3\nB,A,3\nB,B,0\nB,C,1\n"
    graph = load(table, two_mode=True, radius="1000m")
    assert list(graph.names) == ["A", "B", "A (client)", "B (client)", "C"]
    assert solvers.solve(graph).members == ["A", "B"]
    run = solvers.solve(graph, budget=1, weights={"A": 9, "B": 1, "C": 1}, costs={"A": 1, "B": 1})
    assert (run.members, run.observed, run.observed_weight, run.upper_bound) == (["A"], 1, 9, 9)
    assert solvers.solve(graph, targets=["B"]).members == ["B"]
    assert solvers.roles(graph, radius=3).always == ["B"]


def test_a_site_observes_only_by_a_link_of_its_own():
    assert solvers.solve([("a", "b", 1), ("b", "c", 1)], two_mode=True, radius=5).members == ["a", "b"]


def test_matrices_and_bipartite_graphs_have_two_sides():
    cells = np.array([[1, 1, 0, 0], [0, 0, 1, 1], [0, 1, 1, 0]])
    frame = pd.DataFrame(cells, ["s1", "s2", "s3"], list("abcd"))
    assert solvers.solve(frame, two_mode=True).members == ["s1", "s2"]
    for given in (
        cells,
        scipy.sparse.csr_array(cells),
        nx.bipartite.from_biadjacency_matrix(scipy.sparse.csr_array(cells)),
    ):
        assert solvers.solve(given, two_mode=True).members == [0, 1]
    assert load("\t3\ngA\ngB\t1\ngC\t9\t9\n", two_mode=True, at_most=1).link_count == 5


@pytest.mark.parametrize(
    "text",
    [
        "site,101,102,103\nA,100,900,50\nB,800,200,700\n",
        "site,c1,c2\nA,100,900\nB,800,200\nC,700,700\n",
        ",101,102,103\n1,100.5,900.5,5.5\n2,800.5,200.5,700.5\n",
        "id,7,8\n1,100,900\n2,800,200\n3,700,700\n",
    ],
)
@pytest.mark.parametrize("form", [None, "matrix"])
def test_a_matrix_of_sites_and_clients_keeps_its_titles_as_clients(text, form):
    graph = load(text, two_mode=True, at_most=300, format=form)
    assert solvers.solve(graph).members == [line.partition(",")[0] for line in text.splitlines()[1:3]]


def test_a_pivot_table_has_two_sides():
    trips = pd.DataFrame({"site": [1, 1, 2, 2], "client": [7, 8, 7, 8], "km": [1, 9, 2, 3]})
    assert solvers.solve(
        trips.pivot(index="site", columns="client", values="km"), two_mode=True, at_most=5
    ).members == [2]


def test_points_with_two_kinds_of_coordinates_go_by_the_globe():
    graph = load("name,x,y,z,lat,lon\nA,0,0,0,52.5,13.4\nB,0,364,9,52.501,13.4\n", radius=112)
    assert graph.link_count == 1 and "the heights in 'z' ignored" in graph.notes


def test_the_sites_may_be_a_sheet_of_the_same_workbook(tmp_path):
    with pd.ExcelWriter(path := tmp_path / "a.xlsx") as book:
        for title, places in {"clients": [("a", 0.5, 0), ("b", 9, 9)], "sites": [("S", 4, 4.5), ("T", 90, 0)]}.items():
            pd.DataFrame(places, columns=["name", "x", "y"]).to_excel(book, sheet_name=title, index=False)
    assert solvers.solve(solvers.load(path, member="clients", sites=path, radius=7)).members == ["S"]


def test_a_semicolon_table_is_asked_about_its_points_and_a_later_decimal_mark_counts():
    links = b"from;to;length\na;b;1.200\nb;c;2.500\n"
    with pytest.raises(solvers.InputError, match="Which number is"):
        solvers.load(io.BytesIO(links), at_most=1500)
    assert solvers.load(io.BytesIO(links), at_most=1500, decimal="comma").link_count == 1
    points = solvers.load(io.BytesIO(b"name;x;y\na;1.000;0\nb;2.000;0\n"), radius=5, decimal="point")
    assert [solvers.solve(points, decimal=mark).size for mark in ("point", "comma")] == [1, 2]


def test_a_table_of_no_sites_is_refused():
    points = pd.DataFrame({"x": [0.0, 1.0], "y": [0.0, 1.0]})
    with pytest.raises(solvers.InputError, match="no rows"):
        solvers.solve(points, sites=points[points.x > 9], radius=2)


@pytest.mark.parametrize(("unit", "offset"), [(1, 0), (0.001, 0), (0.1, 5_820_000), (1e6, 0)])
def test_points_at_just_the_radius_are_linked_and_those_just_past_it_are_not(unit, offset):
    whole = np.random.default_rng(5).integers(0, 14, (150, 2))  # with copies, and many triangles of 3, 4 and 5
    squares = ((whole[:, None] - whole) ** 2).sum(axis=2)
    text = "name,x,y\n" + "".join(f"p{row},{x:.3f},{y:.3f}\n" for row, (x, y) in enumerate(whole * unit + offset))
    for radius, most in ((5, 25), (5 - 1e-6, 24), (0.5, 0)):
        graph = solvers.load(io.BytesIO(text.encode()), radius=radius * unit, axes="x-y")
        assert graph.links.tolist() == np.argwhere(np.triu(squares <= most, 1)).tolist()
