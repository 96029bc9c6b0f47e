"""What Compare and Explore offer is what they show, also while they are at work."""

import csv
import io

import numpy as np
import pytest

import solvers
from explorer.exports.images import sheet_of
from explorer.page.compare import tab as compare
from explorer.page.explore.tab import ExploreTab
from solvers.runs.methods import methods_for
from solvers.search.roles import Role
from solvers.support.progress import silent
from tests.explorer.session.test_states import viewing

NETWORK = "regular:n=40,c=3"


def rows_of(offer, title):
    file = next(each for each in offer.files if each.title.startswith(title))
    return list(csv.DictReader(io.StringIO(file.content(silent).decode("utf-8-sig"))))


@pytest.fixture
def comparing(solver, monkeypatch):
    """Compare, just opened. Its charts get no points."""
    monkeypatch.setattr(compare, "run_missing", lambda *_, **__: None)
    monkeypatch.setattr(compare, "_predict", lambda *_: None)
    tab = compare.CompareTab(viewing(solver, f"network={NETWORK}&tab=compare"))
    tab.catch_up()
    return tab


def finished_table(tab):
    tab.solver.finish()
    tab.solver.finish(lambda: not tab._solving.running)
    return {row["method"]: row for row in rows_of(tab.offer(0), "Table")}


def test_compare_follows_the_methods_seed(comparing):
    sizes = {seed: solvers.solve(solvers.load(NETWORK), method="greedy", seed=seed).size for seed in range(1, 30)}
    other = next(seed for seed in sizes if sizes[seed] != sizes[1])
    for seed in (1, other):
        comparing.solver.change(seed=seed)
        row = finished_table(comparing)["greedy"]
        assert (int(row["size"]), int(row["seed"])) == (sizes[seed], seed)


def test_run_again_runs_every_method_again(comparing, monkeypatch):
    finished_table(comparing)
    ran, recorded = [], solvers.runs.run.record

    def record(graph, method, *arguments, **keywords):
        ran.append(method)
        return recorded(graph, method, *arguments, **keywords)

    monkeypatch.setattr("solvers.runs.run.record", record)
    comparing._run_again()
    finished_table(comparing)
    assert ran == list(methods_for([]))


def test_compares_table_names_the_methods_that_have_not_finished(comparing):
    offer = comparing.offer(0)
    rows = [(row["method"], row["size"], row["finished"]) for row in rows_of(offer, "Table")]
    assert rows == [(name, "", "False") for name in methods_for([])]
    assert "Not finished" in offer.warning and "Exact" in offer.warning
    assert {row["finished"] for row in finished_table(comparing).values()} == {"True"}
    comparing.solver.finish(lambda: comparing._view)
    assert "only 0 of its 180 runs" in comparing.offer(0).warning
    assert "Not finished" not in comparing.offer(0).warning


def test_roles_are_exported_only_as_far_as_they_are_known(solver, monkeypatch):
    monkeypatch.setattr("explorer.page.explore.roles_panel.find_roles", lambda *_: None)
    tab = ExploreTab(viewing(solver, "network=karate&method=exact&roles=true"))
    tab.build()
    tab.catch_up()
    assert "role" not in rows_of(tab.offer(0), "Node table")[0]
    assert "No role has been worked out yet" in tab.offer(0).warning
    solver.roles = np.array([Role.UNDECIDED] * 2 + [Role.NEVER] * 32, np.uint8)
    assert [row["role"] for row in rows_of(tab.offer(0), "Node table")] == ["undecided"] * 2 + ["never"] * 32
    assert "2 nodes undecided" in tab.offer(0).warning
    solver.roles = np.full(34, Role.NEVER, np.uint8)
    assert tab.offer(0).warning == ""


def test_an_animation_of_bpd_keeps_the_zoom_though_not_the_domains(solver):
    viewing(solver, "network=er:n=3000,c=8&method=bpd")
    subject = solver.result.subject()
    subject.window = (0.1, 0.4, 0.2, 0.5)
    replay = subject.to_replay()
    assert replay.placement is solver.result.placement.guide
    assert sheet_of(replay).views[0].window == subject.window
