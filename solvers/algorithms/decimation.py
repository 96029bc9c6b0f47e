"""Belief-propagation-guided decimation (BPD): occupy BP's favourites, simplify, and ask BP again."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

from solvers.algorithms.belief_propagation import (
    REWEIGHTING,
    Mark,
    Messages,
    occupation_probabilities,
    uniform_messages,
)
from solvers.algorithms.board import (
    Board,
    NodeState,
    begin_frame,
    copy_of,
    impact,
    look_ahead,
    occupy_and_tidy,
    unobserved_count,
)
from solvers.algorithms.bp_iteration import iterate
from solvers.algorithms.greedy import occupy_greedily
from solvers.algorithms.replay import Event
from solvers.algorithms.time_budget import TimeBudget
from solvers.graph import Graph
from solvers.support.intrinsics import prefetch
from solvers.support.jit import kernel
from solvers.support.parameters import Parameter, evenly
from solvers.support.progress import Progress
from solvers.support.randomness import most_probable
from solvers.support.threads import share_out

OPTIONS = (
    REWEIGHTING,
    Parameter(
        "r",
        "Share per round, r",
        "The share that is occupied before BP runs again.",
        0.04,
        low=0,
        high=1,
        low_excluded=True,
        stops=evenly(0.002, 0.1, 0.002),
    ),
    Parameter(
        "r_of",
        "r is a share of",
        "The nodes that BP still expects to occupy, or all remaining nodes as in the paper.",
        "expected",
        choices=("expected", "nodes"),
    ),
    Parameter("t0", "First sweeps, T₀", "BP sweeps before the first round.", 100, 0, 10**5, stops=evenly(0, 500, 10)),
    Parameter(
        "t1",
        "Later sweeps, T₁",
        "BP sweeps between rounds. Past 2 million links, the usual 100 and 10 become 20 and 4.",
        10,
        0,
        10**5,
        stops=evenly(0, 50, 1),
    ),
    Parameter(
        "damping",
        "Damping",
        "The share of its old value that a message keeps.",
        0.3,
        0,
        0.99,
        stops=evenly(0, 0.9, 0.05),
    ),
    Parameter("glr_first", "Leaf removal first", "Let BP work on the core alone.", True),
)
USUAL: dict[str, Any] = {option.name: option.default for option in OPTIONS if option.name != "glr_first"}
"""The default settings of `decimate`."""

_MESSAGES_PER_CHUNK, _SLOTS_PER_TASK = 4_000_000, 200_000
_MOST_LINKS_WITH_NEEDS = 1000
_MOST_LINKS_SWEPT_IN_FULL, _FEWER_SWEEPS = 2_000_000, (20, 4)
"""Beyond, the messages leave the cache. Fewer sweeps then save more than half the time, for 0.2% of the size."""


@dataclass
class Diary:
    """The parts of a `Replay` that only BPD has."""

    beliefs: dict[int, np.ndarray] = field(default_factory=dict)
    needs: dict[int, np.ndarray] = field(default_factory=dict)


@dataclass
class Remainder:
    """The part of a board that is not settled yet, with BP's messages on it. Each of `nodes` has a row of messages."""

    board: Board
    messages: Messages
    nodes: np.ndarray
    targets: np.ndarray
    """For each slot, the node that its message goes to."""
    moved_to: np.ndarray
    """Room for `simplify`."""

    @classmethod
    def of(cls, graph: Graph, board: Board) -> "Remainder":
        nodes, moved_to = np.arange(graph.node_count, dtype=np.int32), np.empty(len(graph.indices), np.uint32)
        return cls(board, uniform_messages(graph, np.float32, board), nodes, graph.indices.copy(), moved_to)

    @property
    def size(self) -> int:
        return len(self.nodes) + len(self.targets)

    def simplify(self) -> None:
        """Drop what the board has settled since the last call."""
        node_count, slot_count = _simplify(self.board, self.messages, self.nodes, self.targets, self.moved_to)
        share_out(partial(_follow_moves, self.messages.reverse, self.moved_to), slot_count, _SLOTS_PER_TASK)
        indptr, reverse, marks, values, lacks = self.messages
        by_slot = reverse[:slot_count], marks[:slot_count], values[:slot_count]
        self.messages = Messages(indptr[: node_count + 1], *by_slot, lacks[:node_count])
        self.nodes, self.targets = self.nodes[:node_count], self.targets[:slot_count]

    def copy(self) -> "Remainder":
        messages = Messages(*(array.copy() for array in self.messages))
        moved_to = np.empty(len(self.targets), np.uint32)
        return Remainder(copy_of(self.board), messages, self.nodes.copy(), self.targets.copy(), moved_to)

    def needs(self) -> np.ndarray:
        """For each slot, how much its target needs the row's node: minus the logarithm of the slack that it sends."""
        return np.maximum(-np.log(self.messages.values[self.messages.reverse, 1].astype(float)), 0)

    def need_bytes(self, graph: Graph, x: float) -> np.ndarray:
        """The needs in the form of `Replay.needs`."""
        count, spread = np.int64(graph.node_count), np.zeros(len(graph.indices), np.uint8)
        every_link = np.repeat(np.arange(count), graph.degrees) * count + graph.indices
        own_links = np.repeat(self.nodes, np.diff(self.messages.indptr)) * count + self.targets
        spread[np.searchsorted(every_link, own_links)] = np.rint(255 * np.minimum(self.needs() / x, 1))
        return spread

    def occupy_most_probable(self, probabilities: np.ndarray, count: float, random: np.ndarray) -> None:
        chosen = most_probable(probabilities, min(max(int(count), 1), len(self.nodes)), random)
        occupy_in_turn(self.board, self.nodes[chosen])


def sweeps_on(graph: Graph, t0: int, t1: int) -> tuple[int, int]:
    """The sweeps before the first round and between the others, which are fewer than usual on a huge network."""
    is_usual = (t0, t1) == (USUAL["t0"], USUAL["t1"])
    return _FEWER_SWEEPS if is_usual and graph.link_count > _MOST_LINKS_SWEPT_IN_FULL else (t0, t1)


def pool_of(probabilities: np.ndarray, r_of: str) -> float:
    """The number of which a round occupies the share r."""
    return max(float(probabilities.sum()), 1e-9) if r_of == "expected" else len(probabilities)


def decimate(
    graph: Graph,
    board: Board,
    random: np.ndarray,
    progress: Progress,
    time_left: Callable[[], float],
    *,
    x: float,
    r: float,
    r_of: str,
    t0: int,
    t1: int,
    damping: float,
    diary: Diary | None = None,
) -> bool:
    """Observe all of the board, and return whether there was time for the schedule that was asked for.

    Short of time the rounds get coarser, and greedy picks finish what is left. A `diary` gets each round's beliefs.
    """
    at_start, time_budget = unobserved_count(board), TimeBudget(time_left)
    if not at_start or time_left() <= 0:
        occupy_greedily(board, random, progress, with_leaf_removal=False)
        return not at_start
    t0, t1 = sweeps_on(graph, t0, t1)
    weight, iterations, has_begun, remainder = math.exp(-x), t0, False, Remainder.of(graph, board)
    while unobserved_count(board):
        remainder.simplify()
        messages, size, done = remainder.messages, remainder.size, 0
        time_budget.begin_round(size)
        while True:
            share = 0.8 * (1 - unobserved_count(board) / at_start) + 0.2 * (1 if has_begun else done / max(t0, 1))
            progress("Decimation" if has_begun else "Belief propagation", share)
            if time_left() <= 0:
                occupy_greedily(board, random, progress, with_leaf_removal=False)
                return False
            chunk = min(max(_MESSAGES_PER_CHUNK // size, 1), iterations - done)
            with time_budget.timing(chunk * size):
                iterate(messages, weight, damping, chunk, random)
            done += chunk
            if not has_begun:
                iterations = time_budget.first_iterations(size, done, t0, t1, r)
            if done >= iterations:
                break
        probabilities = occupation_probabilities(messages, weight)
        frame = begin_frame(board, Event.BELIEFS)
        if diary:
            diary.beliefs[frame] = np.rint(255 * probabilities).astype(np.uint8)
            if graph.link_count <= _MOST_LINKS_WITH_NEEDS:
                diary.needs[frame] = remainder.need_bytes(graph, x)
        expected, pool = pool_of(probabilities, "expected"), pool_of(probabilities, r_of)
        iterations, share = time_budget.next_round(size, t1, r * pool / expected)
        count = share * expected if time_budget.has_coarsened else r * pool
        remainder.occupy_most_probable(probabilities, count, random)
        has_begun = True
    return not time_budget.has_coarsened


@kernel
def occupy_in_turn(board: Board, chosen: np.ndarray) -> None:
    begin_frame(board, Event.DECIMATE)
    for position, node in enumerate(chosen):
        look_ahead(board, chosen, position)
        # An earlier pick of the round may have taken all that this one had to observe.
        if impact(board, node):
            occupy_and_tidy(board, node)


@kernel
def _simplify(
    board: Board, messages: Messages, nodes: np.ndarray, targets: np.ndarray, moved_to: np.ndarray
) -> tuple[int, int]:
    """Squeeze out settled nodes and links that can help no node, in place. Return what is left of each."""
    indptr, reverse, marks, values, lacks = messages
    node_count, slot_count, start = 0, np.uint64(0), np.uint64(indptr[0])
    one, ahead, last = np.uint64(1), np.uint64(48), np.uint64(len(targets) - 1)  # unsigned indices halve the time
    for row in range(len(nodes)):
        node, end = nodes[row], np.uint64(indptr[row + 1])
        state, first = board.state[node], slot_count
        if state == NodeState.UNOBSERVED or (state == NodeState.OBSERVED and board.unobserved_neighbours[node]):
            mark = Mark.OBSERVED.value * (state == NodeState.OBSERVED) + Mark.BARRED.value * board.barred[node]
            for slot in range(start, end):
                # Copying first and counting after avoids a branch that cannot be predicted.
                prefetch(board.state, targets[slot + ahead if slot + ahead < last else last])
                moved_to[slot], target = slot_count, np.uint32(targets[slot])
                ways = marks[slot] & (Mark.BLIND.value | Mark.UNSEEN.value)
                targets[slot_count], reverse[slot_count], marks[slot_count] = target, reverse[slot], mark | ways
                values[slot_count, 0], values[slot_count, 1] = values[slot, 0], values[slot, 1]
                counts = np.int64(state) + board.state[target] <= NodeState.OBSERVED
                if not board.is_mutual and ways:
                    counts &= (state if ways == Mark.BLIND else board.state[target]) == NodeState.UNOBSERVED
                slot_count += np.uint64(counts)
            if first < slot_count:
                marks[first] |= Mark.FIRST.value
                marks[slot_count - one] |= Mark.LAST.value
            nodes[node_count] = node
            if len(lacks):
                lacks[node_count] = board.lacks[node]
            node_count += 1
            indptr[node_count] = slot_count
        start = end
    return node_count, int(slot_count)


@kernel
def _follow_moves(reverse: np.ndarray, moved_to: np.ndarray, first: int, last: int) -> None:
    for slot in range(first, last):
        prefetch(moved_to, reverse[min(slot + 48, last - 1)])
        reverse[slot] = moved_to[reverse[slot]]
