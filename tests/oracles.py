"""Slow, plain readings of the definitions. They share no code with the product."""

import csv
import itertools
import json
import math
import random
from fractions import Fraction
from functools import partial

import networkx as nx

from explorer.cli import main

AMPLE_TIME = 600
"""A limit for runs that end by themselves. A proof gets only a share of it, which a busy machine must not use up."""


def small_graphs(count, seed, most=12):
    """Sparse and dense graphs, trees, and graphs with hubs, isolated nodes and several components."""
    draw = random.Random(seed)
    for _ in range(count):
        size, kind = draw.randint(1, most), draw.random()
        if kind < 0.15:
            yield nx.random_labeled_tree(size, seed=draw)
        elif kind < 0.25 and size > 3:
            yield nx.barabasi_albert_graph(size, 2, seed=draw)
        else:
            yield nx.gnp_random_graph(size, draw.choice([1, 2, 2.5, 3, 4, 6]) / size, seed=draw)


def minimum_size(graph, occupied=(), forbidden=(), excused=()):
    """By trying all sets in order of size. None if the constraints leave no dominating set."""
    bit = {node: 1 << index for index, node in enumerate(graph)}
    reach = {node: bit[node] | sum(bit[other] for other in graph[node]) for node in graph}
    free = [node for node in graph if node not in occupied and node not in forbidden]
    for size in range(len(free) + 1):
        for chosen in itertools.combinations(free, size):
            seen = sum(bit[node] for node in excused)
            for node in (*occupied, *chosen):
                seen |= reach[node]
            if seen == 2 ** len(graph) - 1:
                return size + len(occupied)
    return None


def enumerate_sets(graph, x):
    """The partition function and each node's marginal, over all dominating sets weighted by exp(-x size)."""
    total, weights = 0.0, dict.fromkeys(graph, 0.0)
    for size in range(len(graph) + 1):
        for chosen in itertools.combinations(graph, size):
            if nx.is_dominating_set(graph, chosen):
                total += math.exp(-x * size)
                for node in chosen:
                    weights[node] += math.exp(-x * size)
    return total, [weights[node] / total for node in graph]


def leaf_removal(graph):
    """The core, and the number of nodes occupied in each synchronous step."""
    left, unobserved, counts = graph.copy(), set(graph), []
    while True:
        chosen = set()
        for node in unobserved:
            if left.degree(node) == 0:
                chosen.add(node)
            elif left.degree(node) == 1:
                (other,) = left[node]
                chosen.add(min(node, other) if other in unobserved and left.degree(other) == 1 else other)
        if not chosen:
            return unobserved, counts
        counts.append(len(chosen))
        unobserved -= chosen | {other for node in chosen for other in left[node]}
        left.remove_nodes_from(chosen)
        left.remove_nodes_from(
            [node for node in left if node not in unobserved and len(unobserved & set(left[node])) <= 1]
        )


def coarse_grain(graph, members):
    domains = {member: {member} | (set(graph[member]) - set(members)) for member in members}
    coarse = nx.Graph()
    coarse.add_nodes_from(members)
    for first, second in itertools.combinations(members, 2):
        joined = any(graph.has_edge(a, b) for a in domains[first] for b in domains[second])
        if joined or domains[first] & domains[second]:
            coarse.add_edge(first, second)
    return coarse, domains


def owners(graph, members, is_input):
    linked = len(graph) - nx.number_of_isolates(graph)

    def claim(node, member):
        own, around = {node, *graph[node]}, {member, *graph[member]}
        shared = len(own & around)
        return (shared, len(around)) if is_input else shared - Fraction(len(own) * len(around), linked)

    in_order = [node for node in graph if node in members]
    return {
        node: max((each for each in in_order if each in graph[node]), key=partial(claim, node))
        for node in graph
        if node not in members
    } | {member: member for member in members}


def to_networkx(graph):
    result = nx.Graph()
    result.add_nodes_from(graph.names_of(range(graph.node_count)))
    result.add_edges_from(zip(graph.names_of(graph.links[:, 0]), graph.names_of(graph.links[:, 1]), strict=True))
    return result


def expected_rows(folder):
    with (folder / "expected.csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def command_json(capsys, *words):
    assert main([*map(str, words), "--json"]) == 0
    return json.loads(capsys.readouterr().out)
