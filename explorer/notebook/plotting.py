"""A run as HoloViews elements."""

from collections.abc import Mapping
from functools import reduce
from numbers import Integral
from operator import mul
from typing import Any

import holoviews as hv
import numpy as np
import pandas as pd
from matplotlib.colors import to_hex

from explorer.drawing.contents import Contents, is_small
from explorer.drawing.ground import ground_of, outlines
from explorer.drawing.palette import LIGHT, LOOK_WORDS, belief_colours
from explorer.drawing.pictures import ReplayPicture
from explorer.drawing.raster import count_points
from explorer.drawing.shading import Shader
from explorer.drawing.sizing import Sizing
from explorer.drawing.style import STYLE, scaled
from explorer.drawing.variant_pictures import picture_of
from explorer.drawing.viewport import Viewport
from explorer.exports.glyphs import Glyphs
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
_COLOURS = {word: LIGHT[look.name.lower()] for look, word in LOOK_WORDS.items()}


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
        self._looks = np.unique(picture.looks_at(np.arange(picture.graph.node_count), step)[0]).tolist()

    def overlay(self, title: str) -> Any:
        """A small plot is drawn once, so that it needs no kernel. A large one follows the zoom."""
        frame = hv.Bounds(self._in_users_units(self._viewport)).opts(alpha=0, padding=0, backend="bokeh")
        is_static = is_small(self._picture)
        layers = self._within() if is_static else hv.DynamicMap(self._within, streams=[hv.streams.RangeXY()])
        shape: dict[str, Any] = {
            "frame_width": _WIDTH,
            "frame_height": _HEIGHT,
            "data_aspect": 1,
            "xaxis": None,
            "yaxis": None,
        }
        if ground := ground_of(self._picture):  # the axes are its scale
            shape |= {"xaxis": "bottom", "yaxis": "left"}
            if ground.is_in_metres:
                shape |= {"xlabel": "m", "ylabel": "m"}
        look = {"title": title, "legend_position": "bottom", "show_frame": False}
        look["show_legend"] = self._picture.graph.node_count <= STYLE.most.node_glyphs
        return reduce(mul, [frame, layers, *self._labels()]).opts(hv.opts.Overlay(**shape, **look, backend="bokeh"))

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
        sizing, shader, is_static = Sizing(contents), Shader(contents, _PIXEL_RATIO), is_small(self._picture)
        # A plot that follows the zoom must always have the same layers, even if some are empty.
        layers = []
        if not (is_static and shader.is_blank):
            image, group = np.array(shader.image(self._step)), "Territories" if is_static else "Shading"
            layers.append(hv.RGB(image, bounds=self._in_users_units(view), group=group))
        if not is_static:
            layers.append(self._counts(contents))
        if ground := ground_of(self._picture, view):
            circles = hv.Path(
                list(self._scale * outlines(self._picture, ground, self._step) + self._shift), group="Circles"
            )
            layers.append(circles.opts(color=LIGHT["star"], alpha=STYLE.circle.rim_alpha, backend="bokeh"))
        for group, pairs, colour, width, alpha in sizing.strokes(self._step):
            if len(pairs) or not is_static:
                table = pd.DataFrame(self._places[pairs].reshape(-1, 4), columns=["x", "y", "x1", "y1"])
                look = {"color": LIGHT[colour], "line_width": width, "alpha": alpha, "backend": "bokeh"}
                layers.append(hv.Segments(table, list(table), group=group).opts(**look))
        if len(sizing.arcs) or not is_static:
            layers.append(self._arrows(sizing))
        return hv.Overlay(layers + self._nodes(sizing))

    def _counts(self, contents: Contents) -> Any:
        """An invisible grid over a crowd, whose hover tells how many nodes of each state lie under the pointer."""
        view, nodes = contents.viewport, contents.nodes if contents.is_crowded else contents.nodes[:0]
        grid = Viewport(*view.bounds, view.width // _HOVER_SIDE, max(view.height // _HOVER_SIDE, 2))
        looks, positions = self._picture.looks_at(nodes, self._step)[0], self._picture.positions[nodes]
        words = {look: LOOK_WORDS[look] for look in self._looks}
        counts = np.dstack([count_points(positions[looks == look], grid)[::-1] for look in words]).astype(np.float32)
        counts[~counts.any(axis=2)] = np.nan  # which has no hover
        layer = hv.Image(counts, vdims=list(words.values()), bounds=self._in_users_units(view), group="Counts")
        return layer.opts(alpha=0, hover_tooltips=list(words.values()), backend="bokeh")

    def _arrows(self, sizing: Sizing) -> Any:
        start, end = self._places[sizing.arcs.T]
        angles = np.degrees(np.arctan2(*(end - start).T[::-1])) - 90
        heads = hv.Points((*(start + 0.65 * (end - start)).T, angles), vdims="angle", group="Arrows")
        look = {"size": float(scaled(STYLE.arrow.size, sizing.unit)), "alpha": STYLE.arrow.alpha, "backend": "bokeh"}
        return heads.opts(marker="triangle", angle="angle", color=LIGHT["link"], **look)

    def _table(self, nodes: np.ndarray) -> pd.DataFrame:
        looks, shows_belief = self._picture.looks_at(nodes, self._step)
        table = pd.DataFrame(self._places[nodes], columns=["x", "y"])
        table["state"] = pd.Categorical.from_codes(looks, list(LOOK_WORDS.values())).remove_unused_categories()
        table["probability"] = np.nan
        if shows_belief.any():
            table.loc[shows_belief, "probability"] = self._picture.beliefs_at(self._step)[nodes[shows_belief]] / 255
        return table

    def _nodes(self, sizing: Sizing) -> list[Any]:
        """The nodes in view, or in a crowd the hubs."""
        picture, nodes, radii = self._picture, sizing.nodes, sizing.radii_at(self._step)
        table, observers = self._table(nodes), picture.domains.observers[nodes]
        is_site = False if picture.sites is None else picture.sites[nodes]
        is_bus = False if picture.zero_injection is None else picture.zero_injection[nodes]
        is_inferred = picture.are_inferred(nodes, self._step)
        has_observer = (observers >= 0) & (picture.domains.starred_at[nodes] <= self._step)
        table = table.assign(
            name=labels_of(picture.graph, nodes),
            state=np.where(is_inferred, "inferred", table["state"].astype(str)),
            degree=picture.graph.degrees[nodes],
            observer=np.where(has_observer, labels_of(picture.graph, np.maximum(observers, 0)), ""),
            size=2 * radii * np.where(is_site, STYLE.site.corner, np.where(is_bus, STYLE.zero_injection.corner, 1)),
            shape=np.where(is_site, "diamond", np.where(is_bus, "triangle", "circle")),
        ).sort_values("size", kind="stable")
        told, is_open = ["name", "state", "degree", "observer"], table["probability"].notna()
        rim = float(scaled(STYLE.node.rim_width, sizing.unit)) * (sizing.unit > STYLE.node.least_rimmed_radius)
        look: dict[str, Any] = {"size": "size", "line_color": LIGHT["paper"], "line_width": rim, "backend": "bokeh"}
        settled = hv.Points(table[~is_open], ["x", "y"], [*told, "size", "shape"], group="Nodes")
        colours = _COLOURS | {"inferred": LIGHT["paper"]}
        layers = [settled.opts(color="state", marker="shape", cmap=colours, hover_tooltips=told, **look)]
        if picture.zero_injection is not None:
            rims = hv.Points(table[table["state"] == "inferred"], ["x", "y"], ["size", "shape"], group="Inferred")
            look |= {"line_color": LIGHT["observed"], "line_width": 2}
            layers.append(rims.opts(marker="shape", fill_alpha=0, **look))
        if picture.timeline.belief_frames[self._step] and picture.timeline.unobserved[self._step]:
            rated = hv.Points(table[is_open], ["x", "y"], [*told, "probability", "size"], group="Beliefs")
            ramp = [to_hex(colour / 255) for colour in belief_colours(np.linspace(0, 1, 64))]
            look |= {"cmap": ramp, "clim": (0, 1), "colorbar": True, "clabel": "probability"}
            layers.append(rated.opts(color="probability", hover_tooltips=[*told, "probability"], **look))
        return layers

    def _labels(self) -> list[Any]:
        glyphs = Glyphs(self._picture, self._viewport, 1)
        rows = [(*(self._scale * middle + self._shift), text) for text, middle in glyphs.labels]
        look = {"text_color": LIGHT["ink"], "text_font_size": f"{glyphs.sizing.font_size}px", "backend": "bokeh"}
        backing = {"background_fill_color": LIGHT["paper"], "background_fill_alpha": 0.65}  # links pass behind
        return [hv.Labels(rows, ["x", "y"], "text", group="Names").opts(**look, **backing)] if rows else []
