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

from typing import NamedTuple

import numpy as np

from solvers.graph import Graph
from solvers.jit import kernel, prefetch
from solvers.parameters import Parameter, evenly
from solvers.randomness import shuffle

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

# Far below any ε, and far enough above the subnormal numbers, which are slow.
_NEGLIGIBLE = 1e-100


class Messages(NamedTuple):
    """The messages of a network. Each row of `indptr` holds those that one node sends."""

    indptr: np.ndarray
    reverse: np.ndarray
    """For each slot, the slot of the same link in the other direction."""
    observed: np.ndarray
    values: np.ndarray
    """Cover and slack, of shape (2M, 2)."""
    scratch: np.ndarray


def uniform_messages(graph: Graph, precision: type[np.floating]) -> Messages:
    reverse = np.empty(len(graph.indices), np.uint32)
    _pair_slots(graph.indices, graph.indptr[:-1].copy(), reverse)
    values = np.empty((len(reverse), 2), precision)
    values[:, 0], values[:, 1] = 0.5, 1.0
    scratch = np.empty((int(graph.degrees.max(initial=0)), 4))
    return Messages(graph.indptr.astype(np.uint32), reverse, np.zeros(graph.node_count, bool), values, scratch)


def occupation_probabilities(messages: Messages, weight: float) -> np.ndarray:
    probabilities = np.empty(len(messages.observed))
    _fill_probabilities(messages, weight, probabilities)
    return probabilities


def sweep(messages: Messages, weight: float, damping: float, sweeps: int, random: np.ndarray) -> None:
    """Update every node's messages, `sweeps` times over. `weight` is ε.

    In a fixed order undamped BP oscillates, so each sweep takes a new random one. Large networks
    shuffle short runs of nodes, which does as well and keeps memory access nearly sequential.
    """
    count = len(messages.observed)
    run = min(1 + count // 2048, 64)
    _sweep(messages, weight, damping, sweeps, np.arange(0, count, run), run, random)


@kernel
def _sweep(
    messages: Messages,
    weight: float,
    damping: float,
    sweeps: int,
    starts: np.ndarray,
    run: int,
    random: np.ndarray,
) -> None:
    for _ in range(sweeps):
        shuffle(random, starts)
        for start in starts:
            _update(messages, weight, damping, start, min(start + run, len(messages.observed)))


@kernel
def _update(messages: Messages, weight: float, damping: float, first: int, stop: int) -> None:
    indptr, reverse, observed, values, scratch = messages
    one = np.uint64(1)  # unsigned indices spare the test for negative ones
    for source in reverse[indptr[first] : indptr[stop]]:
        prefetch(values, 2 * source)
    for node in range(first, stop):
        start = np.uint64(indptr[node])
        degree = np.uint64(indptr[node + 1]) - start
        covered, slack = (1.0 if observed[node] else 0.0), 1.0
        for offset in range(degree):
            incoming = reverse[start + offset]
            scratch[offset, 0], scratch[offset, 1] = covered, slack
            scratch[offset, 2], scratch[offset, 3] = values[incoming, 0], values[incoming, 1]
            covered, slack = combine(covered, slack, values[incoming, 0], values[incoming, 1])
        covered, slack = 0.0, 1.0
        for step in range(degree):
            back = degree - one - step
            others_covered, others_slack = combine(scratch[back, 0], scratch[back, 1], covered, slack)
            new_cover, new_slack = message(others_covered, others_slack, weight)
            slot = start + back
            values[slot, 0] = damping * values[slot, 0] + (1 - damping) * new_cover
            values[slot, 1] = damping * values[slot, 1] + (1 - damping) * new_slack
            covered, slack = combine(covered, slack, scratch[back, 2], scratch[back, 3])


@kernel
def combine(covered: float, slack: float, other_covered: float, other_slack: float) -> tuple[float, float]:
    """S and G of two groups of messages together."""
    return covered * (1.0 - other_covered) + other_covered, max(slack * other_slack, _NEGLIGIBLE)


@kernel
def message(covered: float, slack: float, weight: float) -> tuple[float, float]:
    """Cover and slack of the message that follows from S and G."""
    if_empty, if_occupied = weight + covered * slack, weight + slack
    inverse = 1.0 / (if_empty * if_occupied)
    return min(weight * if_occupied * inverse, 1.0), if_empty * if_empty * inverse


@kernel
def _fill_probabilities(messages: Messages, weight: float, probabilities: np.ndarray) -> None:
    for node in range(len(probabilities)):
        probabilities[node] = weight / node_weight(messages, node, weight)


@kernel
def node_weight(messages: Messages, node: int, weight: float) -> float:
    """ε + S·G over all of a node's messages."""
    covered, slack = (1.0 if messages.observed[node] else 0.0), 1.0
    for source in messages.reverse[messages.indptr[node] : messages.indptr[node + 1]]:
        covered, slack = combine(covered, slack, messages.values[source, 0], messages.values[source, 1])
    return weight + covered * slack


@kernel
def _pair_slots(indices: np.ndarray, cursor: np.ndarray, reverse: np.ndarray) -> None:
    # Rows are sorted, so each node meets its neighbours in the order of its own row.
    for slot in range(len(indices)):
        reverse[slot] = cursor[indices[slot]]
        cursor[indices[slot]] += 1
