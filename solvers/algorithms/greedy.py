"""Impact greedy, and the GLR-Impact hybrid that runs leaf removal after each greedy pick.

Impacts only fall, so a node can wait in the bucket of an old impact and be moved down when it comes
up. The top bucket is shuffled once; its first node that still has that impact is then a uniformly
random choice among the best. A node moves at most once for each unit of impact, so time is O(N + M).
"""

from typing import NamedTuple

import numpy as np

from solvers.algorithms.board import (
    Board,
    Tally,
    begin_frame,
    copy_of,
    impact,
    occupy,
    occupy_and_tidy,
    unobserved_count,
    update_counts,
)
from solvers.algorithms.leaf_removal import peel
from solvers.algorithms.replay import Event
from solvers.support.intrinsics import prefetch
from solvers.support.jit import kernel
from solvers.support.progress import Progress
from solvers.support.randomness import shuffle, stream

_PICKS_PER_CHUNK = 20_000


class _Buckets(NamedTuple):
    first: np.ndarray
    """Per impact, the head of a linked list of waiting nodes."""
    following: np.ndarray
    top: np.ndarray
    """The highest bucket, shuffled."""
    cursor: np.ndarray
    """The impact of the highest bucket, and how many of its nodes are left."""


def occupy_greedily(board: Board, random: np.ndarray, progress: Progress, *, with_leaf_removal: bool) -> None:
    """Occupy nodes of the highest impact until all are observed."""
    count, at_start = len(board.state), unobserved_count(board)
    if not at_start:
        return
    levels = int(board.unobserved_neighbours.max(initial=0) + board.lacks.max(initial=1)) + 1
    buckets = _Buckets(
        np.full(levels, -1, np.int32),
        np.empty(count, np.int32),
        np.empty(count, np.int32),
        np.array([levels, 0]),
    )
    _insert_all(board, buckets)
    while unobserved_count(board):
        progress("Greedy choices", 1 - unobserved_count(board) / at_start)
        _pick(board, buckets, random, with_leaf_removal)


def played_by_hybrid(board: Board, seed: int, progress: Progress) -> Board:
    """A copy of the board, finished just as the hybrid with this seed would, or by greedy around barred nodes."""
    played = copy_of(board)
    occupy_greedily(played, stream(seed, "hybrid"), progress, with_leaf_removal=not board.barred.any())
    return played


@kernel
def _pick(board: Board, buckets: _Buckets, random: np.ndarray, with_leaf_removal: bool) -> None:
    for _ in range(_PICKS_PER_CHUNK):
        if board.tally[Tally.UNOBSERVED.value] == 0:
            return
        node = _take_best(board, buckets, random)
        begin_frame(board, Event.GREEDY)
        if with_leaf_removal:
            occupy(board, node)
            update_counts(board)
            peel(board, random)
        else:
            occupy_and_tidy(board, node)


@kernel
def _take_best(board: Board, buckets: _Buckets, random: np.ndarray) -> int:
    level, left = buckets.cursor[0], buckets.cursor[1]
    while True:
        while left == 0:
            level -= 1
            node = buckets.first[level]
            while node >= 0:
                buckets.top[left] = node
                left += 1
                node = buckets.following[node]
            shuffle(random, buckets.top[:left])
        left -= 1
        node, coming = buckets.top[left], buckets.top[max(left - 8, 0)]
        prefetch(board.unobserved_neighbours, coming)
        prefetch(board.indptr, coming)
        if impact(board, node) == level:
            buckets.cursor[0], buckets.cursor[1] = level, left
            return node
        _insert(board, buckets, node)


@kernel
def _insert_all(board: Board, buckets: _Buckets) -> None:
    for node in range(len(board.state)):
        _insert(board, buckets, node)


@kernel
def _insert(board: Board, buckets: _Buckets, node: int) -> None:
    level = impact(board, node)
    if level:
        buckets.following[node] = buckets.first[level]
        buckets.first[level] = node
