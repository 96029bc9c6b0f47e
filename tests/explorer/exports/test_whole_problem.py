"""An export says what was asked and what came of it, and shows no more than is true."""

import csv
import html
import io
import re

import networkx as nx
import numpy as np
import pytest
from PIL import Image, ImageSequence

import solvers
from explorer.cli import main
from explorer.drawing.palette import LIGHT, channels
from explorer.drawing.variant_pictures import picture_of
from explorer.exports.animations import save_frames
from explorer.exports.subject import Subject
from explorer.layouts.kinds import place_run
from explorer.page.explore.run_charts import search_chart
from explorer.story.sentences import estimated_minimum
from solvers.runs.run import record
from solvers.scenario.scenario import Scenario
from solvers.theory.replica import Estimate
from tests import oracles
from tests.scenarios import problem_on


def texts_of(svg):
    """Matplotlib writes each text into a comment."""
    return [html.unescape(text) for text in re.findall("<!-- (.*?) -->", svg)]


def test_every_export_with_room_states_the_pins(capsys, tmp_path):
    endings = ["sol", "csv", "graphml", "gexf", "svg", "html"]
    outputs = [word for ending in endings for word in ("--output", tmp_path / f"x.{ending}")]
    found = oracles.command_json(capsys, "solve", "karate", "--occupy", "9,11", "--forbid", "33", *outputs)
    saved = {ending: (tmp_path / f"x.{ending}").read_text("utf-8-sig") for ending in endings}
    for ending, text in (saved | {"svg": " ".join(texts_of(saved["svg"]))}).items():
        assert "Occupy the fewest nodes" in text and "Pinned as occupied: 9, 11. Forbidden: 33." in text, ending
        assert f"{found['size']}, proved minimum, given the pins" in text, ending
    pins = {"9": "occupied", "11": "occupied", "33": "forbidden"}
    assert {row["name"]: row["pin"] for row in csv.DictReader(saved["csv"].splitlines()) if row["pin"]} == pins
    assert nx.get_node_attributes(nx.read_graphml(tmp_path / "x.graphml"), "pin") == pins
    assert re.findall(r'\["(pinned|forbidden)", (\d+)', saved["html"])[-1] == ("forbidden", "33")
    assert 'id="pins-occupied"' in saved["svg"] and 'id="pins-forbidden"' in saved["svg"]


def test_a_picture_of_many_nodes_names_its_members_and_no_others(capsys, tmp_path):
    words = ["geometric:n=300,c=6", "--method", "greedy", "--output", tmp_path / "x.svg"]
    members = oracles.command_json(capsys, "solve", *words)["members"]
    texts = texts_of((tmp_path / "x.svg").read_text("utf-8"))
    beside_nodes = {text for text in texts if text.isdigit()}
    assert beside_nodes <= set(members) and len(beside_nodes) > 0.8 * len(members)
    assert f"Occupied: {', '.join(members)}." in " ".join(texts)


def test_a_few_members_are_all_named_even_where_no_place_is_free(capsys, tmp_path):
    places = np.random.default_rng(1).normal(size=(300, 2))
    (tmp_path / "homes.csv").write_text(
        "name,x,y\n" + "".join(f"Home {k},{x},{y}\n" for k, (x, y) in enumerate(places))
    )
    words = [tmp_path / "homes.csv", "--radius", 1.2, "--method", "greedy", "--output", tmp_path / "x.svg"]
    members = oracles.command_json(capsys, "solve", *words)["members"]
    assert {text for text in texts_of((tmp_path / "x.svg").read_text("utf-8")) if text.startswith("Home")} == set(
        members
    )


@pytest.mark.parametrize(("source", "dominates"), [("teaching", False), ("tree", True)])
def test_a_set_that_does_not_dominate_is_saved_with_a_warning(capsys, tmp_path, source, dominates):
    assert main(["solve", source, "--method", "glr", "--output", str(tmp_path / "x.txt")]) == 0
    graph = nx.relabel_nodes(oracles.to_networkx(solvers.load(source)), str)
    assert nx.is_dominating_set(graph, (tmp_path / "x.txt").read_text().splitlines()) == dominates
    assert ("does not dominate" in capsys.readouterr().err) != dominates


@pytest.mark.parametrize(("typical", "expected"), [(1.2, 4), (4.0, 4), (30, 4)])
def test_an_estimate_gives_way_to_what_is_proved(typical, expected):
    proved = record(solvers.load("karate"), "exact", 1)
    size, words = estimated_minimum(Estimate([], typical / 34, 0, None), proved)
    assert size == pytest.approx(expected) and words.startswith(f"about {expected},")


@pytest.mark.parametrize(("estimate", "is_drawn"), [(127, False), (131, True)])
def test_the_searchs_chart_has_no_theory_below_its_bound(estimate, is_drawn):
    chart = search_chart([(0.1, 140, 120), (0.2, 135, 130)], estimate, has_costs=False)
    assert any(each.label.startswith("theory") for each in chart.legend) == is_drawn


def test_a_gif_keeps_a_colour_that_only_one_frame_has():
    frames = [Image.new("RGB", (20, 20), LIGHT["possible"]) for _ in range(40)]
    frames[2] = Image.new("RGB", (20, 20), "white")
    frames[1].putpixel((1, 1), tuple(channels(LIGHT["core"]).astype(int)))
    save_frames(frames, 100, file := io.BytesIO())
    seen = [frame.convert("RGB").getpixel((1, 1)) for frame in ImageSequence.Iterator(Image.open(file))]
    assert np.array_equal(seen[1], channels(LIGHT["core"])) and seen[2] == (255, 255, 255)


@pytest.mark.parametrize(
    ("source", "asked"),
    [
        ("geometric:n=150,c=6", {"distance": 3}),
        ("ieee57", {"distance": 2, "fold": 2}),
        ("ieee57", {"distance": 3, "budget": 3}),
        ("directed:n=80,c=4,seed=2", {"distance": 3, "directed": True}),
    ],
)
def test_with_a_distance_the_observer_is_a_nearest_member(source, asked):
    graph = solvers.load(source)
    recording = record(graph, "greedy", 1, problem=problem_on(graph, **asked))
    network = nx.DiGraph(graph.arcs.tolist()) if "directed" in asked else nx.Graph(graph.links.tolist())
    network.add_nodes_from(range(graph.node_count))
    hops = {member: nx.shortest_path_length(network, member) for member in recording.nodes.tolist()}
    observers = recording.facts.observers
    for node, observer in enumerate(observers.tolist()):
        least = min(each.get(node, np.inf) for each in hops.values())
        assert hops[observer][node] == least if least <= asked["distance"] else observer == -1
    subject = Subject(Scenario(None), recording)
    placement = place_run(graph, recording.facts.by_nearest, "domains")
    domains = picture_of(graph, placement, subject.timeline, recording.replay).domains
    assert np.array_equal(domains.owners, observers)
    has_owner = observers >= 0
    assert (domains.joined_at >= subject.timeline.occupied_at[observers])[has_owner].all()
