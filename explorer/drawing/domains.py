"""Who observes whom in a picture: each node's star, each domain's tint, and how large each node is drawn.

The paper's domains overlap. A picture gives each node to the first of its nearest members.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from explorer.drawing.palette import LIGHT_TINTS
from explorer.drawing.style import STYLE
from explorer.layouts.placement import Placement
from solvers.algorithms.replay import NEVER_STEP
from solvers.graph import Graph, mean_degree
from solvers.support.jit import kernel
from solvers.support.rows import Rows

MOST_NODES_KEPT_APART = 500

_SAMPLE = 1000
_NEAR_MEMBERS, _LEAST_SHARE_NEAR = 3, 0.7
"""Domains lie together if this share of the nodes have their own member among the nearest few."""
_REACH, _FURTHEST_REACH, _REACH_AMONG_FEW = 0.8, 0.07, 0.6
"""Of a territory from its star: in typical link lengths, and at most in the layout's units, or this over √N."""
_MOST_TINTED_BY_PLACE = 20_000
_ASIDE_WEIGHT = 0.6
_LEAST_ROOM_TO_SCALE = 0.012
"""Points cannot be moved apart, so they may overlap rather than vanish."""


@dataclass(frozen=True, eq=False)
class Domains:
    graph: Graph
    placement: Placement
    occupied_at: np.ndarray
    observed_at: np.ndarray
    """These two are steps."""
    ranks: np.ndarray
    """Where each domain has a disc, the finer times by which the layout chose among the members of one step."""
    rows: Rows | None = None
    """The nodes among which each one's observer is chosen, if they are not its neighbours."""
    holders: np.ndarray | None = None
    """In the picture of a proof, the nodes with tokens. They are drawn large, and there are no stars or territories."""
    worths: np.ndarray | None = None
    """The targets' weights. The area of a node then shows its own."""

    @cached_property
    def observers(self) -> np.ndarray:
        """The member that observed a node before it was itself occupied, the nearest of those first, or −1."""
        if self.holders is not None:
            return np.full(self.graph.node_count, -1, np.int32)
        observers, has_discs = np.empty(self.graph.node_count, np.int32), self.has_discs
        ranks = (self.ranks if has_discs else self.occupied_at).astype(np.int32, copy=False)
        _find_observers(
            *(self.rows or (self.graph.indptr, self.graph.indices)),
            ranks,
            self.placement.positions,
            has_discs,
            observers,
        )
        observers[(self.observed_at >= self.occupied_at) | (self.occupied_at[observers] == NEVER_STEP)] = -1
        return observers

    @property
    def has_discs(self) -> bool:
        return self.placement.discs is not None

    @cached_property
    def is_aside(self) -> np.ndarray:
        return self.placement.aside_flags

    @cached_property
    def members(self) -> np.ndarray:
        return np.flatnonzero(self.occupied_at != NEVER_STEP)

    @cached_property
    def owners(self) -> np.ndarray:
        """In the end: itself for a member, otherwise its observer."""
        owners = self.observers.copy()
        owners[self.members] = self.members
        return owners

    @cached_property
    def joined_at(self) -> np.ndarray:
        """The step from which a node is in its owner's domain."""
        return np.where(self.occupied_at == NEVER_STEP, self.starred_at, self.occupied_at)

    @cached_property
    def starred_at(self) -> np.ndarray:
        """The step that joins a node to its observer, which may be occupied after a farther member observed it."""
        later = np.maximum(self.observed_at, self.occupied_at[self.observers])
        return np.where(self.observers < 0, self.observed_at, later)

    @cached_property
    def sizes(self) -> np.ndarray:
        """Of each member's domain, with itself."""
        return np.bincount(self.owners + 1, minlength=self.graph.node_count + 1)[1:]

    def prepare(self) -> None:
        """Work out now what every scene needs."""
        _ = self.sizes, self.rooms
        if self.reaches is not None:
            _ = self.tints, self.claimants

    def weights(self, nodes: np.ndarray) -> np.ndarray:
        """Two rows of relative radii: an empty node's by its degree or weight, and a member's by its domain."""
        degrees = self.graph.indptr[nodes + 1] - self.graph.indptr[nodes]
        plain = np.minimum(0.55 + 0.4 * np.sqrt(degrees / max(mean_degree(self.graph), 1)), 4)
        if self.worths is not None and self.worths.any():
            by_worth = np.clip(0.9 * np.sqrt(self.worths[nodes] / self.worths[self.worths > 0].mean()), 0.4, 3)
            plain = np.where(self.worths[nodes] > 0, by_worth, np.minimum(plain, 0.9))
        if self.has_discs:  # a disc has no room for more
            plain = np.minimum(plain, 1.2)
        weights = np.array([plain, np.where(self.sizes[nodes] > 0, 0.85 + 0.33 * np.sqrt(self.sizes[nodes]), plain)])
        if self.holders is not None:
            weights = np.minimum(weights, 0.8)
            weights[1, self.sizes[nodes] > 0] = STYLE.token.member_weight
            weights[:, np.isin(nodes, self.holders)] = STYLE.token.weight
        weights[:, self.is_aside[nodes]] *= _ASIDE_WEIGHT
        return weights.astype(np.float32)

    @cached_property
    def rooms(self) -> np.ndarray:
        """In a small network, for each node the largest radius at which no two touch."""
        positions, count = self.placement.positions, self.graph.node_count
        if count > MOST_NODES_KEPT_APART:
            return np.full(count, np.inf, np.float32)
        weights = self.weights(np.arange(count)).max(axis=0)
        across, up = (np.subtract.outer(values, values) for values in positions.T)
        distances = np.sqrt(across * across + up * up)
        np.fill_diagonal(distances, np.inf)
        rooms = 0.92 * (distances * weights[:, None] / (weights[:, None] + weights)).min(axis=1, initial=np.inf)
        return np.maximum(rooms, _LEAST_ROOM_TO_SCALE * weights) if self.placement.is_to_scale else rooms

    @cached_property
    def link_length(self) -> float:
        """The median. For a few points it is their spacing instead, so that their size does not follow the radius."""
        graph, positions = self.graph, self.placement.positions
        if self._has_circles:
            return 2 / float(np.sqrt(graph.node_count))
        slots = np.arange(0, len(graph.indices), len(graph.indices) // _SAMPLE + 1)
        spans = positions[np.searchsorted(graph.indptr, slots, "right") - 1] - positions[graph.indices[slots]]
        return float(np.median(np.hypot(*spans.T))) if len(slots) else 2.0

    @property
    def _has_circles(self) -> bool:
        """They take the place of the territories."""
        return self.placement.is_to_scale and self.graph.node_count <= STYLE.most.node_glyphs

    @property
    def reach(self) -> float:
        return min(
            _REACH * self.link_length, max(_FURTHEST_REACH, _REACH_AMONG_FEW / np.sqrt(self.graph.node_count + 1))
        )

    @cached_property
    def reaches(self) -> np.ndarray | None:
        """How far the territory extends from each node's link to its owner. None where domains do not lie together."""
        if self.holders is not None:
            return None
        if self.placement.discs is not None:
            return np.where(self.graph.degrees > 0, self.placement.discs, np.float32(0))
        if self._has_circles or not self._lie_together():
            return None
        return np.float32(self.reach) * ((self.owners >= 0) & ~self.is_aside)

    @cached_property
    def claimants(self) -> np.ndarray:
        """The nodes that have a reach, ordered in strips so that successive ones touch neighbouring pixels."""
        nodes = np.flatnonzero(self.reaches if self.reaches is not None else []).astype(np.int32)
        return nodes[np.argsort((200 * self.placement.positions[nodes, 1]).astype(np.int16), kind="stable")]

    @cached_property
    def tints(self) -> np.ndarray:
        """For each node, that of its domain. Domains that are linked or lie side by side get different ones.

        Discs are set off by their rims, so each simply keeps the tint of its member, whatever the rest do.
        """
        if self.has_discs:
            return (self.owners % len(LIGHT_TINTS)).astype(np.uint8)
        members, near = self.members, np.empty((len(self.members), 0), np.intp)
        if 1 < len(members) <= _MOST_TINTED_BY_PLACE:
            near = members[self._nearest_members(members, len(LIGHT_TINTS))]
        by_owner = np.argsort(self.owners, kind="stable")[np.count_nonzero(self.owners < 0) :]
        tints, clashes = np.full(self.graph.node_count + 1, -1, np.int8), np.empty(len(LIGHT_TINTS) + 1, np.int64)
        _choose_tints(self.graph.indptr, self.graph.indices, self.owners, by_owner, near, clashes, tints)
        return tints[self.owners].astype(np.uint8)

    def _lie_together(self) -> bool:
        observed = np.flatnonzero((self.owners >= 0) & (self.occupied_at == NEVER_STEP))
        if not len(observed):
            return False
        sample = observed[:: len(observed) // _SAMPLE + 1]
        near = self.members[self._nearest_members(sample, _NEAR_MEMBERS)]
        return bool((near == self.owners[sample, None]).any(axis=1).mean() >= _LEAST_SHARE_NEAR)

    def _nearest_members(self, nodes: np.ndarray, count: int) -> np.ndarray:
        from scipy.spatial import KDTree

        positions, ranks = self.placement.positions, range(1, min(count, len(self.members)) + 1)
        return KDTree(positions[self.members], balanced_tree=False).query(positions[nodes], list(ranks))[1]


@kernel
def _find_observers(
    indptr: np.ndarray,
    indices: np.ndarray,
    ranks: np.ndarray,
    positions: np.ndarray,
    has_discs: bool,
    found: np.ndarray,
) -> None:
    for node in range(len(found)):
        found[node], first, nearest = -1, 2**31, np.inf
        for other in indices[indptr[node] : indptr[node + 1]]:
            if ranks[other] < first or (ranks[other] == first and not has_discs and first < NEVER_STEP):
                distance = (positions[other, 0] - positions[node, 0]) ** 2 + (
                    positions[other, 1] - positions[node, 1]
                ) ** 2
                if ranks[other] < first or distance < nearest:
                    found[node], first, nearest = other, ranks[other], distance


@kernel
def _choose_tints(
    indptr: np.ndarray,
    indices: np.ndarray,
    owners: np.ndarray,
    by_owner: np.ndarray,
    near: np.ndarray,
    clashes: np.ndarray,
    tints: np.ndarray,
) -> None:
    """Domain by domain, the tint that clashes least. Index −1 of `clashes` and `tints` stands for none."""
    count, place = len(clashes) - 1, 0
    for rank in range(len(near)):
        member = owners[by_owner[place]]
        for tint in range(count):
            clashes[tint] = 0
        while place < len(by_owner) and owners[by_owner[place]] == member:
            for other in indices[indptr[by_owner[place]] : indptr[by_owner[place] + 1]]:
                clashes[tints[owners[other]]] += 1
            place += 1
        for other in near[rank]:
            clashes[tints[other]] += 1000
        best = rank % count
        for tint in range(count):
            best = tint if clashes[tint] < clashes[best] else best
        tints[member] = best
