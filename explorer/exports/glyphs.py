"""A picture in one viewport on Matplotlib's axes, in the page's look. Lengths are in CSS pixels."""

from functools import cached_property
from typing import Any

import numpy as np

from explorer.drawing.contents import Contents
from explorer.drawing.loupe import loupe_for
from explorer.drawing.palette import LIGHT, Look, belief_colours, channels
from explorer.drawing.pictures import ReplayPicture, places_among
from explorer.drawing.shading import Shader
from explorer.drawing.sizing import Sizing
from explorer.drawing.style import STYLE, scaled
from explorer.drawing.viewport import Viewport
from explorer.exports.labels import legible, place_labels
from solvers.graph import labels_of
from solvers.support.wording import shortened

POINTS_PER_PIXEL = 0.75


class Glyphs:
    """Draws any step, and keeps what all steps share, since an animation draws many."""

    def __init__(
        self, picture: ReplayPicture, viewport: Viewport, pixel_ratio: float, most_links: int | None = None
    ) -> None:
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
        self._draw_arrows(axes, step)
        self._draw_nodes(axes, step)
        self._draw_labels(axes)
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
        is_member, is_pick = picture.occupied_at[nodes] <= step, picture.occupied_at[nodes] == step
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

        if step < len(picture.timeline.sentences) - 1 and is_pick.sum() <= STYLE.most.halos:
            halos = radii + STYLE.halo.gap + STYLE.halo.gap_per_unit * self.sizing.unit
            discs(is_pick, halos, LIGHT["star"], alpha=STYLE.halo.alpha, lw=0, zorder=3)
        rim, widths = "paper", (radii > style.least_rimmed_radius) * scaled(style.rim_width, radii)
        if picture.roles is not None:
            rim, widths = "occupied", is_member * scaled(style.role_ring_width, radii)
        if len(order := np.argsort(is_member, kind="stable")):
            discs(order, radii, colours[order], zorder=4, ec=LIGHT[rim], lw=POINTS_PER_PIXEL * widths[order])

    @cached_property
    def labels(self) -> list[tuple[str, np.ndarray]]:
        picture, view, sizing = self._picture, self._viewport, self.sizing
        is_roomy = len(self._contents.nodes) <= STYLE.most.labelled_nodes and sizing.unit > STYLE.label.least_unit
        if not is_roomy or view.width == view.height:  # a loupe has none
            return []
        order = np.lexsort((-picture.graph.degrees[sizing.nodes], picture.domains.sizes[sizing.nodes] == 0))
        nodes, corner = sizing.nodes[order], np.array([view.left, view.bottom])
        texts = [legible(shortened(label, STYLE.label.most_letters)) for label in labels_of(picture.graph, nodes)]
        places, ends = ((picture.positions[each] - corner) / view.pixel for each in (nodes, sizing.links))
        size = view.width, view.height
        placed = place_labels(texts, places, sizing.largest_radii[order], ends, size, sizing.font_size)
        return [(text, corner + middle * view.pixel) for text, middle in placed]

    def _draw_labels(self, axes: Any) -> None:
        # The backing keeps links from striking through. With parse_math off, a dollar sign stays a dollar sign.
        backing = {"boxstyle": "round,pad=0.08", "facecolor": LIGHT["paper"], "alpha": 0.85, "linewidth": 0}
        look = {"color": LIGHT["ink"], "parse_math": False, "bbox": backing, "zorder": 2.5}
        for text, middle in self.labels:
            axes.text(*middle, text, ha="center", va="center", size=POINTS_PER_PIXEL * self.sizing.font_size, **look)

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
