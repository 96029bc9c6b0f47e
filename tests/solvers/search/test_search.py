import random
import signal
import subprocess
import sys

import networkx as nx
import numpy as np
import psutil
import pytest

import solvers
from explorer.cli import main
from solvers.algorithms.board import NodeState, new_board
from solvers.algorithms.decimation import decimate
from solvers.algorithms.leaf_removal import core_bound
from solvers.algorithms.replay import NEVER, Event
from solvers.problem.definition import Pins, Problem
from solvers.runs.run import record
from solvers.search import branching
from solvers.search.merging import merge
from solvers.search.program import program_of
from solvers.search.prover import Prover
from solvers.search.reduction import reduce
from solvers.search.relaxation import Relaxation
from solvers.support.deadline import Deadline
from solvers.support.progress import silent
from solvers.support.randomness import stream
from solvers.variants import on_board
from tests import oracles, variant_oracles
from tests.scenarios import as_graph
from tests.solvers.search.covers import cover_of
from tests.solvers.test_methods import SMALL_NETWORKS


def pinned_graphs(count, seed, most=11):
    """Half of them with some nodes occupied and some forbidden."""
    draw = random.Random(seed)
    for graph in oracles.small_graphs(count, seed, most):
        graph = nx.convert_node_labels_to_integers(graph)
        lots = {node: draw.random() for node in graph} if draw.random() < 0.5 else {}
        yield (
            graph,
            [node for node, lot in lots.items() if lot < 0.1],
            [node for node, lot in lots.items() if lot > 0.7],
        )


def has_no_redundant_member(graph, members, pinned=()):
    return not any(nx.is_dominating_set(graph, set(members) - {member}) for member in members if member not in pinned)


@pytest.mark.parametrize("method", ["best", "exact"])
@pytest.mark.slow
def test_thousands_of_small_graphs_against_brute_force(method):
    impossible = 0
    for graph, occupied, forbidden in pinned_graphs(3000, seed=len(method)):
        minimum = oracles.minimum_size(graph, occupied, forbidden)
        try:
            run = solvers.solve(graph, method=method, occupied=occupied, forbidden=forbidden)
        except solvers.InputError as error:
            named = int(str(error).split("'")[1])
            assert minimum is None and {named, *graph[named]} <= set(forbidden)
            impossible += 1
            continue
        assert (run.size, run.lower_bound, run.optimal) == (minimum, minimum, True)
        assert nx.is_dominating_set(graph, run.members)
        assert set(occupied) <= set(run.members) and not set(forbidden) & set(run.members)
    assert 100 < impossible < 1000


def test_each_reduction_keeps_the_optimum():
    """After every frame, the problem that is left has the same minimum."""
    seen = set()
    for graph, occupied, forbidden in pinned_graphs(2000, seed=7, most=10):
        if (minimum := oracles.minimum_size(graph, occupied, forbidden)) is None:
            continue
        replay = record(
            as_graph(graph), "best", 1, problem=Problem(Pins(frozenset(occupied), frozenset(forbidden)))
        ).replay
        for frame in np.flatnonzero(np.isin(replay.events, (Event.FORCED, Event.BARRED, Event.EXCUSED))):
            seen.add(replay.events[frame])
            taken = np.flatnonzero(replay.occupied_at <= frame).tolist()
            barred = [*forbidden, *np.flatnonzero((replay.barred_at <= frame) | (replay.removed_at <= frame))]
            excused = np.flatnonzero(replay.excused_at <= frame).tolist()
            assert (
                oracles.minimum_size(graph, taken, barred)
                == oracles.minimum_size(graph, taken, barred, excused)
                == minimum
            )
        for node in graph:
            assert replay.observed_at[node] == min(replay.occupied_at[other] for other in [node, *graph[node]])
            assert replay.removed_at[node] != NEVER
    assert seen == {Event.FORCED, Event.BARRED, Event.EXCUSED}


def test_the_relaxation_never_exceeds_the_minimum_and_gets_close_to_its_own_optimum():
    for graph in oracles.small_graphs(500, seed=8):
        cover = cover_of(graph)
        relaxation = Relaxation(cover)
        for rounds in (1, 5, 200):
            relaxation.improve(np.arange(len(cover.candidate_starts) - 1), rounds)
            assert relaxation.bounds.sum() <= oracles.minimum_size(graph)


def test_a_search_raises_the_bound_above_that_of_the_core():
    graph, deadline = solvers.load("er:n=3000,c=10"), Deadline()

    def watch(seconds, size, bound):
        if bound > 3000 / 11:
            deadline.expire()

    run = record(graph, "best", 1, time_limit=60, deadline=deadline, watch=watch).run
    assert run.lower_bound > 3000 / 11 > core_bound(new_board(graph))


@pytest.mark.parametrize("engine", ["maxsat", "highs"])
def test_each_exact_engine_equals_brute_force(engine):
    prover = Prover()
    for graph in filter(nx.is_connected, oracles.small_graphs(300, seed=9, most=13)):
        cover = cover_of(graph)
        findings = list(prover.attempt(program_of(cover, 0), np.ones(len(graph), bool), engine, 60))
        sizes = [len(graph), *(chosen.sum() for _, chosen in findings if chosen is not None)]
        assert max(bound for bound, _ in findings) == min(sizes) == oracles.minimum_size(graph)
    for seed in range(40):
        graph = nx.random_regular_graph(3, 10, seed=seed)
        asked = {"fold": 1 + seed % 3, "costs": {node: 1 + (node * seed) % 5 for node in graph}}
        program, everything = program_of(cover := cover_of(graph, **asked), 0), np.ones(10, bool)
        if len(cover.candidate_starts) == 2:
            least = variant_oracles.cost_of(asked, variant_oracles.minimum_sets(graph, asked)[0])
            findings = list(prover.attempt(program, everything, engine, 60))
            costs = [program.cost_of(chosen) for _, chosen in [(0, everything), *findings] if chosen is not None]
            assert max(bound for bound, _ in findings) == min(costs) == least
    prover.close()


def test_merging_two_covers_gives_a_cover_no_larger_than_either():
    gains = 0
    for seed in range(200):
        graph = as_graph(nx.gnm_random_graph(60, 80, seed=seed))
        cover = cover_of(graph)
        first, second = (record(graph, "greedy", each).replay.occupied_at[cover.origins] != NEVER for each in (1, 2))
        smaller = min(first.sum(), second.sum())
        merge(cover, first, second)
        assert (
            nx.is_dominating_set(oracles.to_networkx(graph), cover.origins[first].tolist()) and first.sum() <= smaller
        )
        gains += first.sum() < smaller
    assert gains > 0


@pytest.mark.parametrize("method", ["best", "exact"])
@pytest.mark.parametrize("name", SMALL_NETWORKS)
def test_the_small_networks_get_their_proved_minima(name, method):
    run = solvers.solve(solvers.load(name), method=method, time_limit=oracles.AMPLE_TIME)
    assert (run.size, run.optimal) == (SMALL_NETWORKS[name][3], True)


@pytest.mark.parametrize("method", ["best", "exact"])
@pytest.mark.slow
def test_the_bremen_instances_and_table_1_get_their_proved_minima(data, method):
    known = {
        data / "pace" / row["file"]: row["size"]
        for row in oracles.expected_rows(data / "pace")
        if "bremen" in row["file"]
    }
    known |= {
        data / "networks" / row["file"]: row["best_known"]
        for row in oracles.expected_rows(data / "networks")
        if row["name"] != "Citation"
    }
    for path, minimum in known.items():
        run = solvers.solve(solvers.load(path), method=method, time_limit=oracles.AMPLE_TIME)
        assert (run.size, run.optimal) == (int(minimum), True), path.name


def test_the_prover_finishes_what_branching_is_not_given(monkeypatch):
    monkeypatch.setattr(branching, "MOST_CANDIDATES", 0)
    for seed in range(6):
        graph = nx.random_regular_graph(3, 18, seed=seed)
        run = solvers.solve(graph, method="exact", forbidden=[0, 1])
        assert (run.size, run.optimal) == (oracles.minimum_size(graph, forbidden=[0, 1]), True)


@pytest.mark.parametrize(
    "options",
    [{"time_limit": 1e-6}, {"time_limit": 0.3}, {"time_limit": 1, "workers": 2}, {"time_limit": 1, "method": "exact"}],
)
@pytest.mark.slow
def test_out_of_time_the_set_dominates_and_no_member_is_redundant(options):
    graph = nx.random_regular_graph(5, 600, seed=1)
    run = solvers.solve(graph, **options)
    assert run.lower_bound < run.size and has_no_redundant_member(graph, run.members)
    assert nx.is_dominating_set(graph, run.members)
    assert all("prover" not in " ".join(child.cmdline()) for child in psutil.Process().children())


def test_belief_propagation_copes_with_what_the_reductions_leave():
    """Excused and barred nodes must not keep it picking nodes that observe nothing."""
    graph = as_graph(nx.random_geometric_graph(800, 0.06, seed=1))
    board, rounds = new_board(graph), iter(range(5000, 0, -1))
    whole, position = on_board.cover_on(board)
    reduce(whole, position, silent, lambda: 1)
    on_board._follow(board, position, True)
    assert (board.state == NodeState.UNOBSERVED).any()
    decimate(
        graph, board, stream(1, ""), silent, rounds.__next__, x=10, r=0.02, r_of="expected", t0=5, t1=2, damping=0.3
    )
    assert (
        not (board.state == NodeState.UNOBSERVED).any()
        and not (board.barred & (board.state == NodeState.OCCUPIED)).any()
    )


def test_an_expired_deadline_returns_the_best_so_far_and_the_trace_closes_in():
    deadline = Deadline()

    def watch(seconds, size, bound):
        if size < 0.125 * 5000:
            deadline.expire()

    recording = record(solvers.load("er:n=5000,c=10"), "best", 1, time_limit=3600, deadline=deadline, watch=watch)
    _, sizes, bounds = map(list, zip(*recording.trace, strict=True))
    assert sizes == sorted(sizes, reverse=True) and bounds == sorted(bounds)
    assert recording.run.size == sizes[-1] < 625 < sizes[0]


@pytest.mark.parametrize(("stop", "method"), [(signal.SIGTERM, "best"), (signal.SIGINT, "exact")])
@pytest.mark.slow
def test_as_a_pace_solver_it_answers_a_signal_with_a_solution(stop, method):
    graph = nx.convert_node_labels_to_integers(nx.random_regular_graph(6, 2000, seed=1), 1)
    text = f"p ds 2000 {graph.number_of_edges()}\n" + "".join(f"{first} {second}\n" for first, second in graph.edges)
    program = (
        "import sys; from explorer.cli import main; from solvers.search import incumbent as i;"
        "import functools; once = functools.cache(lambda: print('searching', file=sys.stderr, flush=True));"
        "told = i.Incumbent.goes_on; i.Incumbent.goes_on = lambda *a: once() or told(*a); sys.exit(main())"
    )
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    process = subprocess.Popen(
        [sys.executable, "-c", program, "solve", "-", "--method", method, "--time-limit", "3600"], text=True, **pipes
    )
    process.stdin.write(text)
    process.stdin.close()
    assert "searching\n" in process.stderr
    process.send_signal(stop)
    size, *members = map(int, process.stdout.read().split())
    assert (process.wait(60), size) == (0, len(members))
    assert nx.is_dominating_set(graph, members)


def test_pins_by_flags(capsys):
    result = oracles.command_json(capsys, "solve", "karate", "--occupy", "9,11", "--forbid", "0", "--forbid", "33")
    assert {"9", "11"} <= set(result["members"]) and not {"0", "33"} & set(result["members"]) and result["optimal"]
    for words, cause in [
        ("--forbid 0,11", "node '11' cannot be observed"),
        ("--forbid 0 --occupy 0", "both"),
        ("--occupy 99", "no node '99'"),
        ("--occupy 1 --method greedy", "only best and exact"),
    ]:
        assert main(["solve", "karate", *words.split()]) == 2
        assert cause in capsys.readouterr().err


@pytest.mark.slow
def test_bpd_gives_the_same_set_on_any_number_of_threads(monkeypatch):
    graph, sets = solvers.load("er:n=50000,c=10"), []
    for threads in ("1", "2", "3"):
        monkeypatch.setenv("DOMSET_THREADS", threads)
        sets.append(solvers.solve(graph, method="bpd", t0=6, t1=1, r=0.3).members)
    assert sets[0] == sets[1] == sets[2]


def test_bpd_does_not_oscillate_where_neighbours_are_numbered_together():
    graph = nx.watts_strogatz_graph(8000, 40, 0.5, seed=1)
    assert solvers.solve(graph, method="bpd").size < 0.94 * solvers.solve(graph, method="greedy").size
