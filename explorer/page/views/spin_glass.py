"""The Spin glass tab: BP on this network, and population dynamics for its ensemble."""

import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import accumulate
from typing import Any

import numpy as np

from explorer.background.cache import Flight, server_cache
from explorer.page.components.activity import Activity
from explorer.page.components.buttons import Buttons
from explorer.page.components.chart import Chart, Series
from explorer.page.components.fields import field_for
from explorer.page.components.layout import Box, box, caption, markup, paragraph
from explorer.page.views.tab import Tab
from explorer.session.result import Result, key_of
from explorer.session.state import State
from solvers.algorithms.belief_propagation import REWEIGHTING
from solvers.support.progress import Progress
from solvers.theory import bethe
from solvers.theory.replica import Estimate, estimates

_LABELS = {"x": "Re-weighting, x", "w": "Occupied share, w", "f": "Free energy, f", "s": "Entropy, s"}
_SCANNED = (0.5, 1, *range(2, 13), 14, 16, 18, 20)
_SECONDS_BETWEEN_FRAMES = 0.6
_BINS = 25


@dataclass(frozen=True)
class Reading:
    """Beliefs without their array of one value per node."""

    state: bethe.State
    changes: np.ndarray
    converged: bool
    histogram: np.ndarray
    is_final: bool = True

    @classmethod
    def of(cls, beliefs: bethe.Beliefs) -> "Reading":
        return cls(
            beliefs.state, beliefs.changes, beliefs.converged, np.histogram(beliefs.probabilities, _BINS, (0, 1))[0]
        )


class SpinGlassTab(Tab):
    key, title = "spin-glass", "Spin glass"
    controls = ("network",)

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._estimate: Estimate | None = None
        self._reading: Reading | None = None
        self._scanned: list[Reading] = []
        self._jobs = self._here, self._ensemble, self._scan = self.new_job(), self.new_job(), self.new_job()
        self._x = field_for(REWEIGHTING, lambda x: state.param.update(x=x))
        self._panels = {
            (across, up): Chart(
                state, f"{_LABELS[up].partition(',')[0]} against {across}", _LABELS[across], _LABELS[up]
            )
            for across, up in zip("xxxw", "wfss", strict=True)
        }
        self._trace = Chart(state, "Convergence of BP", "Sweep", "Largest change, Δ", is_log=True)
        self._marginals = Chart(state, "Marginals", "Occupation probability", "Nodes")
        self._found, self._predicted = markup(classes="grow"), markup(classes="grow")
        self._again = Buttons({"Resume": self._restart}, visible=False)
        self._ensemble.param.watch(lambda _: self._again.param.update(visible=True), "cancelled")
        self._scan.param.watch(lambda _: self._again.param.update(visible=True), "cancelled")
        state.param.watch(lambda _: self._propagate(), "x")

    def __panel__(self) -> Box:
        top = box("card", box("row", box("narrow", self._x.widget), self._found, self._predicted, self._again))
        panels = list(self._panels.values())
        charts = (box("card", chart.panel) for chart in (*panels[:2], self._trace, *panels[2:], self._marginals))
        return box("centre", top, box("levels", *charts), Activity(self.state.job, *self._jobs))

    def show(self, result: Result, previous: Result | None) -> None:
        if previous is None or previous.request.network != result.request.network:
            self._restart()

    def _restart(self) -> None:
        result = self.state.result
        self._estimate, self._scanned, self._reading, self._again.visible = None, [], None, False
        self._scan.stop()
        self._ensemble.stream(partial(_converge, result), partial(self._take_estimate, result))
        self._propagate()
        self._draw_panels()

    def _propagate(self) -> None:
        self._x.show(self.state.x)
        if self.state.result:
            self._found.object = caption("BP on this network", "Sweeping…")
            self._here.stream(partial(_watch, self.state.result, self.state.x), self._take_reading)

    def _take_reading(self, reading: Reading) -> None:
        self._reading, state, sweeps = reading, reading.state, len(reading.changes)
        rounds, changes = np.arange(1, sweeps + 1), np.maximum(reading.changes, 1e-9)
        tolerance = Series("Converged below", "dashes", "link", [0, max(sweeps, 2)], bethe.TOLERANCE)
        self._trace.draw(
            [Series(f"x = {state.x:g}", "line", "occupied", rounds, changes), tolerance],
            y=(min(changes.min(), 1e-3) / 3, 5),
        )
        centres = (np.arange(_BINS) + 0.5) / _BINS
        self._marginals.draw(
            [Series(f"x = {state.x:g}", "bars", "possible", centres, reading.histogram)],
            (0, 1),
            (0, max(reading.histogram.max(), 1)),
        )
        values = f"w = {state.w:.4f}, f = {state.f:.4f}, s = {state.s:.4f}"
        if not reading.is_final:
            headline, detail = values, f"Still sweeping: {sweeps} so far."
        elif reading.converged:
            headline, detail = values, f"Converged at x = {state.x:g}. These follow from the Bethe free energy."
        else:
            headline = f"No fixed point at x = {state.x:g}"
            detail = f"Messages still change after {sweeps:,} sweeps, as in a spin glass or around short loops."
        self._found.object = "<h2>BP on this network</h2>" + paragraph(headline, "verdict") + paragraph(detail, "help")
        if reading.is_final:
            self._draw_panels()

    def _take_estimate(self, result: Result, estimate: Estimate) -> None:
        if self._estimate is None:
            values = [float(x) for x in _SCANNED if x <= estimate.states[-1].x]
            self._scan.stream(partial(_scan, result, values), self._take_scanned)
        self._estimate = estimate
        self._draw_panels()

    def _take_scanned(self, readings: list[Reading]) -> None:
        self._scanned = readings
        self._draw_panels()

    def _draw_panels(self) -> None:
        estimate, reading = self._estimate, self._reading
        states = estimate.states if estimate else []
        points = [each.state for each in self._scanned if each.converged]
        failure = min((each.state.x for each in self._scanned if not each.converged), default=None)
        here = [reading.state] if reading and reading.converged and reading.is_final else []
        for (across, up), chart in self._panels.items():
            series = [
                _series("Ensemble", "line", "ink", states, across, up),
                _series("BP", "dots", "occupied", points, across, up),
                replace(_series("Chosen x", "ring", "possible", here, across, up), size=16, in_legend=False),
            ]
            if across == "x" and failure:
                series.append(Series(f"BP fails from {failure:.3g}", "rule", "possible", failure))
            if across == "w" and estimate:
                series.append(Series(f"w₀ = {estimate.minimum:.4f}", "rule", "green", estimate.minimum))
            # f plunges at small x, which would flatten the maximum that matters.
            heights = [state.f for state in (*states, *points, *here) if state.x >= 2]
            chart.draw(series, y=(min(heights), max(heights) + 0.005) if up == "f" and len(heights) > 1 else None)
        self._predicted.object = "<h2>The ensemble's minimum</h2>" + self._describe(estimate)

    def _describe(self, estimate: Estimate | None) -> str:
        if estimate is None:
            return paragraph("Starting population dynamics…", "help")
        error = f" ± {estimate.error:.4f}" if estimate.error else ""
        if estimate.zero_entropy_x is None:
            reason = "The entropy stays positive, so this is the limit of w."
        else:
            reason = f"The entropy reaches zero at x = {estimate.zero_entropy_x:.1f}: no smaller sets exist."
        if not self.state.result.follows_theory:
            reason += " The ensemble is of random networks with these degrees"
            missed = self.state.result.ensemble.model.beyond_theory
            reason += f", without this model's {missed}." if missed else "."
        return paragraph(f"w₀ = {estimate.minimum:.4f}{error}", "verdict") + paragraph(reason, "help")


def _series(label: str, mark: Any, colour: str, states: list[bethe.State], across: str, up: str) -> Series:
    x, y, error = ([getattr(state, name) for state in states] for name in (across, up, f"{up}_error"))
    return Series(label, mark, colour, x, y, error)


def _converge(result: Result, progress: Progress, send: Callable[[Estimate], None]) -> None:
    ensemble = result.ensemble
    shared = ("replica", ensemble.kind, *ensemble.shape_values)
    key = shared if result.follows_theory else key_of(result.request, "replica")
    _follow(key, lambda report: estimates(result.degree_distribution, report), progress, send)


def _scan(result: Result, values: list[float], progress: Progress, send: Callable[[list[Reading]], None]) -> None:
    def readings(report: Progress) -> Iterator[list[Reading]]:
        return accumulate([Reading.of(beliefs)] for beliefs in bethe.scan(result.graph, values, report))

    _follow(key_of(result.request, "scan", *values), readings, progress, send)


def _follow(
    key: Any, stages: Callable[[Progress], Iterator[Any]], progress: Progress, send: Callable[[Any], None]
) -> None:
    """Send the latest of a shared computation's ever better results now and then, and its last one."""

    def compute(flight: Flight) -> Any:
        for flight.interim in stages(flight.progress):  # noqa: B020
            pass
        return flight.interim

    send(server_cache.get(key, compute, progress, interim=_now_and_then(send)))


def _watch(result: Result, x: float, progress: Progress, send: Callable[[Reading], None]) -> None:
    def compute(flight: Flight) -> Reading:
        watch = _now_and_then(lambda so_far: setattr(flight, "interim", replace(Reading.of(so_far()), is_final=False)))
        return Reading.of(bethe.propagate(result.graph, x, flight.progress, watch=watch))

    send(server_cache.get(key_of(result.request, "beliefs", x), compute, progress, interim=send))


def _now_and_then(send: Callable[[Any], None]) -> Callable[[Any], None]:
    due = 0.0

    def perhaps(news: Any) -> None:
        nonlocal due
        if time.monotonic() > due:
            send(news)
            due = time.monotonic() + _SECONDS_BETWEEN_FRAMES

    return perhaps
