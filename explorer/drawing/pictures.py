"""What can be drawn: a network with positions, and the steps at which its nodes change."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from explorer.drawing.domains import Domains
from explorer.drawing.palette import Look
from explorer.drawing.tokens import Tokens
from explorer.drawing.viewport import Bounds, bounds_of
from explorer.layouts.placement import Placement
from explorer.layouts.sunflower import ranks_within
from explorer.story.timeline import Timeline
from solvers.algorithms.nearest_members import seen_by_nearest
from solvers.algorithms.replay import NEVER_STEP, Replay
from solvers.graph import Graph, mean_degree
from solvers.problem.definition import Problem
from solvers.search.roles import Role

_MOST_HUBS, _HUB_DEGREE, _HUB_FACTOR = 40, 25, 6
_MOST_LIT = 20_000
_FEWEST_FRAMED, _ROOM_FOR_NAMES = 12, 0.1
"""A frame around the featured nodes holds about so many nodes at least, and has this share of its side to spare."""
_REACH_WITHIN_MARGIN = 0.06
"""So much of a territory fits into the margin of a fitted view."""
_LOOK_AFTER = {"faded": Look.FADED, "observed": Look.OBSERVED, "occupied": Look.OCCUPIED, "different": Look.GREEN}
"""The look that each change brings. A later one covers an earlier one."""
ROLE_SHADES = np.array([0, 255, 128, 0], np.uint8)
"""For each `Role`, where it stands on the scale of BP's probabilities. An undecided node gets none."""


@dataclass(frozen=True, eq=False)
class Picture:
    graph: Graph
    positions: np.ndarray
    frame: np.ndarray
    """The positions that the view is fitted to."""
    spotlight: np.ndarray = field(default_factory=lambda: np.empty(0, np.intp), kw_only=True)
    """Nodes that are drawn as glyphs however crowded the view. A single one is ringed."""
    placement: Placement | None = field(default=None, kw_only=True)
    """The layout that the positions come from, if it says more than they do."""
    roles: np.ndarray | None = field(default=None, kw_only=True)
    """With a `Role` for each node, these colour it at every step."""
    frames_featured: bool = field(default=True, kw_only=True)
    """Whether the view closes in on the featured nodes, if there are any."""
    problem: Problem = field(default_factory=Problem, kw_only=True)
    """Its pins are marked, its sites and zero-injection buses have shapes of their own, and a backbone is thick."""
    tokens: Tokens | None = field(default=None, kw_only=True)
    """With these it shows a proof, in place of who observes whom."""

    @property
    def occupied_at(self) -> np.ndarray:
        raise NotImplementedError

    @property
    def observed_at(self) -> np.ndarray:
        raise NotImplementedError

    @property
    def core_step(self) -> int:
        return NEVER_STEP

    @property
    def removed_at(self) -> np.ndarray:
        """The step from which each node is settled."""
        return self.occupied_at

    @property
    def last_step(self) -> int:
        return 0

    def are_inferred(self, nodes: np.ndarray, step: int) -> np.ndarray:
        """Flags those that only inference observes at this step. They are drawn hollow."""
        return np.zeros(len(nodes), bool)

    @property
    def belief_rounds(self) -> np.ndarray:
        """The steps that bring new probabilities."""
        return np.empty(0, np.intp)

    @cached_property
    def featured(self) -> np.ndarray:
        """The few nodes that a large picture is about. They are framed, drawn larger and named."""
        return np.empty(0, np.intp)

    @property
    def featured_targets(self) -> np.ndarray:
        return self.featured

    @cached_property
    def bounds(self) -> Bounds:
        """What the view is fitted to."""
        if not (self.frames_featured and len(self.featured)):
            return self.extent
        places = self.positions[self.featured]
        distances = np.abs(self.positions - places.mean(axis=0)).max(axis=1)
        side, least_reach = np.ptp(places, axis=0).max(), np.partition(distances, _FEWEST_FRAMED)[_FEWEST_FRAMED]
        close, whole = bounds_of(places, max(_ROOM_FOR_NAMES * side, least_reach - side / 2)), self.extent
        return max(close[0], whole[0]), min(close[1], whole[1]), max(close[2], whole[2]), min(close[3], whole[3])

    @cached_property
    def extent(self) -> Bounds:
        """The box around the whole network."""
        if self.placement is None:
            return bounds_of(self.frame)
        discs = self.placement.discs
        return bounds_of(self.frame, max(self.domains.reach - _REACH_WITHIN_MARGIN, 0) if discs is None else discs)

    @cached_property
    def domains(self) -> Domains:
        placement = self.placement or Placement(self.positions)
        holders = self.tokens.nodes if self.tokens else None
        return Domains(
            self.graph,
            placement,
            self.occupied_at,
            self.observed_at,
            self.occupied_at,
            holders=holders,
            worths=self.problem.weights,
        )

    @cached_property
    def hubs(self) -> np.ndarray:
        degrees = self.graph.degrees
        hubs = np.flatnonzero(degrees >= max(_HUB_DEGREE, _HUB_FACTOR * mean_degree(self.graph)))
        return hubs[np.argsort(-degrees[hubs], kind="stable")[:_MOST_HUBS]]

    def changes(self) -> dict[str, np.ndarray]:
        """For each change of colour, its step at every node."""
        return {"observed": self.observed_at, "occupied": self.occupied_at}

    def looks_at(self, nodes: np.ndarray, step: int) -> tuple[np.ndarray, np.ndarray]:
        """Each node's look at one step, and flags for those that show their probability. The browser does the same."""
        looks = np.full(len(nodes), Look.CORE if step >= self.core_step else Look.UNOBSERVED, np.uint8)
        changes = self.changes()
        for name, look in _LOOK_AFTER.items():
            if name in changes:
                looks[changes[name][nodes] <= step] = look
        return looks, np.zeros(len(nodes), bool)

    def details(self, nodes: np.ndarray) -> dict[str, Any]:
        """What else the browser needs to tell the story of these glyphs."""
        return {}

    def extras(self) -> dict[str, Any]:
        """Further parts of a scene, whatever is in view."""
        return {}

    def links_gone_at(self, pairs: np.ndarray) -> np.ndarray:
        """The step from which each link no longer matters."""
        raise NotImplementedError

    def beliefs_at(self, step: int) -> np.ndarray:
        raise NotImplementedError

    def needs_at(self, step: int) -> tuple[np.ndarray, np.ndarray]:
        """Pairs of a node and one that it needs, both still open, and each need as a share of the price."""
        return np.empty((0, 2), np.int32), np.empty(0)

    def swinging_at(self, step: int) -> np.ndarray:
        """The nodes whose probabilities do not settle."""
        return np.empty(0, np.intp)

    def belief_steps(self, room: int, step: int) -> list[int]:
        """As many rounds as there is room for, evenly spaced, and always the round of `step`."""
        rounds = self.belief_rounds
        if len(rounds) <= max(room, 2):
            return rounds.tolist()
        spaced = rounds[np.linspace(0, len(rounds) - 1, max(room, 2)).astype(int)]
        return np.union1d(spaced, rounds[rounds <= step][-1:]).tolist()

    def spare_observer_at(self, nodes: np.ndarray) -> np.ndarray:
        """The step from which each node has more observers than it needs. Until then it can lose none."""
        degrees = self.graph.indptr[nodes + 1] - self.graph.indptr[nodes]
        rows = np.repeat(np.arange(len(nodes)), degrees)
        slots = np.repeat(self.graph.indptr[nodes], degrees) + ranks_within(degrees)
        own = np.arange(len(nodes))
        steps = np.concatenate(
            [self.occupied_at[self.graph.indices[slots]], self.occupied_at[nodes], np.full_like(own, NEVER_STEP)]
        )
        keys = np.sort(np.concatenate([rows, own, own]) << 16 | steps)
        return (keys[np.cumsum(degrees + 2) - degrees - 1] & NEVER_STEP).astype(np.uint16)

    def observed_by(self, node: int) -> np.ndarray:
        """All that it observes if it is occupied."""
        return np.append(node, self.graph.indices[self.graph.indptr[node] : self.graph.indptr[node + 1]])

    def observers_of(self, node: int) -> np.ndarray:
        """All that would observe it."""
        return self.observed_by(node)

    def ties(self, nodes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Strong links besides the stars, from these nodes to members, and the steps that bring them."""
        return np.empty((0, 2), np.int32), np.empty(0, np.uint16)

    def lacks_at(self, nodes: np.ndarray, step: int) -> tuple[np.ndarray, np.ndarray]:
        """With a demand, how many occupied neighbours each node still lacks, and how many it needs in all."""
        return np.zeros(len(nodes), int), np.ones(len(nodes), int)

    def ways(self, pairs: np.ndarray) -> np.ndarray | None:
        """If arrows are shown, for each link 1 if it runs from first to second, 2 for the reverse, and 3 for both."""
        return None

    def marks(self, kinds: Mapping[str, Iterable[int]]) -> list[list[Any]]:
        """For the browser, each sign's kind, node and place. The pins always have theirs."""
        kinds = {"pinned": self.problem.pins.occupied, "forbidden": self.problem.pins.forbidden, **kinds}
        return [[kind, int(node), *self.positions[node].tolist()] for kind, nodes in kinds.items() for node in nodes]

    def lost_without(self, member: int, step: int) -> int | None:
        """How many nodes are observed at this step only thanks to it, unless that would take long to find."""
        return int(np.count_nonzero(self.spare_observer_at(self.observed_by(member)) > step))

    def focus(self, node: int) -> dict[str, Any]:
        """A node first, and then all that it observes or would."""
        seen = self.observed_by(node)
        nodes = np.append(node, seen[seen != node][:: len(seen) // _MOST_LIT + 1])
        x, y = self.positions[nodes].T.copy()
        if self.tokens:
            return {
                "ids": nodes.astype(np.int32),
                "x": x,
                "y": y,
                "occupied": 0,
                "about": self.tokens.about(node, seen),
            }
        second = self.spare_observer_at(nodes)
        if node not in seen:  # it does not observe itself, and so would not be lost
            second[0] = 0
        return {
            "ids": nodes.astype(np.int32),
            "x": x,
            "y": y,
            "second": second,
            "isWhole": len(seen) < _MOST_LIT,
            "occupied": int(self.occupied_at[node]),
        }


@dataclass(frozen=True, eq=False)
class StillPicture(Picture):
    looks: np.ndarray

    @cached_property
    def occupied_at(self) -> np.ndarray:
        return _from_start(self.looks == Look.OCCUPIED)

    @cached_property
    def observed_at(self) -> np.ndarray:
        return _from_start((self.looks == Look.OCCUPIED) | (self.looks == Look.OBSERVED))

    def changes(self) -> dict[str, np.ndarray]:
        return super().changes() | {"faded": _from_start(self.looks == Look.FADED)}

    def links_gone_at(self, pairs: np.ndarray) -> np.ndarray:
        return _from_start((self.looks[pairs] == Look.FADED).any(axis=1))


@dataclass(frozen=True, eq=False)
class ReplayPicture(Picture):
    timeline: Timeline
    replay: Replay
    other_set: np.ndarray | None = None
    """Flags for the members of a rival run. Members that it lacks are marked."""

    @property
    def occupied_at(self) -> np.ndarray:
        return self.timeline.occupied_at

    @property
    def observed_at(self) -> np.ndarray:
        return self.timeline.observed_at

    @property
    def core_step(self) -> int:
        return self.timeline.core_step

    @property
    def removed_at(self) -> np.ndarray:
        return self.timeline.removed_at

    @property
    def last_step(self) -> int:
        return len(self.timeline.sentences) - 1

    @cached_property
    def belief_rounds(self) -> np.ndarray:
        return np.flatnonzero(np.diff(self.timeline.belief_frames, prepend=0))

    @cached_property
    def domains(self) -> Domains:
        sight = seen_by_nearest(self.graph, self.problem, self.replay).sight
        return replace(super().domains, ranks=self.replay.occupied_at, rows=sight.observers if sight else None)

    def changes(self) -> dict[str, np.ndarray]:
        changes = super().changes()
        if self.other_set is not None:
            changes["different"] = np.where(self.other_set, np.uint16(NEVER_STEP), self.occupied_at)
        return changes

    def details(self, nodes: np.ndarray) -> dict[str, Any]:
        timeline = self.timeline
        optional = {"barred": timeline.barred_at, "excused": timeline.excused_at}
        return {
            **{name: values[nodes] for name, values in optional.items() if values is not None},
            **({} if self.roles is None else {"roles": self.roles[nodes]}),
            "removed": timeline.removed_at[nodes],
            "witnesses": places_among(nodes, self.replay.witness[nodes]),
            "occupying": (np.diff(timeline.occupied, prepend=0) > 0).astype(np.uint8),
        }

    def extras(self) -> dict[str, Any]:
        """BP's needs for each slot of the graph, by the step that brings them."""
        if not self.replay.needs or self.roles is not None:
            return {}
        rounds, (needers, needed) = self.belief_rounds.tolist(), self._slots.T.copy()
        shares = [self.replay.needs[self._belief_frame(step)] for step in rounds]
        return {"needs": {"needers": needers, "needed": needed, "steps": rounds, "shares": shares}}

    def needs_at(self, step: int) -> tuple[np.ndarray, np.ndarray]:
        if self.roles is not None or (shares := self.replay.needs.get(self._belief_frame(step))) is None:
            return super().needs_at(step)
        is_open = self.looks_at(np.arange(self.graph.node_count), step)[1][self._slots].all(axis=1)
        return self._slots[is_open], shares[is_open] / 255

    @cached_property
    def _slots(self) -> np.ndarray:
        """For each slot of the graph, its neighbour and the node of its row."""
        graph = self.graph
        return np.column_stack([graph.indices, np.repeat(np.arange(graph.node_count, dtype=np.int32), graph.degrees)])

    def beliefs_at(self, step: int) -> np.ndarray:
        if self.roles is not None:
            return ROLE_SHADES[self.roles]
        return self.replay.probabilities(self._belief_frame(step))

    def _belief_frame(self, step: int) -> int:
        """A browser's clock may be past the end of this run, and then shows its last step."""
        return int(self.timeline.belief_frames.take(step, mode="clip"))

    def looks_at(self, nodes: np.ndarray, step: int) -> tuple[np.ndarray, np.ndarray]:
        if self.roles is not None:
            return np.full(len(nodes), Look.UNOBSERVED, np.uint8), self.roles[nodes] != Role.UNDECIDED
        looks, shows_belief = super().looks_at(nodes, step)
        if self._belief_frame(step):
            is_done = (self.observed_at[nodes] <= step) & (self.timeline.removed_at[nodes] <= step)
            shows_belief = (self.occupied_at[nodes] > step) & ~is_done
        return looks, shows_belief

    def links_gone_at(self, pairs: np.ndarray) -> np.ndarray:
        # A link matters until an end leaves or both ends are observed.
        first, second, timeline = pairs[:, 0], pairs[:, 1], self.timeline
        removed = np.minimum(timeline.removed_at[first], timeline.removed_at[second])
        return np.minimum(removed, np.maximum(self._needless_at[first], self._needless_at[second]))

    @cached_property
    def _needless_at(self) -> np.ndarray:
        excused_at = self.timeline.excused_at
        return self.observed_at if excused_at is None else np.minimum(self.observed_at, excused_at)


def places_among(nodes: np.ndarray, wanted: np.ndarray) -> np.ndarray:
    """Where each wanted node stands among `nodes`, which rise, or −1."""
    places = np.minimum(np.searchsorted(nodes, wanted), len(nodes) - 1)
    return np.where(nodes[places] == wanted, places, -1).astype(np.int32)


def _from_start(flags: np.ndarray) -> np.ndarray:
    return np.where(flags, 0, NEVER_STEP).astype(np.uint16)
