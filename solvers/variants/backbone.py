"""Moves among connected sets: growing one greedily, and annealing it.

The nodes are numbered component by component. A connected dominating set stays one if any node is added.
"""

from typing import NamedTuple

import numpy as np

from solvers.search.greedy import requeue_if_stale, with_tie_break
from solvers.support.heap import Heap, pop, push
from solvers.support.jit import hot_kernel, inlined, kernel
from solvers.support.randomness import below, uniform

_LONGEST_SEARCH = 2000
"""Members that are visited to find another way between a member's neighbours. Beyond them it counts as needed."""
_LARGEST_WATCHED = 2000
"""A larger component is looked at only after each pass, and never leaves a node unobserved."""
_WORK_PER_CHUNK = 5_000_000


class Backbone(NamedTuple):
    indptr: np.ndarray
    indices: np.ndarray
    starts: np.ndarray
    """Where each component begins, then the number of nodes."""
    costs: np.ndarray
    is_pinned: np.ndarray
    is_forbidden: np.ndarray
    chosen: np.ndarray
    observers: np.ndarray
    """Per node, the members among itself and its neighbours."""
    best: np.ndarray
    best_costs: np.ndarray
    """Per component."""


class Detour(NamedTuple):
    """Room for a search from all of a member's neighbours at once, whose groups join as they meet."""

    seen_in: np.ndarray
    group: np.ndarray
    front_size: np.ndarray
    queue: np.ndarray
    searches: np.ndarray
    work: np.ndarray
    """The links that have been looked along, in the present chunk."""


def new_detour(count: int) -> Detour:
    group, front_size, queue = np.empty((3, count), np.int32)
    return Detour(np.zeros(count, np.int64), group, front_size, queue, *np.zeros((2, 1), np.int64))


@kernel
def grow(backbone: Backbone, heap: Heap, picks: np.ndarray, random: np.ndarray) -> int:
    """From each component's best node, always add the observed one that gains most for its cost. Pins come last."""
    count = 0
    for component in range(len(backbone.starts) - 1):
        nodes, root, top = range(backbone.starts[component], backbone.starts[component + 1]), -1, 0.0
        for node in nodes:
            worth = with_tie_break(_worth(backbone, node), random)
            if not backbone.is_forbidden[node] and (
                root < 0 or (backbone.is_pinned[node], worth) > (backbone.is_pinned[root], top)
            ):
                root, top = node, worth
        push(heap, top, root)
        while heap.size[0]:
            node = heap.items[0]
            worth = _worth(backbone, node)
            if requeue_if_stale(heap, worth, random):
                continue
            pop(heap)
            if worth:
                picks[count], count = node, count + 1
                flip(backbone, node)
                for near in neighbours(backbone, node):
                    if backbone.observers[near] == 1 and not backbone.is_forbidden[near]:
                        push(heap, with_tie_break(_worth(backbone, near), random), near)
        for node in nodes:
            if backbone.is_pinned[node] and not backbone.chosen[node]:
                picks[count], count = node, count + 1
                flip(backbone, node)
    return count


@hot_kernel
def anneal(
    backbone: Backbone,
    detour: Detour,
    components: np.ndarray,
    temperature: float,
    penalty: float,
    passes: int,
    cursor: np.ndarray,
    random: np.ndarray,
) -> bool:
    """Add and remove random nodes, never cutting the members apart. An unobserved node costs `penalty`.

    It does a chunk, and returns whether all is done. `cursor` has the components done, and the moves in the next.
    """
    detour.work[0] = 0
    for component in components[cursor[0] :]:
        first, last = backbone.starts[component], backbone.starts[component + 1]
        is_watched, cost, unobserved = last - first <= _LARGEST_WATCHED, 0, 0
        for node in range(first, last):
            cost += backbone.costs[node] * backbone.chosen[node]
            unobserved += backbone.observers[node] == 0
        for move in range(cursor[1], passes * (last - first)):
            if detour.work[0] > _WORK_PER_CHUNK:
                cursor[1] = move
                return False
            node = first + below(random, last - first)
            sign = -1 if backbone.chosen[node] else 1
            if backbone.observers[node] and not (backbone.is_pinned[node] or backbone.is_forbidden[node]):
                detour.work[0] += len(neighbours(backbone, node))
                changed = _observed_by_only(backbone, node, backbone.chosen[node]) if sign < 0 or unobserved else 0
                rise = sign * (backbone.costs[node] - changed * (penalty if is_watched else 1e300))
                if rise <= 0 or (rise < 20 * temperature and uniform(random) < np.exp(-rise / temperature)):
                    if sign > 0 or _has_detour(backbone, detour, node):
                        flip(backbone, node)
                        cost, unobserved = cost + sign * backbone.costs[node], unobserved - sign * changed
            if cost < backbone.best_costs[component] and not unobserved:
                if is_watched or (move + 1) % (last - first) == 0:
                    backbone.best_costs[component] = cost
                    for each in range(first, last):
                        backbone.best[each] = backbone.chosen[each]
        cursor[0], cursor[1] = cursor[0] + 1, 0
    return True


@kernel
def return_to_best(backbone: Backbone) -> None:
    for node in range(len(backbone.best)):
        if backbone.chosen[node] != backbone.best[node]:
            flip(backbone, node)


@kernel
def prune(backbone: Backbone, detour: Detour, members: np.ndarray) -> int:
    """Try these members in turn for a while, and remove those that are not needed. Return how many were tried."""
    done = detour.work[0] = 0
    while done < len(members) and detour.work[0] <= _WORK_PER_CHUNK:
        node, done = members[done], done + 1
        if backbone.chosen[node] and not (backbone.is_pinned[node] or _observed_by_only(backbone, node, 1)):
            if _has_detour(backbone, detour, node):
                flip(backbone, node)
    return done


@inlined
def neighbours(backbone: Backbone, node: int) -> np.ndarray:
    return backbone.indices[backbone.indptr[node] : backbone.indptr[node + 1]]


@kernel
def _observed_by_only(backbone: Backbone, node: int, observers: int) -> int:
    """How many of the node and its neighbours have just so many observers."""
    count = 1 if backbone.observers[node] == observers else 0
    for near in neighbours(backbone, node):
        count += backbone.observers[near] == observers
    return count


@kernel
def _worth(backbone: Backbone, node: int) -> float:
    return _observed_by_only(backbone, node, 0) / backbone.costs[node]


@kernel
def flip(backbone: Backbone, node: int) -> None:
    backbone.chosen[node] = not backbone.chosen[node]
    sign = 1 if backbone.chosen[node] else -1
    backbone.observers[node] += sign
    for near in neighbours(backbone, node):
        backbone.observers[near] += sign


@kernel
def _has_detour(backbone: Backbone, detour: Detour, member: int) -> bool:
    """Whether the other members, of which there must be some, stay connected without this one."""
    detour.searches[0] += 1
    search, size, done = detour.searches[0], 0, 0
    for near in neighbours(backbone, member):
        if backbone.chosen[near]:
            detour.queue[size], detour.seen_in[near], detour.group[near] = near, search, near
            detour.front_size[near] = 1
            size += 1
    groups = size
    while groups > 1 and done < _LONGEST_SEARCH:
        node, done = detour.queue[done], done + 1
        own = _find_root(detour, node)
        detour.work[0] += len(neighbours(backbone, node))
        for near in neighbours(backbone, node):
            if near == member or not backbone.chosen[near]:
                continue
            if detour.seen_in[near] != search:
                detour.queue[size], detour.seen_in[near], detour.group[near] = near, search, own
                detour.front_size[own] += 1
                size += 1
            elif _find_root(detour, near) != own:
                other = _find_root(detour, near)
                detour.group[other], groups = own, groups - 1
                detour.front_size[own] += detour.front_size[other]
        detour.front_size[own] -= 1
        if detour.front_size[own] == 0:
            break
    return groups == 1


@kernel
def _find_root(detour: Detour, node: int) -> int:
    while detour.group[node] != node:
        detour.group[node] = detour.group[detour.group[node]]
        node = detour.group[node]
    return node
