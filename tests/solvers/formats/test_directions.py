"""Directions and node attributes, through every kind of source that can hold them."""

import io
import json

import networkx as nx
import numpy as np
import pytest
from scipy import io as scipy_io
from scipy import sparse

import solvers
from explorer.cli import main
from solvers.graph import DIRECTIONS_OFFER, distinct_arcs
from tests.scenarios import as_graph

ARCS = {("1", "2"), ("2", "3"), ("3", "2"), ("4", "3")}
COSTS = {"1": 3, "2": 1.5, "3": 4, "4": 2}
NETWORK = nx.DiGraph()
NETWORK.add_nodes_from((name, {"cost": float(cost)}) for name, cost in COSTS.items())
NETWORK.add_edges_from(sorted(ARCS))
MATRIX = nx.to_numpy_array(NETWORK)


def written(write, content):
    file = io.BytesIO()
    write(content, file) if isinstance(content, nx.Graph) else write(file, content)
    return file.getvalue()


def arcs_of(graph):
    return {tuple(map(str, graph.names_of(arc))) for arc in distinct_arcs(graph)}


def loaded(content):
    return solvers.load(io.BytesIO(content if isinstance(content, bytes) else content.encode()))


GRAPHML = """<graphml><key id="c" for="node" attr.name="cost"><default>2</default></key><graph edgedefault="undirected">
<node id="1"><data key="c">3</data></node><node id="2"><data key="c">1.5</data></node>
<node id="3"><data key="c">4</data></node><node id="4"/><edge source="1" target="2" directed="true"/>
<edge source="2" target="3"/><edge source="4" target="3" directed="true"/></graph></graphml>"""
CX_EDGES = [{"s": int(tail), "t": int(head)} for tail, head in sorted(ARCS)]
WITH_COSTS = {
    "gml": written(nx.write_gml, NETWORK),
    "graphml": written(nx.write_graphml, NETWORK),
    "mixed graphml": GRAPHML,
    "gexf": written(nx.write_gexf, NETWORK),
    "node-link": json.dumps(nx.node_link_data(NETWORK, edges="links")),
    "cytoscape": json.dumps(nx.cytoscape_data(NETWORK)),
    "dot": "digraph { 1 [cost=3]; 2 [cost=1.5]; 3 [cost=4]; 4 [cost=2]; 1 -> 2; 2 -> 3 [dir=both]; 4 -> 3 }",
    "dot with defaults": "digraph { node [cost=2]; {node [cost=3] 1} {2 [cost=1.5]} 1 -> 2; {edge [dir=none] node [cost=4] 2 -> 3} 4 -> 3 }",
    "pajek": "*Vertices 4\n*Arcs\n1 2\n4 3\n*Edges\n2 3\n*Vector cost\n*Vertices 4\n3\n1.5\n4\n2\n",
    "cx2": json.dumps([{"nodes": [{"id": int(name), "v": {"cost": cost}} for name, cost in COSTS.items()]}, {"edges": CX_EDGES}]),
    "cx": json.dumps([
        {"nodes": [{"@id": int(name)} for name in COSTS]}, {"edges": CX_EDGES},
        {"nodeAttributes": [{"po": int(name), "n": "cost", "v": str(cost)} for name, cost in COSTS.items()]},
    ]),
}  # fmt: skip
WITHOUT_COSTS = {
    "edge list": "1 2\n2 3\n3 2\n4 3\n",
    "reversed columns": "target,source\n2,1\n3,2\n2,3\n3,4\n",
    "gephi": "Source,Target,Type\n1,2,Directed\n2,3,Undirected\n4,3,Directed\n",
    "arrows": "1 -> 2\n2 <-> 3\n3 <- 4\n",
    "lists": "1: 2\n2: 3\n3: 2\n4: 3\n",
    "konect": "% asym unweighted\n1 2\n2 3\n3 2\n4 3\n",
    "sif": "1 pd 2\n2 pp 3\n4 pd 3\n",
    "dimacs": "p sp 4 4\na 1 2 1\na 2 3 1\na 3 2 1\na 4 3 1\n",
    "matrix": ",1,2,3,4\n1,0,1,0,0\n2,0,0,1,0\n3,0,1,0,0\n4,0,0,1,0\n",
    "matrix market": written(scipy_io.mmwrite, sparse.coo_array(MATRIX)),
    "mat": written(scipy_io.savemat, {"A": MATRIX}),
}
UNDIRECTED = {
    "gml": written(nx.write_gml, NETWORK.to_undirected()),
    "graphml": written(nx.write_graphml, NETWORK.to_undirected()),
    "gexf": written(nx.write_gexf, NETWORK.to_undirected()),
    "node-link": json.dumps(nx.node_link_data(NETWORK.to_undirected(), edges="links")),
    "dot": "graph { 1 -- 2 -- 3 -- 4 }",
    "pace": "p ds 4 3\n1 2\n2 3\n4 3\n",
    "snap": "# Undirected graph\n1 2\n2 3\n4 3\n",
    "konect": "% sym unweighted\n1 2\n2 3\n4 3\n",
    "gephi": "Source,Target,Type\n1,2,Undirected\n2,3,Undirected\n4,3,Undirected\n",
    "dashes": "1 -- 2\n2 -- 3\n4 -- 3\n",
    "triangle": "%%MatrixMarket matrix coordinate pattern symmetric\n4 4 3\n2 1\n3 2\n4 3\n",
}


@pytest.mark.parametrize("name", WITH_COSTS | WITHOUT_COSTS)
def test_a_file_keeps_its_directions_and_attributes(name):
    graph = loaded((WITH_COSTS | WITHOUT_COSTS)[name])
    assert arcs_of(graph) == ARCS
    assert (DIRECTIONS_OFFER in graph.notes) == (name not in ("edge list", "lists"))
    assert sorted(map(str, solvers.solve(graph, directed=True).members)) == ["1", "4"]
    if name in WITH_COSTS:
        assert dict(zip(map(str, graph.names), graph.attributes["cost"], strict=True)) == COSTS
        assert solvers.solve(graph, costs="cost").cost == 3.5


@pytest.mark.parametrize("name", UNDIRECTED)
def test_a_link_that_is_said_to_be_undirected_counts_both_ways(name):
    graph = loaded(UNDIRECTED[name])
    assert arcs_of(graph) == ARCS | {arc[::-1] for arc in ARCS} and DIRECTIONS_OFFER not in graph.notes


@pytest.mark.parametrize(
    ("content", "title"),
    [
        ("p edge 3 2\ne 1 2\ne 2 3\nn 1 5\nn 2 70\nn 3 6\n", "weight"),
        ("3 2 010\n5 2\n70 1 3\n6 2\n", "weight"),
        ("mpc.bus = [1 1 5; 2 1 70; 3 1 6];\nmpc.branch = [1 2 0 0 0 0 0 0 0 0 1; 2 3 0 0 0 0 0 0 0 0 1];", "Pd"),
    ],
)
def test_numbers_on_the_nodes_of_numbered_formats(content, title):
    assert loaded(content).attributes[title] == (5, 70, 6)


def test_networkx_and_sparse_matrices_keep_theirs_unused_unless_asked():
    assert arcs_of(as_graph(NETWORK)) == ARCS and solvers.solve(NETWORK, costs="cost").cost == 3.5
    assert solvers.solve(sparse.csr_array(MATRIX), directed=True).members == [0, 3]
    assert as_graph(sparse.csr_array(MATRIX + MATRIX.T)).arcs is None
    star = nx.DiGraph([(leaf, 0) for leaf in range(1, 5)])
    unused, followed = solvers.solve(star), solvers.solve(star, directed=True)
    assert (unused.size, followed.size, unused.warnings) == (1, 4, ())
    assert DIRECTIONS_OFFER in unused.notes and followed.notes == ("directions followed",)
    with pytest.raises(solvers.InputError, match="node '2' has the cost nan"):
        solvers.solve(star, costs={node: np.nan if node == 2 else 1 for node in star})


def test_the_command_names_the_option_until_it_is_given(capsys):
    assert main(["solve", "directed:n=20,c=2"]) == 0 and "--directed" in capsys.readouterr().err
    assert main(["solve", "directed:n=20,c=2", "--directed"]) == 0 and "ignored" not in capsys.readouterr().err
