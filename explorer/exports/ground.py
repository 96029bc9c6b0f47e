"""The circles and the scale bar of a picture of points, on Matplotlib's axes."""

from typing import Any

import numpy as np

from explorer.drawing.ground import ground_of, outlines, scale_bar
from explorer.drawing.palette import LIGHT
from explorer.drawing.pictures import Picture
from explorer.drawing.style import STYLE
from explorer.drawing.viewport import Viewport


def draw_ground(axes: Any, picture: Picture, view: Viewport, step: int, points_per_pixel: float) -> None:
    from matplotlib.collections import PolyCollection
    from matplotlib.patheffects import withStroke

    if (ground := ground_of(picture, view)) is None:
        return
    circle, bar = STYLE.circle, STYLE.scale_bar
    circles = PolyCollection(list(outlines(picture, ground, step)), lw=points_per_pixel * circle.rim_width, zorder=0.5)
    circles.set(facecolor=(LIGHT["observed"], circle.fill_alpha), edgecolor=(LIGHT["star"], circle.rim_alpha))
    circles.set_gid("circles")
    axes.add_collection(circles, autolim=False)
    pixels, text = scale_bar(ground, view.pixel)
    corners = np.array([[0, bar.tick], [0, 0], [pixels, 0], [pixels, bar.tick], [bar.tick, bar.tick]]) + bar.margin
    corners = corners * view.pixel + [view.left, view.bottom]
    look = {"color": LIGHT["ink"], "zorder": 6, "path_effects": [withStroke(linewidth=3, foreground=LIGHT["paper"])]}
    axes.plot(*corners[:4].T, lw=1.5 * points_per_pixel, gid="scale-bar", **look)
    axes.text(*corners[4], text, size=points_per_pixel * STYLE.label.font_size, **look)
