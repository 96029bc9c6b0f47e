"""What cannot be measured is refused by its row or its cause, and before the memory is taken."""

import io
import tracemalloc

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import solvers
from solvers.problem.checker import broken_rule, unobserved_targets
from solvers.variants import balls
from tests.scenarios import problem_on

ROADS = "u,v,length\na,b,400\nb,c,{}\n"
PLACES = "name,lat,lon\na,48.1,11.5\nb,{},{}\nc,48.3,11.6\n"
TRIPS = "site,client,metres\nS,c1,100\nS,c2,900.5\nT,c2,950\nT,c3,1200\n"


def solve(text, reach, **asked):
    return solvers.solve(solvers.load(io.StringIO(text), **reach), **asked)


@pytest.mark.parametrize(
    ("text", "reach", "cause"),
    [
        ("u,v,length\na,b,4\nb,c\n", {"radius": 5}, "line 3: the link from 'b' to 'c' has no length"),
        (ROADS.format("#REF!"), {"at_most": 5}, "line 3: the link from 'b' to 'c' has the value '#REF!'"),
        (ROADS.format(-2), {"radius": 5}, "line 3: .* has the length '-2', which is negative"),
        (ROADS.format("far"), {"radius": 5}, "line 3: .* has the length 'far', which is not a number"),
        ("1 2 5\n# note\n2 3 x\n", {"radius": 5}, "line 3: the link from '2' to '3'"),
        (ROADS.format(1), {"radius": "5km"}, "has a unit, but the values 'length' name none"),
        (ROADS.format(1), {"radius": "5 furlongs"}, "the unit 'furlongs', but the units are m, km, mi"),
        (ROADS.format(1), {"radius": -1}, "“radius” must be at least 0"),
        (ROADS.format(1), {"at_least": "high"}, "“at_least” must be a number"),
        (ROADS.format(1), {"at_least": 5, "at_most": 1}, "no value is both at least 5 and at most 1"),
        (ROADS.format(1), {"values": "time", "radius": 1}, "no values 'time'; its links have 'length'"),
        (ROADS.format(1), {"values": "length"}, "only says where the values are"),
        ("from,to,lanes,length\na,b,1,400 m\nb,c,2,3 m\n", {"radius": 5}, "line 2: .* '400 m', which is not a number"),
        (
            "name,lat,lon\nA,52.5N,13.4E\nB,52.5S,13.4E\n",
            {"radius": 5},
            "line 2: the longitude '13.4E' is not a number",
        ),
        ("name,geometry\nA,POINT (1 2)\nB,POINT (3 4)\n", {"radius": 5}, "longitude and latitude, or x and y"),
        ("a b\nb c\n", {"radius": 5}, "radius needs points or values on the links"),
        (PLACES.format(98.2, 11), {"radius": 5}, "line 3: the latitude '98.2' is impossible"),
        (PLACES.format(48, 400), {"radius": 5}, "line 3: the longitude '400' is impossible"),
        (PLACES.format("", 11), {"radius": 5}, "line 3: the point has no latitude"),
        (PLACES.format("north", 11), {"radius": 5}, "line 3: the latitude 'north' is not a number"),
        (PLACES.format(48, 11), {}, "“radius”"),
        (PLACES.format(48, 11), {"radius": 5, "at_most": 1}, "“at_most” is for links with values"),
        (PLACES.format(48, 11), {"radius": 5, "two_mode": True}, "Give points their “sites”"),
        (PLACES.format(48, 11), {"radius": 5, "sites": io.StringIO("x,y\n1,2\n")}, "the sites have x and y, but"),
        ("x,y\n0.5,1\n2,3.5\n", {"radius": "500m"}, "has a unit, but the points' x and y have none"),
        (
            TRIPS,
            {"two_mode": True, "radius": 500},
            "client 'c2' .*A radius of 900.5 would do for it, and 1,200 for all",
        ),
        (TRIPS, {"two_mode": True, "at_least": 901}, "client 'c1' .*A threshold of 100 would do$"),
    ],
)
def test_the_cause_is_named(text, reach, cause):
    with pytest.raises(solvers.InputError, match=cause):
        solve(text, reach)


@pytest.mark.parametrize(
    ("asked", "cause"),
    [
        ({"occupied": ["c1"]}, "'c1' is a client, and only sites can be occupied"),
        ({"targets": ["S"]}, "'S' is a site"),
        ({"forbidden": ["S"]}, "client 'c1' .* no site that may be occupied can reach it, with any radius"),
        ({"fold": 2, "targets": ["c2"], "radius": 901}, "only 1 site can reach it. A radius of 950 would do"),
        ({"weights": {"c1": 1, "c2": 1, "c3": 1}}, "“weights” means nothing without “budget”"),
        ({"budget": 1, "weights": {"c1": 1, "c2": 1}}, "'c3' has no weight"),
        ({"budget": 1, "weights": {"c1": 1, "c2": 1, "c3": -1}}, "weights must be positive"),
        ({"budget": 1.5}, "“budget” must be a whole number"),
        ({"distance": 2}, "“sites” cannot be combined with “distance”"),
        ({"method": "bpd"}, "bpd cannot do “sites”"),
    ],
)
def test_what_does_not_fit_sites_is_named(asked, cause):
    with pytest.raises(solvers.InputError, match=cause):
        solve(TRIPS, {"two_mode": True, "radius": 2000}, **asked)


def test_the_radius_that_is_named_for_a_client_is_the_least_that_does():
    rng = np.random.default_rng(1)
    clients, sites = (pd.DataFrame(rng.uniform(0, 0.1, (count, 2)), columns=["lon", "lat"]) for count in (30, 4))
    with pytest.raises(solvers.InputError, match=r"would do for it, and [\d,.]+ m for all") as refusal:
        solvers.solve(clients, sites=sites, radius="1km")
    least = float(str(refusal.value).split()[-4].replace(",", ""))
    assert solvers.solve(clients, sites=sites, radius=least).dominating
    with pytest.raises(solvers.InputError, match="no site can reach it"):
        solvers.solve(clients, sites=sites, radius=least * 0.9999)


def test_what_knows_only_the_plain_problem_does_not_pass_over_a_radius():
    roads = solvers.load(io.StringIO(ROADS.format(400)), radius=800)
    for function in (solvers.count, solvers.coarse_grain, solvers.percolation_theory):
        with pytest.raises(solvers.InputError, match="cannot do “radius”"):
            function(roads)
    assert solvers.count(solvers.load(io.StringIO(ROADS.format(900)), at_most=400)).size == 2


def test_a_distance_on_a_network_with_lengths_is_asked_about():
    for text, distance in (("u,v,km\na,b,3\nb,c,4\n", 2), ("a b 400\nb c 300\n", 500)):
        with pytest.raises(solvers.InputError, match=f"What is the distance {distance}") as raised:
            solve(text, {}, distance=distance)
        runs = [solve(text, {}, **{"distance": distance} | each["keywords"]) for each in raised.value.answers]
        assert [run.size for run in runs] == [3 if distance == 2 else 1, 1]
    assert solvers.solve(nx.karate_club_graph(), distance=2).warnings == ()


def test_too_many_pairs_of_points_are_refused_before_they_are_stored(monkeypatch):
    monkeypatch.setenv("DOMSET_MAX_LINKS", "1000000")
    places = np.random.default_rng(1).uniform(0, 1, (20_000, 2))
    tracemalloc.start()
    with pytest.raises(solvers.InputError, match="pairs within the radius 2 is over the limit of 1,000,000 links"):
        solvers.solve(places, radius=2)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 100e6  # the pairs would take 3 GB


def test_the_limit_on_pairs_of_points_is_exact(monkeypatch):
    line = np.column_stack([np.arange(5000.0), np.zeros(5000)])
    monkeypatch.setenv("DOMSET_MAX_LINKS", "4999")
    assert solvers.solve(line, radius=1, method="glr").size == 1667
    monkeypatch.setenv("DOMSET_MAX_LINKS", "4998")
    with pytest.raises(solvers.InputError, match="over the limit"):
        solvers.solve(line, radius=1, method="glr")


def test_too_many_pairs_along_links_are_refused_from_a_sample_but_never_for_one_hub(monkeypatch):
    searched, fill = [], balls._fill_by_links
    monkeypatch.setattr(balls, "_fill_by_links", lambda *given: searched.append(given[6].sum()) or fill(*given))
    monkeypatch.setenv("DOMSET_MAX_PAIRS", "100000")
    with pytest.raises(solvers.InputError, match="the distance 4 is over the limit"):
        solvers.solve(solvers.load("er:n=20000,c=4"), distance=4, method="greedy")
    assert set(searched) == {1000}
    sampled = np.random.default_rng(0).choice(20_000, 1000, replace=False)[0]
    inward = nx.DiGraph((node, sampled) for node in range(20_000))
    graph = nx.DiGraph()
    graph.add_nodes_from(range(20_000))
    graph.add_edges_from(inward.edges)
    assert solvers.solve(graph, distance=2, directed=True, method="greedy").size == 19_999


@pytest.mark.parametrize(
    ("text", "reach", "missed"),
    [
        (ROADS.format(400), {"radius": 799}, ["c"]),
        (ROADS.format(401), {"at_most": 400}, ["c"]),
        ("name,x,y\na,0,0\nb,3,4\nc,3,4.1\n", {"radius": 5}, ["c"]),
        ("site,client,km\na,b,1\na,c,2\n", {"radius": 1, "two_mode": True}, ["c"]),
    ],
)
def test_the_checker_goes_by_the_data_and_not_by_the_links_that_were_made_of_it(text, reach, missed):
    graph = solvers.load(io.StringIO(text), **reach)
    complete = solvers.Graph.from_links(3, [(0, 1), (0, 2), (1, 2)])
    vars(graph).update(indptr=complete.indptr, indices=complete.indices)
    assert graph.names_of(unobserved_targets(graph, problem_on(graph), np.array([0]))) == missed


def test_the_checker_holds_a_set_to_its_sites_and_its_money():
    graph = solvers.load(io.StringIO(TRIPS), two_mode=True)
    problem = problem_on(graph, costs={"S": 0.1, "T": 0.2}, budget=0.3)
    assert [broken_rule(graph, problem, np.array(members)) for members in ([0, 1], [0, 2])] == ["", "the sites"]
    assert broken_rule(graph, problem_on(graph, costs={"S": 0.1, "T": 0.21}, budget=0.3), np.arange(2)) == "the budget"
