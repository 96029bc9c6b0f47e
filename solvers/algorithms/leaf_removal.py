"""Generalized leaf removal (GLR): the moves that are safe on any network.

Some minimum dominating set contains every node that GLR occupies. If no node is left unobserved, the
set is therefore a minimum. Otherwise the unobserved nodes are the *core*, which no tie-break changes.

A step is synchronous. It serves the isolated nodes and leaves present at its start, and then removes
the observed nodes with at most one unobserved neighbour. Each rule that acts gets a frame.
"""

import numpy as np

from solvers.algorithms.board import (
    Board,
    State,
    Tally,
    begin_frame,
    new_board,
    occupy,
    remove,
    unobserved_count,
)
from solvers.algorithms.replay import Event
from solvers.graph import Graph
from solvers.jit import kernel, prefetch
from solvers.randomness import below, stream


def remove_leaves(board: Board, random: np.ndarray) -> None:
    """Run GLR to its end in O(N + M), and mark the core if one is left."""
    peel(board, random)
    if unobserved_count(board):
        begin_frame(board, Event.CORE)


def measure_core(graph: Graph) -> tuple[float, float]:
    """The shares of nodes that GLR leaves in the core and occupies: the paper's n_core and w."""
    board, count = new_board(graph), max(graph.node_count, 1)
    peel(board, stream(0, "core"))
    return unobserved_count(board) / count, int(np.count_nonzero(board.state == State.OCCUPIED)) / count


def leaf_removal_steps(events: np.ndarray) -> np.ndarray:
    """The paper's step t of each frame. Rules act in rising order, so a step ends where the order breaks."""
    begins_step = np.zeros(len(events), bool)
    begins_step[1:] = events[1:] <= events[:-1]
    return np.cumsum(begins_step)


@kernel
def peel(board: Board, random: np.ndarray) -> None:
    """Apply the rules until none acts."""
    while board.tally[Tally.EXPOSED.value] or board.tally[Tally.SPENT.value]:
        _occupy_isolated(board)
        _occupy_for_leaves(board, random)
        board.tally[Tally.EXPOSED.value] = 0
        _cut_last_links(board)
        _drop_useless(board)
        board.tally[Tally.SPENT.value] = 0


@kernel
def _occupy_isolated(board: Board) -> None:
    frame = 0
    for node in board.exposed[: board.tally[Tally.EXPOSED.value]]:
        if board.state[node] == State.UNOBSERVED and board.live_neighbours[node] == 0:
            frame = frame or begin_frame(board, Event.ISOLATED)
            occupy(board, node)


@kernel
def _occupy_for_leaves(board: Board, random: np.ndarray) -> None:
    frame = 0
    queue = board.exposed[: board.tally[Tally.EXPOSED.value]]
    for position, leaf in enumerate(queue):
        _look_ahead(board, queue, position, True)
        if board.state[leaf] == State.UNOBSERVED:
            frame = frame or begin_frame(board, Event.LEAF)
            chosen, witness = _first_neighbour(board, leaf, State.OBSERVED), leaf
            both_leaves = board.state[chosen] == State.UNOBSERVED and board.live_neighbours[chosen] == 1
            if both_leaves and below(random, 2):
                chosen, witness = witness, chosen
            occupy(board, chosen)
            board.witness[chosen] = witness


@kernel
def _cut_last_links(board: Board) -> None:
    frame = 0
    queue = board.spent[: board.tally[Tally.SPENT.value]]
    for position, node in enumerate(queue):
        _look_ahead(board, queue, position, False)
        if board.state[node] == State.OBSERVED and board.unobserved_neighbours[node] == 1:
            frame = frame or begin_frame(board, Event.CUT)
            remove(board, node)
            neighbour = _first_neighbour(board, node, State.UNOBSERVED)
            board.witness[node] = neighbour
            board.live_neighbours[neighbour] -= 1
            if board.live_neighbours[neighbour] == 1:
                board.exposed[board.tally[Tally.EXPOSED.value]] = neighbour
                board.tally[Tally.EXPOSED.value] += 1


@kernel
def _drop_useless(board: Board) -> None:
    frame = 0
    for node in board.spent[: board.tally[Tally.SPENT.value]]:
        if board.state[node] == State.OBSERVED:
            frame = frame or begin_frame(board, Event.DROP)
            remove(board, node)


@kernel
def _first_neighbour(board: Board, node: int, latest: State) -> int:
    """A neighbour that is no further on than `latest`. The caller knows that there is one."""
    slot = board.indptr[node]
    while board.state[board.indices[slot]] > latest:
        slot += 1
    return board.indices[slot]


@kernel
def _look_ahead(board: Board, queue: np.ndarray, position: int, deep: bool) -> None:
    """Prefetch the rows that the next nodes of a queue will need: GLR mostly waits for memory."""
    if position + 24 >= len(queue):
        return
    indptr, indices = board.indptr, board.indices
    prefetch(indptr, queue[position + 24])
    prefetch(board.unobserved_neighbours, queue[position + 24])
    prefetch(indices, indptr[queue[position + 16]])
    if not deep:
        return
    far, middle, near = queue[position + 12], queue[position + 8], queue[position + 4]
    if indptr[far] < len(indices) and indptr[middle] < len(indices) and indptr[near] < len(indices):
        prefetch(indptr, indices[indptr[far]])
        prefetch(indices, indptr[indices[indptr[middle]]])
        hub = indices[indptr[near]]
        for neighbour in indices[indptr[hub] : min(indptr[hub + 1], indptr[hub] + 8)]:
            prefetch(indptr, neighbour)
        hub = indices[min(indptr[queue[position + 2]], len(indices) - 1)]
        for neighbour in indices[indptr[hub] : min(indptr[hub + 1], indptr[hub] + 8)]:
            prefetch(indices, indptr[neighbour])
