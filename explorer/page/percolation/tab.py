"""The Percolation tab: a growing network beside its curve, on which simulations land."""

import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from explorer.background.cache import server_cache
from explorer.exports.offers import NOTHING_YET, Offer, chart_files
from explorer.page.components import widgets
from explorer.page.components.activity import Activity
from explorer.page.components.chart import ChartPane
from explorer.page.components.fields import Field
from explorer.page.components.layout import box, markup, paragraph, row
from explorer.page.percolation.charts import SIZES, Percolation, Point, phase_chart
from explorer.page.percolation.grow import Grow
from explorer.page.tab import Tab
from explorer.session.result import Result
from explorer.session.view_state import ViewState
from solvers.networks.models import ModelSpec
from solvers.scenario.scenario import Scenario
from solvers.support.progress import Progress, overall
from solvers.support.wording import counted
from solvers.theory.ensembles import measure_along_arcs, measure_with_theory

_POINTS = 24
_SECONDS_PER_POINT = 0.08
"""Even the quickest points land one by one."""
_CHARTS = ("Curve", "Phase diagram")


class PercolationTab(Tab):
    key, title = "percolation", "Percolation"
    controls = ("network",)

    def __init__(self, state: ViewState) -> None:
        super().__init__(state)
        self._percolation: Percolation | None = None
        self._round = 0
        self._sweep, self._lines, self._mapping = self.new_job(), self.new_job(), self.new_job()
        self._grow = Grow(state, self.new_job)
        self._chart = ChartPane(state, on_tap=self._open_point, decorate=self._grow.add_trace)
        self._diagram = ChartPane(state, on_tap=self._open_phase)
        self._chart.heading = self._diagram.heading = lambda: self._percolation.heading if self._percolation else ""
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
        if (shown := self._percolation) is None:
            return NOTHING_YET
        title, pane = shown.result.request.network.title, self._diagram if self._phases.visible else self._chart
        files = [*self._grow.files, *chart_files([pane.chart], f"percolation {title[:50]}", shown.heading)]
        return Offer(f"Core percolation: {title}.", files)

    def show(self, result: Result, previous: Result | None) -> None:
        self._grow.show(result, is_draft=result is self.solver.draft)
        self._lines.start_when_free(lambda _: Percolation.of(result), self._take_theory)

    def _follow_draft(self, *_: Any) -> None:
        """The lines and the film follow a slider while it is dragged. The points wait for its release."""
        if self.state.tab == self.key and (result := self.solver.draft or self.solver.result):
            self.show(result, None)

    def _choose(self, event: Any) -> None:
        self._curve.visible, self._phases.visible = (event.new == name for name in _CHARTS)
        self._draw_phases()

    def _draw_phases(self) -> None:
        if self._phases.visible and (shown := self._percolation):
            self._mapping.start_when_free(lambda _: phase_chart(shown.result.ensemble), self._diagram.show)

    def _take_theory(self, new: Percolation) -> None:
        """The points stay as long as the theory does."""
        if (old := self._percolation) and old.theory is new.theory:
            new = replace(old, result=new.result, curve=new.curve)
        else:
            self._sweep.stop()
            new = replace(new, sizes=tuple(sorted(self._sizes.value)))
        self._show_percolation(new)
        self._draw_phases()
        if not new.planned and self.solver.draft is None:
            self._start_sweep()

    def _choose_sizes(self, *_: Any) -> None:
        self.state.lift_limits()
        self._start_sweep()

    def _sweep_again(self) -> None:
        self._round += 1
        self._start_sweep()

    def _start_sweep(self, *_: Any) -> None:
        if (shown := self._percolation) is None or shown.theory is None:
            return
        ensemble, sizes = shown.theory.ensemble, tuple(sorted(self._sizes.value))
        axis, samples = ensemble.model.shape[0], self._samples.value
        stops = np.linspace(*shown.span, _POINTS + 1)[1:]
        stops = np.unique(stops.round(0 if isinstance(axis.default, int) else 2))
        # With one seed, each network would contain the one before, and their errors would run in step.
        points = [
            [
                ensemble.changed({axis.name: stop, "n": size, "seed": seed + 10_000 * sample})
                for sample in range(samples)
            ]
            for size in sizes
            for seed, stop in enumerate(stops, _POINTS * self._round + 1)
            if axis.name != "c" or stop < size / 2
        ]
        self._show_percolation(replace(shown, sizes=sizes, planned=len(points), points=()))
        self._sweep.stream(partial(_measure, points, shown.theory.along_arcs), self._add_point)

    def _add_point(self, point: Point) -> None:
        if shown := self._percolation:
            self._show_percolation(replace(shown, points=(*shown.points, point)))

    def _show_percolation(self, shown: Percolation) -> None:
        self._percolation = shown
        self._chart.show(shown.chart, ("dots trace", "core", "As it grows"))
        self._caption.object, self._comparison.object = shown.caption, paragraph(shown.comparison, "help detail")
        text = f"{len(shown.points)} of {counted(shown.planned, 'point')} simulated, with standard errors."
        self._summary.object = paragraph(f"{text} Click one to open it.", "help detail")
        self._controls.visible = self._summary.visible = shown.result.is_model

    def _open_point(self, x: float, y: float) -> None:
        if self._percolation and (point := self._percolation.point_near(x, y)):
            self._open(point[0].spec)

    def _open_phase(self, exponent: float, degree: float) -> None:
        if exponent > 2 and degree >= 0:
            size = max(self._sizes.value, default=10_000)
            self._open(
                ModelSpec.of("static", {"n": size, "c": round(degree, 1), "lambda": max(round(exponent, 2), 2.01)})
            )

    def _open(self, spec: ModelSpec) -> None:
        self.solver.open_network(Scenario(ModelSpec.completed(spec.kind, spec.values)))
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
