"""The table of textbook graphs, and the text that names one: `cycle:n=12`, `queen:side=8`."""

import importlib
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from solvers.errors import InputError
from solvers.graph import Graph
from solvers.networks.models import settings_in
from solvers.support import limits
from solvers.support.parameters import Parameter, check_all
from solvers.support.progress import Progress, silent

_LINKS = limits.Limit("DOMSET_MAX_TEXTBOOK_LINKS", 2_000_000, "links in a textbook graph", ceiling=10**9)
"""It is lower than that of other networks, since networkx takes several hundred bytes for each link."""
_MOST_IN_ONE_ROW = 12

_NODES = Parameter("n", "Nodes, N", "How many nodes it has.", 12, low=1, stops=(*range(3, 61), *range(70, 201, 10)))
_SIDE = Parameter("side", "Side", "Squares along each edge.", 8, low=1, stops=tuple(range(2, 21)))
_DIMENSION = Parameter("d", "Dimension, d", "It has 2ᵈ nodes.", 4, low=1, high=1000, stops=tuple(range(1, 11)))
_HUBS = Parameter("k", "Further hubs, k", "Greedy takes them all.", 4, low=2, high=1000, stops=tuple(range(2, 11)))


@dataclass(frozen=True)
class Family:
    title: str
    size: Parameter
    counts: Callable[[int], tuple[int, int]]
    """Takes the size, and gives the numbers of nodes and links without building anything."""
    build: Callable[[int], Graph]


def _generated(generator: str, *arguments: Any) -> tuple[list[Any], np.ndarray]:
    """The nodes that a generator of networkx gives, in rising order, and its links by their indices."""
    made = getattr(importlib.import_module("networkx"), generator)(*arguments)
    index = {node: number for number, node in enumerate(sorted(made))}
    ends = np.fromiter((index[end] for link in made.edges for end in link), np.int32)
    return list(index), ends.reshape(-1, 2)


def _numbered(links: np.ndarray, places: np.ndarray) -> Graph:
    graph = Graph.from_links(len(places), links, names=range(1, len(places) + 1))
    return replace(graph, coordinates=places.astype(float))


def _path(count: int) -> Graph:
    """A long one winds to and fro, so that it fills the picture."""
    width = max(_MOST_IN_ONE_ROW, math.ceil(math.sqrt(2 * count)))
    rows, columns = np.divmod(np.arange(count), width)
    places = np.column_stack([np.where(rows % 2, width - 1 - columns, columns), -1.4 * rows])
    return _numbered(_generated("path_graph", count)[1], places)


def _cycle(count: int) -> Graph:
    angles = 2 * np.pi * np.arange(count) / count
    return _numbered(_generated("cycle_graph", count)[1], np.column_stack([np.sin(angles), np.cos(angles)]))


def _grid(side: int) -> Graph:
    squares, links = _generated("grid_2d_graph", side, side)
    return _numbered(links, np.array(squares)[:, ::-1] * (1, -1))


def _hypercube(dimension: int) -> Graph:
    """Each bit of a node's name moves it in a direction of its own. Their lengths differ, to keep nodes apart."""
    corners, links = _generated("hypercube_graph", dimension)
    bits, turns = np.array(corners).reshape(len(corners), dimension), np.arange(dimension) / dimension
    steps = (1 + 0.9 * (turns - 0.4) ** 2)[:, None] * np.column_stack([np.cos(np.pi * turns), np.sin(np.pi * turns)])
    graph = Graph.from_links(len(corners), links, names=["".join(map(str, corner)) for corner in bits.tolist()])
    return replace(graph, coordinates=bits @ steps)


def _board(directions: list[tuple[int, int]], side: int, *, slides: bool = False) -> Graph:
    """Squares, linked where a chess piece can move from one to the other. networkx has no generator for these."""
    ranks, files = np.indices((side, side)).reshape(2, -1)
    links = [np.empty((0, 2), np.int64)]
    for up, across in directions:
        for reach in range(1, side if slides else 2):
            rank, file = ranks + reach * up, files + reach * across
            starts = np.flatnonzero((rank < side) & (file >= 0) & (file < side))
            links.append(np.column_stack([starts, (rank * side + file)[starts]]))
    letters = [_file_name(file) for file in range(side)]
    names = [f"{letter}{rank + 1}" for rank in range(side) for letter in letters]
    graph = Graph.from_links(side * side, np.vstack(links), names=names)
    return replace(graph, coordinates=np.column_stack([files, ranks]).astype(float))


def _trap(count: int) -> Graph:
    """Greedy's worst case. Each further hub observes one node more than a row's own hub still would.

    The two rows lie between their own hubs, A and B. The further hubs, H1 and up, lie between the rows.
    """
    width, hubs = 2**count - 1, np.arange(count + 2)
    rows = count + 2 + np.arange(2 * width).reshape(2, width)
    blocks = np.repeat(np.arange(count), 2 ** np.arange(count))
    links = [np.column_stack([hub, row]) for side, row in enumerate(rows) for hub in (0 * row + side, 2 + blocks)]
    links.append(np.column_stack(np.triu_indices(len(hubs), 1)))
    names = ["A", "B", *(f"H{block + 1}" for block in range(count))]
    names += [f"{letter}{place + 1}" for letter in "ab" for place in range(width)]
    across = np.arange(width) + 0.1 * width * blocks
    middles, height = np.bincount(blocks, across) / np.bincount(blocks), 0.13 * across[-1]
    # The further hubs zigzag, so that their links to each other can be told apart.
    zigzag = 0.25 * height * (-1) ** np.arange(count)
    x = np.concatenate([[across[-1] / 2] * 2, middles, across, across])
    y = np.concatenate([[2.6 * height, -2.6 * height], zigzag, np.repeat([height, -height], width)])
    return replace(Graph.from_links(len(names), np.vstack(links), names=names), coordinates=np.column_stack([x, y]))


def _file_name(file: int) -> str:
    """a to z, and then aa, ab and so on."""
    return (_file_name(file // 26 - 1) if file >= 26 else "") + chr(ord("a") + file % 26)


_LINES, _JUMPS = [(0, 1), (1, -1), (1, 0), (1, 1)], [(1, -2), (1, 2), (2, -1), (2, 1)]

# fmt: off
FAMILIES = {
    "path": Family("Path", _NODES, lambda n: (n, n - 1), _path),
    "cycle": Family("Cycle", replace(_NODES, low=3), lambda n: (n, n), _cycle),
    "hypercube": Family("Hypercube", _DIMENSION, lambda d: (2**d, d * 2 ** (d - 1)), _hypercube),
    "grid": Family("Square grid", _SIDE, lambda n: (n * n, 2 * n * (n - 1)), _grid),
    "king": Family("King's board", _SIDE, lambda n: (n * n, 2 * (n - 1) * (2 * n - 1)), partial(_board, _LINES)),
    "queen": Family("Queen's board", _SIDE, lambda n: (n * n, n * (n - 1) * (5 * n - 1) // 3),
                    partial(_board, _LINES, slides=True)),
    "knight": Family("Knight's board", _SIDE, lambda n: (n * n, 4 * (n - 1) * (n - 2)), partial(_board, _JUMPS)),
    "trap": Family("Greedy's worst case", _HUBS,
                   lambda k: (2 ** (k + 1) + k, 4 * (2**k - 1) + (k + 2) * (k + 1) // 2), _trap),
}
# fmt: on


@dataclass(frozen=True)
class TextbookSpec:
    """One graph of a family, with a size that is within the limits."""

    kind: str
    size: int

    @classmethod
    def of(cls, kind: str, given: Any) -> "TextbookSpec":
        spec = cls(kind, FAMILIES[kind].size.check(given))
        spec.check_size()
        return spec

    def check_size(self) -> None:
        limits.NODES.check(self.counts[0], str(self))
        for limit in (_LINKS, limits.LINKS):
            limit.check(self.counts[1], str(self))

    @classmethod
    def parse(cls, text: str) -> "TextbookSpec":
        kind, given = settings_in(text)
        size = FAMILIES[kind].size
        if size.name not in check_all([size], given, f"the graph {kind}"):
            raise InputError(f"give the graph a size, as in {kind}:{size.name}={size.default}")
        return cls.of(kind, given[size.name])

    @property
    def title(self) -> str:
        size = self.main_parameter
        value = f"{self.size} × {self.size}" if size.name == "side" else f"{size.label[-1]} = {self.size}"
        return f"{FAMILIES[self.kind].title}, {value}"

    @property
    def main_parameter(self) -> Parameter:
        return FAMILIES[self.kind].size

    @property
    def parameters(self) -> tuple[Parameter, ...]:
        return (self.main_parameter,)

    @property
    def values(self) -> Mapping[str, int]:
        return {self.main_parameter.name: self.size}

    @property
    def counts(self) -> tuple[int, int]:
        return FAMILIES[self.kind].counts(self.size)

    def changed(self, values: Mapping[str, Any]) -> "TextbookSpec":
        return TextbookSpec.of(self.kind, values[self.main_parameter.name])

    def generate(self, progress: Progress = silent) -> Graph:
        self.check_size()  # the limits of this work may be lower
        progress("Building the graph", 0.0)
        return FAMILIES[self.kind].build(self.size)

    def __str__(self) -> str:
        return f"{self.kind}:{FAMILIES[self.kind].size.name}={self.size}"
