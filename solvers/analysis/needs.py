"""Why belief propagation gives a node its probability q, in any round of BPD and after any sweep.

With the messages of `belief_propagation`, ln(q / (1 − q)) = Σ (−ln slack) + (−ln S) − x. Each −ln slack is how much a
neighbour *needs* the node, −ln S is the node's own need, and x is the *price* of a member. No need is negative.

A run keeps no messages, since those of all its rounds would not fit in memory. It is played again instead, which
gives the same messages unless a time limit hurried it.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from solvers.algorithms.belief_propagation import begin_count, count_in, occupation_probabilities, room_to_count
from solvers.algorithms.board import NodeState
from solvers.algorithms.bp_iteration import iterate
from solvers.algorithms.decimation import OPTIONS, Remainder, pool_of, sweeps_on
from solvers.algorithms.leaf_removal import opening_board
from solvers.graph import Graph
from solvers.problem.definition import PLAIN, Problem
from solvers.support.parameters import defaults
from solvers.support.progress import Progress, silent
from solvers.support.randomness import stream

_KEPT_ROUNDS = (1, 20, 40, 70)
"""The starts of these rounds are kept, so that going back does not mean playing all again. Later ones are cheap."""
_MESSAGES_PER_CHUNK = 4_000_000


class Terms(NamedTuple):
    """The terms of one node's log-odds. The neighbours that need it most come first."""

    neighbours: np.ndarray
    needs: np.ndarray
    own_need: float
    """Zero for an observed node, and infinite for one that no other could observe."""
    price: float

    @property
    def total(self) -> float:
        return float(self.needs.sum()) + self.own_need


@dataclass(frozen=True, eq=False)
class Beliefs:
    """BP's messages at one moment."""

    remainder: Remainder
    price: float

    @cached_property
    def probabilities(self) -> np.ndarray:
        """For each node of the remainder."""
        return occupation_probabilities(self.remainder.messages, math.exp(-self.price))

    @cached_property
    def needs(self) -> np.ndarray:
        return self.remainder.needs()

    @cached_property
    def needed(self) -> np.ndarray:
        """For each of `needs` the node that is needed, as `remainder.targets` gives the one that needs it."""
        return np.repeat(self.remainder.nodes, np.diff(self.remainder.messages.indptr))

    @property
    def is_observed(self) -> np.ndarray:
        return self.remainder.board.state[self.remainder.nodes] == NodeState.OBSERVED

    def row_of(self, node: int) -> int:
        return int(np.searchsorted(self.remainder.nodes, node))

    def terms_of(self, node: int) -> Terms:
        """The node must be one of the remainder."""
        messages, row = self.remainder.messages, self.row_of(node)
        slots = np.arange(messages.indptr[row], messages.indptr[row + 1])
        covers = messages.values[messages.reverse[slots], 0].astype(float)
        chances = room_to_count(messages)
        goal = begin_count(chances, messages.lacks[row] if len(messages.lacks) else 1, len(slots))
        for cover in covers:
            count_in(chances, goal, cover)
        own = 0.0 if self.is_observed[row] else abs(math.log(chances[goal])) if chances[goal] else math.inf
        slots = slots[np.argsort(-self.needs[slots], kind="stable")]
        return Terms(self.remainder.targets[slots], self.needs[slots], own, self.price)

    @cached_property
    def graph(self) -> Graph:
        """The links that still count, between the rows of the remainder."""
        nodes = self.remainder.nodes
        return Graph.from_links(
            len(nodes), np.searchsorted(nodes, np.column_stack([self.needed, self.remainder.targets]))
        )


class Rounds:
    """The rounds of the run of `bpd` with this seed and these options, counted from 0."""

    def __init__(self, graph: Graph, seed: int, options: Mapping[str, Any], problem: Problem = PLAIN) -> None:
        self._problem = problem
        self._graph, self._seed, self._options = graph, seed, defaults(OPTIONS) | dict(options)
        self.price = float(self._options["x"])
        self._starts: dict[int, tuple[Remainder, np.ndarray]] = {}
        self._latest: tuple[tuple[int, int], Beliefs] | None = None

    def sweeps_in(self, number: int) -> int:
        return sweeps_on(self._graph, self._options["t0"], self._options["t1"])[number > 0]

    def beliefs(self, number: int, sweeps: int | None = None, progress: Progress = silent) -> Beliefs:
        """After so many of a round's sweeps, or after all."""
        moment, latest = (number, self.sweeps_in(number) if sweeps is None else sweeps), self._latest
        if latest is None or latest[0] != moment:
            remainder, random = self._start_of(number, progress)
            self._sweep(remainder, moment[1], random, progress)
            self._latest = latest = moment, Beliefs(remainder, self.price)
        return latest[1]

    def each_sweep(self, number: int, progress: Progress = silent) -> Iterator[Beliefs]:
        """Before a round's first sweep and after each. One is valid only until the next is asked for."""
        remainder, random = self._start_of(number, progress)
        yield Beliefs(remainder, self.price)
        for sweep in range(self.sweeps_in(number)):
            self._sweep(remainder, 1, random, progress, sweep / self.sweeps_in(number))
            yield Beliefs(remainder, self.price)

    def _start_of(self, number: int, progress: Progress) -> tuple[Remainder, np.ndarray]:
        """What is kept is never changed, so work that is cancelled, or runs on another thread, does no harm."""
        starts, options = self._starts, self._options
        known = max((each for each in starts if each <= number), default=0)
        remainder, random = (starts[known][0].copy(), starts[known][1].copy()) if known else self._first_start()
        for current in range(known, number):
            self._sweep(remainder, self.sweeps_in(current), random, progress, current / number)
            probabilities = Beliefs(remainder, self.price).probabilities
            remainder.occupy_most_probable(
                probabilities, options["r"] * pool_of(probabilities, options["r_of"]), random
            )
            remainder.simplify()
            if current + 1 in (*_KEPT_ROUNDS, number):
                kept = {each: start for each, start in self._starts.items() if each in _KEPT_ROUNDS}
                self._starts = kept | {current + 1: (remainder.copy(), random.copy())}
        return remainder, random

    def _first_start(self) -> tuple[Remainder, np.ndarray]:
        board = opening_board(self._graph, self._problem, self._seed, is_peeled=self._options["glr_first"])
        remainder = Remainder.of(self._graph, board)
        remainder.simplify()
        return remainder, stream(self._seed, "bpd")

    def _sweep(
        self, remainder: Remainder, count: int, random: np.ndarray, progress: Progress, share: float = 0
    ) -> None:
        chunk = max(_MESSAGES_PER_CHUNK // max(remainder.size, 1), 1)
        for done in range(0, count, chunk):
            progress("Playing BP again", share)
            iterate(
                remainder.messages, math.exp(-self.price), self._options["damping"], min(chunk, count - done), random
            )
