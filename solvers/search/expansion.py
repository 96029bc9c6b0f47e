"""Telling a random-like network from a road map or a mesh, by how fast a ball around a node grows."""

import numpy as np

from solvers.algorithms.board import Board, State
from solvers.support.jit import kernel

_BALLS, _NODES_PER_BALL = 9, 4000
_LEAST_GROWTH = 1.3
"""From one radius to the next. A ball of this size in the plane grows by a tenth or two, and a tree by far more."""


def is_random_like(board: Board) -> bool:
    unobserved = np.flatnonzero(board.state == State.UNOBSERVED)
    centres = unobserved[:: len(unobserved) // _BALLS + 1]
    queue = np.empty(len(board.state), np.int32)
    growths = [_growth(board, centre, board.state > State.OBSERVED, queue) for centre in centres]
    return bool(growths and np.median(growths) >= _LEAST_GROWTH)


@kernel
def _growth(board: Board, centre: int, is_closed: np.ndarray, queue: np.ndarray) -> float:
    """The factor by which the last radius grew the ball, once it is full size or can grow no more."""
    queue[0], is_closed[centre], inner, size = centre, True, 0, 1
    while inner < size < _NODES_PER_BALL:
        shell, inner = queue[inner:size], size
        for node in shell:
            for neighbour in board.indices[board.indptr[node] : board.indptr[node + 1]]:
                if not is_closed[neighbour]:
                    queue[size], is_closed[neighbour] = neighbour, True
                    size += 1
    return size / inner
