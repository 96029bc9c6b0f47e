"""A growing network as a film: what leaf removal makes of each stage."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from explorer.drawing.palette import Look
from explorer.layouts.core_inside import core_inside
from explorer.layouts.placement import Placement
from solvers.algorithms.board import NodeState, new_board
from solvers.algorithms.leaf_removal import peel
from solvers.analysis.growth import Growth
from solvers.graph import Graph
from solvers.problem.definition import PLAIN, Problem
from solvers.support.progress import Progress
from solvers.support.randomness import stream

MOST_NODES_DRAWN = 100_000
_MOST_LINKS_DRAWN, _MOST_LINKS_REDRAWN = 12_000, 3_000
"""Links that stay are painted once. Those of a network that is new at each stage have to be fewer."""
_LOOK_OF = np.full(len(NodeState), Look.OBSERVED, np.uint8)
_LOOK_OF[[NodeState.UNOBSERVED, NodeState.OCCUPIED]] = Look.CORE, Look.OCCUPIED
_SHIFTS = np.arange(0, 8, 2, dtype=np.uint8)


@dataclass(frozen=True, eq=False)
class Film:
    """The counts are of the whole network. A large one is drawn by an even sample of its nodes and links."""

    node_count: int
    is_nested: bool
    values: np.ndarray
    link_counts: np.ndarray
    core: np.ndarray
    occupied: np.ndarray
    positions: np.ndarray
    packed_looks: np.ndarray
    """A row for each stage, with four nodes to a byte."""
    ends: np.ndarray
    """Of the links that are drawn, as rows of `positions`."""
    spans: np.ndarray
    """Where each stage's links start and stop in `ends`."""
    has_own_places: bool

    def looks_at(self, stage: int) -> np.ndarray:
        return (self.packed_looks[stage, :, None] >> _SHIFTS & 3).ravel()[: len(self.positions)]

    def links_at(self, stage: int) -> np.ndarray:
        return self.ends[slice(*self.spans[stage])]

    def stage_near(self, value: float) -> int:
        return int(np.abs(self.values - value).argmin())

    @property
    def is_sampled(self) -> bool:
        return len(self.positions) < self.node_count or bool((np.diff(self.spans).ravel() < self.link_counts).any())


def film_of(growth: Growth, progress: Progress, problem: Problem = PLAIN) -> Film:
    count = growth.node_count
    stride = -(-count // MOST_NODES_DRAWN) or 1
    drawn = -(-count // stride)
    rows: list[tuple[Any, ...]] = []
    packed, kept = [], []
    stages_in_core, degrees = np.zeros(drawn, np.int32), np.zeros(drawn, np.int64)
    for value, links in growth.stages:
        if isinstance(growth.stages, list):
            progress("Growing", len(rows) / len(growth.stages))
        graph = Graph.from_links(count, links)
        looks = _looks(replace(graph, arcs=links) if problem.directed else graph, problem)
        rows.append((value, len(links), *(np.count_nonzero(looks == look) for look in (Look.CORE, Look.OCCUPIED))))
        stages_in_core += looks[::stride] == Look.CORE
        degrees += graph.degrees[::stride]
        packed.append(_packed(looks[::stride]))
        kept.append(links if growth.is_nested else links[links_to_draw(links, stride, _MOST_LINKS_REDRAWN)])
    values, link_counts, core, occupied = np.array(rows).T
    if growth.is_nested:
        chosen = links_to_draw(kept[-1], stride, _MOST_LINKS_DRAWN)
        ends, stops = kept[-1][chosen] // stride, np.array(np.searchsorted(chosen, link_counts))
        spans = np.column_stack([np.zeros_like(stops), stops])
    else:
        ends, stops = np.vstack(kept) // stride, np.cumsum([0, *map(len, kept)])
        spans = np.column_stack([stops[:-1], stops[1:]])
    if growth.coordinates is None:
        positions = core_inside(stages_in_core, degrees, ends[slice(*spans[len(spans) // 2])])
    else:
        positions = growth.coordinates[::stride]
    return Film(
        count, growth.is_nested, values, link_counts.astype(int), core.astype(int), occupied.astype(int),
        Placement(positions).normalised().positions, np.array(packed), ends.astype(np.int32), spans.astype(np.int32),
        has_own_places=growth.coordinates is not None,
    )  # fmt: skip


def _looks(graph: Graph, problem: Problem) -> np.ndarray:
    board = new_board(graph, problem)
    peel(board, stream(0, "core"))
    return _LOOK_OF[board.state]


def links_to_draw(links: np.ndarray, stride: int, most: int) -> np.ndarray:
    between_drawn = np.flatnonzero((links % stride == 0).all(axis=1))
    return between_drawn[:: -(-len(between_drawn) // most) or 1]


def _packed(looks: np.ndarray) -> np.ndarray:
    first, second, third, fourth = np.pad(looks, (0, -len(looks) % 4)).reshape(-1, 4).T
    return first | second << 2 | third << 4 | fourth << 6
