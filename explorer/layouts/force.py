"""A multilevel spring-electrical layout: links pull with distance², and all nodes push with 1/distance.

Neighbours are merged level by level until each component is one node. The levels are then undone, and
each is relaxed from the positions of the one above. Components do not feel each other, and are packed last.
"""

import time
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from explorer.layouts.aside import set_aside, tiny_components
from explorer.layouts.discs import pack_discs
from explorer.layouts.placement import Placement
from explorer.layouts.repulsion import Tree, new_tree, repel
from explorer.layouts.traversal import components
from solvers.graph import Graph, induced_subgraph
from solvers.support.jit import kernel
from solvers.support.progress import Progress, silent
from solvers.support.randomness import stream, uniform

_WORK_PER_LEVEL = 250_000
_WORK_PER_CALL = 50_000
"""Each return from a kernel takes the GIL from the event loop, so small rounds go together."""
_FEWEST_ROUNDS, _MOST_ROUNDS = 14, 200
_MOMENTUM = 0.6
_SECONDS_BETWEEN_SKETCHES = 2.5
_STRETCH = 1.2
"""Screens are wider than tall."""

Sketch = Callable[[Placement], None]


@dataclass(frozen=True)
class _Level:
    graph: Graph
    starts: np.ndarray
    """Where each component begins, then the number of nodes."""
    merged_into: np.ndarray

    @property
    def work(self) -> int:
        """The cost of one round, in units of one node's repulsion."""
        return int(np.count_nonzero(self.graph.degrees)) + self.graph.link_count // 8

    @property
    def rounds(self) -> int:
        return min(max(_WORK_PER_LEVEL // self.work, _FEWEST_ROUNDS), _MOST_ROUNDS)


def force_layout(graph: Graph, progress: Progress = silent, sketch: Sketch | None = None) -> Placement:
    """The same graph always gets the same positions. `sketch` is shown them as they settle."""
    progress("Laying out", 0.0)
    order, starts = components(graph)
    levels = _coarsen(induced_subgraph(graph, order), starts, progress)
    random, positions = stream(0, "layout"), np.zeros((len(starts) - 1, 2))
    done, total = 0, sum(level.work * level.rounds for level in levels)
    due = time.monotonic() + _SECONDS_BETWEEN_SKETCHES

    def placed(depth: int) -> Placement:
        """All nodes, each at the place of the group that it is in on this level."""
        groups = np.arange(graph.node_count)
        for finer in levels[:depth]:
            groups = finer.merged_into[groups]
        spread = positions[groups]
        if depth:
            spread += np.random.default_rng(0).normal(0, 0.25, spread.shape) * lengths[np.argmax(np.diff(spans))]
        packed, place = _pack_components(spread, starts), np.empty_like(order)
        place[order] = np.arange(len(order))
        return Placement(packed.positions[place], None if packed.is_aside is None else packed.is_aside[place])

    for depth, level in reversed(list(enumerate(levels))):
        indptr, indices, rounds, work = level.graph.indptr, level.graph.indices, level.rounds, level.work
        positions = positions[level.merged_into]
        spans = np.column_stack([level.starts[:-1], level.starts[1:]])[np.diff(level.starts) > 1]
        lengths = np.empty(len(spans))
        _unfold(indptr, indices, spans, positions, lengths, random)
        tree, forces, speeds = new_tree(len(positions)), np.empty_like(positions), np.zeros_like(positions)
        for heats in np.array_split(_cooling(rounds), min(rounds * work // _WORK_PER_CALL + 1, rounds)):
            progress("Laying out", done / total)
            _relax(indptr, indices, spans, lengths, heats, tree, positions, forces, speeds)
            done += work * len(heats)
            if sketch and depth < 5 and time.monotonic() > due:
                sketch(placed(depth))
                due = time.monotonic() + _SECONDS_BETWEEN_SKETCHES
    return placed(0)


def relaxed(graph: Graph, positions: np.ndarray, heat: float) -> np.ndarray:
    """The positions a few rounds later, at another scale. In a round a node moves up to `heat` link lengths."""
    count = graph.node_count
    mean, cubes = _link_moments(graph.indptr, graph.indices, positions, 0, count)
    scale = (count * (count - 1) / cubes) ** (1 / 3)
    positions, spans, lengths = positions * scale, np.array([[0, count]]), np.array([mean * scale])
    tree, forces, speeds = new_tree(count), np.empty_like(positions), np.zeros_like(positions)
    _relax(
        graph.indptr, graph.indices, spans, lengths, heat * _cooling(_FEWEST_ROUNDS), tree, positions, forces, speeds
    )
    return positions


def _cooling(rounds: int) -> np.ndarray:
    return np.array([0.1 ** (turn / rounds) for turn in range(rounds)])


def _coarsen(graph: Graph, starts: np.ndarray, progress: Progress) -> list[_Level]:
    levels, masses = [], np.ones(graph.node_count)
    while graph.link_count:
        progress("Laying out", 0.0)
        group = np.full(graph.node_count, -1, np.int32)
        count = _group_neighbours(graph.indptr, graph.indices, masses, group)
        levels.append(_Level(graph, starts, group))
        masses = np.bincount(group, masses, count).astype(float)
        graph, starts = Graph.from_links(count, group[graph.links]), np.append(group[starts[:-1]], count)
    return levels


@kernel
def _group_neighbours(indptr: np.ndarray, indices: np.ndarray, masses: np.ndarray, group: np.ndarray) -> int:
    """Pair each node with its lightest free neighbour. With none free it joins one, so stars shrink too."""
    count = 0
    for node in range(len(group)):
        if group[node] >= 0:
            continue
        partner, lightest = node, np.inf
        for neighbour in indices[indptr[node] : indptr[node + 1]]:
            weight = masses[neighbour] + (len(group) * 1e6 if group[neighbour] >= 0 else 0.0)
            if weight < lightest:
                partner, lightest = neighbour, weight
        if group[partner] < 0:
            group[partner] = count
            count += 1
        group[node] = group[partner]
    return count


@kernel
def _unfold(
    indptr: np.ndarray,
    indices: np.ndarray,
    spans: np.ndarray,
    positions: np.ndarray,
    lengths: np.ndarray,
    random: np.ndarray,
) -> None:
    """Part the nodes that were merged, and scale each component to where pull and push balance overall."""
    for component in range(len(spans)):
        start, stop = spans[component, 0], spans[component, 1]
        spread = 0.6 * _link_moments(indptr, indices, positions, start, stop)[0] or 1.0
        for node in range(start, stop):
            angle, distance = 2 * np.pi * uniform(random), spread * np.sqrt(uniform(random))
            positions[node, 0] += distance * np.cos(angle)
            positions[node, 1] += distance * np.sin(angle)
        mean, cubes = _link_moments(indptr, indices, positions, start, stop)
        scale = ((stop - start) * (stop - start - 1.0) / cubes) ** (1 / 3)
        for node in range(start, stop):
            positions[node, 0] *= scale
            positions[node, 1] *= scale
        lengths[component] = mean * scale


@kernel
def _link_moments(
    indptr: np.ndarray, indices: np.ndarray, positions: np.ndarray, start: int, stop: int
) -> tuple[float, float]:
    """The mean link length, and the sum of cubed lengths over both directions."""
    total = cubes = 0.0
    for node in range(start, stop):
        for other in indices[indptr[node] : indptr[node + 1]]:
            length = np.hypot(positions[other, 0] - positions[node, 0], positions[other, 1] - positions[node, 1])
            total, cubes = total + length, cubes + length * length * length
    return total / (indptr[stop] - indptr[start]), cubes


@kernel
def _relax(
    indptr: np.ndarray,
    indices: np.ndarray,
    spans: np.ndarray,
    lengths: np.ndarray,
    heats: np.ndarray,
    tree: Tree,
    positions: np.ndarray,
    forces: np.ndarray,
    speeds: np.ndarray,
) -> None:
    for heat in heats:
        _move_nodes(indptr, indices, spans, lengths, heat, tree, positions, forces, speeds)


@kernel
def _move_nodes(
    indptr: np.ndarray,
    indices: np.ndarray,
    spans: np.ndarray,
    lengths: np.ndarray,
    heat: float,
    tree: Tree,
    positions: np.ndarray,
    forces: np.ndarray,
    speeds: np.ndarray,
) -> None:
    """Move each node once, by its force over its links' stiffness, and by at most `heat` link lengths."""
    for component in range(len(spans)):
        start, stop, length = spans[component, 0], spans[component, 1], lengths[component]
        repel(positions, start, stop, tree, 0.01 * length, forces)
        for node in range(start, stop):
            x, y = positions[node, 0], positions[node, 1]
            force_x, force_y, stiffness = forces[node, 0], forces[node, 1], 0.3 * length
            for other in indices[indptr[node] : indptr[node + 1]]:
                across, up = positions[other, 0] - x, positions[other, 1] - y
                distance = np.sqrt(across * across + up * up)
                force_x, force_y = force_x + across * distance, force_y + up * distance
                stiffness += 2 * distance
            move_x = _MOMENTUM * speeds[node, 0] + force_x / stiffness
            move_y = _MOMENTUM * speeds[node, 1] + force_y / stiffness
            allowed = min(1.0, heat * length / (np.sqrt(move_x * move_x + move_y * move_y) + 1e-30))
            speeds[node, 0], speeds[node, 1] = move_x * allowed, move_y * allowed
            positions[node, 0], positions[node, 1] = x + speeds[node, 0], y + speeds[node, 1]


def _pack_components(positions: np.ndarray, starts: np.ndarray) -> Placement:
    """Move, turn and scale the components, which `starts` delimits, so that none overlap. Areas follow sizes."""
    sizes = np.diff(starts)
    if not len(sizes):
        return Placement(positions)

    def per_node(values: np.ndarray) -> np.ndarray:
        return np.repeat(values, sizes)

    points = positions[:, 0] + 1j * positions[:, 1]
    points -= per_node(np.add.reduceat(points, starts[:-1]) / sizes)
    # A few long tails would leave the bulk tiny, so distances past 1.2 times the typical one are eased in.
    typical = per_node(np.sqrt(np.add.reduceat(np.abs(points) ** 2, starts[:-1]) / sizes))
    beyond = np.maximum(np.abs(points) / np.where(typical > 0, typical, 1) - 1.2, 0)
    points *= (1.2 + 0.4 * np.log1p(beyond / 0.4)) / (1.2 + beyond)
    # The mean of z² points along twice the angle of the long axis, which is laid flat.
    points *= per_node(np.exp(-0.5j * np.angle(np.add.reduceat(points**2, starts[:-1]))))
    # A long thin component would leave most of the screen empty, so it is widened, up to a point.
    along, across = (np.sqrt(np.add.reduceat(part**2, starts[:-1])) for part in (points.real, points.imag))
    points.imag *= per_node(np.clip(along / (1.5 * across + 1e-30), 1, 1.7))
    for part in (points.real, points.imag):
        part -= per_node(np.maximum.reduceat(part, starts[:-1]) + np.minimum.reduceat(part, starts[:-1])) / 2
    radii = np.sqrt(sizes - 1.0) * np.where(sizes == sizes.max(), 1, 0.75)
    reach = np.maximum.reduceat(np.hypot(points.real / _STRETCH, points.imag), starts[:-1])
    points *= per_node(radii / np.where(reach > 0, reach, 1))

    is_tiny = tiny_components(starts)
    large = np.flatnonzero(~is_tiny)
    large = large[np.argsort(-sizes[large], kind="stable")]
    centres, scales, is_aside = np.zeros((len(sizes), 2)), np.ones(len(sizes)), per_node(is_tiny)
    centres[large] = pack_discs(radii[large] + 0.5) * [_STRETCH, 1]
    shapes = np.column_stack([points.real, points.imag])
    main = shapes[~is_aside] + np.repeat(centres[~is_tiny], sizes[~is_tiny], axis=0)
    centres[is_tiny], scales[is_tiny] = set_aside(main, _STRETCH * radii[is_tiny] + 0.8)
    return Placement(shapes * per_node(scales)[:, None] + np.repeat(centres, sizes, axis=0), is_aside)
