"""Compare's sweeps, the line that says what a change did, and a race against what was kept."""

import shlex
from pathlib import Path

import numpy as np
import pytest

import solvers
from explorer.cli import main
from explorer.page.compare import plans
from explorer.page.compare.tab import CompareTab
from explorer.page.explore.curves import what_a_budget_buys
from explorer.page.race.tab import RaceTab
from explorer.session.address import read_address
from explorer.session.sweep_settings import SweepSettings
from solvers.support.progress import silent
from tests.explorer.session.test_states import viewing
from tests.explorer.session.test_what_tabs_export import rows_of
from tests.oracles import AMPLE_TIME
from tests.scenarios import link_of, named, upload

ROADS = b"from,to,km\n" + "".join(f"n{node},n{node + 1},{node % 4 + 1}\n" for node in range(20)).encode()


@pytest.fixture(autouse=True)
def without_the_table_and_the_theory(monkeypatch):
    monkeypatch.setattr("explorer.page.compare.tab.solve_all", lambda *_: None)
    monkeypatch.setattr("explorer.page.compare.tab._predict", lambda *_: None)


def settled(tab):
    tab.solver.finish()
    tab.solver.finish(lambda: not any(job.running for job in (*tab._jobs, tab._charting)))
    return tab._view


def comparing(solver, query):
    tab = CompareTab(viewing(solver, f"{query}&tab=compare"))
    tab.catch_up()
    settled(tab)
    return tab


@pytest.mark.parametrize(
    "query",
    [
        "network=static:n=60,c=4,lambda=2.5",
        "network=directed:n=40,c=4&directed=true",
        "network=directed:n=40,c=4",
        "network=cycle:n=9",
        "network=lesmis&method=bpd",
        "network=town&two_mode=true&budget=3&weights=people",
        "network=ieee14&zero_injection=auto&costs=price&occupy=2",
        "network=links:a",
    ],
)
def test_every_knob_on_offer_can_be_swept_and_can_have_curves(solver, query):
    viewing(solver, query)
    opening = plans.plan_for(solver.result, SweepSettings(), silent)
    assert opening.findings.tasks and not opening.notes
    for name in opening.knobs:
        is_choice = name in ("method", "r_of", "rule")
        settings = (
            SweepSettings("time_limit" if name == "rule" else "distance", each=name)
            if is_choice
            else SweepSettings(name)
        )
        if name == "r_of" or settings.vary not in opening.knobs:
            settings = SweepSettings("x" if "x" in opening.knobs else "time_limit", each=name)
        plan = plans.plan_for(solver.result, settings, silent)
        assert plan.findings.tasks and not plan.findings.failures and not plan.notes, name


@pytest.mark.parametrize(
    "query",
    [
        "network=er:n=100,c=4&method=bpd&t0=20&vary=x&over=2:6:2&each=n&each_of=50/100&samples=2",
        "network=er:n=60,c=4&seed=5&vary=c&over=2/3&each=method&each_of=glr/bpd/exact&time_limit=50&samples=1",
        "network=er:n=60,c=4&target=1&target=2&method=greedy&vary=c&over=2/3&samples=1",
        "network=ieee14&method=greedy&cost_list=1,2,3,4,5,6,7,8,9,1,2,3,4,5&vary=budget&over=3/9",
        "network=karate&method=hybrid&vary=shuffle&samples=3",
        "upload",
    ],
)
def test_the_exported_command_goes_on_from_the_exported_rows(solver, tmp_path, monkeypatch, query):
    monkeypatch.chdir(tmp_path)
    tab = comparing(solver, "network=tree&method=greedy&vary=at_most&over=1:4" if query == "upload" else query)
    if query == "upload":
        solver.open_network(upload("roads.csv", ROADS, at_most=2))
    view = settled(tab)
    for file in tab.offer(0).files[-3:]:
        Path(file.name).write_bytes(file.content(silent))
    words, saved = shlex.split(Path("sweep.sh").read_text(), comments=True)[1:], Path("sweep.csv").read_text()
    monkeypatch.setattr("explorer.cli.commands.sweep.wanted_minima", lambda *_: [])
    assert main(words) == 0 and Path("sweep.csv").read_text() == saved and Path("sweep.png").exists()
    sweep = view.findings.sweeps[-1]
    assert main([*words, f"--samples={sweep.samples + 1}", "--output=afresh.csv"]) == 0

    def sizes(name):
        return {tuple(line.split(",")[:11]) for line in Path(name).read_text().splitlines()}

    assert sizes("sweep.csv") < sizes("afresh.csv") and saved.count("\n") > sweep.samples


def test_a_link_holds_the_sweep_and_a_point_opens_its_very_run(solver):
    query = "network=er:n=200,c=6&x=4&method=bpd&vary=c&over=3/6&measure=size&each=method&each_of=greedy/bpd&samples=3"
    tab = comparing(solver, query)
    before = tab._view
    greedy = next(each for each in before.chart.series if each.label == "Impact greedy")
    tab._open_point(6, greedy.y[1])
    solver.finish()
    run, seed = solver.result.recording.run, solver.scenario["seed"]
    (row,) = (row for row in before.findings.rows if (row["seed"], row["method"]) == (str(seed), "greedy"))
    assert (tab.state.tab, run.size, row["c"]) == ("explore", int(row["size"]), "6")
    tab.state.tab = "compare"
    again = comparing(solver, link_of(tab.state.address))
    assert [task.key for task in again._view.findings.tasks] == [task.key for task in before.findings.tasks]


def test_a_long_sweep_says_its_cost_and_waits_and_can_be_stopped_and_continued(solver, monkeypatch):
    monkeypatch.setattr("explorer.page.compare.tab._MOST_SECONDS_UNASKED", 0)
    tab = comparing(solver, "network=er:n=300,c=3&vary=c&over=1:5&samples=300")
    assert "0 of 1,500 runs done. To do: 1,500 runs, about" in tab._summary.object and tab._go.label == "Start"
    tab._start_or_stop()
    solver.finish(lambda: tab._view.findings.rows)
    tab._start_or_stop()
    first = list(settled(tab).findings.rows)
    assert tab._go.label == "Continue" and 0 < len(first) < 1500
    tab._start_or_stop()
    rows = settled(tab).findings.rows
    assert len(rows) == 1500 and {id(row) for row in first} <= {id(row) for row in rows}


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        (SweepSettings("fold", "3:1"), "start:end:step"),
        (SweepSettings("fold", "0/1"), "“Fold” must be at least 1"),
        (SweepSettings("fold", "1:1000"), "room for 500"),
        (SweepSettings("fold", "1/2", samples=10**6), "DOMSET_MAX_PAGE_RUNS"),
    ],
)
def test_a_bad_sweep_is_refused_and_the_points_stay(solver, settings, cause):
    tab = comparing(solver, "network=ieee14&method=greedy&vary=fold&over=1:3")
    before = tab._view
    assert len(before.findings.rows) == 2 and "At fold = 3: node '8' cannot have 3" in before.failures
    tab._ask(settings)
    assert settled(tab) is before and cause in tab.state.notice


def test_a_point_past_the_pages_limit_is_left_out(solver):
    view = comparing(solver, "network=er:n=30,c=2&vary=n&over=30/4000000&samples=1")._view
    assert len(view.findings.rows) == 1 and "DOMSET_MAX_" in view.failures


def test_what_a_budget_buys_is_what_greedy_observes(solver):
    viewing(solver, "network=ieee30&budget=2")
    budgets, observed = what_a_budget_buys(solver.result, silent)
    runs = [solvers.solve(solvers.load("ieee30"), method="greedy", budget=int(each)) for each in budgets]
    assert observed.tolist() == [run.observed for run in runs] and budgets.tolist() == list(range(len(budgets)))
    assert observed[-2] < observed[-1] == 30


@pytest.mark.parametrize(
    ("query", "change", "line"),
    [
        ("network=cycle:n=12&method=best", {"distance": 2}, "distance = 2: was 4, now 3."),
        ("network=cycle:n=12&method=best", {"seed": 2}, "seed = 2: no change, still 4 members."),
        ("network=cycle:n=12", {"method": "exact"}, "Exact: was a core of 12, now 4 members."),
        ("network=cycle:n=12&budget=1", {"budget": 3}, "budget = 3: +6 observed; was 3, now 9."),
        ("network=path:n=3&method=best", {"occupied": ("1",)}, "1 occupied pin: was 1, now 2."),
        ("network=path:n=3&method=best", {"network": named("path:n=9")}, "N = 9: was 1, now 3."),
        ("network=path:n=3&method=best", {"network": named("karate")}, "Zachary's karate club: was 1, now 4."),
        ("network=path:n=3&cost_list=1,5,1", {"costs": (1.0, 1.5, 1.0)}, "costs: the cost was 2, now 1.5."),
    ],
)
def test_a_line_says_what_a_change_did(solver, query, change, line):
    viewing(solver, query)
    assert solver.effect_of(solver.result) == ""
    for each in (change, {"layout": "peeling"}):
        solver.change(**each)
        solver.finish()
        assert solver.effect_of(solver.result) == line


def racing(solver, query, **change):
    view = viewing(solver, f"{query}&time_limit={AMPLE_TIME}")
    view.keep()
    solver.change(**change)
    solver.finish()
    view.tab = "race"
    tab = RaceTab(view)
    tab.catch_up()
    solver.finish(lambda: tab._race)
    return tab


@pytest.mark.parametrize(
    ("query", "change", "titles"),
    [
        ("network=er:n=300,c=8&method=bpd", {"x": 2}, ["Now (x = 2)", "Kept (x = 10)"]),
        ("network=town&method=best", {"radius": 150}, ["Now (radius = 150)", "Kept (radius = 300)"]),
        ("network=karate&method=best", {"forbidden": ("0",)}, ["Now (1 forbidden pin)", "Kept (no forbidden pins)"]),
        ("network=karate&method=best", {"shuffle": True}, ["Now (shuffle)", "Kept (no shuffle)"]),
        ("network=links:a-b,b-c,c-d,d-e&method=best", {"network": named("links:z-y,e-d,d-c,c-b")}, ["Now", "Kept"]),
    ],
)
def test_the_kept_scenario_races_and_the_differences_are_marked(solver, query, change, titles):
    tab = racing(solver, query, **change)
    race, kept = tab._race, tab.state.kept
    sets = [set(each.recording.run.members) for each in (solver.result, kept.result)]
    assert race.titles == titles and f"differ on {len(sets[0] ^ sets[1])}." in race.comparison
    for picture, own, other in zip(race.pictures, sets, sets[::-1], strict=True):
        marked = np.flatnonzero(picture.changes()["different"] <= picture.last_step)
        assert set(picture.graph.names_of(marked)) == own - other
    rows = rows_of(tab.offer(0), "Both sets")
    for column, own in zip(list(rows[0])[1:3], sets, strict=True):
        assert {row["name"] for row in rows if row[column] == "occupied"} == set(map(str, own))
    address = read_address(link_of(tab.state.address))
    assert (address.rival, kept.named_by(address.versus).scenario) == ("kept", kept.scenario)


def test_networks_that_only_number_their_nodes_alike_share_none(solver):
    race = racing(solver, "network=karate&method=best", network=named("ieee30"))._race
    assert "share no nodes" in race.comparison and all(each.other_set is None for each in race.pictures)


def test_a_reload_keeps_the_points_of_a_sweep_that_was_stopped(solver, monkeypatch):
    monkeypatch.setattr("explorer.page.compare.tab._MOST_SECONDS_UNASKED", 0)
    query = "network=er:n=310,c=3&vary=c&over=1:5&samples=300"
    tab = comparing(solver, query)
    tab._start_or_stop()
    solver.finish(lambda: tab._view.findings.rows)
    tab._start_or_stop()
    before = settled(tab).findings.rows
    after = comparing(solver, query)._view.findings.rows
    assert len(after) < 1500 and all(row in after for row in before)


def test_a_sweep_does_not_wait_for_the_search_in_the_sidebar(solver):
    state = viewing(solver, "network=er:n=900,c=1&method=best&time_limit=600&tab=compare&vary=x&over=4/8&samples=1")
    tab = CompareTab(state)
    tab.catch_up()
    settled(tab)
    solver.adjust("c", 9)
    assert tab._cards.styles["opacity"] == "0.4"
    solver.finish(lambda: [row["c"] for row in tab._view.findings.rows] == ["9", "9"])
    assert solver.job.running and not tab._cards.styles


def test_what_a_chart_cannot_show_or_conclude_is_said(solver):
    view = comparing(solver, "network=er:n=300,c=4&vary=c&over=0/1/8&measure=core&samples=1&log=xy")._view
    assert "leaves out 2 points" in view.about
    view = comparing(solver, "network=karate&method=greedy&vary=shuffle&measure=seconds")._view
    assert view.verdict.startswith("Seconds") and "degrees" not in view.verdict
    assert comparing(solver, "network=er:n=30,c=2&vary=n&over=30/1e9&samples=1")._view.failures
