"""Layouts that start from where the same nodes lay before, so that they keep their places as links come and go."""

import numpy as np

from explorer.layouts.aside import is_in_tiny_component, tiny_components, tucked_aside
from explorer.layouts.force import relaxed
from explorer.layouts.placement import Placement
from explorer.layouts.traversal import breadth_first, components
from solvers.graph import Graph, induced_subgraph

_HEAT_PER_CHANGE = 1.5
"""Link lengths that a node may move in a round, if all links are new."""


def relax_forces(graph: Graph, earlier: Graph, before: Placement) -> Placement:
    """The more links differ from those of `earlier`, the further the nodes may move."""
    if not graph.link_count:
        return before
    order, starts = components(graph)
    is_aside = is_in_tiny_component(order, starts)
    main, was_aside = np.flatnonzero(~is_aside), before.aside_flags
    linked, positions = induced_subgraph(graph, main), before.positions[main].astype(float)
    stays = ~was_aside[main] if (~was_aside[main]).sum() > 1 else np.ones(len(main), bool)
    spacing = _extent(positions[stays])[1]
    # A node that returns from the side starts beside the one that links it to the rest.
    visited, parents = breadth_first(linked, np.flatnonzero(stays))
    for node in visited[np.count_nonzero(stays) :].tolist():
        positions[node] = positions[parents[node]] + spacing * np.array([np.cos(main[node]), np.sin(main[node])])
    positions = relaxed(linked, positions, min(_HEAT_PER_CHANGE * _changed_share(graph, earlier), 1))
    middle, spacing = _extent(positions)

    placed, is_tiny = np.empty((graph.node_count, 2)), tiny_components(starts)
    placed[main] = (positions - middle) / spacing
    placed[order[is_aside[order]]] = tucked_aside(placed[main], np.diff(starts)[is_tiny])
    return Placement(placed, is_aside).separated().normalised()


def _extent(positions: np.ndarray) -> tuple[np.ndarray, float]:
    """Their middle, and how far apart they would lie if they filled a disc evenly."""
    return positions.mean(axis=0), float(np.sqrt(2 * np.pi * positions.var(axis=0).sum() / len(positions))) or 1.0


def _changed_share(graph: Graph, earlier: Graph) -> float:
    now, then = (each.links @ np.array([each.node_count, 1]) for each in (graph, earlier))
    return 1 - len(np.intersect1d(now, then, assume_unique=True)) / max(len(now), len(then))
