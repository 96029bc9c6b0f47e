"""The Spin glass tab: how small a set can be and how many there are, by sampling, by BP and in theory."""

from dataclasses import replace
from functools import partial
from typing import Any

from explorer.charts.chart import Chart
from explorer.exports.images import with_sizes
from explorer.exports.offers import NOTHING_YET, Offer, chart_files
from explorer.page.components import widgets
from explorer.page.components.activity import Activity
from explorer.page.components.alternatives import Alternatives
from explorer.page.components.chart import ChartPane
from explorer.page.components.fields import field_for
from explorer.page.components.layout import box, heading, markup, paragraph, reveal, row
from explorer.page.spin_glass import readings
from explorer.page.spin_glass.charts import RUN_MARKERS, convergence_chart, glass_chart, heat_chart, marginals_chart
from explorer.page.spin_glass.heat import Heat
from explorer.page.spin_glass.readings import Findings, Reading, Scan
from explorer.page.spin_glass.sampler import COLDEST, RUN_TITLES, WARMEST
from explorer.page.spin_glass.texts import answer_html, glassiness, reading_html
from explorer.page.tab import Tab
from explorer.session.address import PRESETS, read_address
from explorer.session.result import Result
from explorer.session.sweep_settings import NULL_MODEL
from explorer.session.view_state import ViewState
from explorer.story.problem_sentence import board_clause, with_labels
from solvers.algorithms.belief_propagation import REWEIGHTING

_GLASSY = PRESETS["A glassy network"]
_AXES = {"Sets of each size": "ws", "Occupied share": "xw", "Free energy": "xf", "Entropy": "xs"}
_VIEWS = {"Heat": "heat", "Belief propagation": "beliefs"}


class SpinGlassTab(Tab):
    key, title = "spin-glass", "Spin glass"
    controls = ("network", "demand")

    def __init__(self, state: ViewState) -> None:
        super().__init__(state)
        self._findings: Findings | None = None
        self._is_dragging = False
        self._jobs = self._counting, self._here, self._ensemble, self._scanning = [self.new_job() for _ in range(4)]
        self._x = field_for(REWEIGHTING, self._let_go, self._drag)
        self._heat = Heat(state, self.new_job, self._share_chart, self._follow_run, self._follow_reel)
        self._main = ChartPane(state, decorate=self._add_trace)
        self._convergence, self._marginals = ChartPane(state), ChartPane(state)
        self._panes = self._main, self._convergence, self._marginals
        for pane in self._panes:
            pane.heading = self._heading
        self._small = [box("card grow charted", chart.panel) for chart in (self._convergence, self._marginals)]
        self._alternatives = Alternatives(dict(zip(("Convergence", "Probabilities"), self._small, strict=True)))
        self._axes = widgets.radio_group(_AXES, "toggle quiet small", value="xw")
        self._axes.param.watch(self._draw_curve, "value")
        self._answer, self._glass = markup(), markup(classes="grow")
        # As tall as its longest text, or the charts below would jump during a drag.
        self._found = markup(styles={"min-height": "7.6em", "padding-top": "4px"})
        self._offer = widgets.button("Open a glassy network", lambda: state.go_to(read_address(_GLASSY)))
        self._special = widgets.button(NULL_MODEL, state.compare_with_copies, visible=False)
        self._again = widgets.button("Resume", partial(self.catch_up, is_forced=True), visible=False)
        self._beliefs = box("centre", box("card", self._found), self._alternatives.switch, *self._small)
        self._view = widgets.radio_group(_VIEWS)
        self._view.param.watch(lambda event: state.param.update(glass_view=event.new), "value")
        state.param.watch(self._switch, "glass_view")
        for job in (*self._jobs, self._heat.placing):
            job.param.watch(lambda _: self._again.param.update(visible=True), "cancelled")
        state.param.watch(lambda _: self._propagate(), "x")
        state.param.watch(self._refresh_if_in_sight, ["x", "resume", "glass_view"])
        self._switch()

    def build(self) -> Any:
        question = heading("How small can a set be, and how many are there?")
        answer = box(
            "card afterword", question, self._answer, row(self._glass, self._again, self._offer, self._special)
        )
        controls = box("card", row(self._view, self._x.panel, classes="row dial"))
        left = box("centre charted", controls, self._heat.panel, self._beliefs)
        right = box("centre charted", answer, box("card grow charted", self._main.panel, self._axes))
        activity = Activity(self.solver.job, *self._heat.jobs, *self._jobs)
        return box("centre", row(left, right, classes="pair charted"), activity.panel)

    def begin_lesson_step(self) -> None:
        self._alternatives.choose(0)
        self._heat.pause()
        self._heat.show_members()
        self._switch()

    @property
    def _is_heat(self) -> bool:
        return bool(self.state.glass_view == "heat")

    def _switch(self, *_: Any) -> None:
        self._view.value, is_heat = self.state.glass_view, self._is_heat
        reveal(self._heat.panel, is_heat)
        reveal(self._beliefs, not is_heat)
        self._axes.value = "xw" if is_heat else "ws"
        if is_heat:
            self._heat.catch_up()
        self._learn()

    def offer(self, level: int) -> Offer:
        if self._findings is None:
            return NOTHING_YET
        title, is_heat = self._findings.result.request.network.title, self._is_heat
        charts = [self._main.chart] if is_heat else [pane.chart for pane in self._panes]
        files = chart_files(charts, f"spin glass {title[:50]}", self._heading())
        if is_heat:
            return Offer(f"Sampled sets of {title}.", [*self._heat.files, *files])
        return Offer(f"The charts of {title}.", files)

    def _heading(self) -> str:
        result = self._findings.result if self._findings else None
        network = with_sizes(result.request.network.title, result.graph) if result else ""
        kind = result and board_clause(result.for_theory)
        return f"{network}. Dominating sets{kind or ' of the plain problem'}, with no pins."

    def show(self, result: Result, previous: Result | None) -> None:
        if previous is None or (previous.request.network, previous.theory_key) != (
            result.request.network,
            result.theory_key,
        ):
            self._start(result)

    def _start(self, result: Result) -> None:
        self._again.visible = False
        self._heat.clear()
        self._show_findings(Findings(result, Scan(result.graph.node_count)))
        self._counting.start(partial(readings.count_exactly, result), lambda exact: self._learn(exact=exact))
        self._propagate()
        self._heat.start(result)
        self._scanning.stream(partial(readings.scan_network, result), lambda scan: self._learn(scan=scan))
        if result.has_theory:
            self._ensemble.stream(partial(readings.estimate_ensemble, result), lambda each: self._learn(estimate=each))
        else:
            self._ensemble.stop()

    def _propagate(self) -> None:
        self._is_dragging = False
        self._x.show(self.state.x)
        if not isinstance(self.state.x, str):  # that is a slip in the text field, which BP's job reports
            is_news = self._heat.x != self.state.x
            self._heat.set_x(self.state.x)
            if is_news and self._is_heat:
                self._heat.catch_up()
            if self._here.problem and self.state.notice == with_labels(self._here.problem):
                self.state.report("")
        if self._findings:
            self._here.stream(partial(readings.read_beliefs, self._findings.result, self.state.x), self._take_reading)

    def _move_heat(self, x: Any) -> None:
        if self._is_heat and not isinstance(x, str):
            self._heat.follow_slider(x)

    def _let_go(self, x: float) -> None:
        self._move_heat(x)
        if x == self.state.x:  # a drag that ends where it began has left its capped reading on show
            self._propagate()
        self.state.x = x

    def _drag(self, x: float) -> None:
        if self._findings is None:
            return
        self._move_heat(x)
        if not self._is_dragging:
            self._is_dragging = True
            self._here.stop()
        self._here.start_when_free(partial(readings.glance_at_beliefs, self._findings.result, x), self._take_reading)

    def _take_reading(self, reading: Reading) -> None:
        self._learn(reading=reading)

    def _learn(self, **news: Any) -> None:
        if self._findings:
            self._show_findings(replace(self._findings, **news))

    def _refresh_if_in_sight(self, *_: Any) -> None:
        if self.state.tab == self.key:
            self._learn()

    def _show_findings(self, findings: Findings) -> None:
        self._findings, state = findings, self.state
        self._answer.object, (verdict, reason) = answer_html(findings), glassiness(findings)
        if state.resume.lesson and state.cue and state.x == state.cue.glass_x and not self._is_heat:
            self._glass.object = paragraph("Move the re-weighting x to learn whether this network is glassy.", "help")
        else:
            self._glass.object = f"<p><b>{verdict}</b> {reason}</p>"
        self._special.visible = findings.result.has_theory and not (
            findings.result.follows_theory or state.resume.lesson
        )
        self._offer.visible = verdict != "Glassy." and not (
            state.resume.lesson or self._special.visible or findings.result.for_theory.variants
        )
        if not self._is_heat:
            self._found.object = reading_html(findings.reading, findings.counts)
            self._convergence.show(convergence_chart(findings.reading))
            self._marginals.show(marginals_chart(findings.reading))
        self._draw_curve()

    def _share_chart(self, without: str | None = None) -> Chart:
        """The occupied share against x, with the traces of all runs but the one named."""
        findings, sampling = self._findings, self._heat.sampling
        assert findings is not None
        traces, by_bpd = (sampling.traces, sampling.by_bpd) if sampling else ({}, None)
        reach = [WARMEST, COLDEST, self._heat.x, *(x for x, _ in traces.get("play", ()))]
        shares = glass_chart("xw", findings, has_ring=not self._is_heat)
        return heat_chart(shares, findings, {run: traces[run] for run in traces if run != without}, reach, by_bpd)

    def _draw_curve(self, *_: Any) -> None:
        if self._findings is None:
            return
        if self._axes.value != "xw":
            self._main.show(glass_chart(self._axes.value, self._findings, has_ring=True))
        elif (run := self._heat.run) is None:
            self._main.show(self._share_chart())
        else:  # the browser traces the run under way
            colour, shape = RUN_MARKERS[run]
            self._main.show(self._share_chart(without=run), (f"dots {shape}", colour, RUN_TITLES[run]))

    def _add_trace(self, plot: Any) -> None:
        if self._axes.value == "xw":
            self._heat.add_trace(plot, "marker")

    def _follow_run(self, is_start: bool) -> None:
        if is_start:
            self._axes.value = "xw"
        elif self._heat.run is None and not self._is_dragging and not isinstance(self.state.x, str):
            self.state.x = self._heat.x  # where a cooling has left it
        self._draw_curve()

    def _follow_reel(self) -> None:
        if self._heat.run not in (None, "play"):
            self._x.show(self._heat.x)
        if self._heat.run and self._axes.value == "xw":
            self._main.chart = self._share_chart()  # so that Save has the markers that only the browser has drawn
