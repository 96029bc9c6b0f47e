"""The Spin glass tab: how small a set can be and how many there are, by BP on this network and in theory."""

import re
from functools import partial
from typing import Any

from explorer.charts.spin_glass import LABELS, convergence_chart, glass_chart, marginals_chart
from explorer.exports.images import with_sizes
from explorer.exports.offers import NOTHING_YET, Offer, chart_files
from explorer.page.components import widgets
from explorer.page.components.activity import Activity
from explorer.page.components.alternatives import Alternatives
from explorer.page.components.chart import ChartPane
from explorer.page.components.fields import field_for
from explorer.page.components.layout import box, heading, markup, paragraph, row
from explorer.page.spin_glass import readings
from explorer.page.spin_glass.readings import SWEEPS_IN_A_DRAG, Reading
from explorer.page.tab import Tab
from explorer.session.address import PRESETS, read_address
from explorer.session.result import Result
from explorer.session.view_state import ViewState
from explorer.story.glass import Scan, glassiness, set_count, smallest_sets
from solvers.algorithms.belief_propagation import REWEIGHTING
from solvers.support.wording import counted
from solvers.theory.replica import Estimate

_GLASSY = PRESETS["A glassy network"]
_AXES = {"Sets of each size": "ws", "Occupied share": "xw", "Free energy": "xf", "Entropy": "xs"}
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
        self._main, self._convergence, self._marginals = ChartPane(state), ChartPane(state), ChartPane(state)
        self._panes = self._main, self._convergence, self._marginals
        for pane in self._panes:
            pane.heading = self._heading
        self._small = [box("card grow charted", chart.panel) for chart in (self._convergence, self._marginals)]
        self._turns = Alternatives(dict(zip(("Convergence", "Probabilities"), self._small, strict=True)))
        self._axes = widgets.radio_group(_AXES)
        self._axes.param.watch(self._draw, "value")
        self._answer, self._glass = markup(), markup(classes="grow")
        # As tall as its longest text, or the charts below would jump during a drag.
        self._found = markup(styles={"min-height": "7.6em", "padding-top": "4px"})
        self._offer = widgets.button("Open a glassy network", lambda: state.go_to(read_address(_GLASSY)))
        self._again = widgets.button("Resume", self._restart, visible=False)
        for job in self._jobs:
            job.param.watch(lambda _: self._again.param.update(visible=True), "cancelled")
        state.param.watch(lambda _: self._propagate(), "x")
        state.param.watch(lambda _: self._tell() if self._shown and state.tab == self.key else None, ["x", "resume"])

    def build(self) -> Any:
        question = heading("How small can a set be, and how many are there?")
        answer = box("card", question, self._answer, row(self._glass, self._again, self._offer))
        side = box("side", box("card", self._x.panel, self._found), self._turns.switch, *self._small)
        main = box("centre charted", answer, box("card grow charted", self._main.panel, self._axes))
        columns = row(main, side, classes="columns")
        return box("centre", columns, Activity(self.solver.job, *self._jobs).panel)

    def begin_lesson_step(self) -> None:
        self._turns.choose(0)

    def offer(self, level: int) -> Offer:
        if self._shown is None:
            return NOTHING_YET
        title, charts = self._shown.request.network.title, [pane.chart for pane in self._panes]
        return Offer(f"The charts of {title}.", chart_files(charts, f"spin glass {title[:50]}", self._heading()))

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
        self._scanning.stream(partial(readings.scan_network, result), self._take_scan)
        if result.has_theory:
            self._ensemble.stream(partial(readings.estimate_ensemble, result), self._take_estimate)
        else:
            self._ensemble.stop()
        self._tell()

    def _propagate(self) -> None:
        self._is_dragging = False
        self._x.show(self.state.x)
        if self.solver.result:
            self._here.stream(partial(readings.read_beliefs, self.solver.result, self.state.x), self._take_reading)

    def _let_go(self, x: float) -> None:
        if x == self.state.x:  # a drag that ends where it began has left its capped reading on show
            self._propagate()
        self.state.x = x

    def _drag(self, x: float) -> None:
        if self.solver.result is None:
            return
        if not self._is_dragging:
            self._is_dragging = True
            self._here.stop()
        self._here.start_when_free(partial(readings.glance_at_beliefs, self.solver.result, x), self._take_reading)

    def _take_reading(self, reading: Reading) -> None:
        self._reading, self._found.object = reading, _describe_reading(reading, self._scan.node_count)
        label = f"x = {reading.state.x:g}"
        self._convergence.show(convergence_chart(label, reading.changes, SWEEPS_IN_A_DRAG))
        self._marginals.show(marginals_chart(label, reading.histogram))
        self._draw()

    def _draw(self, *_: Any) -> None:
        reading = self._reading
        chosen = [reading.state] if reading and reading.converged and reading.is_final else []
        self._main.show(glass_chart(self._axes.value, self._estimate, self._scan, chosen))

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
