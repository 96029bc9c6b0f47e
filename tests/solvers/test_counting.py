import csv
import math
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import solvers
from explorer.cli import main
from solvers.analysis.counting import TooTangled, count_sets, enumeration, exact_probability
from solvers.graph import Graph
from solvers.support.progress import Cancelled
from solvers.theory.bethe import propagate
from tests.oracles import command_json


@st.composite
def small_graphs(draw):
    count = draw(st.integers(1, 9))
    network = nx.gnp_random_graph(count, draw(st.sampled_from([0.15, 0.3, 0.5, 0.9])), seed=draw(st.integers(0, 999)))
    return Graph.from_links(count, list(network.edges))


def dominating_sets(graph, observed=()):
    nodes, network = range(graph.node_count), nx.Graph(graph.links.tolist())
    network.add_nodes_from(nodes)
    subsets = ({node for node in nodes if bits >> node & 1} for bits in range(2 ** len(nodes)))
    return [each for each in subsets if len(each.union(observed, *(network[node] for node in each))) == len(nodes)]


@pytest.fixture(params=["enumeration", "elimination", "elimination in chunks"])
def each_way(request, monkeypatch):
    if request.param == "enumeration":
        monkeypatch.setattr(enumeration, "seconds", lambda count: 1e-9)
    else:
        monkeypatch.setattr(enumeration, "MOST_NODES", 0)
    if "chunks" in request.param:
        monkeypatch.setattr("solvers.analysis.counting.counts._CHUNK_SECONDS", 1e-5)


@settings(max_examples=60)
@given(graph=small_graphs(), x=st.sampled_from([0.01, 2, 25, 60]), choices=st.data())
def test_counts_and_probabilities_are_those_of_brute_force(each_way, graph, x, choices):
    nodes = range(graph.node_count)
    sizes = [len(each) for each in dominating_sets(graph)]
    counts = count_sets(graph)
    assert counts.by_size == [sizes.count(size) for size in range(len(nodes) + 1)]
    assert (counts.size, counts.minimum_sets, counts.all_sets) == (min(sizes), sizes.count(min(sizes)), len(sizes))

    node, observed = choices.draw(st.sampled_from(nodes)), choices.draw(st.sets(st.sampled_from(nodes)))
    sets, z = dominating_sets(graph, observed), Fraction(math.exp(-x))
    truth = sum(z ** len(each) for each in sets if node in each) / sum(z ** len(each) for each in sets)
    found = exact_probability(graph, node, x, np.isin(nodes, list(observed)))
    assert found == pytest.approx(float(truth), rel=1e-12, abs=0)


def test_published_counts(data):
    with (data / "problems" / "counts.csv").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if row["source"] != "ieee300"]
    assert rows
    for row in rows:
        counts = solvers.count(solvers.load(row["source"]))
        for key in ("size", "minimum_sets", "all_sets"):
            assert not row[key] or getattr(counts, key) == int(row[key]), row["source"]


def test_the_widest_ieee_grid_has_a_plan_of_a_few_seconds():
    """The seconds are estimated from the sizes of the tables, so they judge the order and not the machine."""

    def cancel(stage, _):
        if stage.startswith("Counting"):
            raise Cancelled

    with pytest.raises(Cancelled):
        count_sets(solvers.load("ieee300"), cancel, most_seconds=5)


def test_closed_forms():
    star = [math.comb(500, size - 1) if size else 0 for size in range(502)]
    star[500] += 1
    assert solvers.count(nx.star_graph(500)).by_size == star
    assert solvers.count(nx.complete_graph(28)).by_size == [0, *(math.comb(28, size) for size in range(1, 29))]
    assert solvers.count([]).by_size == [1]

    # Each node with a leaf of its own gives a factor z² + 2z, however those nodes are linked.
    pairs = [0] * 200 + [math.comb(200, both) * 2 ** (200 - both) for both in range(201)]
    for spine in (nx.empty_graph(200), nx.cycle_graph(200), nx.random_labeled_tree(200, seed=1)):
        assert solvers.count([*spine.edges, *((node, 200 + node) for node in spine)]).by_size == pairs

    paths = [1, 1, 3]
    while len(paths) <= 1000:
        paths.append(sum(paths[-3:]))
    assert solvers.count(nx.path_graph(1000)).all_sets == paths[1000]


def test_the_thermodynamics_of_a_tree_are_those_of_bp():
    tree = Graph.from_links(60, list(nx.random_labeled_tree(60, seed=2).edges))
    counts, beliefs = count_sets(tree), propagate(tree, 3)
    for name in "wfs":
        assert getattr(counts.at(3), name) == pytest.approx(getattr(beliefs.state, name))
    assert exact_probability(tree, 7, 3) == pytest.approx(beliefs.probabilities[7])


def test_probabilities_on_loops_add_up_to_the_mean_size_when_cold():
    graph = solvers.load("grid:side=6")
    total = sum(exact_probability(graph, node, 60) for node in range(36))
    assert total == pytest.approx(36 * count_sets(graph).at(60).w, rel=1e-12)


@pytest.mark.parametrize(
    ("source", "most_seconds", "cause"),
    [
        ("er:n=2000,c=6", 100, "too tangled.*no tree decomposition"),
        ("queen:side=12", 100, "too tangled.*links for each node"),
        ("grid:side=10", 0.05, "too tangled.*within 50 ms"),
        ("er:n=30000,c=4", 1, "too large"),
    ],
)
def test_a_refusal_names_its_cause_and_comes_before_any_counting(source, most_seconds, cause):
    graph, stages = solvers.load(source), set()
    hub = int(graph.degrees.argmax())
    with pytest.raises(TooTangled, match=cause):
        count_sets(graph, lambda stage, _: stages.add(stage), most_seconds=most_seconds)
    with pytest.raises(TooTangled, match=cause):
        exact_probability(graph, hub, 5, None, lambda stage, _: stages.add(stage), most_seconds=most_seconds)
    assert stages <= {"Planning the count"}


def test_tables_that_would_not_fit_in_memory_are_refused():
    with pytest.raises(TooTangled, match="memory"):
        count_sets(solvers.load("grid:side=13"), most_seconds=math.inf)


def test_a_probability_needs_only_its_own_component():
    graph = Graph.from_links(42, [*nx.complete_graph(40).edges, (40, 41)])
    assert exact_probability(graph, 41, math.log(2)) == pytest.approx(0.6)


@pytest.mark.parametrize("source", ["grid:side=9", "queen:side=5"])
def test_a_count_can_be_cancelled_halfway(source):
    def cancel(stage, share):
        if 0.3 < share < 0.7:
            raise Cancelled

    with pytest.raises(Cancelled):
        count_sets(solvers.load(source), cancel)


def test_the_command(capsys):
    expected = {"size": 1, "minimum_sets": 1, "all_sets": 5, "by_size": [0, 1, 3, 1], "warnings": []}
    assert command_json(capsys, "count", "links:a-b-c") == expected
    assert main(["count", "karate"]) == 0
    assert "5,083,825,033" in capsys.readouterr().out
    # Nearly all of the 2⁴⁰ subsets dominate, and 2⁴⁰ is 10^12.04.
    assert main(["count", "er:n=40,c=30"]) == 2
    output, message = capsys.readouterr()
    assert (output, message.count("estimate")) == ("", 1)
    assert "too tangled" in message
    assert "10^12.0 " in message
