"""What is said of the Markov chain while it plays and cools."""

import numpy as np

from explorer.drawing.heat import Frame, Prediction, Reel
from solvers.support.wording import counted

RUN_TITLES = {"play": "Played", "fast": "Cooled fast", "slow": "Cooled slowly"}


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
