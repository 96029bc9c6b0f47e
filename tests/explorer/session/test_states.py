"""The two states of a tab, on a plain event loop with no browser."""

import pytest

import solvers
from explorer.session.address import read_address
from explorer.session.request import Request
from explorer.session.view_state import ViewState
from solvers.networks.models import ModelSpec
from solvers.scenario.scenario import Scenario
from tests.scenarios import link_of, named, upload


def viewing(solver, query):
    view = ViewState(solver, read_address(query))
    solver.finish()
    return view


def er(n, c):
    return named(f"er:n={n},c={c}")


def members(solver):
    return solver.result.recording.run.members


def test_only_the_latest_request_is_answered(solver):
    answered = []
    solver.param.watch(lambda event: answered.append(event.new.request.network), "result")
    solver.start(Request(er(50, 2).changed(method="glr")))
    solver.change(network=er(60, 2), method="greedy")
    solver.finish()
    assert answered == [er(60, 2)]
    assert members(solver) == solvers.solve(solvers.load("er:n=60,c=2"), method="greedy").members


def test_a_drag_gives_drafts_and_its_release_makes_the_last_one_the_result(solver):
    solver.start(Request(er(50, 2).changed(method="glr")))
    solver.finish()
    first = solver.result
    for degree in (2.4, 2.8, 3.2):
        solver.drag(network=er(50, degree))
    solver.finish()
    draft = solver.draft
    assert (solver.result, solver.request, draft.graph.link_count) == (first, first.request, 80)
    solver.change(network=er(50, 3.2))
    assert (solver.result, solver.draft, solver.job.running) == (draft, None, False)


def test_cancelling_returns_to_the_request_on_show(solver):
    solver.start(Request(er(50, 2).changed(method="glr")))
    solver.finish()
    solver.change(network=er(70, 2))
    solver.job.cancel()
    assert solver.request.network == solver.result.request.network == er(50, 2)


def test_cancelling_a_search_that_has_just_started_over_still_keeps_a_set(solver):
    solver.start(Request(er(300, 8).changed(method="glr")))
    solver.finish()

    def start_over_and_cancel(event):
        if event.new and solver.request.scenario["time_limit"] == 500:
            solver.change(time_limit=600)
            solver.job.cancel()

    solver.param.watch(start_over_and_cancel, "trace")
    solver.change(method="best", time_limit=500)
    solver.finish()
    assert solver.result.request.scenario["time_limit"] == 600 and solver.result.recording.run.dominating


def test_an_impossible_number_stays_to_be_corrected_but_an_impossible_pin_is_taken_back(solver):
    solver.start(Request(named("teaching").changed(method="glr")))
    solver.finish()
    solver.pin(list(solver.result.graph.names).index("O"), "forbidden")
    solver.finish()
    assert "'O' cannot be observed" in solver.refusal and solver.request == solver.result.request
    odd = Scenario(ModelSpec.completed("regular", {"n": 11, "c": 3}))
    solver.change(network=odd)
    solver.finish()
    assert "11 × 3 is odd" in solver.refusal and solver.request.network == odd


@pytest.mark.parametrize(("chosen", "method"), [((), "best"), (("method",), "glr")])
def test_an_upload_is_solved_whole_unless_a_method_was_chosen(solver, chosen, method):
    solver.start(Request(er(50, 2).changed(method="glr")), chosen)
    solver.open_network(upload("path.txt", b"a b\nb c\n"))
    solver.finish()
    assert (solver.result.request.method, members(solver)) == (method, ["b"])


def test_the_address_gives_back_the_link_that_was_opened(solver):
    link = "network=karate&method=hybrid&seed=1&tab=race&step=0&rival=bpd&node=33"
    view = viewing(solver, link)
    assert solver.result.graph.names[view.selected] == 33
    assert link_of(view.address) == link


def test_no_view_ever_sees_a_selection_from_another_network(solver):
    view, seen = viewing(solver, "network=karate&node=33"), []
    view.remember(moves=(20,))
    solver.param.watch(lambda _: seen.append((view.selected, view.resume.moves)), "result")
    solver.choose_method("greedy")
    solver.finish()
    solver.open_network(named("tree"))
    solver.finish()
    assert seen == [(33, (20,)), (None, ())]


def test_a_notice_lasts_until_the_request_is_edited_and_returns_with_its_cause(solver):
    view = viewing(solver, "network=regular:n=10,c=3&node=nobody")
    assert "none is called 'nobody'" in view.notice
    for seed in (2, 3):
        solver.change(network=Scenario(ModelSpec.completed("regular", {"n": 11, "c": 3, "seed": seed})))
        assert (view.notice, view.cue) == ("", None)
        solver.finish()
        assert "is odd" in view.notice


def test_a_link_whose_pins_are_impossible_says_so_and_is_solved_without_them(solver):
    view = viewing(solver, "network=teaching&method=best&forbid=O")
    assert "'O' cannot be observed" in view.notice and len(members(solver)) == 5


def test_an_ambiguous_upload_opens_the_dialog_and_keeps_the_file(solver):
    view, likes = viewing(solver, "network=tree"), upload("likes.csv", b"a,likes,b\nb,hates,c\n")
    solver.open_network(likes)
    solver.finish()
    assert (view.dialog, view.notice, solver.upload.network) == ("import", "", likes)
    assert solver.request.network == named("tree")


def test_a_tap_selects_a_node_or_toggles_a_target(solver):
    view = viewing(solver, "network=tree")
    view.tap(0)
    assert (view.selected, solver.request.scenario["targets"]) == (0, None)
    view.picks_targets = True
    for node, targets in ((1, ("B",)), (2, ("B", "C")), (1, ("C",)), (2, None)):
        view.tap(node)
        assert (view.selected, solver.request.scenario["targets"]) == (0, targets)


def test_the_address_asks_for_work_under_way(solver):
    view = viewing(solver, "network=karate&node=3")
    solver.change(network=er(50, 2))
    assert (view.address.request.network, view.address.node) == (er(50, 2), None)
