"""The frames of the Markov chain as it plays and cools, and what is said of them."""

from dataclasses import dataclass

import numpy as np

from solvers.support.wording import counted

Trace = tuple[tuple[float, float], ...]
"""Values of x, each with the occupied share that was measured there."""

RUN_TITLES = {"play": "Played", "fast": "Cooled fast", "slow": "Cooled slowly"}


@dataclass(frozen=True, eq=False)
class Frame:
    """Its arrays are of the nodes that are drawn, and its numbers of the whole network."""

    x: float
    size: int
    members: np.ndarray
    """One bit for each node."""
    hops: np.ndarray
    """Some of those since the frame before, as rows of the node left and the node reached."""


@dataclass(frozen=True, eq=False)
class Reel:
    """A few frames at one x, with what has been measured up to their end."""

    run: str
    frames: tuple[Frame, ...]
    trace: Trace
    often: np.ndarray
    """How often each drawn node was occupied at this x, from 0 to 255."""
    samples: int
    is_last: bool
    """Whether it ends a cooling."""

    @property
    def x(self) -> float:
        return self.frames[0].x


@dataclass(frozen=True, eq=False)
class Prediction:
    x: float
    probabilities: np.ndarray
    """BP's for each drawn node, from 0 to 255."""
    converged: bool


def frame_sentence(reel: Reel, frame: Frame, node_count: int, by_bpd: int | None) -> str:
    """`by_bpd` is the size of BPD's set, once that is known."""
    size = f"{counted(frame.size, 'node')} (w = {frame.size / max(node_count, 1):.3f})"
    if reel.is_last and frame is reel.frames[-1]:
        verb = "is stuck at" if by_bpd is not None and frame.size > by_bpd else "ends with"
        opening = f"{RUN_TITLES[reel.run]}, the set {verb} {size}"
    else:
        opening = f"At x = {frame.x:g} the set has {size}"
    if by_bpd is None:
        return f"{opening}."
    if frame.size == by_bpd:
        return f"{opening}, as many as BPD's."
    return f"{opening}, {abs(frame.size - by_bpd):,} {'more' if frame.size > by_bpd else 'fewer'} than BPD's."


def tally_title(reel: Reel) -> str:
    return f"Measured at x = {reel.x:g}"


def prediction_title(prediction: Prediction) -> str:
    return f"{'BP predicts' if prediction.converged else 'BP, unsettled,'} at x = {prediction.x:g}"


def comparison_sentence(reel: Reel, prediction: Prediction | None) -> str:
    if reel.samples == 1:
        return "Press Play to count how often each node is occupied."
    opening = f"Over {counted(reel.samples, 'set')} at x = {reel.x:g}"
    if prediction is None or prediction.x != reel.x:
        return f"{opening}, each node is shaded by how often it was occupied."
    gap = np.abs(reel.often.astype(int) - prediction.probabilities).sum() / 255 / max(len(reel.often), 1)
    return f"{opening}, a node's frequency differs from BP's probability by {gap:.3f} on average."
