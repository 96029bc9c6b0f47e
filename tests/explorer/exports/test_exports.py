import csv
import runpy
from xml.etree import ElementTree

import igraph
import networkx as nx
import numpy as np
import pytest
from matplotlib.colors import to_rgb
from PIL import Image

import solvers
from explorer.cli import main
from explorer.drawing.palette import LIGHT
from tests import oracles

NAMES = ["=1+1", "+cmd", "-2", "@x", "007", "Zürich", '<b a="&">', "$x^$", "a,b", "two\nlines"]


@pytest.fixture
def awkward(tmp_path):
    path = tmp_path / "awkward.csv"
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows([("source", "target"), *nx.cycle_graph(NAMES).edges])
    return path


def export(capsys, path, *words, command="solve"):
    return oracles.command_json(capsys, command, *words, "--output", path)


def table(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return {row["name"]: row for row in csv.DictReader(file)}


def test_the_set_as_a_pace_solution_and_as_names(capsys, tmp_path):
    (tmp_path / "x.gr").write_text("p ds 5 2\n1 2\n2 3\n")
    export(capsys, tmp_path / "x.sol", tmp_path / "x.gr")
    assert (tmp_path / "x.sol").read_text() == "3\n2\n4\n5\n"
    result = export(capsys, tmp_path / "x.txt", "florentine")
    assert (tmp_path / "x.txt").read_text().splitlines() == result["members"]
    result = export(capsys, tmp_path / "y.sol", "karate")
    assert (tmp_path / "y.sol").read_text().splitlines()[1:] == [
        "4",
        *(str(int(name) + 1) for name in result["members"]),
    ]


def test_the_node_table_tells_each_nodes_story(capsys, tmp_path):
    export(capsys, tmp_path / "x.csv", "teaching", "--method", "glr")
    rows = table(tmp_path / "x.csv")
    story = {name: (row["state"], row["step"], row["reason"][-7:-1], row["observer"]) for name, row in rows.items()}
    assert story["O"] == ("occupied", "1", "rule 0", "O")
    assert story["C"] == ("occupied", "2", "rule 1", "C")
    assert story["D"] == ("observed", "3", "rule 2", "C")
    assert story["A"] == ("observed", "4", "rule 3", "C")
    assert (rows["K"]["state"], rows["K"]["step"], rows["K"]["probability"]) == ("core", "", "")
    assert float(rows["A"]["x"]) < float(rows["L"]["x"])


def test_the_node_table_has_probabilities_and_true_domains(capsys, tmp_path):
    members = export(capsys, tmp_path / "x.csv", "grid", "--method", "bpd")["members"]
    rows, graph = table(tmp_path / "x.csv"), nx.relabel_nodes(oracles.to_networkx(solvers.load("grid")), str)
    assert all(0 <= float(row["probability"]) <= 1 for row in rows.values())
    coarse, domains = oracles.coarse_grain(graph, members)
    upper = oracles.coarse_grain(coarse, list({row["domain_2"] for row in rows.values()}))[1]
    assert all(
        name in domains[row["domain_1"]] and row["domain_1"] in upper[row["domain_2"]] for name, row in rows.items()
    )


def test_the_node_table_holds_no_formula(capsys, tmp_path, awkward):
    export(capsys, tmp_path / "x.csv", awkward)
    rows = table(tmp_path / "x.csv")
    assert set(rows) == {"'=1+1", "'+cmd", "'-2", "'@x", *NAMES[4:]}
    assert all(row["observer"] in rows and row["domain_1"] in rows for row in rows.values())


@pytest.mark.parametrize(("ending", "reader"), [("graphml", nx.read_graphml), ("gexf", nx.read_gexf)])
def test_networkx_reads_back_the_network_and_a_level(capsys, tmp_path, awkward, ending, reader):
    path = tmp_path / f"x.{ending}"
    members = export(capsys, path, awkward, "--method", "bpd")["members"]
    graph = reader(path)
    assert set(map(frozenset, graph.edges)) == set(map(frozenset, nx.cycle_graph(NAMES).edges))
    assert [name for name, state in graph.nodes(data="state") if state == "occupied"] == members
    assert list(solvers.load(path).names) == list(graph)

    export(capsys, path, awkward, "--method", "bpd", "--level", 1, command="hierarchy")
    coarse, domains = oracles.coarse_grain(graph, members)
    assert set(map(frozenset, reader(path).edges)) == set(map(frozenset, coarse.edges))
    assert dict(reader(path).nodes(data="domain_size")) == {name: len(domain) for name, domain in domains.items()}


def test_igraph_reads_back_graphml(capsys, tmp_path, awkward):
    result = export(capsys, tmp_path / "x.graphml", awkward)
    graph = igraph.Graph.Read_GraphML(str(tmp_path / "x.graphml"))
    assert (set(graph.vs["name"]), graph.ecount()) == (set(NAMES), len(NAMES))
    assert graph.vs.select(state="occupied")["name"] == result["members"]


def test_pictures_have_the_colours_the_legend_and_the_names(capsys, tmp_path, awkward):
    export(capsys, tmp_path / "x.png", "er:n=20000,c=4", "--method", "glr")
    pixels = np.asarray(Image.open(tmp_path / "x.png").convert("RGB")) / 255
    for colour in ("core", "occupied"):
        found = np.abs(pixels - to_rgb(LIGHT[colour])).max(axis=2) < 0.01
        assert found[150:1250].sum() > 1000 and found[1270:1330].sum() > 100
    export(capsys, tmp_path / "x.svg", awkward)
    assert ElementTree.parse(tmp_path / "x.svg").getroot().tag.endswith("svg")
    assert "<!-- $x^$ -->" in (tmp_path / "x.svg").read_text("utf-8")


@pytest.mark.parametrize("ending", ["sol", "txt", "csv", "graphml", "gexf", "png", "svg", "gif", "html", "py"])
def test_the_empty_network_exports(capsys, tmp_path, ending):
    export(capsys, tmp_path / f"x.{ending}", "er:n=0,c=0")
    assert ((tmp_path / f"x.{ending}").stat().st_size == 0) == (ending == "txt")


def test_the_python_lines_repeat_the_run(capsys, tmp_path, awkward):
    for source in (["regular:n=300,c=4,seed=3"], [awkward, "--columns", "2,1"]):
        result = export(capsys, tmp_path / "again.py", *source, "--method", "bpd", "--x", 6, "--seed", 9)
        assert [str(name) for name in runpy.run_path(tmp_path / "again.py")["run"].members] == result["members"]
        capsys.readouterr()


def test_a_refused_export_loses_nothing(capsys, tmp_path, awkward):
    before = awkward.read_bytes()
    (tmp_path / "old.svg").write_text("mine")
    for words, cause in [
        ([awkward, "--output", awkward], "is the network being read"),
        (["er:n=6000,c=1", "--output", tmp_path / "old.svg"], "export a PNG"),
        (["karate", "--output", tmp_path / "x.docx"], "--output-format"),
        (["karate", "--output", tmp_path / "none" / "x.csv"], "does not exist"),
        (["karate", "--output", tmp_path / "x.csv", "--level", 9], "no level 9"),
    ]:
        assert main(["solve", *map(str, words)]) == 2
        assert cause in capsys.readouterr().err
    assert (awkward.read_bytes(), (tmp_path / "old.svg").read_text()) == (before, "mine")
    assert {path.name for path in tmp_path.iterdir()} == {"awkward.csv", "old.svg"}


def test_the_command_line_names_the_flag_that_settles_a_doubt(capsys, tmp_path):
    (tmp_path / "x.csv").write_text("Boss,Worker\nann,bob\nbob,cy\n")
    assert main(["info", str(tmp_path / "x.csv")]) == 2
    assert "--header or --no-header" in capsys.readouterr().err
    assert oracles.command_json(capsys, "info", tmp_path / "x.csv", "--header")["nodes"] == 3


def test_the_gif_has_a_frame_for_each_step(capsys, tmp_path):
    export(capsys, tmp_path / "x.gif", "teaching", "--method", "glr")
    animation = Image.open(tmp_path / "x.gif")
    orange = []
    for frame in range(animation.n_frames):
        animation.seek(frame)
        orange.append(
            (np.abs(np.asarray(animation.convert("RGB")) / 255 - to_rgb(LIGHT["core"])).max(axis=2) < 0.1).sum()
        )
    assert [count > 500 for count in orange] == [False] * 8 + [True]
