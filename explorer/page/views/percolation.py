"""The Percolation tab: simulations landing on the theory, and the phase diagram."""

import importlib
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from explorer.background.cache import Flight, server_cache
from explorer.page.components.activity import Activity
from explorer.page.components.buttons import Buttons
from explorer.page.components.chart import Chart, HeatMap, Series
from explorer.page.components.fields import choice
from explorer.page.components.layout import Box, box, caption, markup, paragraph
from explorer.page.views.tab import Tab
from explorer.session.request import ModelNetwork
from explorer.session.result import Result
from explorer.session.state import State
from explorer.session.theory_lines import CoreTheory, PhaseDiagram, phase_diagram, theory_around
from solvers.networks.models import ModelSpec
from solvers.support.progress import Progress, overall
from solvers.support.wording import counted
from solvers.theory.ensembles import Measurement, mean_with_error, measure_with_theory

_SIZES = {100: "triangle", 1_000: "square", 10_000: "circle", 100_000: "diamond", 1_000_000: "inverted_triangle"}
_POINTS = 24
_SECONDS_PER_POINT = 0.08
"""Even the quickest points land one by one."""
_QUANTITIES = {"core": "Core", "occupied": "Occupied"}

Point = list[Measurement]
"""The samples at one size and one value."""


class PercolationTab(Tab):
    key, title = "percolation", "Percolation"
    controls = ("network",)

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._theory: CoreTheory | None = None
        self._points: list[Point] = []
        self._round = self._planned = 0
        self._sweep, self._lines, self._mapping = self.new_job(), self.new_job(), self.new_job()
        self._chart = Chart(state, "Core and occupied nodes", "", "Share of nodes", on_tap=self._open_point)
        self._phases: Chart | None = None
        self._phase_card = box("card grow", markup(paragraph("Drawing the phase diagram…", "help")))
        self._chosen_sizes = {10_000}
        self._sizes = Buttons({_size_label(size): partial(self._toggle_size, size) for size in _SIZES}, kind="quiet")
        self._sizes.pressed = [_size_label(10_000)]
        self._samples = choice(
            "Samples",
            {count: str(count) for count in (1, 4, 16)},
            lambda _: self._start_sweep(),
            width=90,
        )
        self._samples.show(4)
        self._caption, self._summary, self._comparison = markup(classes="grow"), markup(), markup()
        state.param.watch(self._follow_slider, "preview")

    def __panel__(self) -> Box:
        controls = box(
            "row", self._caption, self._sizes, self._samples.widget, Buttons({"Run sweep": self._sweep_again})
        )
        activity = Activity(self.state.job, self._sweep)
        plot = box("card grow", self._chart.panel, self._summary)
        side = box("side", self._phase_card, box("card", self._comparison))
        return box("centre", box("card", controls), box("explore", plot, side), activity)

    def show(self, result: Result, previous: Result | None) -> None:
        self._lines.start(lambda _: theory_around(result.ensemble), partial(self._follow_theory, result))
        self._mapping.start(lambda _: _diagram(), partial(self._draw_phases, result))
        self._comparison.object = _comparison(result)

    def _follow_slider(self, event: Any) -> None:
        """The lines follow a slider while it is dragged. The points wait for its release."""
        network = self.state.request.network
        if self.state.tab == self.key and isinstance(network, ModelNetwork) and event.new:
            dragged = ModelNetwork(network.kind, {**network.values, **event.new})
            self._lines.start(lambda _: theory_around(dragged.spec), self._preview)

    def _preview(self, theory: CoreTheory) -> None:
        if theory is not self._theory:
            self._sweep.stop()
            self._theory, self._points, self._planned = theory, [], 0
            self._draw()

    def _follow_theory(self, result: Result, theory: CoreTheory) -> None:
        if theory is not self._theory or not self._planned:
            self._theory = theory
            self._start_sweep()
        self._draw()

    def _toggle_size(self, size: int) -> None:
        self._chosen_sizes ^= {size}
        self._sizes.pressed = [_size_label(size) for size in self._chosen_sizes]
        self._start_sweep()

    def _sweep_again(self) -> None:
        self._round += 1
        self._start_sweep()

    def _start_sweep(self) -> None:
        if self._theory is None:
            return
        ensemble, values = self._theory.ensemble, self._theory.curve.values
        axis, samples = ensemble.model.shape[0], self._samples.widget.value
        stops = np.linspace(values[0], values[-1], _POINTS + 1)[1:]
        stops = np.unique(stops.round(0 if isinstance(axis.default, int) else 2))
        # With one seed, each network would contain the one before, and their errors would run in step.
        points = [
            [
                ensemble.changed({axis.name: stop, "n": size, "seed": seed + 10_000 * sample})
                for sample in range(samples)
            ]
            for size in sorted(self._chosen_sizes)
            for seed, stop in enumerate(stops, _POINTS * self._round + 1)
            if axis.name != "c" or stop < size / 2
        ]
        self._points, self._planned = [], len(points)
        self._draw()
        self._sweep.stream(partial(_measure, points), self._land)

    def _land(self, point: Point) -> None:
        self._points.append(point)
        self._draw()

    def _draw(self) -> None:
        theory, result = self._theory, self.state.result
        if theory is None or result is None:
            return
        curve, model = theory.curve, theory.ensemble.model
        series = [
            Series(f"{title}, theory", "line", name, curve.values, getattr(curve, name))
            for name, title in _QUANTITIES.items()
        ]
        if theory.threshold:
            series.append(Series(f"Threshold, {theory.threshold:.4g}", "rule", "ink", theory.threshold))
        if theory.ordinary_threshold:
            series.append(
                Series(
                    f"Ordinary leaf removal, {theory.ordinary_threshold:.4g}",
                    "rule",
                    "unobserved",
                    theory.ordinary_threshold,
                )
            )
        for size, shape in _SIZES.items():
            points = [point for point in self._points if point[0].spec.values["n"] == size]
            values = [point[0].spec.shape_values[0] for point in points]
            for name, title in _QUANTITIES.items() if points else ():
                means, errors = np.array(
                    [mean_with_error([getattr(each, name) for each in point]) for point in points]
                ).T
                series.append(
                    Series(
                        f"{title}, N = {size:,}", "dots", name, values, means, errors, shape, in_legend=name == "core"
                    )
                )
                if "lambda" in theory.ensemble.values and size == max(self._chosen_sizes):
                    predicted = [np.mean([getattr(each, f"predicted_{name}") for each in point]) for point in points]
                    series.append(
                        Series(
                            f"{title}, theory for these degrees",
                            "dashes",
                            name,
                            values,
                            predicted,
                            in_legend=name == "core",
                        )
                    )
        here = result.ensemble.shape_values[0]
        series.append(Series("This network", "ring", "ink", [here] * 2, result.shares, size=20))
        series.append(Series("This network", "dots", "ink", [here] * 2, result.shares, size=6, in_legend=False))
        self._chart.x_label = model.shape[0].label
        self._chart.draw(series, (curve.values[0], curve.values[-1]), (0, 1))
        self._caption.object = _caption(theory, result)
        text = f"{len(self._points)} of {counted(self._planned, 'point')} simulated; bars are standard errors."
        self._summary.object = paragraph(f"{text} Click a point to open its first network.", "help")

    def _draw_phases(self, result: Result, diagram: PhaseDiagram) -> None:
        series = [Series("Threshold", "line", "ink", diagram.exponents, diagram.thresholds)]
        if result.ensemble.kind == "static":
            series.append(
                Series(
                    "This network",
                    "ring",
                    "ink",
                    result.ensemble.values["lambda"],
                    result.ensemble.values["c"],
                    size=14,
                )
            )
        if self._phases is None:
            heat = HeatMap("Core, 0 to 1", diagram.exponents, diagram.degrees, diagram.core)
            labels = ("Phase diagram of the static model", "Exponent, λ", "Mean degree, c")
            self._phases = Chart(self.state, *labels, on_tap=self._open_phase, heat=heat)
            self._phase_card.objects = [self._phases.panel, markup(paragraph("Click to open that network.", "help"))]
        self._phases.draw(series, (2, 6), (0, 16))

    def _open_point(self, x: float, y: float) -> None:
        low, high = self._chart.x_limits

        def distance(point: Point) -> float:
            up = min(abs(np.mean([getattr(each, name) for each in point]) - y) for name in _QUANTITIES)
            return float(np.hypot(1.5 * (point[0].spec.shape_values[0] - x) / (high - low), up))

        nearest = min(self._points, key=distance, default=None)
        if nearest and distance(nearest) < 0.03:
            self._open(nearest[0].spec)

    def _open_phase(self, exponent: float, degree: float) -> None:
        if exponent > 2 and degree >= 0:
            size = max(self._chosen_sizes, default=10_000)
            self._open(
                ModelSpec.of("static", {"n": size, "c": round(degree, 1), "lambda": max(round(exponent, 2), 2.01)})
            )

    def _open(self, spec: ModelSpec) -> None:
        self.state.open_network(ModelNetwork.of(spec.kind, spec.values))
        self.state.tab = "explore"


def _measure(points: list[list[ModelSpec]], progress: Progress, send: Callable[[Point], None]) -> None:
    def measure(specs: list[ModelSpec], flight: Flight) -> Point:
        return [measure_with_theory(str(spec), flight.progress) for spec in specs]

    for done, specs in enumerate(points):
        due, report = time.monotonic() + _SECONDS_PER_POINT, overall(progress, "Simulating", done / len(points))
        report("", 0)
        is_large = specs[0].values["n"] >= 10**6
        send(server_cache.get(("percolation", *map(str, specs)), partial(measure, specs), report, is_large=is_large))
        time.sleep(max(due - time.monotonic(), 0))


def _size_label(size: int) -> str:
    return f"N = 10{'⁰¹²³⁴⁵⁶'[len(str(size)) - 1]}"


def _diagram() -> PhaseDiagram:
    importlib.import_module("holoviews.plotting.bokeh")  # here, so that the event loop does not wait for it
    return phase_diagram()


def _caption(theory: CoreTheory, result: Result) -> str:
    ensemble = theory.ensemble
    fixed = "".join(f", {each.label[-1]} = {ensemble.values[each.name]:g}" for each in ensemble.model.shape[1:])
    if ensemble.model.beyond_theory:
        birth = f"In theory a core appears at c = {theory.threshold:.4g}. " if theory.threshold else ""
        story = birth + ensemble.model.caveat
    elif theory.threshold is not None:
        story = f"Below c = {theory.threshold:.5g} leaf removal solves the whole network. Above it, a core is left."
    elif theory.curve.core.any():
        story = "From degree 2 on there are no leaves, so the whole network is core."
    else:
        story = "Leaf removal leaves no core anywhere in this range, so it finds a minimum."
    if not result.is_model:
        story += " Your network is marked at its mean degree."
    return caption(f"Core percolation: {ensemble.model.title}{fixed}", story)


def _comparison(result: Result) -> str:
    predicted = result.prediction.core, result.prediction.occupied
    rows = "".join(
        f"<tr><td>{title}</td><td>{theory:.3f}</td><td>{measured:.3f}</td><td>{measured - theory:+.3f}</td></tr>"
        for title, theory, measured in zip(_QUANTITIES.values(), predicted, result.shares, strict=True)
    )
    caveat = (
        "The theory is fed with this network's own degrees, and stops when a round would occupy less than one node."
    )
    if not result.is_model:
        caveat += " It assumes no degree correlations and no short loops. Real networks have both."
    elif missed := result.ensemble.model.beyond_theory:
        caveat += f" It is off where {missed} matter."
    header = "<tr><th>Share</th><th>Theory</th><th>Found</th><th>Off by</th></tr>"
    return f"<h2>This network</h2><table>{header}{rows}</table>{paragraph(caveat, 'help spaced')}"
