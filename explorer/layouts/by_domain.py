"""The Domains layout: one disc for each member with the nodes that it observed first, around the unsolved core."""

import numpy as np

from explorer.layouts.aside import is_in_tiny_component, set_aside
from explorer.layouts.discs import jostle_discs, pack_discs
from explorer.layouts.placement import Placement
from explorer.layouts.sunflower import bands_of, evenly, facing, ranks_within, sunflower
from explorer.layouts.traversal import components
from solvers.algorithms.replay import Sight
from solvers.graph import Graph
from solvers.support.progress import Progress

# Lengths are in units of the distance between two nodes of a domain.
_MOST_IN_ONE_RING = 9
_RIM = 0.55
_SEAM, _SEAM_FOR_NAMES = 0.08, 0.5
_CORE_SPACING = 1.3
_STRETCH = 1.15
_MOST_TARGETS, _FEWEST_NODES = 60, 141
_SPACING, _GAP = 1.3, 1.5
"""In units of the distance between two nodes of a domain."""


def domain_layout(
    graph: Graph,
    owners: np.ndarray,
    guide: Placement | None,
    progress: Progress,
    before: Placement | None = None,
    sight: Sight | None = None,
) -> Placement:
    """`owners` gives each node's member, or −1. The largest discs lie innermost, on the side where `guide` has them.

    With `before`, each disc stays near where its nodes lay there instead. If `sight` has only a few targets,
    their discs take the middle, and the nodes that need no observer lie around them.
    """
    progress("Laying out", 0.0)
    is_member = owners == np.arange(graph.node_count)
    members, core = np.flatnonzero(is_member), np.flatnonzero(owners < 0)
    observed = np.flatnonzero(~is_member & (owners >= 0))
    observed = observed[np.argsort(owners[observed], kind="stable")]
    counts = np.bincount(owners[observed], minlength=graph.node_count)[members]
    offsets, radii = _around_members(counts, members)

    is_aside = is_in_tiny_component(*components(graph))
    is_aside[core] = False
    seam, bystanders = _SEAM, core[:0]
    if sight and are_few(is_target := np.diff(sight.observers[0]) > 0):
        seam, bystanders, core = _SEAM_FOR_NAMES, core[~is_target[core]], core[is_target[core]]
        is_aside[:] = False
    main = np.flatnonzero(~is_aside[members])
    main = main[np.argsort(-counts[main], kind="stable")]

    progress("Laying out", 0.5)
    positions, discs = np.zeros((graph.node_count, 2)), np.zeros(graph.node_count)
    core_radius = _CORE_SPACING * np.sqrt(len(core) / np.pi)
    in_middle = [core_radius + 2 * _RIM] if len(core) else []
    scales, tiny = np.ones(len(members)), is_aside[members]
    if before:
        wishes = _former_places(owners, before)[members[main]]
        centres, scales[main] = jostle_discs(wishes, radii[main] + seam, float(sum(in_middle)), _STRETCH)
    else:
        centres = pack_discs(np.concatenate([in_middle, radii[main] + seam]), stretch=_STRETCH)[len(in_middle) :]
        if guide and len(main):
            wishes = guide.positions[members[main]] - guide.positions[~is_aside].mean(axis=0)
            centres = facing(centres, counts[main], wishes)
    positions[members[main]] = centres
    if start := before or guide:
        positions[core] = _CORE_SPACING * evenly(start.positions[core])
    else:
        positions[core] = _CORE_SPACING * sunflower(np.arange(len(core)) + 0.5)

    if tiny.any():
        corners = np.vstack([centres - radii[main, None], centres + radii[main, None], positions[core]])
        positions[members[tiny]], scales[tiny] = set_aside(corners, radii[tiny] + _SEAM)
    positions[observed] = positions[owners[observed]] + offsets * np.repeat(scales, counts)[:, None]
    discs[members] = radii * scales
    if sight and len(bystanders):
        positions -= np.delete(positions, bystanders, axis=0).mean(axis=0)
        radius = np.delete(np.hypot(*positions.T) + discs, bystanders).max()
        positions[bystanders] = around_targets(bystanders, positions, radius, sight)
    return Placement(positions, is_aside, discs, guide)


def _former_places(owners: np.ndarray, before: Placement) -> np.ndarray:
    """For each member, from the middle: where its disc lay or, if it had none, its nodes on average."""
    was_main = ~before.aside_flags
    places = before.positions - before.positions[was_main].mean(axis=0, dtype=float)
    weights = np.where(was_main, 1.0, 1e-6) * (owners >= 0)
    if before.discs is not None:
        weights[(before.discs > 0) & (owners == np.arange(len(owners)))] *= 1e3
    totals, *sums = (np.bincount(np.maximum(owners, 0), weights * each, len(owners)) for each in (1, *places.T))
    return np.column_stack(sums) / np.maximum(totals, 1e-12)[:, None]


def _around_members(counts: np.ndarray, members: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Where each observed node lies from its member, and each disc's radius. A larger member needs a larger hole."""
    ranks, holes = ranks_within(counts), 0.95 + 0.1 * np.sqrt(counts)
    is_ring = counts <= _MOST_IN_ONE_RING
    reach = np.where(is_ring, holes, np.sqrt(holes**2 + counts / np.pi))
    hole, in_ring = np.repeat(holes, counts), np.repeat(is_ring, counts)
    angles = 2 * np.pi * ranks / np.repeat(counts, counts) + np.repeat(members, counts)
    offsets = hole[:, None] * np.column_stack([np.cos(angles), np.sin(angles)])
    offsets[~in_ring] = sunflower(ranks[~in_ring], hole[~in_ring])
    return offsets, np.where(counts > 0, reach, 0.15) + _RIM


def are_few(targets: np.ndarray) -> bool:
    """Whether these flags mark so few nodes, among so many, that a picture has to point them out."""
    return len(targets) >= _FEWEST_NODES and 0 < int(targets.sum()) <= min(_MOST_TARGETS, len(targets) // 4)


def around_targets(nodes: np.ndarray, positions: np.ndarray, radius: float, sight: Sight) -> np.ndarray:
    """Places for `nodes` outside a circle that holds the targets, which lie at `positions`.

    Those that could observe most targets come first, each on its targets' side. The others follow after a gap.
    """
    starts, observers = sight.observers
    targets = np.repeat(np.arange(len(positions)), np.diff(starts))
    counts = np.bincount(observers, minlength=len(positions))[nodes]
    pulls = np.column_stack([np.bincount(observers, column[targets], len(positions)) for column in positions.T])
    near, far = np.split(np.argsort(-counts, kind="stable"), [np.count_nonzero(counts)])
    places, hole = np.empty((len(nodes), 2)), radius / _SPACING + 1
    if len(near):
        ranks = np.arange(len(near)) + 0.5
        places[near] = facing(sunflower(ranks, hole), bands_of(ranks + np.pi * hole**2), pulls[nodes[near]])
    places[far] = sunflower(np.arange(len(far)) + 0.5, np.sqrt(hole**2 + len(near) / np.pi) + _GAP)
    return _SPACING * places
