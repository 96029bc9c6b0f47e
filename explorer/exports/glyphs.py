"""A picture in one viewport on Matplotlib's axes, in the page's look. Lengths are in points."""

from functools import cached_property
from typing import Any

import numpy as np

from explorer.drawing.cells import cell_side
from explorer.drawing.loupe import loupe_for
from explorer.drawing.palette import LIGHT, Look
from explorer.drawing.pictures import ReplayPicture, places_among
from explorer.drawing.raster import mixed_colours
from explorer.drawing.scene import shows_links
from explorer.drawing.territory import territories
from explorer.drawing.viewport import Viewport, links_in_view, sides
from explorer.exports.labels import legible, place_labels
from solvers.graph import labels_of
from solvers.support.wording import shortened

_MOST_GLYPHS, _MOST_LINKS, _MOST_LABELS = 30_000, 60_000, 140
_RADIUS_PER_SPACING, _RADIUS_PER_LINK_LENGTH, _LARGEST_UNIT, _LARGEST_RADIUS = 0.15, 0.2, 7, 15
_SETTLED_ALPHA = 0.45
_MOST_ARROWS, _ARROW_HEAD = 2500, np.array([np.exp(-0.4j), 0, np.exp(0.4j)])
_LONG_STAR = 30
"""In radii of a usual node. Many longer ones would bury the nodes, so they fade sooner."""
_SPARSEST_ALPHA, _OVER_TERRITORY_ALPHA = 0.4, 0.2


class Glyphs:
    """Keeps what is the same in every step, since an animation draws many."""

    def __init__(
        self, picture: ReplayPicture, viewport: Viewport, pixels_per_point: float, most: int = _MOST_GLYPHS
    ) -> None:
        """With over `most` nodes in view, only the hubs are glyphs."""
        self._picture, self._viewport, self._pixels_per_point = picture, viewport, pixels_per_point
        self._codes = sides(picture.positions, viewport)
        self._in_view = np.flatnonzero(self._codes == 0)
        self._is_crowded = len(self._in_view) > most
        near = np.flatnonzero(sides(picture.positions, viewport.widened(0.1)) == 0)
        self.nodes = picture.hubs if self._is_crowded else near
        left, right, bottom, top = picture.bounds
        spans = np.array([right - left, top - bottom]) / viewport.pixel
        area = np.clip(spans, np.array([viewport.width, viewport.height]) / 3, [viewport.width, viewport.height]).prod()
        spacing, link_length = np.sqrt(area / max(len(self._in_view), 1)), picture.domains.link_length / viewport.pixel
        roomy = min(_RADIUS_PER_SPACING * spacing, _RADIUS_PER_LINK_LENGTH * link_length)
        self.unit = float(np.clip(roomy, 0.35, _LARGEST_UNIT))
        radii = np.clip(self.unit * picture.domains.weights(self.nodes), 2 if self._is_crowded else 0, _LARGEST_RADIUS)
        self._radii = np.minimum(radii, picture.domains.rooms[self.nodes] / viewport.pixel)

    def radii_at(self, step: int) -> np.ndarray:
        return np.where(self._picture.occupied_at[self.nodes] <= step, self._radii[1], self._radii[0])

    def draw(self, axes: Any, step: int) -> None:
        view = self._viewport
        has_beliefs = bool(self._picture.looks_at(self._in_view, step)[1].any())
        self._draw_territories(axes, step)
        if self._is_crowded:
            self._draw_mixture(axes, step)
        else:
            self._draw_links(axes, step, 0.5 if has_beliefs else 1)
            self._draw_stars(axes, step, _SETTLED_ALPHA if has_beliefs else 0.9)
            self._draw_ties(axes, step)
            self._draw_arrows(axes, step)
        self._draw_nodes(axes, step, has_beliefs)
        self._draw_labels(axes)
        axes.set(xlim=(view.left, view.right), ylim=(view.bottom, view.top))
        axes.set_axis_off()
        if self._loupe:
            self._draw_loupe(axes, step, *self._loupe)

    def _finer(self, pixels_per_point: float) -> Viewport:
        view = self._viewport
        return Viewport(*view.bounds, round(view.width * pixels_per_point), round(view.height * pixels_per_point))

    def _show(self, axes: Any, colours: np.ndarray, alphas: np.ndarray, view: Viewport, zorder: int) -> None:
        image = np.column_stack([colours, alphas]).reshape(view.height, view.width, 4)
        axes.imshow(image, origin="lower", extent=view.bounds, aspect="auto", interpolation="bilinear", zorder=zorder)

    @cached_property
    def _territories(self) -> Any:
        return territories(self._picture.domains, self._finer(self._pixels_per_point))

    def _draw_territories(self, axes: Any, step: int) -> None:
        if ground := self._territories:
            self._show(axes, ground.light_colours(), ground.alpha_at(step), self._finer(self._pixels_per_point), 0)

    def _draw_mixture(self, axes: Any, step: int) -> None:
        view = self._finer(1 / cell_side(len(self._in_view), self._viewport))
        picture, nodes = self._picture, self._in_view
        colours = _colours(picture, nodes, step).astype(np.float32)
        if self._territories:
            colours[picture.looks_at(nodes, step)[0] == Look.OBSERVED, 3] = _OVER_TERRITORY_ALPHA
        colours[picture.domains.is_aside[nodes], 3] = _SETTLED_ALPHA
        counts, means = mixed_colours(picture.positions[nodes], colours, view)
        density = np.minimum(np.log1p(counts) / np.log1p(1.5 * counts[counts > 0].mean()), 1)
        alphas = means[:, 3] * (_SPARSEST_ALPHA + (1 - _SPARSEST_ALPHA) * density)
        self._show(axes, np.clip(means[:, :3], 0, 1), np.clip(alphas, 0, 1), view, 2)

    def _lines(self, axes: Any, pairs: np.ndarray, colour: str, width: float, alpha: float) -> None:
        from matplotlib.collections import LineCollection

        ends = list(self._picture.positions[pairs])
        lines = LineCollection(ends, colors=LIGHT[colour], linewidths=width, alpha=alpha, zorder=1)
        axes.add_collection(lines, autolim=False)

    def _coverage(self, pairs: np.ndarray) -> float:
        view, ends = self._viewport, self._picture.positions[pairs]
        lengths = np.minimum(np.linalg.norm(ends[:, 0] - ends[:, 1], axis=1) / view.pixel, view.width)
        return float(lengths.sum()) / (view.width * view.height)

    @cached_property
    def _links(self) -> np.ndarray:
        if not shows_links(self._picture):
            return np.empty((0, 2), np.int32)
        return links_in_view(self._picture.graph, self._codes, _MOST_LINKS, passing=False)[0]

    def _draw_links(self, axes: Any, step: int, strength: float) -> None:
        has_discs = self._picture.domains.placement.discs is not None
        alpha = strength * (0.3 if has_discs else 0.62) / (1 + 5 * self._coverage(self._links))
        is_live, width = self._picture.links_gone_at(self._links) > step, float(np.clip(self.unit / 5, 0.45, 1.2))
        self._lines(axes, self._links[~is_live], "link", width, 0.8 * alpha)
        self._lines(axes, self._links[is_live], "link", width, 1.25 * alpha)

    def _draw_stars(self, axes: Any, step: int, alpha: float) -> None:
        picture, nodes = self._picture, self.nodes
        observers = picture.domains.observers[nodes]
        is_joined = (observers >= 0) & (picture.observed_at[nodes] <= step) & (picture.occupied_at[nodes] > step)
        pairs, width = np.column_stack([nodes, observers])[is_joined], float(np.clip(self.unit / 2.4, 0.3, 2.6))
        lengths = np.linalg.norm(picture.positions[pairs[:, 0]] - picture.positions[pairs[:, 1]], axis=1)
        is_long = lengths > _LONG_STAR * self.unit * self._viewport.pixel
        for group, budget in ((pairs[is_long], 0.045), (pairs[~is_long], 0.2)):
            self._lines(axes, group, "star", width, min(alpha, budget / (width * self._coverage(group) + 1e-9)))

    def _draw_ties(self, axes: Any, step: int) -> None:
        pairs, steps = self._picture.ties(self.nodes)
        is_backbone = self._picture.timeline.problem.connected
        width = np.clip(1.1 * self.unit, 1, 6) if is_backbone else np.clip(self.unit / 2.4, 0.3, 2.6)
        alpha = max(min(0.9, 20 / np.sqrt(len(pairs) + 1)), 0.4 if is_backbone else 0)
        self._lines(axes, pairs[steps <= step], "occupied" if is_backbone else "star", float(width), alpha)

    def _draw_arrows(self, axes: Any, step: int) -> None:
        from matplotlib.collections import PolyCollection

        picture, pixel = self._picture, self._viewport.pixel
        if (ways := picture.ways(self._links)) is None or len(ways) > _MOST_ARROWS or not len(self.nodes):
            return
        tails, heads = np.vstack([self._links[ways & 1 > 0], self._links[ways & 2 > 0, ::-1]]).T
        start, end = (picture.positions[nodes] @ np.array([1, 1j]) for nodes in (tails, heads))
        rims = self._radii.max(axis=0)[places_among(self.nodes, heads)] + 0.7
        way = np.exp(1j * np.angle(end - start))[:, None] * pixel
        corners = end[:, None] - way * (rims[:, None] + np.clip(1.5 * self.unit, 4, 9) * _ARROW_HEAD)
        colours = np.where(picture.occupied_at[tails] <= step, LIGHT["star"], LIGHT["unobserved"])
        shapes = PolyCollection(list(np.stack([corners.real, corners.imag], 2)), facecolors=colours, lw=0, zorder=2)
        axes.add_collection(shapes, autolim=False)

    def _draw_nodes(self, axes: Any, step: int, has_beliefs: bool) -> None:
        picture, nodes = self._picture, self.nodes
        is_member, colours = picture.occupied_at[nodes] <= step, _colours(picture, nodes, step)
        radii, is_pick = self.radii_at(step), picture.occupied_at[nodes] == step
        if has_beliefs and picture.roles is None:
            colours[~picture.looks_at(nodes, step)[1] & ~is_pick, 3] = 1.3 * _SETTLED_ALPHA
        if step < len(picture.timeline.sentences) - 1:
            halos = radii[is_pick] + 1.2 + 0.8 * self.unit
            axes.scatter(
                *picture.positions[nodes[is_pick]].T, (2 * halos) ** 2, LIGHT["star"], alpha=0.3, lw=0, zorder=3
            )
        colours[picture.domains.is_aside[nodes], 3] = _SETTLED_ALPHA
        order = np.argsort(is_member, kind="stable")
        rims = {"edgecolors": LIGHT["paper"], "linewidths": np.where(radii > 2.5, 0.7, 0)[order] if len(nodes) else 0}
        if picture.roles is not None:
            rims = {"edgecolors": LIGHT["occupied"], "linewidths": (is_member * np.minimum(radii / 3, 1.6))[order]}
        axes.scatter(*picture.positions[nodes[order]].T, (2 * radii[order]) ** 2, colours[order], zorder=4, **rims)

    @cached_property
    def font_size(self) -> float:
        return 10 if self.unit > 5 else 8

    @cached_property
    def labels(self) -> list[tuple[str, np.ndarray]]:
        picture, view = self._picture, self._viewport
        if len(self.nodes) > _MOST_LABELS or self._is_crowded or view.width == view.height:  # a loupe has none
            return []
        order = np.lexsort((-picture.graph.degrees[self.nodes], picture.domains.sizes[self.nodes] == 0))
        nodes, corner = self.nodes[order], np.array([view.left, view.bottom])
        texts = [legible(shortened(label, 22)) for label in labels_of(picture.graph, nodes)]
        places, ends = ((picture.positions[each] - corner) / view.pixel for each in (nodes, self._links))
        placed = place_labels(
            texts, places, self._radii.max(axis=0)[order], ends, (view.width, view.height), self.font_size
        )
        return [(text, corner + middle * view.pixel) for text, middle in placed]

    def _draw_labels(self, axes: Any) -> None:
        # The backing keeps links from striking through. With parse_math off, a dollar sign stays a dollar sign.
        backing = {"boxstyle": "round,pad=0.08", "facecolor": LIGHT["paper"], "alpha": 0.85, "linewidth": 0}
        look = {"color": LIGHT["ink"], "size": self.font_size, "parse_math": False, "bbox": backing, "zorder": 2.5}
        for text, middle in self.labels:
            axes.text(*middle, text, ha="center", va="center", **look)

    @cached_property
    def _loupe(self) -> "tuple[Glyphs, tuple[int, int]] | None":
        loupe = loupe_for(self._picture, self._in_view, self._viewport)
        return (Glyphs(self._picture, loupe.viewport, self._pixels_per_point), loupe.corner) if loupe else None

    def _draw_loupe(self, axes: Any, step: int, close_up: "Glyphs", corner: tuple[int, int]) -> None:
        view, near = self._viewport, close_up._viewport
        size = np.array([near.width / view.width, near.height / view.height])
        inset = axes.inset_axes((*(0.005 + np.multiply(corner, 0.99 - size)), *size), zorder=6)
        close_up.draw(inset, step)
        inset.set_axis_on()
        inset.set(xticks=[], yticks=[])
        axes.indicate_inset_zoom(inset, edgecolor=LIGHT["ink"], alpha=0.9, zorder=5)


def belief_ramp() -> Any:
    from matplotlib.colors import LinearSegmentedColormap

    return LinearSegmentedColormap.from_list("beliefs", [LIGHT[name] for name in ("unlikely", "possible", "certain")])


def _colours(picture: ReplayPicture, nodes: np.ndarray, step: int) -> np.ndarray:
    from matplotlib.colors import to_rgba_array

    looks, shows_belief = picture.looks_at(nodes, step)
    colours = to_rgba_array([LIGHT[look.name.lower()] for look in Look])[looks]
    if shows_belief.any():
        colours[shows_belief] = belief_ramp()(picture.beliefs_at(step)[nodes[shows_belief]] / 255)
    return colours
