"""Exact reductions, which leaf removal is a special case of.

Seen as set cover, *candidates* (nodes that may be occupied) cover *elements* (nodes that still need
observing). Three rules keep the size of a minimum:

    force   an element with one coverer left occupies it
    bar     a candidate is ruled out if another covers all of its elements
    excuse  an element is dropped if all coverers of another element cover it too

On the board an excused node counts as observed. Supersets are sought only through the rarest member of
a set, and hubs wait until nothing else is left to do, so that they stay cheap.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from solvers.algorithms.board import Board, State, Tally, begin_frame, impact, occupy, update_counts
from solvers.algorithms.replay import NEVER, Event
from solvers.support.jit import kernel
from solvers.support.progress import Progress

_HUB_DEGREE = 200
_NODES_PER_CHUNK = 20_000


class Worklist(NamedTuple):
    """Nodes to look at again: ordinary ones, then hubs. A node is listed at most once."""

    nodes: np.ndarray
    counts: np.ndarray
    is_listed: np.ndarray


class Reduction(NamedTuple):
    coverers: np.ndarray
    """Per element, how many candidates cover it."""
    barred_at: np.ndarray
    excused_at: np.ndarray
    candidates: Worklist
    elements: Worklist
    scratch: np.ndarray
    rivals: np.ndarray
    """Per barred candidate, the one that covers all that it did, or −1 if it covered nothing."""


def reduce(board: Board, progress: Progress, time_left: Callable[[], float]) -> Reduction:
    """Apply the rules until none acts, or time is up. Every element must have a coverer."""
    count = len(board.state)
    lists = (Worklist(np.empty((2, count), np.int32), np.zeros(2, np.int64), np.zeros(count, bool)) for _ in range(2))
    times = (np.full(count, NEVER, np.int32) for _ in range(2))
    scratch = np.empty(int(np.diff(board.indptr).max(initial=0)) + 1, np.int32)
    rivals = np.full(count, -1, np.int32)
    work = Reduction(np.zeros(count, np.int32), next(times), next(times), next(lists), next(lists), scratch, rivals)
    if time_left() <= 0:
        return work
    _begin(board, work)
    # The rule to apply, whether to hubs, the nodes left in its batch, and the frame if it has acted.
    cursor, batch = np.zeros(4, np.int64), np.empty(count, np.int32)
    at_start = max(board.tally[Tally.UNOBSERVED], 1)
    while time_left() > 0 and not _advance(board, work, cursor, batch):
        progress("Reductions", 1 - board.tally[Tally.UNOBSERVED] / at_start)
    return work


def reduced_set(board: Board, work: Reduction, members: np.ndarray) -> np.ndarray:
    """A dominating set that is no larger than `members`, and agrees with every reduction."""
    nodes = np.flatnonzero(members)
    while (is_barred := board.barred[nodes]).any():
        rivals = work.rivals[nodes[is_barred]]
        nodes = np.concatenate([nodes[~is_barred], rivals[rivals >= 0]])
    agreeing = board.state == State.OCCUPIED
    agreeing[nodes] = True
    return agreeing


@kernel
def _begin(board: Board, work: Reduction) -> None:
    for node in range(len(board.state)):
        if board.state[node] == State.UNOBSERVED:
            work.coverers[node] = _members(board, node, False, work.scratch)
            _list(board, work.elements, node)
        if board.state[node] <= State.OBSERVED and not board.barred[node]:
            _list(board, work.candidates, node)


@kernel
def _advance(board: Board, work: Reduction, cursor: np.ndarray, batch: np.ndarray) -> bool:
    """Do a chunk of work, and return whether all is done. Rule 0 forces, 1 excuses and 2 bars."""
    rule, for_hubs, left, frame = cursor[0], cursor[1], cursor[2], cursor[3]
    for _ in range(_NODES_PER_CHUNK):
        if left == 0:
            rule, frame = (rule + 1) % 3, 0
            if rule == 0:
                if work.elements.counts.sum() + work.candidates.counts.sum() == 0:
                    return True
                for_hubs = np.int64(work.elements.counts[0] + work.candidates.counts[0] == 0)
            waiting = work.candidates if rule == 2 else work.elements
            left = waiting.counts[for_hubs]
            for place in range(left):
                batch[place] = waiting.nodes[for_hubs, left - 1 - place]
            if rule:  # the elements stay listed through forcing, for excusing
                waiting.counts[for_hubs] = 0
            continue
        left -= 1
        node = batch[left]
        if rule == 0:
            frame = _force(board, work, node, frame)
        elif rule == 1:
            work.elements.is_listed[node] = False
            frame = _excuse_others(board, work, node, frame)
        else:
            work.candidates.is_listed[node] = False
            frame = _bar(board, work, node, frame)
    cursor[0], cursor[1], cursor[2], cursor[3] = rule, for_hubs, left, frame
    return False


@kernel
def _force(board: Board, work: Reduction, element: int, frame: int) -> int:
    if board.state[element] == State.UNOBSERVED and work.coverers[element] == 1:
        frame = frame or begin_frame(board, Event.FORCED)
        _members(board, element, False, work.scratch)
        board.witness[work.scratch[0]] = element
        occupy(board, work.scratch[0])
        _spread(board, work)
    return frame


@kernel
def _excuse_others(board: Board, work: Reduction, element: int, frame: int) -> int:
    if board.state[element] != State.UNOBSERVED:
        return frame
    if work.coverers[element] == 1:  # since the last forcing
        _list(board, work.elements, element)
        return frame
    coverers = work.scratch[: _members(board, element, False, work.scratch)]
    smallest = coverers[0]
    for coverer in coverers:
        if board.indptr[coverer + 1] - board.indptr[coverer] < board.indptr[smallest + 1] - board.indptr[smallest]:
            smallest = coverer
    for slot in range(board.indptr[smallest], board.indptr[smallest + 1] + 1):
        other = board.indices[slot] if slot < board.indptr[smallest + 1] else smallest
        if other != element and board.state[other] == State.UNOBSERVED and work.coverers[other] >= len(coverers):
            if _reaches_all(board, other, coverers):
                frame = frame or begin_frame(board, Event.EXCUSED)
                work.excused_at[other], board.state[other] = frame, State.OBSERVED.value
                board.fresh[0], board.tally[Tally.FRESH.value] = other, 1
                _spread(board, work)
    return frame


@kernel
def _bar(board: Board, work: Reduction, candidate: int, frame: int) -> int:
    if board.state[candidate] > State.OBSERVED or board.barred[candidate]:
        return frame
    elements = work.scratch[: _members(board, candidate, True, work.scratch)]
    if len(elements) and not _has_rival(board, work, candidate, elements):
        return frame
    frame = frame or begin_frame(board, Event.BARRED)
    board.barred[candidate], work.barred_at[candidate] = True, frame
    for element in elements:
        work.coverers[element] -= 1
        _list(board, work.elements, element)
    return frame


@kernel
def _has_rival(board: Board, work: Reduction, candidate: int, elements: np.ndarray) -> bool:
    rarest = elements[0]
    for element in elements:
        if work.coverers[element] < work.coverers[rarest]:
            rarest = element
    for slot in range(board.indptr[rarest], board.indptr[rarest + 1] + 1):
        rival = board.indices[slot] if slot < board.indptr[rarest + 1] else rarest
        if rival != candidate and impact(board, rival) >= len(elements) and _reaches_all(board, rival, elements):
            work.rivals[candidate] = rival
            return True
    return False


@kernel
def _spread(board: Board, work: Reduction) -> None:
    """Update the counts for the elements that have just gone, and list the candidates that lost them."""
    for gone in board.fresh[: board.tally[Tally.FRESH.value]]:
        _list(board, work.candidates, gone)
        for neighbour in board.indices[board.indptr[gone] : board.indptr[gone + 1]]:
            _list(board, work.candidates, neighbour)
    update_counts(board)


@kernel
def _members(board: Board, node: int, of_candidate: bool, found: np.ndarray) -> int:
    """List a candidate's elements or an element's coverers, and return their number."""
    count = 0
    for slot in range(board.indptr[node], board.indptr[node + 1] + 1):
        near = board.indices[slot] if slot < board.indptr[node + 1] else node
        found[count] = near
        if of_candidate:
            count += board.state[near] == State.UNOBSERVED
        else:
            count += board.state[near] <= State.OBSERVED and not board.barred[near]
    return count


@kernel
def _reaches_all(board: Board, node: int, others: np.ndarray) -> bool:
    """Whether each of `others` is this node or its neighbour."""
    row = board.indices[board.indptr[node] : board.indptr[node + 1]]
    for other in others:
        low, high = 0, len(row)
        while low < high:
            middle = (low + high) // 2
            low, high = (middle + 1, high) if row[middle] < other else (low, middle)
        if other != node and (low == len(row) or row[low] != other):
            return False
    return True


@kernel
def _list(board: Board, waiting: Worklist, node: int) -> None:
    if not waiting.is_listed[node]:
        is_hub = np.int64(board.indptr[node + 1] - board.indptr[node] > _HUB_DEGREE)
        waiting.is_listed[node], waiting.nodes[is_hub, waiting.counts[is_hub]] = True, node
        waiting.counts[is_hub] += 1
