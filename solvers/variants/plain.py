"""`best` and `exact` on the plain problem, whose start and whose BPD are the paper's own, on the board."""

from collections.abc import Callable
from contextlib import closing
from dataclasses import replace

import numpy as np

from solvers.algorithms.board import (
    Board,
    NodeState,
    Tally,
    copy_of,
    core_pairs,
    new_board,
    occupied_count,
    occupy,
    occupy_all,
    replay_of,
    unobserved_count,
    update_counts,
)
from solvers.algorithms.decimation import USUAL, decimate, occupy_in_turn
from solvers.algorithms.expansion import is_random_like
from solvers.algorithms.greedy import played_by_hybrid
from solvers.algorithms.leaf_removal import remove_leaves
from solvers.algorithms.task import Outcome, Task
from solvers.search import best, schedule
from solvers.search.beliefs import Settings
from solvers.search.cover import Cover, Position, Status, whole_cover
from solvers.search.prover import Prover
from solvers.search.relaxation import Effort, relaxed_bound, rounds_for
from solvers.support.jit import kernel
from solvers.support.progress import Progress
from solvers.support.randomness import stream
from solvers.variants.instance import context_for
from solvers.variants.playback import finished, with_solution


def cover_on(board: Board) -> tuple[Cover, Position]:
    """What is left to do on a board. Settled nodes get empty rows."""
    is_live = board.state <= NodeState.OBSERVED
    indptr = np.append(0, np.cumsum((np.diff(board.indptr) + 1) * is_live)).astype(np.int32)
    rows = indptr, np.empty(indptr[-1], np.int32)
    _fill_closed_rows(board, *rows)
    status = np.where(is_live & ~board.barred, np.uint8(Status.OPEN), np.uint8(Status.BARRED))
    status[board.state == NodeState.OCCUPIED] = Status.CHOSEN.value
    return whole_cover(rows, rows), Position(status, (board.state == NodeState.UNOBSERVED).astype(np.int16))


def board_bound(board: Board, effort: Effort, seconds: float) -> int:
    """For the whole network from what leaf removal left on this board, or 0 if it is not worth trying."""
    rounds = rounds_for(effort, core_pairs(board), seconds)
    return rounds and occupied_count(board) + relaxed_bound(*cover_on(board), rounds)


def find_best(task: Task, *, workers: int, is_exact: bool) -> Outcome:
    board = _starting_board(task)
    start = played_by_hybrid(board, task.seed, task.progress).state == NodeState.OCCUPIED
    whole, opening = cover_on(board)
    beliefs = _BoardBeliefs(task, board, best.one_pass(whole))
    with closing(Prover()) as prover:
        context = replace(context_for(task, prover, workers, is_exact=is_exact), decimator=beliefs)
        # A bound for the free problem holds under any pins too.
        solution = best.minimise(whole, opening, start, task.bound, context, beliefs.shortcut, task.publish)
    return Outcome(finished(with_solution(replay_of(board), solution), whole, opening), solution.bound)


def warm_up(task: Task) -> None:
    whole, opening = cover_on(task.peeled)
    beliefs = _BoardBeliefs(task, task.peeled, 0)
    beliefs.shortcut(opening)
    is_random_like(task.peeled)
    best.warm_up(whole, opening, replace(context_for(task, Prover()), decimator=beliefs))


class _BoardBeliefs:
    """The paper's BP knows that observing is mutual, which BP on a cover sees as so many short loops."""

    def __init__(self, task: Task, board: Board, one_pass: float) -> None:
        self._task, self._unreduced, self._one_pass = task, board, one_pass
        self._reduced = board

    def shortcut(self, reduced: Position) -> np.ndarray | None:
        """What `bpd` does with this seed and nearly all the time, so that `best` is no worse.

        Some time is left for a search and its bound, unless setting that up would take longer.
        """
        task, deadline = self._task, self._task.deadline
        board = self._reduced = copy_of(self._unreduced)
        _follow(board, reduced)
        has_time = schedule.iterations_within(deadline.allowed, core_pairs(board)) >= schedule.ITERATIONS_WORTH_A_TRIAL
        if has_time or not is_random_like(board):
            return None
        reserve = schedule.AFTER_ONE_BPD_SHARE * deadline.left
        if reserve < best.PASSES_TO_SET_UP * self._one_pass:
            reserve = best.PASSES_TO_FINISH * self._one_pass
        is_changed = unobserved_count(board) < schedule.HARDLY_REDUCED * unobserved_count(self._unreduced)
        played = copy_of(board if is_changed else self._unreduced)
        decimate(task.graph, played, stream(task.seed, "bpd"), task.progress, lambda: deadline.left - reserve, **USUAL)
        return played.state == NodeState.OCCUPIED

    def __call__(
        self,
        cover: Cover,
        kept: np.ndarray,
        settings: Settings,
        random: np.ndarray,
        progress: Progress,
        time_left: Callable[[], float],
    ) -> np.ndarray:
        """The cover is the remainder of the position that `shortcut` was shown."""
        board = copy_of(self._reduced)
        occupy_in_turn(board, cover.origins[kept])
        decimate(self._task.graph, board, random, progress, time_left, r_of="expected", **settings._asdict())
        return board.state[cover.origins] == NodeState.OCCUPIED


def _starting_board(task: Task) -> Board:
    pins = task.problem.pins
    if not pins:
        return task.peeled
    board = new_board(task.graph)
    board.barred[list(pins.forbidden)] = True
    occupy_all(board, np.array(sorted(pins.occupied), np.int32))
    if not pins.forbidden:
        remove_leaves(board, task.random)
    return board


@kernel
def _follow(board: Board, position: Position) -> None:
    """Play what the reductions decided. On the board an excused node counts as observed."""
    for node in range(len(board.state)):
        if board.state[node] <= NodeState.OBSERVED:
            board.barred[node] = position.status[node] == Status.BARRED
            if position.status[node] == Status.CHOSEN:
                occupy(board, node)
    for node in range(len(board.state)):
        if board.state[node] == NodeState.UNOBSERVED and position.needs[node] == 0:
            board.state[node], board.fresh[board.tally[Tally.FRESH.value]] = NodeState.OBSERVED.value, node
            board.tally[Tally.FRESH.value] += 1
    update_counts(board)


@kernel
def _fill_closed_rows(board: Board, indptr: np.ndarray, entries: np.ndarray) -> None:
    for node in range(len(board.state)):
        if indptr[node] < indptr[node + 1]:
            row, below = board.indices[board.indptr[node] : board.indptr[node + 1]], 0
            for place, neighbour in enumerate(row):
                entries[indptr[node] + place + (neighbour > node)] = neighbour
                below += neighbour < node
            entries[indptr[node] + below] = node
