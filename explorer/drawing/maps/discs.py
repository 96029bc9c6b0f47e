"""A map of discs inside discs, for a network whose positions scatter its domains."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from explorer.drawing.maps.base import ASIDE_STRENGTH, MOST_GLYPHS, Dots, Map, Sheet, touching
from explorer.drawing.maps.image import Inks, blank, finer, in_pixels, mixed, paint_ring
from explorer.drawing.maps.selection import STRENGTHS, Selection
from explorer.drawing.palette import LIGHT_TINTS
from explorer.drawing.viewport import Bounds, Viewport
from explorer.layouts.nested_discs import NODE_RADIUS, nested_discs
from explorer.layouts.nesting import NO_DOMAIN, Nesting
from solvers.support.jit import kernel

# Radii, in the page's pixels.
_SMALLEST_DISC, _SMALLEST_TO_CLICK, _SMALLEST_NAMED = 0.6, 14.0, 22.0
_SMALLEST_SPECK, _SMALLEST_GLYPH, _LARGEST_GLYPH = 0.15, 1.0, 9.0
_LARGEST_TINTED, _MOST_TINTS_INSIDE = 0.5, 1500
"""A domain with a larger share of the nodes leaves the tints to those inside it, unless they would be mere specks."""
_GREY = -1


@dataclass(frozen=True, eq=False)
class DiscMap(Map):
    kind = "discs"

    centres: np.ndarray
    radii: np.ndarray
    tints: np.ndarray
    """A disc has its owner's, unless that is grey."""
    depths: np.ndarray
    """How many discs of its tint lie around each."""

    @classmethod
    def of(cls, nesting: Nesting) -> "DiscMap":
        centres, radii = nested_discs(nesting)
        return cls(nesting, centres[nesting.span(0)], centres, radii, *_tints_and_depths(nesting))

    @cached_property
    def bounds(self) -> Bounds:
        tops = self.nesting.span(self.nesting.top)
        centres, radii = self.centres[tops], self.radii[tops, None]
        (left, bottom), (right, top) = (centres - radii).min(0, initial=-1), (centres + radii).max(0, initial=1)
        return float(left), float(right), float(bottom), float(top)

    def bounds_around(self, domain: int) -> Bounds:
        (x, y), reach = self.centres[domain].tolist(), 1.12 * float(self.radii[domain]) + 2
        return x - reach, x + reach, y - reach, y + reach

    def name_place(self, domain: int, viewport: Viewport) -> np.ndarray | None:
        radius = self.radii[domain]
        return self.centres[domain] + (0, radius) if radius >= _SMALLEST_NAMED * viewport.pixel else None

    def domain_at(self, x: float, y: float, viewport: Viewport) -> int | None:
        """The innermost disc that is large enough to aim at, or else the outermost."""
        first = self.nesting.starts[min(self.nesting.top, 1)]
        centres = self.centres[first:]
        under = first + np.flatnonzero(np.hypot(centres[:, 0] - x, centres[:, 1] - y) <= self.radii[first:])
        if not len(under):
            return None
        large = under[self.radii[under] >= _SMALLEST_TO_CLICK * viewport.pixel]
        return int(self.nesting.originals[large[0] if len(large) else under[-1]])

    def paint(self, viewport: Viewport, selection: Selection, inks: Inks) -> Sheet:
        nesting, fine = self.nesting, finer(viewport)
        image, lowest, fineness = blank(fine, inks.paper), nesting.top, viewport.pixel / fine.pixel
        for level in range(nesting.top, 0, -1):
            discs = self._in_view(level, viewport, _SMALLEST_DISC)
            discs = discs[nesting.originals[discs] == discs]
            radii = self.radii[discs] / viewport.pixel
            fills, rims = self._colours(discs, level, selection, inks)
            if level == 1 and _SMALLEST_SPECK * viewport.pixel > NODE_RADIUS:
                # Nodes that are too small to paint lend their colour to their disc, so that a hub does not look empty.
                shares = np.clip(radii / 8, 0, 0.5) * STRENGTHS[selection.parts[discs]]
                fills = mixed(fills, inks.observed, shares[:, None])
            widths = np.clip(radii / 14, 0.3, 0.7 + 0.25 * level)
            _paint_discs(image, in_pixels(self.centres[discs], fine), fineness * radii, fills, fineness * widths, rims)
            lowest = level if (radii >= _SMALLEST_DISC).any() else lowest

        nodes = self._in_view(0, viewport, _SMALLEST_SPECK)
        radii = self.radii[nodes] / viewport.pixel
        if 0 < len(nodes) <= MOST_GLYPHS and np.median(radii) >= _SMALLEST_GLYPH:
            dots, lowest = Dots(nodes, radii * min(_LARGEST_GLYPH / np.median(radii), 1)), 0
        else:
            dots = Dots(nodes[:0], radii[:0])
            colours = self._node_colours(nodes, selection, inks)
            centres, no_rims = in_pixels(self.centres[nodes], fine), np.zeros_like(radii)
            _paint_discs(image, centres, 1.25 * fineness * radii, colours, no_rims, colours)
        if selection.domain is not None:
            (x, y), radius = in_pixels(self.centres[[selection.domain]], fine)[0], self.radii[selection.domain]
            paint_ring(image, x, y, radius / fine.pixel - fineness, radius / fine.pixel + 1.5 * fineness, inks.ink, 1.0)
        return Sheet(image, dots, lowest)

    def _in_view(self, level: int, viewport: Viewport, smallest: float) -> np.ndarray:
        span = self.nesting.span(level)
        is_shown = self.radii[span] >= smallest * viewport.pixel
        if level == 1:  # no larger disc would show that the tiny components are there
            is_shown |= self.nesting.is_aside[span]
        large = span.start + np.flatnonzero(is_shown)
        return large[touching(self.centres[large], self.radii[large], viewport)]

    def _colours(
        self, discs: np.ndarray, level: int, selection: Selection, inks: Inks
    ) -> tuple[np.ndarray, np.ndarray]:
        """Fills and rims. A tint pales inwards, so that the nodes lie on nearly bare paper."""
        tints, depths = self.tints[discs], self.depths[discs]
        hues = np.vstack([inks.tints, mixed(inks.paper, inks.border, 0.2)])[tints]
        shares = 1 - 0.85 * depths / np.maximum(depths + level - 1, 1)
        shares = np.where(tints == _GREY, 0.22 if level % 2 == self.nesting.top % 2 else 0.45, shares)
        strengths = STRENGTHS[selection.parts[discs], None]
        rims = mixed(mixed(inks.paper, hues, 1.5), inks.border, 0.12)
        return mixed(inks.paper, hues, strengths * shares[:, None]), mixed(inks.paper, rims, strengths)

    def _node_colours(self, nodes: np.ndarray, selection: Selection, inks: Inks) -> np.ndarray:
        nesting = self.nesting
        strengths = STRENGTHS[selection.parts[nodes]] * np.where(nesting.is_aside[nodes], ASIDE_STRENGTH, 1)
        is_member = nesting.origins[nesting.parents[nodes]] == nodes
        return mixed(inks.paper, np.where(is_member[:, None], inks.occupied, inks.observed), strengths[:, None])


def _tints_and_depths(nesting: Nesting) -> tuple[np.ndarray, np.ndarray]:
    tints, depths = np.full(len(nesting.parents), _GREY, np.int8), np.zeros(len(nesting.parents), np.int8)
    for level in range(nesting.top, 0, -1):
        discs = nesting.main_domains_on(level)
        discs = discs[nesting.originals[discs] == discs]
        parents = nesting.parents[discs]
        inherits = (parents != NO_DOMAIN) & (tints[parents] != _GREY)
        tints[discs[inherits]], depths[discs[inherits]] = tints[parents[inherits]], depths[parents[inherits]] + 1
        fresh = discs[~inherits]
        if level > 1:
            counts = np.bincount(nesting.parents[nesting.span(level - 1)])[fresh]
            is_small = nesting.sizes[fresh] <= _LARGEST_TINTED * nesting.graph.node_count
            fresh = fresh[is_small | (counts > _MOST_TINTS_INSIDE)]
        tints[fresh[np.argsort(-nesting.sizes[fresh], kind="stable")]] = np.arange(len(fresh)) % len(LIGHT_TINTS)
    return tints, depths


@kernel
def _paint_discs(
    image: np.ndarray, centres: np.ndarray, radii: np.ndarray, fills: np.ndarray, widths: np.ndarray, rims: np.ndarray
) -> None:
    for disc in range(len(radii)):
        x, y, radius = centres[disc, 0], centres[disc, 1], radii[disc]
        paint_ring(image, x, y, -1.0, radius, fills[disc], 1.0)
        if widths[disc]:
            paint_ring(image, x, y, radius - widths[disc], radius, rims[disc], 1.0)
