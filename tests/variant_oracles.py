"""The variants, read slowly from their definitions, and random problems to try them on."""

import itertools
import random
from fractions import Fraction
from functools import cache

import networkx as nx

from tests.oracles import small_graphs

COVERING = ("directed", "distance", "total", "fold", "costs", "targets")
_COSTS = ([1, 2, 3], [0.1, 0.2, 0.3, 0.7], range(20, 70), [0.5, 1, 10**6])


def random_problems(count, seed, kinds=COVERING, most=9, **given):
    """A directed graph and the keywords of `solve`. Each kind is asked for half of the time, and so are pins."""
    draw = random.Random(seed)
    for links in small_graphs(count, seed, most):
        graph = nx.DiGraph()
        graph.add_nodes_from(links)
        for one, other in links.edges:
            graph.add_edges_from(draw.choice([[(one, other)], [(other, one)], [(one, other), (other, one)]]))
        prices = draw.choice(_COSTS)
        values = {
            "directed": True,
            "distance": draw.choice([2, 2, 3]),
            "total": True,
            "fold": draw.choice([2, 2, 3]),
            "costs": {node: draw.choice(prices) for node in graph},
            "targets": [node for node in graph if draw.random() < 0.6],
        }
        asked = {kind: values[kind] for kind in kinds if draw.random() < 0.5}
        asked |= {name: value(draw) if callable(value) else value for name, value in given.items()}
        if draw.random() < 0.5:
            lots = {node: draw.random() for node in graph}
            asked["occupied"] = [node for node in graph if lots[node] < 0.12]
            asked["forbidden"] = [node for node in graph if lots[node] > 0.82]
        yield graph, asked


def keywords_of(flags):
    """From `--directed --distance 2` to the keywords of `solve`."""
    pairs = (each.split() for each in flags.split("--")[1:])
    return {name: (int(value[0]) if value[0].isdigit() else value[0]) if value else True for name, *value in pairs}


def observers_of(graph, asked):
    """For each target, the nodes that could observe it."""
    toward = graph.reverse() if asked.get("directed") else graph.to_undirected()
    return {
        target: set(nx.single_source_shortest_path_length(toward, target, asked.get("distance", 1)))
        - ({target} if asked.get("total") else set())
        for target in asked.get("targets", graph)
    }


def count_observed(observers, asked, members):
    return sum(len(could & members) >= asked.get("fold", 1) for could in observers.values())


@cache
def _as_written(cost):
    return Fraction(str(cost))


def cost_of(asked, members):
    return sum(_as_written(asked["costs"][node]) for node in members) if "costs" in asked else len(members)


def is_connected_within_components(graph, members):
    links = graph.to_undirected(as_view=True)
    return all(nx.is_connected(links.subgraph(part & members)) for part in nx.connected_components(links))


def allowed_sets(graph, asked):
    occupied, forbidden = set(asked.get("occupied", ())), set(asked.get("forbidden", ()))
    free = [node for node in graph if node not in occupied | forbidden]
    for size in range(min(len(free), asked.get("budget", len(graph)) - len(occupied)) + 1):
        for chosen in itertools.combinations(free, size):
            yield occupied.union(chosen)


def minimum_sets(graph, asked):
    """All of them, and so none if the problem is impossible."""
    observers, found, least = observers_of(graph, asked), [], None
    for members in allowed_sets(graph, asked):
        if least is not None and "costs" not in asked and len(members) > least:
            break
        if any(len(could & members) < asked.get("fold", 1) for could in observers.values()):
            continue
        cost = cost_of(asked, members)
        if (least is None or cost <= least) and (
            not asked.get("connected") or is_connected_within_components(graph, members)
        ):
            found, least = [*found, members] if cost == least else [members], cost
    return found


def directed_leaf_removal(graph):
    """The core, by one move at a time."""
    arcs, unobserved = graph.copy(), set(graph)
    while True:
        arcs.remove_edges_from([(tail, head) for tail, head in arcs.edges if head not in unobserved])
        for node in graph:
            tails, heads = list(arcs.pred[node]), list(arcs.succ[node])
            if node in unobserved and (not tails or (len(tails) == 1 and not heads)):
                member = tails[0] if tails else node
                unobserved -= {member, *arcs.succ[member]}
                break
            if node not in unobserved and len(heads) == 1:
                arcs.remove_edge(node, heads[0])
                break
        else:
            return unobserved
