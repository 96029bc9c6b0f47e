"""Thresholds, radii and sites on the command line, and in what it writes."""

import csv
import json
import runpy
import shlex
from xml.etree import ElementTree

import pytest

from explorer.cli import main
from tests.oracles import AMPLE_TIME, command_json

STOPS = "stop_id,stop_name,stop_lat,stop_lon,riders\nA,=North,0,179.999,5\nB,East,0,180.001,1\nC,South,1,179,2\n"


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "stops.txt").write_text(STOPS)
    (tmp_path / "depots.csv").write_text("name,lon,lat,rent\nWest,179,0.999,2\nLine,180,0,1.5\nFar,0,0,1\n")
    (tmp_path / "roads.csv").write_text("u,v,length\nA,B,400\nB,C,300\nC,D,400\n")


def test_every_published_row(data, capsys, monkeypatch):
    monkeypatch.chdir(data / "reach")
    with (data / "reach/expected.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert len(rows) >= 16
    for row in rows:
        found = command_json(capsys, "solve", row["source"], "--time-limit", AMPLE_TIME, *shlex.split(row["options"]))
        assert (found[row["key"]], found["optimal"], found["warnings"]) == (int(row["value"]), True, []), row


def test_a_threshold_makes_the_network_for_every_command(capsys):
    assert command_json(capsys, "info", "roads.csv", "--at-most", "300")["links"] == 1
    assert command_json(capsys, "count", "roads.csv", "--at-least", "400")["minimum_sets"] == 4
    assert command_json(capsys, "roles", "roads.csv", "--radius", "700")["sometimes"] == ["B", "C"]
    assert command_json(capsys, "solve", "stops.txt", "--radius", "1mi", "--method", "glr")["size"] == 2
    for words in (["count", "roads.csv"], ["percolation", "er:c=3"], ["replica", "er:c=3"], ["solve", "ieee14"]):
        assert main([*words, "--radius", "700"]) == 2
        assert "radius" in capsys.readouterr().err.splitlines()[-1]


def test_the_node_table_has_each_targets_distance(capsys):
    command_json(capsys, "solve", "roads.csv", "--radius", "700", "--occupy", "B", "--output", "nodes.csv")
    with open("nodes.csv", encoding="utf-8-sig") as file:  # noqa: PTH123
        rows = list(csv.DictReader(file))
    assert [(row["observer"], float(row["distance"])) for row in rows] == [("B", 400), ("B", 0), ("B", 300), ("B", 700)]
    assert "within 700 along the links" in rows[0]["problem"]


def test_points_are_written_as_geojson_and_drawn_to_scale(capsys, tmp_path):
    words = ["solve", "stops.txt", "--sites", "depots.csv", "--radius", "200m"]
    assert command_json(capsys, *words, "--output", "a.geojson", "--output", "a.svg")["members"] == ["West", "Line"]
    features = {
        each["properties"]["name"]: each for each in json.loads((tmp_path / "a.geojson").read_text())["features"]
    }
    assert features["B"]["geometry"] == {"type": "Point", "coordinates": [pytest.approx(-179.999), 0]}
    expected = {"label": "East", "kind": "client", "observer": "Line", "distance": pytest.approx(111.195, abs=1e-3)}
    assert {name: features["B"]["properties"][name] for name in expected} == expected
    assert features["Far"]["properties"]["kind"] == "site" and len(features) == 6
    parts = {each.get("id"): each for each in ElementTree.parse(tmp_path / "a.svg").iter()}
    assert len(parts["circles"].findall("{*}path")) == 2 and {"sites", "scale-bar"} <= parts.keys()
    assert main(["solve", "roads.csv", "--output", "b.geojson"]) == 2
    assert "GeoJSON is for a table of points" in capsys.readouterr().err
    assert main([*words, "--output", "depots.csv"]) == 2


@pytest.mark.parametrize(
    "words",
    [
        "roads.csv --at-most 300",
        "roads.csv --radius 700 --fold 2",
        "roads.csv --two-mode --values length --radius 400",
        "stops.txt --sites depots.csv --radius 0.2km --budget 1.5 --costs rent --weights riders",
        "town --two-mode --budget 3 --weights people",
    ],
)
def test_the_exported_python_repeats_the_run(capsys, words):
    found = command_json(capsys, "solve", *words.split(), "--output", "again.py")
    run = runpy.run_path("again.py")["run"]
    assert (run.members, run.observed_weight) == (found["members"], found.get("observed_weight"))
