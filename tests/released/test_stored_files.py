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
from explorer.session.address import read_address, write_address
from explorer.session.lessons import read_lesson
from tests.oracles import to_networkx
from tests.released import VERSION_1

LINKS = (VERSION_1 / "links.txt").read_text("utf-8").splitlines()
EXPORTED_RUN = ["solve", "ieee30", "--method", "exact", "--occupy", "1,5", "--forbid", "6"]


def rows(path):
    return list(csv.DictReader(path.read_text("utf-8-sig").splitlines()))


def test_a_sweep_resumes_with_its_rows_kept(tmp_path):
    path = shutil.copy(VERSION_1 / "sweep.csv", tmp_path / "sweep.csv")
    words = "sweep er:n=500,c=2/4 static:n=500,c=4,lambda=2.5 --samples 3 --methods glr,bpd --workers 1"
    assert main([*words.split(), "--output", str(path)]) == 0
    before, after = rows(VERSION_1 / "sweep.csv"), rows(path)
    assert [{name: row[name] for name in before[0]} for row in after[:12]] == before
    assert [row["sample"] for row in after[12:]] == ["3"] * 6


@pytest.mark.parametrize("row", rows(VERSION_1 / "networks.csv"), ids=lambda row: row["source"])
def test_a_source_gives_the_same_network(row):
    graph = solvers.load(row["source"])
    assert (graph.node_count, graph.link_count) == (int(row["nodes"]), int(row["links"]))
    assert hashlib.sha256(graph.links.astype("<i4").tobytes()).hexdigest().startswith(row["sha256"])


@pytest.mark.parametrize("link", LINKS)
def test_every_field_of_a_link_is_taken_up(link):
    def plain(values):
        return [value.lower().removesuffix(".0") for value in values]

    address = read_address(link)
    assert address.problems == ()
    written = parse_qs(write_address(address))
    for name, values in parse_qs(link).items():
        assert name == "theme" or plain(written[name]) == plain(values), name  # Panel reads the theme


def test_a_lesson_loads_with_all_its_text():
    stored = tomllib.loads((VERSION_1 / "lesson.toml").read_text("utf-8"))
    lesson = read_lesson(VERSION_1 / "lesson.toml")
    assert (lesson.title, lesson.summary) == (stored["title"], stored["summary"])
    for step, fields in zip(lesson.steps, stored["steps"], strict=True):
        assert {name: getattr(step, name) for name in fields} == fields


def test_an_exported_script_runs(capsys):
    runpy.run_path(VERSION_1 / "script.py")
    assert capsys.readouterr().out.splitlines()[0] == "10 10 True"


def test_the_node_table_keeps_its_columns(tmp_path):
    assert main([*EXPORTED_RUN, "--output", str(tmp_path / "nodes.csv")]) == 0
    before, after = rows(VERSION_1 / "nodes.csv"), rows(tmp_path / "nodes.csv")
    assert list(after[0])[: len(before[0])] == list(before[0])
    assert [row["name"] for row in after] == [row["name"] for row in before]
    assert {row["state"] for row in after} == {row["state"] for row in before}


def test_graphml_keeps_its_attributes_and_loads_again(tmp_path):
    def attributes(path):
        return {(name, type(value)) for _, data in nx.read_graphml(path).nodes.items() for name, value in data.items()}

    assert main([*EXPORTED_RUN, "--output", str(tmp_path / "network.graphml")]) == 0
    assert attributes(tmp_path / "network.graphml") >= attributes(VERSION_1 / "network.graphml")
    grid = nx.relabel_nodes(to_networkx(solvers.load("ieee30")), str)
    assert nx.utils.graphs_equal(to_networkx(solvers.load(VERSION_1 / "network.graphml")), grid)


def test_a_zoomed_link_that_names_no_layout_keeps_the_one_it_was_made_in():
    assert read_address("network=er:n=400,c=3,seed=1&view=-0.5,0.5,-0.5,0.5").request.layout == "own"
