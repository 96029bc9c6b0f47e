"""The peeling layout: one ring for each step of leaf removal, the first outermost and the core in the middle."""

import numpy as np

from explorer.layouts.aside import tiny_components, tucked_aside
from explorer.layouts.force import force_layout
from explorer.layouts.placement import Placement
from explorer.layouts.sunflower import evenly, ranks_within, sunflower
from explorer.layouts.traversal import breadth_first, components
from solvers.algorithms.board import new_board, replay_of
from solvers.algorithms.leaf_removal import leaf_removal_steps, remove_leaves
from solvers.algorithms.replay import NEVER
from solvers.graph import Graph, induced_subgraph
from solvers.support.jit import kernel
from solvers.support.progress import Progress, silent
from solvers.support.randomness import stream

_GOLDEN = (5**0.5 - 1) / 2
_LARGEST_ARRANGED_CORE = 20_000
"""A larger core is an even blur in any arrangement."""
_RING_FILL = 0.62
"""The rest of each ring's width is the gap that sets it off."""


def peeling_layout(graph: Graph, progress: Progress = silent) -> Placement:
    progress("Laying out", 0.0)
    order, starts = components(graph)
    is_tiny, sizes = tiny_components(starts), np.diff(starts)
    tiny, sizes = order[np.repeat(is_tiny, sizes)], sizes[is_tiny]
    positions, is_aside = np.empty((graph.node_count, 2)), np.zeros(graph.node_count, bool)
    is_aside[tiny] = True
    rings = _rings(graph, np.flatnonzero(~is_aside), progress)
    positions[~is_aside] = rings * np.sqrt(len(rings) / np.pi)
    positions[tiny] = tucked_aside(positions[~is_aside], sizes)
    return Placement(positions, is_aside)


def _rings(graph: Graph, nodes: np.ndarray, progress: Progress) -> np.ndarray:
    """Positions for these nodes, each in the direction of the neighbour that links it to the core."""
    board = new_board(graph)
    remove_leaves(board, stream(0, "layout"))
    replay = replay_of(board)
    in_core = replay.removed_at == NEVER
    step_of_frame = leaf_removal_steps(replay.events)
    steps = step_of_frame[np.where(in_core, 0, replay.removed_at)]
    ring = np.where(in_core, 0, steps.max(initial=0) + 1 - steps)

    core = nodes[in_core[nodes]]
    turns = np.arange(graph.node_count) * _GOLDEN % 1
    core_depth, turns[core] = _core_disc(graph, core, progress)
    _inherit_directions(*breadth_first(graph, core), turns)

    ring, turns, in_core, count = ring[nodes], turns[nodes], in_core[nodes], len(nodes)
    counts = np.bincount(ring, minlength=1)
    order = np.argsort(ring + turns * 0.5, kind="stable")
    rank = np.empty(count)
    rank[order] = ranks_within(counts)
    # Crowded rings are spaced evenly. In a sparse one, even spacing would tear nodes from their neighbours.
    even = ~in_core & ((counts[ring] > 40) | (count < 150))
    turns[even] = (rank[even] + 0.5) / counts[ring[even]]

    # Areas follow the counts, with a least width so that thin rings can be told apart.
    widths = np.diff(np.sqrt(np.cumsum(counts) / max(count, 1)), prepend=0) + 0.5 / len(counts)
    outer = np.cumsum(widths)
    in_one_line = counts[ring] < 4 * np.sqrt(count)
    radius = outer[ring] - _RING_FILL * widths[ring] * np.where(in_one_line, 0.5, rank * _GOLDEN % 1)
    radius[in_core] = outer[0] * core_depth
    return radius[:, None] * np.column_stack([np.cos(2 * np.pi * turns), np.sin(2 * np.pi * turns)])


def _core_disc(graph: Graph, core: np.ndarray, progress: Progress) -> tuple[np.ndarray, np.ndarray]:
    """Radii up to 1 and directions, in turns, that fill a disc evenly."""
    if len(core) <= _LARGEST_ARRANGED_CORE:
        places = evenly(force_layout(induced_subgraph(graph, core), progress).positions)
    else:
        places = sunflower(np.arange(len(core)) + 0.5)
    return np.hypot(*places.T) * np.sqrt(np.pi / max(len(core), 1)), np.arctan2(*places.T[::-1]) / (2 * np.pi) % 1


@kernel
def _inherit_directions(order: np.ndarray, parent: np.ndarray, turns: np.ndarray) -> None:
    for node in order:
        if parent[node] != node:
            turns[node] = (turns[parent[node]] + 0.6 * (turns[node] - 0.5) / np.sqrt(len(order))) % 1
