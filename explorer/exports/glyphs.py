"""A picture in one viewport on Matplotlib's axes: its shaded image, marks and names, its scale bar and its loupe."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np

from explorer.drawing.contents import Contents
from explorer.drawing.ground import Ground, ground_of, scale_bar
from explorer.drawing.loupe import loupe_for
from explorer.drawing.marks import Marks, marks_of, pin_marks
from explorer.drawing.palette import LIGHT, PRINT_COLOURS
from explorer.drawing.pictures import Picture
from explorer.drawing.shading import Shader
from explorer.drawing.style import STYLE
from explorer.drawing.viewport import Viewport
from explorer.exports.labels import Names, draw_labels
from solvers.problem.definition import Pins

if TYPE_CHECKING:
    from matplotlib.axes import Axes

POINTS_PER_PIXEL = 0.75
# Matplotlib's marker for each shape, and its size as a multiple of the distance from its middle to a corner.
_MARKERS = {
    "disc": ("o", 2),
    "triangle": ((3, 0, 0), 2),
    "diamond": ("D", 2**0.5),
    "square": ("s", 2**0.5),
    "cross": ("x", 2**0.5),
}


class Glyphs:
    """Draws any step, and keeps what all steps share, since an animation draws many."""

    def __init__(self, picture: Picture, viewport: Viewport, pixel_ratio: float, most_links: int | None = None) -> None:
        self._contents = contents = Contents(picture, viewport, most_links)
        self._shader, self._names = Shader(contents, pixel_ratio), Names(contents)
        self._ground, self._loupe = ground_of(picture, viewport), loupe_for(picture, contents.nodes, viewport)
        if self._loupe:
            self._close_up = Shader(Contents(picture, self._loupe.viewport), pixel_ratio)

    def draw(self, axes: "Axes", step: int) -> None:
        view, names = self._contents.viewport, self._names
        _draw_view(axes, self._shader, step)
        axes.set_axis_off()
        draw_labels(axes, names.beside(step), POINTS_PER_PIXEL * names.font_size, is_on_top=names.may_cover_nodes)
        paint(axes, [names.inside(step)])
        if self._ground:
            _draw_scale_bar(axes, self._ground, view)
        if self._loupe:
            size = np.array([self._loupe.viewport.width / view.width, self._loupe.viewport.height / view.height])
            inset = axes.inset_axes((*(0.005 + np.multiply(self._loupe.corner, 0.99 - size)), *size), zorder=6)
            _draw_view(inset, self._close_up, step, without=("circles", "circle-rims"))
            axes.indicate_inset_zoom(inset, edgecolor=LIGHT["ink"], alpha=0.9, zorder=5)


def paint(axes: "Axes", layers: Iterable[Marks]) -> None:
    """Lines and areas go under the names of a roomy picture, and all other marks over them."""
    from matplotlib.collections import LineCollection, PolyCollection

    for marks in (each for each in layers if len(each.places)):
        colours, rims = _colours(marks.colour), _colours(marks.rim)
        colours[:, 3] *= marks.alpha
        rims[:, 3] *= marks.alpha
        places, sizes = marks.places, POINTS_PER_PIXEL * marks.size
        look: dict[str, Any] = {"gid": marks.name, "zorder": 2 if places.ndim == 3 and marks.name != "slices" else 5}
        if marks.name == "patches":
            look |= {"capstyle": "round", "zorder": -1}
        if marks.shape == "line":
            axes.add_collection(LineCollection(list(places), colors=colours, lw=sizes, **look), autolim=False)
        elif marks.shape == "area":
            axes.add_collection(PolyCollection(list(places), facecolors=colours, lw=0, **look), autolim=False)
        elif marks.shape == "text":
            look = {"ha": "center", "va": "center_baseline", "parse_math": False, "clip_on": True, "zorder": 5}
            for (x, y), text, size, colour in zip(places, marks.texts, sizes, colours, strict=True):
                axes.text(x, y, text, size=size, color=colour, **look)
        else:
            look["marker"], factor = _MARKERS[marks.shape]
            dots = axes.scatter(places[:, 0], places[:, 1], (factor * sizes) ** 2, **look)
            dots.set(facecolor=colours, edgecolor=rims, linewidth=POINTS_PER_PIXEL * marks.rim_width)


def _colours(names: np.ndarray) -> np.ndarray:
    from matplotlib.colors import to_rgba_array

    distinct, places = np.unique(names, return_inverse=True)
    return to_rgba_array([PRINT_COLOURS[name] for name in distinct])[places]


def draw_pins(axes: "Axes", pins: Pins, positions: np.ndarray, radii: np.ndarray) -> None:
    paint(axes, pin_marks(pins, positions, radii))


def _draw_view(axes: "Axes", shader: Shader, step: int, without: tuple[str, ...] = ()) -> None:
    view = shader.contents.viewport
    if not shader.is_blank:
        axes.imshow(shader.image(step), extent=view.bounds, aspect="auto", interpolation="nearest", zorder=0)
    paint(axes, (marks for marks in marks_of(shader.contents, step) if marks.name not in without))
    axes.set(xlim=(view.left, view.right), ylim=(view.bottom, view.top), xticks=[], yticks=[])


def _draw_scale_bar(axes: "Axes", ground: Ground, view: Viewport) -> None:
    from matplotlib.patheffects import withStroke

    bar, (pixels, text) = STYLE.scale_bar, scale_bar(ground, view.pixel)
    corners = np.array([[0, bar.tick], [0, 0], [pixels, 0], [pixels, bar.tick], [bar.tick, bar.tick]]) + bar.margin
    x, y = (corners * view.pixel + [view.left, view.bottom]).T
    look: dict[str, Any] = {"color": LIGHT["ink"], "path_effects": [withStroke(linewidth=3, foreground=LIGHT["paper"])]}
    axes.plot(x[:4], y[:4], lw=1.5 * POINTS_PER_PIXEL, gid="scale-bar", zorder=6, **look)
    axes.text(x[4], y[4], text, size=POINTS_PER_PIXEL * STYLE.label.font_size, zorder=6, **look)
