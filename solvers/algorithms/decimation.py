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
_MOST_LINKS_WITH_MESSAGES = 250
_MOST_LINKS_SWEPT_IN_FULL, _FEWER_SWEEPS = 2_000_000, (20, 4)
"""Beyond, the messages leave the cache. Fewer sweeps then save more than half the time, for 0.2% of the size."""


@dataclass
class Diary:
    """The parts of a `Replay` that only BPD has."""

    beliefs: dict[int, np.ndarray] = field(default_factory=dict)
    messages: dict[int, np.ndarray] = field(default_factory=dict)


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
    if graph.link_count > _MOST_LINKS_SWEPT_IN_FULL and (t0, t1) == (USUAL["t0"], USUAL["t1"]):
        t0, t1 = _FEWER_SWEEPS
    weight, iterations, has_begun = math.exp(-x), t0, False
    messages = uniform_messages(graph, np.float32)
    nodes, targets = np.arange(graph.node_count, dtype=np.int32), graph.indices.copy()
    moved_to = np.empty(len(targets), np.uint32)
    while unobserved_count(board):
        node_count, slot_count = _simplify(board, messages, nodes, targets, moved_to)
        share_out(partial(_follow_moves, messages.reverse, moved_to), slot_count, _SLOTS_PER_TASK)
        nodes, size, done = nodes[:node_count], node_count + slot_count, 0
        messages = messages._replace(indptr=messages.indptr[: node_count + 1])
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
            if graph.link_count <= _MOST_LINKS_WITH_MESSAGES:
                senders = np.repeat(nodes, np.diff(messages.indptr))
                covers = np.rint(255 * messages.values[:slot_count, 0])
                diary.messages[frame] = np.array([senders, targets[:slot_count], covers], np.int32)
        expected = max(float(probabilities.sum()), 1e-9)
        pool = expected if r_of == "expected" else node_count
        iterations, share = time_budget.next_round(size, t1, r * pool / expected)
        count = int(share * expected if time_budget.has_coarsened else r * pool)
        occupy_in_turn(board, nodes[most_probable(probabilities, min(max(count, 1), node_count), random)])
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
    """Squeeze out settled nodes and links between observed ones, in place. Return what is left of each."""
    indptr, reverse, marks, values = messages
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
                targets[slot_count], reverse[slot_count], marks[slot_count] = target, reverse[slot], mark
                values[slot_count, 0], values[slot_count, 1] = values[slot, 0], values[slot, 1]
                slot_count += np.uint64(np.int64(state) + board.state[target] <= NodeState.OBSERVED)
            if first < slot_count:
                marks[first] |= Mark.FIRST.value
                marks[slot_count - one] |= Mark.LAST.value
            nodes[node_count] = node
            node_count += 1
            indptr[node_count] = slot_count
        start = end
    return node_count, int(slot_count)


@kernel
def _follow_moves(reverse: np.ndarray, moved_to: np.ndarray, first: int, last: int) -> None:
    for slot in range(first, last):
        prefetch(moved_to, reverse[min(slot + 48, last - 1)])
        reverse[slot] = moved_to[reverse[slot]]
