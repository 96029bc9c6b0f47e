"""Thresholds, radii and sites in the page's state, with no browser."""

import io

import networkx as nx
import numpy as np
import pytest

import solvers
from explorer.drawing.ground import ground_of, outlines, scale_bar
from explorer.exports.scenarios import write_python
from explorer.page.explore.curves import members_needed
from explorer.page.percolation.grow import showing_for
from explorer.session.address import read_address
from explorer.session.answering import final_result
from explorer.session.reach_scale import scale_of
from explorer.session.request import Request
from explorer.session.solving import solved
from solvers.formats.common.options import DataFile
from solvers.measures import Reach
from solvers.scenario.packing import packed, unpacked
from solvers.scenario.scenario import Scenario
from solvers.support.progress import silent
from tests.explorer.session.test_states import viewing
from tests.oracles import AMPLE_TIME, minimum_size
from tests.scenarios import as_graph, link_of, upload
from tests.solvers.reach.test_brute_force import great_circle

ROADS = b"u,v,length\nA,B,400\nB,C,300\nC,D,400\nD,E,100\n"
POINTS = b"name,x,y\na,0,0\nb,3,4\nc,30,40\n"


def curve_of(scenario):
    return members_needed(final_result(Request(scenario), silent), silent)


def opened(solver, network):
    viewing(solver, "network=teaching")
    solver.open_network(network)
    solver.finish()
    return solver.result


@pytest.mark.parametrize(
    "query",
    [
        "network=town&radius=0.25km",
        "network=town&two_mode=true&budget=20.5&costs=rent&weights=people",
        "network=lesmis&values=weight&at_least=2&at_most=9&radius=4",
    ],
)
def test_a_link_holds_the_reach(query):
    address = read_address(query)
    assert address.problems == () and address.request.scenario.reach
    assert read_address(link_of(address)).request == address.request


@pytest.mark.parametrize(
    ("query", "complaint"),
    [
        ("network=er:n=50,c=3&radius=5", "neither points nor values"),
        ("network=town&radius=far", "“radius” must be a number"),
        ("network=town&sites=/etc/passwd", "it is no setting here"),
        ("network=town&weights=people", "means nothing without “budget”"),
        ("network=town&two_mode=true&distance=2", "cannot be combined with “sites”"),
        ("network=lesmis&radius=3&method=bpd", "bpd cannot do “radius”"),
    ],
)
def test_a_links_slip_is_named_and_the_rest_is_solved(query, complaint):
    address = read_address(query)
    assert complaint in " ".join(address.problems)
    assert final_result(address.request.changed(time_limit=1), silent).graph.node_count


def test_uploaded_points_get_a_radius_at_which_every_client_has_a_site(solver):
    result = opened(solver, upload("points.csv", POINTS))
    assert result.graph.points and result.graph.link_count and "These are points" in solver.announcement
    solver.open_network(upload("points.csv", POINTS, sites=DataFile("sites.csv", b"x,y\n0,0\n99,99\n")))
    solver.finish()
    assert solver.result.recording.run.members == [1] and 50 <= solver.request.scenario.reach.radius <= 52
    assert unpacked(packed(solver.upload)) == solver.upload
    solver.move_limit("radius", 49)
    solver.finish()
    assert "client 'c'" in solver.refusal and "A radius of 50 would do" in solver.refusal
    assert solver.request == solver.result.request


def test_a_radius_along_links_keeps_the_pins_and_the_picture_and_takes_an_able_method(solver):
    before = opened(solver, upload("roads.csv", ROADS))
    solver.choose_method("bpd")
    solver.pin_all(("B",), "forbidden")
    solver.change(distance=2)
    solver.set_reach(Reach(radius=700.0))
    solver.finish()
    assert solver.result.recording.run.members == ["C"] and "distance, which is now off" in solver.announcement
    solver.move_limit("radius", 300, is_dragging=True)
    solver.finish()
    assert solver.draft.recording.run.size == 3 and solver.request.scenario.reach.radius == 700
    assert np.array_equal(solver.draft.positions, solver.result.positions)
    assert solver.result.graph.source is before.graph.source  # the file is not read again for each stop
    plain = solved(Request.plain(solver.request.network, method="bpd"), solver.result.graph, silent)[0]
    assert plain.run.size == 2


def test_a_link_gives_the_picture_that_a_moved_threshold_gave(solver):
    view = viewing(solver, "network=lesmis&at_least=2")
    solver.move_limit("at_least", 3)
    solver.finish()
    again = final_result(read_address(link_of(view.address)).request, silent)
    assert solver.request.origin == {"at_least": 2} and np.array_equal(again.positions, solver.result.positions)


@pytest.mark.parametrize("name", ["at_least", "at_most"])
def test_the_histogram_and_the_curve_are_those_of_the_data(name, monkeypatch):
    monkeypatch.setattr("explorer.page.explore.curves._SECONDS_PER_SEARCH", AMPLE_TIME)
    club = nx.karate_club_graph().subgraph(range(12)).copy()
    graph = as_graph(club, **{name: 3})
    scale, curve = scale_of(graph, graph.reach, name, silent), curve_of(Scenario.of_object(graph, {}))

    def kept(limit):
        own = nx.empty_graph(club)
        own.add_edges_from(
            (*link,)
            for *link, weight in club.edges(data="weight")
            if (weight >= limit if name == "at_least" else weight <= limit)
        )
        return own

    assert scale.stops == (1, 2, 3, 4, 5, 6)
    assert scale.passing()[1:-1].tolist() == [kept(stop).number_of_edges() for stop in scale.stops[1:-1]]
    assert sorted(curve.tolist()) == [[stop, *[minimum_size(kept(stop))] * 2] for stop in scale.stops]


@pytest.mark.parametrize(
    ("reach", "order"),
    [
        (
            Reach(),
            ["1 link, with length up to 100", "2 links, with length up to 300", "3 links, with length up to 400"],
        ),
        (Reach(at_least=300.0), ["1 link, with length down to 400", "3 links, with length down to 300"]),
    ],
)
def test_grow_adds_the_links_in_the_order_of_their_values(reach, order):
    showing = showing_for(
        final_result(Request(upload("roads.csv", ROADS, method="glr").with_reach(reach)), silent), silent
    )
    assert all(any(words in sentence for sentence in showing.sentences) for words in order)
    assert showing.film.links_at(1).tolist() in ([[[0, 1]], [[2, 3]]] if reach else [[[3, 4]]])


@pytest.mark.parametrize(("longitude", "latitude"), [(11, 48), (180, -17), (40, 89.99)])
def test_points_are_drawn_in_true_proportions_with_true_circles(longitude, latitude):
    places = np.random.default_rng(1).uniform(-1, 1, (30, 2)) * [0.02 if latitude < 80 else 180, 0.01]
    places += [longitude * (latitude < 80), latitude]
    table = "lon,lat\n" + "".join(f"{(x + 180) % 360 - 180},{y}\n" for x, y in places)
    points = upload("a.csv", table.encode(), format="points", radius=400, method="greedy")
    picture = final_result(Request(points), silent).picture
    ground = ground_of(picture)
    drawn = ground.scale * np.hypot(*(picture.positions[1:] - picture.positions[0]).T)
    assert drawn == pytest.approx([great_circle(places[0], other) for other in places[1:]], abs=0.05)
    rims = outlines(picture, ground, picture.last_step) - picture.positions[ground.members, None]
    assert ground.scale * np.hypot(*rims.T) == pytest.approx(400, abs=0.05)
    assert scale_bar(ground, 10 / ground.scale) == (pytest.approx(100), "1 km")


@pytest.mark.parametrize("options", [{"radius": 700}, {"two_mode": True, "radius": 400}, {"at_most": 300}])
def test_the_python_for_a_network_in_hand_repeats_its_reach(options):
    graph = solvers.load(io.BytesIO(ROADS), **options)
    result = final_result(Request(Scenario.of_object(graph, {})), silent)
    write_python(result.subject(), file := io.BytesIO())
    exec(file.getvalue(), script := {})
    assert script["run"].size == result.recording.run.size == solvers.solve(graph).size


def test_the_curve_begins_where_every_client_first_has_a_site():
    table = b"site,client,metres\nA,x,5\nB,y,37\nA,y,90\nB,x,100\n"
    graph = solvers.load(io.BytesIO(table), two_mode=True, radius=50)
    curve = curve_of(Scenario.of_object(graph, {}))
    assert (curve[0].tolist(), curve[-1].tolist()) == ([37, 2, 2], [100, 1, 1])
