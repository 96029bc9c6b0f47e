"""What one tab does must not undo another's work."""

import threading
from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import pytest

import solvers
from explorer.session.address import read_address
from explorer.session.request import Request
from explorer.session.solving import solved
from solvers.support.progress import Cancelled, silent
from tests import oracles
from tests.explorer.session.test_states import er, viewing
from tests.scenarios import link_of, named


@pytest.mark.parametrize(("fields", "step"), [("", None), ("&step=3", 3)])
def test_a_link_to_another_tab_hands_on_explores_step(solver, fields, step):
    view = viewing(solver, f"network=karate&tab=race{fields}")
    assert read_address(link_of(view.address)).step == step


def test_a_step_is_not_carried_over_to_a_run_that_explore_has_not_shown(solver):
    view = viewing(solver, "network=karate")
    view.param.update(cue=None, step=2, window=(0, 1, 0, 1), tab="race")
    assert view.address.step == 2
    solver.change(network=er(30, 2))
    solver.finish()
    assert (view.address.step, view.address.window) == (None, None)


def test_cancel_keeps_the_best_set_of_a_search_that_another_tab_still_wants():
    source = "regular:n=3000,c=5,seed=77"
    request, graph = Request(named(source, time_limit=600)), solvers.load(source)
    has_begun, leaves, hurry, traces = threading.Event(), threading.Event(), threading.Event(), []

    def stay(*_):
        has_begun.set()
        if leaves.is_set():
            raise Cancelled

    def watch(trace):
        traces.append(trace)
        if trace[-1][1] < trace[0][1]:
            hurry.set()

    with ThreadPoolExecutor(1) as pool:
        patient = pool.submit(solved, request, graph, stay)
        try:
            assert has_begun.wait(300)
            kept = solved(request, graph, silent, watch, hurry)[0]
            assert not patient.done()
        finally:
            leaves.set()
    assert kept.run.size <= traces[-1][-1][1] and kept.trace[: len(traces[-1])] == traces[-1]
    assert nx.is_dominating_set(oracles.to_networkx(graph), kept.run.members)
