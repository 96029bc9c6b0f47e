"""The independent check of an answer, from the data and the definitions. It shares only a heap with the methods."""

import math
from collections.abc import Iterator
from decimal import MAX_PREC, Decimal, localcontext
from fractions import Fraction
from typing import Any

import numpy as np

from solvers.graph import Graph
from solvers.measures import LENIENCY, Points, Reach
from solvers.problem.definition import Problem, quoted
from solvers.support.heap import Heap, new_heap, pop, push
from solvers.support.jit import kernel

_PAIRS_AT_ONCE, _LARGEST_SUM = 20_000_000, 2**62


def unobserved_nodes(graph: Graph, members: np.ndarray) -> np.ndarray:
    """Return the nodes that are neither in `members` nor next to one. A dominating set leaves none."""
    occupied = np.zeros(graph.node_count, bool)
    occupied[members] = True
    observed = occupied.copy()
    observed[graph.indices[np.repeat(occupied, graph.degrees)]] = True
    return np.flatnonzero(~observed)


def unobserved_targets(graph: Graph, problem: Problem, members: np.ndarray) -> np.ndarray:
    """Return the targets that have fewer observers than the problem asks for."""
    if problem.zero_injection is not None:
        return _left_by_inference(graph, problem, unobserved_nodes(graph, members))
    if not (problem.variants or graph.valued or graph.points):
        return unobserved_nodes(graph, members)
    if problem.demand != 1:
        return _short_of_neighbours(graph, problem, members)
    counts = observer_counts(graph, problem, members, problem.fold)
    return np.flatnonzero(problem.target_flags(graph) & (counts < problem.fold))


def _short_of_neighbours(graph: Graph, problem: Problem, members: np.ndarray) -> np.ndarray:
    """An empty node is content with enough occupied neighbours or with all, unless it has none and needs some."""
    counts = observer_counts(graph, problem, members, graph.node_count)
    is_short = counts < graph.degrees
    if isinstance(problem.demand, int):
        is_short = (is_short & (counts < problem.demand)) | (graph.degrees == 0)
    is_short[members] = False
    return np.flatnonzero(is_short)


def observer_counts(graph: Graph, problem: Problem, members: np.ndarray, enough: int) -> np.ndarray:
    """How many members observe each node directly. Counts of `enough` or more may be too low, but not below that."""
    counts = np.zeros(graph.node_count, np.int64)
    if points := _points_in_sight(graph, problem):
        _count_among_points(points, graph.reach, members, enough + problem.total, counts)
    elif problem.radius is not None:
        _search_along_paths(graph, problem, members, np.zeros_like(counts), counts)
    else:
        for reached in _reached_by_links(graph, problem, members):
            counts += np.bincount(reached.indices, minlength=len(counts))
    counts[members] -= problem.total
    return counts


def collected(graph: Graph, problem: Problem, nodes: np.ndarray, amounts: np.ndarray) -> np.ndarray:
    """For each of these nodes, the sum of the amounts at all that it would observe directly. They are whole numbers."""
    if not len(nodes):
        return np.zeros(0, np.int64)
    if points := _points_in_sight(graph, problem):
        sums = _collected_among_points(points, graph.reach, nodes, amounts)
    elif problem.radius is not None:
        sums = _search_along_paths(graph, problem, nodes, amounts, np.zeros(graph.node_count, np.int64))
    else:
        sums = np.concatenate([reached @ amounts for reached in _reached_by_links(graph, problem, nodes)])
    return sums - problem.total * amounts[nodes]


def fault_in_tokens(graph: Graph, problem: Problem, parts: np.ndarray, part: Fraction) -> str:
    """Say why these tokens prove nothing, or return an empty string. Each node holds so many `parts`, of that worth.

    They are sound if only targets hold any, the pins collect none, and no other node that may be occupied would
    collect more than it costs.
    """
    if parts.dtype != np.int64 or (parts < 0).any() or part <= 0 or parts.sum(dtype=float) > _LARGEST_SUM:
        return "the tokens are not whole numbers of 0 or more that can be added up"
    if len(stray := np.flatnonzero((parts > 0) & ~problem.target_flags(graph))):
        return f"node {quoted(graph, stray[0])} holds tokens, but needs no observing"
    costs, kinds = np.unique(np.ones(len(parts)) if problem.costs is None else problem.costs, return_inverse=True)
    allowed = np.array([min(Fraction(repr(cost)) // part, _LARGEST_SUM) for cost in costs.tolist()], np.int64)[kinds]
    allowed[list(problem.pins.occupied)] = 0
    may_occupy = np.ones(len(parts), bool) if problem.sites is None else problem.sites.copy()
    may_occupy[list(problem.pins.forbidden)] = False
    nodes = np.flatnonzero(may_occupy)
    rich = nodes[collected(graph, problem, nodes, parts) > allowed[nodes]]
    return f"node {quoted(graph, rich[0])} would collect too much" if len(rich) else ""


def broken_rule(graph: Graph, problem: Problem, members: np.ndarray) -> str:
    """Name the constraint that the set breaks (pins, sites, budget or connectedness), or return an empty string."""
    pins = problem.pins
    if pins and not (pins.occupied <= (chosen := set(members.tolist())) and pins.forbidden.isdisjoint(chosen)):
        return "the pins"
    if problem.sites is not None and not problem.sites[members].all():
        return "the sites"
    if problem.budget is not None and _spent(problem, members) > Decimal(repr(float(problem.budget))):
        return "the budget"
    if problem.connected and len(members):
        from scipy.sparse.csgraph import connected_components

        links = _adjacency(graph, is_directed=False)
        pieces = connected_components(links[members][:, members])[0]
        if pieces != len(np.unique(connected_components(links)[1][members])):
            return "connectedness"
    return ""


def _spent(problem: Problem, members: np.ndarray) -> Decimal | int:
    """The exact sum of the costs as they are printed."""
    if problem.costs is None:
        return len(members)
    with localcontext(prec=MAX_PREC):
        return sum(Decimal(repr(cost)) for cost in problem.costs[members].tolist())


def _left_by_inference(graph: Graph, problem: Problem, unmeasured: np.ndarray) -> np.ndarray:
    """Apply the rule at any zero-injection bus with one unobserved node around it, until there is none."""
    assert problem.zero_injection is not None
    is_left, waiting = np.zeros(graph.node_count, bool), np.empty(2 * graph.node_count + 1, np.int64)
    is_left[unmeasured] = True
    around = np.diff(np.append(0, np.cumsum(is_left[graph.indices]))[graph.indptr]) + is_left
    _infer(graph.indptr, graph.indices, problem.zero_injection, problem.rule == "power", is_left, around, waiting)
    return np.flatnonzero(is_left)


@kernel
def _infer(
    indptr: np.ndarray,
    indices: np.ndarray,
    is_bus: np.ndarray,
    is_power_rule: bool,
    is_left: np.ndarray,
    around: np.ndarray,
    waiting: np.ndarray,
) -> None:
    """`around` counts the nodes that are left among each node and its neighbours."""
    for start in range(len(is_left)):
        waiting[0], size = start, 1
        while size:
            size -= 1
            bus = node = waiting[size]
            if not is_bus[bus] or around[bus] != 1 or (is_power_rule and is_left[bus]):
                continue
            for slot in range(indptr[bus], indptr[bus + 1]):
                if is_left[indices[slot]]:
                    node = indices[slot]
            is_left[node] = False
            around[node] -= 1
            waiting[size], size = node, size + 1
            for slot in range(indptr[node], indptr[node + 1]):
                around[indices[slot]] -= 1
                if around[indices[slot]] == 1:
                    waiting[size], size = indices[slot], size + 1


def _reached_by_links(graph: Graph, problem: Problem, nodes: np.ndarray) -> Iterator[Any]:
    """Sparse rows of flags, some nodes at a time, for all that lies within the distance of each."""
    from scipy import sparse

    links, done, size = _adjacency(graph, is_directed=problem.directed), 0, 64
    while done < len(nodes):
        block = nodes[done : done + size]
        reached = sparse.csr_array(
            (np.ones(len(block), bool), (np.arange(len(block)), block)), (len(block), graph.node_count)
        )
        front = reached
        for _ in range(problem.distance):
            front = (front @ links) > reached
            if not front.nnz:
                break
            reached = reached + front
        yield reached
        done, size = done + size, min(16 * size, _PAIRS_AT_ONCE * len(block) // reached.nnz + 1)


def _adjacency(graph: Graph, *, is_directed: bool) -> Any:
    from scipy import sparse

    shape = (graph.node_count, graph.node_count)
    if graph.valued:
        arcs = _arcs_by_value(graph, is_directed)[0]
        return sparse.csr_array((np.ones(len(arcs), bool), tuple(arcs.T)), shape)
    if is_directed and graph.arcs is not None:
        return sparse.csr_array((np.ones(len(graph.arcs), bool), tuple(graph.arcs.T)), shape)
    return sparse.csr_array((np.ones(len(graph.indices), bool), graph.indices, graph.indptr), shape)


def _arcs_by_value(graph: Graph, is_directed: bool) -> tuple[np.ndarray, np.ndarray]:
    """The ways along the given links that pass the thresholds, and their values."""
    assert graph.valued
    pairs, values, reach = graph.valued.pairs, graph.valued.values, graph.reach
    low = -math.inf if reach.at_least is None else reach.at_least
    high = math.inf if reach.at_most is None else reach.at_most
    if reach.radius is not None and graph.sites is not None:
        high = min(high, LENIENCY * reach.radius)
    onward = np.isfinite(values) & (low <= values) & (values <= high)
    back = onward & graph.valued.is_two_way if is_directed else onward
    return np.vstack([pairs[onward], pairs[back, ::-1]]), np.append(values[onward], values[back])


def _points_in_sight(graph: Graph, problem: Problem) -> Points | None:
    """The network's points, if a member simply observes those within the radius."""
    return graph.points if problem.distance == 1 and (problem.sites is None) == (graph.sites is None) else None


def _count_among_points(points: Points, reach: Reach, members: np.ndarray, most: int, counts: np.ndarray) -> None:
    """Of each point's nearest members, as many as could matter, those that lie within the radius."""
    from scipy.spatial import KDTree

    assert reach.radius is not None
    if len(members):
        ranks, nodes = range(1, min(most, len(members)) + 1), np.arange(len(counts))
        for nearest in KDTree(points.in_space[members]).query(points.in_space, list(ranks))[1].T:
            counts += points.distances(nodes, members[nearest]) <= LENIENCY * reach.radius


def _collected_among_points(points: Points, reach: Reach, nodes: np.ndarray, amounts: np.ndarray) -> np.ndarray:
    """The tree proposes pairs generously, and their true distances decide."""
    from scipy.spatial import KDTree

    assert reach.radius is not None
    holders, sums, radius = np.flatnonzero(amounts), np.zeros(len(nodes), np.int64), LENIENCY * reach.radius
    trees = (KDTree(points.in_space[each]) for each in (nodes, holders))
    near = next(trees).sparse_distance_matrix(next(trees), 1.001 * radius + 1e-6, output_type="ndarray")
    near = near[points.distances(nodes[near["i"]], holders[near["j"]]) <= radius]
    np.add.at(sums, near["i"], amounts[holders[near["j"]]])
    return sums


def _search_along_paths(
    graph: Graph, problem: Problem, nodes: np.ndarray, amounts: np.ndarray, counts: np.ndarray
) -> np.ndarray:
    """Search from each of the nodes. Add 1 to `counts` wherever one reaches, and return the amounts that each does."""
    assert problem.radius is not None
    (arcs, lengths), count = _arcs_by_value(graph, problem.directed), graph.node_count
    order = np.argsort(arcs[:, 0])
    network = np.searchsorted(arcs[order, 0], np.arange(count + 1)), arcs[order, 1].astype(np.int64), lengths[order]
    room, sums = (new_heap(len(arcs) + 1), np.full(count, -1), np.empty(count)), np.zeros(len(nodes), np.int64)
    _count_within(*network, nodes.astype(np.int64), LENIENCY * problem.radius, *room, amounts, counts, sums)
    return sums


@kernel
def _count_within(
    starts: np.ndarray,
    heads: np.ndarray,
    lengths: np.ndarray,
    members: np.ndarray,
    limit: float,
    heap: Heap,
    reached_by: np.ndarray,
    distances: np.ndarray,
    amounts: np.ndarray,
    counts: np.ndarray,
    sums: np.ndarray,
) -> None:
    for place, member in enumerate(members):
        reached_by[member], distances[member], sums[place] = member, 0.0, amounts[member]
        counts[member] += 1
        push(heap, 0.0, member)
        while heap.size[0]:
            node, distance = heap.items[0], -heap.worths[0]
            pop(heap)
            for slot in range(starts[node], starts[node + 1] if distance == distances[node] else 0):
                head, further = heads[slot], distance + lengths[slot]
                if further <= limit and (reached_by[head] != member or further < distances[head]):
                    if reached_by[head] != member:
                        counts[head] += 1
                        sums[place] += amounts[head]
                    reached_by[head], distances[head] = member, further
                    push(heap, -further, head)
