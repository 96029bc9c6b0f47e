"""Python functions as methods, called directly and offered from a file."""

import csv
import itertools
import os
import pickle
import threading
import time

import networkx as nx
import pytest

import solvers
from explorer.cli import main
from explorer.story.timeline import timeline_of
from solvers.runs.methods import METHODS, offer_methods
from solvers.runs.run import Recording
from tests.oracles import command_json, small_graphs

HOMEWORK = '''
import os, random
from os.path import basename

def greedy(graph):
    """Takes the first node that is unobserved."""
    print("thinking")
    seen = set()
    for node in graph:
        if node not in seen:
            seen |= {node, *graph[node]}
            yield node

def lucky(graph): return random.sample(list(graph), 3)
def lazy(graph): return []
def broken(graph): return [1 / 0]
def stranger(graph): return ["<b>nobody"]
def fatal(graph): os._exit(3)
def curious(graph): return [input()]
def endless(graph):
    while True:
        pass
def helper(graph, node): ...
def _private(graph): ...
'''


@pytest.fixture
def homework(tmp_path):
    (path := tmp_path / "homework.py").write_text(HOMEWORK)
    known = dict(METHODS)
    yield path
    METHODS.clear()
    METHODS.update(known)


def test_a_function_is_played_in_its_order_and_judged():
    graph = nx.grid_2d_graph(1, 6)
    run = solvers.solve(graph, method=lambda graph: iter([(0, 4), (0, 4), (0, 1)]))
    assert (run.optimal, run.to_frame()["step"].tolist()[1::3]) == (True, [2, 1])
    run = solvers.solve(graph, method=lambda graph: (graph.clear(), [(0, 0)])[1])
    assert (run.dominating, len(run.unobserved), len(graph)) == (False, 4, 6) and "no solution" in repr(run)
    assert set(run.to_frame()["state"]) == {"occupied", "observed", "unobserved"}
    assert solvers.solve(nx.petersen_graph(), method=nx.dominating_set).valid
    assert solvers.solve(graph, method=list).size == 6
    assert pickle.loads(pickle.dumps(run)).members == [(0, 0)]


def test_a_function_is_told_the_problem_and_the_seed():
    def spy(graph, seed):
        told.update(arcs=set(graph.edges), nodes=dict(graph.nodes(data=True)), seed=seed)
        return ["a"]

    told, asked = {}, {"directed": True, "costs": {"a": 2, "b": 1}, "targets": ["b"], "forbidden": ["a"]}
    run = solvers.solve(nx.DiGraph([("a", "b")]), method=spy, seed=9, **asked)
    assert (told["arcs"], told["seed"]) == ({("a", "b")}, 9)
    assert told["nodes"]["a"] == {"cost": 2, "target": False, "forbidden": True}
    assert (run.method, run.dominating, run.valid) == ("spy", True, False)


def spin(graph):
    while True:
        try:
            sum(range(100))
        except Exception:
            continue


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda graph: [1 / 0], r"raised ZeroDivisionError in line \d+ of test_own_methods.py"),
        (lambda graph: exit(), "raised SystemExit"),
        (lambda graph: ["x"], "named 'x', which is no node of this network, whose nodes have names such as 0"),
        (lambda graph: ["1"], "the name of the node 1 is of type int"),
        (lambda graph: [[0, 1]], r"named \[0, 1\]"),
        (lambda graph: [True, False, True], "named True"),
        (lambda graph: None, "must return or yield nodes, but it returned None"),
        (lambda graph: {0: False, 1: True}, "must return or yield nodes"),
        (itertools.cycle, "never ends"),
    ],
)
def test_a_function_that_fails_gets_a_clear_message(function, message):
    with pytest.raises(solvers.InputError, match=message):
        solvers.solve(nx.path_graph(3), method=function)


def test_a_function_that_never_ends_is_stopped():
    with pytest.raises(solvers.InputError, match=r"spin had not ended after 0\.2 s"):
        solvers.solve(nx.path_graph(3), method=spin, time_limit=0.2)
    for thread in threading.enumerate():
        if thread.name == "domset-method":
            thread.join(60)
            assert not thread.is_alive()


def test_random_and_hubs_stop_once_all_are_observed_and_trace_the_largest_component():
    for graph, method in itertools.product(small_graphs(40, 6, 30), ("random", "hubs")):
        run = solvers.solve(graph, method=method, seed=3)
        order = run.to_frame().loc[run.members].sort_values("step").index.tolist()
        assert nx.is_dominating_set(graph, order) and not (order and nx.is_dominating_set(graph, order[:-1]))
        if method == "hubs":
            assert [graph.degree[node] for node in order] == sorted(dict(graph.degree).values())[::-1][: len(order)]
        observed = (
            {near for node in order[:count] for near in (node, *graph[node])} for count in range(len(order) + 1)
        )
        largest = [max(map(len, nx.connected_components(graph.subgraph(each))), default=0) for each in observed]
        assert timeline_of(Recording(run).graph, Recording(run)).component == largest
    karate = solvers.load("karate")
    sets = [solvers.solve(karate, method="random", seed=seed).members for seed in (1, 1, 2)]
    assert sets[0] == sets[1] != sets[2]


def test_a_file_offers_its_public_functions_and_none_can_harm_this_process(homework):
    known = set(METHODS)
    offer_methods(homework)
    offered = METHODS.keys() - known
    assert offered == {"homework.greedy", "lucky", "lazy", "broken", "stranger", "fatal", "curious", "endless"}
    graph, failures = solvers.load("path:n=6"), {"broken": "line 16 of homework.py", "stranger": "no node"}
    for name, message in (failures | {"fatal": "ended its process", "curious": "EOFError"}).items():
        with pytest.raises(solvers.InputError, match=message):
            solvers.solve(graph, method=name)
    with pytest.raises(solvers.InputError, match="had not ended"):
        solvers.solve(graph, method="endless", time_limit=0.5)
    assert solvers.solve(graph, method="homework.greedy").members == [1, 3, 5]
    sets = [solvers.solve(solvers.load("lesmis"), method="lucky", seed=seed).members for seed in (1, 1, 2)]
    assert sets[0] == sets[1] != sets[2]
    homework.write_text("def lazy(graph): return [2, 5]")
    os.utime(homework, (0, time.time() + 5))
    assert solvers.solve(graph, method="lazy").optimal


def test_the_terminal_solves_and_sweeps_with_a_file(homework, capsys, tmp_path):
    own, rows = ["--methods-from", str(homework)], tmp_path / "rows.csv"
    assert command_json(capsys, "solve", "path:n=6", "--method", "homework.greedy", *own)["size"] == 3
    words = "sweep", "path:n=4/6", "--methods", "homework.greedy,lazy,hubs", "--output", rows, *own
    assert "no solution" in command_json(capsys, *words)["failed"][0]["reason"]
    found = [row["size"] for row in csv.DictReader(rows.read_text().splitlines()) if row["method"] == "homework.greedy"]
    assert sorted(found) == ["2", "3"]
    for text, message in (("def mine(:", "SyntaxError"), ("import nothing_at_all", "line 1"), ("x = 1", "no public")):
        (path := tmp_path / f"{len(text)}.py").write_text(text)
        assert main(["serve", "--methods", str(path)]) == 2 and message in capsys.readouterr().err
