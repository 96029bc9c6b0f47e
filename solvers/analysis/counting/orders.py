"""Orders in which to eliminate the nodes of a component. Each stands for a tree decomposition."""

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
    from networkx.algorithms.approximation.treewidth import MinDegreeHeuristic, min_fill_in_heuristic

    remaining = _as_sets(neighbours)
    if order := _greedy_order(remaining, MinDegreeHeuristic(remaining).best_node, progress):
        yield order
    yield list(range(len(neighbours)))
    yield _breadth_first(neighbours, _breadth_first(neighbours, 0)[-1])[::-1]
    if len(neighbours) <= _MOST_NODES_FOR_FILL_IN:
        if order := _greedy_order(_as_sets(neighbours), min_fill_in_heuristic, progress):
            yield order


def _greedy_order(
    remaining: _Remaining, choose: Callable[[_Remaining], int | None], progress: Progress
) -> list[int] | None:
    """Follow one of networkx's heuristics. Unlike its own loop, this gives up at the first bag that is too large."""
    order: list[int] = []
    while (node := choose(remaining)) is not None:
        if len(order) % 64 == 0:
            progress(PLANNING, 0.0)
        bag = remaining.pop(node)
        if len(bag) > MOST_WIDTH:
            return None
        for other in bag:
            remaining[other] |= bag
            remaining[other] -= {node, other}
        order.append(node)
    return order + sorted(remaining)


def _as_sets(neighbours: Neighbours) -> _Remaining:
    return {node: set(row) for node, row in enumerate(neighbours)}


def _breadth_first(neighbours: Neighbours, start: int) -> list[int]:
    order, seen = [start], {start}
    for node in order:
        new = [other for other in neighbours[node] if other not in seen]
        seen.update(new)
        order += sorted(new, key=lambda other: len(neighbours[other]))
    return order
