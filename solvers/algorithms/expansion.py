"""Telling a random-like network from a road map or a mesh, by how fast a ball around a node grows."""

import numpy as np

from solvers.algorithms.board import Board, NodeState
from solvers.support.jit import kernel

_BALLS, _NODES_PER_BALL = 9, 4000
_LEAST_GROWTH = 1.3
"""From one radius to the next. A ball of this size in the plane grows by a tenth or two, and a tree by far more."""


def is_random_like(board: Board) -> bool:
    is_centre, is_closed = board.state == NodeState.UNOBSERVED, board.state > NodeState.OBSERVED
    return ball_growth(board.indptr, board.indices, is_centre, is_closed) >= _LEAST_GROWTH


def ball_growth(
    indptr: np.ndarray, indices: np.ndarray, is_centre: np.ndarray, is_closed: np.ndarray, most: int = _NODES_PER_BALL
) -> float:
    """The median over a few centres. Balls pass no closed node, and stop growing once they hold `most`."""
    centres, queue, most = np.flatnonzero(is_centre), np.empty(len(is_closed), np.int32), min(most, _NODES_PER_BALL)
    chosen = centres[:: len(centres) // _BALLS + 1].tolist()
    return float(np.median([_growth(indptr, indices, each, most, is_closed.copy(), queue) for each in chosen] or [1]))


@kernel
def _growth(
    indptr: np.ndarray, indices: np.ndarray, centre: int, most: int, is_closed: np.ndarray, queue: np.ndarray
) -> float:
    """The factor by which the last radius grew the ball, once it is full size or can grow no more."""
    queue[0], is_closed[centre], inner, size = centre, True, 0, 1
    while inner < size < most:
        shell, inner = queue[inner:size], size
        for node in shell:
            for neighbour in indices[indptr[node] : indptr[node + 1]]:
                if not is_closed[neighbour]:
                    queue[size], is_closed[neighbour] = neighbour, True
                    size += 1
    return size / inner
