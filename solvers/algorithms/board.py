"""The state that all methods work on, and the moves that change it."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from solvers.algorithms.replay import NEVER, Event, Replay
from solvers.graph import Graph
from solvers.jit import kernel


class State(IntEnum):
    """The first two are *live*: such a node may yet be occupied."""

    UNOBSERVED = 0
    OBSERVED = 1
    REMOVED = 2
    OCCUPIED = 3


class Tally(IntEnum):
    """Positions in `Board.tally`."""

    FRAME = 0
    UNOBSERVED = 1
    SPENT = 2
    EXPOSED = 3


class Board(NamedTuple):
    indptr: np.ndarray
    indices: np.ndarray
    state: np.ndarray
    unobserved_neighbours: np.ndarray
    live_neighbours: np.ndarray
    """Kept up to date for unobserved nodes only."""
    spent: np.ndarray
    """A queue of observed nodes that have come down to at most one unobserved neighbour."""
    exposed: np.ndarray
    """A queue of unobserved nodes that have come down to at most one live neighbour."""
    tally: np.ndarray
    occupied_at: np.ndarray
    observed_at: np.ndarray
    removed_at: np.ndarray
    witness: np.ndarray
    events: np.ndarray


def new_board(graph: Graph) -> Board:
    count, degrees = graph.node_count, graph.degrees
    exposed = np.empty(count, np.int32)
    leaves = np.flatnonzero(degrees <= 1)
    exposed[: len(leaves)] = leaves
    return Board(
        indptr=graph.indptr,
        indices=graph.indices,
        state=np.zeros(count, np.uint8),
        unobserved_neighbours=degrees,
        live_neighbours=degrees.copy(),
        spent=np.empty(count + 1, np.int32),
        exposed=exposed,
        tally=np.array([0, count, 0, len(leaves)], np.int64),
        occupied_at=np.full(count, NEVER, np.int32),
        observed_at=np.full(count, NEVER, np.int32),
        removed_at=np.full(count, NEVER, np.int32),
        witness=np.full(count, -1, np.int32),
        # A frame either removes a node or holds the beliefs for one that does.
        events=np.zeros(2 * count + 3, np.uint8),
    )


def unobserved_count(board: Board) -> int:
    return int(board.tally[Tally.UNOBSERVED])


def replay_of(board: Board, beliefs: dict[int, np.ndarray]) -> Replay:
    events = board.events[: board.tally[Tally.FRAME] + 1].copy()
    return Replay(board.occupied_at, board.observed_at, board.removed_at, board.witness, events, beliefs)


@kernel
def begin_frame(board: Board, event: Event) -> int:
    board.tally[Tally.FRAME.value] += 1
    frame = board.tally[Tally.FRAME.value]
    board.events[frame] = event.value
    return frame


@kernel
def impact(board: Board, node: int) -> int:
    """How many nodes occupying this one would newly observe. Zero unless it is live."""
    if board.state[node] > State.OBSERVED:
        return 0
    return board.unobserved_neighbours[node] + (board.state[node] == State.UNOBSERVED)


@kernel
def occupy(board: Board, node: int) -> None:
    frame = board.tally[Tally.FRAME.value]
    if board.state[node] == State.UNOBSERVED:
        _observe(board, node)
    board.state[node] = State.OCCUPIED.value
    board.occupied_at[node] = board.removed_at[node] = frame
    for slot in range(board.indptr[node], board.indptr[node + 1]):
        if board.state[board.indices[slot]] == State.UNOBSERVED:
            _observe(board, board.indices[slot])


@kernel
def remove(board: Board, node: int) -> None:
    """Settle that an observed node stays empty."""
    board.state[node] = State.REMOVED.value
    board.removed_at[node] = board.tally[Tally.FRAME.value]


@kernel
def occupy_and_tidy(board: Board, node: int) -> None:
    """Occupy a node, and in the same frame remove those that this leaves with nothing to observe."""
    frame = board.tally[Tally.FRAME.value]
    was_unobserved = board.state[node] == State.UNOBSERVED
    for slot in range(board.indptr[node], board.indptr[node + 1]):
        neighbour = board.indices[slot]
        if board.state[neighbour] == State.UNOBSERVED:
            _observe(board, neighbour)
            _remove_useless_around(board, neighbour, node)
    occupy(board, node)
    if was_unobserved:
        _remove_useless_around(board, node, node)
    board.removed_at[node] = frame


@kernel
def _remove_useless_around(board: Board, centre: int, spared: int) -> None:
    for slot in range(board.indptr[centre], board.indptr[centre + 1] + 1):
        node = board.indices[slot] if slot < board.indptr[centre + 1] else centre
        if board.unobserved_neighbours[node] == 0 and board.state[node] == State.OBSERVED and node != spared:
            remove(board, node)


@kernel
def _observe(board: Board, node: int) -> None:
    board.state[node] = State.OBSERVED.value
    board.observed_at[node] = board.tally[Tally.FRAME.value]
    board.tally[Tally.UNOBSERVED.value] -= 1
    queued = board.tally[Tally.SPENT.value]
    # Writing first and counting after avoids branches that cannot be predicted.
    board.spent[queued] = node
    queued += board.unobserved_neighbours[node] <= 1
    for neighbour in board.indices[board.indptr[node] : board.indptr[node + 1]]:
        left = board.unobserved_neighbours[neighbour] - 1
        board.unobserved_neighbours[neighbour] = left
        board.spent[queued] = neighbour
        queued += (left == 1) & (board.state[neighbour] == State.OBSERVED)
    board.tally[Tally.SPENT.value] = queued
