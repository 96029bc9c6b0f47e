"""The next move for someone who is building a dominating set by hand."""

import math
from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from solvers.algorithms import decimation
from solvers.algorithms.board import new_board, unobserved_count
from solvers.algorithms.leaf_removal import peel
from solvers.algorithms.replay import NEVER, Event
from solvers.graph import Graph, labels_of
from solvers.problem.definition import Pins, Problem
from solvers.support.progress import silent
from solvers.support.randomness import stream


@dataclass(frozen=True)
class Hint:
    node: int
    reason: str
    is_safe: bool
    """Whether some smallest completion of the set holds the node."""


def hint_for(graph: Graph, chosen: Collection[int]) -> Hint | None:
    """A move of leaf removal if there is one, and otherwise BP's favourite. None once all is observed."""
    board, random = new_board(graph, Problem(Pins(frozenset(chosen)))), stream(1, "hint")
    if not unobserved_count(board):
        return None
    peel(board, random)
    times = board.occupied_at.copy()
    times[list(chosen)] = NEVER
    node = int(times.argmin())
    if times[node] != NEVER:
        name, leaf = labels_of(graph, [node, board.witness[node]])
        if board.events[times[node]] == Event.ISOLATED:
            reason = f"{name} is unobserved, and no neighbour of it could observe anything else that is (rule 0)"
        else:
            reason = f"it observes {leaf}, and also all that any other observer of {leaf} still could (rule 1)"
        return Hint(node, f"Occupy {name}: {reason}. This move is safe.", is_safe=True)
    live, diary = np.flatnonzero(board.removed_at == NEVER), decimation.Diary()
    decimation.decimate(
        graph, board, random, silent, lambda: -math.inf if diary.beliefs else math.inf, diary=diary, **decimation.USUAL
    )
    beliefs = next(iter(diary.beliefs.values()))
    node = int(live[beliefs.argmax()])
    favourite = f"Belief propagation favours {labels_of(graph, [node])[0]}, with probability {beliefs.max() / 255:.2f}"
    return Hint(
        node, f"No rule of leaf removal applies. {favourite}. That is a good guess, not a proof.", is_safe=False
    )
