"""A run as HoloViews elements."""

from collections.abc import Callable, Mapping
from functools import cached_property, reduce
from numbers import Integral
from operator import mul
from typing import Any

import holoviews as hv
import numpy as np
import pandas as pd
from matplotlib.colors import to_hex

from explorer.drawing.palette import LIGHT, LOOK_WORDS
from explorer.drawing.pictures import ReplayPicture
from explorer.drawing.scene import MOST_LINK_GLYPHS, MOST_NODE_GLYPHS, MOST_RASTER_LINKS, shows_links
from explorer.drawing.territory import territories
from explorer.drawing.variant_pictures import picture_of
from explorer.drawing.viewport import Viewport, sides
from explorer.exports.glyphs import Glyphs, belief_ramp
from explorer.layouts.kinds import place_run
from explorer.layouts.placement import Placement
from explorer.notebook.loading import load_libraries
from explorer.story.timeline import timeline_of
from solvers.algorithms.steps import NEVER_STEP
from solvers.errors import InputError
from solvers.graph import Graph, labels_of
from solvers.problem.definition import quoted
from solvers.runs.run import Recording, Run, verdict

_WIDTH, _HEIGHT = 700, 520
_SHARPNESS = 2
"""Of the territories, in their pixels for each of the plot's."""
_CELL_SIDE, _ALPHA_OVER_TERRITORIES = 2, 0.6
_MOST_CLOSE_STARS = 2500
_COLOURS = {word: LIGHT[look.name.lower()] for look, word in LOOK_WORDS.items()}


def plot_of(run: Any, positions: Any, step: Any) -> Any:
    if not isinstance(run, Run):
        raise InputError(f"expected the Run that solvers.solve returns, not {type(run).__name__}")
    load_libraries()
    recording = Recording(run)
    graph, timeline = recording.graph, timeline_of(recording.graph, recording)
    step = _checked_step(step, len(timeline.sentences))
    places = graph.coordinates if positions is None else _checked_positions(graph, positions)
    placement = place_run(graph, recording.replay) if places is None else Placement(places).normalised()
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
        self._glyphs = Glyphs(picture, self._viewport, 1, most=MOST_NODE_GLYPHS)
        self._is_large = picture.graph.node_count > MOST_NODE_GLYPHS

    def overlay(self, title: str) -> Any:
        frame = hv.Bounds(self._in_users_units(self._viewport)).opts(alpha=0, padding=0, backend="bokeh")
        has_ground = self._picture.domains.reaches is not None
        ground = [self._following_zoom(self._territories)] if has_ground else []
        crowd = [self._crowd(), self._following_zoom(self._close_stars)] if self._is_large else []
        layers = [frame, *ground, *self._lines(), *crowd, self._following_zoom(self._nodes), *self._labels()]
        shape = {"frame_width": _WIDTH, "frame_height": _HEIGHT, "data_aspect": 1, "xaxis": None, "yaxis": None}
        look = {"title": title, "legend_position": "bottom", "show_frame": False, "show_legend": not self._is_large}
        return reduce(mul, layers).opts(hv.opts.Overlay(**shape, **look, backend="bokeh"))

    def _in_users_units(self, view: Viewport) -> tuple[float, ...]:
        corners = self._scale * np.array([[view.left, view.bottom], [view.right, view.top]]) + self._shift
        return tuple(corners.ravel().tolist())

    def _following_zoom(self, draw: Callable[[Viewport], Any]) -> Any:
        """A small plot is drawn once, so that it needs no kernel."""

        def draw_within(x_range: Any = None, y_range: Any = None) -> Any:
            # A plot that has not been laid out yet reports NaN.
            if not (x_range and y_range and x_range[0] < x_range[1] and y_range[0] < y_range[1]):
                return draw(self._viewport)
            left, right, bottom, top = (np.array([*x_range, *y_range]) - self._shift.repeat(2)) / self._scale
            height = int(np.clip(_WIDTH * (top - bottom) / (right - left), 2, 2 * _WIDTH))
            return draw(Viewport(left, right, bottom, bottom + (right - left) * height / _WIDTH, _WIDTH, height))

        return hv.DynamicMap(draw_within, streams=[hv.streams.RangeXY()]) if self._is_large else draw_within()

    def _territories(self, view: Viewport) -> Any:
        width, height = _SHARPNESS * view.width, _SHARPNESS * view.height
        ground = territories(self._picture.domains, Viewport(*view.bounds, width, height))
        assert ground
        image = np.column_stack([ground.light_colours(), ground.alpha_at(self._step)]).reshape(height, width, 4)
        return hv.RGB(image[::-1], bounds=self._in_users_units(view), group="Territories")

    @cached_property
    def _stars(self) -> np.ndarray:
        """Pairs of a node and its observer."""
        picture, step, observers = self._picture, self._step, self._picture.domains.observers
        is_joined = (observers >= 0) & (picture.observed_at <= step) & (picture.occupied_at > step)
        if self._is_large:  # the star of a member to come may lie far away, and many such would bury the rest
            is_joined &= picture.occupied_at == NEVER_STEP
        return np.column_stack([np.flatnonzero(is_joined), observers[is_joined]])

    def _close_stars(self, view: Viewport) -> Any:
        """A raster's lines are one pixel wide, so stars get glyphs once few are in view."""
        pairs = self._stars[(sides(self._picture.positions, view)[self._stars] == 0).any(axis=1)]
        lines = self._joining(pairs if len(pairs) <= _MOST_CLOSE_STARS else pairs[:0], "Close stars")
        return lines.opts(color=LIGHT["star"], line_width=1.8, alpha=0.85, backend="bokeh")

    def _joining(self, pairs: np.ndarray, group: str) -> Any:
        table = pd.DataFrame(self._places[pairs].reshape(-1, 4), columns=["x", "y", "x1", "y1"])
        return hv.Segments(table, list(table), group=group)

    def _lines(self) -> list[Any]:
        picture, step, unit = self._picture, self._step, self._glyphs.unit
        ties, tied_at = picture.ties(np.arange(picture.graph.node_count))
        links = picture.graph.links if shows_links(picture) else np.empty((0, 2), np.int32)
        star_width, has_discs = float(np.clip(unit / 2.4, 0.5, 2.6)), picture.domains.placement.discs is not None
        tie_look = ("occupied", 2.5 * star_width) if picture.timeline.problem.connected else ("star", star_width)
        return [
            *self._segments("Links", links, "link", 0.8, 0.12 if has_discs else 0.4),
            *self._segments("Stars", self._stars, "star", star_width, 0.85),
            *self._segments("Ties", ties[tied_at <= step], *tie_look, 0.85),
            *self._arrows(links),
        ]

    def _segments(self, group: str, pairs: np.ndarray, colour: str, width: float, alpha: float) -> list[Any]:
        if not len(pairs):
            return []
        lines = self._joining(pairs[:: len(pairs) // MOST_RASTER_LINKS + 1], group)
        if len(pairs) <= MOST_LINK_GLYPHS:
            return [lines.opts(color=LIGHT[colour], line_width=width, alpha=alpha, backend="bokeh")]
        from holoviews.operation.datashader import datashade

        return [datashade(lines, cmap=LIGHT[colour], min_alpha=round(60 * alpha), alpha=round(160 * alpha))]

    def _arrows(self, links: np.ndarray) -> list[Any]:
        if len(links) > MOST_LINK_GLYPHS or (ways := self._picture.ways(links)) is None or not len(links):
            return []
        start, end = self._places[np.vstack([links[ways & 1 > 0], links[ways & 2 > 0, ::-1]]).T]
        angles = np.degrees(np.arctan2(*(end - start).T[::-1])) - 90
        heads = hv.Points((*(start + 0.65 * (end - start)).T, angles), vdims="angle", group="Arrows")
        size = float(np.clip(1.5 * self._glyphs.unit, 4, 9))
        return [heads.opts(marker="triangle", angle="angle", size=size, color=LIGHT["link"], backend="bokeh")]

    def _table(self, nodes: np.ndarray) -> pd.DataFrame:
        looks, shows_belief = self._picture.looks_at(nodes, self._step)
        table = pd.DataFrame(self._places[nodes], columns=["x", "y"])
        table["state"] = pd.Categorical.from_codes(looks, list(LOOK_WORDS.values())).remove_unused_categories()
        table["probability"] = np.nan
        if shows_belief.any():
            table.loc[shows_belief, "probability"] = self._picture.beliefs_at(self._step)[nodes[shows_belief]] / 255
        return table

    def _crowd(self) -> Any:
        import datashader
        from holoviews.operation.datashader import rasterize

        table = self._table(np.arange(self._picture.graph.node_count))
        if table["probability"].notna().any():
            points, summary = hv.Points(table.dropna(), ["x", "y"], "probability"), datashader.mean("probability")
            look: dict[str, Any] = {"cmap": _ramp(), "clim": (0, 1)}
        else:
            points, summary = hv.Points(table, ["x", "y"], "state"), datashader.by("state")
            look = {"cmap": {word: _COLOURS[word] for word in table["state"].cat.categories}}
        look["alpha"] = 1 if self._picture.domains.reaches is None else _ALPHA_OVER_TERRITORIES
        cells = rasterize(points, aggregator=summary, pixel_ratio=1 / _CELL_SIDE)
        return cells.opts(tools=["hover"], backend="bokeh", **look)

    def _nodes(self, view: Viewport) -> Any:
        """Those in view, or in a crowd the hubs."""
        picture, glyphs = self._picture, Glyphs(self._picture, view, 1, most=MOST_NODE_GLYPHS)
        nodes = glyphs.nodes
        table, observers = self._table(nodes), picture.domains.observers[nodes]
        has_observer = (observers >= 0) & (picture.observed_at[nodes] <= self._step)
        table = table.assign(
            name=labels_of(picture.graph, nodes),
            state=table["state"].astype(str),
            degree=picture.graph.degrees[nodes],
            observer=np.where(has_observer, labels_of(picture.graph, np.maximum(observers, 0)), ""),
            size=2 * glyphs.radii_at(self._step) + 1,
        ).sort_values("size", kind="stable")
        told, is_open = ["name", "state", "degree", "observer"], table["probability"].notna()
        look: dict[str, Any] = {"size": "size", "line_color": LIGHT["paper"], "line_width": 0.6, "backend": "bokeh"}
        settled = hv.Points(table[~is_open], ["x", "y"], [*told, "size"], group="Nodes")
        layers = [settled.opts(color="state", cmap=_COLOURS, hover_tooltips=told, **look)]
        if picture.timeline.belief_frames[self._step] and picture.timeline.unobserved[self._step]:
            rated = hv.Points(table[is_open], ["x", "y"], [*told, "probability", "size"], group="Beliefs")
            look |= {"cmap": _ramp(), "clim": (0, 1), "colorbar": True, "clabel": "probability"}
            layers.append(rated.opts(color="probability", hover_tooltips=[*told, "probability"], **look))
        return hv.Overlay(layers)

    def _labels(self) -> list[Any]:
        rows = [(*(self._scale * middle + self._shift), text) for text, middle in self._glyphs.labels]
        look = {"text_color": LIGHT["ink"], "text_font_size": f"{self._glyphs.font_size + 1}px", "backend": "bokeh"}
        backing = {"background_fill_color": LIGHT["paper"], "background_fill_alpha": 0.65}  # links pass behind
        return [hv.Labels(rows, ["x", "y"], "text", group="Names").opts(**look, **backing)] if rows else []


def _ramp() -> list[str]:
    return [to_hex(colour) for colour in belief_ramp()(np.linspace(0, 1, 64))]
