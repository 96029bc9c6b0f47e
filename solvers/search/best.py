"""`best` and `exact`: start with the hybrid, reduce, and search what is left until the bound is met or time is up."""

from dataclasses import replace

import numpy as np

from solvers.algorithms.board import (
    Board,
    State,
    begin_frame,
    copy_of,
    core_pairs,
    new_board,
    occupied_count,
    occupy_all,
    replay_of,
    unobserved_count,
)
from solvers.algorithms.decimation import USUAL, decimate
from solvers.algorithms.greedy import played_by_hybrid
from solvers.algorithms.leaf_removal import remove_leaves
from solvers.algorithms.replay import NEVER, Event, Replay
from solvers.algorithms.task import Outcome, Task
from solvers.search import schedule
from solvers.search.branching import settle_tiny
from solvers.search.expansion import is_random_like
from solvers.search.incumbent import Incumbent
from solvers.search.phases import Search
from solvers.search.reduction import Reduction, reduce, reduced_set
from solvers.search.relaxation import Relaxation
from solvers.search.strategies import Strategies
from solvers.support.jit import kernel
from solvers.support.parameters import Parameter
from solvers.support.randomness import stream
from solvers.support.threads import computing

WORKERS = Parameter("workers", "Workers", "Cores that search at once.", 1, low=1, high=256)

_SECONDS_PER_ENTRY = 1.5e-8
"""One pass over a large network's rows, from which the steps that cannot be cut short are budgeted."""
_PASSES_TO_SET_UP, _PASSES_TO_FINISH = 12, 2


def find_best(task: Task, *, workers: int, is_exact: bool = False) -> Outcome:
    with computing(workers):
        board = _starting_board(task)
        one_pass = _SECONDS_PER_ENTRY * (len(board.indices) + len(board.state))
        unreduced = copy_of(board)
        start = played_by_hybrid(board, task.seed, task.progress)
        reduction = _reduce_while_it_pays(task, board, reserve=_PASSES_TO_FINISH * one_pass)
        members = reduced_set(board, reduction, start.state == State.OCCUPIED)
        # A bound for the free problem holds under any pins too.
        bound = max(task.bound, occupied_count(board) + (unobserved_count(board) > 0))
        task.watch(int(members.sum()), bound)

        def is_worth_going_on() -> bool:
            return bool(members.sum() > bound) and task.deadline.left > _PASSES_TO_SET_UP * one_pass

        follows_beliefs = is_worth_going_on() and _is_short_of_time(task, board) and is_random_like(board)
        if follows_beliefs:
            is_changed = unobserved_count(board) < schedule.HARDLY_REDUCED * unobserved_count(unreduced)
            decimated = _decimated(task, board if is_changed else unreduced, one_pass)
            members = min(members, reduced_set(board, reduction, decimated), key=np.count_nonzero)
            task.watch(int(members.sum()), bound)
        if is_worth_going_on():
            incumbent = Incumbent(task, board, members, bound, reserve=_PASSES_TO_FINISH * one_pass)
            search = Search(incumbent, workers, follows_beliefs=follows_beliefs)
            search.find_minimum() if is_exact else search.find_best()
            members[incumbent.cover.nodes], bound = incumbent.best, incumbent.bound
        _drop_redundant(board, members, np.zeros(len(members), np.int32))
    return Outcome(_replay(board, reduction, members), bound)


def _reduce_while_it_pays(task: Task, board: Board, reserve: float) -> Reduction:
    began, at_start = task.deadline.elapsed, max(unobserved_count(board), 1)

    def time_left() -> float:
        earned = (schedule.REDUCTION_SHARE + 1 - unobserved_count(board) / at_start) * task.deadline.allowed
        return min(began + earned - task.deadline.elapsed, task.deadline.left - reserve)

    return reduce(board, task.progress, time_left)


def _is_short_of_time(task: Task, board: Board) -> bool:
    pairs = core_pairs(board)
    return schedule.iterations_within(task.deadline.allowed, pairs) < schedule.ITERATIONS_WORTH_A_TRIAL


def _decimated(task: Task, board: Board, one_pass: float) -> np.ndarray:
    """What `bpd` does with this seed and nearly all the time, so that `best` is no worse.

    Some time is left for a search and its bound, unless setting that up would take longer.
    """
    reserve = schedule.AFTER_ONE_BPD_SHARE * task.deadline.left
    if reserve < _PASSES_TO_SET_UP * one_pass:
        reserve = _PASSES_TO_FINISH * one_pass
    played = copy_of(board)
    decimate(task.graph, played, stream(task.seed, "bpd"), task.progress, lambda: task.deadline.left - reserve, **USUAL)
    return played.state == State.OCCUPIED


def warm_up(task: Task) -> None:
    """Touch the kernels that a small network would not reach."""
    board = copy_of(task.peeled)
    incumbent = Incumbent(task, board, np.ones(len(board.state), bool), 0, reserve=0)
    strategies = Strategies(incumbent, task.random)
    strategies.rebuild(10)
    strategies.swap()
    strategies.tile()
    strategies.anneal(incumbent.open)
    is_random_like(board)
    strategies.replace(1)
    Relaxation(incumbent.cover).improve(incumbent.open, 1)
    settle_tiny(incumbent.cover, incumbent.open, incumbent.best, incumbent.bounds)


def _starting_board(task: Task) -> Board:
    if not task.pins:
        return task.peeled
    board = new_board(task.graph)
    board.barred[list(task.pins.forbidden)] = True
    occupy_all(board, np.array(sorted(task.pins.occupied), np.int32))
    if not task.pins.forbidden:
        remove_leaves(board, task.random)
    return board


def _replay(board: Board, reduction: Reduction, members: np.ndarray) -> Replay:
    """On the board an excused node counted as observed. Here it is observed when a neighbour is occupied."""
    last = begin_frame(board, Event.SEARCH) if unobserved_count(board) else None
    if last:
        board.occupied_at[members & (board.occupied_at == NEVER)] = last
    _fill_observed_at(board)
    ruled_out = np.where(board.barred & (reduction.barred_at == NEVER), 0, reduction.barred_at)
    settled = np.maximum(ruled_out, np.minimum(reduction.excused_at, board.observed_at))
    replay = replay_of(board)
    removed_at = np.minimum(np.minimum(board.removed_at, settled), len(replay.events) - 1).astype(np.int32)
    return replace(replay, removed_at=removed_at, barred_at=reduction.barred_at, excused_at=reduction.excused_at)


@kernel
def _fill_observed_at(board: Board) -> None:
    for node in range(len(board.state)):
        board.observed_at[node] = board.occupied_at[node]
    for node, frame in enumerate(board.occupied_at):
        if frame != NEVER:
            for neighbour in board.indices[board.indptr[node] : board.indptr[node + 1]]:
                board.observed_at[neighbour] = min(board.observed_at[neighbour], frame)


@kernel
def _drop_redundant(board: Board, members: np.ndarray, observers: np.ndarray) -> None:
    """Only searched members can be redundant: each forced one is the last observer of some node."""
    for node in range(len(members)):
        if members[node]:
            observers[node] += 1
            for neighbour in board.indices[board.indptr[node] : board.indptr[node + 1]]:
                observers[neighbour] += 1
    for node in range(len(members)):
        if members[node] and board.state[node] != State.OCCUPIED:
            row, fewest = board.indices[board.indptr[node] : board.indptr[node + 1]], observers[node]
            for neighbour in row:
                fewest = min(fewest, observers[neighbour])
            if fewest > 1:
                members[node] = False
                observers[node] -= 1
                for neighbour in row:
                    observers[neighbour] -= 1
