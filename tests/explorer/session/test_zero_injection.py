"""Zero injection in a tab's states and links, with no browser."""

import io

import solvers
from explorer.session.address import Address, read_address
from explorer.session.request import Request
from solvers.scenario.scenario import Scenario
from tests.explorer.session.test_reach import curve_of
from tests.explorer.session.test_states import viewing
from tests.oracles import AMPLE_TIME
from tests.scenarios import link_of, named, upload


def test_the_buses_stay_with_their_grid_and_come_back(solver):
    viewing(solver, "network=ieee57&zero_injection=auto&rule=power")
    grid = solver.request.network
    assert solver.result.recording.run.size == 12
    solver.open_network(named("directed:n=30,c=3"))
    assert solver.request.variants == ["directed"]
    solver.open_network(grid)
    solver.finish()
    assert (solver.request.variants, solver.result.recording.run.size) == (["zero_injection"], 12)


def test_a_drawing_keeps_its_buses_and_says_when_the_last_one_goes(solver):
    editor = viewing(solver, "network=links:a-b-c-d&zero_injection=c&draw=true").editor
    editor.rename("c", "junction")
    assert solver.request.scenario["zero_injection"] == ("junction",)
    editor.delete("junction")
    assert "zero injection is off" in solver.announcement
    solver.change(connected=True)
    editor.undo()
    assert solver.request.variants == ["connected"]


def test_the_link_of_an_upload_keeps_the_switch_but_names_no_bus():
    request = Request(upload("grid.txt", b"a b", zero_injection="auto", rule="power"))
    assert read_address(link_of(Address(request))).request.scenario.options == request.scenario.options
    private = request.changed(zero_injection=("secret",))
    assert "secret" not in link_of(Address(private))


def test_a_longer_reach_may_need_more_sensors(monkeypatch):
    """Once two lone buses are linked, neither can be inferred."""
    monkeypatch.setattr("explorer.page.explore.curves._SECONDS_PER_SEARCH", AMPLE_TIME)
    graph = solvers.load(io.BytesIO(b"u,v,length\na,b,1\nc,d,2\ne,f,3\n"), at_most=1)
    curve = curve_of(Scenario.of_object(graph, {"zero_injection": "all"}))
    for stop, size, bound in curve:
        assert size == bound == sum(length <= stop for length in (1, 2, 3))
    assert curve[0, 1] < curve[-1, 1]
