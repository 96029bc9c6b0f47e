"""The Percolation tab: a growing network beside its curve, on which simulations land."""

import time
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from explorer.background.cache import server_cache
from explorer.charts.chart import Chart, Series
from explorer.exports.images import with_sizes
from explorer.exports.offers import NOTHING_YET, Offer, chart_files
from explorer.page.components import widgets
from explorer.page.components.activity import Activity
from explorer.page.components.chart import ChartPane
from explorer.page.components.fields import Field
from explorer.page.components.layout import box, markup, paragraph, row
from explorer.page.percolation.charts import (
    QUANTITIES,
    SIZES,
    Point,
    _caption,
    _comparison,
    _own_caption,
    _theory_of,
    _thresholds,
    measured_series,
    phase_chart,
    phase_diagram,
    theory_series,
)
from explorer.page.percolation.films import value_of
from explorer.page.percolation.grow import Grow
from explorer.page.tab import Tab
from explorer.session.request import ModelNetwork
from explorer.session.result import Result
from explorer.session.theory_lines import CoreTheory
from explorer.session.view_state import ViewState
from solvers.networks.models import ModelSpec
from solvers.support.progress import Progress, overall
from solvers.support.wording import counted
from solvers.theory.ensembles import Curve, measure_along_arcs, measure_with_theory

_POINTS = 24
_SECONDS_PER_POINT = 0.08
"""Even the quickest points land one by one."""
_CHARTS = ("Curve", "Phase diagram")


class PercolationTab(Tab):
    key, title = "percolation", "Percolation"
    controls = ("network",)

    def __init__(self, state: ViewState) -> None:
        super().__init__(state)
        self._theory: CoreTheory | None = None
        self._own_curve: Curve | None = None
        self._marked: Result | None = None
        self._points: list[Point] = []
        self._round = self._planned = 0
        self._across = (0.0, 1.0)
        self._sweep, self._lines, self._mapping = self.new_job(), self.new_job(), self.new_job()
        self._grow = Grow(state, self.new_job)
        self._chart = ChartPane(state, on_tap=self._open_point, decorate=self._grow.add_trace)
        self._diagram = ChartPane(state, on_tap=self._open_phase)
        self._chart.heading = self._diagram.heading = self._heading
        self._sizes = Field(widgets.toggle_group({_size_label(size): size for size in SIZES}), self._choose_sizes)
        self._sizes.show([10_000])
        self._samples = Field(
            widgets.select("Samples", {1: "1", 4: "4", 16: "16"}, "beside", value=4), self._start_sweep
        )
        self._controls = row(self._sizes.panel, self._samples.panel, widgets.button("Run sweep", self._sweep_again))
        self._switch = widgets.radio_group(list(_CHARTS))
        self._switch.param.watch(self._choose, "value")
        self._caption, self._summary, self._comparison = markup(classes="grow"), markup(), markup()
        self._curve = box("card grow charted", self._chart.panel, self._comparison, self._controls, self._summary)
        hint = markup(paragraph("Click to open that network.", "help"))
        self._phases = box("card grow charted", self._diagram.panel, hint, visible=False)
        state.solver.param.watch(self._follow_draft, "draft")

    @classmethod
    def ignores(cls, variants: list[str]) -> list[str]:
        return [name for name in variants if name != "directed"]

    def build(self) -> Any:
        top = box("card", row(self._caption, self._switch))
        activity = Activity(self.solver.job, *self._grow.jobs, self._sweep, self._mapping).panel
        return box("centre", top, row(self._grow.panel, self._curve, self._phases, classes="pair charted"), activity)

    def begin_lesson_step(self) -> None:
        self._switch.value = _CHARTS[0]

    def offer(self, level: int) -> Offer:
        if self._marked is None:
            return NOTHING_YET
        title = self._marked.request.network.title
        pane = self._diagram if self._phases.visible else self._chart
        files = [*self._grow.files, *chart_files([pane.chart], f"percolation {title[:50]}", self._heading())]
        return Offer(f"Core percolation: {title}.", files)

    def _heading(self) -> str:
        if (result := self._marked) is None:
            return ""
        network = with_sizes(result.request.network.title, result.graph)
        return f"{network}. Leaf removal{' along arcs' * result.follows_arcs}, with no pins."

    def show(self, result: Result, previous: Result | None) -> None:
        self._follow(result)

    def _follow_draft(self, event: Any) -> None:
        state = self.state
        if state.tab == self.key and self._marked is not (state.solver.draft or state.solver.result):
            self._follow(state.solver.draft or state.solver.result)

    def _follow(self, result: Result) -> None:
        """The lines and the film follow a slider while it is dragged. The points wait for its release."""
        self._marked = result
        self._grow.show(result, is_draft=result is self.solver.draft)
        self._draw_phases()
        self._controls.visible = self._summary.visible = result.is_model
        self._lines.start_when_free(partial(_theory_of, result), self._take_theory)

    def _choose(self, event: Any) -> None:
        self._curve.visible, self._phases.visible = (event.new == name for name in _CHARTS)
        self._draw_phases()

    def _draw_phases(self) -> None:
        if self._phases.visible and (result := self._marked):
            self._mapping.start_when_free(lambda _: phase_chart(*phase_diagram(), result.ensemble), self._diagram.show)

    def _take_theory(self, theory: CoreTheory | Curve | None) -> None:
        of_model, self._own_curve = (theory, None) if isinstance(theory, CoreTheory) else (None, theory)
        if of_model is not self._theory:
            self._sweep.stop()
            self._theory, self._points, self._planned = of_model, [], 0
        if not self._planned and self.solver.draft is None:
            self._start_sweep()
        self._draw()

    def _choose_sizes(self, *_: Any) -> None:
        self.state.lift_limits()
        self._start_sweep()

    def _sweep_again(self) -> None:
        self._round += 1
        self._start_sweep()

    def _start_sweep(self, *_: Any) -> None:
        if self._theory is None:
            return
        ensemble, values = self._theory.ensemble, self._theory.curve.values
        axis, samples = ensemble.model.shape[0], self._samples.value
        stops = np.linspace(values[0], values[-1], _POINTS + 1)[1:]
        stops = np.unique(stops.round(0 if isinstance(axis.default, int) else 2))
        # With one seed, each network would contain the one before, and their errors would run in step.
        points = [
            [
                ensemble.changed({axis.name: stop, "n": size, "seed": seed + 10_000 * sample})
                for sample in range(samples)
            ]
            for size in sorted(self._sizes.value)
            for seed, stop in enumerate(stops, _POINTS * self._round + 1)
            if axis.name != "c" or stop < size / 2
        ]
        self._points, self._planned = [], len(points)
        self._draw()
        self._sweep.stream(partial(_measure, points, self._theory.along_arcs), self._add_point)

    def _add_point(self, point: Point) -> None:
        self._points.append(point)
        self._draw()

    def _draw(self) -> None:
        theory, result = self._theory, self._marked
        if result is None:
            return
        curve, here = theory.curve if theory else self._own_curve, value_of(result)
        whose = "theory" if theory else "theory for its degrees"
        series = theory_series(curve, whose) if curve and not (theory and theory.along_arcs) else []
        if theory:
            follows_degrees = "lambda" in theory.ensemble.values
            series += _thresholds(theory)
            series += measured_series(self._points, self._sizes.value, follows_degrees, theory.along_arcs)
        series.append(Series("This network", "ring", "ink", [here] * 2, result.shares, size=20))
        x_label = (theory.ensemble if theory else result.ensemble).model.shape[0].label
        self._across = (theory.curve.values[0], theory.curve.values[-1]) if theory else (0, 1.03 * here or 1)
        chart = Chart("Core and occupied nodes", x_label, "Share of nodes", series, self._across, (0, 1))
        self._chart.show(chart, ("dots trace", "core", "As it grows"))
        self._caption.object = _caption(theory) if theory else _own_caption(result)
        self._comparison.object = _comparison(result)
        text = f"{len(self._points)} of {counted(self._planned, 'point')} simulated, with standard errors."
        self._summary.object = paragraph(f"{text} Click one to open it.", "help detail")

    def _open_point(self, x: float, y: float) -> None:
        low, high = self._across

        def distance(point: Point) -> float:
            up = min(abs(np.mean([getattr(each, name) for each in point]) - y) for name in QUANTITIES)
            return float(np.hypot(1.5 * (point[0].spec.shape_values[0] - x) / (high - low), up))

        nearest = min(self._points, key=distance, default=None)
        if nearest and distance(nearest) < 0.03:
            self._open(nearest[0].spec)

    def _open_phase(self, exponent: float, degree: float) -> None:
        if exponent > 2 and degree >= 0:
            size = max(self._sizes.value, default=10_000)
            self._open(
                ModelSpec.of("static", {"n": size, "c": round(degree, 1), "lambda": max(round(exponent, 2), 2.01)})
            )

    def _open(self, spec: ModelSpec) -> None:
        self.solver.open_network(ModelNetwork.of(spec.kind, spec.values))
        self.state.tab = "explore"


def _measure(
    points: list[list[ModelSpec]], follows_arcs: bool, progress: Progress, send: Callable[[Point], None]
) -> None:
    def measure(specs: list[ModelSpec], report: Progress) -> Point:
        return [(measure_along_arcs if follows_arcs else measure_with_theory)(str(spec), report) for spec in specs]

    for done, specs in enumerate(points):
        due, report = time.monotonic() + _SECONDS_PER_POINT, overall(progress, "Simulating", done / len(points))
        report("", 0)
        key, is_large = ("percolation", follows_arcs, *map(str, specs)), specs[0].values["n"] >= 10**6
        send(server_cache.run(key, partial(measure, specs), report, is_large))
        time.sleep(max(due - time.monotonic(), 0))


def _size_label(size: int) -> str:
    return f"N = 10{'⁰¹²³⁴⁵⁶'[len(str(size)) - 1]}"
