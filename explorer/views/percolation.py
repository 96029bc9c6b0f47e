"""The Percolation tab: simulations landing on the theory."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from explorer.components.activity import Activity
from explorer.components.fields import button, choice
from explorer.components.layout import Box, box, markup, paragraph
from explorer.request import ModelNetwork
from explorer.result import Result
from explorer.state import State
from explorer.views.core_chart import CoreChart, Theory
from explorer.views.tab import Tab
from solvers.algorithms.leaf_removal import measure_core
from solvers.networks.models import ModelSpec
from solvers.progress import Progress
from solvers.wording import counted

_SIZES = (1_000, 10_000, 100_000, 1_000_000)
_POINTS = 24
_SECONDS_PER_POINT = 0.06
"""Even the quickest points land one by one."""


@dataclass(frozen=True)
class Point:
    spec: ModelSpec
    core: float
    occupied: float


class PercolationTab(Tab):
    key, title = "percolation", "Percolation"

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._theory: Theory | None = None
        self._points: list[Point] = []
        self._round = 0
        self._sweep = self.new_job()
        self._chart = CoreChart(state, self.new_job(), compact=False, on_tap=self._open_point)
        self._size = choice(
            "Nodes per point",
            {size: f"{size:,}" for size in _SIZES},
            lambda _: self._start_sweep(),
            sizing_mode="fixed",
            width=150,
        )
        self._size.show(10_000)
        self._caption, self._summary = markup(classes="grow"), markup()

    def __panel__(self) -> Box:
        controls = box("row", self._caption, self._size.widget, button("Run sweep", self._sweep_again))
        plot = box("holder", self._chart.panel, Activity(self.state.job, self._sweep))
        return box("card grow", controls, plot, self._summary)

    def show(self, result: Result, previous: Result | None) -> None:
        self._chart.show(result, then=partial(self._follow_theory, result))

    def _follow_theory(self, result: Result, theory: Theory) -> None:
        model, threshold = theory.ensemble.model, theory.threshold
        fixed = "".join(f", {each.label[-1]} = {theory.ensemble.values[each.name]:g}" for each in model.shape[1:])
        if threshold is not None:
            story = f"Below c = {threshold:.5g} leaf removal solves the whole network. Above it, a core is left."
        elif theory.curve.core.any():
            story = "From degree 2 on there are no leaves, so the whole network is core."
        else:
            story = "Leaf removal leaves no core anywhere in this range, so it finds a minimum."
        if not isinstance(result.request.network, ModelNetwork):
            story += " Your network is not from this model, and is marked at its mean degree for comparison."
        self._caption.object = f"<h2>Core percolation: {model.title}{fixed}</h2>{paragraph(story, 'help')}"
        if theory is not self._theory:
            self._theory = theory
            self._start_sweep()

    def _sweep_again(self) -> None:
        self._round += 1
        self._start_sweep()

    def _start_sweep(self) -> None:
        if self._theory is None:
            return
        ensemble, values = self._theory.ensemble, self._theory.curve.values
        axis = ensemble.model.shape[0]
        stops = np.linspace(values[0], values[-1], _POINTS + 1)[1:]
        stops = np.unique(stops.round(0 if isinstance(axis.default, int) else 2))
        # With one seed, each network would contain the one before, and their errors would run in step.
        size, seeds = self._size.widget.value, enumerate(stops, _POINTS * self._round + 1)
        specs = [ensemble.changed({axis.name: stop, "n": size, "seed": seed}) for seed, stop in seeds]
        self._points = []
        self._draw_points(len(specs))
        self._sweep.stream(partial(_measure, specs), partial(self._land, len(specs)))

    def _land(self, planned: int, point: Point) -> None:
        self._points.append(point)
        self._draw_points(planned)

    def _draw_points(self, planned: int) -> None:
        points = self._points
        values = [point.spec.shape_values[0] for point in points]
        core, occupied = [point.core for point in points], [point.occupied for point in points]
        self._chart.update({"measured core": (values, core), "measured occupied": (values, occupied)})
        text = f"{len(points)} of {counted(planned, 'network')} simulated. Click a point to open its network."
        self._summary.object = paragraph(text, "help")

    def _open_point(self, x: float, y: float) -> None:
        low, high = self._chart.x_limits

        def distance(point: Point) -> float:
            across = (point.spec.shape_values[0] - x) / (high - low)
            return float(np.hypot(1.5 * across, min(abs(point.core - y), abs(point.occupied - y))))

        nearest = min(self._points, key=distance, default=None)
        if nearest and distance(nearest) < 0.03:
            self.state.open_network(ModelNetwork.of(nearest.spec.kind, nearest.spec.values))
            self.state.tab = "explore"


def _measure(specs: list[ModelSpec], progress: Progress, send: Callable[[Point], None]) -> None:
    for done, spec in enumerate(specs):
        due = time.monotonic() + _SECONDS_PER_POINT
        graph = spec.generate(lambda stage, share: progress("Simulating", done / len(specs)))  # noqa: B023
        send(Point(spec, *measure_core(graph)))
        time.sleep(max(due - time.monotonic(), 0))
