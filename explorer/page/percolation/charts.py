"""The Percolation tab's charts, and the words beside them."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from itertools import product
from typing import Any

import numpy as np

from explorer.charts.chart import Chart, HeatMap, Limits, Series
from explorer.exports.images import with_sizes
from explorer.page.components.layout import caption
from explorer.page.percolation.grow import curve_for, value_of
from explorer.session.result import Result
from explorer.session.theory_lines import CoreTheory, theory_around
from solvers.algorithms import directed_leaf_removal
from solvers.networks.models import ModelSpec
from solvers.theory.ensembles import Curve, Measurement, mean_with_error, percolation_curve, static_thresholds

SIZES = {100: "triangle", 1_000: "square", 10_000: "circle", 100_000: "diamond", 1_000_000: "inverted_triangle"}
"""The marker for each number of nodes."""
_QUANTITIES = {"core": "Core", "occupied": "Occupied"}

Point = list[Measurement]
"""The samples at one size and one value."""


@dataclass(frozen=True, eq=False)
class Percolation:
    """All that the chart shows: one network, its theory, and the points that have been simulated so far."""

    result: Result
    theory: CoreTheory | None
    """That of the network's model, if it has one."""
    curve: Curve | None
    sizes: tuple[int, ...] = ()
    planned: int = 0
    points: tuple[Point, ...] = ()

    @classmethod
    def of(cls, result: Result) -> "Percolation":
        theory = theory_around(result.ensemble) if result.is_model else None
        if theory and result.follows_arcs:
            theory = _along_arcs(theory)
        return cls(result, theory, curve_for(result))

    @property
    def heading(self) -> str:
        network = with_sizes(self.result.request.network.title, self.result.graph)
        return f"{network}. Leaf removal{' along arcs' * self.result.follows_arcs}, with no pins."

    @property
    def caption(self) -> str:
        return _model_caption(self.theory) if self.theory else _own_caption(self.result)

    @property
    def comparison(self) -> str:
        (core, occupied), prediction = self.result.shares, self.result.prediction
        text = f"This network: core {core:.3f}, occupied {occupied:.3f}."
        if self.result.has_theory and not self.result.follows_arcs:
            text += f" The theory for its own degrees says {prediction.core:.3f} and {prediction.occupied:.3f}."
        return text

    @property
    def span(self) -> Limits:
        if self.theory:
            return self.theory.curve.values[0], self.theory.curve.values[-1]
        return 0, 1.03 * value_of(self.result) or 1

    @property
    def chart(self) -> Chart:
        result, theory, series = self.result, self.theory, []
        if curve := self.curve:
            for name, title in _QUANTITIES.items():
                label = f"{title}, theory" if theory else f"{title}, theory for its degrees"
                series.append(Series(label, "line", name, curve.values, getattr(curve, name)))
        if theory:
            series += [*_thresholds(theory), *self._measured_series(theory)]
        series.append(Series("This network", "ring", "ink", [value_of(result)] * 2, result.shares, size=20))
        x_label = result.ensemble.model.shape[0].label
        return Chart("Core and occupied nodes", x_label, "Share of nodes", series, self.span, (0, 1))

    def point_near(self, x: float, y: float) -> Point | None:
        low, high = self.span

        def distance(point: Point) -> float:
            up = min(abs(np.mean([getattr(each, name) for each in point]) - y) for name in _QUANTITIES)
            return float(np.hypot(1.5 * (point[0].spec.shape_values[0] - x) / (high - low), up))

        nearest = min(self.points, key=distance, default=None)
        return nearest if nearest and distance(nearest) < 0.03 else None

    def _measured_series(self, theory: CoreTheory) -> Iterator[Series]:
        """The means at each size. A scale-free model adds the theory for the degrees of its largest networks.

        Where the theory has lines, they explain the colours, and so only the core's markers are in the legend.
        """
        for size, (name, title) in product(self.sizes, _QUANTITIES.items()):
            own = [point for point in self.points if point[0].spec.values["n"] == size]
            values = [point[0].spec.shape_values[0] for point in own]
            found = [mean_with_error([getattr(each, name) for each in point]) for point in own]
            (means, errors), is_named = np.reshape(found, (-1, 2)).T, name == "core" or theory.along_arcs
            yield Series(f"{title}, N = {size:,}", "dots", name, values, means, errors, SIZES[size], in_legend=is_named)
            if "lambda" in theory.ensemble.values and size == max(self.sizes):
                predicted = [np.mean([getattr(each, f"predicted_{name}") for each in point]) for point in own]
                label = f"{title}, theory for these degrees"
                yield Series(label, "dashes", name, values, predicted, in_legend=name == "core")


def phase_chart(ensemble: ModelSpec) -> Chart:
    """The static model's core over λ and c, with a ring on `ensemble` if it is of that model."""
    core, thresholds = _phase_diagram()
    here: list[Any] = [ensemble.values[name] if ensemble.kind == "static" else [] for name in ("lambda", "c")]
    series = [
        Series("Threshold", "line", "ink", core.x, thresholds),
        Series("This network", "ring", "ink", here[0], here[1], size=14),
    ]
    labels = "Phase diagram of the static model", "Exponent, λ", "Mean degree, c"
    return Chart(*labels, series, (2, 6), (0, 16), heat=core)


@lru_cache(16)
def _along_arcs(theory: CoreTheory) -> CoreTheory:
    return replace(theory, threshold=directed_leaf_removal.THRESHOLD, ordinary_threshold=None, along_arcs=True)


@cache
def _phase_diagram() -> tuple[HeatMap, np.ndarray]:
    """The static model's core over λ and c, and its threshold at each λ."""
    exponents, degrees = np.linspace(2.025, 5.975, 80), np.linspace(0.1, 15.9, 80)
    columns = [
        percolation_curve(ModelSpec.of("static", {"c": 1, "lambda": exponent}), degrees).core for exponent in exponents
    ]
    return HeatMap("Core, 0 to 1", exponents, degrees, np.column_stack(columns)), static_thresholds(exponents)


def _thresholds(theory: CoreTheory) -> list[Series]:
    rules = (("Threshold", "ink", theory.threshold), ("Ordinary leaf removal", "unobserved", theory.ordinary_threshold))
    return [Series(f"{title}, {value or 0:.4g}", "rule", colour, value or []) for title, colour, value in rules]


def _model_caption(theory: CoreTheory) -> str:
    ensemble = theory.ensemble
    fixed = "".join(f", {each.label[-1]} = {ensemble.values[each.name]:g}" for each in ensemble.model.shape[1:])
    if theory.along_arcs:
        story = f"Leaf removal along arcs leaves a core from c = {theory.threshold} on, as published."
        story += " The paper's curves do not apply."
    elif ensemble.model.beyond_theory:
        birth = f"In theory a core appears at c = {theory.threshold:.4g}. " if theory.threshold else ""
        story = birth + ensemble.model.caveat
    elif theory.threshold is not None:
        story = f"Below c = {theory.threshold:.5g} leaf removal solves the whole network. Above it, a core is left."
    elif theory.curve.core.any():
        story = "From degree 2 on there are no leaves, so the whole network is core."
    else:
        story = "Leaf removal leaves no core anywhere in this range, so it finds a minimum."
    return caption(f"Core percolation: {ensemble.model.title}{fixed}", story)


def _own_caption(result: Result) -> str:
    story = "The theory is for random networks with its degrees: no degree correlations and no short loops."
    if result.follows_arcs:
        story = "Leaf removal follows its arcs, to which the paper's theory does not apply."
    elif not result.has_theory:
        story = "The theory is for large networks, and says nothing of one with so few nodes or links."
    return caption(f"Core percolation: {result.request.network.title}", story)
