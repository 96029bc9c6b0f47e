"""BP's needs, percentages and swinging nodes on Matplotlib's axes, as `needs.js` paints them in the page."""

from typing import Any

import numpy as np

from explorer.drawing.palette import LIGHT, belief_colours
from explorer.drawing.pictures import Picture, places_among
from explorer.drawing.sizing import Sizing
from explorer.drawing.style import STYLE, scaled
from explorer.drawing.viewport import Viewport, sides

_POINTS_PER_CURVE = 10


def draw_needs(axes: Any, picture: Picture, sizing: Sizing, viewport: Viewport, step: int, points: float) -> None:
    """`points` is the size of a pixel."""
    from matplotlib.collections import LineCollection, PolyCollection

    look, (pairs, shares) = STYLE.need, picture.needs_at(step)
    is_in_view = (sides(picture.positions, viewport)[pairs] == 0).any(axis=1)
    is_legible = is_in_view.sum() <= 2 * look.most_links
    is_legible &= picture.domains.link_length / viewport.pixel >= look.least_link_length
    is_drawn = is_in_view & (shares >= (look.least_share if is_legible else 1 / 8))
    pairs, shares = pairs[is_drawn], shares[is_drawn]
    if not len(pairs):
        return
    if not is_legible:
        alpha = shares * min((look.most_links / len(pairs)) ** 0.5, 1)
        lines = LineCollection(list(picture.positions[pairs]), colors=LIGHT["possible"], linewidths=points, zorder=2)
        lines.set_alpha(alpha)
        axes.add_collection(lines, autolim=False)
        return
    start, end = (picture.positions[nodes] @ np.array([1, 1j]) / viewport.pixel for nodes in pairs.T)
    rims = (np.append(sizing.radii_at(step), 3)[places_among(sizing.nodes, pairs.ravel())] + 1.5).reshape(-1, 2).T
    length = np.maximum(np.abs(end - start), 1e-6)
    room = np.maximum(length - rims.sum(axis=0), 0)
    width = np.minimum(look.least_width + shares * scaled(look.width, sizing.unit), room / 3)
    bend = np.minimum(look.bend * length, look.most_bend) + width
    control = (start + end) / 2 + 1j * bend * (end - start) / length

    def toward(place: np.ndarray, reach: np.ndarray) -> np.ndarray:
        return place + reach * np.exp(1j * np.angle(control - place))

    def corners(places: np.ndarray) -> list[np.ndarray]:
        return list(viewport.pixel * np.stack([places.real.T, places.imag.T], axis=2))

    tip = toward(end, rims[1])
    base = toward(end, rims[1] + np.minimum(look.least_head + look.head_per_width * width, room / 2))
    along = np.linspace(0, 1, _POINTS_PER_CURVE)[:, None]
    curves = (1 - along) ** 2 * toward(start, rims[0]) + 2 * along * (1 - along) * control + along**2 * base
    heads = np.array([tip, base + 0.5j * (tip - base), base - 0.5j * (tip - base)])
    for shapes in (
        LineCollection(corners(curves), colors=LIGHT["possible"], linewidths=points * width, capstyle="butt"),
        PolyCollection(corners(heads), facecolors=LIGHT["possible"], linewidths=0),
    ):
        shapes.set(alpha=look.least_alpha + (1 - look.least_alpha) * shares, zorder=2)
        axes.add_collection(shapes, autolim=False)


def draw_on_nodes(axes: Any, picture: Picture, sizing: Sizing, step: int, points: float) -> None:
    radii, nodes = sizing.radii_at(step), sizing.nodes
    if (is_swinging := np.isin(nodes, picture.swinging_at(step))).any():
        width = points * scaled(STYLE.need.swing_ring_width, sizing.unit)
        areas = (2 * points * (radii[is_swinging] + 1.5)) ** 2
        axes.scatter(*picture.positions[nodes[is_swinging]].T, areas, "none", ec=LIGHT["ink"], lw=width, zorder=5)
    shows_belief = picture.looks_at(nodes, step)[1] & (radii >= STYLE.percent.least_radius)
    if not (sizing.least_believed and shows_belief.any()):
        return
    chances = picture.beliefs_at(step)[nodes[shows_belief]] / 255
    is_light = belief_colours(chances) @ (0.3, 0.6, 0.1) > STYLE.percent.dark_text_from
    for node, radius, chance, light in zip(nodes[shows_belief], radii[shows_belief], chances, is_light, strict=True):
        text = f"{100 * chance:.0f}"
        size = points * min(radius * (0.8 if len(text) > 2 else 1), 15)
        look = {"size": size, "color": "#111" if light else "#fff", "zorder": 5, "clip_on": True}
        axes.text(*picture.positions[node], text, ha="center", va="center_baseline", **look)
