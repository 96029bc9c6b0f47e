"""The Voronoi diagram under a map of regions: a pixel belongs to the nearest node, if that is within reach."""

from dataclasses import dataclass

import numpy as np

from explorer.drawing.viewport import Viewport
from explorer.layouts.sunflower import ranks_within
from solvers.graph import Graph
from solvers.support.jit import inlined, kernel

NO_NODE = -1

_SAMPLE = 1000
_REACH_IN_LINKS, _FURTHEST_REACH = 1.3, 0.19
_MOST_LINKS_BRIDGED, _BRIDGE_POINTS_PER_REACH, _MOST_BRIDGE_POINTS = 50_000, 4, 200_000


@dataclass(frozen=True, eq=False)
class Voronoi:
    sites: np.ndarray
    """The sites are the nodes, and further points along long links, so that no region falls apart."""
    nodes: np.ndarray
    """The node to which each site belongs."""
    reach: float
    link_length: float
    """The median length of a link."""

    @classmethod
    def of(cls, graph: Graph, positions: np.ndarray, nodes: np.ndarray) -> "Voronoi":
        """Make the diagram of these nodes, which must make up whole components. The positions reach ±1."""
        sample = nodes[:: len(nodes) // _SAMPLE + 1]
        others = graph.indices[graph.indptr[sample] + sample % graph.degrees[sample]]
        link_length = float(np.median(np.hypot(*(positions[sample] - positions[others]).T)))
        # The second term closes the gaps between the short links of a force layout.
        reach = min(max(_REACH_IN_LINKS * link_length, 0.55 / len(nodes) ** (1 / 3)), _FURTHEST_REACH)
        sites = positions[nodes]
        if graph.link_count <= _MOST_LINKS_BRIDGED:
            links = graph.links
            points, claimants = _bridges(positions, links[np.isin(links[:, 0], nodes)], reach)
            sites, nodes = np.concatenate([sites, points], dtype=np.float32), np.append(nodes, claimants)
        # In strips, the sites of neighbouring pixels lie close in memory.
        order = np.argsort((200 * sites[:, 1]).astype(np.int16), kind="stable")
        return cls(sites[order], nodes[order].astype(np.int32), reach, link_length)

    def raster(self, viewport: Viewport) -> np.ndarray:
        """The node of each pixel, or `NO_NODE`, with the top row first."""
        shape = (viewport.height, viewport.width)
        nearest, distances = np.full(shape, NO_NODE, np.int32), np.full(shape, np.inf, np.float32)
        places, reach = np.empty_like(self.sites), self.reach / viewport.pixel
        _seed(self.sites, viewport.left, viewport.top, viewport.pixel, reach, places, nearest, distances)
        _spread(places, nearest, distances)
        _name_nodes(self.nodes, max(reach, 1.0), distances, nearest)
        return nearest

    def node_at(self, x: float, y: float) -> int | None:
        distances = (self.sites[:, 0] - x) ** 2 + (self.sites[:, 1] - y) ** 2
        nearest = distances.argmin()
        return int(self.nodes[nearest]) if distances[nearest] <= self.reach**2 else None


def _bridges(positions: np.ndarray, links: np.ndarray, reach: float) -> tuple[np.ndarray, np.ndarray]:
    """Points along the links where no node is near, each with the nearer end of its link."""
    from scipy.spatial import KDTree

    lengths = np.hypot(*(positions[links[:, 0]] - positions[links[:, 1]]).T)
    links, lengths = links[lengths > reach], lengths[lengths > reach]
    step = max(reach / _BRIDGE_POINTS_PER_REACH, lengths.sum() / _MOST_BRIDGE_POINTS)
    counts = np.ceil(lengths / step).astype(int)
    shares = (ranks_within(counts) + 0.5) / np.repeat(counts, counts)
    starts, ends = np.repeat(links, counts, axis=0).T
    points = positions[starts] + shares[:, None] * (positions[ends] - positions[starts])
    is_clear = KDTree(positions).query(points)[0] > 0.85 * reach
    return points[is_clear], np.where(shares < 0.5, starts, ends)[is_clear]


@kernel
def _seed(
    sites: np.ndarray,
    left: float,
    top: float,
    pixel: float,
    reach: float,
    places: np.ndarray,
    nearest: np.ndarray,
    distances: np.ndarray,
) -> None:
    """Offer each site to its own pixel or, from outside the view, to the edge within reach. Distances are squared."""
    height, width = nearest.shape
    for site in range(len(sites)):
        x, y = (sites[site, 0] - left) / pixel - 0.5, (top - sites[site, 1]) / pixel - 0.5
        column, row = int(min(max(x + 0.5, 0), width - 1)), int(min(max(y + 0.5, 0), height - 1))
        if (x - column) ** 2 + (y - row) ** 2 > (reach + 1) ** 2:
            continue
        places[site, 0], places[site, 1] = x, y
        _offer(places, nearest, distances, row, column, site)
        if row == 0 or row == height - 1:
            for along in range(int(max(x - reach, 0)), int(min(x + reach + 1, width))):
                _offer(places, nearest, distances, row, along, site)
        if column == 0 or column == width - 1:
            for along in range(int(max(y - reach, 0)), int(min(y + reach + 1, height))):
                _offer(places, nearest, distances, along, column, site)


@kernel
def _spread(places: np.ndarray, nearest: np.ndarray, distances: np.ndarray) -> None:
    """Pass sites on from pixel to pixel, down the image and up again (Danielsson), in a time that no zoom changes."""
    height, width = nearest.shape
    for step in range(2 * height):
        row = step if step < height else 2 * height - 1 - step
        before = max(row - 1, 0) if step < height else min(row + 1, height - 1)
        for column in range(width):
            _offer(places, nearest, distances, row, column, nearest[before, column])
            _offer(places, nearest, distances, row, column, nearest[row, max(column - 1, 0)])
        for column in range(width - 2, -1, -1):
            _offer(places, nearest, distances, row, column, nearest[row, column + 1])


@inlined
def _offer(places: np.ndarray, nearest: np.ndarray, distances: np.ndarray, row: int, column: int, site: int) -> None:
    if site != nearest[row, column] and site != NO_NODE:
        across, down = places[site, 0] - np.float32(column), places[site, 1] - np.float32(row)
        distance = across * across + down * down
        if distance < distances[row, column]:
            nearest[row, column], distances[row, column] = site, distance


@kernel
def _name_nodes(nodes: np.ndarray, reach: float, distances: np.ndarray, nearest: np.ndarray) -> None:
    for row in range(nearest.shape[0]):
        for column in range(nearest.shape[1]):
            nearest[row, column] = nodes[nearest[row, column]] if distances[row, column] <= reach * reach else NO_NODE
