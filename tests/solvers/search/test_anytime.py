"""What a run gives when time is short, on a clock that the tests move, and the bound that comes with it."""

import itertools
import math
import operator

import networkx as nx
import numpy as np
import pytest
from scipy import optimize, sparse

import solvers
from solvers.algorithms import decimation, time_budget
from solvers.algorithms.board import NodeState, new_board, occupied_count, unobserved_count
from solvers.algorithms.expansion import is_random_like
from solvers.algorithms.greedy import played_by_hybrid
from solvers.runs.run import record
from solvers.search import schedule
from solvers.search.cover import Status
from solvers.search.reduction import reduce, reduced_set
from solvers.search.tiling import tiled
from solvers.support.deadline import Deadline
from solvers.support.progress import silent
from solvers.support.randomness import stream
from tests import oracles
from tests.scenarios import as_graph
from tests.solvers.search.covers import cover_of, whole_of

FINE = {"x": 10, "r": 0.04, "r_of": "expected", "t0": 100, "t1": 10, "damping": 0.3}


@pytest.fixture
def clock(monkeypatch):
    """One second passes for each million messages, and none for anything else."""

    class Clock:
        now = 0.0

        def perf_counter(self):
            return self.now

    def iterate(messages, weight, damping, iterations, random):
        clock.now += iterations * int(messages.indptr[-1]) / 1e6
        real(messages, weight, damping, iterations, random)

    clock, real = Clock(), decimation.iterate
    monkeypatch.setattr(time_budget, "working_clock", clock.perf_counter)
    monkeypatch.setattr(decimation, "iterate", iterate)
    monkeypatch.setattr(decimation, "_MESSAGES_PER_CHUNK", 1)
    return clock


def decimated(graph, time_left):
    board = new_board(graph)
    kept_schedule = decimation.decimate(graph, board, stream(1, "bpd"), silent, time_left, **FINE)
    assert unobserved_count(board) == 0
    return occupied_count(board), kept_schedule


@pytest.mark.parametrize(("seconds", "most_excess"), [(4, 1.04), (12, 1.015)])
def test_bpd_fits_its_schedule_to_the_time_and_uses_that_time(clock, seconds, most_excess):
    graph = solvers.load("er:n=20000,c=10")
    whole, kept_schedule = decimated(graph, lambda: math.inf)
    assert kept_schedule and clock.now > 50
    ends = clock.now + seconds
    size, kept_schedule = decimated(graph, lambda: ends - clock.now)
    assert not kept_schedule and size < most_excess * whole
    assert 0 <= ends - clock.now < 0.1 * seconds


def test_a_decimation_that_is_stopped_keeps_its_rounds(clock):
    graph = solvers.load("er:n=20000,c=10")
    size, kept_schedule = decimated(graph, lambda: math.inf if clock.now < 50 else -math.inf)
    assert not kept_schedule and size < 0.93 * solvers.solve(graph, method="greedy").size


def test_an_ample_limit_does_not_change_bpd():
    graph = solvers.load("er:n=2000,c=6")
    assert solvers.solve(graph, method="bpd", time_limit=3600).members == solvers.solve(graph, method="bpd").members


@pytest.mark.parametrize("method", ["best", "exact", "bpd"])
@pytest.mark.parametrize("source", ["er:n=5000,c=5", "static:n=5000,c=8,lambda=3", "ieee300"])
def test_with_no_time_at_all_the_set_is_no_larger_than_the_hybrids(source, method):
    graph = solvers.load(source)
    for seed in (1, 2):
        hybrid = solvers.solve(graph, method="hybrid", seed=seed)
        assert solvers.solve(graph, method=method, seed=seed, time_limit=1e-9).size <= hybrid.size


def test_a_set_carried_through_the_reductions_still_dominates_and_does_not_grow():
    moved = 0
    for network in oracles.small_graphs(600, seed=21, most=30):
        board = new_board(graph := as_graph(network))
        before = played_by_hybrid(board, 1, silent).state == NodeState.OCCUPIED
        whole, position = whole_of(graph)
        after = reduced_set(position, reduce(whole, position, silent, lambda: 1), before)
        is_barred = position.status == Status.BARRED
        assert nx.is_dominating_set(network, graph.names_of(np.flatnonzero(after)))
        assert after.sum() <= before.sum() and not (after & is_barred).any()
        moved += (before & is_barred).any()
    assert moved > 100


def test_random_networks_are_told_from_meshes():
    meshes = [nx.grid_2d_graph(150, 150), nx.random_geometric_graph(20000, 0.018, seed=1), nx.cycle_graph(9000)]
    assert not any(is_random_like(new_board(as_graph(mesh))) for mesh in meshes)
    assert all(is_random_like(new_board(solvers.load(f"er:n=50000,c={c}"))) for c in (3, 10, 60))


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    ("network", "minimum"), [(nx.grid_2d_graph(35, 40, periodic=True), 280), (nx.cycle_graph(300), 100)]
)
def test_a_tiling_is_perfect_where_one_exists(network, minimum, seed):
    cover = cover_of(graph := as_graph(network))
    members = graph.names_of(cover.origins[tiled(cover, stream(seed, ""))])
    assert len(members) == minimum and nx.is_dominating_set(network, members)


def size_reached(network, goal):
    """Search until the goal, so that the machine's speed does not matter."""
    deadline = Deadline()

    def watch(seconds, size, bound):
        if size <= goal:
            deadline.expire()

    return record(as_graph(network), "best", 1, time_limit=60, deadline=deadline, watch=watch).run.size


def test_a_square_grid_gets_within_a_few_members_of_its_known_minimum():
    minimum = 152**2 // 5 - 4
    assert minimum <= size_reached(nx.grid_2d_graph(150, 150), minimum + 4) <= minimum + 4


@pytest.mark.slow
def test_the_football_pool_of_six_matches(monkeypatch):
    monkeypatch.setattr(schedule, "LARGEST_QUICK_PROOF", 0)  # its minimum is an open problem, so no proof will come
    bets = itertools.combinations(itertools.product(range(3), repeat=6), 2)
    pool = nx.Graph((one, other) for one, other in bets if sum(map(operator.ne, one, other)) == 1)
    assert size_reached(pool, 75) <= 75


def test_the_bound_of_every_method_is_near_the_linear_relaxation():
    graph = solvers.load("er:n=1000,c=8,seed=1")
    reach = sparse.csr_array(nx.to_scipy_sparse_array(oracles.to_networkx(graph)) + sparse.eye_array(1000))
    relaxed = math.ceil(optimize.linprog(np.ones(1000), A_ub=-reach, b_ub=-np.ones(1000)).fun)
    assert solvers.solve(graph, method="bpd").lower_bound == relaxed == 128
    for method in ("glr", "greedy", "hybrid"):
        assert relaxed - 2 <= solvers.solve(graph, method=method).lower_bound <= relaxed
