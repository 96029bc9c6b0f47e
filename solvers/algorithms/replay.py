"""What a run records so that it can be played back."""

from dataclasses import dataclass, field
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from solvers.support.rows import Rows

NEVER = 2**31 - 1
MOST_STEPS = 600
NEVER_STEP = 2**16 - 1


class Event(IntEnum):
    """What happens in a frame, and so the reason for whatever it does to a node."""

    START = 0
    ISOLATED = 1
    """GLR rule 0: unobserved nodes without neighbours are occupied."""
    LEAF = 2
    """GLR rule 1: the neighbour of each unobserved leaf is occupied."""
    CUT = 3
    """GLR rule 2: observed nodes with one unobserved neighbour lose that link, and leave."""
    DROP = 4
    """GLR rule 3: observed nodes with no unobserved neighbour leave."""
    CORE = 5
    """No rule applies any more. The nodes still unobserved are the core."""
    GREEDY = 6
    BELIEFS = 7
    DECIMATE = 8
    PINNED = 9
    """The user's own choices are occupied."""
    FORCED = 10
    """Each node that is the last possible observer of another is occupied."""
    BARRED = 11
    """Nodes are ruled out because another would observe all that they could."""
    EXCUSED = 12
    """Nodes leave the core because whatever observes some other node will observe them too."""
    SEARCH = 13
    """The set that search found for what the reductions left is occupied."""
    INFERRED = 14
    """Zero-injection buses reveal the one node around them that was unobserved."""
    CHOSEN = 15
    """The next node of somebody's own order is occupied."""


class Inference(NamedTuple):
    buses: np.ndarray
    """For a node that inference observed first, the zero-injection bus that revealed it, and −1 for the rest."""
    measured_at: np.ndarray
    """The frame from which a member observes the node directly."""


class Sight(NamedTuple):
    """Who would observe whom. A node that observes itself is in its own rows, and only targets are observed."""

    observed: Rows
    observers: Rows


@dataclass(frozen=True)
class Replay:
    """Per node, the frame in which it was occupied, observed and removed, or `NEVER`.

    This takes O(N) memory however many frames there are, and the state in any frame is a comparison.
    """

    occupied_at: np.ndarray
    observed_at: np.ndarray
    removed_at: np.ndarray
    witness: np.ndarray
    """For a node settled by `LEAF` or `CUT`, the unobserved neighbour that the rule looked at."""
    events: np.ndarray
    """The `Event` of each frame."""
    beliefs: dict[int, np.ndarray]
    """For each `BELIEFS` frame, 255 times the occupation probability of each node not yet removed."""
    barred_at: np.ndarray | None = None
    excused_at: np.ndarray | None = None
    """These two are for the methods that apply reductions."""
    needs: dict[int, np.ndarray] = field(default_factory=dict, kw_only=True)
    """On a small network, for each `BELIEFS` frame and slot of the graph, how much that neighbour needs the row's node.
    The price x counts as 255."""
    sight: Sight | None = field(default=None, kw_only=True)
    """None where each node observes itself and its neighbours."""
    inference: Inference | None = field(default=None, kw_only=True)

    def probabilities(self, frame: int) -> np.ndarray:
        """The bytes of a `BELIEFS` frame, spread over all nodes with zero for the removed ones."""
        spread = np.zeros(len(self.removed_at), np.uint8)
        spread[self.removed_at > frame] = self.beliefs[frame]
        return spread


class Steps:
    def __init__(self, replay: Replay) -> None:
        count, core_frames = len(replay.events), np.flatnonzero(replay.events == Event.CORE)
        self.last_frames = _last_frames(count, int(core_frames[0]) if len(core_frames) else None)
        self._by_frame = np.append(np.searchsorted(self.last_frames, np.arange(count)), NEVER_STEP).astype(np.uint16)

    def of(self, frames: np.ndarray) -> np.ndarray:
        return self._by_frame[np.minimum(frames, len(self._by_frame) - 1)]


def _last_frames(frame_count: int, core_frame: int | None) -> np.ndarray:
    """One frame a step where they fit. A long run shares its steps evenly, but keeps the core's own."""
    final = frame_count - 1
    if frame_count <= MOST_STEPS:
        return np.arange(frame_count)
    if core_frame is None:
        return _spaced(0, final, MOST_STEPS)
    before = _spaced(0, core_frame - 1, MOST_STEPS - 1 if core_frame == final else MOST_STEPS // 2)
    return np.concatenate([before, _spaced(core_frame, final, MOST_STEPS - len(before))])


def _spaced(first: int, last: int, most: int) -> np.ndarray:
    return np.unique(np.linspace(first, last, most).round().astype(np.int64))
