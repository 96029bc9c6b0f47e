"""Files and links from a release open whole."""

import csv
import hashlib
import runpy
import shutil
import tomllib
from urllib.parse import parse_qs

import networkx as nx
import pytest

import solvers
from explorer.cli import main
from explorer.page.learn.lessons import read_lesson
from explorer.session.address import read_address
from tests.oracles import to_networkx
from tests.released import VERSION_1, VERSION_2, VERSION_3, short_path
from tests.scenarios import link_of

EXPORTED_RUN = "solve ieee30 --method exact --occupy 1,5 --forbid 6"


def rows(path):
    return list(csv.DictReader(path.read_text("utf-8-sig").splitlines()))


LINKS = (VERSION_1 / "links.txt").read_text("utf-8").splitlines()
LINKS_WITH_TEXT = {row["query"]: row["shows"] for each in (VERSION_2, VERSION_3) for row in rows(each / "links.csv")}


@pytest.mark.parametrize(
    ("stored", "words"),
    [
        (VERSION_1 / "sweep.csv", "er:n=500,c=2/4 static:n=500,c=4,lambda=2.5 --methods glr,bpd"),
        (VERSION_2 / "sweep.csv", "smallworld:n=300,c=4,p=0.1/0.3 geometric:n=300,c=6 --methods glr,hybrid"),
        (VERSION_3 / "sweep.csv", "er:n=300,c=4/6 --methods greedy,bpd --x 8"),
    ],
    ids=short_path,
)
def test_a_sweep_resumes_with_its_rows_kept(tmp_path, stored, words):
    path = shutil.copy(stored, tmp_path / "sweep.csv")
    assert main(["sweep", *words.split(), "--samples", "3", "--workers", "1", "--output", str(path)]) == 0
    before, after = rows(stored), rows(path)
    assert [{name: row[name] for name in before[0]} for row in after[: len(before)]] == before
    assert [row["sample"] for row in after[len(before) :]] == ["3"] * (len(before) // 2)


@pytest.mark.parametrize(
    "row",
    [row for each in (VERSION_1, VERSION_2) for row in rows(each / "networks.csv")],
    ids=lambda row: row["source"],
)
def test_a_source_gives_the_same_network(row):
    graph = solvers.load(row["source"])
    assert (graph.node_count, graph.link_count) == (int(row["nodes"]), int(row["links"]))
    assert hashlib.sha256(graph.links.astype("<i4").tobytes()).hexdigest().startswith(row["sha256"])


@pytest.mark.parametrize("link", [*LINKS, *LINKS_WITH_TEXT])
def test_every_field_of_a_link_is_taken_up(link):
    def plain(values):
        return [value.lower().removesuffix(".0") for value in values]

    address = read_address(link)
    assert address.problems == ()
    written = parse_qs(link_of(address))
    fields = parse_qs(link)
    if fields.pop("data", None):  # an upload and the names of its nodes stay out of the address
        assert address.request.scenario.source.content.startswith(b"gene1,gene2,score\n")
        assert list(address.request.scenario["targets"]) == fields.pop("target")
    for name, values in fields.items():
        assert name == "theme" or plain(written[name]) == plain(values), name  # Panel reads the theme


def test_a_lesson_loads_with_all_its_text():
    stored = tomllib.loads((VERSION_1 / "lesson.toml").read_text("utf-8"))
    lesson = read_lesson(VERSION_1 / "lesson.toml")
    assert (lesson.title, lesson.summary) == (stored["title"], stored["summary"])
    for step, fields in zip(lesson.steps, stored["steps"], strict=True):
        assert {name: getattr(step, name) for name in fields} == fields


@pytest.mark.parametrize(
    "script",
    [VERSION_1 / "script.py", VERSION_2 / "script.py", VERSION_2 / "program.py", VERSION_3 / "program.py"],
    ids=short_path,
)
def test_a_script_prints_what_it_did(capsys, script):
    expected = "10 10 True\n" if script.parent == VERSION_1 else script.with_suffix(".txt").read_text("utf-8")
    runpy.run_path(script)
    assert capsys.readouterr().out[: len(expected)] == expected


@pytest.mark.parametrize(
    ("stored", "words"),
    [(VERSION_1 / "nodes.csv", EXPORTED_RUN), (VERSION_2 / "nodes.csv", "roles ieee30 --costs price --fold 2")],
    ids=short_path,
)
def test_the_node_table_keeps_its_columns(tmp_path, stored, words):
    assert main([*words.split(), "--output", str(tmp_path / "nodes.csv")]) == 0
    before, after = rows(stored), rows(tmp_path / "nodes.csv")
    assert list(after[0])[: len(before[0])] == list(before[0])
    for column in {"name", "cost", "role"} & set(before[0]):  # these are the same whichever minimum set is found
        assert [row[column] for row in after] == [row[column] for row in before]
    assert {row["state"] for row in after} == {row["state"] for row in before}


@pytest.mark.parametrize(
    ("stored", "read", "words"),
    [
        (VERSION_1 / "network.graphml", nx.read_graphml, EXPORTED_RUN),
        (VERSION_2 / "network.gexf", nx.read_gexf, "solve directed:n=60,c=4,seed=2 --directed"),
    ],
    ids=short_path,
)
def test_an_exported_network_keeps_its_attributes_and_loads_again(tmp_path, stored, read, words):
    def attributes(path):
        return {(name, type(value)) for _, data in read(path).nodes.items() for name, value in data.items()}

    def arcs(graph):
        return None if graph.arcs is None else {tuple(map(str, graph.names_of(arc))) for arc in graph.arcs}

    assert main([*words.split(), "--output", str(tmp_path / stored.name)]) == 0
    assert attributes(tmp_path / stored.name) >= attributes(stored)
    original = solvers.load(words.split()[1])
    for loaded in (solvers.load(stored), solvers.load(tmp_path / stored.name)):
        assert nx.utils.graphs_equal(to_networkx(loaded), nx.relabel_nodes(to_networkx(original), str))
        assert arcs(loaded) == arcs(original)


def test_a_zoomed_link_that_names_no_layout_keeps_the_one_it_was_made_in():
    assert read_address("network=er:n=400,c=3,seed=1&view=-0.5,0.5,-0.5,0.5").request.layout == "own"
