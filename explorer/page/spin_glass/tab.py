"""The Spin glass tab: how small a set can be and how many there are, by sampling, by BP and in theory."""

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
from explorer.page.spin_glass.readings import SWEEPS_IN_A_DRAG, ExactCount, Reading, Scan
from explorer.page.spin_glass.sampler import COLDEST, RUN_TITLES, WARMEST
from explorer.page.spin_glass.texts import answer_html, glassiness, reading_html
from explorer.page.tab import Tab
from explorer.session.address import PRESETS, read_address
from explorer.session.result import Result
from explorer.session.view_state import ViewState
from solvers.algorithms.belief_propagation import REWEIGHTING
from solvers.theory.replica import Estimate

_GLASSY = PRESETS["A glassy network"]
_AXES = {"Sets of each size": "ws", "Occupied share": "xw", "Free energy": "xf", "Entropy": "xs"}
_VIEWS = {"Heat": "heat", "Belief propagation": "beliefs"}
_TOO_SMALL = ("Not glassy.", "A glass takes many linked nodes.")


class SpinGlassTab(Tab):
    key, title = "spin-glass", "Spin glass"
    controls = ("network",)

    def __init__(self, state: ViewState) -> None:
        super().__init__(state)
        self._estimate: Estimate | None = None
        self._reading: Reading | None = None
        self._exact: ExactCount | None = None
        self._scan, self._is_dragging = Scan(0), False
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
        self._axes.param.watch(self._draw, "value")
        self._answer, self._glass = markup(), markup(classes="grow")
        # As tall as its longest text, or the charts below would jump during a drag.
        self._found = markup(styles={"min-height": "7.6em", "padding-top": "4px"})
        self._offer = widgets.button("Open a glassy network", lambda: state.go_to(read_address(_GLASSY)))
        self._again = widgets.button("Resume", self._restart, visible=False)
        self._beliefs = box("centre", box("card", self._found), self._alternatives.switch, *self._small)
        self._view = widgets.radio_group(_VIEWS)
        self._view.param.watch(lambda event: state.param.update(glass_view=event.new), "value")
        state.param.watch(self._switch, "glass_view")
        for job in (*self._jobs, self._heat.placing):
            job.param.watch(lambda _: self._again.param.update(visible=True), "cancelled")
        state.param.watch(lambda _: self._propagate(), "x")
        state.param.watch(self._tell_if_in_sight, ["x", "resume", "glass_view"])
        self._switch()

    def build(self) -> Any:
        question = heading("How small can a set be, and how many are there?")
        answer = box("card afterword", question, self._answer, row(self._glass, self._again, self._offer))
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
        if self._reading:
            self._take_reading(self._reading)

    def offer(self, level: int) -> Offer:
        if self._shown is None:
            return NOTHING_YET
        title, is_heat = self._shown.request.network.title, self._is_heat
        charts = [self._main.chart] if is_heat else [pane.chart for pane in self._panes]
        files = chart_files(charts, f"spin glass {title[:50]}", self._heading())
        if is_heat:
            return Offer(f"Sampled sets of {title}.", [*self._heat.files, *files])
        return Offer(f"The charts of {title}.", files)

    def _heading(self) -> str:
        network = with_sizes(self._shown.request.network.title, self._shown.graph) if self._shown else ""
        return f"{network}. Dominating sets of the plain problem, with no pins."

    def show(self, result: Result, previous: Result | None) -> None:
        if previous is None or previous.request.network != result.request.network:
            self._restart()

    def _restart(self) -> None:
        result = self.solver.result
        self._estimate, self._scan, self._reading = None, Scan(result.graph.node_count), None
        self._exact = None
        self._counting.start(partial(readings.count_exactly, result), self._take_count)
        self._again.visible, self._found.object = False, paragraph("Sweeping…", "help")
        self._propagate()
        self._heat.show(result)
        self._scanning.stream(partial(readings.scan_network, result), self._take_scan)
        if result.has_theory:
            self._ensemble.stream(partial(readings.estimate_ensemble, result), self._take_estimate)
        else:
            self._ensemble.stop()
        self._tell()

    def _propagate(self) -> None:
        self._is_dragging = False
        self._x.show(self.state.x)
        if not isinstance(self.state.x, str):  # that is a slip in the text field, which BP's job reports
            self._heat.set_x(self.state.x)
        if self.solver.result:
            self._here.stream(partial(readings.read_beliefs, self.solver.result, self.state.x), self._take_reading)

    def _move_heat(self, x: Any) -> None:
        if self._is_heat and not isinstance(x, str):
            self._heat.follow_slider(x)

    def _let_go(self, x: float) -> None:
        self._move_heat(x)
        if x == self.state.x:  # a drag that ends where it began has left its capped reading on show
            self._propagate()
        self.state.x = x

    def _drag(self, x: float) -> None:
        if self.solver.result is None:
            return
        self._move_heat(x)
        if not self._is_dragging:
            self._is_dragging = True
            self._here.stop()
        self._here.start_when_free(partial(readings.glance_at_beliefs, self.solver.result, x), self._take_reading)

    def _take_reading(self, reading: Reading) -> None:
        self._reading = reading
        if not self._is_heat:
            self._found.object = reading_html(reading, self._exact.counts if self._exact else None)
            label = f"x = {reading.state.x:g}"
            self._convergence.show(convergence_chart(label, reading.changes, SWEEPS_IN_A_DRAG))
            self._marginals.show(marginals_chart(label, reading.histogram))
        self._draw()

    def _glass_chart(self, axes: str) -> Chart:
        reading, has_own_marker = self._reading, self._is_heat and axes == "xw"
        chosen = [reading.state] if reading and reading.converged and reading.is_final and not has_own_marker else []
        return glass_chart(axes, self._estimate, self._scan, chosen, self._exact.states if self._exact else ())

    def _share_chart(self, without: str | None = None) -> Chart:
        heat, minimum = self._heat, self._exact.counts.size if self._exact and self._exact.counts else None
        traces = {run: trace for run, trace in heat.traces.items() if run != without}
        reach = [WARMEST, COLDEST, heat.x, *(x for x, _ in heat.traces.get("play", ()))]
        span, shares = (min(reach), max(reach)), self._glass_chart("xw")
        return heat_chart(shares, traces, span, self._scan.node_count, heat.by_bpd, minimum, self._estimate)

    def _draw(self, *_: Any) -> None:
        run = self._heat.run
        if self._axes.value != "xw":
            self._main.show(self._glass_chart(self._axes.value))
        elif run is None:
            self._main.show(self._share_chart())
        else:  # the browser traces the run under way
            colour, shape = RUN_MARKERS[run]
            self._main.show(self._share_chart(without=run), (f"dots {shape}", colour, RUN_TITLES[run]))

    def _add_trace(self, plot: Any) -> None:
        if self._axes.value == "xw":
            self._heat.add_trace(plot)

    def _follow_run(self, is_start: bool) -> None:
        if is_start:
            self._axes.value = "xw"
        elif self._heat.run is None and not self._is_dragging and not isinstance(self.state.x, str):
            self.state.x = self._heat.x  # where a cooling has left it
        self._draw()

    def _follow_reel(self) -> None:
        if self._heat.run not in (None, "play"):
            self._x.show(self._heat.x)
        if self._heat.run and self._axes.value == "xw":
            self._main.chart = self._share_chart()  # so that Save has the markers that only the browser has drawn

    def _take_estimate(self, estimate: Estimate) -> None:
        self._estimate = estimate
        self._tell()

    def _take_count(self, exact: ExactCount) -> None:
        self._exact = exact
        self._tell()
        if self._reading:
            self._take_reading(self._reading)

    def _take_scan(self, scan: Scan) -> None:
        self._scan = scan
        self._tell()

    def _tell_if_in_sight(self, *_: Any) -> None:
        if self._shown and self.state.tab == self.key:
            self._tell()

    def _tell(self) -> None:
        result, scan, estimate = self.solver.result, self._scan, self._estimate
        self._answer.object = answer_html(result, self._exact, scan, estimate)
        verdict, reason = glassiness(scan, estimate, result.follows_theory) if result.has_theory else _TOO_SMALL
        state = self.state
        if state.resume.lesson and state.cue and state.x == state.cue.glass_x and not self._is_heat:
            self._glass.object = paragraph("Move the re-weighting x to learn whether this network is glassy.", "help")
        else:
            self._glass.object = f"<p><b>{verdict}</b> {reason}</p>"
        self._offer.visible = verdict != "Glassy." and not state.resume.lesson
        self._draw()
