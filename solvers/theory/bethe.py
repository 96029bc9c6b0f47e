"""The spin glass on one network: BP run to its fixed point, and the Bethe free energy there.

In the ratios of `belief_propagation`, the paper's node and link terms reduce to

    −x·F = Σ over nodes of ln(ε + S·G) − Σ over links of ln ζ
    ζ = slack·slack′ + slack·cover·(1 − slack′) + slack′·cover′·(1 − slack)

because the messages' normalisations cancel. On a tree this is exact.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from solvers.algorithms.belief_propagation import (
    REWEIGHTING,
    Messages,
    empty_weight,
    occupation_probabilities,
    room_to_count,
    uniform_messages,
)
from solvers.algorithms.board import new_board
from solvers.algorithms.bp_iteration import iterate
from solvers.graph import Graph
from solvers.problem.definition import PLAIN, Problem
from solvers.support.jit import kernel, vector_kernel
from solvers.support.progress import Progress, silent
from solvers.support.randomness import stream

TOLERANCE = 1e-3
"""The paper's test of convergence."""
MOST_ITERATIONS = 1000

_POLISHING_ITERATIONS = 20
"""At large x a small change of a message can still matter, so iterations go on a little past the tolerance."""
_HALVINGS = 2


@dataclass(frozen=True)
class Thermodynamics:
    """Occupied share w, free energy f and entropy s per node at one x, with standard errors where sampled."""

    x: float
    w: float
    f: float
    w_error: float = 0.0
    f_error: float = 0.0
    s_error: float = 0.0

    @property
    def s(self) -> float:
        return self.x * (self.w - self.f)


@dataclass(frozen=True)
class Beliefs:
    state: Thermodynamics
    probabilities: np.ndarray
    """Each node's chance of being occupied."""
    changes: np.ndarray
    """Per iteration, the largest change of a message (the paper's Δ)."""

    @property
    def converged(self) -> bool:
        return bool(self.changes[-1] < TOLERANCE)


def propagate(
    graph: Graph,
    x: float,
    progress: Progress = silent,
    *,
    problem: Problem = PLAIN,
    messages: Messages | None = None,
    most_iterations: int = MOST_ITERATIONS,
    watch: Callable[[Callable[[], Beliefs]], None] | None = None,
) -> Beliefs:
    """Undamped BP, as in the paper. Failing to converge is a result, not an error.

    It follows the arcs and the demand of the `problem`, which has no pins. `messages` is a start, and is updated in
    place. After each iteration, `watch` may ask for the beliefs so far.
    """
    x = REWEIGHTING.check(x)
    weight, random, count = math.exp(-x), stream(1, "beliefs"), max(graph.node_count, 1)
    current = uniform_messages(graph, np.float64, new_board(graph, problem)) if messages is None else messages
    before, changes, calm = np.empty_like(current.values), list[float](), 0

    def beliefs() -> Beliefs:
        probabilities = occupation_probabilities(current, weight)
        free_energy = -_log_partition(current, weight, room_to_count(current)) / x
        state = Thermodynamics(x, float(probabilities.sum()) / count, free_energy / count)
        return Beliefs(state, probabilities, np.array(changes))

    while len(changes) < most_iterations and calm < _POLISHING_ITERATIONS:
        progress(f"Belief propagation at x = {x:g}", len(changes) / most_iterations)
        np.copyto(before, current.values)
        iterate(current, weight, 0.0, 1, random)
        changes.append(_largest_change(before, current.values))
        calm = calm + 1 if changes[-1] < TOLERANCE else 0
        if watch:
            watch(beliefs)
    return beliefs()


def scan(graph: Graph, values: list[float], progress: Progress = silent, problem: Problem = PLAIN) -> Iterator[Beliefs]:
    """BP at rising x, each from the last fixed point. The first failure is narrowed down, and ends the scan."""
    settled, good = uniform_messages(graph, np.float64, new_board(graph, problem)), 0.0
    waiting, bad, halvings = list(values), None, _HALVINGS
    while waiting:
        x, trial = waiting.pop(0), settled._replace(values=settled.values.copy())
        beliefs = propagate(graph, x, progress, messages=trial)
        yield beliefs
        if beliefs.converged:
            settled, good = trial, x
        else:
            bad = x
        if bad is not None:
            waiting, halvings = [(good + bad) / 2] if halvings > 0 else [], halvings - 1


@kernel
def link_weight(cover: float, slack: float, other_cover: float, other_slack: float) -> float:
    """ζ of the two messages on a link."""
    return slack * other_slack + slack * cover * (1 - other_slack) + other_slack * other_cover * (1 - slack)


@kernel
def _log_partition(messages: Messages, weight: float, chances: np.ndarray) -> float:
    values, total = messages.values, 0.0
    for node in range(len(messages.indptr) - 1):
        total += np.log(weight + empty_weight(messages, node, chances))
    for slot, back in enumerate(messages.reverse):
        if slot < back:
            total -= np.log(link_weight(values[slot, 0], values[slot, 1], values[back, 0], values[back, 1]))
    return total


@vector_kernel
def _largest_change(before: np.ndarray, after: np.ndarray) -> float:
    largest = 0.0
    for slot in range(len(before)):
        # The paper's q(0,0), q(0,1) and q(1,0) are (1 − cover)·t, 1 − t − cover·t and cover·t.
        old, new = before[slot, 1] / (1 + before[slot, 1]), after[slot, 1] / (1 + after[slot, 1])
        total, occupied = new - old, after[slot, 0] * new - before[slot, 0] * old
        largest = max(largest, abs(total - occupied) + abs(total + occupied) + 2 * abs(occupied))
    return largest
