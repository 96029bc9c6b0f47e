"""The methods `random` and `hubs`, written just as anybody's own method is. This file can serve as a start for one."""

from collections.abc import Hashable, Iterable, Iterator
from random import Random
from typing import Any


def random(graph: Any, seed: int) -> Iterator[Hashable]:
    """Occupies nodes in random order, until all are observed."""
    return _until_all_are_observed(graph, Random(seed).sample(list(graph), len(graph)))


def hubs(graph: Any, seed: int) -> Iterator[Hashable]:
    """Occupies nodes by falling degree, until all are observed."""
    shuffled = Random(seed).sample(list(graph), len(graph))
    return _until_all_are_observed(graph, sorted(shuffled, key=graph.degree, reverse=True))


def _until_all_are_observed(graph: Any, order: Iterable[Hashable]) -> Iterator[Hashable]:
    unobserved = set(graph)
    for node in order:
        if not unobserved:
            return
        yield node
        unobserved.difference_update([node], graph[node])
