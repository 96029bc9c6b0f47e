"""A picture in one viewport on Matplotlib's axes, in the page's look. Lengths are in CSS pixels."""

from functools import cached_property
from typing import Any

import numpy as np

from explorer.drawing.contents import Contents
from explorer.drawing.loupe import loupe_for
from explorer.drawing.palette import LIGHT, Look, belief_colours, channels
from explorer.drawing.pictures import Picture, places_among
from explorer.drawing.shading import Shader
from explorer.drawing.sizing import Sizing
from explorer.drawing.style import STYLE, scaled
from explorer.drawing.viewport import Viewport
from explorer.exports.ground import draw_ground
from explorer.exports.labels import draw_labels, legible, place_labels, text_width
from explorer.exports.needs import draw_needs, draw_on_nodes
from solvers.graph import labels_of
from solvers.problem.definition import Pins
from solvers.support.wording import shortened

POINTS_PER_PIXEL = 0.75
PIN_MARKERS = {"occupied": "s", "forbidden": "x"}

_MOST_NAMED = 400
_MOST_NAMED_OVER_NODES = 20
"""With at most this many names, one that has no free place may cover other nodes."""
_TARGET_RING = 2.5
_SMALL_FONT_SIZE, _LEAST_FONT_SIZE = 9, 6


class Glyphs:
    """Draws any step, and keeps what all steps share, since an animation draws many."""

    def __init__(self, picture: Picture, viewport: Viewport, pixel_ratio: float, most_links: int | None = None) -> None:
        self._picture, self._viewport, self._pixel_ratio = picture, viewport, pixel_ratio
        self._contents = Contents(picture, viewport, most_links)
        self.sizing, self._shader = Sizing(self._contents), Shader(self._contents, pixel_ratio)

    def draw(self, axes: Any, step: int) -> None:
        from matplotlib.collections import LineCollection

        view = self._viewport
        if not self._shader.is_blank:
            axes.imshow(self._shader.image(step), extent=view.bounds, aspect="auto", interpolation="nearest", zorder=0)
        for _, pairs, colour, width, alpha in self.sizing.strokes(step):
            look: dict[str, Any] = {"colors": LIGHT[colour], "linewidths": POINTS_PER_PIXEL * width, "alpha": alpha}
            axes.add_collection(LineCollection(list(self._picture.positions[pairs]), zorder=1, **look), autolim=False)
        if view.width != view.height:  # a loupe has none
            draw_ground(axes, self._picture, view, step, POINTS_PER_PIXEL)
        self._draw_arrows(axes, step)
        draw_needs(axes, self._picture, self.sizing, view, step, POINTS_PER_PIXEL)
        self._draw_nodes(axes, step)
        draw_on_nodes(axes, self._picture, self.sizing, step, POINTS_PER_PIXEL)
        self._draw_pins(axes)
        self._draw_labels(axes, step)
        axes.set(xlim=(view.left, view.right), ylim=(view.bottom, view.top))
        axes.set_axis_off()
        if self._loupe:
            self._draw_loupe(axes, step, *self._loupe)

    def _draw_arrows(self, axes: Any, step: int) -> None:
        from matplotlib.collections import PolyCollection

        picture, sizing, style = self._picture, self.sizing, STYLE.arrow
        if not len(sizing.arcs):
            return
        tails, heads = sizing.arcs.T
        start, end = (picture.positions[nodes] @ np.array([1, 1j]) for nodes in (tails, heads))
        rims = sizing.largest_radii[places_among(sizing.nodes, heads)] + 1
        way = np.exp(1j * np.angle(end - start))[:, None] * self._viewport.pixel
        head = scaled(style.size, sizing.unit) * np.exp(1j * style.half_angle * np.array([-1, 0, 1])) * [1, 0, 1]
        corners, observes = end[:, None] - way * (rims[:, None] + head), picture.occupied_at[tails] <= step
        shapes = PolyCollection(list(np.stack([corners.real, corners.imag], 2)), lw=0, zorder=2)
        shapes.set(facecolor=np.where(observes, LIGHT["star"], LIGHT["link"]))
        shapes.set(alpha=np.where(observes, style.observing_alpha, style.alpha))
        axes.add_collection(shapes, autolim=False)

    def _draw_nodes(self, axes: Any, step: int) -> None:
        picture, nodes, radii, style = self._picture, self.sizing.nodes, self.sizing.radii_at(step), STYLE.node
        is_member, is_pick = picture.occupied_at[nodes] <= step, (picture.occupied_at[nodes] == step) & (step > 0)
        looks, shows_belief = picture.looks_at(nodes, step)
        colours = np.array([channels(LIGHT[look.name.lower()]) for look in Look])[looks]
        is_dimmed = picture.domains.is_aside[nodes]
        if shows_belief.any():
            colours[shows_belief] = belief_colours(picture.beliefs_at(step)[nodes[shows_belief]] / 255)
            is_dimmed |= ~shows_belief & ~is_pick & (picture.roles is None)
        colours = np.column_stack([colours / 255, np.where(is_dimmed, style.dimmed_alpha, 1)])

        def discs(chosen: np.ndarray, radii: np.ndarray, colours: Any, **look: Any) -> None:
            axes.scatter(
                *picture.positions[nodes[chosen]].T, (2 * POINTS_PER_PIXEL * radii[chosen]) ** 2, colours, **look
            )

        if step < picture.last_step and is_pick.sum() <= STYLE.most.halos:
            halos = radii + STYLE.halo.gap + STYLE.halo.gap_per_unit * self.sizing.unit
            discs(is_pick, halos, LIGHT["star"], alpha=STYLE.halo.alpha, lw=0, zorder=3)
        rim, widths = "paper", (radii > style.least_rimmed_radius) * scaled(style.rim_width, radii)
        if picture.roles is not None:
            rim, widths = "occupied", is_member * scaled(style.role_ring_width, radii)
        if picture.roles is not None and (is_target := np.isin(nodes, picture.featured_targets)).any():
            discs(is_target, radii + _TARGET_RING, "none", ec=LIGHT["observed"], lw=POINTS_PER_PIXEL * 2, zorder=5)
        is_site = np.zeros(len(nodes), bool) if picture.sites is None else picture.sites[nodes]
        is_bus = np.zeros(len(nodes), bool) if picture.zero_injection is None else picture.zero_injection[nodes]
        is_inferred = picture.are_inferred(nodes, step)
        colours[is_inferred, :3] = np.divide(channels(LIGHT["paper"]), 255)
        edges = np.where(is_inferred, LIGHT["observed"], LIGHT[rim])
        widths = POINTS_PER_PIXEL * np.where(is_inferred, scaled(STYLE.inferred.rim_width, radii), widths)
        order = np.lexsort((is_member, self.sizing.is_featured))
        order = order[~(is_site | is_bus)[order]]
        if len(order):
            discs(order, radii, colours[order], zorder=4, ec=edges[order], lw=widths[order])
        if is_bus.any():
            look = {"marker": (3, 0, 0), "ec": edges[is_bus], "lw": widths[is_bus], "gid": "zero-injection"}
            discs(is_bus, STYLE.zero_injection.corner * radii, colours[is_bus], zorder=4, **look)
        if is_site.any():
            # Matplotlib measures a diamond by its side.
            sides = STYLE.site.corner * np.maximum(radii, STYLE.site.least_radius) / np.sqrt(2)
            rims = np.where(is_member[is_site], LIGHT[rim], LIGHT["link"])
            width = POINTS_PER_PIXEL * STYLE.site.rim_width
            discs(is_site, sides, colours[is_site], marker="D", zorder=4, ec=rims, lw=width, gid="sites")

    def _draw_pins(self, axes: Any) -> None:
        if pins := self._picture.pins:
            radii = np.zeros(self._picture.graph.node_count)
            radii[self.sizing.nodes] = self.sizing.largest_radii
            draw_pins(axes, pins, self._picture.positions, radii)

    @property
    def _is_roomy(self) -> bool:
        return len(self._contents.nodes) <= STYLE.most.labelled_nodes and self.sizing.unit > STYLE.label.least_unit

    @cached_property
    def _names_featured(self) -> bool:
        """Whether only the featured nodes are named. In a close-up of some other part, all are."""
        featured = self._picture.featured
        return bool(len(featured)) and (not self._is_roomy or bool(np.isin(featured, self._contents.nodes).all()))

    @property
    def labels(self) -> list[tuple[str, np.ndarray]]:
        """The page's: of the featured nodes, or of all if they are few, and else of none."""
        return list(self._labels.values()) if self._is_roomy or self._names_featured else []

    @cached_property
    def _labels(self) -> dict[int, tuple[str, np.ndarray]]:
        """By node. A still image has no hover, so among many nodes it names the members and the pinned ones."""
        picture, view, sizing = self._picture, self._viewport, self.sizing
        if self._names_featured:
            return self._featured_labels()
        if self._contents.is_crowded or view.width == view.height:  # a loupe has none
            return {}
        is_pinned = np.isin(sizing.nodes, [*picture.pins.occupied, *picture.pins.forbidden])
        matters = is_pinned | (picture.domains.sizes[sizing.nodes] > 0)
        order = np.lexsort((-picture.graph.degrees[sizing.nodes], ~matters, ~is_pinned))
        nodes, corner = sizing.nodes[order], np.array([view.left, view.bottom])
        count = len(nodes) if self._is_roomy else matters.sum() if matters.sum() <= _MOST_NAMED else is_pinned.sum()
        named = nodes[: min(count, _MOST_NAMED)]
        texts = [legible(shortened(label, STYLE.label.most_letters)) for label in labels_of(picture.graph, named)]
        places, ends = ((picture.positions[each] - corner) / view.pixel for each in (nodes, sizing.links))
        radii = np.where(is_pinned, _mark_radius(sizing.largest_radii), sizing.largest_radii)[order]
        insists = not self._is_roomy and len(named) <= _MOST_NAMED_OVER_NODES
        placed = place_labels(texts, places, radii, ends, (view.width, view.height), self._font_size, insists=insists)
        return {int(nodes[index]): (texts[index], corner + middle * view.pixel) for index, middle in placed.items()}

    def _featured_labels(self) -> dict[int, tuple[str, np.ndarray]]:
        """They may cover the other nodes, which are only a background."""
        picture, view, sizing = self._picture, self._viewport, self.sizing
        chosen = np.flatnonzero(sizing.is_featured & np.isin(sizing.nodes, self._contents.nodes))
        chosen = chosen[np.argsort(~np.isin(sizing.nodes[chosen], picture.featured_targets), kind="stable")]
        nodes, corner = sizing.nodes[chosen], np.array([view.left, view.bottom])
        texts = [legible(shortened(label, STYLE.label.most_letters)) for label in labels_of(picture.graph, nodes)]
        stars = np.column_stack([nodes, picture.domains.observers[nodes]])
        places, ends = ((picture.positions[each] - corner) / view.pixel for each in (nodes, stars[stars[:, 1] >= 0]))
        radii = sizing.largest_radii[chosen] + _TARGET_RING
        placed = place_labels(texts, places, radii, ends, (view.width, view.height), self._font_size, insists=True)
        return {int(nodes[index]): (texts[index], corner + middle * view.pixel) for index, middle in placed.items()}

    @property
    def _font_size(self) -> float:
        return self.sizing.font_size if self._is_roomy or self._names_featured else _SMALL_FONT_SIZE

    def _draw_labels(self, axes: Any, step: int) -> None:
        picture = self._picture
        shown = (
            label
            for node, label in self._labels.items()
            if self._is_roomy
            or self._names_featured
            or picture.occupied_at[node] <= step
            or node in picture.pins.forbidden
        )
        draw_labels(
            axes, shown, POINTS_PER_PIXEL * self._font_size, is_on_top=self._names_featured or not self._is_roomy
        )
        # A member with no free place beside it may be large enough to hold its name.
        sizing, radii = self.sizing, self.sizing.radii_at(step)
        is_large = (picture.occupied_at[sizing.nodes] <= step) & (radii >= _LEAST_FONT_SIZE)
        look = {"color": LIGHT["paper"], "ha": "center", "va": "center_baseline", "parse_math": False, "clip_on": True}
        for node, radius in zip(sizing.nodes[is_large].tolist(), radii[is_large], strict=True):
            text = legible(labels_of(picture.graph, [node])[0])
            size = min(self._font_size, 1.7 * radius / max(text_width(text), 1))
            if node not in self._labels and size >= _LEAST_FONT_SIZE:
                axes.text(*picture.positions[node], text, size=POINTS_PER_PIXEL * size, zorder=5, **look)

    @cached_property
    def _loupe(self) -> "tuple[Glyphs, tuple[int, int]] | None":
        loupe = loupe_for(self._picture, self._contents.nodes, self._viewport)
        return (Glyphs(self._picture, loupe.viewport, self._pixel_ratio), loupe.corner) if loupe else None

    def _draw_loupe(self, axes: Any, step: int, close_up: "Glyphs", corner: tuple[int, int]) -> None:
        view, near = self._viewport, close_up._viewport
        size = np.array([near.width / view.width, near.height / view.height])
        inset = axes.inset_axes((*(0.005 + np.multiply(corner, 0.99 - size)), *size), zorder=6)
        close_up.draw(inset, step)
        inset.set_axis_on()
        inset.set(xticks=[], yticks=[])
        axes.indicate_inset_zoom(inset, edgecolor=LIGHT["ink"], alpha=0.9, zorder=5)


def draw_pins(axes: Any, pins: Pins, positions: np.ndarray, radii: np.ndarray) -> None:
    """As in the page: a square around a node that is pinned as occupied, and a cross on a forbidden one."""
    for kind, marker in PIN_MARKERS.items():
        if nodes := sorted(getattr(pins, kind)):
            sizes = (1.6 * POINTS_PER_PIXEL * _mark_radius(radii[nodes])) ** 2
            ink = {"fc": "none", "ec": LIGHT["ink"]} if kind == "occupied" else {"color": LIGHT["ink"]}
            axes.scatter(*positions[nodes].T, sizes, marker=marker, lw=1.3, zorder=5, gid=f"pins-{kind}", **ink)


def _mark_radius(radii: np.ndarray) -> np.ndarray:
    return np.maximum(radii, 3) * 1.2 + 4
