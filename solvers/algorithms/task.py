"""What a method is handed, and what it hands back."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from solvers.algorithms.board import Board
from solvers.algorithms.replay import Replay
from solvers.graph import Graph
from solvers.problem import Pins
from solvers.support.deadline import Deadline
from solvers.support.progress import Progress, silent

Watch = Callable[[int, int], None]
"""Told the size and the lower bound whenever either improves."""


@dataclass(frozen=True)
class Task:
    graph: Graph
    peeled: Board
    """The board after GLR, which every run needs for its core. A method may play on from it."""
    bound: int
    """The lower bound that follows from that board."""
    seed: int
    random: np.ndarray
    progress: Progress = silent
    deadline: Deadline = field(default_factory=Deadline)
    pins: Pins = field(default_factory=Pins)
    watch: Watch = lambda size, bound: None


@dataclass(frozen=True)
class Outcome:
    replay: Replay
    bound: int = 0
    """A lower bound of the method's own."""
