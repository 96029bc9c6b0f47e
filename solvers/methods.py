"""The table of methods, from which the command line and the page both follow."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from solvers.algorithms import decimation
from solvers.algorithms.board import new_board, occupied_count, replay_of
from solvers.algorithms.greedy import occupy_greedily, played_by_hybrid
from solvers.algorithms.task import Outcome, Task
from solvers.search import best
from solvers.search.relaxation import Effort
from solvers.support.parameters import Parameter

QUICK_BOUNDING = Effort(rounds=0, pairs=2_000_000)
"""A few milliseconds. One round on a large network would take a tenth as long as these methods do."""
BPD_BOUNDING = Effort(rounds=25, pairs=10_000_000)
"""BPD takes as long as some 500 rounds."""


@dataclass(frozen=True)
class Method:
    title: str
    help: str
    run: Callable[..., Outcome]
    options: tuple[Parameter, ...] = ()
    complete: bool = True
    """Whether its set dominates every network."""
    time_limit: float = math.inf
    """The default. A method with a finite one searches until then, can be stopped early, and takes pins."""
    bounding: Effort = QUICK_BOUNDING
    """What the relaxation gets before the method runs. A search gives it a share of its own time instead."""

    @property
    def searches(self) -> bool:
        return self.time_limit < math.inf


def _glr(task: Task) -> Outcome:
    return Outcome(replay_of(task.peeled))


def _greedy(task: Task) -> Outcome:
    board = new_board(task.graph)
    occupy_greedily(board, task.random, task.progress, with_leaf_removal=False)
    return Outcome(replay_of(board))


def _hybrid(task: Task) -> Outcome:
    occupy_greedily(task.peeled, task.random, task.progress, with_leaf_removal=True)
    return Outcome(replay_of(task.peeled))


def _bpd(task: Task, *, glr_first: bool, **options: Any) -> Outcome:
    fallback = played_by_hybrid(task.peeled, task.seed, task.progress) if task.deadline.allowed < math.inf else None
    if fallback and task.deadline.left <= 0:
        return Outcome(replay_of(fallback))
    board, diary = task.peeled if glr_first else new_board(task.graph), decimation.Diary()
    was_unhurried = decimation.decimate(
        task.graph, board, task.random, task.progress, lambda: task.deadline.left, diary=diary, **options
    )
    if fallback and not was_unhurried and occupied_count(fallback) < occupied_count(board):
        return Outcome(replay_of(fallback))
    return Outcome(replace(replay_of(board), beliefs=diary.beliefs, messages=diary.messages))


# fmt: off
METHODS = {
    "glr": Method("Leaf removal (GLR)", "Makes only safe moves, and stops at the core.", _glr, complete=False),
    "greedy": Method("Impact greedy", "Always occupies a node that observes the most.", _greedy),
    "hybrid": Method("GLR-Impact hybrid", "Leaf removal, with a greedy pick whenever it is stuck.", _hybrid),
    "bpd": Method("Belief propagation (BPD)", "Occupies the most probable nodes.", _bpd, decimation.OPTIONS,
                  bounding=BPD_BOUNDING),
    "best": Method("Best", "Reduces, then searches until its bound or its time limit.",
                   best.find_best, (best.WORKERS,), time_limit=10),
    "exact": Method("Exact", "Like best, but spends its time on a proof.",
                    partial(best.find_best, is_exact=True), (best.WORKERS,), time_limit=60),
}
# fmt: on
DEFAULT_METHOD = "best"
