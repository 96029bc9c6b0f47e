"""The board as a set cover, and `best` and `exact` with the paper's own start and BPD."""

from collections.abc import Callable
from contextlib import closing
from dataclasses import replace

import numpy as np

from solvers.algorithms.board import (
    Board,
    NodeState,
    copy_of,
    core_pairs,
    lacks_on,
    new_board,
    observe,
    occupied_count,
    occupy,
    replay_of,
    unobserved_count,
    update_counts,
)
from solvers.algorithms.decimation import USUAL, decimate, occupy_in_turn
from solvers.algorithms.expansion import is_random_like
from solvers.algorithms.greedy import played_by_hybrid
from solvers.algorithms.leaf_removal import remove_leaves
from solvers.algorithms.replay import NEVER, Replay, Sight
from solvers.algorithms.task import Outcome, Task
from solvers.problem.definition import ALL
from solvers.search import best, schedule
from solvers.search.beliefs import Settings
from solvers.search.cover import Cover, Position, Status, whole_cover, with_own_repeated
from solvers.search.prover import Prover
from solvers.search.relaxation import Effort, relaxed_bound, rounds_for
from solvers.support.jit import kernel
from solvers.support.progress import Progress
from solvers.support.randomness import stream
from solvers.support.rows import Rows, transposed
from solvers.variants.instance import context_for
from solvers.variants.playback import finished, with_solution


def cover_on(board: Board) -> tuple[Cover, Position]:
    """What is left to do on a board. Settled nodes get empty rows."""
    is_live = board.state <= NodeState.OBSERVED
    cover, lacks = whole_cover(*_sight_of(board, is_live)), lacks_on(board).copy()
    status = np.where(is_live & ~board.barred, np.uint8(Status.OPEN), np.uint8(Status.BARRED))
    status[board.state == NodeState.OCCUPIED] = Status.CHOSEN.value
    return with_own_repeated(cover, lacks) if len(board.lacks) else cover, Position(status, lacks)


def replay_on(board: Board) -> Replay:
    """Along arcs it says who observes whom, which the network's links do not."""
    sight = None if board.is_mutual else _sight_of(board, np.ones(len(board.state), bool))
    return replace(replay_of(board), sight=sight)


def _sight_of(board: Board, has_row: np.ndarray) -> Sight:
    def closed(indptr: np.ndarray, indices: np.ndarray) -> Rows:
        starts = np.append(0, np.cumsum((np.diff(indptr) + 1) * has_row)).astype(np.int32)
        _fill_closed_rows(indptr, indices, starts, entries := np.empty(starts[-1], np.int32))
        return starts, entries

    observed = closed(board.indptr, board.indices)
    return Sight(observed, observed if board.is_mutual else closed(board.observer_ptr, board.observers))


def board_bound(board: Board, effort: Effort, seconds: float) -> int:
    """For the whole network from what leaf removal left on this board, or 0 if it is not worth trying."""
    rounds = rounds_for(effort, core_pairs(board), seconds)
    return rounds and occupied_count(board) + relaxed_bound(*cover_on(board), rounds)


def find_best(task: Task, *, workers: int, is_exact: bool) -> Outcome:
    board, problem = _starting_board(task), task.problem
    start = played_by_hybrid(board, task.seed, task.progress).state == NodeState.OCCUPIED
    whole, opening = cover_on(board)
    if problem.demand == ALL:
        whole, opening = _cover_of_links(links := _open_links(task, board), opening)
    beliefs = _BoardBeliefs(task, board, best.one_pass(whole))
    with closing(Prover()) as prover:
        context = replace(context_for(task, prover, workers, is_exact=is_exact), decimator=beliefs)
        # A bound for the free problem holds under any pins too.
        solution = best.minimise(whole, opening, start, task.bound, context, beliefs.shortcut, task.publish)
    replay = with_solution(replay_of(board), solution)
    if problem.demand == ALL:  # a node is forced by the other end of a link, and no link excuses another
        forced = np.flatnonzero(solution.reduced.chosen & ~opening.chosen)
        replay.witness[forced] = links[replay.witness[forced]].sum(axis=1) - forced
        replay = replace(replay, excused_at=np.full_like(replay.observed_at, NEVER))
        whole, opening = cover_on(board)
    return Outcome(finished(replay, whole, opening), solution.bound)


def _open_links(task: Task, board: Board) -> np.ndarray:
    links = task.graph.links
    return links[(board.state[links] != NodeState.OCCUPIED).all(axis=1)]


def _cover_of_links(links: np.ndarray, position: Position) -> tuple[Cover, Position]:
    """A vertex cover is a plain cover of the links, on which the search has more moves and a better bound."""
    ends = np.arange(0, links.size + 1, 2, dtype=np.int32), links.ravel()
    cover = whole_cover(transposed(ends, len(position.status)), ends)
    return cover, Position(position.status, np.ones(len(links), np.int32))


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
        _follow(board, reduced, task.problem.demand != ALL)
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
    board = new_board(task.graph, task.problem)
    if not pins.forbidden:
        remove_leaves(board, task.random)
    return board


@kernel
def _follow(board: Board, position: Position, excuses: bool) -> None:
    """Play what the reductions decided. On the board an excused node counts as observed."""
    for node in range(len(board.state)):
        if board.state[node] <= NodeState.OBSERVED:
            board.barred[node] = position.status[node] == Status.BARRED
            if position.status[node] == Status.CHOSEN:
                occupy(board, node)
    for node in range(len(board.state) if excuses else 0):
        if board.state[node] == NodeState.UNOBSERVED and position.needs[node] == 0:
            observe(board, node)
    update_counts(board)


@kernel
def _fill_closed_rows(indptr: np.ndarray, indices: np.ndarray, starts: np.ndarray, entries: np.ndarray) -> None:
    for node in range(len(starts) - 1):
        if starts[node] < starts[node + 1]:
            below = 0
            for place, neighbour in enumerate(indices[indptr[node] : indptr[node + 1]]):
                entries[starts[node] + place + (neighbour > node)] = neighbour
                below += neighbour < node
            entries[starts[node] + below] = node
