"""Orders in which to eliminate the nodes of a component. Each stands for a tree decomposition.

networkx has the two greedy rules as well, but cannot give up early, and would go on and on in a tangled network.
"""

import heapq
import itertools
import math
from collections.abc import Callable, Iterator

from solvers.support.progress import Progress

Neighbours = list[list[int]]
_Remaining = dict[int, set[int]]

MOST_WIDTH = 13
"""A table over more nodes would have 3¹⁴ entries, which is nearly five million."""
PLANNING = "Planning the count"
_MOST_NODES_FOR_FILL_IN = 400


def candidate_orders(neighbours: Neighbours, progress: Progress) -> Iterator[list[int]]:
    """Greedy orders suit networks that branch, and sweeps from one end to the other suit strips and boards."""
    if order := _greedy_order(neighbours, _by_degree, progress):
        yield order
    yield list(range(len(neighbours)))
    yield _breadth_first(neighbours, _breadth_first(neighbours, 0)[-1])[::-1]
    if len(neighbours) <= _MOST_NODES_FOR_FILL_IN:
        if order := _greedy_order(neighbours, _by_fill_in, progress):
            yield order


def _greedy_order(
    neighbours: Neighbours, rule: Callable[[_Remaining], Iterator[int]], progress: Progress
) -> list[int] | None:
    """Eliminate each node that the rule names, by linking its neighbours. Give up at one that has too many."""
    remaining, order = {node: set(row) for node, row in enumerate(neighbours)}, list[int]()
    for node in rule(remaining):
        if len(order) % 64 == 0:
            progress(PLANNING, 0.0)
        bag = remaining.pop(node)
        if len(bag) > MOST_WIDTH:
            return None
        for other in bag:
            remaining[other] |= bag
            remaining[other] -= {node, other}
        order.append(node)
    return order


def _by_degree(remaining: _Remaining) -> Iterator[int]:
    """Always a node with the fewest neighbours. Of those, the one that has waited longest keeps branches balanced."""
    arrivals = itertools.count()
    heap = sorted((len(bag), next(arrivals), node) for node, bag in remaining.items())
    while remaining:
        degree, _, node = heapq.heappop(heap)
        if node in remaining and len(bag := remaining[node]) == degree:
            yield node
            for other in bag:
                heapq.heappush(heap, (len(remaining[other]), next(arrivals), other))


def _by_fill_in(remaining: _Remaining) -> Iterator[int]:
    """Always a node whose elimination adds the fewest links."""

    def rank(node: int) -> tuple[float, int]:
        bag = remaining[node]
        if len(bag) > MOST_WIDTH:
            return math.inf, len(bag)
        return sum(len(bag - remaining[other]) - 1 for other in bag), len(bag)

    while remaining:
        yield min(remaining, key=rank)


def _breadth_first(neighbours: Neighbours, start: int) -> list[int]:
    order, seen = [start], {start}
    for node in order:
        new = [other for other in neighbours[node] if other not in seen]
        seen.update(new)
        order += sorted(new, key=lambda other: len(neighbours[other]))
    return order
