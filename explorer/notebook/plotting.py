"""A run as HoloViews elements."""

from collections.abc import Iterator, Mapping
from functools import reduce
from numbers import Integral
from operator import mul
from typing import Any

import holoviews as hv
import numpy as np
import pandas as pd

from explorer.drawing.contents import Contents, is_small
from explorer.drawing.ground import ground_of
from explorer.drawing.marks import Marks, marks_of
from explorer.drawing.palette import LEGEND_ORDER, LIGHT, LOOK_WORDS, PRINT_COLOURS, SHADES
from explorer.drawing.pictures import ReplayPicture
from explorer.drawing.raster import count_points
from explorer.drawing.shading import Shader
from explorer.drawing.style import STYLE
from explorer.drawing.variant_pictures import picture_of
from explorer.drawing.viewport import Viewport
from explorer.exports.labels import Names
from explorer.layouts.kinds import place_run
from explorer.layouts.placement import Placement
from explorer.notebook.loading import load_libraries
from explorer.story.timeline import timeline_of
from solvers.errors import InputError
from solvers.graph import Graph, labels_of
from solvers.problem.definition import quoted
from solvers.runs.run import Recording, Run, verdict

_WIDTH, _HEIGHT = 700, 520
_HOVER_SIDE = 6
_PIXEL_RATIO = 2
"""A notebook does not say how dense its screen is, so the image is sharp enough for a dense one."""
# Bokeh's marker for each shape, its angle, and its size as a multiple of the distance from its middle to a corner.
_MARKERS = {
    "disc": ("circle", 0, 2),
    "triangle": ("triangle", 0, 3**0.5),
    "diamond": ("square", 45, 2**0.5),
    "square": ("square", 0, 2**0.5),
    "cross": ("cross", 45, 2),
}


def plot_of(run: Any, positions: Any, step: Any) -> Any:
    if not isinstance(run, Run):
        raise InputError(f"expected the Run that solvers.solve returns, not {type(run).__name__}")
    load_libraries()
    recording = Recording(run)
    graph, timeline = recording.graph, timeline_of(recording.graph, recording)
    step = _checked_step(step, len(timeline.sentences))
    places = graph.coordinates if positions is None else _checked_positions(graph, positions)
    placement = (
        place_run(graph, recording.facts.by_nearest)
        if places is None
        else Placement(places, is_to_scale=positions is None and graph.points is not None).normalised()
    )
    layers = _Layers(picture_of(graph, placement, timeline, recording.replay), places, step)
    title = f"Set size: {verdict(run)}" if step == len(timeline.sentences) - 1 else f"Step {step}"
    return layers.overlay(title)


def _checked_step(step: Any, count: int) -> int:
    if step is not None and not (isinstance(step, Integral) and -count <= int(step) < count):
        raise InputError(f"there is no step {step!r}: this run has the steps 0 to {count - 1}")
    return (-1 if step is None else int(step)) % count


def _checked_positions(graph: Graph, positions: Any) -> np.ndarray:
    if isinstance(positions, Mapping):
        names = graph.names_of(np.arange(graph.node_count))
        for node, name in enumerate(names):
            if name not in positions:
                raise InputError(f"positions: node {quoted(graph, node)} has none")
        positions = [positions[name] for name in names]
    try:
        places = np.array(positions, float) if graph.node_count else np.empty((0, 2))
    except (TypeError, ValueError):
        raise InputError("positions: each must be two numbers") from None
    if places.shape != (graph.node_count, 2):
        raise InputError(f"positions: expected the shape {(graph.node_count, 2)}, not {places.shape}")
    if len(faulty := np.flatnonzero(~np.isfinite(places).all(axis=1))):
        raise InputError(f"positions: that of node {quoted(graph, faulty[0])} is not finite")
    return places


class _Layers:
    """A picture reaches to ±1, and the plot is in the user's units: scale · picture + shift."""

    def __init__(self, picture: ReplayPicture, places: np.ndarray | None, step: int) -> None:
        self._picture, self._step = picture, step
        self._places, self._scale, self._shift = picture.positions.astype(float), 1.0, np.zeros(2)
        if places is not None and len(places):
            self._places, self._scale = places, float(np.ptp(places, axis=0).max() / 2) or 1.0
            self._shift = (places.min(axis=0) + places.max(axis=0)) / 2
        self._viewport = Viewport.fitted(picture.bounds, _WIDTH, _HEIGHT)
        self._looks, self._shows_belief = picture.looks_at(np.arange(picture.graph.node_count), step)

    def overlay(self, title: str) -> Any:
        """A small plot is drawn once, so that it needs no kernel. A large one follows the zoom."""
        frame = hv.Bounds(self._in_users_units(self._viewport)).opts(alpha=0, padding=0, backend="bokeh")
        is_static = is_small(self._picture)
        layers = self._within() if is_static else hv.DynamicMap(self._within, streams=[hv.streams.RangeXY()])
        look: dict[str, Any] = {"title": title, "frame_width": _WIDTH, "frame_height": _HEIGHT, "data_aspect": 1}
        look |= {"xaxis": None, "yaxis": None, "show_frame": False, "legend_position": "bottom", "backend": "bokeh"}
        if ground := ground_of(self._picture):  # the axes are its scale
            look |= {"xaxis": "bottom", "yaxis": "left"}
            if ground.is_in_metres:
                look |= {"xlabel": "m", "ylabel": "m"}
        look["show_legend"] = self._picture.graph.node_count <= STYLE.most.node_glyphs
        return reduce(mul, [frame, layers, *self._labels(), *self._keys()]).opts(hv.opts.Overlay(**look))

    def _in_users_units(self, view: Viewport) -> tuple[float, ...]:
        corners = self._scale * np.array([[view.left, view.bottom], [view.right, view.top]]) + self._shift
        return tuple(corners.ravel().tolist())

    def _within(self, x_range: Any = None, y_range: Any = None) -> Any:
        view = self._viewport
        # A plot that has not been laid out yet reports NaN.
        if x_range and y_range and x_range[0] < x_range[1] and y_range[0] < y_range[1]:
            left, right, bottom, top = (np.array([*x_range, *y_range]) - self._shift.repeat(2)) / self._scale
            height = int(np.clip(_WIDTH * (top - bottom) / (right - left), 2, 2 * _WIDTH))
            view = Viewport(left, right, bottom, bottom + (right - left) * height / _WIDTH, _WIDTH, height)
        contents = Contents(self._picture, view)
        shader, is_static = Shader(contents, _PIXEL_RATIO), is_small(self._picture)
        # A plot that follows the zoom must always have the same layers, even if some are empty.
        layers = []
        if not (is_static and shader.is_blank):
            image, group = np.array(shader.image(self._step)), "Territories" if is_static else "Shading"
            layers.append(hv.RGB(image, bounds=self._in_users_units(view), group=group))
        if not is_static:
            layers.append(self._counts(contents))
        for marks in marks_of(contents, self._step):
            if len(marks.places) or marks.name == "nodes" or not is_static:
                layers.append(self._element(marks, self._scale * view.pixel))
        return hv.Overlay(layers)

    def _counts(self, contents: Contents) -> Any:
        """An invisible grid over a crowd, whose hover tells how many nodes of each state lie under the pointer."""
        view, nodes = contents.viewport, contents.nodes if contents.is_crowded else contents.nodes[:0]
        grid = Viewport(*view.bounds, view.width // _HOVER_SIDE, max(view.height // _HOVER_SIDE, 2))
        looks, positions = self._looks[nodes], self._picture.positions[nodes]
        words = {look: LOOK_WORDS[look] for look in np.unique(self._looks).tolist()}
        counts = np.dstack([count_points(positions[looks == look], grid)[::-1] for look in words]).astype(np.float32)
        counts[~counts.any(axis=2)] = np.nan  # which has no hover
        counts[0, 0] = np.nan_to_num(counts[0, 0])  # HoloViews warns of an image that is all NaN
        layer = hv.Image(counts, vdims=list(words.values()), bounds=self._in_users_units(view), group="Counts")
        return layer.opts(alpha=0, hover_tooltips=list(words.values()), backend="bokeh")

    def _element(self, marks: Marks, pixel: float) -> hv.Element:
        """`pixel` is the length of one in the user's units."""
        places = self._scale * marks.places + self._shift if marks.nodes is None else self._places[marks.nodes]
        group = marks.name.title().replace("-", "")
        table = pd.DataFrame({"colour": marks.colour, "size": marks.size, "alpha": marks.alpha, "rim": marks.rim})
        table = table.assign(**{key: table[key].map(PRINT_COLOURS).astype(object) for key in ("colour", "rim")})
        look: dict[str, Any] = {"color": "colour", "alpha": "alpha", "line_width": "size"}
        if marks.shape != "line":
            look = {"fill_color": "colour", "fill_alpha": "alpha", "line_alpha": "alpha", "line_width": 0}
        common = {"show_legend": False, "apply_ranges": False, "backend": "bokeh"}
        if marks.shape == "line" and places.shape[1] == 2:
            table[ends := ["x", "y", "x1", "y1"]] = places.reshape(-1, 4)
            return hv.Segments(table, ends, group=group).opts(**look, **common)
        if marks.shape == "area" and places.shape[1] == 3:
            # An area would grow with the zoom while the nodes do not, so an arrowhead is a marker with the same tip.
            tips, ways = places[:, 0], places[:, 0] - places[:, 1:].mean(axis=1)
            table[["x", "y"]] = tips - ways / 3**0.5
            table["size"], table["angle"] = np.hypot(*ways.T) / pixel, -np.degrees(np.arctan2(*ways.T))
            look |= {"marker": "triangle", "size": "size", "angle": "angle"}
            return hv.Points(table, ["x", "y"], group=group).opts(**look, **common)
        if marks.shape in ("line", "area"):
            rows = [{("x", "y"): points, **row} for points, row in zip(places, table.to_dict("records"), strict=True)]
            kind = hv.Contours if marks.shape == "line" else hv.Polygons
            return kind(rows, vdims=list(table), group=group).opts(**look, **common)
        table[["x", "y"]] = places
        if marks.shape == "text":
            table = table.assign(text=marks.texts, size=[f"{size}px" for size in marks.size])
            labels = hv.Labels(table, ["x", "y"], ["text", "colour", "size"], group=group)
            return labels.opts(text_color="colour", text_font_size="size", **common)
        marker, angle, factor = _MARKERS[marks.shape]
        told = {} if marks.nodes is None else self._told(marks.nodes)
        table = table.assign(size=factor * marks.size, rim_width=marks.rim_width, **told)
        look |= {"marker": marker, "angle": angle, "size": "size", "line_color": "rim", "line_width": "rim_width"}
        return hv.Points(table, ["x", "y"], group=group).opts(hover_tooltips=[*told] or None, **look, **common)

    def _told(self, nodes: np.ndarray) -> dict[str, Any]:
        """The columns that the hover shows."""
        picture, step = self._picture, self._step
        (looks, shows_belief), observers = picture.looks_at(nodes, step), picture.domains.observers[nodes]
        has_observer = (observers >= 0) & (picture.domains.starred_at[nodes] <= step)
        told = {
            "name": labels_of(picture.graph, nodes),
            "state": np.where(picture.are_inferred(nodes, step), "inferred", np.take([*LOOK_WORDS.values()], looks)),
            "degree": picture.graph.degrees[nodes],
            "observer": np.where(has_observer, labels_of(picture.graph, np.maximum(observers, 0)), ""),
        }
        if self._shows_belief.any():
            told["probability"] = np.where(shows_belief, np.char.mod("%.3f", picture.beliefs_at(step)[nodes] / 255), "")
        return told

    def _keys(self) -> Iterator[hv.Points]:
        """Points that are nowhere, and only bring the legend and the colour bar."""
        nowhere, looks = [(np.nan, np.nan, 0.0)], self._looks[~self._shows_belief]
        for look in (each for each in LEGEND_ORDER if each in looks):
            key = hv.Points(nowhere, vdims="probability", group="Key", label=LOOK_WORDS[look])
            yield key.opts(color=LIGHT[look.name.lower()], size=8, backend="bokeh")
        if self._picture.problem.zero_injection is not None:
            key = hv.Points(nowhere, vdims="probability", group="Key", label="inferred")
            yield key.opts(color=LIGHT["paper"], line_color=LIGHT["observed"], line_width=2, size=8, backend="bokeh")
        if self._shows_belief.any():
            bar = {"cmap": [PRINT_COLOURS[name] for name in SHADES], "clim": (0, 1), "clabel": "probability"}
            key = hv.Points(nowhere, vdims="probability", group="Key")
            yield key.opts(color="probability", colorbar=True, backend="bokeh", **bar)

    def _labels(self) -> list[hv.Labels]:
        names = Names(Contents(self._picture, self._viewport))
        labels = names.beside(self._step) if names.are_in_page else []
        rows = [(*(self._scale * middle + self._shift), text) for text, middle in labels]
        look = {"text_color": LIGHT["ink"], "text_font_size": f"{names.font_size}px", "backend": "bokeh"}
        backing = {"background_fill_color": LIGHT["paper"], "background_fill_alpha": 0.65}  # links pass behind
        return [hv.Labels(rows, ["x", "y"], "text", group="Names").opts(**look, **backing)] if rows else []
