"""The table of methods, from which the command line and the page both follow."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from solvers.algorithms import decimation
from solvers.algorithms.board import Board, new_board, replay_of
from solvers.algorithms.greedy import occupy_greedily
from solvers.algorithms.replay import Replay
from solvers.graph import Graph
from solvers.parameters import Parameter
from solvers.progress import Progress


@dataclass(frozen=True)
class Task:
    """What a method is handed."""

    graph: Graph
    peeled: Board
    """The board after GLR, which every run needs for its bound. A method may play on from it."""
    random: np.ndarray
    progress: Progress
    deadline: float


@dataclass(frozen=True)
class Method:
    title: str
    help: str
    run: Callable[..., Replay]
    options: tuple[Parameter, ...] = ()
    complete: bool = True
    """Whether its set dominates every network."""


def _glr(task: Task) -> Replay:
    return replay_of(task.peeled, {})


def _greedy(task: Task) -> Replay:
    board = new_board(task.graph)
    occupy_greedily(board, task.random, task.progress, with_leaf_removal=False)
    return replay_of(board, {})


def _hybrid(task: Task) -> Replay:
    occupy_greedily(task.peeled, task.random, task.progress, with_leaf_removal=True)
    return replay_of(task.peeled, {})


def _bpd(task: Task, *, glr_first: bool, **options: Any) -> Replay:
    board = task.peeled if glr_first else new_board(task.graph)
    beliefs = decimation.decimate(task.graph, board, task.random, task.progress, task.deadline, **options)
    return replay_of(board, beliefs)


METHODS = {
    "glr": Method("Leaf removal (GLR)", "Makes only safe moves, and stops at the core.", _glr, complete=False),
    "greedy": Method("Impact greedy", "Always occupies a node that observes the most.", _greedy),
    "hybrid": Method("GLR-Impact hybrid", "Leaf removal, with a greedy pick whenever it is stuck.", _hybrid),
    "bpd": Method("Belief propagation (BPD)", "Occupies the most probable nodes.", _bpd, decimation.OPTIONS),
}
DEFAULT_METHOD = "bpd"
