"""The Spin glass tab: how small a set can be and how many there are, by sampling, by BP and in theory."""

import re
from functools import partial
from typing import Any

from explorer.charts.chart import Chart
from explorer.charts.spin_glass import LABELS, RUN_MARKERS, convergence_chart, glass_chart, heat_chart, marginals_chart
from explorer.exports.images import with_sizes
from explorer.exports.offers import NOTHING_YET, Offer, chart_files
from explorer.page.components import widgets
from explorer.page.components.activity import Activity
from explorer.page.components.alternatives import Alternatives
from explorer.page.components.chart import ChartPane
from explorer.page.components.fields import field_for
from explorer.page.components.layout import box, heading, markup, paragraph, reveal, row
from explorer.page.spin_glass import readings
from explorer.page.spin_glass.heat import Heat
from explorer.page.spin_glass.readings import SWEEPS_IN_A_DRAG, Reading
from explorer.page.spin_glass.sampler import COLDEST, WARMEST
from explorer.page.tab import Tab
from explorer.session.address import PRESETS, read_address
from explorer.session.result import Result
from explorer.session.view_state import ViewState
from explorer.story.glass import Scan, glassiness, set_count, smallest_sets
from explorer.story.heat import RUN_TITLES
from solvers.algorithms.belief_propagation import REWEIGHTING
from solvers.support.wording import counted
from solvers.theory.replica import Estimate

_GLASSY = PRESETS["A glassy network"]
_AXES = {"Sets of each size": "ws", "Occupied share": "xw", "Free energy": "xf", "Entropy": "xs"}
_HEAT, _BELIEFS = "Heat", "Belief propagation"
_TOO_SMALL = ("Not glassy.", "A glass takes many linked nodes.")


class SpinGlassTab(Tab):
    key, title = "spin-glass", "Spin glass"
    controls = ("network",)

    def __init__(self, state: ViewState) -> None:
        super().__init__(state)
        self._estimate: Estimate | None = None
        self._reading: Reading | None = None
        self._scan, self._is_dragging = Scan(0), False
        self._jobs = self._here, self._ensemble, self._scanning = self.new_job(), self.new_job(), self.new_job()
        self._x = field_for(REWEIGHTING, self._let_go, self._drag)
        self._heat = Heat(state, self.new_job, self._share_chart, self._follow_run, self._follow_reel)
        self._main = ChartPane(state, decorate=self._add_trace)
        self._convergence, self._marginals = ChartPane(state), ChartPane(state)
        self._panes = self._main, self._convergence, self._marginals
        for pane in self._panes:
            pane.heading = self._heading
        self._small = [box("card grow charted", chart.panel) for chart in (self._convergence, self._marginals)]
        self._turns = Alternatives(dict(zip(("Convergence", "Probabilities"), self._small, strict=True)))
        self._axes = widgets.radio_group(_AXES, value="xw")
        self._axes.param.watch(self._draw, "value")
        self._answer, self._glass = markup(), markup(classes="grow")
        # As tall as its longest text, or the charts below would jump during a drag.
        self._found = markup(styles={"min-height": "7.6em", "padding-top": "4px"})
        self._offer = widgets.button("Open a glassy network", lambda: state.go_to(read_address(_GLASSY)))
        self._again = widgets.button("Resume", self._restart, visible=False)
        self._beliefs = box("centre", box("card", self._found), self._turns.switch, *self._small)
        reveal(self._beliefs, False)
        self._view = widgets.radio_group([_HEAT, _BELIEFS])
        self._view.param.watch(self._switch, "value")
        for job in (*self._jobs, self._heat.placing):
            job.param.watch(lambda _: self._again.param.update(visible=True), "cancelled")
        state.param.watch(lambda _: self._propagate(), "x")
        state.param.watch(lambda _: self._tell() if self._shown and state.tab == self.key else None, ["x", "resume"])
        if state.resume.lesson:
            self.begin_lesson_step()

    def build(self) -> Any:
        question = heading("How small can a set be, and how many are there?")
        answer = box("card afterword", question, self._answer, row(self._glass, self._again, self._offer))
        controls = box("card", row(self._view, self._x.panel, classes="row dial"))
        left = box("centre charted", controls, self._heat.panel, self._beliefs)
        right = box("centre charted", answer, box("card grow charted", self._main.panel, self._axes))
        activity = Activity(self.solver.job, *self._heat.jobs, *self._jobs)
        return box("centre", row(left, right, classes="pair charted"), activity.panel)

    def begin_lesson_step(self) -> None:
        """A step that sets x is about BP at that x."""
        self._turns.choose(0)
        self._heat.pause()
        self._heat.show_members()
        self._view.value = _BELIEFS if self.state.cue and "glass_x" in self.state.cue.named else _HEAT
        self._switch()

    def _switch(self, *_: Any) -> None:
        is_heat = self._view.value == _HEAT
        reveal(self._heat.panel, is_heat)
        reveal(self._beliefs, not is_heat)
        self._axes.value = "xw" if is_heat else "ws"
        if self._reading:
            self._take_reading(self._reading)

    def offer(self, level: int) -> Offer:
        if self._shown is None:
            return NOTHING_YET
        title, is_heat = self._shown.request.network.title, self._view.value == _HEAT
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
        self._set_heat(self.state.x)
        if self.solver.result:
            self._here.stream(partial(readings.read_beliefs, self.solver.result, self.state.x), self._take_reading)

    def _set_heat(self, x: Any) -> None:
        if not isinstance(x, str):  # that is a slip in the text field, which BP's job reports
            self._heat.set_x(x)

    def _let_go(self, x: float) -> None:
        if x == self.state.x:  # a drag that ends where it began has left its capped reading on show
            self._propagate()
        self.state.x = x

    def _drag(self, x: float) -> None:
        if self.solver.result is None:
            return
        self._set_heat(x)
        if not self._is_dragging:
            self._is_dragging = True
            self._here.stop()
        self._here.start_when_free(partial(readings.glance_at_beliefs, self.solver.result, x), self._take_reading)

    def _take_reading(self, reading: Reading) -> None:
        self._reading = reading
        if self._view.value == _BELIEFS:
            self._found.object, label = _describe_reading(reading, self._scan.node_count), f"x = {reading.state.x:g}"
            self._convergence.show(convergence_chart(label, reading.changes, SWEEPS_IN_A_DRAG))
            self._marginals.show(marginals_chart(label, reading.histogram))
        self._draw()

    def _glass_chart(self, axes: str) -> Chart:
        reading, is_cooling = self._reading, self._heat.run not in (None, "play")
        chosen = [reading.state] if reading and reading.converged and reading.is_final and not is_cooling else []
        return glass_chart(axes, self._estimate, self._scan, chosen)

    def _share_chart(self, without: str | None = None) -> Chart:
        heat, minimum = self._heat, self._estimate.minimum if self._estimate else None
        traces = {run: trace for run, trace in heat.traces.items() if run != without}
        reach = [WARMEST, COLDEST, heat.x, *(x for x, _ in heat.traces.get("play", ()))]
        span = min(reach), max(reach)
        return heat_chart(self._glass_chart("xw"), traces, span, self._scan.node_count, heat.by_bpd, minimum)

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

    def _take_scan(self, scan: Scan) -> None:
        self._scan = scan
        self._tell()

    def _tell(self) -> None:
        result, scan, estimate = self.solver.result, self._scan, self._estimate
        is_plain = result.is_plain and not result.recording.problem.pins
        answer = smallest_sets(scan, estimate, result.follows_theory, is_plain * result.recording.run.lower_bound)
        if not answer:
            is_hopeless = scan.is_complete and not result.has_theory
            answer = "BP cannot tell here. The Compare tab finds the minimum." if is_hopeless else "Working it out…"
        about = paragraph(_describe(result, estimate), "help detail")
        self._answer.object = _raised(paragraph(answer, "verdict")) + about
        verdict, reason = glassiness(scan, estimate, result.follows_theory) if result.has_theory else _TOO_SMALL
        state = self.state
        if state.resume.lesson and state.cue and state.x == state.cue.glass_x:
            self._glass.object = paragraph("Move the re-weighting x to learn whether this network is glassy.", "help")
        else:
            self._glass.object = f"<p><b>{verdict}</b> {reason}</p>"
        self._offer.visible = verdict != "Glassy." and not state.resume.lesson
        self._draw()


def _describe(result: Result, estimate: Estimate | None) -> str:
    meaning = "The entropy s counts sets: with N nodes, about exp(N·s) have a given size. BP is exact only on trees."
    if not result.has_theory:
        return f"{meaning} This network has too few nodes or links for a theory of random networks."
    if estimate is None:
        return meaning
    minimum = f"w₀ = {estimate.minimum:.4f}" + (f" ± {estimate.error:.4f}" if estimate.error else "")
    if estimate.zero_entropy_x is None:
        fate = f"The entropy stays positive down to the theory's smallest share of nodes, {minimum}."
    else:
        fate = (
            f"The entropy reaches zero at the theory's smallest share of nodes, {minimum} "
            f"(re-weighting x = {estimate.zero_entropy_x:.1f})."
        )
    if result.follows_theory:
        return f"{meaning} {fate}"
    missed = result.ensemble.model.beyond_theory
    caveat = f", without this model's {missed}" if missed else ""
    return f"{meaning} {fate} The theory is for random networks with these degrees{caveat}."


def _describe_reading(reading: Reading, node_count: int) -> str:
    state, sweeps = reading.state, counted(len(reading.changes), "sweep")
    if not reading.is_final:
        return f"<h3>Still sweeping at x = {state.x:g}</h3>" + paragraph(f"{sweeps} so far.", "help")
    if reading.converged:
        facts = "".join(f"<dt>{LABELS[name]}</dt><dd>{getattr(state, name):z.4f}</dd>" for name in "wfs")
        size = counted(round(state.w * node_count), "node")
        sets = f"Sets of {size}: about {set_count(state.s, node_count)}"
        if state.s * node_count < -1:
            sets = "Below zero, the entropy counts no sets."
        return f'<h3>Converged at x = {state.x:g}</h3><dl class="facts">{facts}</dl>{_raised(paragraph(sets, "help"))}'
    if reading.is_capped:
        detail = f"While you drag, belief propagation (BP) stops after {sweeps}. Let go to give it more."
        return f"<h3>Not settled at x = {state.x:g}</h3>" + paragraph(detail, "help")
    detail = f"Messages still change after {sweeps}, as in a spin glass or around short loops."
    return f"<h3>No fixed point at x = {state.x:g}</h3>" + paragraph(detail, "help")


def _raised(html: str) -> str:
    """Set powers as superscripts. The caret stays, unseen, for screen readers and for copying."""
    return re.sub(r"\^(\d+(?:,\d+)*)", r'<span style="font-size: 0">^</span><sup style="line-height: 0">\1</sup>', html)
