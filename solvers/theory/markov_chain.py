"""A Markov chain that samples the paper's model, in which each dominating set has the weight exp(−x · size).

A move picks a node at random. An empty node is occupied with probability exp(−x), and a member that can go is emptied.
A member i that cannot go offers its place to a random neighbour j, which takes it with probability
min(1, degree of i / degree of j) if the set then still dominates. After such a hop j cannot go either, since the set
without j is the old set without i. So the reverse hop is offered in the same way, and detailed balance holds.

With a demand, a member counts as that many observers of itself. Along arcs it hops both ways, but observes one way.
"""

import math
from typing import NamedTuple

import numpy as np

from solvers.graph import Graph, successors
from solvers.problem.definition import PLAIN, Problem, demands_of
from solvers.support.jit import inlined, kernel
from solvers.support.randomness import below, stream, uniform

NO_HOP = -1


class _State(NamedTuple):
    indptr: np.ndarray
    indices: np.ndarray
    """The neighbours that each node would observe."""
    demands: np.ndarray
    occupied: np.ndarray
    spare: np.ndarray
    """The observers that each node has beyond its demand."""


class Chain:
    """It starts with every node occupied, and its set always dominates. A sweep is as many moves as there are nodes."""

    def __init__(self, graph: Graph, seed: int, problem: Problem = PLAIN, *, hops: bool = True) -> None:
        self._graph, self._hops, self._random = graph, hops, stream(seed, "chain")
        self.occupied = np.ones(graph.node_count, np.bool_)
        self.came_from = np.full(graph.node_count, NO_HOP, np.int32)
        """For a member that arrived by a hop, the node that it left."""
        rows = successors(graph) if problem.follows_arcs(graph) else (graph.indptr, graph.indices)
        spare = np.bincount(rows[1], minlength=graph.node_count).astype(np.int32)
        self._state = _State(*rows, demands_of(graph.degrees, problem.demand), self.occupied, spare)

    @property
    def size(self) -> int:
        return int(np.count_nonzero(self.occupied))

    def advance(self, x: float, sweeps: float) -> None:
        graph, moves = self._graph, math.ceil(sweeps * self._graph.node_count)
        _move(graph.indptr, graph.indices, self._state, self.came_from, math.exp(-x), moves, self._hops, self._random)


@kernel
def _move(
    indptr: np.ndarray,
    indices: np.ndarray,
    state: _State,
    came_from: np.ndarray,
    weight: float,
    moves: int,
    hops: bool,
    random: np.ndarray,
) -> None:
    occupied = state.occupied
    for _ in range(moves):
        node = below(random, len(occupied))
        degree = indptr[node + 1] - indptr[node]
        if not occupied[node]:
            if uniform(random) < weight:
                _turn(state, node, 1)
                came_from[node] = NO_HOP
        elif _can_go(state, node):
            _turn(state, node, -1)
        elif hops and degree > 0:
            other = indices[indptr[node] + below(random, degree)]
            if not occupied[other] and uniform(random) * (indptr[other + 1] - indptr[other]) < degree:
                _turn(state, other, 1)
                if _can_go(state, node):
                    _turn(state, node, -1)
                    came_from[other] = node
                else:
                    _turn(state, other, -1)


@inlined
def _can_go(state: _State, member: int) -> bool:
    slot = state.indptr[member]
    while slot < state.indptr[member + 1] and state.spare[state.indices[slot]] > 0:
        slot += 1
    return slot == state.indptr[member + 1] and state.spare[member] >= state.demands[member]


@inlined
def _turn(state: _State, node: int, change: int) -> None:
    """Occupy the node if `change` is 1, and empty it if that is −1."""
    state.occupied[node] = change > 0
    state.spare[node] += change * state.demands[node]
    for slot in range(state.indptr[node], state.indptr[node + 1]):
        state.spare[state.indices[slot]] += change
