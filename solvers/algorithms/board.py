"""The state that the paper's methods work on, and the moves that change it.

Along arcs a node observes others than it is observed by. With a demand it *lacks* several occupied neighbours at first,
and is observed once it lacks none.
"""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from solvers.algorithms.replay import NEVER, Event, Replay
from solvers.graph import Graph, predecessors, successors
from solvers.problem.definition import PLAIN, Problem, demands_of
from solvers.support.intrinsics import prefetch
from solvers.support.jit import inlined, kernel
from solvers.support.rows import entries_in, prefetch_rows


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
    SERVED = 5
    """How many of the exposed nodes leaf removal has dealt with."""


class Board(NamedTuple):
    indptr: np.ndarray
    indices: np.ndarray
    """The neighbours that each node would observe."""
    observer_ptr: np.ndarray
    observers: np.ndarray
    is_mutual: bool
    """Whether those two are the same."""
    is_simple: bool
    """Whether they are, and no node is forbidden. A node with one live observer then helps no other."""
    state: np.ndarray
    barred: np.ndarray
    """Nodes that may not be occupied."""
    lacks: np.ndarray
    """With a demand, how many more occupied neighbours each node needs. Otherwise it is empty."""
    unobserved_neighbours: np.ndarray
    live_observers: np.ndarray
    """Those that are not forbidden. It is kept up to date for unobserved nodes only."""
    fresh: np.ndarray
    """A queue of nodes that have just been observed."""
    spent: np.ndarray
    """A queue of observed nodes that have come down to at most one unobserved neighbour."""
    exposed: np.ndarray
    """A queue of unobserved nodes to which rule 0 or 1 of leaf removal applies."""
    is_exposed: np.ndarray
    tally: np.ndarray
    occupied_at: np.ndarray
    observed_at: np.ndarray
    removed_at: np.ndarray
    witness: np.ndarray
    events: np.ndarray


_FIXED_FIELDS = Board._fields.index("state")


def new_board(graph: Graph, problem: Problem = PLAIN) -> Board:
    """Of the problem it knows the arcs, the demand and the pins."""
    count, is_mutual, forbidden = graph.node_count, not problem.follows_arcs(graph), list(problem.pins.forbidden)
    rows = (graph.indptr, graph.indices)
    observed, observers = (rows, rows) if is_mutual else (successors(graph), predecessors(graph))
    board = Board(
        *observed,
        *observers,
        is_mutual,
        is_simple=is_mutual and not forbidden,
        state=np.zeros(count, np.uint8),
        barred=np.zeros(count, bool),
        lacks=np.empty(0, np.int32) if problem.demand == 1 else demands_of(graph.degrees, problem.demand),
        unobserved_neighbours=np.diff(observed[0]),
        live_observers=np.diff(observers[0]),
        fresh=np.empty(count + 1, np.int32),
        spent=np.empty(2 * count + 1, np.int32),
        exposed=np.empty(count, np.int32),
        is_exposed=np.zeros(count, bool),
        tally=np.array([0, count, 0, 0, 0, 0], np.int64),
        occupied_at=np.full(count, NEVER, np.int32),
        observed_at=np.full(count, NEVER, np.int32),
        removed_at=np.full(count, NEVER, np.int32),
        witness=np.full(count, -1, np.int32),
        # Nearly every frame settles something about a node, or holds the beliefs for one that does.
        events=np.zeros(4 * count + 8, np.uint8),
    )
    if len(content := np.flatnonzero(board.lacks == 0)):  # lone nodes, of which a vertex cover needs none
        board.state[content], board.observed_at[content], board.removed_at[content] = NodeState.REMOVED, 0, 0
        board.tally[Tally.UNOBSERVED] -= len(content)
    if forbidden:
        board.barred[forbidden] = True
        np.subtract.at(board.live_observers, entries_in(observed, np.array(forbidden))[1], 1)
    _begin(board, np.array(sorted(problem.pins.occupied), np.int32))
    return board


def copy_of(board: Board) -> Board:
    return board._replace(**{name: getattr(board, name).copy() for name in Board._fields[_FIXED_FIELDS:]})


def lacks_on(board: Board) -> np.ndarray:
    """For any board, how many more observers each node needs."""
    return board.lacks if len(board.lacks) else (board.state == NodeState.UNOBSERVED).astype(np.int32)


def unobserved_count(board: Board) -> int:
    return int(board.tally[Tally.UNOBSERVED])


def occupied_count(board: Board) -> int:
    return int(np.count_nonzero(board.state == NodeState.OCCUPIED))


def core_pairs(board: Board) -> int:
    """How many ways there are to observe an unobserved node: the size of the problem that is left."""
    return int((board.live_observers[board.state == NodeState.UNOBSERVED] + 1).sum())


def replay_of(board: Board) -> Replay:
    events = board.events[: board.tally[Tally.FRAME] + 1].copy()
    return Replay(board.occupied_at, board.observed_at, board.removed_at, board.witness, events, {})


@kernel
def begin_frame(board: Board, event: Event) -> int:
    board.tally[Tally.FRAME.value] += 1
    frame = board.tally[Tally.FRAME.value]
    board.events[frame] = event.value
    return frame


@inlined
def observers_of(board: Board, node: int) -> np.ndarray:
    return board.observers[board.observer_ptr[node] : board.observer_ptr[node + 1]]


@inlined
def lack(board: Board, node: int) -> int:
    return board.lacks[node] if len(board.lacks) else int(board.state[node] == NodeState.UNOBSERVED)


@inlined
def live_observer(board: Board, node: int) -> int:
    """The caller knows that there is just one."""
    found = 0
    for other in observers_of(board, node):
        found += other * ((board.state[other] <= NodeState.OBSERVED) & (board.is_simple or not board.barred[other]))
    return found


@inlined
def expose(board: Board, node: int) -> None:
    """Queue a node that lacks more observers than it has left, or has one left and could itself help no other."""
    live, helped = board.live_observers[node], 0
    if (live > 1 and not len(board.lacks)) or board.is_exposed[node] or board.state[node] != NodeState.UNOBSERVED:
        return
    if live == 1 and not (board.is_simple or board.barred[node]):
        helped = board.unobserved_neighbours[node]
        if helped == 1 and board.is_mutual and board.state[live_observer(board, node)] == NodeState.UNOBSERVED:
            helped = 0
    if live < lack(board, node) or (live == 1 and not helped):
        board.is_exposed[node], board.exposed[board.tally[Tally.EXPOSED.value]] = True, node
        board.tally[Tally.EXPOSED.value] += 1


@kernel
def impact(board: Board, node: int) -> int:
    """How many of the observers that are still lacking this node would provide. Zero unless it may be occupied."""
    if board.state[node] > NodeState.OBSERVED or board.barred[node]:
        return 0
    return board.unobserved_neighbours[node] + lack(board, node)


@kernel
def occupy(board: Board, node: int) -> None:
    """Occupy a node and observe its neighbours. The counts of neighbours lag until `update_counts`."""
    fresh = board.tally[Tally.FRESH.value]
    board.fresh[fresh] = node
    fresh += board.state[node] == NodeState.UNOBSERVED
    board.state[node] = NodeState.OCCUPIED.value
    board.occupied_at[node] = board.removed_at[node] = board.tally[Tally.FRAME.value]
    if len(board.lacks):
        board.tally[Tally.FRESH.value] = fresh
        _lower_lacks(board, node)
        return
    for neighbour in board.indices[board.indptr[node] : board.indptr[node + 1]]:
        # Writing first and counting after avoids branches that cannot be predicted.
        board.fresh[fresh] = neighbour
        fresh += board.state[neighbour] == NodeState.UNOBSERVED
        board.state[neighbour] = max(board.state[neighbour], NodeState.OBSERVED.value)
    board.tally[Tally.FRESH.value] = fresh


@kernel
def _lower_lacks(board: Board, member: int) -> None:
    board.lacks[member] = 0
    for node in board.indices[board.indptr[member] : board.indptr[member + 1]]:
        if board.lacks[node] == 1:
            observe(board, node)
        elif board.lacks[node]:
            board.lacks[node] -= 1
            board.live_observers[node] -= 1
            expose(board, node)


@inlined
def observe(board: Board, node: int) -> None:
    """Count an unobserved node as observed, whatever it lacks."""
    board.state[node], board.fresh[board.tally[Tally.FRESH.value]] = NodeState.OBSERVED.value, node
    board.tally[Tally.FRESH.value] += 1
    if len(board.lacks):
        board.lacks[node] = 0


@kernel
def update_counts(board: Board) -> None:
    """Tell the observers of the newly observed nodes, and queue those that this leaves spent."""
    fresh, counts = board.fresh[: board.tally[Tally.FRESH.value]], board.unobserved_neighbours
    frame, queued = board.tally[Tally.FRAME.value], board.tally[Tally.SPENT.value]
    for node in fresh:
        board.observed_at[node] = frame
        board.spent[queued] = node
        queued += counts[node] <= 1
    for position, node in enumerate(fresh):
        look_ahead(board, fresh, position)
        coming = fresh[min(position + 2, len(fresh) - 1)]
        for neighbour in observers_of(board, coming)[:32]:
            prefetch(counts, neighbour)
        for neighbour in observers_of(board, node):
            counts[neighbour] -= 1
            board.spent[queued] = neighbour
            queued += (counts[neighbour] == 1) & (board.state[neighbour] == NodeState.OBSERVED)
        if not board.is_simple:
            for neighbour in observers_of(board, node):
                expose(board, neighbour)
                # A forbidden node may have kept rule 2 from removing it.
                board.spent[queued] = neighbour
                queued += (counts[neighbour] == 0) & (board.state[neighbour] == NodeState.OBSERVED)
    board.tally[Tally.SPENT.value], board.tally[Tally.FRESH.value] = queued, 0
    board.tally[Tally.UNOBSERVED.value] -= len(fresh)


@kernel
def _begin(board: Board, pinned: np.ndarray) -> None:
    for node in range(len(board.state)):
        expose(board, node)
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
        for slot in range(board.observer_ptr[centre], board.observer_ptr[centre + 1] + 1):
            near = board.observers[slot] if slot < board.observer_ptr[centre + 1] else centre
            if board.unobserved_neighbours[near] == 0 and board.state[near] == NodeState.OBSERVED:
                remove(board, near)


def tidy(board: Board) -> None:
    """Remove all that the pins have left with nothing to observe, where leaf removal is not going to."""
    is_useless = (board.state == NodeState.OBSERVED) & (board.unobserved_neighbours == 0)
    board.state[is_useless], board.removed_at[is_useless] = NodeState.REMOVED, board.tally[Tally.FRAME]


@kernel
def look_ahead(board: Board, queue: np.ndarray, position: int) -> None:
    """Prefetch the rows of the next nodes in a queue, and at its start those of the first."""
    if position == 0:
        for node in queue[:24]:
            prefetch(board.indptr, node)
        for node in queue[:12]:
            prefetch(board.indices, board.indptr[node])
    prefetch_rows(board.indptr, board.indices, queue, position)
