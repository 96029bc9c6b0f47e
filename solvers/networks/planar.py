"""Models whose nodes have places in the plane: the geometric network and the diluted lattice.

For one seed the places do not depend on c, and a larger c only adds links.
"""

import math

import numpy as np

from solvers.support import limits
from solvers.support.jit import kernel
from solvers.support.progress import Progress
from solvers.support.randomness import fill_uniform, shuffle

LATTICE_DEGREE = 4
_ASPECT = 4 / 3
_NODES_PER_CHUNK = 16_384


def scattered_points(node_count: int, random: np.ndarray) -> np.ndarray:
    """Uniform points in a 4:3 rectangle of area N, numbered by unit cells so that neighbours are close in memory."""
    points = np.empty((node_count, 2))
    fill_uniform(random, points.reshape(-1))
    points *= math.sqrt(node_count * _ASPECT), math.sqrt(node_count / _ASPECT)
    cells, _ = _unit_cells(points)
    return points[np.argsort(cells, kind="stable")]


def closest_pairs(points: np.ndarray, mean_degree: float, random: np.ndarray, progress: Progress) -> np.ndarray:
    """The cN/2 closest pairs (rounded) of `scattered_points`."""
    count = round(len(points) * mean_degree / 2)
    if count == 0:
        return np.empty((0, 2), np.int32)
    # A disc of area c holds c points, but fewer at the border, so the radius may have to grow.
    radius = 1.01 * math.sqrt(mean_degree / math.pi)
    while len((found := _pairs_within(points, radius, progress))[0]) < count:
        radius *= 1.1
    pairs, squares = found
    longest = np.partition(squares, count - 1)[count - 1]
    kept = squares < longest
    kept[np.flatnonzero(squares == longest)[: count - np.count_nonzero(kept)]] = True
    return np.compress(kept, pairs, axis=0)


def closest_first(points: np.ndarray, mean_degree: float, random: np.ndarray, progress: Progress) -> np.ndarray:
    pairs = closest_pairs(points, mean_degree, random, progress)
    across, up = (points[pairs[:, 1]] - points[pairs[:, 0]]).T
    return pairs[np.argsort(across * across + up * up, kind="stable")]


def _unit_cells(points: np.ndarray) -> tuple[np.ndarray, int]:
    """Each point's cell, counted row by row, and the number of cells in a row."""
    columns, rows = points.astype(np.int64).T
    width = int(columns.max(initial=0)) + 1
    return rows * width + columns, width


def _pairs_within(points: np.ndarray, radius: float, progress: Progress) -> tuple[np.ndarray, np.ndarray]:
    """The pairs closer than `radius`, and the squares of their distances."""
    cells, width = _unit_cells(points)
    height = int(cells[-1]) // width + 1
    cell_starts = np.append(0, np.cumsum(np.bincount(cells, minlength=width * height)))
    pairs, squares = np.empty((0, 2), np.int32), np.empty(0)
    for storing in (False, True):
        found = 0
        for start in range(0, len(points), _NODES_PER_CHUNK):
            progress("Generating the network", (storing + start / len(points)) / 2)
            stop = min(start + _NODES_PER_CHUNK, len(points))
            found = _list_pairs(points, cell_starts, width, height, radius, start, stop, pairs, squares, found)
        if not storing:
            pairs, squares = np.empty((found, 2), np.int32), np.empty(found)
    return pairs, squares


@kernel
def _list_pairs(
    points: np.ndarray,
    cell_starts: np.ndarray,
    width: int,
    height: int,
    radius: float,
    start: int,
    stop: int,
    pairs: np.ndarray,
    squares: np.ndarray,
    found: int,
) -> int:
    """Pair each node with the later ones in reach. Without room for the pairs, only count them."""
    for node in range(start, stop):
        x, y = points[node, 0], points[node, 1]
        left, right = max(int(x - radius), 0), min(int(x + radius) + 1, width)
        for row in range(int(y), min(int(y + radius) + 1, height)):
            for other in range(max(cell_starts[row * width + left], node + 1), cell_starts[row * width + right]):
                across, up = points[other, 0] - x, points[other, 1] - y
                square = across * across + up * up
                if found < len(pairs):  # written over unless it is in reach, which spares a hard branch
                    pairs[found, 0], pairs[found, 1], squares[found] = node, other, square
                found += square < radius * radius
    return found


def check_lattice(node_count: int, mean_degree: float) -> None:
    limits.LINKS.check(round(node_count * mean_degree / 2), f"n = {node_count:,} with c = {mean_degree:g}")


def lattice_points(node_count: int, random: np.ndarray) -> np.ndarray:
    """The square of points whose side is nearest to √N, row by row from the top."""
    rows, columns = np.indices([round(math.sqrt(node_count))] * 2).reshape(2, -1)
    return np.column_stack([columns, -rows]).astype(float)


def diluted_lattice(points: np.ndarray, mean_degree: float, random: np.ndarray, progress: Progress) -> np.ndarray:
    """cN/2 random links of the square lattice, or all of them: its border keeps the mean degree just under 4."""
    progress("Generating the network", 0.0)
    number = np.arange(len(points), dtype=np.int32).reshape([math.isqrt(len(points))] * 2)
    across, down = (number[:, :-1], number[:, 1:]), (number[:-1], number[1:])
    links = np.vstack([np.column_stack([end.ravel() for end in ends]) for ends in (across, down)])
    order = np.arange(len(links), dtype=np.int32)
    shuffle(random, order)
    return links[order[: round(len(points) * mean_degree / 2)]]
