"""Small seeded cases of every kind of reach, against all subsets. The truth is worked out from the raw numbers."""

import math
import random
from fractions import Fraction
from itertools import combinations

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import solvers
from solvers import load
from solvers.search import budget

pytestmark = pytest.mark.filterwarnings("ignore:No link passes")

CASES = 500

AS_IT_STANDS = {"accept": "zeros", "ways": "either"}
"""Random values raise doubts that real ones would not."""


def great_circle(one, other):
    """By the angle between two vectors, which is not the formula that the product uses."""
    a, b = (
        np.array([math.cos(lat) * math.cos(lon), math.cos(lat) * math.sin(lon), math.sin(lat)])
        for lon, lat in np.radians([one, other])
    )
    return 6_371_008.8 * math.atan2(np.linalg.norm(np.cross(a, b)), a @ b)


def random_links(rng):
    """With repeats, loops and zeros. Lengths are tenths, whose sums floating point gets a little wrong."""
    count = rng.randint(2, 8)
    links = [(rng.randrange(count), rng.randrange(count), rng.randint(0, 6)) for _ in range(rng.randint(1, 12))]
    graph = nx.MultiDiGraph()
    graph.add_nodes_from(range(count))
    graph.add_edges_from((tail, head, {"length": tenths / 10}) for tail, head, tenths in [(0, 1, 3), *links])
    return graph


def thresholds(rng):
    graph, directed = random_links(rng), rng.random() < 0.3
    low, high = sorted(rng.randint(0, 6) / 10 for _ in range(2))
    options = rng.choice([{"at_least": low}, {"at_most": high}, {"at_least": low, "at_most": high}])
    sees = {node: {node} for node in graph}
    for tail, head, length in graph.edges(data="length"):
        if options.get("at_least", 0) <= length <= options.get("at_most", 1):
            sees[tail].add(head)
            sees[head] |= set() if directed else {tail}
    return graph, options | {"directed": directed, **AS_IT_STANDS}, sees, list(graph)


def paths(rng):
    graph, tenths, directed = random_links(rng), rng.randint(0, 9), rng.random() < 0.3
    whole = nx.MultiDiGraph() if directed else nx.MultiGraph()
    whole.add_nodes_from(graph)
    whole.add_weighted_edges_from((tail, head, round(10 * length)) for tail, head, length in graph.edges(data="length"))
    sees = {node: set(nx.single_source_dijkstra_path_length(whole, node, tenths)) for node in graph}
    return graph, {"radius": tenths / 10, "directed": directed, **AS_IT_STANDS}, sees, list(graph)


def random_places(rng):
    """A way to draw places, their titles, their distance, and a radius."""
    kind = rng.choice(["plane", "date line", "pole"])
    if kind == "plane":
        return lambda: (rng.randint(0, 6), rng.randint(0, 6)), ["x", "y"], math.dist, rng.randint(0, 5)
    if kind == "pole":
        return (
            lambda: (rng.uniform(-180, 180), rng.uniform(89.99, 90)),
            ["lon", "lat"],
            great_circle,
            rng.uniform(0, 1500),
        )

    def draw():
        return (rng.uniform(-0.01, 0.01) % 360 - 180, rng.uniform(-17.01, -17))

    return draw, ["lon", "lat"], great_circle, rng.uniform(0, 1500)


def points(rng):
    draw, titles, distance, radius = random_places(rng)
    places = {f"p{number}": draw() for number in range(rng.randint(1, 8))}
    sees = {one: {other for other in places if distance(places[one], places[other]) <= radius} for one in places}
    return pd.DataFrame(places.values(), list(places), titles), {"radius": radius}, sees, list(places)


def sites_among_points(rng):
    draw, titles, distance, radius = random_places(rng)
    sites, clients = ({f"{kind}{number}": draw() for number in range(rng.randint(2, 7))} for kind in "sc")
    sees = {site: {each for each in clients if distance(sites[site], clients[each]) <= radius} for site in sites}
    tables = [pd.DataFrame(places.values(), list(places), titles) for places in (clients, sites)]
    return tables[0], {"radius": radius, "sites": tables[1]}, sees, list(clients)


def two_modes(rng):
    rows = [(f"s{rng.randrange(7)}", f"c{rng.randrange(5)}", rng.randint(0, 9)) for _ in range(rng.randint(2, 25))]
    radius = rng.randint(3, 9)
    sees = {site: {client for own, client, far in rows if own == site and far <= radius} for site, _, _ in rows}
    return (
        rows,
        {"radius": radius, "two_mode": True, **AS_IT_STANDS},
        sees,
        sorted({client for _, client, _ in rows}),
    )


KINDS = [thresholds, paths, points, sites_among_points, two_modes]


def subsets(sees, occupied, forbidden):
    free = [node for node in sees if node not in (*occupied, *forbidden)]
    return ([*occupied, *chosen] for size in range(len(free) + 1) for chosen in combinations(free, size))


def question(rng, sees, clients):
    pinned = rng.sample(sorted(sees), rng.choice([0, 0, 1, min(2, len(sees))]))
    asked = {"occupied": pinned[:1] * rng.randint(0, 1), "forbidden": pinned[1:]}
    if rng.random() < 0.5:
        asked["costs"] = {node: rng.choice([0, 0.5, 1, 1, 2, 3.3]) for node in sees}
    if rng.random() < 0.3:
        asked["targets"] = rng.sample(clients, rng.randint(1, len(clients)))
    return asked


def cost_of(members, asked):
    return sum(Fraction(str(asked["costs"][node])) for node in members) if "costs" in asked else len(members)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.slow
def test_the_least_cost(kind):
    solved = 0
    for seed in range(CASES):
        rng = random.Random(seed)
        given, options, sees, clients = kind(rng)
        asked = question(rng, sees, clients) | {"fold": rng.choice([1, 1, 2])}
        if kind in (thresholds, paths, points) and rng.random() < 0.2:
            asked["total"], sees = True, {node: seen - {node} for node, seen in sees.items()}

        def is_solution(members, asked=asked, sees=sees, clients=clients):
            counts = (sum(target in sees[node] for node in members) for target in asked.get("targets", clients))
            return min(counts) >= asked["fold"]

        costs = [
            cost_of(each, asked) for each in subsets(sees, asked["occupied"], asked["forbidden"]) if is_solution(each)
        ]
        if not costs:
            with pytest.raises(solvers.InputError, match=r"cannot (be observed|have 2 observers)"):
                solvers.solve(given, **options, **asked)
            continue
        run, solved = solvers.solve(given, **options, **asked), solved + 1
        assert is_solution(run.members) and run.optimal and run.cost == float(min(costs)), seed
    assert solved > CASES / 5


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.slow
def test_the_most_weight_for_the_money(kind):
    for seed in range(CASES // 2):
        rng = random.Random(seed)
        given, options, sees, clients = kind(rng)
        asked = question(rng, sees, clients)
        asked["budget"] = rng.choice([1, 2, 2.5, 4.3] if "costs" in asked else [0, 1, 2, 3])
        weights = {client: rng.choice([0, 1, 2, 7, 0.25]) for client in clients} if seed % 3 else None

        def worth(members, asked=asked, sees=sees, clients=clients, weights=weights):
            seen = set().union(*(sees[node] for node in members)) & set(asked.get("targets", clients))
            return sum(weights[client] for client in seen) if weights else len(seen)

        choices = subsets(sees, asked["occupied"], asked["forbidden"])
        within = [each for each in choices if cost_of(each, asked) <= Fraction(str(asked["budget"]))]
        if not within:
            with pytest.raises(solvers.InputError, match=r"pinned.*but the budget is"):
                solvers.solve(given, **options, **asked, weights=weights)
            continue
        best = max(map(worth, within))
        for method in ("greedy", "best"):
            run = solvers.solve(given, method=method, **options, **asked, weights=weights)
            assert (run.observed_weight if weights else run.observed) == worth(run.members) <= best <= run.upper_bound
            assert float(cost_of(run.members, asked)) == run.cost <= asked["budget"], seed
            assert run.lower_bound <= min(
                float(cost_of(each, asked)) for each in within if worth(each) >= worth(run.members)
            )
        assert run.optimal and worth(run.members) == best, seed


@pytest.mark.parametrize("seed", range(4))
def test_the_search_and_the_prover_agree_with_trying_every_choice(seed, monkeypatch):
    rng, graph = random.Random(seed), load(f"geometric:n=16,c=3,seed={seed}")
    costs, weights = ([rng.uniform(1, 3) if seed % 2 else rng.randint(1, 3) for _ in range(16)] for _ in range(2))
    monkeypatch.setattr(budget, "_MOST_TRIED_IN_FULL", 2**16)
    truth = solvers.solve(graph, costs=costs, weights=weights, budget=6)
    monkeypatch.setattr(budget, "_MOST_TRIED_IN_FULL", 0)
    run = solvers.solve(graph, method="exact", costs=costs, weights=weights, budget=6)
    assert run.optimal and run.observed_weight == pytest.approx(truth.observed_weight)


@pytest.mark.parametrize("kind", [paths, points, sites_among_points, two_modes])
def test_each_target_belongs_to_its_nearest_member(kind):
    for seed in range(40):
        rng = random.Random(seed)
        given, options, sees, clients = kind(rng)
        run = solvers.solve(given, method="greedy", budget=2, **options)
        table = run.to_frame()
        for client in clients:
            observer, distance = table.loc[client, ["observer", "distance"]]
            able = [member for member in run.members if client in sees[member]]
            assert (observer in able) if able else (observer is None and pd.isna(distance))
            if able:
                far = {member: distance_between(kind, given, options, member, client) for member in able}
                assert distance == pytest.approx(far[observer]) == pytest.approx(min(far.values()))


def distance_between(kind, given, options, member, client):
    if kind is paths:
        return nx.shortest_path_length(
            given
            if options["directed"]
            else nx.MultiGraph(
                [(*link[:2], {"length": link[2]}) for link in [*given.edges(data="length"), (member, member, 0)]]
            ),
            member,
            client,
            "length",
        )
    if kind is two_modes:
        return min(far for site, own, far in given if (site, own) == (member, client))
    distance = math.dist if "x" in given else great_circle
    return distance(options.get("sites", given).loc[member].tolist(), given.loc[client].tolist())


@pytest.mark.parametrize("method", ["glr", "greedy", "hybrid", "bpd"])
def test_the_papers_methods_play_on_points_and_thresholds(method):
    for seed in range(20):
        for kind in (points, thresholds):
            given, options, sees, clients = kind(random.Random(seed))
            if not options.get("directed"):
                run = solvers.solve(given, method=method, **options)
                seen = set().union(*(sees[member] for member in run.members))
                assert len(clients) - len(seen) == (run.core if method == "glr" else 0)
