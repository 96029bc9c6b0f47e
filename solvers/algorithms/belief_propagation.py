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
"""

from enum import IntEnum
from functools import partial
from typing import NamedTuple

import numpy as np

from solvers.graph import Graph
from solvers.support.intrinsics import prefetch
from solvers.support.jit import kernel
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


class Messages(NamedTuple):
    """The messages of a network. Each row of `indptr` holds those that one node sends."""

    indptr: np.ndarray
    reverse: np.ndarray
    """For each slot, the slot of the same link in the other direction."""
    marks: np.ndarray
    values: np.ndarray
    """Cover and slack, of shape (2M, 2)."""


def uniform_messages(graph: Graph, precision: type[np.floating]) -> Messages:
    reverse = np.empty(len(graph.indices), np.uint32)
    _pair_slots(graph.indices, graph.indptr[:-1].copy(), reverse)
    values, marks = np.empty((len(reverse), 2), precision), np.zeros(len(reverse), np.uint8)
    values[:, 0], values[:, 1] = 0.5, 1.0
    linked = graph.degrees > 0
    marks[graph.indptr[:-1][linked]] = Mark.FIRST.value
    marks[graph.indptr[1:][linked] - 1] |= Mark.LAST.value
    return Messages(graph.indptr.astype(np.uint32), reverse, marks, values)


def occupation_probabilities(messages: Messages, weight: float) -> np.ndarray:
    """`weight` is ε."""
    probabilities = np.empty(len(messages.indptr) - 1)
    share_out(partial(_fill_probabilities, messages, weight, probabilities), len(probabilities), _NODES_PER_TASK)
    return probabilities


@kernel
def combine(covered: float, slack: float, other_covered: float, other_slack: float) -> tuple[float, float]:
    """S and G of two groups of messages together."""
    return covered * (1.0 - other_covered) + other_covered, slack * other_slack + NEGLIGIBLE


@kernel
def message(covered: float, slack: float, weight: float) -> tuple[float, float]:
    """Cover and slack of the message that follows from S and G."""
    if_empty, if_occupied = weight + covered * slack, weight + slack
    inverse = 1.0 / (if_empty * if_occupied)
    return min(weight * if_occupied * inverse, 1.0), if_empty * if_empty * inverse


@kernel
def demand(messages: Messages, node: int) -> float:
    """S·G over all of a node's messages."""
    start, stop = messages.indptr[node], messages.indptr[node + 1]
    covered, slack = (1.0 if start < stop and messages.marks[start] & Mark.OBSERVED.value else 0.0), 1.0
    for slot in range(start, stop):
        prefetch(messages.values, 2 * messages.reverse[min(slot + 48, len(messages.reverse) - 1)])
        source = messages.reverse[slot]
        # Uncompiled, NumPy would go on in the messages' single precision.
        cover, other_slack = np.float64(messages.values[source, 0]), np.float64(messages.values[source, 1])
        covered, slack = combine(covered, slack, cover, other_slack)
    return covered * slack


@kernel
def _fill_probabilities(messages: Messages, weight: float, probabilities: np.ndarray, first: int, last: int) -> None:
    for node in range(first, last):
        start = messages.indptr[node]
        is_barred = start < messages.indptr[node + 1] and messages.marks[start] & Mark.BARRED.value
        probabilities[node] = 0.0 if is_barred else weight / (weight + demand(messages, node))


@kernel
def _pair_slots(indices: np.ndarray, cursor: np.ndarray, reverse: np.ndarray) -> None:
    # Rows are sorted, so each node meets its neighbours in the order of its own row.
    for slot in range(len(indices)):
        reverse[slot] = cursor[indices[slot]]
        cursor[indices[slot]] += 1
