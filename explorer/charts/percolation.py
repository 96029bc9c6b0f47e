"""Charts of core percolation."""

from itertools import product
from typing import Any

import numpy as np

from explorer.charts.chart import Chart, HeatMap, Series
from solvers.networks.models import ModelSpec
from solvers.theory.ensembles import Curve, Measurement, mean_with_error

SIZES = {100: "triangle", 1_000: "square", 10_000: "circle", 100_000: "diamond", 1_000_000: "inverted_triangle"}
"""The marker for each number of nodes."""
QUANTITIES = {"core": "Core", "occupied": "Occupied"}

Point = list[Measurement]
"""The samples at one size and one value."""


def theory_series(curve: Curve, whose: str) -> list[Series]:
    labels = {name: f"{title}, {whose}" for name, title in QUANTITIES.items()}
    return [Series(label, "line", name, curve.values, getattr(curve, name)) for name, label in labels.items()]


def measured_series(points: list[Point], sizes: list[int], with_degrees: bool, names_all: bool) -> list[Series]:
    """The means at each size. `with_degrees` adds the theory for the degrees that the largest networks really have.

    Unless `names_all`, only the core is in the legend, since the theory's lines there explain the colours.
    """
    series = []
    for size, (name, title) in product(sorted(sizes), QUANTITIES.items()):
        own, is_named = [point for point in points if point[0].spec.values["n"] == size], name == "core" or names_all
        values = [point[0].spec.shape_values[0] for point in own]
        found = [mean_with_error([getattr(each, name) for each in point]) for point in own]
        (means, errors), label = np.reshape(found, (-1, 2)).T, f"{title}, N = {size:,}"
        series.append(Series(label, "dots", name, values, means, errors, SIZES[size], in_legend=is_named))
        if with_degrees and size == max(sizes):
            predicted = [np.mean([getattr(each, f"predicted_{name}") for each in point]) for point in own]
            label = f"{title}, theory for these degrees"
            series.append(Series(label, "dashes", name, values, predicted, in_legend=name == "core"))
    return series


def core_chart(curve: Curve, label: str, x_label: str, threshold: float | None, here: tuple[float, float]) -> Chart:
    """The core in theory, with one network's value and core as a marker."""
    series = [
        Series(label, "line", "core", curve.values, curve.core),
        Series("threshold", "rule", "link", threshold or []),
        Series("this one", "dots", "ink", *here, size=11),
    ]
    return Chart("Core size", x_label, "Share of nodes", series, (curve.values[0], curve.values[-1]), (0, 1))


def phase_chart(core: HeatMap, thresholds: np.ndarray, ensemble: ModelSpec) -> Chart:
    """The static model's core over λ and c, with a ring on `ensemble` if it is of that model."""
    here: list[Any] = [ensemble.values[name] if ensemble.kind == "static" else [] for name in ("lambda", "c")]
    series = [
        Series("Threshold", "line", "ink", core.x, thresholds),
        Series("This network", "ring", "ink", here[0], here[1], size=14),
    ]
    labels = "Phase diagram of the static model", "Exponent, λ", "Mean degree, c"
    return Chart(*labels, series, (2, 6), (0, 16), heat=core)
