import gzip
import pickle
import sqlite3
from contextlib import closing

import igraph
import networkx as nx
import numpy as np
import pypower.case9
import pytest
from scipy import io as scipy_io
from scipy import sparse

import solvers
from tests.solvers.formats.samples import OTHER_FORMATS, contents, expect, read
from tests.solvers.formats.test_packing_and_limits import zipped


def assert_refused_as(name, content, file_name="file"):
    with pytest.raises(solvers.InputError, match=f"this is [^;]*{name}[^;]*, which is not read; "):
        read(content, file_name)


@pytest.mark.parametrize("name", ["case6.m", "one.g6", "net.cx", "net.cx2", "adj.npz", "adj.mat", "headed.s6"])
def test_a_sample_is_read_with_any_name_and_packed(name):
    content = (OTHER_FORMATS / name).read_bytes()
    degrees = [3] * 10 if name == "headed.s6" else [2, 2, 3, 2, 2, 1]
    for graph in (read(content, name), read(content), read(gzip.compress(content)), read(zipped({name: content}))):
        assert (graph.degrees.tolist(), graph.warnings) == (degrees, ())


@pytest.mark.parametrize(
    ("file_name", "name"),
    [
        ("edgelist1.dl", "UCINET DL"),
        ("net.xgmml", "XGMML"),
        ("showg.txt", "showg"),
        ("weighted.lgl", "LGL"),
        ("multiline.adjlist", "multiline adjacency list"),
    ],
)
def test_a_sample_is_refused_by_its_format_s_name(file_name, name):
    for given_name in (file_name, "links.txt"):
        assert_refused_as(name, (OTHER_FORMATS / file_name).read_bytes(), given_name)


@pytest.mark.parametrize("count", [5, 8000])
def test_what_networkx_and_igraph_write(count, tmp_path):
    path, graph = tmp_path / "file", nx.gnm_random_graph(count, 2 * count, seed=1)
    nx.set_edge_attributes(graph, 2, "weight")
    for delimiter in " ,":
        nx.write_multiline_adjlist(graph, path, delimiter=delimiter)
        assert_refused_as("multiline adjacency list", path.read_bytes())
    other = igraph.Graph.from_networkx(graph)
    for weights in (None, "weight"):
        other.write_lgl(str(path), names=None, weights=weights)
        assert_refused_as("LGL", path.read_bytes())
    other.write_leda(str(path), names=None, weights=None)
    assert_refused_as("LEDA", path.read_bytes())


def test_what_python_and_scipy_write(tmp_path):
    for protocol in (0, 1, 2, 3, 4, 5):
        assert_refused_as("pickle", gzip.compress(pickle.dumps(nx.path_graph(3), protocol)))
    with closing(sqlite3.connect(tmp_path / "links.db")) as database:
        database.execute("create table links (a, b)")
    scipy_io.savemat(tmp_path / "old.mat", {"A": np.eye(3)}, format="4")
    scipy_io.hb_write(tmp_path / "matrix.rua", sparse.csc_array(np.eye(3)))
    for name, path in {"SQLite": "links.db", "MATLAB 4": "old.mat", "Harwell-Boeing": "matrix.rua"}.items():
        assert_refused_as(name, (tmp_path / path).read_bytes(), path)
    with pytest.raises(solvers.InputError, match="a PYPOWER case"):
        solvers.load(pypower.case9.__file__)


@pytest.mark.parametrize(
    ("name", "start"),
    [
        ("RData", b"RDX3\nX\n\0\0\0\x03\0\x04\x03\x01"),
        ("RDS", b"X\n\0\0\0\x03\0\x04\x03\x01"),
        ("RDS", b"A\n3\n262913\n197888\n"),
        ("HDF5", b"\x89HDF\r\n\x1a\n\0\0"),
        ("MATLAB 7.3", b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\x02IM"),
        ("Parquet", b"PAR1\x15\x04\x15\x20"),
        ("Feather", b"ARROW1\0\0\xff\xff\xff\xff"),
        ("graph-tool", "⛾ gt\x01\0".encode()),
        ("xls", b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"),
        ("Zstandard", b"\x28\xb5\x2f\xfd\x04"),
        ("image", b"\x89PNG\r\n\x1a\n"),
        ("Cytoscape session", zipped({"CytoscapeSession-1/3.0.0.version": b"", "CytoscapeSession-1/a.txt": b"a b\n"})),
        ("UCINET DL", "dl\nn = 3\nformat = nodelist1\ndata:\n1 2 3\n"),
        ("UCINET DL", "DL NR=2, NC=3\nDATA:\n1 0 1\n0 1 1\n"),
        ("UCINET DL", "dl format=edgelist1 n=3\ndata:\n1 2\n"),
        ("XGMML", '<graph label="x">\n<node id="1"/>\n</graph>\n'),
        ("SBML", '<?xml version="1.0"?>\n<sbml level="3"/>'),
        ("digraph6", "&DI?AO?\n"),
        ("dreadnaut", "n=3 g\n1 2;\n2.\n"),
        ("LGL", "# hub\nash 0.5\nelm 2\n"),
        ("Trivial Graph Format", "1 ash\n2 elm\n#\n1 2\n"),
        ("PSS/E", "0,   100.00, 33, 0, 0, 60.00     / PSS(R)E-33.0\n\n\n1,'MILL', 138.0,3\n"),
        ("PSS/E", "0 100.0\n\n\n1,'MILL', 138.0,3\n0 / END OF BUS DATA, BEGIN LOAD DATA\n"),
        ("IEEE Common Data Format", " 08/19/93 ARCHIVE 100.0 1962 W\nBUS DATA FOLLOWS 14 ITEMS\n"),
        ("Octave", "# Created by Octave\n# name: A\n# type: sparse matrix\n# nnz: 1\n2 1 1\n"),
        ("TSPLIB", "NAME : ring\nTYPE : HCP\nDIMENSION : 3\n"),
        ("RDF", "<urn:a> <urn:knows> <urn:b> .\n"),
        ("Newick", "(ash:0.1,(elm:0.2,oak:0.3));\n"),
        ("Mermaid", "graph TD\nA --> B\n"),
        ("GDF", "nodedef>name VARCHAR\n"),
    ],
    ids=lambda value: value if isinstance(value, str) and "\n" not in value else "",
)
def test_a_known_format_is_named_from_its_content(name, start):
    assert_refused_as(name, start)


@pytest.mark.parametrize(
    ("text", "links"),
    [
        ("PAR1\tFEA1\nFEA1\tRDX2\n", "PAR1-FEA1, FEA1-RDX2"),
        ("dl nx\nnx ab\n", "dl-nx, nx-ab"),
        ("# roads\n1 2\n2 3\n# rails\n3 1\n", "1-2, 2-3, 1-3"),
        ("# roads\na->b\n# rails\nb->c\n", "a-b, b-c"),
        ("1 2\n2 3\n#\n3 4\n", "1-2, 2-3, 3-4"),
        ("1 2 {}\n2 3 {'weight': 2}\n", "1-2, 2-3"),
    ],
)
def test_a_list_of_links_that_only_resembles_one_is_read(text, links):
    assert contents(read(text)) == expect(links)


def test_an_ending_names_the_format_unless_the_content_is_a_plain_list():
    assert_refused_as("YAML", "links:\n- [a, b]\n", "network.yaml")
    assert contents(read("a b\nb c\n", "network.dl")) == expect("a-b, b-c")
