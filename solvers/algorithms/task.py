"""What a method is handed, and what it hands back."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from solvers.algorithms.board import Board
from solvers.algorithms.replay import Replay
from solvers.graph import Graph
from solvers.problem.cost_units import CostUnits
from solvers.problem.definition import Problem
from solvers.support.deadline import Deadline
from solvers.support.progress import Progress, silent

Watch = Callable[[int, int], None]
"""Told the cost and its lower bound as they improve. With a budget: what is observed, and its upper bound."""
Publish = Callable[[Callable[[], np.ndarray]], None]
"""Told how to get the nodes of a search's best set. That may be called only from within its `Watch`."""


@dataclass(frozen=True)
class Task:
    graph: Graph
    peeled: Board
    """The board after GLR without pins, which every run needs for its core. A method may play on from it."""
    bound: int
    """The lower bound that follows from that board, or 0 if the problem is not one for the board."""
    seed: int
    random: np.ndarray
    progress: Progress = silent
    deadline: Deadline = field(default_factory=Deadline)
    problem: Problem = field(default_factory=Problem)
    units: CostUnits = field(default_factory=CostUnits)
    """In which all costs and their bounds are counted."""
    worths: CostUnits = field(default_factory=CostUnits)
    """In which the targets' weights, and the upper bound on them, are counted."""
    watch: Watch = lambda cost, bound: None
    publish: Publish = lambda members: None


@dataclass(frozen=True)
class Outcome:
    replay: Replay
    bound: int = 0
    """A lower bound of the method's own."""
    upper_bound: int | None = None
    """With a budget, on the targets observed, or on the exact count of their weight."""
    is_exact_minimum: bool = False
    """Whether the set is proved to be the cheapest by costs that the bound has only rounded."""
