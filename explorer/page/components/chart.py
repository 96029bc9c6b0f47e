"""A chart in the page: a HoloViews pane under its title, its legend and a menu that saves it."""

import io
import weakref
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from html import escape
from typing import Any

import holoviews as hv
import holoviews.plotting.bokeh
import numpy as np
import panel as pn
import param
from bokeh.models import BoxSelectTool, ColumnDataSource, CustomJS, NumeralTickFormatter
from panel.custom import JSComponent

from explorer.background.jobs import Job
from explorer.charts.chart import Chart, Series
from explorer.charts.overlay import Layer, layers, overlay
from explorer.drawing.palette import palette
from explorer.exports.charts import write_charts
from explorer.exports.offers import File
from explorer.page.components import widgets
from explorer.page.components.layout import LegendEntry, box, legend, markup, row
from explorer.session.view_state import ViewState

_KINDS = ("CSV", "PNG", "SVG")
_FRAME: dict[str, Any] = {"responsive": True, "toolbar": None, "default_tools": [], "show_frame": False}
# Bokeh keeps a plot's old layout, and cuts off its axis, if a neighbour takes room inside a box whose own size stays.
_FOLLOW_SIZE = """
const view = cb_context.index.find_one(cb_obj)
if (!view || view.el.dataset.followsSize) return
view.el.dataset.followsSize = true
new ResizeObserver(() => {
  if (view.el.offsetParent && view.canvas_view.bbox.height !== view.bbox.height) view.compute_layout()
}).observe(view.el)
"""
# Bokeh's number of ticks does not depend on the width, and in a narrow plot their labels would run into each other.
_FIT_TICKS = "cb_obj.below[0].ticker.setv({desired_num_ticks: cb_obj.inner_width < 260 ? 3 : 5}, {sync: false})"


class ChartPane:
    """HoloViews draws a chart once. While only the data or the colours change, they go to that plot's own models.

    Going through HoloViews each time would cost more than solving the network that is being dragged. The first
    drawing waits until the server is idle, so that a class which opens a tab together gets its networks first.
    """

    def __init__(
        self,
        state: ViewState,
        *controls: Any,
        on_tap: Callable[[float, float], None] | None = None,
        on_range: Callable[[float, float], None] | None = None,
        decorate: Callable[[Any], None] | None = None,
    ) -> None:
        """`controls` stand beside the title. `decorate` may add to each Bokeh plot what a script will move.

        `on_range` is told the two ends of a drag across the chart.
        """
        self._state, self._on_tap, self._decorate = state, on_tap, decorate
        self._on_range = on_range
        self._saving = Job(state.session, state.report)
        self.chart: Chart | None = None
        self.heading: Callable[[], str] = lambda: ""
        """Gives the words above a saved image, which must say what the chart is of."""
        self.traced: Callable[[], list[Series]] = list
        """Gives what a script has drawn over the chart, which a saved one must have too."""
        self._form: Any = None
        self._layers: list[Layer] = []
        self._renderers: list[Any] = []
        self._plot: Any = None
        self._title, self.legend = markup(classes="wide"), markup()
        self._frame = box("plot figure")
        self._menu = widgets.toggle("Save", "icon save")
        self._kinds: Any = None
        self._menu.param.watch(self._offer_kinds, "value")
        self._header = row(self._title, *controls, self._menu, classes="chart-header")
        self.panel = box("chart", self._header, self.legend, self._frame)
        state.param.watch(lambda _: self._form and self._draw(), "dark")

    @property
    def whole_chart(self) -> Chart | None:
        return self.chart and replace(self.chart, series=[*self.chart.series, *self.traced()])

    def show(self, chart: Chart, *more_keys: LegendEntry) -> None:
        is_first, self.chart = self.chart is None, chart
        self._title.object, self._menu.label = f"<h2>{escape(chart.title)}</h2>", f"Save: {chart.title}"
        keys = [("heat", "core", chart.heat.label)] if chart.heat else []
        for each in chart.legend:
            sign = f"line {'banded' * each.has_band}" if each.mark == "band" else f"{each.mark} {each.shape}"
            keys.append((sign, each.colour, each.caption or each.label))
        self.legend.object = legend([*keys, *more_keys])
        if is_first:
            self._state.session.post_when_idle(self._draw)
        elif self._form:
            self._draw()

    @pn.io.hold()  # Panel runs a button's action without the document's lock, which Bokeh's models need otherwise
    def _draw(self) -> None:
        chart, colours = self.chart, palette(self._state.dark)
        assert chart is not None
        before, self._layers = self._layers, layers(chart, colours)
        shapes = [(layer.element, layer.style | {"color": None, "line_color": None}) for layer in self._layers]
        scales = chart.x_scale, chart.y_scale, chart.x_ticks
        form = (chart.title, chart.x_label, chart.y_label, scales, chart.heat and (chart.heat, colours), shapes)
        if form != self._form or self._plot is None:
            import datashader  # noqa: F401  (HoloViews fails if another thread is in the middle of this import)

            self._form, self._plot = form, None
            drawn = overlay(chart, colours, "bokeh", (_weakly(self._note_renderer),))
            drawn.opts(**_FRAME, hooks=[_weakly(self._finish_plot)], backend="bokeh", clone=False)
            if self._on_tap:
                hv.streams.Tap(source=drawn).add_subscriber(_weakly(self._tap))
            if self._on_range:
                hv.streams.BoundsX(source=drawn).add_subscriber(_weakly(self._take_range))
            pane = pn.pane.HoloViews(drawn, backend="bokeh", linked_axes=False, sizing_mode="stretch_both")
            self._frame.objects = [pane]
            return
        for renderer, old, new in zip(self._renderers, before, self._layers, strict=True):
            if not all(np.array_equal(old.columns[name], new.columns[name], equal_nan=True) for name in new.columns):
                renderer.data_source.data = new.columns
            if (colour := new.style["color"]) != old.style["color"]:
                renderer.glyph.update(line_color=colour, **({} if new.element == "Curve" else {"fill_color": colour}))
        for extent, (start, end) in zip((self._plot.x_range, self._plot.y_range), chart.ranges, strict=True):
            extent.update(start=start, end=end)
        self._choose_levels(chart)
        self._colour_axes()
        if self._state.session.is_embedded:  # a notebook sends Bokeh's own changes only when it is told to
            pn.io.push_notebook(self._frame)

    def _choose_levels(self, chart: Chart) -> None:
        """On Bokeh's overlay, new data does not repaint the axes. But nothing is cut off at their ends there."""
        for renderer, layer in zip(self._renderers, self._layers, strict=True):
            sides = zip(map(layer.columns.get, "xy"), chart.ranges, strict=True)
            is_inside = all(
                each is not None and not ((each < low) | (each > high)).any() for each, (low, high) in sides
            )
            renderer.level = "overlay" if is_inside else "glyph"

    def _colour_axes(self) -> None:
        ink = palette(self._state.dark)["ink"]
        for axis in self._plot.axis:
            axis.update(axis_label_text_color=ink, major_label_text_color=ink)

    def _tap(self, x: float, y: float) -> None:
        if self._on_tap:
            self._on_tap(x, y)

    def _take_range(self, boundsx: tuple[float, float] | None) -> None:
        if self._on_range and boundsx:
            self._on_range(*sorted(boundsx))

    def _note_renderer(self, plot: Any, element: Any) -> None:
        self._renderers.append(plot.handles["glyph_renderer"])

    def _finish_plot(self, plot: Any, element: Any) -> None:
        figure = plot.state
        if self.chart is None or figure is self._plot:
            return
        self._plot, self._renderers = figure, self._renderers[len(self._renderers) - len(self._layers) :]
        figure.update(background_fill_color=None, border_fill_color=None, output_backend="canvas", title=None, tools=[])
        if self._on_range:
            figure.add_tools(tool := BoxSelectTool(dimensions="width", renderers=[]))
            figure.toolbar.active_drag = tool
        figure.update(min_border=5, min_border_right=14)
        figure.js_on_change("inner_height", CustomJS(code=_FOLLOW_SIZE, module=False))
        figure.html_attributes = {"role": "img", "aria-label": f"Chart: {self.chart.title}"}
        figure.grid.grid_line_color, figure.grid.grid_line_alpha = "#80889440", 1
        for axis in figure.axis:
            axis.update(axis_line_color=None, major_tick_line_color=None, minor_tick_line_color=None, major_tick_out=2)
            axis.update(axis_label_text_font_style="normal", major_label_text_font_size="12px", axis_label_standoff=6)
            axis.axis_label_text_font_size = "13px"
            axis.ticker.desired_num_ticks = 5 if self.chart.y_scale == "linear" else 4
        figure.js_on_change("inner_width", CustomJS(code=_FIT_TICKS, module=False))
        if self.chart.csv_columns:  # then x is a whole number
            figure.xaxis.ticker.min_interval = 1
        if self.chart.y_scale == "percent":
            figure.yaxis.formatter = NumeralTickFormatter(format="0.[00]%")
        self._choose_levels(self.chart)
        self._colour_axes()
        if self._decorate:
            self._decorate(figure)

    def _offer_kinds(self, event: Any) -> None:
        """As plain buttons, since Panel's `MenuButton` cannot be worked by keyboard."""
        if self._kinds is None:
            buttons = (widgets.button(kind, partial(self._save, kind.lower()), "quiet") for kind in _KINDS)
            self._kinds = row(*buttons, classes="popup")
            self._header.append(self._kinds)
        self._kinds.visible = event.new

    def _save(self, kind: str) -> None:
        self._menu.value = False
        if (chart := self.whole_chart) is None:
            return

        heading = self.heading()

        def write(_: Any) -> bytes:
            if kind == "csv":
                return chart.as_csv()
            write_charts([chart], kind, file := io.BytesIO(), heading)
            return file.getvalue()

        self._saving.start(write, partial(self._state.save_file, f"{chart.title}.{kind}"))


class TracingCanvas(JSComponent):
    """A moving picture beside a chart, in which its script traces what it shows. It can be saved as a film."""

    colours = param.Dict({})
    trace = param.String("", doc="The name of the chart's layer that the script fills with markers.")
    stale = param.Boolean(False)

    def __init__(self, state: ViewState, files: Callable[[], list[File]], **params: Any) -> None:
        """The first of the `files` is the film."""
        super().__init__(colours=palette(state.dark), sizing_mode="stretch_both", **params)
        self._state, self._files, self.saving = state, files, Job(state.session, state.report)
        self.layer: Any = None
        state.param.watch(lambda event: self.param.update(colours=palette(event.new)), "dark")

    def trace_in(self, plot: Any, *columns: str) -> None:
        """Give a Bokeh plot that layer. Each marker has a place, a colour, a size and any further `columns`."""
        source = ColumnDataSource({name: [] for name in ("x", "y", "fill_color", "size", *columns)}, syncable=False)
        # The overlay is a canvas of its own, so the rest of the plot is not painted again.
        layer = plot.scatter(source=source, **{name: name for name in source.data}, line_color=None, level="overlay")
        layer.name, self.layer = f"trace {layer.id}", layer
        self._state.session.post(partial(self.param.update, trace=layer.name))  # once the browser has the plot

    def save_film(self) -> None:
        for film in self._files()[:1]:
            self.saving.start(film.content, partial(self._state.save_file, film.name))


def _weakly(method: Callable[..., None]) -> Callable[..., None]:
    """HoloViews keeps hooks and streams in global tables, from which a method would keep a closed tab alive."""
    reference = weakref.WeakMethod(method)

    def call(*args: Any, **kwargs: Any) -> None:
        if alive := reference():
            alive(*args, **kwargs)

    return call
