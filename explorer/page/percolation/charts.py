"""The Percolation tab's charts, and the words beside them."""

from dataclasses import replace
from functools import cache, lru_cache
from itertools import product
from typing import Any

import numpy as np

from explorer.charts.chart import Chart, HeatMap, Series
from explorer.page.components.layout import caption, paragraph
from explorer.session.result import Result
from explorer.session.theory_lines import (
    CoreTheory,
    theory_around,
    theory_for,
)
from solvers.algorithms import directed_leaf_removal
from solvers.networks.models import ModelSpec
from solvers.support.progress import Progress
from solvers.theory.ensembles import (
    Curve,
    Measurement,
    mean_with_error,
    percolation_curve,
    static_thresholds,
)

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


def phase_chart(core: HeatMap, thresholds: np.ndarray, ensemble: ModelSpec) -> Chart:
    """The static model's core over λ and c, with a ring on `ensemble` if it is of that model."""
    here: list[Any] = [ensemble.values[name] if ensemble.kind == "static" else [] for name in ("lambda", "c")]
    series = [
        Series("Threshold", "line", "ink", core.x, thresholds),
        Series("This network", "ring", "ink", here[0], here[1], size=14),
    ]
    labels = "Phase diagram of the static model", "Exponent, λ", "Mean degree, c"
    return Chart(*labels, series, (2, 6), (0, 16), heat=core)


@lru_cache(16)
def along_arcs(theory: CoreTheory) -> CoreTheory:
    return replace(theory, threshold=directed_leaf_removal.THRESHOLD, ordinary_threshold=None, along_arcs=True)


@cache
def phase_diagram() -> tuple[HeatMap, np.ndarray]:
    """The static model's core over λ and c, and its threshold at each λ."""
    exponents, degrees = np.linspace(2.025, 5.975, 80), np.linspace(0.1, 15.9, 80)
    columns = [
        percolation_curve(ModelSpec.of("static", {"c": 1, "lambda": exponent}), degrees).core for exponent in exponents
    ]
    return HeatMap("Core, 0 to 1", exponents, degrees, np.column_stack(columns)), static_thresholds(exponents)


def _theory_of(result: Result, progress: Progress) -> CoreTheory | Curve | None:
    if result.is_model:
        theory = theory_around(result.ensemble)
        return along_arcs(theory) if result.follows_arcs else theory
    return theory_for(result.graph) if result.has_theory and not result.follows_arcs else None


def _thresholds(theory: CoreTheory) -> list[Series]:
    rules = (("Threshold", "ink", theory.threshold), ("Ordinary leaf removal", "unobserved", theory.ordinary_threshold))
    return [Series(f"{title}, {value or 0:.4g}", "rule", colour, value or []) for title, colour, value in rules]


def _caption(theory: CoreTheory) -> str:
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


def _comparison(result: Result) -> str:
    (core, occupied), prediction = result.shares, result.prediction
    text = f"This network: core {core:.3f}, occupied {occupied:.3f}."
    if result.has_theory and not result.follows_arcs:
        text += f" The theory for its own degrees says {prediction.core:.3f} and {prediction.occupied:.3f}."
    return paragraph(text, "help detail")
