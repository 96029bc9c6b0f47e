import collections

import networkx as nx
import numpy as np
import pytest
from scipy import sparse, stats

import solvers
from solvers import load
from solvers.algorithms.leaf_removal import leaf_removal_steps
from solvers.algorithms.replay import NEVER, Event
from solvers.runs import methods
from solvers.runs.run import record, verdict
from solvers.support.progress import Cancelled
from tests import oracles
from tests.scenarios import as_graph

COMPLETE = [name for name, method in methods.METHODS.items() if method.complete and not method.is_judged]
BPD_VARIANTS = [
    {"glr_first": False},
    {"r": 0.5, "r_of": "nodes", "damping": 0},
    {"t0": 0, "t1": 0},
    {"x": 60},
    {"x": 0.1},
]

# nodes, links, core and proved minimum
SMALL_NETWORKS = {
    "karate": (34, 78, 16, 4),
    "lesmis": (77, 254, 5, 10),
    "florentine": (15, 20, 3, 5),
    "petersen": (10, 15, 10, 3),
    "grid": (100, 180, 100, 24),
    "ieee14": (14, 20, 10, 4),
    "ieee30": (30, 41, 9, 10),
    "ieee39": (39, 46, 0, 13),
    "ieee57": (57, 78, 46, 17),
    "ieee118": (118, 179, 76, 32),
    "ieee300": (300, 409, 79, 87),
}


def test_every_method_against_brute_force():
    coreless = 0
    for seed, graph in enumerate(oracles.small_graphs(500, seed=1)):
        minimum = oracles.minimum_size(graph)
        variants = [(name, {}) for name in methods.methods_for([])] + [("bpd", BPD_VARIANTS[seed % len(BPD_VARIANTS)])]
        for method, options in variants:
            run = solvers.solve(graph, method=method, seed=seed, **options)
            assert run.lower_bound <= minimum
            assert run.size == len(set(run.members))
            assert run.dominating == nx.is_dominating_set(graph, run.members) == (method != "glr" or not run.core)
            assert not run.optimal or run.size == minimum
            if method == "glr":
                assert run.optimal == (run.core == 0)
                assert oracles.minimum_size(graph, occupied=run.members) == minimum
                coreless += run.core == 0
    assert 100 < coreless < 400


def test_leaf_removal_equals_the_plain_rules_step_by_step():
    for seed, graph in enumerate(oracles.small_graphs(300, seed=2, most=80)):
        core, counts = oracles.leaf_removal(graph)
        replay = record(as_graph(graph), "glr", seed).replay
        assert {name for name, at in zip(graph, replay.observed_at, strict=True) if at == NEVER} == core
        steps = leaf_removal_steps(replay.events)[replay.occupied_at[replay.occupied_at != NEVER]]
        assert np.bincount(steps).tolist() == counts


@pytest.mark.parametrize("method", ["glr", "greedy", "hybrid", "bpd"])
def test_the_replay_gives_true_times_and_reasons(method):
    for seed, graph in enumerate(oracles.small_graphs(60, seed=3, most=50)):
        graph = nx.convert_node_labels_to_integers(graph)
        replay = record(as_graph(graph), method, seed).replay
        for node in graph:
            assert replay.observed_at[node] == min(replay.occupied_at[other] for other in [node, *graph[node]])
            frame = replay.removed_at[node]
            if frame == NEVER:
                continue

            def impact(centre, frame=frame, graph=graph, replay=replay):
                return sum(replay.observed_at[other] >= frame for other in [centre, *graph[centre]])

            event, witness = replay.events[frame], replay.witness[node]
            if replay.occupied_at[node] == NEVER:
                waiting = [other for other in graph[node] if replay.observed_at[other] > frame]
                assert replay.observed_at[node] <= frame
                assert waiting == ([witness] if event == Event.CUT else [])
            elif event == Event.GREEDY:
                assert impact(node) == max(map(impact, graph))
            elif event == Event.LEAF:
                assert [other for other in graph[witness] if replay.removed_at[other] >= frame] == [node]


@pytest.mark.parametrize("method", ["greedy", "hybrid"])
def test_ties_are_broken_uniformly(method):
    """The first two picks on a ring: the second tie is among nodes whose impact has survived the first."""
    graph = as_graph(nx.cycle_graph(9))
    firsts, gaps = collections.Counter(), collections.Counter()
    for seed in range(1800):
        order = np.argsort(record(graph, method, seed).replay.occupied_at, kind="stable")
        firsts[order[0]] += 1
        gaps[(order[1] - order[0]) % 9] += 1
    assert len(firsts) == 9
    assert stats.chisquare(list(firsts.values())).pvalue > 0.001
    if method == "greedy":
        assert set(gaps) == {3, 4, 5, 6}
        assert stats.chisquare(list(gaps.values())).pvalue > 0.001


def test_either_end_of_a_lone_link_may_be_occupied():
    chosen = collections.Counter(
        solvers.solve(nx.path_graph(2), method="glr", seed=seed).members[0] for seed in range(400)
    )
    assert 160 < chosen[0] < 240


@pytest.mark.parametrize("method", COMPLETE)
@pytest.mark.parametrize(
    ("graph", "size"),
    [
        (nx.Graph(), 0),
        (nx.empty_graph(7), 7),
        (nx.star_graph(9), 1),
        (nx.lollipop_graph(5, 2), 2),
        (nx.power(nx.path_graph(5), 2), 1),
    ],
    ids=["empty", "isolated", "star", "clique with tail", "squared path"],
)
def test_cases_that_other_libraries_got_wrong(graph, size, method):
    for seed in range(10):
        run = solvers.solve(graph, method=method, seed=seed)
        assert (run.size, run.dominating, run.optimal) == (size, True, True)


@pytest.mark.parametrize("name", SMALL_NETWORKS)
def test_named_examples(name):
    nodes, links, core, minimum = SMALL_NETWORKS[name]
    graph = load(name)
    run = solvers.solve(graph, method="bpd")
    assert (graph.node_count, graph.link_count, run.core) == (nodes, links, core)
    assert run.lower_bound <= minimum <= run.size


def test_the_teaching_network_shows_every_rule_and_a_core():
    events = record(load("teaching"), "glr", 1).replay.events
    assert set(events) == {Event.START, Event.ISOLATED, Event.LEAF, Event.CUT, Event.DROP, Event.CORE}


def test_results_say_what_they_are():
    assert verdict(solvers.solve(load("ieee39"), method="glr")) == "13, proved minimum"
    assert verdict(solvers.solve(load("petersen"), method="glr")).startswith("0, partial: a core of 10 nodes")
    run = solvers.solve(load("grid"), method="hybrid")
    assert verdict(run) == f"{run.size}, at most {run.size - run.lower_bound} above the minimum"


@pytest.mark.parametrize("method", ["greedy", "hybrid", "bpd"])
def test_the_seed_decides_the_set(method):
    graph = load("regular:n=400,c=4")
    first, again, other = (solvers.solve(graph, method=method, seed=seed).members for seed in (5, 5, 6))
    assert first == again != other


def test_the_papers_round_occupies_a_share_of_the_nodes():
    replay = record(load("er:n=2000,c=10"), "bpd", 1, {"r": 0.01, "r_of": "nodes", "glr_first": False}).replay
    assert replay.events[:3].tolist() == [Event.START, Event.BELIEFS, Event.DECIMATE]
    picked = replay.occupied_at == 2
    assert picked.sum() == 20
    assert replay.probabilities(1)[picked].min() >= replay.probabilities(1)[~picked].max()


def test_bpd_out_of_time_still_dominates():
    recording = record(load("er:n=2000,c=10"), "bpd", 1, time_limit=1e-9)
    assert recording.run.dominating
    assert Event.GREEDY in recording.replay.events


def test_work_can_be_cancelled():
    def progress(stage, share):
        if stage == "Decimation":
            raise Cancelled

    with pytest.raises(Cancelled):
        record(load("er:n=2000,c=10"), "bpd", 1, progress=progress)


def test_inputs_keep_their_names_and_are_not_modified():
    graph = nx.MultiDiGraph([("hub", (1, 2)), ("hub", (1, 2)), (7, "hub"), (7, 7)])
    graph.add_node("alone")
    before = graph.copy()
    assert solvers.solve(graph).members == ["hub", "alone"]
    assert nx.utils.graphs_equal(graph, before)

    matrix = sparse.coo_array(([1, 1, 0, 2, -2], ([0, 2, 1, 3, 3], [1, 1, 3, 0, 0])), shape=(4, 4))
    assert solvers.solve(matrix).members == [1, 3]
    assert matrix.data.tolist() == [1, 1, 0, 2, -2]


@pytest.mark.parametrize(
    ("graph", "options", "cause"),
    [
        (nx.path_graph(3), {"method": "magic"}, "no method 'magic'"),
        (nx.path_graph(3), {"method": "bpd", "x": float("nan")}, "finite"),
        (nx.path_graph(3), {"method": "bpd", "damping": 1}, "at most 0.99"),
        (nx.path_graph(3), {"method": "greedy", "x": 3}, "cannot do “x”"),
        (nx.path_graph(3), {"seed": -1}, "at least 0"),
        (nx.path_graph(3), {"time_limit": 0}, "greater than 0"),
        (sparse.csr_array((2, 3)), {}, "square"),
        (12, {}, "not int"),
    ],
)
def test_bad_calls_name_the_cause(graph, options, cause):
    with pytest.raises(solvers.InputError, match=cause):
        solvers.solve(graph, **options)


def test_a_set_that_fails_the_check_is_never_returned(monkeypatch):
    solvers.solve(nx.petersen_graph(), method="hybrid")
    monkeypatch.setattr(methods, "occupy_greedily", lambda *args, **options: None)
    with pytest.raises(RuntimeError, match="failed its check"):
        solvers.solve(nx.petersen_graph(), method="hybrid")


def test_only_the_usual_sweeps_are_cut_and_only_on_a_large_network(monkeypatch):
    graph = solvers.load("er:n=600,c=8")

    def members(**options):
        return solvers.solve(graph, method="bpd", **options).members

    usual, fewer, own = members(), members(t0=20, t1=4), members(t0=100, t1=9)
    monkeypatch.setattr("solvers.algorithms.decimation._MOST_LINKS_SWEPT_IN_FULL", graph.link_count - 1)
    assert members() == fewer != usual and members(t0=100, t1=9) == own
