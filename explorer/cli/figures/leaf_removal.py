"""Figures 3 to 6: leaf removal against core percolation theory."""

import numpy as np

from explorer.charts.chart import Chart, Series
from explorer.cli.figures.parts import EXPONENT, EXPONENTS, MEAN_DEGREE, Context
from solvers.networks.models import ModelSpec
from solvers.theory.ensembles import ensemble_threshold, measure_with_theory, percolation_curve, static_thresholds

_QUANTITIES = {"core": ("$n_\\mathrm{core}$", "circle"), "occupied": ("$w$", "square")}
"""The symbol and the marker of each. The markers differ for print in grey."""


def _panel(context: Context, title: str, ensemble: ModelSpec, values: np.ndarray, *, with_degrees: bool) -> Chart:
    size, axis = context.scale.large, ensemble.model.shape[0].name
    sources = [
        str(ensemble.changed({axis: value, "n": size, "seed": seed})) for seed, value in enumerate(values.round(6), 1)
    ]
    points = list(context.each(measure_with_theory, sources).values())
    curve = percolation_curve(ensemble, np.linspace(0 if axis == "c" else 2.005, values[-1], 400))
    series = []
    for name, (symbol, shape) in _QUANTITIES.items():
        series.append(Series(f"{symbol}, theory at $N = \\infty$", "line", name, curve.values, getattr(curve, name)))
        if with_degrees:
            predicted = [getattr(point, f"predicted_{name}") for point in points]
            series.append(Series(f"{symbol}, theory for its degrees", "dashes", name, values, predicted))
        found = [getattr(point, name) for point in points]
        series.append(Series(f"{symbol}, GLR on {size:,} nodes", "dots", name, values, found, shape=shape))
    threshold = ensemble_threshold(ensemble)
    series.append(Series(f"$c$ = {threshold or 0:.4g}", "rule", "link", threshold or []))
    return Chart(title, MEAN_DEGREE if axis == "c" else EXPONENT, "Share of nodes", series)


def figure_3(context: Context) -> list[Chart]:
    return [_panel(context, "Erdős–Rényi", ModelSpec.parse("er:c=1"), np.arange(0.25, 10.1, 0.25), with_degrees=False)]


def figure_4(context: Context) -> list[Chart]:
    return [
        _panel(
            context,
            f"Static model, $\\lambda$ = {exponent:.4g}",
            ModelSpec.of("static", {"c": 1, "lambda": exponent}),
            np.arange(0.5, 16.1, 0.5),
            with_degrees=True,
        )
        for exponent in EXPONENTS
    ]


def figure_5(context: Context) -> list[Chart]:
    ensemble = ModelSpec.parse("pure:lambda=3")
    return [_panel(context, "Pure scale-free", ensemble, np.arange(2.1, 4.01, 0.1), with_degrees=True)]


def figure_6(context: Context) -> list[Chart]:
    exponents = 2 + np.geomspace(0.12, 4, 80)
    limit = ensemble_threshold(ModelSpec.parse("er:c=1")) or np.nan
    series = [
        Series("Generalized leaf removal", "line", "core", exponents, static_thresholds(exponents)),
        Series(f"Erdős–Rényi limit, {limit:.4f}", "dashes", "link", [2, 6], [limit, limit]),
    ]
    return [Chart("Where the static model's core appears", EXPONENT, "Threshold, $c$", series, y_scale="log")]
