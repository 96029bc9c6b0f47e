"""The Spin glass tab's charts: a large one with a switch, and two small ones of BP at the chosen x."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from explorer.page.components.buttons import Buttons
from explorer.page.components.chart import Chart, Series
from explorer.page.components.layout import box
from explorer.page.spin_glass.readings import SWEEPS_IN_A_DRAG, Reading
from explorer.session.state import State
from explorer.story.glass import Scan
from solvers.theory import bethe
from solvers.theory.replica import Estimate

LABELS = {"x": "Re-weighting, x", "w": "Occupied share, w", "f": "Free energy, f", "s": "Entropy, s"}

_LEAST_CHANGE = 1e-6


@dataclass(frozen=True)
class _Axes:
    title: str
    across: str
    up: str


_CHOICES = {
    "Sets of each size": _Axes("Entropy against occupied share", "w", "s"),
    "Occupied share": _Axes("Occupied share against re-weighting", "x", "w"),
    "Free energy": _Axes("Free energy against re-weighting", "x", "f"),
    "Entropy": _Axes("Entropy against re-weighting", "x", "s"),
}


class MainChart:
    """One of w, f and s against another, in theory and by BP."""

    def __init__(self, state: State) -> None:
        self._axes = next(iter(_CHOICES.values()))
        self._shown: tuple[Estimate | None, Scan, Reading | None] = (None, Scan(0), None)
        self._chart = Chart(state, self._axes.title, LABELS[self._axes.across], LABELS[self._axes.up])
        actions = {name: partial(self._choose, name) for name in _CHOICES}
        self._switch = Buttons(actions, kind="quiet", pressed=list(actions)[:1])
        self.panel = box("card grow", self._chart.panel, self._switch)

    def _choose(self, name: str) -> None:
        self._axes, self._switch.pressed = _CHOICES[name], [name]
        self._chart.retitle(self._axes.title, LABELS[self._axes.across], LABELS[self._axes.up])
        self.draw(*self._shown)

    def draw(self, estimate: Estimate | None, scan: Scan, reading: Reading | None) -> None:
        self._shown, axes = (estimate, scan, reading), self._axes
        states = estimate.states if estimate else []
        here = [reading.state] if reading and reading.converged and reading.is_final else []
        theory = self._series("Ensemble", "line", "ink", states)
        series = [
            replace(theory, caption="Theory ± 2 standard errors" if theory.has_band else "Theory"),
            replace(self._series("BP", "dots", "occupied", scan.states), caption="Belief propagation (BP)"),
            replace(self._series("Chosen x", "ring", "possible", here), size=18, caption="Chosen re-weighting"),
        ]
        if axes.across == "x" and scan.fails_from:
            series.append(Series(f"BP fails from {scan.fails_from:.3g}", "rule", "lost", scan.fails_from))
        if axes.across == "w" and estimate:
            minimum = Series(f"w₀ = {estimate.minimum:.4f}", "rule", "green", estimate.minimum)
            series.append(replace(minimum, caption="Theory's smallest share"))
        points = [*states, *scan.states, *here]
        if axes.up == "s" and points:
            ends = [extreme(getattr(state, axes.across) for state in points) for extreme in (min, max)]
            series.append(Series("Zero entropy", "dashes", "link", ends, 0, in_legend=False))
        # f plunges at small x, which would flatten the maximum that matters.
        heights = [state.f for state in points if state.x >= 2]
        self._chart.draw(series, y=(min(heights), max(heights) + 0.005) if axes.up == "f" and heights else None)

    def _series(self, label: str, mark: Any, colour: str, states: Sequence[bethe.Thermodynamics]) -> Series:
        across, up = self._axes.across, self._axes.up
        x, y, error = ([getattr(state, name) for state in states] for name in (across, up, f"{up}_error"))
        x_error = [state.w_error for state in states] if across == "w" else 0.0
        return Series(label, mark, colour, x, y, error, x_error=x_error)


class ReadingCharts:
    """Their axes move in large steps and their legends not at all, so that the eye can follow a drag."""

    def __init__(self, state: State) -> None:
        self._trace = Chart(state, "Convergence of BP", "Sweep", "Largest change, Δ", is_log=True)
        self._marginals = Chart(state, "Marginals", "Occupation probability", "Nodes")
        self.panels = [box("card grow", chart.panel) for chart in (self._trace, self._marginals)]

    def draw(self, reading: Reading) -> None:
        label, sweeps = f"x = {reading.state.x:g}", len(reading.changes)
        changes, span = np.maximum(reading.changes, _LEAST_CHANGE), (0, max(sweeps, SWEEPS_IN_A_DRAG))
        trace = Series(label, "line", "occupied", np.arange(1, sweeps + 1), changes, in_legend=False)
        tolerance = Series("Converged below", "dashes", "link", span, bethe.TOLERANCE)
        self._trace.draw([trace, tolerance], span, (_LEAST_CHANGE, 5))
        counts = reading.histogram
        centres = (np.arange(len(counts)) + 0.5) / len(counts)
        bars = Series(label, "bars", "possible", centres, counts, caption="Nodes, by their chance to be in a set")
        self._marginals.draw([bars], (0, 1), (0, 2 ** math.ceil(math.log2(max(counts.max(), 1)))))
