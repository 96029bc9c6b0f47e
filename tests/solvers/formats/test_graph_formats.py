import io
import json

import igraph
import networkx as nx
import pytest
from scipy import io as scipy_io

import solvers
from solvers.formats.reading import read_network
from tests.oracles import to_networkx
from tests.solvers.formats.samples import SAMPLES, contents, expect, read

MATRIX = "%%MatrixMarket matrix "


@pytest.mark.parametrize("name", SAMPLES)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "utf-32"])
def test_every_format_in_every_encoding_and_line_end_under_any_name(name, encoding):
    text, expected = SAMPLES[name]
    text += "\n" * 12 * name.endswith("6")  # three characters are too few to show an encoding
    for end, file_name in [("\n", name), ("\r\n", "upload.txt"), ("\r", name.upper())]:
        assert contents(read(text.replace("\n", end).encode(encoding), file_name)) == expected


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1252", ["Zürich", "Genève", "L’Aquila"]),
        ("mac_roman", ["Zürich", "Genève", "Bern"]),
        ("cp850", ["Zürich", "Köln", "Bern"]),
        ("cp1251", ["Москва", "Казань", "Новосибирск"]),
        ("shift_jis", ["東京", "大阪", "さいたま"]),
    ],
)
def test_legacy_code_pages(encoding, names):
    for text in (
        "source,target\n{0},{1}\n{1},{2}\n",
        '<graphml><graph><edge source="{0}" target="{1}"/><node id="{2}"/></graph></graphml>',
    ):
        graph = read(text.format(*names).encode(encoding))
        assert list(graph.names) == names
        assert any("not UTF-8" in warning for warning in graph.warnings)
        assert list(read(text.format(*names).encode(encoding), encoding=encoding).names) == names


@pytest.mark.parametrize(
    ("text", "links", "lone"),
    [
        ("p sp 3 2\na 1 2 7\na 2 1 7\n", "1-2", "3"),
        ("P DS 3 1\nc between\n\n1 2 \n", "1-2", "3"),
        ("p ds 0 0\n", "", ""),
        ("3 2 111 2\n1 5 5 2 9\n1 5 5 1 9 3 9\n1 5 5 2 9\n", "1-2, 2-3", ""),
        ("3 3\n2 3\n1 3\n1 2\n", "1-2, 2-3, 1-3", ""),
        (MATRIX + "coordinate integer general\n3 3 2\n1 2 4\n2 3 0\n", "1-2", "3"),
        (MATRIX + "coordinate complex hermitian\n2 2 1\n2 1 0 1\n", "1-2", ""),
        (MATRIX + "coordinate pattern general\n1 2 2\n1 1\n1 2\n", "row1-col1, row1-col2", ""),
        (MATRIX + "array real symmetric\n3 3\n0\n1\n0\n0\n1\n0\n", "1-2, 2-3", ""),
        (MATRIX + "array real skew-symmetric\n3 3\n0\n1\n0\n", "1-3", "2"),
        ("%MatrixMarket matrix coordinate pattern symmetric\n% 4 4 1\n2 1\n", "1-2", "3 4"),
        ("%MatrixMarket matrix coordinate real symmetric\n2 1 5\n3 2 5\n", "1-2, 2-3", ""),
        ('*Network x\n*Vertices 3\n1 a\n2 a\n*Arcs :1 "likes"\n1 2\n*Partition p\n*Vertices 3\n1\n1\n2\n', "1-2", "3"),
        ("*vertices 3\n*matrix\n0 1 0 0\n0 1\n0 0 0\n", "1-2, 2-3", ""),
        ("a pp b c\nd\n", "a-b, a-c", "d"),
        ('# c\nCreator "x [" graph [ node [ id 1 label "&#220;&amp;]" graphics [ id 9 ] ] node [ id 2 label "q" ] edge [ source 1 target 2 ] ]', "Ü&]-q", ""),
        ('graph [ node [ id 1 label "same" ] node [ id 2 label "same" ] ]', "", "1 2"),
        ('<g:graphml xmlns:g="x"><g:graph><g:node id="a"><g:graph><g:node id="a::b"/></g:graph></g:node><g:edge source="a::b" target="c"/></g:graph></g:graphml>', "a::b-c", "a"),
        ('\n<?xml version="1.0" encoding="UTF-16"?><gexf><graph><nodes><node id="a"><nodes><node id="b"/></nodes></node></nodes></graph></gexf>', "", "a b"),
        ('{"nodes": [{"id": "a"}, {"id": "b"}], "links": [{"source": 0, "target": 1}]}', "a-b", ""),
        ('{"nodes": [{"id": 1}, {"id": 0}, {"id": 1e5}], "edges": [{"from": 1, "to": 1e5}]}', "1-1e5", "0"),
        ('{"nodes": [{"key": "a"}, {"key": "b"}], "edges": [{"key": "e", "source": "a", "target": "b"}]}', "a-b", ""),
        ('{"graph": {"nodes": {"a": {}, "b": {}, "c": {}}, "edges": [{"source": "a", "target": "b"}]}}', "a-b", "c"),
        ('[{"data": {"id": "a"}}, {"data": {"id": "z"}}, {"data": {"id": "e", "source": "a", "target": "b"}}]', "a-b", "z"),
        ('{"nodes": [{"id": "a"}, {"id": "b"}], "links": [{"source": {"id": "a"}, "target": {"id": "b"}}]}', "a-b", ""),
        ('[["a", "b"], ["b", "c"]]', "a-b, b-c", ""),
        ('/* c */ STRICT DiGraph { Node [shape=box] rankdir=LR; a:p:n -> {b c} -> "d" + "e"; "node" // x -> y\n 007 }', "a-b, a-c, b-de, c-de", "node 007"),
        ('graph { subgraph s { a b } x -- subgraph s { } ; c, d -- e [label=<<b>x</b>>]; nodes -- "q\\"" }', 'x-a, x-b, c-e, d-e, nodes-q"', ""),
    ],
)  # fmt: skip
def test_the_variants_of_each_format(text, links, lone):
    assert contents(read(text)) == expect(links, lone)


def test_what_the_main_writers_write(tmp_path):
    graph = nx.relabel_nodes(nx.gnm_random_graph(30, 35, seed=1), {0: "Zürich HB", 1: "007", 2: "a&b<c>", 3: "NA"})
    graph = nx.relabel_nodes(graph, str)
    nx.set_edge_attributes(graph, 1.5, "weight")
    for writer in (nx.write_gml, nx.write_graphml, nx.write_gexf, nx.write_pajek):
        writer(graph, tmp_path / "file")
        assert nx.utils.graphs_equal(
            to_networkx(solvers.load(tmp_path / "file")), nx.Graph(nx.to_dict_of_lists(graph))
        ), writer
    for convert in (nx.node_link_data, nx.cytoscape_data, nx.adjacency_data):
        assert nx.utils.graphs_equal(
            to_networkx(read(json.dumps(convert(graph)))), nx.Graph(nx.to_dict_of_lists(graph))
        )
    for kind in ("gml", "graphml", "dot", "pajek"):
        igraph.Graph(30, list(nx.convert_node_labels_to_integers(graph).edges)).write(str(tmp_path / "file"), kind)
        assert nx.is_isomorphic(to_networkx(solvers.load(tmp_path / "file")), graph), kind
    for matrix in (nx.to_scipy_sparse_array(graph), nx.to_numpy_array(graph)):
        scipy_io.mmwrite(tmp_path / "file.mtx", matrix)
        assert nx.is_isomorphic(to_networkx(solvers.load(tmp_path / "file.mtx")), graph)


@pytest.mark.parametrize(
    "text",
    [
        'graph [ node [ id 1 label "Oak" graphics [ x 0 y 0 ] ] node [ id 2 label "Oak" graphics [ x 3 y 4 ] ] ]',
        '*Vertices 2\n1 "Oak" 0 0 0.5\n2 "Oak" 3 -4 0.5\n',
        'graph { a [label="Oak", pos="0,0"]; b [label=Oak pos="3,4!"] }',
        '<gexf><graph><node id="a" label="Oak"><viz:position x="0" y="0"/></node><node id="b" label="Oak"><viz:position x="3" y="4"/></node></graph></gexf>',
        '<graphml><key id="d" attr.name="Label"/><graph><node id="a"><data key="d">Oak</data><data key="x">0</data><data key="y">0</data></node><node id="b"><data key="g"><y:Geometry x="3" y="-4"/><y:NodeLabel>Oak</y:NodeLabel></data></node></graph></graphml>',
        '{"elements": {"nodes": [{"data": {"id": "a", "name": "Oak"}, "position": {"x": 0, "y": 0}}, {"data": {"id": "b", "name": "Oak"}, "position": {"x": 3, "y": -4}}]}}',
    ],
)  # fmt: skip
def test_labels_and_coordinates_are_kept_and_equal_labels_do_not_merge_nodes(text):
    graph = read(text)
    assert (graph.labels, graph.coordinates.tolist()) == (("Oak", "Oak"), [[0, 0], [3, 4]])


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("x.gr", "p ds 3 2\n1 2\n2 4\n", "line 3: expected a node number from 1 to 3"),
        ("x.gr", "p ds 3 2\n1 2\n", "line 1: 2 links are announced"),
        ("x.hgr", "p hs 3 1\n1 2 3\n", "line 1: .* not a network"),
        ("x.graph", "3 2\n2\n1 3\n", "line 1: 2 links need 4"),
        ("x.mtx", MATRIX + "coordinate pattern general\n3 3 1\n0 1\n", "line 3: Row index out of bounds"),
        ("x.mtx", MATRIX + "coordinate pattern general\n3 3 2\n2 1\n", "line 2: Truncated file"),
        ("x.net", "*Vertices 2\n*Edges\n1 3\n", "line 3"),
        ("x.sif", "a pp b\nc pp\n", "line 2"),
        ("x.gml", "graph [\nnode [ id 1 ]\nnode [ id 1 ]\n]", "line 3: the node id '1' is used twice"),
        ("x.gml", "graph [\nnode [ id 1 ]\nedge [ source 1\n", "line 3: the file ends"),
        ("x.graphml", '<graphml><graph>\n<node id="a">\n</graph>', "line 3: the XML is broken"),
        ("x.graphml", "<graphml><graph>\n<hyperedge/></graph></graphml>", "line 2: a hyperedge"),
        ("x.gexf", '<gexf><graph>\n<edge source="a"/></graph></gexf>', "line 2: this <edge> has no target"),
        ("x.json", '{"nodes": [],\n "links": [,]}', "line 2: the JSON is broken"),
        ("x.json", '{"nodes": [1], "ties": [[1, 2]]}', "no list named"),
        ("x.dot", "graph {\n a -- b\n c -- \n}", "line 4"),
        ("x.csv", "ä,ö\n".encode() * 200_000 + b"\xff,a\n", "line 200001: the text is not valid utf-8"),
        ("x.bin", b"\x7fELF" + bytes(range(256)), "not a text file"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_broken_file_gets_its_line_and_the_reason(name, text, message):
    with pytest.raises(solvers.InputError, match=f"^{name}: .*{message}"):
        read(text, name)


@pytest.mark.parametrize("kind", ["dot", "pajek"])
def test_igraph_s_names_survive(kind, tmp_path):
    names = ['the "old" mill', "c\\d & <e>", "two\nlines", "Zürich &amp; Bern", "0", "007"]
    graph = igraph.Graph.Ring(len(names), circular=False)
    graph.vs["name"] = graph.vs["id"] = names
    graph.write(str(tmp_path / "file"), kind)
    found = solvers.load(tmp_path / "file")
    assert (list(found.names), found.links.tolist()) == (names, [[node, node + 1] for node in range(5)])


@pytest.mark.parametrize(
    ("text", "names", "labels"),
    [
        ("graph { 0 [name=ash label=A]; 1 [name=elm] }", ("ash", "elm"), ("A", "elm")),
        ("graph { 0 [name=ash]; 1 [name=ash] }", ("0", "1"), ("ash", "ash")),
        ("graph { 0 [name=1]; 0 -- 1 [name=link] }", ("0", "1"), ("1", "1")),
        ("graph { a [name=ash]; b [name=elm] }", ("a", "b"), ("ash", "elm")),
    ],
)
def test_a_name_attribute_in_dot_replaces_only_serial_numbers_and_merges_no_nodes(text, names, labels):
    graph = read(text)
    assert (tuple(graph.names), graph.labels) == (names, labels)


def test_two_dot_files_read_at_once_do_not_mix():
    def read_another(stage, share):
        assert contents(read("graph { x -- y }")) == expect("x-y")

    text = "graph {" + "a -- b; " * 3000 + "b -- c }"
    assert contents(read_network(io.BytesIO(text.encode()), "file", progress=read_another)) == expect("a-b, b-c")


def test_the_format_can_be_overridden():
    assert contents(read("3 3\n2 3\n1 3\n1 2\n", format="edges", header=False)) == expect("2-3, 1-3, 1-2")
    assert contents(read("a likes b\n", "x.csv", format="sif")) == expect("a-b")
    with pytest.raises(solvers.InputError, match="no format 'magic'"):
        read("a b", format="magic")
