"""A run's frames, grouped into the steps that a player shows."""

import numpy as np

from solvers.algorithms.replay import Event, Replay

MOST_STEPS = 600
NEVER_STEP = 2**16 - 1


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
