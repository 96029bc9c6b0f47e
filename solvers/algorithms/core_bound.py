"""A quick lower bound on the size of any dominating set, from what leaf removal leaves."""

import math

import numpy as np

from solvers.algorithms.board import Board, State, impact
from solvers.support.jit import kernel


def core_bound(board: Board) -> int:
    """The nodes that GLR has occupied on this board, plus a bound for its core.

    If core nodes get prices such that no live node observes a total price above 1, observing the core
    takes at least the sum of the prices (the dual of the covering problem). Two pricings are tried:
    one starts from zero, and one from equal shares of each node's best observer.
    """
    core = np.flatnonzero(board.state == State.UNOBSERVED).astype(np.int32)
    core = core[np.argsort(np.minimum(board.live_neighbours[core], 255).astype(np.uint8), kind="stable")]
    price = max(_price(board, core, np.ones(len(board.state)), shared) for shared in (False, True))
    # The margin is far above the rounding error of the sum.
    return int(np.count_nonzero(board.state == State.OCCUPIED)) + math.ceil(price * (1 - 1e-8))


@kernel
def _price(board: Board, core: np.ndarray, budget: np.ndarray, shared: bool) -> float:
    total = 0.0
    if shared:
        for node in core:
            best = impact(board, node)
            for slot in range(board.indptr[node], board.indptr[node + 1]):
                best = max(best, impact(board, board.indices[slot]))
            total += _charge(board, node, 1 / best, budget)
    for node in core:
        spare = budget[node]
        for slot in range(board.indptr[node], board.indptr[node + 1]):
            if board.state[board.indices[slot]] <= State.OBSERVED:
                spare = min(spare, budget[board.indices[slot]])
        if spare > 0:
            total += _charge(board, node, spare, budget)
    return total


@kernel
def _charge(board: Board, node: int, price: float, budget: np.ndarray) -> float:
    budget[node] -= price
    for slot in range(board.indptr[node], board.indptr[node + 1]):
        budget[board.indices[slot]] -= price
    return price
