"""The state that all methods work on, and the moves that change it."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from solvers.algorithms.replay import NEVER, Event, Replay
from solvers.graph import Graph
from solvers.support.intrinsics import prefetch
from solvers.support.jit import kernel
from solvers.support.rows import prefetch_rows


class NodeState(IntEnum):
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
    FRESH = 4


class Board(NamedTuple):
    indptr: np.ndarray
    indices: np.ndarray
    state: np.ndarray
    barred: np.ndarray
    """Nodes that may not be occupied. Leaf removal is only for boards without any."""
    unobserved_neighbours: np.ndarray
    live_neighbours: np.ndarray
    """Kept up to date for unobserved nodes only."""
    fresh: np.ndarray
    """A queue of nodes that have just been observed."""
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
        barred=np.zeros(count, bool),
        unobserved_neighbours=degrees,
        live_neighbours=degrees.copy(),
        fresh=np.empty(count + 1, np.int32),
        spent=np.empty(count + 1, np.int32),
        exposed=exposed,
        tally=np.array([0, count, 0, len(leaves), 0], np.int64),
        occupied_at=np.full(count, NEVER, np.int32),
        observed_at=np.full(count, NEVER, np.int32),
        removed_at=np.full(count, NEVER, np.int32),
        witness=np.full(count, -1, np.int32),
        # Nearly every frame settles something about a node, or holds the beliefs for one that does.
        events=np.zeros(4 * count + 8, np.uint8),
    )


def copy_of(board: Board) -> Board:
    return Board(board.indptr, board.indices, *(array.copy() for array in board[2:]))


def unobserved_count(board: Board) -> int:
    return int(board.tally[Tally.UNOBSERVED])


def occupied_count(board: Board) -> int:
    return int(np.count_nonzero(board.state == NodeState.OCCUPIED))


def core_pairs(board: Board) -> int:
    """How many ways there are to observe an unobserved node: the size of the problem that is left."""
    return int((board.live_neighbours[board.state == NodeState.UNOBSERVED] + 1).sum())


def replay_of(board: Board) -> Replay:
    events = board.events[: board.tally[Tally.FRAME] + 1].copy()
    return Replay(board.occupied_at, board.observed_at, board.removed_at, board.witness, events, {})


@kernel
def begin_frame(board: Board, event: Event) -> int:
    board.tally[Tally.FRAME.value] += 1
    frame = board.tally[Tally.FRAME.value]
    board.events[frame] = event.value
    return frame


@kernel
def impact(board: Board, node: int) -> int:
    """How many nodes occupying this one would newly observe. Zero unless it may be occupied."""
    if board.state[node] > NodeState.OBSERVED or board.barred[node]:
        return 0
    return board.unobserved_neighbours[node] + (board.state[node] == NodeState.UNOBSERVED)


@kernel
def occupy(board: Board, node: int) -> None:
    """Occupy a node and observe its neighbours. The counts of neighbours lag until `update_counts`."""
    fresh = board.tally[Tally.FRESH.value]
    board.fresh[fresh] = node
    fresh += board.state[node] == NodeState.UNOBSERVED
    board.state[node] = NodeState.OCCUPIED.value
    board.occupied_at[node] = board.removed_at[node] = board.tally[Tally.FRAME.value]
    for neighbour in board.indices[board.indptr[node] : board.indptr[node + 1]]:
        # Writing first and counting after avoids branches that cannot be predicted.
        board.fresh[fresh] = neighbour
        fresh += board.state[neighbour] == NodeState.UNOBSERVED
        board.state[neighbour] = max(board.state[neighbour], NodeState.OBSERVED.value)
    board.tally[Tally.FRESH.value] = fresh


@kernel
def update_counts(board: Board) -> None:
    """Tell the neighbours of the newly observed nodes, and queue those that this leaves spent."""
    fresh, counts = board.fresh[: board.tally[Tally.FRESH.value]], board.unobserved_neighbours
    frame, queued = board.tally[Tally.FRAME.value], board.tally[Tally.SPENT.value]
    for node in fresh:
        board.observed_at[node] = frame
        board.spent[queued] = node
        queued += counts[node] <= 1
    for position, node in enumerate(fresh):
        look_ahead(board, fresh, position)
        coming = fresh[min(position + 2, len(fresh) - 1)]
        for neighbour in board.indices[board.indptr[coming] : board.indptr[coming + 1]][:32]:
            prefetch(counts, neighbour)
        for neighbour in board.indices[board.indptr[node] : board.indptr[node + 1]]:
            counts[neighbour] -= 1
            board.spent[queued] = neighbour
            queued += (counts[neighbour] == 1) & (board.state[neighbour] == NodeState.OBSERVED)
    board.tally[Tally.SPENT.value], board.tally[Tally.FRESH.value] = queued, 0
    board.tally[Tally.UNOBSERVED.value] -= len(fresh)


@kernel
def occupy_all(board: Board, pinned: np.ndarray) -> None:
    if len(pinned):
        begin_frame(board, Event.PINNED)
    for node in pinned:
        occupy(board, node)
    update_counts(board)


@kernel
def remove(board: Board, node: int) -> None:
    """Settle that an observed node stays empty."""
    board.state[node] = NodeState.REMOVED.value
    board.removed_at[node] = board.tally[Tally.FRAME.value]


@kernel
def occupy_and_tidy(board: Board, node: int) -> None:
    """Occupy a node, and in the same frame remove those that this leaves with nothing to observe."""
    occupy(board, node)
    fresh = board.fresh[: board.tally[Tally.FRESH.value]]
    update_counts(board)
    for centre in fresh:
        for slot in range(board.indptr[centre], board.indptr[centre + 1] + 1):
            near = board.indices[slot] if slot < board.indptr[centre + 1] else centre
            if board.unobserved_neighbours[near] == 0 and board.state[near] == NodeState.OBSERVED:
                remove(board, near)


@kernel
def look_ahead(board: Board, queue: np.ndarray, position: int) -> None:
    """Prefetch the rows of the next nodes in a queue, and at its start those of the first."""
    if position == 0:
        for node in queue[:24]:
            prefetch(board.indptr, node)
        for node in queue[:12]:
            prefetch(board.indices, board.indptr[node])
    prefetch_rows(board.indptr, board.indices, queue, position)
