"""The table of methods, which the command line and the page both read."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from solvers.algorithms import decimation
from solvers.algorithms.board import new_board, occupied_count, replay_of
from solvers.algorithms.greedy import occupy_greedily, played_by_hybrid
from solvers.algorithms.task import Outcome, Task
from solvers.errors import InputError
from solvers.problem.definition import Problem
from solvers.search.relaxation import QUICK_BOUNDING, Effort
from solvers.support.parameters import Parameter
from solvers.support.threads import computing
from solvers.variants import plain, solving

WORKERS = Parameter("workers", "Workers", "Cores that search at once.", 1, low=1, high=256)
BPD_BOUNDING = Effort(rounds=25, pairs=10_000_000)
"""BPD can afford a better bound, since it takes as long as some 500 rounds of the relaxation."""
_SOLVED_AS_COVERS = (
    "directed", "distance", "total", "fold", "costs", "targets", "budget", "connected", "radius", "sites", "weights",
    "zero_injection",
)  # fmt: skip


@dataclass(frozen=True)
class Method:
    title: str
    help: str
    run: Callable[..., Outcome]
    options: tuple[Parameter, ...] = ()
    complete: bool = True
    """Whether its set dominates every network."""
    time_limit: float = math.inf
    """The default limit. If it is finite, the method searches until then, can be stopped early, and takes pins."""
    bounding: Effort = QUICK_BOUNDING
    """The effort spent on the lower bound before the method runs. A search uses a share of its time instead."""
    variants: tuple[str, ...] = ()
    """The variants that it supports. Any other is refused."""

    @property
    def searches(self) -> bool:
        return self.time_limit < math.inf

    def lacks(self, variants: list[str]) -> str | None:
        """Return the first of these variants that it does not support."""
        return next((name for name in variants if name not in self.variants), None)

    def takes_pins(self, variants: list[str]) -> bool:
        """Searches always accept pins. Greedy accepts them only on a variant."""
        return self.searches or (self.variants == _SOLVED_AS_COVERS and bool(variants))


def check_method(name: str, problem: Problem) -> None:
    method = METHODS[name]
    if lacking := method.lacks(problem.variants):
        able = ", ".join(other for other, each in METHODS.items() if not each.lacks(problem.variants))
        raise InputError(f"the method {name} cannot do {lacking}; choose from {able}")
    if problem.pins and not method.takes_pins(problem.variants):
        raise InputError(f"only best and exact can work with occupied or forbidden nodes, and {name} cannot")


def _glr(task: Task) -> Outcome:
    if task.problem.variants:
        return solving.leaf_removal(task)
    return Outcome(replay_of(task.peeled))


def _greedy(task: Task) -> Outcome:
    if task.problem.variants:
        return solving.greedy(task)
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
    kept_schedule = decimation.decimate(
        task.graph, board, task.random, task.progress, lambda: task.deadline.left, diary=diary, **options
    )
    if fallback and not kept_schedule and occupied_count(fallback) < occupied_count(board):
        return Outcome(replay_of(fallback))
    return Outcome(replace(replay_of(board), beliefs=diary.beliefs, needs=diary.needs))


def _best(task: Task, *, workers: int, is_exact: bool = False) -> Outcome:
    with computing(workers):
        return (solving if task.problem.variants else plain).find_best(task, workers=workers, is_exact=is_exact)


# fmt: off
METHODS = {
    "glr": Method("Leaf removal (GLR)", "Makes only safe moves, and stops at the core.", _glr, complete=False,
                  variants=("directed",)),
    "greedy": Method("Impact greedy", "Always occupies a node that observes the most.", _greedy,
                     variants=_SOLVED_AS_COVERS),
    "hybrid": Method("GLR-Impact hybrid", "Leaf removal, with a greedy pick whenever it is stuck.", _hybrid),
    "bpd": Method("Belief propagation (BPD)", "Occupies the most probable nodes.", _bpd, decimation.OPTIONS,
                  bounding=BPD_BOUNDING),
    "best": Method("Best", "Reduces, then searches until its bound or its time limit.",
                   _best, (WORKERS,), time_limit=10, variants=_SOLVED_AS_COVERS),
    "exact": Method("Exact", "Like best, but spends its time on a proof.",
                    partial(_best, is_exact=True), (WORKERS,), time_limit=60, variants=_SOLVED_AS_COVERS),
}
# fmt: on
DEFAULT_METHOD = "best"
