"""One game of Challenge: the moves so far, and what the methods score on the same network."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from explorer.drawing.palette import Look
from explorer.session.puzzles import PUZZLES
from explorer.session.request import Network, Request
from explorer.session.solving import solved
from solvers.graph import Graph
from solvers.problem.checker import unobserved_nodes
from solvers.runs.run import Run
from solvers.support.progress import Progress

SEARCH_SECONDS = 5
_PROOF_SECONDS = 60


class Scores(NamedTuple):
    greedy: Run
    bpd: Run
    best: Run


def scores_on(network: Network, graph: Graph, progress: Progress) -> Scores:
    """A puzzle's minimum is worth a proof, which the server then keeps for everyone."""
    if network.source in PUZZLES:
        search = Request(network, "exact", time_limit=_PROOF_SECONDS)
    else:
        search = Request(network, "best", time_limit=SEARCH_SECONDS)
    requests = Request(network, "greedy"), Request(network, "bpd"), search
    return Scores(*(solved(replace(request, is_plain=True), graph, progress)[0].run for request in requests))


class _Position(NamedTuple):
    chosen: frozenset[int]
    is_given: bool = False
    """Whether it goes back to a set that the solver finished."""
    is_typed: bool = False


class Game:
    def __init__(self, network: Network, graph: Graph, moves: Sequence[int] = ()) -> None:
        self.network, self.graph = network, graph
        self.scores: Scores | None = None
        self.shows_scores = False
        moves = [node for node in moves if node < graph.node_count]
        self._history = [_Position(frozenset(moves[:count])) for count in range(len(moves) + 1)]

    @property
    def chosen(self) -> frozenset[int]:
        return self._history[-1].chosen

    @property
    def can_undo(self) -> bool:
        return len(self._history) > 1

    @property
    def looks(self) -> np.ndarray:
        chosen = np.array(sorted(self.chosen), np.intp)
        looks = np.full(self.graph.node_count, Look.OBSERVED, np.uint8)
        looks[unobserved_nodes(self.graph, chosen)], looks[chosen] = Look.UNOBSERVED, Look.OCCUPIED
        return looks

    @property
    def unobserved(self) -> int:
        return int(np.count_nonzero(self.looks == Look.UNOBSERVED))

    @property
    def is_given(self) -> bool:
        return self._history[-1].is_given

    @property
    def is_typed(self) -> bool:
        """Whether the last move was a whole answer."""
        return self._history[-1].is_typed

    @property
    def is_won(self) -> bool:
        """Whether the player has found a set as small as any that is known."""
        if self.scores is None or self.unobserved or self.is_given:
            return False
        return len(self.chosen) <= self.scores.best.size

    def toggle(self, node: int) -> None:
        chosen = self.chosen ^ {node}
        self._history.append(_Position(chosen, self.is_given and bool(chosen)))

    def take_solution(self, chosen: frozenset[int]) -> None:
        self._history.append(_Position(chosen, is_given=True))

    def take_answer(self, chosen: frozenset[int]) -> None:
        """It replaces the set in one move. Copying out the solver's set does not make it the player's."""
        position = _Position(chosen, self.is_given and chosen == self.chosen, is_typed=True)
        if position != self._history[-1]:
            self._history.append(position)

    def start_over(self) -> None:
        if self.chosen:
            self._history.append(_Position(frozenset()))

    def undo(self) -> None:
        if self.can_undo:
            self._history.pop()
