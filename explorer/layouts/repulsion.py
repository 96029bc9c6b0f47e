"""All-pairs 1/distance repulsion in O(n log n), by Barnes–Hut on a k-d tree.

The tree is walked once per leaf, not per node. That yields one list of sources, near nodes and far
cells alike, which all nodes of the leaf then run through in a loop that vectorises.
"""

from typing import NamedTuple

import numpy as np

from solvers.support.jit import kernel, vector_kernel

_LEAF_SIZE = 24
_SEPARATION = 1.15
"""A cell acts as one point once it is this many times the two radii away."""


class Tree(NamedTuple):
    order: np.ndarray
    """The nodes, cell by cell. It is kept between calls, so that most are in place already."""
    points: np.ndarray
    spans: np.ndarray
    """Per cell: start and stop in `order`, and its first child or zero."""
    discs: np.ndarray
    """Per cell: the x and y of its centre of mass, and its radius."""
    stack: np.ndarray
    sources: np.ndarray
    """Rows of x, y and mass."""


def new_tree(count: int) -> Tree:
    return Tree(
        order=np.arange(count, dtype=np.int32),
        points=np.empty((count, 2)),
        spans=np.empty((2 * count, 3), np.int32),
        discs=np.empty((2 * count, 3)),
        stack=np.empty(count + 1, np.int32),
        sources=np.empty((3, count), np.float32),
    )


@kernel
def repel(positions: np.ndarray, start: int, stop: int, tree: Tree, softening: float, forces: np.ndarray) -> None:
    """Set the forces among the nodes `start` to `stop`."""
    for rank in range(start, stop):
        tree.points[rank, 0], tree.points[rank, 1] = (
            positions[tree.order[rank], 0],
            positions[tree.order[rank], 1],
        )
    for leaf in range(_build(tree, start, stop)):
        if tree.spans[leaf, 2] == 0:
            count = _gather_sources(tree, leaf)
            xs, ys, masses = tree.sources[0][:count], tree.sources[1][:count], tree.sources[2][:count]
            for rank in range(tree.spans[leaf, 0], tree.spans[leaf, 1]):
                x, y = tree.points[rank, 0] - tree.discs[leaf, 0], tree.points[rank, 1] - tree.discs[leaf, 1]
                force = _sum_forces(np.float32(x), np.float32(y), xs, ys, masses, np.float32(softening**2))
                forces[tree.order[rank], 0], forces[tree.order[rank], 1] = force


@kernel
def _build(tree: Tree, first: int, last: int) -> int:
    points, order, spans, discs = tree.points, tree.order, tree.spans, tree.discs
    spans[0, 0], spans[0, 1] = first, last
    cell, count = 0, 1
    while cell < count:
        start, stop = spans[cell, 0], spans[cell, 1]
        x, y, width, height = _moments(points[start:stop])
        discs[cell, 0], discs[cell, 1], discs[cell, 2] = x, y, 1.5 * np.sqrt(width + height)
        spans[cell, 2] = 0
        if stop - start > _LEAF_SIZE:
            axis = 0 if width > height else 1
            cut, low, high = discs[cell, axis], start, stop - 1
            while low <= high:
                if points[low, axis] < cut:
                    low += 1
                elif points[high, axis] >= cut:
                    high -= 1
                else:
                    order[low], order[high] = order[high], order[low]
                    for column in range(2):
                        points[low, column], points[high, column] = points[high, column], points[low, column]
            middle = low if start < low < stop else (start + stop) // 2
            spans[cell, 2] = count
            spans[count, 0], spans[count, 1], spans[count + 1, 0], spans[count + 1, 1] = (
                start,
                middle,
                middle,
                stop,
            )
            count += 2
        cell += 1
    return count


@vector_kernel
def _moments(points: np.ndarray) -> tuple[float, float, float, float]:
    """Means and variances of x and y."""
    sum_x = sum_y = squares_x = squares_y = 0.0
    for rank in range(len(points)):
        x, y = points[rank, 0] - points[0, 0], points[rank, 1] - points[0, 1]
        sum_x, sum_y, squares_x, squares_y = sum_x + x, sum_y + y, squares_x + x * x, squares_y + y * y
    x, y = sum_x / len(points), sum_y / len(points)
    width, height = max(squares_x / len(points) - x * x, 0.0), max(squares_y / len(points) - y * y, 0.0)
    return points[0, 0] + x, points[0, 1] + y, width, height


@kernel
def _gather_sources(tree: Tree, leaf: int) -> int:
    """List the sources relative to the leaf's centre, where single precision is enough."""
    points, spans, discs, stack, sources = tree.points, tree.spans, tree.discs, tree.stack, tree.sources
    x, y, radius = discs[leaf, 0], discs[leaf, 1], discs[leaf, 2]
    stack[0], depth, count = 0, 1, 0
    while depth:
        depth -= 1
        cell = stack[depth]
        across, up = discs[cell, 0] - x, discs[cell, 1] - y
        holds_leaf = spans[cell, 0] <= spans[leaf, 0] < spans[cell, 1]
        if across * across + up * up >= (_SEPARATION * (discs[cell, 2] + radius)) ** 2 and not holds_leaf:
            sources[0, count], sources[1, count], sources[2, count] = (
                across,
                up,
                spans[cell, 1] - spans[cell, 0],
            )
            count += 1
        elif spans[cell, 2]:
            stack[depth], stack[depth + 1] = spans[cell, 2], spans[cell, 2] + 1
            depth += 2
        else:
            for rank in range(spans[cell, 0], spans[cell, 1]):
                sources[0, count], sources[1, count], sources[2, count] = (
                    points[rank, 0] - x,
                    points[rank, 1] - y,
                    1,
                )
                count += 1
    return count


@vector_kernel
def _sum_forces(
    x: np.float32, y: np.float32, xs: np.ndarray, ys: np.ndarray, masses: np.ndarray, softening: np.float32
) -> tuple[np.float32, np.float32]:
    force_x = force_y = np.float32(0)
    for source in range(len(xs)):
        across, up = x - xs[source], y - ys[source]
        strength = masses[source] / (across * across + up * up + softening)
        force_x += across * strength
        force_y += up * strength
    return force_x, force_y
