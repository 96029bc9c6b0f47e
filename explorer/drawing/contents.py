"""The nodes and lines of a picture that lie in a viewport, and whether they are too many to be drawn one by one."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from explorer.drawing.pictures import Picture
from explorer.drawing.style import STYLE
from explorer.drawing.viewport import Viewport, links_in_view, sides
from solvers.algorithms.replay import NEVER_STEP

_MOST_RASTER_LINKS = 1_500_000
_MOST_LINE_PIXELS = 4_000_000
"""Long lines past this much ink only darken an even grey, so a sample stands for them."""
_SHORTEST_VISIBLE_LINE = 2
"""In pixels."""
_SURROUNDINGS = 0.1
"""Stars that start within this share of the view's side reach into the view."""


class Lines(NamedTuple):
    """Lines for a raster."""

    ends: np.ndarray
    """A row of x0, y0, x1, y1 for each line."""
    steps: np.ndarray
    """The step in which each appears."""
    length: float
    """The mean number of pixels that a line crosses."""
    alpha: float
    """The opacity that a pixel approaches as more lines cross it."""


def is_small(picture: Picture) -> bool:
    """Whether all nodes and links are glyphs, so that one scene serves every viewport."""
    return picture.graph.node_count <= STYLE.most.node_glyphs and picture.graph.link_count <= STYLE.most.link_glyphs


class Contents:
    def __init__(self, picture: Picture, viewport: Viewport, most_links: int | None = None) -> None:
        """`most_links` replaces the style's limit on the links that are glyphs."""
        self.picture, self.viewport, self._most_links = picture, viewport, most_links or STYLE.most.link_glyphs
        self._codes = sides(picture.positions, viewport)
        self.nodes = np.flatnonzero(self._codes == 0)
        self.is_crowded = len(self.nodes) > STYLE.most.node_glyphs

    @cached_property
    def glyph_nodes(self) -> np.ndarray:
        """In a crowd, the hubs and those picked out. Otherwise the nodes in and near the view, with their observers."""
        picture = self.picture
        if self.is_crowded:
            return np.union1d(picture.hubs, np.append(picture.spotlight, picture.featured)).astype(np.intp)
        nodes = np.flatnonzero(sides(picture.positions, self.viewport.widened(_SURROUNDINGS)) == 0)
        nodes = nodes if len(nodes) <= 2 * STYLE.most.node_glyphs else self.nodes
        observers = picture.domains.observers[nodes]
        return np.union1d(nodes, observers[observers >= 0])

    @cached_property
    def links(self) -> np.ndarray:
        """The pairs of nodes to join. Links between the discs of a large network show no shape, and are left out."""
        graph = self.picture.graph
        if self._are_lines_hidden or (self.picture.domains.has_discs and not is_small(self.picture)):
            return np.empty((0, 2), np.int32)
        if (graph.indptr[self.nodes + 1] - graph.indptr[self.nodes]).sum() <= 2 * self._most_links:
            pairs, total = links_in_view(graph, self._codes, self._most_links, passing=True)
            if total <= self._most_links:
                return pairs
        # In a close-up of a tangle, links that only pass through would hide those of the nodes in view.
        return links_in_view(graph, self._codes, _MOST_RASTER_LINKS, passing=False)[0]

    @property
    def has_many_links(self) -> bool:
        return len(self.links) > self._most_links

    @property
    def needs_shading(self) -> bool:
        return self.is_crowded or self.has_many_links

    @property
    def glyph_links(self) -> np.ndarray:
        return self.links[:0] if self.needs_shading else self.links

    def link_lines(self) -> Lines | None:
        return self._lines(self.links, np.zeros(len(self.links), np.uint16), STYLE.line_raster.link_alpha)

    def star_lines(self) -> Lines | None:
        """The ties of a crowd, and the lines from those of its nodes that stay empty to their observers."""
        if not self.is_crowded or self._are_lines_hidden:
            return None
        picture, observers = self.picture, self.picture.domains.observers
        ties, tied_at = picture.ties(self.nodes)
        nodes = self.nodes[(observers[self.nodes] >= 0) & (picture.occupied_at[self.nodes] == NEVER_STEP)]
        pairs = np.vstack([np.column_stack([nodes, observers[nodes]]), ties])
        return self._lines(pairs, np.append(picture.domains.starred_at[nodes], tied_at), STYLE.line_raster.star_alpha)

    @property
    def _are_lines_hidden(self) -> bool:
        return self.is_crowded and self.picture.domains.link_length < self.viewport.pixel * _SHORTEST_VISIBLE_LINE / 2

    def _lines(self, pairs: np.ndarray, steps: np.ndarray, alpha: float) -> Lines | None:
        if not len(pairs):
            return None
        positions, view, style = self.picture.positions, self.viewport, STYLE.line_raster
        probe = positions[pairs[:: len(pairs) // 2000 + 1]]
        length = float(np.minimum(np.abs(probe[:, 0] - probe[:, 1]).max(axis=1) / view.pixel, view.width).mean())
        if length < _SHORTEST_VISIBLE_LINE:
            return None
        stride = int(length * len(pairs) / _MOST_LINE_PIXELS) + 1
        alpha *= style.tangle_strength if length > style.tangle_from_length else 1
        return Lines(positions.take(pairs[::stride], axis=0).reshape(-1, 4), steps[::stride], length, alpha)
