"""What can be drawn: a network with positions, and the values that decide its colours."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from explorer.drawing.palette import Look
from explorer.drawing.viewport import Bounds, bounds_of
from explorer.story.timeline import NEVER_STEP, Timeline
from solvers.algorithms.replay import Replay
from solvers.graph import Graph, labels_of
from solvers.support.wording import shortened

_BELIEF_BYTES = 5_000_000


@dataclass(frozen=True, eq=False)
class Picture:
    graph: Graph
    positions: np.ndarray
    frame: np.ndarray
    """The positions that the view is fitted to."""
    spotlight: np.ndarray = field(default_factory=lambda: np.empty(0, np.intp), kw_only=True)
    """Nodes that are drawn as glyphs however crowded the view. A single one is ringed."""

    @cached_property
    def bounds(self) -> Bounds:
        return bounds_of(self.frame)

    def extras(self) -> dict[str, Any]:
        """Further parts of a scene, whatever is in view."""
        return {}

    def tracks(self, nodes: np.ndarray, step: int) -> dict[str, Any]:
        """What the browser needs to colour these nodes at any step, and exactly at `step`."""
        raise NotImplementedError

    def links_gone_at(self, pairs: np.ndarray) -> np.ndarray:
        """The step from which each link is drawn faded."""
        raise NotImplementedError


@dataclass(frozen=True, eq=False)
class StillPicture(Picture):
    looks: np.ndarray

    def tracks(self, nodes: np.ndarray, step: int) -> dict[str, Any]:
        return {"looks": self.looks[nodes]}

    def links_gone_at(self, pairs: np.ndarray) -> np.ndarray:
        faded = (self.looks[pairs] == Look.FADED).any(axis=1)
        return np.where(faded, 0, NEVER_STEP).astype(np.uint16)


@dataclass(frozen=True, eq=False)
class ReplayPicture(Picture):
    timeline: Timeline
    replay: Replay
    other_set: np.ndarray | None = None
    """Flags for the members of a rival run. Members that it lacks are marked."""

    def extras(self) -> dict[str, Any]:
        """BP's messages as arrowheads on the links, by the step that brings them."""
        rounds = []
        for step in self._rounds.tolist() if self.replay.messages else ():
            senders, receivers, covers = self.replay.messages[self.timeline.belief_frames[step]]
            start, along = self.positions[senders], self.positions[receivers] - self.positions[senders]
            x, y = (start + 0.68 * along).T.copy()
            pairs = zip(labels_of(self.graph, senders), labels_of(self.graph, receivers), strict=True)
            names = [f"{shortened(sender)} → {shortened(receiver)}" for sender, receiver in pairs]
            angle = np.arctan2(along[:, 1], along[:, 0]) - np.pi / 2
            rounds.append(
                {"step": step, "x": x, "y": y, "angle": angle, "cover": covers.astype(np.uint8), "names": names}
            )
        return {"messages": rounds}

    def tracks(self, nodes: np.ndarray, step: int) -> dict[str, Any]:
        timeline = self.timeline
        steps = self._belief_steps(len(nodes), step)
        rows = [self.replay.probabilities(timeline.belief_frames[each])[nodes] for each in steps]
        optional = {"barred": timeline.barred_at, "excused": timeline.excused_at, "shared": self.other_set}
        return {
            **{name: values[nodes] for name, values in optional.items() if values is not None},
            "occupied": timeline.occupied_at[nodes],
            "observed": timeline.observed_at[nodes],
            "removed": timeline.removed_at[nodes],
            "occupying": (np.diff(timeline.occupied, prepend=0) > 0).astype(np.uint8),
            "coreStep": timeline.core_step,
            "beliefSteps": steps,
            "beliefs": np.concatenate([np.empty(0, np.uint8), *rows]),
            "allBeliefs": len(steps) == len(self._rounds),
        }

    def looks_at(self, nodes: np.ndarray, step: int) -> tuple[np.ndarray, np.ndarray | None]:
        """Each node's look at one step, and the belief bytes if the step has any. The browser does the same."""
        timeline = self.timeline
        reached = [times[nodes] <= step for times in (timeline.occupied_at, timeline.removed_at, timeline.observed_at)]
        waiting: Any = Look.CORE if step >= timeline.core_step else Look.UNOBSERVED
        frame = timeline.belief_frames[step]
        if timeline.excused_at is not None:
            reached[1] &= reached[2]
            waiting = np.where(timeline.excused_at[nodes] <= step, Look.UNOBSERVED, waiting)
        looks = np.select(reached, [Look.OCCUPIED, Look.SETTLED, Look.OBSERVED], waiting)
        return looks, self.replay.probabilities(frame)[nodes] if frame else None

    def links_gone_at(self, pairs: np.ndarray) -> np.ndarray:
        # A link matters until an end leaves or both ends are observed.
        first, second, timeline = pairs[:, 0], pairs[:, 1], self.timeline
        removed = np.minimum(timeline.removed_at[first], timeline.removed_at[second])
        return np.minimum(removed, np.maximum(self._needless_at[first], self._needless_at[second]))

    @cached_property
    def _needless_at(self) -> np.ndarray:
        timeline = self.timeline
        return (
            timeline.observed_at
            if timeline.excused_at is None
            else np.minimum(timeline.observed_at, timeline.excused_at)
        )

    @cached_property
    def _rounds(self) -> np.ndarray:
        """The steps that bring new probabilities."""
        return np.flatnonzero(np.diff(self.timeline.belief_frames, prepend=0))

    def _belief_steps(self, node_count: int, step: int) -> list[int]:
        """As many rounds as fit in one message, evenly spaced, and always the round of `step`."""
        rounds, room = self._rounds, max(_BELIEF_BYTES // max(node_count, 1), 2)
        if len(rounds) <= room:
            return rounds.tolist()
        spaced = rounds[np.linspace(0, len(rounds) - 1, room).astype(int)]
        return np.union1d(spaced, rounds[rounds <= step][-1:]).tolist()
