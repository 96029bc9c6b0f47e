"""A map of regions inside regions, for a network whose positions keep its domains together.

As on a political map, one level is tinted, the one below has pale borders, and those above have heavy ones.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from explorer.drawing.maps.base import MOST_GLYPHS, Dots, Map, Sheet, touching
from explorer.drawing.maps.image import Inks, blank, finer, mixed, paint_ring
from explorer.drawing.maps.selection import INSIDE, STRENGTHS, Selection
from explorer.drawing.maps.voronoi import NO_NODE, Voronoi
from explorer.drawing.palette import LIGHT_TINTS
from explorer.drawing.viewport import Bounds, Viewport, bounds_of, links_in_view, sides
from explorer.layouts.nesting import Nesting
from solvers.support.jit import kernel

# In the page's pixels: the typical width from which a level is tinted or bordered, and nodes are shown.
_TINTED_WIDTH, _BORDERED_WIDTH, _NODE_SPACING = 62, 5, 10
_SHADES = np.array([1.0, 0.84, 1.14, 0.92, 1.07])
"""They tell apart the regions inside one tint."""
_MOST_LINKS = 12_000
_OUTER_BORDER, _OUTLINE = 254, 255
"""Kinds of border, after those that are numbered by their level."""


@dataclass(frozen=True, eq=False)
class RegionMap(Map):
    kind = "regions"

    voronoi: Voronoi
    tints: np.ndarray
    widths: np.ndarray
    """For each level, that of the region in which a typical node lies."""

    @classmethod
    def of(cls, nesting: Nesting, positions: np.ndarray) -> "RegionMap":
        voronoi = Voronoi.of(nesting.graph, positions, nesting.main_domains_on(0))
        overview = Viewport.fitted(bounds_of(voronoi.sites), 400, 400)
        area = np.count_nonzero(voronoi.raster(overview) != NO_NODE) * overview.pixel**2
        sizes = [nesting.sizes[nesting.main_domains_on(level)].astype(float) for level in range(nesting.top + 1)]
        widths = np.sqrt([area * (each @ each) / each.sum() ** 2 for each in sizes])
        widths[0] = min(widths[0], 1.3 * voronoi.link_length) or widths[0]  # a force layout crowds its nodes in places
        return cls(nesting, positions, voronoi, _choose_tints(nesting), widths)

    @cached_property
    def bounds(self) -> Bounds:
        return _padded(self.positions, self.voronoi.reach)

    def bounds_around(self, domain: int) -> Bounds:
        points = self.positions[self.nesting.holders(self.nesting.level_of(domain)) == domain]
        return _padded(points, 0.12 * float(np.ptp(points, axis=0).max()) + 1.5 * self.voronoi.reach)

    def name_place(self, domain: int, viewport: Viewport) -> np.ndarray | None:
        return self.positions[self.nesting.origins[domain]]

    def tinted_level(self, viewport: Viewport) -> int:
        highest = self.nesting.highest_level_with(3)
        wide = (level for level in range(1, highest) if self.widths[level] >= _TINTED_WIDTH * viewport.pixel)
        return next(wide, highest)

    def domain_at(self, x: float, y: float, viewport: Viewport) -> int | None:
        node = self.voronoi.node_at(x, y)
        if node is None:
            return None
        return self.nesting.trail(node)[: self.tinted_level(viewport) + 1][-1]

    def links_in(self, viewport: Viewport) -> np.ndarray:
        return links_in_view(self.nesting.graph, sides(self.positions, viewport), _MOST_LINKS, passing=True)[0]

    def paint(self, viewport: Viewport, selection: Selection, inks: Inks) -> Sheet:
        nesting, fine, tinted = self.nesting, finer(viewport), self.tinted_level(viewport)
        lowest = max(tinted - 2, 1)
        if lowest < tinted and self.widths[lowest] < _BORDERED_WIDTH * viewport.pixel:
            lowest += 1
        nodes, holders = self.voronoi.raster(fine), nesting.holders(lowest)
        image, borders = blank(fine, inks.paper), np.zeros(nodes.shape, np.uint8)
        shades = inks.paper + (inks.tints[:, None] - inks.paper) * _SHADES[:, None]
        colours = mixed(inks.paper, shades.reshape(-1, 1, 3), STRENGTHS[:, None]).astype(np.uint8)
        _fill(nodes, self._fills(tinted), selection.parts, colours, image)
        outlined = (selection.parts == INSIDE) & (selection.domain is not None)
        _find_borders(nodes, holders, lowest, nesting.parents, outlined, borders)

        places = np.flatnonzero(borders)
        kinds = borders.ravel()[places]
        parts = np.where(kinds == _OUTLINE, INSIDE, selection.parts[nodes.ravel()[places]]).astype(np.uint8)
        for kind, (width, colour) in self._border_styles(viewport, tinted, lowest, inks).items():
            # The discs of a stroke overlap, so a border is paled by its colour and not by its opacity.
            chosen, paled = kinds == kind, mixed(inks.paper, colour, STRENGTHS[:, None])
            _stroke_pixels(image, places[chosen], parts[chosen], width / 2 * viewport.pixel / fine.pixel, paled)
        dots, has_nodes = self._dots(viewport, tinted)
        return Sheet(image, dots, 0 if has_nodes else lowest)

    def _fills(self, tinted: int) -> np.ndarray:
        """For each node, its tint and shade as one number."""
        shades = self.tints[self.nesting.holders(tinted - 1)] % len(_SHADES) if tinted > 1 else 0
        return self.tints[self.nesting.holders(tinted)] * len(_SHADES) + shades

    def _border_styles(
        self, viewport: Viewport, tinted: int, lowest: int, inks: Inks
    ) -> dict[int, tuple[float, np.ndarray]]:
        """The width and colour of each kind of border, in the order of painting."""
        styles = {}
        for level in range(lowest, self.nesting.top + 1):
            rank = level - max(tinted, 2)
            if rank < 0:
                width = np.clip(self.widths[level] / viewport.pixel / 30, 0.3, 0.45 if rank < -1 else 1.8)
                styles[level] = (float(width), inks.paper)
            else:
                styles[level] = (min(1.1 + 0.7 * rank, 2.6), mixed(inks.paper, inks.border, 0.82 if rank == 0 else 1))
        return styles | {_OUTER_BORDER: (0.9, mixed(inks.paper, inks.border, 0.55)), _OUTLINE: (2.8, inks.ink)}

    def _dots(self, viewport: Viewport, tinted: int) -> tuple[Dots, bool]:
        """Every node if there is room, and whether there is. Otherwise the members of two levels, like capitals."""
        nesting, spacing = self.nesting, self.widths[0] / viewport.pixel
        if spacing >= _NODE_SPACING or nesting.graph.node_count <= MOST_GLYPHS // 10:
            nodes = touching(self.positions, self.voronoi.reach, viewport)
            if len(nodes) <= MOST_GLYPHS:
                # A member is the larger, the more levels it stays a member on.
                heights = np.bincount(nesting.origins[nesting.originals == np.arange(len(nesting.parents))])[nodes] - 1
                weights = np.where(heights > 0, 1.3 + 0.3 * np.minimum(heights, 4), 1)
                return Dots(nodes, np.clip(0.42 * spacing**0.58, 1.5, 6) * weights), True
        tiny = np.flatnonzero(nesting.is_aside[nesting.span(0)])
        layers = [(tiny, 1.0), (nesting.main_domains_on(tinted), 4.2)]
        if tinted > 1:
            layers.insert(1, (nesting.main_domains_on(tinted - 1), 1.6))
        domains, radii = [], []
        for candidates, radius in layers:
            shown = candidates[touching(self.positions[nesting.origins[candidates]], 0, viewport)]
            domains.append(shown if len(shown) <= MOST_GLYPHS else shown[:0])
            radii.append(np.full(len(domains[-1]), radius))
        return Dots(np.concatenate(domains), np.concatenate(radii)), False


def _padded(points: np.ndarray, margin: float) -> Bounds:
    (left, right), (bottom, top) = ((float(column.min()), float(column.max())) for column in points.T)
    return left - margin, right + margin, bottom - margin, top + margin


def _choose_tints(nesting: Nesting) -> np.ndarray:
    """Linked domains get different ones. A member keeps its owner's, so that a region is recognised as it opens."""
    tints, clashes = np.full(len(nesting.parents), -1, np.int8), np.empty(len(LIGHT_TINTS), np.int64)
    for level in range(nesting.top, 0, -1):
        graph, own = nesting.hierarchy.levels[level].graph, tints[nesting.span(level)]
        if level < nesting.top:
            own[nesting.hierarchy.levels[level + 1].members] = tints[nesting.span(level + 1)]
        _tint_the_rest(graph.indptr, graph.indices, clashes, own)
    return tints


@kernel
def _tint_the_rest(indptr: np.ndarray, indices: np.ndarray, clashes: np.ndarray, tints: np.ndarray) -> None:
    for node in range(len(tints)):
        if tints[node] >= 0:
            continue
        for tint in range(len(clashes)):
            clashes[tint] = 0
        for other in indices[indptr[node] : indptr[node + 1]]:
            if tints[other] >= 0:
                clashes[tints[other]] += 1
        tints[node] = node % len(clashes)
        for tint in range(len(clashes)):
            if clashes[tint] < clashes[tints[node]]:
                tints[node] = tint


@kernel
def _fill(nodes: np.ndarray, fills: np.ndarray, parts: np.ndarray, colours: np.ndarray, image: np.ndarray) -> None:
    for row in range(nodes.shape[0]):
        for column in range(nodes.shape[1]):
            node = nodes[row, column]
            if node != NO_NODE:
                for channel in range(3):
                    image[row, column, channel] = colours[fills[node], parts[node], channel]


@kernel
def _find_borders(
    nodes: np.ndarray, holders: np.ndarray, lowest: int, parents: np.ndarray, outlined: np.ndarray, borders: np.ndarray
) -> None:
    """Mark each pixel with the heaviest border between it and the pixels to its right and below."""
    for row in range(nodes.shape[0] - 1):
        for column in range(nodes.shape[1] - 1):
            node = nodes[row, column]
            for other in (nodes[row, column + 1], nodes[row + 1, column]):
                if other == node:
                    continue
                if (node != NO_NODE and outlined[node]) != (other != NO_NODE and outlined[other]):
                    kind = _OUTLINE
                elif node == NO_NODE or other == NO_NODE:
                    kind = _OUTER_BORDER
                else:
                    kind, level, here, there = 0, lowest, holders[node], holders[other]
                    while here != there:
                        kind, level, here, there = level, level + 1, parents[here], parents[there]
                borders[row, column] = max(borders[row, column], kind)


@kernel
def _stroke_pixels(
    image: np.ndarray, places: np.ndarray, parts: np.ndarray, radius: float, colours: np.ndarray
) -> None:
    for index in range(len(places)):
        row, column = divmod(places[index], image.shape[1])
        paint_ring(image, float(column), float(row), -1.0, radius, colours[parts[index]], 1.0)
