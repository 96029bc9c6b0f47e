"""Pictures of a run on any problem but the plain one."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from explorer.drawing.pictures import ReplayPicture, places_among
from explorer.drawing.style import STYLE
from explorer.drawing.tokens import Tokens
from explorer.layouts.by_domain import are_few
from explorer.layouts.placement import Placement
from explorer.layouts.sunflower import ranks_within
from explorer.story.timeline import Timeline
from solvers.algorithms.replay import NEVER_STEP, Replay, Sight, Steps
from solvers.graph import Graph
from solvers.problem.definition import demands_of
from solvers.search.roles import Role
from solvers.support.rows import entries_in
from solvers.variants.inference import new_grid, observed_without
from solvers.variants.proofs import Proof

_MOST_BUSES_REPLAYED = 100_000
"""Finding what rests on a member means inferring everything again, and all tabs of the server wait meanwhile."""


def picture_of(
    graph: Graph,
    placement: Placement,
    timeline: Timeline,
    replay: Replay,
    other_set: np.ndarray | None = None,
    roles: np.ndarray | None = None,
    proof: Proof | None = None,
) -> ReplayPicture:
    problem, places = timeline.problem, placement.positions
    kind = GridPicture if replay.inference else VariantPicture if problem.variants else ReplayPicture
    kind = kind if problem.demand == 1 else DemandPicture
    # Tokens show once their holder is observed, so leaf removal's witnesses come with its moves.
    shown_at = np.minimum(timeline.observed_at, len(timeline.sentences) - 1) if proof else timeline.observed_at
    tokens = proof and Tokens(proof.parts, proof.part, problem, proof.sight.observers, places, shown_at)
    more: dict[str, Any] = {"placement": placement, "roles": roles, "problem": problem, "tokens": tokens}
    return kind(graph, places, places, timeline, replay, other_set, **more)


@dataclass(frozen=True, eq=False)
class VariantPicture(ReplayPicture):
    @property
    def _sight(self) -> Sight:
        assert self.replay.sight
        return self.replay.sight

    @cached_property
    def featured_targets(self) -> np.ndarray:
        targets = self.problem.targets if "targets" in self.problem.variants else None
        return np.flatnonzero(targets if targets is not None and are_few(targets) else [])

    @cached_property
    def featured(self) -> np.ndarray:
        """A few targets, the members and, if they are not too many to name, those of the other minimum sets."""
        if not len(self.featured_targets):
            return self.featured_targets
        nodes = np.union1d(self.featured_targets, np.flatnonzero(self.occupied_at != NEVER_STEP))
        if len(nodes) > STYLE.most.labelled_nodes:
            return self.featured_targets
        if self.roles is None:
            return nodes
        with_others = np.union1d(nodes, np.flatnonzero(np.isin(self.roles, (Role.ALWAYS, Role.SOMETIMES))))
        return with_others if len(with_others) <= STYLE.most.labelled_nodes else nodes

    def changes(self) -> dict[str, np.ndarray]:
        targets = self.problem.targets
        return super().changes() | ({} if targets is None else {"faded": targets * np.uint16(NEVER_STEP)})

    def observed_by(self, node: int) -> np.ndarray:
        return entries_in(self._sight.observed, np.array([node]))[1]

    def observers_of(self, node: int) -> np.ndarray:
        return entries_in(self._sight.observers, np.array([node]))[1]

    def spare_observer_at(self, nodes: np.ndarray) -> np.ndarray:
        places, observers, ranks = self._members_in_order(nodes, own_first=False)
        steps, is_spare = np.full(len(nodes), NEVER_STEP, np.uint16), ranks == self.problem.fold
        steps[places[is_spare]] = self.occupied_at[observers[is_spare]]
        return steps

    def ties(self, nodes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        problem = self.problem
        if problem.connected:
            members = nodes[self.occupied_at[nodes] != NEVER_STEP]
            places, others = entries_in((self.graph.indptr, self.graph.indices), members)
            pairs = np.column_stack([members[places], others])[self.occupied_at[others] != NEVER_STEP]
            return pairs, self.occupied_at[pairs].max(axis=1)
        if self.tokens or (problem.fold == 1 and not problem.total):
            return super().ties(nodes)
        places, observers, ranks = self._members_in_order(nodes, own_first=True)
        targets = nodes[places]
        # An empty node's star shows one of its observers already.
        is_shown = (observers == self.domains.observers[targets]) & (self.occupied_at[targets] == NEVER_STEP)
        pairs = np.column_stack([targets, observers])[(ranks < problem.fold) & (observers != targets) & ~is_shown]
        return pairs, self.occupied_at[pairs[:, 1]]

    def details(self, nodes: np.ndarray) -> dict[str, Any]:
        ties, costs = _ties_among(self, nodes), self.problem.costs
        return super().details(nodes) | {"ties": ties} | ({} if costs is None else {"costs": costs[nodes]})

    def ways(self, pairs: np.ndarray) -> np.ndarray | None:
        if not self.problem.follows_arcs(self.graph):
            return None
        onward, back = (_are_among(self._arc_keys, _keys(each)) for each in (pairs, pairs[:, ::-1]))
        return (onward + 2 * back).astype(np.uint8)

    @cached_property
    def _arc_keys(self) -> np.ndarray:
        assert self.graph.arcs is not None
        return np.sort(_keys(self.graph.arcs))

    def _members_in_order(self, nodes: np.ndarray, *, own_first: bool) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """For each member that observes one of these nodes: the node's place, the member, and how many came before."""
        places, observers = entries_in(self._sight.observers, nodes)
        is_member = self.occupied_at[observers] != NEVER_STEP
        places, observers = places[is_member], observers[is_member]
        is_later = own_first & (observers != self.domains.observers[nodes[places]])
        order = np.lexsort((self.occupied_at[observers], is_later, places))
        return places[order], observers[order], ranks_within(np.bincount(places, minlength=len(nodes)))


@dataclass(frozen=True, eq=False)
class DemandPicture(ReplayPicture):
    """An empty node is tied to each member next to it, and shows how many more it lacks."""

    def _demands(self, nodes: np.ndarray) -> np.ndarray:
        return demands_of(self.graph.indptr[nodes + 1] - self.graph.indptr[nodes], self.problem.demand)

    def _arrivals(self, nodes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """For each member next to one of these nodes, that node's place and the member. Each node's are in order."""
        places, others = entries_in((self.graph.indptr, self.graph.indices), nodes)
        order = np.lexsort((self.occupied_at[others], places))
        order = order[self.occupied_at[others[order]] != NEVER_STEP]
        return places[order], others[order]

    def lacks_at(self, nodes: np.ndarray, step: int) -> tuple[np.ndarray, np.ndarray]:
        (places, members), demands = self._arrivals(nodes), self._demands(nodes)
        lacks = demands - np.bincount(places[self.occupied_at[members] <= step], minlength=len(nodes))
        return np.where(self.observed_at[nodes] <= step, 0, lacks), demands

    def ties(self, nodes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        places, members = self._arrivals(nodes)
        pairs = np.column_stack([nodes[places], members]).astype(np.int32)
        pairs = pairs[self.occupied_at[members] < self.occupied_at[nodes[places]]]
        return pairs, self.occupied_at[pairs[:, 1]]

    def details(self, nodes: np.ndarray) -> dict[str, Any]:
        places, members = self._arrivals(nodes)
        lacks = {"demands": self._demands(nodes), "places": places.astype(np.int32), "steps": self.occupied_at[members]}
        return super().details(nodes) | {"ties": _ties_among(self, nodes), "lacks": lacks}

    def spare_observer_at(self, nodes: np.ndarray) -> np.ndarray:
        """The first node is the member, which would need its whole demand. The others would need one more."""
        places, members = self._arrivals(nodes)
        steps, needed = np.full(len(nodes), NEVER_STEP, np.uint16), self._demands(nodes) + (np.arange(len(nodes)) > 0)
        is_enough = ranks_within(np.bincount(places, minlength=len(nodes))) + 1 == needed[places]
        steps[places[is_enough]], steps[needed == 0] = self.occupied_at[members[is_enough]], 0
        steps[1:] = np.minimum(steps[1:], self.occupied_at[nodes[1:]])
        return steps

    def lost_without(self, member: int, step: int) -> int | None:
        nodes = self.observed_by(member)
        return int(np.count_nonzero((self.observed_at[nodes] <= step) & (step < self.spare_observer_at(nodes))))

    def focus(self, node: int) -> dict[str, Any]:
        focus = super().focus(node)
        return focus | {"first": self.observed_at[focus["ids"]]}


@dataclass(frozen=True, eq=False)
class GridPicture(VariantPicture):
    """With zero injection. Its ties join each node that stays inferred to the bus that revealed it."""

    @property
    def _buses(self) -> np.ndarray:
        assert self.replay.inference
        return self.replay.inference.buses

    @property
    def _measured_at(self) -> np.ndarray:
        assert self.timeline.measured_at is not None
        return self.timeline.measured_at

    def are_inferred(self, nodes: np.ndarray, step: int) -> np.ndarray:
        return (self.observed_at[nodes] <= step) & (step < self._measured_at[nodes])

    def ties(self, nodes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        nodes = nodes[(self._measured_at[nodes] == NEVER_STEP) & (self._buses[nodes] != nodes)]
        return np.column_stack([nodes, self._buses[nodes]]).astype(np.int32), self.observed_at[nodes]

    def details(self, nodes: np.ndarray) -> dict[str, Any]:
        buses = np.where(self.occupied_at[nodes] == NEVER_STEP, self._buses[nodes], -1)
        return super().details(nodes) | {
            "zeroInjection": np.asarray(self.problem.zero_injection, np.uint8)[nodes],
            "measured": self._measured_at[nodes],
            "witnesses": places_among(nodes, buses),
        }

    def lost_without(self, member: int, step: int) -> int | None:
        if self.graph.node_count > _MOST_BUSES_REPLAYED:
            return None
        return int(np.count_nonzero((self.observed_at <= step) & (step < self._observed_without(member))))

    def focus(self, node: int) -> dict[str, Any]:
        """After the nodes that it measures come those whose inference rests on it at some step."""
        focus = super().focus(node)
        if self.occupied_at[node] == NEVER_STEP:
            return focus
        if self.graph.node_count > _MOST_BUSES_REPLAYED:
            return focus | {"second": np.zeros_like(focus["second"]), "isWhole": False}
        without = self._observed_without(node)
        nodes = np.append(focus["ids"], np.setdiff1d(np.flatnonzero(without > self.observed_at), focus["ids"]))
        x, y = self.positions[nodes].T.copy()
        steps = {"first": self.observed_at[nodes], "second": without[nodes], "measures": len(focus["ids"])}
        return focus | steps | {"ids": nodes.astype(np.int32), "x": x, "y": y}

    def _observed_without(self, member: int) -> np.ndarray:
        frames = observed_without(member, self.replay, new_grid(self._sight.observed, self.problem))
        return Steps(self.replay).of(frames)


def _ties_among(picture: ReplayPicture, nodes: np.ndarray) -> dict[str, Any]:
    pairs, steps = picture.ties(nodes)
    places = places_among(nodes, pairs) if len(pairs) else pairs.astype(np.int32)
    kept = (places >= 0).all(axis=1)
    return {"pairs": places[kept].ravel(), "steps": steps[kept], "isBackbone": picture.problem.connected}


def _keys(pairs: np.ndarray) -> np.ndarray:
    return pairs[:, 0].astype(np.int64) << 32 | pairs[:, 1]


def _are_among(rising: np.ndarray, wanted: np.ndarray) -> np.ndarray:
    return np.searchsorted(rising, wanted, "right") > np.searchsorted(rising, wanted)
