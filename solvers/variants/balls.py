"""The *ball* of a target: all the nodes that could observe it, within some links or some length of it."""

from collections.abc import Callable
from functools import partial

import numpy as np

from solvers.graph import Graph, predecessors
from solvers.measures import LENIENCY
from solvers.problem.definition import Problem
from solvers.support import limits
from solvers.support.heap import Heap, new_heap, pop, push
from solvers.support.intrinsics import prefetch
from solvers.support.jit import kernel
from solvers.support.progress import Progress
from solvers.support.rows import Rows
from solvers.support.wording import amount
from solvers.variants.separators import adjacency, parts_of

_WORK_PER_CHUNK = 5_000_000
_SAMPLED, _OUTLIERS, _SURE_EXCESS = 1000, 10, 1.5
"""A sample refuses a problem if it puts the pairs at so many times the limit, even without its largest balls."""

Filler = Callable[[np.ndarray, int, np.ndarray, np.ndarray, np.ndarray], int]
"""Either kernel below, with its network bound to it."""


def balls_of(graph: Graph, problem: Problem, progress: Progress) -> Rows:
    """They are counted first, so that too many pairs are refused before they take the memory."""
    fill, is_centre, count = _filler(graph, problem), problem.target_flags(graph), graph.node_count
    subject = f"the distance {problem.distance:,}" if problem.radius is None else f"the radius {amount(problem.radius)}"
    if problem.distance > 1 or problem.radius is not None:
        limits.PAIRS.check(_surely_more_than(fill, is_centre, progress), subject)
    indptr, entries = np.zeros(count + 1, np.int64), np.empty(0, np.int32)
    for is_storing in (False, True):
        seen_from, node = np.full(count, -1, np.int32), 0
        while node < count:
            progress("Finding who observes whom", (is_storing + node / count) / 3)
            node = fill(is_centre, node, seen_from, indptr, entries)
            limits.PAIRS.check(int(indptr[node]), subject)
        if not is_storing:
            entries = np.empty(indptr[-1], np.int32)
    return indptr.astype(np.int32), entries


def _filler(graph: Graph, problem: Problem) -> Filler:
    follows_arcs, count = problem.follows_arcs(graph), graph.node_count
    without_centre, queue = problem.total or problem.sites is not None, np.empty(count, np.int32)
    if problem.radius is None or graph.valued is None:
        toward = predecessors(graph) if follows_arcs else (graph.indptr, graph.indices)
        room = _component_sizes(graph) if problem.distance > 1 else np.full(count, count)
        return partial(_fill_by_links, *toward, problem.distance, without_centre, room, queue)
    arcs, lengths = graph.valued.arcs(follows_arcs)
    order = np.argsort(arcs[:, 1], kind="stable")
    indptr = np.append(0, np.cumsum(np.bincount(arcs[:, 1], minlength=count))).astype(np.int32)
    network = indptr, arcs[order, 0].astype(np.int32), lengths[order]
    radius = LENIENCY * problem.radius
    return partial(_fill_by_length, *network, radius, without_centre, new_heap(len(arcs) + 1), np.empty(count))


def _component_sizes(graph: Graph) -> np.ndarray:
    """For each node. A ball that fills its component is done, which in a dense network spares nearly all links."""
    component = parts_of(adjacency(graph), np.ones(graph.node_count, bool))
    return np.bincount(component)[component]


def _surely_more_than(fill: Filler, is_centre: np.ndarray, progress: Progress) -> int:
    """A cautious estimate of the pairs, from a random sample. Counting them all up to the limit takes half a minute."""
    centres, count = np.flatnonzero(is_centre), len(is_centre)
    if len(centres) < 10 * _SAMPLED:
        return 0
    is_sampled, starts, seen_from = np.zeros(count, bool), np.zeros(count + 1, np.int64), np.full(count, -1, np.int32)
    is_sampled[sample := np.random.default_rng(0).choice(centres, _SAMPLED, replace=False)] = True
    node = estimate = 0
    while node < count and estimate <= limits.PAIRS.value:
        progress("Finding who observes whom", 0)
        node = fill(is_sampled, node, seen_from, starts, np.empty(0, np.int32))
        done = sample[sample < node]
        usual = np.sort(starts[done + 1] - starts[done])[:-_OUTLIERS]
        estimate = int(usual.sum() * len(centres) / _SAMPLED / _SURE_EXCESS)
    return estimate


@kernel
def _fill_by_links(
    indptr: np.ndarray,
    indices: np.ndarray,
    distance: int,
    without_centre: bool,
    room: np.ndarray,
    queue: np.ndarray,
    is_centre: np.ndarray,
    first: int,
    seen_from: np.ndarray,
    starts: np.ndarray,
    entries: np.ndarray,
) -> int:
    """Do a chunk of nodes, and return the next. Without room for the entries, only count them."""
    work = 0
    for centre in range(first, len(is_centre)):
        if work > _WORK_PER_CHUNK:
            return centre
        starts[centre + 1] = starts[centre]
        if not is_centre[centre]:
            continue
        for slot in range(indptr[min(centre + 2, len(is_centre))], indptr[min(centre + 3, len(is_centre))]):
            prefetch(indptr, indices[slot])
            prefetch(seen_from, indices[slot])
        queue[0], seen_from[centre], inner, size, radius = centre, centre, 0, 1, 0
        while inner < size and radius < distance:
            shell, inner, radius = queue[inner:size], size, radius + 1
            for node in shell:
                prefetch(indices, indptr[node])
            for node in shell:
                if size == room[centre]:
                    break
                work += indptr[node + 1] - indptr[node]
                for near in indices[indptr[node] : indptr[node + 1]]:
                    if seen_from[near] != centre:
                        queue[size], seen_from[near] = near, centre
                        size += 1
        for place in range(np.int64(without_centre), size if len(entries) else 0):
            entries[starts[centre] + place - without_centre] = queue[place]
        starts[centre + 1] += size - without_centre
    return len(is_centre)


@kernel
def _fill_by_length(
    indptr: np.ndarray,
    indices: np.ndarray,
    lengths: np.ndarray,
    radius: float,
    without_centre: bool,
    heap: Heap,
    distances: np.ndarray,
    is_centre: np.ndarray,
    first: int,
    seen_from: np.ndarray,
    starts: np.ndarray,
    entries: np.ndarray,
) -> int:
    """The same by Dijkstra's search, which ends at the radius. The heap has the highest on top, so it is negated."""
    work = 0
    for centre in range(first, len(is_centre)):
        if work > _WORK_PER_CHUNK:
            return centre
        end = starts[centre]
        if is_centre[centre]:
            seen_from[centre], distances[centre] = centre, 0.0
            push(heap, 0.0, centre)
        while heap.size[0]:
            node, distance = heap.items[0], -heap.worths[0]
            pop(heap)
            if distance > distances[node]:  # it has since been reached by a shorter way
                continue
            if node != centre or not without_centre:
                if len(entries):
                    entries[end] = node
                end += 1
            work += 4 * (indptr[node + 1] - indptr[node])
            for slot in range(indptr[node], indptr[node + 1]):
                near, further = indices[slot], distance + lengths[slot]
                if further <= radius and (seen_from[near] != centre or further < distances[near]):
                    seen_from[near], distances[near] = centre, further
                    push(heap, -further, near)
        starts[centre + 1] = end
    return len(is_centre)
