"""The independent check of an answer, from the graph and the definitions. It shares no code with the methods."""

from typing import Any

import numpy as np

from solvers.graph import Graph
from solvers.problem.definition import Problem

_PAIRS_AT_ONCE = 20_000_000


def unobserved_nodes(graph: Graph, members: np.ndarray) -> np.ndarray:
    """Return the nodes that are neither in `members` nor next to one. A dominating set leaves none."""
    occupied = np.zeros(graph.node_count, bool)
    occupied[members] = True
    observed = occupied.copy()
    observed[graph.indices[np.repeat(occupied, graph.degrees)]] = True
    return np.flatnonzero(~observed)


def unobserved_targets(graph: Graph, problem: Problem, members: np.ndarray) -> np.ndarray:
    """Return the targets that have fewer observers than the problem asks for."""
    if not problem.variants:
        return unobserved_nodes(graph, members)
    return np.flatnonzero(problem.target_flags(graph) & (_observer_counts(graph, problem, members) < problem.fold))


def broken_rule(graph: Graph, problem: Problem, members: np.ndarray) -> str:
    """Name the constraint that the set breaks (pins, budget or connectedness), or return an empty string."""
    pins = problem.pins
    if pins and not (pins.occupied <= (chosen := set(members.tolist())) and pins.forbidden.isdisjoint(chosen)):
        return "the pins"
    if problem.budget is not None and len(members) > problem.budget:
        return "the budget"
    if problem.connected and len(members):
        from scipy.sparse.csgraph import connected_components

        links = _adjacency(graph, is_directed=False)
        pieces = connected_components(links[members][:, members])[0]
        if pieces != len(np.unique(connected_components(links)[1][members])):
            return "connectedness"
    return ""


def _observer_counts(graph: Graph, problem: Problem, members: np.ndarray) -> np.ndarray:
    from scipy import sparse

    links, counts = _adjacency(graph, is_directed=problem.directed), np.zeros(graph.node_count, np.int64)
    done, size = 0, 64
    while done < len(members):
        block = members[done : done + size]
        reached = sparse.csr_array(
            (np.ones(len(block), bool), (np.arange(len(block)), block)), (len(block), len(counts))
        )
        front = reached
        for _ in range(problem.distance):
            front = (front @ links) > reached
            if not front.nnz:
                break
            reached = reached + front
        counts += np.bincount(reached.indices, minlength=len(counts))
        done, size = done + size, min(16 * size, _PAIRS_AT_ONCE * len(block) // reached.nnz + 1)
    counts[members] -= problem.total
    return counts


def _adjacency(graph: Graph, *, is_directed: bool) -> Any:
    from scipy import sparse

    shape = (graph.node_count, graph.node_count)
    if is_directed and graph.arcs is not None:
        return sparse.csr_array((np.ones(len(graph.arcs), bool), tuple(graph.arcs.T)), shape)
    return sparse.csr_array((np.ones(len(graph.indices), bool), graph.indices, graph.indptr), shape)
