"""Belief propagation (BP) for dominating sets, each weighted by exp(−x·size).

The paper's message q(c_j, c_i) from j to i is kept as two ratios, both in (0, 1]:

    cover = q(1,0) / (q(0,0) + q(1,0))              the chance that j is occupied if i is empty
    slack = (q(0,0) + q(1,0)) / (q(0,1) + q(1,1))   how well j's side does with i empty, not occupied

Over the other messages into j, let S = 1 − Π(1 − cover), or 1 if j is observed, and G = Π slack.
With ε = exp(−x), the BP equation and the occupation probability (all messages included) become

    cover = ε / (ε + S·G)        slack = (ε + S·G) / (ε + G)

Nothing can overflow at a hub, and no divisor is below ε. S is summed as S + cover·(1 − S), which does
not cancel at large x. Products from both ends of a row leave one message out in O(degree) in all,
with no division by a message.

Along arcs, j sends cover = 0 to a node that it does not observe, and slack = 1 to one that does not observe it.

If j lacks l occupied neighbours, S is the chance S_l that at least l of the others are occupied, and the divisor of the
slack is ε + S_(l−1)·G. Those chances come from counting the occupied neighbours up to l, or the empty ones up to the
number that would be too many, whichever is less. So a vertex cover takes O(degree) too.
"""

from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np

from solvers.algorithms.board import Board
from solvers.graph import Graph
from solvers.support.intrinsics import prefetch
from solvers.support.jit import inlined, kernel
from solvers.support.parameters import Parameter, evenly
from solvers.support.threads import share_out

# Past x = 60, exp(−x) nears the smallest number that a message can hold.
REWEIGHTING = Parameter(
    "x",
    "Re-weighting, x",
    "How strongly small sets are favoured.",
    10.0,
    low=0,
    high=60,
    low_excluded=True,
    stops=evenly(0.5, 20, 0.5),
)

NEGLIGIBLE = 1e-100
"""Far below any ε, and far enough above the subnormal numbers, which are slow."""
BARRED_WEIGHT = 1e-9
"""Multiplies ε for a node that may not be occupied. Zero would allow a division by zero."""
_NODES_PER_TASK = 20_000


class Mark(IntEnum):
    """Bits that tell an iteration about a slot's row, so that it need not branch on rows."""

    FIRST = 1
    LAST = 2
    OBSERVED = 4
    BARRED = 8
    BLIND = 16
    """The row's node does not observe this neighbour."""
    UNSEEN = 32
    """This neighbour does not observe the row's node."""


class Messages(NamedTuple):
    """The messages of a network. Each row of `indptr` holds those that one node sends."""

    indptr: np.ndarray
    reverse: np.ndarray
    """For each slot, the slot of the same link in the other direction."""
    marks: np.ndarray
    values: np.ndarray
    """Cover and slack, of shape (2M, 2)."""
    lacks: np.ndarray
    """For each row, as on the board. It is empty without a demand."""


def uniform_messages(graph: Graph, precision: type[np.floating], board: Board | None = None) -> Messages:
    """They follow the arcs and the demands of the `board`."""
    reverse = np.empty(len(graph.indices), np.uint32)
    _pair_slots(graph.indices, graph.indptr[:-1].copy(), reverse)
    values, marks = np.empty((len(reverse), 2), precision), np.zeros(len(reverse), np.uint8)
    values[:, 0], values[:, 1] = 0.5, 1.0
    linked = graph.degrees > 0
    marks[graph.indptr[:-1][linked]] = Mark.FIRST.value
    marks[graph.indptr[1:][linked] - 1] |= Mark.LAST.value
    lacks = board.lacks.copy() if board else np.empty(0, np.int32)
    messages = Messages(graph.indptr.astype(np.uint32), reverse, marks, values, lacks)
    if board and not board.is_mutual:
        _mark_arcs(board, graph.indices, messages)
    return messages


def room_to_count(messages: Messages) -> np.ndarray:
    """The `chances` that `begin_count` needs for any row."""
    return np.empty(int(messages.lacks.max(initial=1)) + 1)


def occupation_probabilities(messages: Messages, weight: float) -> np.ndarray:
    """`weight` is ε."""
    probabilities = np.empty(len(messages.indptr) - 1)

    def fill(first: int, last: int) -> None:
        _fill_probabilities(messages, weight, room_to_count(messages), probabilities, first, last)

    share_out(fill, len(probabilities), _NODES_PER_TASK)
    return probabilities


@inlined
def first_slot(messages: Messages, row: int) -> Any:
    """With a sign, since a difference of unsigned numbers would wrap around."""
    return np.int64(messages.indptr[row])


@kernel
def combine(covered: float, slack: float, other_covered: float, other_slack: float) -> tuple[float, float]:
    """S and G of two groups of messages together."""
    return covered * (1.0 - other_covered) + other_covered, slack * other_slack + NEGLIGIBLE


@kernel
def message(if_empty: float, if_occupied: float, weight: float) -> tuple[float, float]:
    """Cover and slack of the message that follows from S·G with its receiver empty, and with that occupied."""
    if_empty, if_occupied = weight + if_empty, weight + if_occupied
    inverse = 1.0 / (if_empty * if_occupied)
    return min(weight * if_occupied * inverse, 1.0), if_empty * if_empty * inverse


@inlined
def begin_count(chances: np.ndarray, lack: int, degree: int) -> int:
    """Return the *goal* of a count: the occupied neighbours that are enough, or else the empty ones that are too many.

    Entry k of `chances` is then the chance that the neighbours counted so far satisfy the node, if the goal were k.
    So entry 0 is 1 where occupied ones are counted, and 0 where empty ones are.
    """
    too_many = max(degree - lack + 1, 0)
    goal, chances[0] = min(lack, too_many), lack <= too_many
    for place in range(1, goal + 1):
        chances[place] = 1 - chances[0]
    return goal


@inlined
def counted_chance(chances: np.ndarray, cover: float) -> float:
    """That a neighbour is of the kind that is being counted."""
    return cover if chances[0] else 1.0 - cover


@inlined
def count_in(chances: np.ndarray, goal: int, cover: float) -> None:
    chance = counted_chance(chances, cover)
    for place in range(goal, 0, -1):
        chances[place] = chances[place] * (1.0 - chance) + chances[place - 1] * chance + NEGLIGIBLE


@kernel
def empty_weight(messages: Messages, node: int, chances: np.ndarray) -> float:
    """S·G over all of a node's messages."""
    start, stop = first_slot(messages, node), first_slot(messages, node + 1)
    covered, slack = (1.0 if start < stop and messages.marks[start] & Mark.OBSERVED.value else 0.0), 1.0
    goal = begin_count(chances, messages.lacks[node], stop - start) if len(messages.lacks) else 0
    for slot in range(start, stop):
        prefetch(messages.values, 2 * messages.reverse[min(slot + 48, len(messages.reverse) - 1)])
        source = messages.reverse[slot]
        # Uncompiled, NumPy would go on in the messages' single precision.
        cover, other_slack = np.float64(messages.values[source, 0]), np.float64(messages.values[source, 1])
        covered, slack = combine(covered, slack, cover, other_slack)
        if goal:
            count_in(chances, goal, cover)
    return (chances[goal] if len(messages.lacks) else covered) * slack


@kernel
def _fill_probabilities(
    messages: Messages, weight: float, chances: np.ndarray, probabilities: np.ndarray, first: int, last: int
) -> None:
    for node in range(first, last):
        start = messages.indptr[node]
        is_barred = start < messages.indptr[node + 1] and messages.marks[start] & Mark.BARRED.value
        probabilities[node] = 0.0 if is_barred else weight / (weight + empty_weight(messages, node, chances))


@kernel
def _mark_arcs(board: Board, neighbours: np.ndarray, messages: Messages) -> None:
    for node in range(len(board.state)):
        arc = board.indptr[node]
        for slot in range(messages.indptr[node], messages.indptr[node + 1]):
            if arc < board.indptr[node + 1] and board.indices[arc] == neighbours[slot]:
                arc += 1
            else:
                messages.marks[slot] |= Mark.BLIND.value
                messages.marks[messages.reverse[slot]] |= Mark.UNSEEN.value
                messages.values[slot, 0] = 0


@kernel
def _pair_slots(indices: np.ndarray, cursor: np.ndarray, reverse: np.ndarray) -> None:
    # Rows are sorted, so each node meets its neighbours in the order of its own row.
    for slot in range(len(indices)):
        reverse[slot] = cursor[indices[slot]]
        cursor[indices[slot]] += 1
