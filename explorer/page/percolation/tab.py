"""The Percolation tab: a growing network beside its curve, on which simulations land."""

from dataclasses import replace
from functools import partial
from typing import Any

import panel as pn

from explorer.charts.sweeps import cost_in_words
from explorer.exports.offers import NOTHING_YET, Offer, chart_files
from explorer.page.components import widgets
from explorer.page.components.activity import Activity
from explorer.page.components.chart import ChartPane
from explorer.page.components.fields import Field
from explorer.page.components.layout import box, markup, paragraph, reveal, row
from explorer.page.percolation.charts import SIZES, Percolation, demand_chart, phase_chart, size_label
from explorer.page.percolation.grow import Grow
from explorer.page.tab import Tab
from explorer.session.reach_scale import valid_values
from explorer.session.result import Result
from explorer.session.sweep_settings import SweepSettings
from explorer.session.sweeping import Outcomes, run_missing, threads_and_seconds
from explorer.session.view_state import ViewState
from solvers.networks.models import ModelSpec
from solvers.scenario.options import goes_with
from solvers.scenario.scenario import Scenario
from solvers.support.wording import counted
from solvers.sweeps.findings import PEELED
from solvers.sweeps.plan import as_text

_SAMPLES, _FINER_POINTS = (1, 4, 16, 64), 30
_CHARTS = ("Curve", "By demand", "Phase diagram")


class PercolationTab(Tab):
    key, title = "percolation", "Percolation"
    controls = ("network", "demand")

    def __init__(self, state: ViewState) -> None:
        super().__init__(state)
        self._percolation: Percolation | None = None
        self._is_started = False
        self._sweep, self._lines, self._mapping = self.new_job(), self.new_job(), self.new_job()
        self._grow = Grow(state, self.new_job)
        self._chart = ChartPane(state, on_tap=self._open_point, on_range=self._narrow, decorate=self._grow.add_trace)
        self._chart.traced = lambda: self._grow.trace(self._percolation.result) if self._percolation else []
        self._diagram = ChartPane(state, on_tap=self._open_phase)
        self._chart.heading = self._diagram.heading = lambda: self._percolation.heading if self._percolation else ""
        self._sizes = Field(widgets.toggle_group({size_label(size): size for size in SIZES}), self._choose_sizes)
        self._samples = Field(widgets.select("Samples", {}, "beside"), lambda count: self._ask(samples=count))
        self._whole = widgets.button("Whole range", partial(self._ask, over=None))
        again = widgets.button("Run sweep", self._sweep_again)
        self._controls = row(self._sizes.panel, self._samples.panel, again, self._whole)
        self._switch = widgets.radio_group(list(_CHARTS))
        self._switch.param.watch(self._choose, "value")
        self._caption, self._summary, self._comparison = markup(classes="grow"), markup(), markup()
        self._curve = box("card grow charted", self._chart.panel, self._comparison, self._controls, self._summary)
        self._hint = markup()
        self._phases = box("card grow charted", self._diagram.panel, self._hint, visible=False)
        state.solver.param.watch(self._follow_draft, "draft")
        state.param.watch(lambda _: self.catch_up(is_forced=True), "sweeps")
        self._lines.param.watch(self._drop_bad_settings, "problem")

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
        files = [*self._grow.files, *chart_files([pane.whole_chart], f"percolation {title[:50]}", shown.heading)]
        return Offer(f"Core percolation: {title}.", files)

    def show(self, result: Result, previous: Result | None) -> None:
        settings = self.state.sweeps[self.key]
        if self._percolation is None or self._percolation.result is not result:
            self._grow.show(result, is_draft=result is self.solver.draft)
        self._lines.start_when_free(lambda _: Percolation.of(result, settings), self._take_theory)

    def _follow_draft(self, *_: Any) -> None:
        """The lines and the film follow a slider while it is dragged. The points wait for its release."""
        if self.state.tab == self.key and (result := self.solver.draft or self.solver.result):
            self.show(result, None)

    def _choose(self, event: Any) -> None:
        self._curve.visible, self._phases.visible = event.new == _CHARTS[0], event.new != _CHARTS[0]
        self._draw_phases()

    def _draw_phases(self) -> None:
        if self._phases.visible and (shown := self._percolation):
            result, is_by_demand = shown.result, self._switch.value == _CHARTS[1]
            hint = (
                "Click a point to ask for that demand."
                if is_by_demand
                else "Click to open that network. A finite one with large hubs gets its core earlier than this says."
            )
            if is_by_demand and not goes_with("demand", result.request.variants):
                hint = "This chart is for plain links. A demand does not go with your problem."
            hint += " The diagram is for a demand of 1, without arcs." * (
                not is_by_demand and result.theory_key != (1, False)
            )
            self._hint.object = paragraph(hint, "help")
            self._mapping.start_when_free(
                lambda _: demand_chart(result) if is_by_demand else phase_chart(result.ensemble), self._diagram.show
            )

    def _take_theory(self, new: Percolation) -> None:
        """The points stay as long as they belong to the sweep."""
        old = self._percolation.findings if self._percolation else None
        if old and new.findings:
            new = replace(new, findings=new.findings.with_outcomes(old.outcomes.items(), only_own=True))
        if not (old and new.findings and old.sweeps == new.findings.sweeps):
            self._sweep.stop()
            self._is_started = False
        self._show_percolation(new)
        self._draw_phases()
        if new.findings and not self._is_started and self.solver.draft is None:
            self._is_started = True
            self._sweep.stream(partial(run_missing, new.findings, new.result), self._add_outcomes)

    def _drop_bad_settings(self, event: Any) -> None:
        """They came from a link, or were for another model. The notice says what was wrong."""
        if event.new:
            self.state.sweep_as(self.key, SweepSettings())

    def _ask(self, **settings: Any) -> None:
        self.state.lift_limits()
        self.state.sweep_as(self.key, replace(self.state.sweeps[self.key], **settings))

    def _choose_sizes(self, sizes: list[int]) -> None:
        if sizes:
            self._ask(each_of=as_text(sorted(sizes)))
        elif self._percolation:
            self._sizes.show(list(self._percolation.sizes))

    def _sweep_again(self) -> None:
        self._ask(sample_seed=(self.state.sweeps[self.key].sample_seed or 1) + 1)

    def _narrow(self, low: float, high: float) -> None:
        if (shown := self._percolation) and shown.findings:
            axis = shown.result.ensemble.model.shape[0].name
            if len(values := valid_values(shown.result.request.scenario, axis, low, high, _FINER_POINTS)) > 1:
                self._ask(over=as_text(values))

    def _add_outcomes(self, outcomes: Outcomes) -> None:
        if (shown := self._percolation) and shown.findings:
            self._show_percolation(replace(shown, findings=shown.findings.with_outcomes(outcomes)))

    def _show_percolation(self, shown: Percolation) -> None:
        self._percolation, findings = shown, shown.findings
        self._chart.show(shown.chart, ("dots trace", "core", "As it grows"))
        self._grow.clip_trace(shown.is_narrowed)
        self._caption.object = shown.caption
        self._comparison.object = paragraph(f"{shown.comparison} {shown.ordinary}", "help detail")
        self._controls.visible = self._summary.visible = findings is not None
        if findings is None:
            return
        samples, points = findings.sweeps[0].samples, [point for point in findings.points if point.tasks]
        self._sizes.show(list(shown.sizes))
        self._samples.show(samples, options={f"{count:,}": count for count in sorted({*_SAMPLES, samples})})
        reveal(self._whole, self.state.sweeps[self.key].over is not None)
        done = sum(all(task.key in findings.outcomes for task in point.tasks) for point in points)
        text = f"{done} of {counted(len(points), 'point')} simulated."
        if tasks := findings.missing:
            text += f" To do: {cost_in_words(tasks, threads_and_seconds(tasks, shown.result)[1])}."
        elif not self.state.is_framed:
            text += " Click one to open it, or drag across a range."
        left_out = "".join(paragraph(f"Left out at {point}: {why}.", "help") for point, why in findings.failures[:1])
        self._summary.object = paragraph(text, "help detail") + left_out

    @pn.io.hold()  # so that Back undoes it all at once
    def _open_point(self, x: float, y: float) -> None:
        if (shown := self._percolation) and shown.findings and (near := shown.chart.nearest(x, y)):
            task = shown.findings.typical_task(near[0].subjects[near[1]], PEELED["core"])
            self.state.open_run(task, shown.findings.sweeps[0])

    def _open_phase(self, exponent: float, degree: float) -> None:
        if (chart := self._diagram.chart) and chart.heat is None:
            if (near := chart.nearest(exponent, degree)) and goes_with("demand", self.solver.request.variants):
                self.solver.change(demand=near[0].subjects[near[1]])
        elif exponent > 2 and degree >= 0 and not self.state.is_framed:
            size = max(self._sizes.value, default=10_000)
            shape = {"n": size, "c": round(degree, 1), "lambda": max(round(exponent, 2), 2.01)}
            self.solver.open_network(Scenario(ModelSpec.completed("static", shape)))
            self.state.tab = "explore"
