"""The parts of the search for connected sets, each alone."""

import itertools
import time
from contextlib import closing, nullcontext

import networkx as nx
import pytest

import solvers
from solvers.search.prover import Prover
from solvers.variants import connected, lazy_search, solving
from solvers.variants.connected import ConnectedSearch
from tests import variant_oracles as oracles
from tests.oracles import AMPLE_TIME


@pytest.fixture
def maxsat_alone(monkeypatch):
    """With all the time that it needs, and one process for all runs."""

    def refuse(*_):
        raise AssertionError("a first start would have to compile this")

    monkeypatch.setattr(connected, "_MOST_NODES_BRANCHED", 0)
    monkeypatch.setattr(connected, "_LONGEST_FIRST_PROOF", AMPLE_TIME)
    monkeypatch.setattr(connected, "anneal", refuse)
    monkeypatch.setattr(lazy_search, "minimise", refuse)
    with closing(Prover()) as shared:
        monkeypatch.setattr(solving, "closing", nullcontext)
        monkeypatch.setattr(solving, "Prover", lambda: shared)
        yield


@pytest.mark.parametrize(("source", "minimum"), [("ieee30", 11), ("ieee57", 31), ("ieee118", 43)])
def test_a_small_grid_is_proved_without_any_local_search(maxsat_alone, source, minimum):
    run = solvers.solve(solvers.load(source), connected=True, time_limit=AMPLE_TIME)
    assert (run.size, run.optimal) == (minimum, True)


def test_maxsat_alone_equals_brute_force(maxsat_alone):
    for graph, asked in oracles.random_problems(200, seed=12, kinds=["costs"], connected=True):
        if minima := oracles.minimum_sets(graph, asked):
            run = solvers.solve(graph, time_limit=AMPLE_TIME, **asked)
            assert run.optimal and set(run.members) in minima, (graph.edges, asked)


@pytest.mark.parametrize("count", [0, 3, 40])
def test_without_links_each_node_is_a_backbone_of_its_own(count):
    run = solvers.solve(nx.empty_graph(count), connected=True)
    assert (run.members, run.optimal) == (list(range(count)), True)


def test_a_backbone_is_found_without_the_prover(monkeypatch, tmp_path, caplog):
    monkeypatch.setattr("sys.executable", str(tmp_path / "missing"))
    run = solvers.solve(nx.cycle_graph(30), connected=True, time_limit=AMPLE_TIME, occupied=range(20))
    assert (run.size, run.optimal) == (28, True)
    assert ["could not start" in message for message in caplog.messages] == [True]


def test_with_time_to_spare_annealing_does_not_depend_on_the_machines_speed(monkeypatch):
    def anneal(search):
        for _ in range(6):
            search._cool(search._context.deadline)

    monkeypatch.setattr(ConnectedSearch, "run", anneal)
    graph, sets = solvers.load("er:n=1500,c=6"), []
    for tick in (1e-6, 1):
        monkeypatch.setattr(time, "perf_counter", itertools.count(0, tick).__next__)
        sets.append(solvers.solve(graph, connected=True, time_limit=1000).members)
    assert sets[0] == sets[1]
    assert len(sets[0]) < solvers.solve(graph, connected=True, method="greedy").size
