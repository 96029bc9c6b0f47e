"""Generalized leaf removal (GLR): the moves that are safe on any network.

Some minimum dominating set contains every node that GLR occupies. If no node is left unobserved, the
set is therefore a minimum. Otherwise the unobserved nodes are the *core*, which no tie-break changes.

A step is synchronous. It serves the isolated nodes and leaves present at its start, and then removes
the observed nodes with at most one unobserved neighbour. Each rule that acts gets a frame.

The same four rules serve demands and arcs (for those, after Habibulla, Zhao and Zhou, arXiv:1505.03537). An unobserved
node is *isolated* if it has fewer observers left than it lacks. It is a *leaf* if it has one left, lacks one, and could
itself help no other unobserved node. Along arcs it must point to none at all.
"""

import math
from dataclasses import replace

import numpy as np

from solvers.algorithms.board import (
    Board,
    NodeState,
    Tally,
    begin_frame,
    expose,
    lack,
    lacks_on,
    live_observer,
    look_ahead,
    new_board,
    observers_of,
    occupied_count,
    occupy,
    remove,
    tidy,
    unobserved_count,
    update_counts,
)
from solvers.algorithms.replay import NEVER, Event, Replay
from solvers.graph import Graph
from solvers.problem.definition import PLAIN, Pins, Problem
from solvers.support.intrinsics import prefetch
from solvers.support.jit import kernel
from solvers.support.randomness import below, stream


def remove_leaves(board: Board, random: np.ndarray) -> None:
    """Run GLR to its end in O(N + M), and mark the core if one is left."""
    peel(board, random)
    if unobserved_count(board):
        begin_frame(board, Event.CORE)


def opening_board(graph: Graph, problem: Problem, seed: int, *, is_peeled: bool = True) -> Board:
    """After the pins and, if it is to be peeled, after leaf removal."""
    board = new_board(graph, problem)
    if is_peeled:
        remove_leaves(board, stream(seed, "glr"))
    else:
        tidy(board)
    return board


def measure_core(graph: Graph, problem: Problem = PLAIN) -> tuple[float, float]:
    """The shares of nodes that GLR leaves in the core and occupies: the paper's n_core and w."""
    board, count = new_board(graph, problem), max(graph.node_count, 1)
    peel(board, stream(0, "core"))
    return unobserved_count(board) / count, occupied_count(board) / count


def leaf_removal_steps(events: np.ndarray) -> np.ndarray:
    """The paper's step t of each frame. Rules act in rising order, so a step ends where the order breaks."""
    begins_step = np.zeros(len(events), bool)
    begins_step[1:] = events[1:] < events[:-1]
    return np.cumsum(begins_step)


def one_move_at_a_time(graph: Graph, problem: Problem, replay: Replay) -> Replay:
    """The same run, with a frame of its own for each node that a rule of leaf removal acts on."""
    is_rule = (replay.events >= Event.ISOLATED) & (replay.events <= Event.DROP)
    settled = np.flatnonzero(replay.removed_at != NEVER)
    moved = settled[is_rule[replay.removed_at[settled]]]
    moved = moved[np.argsort(replay.removed_at[moved], kind="stable")]
    lengths = np.maximum(np.bincount(replay.removed_at[moved], minlength=len(is_rule)), 1)
    last = np.append(np.cumsum(lengths) - 1, NEVER).astype(np.int32)

    def shifted(times: np.ndarray) -> np.ndarray:
        return last[np.minimum(times, len(lengths))]

    removed_at = shifted(replay.removed_at)
    removed_at[moved] = np.flatnonzero(np.repeat(is_rule, lengths))
    occupied_at = np.where(replay.occupied_at == NEVER, NEVER, removed_at).astype(np.int32)
    board = new_board(graph, replace(problem, pins=Pins()))
    _occupy_at(board, np.argsort(occupied_at, kind="stable")[: np.count_nonzero(occupied_at != NEVER)], occupied_at)
    return Replay(
        occupied_at,
        board.observed_at,
        removed_at,
        replay.witness,
        np.repeat(replay.events, lengths),
        {int(last[frame]): beliefs for frame, beliefs in replay.beliefs.items()},
        *(None if times is None else shifted(times) for times in (replay.barred_at, replay.excused_at)),
        needs={int(last[frame]): needs for frame, needs in replay.needs.items()},
        sight=replay.sight,
    )


@kernel
def _occupy_at(board: Board, members: np.ndarray, frames: np.ndarray) -> None:
    for member in members:
        board.tally[Tally.FRAME.value] = frames[member]
        occupy(board, member)
        update_counts(board)


@kernel
def peel(board: Board, random: np.ndarray) -> None:
    """Apply the rules until none acts."""
    while board.tally[Tally.EXPOSED.value] > board.tally[Tally.SERVED.value] or board.tally[Tally.SPENT.value]:
        queue = board.exposed[board.tally[Tally.SERVED.value] : board.tally[Tally.EXPOSED.value]]
        board.tally[Tally.SERVED.value] += len(queue)
        _occupy_isolated(board, queue)
        _occupy_for_leaves(board, queue, random)
        _cut_last_links(board)
        _drop_useless(board)


@kernel
def _occupy_isolated(board: Board, queue: np.ndarray) -> None:
    frame = 0
    for node in queue:
        if board.live_observers[node] < lack(board, node):
            frame = frame or begin_frame(board, Event.ISOLATED)
            occupy(board, node)
    update_counts(board)


@kernel
def _occupy_for_leaves(board: Board, queue: np.ndarray, random: np.ndarray) -> None:
    # The queue is read first and then reused for the leaves' neighbours, so that both passes can prefetch.
    count = 0
    for position, leaf in enumerate(queue):
        look_ahead(board, queue, position)
        if board.state[leaf] == NodeState.UNOBSERVED:
            queue[count] = live_observer(board, leaf)
            board.witness[queue[count]] = leaf
            count += 1
    if count:
        begin_frame(board, Event.LEAF)
    for position, chosen in enumerate(queue[:count]):
        look_ahead(board, queue[:count], position)
        leaf = board.witness[chosen]
        if board.state[leaf] == NodeState.UNOBSERVED:
            both_leaves = board.state[chosen] == NodeState.UNOBSERVED and board.witness[leaf] == chosen
            occupy(board, leaf if both_leaves and below(random, 2) else chosen)
    update_counts(board)


@kernel
def _cut_last_links(board: Board) -> None:
    """Apply rule 2, and leave the nodes for rule 3 in the queue."""
    queue, frame, kept = board.spent[: board.tally[Tally.SPENT.value]], 0, 0
    for position, node in enumerate(queue):
        look_ahead(board, queue, position)
        prefetch(board.unobserved_neighbours, queue[min(position + 12, len(queue) - 1)])
        queue[kept] = node
        kept += (board.state[node] == NodeState.OBSERVED) & (board.unobserved_neighbours[node] == 0)
        if (board.state[node] == NodeState.OBSERVED) & (board.unobserved_neighbours[node] == 1):
            neighbour = 0
            for other in board.indices[board.indptr[node] : board.indptr[node + 1]]:
                neighbour += other * (board.state[other] == NodeState.UNOBSERVED)
            if board.is_simple or not (board.barred[node] or board.barred[neighbour]):
                frame = frame or begin_frame(board, Event.CUT)
                remove(board, node)
                board.witness[node] = neighbour
                board.live_observers[neighbour] -= 1
                expose(board, neighbour)
    board.tally[Tally.SPENT.value] = kept


@kernel
def _drop_useless(board: Board) -> None:
    if board.tally[Tally.SPENT.value]:
        begin_frame(board, Event.DROP)
    for node in board.spent[: board.tally[Tally.SPENT.value]]:
        remove(board, node)
    board.tally[Tally.SPENT.value] = 0


def core_bound(board: Board) -> int:
    """The nodes that GLR has occupied on this board, plus a bound for its core.

    If core nodes hold tokens such that no live node could collect more than 1, observing the core takes
    at least as many members as there are tokens. They are handed out in two ways: one starts from
    nothing, and one from equal shares of each node's best observer. A node that lacks several observers holds its
    tokens that many times, and each neighbour collects them once.
    """
    core = np.flatnonzero(board.state == NodeState.UNOBSERVED).astype(np.int32)
    by_degree = core[np.argsort(np.minimum(board.live_observers[core], 255).astype(np.uint8), kind="stable")]
    is_live = (board.state <= NodeState.OBSERVED) & ~board.barred
    impacts = np.where(is_live, board.unobserved_neighbours + lacks_on(board), 0)
    budgets = [np.where(is_live, 1.0, np.inf) for _ in range(2)]
    shared = _give_shares(board, core, impacts, budgets[1])
    tokens = max(
        _give_what_is_spare(board, by_degree, budgets[0]), shared + _give_what_is_spare(board, by_degree, budgets[1])
    )
    # The margin is far above the rounding error of the sum.
    return occupied_count(board) + math.ceil(tokens * (1 - 1e-8))


@kernel
def _give_shares(board: Board, core: np.ndarray, impacts: np.ndarray, budget: np.ndarray) -> float:
    total = 0.0
    for position, node in enumerate(core):
        _look_ahead(board, core, position, budget)
        best = impacts[node]
        for neighbour in observers_of(board, node):
            best = max(best, impacts[neighbour])
        total += _give(board, node, 1 / best, budget)
    return total


@kernel
def _give_what_is_spare(board: Board, core: np.ndarray, budget: np.ndarray) -> float:
    total = 0.0
    for position, node in enumerate(core):
        _look_ahead(board, core, position, budget)
        spare = budget[node] / lack(board, node)
        for neighbour in observers_of(board, node):
            spare = min(spare, budget[neighbour])
        if spare > 0:
            total += _give(board, node, spare, budget)
    return total


@kernel
def _look_ahead(board: Board, core: np.ndarray, position: int, budget: np.ndarray) -> None:
    look_ahead(board, core, position)
    coming = core[min(position + 4, len(core) - 1)]
    prefetch(budget, coming)
    for neighbour in observers_of(board, coming):
        prefetch(budget, neighbour)


@kernel
def _give(board: Board, node: int, tokens: float, budget: np.ndarray) -> float:
    budget[node] -= lack(board, node) * tokens
    for neighbour in observers_of(board, node):
        budget[neighbour] -= tokens
    return lack(board, node) * tokens
