"""What may depend on the clock, and how often a search looks at it. No test here measures any time."""

import itertools
import time

import networkx as nx
import pytest

import solvers
from solvers.problem.definition import Problem
from solvers.runs.run import record
from solvers.search.reduction import reduce
from solvers.support.deadline import Deadline
from solvers.variants import backbone, connected
from solvers.variants.balls import balls_of
from tests.oracles import AMPLE_TIME
from tests.scenarios import as_graph
from tests.solvers.search.covers import whole_of


@pytest.mark.parametrize(("source", "asked"), [("karate", {}), ("ieee57", {"fold": 2})])
def test_a_stall_at_any_moment_leaves_a_proved_set_as_it_is(monkeypatch, source, asked):
    graph = solvers.load(source)

    def members(stall_at):
        looks = itertools.count()
        monkeypatch.setattr(time, "perf_counter", lambda: 0.9 * (next(looks) > stall_at))
        run = solvers.solve(graph, time_limit=10, **asked)
        assert run.optimal
        return run.members, next(looks)

    usual, count = members(10**9)
    assert all(members(moment)[0] == usual for moment in range(min(count, 60)))


def test_a_part_s_work_follows_the_clock_only_when_time_runs_short(monkeypatch):
    monkeypatch.setattr(time, "perf_counter", lambda: now)
    now = 0
    deadline, planned = Deadline(), []
    deadline.start(10)
    for now in (0, 4, 8):  # noqa: B007
        planned.append(deadline.part(0.5).planned)
    assert planned == [5, 5, 1]


@pytest.mark.parametrize("name", ["prune", "anneal"])
def test_a_pass_over_a_long_backbone_comes_in_chunks(monkeypatch, name):
    """On a cycle, each member has its neighbours searched for in vain, as far as the search may go."""
    deadline, works, move = Deadline(), [], getattr(backbone, name)

    def watched(own, detour, *others):
        outcome = move(own, detour, *others)
        works.append(detour.work[0] / backbone._WORK_PER_CHUNK)
        deadline.expire()
        return outcome

    monkeypatch.setattr(connected, name, watched)
    graph, problem = solvers.load("cycle:n=5000"), Problem(connected=True)
    assert record(graph, "best", 1, time_limit=AMPLE_TIME, problem=problem, deadline=deadline).run.size == 4998
    assert 1 < works[0] < 1.1 and len(works) <= 2


def test_a_stopped_search_does_not_go_through_its_components():
    deadline, late = Deadline(), []

    def progress(stage, share):
        if late or stage.startswith("Tiling"):
            deadline.expire()
            late.append(stage)

    cycles = as_graph(nx.disjoint_union_all([nx.cycle_graph(5)] * 200))
    record(cycles, "exact", 1, None, progress, time_limit=AMPLE_TIME, deadline=deadline)
    assert 0 < len(late) < 20


def test_reductions_on_a_dense_network_look_at_the_clock_as_they_go():
    stages = []
    reduce(*whole_of(nx.complete_graph(250), total=True), lambda *told: stages.append(told), lambda: 1)
    assert len(stages) > 5


def test_a_ball_that_fills_its_component_ends_there():
    """Following all the links would take some fifty chunks."""
    graph, stages = as_graph(nx.disjoint_union_all([nx.complete_graph(400)] * 2)), []
    starts, entries = balls_of(graph, Problem(distance=2), lambda *told: stages.append(told))
    assert sorted(entries[starts[799] : starts[800]]) == list(range(400, 800)) and len(stages) == 2
