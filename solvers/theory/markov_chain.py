"""A Markov chain that samples the paper's model, in which each dominating set has the weight exp(−x · size).

A move picks a node at random. An empty node is occupied with probability exp(−x), and a member that can go is emptied.
A member i that cannot go offers its place to a random neighbour j, which takes it with probability
min(1, degree of i / degree of j) if the set then still dominates. After such a hop j cannot go either, since the set
without j is the old set without i. So the reverse hop is offered in the same way, and detailed balance holds.
"""

import math

import numpy as np

from solvers.graph import Graph
from solvers.support.jit import inlined, kernel
from solvers.support.randomness import below, stream, uniform

NO_HOP = -1


class Chain:
    """It starts with every node occupied, and its set always dominates. A sweep is as many moves as there are nodes."""

    def __init__(self, graph: Graph, seed: int, *, hops: bool = True) -> None:
        self._graph, self._hops, self._random = graph, hops, stream(seed, "chain")
        self.occupied = np.ones(graph.node_count, np.bool_)
        self.came_from = np.full(graph.node_count, NO_HOP, np.int32)
        """For a member that arrived by a hop, the node that it left."""
        self._observers = (graph.degrees + 1).astype(np.int32)

    @property
    def size(self) -> int:
        return int(np.count_nonzero(self.occupied))

    def advance(self, x: float, sweeps: float) -> None:
        graph, state = self._graph, (self.occupied, self._observers, self.came_from)
        moves = math.ceil(sweeps * graph.node_count)
        _move(graph.indptr, graph.indices, *state, math.exp(-x), moves, self._hops, self._random)


@kernel
def _move(
    indptr: np.ndarray,
    indices: np.ndarray,
    occupied: np.ndarray,
    observers: np.ndarray,
    came_from: np.ndarray,
    weight: float,
    moves: int,
    hops: bool,
    random: np.ndarray,
) -> None:
    for _ in range(moves):
        node = below(random, len(occupied))
        degree = indptr[node + 1] - indptr[node]
        if not occupied[node]:
            if uniform(random) < weight:
                _turn(indptr, indices, occupied, observers, node, 1)
                came_from[node] = NO_HOP
        elif _can_go(indptr, indices, observers, node):
            _turn(indptr, indices, occupied, observers, node, -1)
        elif hops and degree > 0:
            other = indices[indptr[node] + below(random, degree)]
            if not occupied[other] and uniform(random) * (indptr[other + 1] - indptr[other]) < degree:
                _turn(indptr, indices, occupied, observers, other, 1)
                if _can_go(indptr, indices, observers, node):
                    _turn(indptr, indices, occupied, observers, node, -1)
                    came_from[other] = node
                else:
                    _turn(indptr, indices, occupied, observers, other, -1)


@inlined
def _can_go(indptr: np.ndarray, indices: np.ndarray, observers: np.ndarray, member: int) -> bool:
    slot = indptr[member]
    while slot < indptr[member + 1] and observers[indices[slot]] > 1:
        slot += 1
    return slot == indptr[member + 1] and observers[member] > 1


@inlined
def _turn(
    indptr: np.ndarray, indices: np.ndarray, occupied: np.ndarray, observers: np.ndarray, node: int, change: int
) -> None:
    """Occupy the node if `change` is 1, and empty it if that is −1."""
    occupied[node] = change > 0
    observers[node] += change
    for slot in range(indptr[node], indptr[node + 1]):
        observers[indices[slot]] += change
