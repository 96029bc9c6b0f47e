"""Zero injection under both rules, against trying all sets and the published optima."""

import csv
import io
import random
import runpy
from functools import partial

import networkx as nx
import numpy as np
import pytest
from scipy.io import savemat

import solvers
from explorer.cli import main
from solvers.algorithms.replay import NEVER, Event
from solvers.problem.checker import unobserved_targets
from solvers.runs.run import record
from solvers.support.randomness import stream
from solvers.variants.forts import fort_balls
from solvers.variants.inference import new_grid, observed_without, place
from tests import variant_oracles as oracles
from tests.oracles import AMPLE_TIME, command_json, expected_rows
from tests.scenarios import as_graph, problem_on


def measured(graph, members):
    return set(members).union(*(graph[member] for member in members))


def one_wave(graph, asked, observed):
    """Pairs of a bus and the node that it reveals."""
    for bus in asked["zero_injection"]:
        unknown = {bus, *graph[bus]} - observed
        if len(unknown) == 1 and (asked["rule"] == "kirchhoff" or bus in observed):
            yield bus, *unknown


def observed_by(graph, asked, members):
    observed = measured(graph, members)
    while revealed := {node for _, node in one_wave(graph, asked, observed)}:
        observed |= revealed
    return observed


def grids(count, seed, most=10):
    def buses(draw):
        share = draw.choice([0.2, 0.5, 1])
        return [node for node in range(most) if draw.random() < share]

    rules = {"rule": lambda draw: draw.choice(["kirchhoff", "power"]), "zero_injection": buses}
    for graph, asked in oracles.random_problems(count, seed, ["costs"], most, **rules):
        yield (
            graph.to_undirected(),
            asked | {"zero_injection": [bus for bus in asked["zero_injection"] if bus in graph]},
        )


@pytest.mark.slow
def test_small_grids_equal_brute_force():
    impossible = 0
    for graph, asked in grids(900, seed=1):
        sets = sorted(oracles.allowed_sets(graph, asked), key=partial(oracles.cost_of, asked))
        if observed_by(graph, asked, sets[-1]) != set(graph):  # the dearest holds all the others
            impossible += 1
            with pytest.raises(solvers.InputError, match="inference does not reach it"):
                solvers.solve(graph, **asked)
            continue
        cheapest = next(each for each in sets if observed_by(graph, asked, each) == set(graph))
        least = float(oracles.cost_of(asked, cheapest))
        for method in ("greedy", "best", "exact"):
            run = solvers.solve(graph, method=method, **asked)
            assert set(run.members) in sets and observed_by(graph, asked, run.members) == set(graph)
            assert run.lower_bound <= least <= run.cost, (graph.edges, asked)
            assert run.optimal or method == "greedy"
            assert (run.rule, sorted(run.zero_injection)) == (asked["rule"], asked["zero_injection"])
    assert 10 < impossible < 300


def test_the_checker_and_the_forts_of_any_set():
    draw, numbers = random.Random(2), stream(1, "best")
    for graph, asked in grids(300, seed=2, most=9):
        network, members = as_graph(graph), [node for node in graph if draw.random() < 0.15]
        problem = problem_on(network, zero_injection=asked["zero_injection"], rule=asked["rule"])
        is_member = np.isin(network.names, members)
        left = set(graph) - observed_by(graph, asked, members)
        assert set(network.names_of(unobserved_targets(network, problem, np.flatnonzero(is_member)))) == left
        balls = record(network, "greedy", 1, problem=problem).replay.sight.observed
        grid, scratch = new_grid(balls, problem), new_grid(balls, problem)
        place(grid, is_member)
        place(scratch, np.ones(len(graph), bool))
        found = [set(network.names_of(each)) for each in fort_balls(grid, scratch, numbers)]
        assert bool(found) == bool(left)
        for around in found:
            assert around.isdisjoint(members) and observed_by(graph, asked, set(graph) - around) != set(graph)


@pytest.mark.parametrize("method", ["greedy", "best"])
def test_each_frame_of_inference_is_one_whole_wave_with_its_reasons(method):
    for graph, asked in grids(200, seed=3, most=14):
        network = as_graph(graph)
        problem = problem_on(network, zero_injection=asked["zero_injection"], rule=asked["rule"])
        replay, names = record(network, method, 1, problem=problem).replay, network.names

        def until(times, frame, names=names):
            return {names[node] for node in np.flatnonzero(times <= frame)}

        for frame, event in enumerate(replay.events[1:], 1):
            before, members = until(replay.observed_at, frame - 1), until(replay.occupied_at, frame)
            wave, new = set(one_wave(graph, asked, before)), np.flatnonzero(replay.observed_at == frame)
            assert until(replay.inference.measured_at, frame) == measured(graph, members)
            assert bool(wave) == (event == Event.INFERRED)
            if wave:
                assert {names[node] for node in new} == {node for _, node in wave}
                assert {(names[replay.inference.buses[node]], names[node]) for node in new} <= wave
        for member in np.flatnonzero(replay.occupied_at != NEVER):
            rest = until(replay.occupied_at, NEVER - 1) - {names[member]}
            frames = observed_without(member, replay, new_grid(replay.sight.observed, problem))
            assert until(frames, NEVER - 1) == observed_by(graph, asked, rest)


@pytest.mark.parametrize("method", ["best", "exact"])
@pytest.mark.slow
def test_every_published_grid_is_proved(data, capsys, method):
    rows = expected_rows(data / "grids")
    assert len(rows) > 20
    for row in rows:
        source = data / "grids" / row["source"] if "." in row["source"] else row["source"]
        found = command_json(
            capsys, "solve", source, "--method", method, "--time-limit", AMPLE_TIME, *row["options"].split()
        )
        assert (found["size"], found["optimal"]) == (int(row["value"]), True), row
        assert found["rule"] == ("power" if "power" in row["options"] else "kirchhoff")


def test_a_case_says_which_buses_have_no_load_and_no_generator_in_service():
    assert solvers.solve(solvers.load("ieee30"), zero_injection="auto").zero_injection == [5, 6, 9, 11, 25, 28]
    # A generator, a load, a reactive load, a shunt, a generator out of service, and a bus that is left out.
    bus = [[1, 3, 0, 0, 0], [2, 1, 5, 0, 0], [3, 1, 0, -2, 0], [9, 4, 0, 0, 0], [4, 1, 0, 0, 7], [5, 2, 0, 0, 0]]
    tables = {
        "bus": bus,
        "gen": [[1, *[0] * 6, 1], [5, *[0] * 6, 0]],
        "branch": [[one, one + 1, *[0] * 8, 1] for one in range(1, 5)],
    }

    def as_code(names):
        rows = {name: ";\n".join(" ".join(map(str, row)) for row in tables[name]) for name in names}
        return io.StringIO("".join(f"mpc.{name} = [\n{text}\n];\n" for name, text in rows.items()))

    saved = io.BytesIO()
    savemat(saved, {"mpc": {name: np.array(rows, float) for name, rows in tables.items()}})
    for file in (as_code(tables), io.BytesIO(saved.getvalue())):
        assert solvers.solve(solvers.load(file), zero_injection="auto").zero_injection == [4, 5]
    with pytest.raises(solvers.InputError, match=r"does not say which .* their names, a file"):
        solvers.solve(solvers.load(as_code(["bus", "branch"])), zero_injection="auto")


def test_buses_are_given_in_any_way_and_every_export_names_them(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    graph = nx.path_graph("abcde")
    nx.set_node_attributes(graph, {name: name in "cd" for name in graph}, "junction")
    nx.write_graphml(graph, "line.graphml")
    (tmp_path / "buses.txt").write_text("bus\nc\nd\n")
    for given in ("junction", "c,d", "buses.txt"):
        found = command_json(capsys, "solve", "line.graphml", "--zero-injection", given)
        assert (found["members"], found["zero_injection"]) == (["b"], ["c", "d"])
    files = [f"out.{kind}" for kind in ("csv", "graphml", "gexf", "sol", "py")]
    main(
        ["solve", "line.graphml", "--zero-injection", "c,d", "--rule", "power", *(f"--output={each}" for each in files)]
    )
    assert "with the power rule at 2 zero-injection buses" in capsys.readouterr().out
    for name in files[:-1]:
        text = (tmp_path / name).read_text("utf-8")
        assert "power rule" in text and "Zero-injection buses: c, d." in text
    last = list(csv.DictReader((tmp_path / "out.csv").read_text("utf-8-sig").splitlines()))[-1]
    assert (last["state"], last["reason"]) == ("inferred", "inferred at bus d, by the power rule")
    again = runpy.run_path("out.py")["run"]
    assert (again.members, again.rule, again.zero_injection) == (["b"], "power", ["c", "d"])


@pytest.mark.parametrize(
    ("asked", "message"),
    [
        ({"rule": "power"}, "“rule” means nothing without"),
        ({"zero_injection": "all", "rule": "ohm"}, "one of kirchhoff, power"),
        ({"zero_injection": "price"}, "must be 1 or true .* node '1' has '12'"),
        ({"zero_injection": [7, 99]}, "'99'"),
        ({"zero_injection": "auto", "fold": 2}, "cannot be combined with “fold”"),
        ({"zero_injection": "auto", "method": "bpd"}, "choose from greedy, best, exact"),
    ],
)
def test_what_cannot_be_meant_is_refused(asked, message):
    with pytest.raises(solvers.InputError, match=message):
        solvers.solve(solvers.load("ieee14"), **asked)
