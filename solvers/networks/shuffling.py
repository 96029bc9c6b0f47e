"""A null model: the same nodes with the same degrees, linked at random.

Two links trade an end, unless that would make a loop or repeat a link. A refused trade counts as a step too, so that
in the long run all the networks that trades can reach are equally likely.
"""

from dataclasses import replace

import numpy as np

from solvers.errors import InputError
from solvers.graph import DIRECTIONS_IGNORED, DIRECTIONS_OFFER, Graph, distinct_arcs, path_radius
from solvers.measures import Reach
from solvers.networks.link_set import add_link, empty_link_set, prefetch_link, remove_link
from solvers.support.intrinsics import prefetch
from solvers.support.jit import kernel
from solvers.support.progress import Progress
from solvers.support.randomness import below, stream

_ROUNDS, _FEWEST_TRADES = 10, 20_000
"""Each link offers a trade in each round. A small network gets more rounds, since it refuses more of them."""
_AHEAD = 16


def shuffled(graph: Graph, seed: int, progress: Progress, *, follows_arcs: bool) -> Graph:
    """Sites stay linked to clients alone. Along arcs, each node keeps its numbers of arcs in, out and both ways."""
    if path_radius(graph) is not None:
        raise InputError("“shuffle” cannot be combined with a “radius” along the links, since new links have no length")
    both_ways, one_way = graph.links, np.empty((0, 2), np.int32)
    if graph.sites is not None:
        both_ways, one_way = one_way, np.where(graph.sites[both_ways[:, :1]], both_ways, both_ways[:, ::-1])
    elif follows_arcs and graph.arcs is not None:
        arcs = distinct_arcs(graph)
        is_mutual = np.isin(*(each @ np.array([graph.node_count, 1]) for each in (arcs, arcs[:, ::-1])))
        both_ways, one_way = arcs[is_mutual & (arcs[:, 0] < arcs[:, 1])], arcs[~is_mutual]
    table, random = empty_link_set(2 * graph.link_count), stream(seed, "shuffle")
    for pairs in (both_ways, one_way):
        _enter(pairs, table)
    rounds = max(_ROUNDS, _FEWEST_TRADES // (graph.link_count + 100))
    for done in range(rounds):
        progress("Shuffling the links", done / rounds)
        for pairs in (both_ways, one_way):
            _trade(pairs, pairs is both_ways, table, random, np.empty(len(pairs), np.int32))
    links = Graph.from_links(graph.node_count, np.vstack([both_ways, one_way]))
    has_arcs = follows_arcs and graph.arcs is not None and graph.sites is None
    notes = (note for note in graph.notes if has_arcs or note not in (DIRECTIONS_IGNORED, DIRECTIONS_OFFER))
    return replace(
        graph, indptr=links.indptr, indices=links.indices, unshuffled=graph,
        arcs=np.vstack([one_way, both_ways, both_ways[:, ::-1]]) if has_arcs else None,
        notes=(*notes, f"shuffled with the seed {seed}, keeping every degree"),
        coordinates=None, points=None, valued=None, value_titles=(), source=None, reach=Reach(),
    )  # fmt: skip


@kernel
def _enter(pairs: np.ndarray, table: np.ndarray) -> None:
    for link in range(len(pairs)):
        add_link(table, pairs[link, 0], pairs[link, 1])


@kernel
def _trade(pairs: np.ndarray, may_turn: bool, table: np.ndarray, random: np.ndarray, wanted: np.ndarray) -> None:
    """Each link in turn offers its second end for an end of a random link. `wanted` numbers those among all ends."""
    ends, last = 2 * len(pairs), len(pairs) - 1
    for link in range(len(pairs)):
        wanted[link] = below(random, ends) | (not may_turn)
    for link in range(len(pairs)):
        # In a large network the time goes to waiting for memory, so what later trades need is asked for now.
        prefetch(pairs[wanted[min(link + 2 * _AHEAD, last)] >> 1], 0)
        coming = min(link + _AHEAD, last)
        for own in pairs[coming]:
            for theirs in pairs[wanted[coming] >> 1]:
                prefetch_link(table, own, theirs)
        for each in (coming, wanted[coming] >> 1):
            prefetch_link(table, pairs[each, 0], pairs[each, 1])
        other, side = wanted[link] >> 1, wanted[link] & 1
        kept, given, taken, partner = pairs[link, 0], pairs[link, 1], pairs[other, side], pairs[other, 1 - side]
        if not add_link(table, kept, taken):
            continue
        if not add_link(table, partner, given):
            remove_link(table, kept, taken)
            continue
        remove_link(table, kept, given)
        remove_link(table, partner, taken)
        pairs[link, 1], pairs[other, side] = taken, given
