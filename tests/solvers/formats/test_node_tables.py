import gzip
import io
from functools import partial

import pytest

import solvers
from tests.solvers.formats.samples import answers_of, contents, expect, read, readings
from tests.solvers.formats.test_packing_and_limits import tarred, zipped
from tests.solvers.formats.test_tables import workbook

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

LINKS = b"Source,Target\n1,2\n2,3\n"
NODES = b"Id,Label,lat,lon,zip,age\n3,Cyd,0,2,007,NA\n2,Bob,1,1,010,40\n1,Ann,0,0,,30\n4,Dee,2,3,123,20\n"


def cells(text):
    return [line.split(",") for line in text.decode().splitlines()]


PAIRINGS = {
    "second file": lambda: read(LINKS, nodes=io.BytesIO(NODES)),
    "second workbook": lambda: read(LINKS, nodes=io.BytesIO(workbook(notes=[["by us"]], people=cells(NODES)))),
    "another format": lambda: read("p ds 3 2\n1 2\n2 3\n", nodes=io.StringIO(NODES.decode())),
    "zip": lambda: read(zipped({"a.csv": NODES, "b.csv": LINKS})),
    "zip with the member named": lambda: read(zipped({"a.csv": NODES, "b.csv": LINKS}), member="b.csv"),
    "tar.gz": lambda: read(gzip.compress(tarred({"d/links.csv": LINKS, "d/people.csv": NODES}))),
    "workbook": lambda: read(workbook(people=cells(NODES), ties=cells(LINKS)[1:])),
}


@pytest.mark.parametrize("pairing", PAIRINGS)
def test_a_table_of_nodes_adds_isolated_nodes_labels_coordinates_and_attributes(pairing):
    graph = PAIRINGS[pairing]()
    assert (contents(graph), graph.warnings) == (expect("1-2, 2-3", "4"), ())
    assert graph.labels == ("Ann", "Bob", "Cyd", "Dee")
    assert graph.coordinates.tolist() == [[0, 0], [1, 1], [2, 0], [3, 2]]
    assert (graph.attributes["age"], graph.attributes["zip"]) == ((30, 40, None, 20), (None, "010", "007", "123"))
    assert solvers.solve(graph, method="greedy").size == 2


@pytest.mark.parametrize(
    ("links", "nodes", "lone"),
    [
        ("a b\n", "SUID,name\n70,a\n71,b\n72,c\n", "c"),
        ("1 2\n", '"","id"\n"1",2\n"2",1\n"3",9\n', "9"),
        ("1 2\n", "id,size\n1.0,5\n2.0,5\n9.0,5\n", "9"),
        ("a b\n", "c\na\nb\n", "c"),
        ("a b\n", "name\nc\na\nb\n", "c"),
        ("a b\n", "gene\tlength\na\t1\nb\t2\nc\t3\n", "c"),
    ],
)
def test_the_column_of_names_is_found_by_its_content(links, nodes, lone):
    graph = read(links, nodes=io.StringIO(nodes))
    assert (contents(graph), graph.warnings) == (expect("-".join(links.split()), lone), ())


def test_names_with_spaces_stay_whole_in_a_plain_list():
    graph = read("from,to\nNew York,Boston\n", nodes=io.StringIO("Boston\nNew York\nSalt Lake City\nReno\n"))
    assert set(graph.names) == {"New York", "Boston", "Salt Lake City", "Reno"}


@pytest.mark.parametrize(
    "text", ["id,label\n1,a\n2,b\n", "name,group,age\na,x,3\nb,x,4\n", "station,lat,lon\na,1.5,2\nb,2,1.5\n", NODES]
)
def test_a_table_of_nodes_alone_is_refused_as_one(text):
    with pytest.raises(solvers.InputError, match=r"table of (nodes|points).*“nodes”"):
        read(text)
    assert read(text, columns="1,2", header=True).link_count > 1


def test_tables_that_do_not_fit_each_other_are_reported(tmp_path):
    (repeated := tmp_path / "nodes.csv").write_text("id,label\n1,a\n1,b\n2,c\n")
    assert answers_of(partial(read, LINKS, nodes=repeated))[1] == [{"accept": ("nodes:repeats",)}]
    graph = read(LINKS, nodes=repeated, accept="nodes:repeats")
    assert graph.labels == ("a", "c", "3") and "lacks 1 linked node: '3'" in graph.warnings[0]
    strangers = b"id,label\nx,a\ny,b\n"
    with pytest.raises(solvers.InputError, match="holds the names of the linked nodes"):
        read(LINKS, nodes=io.BytesIO(strangers))
    assert answers_of(partial(read, zipped({"nodes.csv": strangers, "links.csv": LINKS})))[1] == [
        {"node_member": "none"}
    ]
    several = zipped({"a.csv": NODES, "b.csv": NODES + b"5,Eve,3,3,1,1\n", "links.csv": LINKS})
    assert [graph.node_count for graph in readings(partial(read, several))] == [4, 5, 3]
    with pytest.raises(solvers.InputError, match=r"cannot read .*absent\.csv"):
        read(LINKS, nodes=tmp_path / "absent.csv")
    with pytest.raises(solvers.InputError, match="no nodes in it"):
        read(LINKS, nodes=io.BytesIO())


def test_the_added_nodes_count_against_the_limit(monkeypatch):
    monkeypatch.setenv("DOMSET_MAX_NODES", "3")
    with pytest.raises(solvers.InputError, match="DOMSET_MAX_NODES"):
        read(LINKS, nodes=io.BytesIO(NODES))
