import csv
import json
import re
import runpy
from itertools import pairwise, product
from xml.etree import ElementTree
from xml.parsers import expat

import igraph
import networkx as nx
import numpy as np
import pytest
from matplotlib.colors import to_rgb
from PIL import Image

import solvers
from explorer.cli import main
from explorer.drawing.maps.choice import map_of
from explorer.drawing.palette import LIGHT
from explorer.layouts.kinds import lay_out
from solvers.analysis.hierarchy import build_hierarchy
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


@pytest.mark.parametrize("source", ["ieee300", "geometric:n=400,c=9", "static:n=600,c=4,lambda=2.5"])
def test_the_maps_the_files_and_python_give_a_node_the_same_owners(capsys, tmp_path, source):
    graph = solvers.load(source)
    levels = solvers.coarse_grain(graph, method="bpd")
    networks = [oracles.to_networkx(level.graph) for level in levels]
    owners = [oracles.owners(below, set(above), below is networks[0]) for below, above in pairwise(networks)]
    assert len(owners) > 1

    def expected_from(level):
        columns, held = {}, list(networks[level])
        for upper, owner in enumerate(owners[level:], level + 1):
            held = [owner[name] for name in held]
            columns[f"domain_{upper}"] = list(map(str, held))
        return columns

    readers = {"csv": table, "graphml": lambda path: nx.read_graphml(path).nodes}
    for (command, level), ending in product([("solve", 0), ("hierarchy", 1)], readers):
        export(capsys, path := tmp_path / f"x.{ending}", source, "--method", "bpd", "--level", level, command=command)
        rows, expected = readers[ending](path).values(), expected_from(level)
        assert {column: [row[column] for row in rows] for column in expected} == expected

    hierarchy = build_hierarchy(graph, "bpd", 1)
    for positions in (None, lay_out(graph, "own").positions, lay_out(graph, "force").positions):
        nesting = map_of(hierarchy, positions).nesting
        for level, expected in enumerate(expected_from(0).values(), 1):
            assert list(map(str, graph.names_of(nesting.origins[nesting.holders(level)]))) == expected


def test_the_node_table_holds_no_formula(capsys, tmp_path, awkward):
    export(capsys, tmp_path / "x.csv", awkward)
    rows = table(tmp_path / "x.csv")
    assert set(rows) == {"'=1+1", "'+cmd", "'-2", "'@x", *NAMES[4:]}
    assert all(row["observer"] in rows and row["domain_1"] in rows for row in rows.values())


@pytest.mark.parametrize(("ending", "reader"), [("graphml", nx.read_graphml), ("gexf", nx.read_gexf)])
def test_networkx_reads_back_the_network_and_a_level(capsys, tmp_path, awkward, ending, reader):
    def named(path):
        graph = reader(path)
        return nx.relabel_nodes(graph, {node: data.get("name", node) for node, data in graph.nodes.items()})

    path = tmp_path / f"x.{ending}"
    members = export(capsys, path, awkward, "--method", "bpd")["members"]
    graph = named(path)
    assert set(map(frozenset, graph.edges)) == set(map(frozenset, nx.cycle_graph(NAMES).edges))
    assert [name for name, state in graph.nodes(data="state") if state == "occupied"] == members
    assert list(solvers.load(path).names) == list(graph)

    export(capsys, path, awkward, "--method", "bpd", "--level", 1, command="hierarchy")
    coarse, domains = oracles.coarse_grain(graph, members)
    assert set(map(frozenset, named(path).edges)) == set(map(frozenset, coarse.edges))
    assert dict(named(path).nodes(data="domain_size")) == {name: len(domain) for name, domain in domains.items()}


def test_graphml_ids_are_xml_name_tokens_and_read_back_as_the_names(capsys, tmp_path):
    names = ["Zürich", "東京-1.a:b", "New York", "New_x0020_York", "_x0020 a", "m²", "5 µm", "€", "𝛼", "a\x01b", "a/b"]
    (tmp_path / "in.json").write_text(json.dumps(nx.node_link_data(nx.path_graph(names), edges="links")))
    export(capsys, path := tmp_path / "x.graphml", tmp_path / "in.json")
    ids = list(nx.read_graphml(path))
    assert ids[:3] == ["Zürich", "東京-1.a:b", "New_x0020_York"] and len(ids) == len(names)
    for each in ids:  # a name token is what may follow the first letter of a tag
        expat.ParserCreate().Parse(f"<a{each}/>", True)
    assert nx.utils.edges_equal(oracles.to_networkx(solvers.load(path)).edges, nx.path_graph(names).edges)


def test_the_ids_of_other_graphml_files_are_names_as_they_stand(tmp_path):
    names = ["New York", "New_x0020_York"]
    nx.write_graphml(nx.path_graph(names), tmp_path / "x.graphml")
    assert list(solvers.load(tmp_path / "x.graphml").names) == names


def test_geojson_holds_degrees_from_minus_180_to_180_or_is_refused(capsys, tmp_path):
    rows = "a,160,10\nb,350,20\nc,180,30\n"
    (tmp_path / "globe.csv").write_text(f"name,longitude,latitude\n{rows}")
    export(capsys, tmp_path / "globe.geojson", tmp_path / "globe.csv", "--radius", "5km")
    features = json.loads((tmp_path / "globe.geojson").read_text())["features"]
    assert [each["geometry"]["coordinates"] for each in features] == [[160, 10], [-10, 20], [180, 30]]

    (tmp_path / "plane.csv").write_text(f"name,x,y\n{rows}")
    assert main(["solve", f"{tmp_path}/plane.csv", "--radius", "5", "--output", f"{tmp_path}/plane.geojson"]) == 2
    assert "only longitudes and latitudes" in capsys.readouterr().err and not (tmp_path / "plane.geojson").exists()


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
    assert re.findall(r"Add (\S+)", capsys.readouterr().err) == ["--header", "--no-header"]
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
