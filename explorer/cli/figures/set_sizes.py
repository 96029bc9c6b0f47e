"""Figures 7 and 8: the sizes that greedy, the hybrid and BPD reach."""

from functools import partial

import numpy as np

from explorer.charts.chart import Chart, Series
from explorer.charts.set_sizes import method_series
from explorer.cli.figures.parts import EXPONENTS, MEAN_DEGREE, Context
from explorer.cli.terminal import with_bar
from solvers.networks.models import ModelSpec
from solvers.sweeps.plan import plan
from solvers.sweeps.results import complete
from solvers.theory.ensembles import mean_with_error
from solvers.theory.replica import minimum_density

_COMPARED = ("greedy", "hybrid", "bpd")


def _panel(context: Context, title: str, ensemble: ModelSpec, degrees: range) -> Chart:
    scale = context.scale
    degrees = degrees[:: scale.degree_step]
    tasks = plan([ensemble.changed({"n": scale.swept, "c": degree}) for degree in degrees], _COMPARED, scale.samples)
    shares: dict[tuple[str, float], list[float]] = {}
    for row in complete(tasks, context.runs, context.workers, with_bar):
        shares.setdefault((row["method"], float(row["c"])), []).append(int(row["size"]) / scale.swept)
    sources = [str(ensemble.changed({"c": degree})) for degree in degrees]
    theory = np.array(list(context.each(partial(minimum_density, goal=scale.replica_error), sources).values()))
    series = [Series("Replica-symmetric theory", "line", "ink", degrees, theory[:, 0], theory[:, 1])]
    for method in _COMPARED:
        means, errors = np.array([mean_with_error(shares[method, degree]) for degree in degrees]).T
        series.append(method_series(method, degrees, means, error=errors))
    return Chart(f"{title}, {scale.samples} × {scale.swept:,} nodes", MEAN_DEGREE, "Set size, $w$", series)


def figure_7(context: Context) -> list[Chart]:
    return [
        _panel(context, "Erdős–Rényi", ModelSpec.parse("er:c=1"), range(2, 21)),
        _panel(context, "Regular", ModelSpec.parse("regular:c=1"), range(3, 22)),
    ]


def figure_8(context: Context) -> list[Chart]:
    return [
        _panel(
            context, f"$\\lambda$ = {exponent:.4g}", ModelSpec.of("static", {"c": 1, "lambda": exponent}), range(4, 21)
        )
        for exponent in EXPONENTS
    ]
