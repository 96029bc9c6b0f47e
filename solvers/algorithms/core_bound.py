"""A quick lower bound on the size of any dominating set, from what leaf removal leaves."""

import math

import numpy as np

from solvers.algorithms.board import Board, NodeState, look_ahead, occupied_count
from solvers.support.intrinsics import prefetch
from solvers.support.jit import kernel


def core_bound(board: Board) -> int:
    """The nodes that GLR has occupied on this board, plus a bound for its core.

    If core nodes get prices such that no live node observes a total price above 1, observing the core
    takes at least the sum of the prices (the dual of the covering problem). Two pricings are tried:
    one starts from zero, and one from equal shares of each node's best observer.
    """
    core = np.flatnonzero(board.state == NodeState.UNOBSERVED).astype(np.int32)
    by_degree = core[np.argsort(np.minimum(board.live_neighbours[core], 255).astype(np.uint8), kind="stable")]
    is_live = board.state <= NodeState.OBSERVED
    impacts = np.where(is_live, board.unobserved_neighbours + (board.state == NodeState.UNOBSERVED), 0)
    budgets = [np.where(is_live, 1.0, np.inf) for _ in range(2)]
    shared = _price_by_shares(board, core, impacts, budgets[1])
    price = max(
        _price_what_is_spare(board, by_degree, budgets[0]), shared + _price_what_is_spare(board, by_degree, budgets[1])
    )
    # The margin is far above the rounding error of the sum.
    return occupied_count(board) + math.ceil(price * (1 - 1e-8))


@kernel
def _price_by_shares(board: Board, core: np.ndarray, impacts: np.ndarray, budget: np.ndarray) -> float:
    total = 0.0
    for position, node in enumerate(core):
        _look_ahead(board, core, position, budget)
        best = impacts[node]
        for neighbour in board.indices[board.indptr[node] : board.indptr[node + 1]]:
            best = max(best, impacts[neighbour])
        total += _charge(board, node, 1 / best, budget)
    return total


@kernel
def _price_what_is_spare(board: Board, core: np.ndarray, budget: np.ndarray) -> float:
    total = 0.0
    for position, node in enumerate(core):
        _look_ahead(board, core, position, budget)
        spare = budget[node]
        for neighbour in board.indices[board.indptr[node] : board.indptr[node + 1]]:
            spare = min(spare, budget[neighbour])
        if spare > 0:
            total += _charge(board, node, spare, budget)
    return total


@kernel
def _look_ahead(board: Board, core: np.ndarray, position: int, budget: np.ndarray) -> None:
    look_ahead(board, core, position)
    coming = core[min(position + 4, len(core) - 1)]
    prefetch(budget, coming)
    for neighbour in board.indices[board.indptr[coming] : board.indptr[coming + 1]]:
        prefetch(budget, neighbour)


@kernel
def _charge(board: Board, node: int, price: float, budget: np.ndarray) -> float:
    budget[node] -= price
    for slot in range(board.indptr[node], board.indptr[node + 1]):
        budget[board.indices[slot]] -= price
    return price
