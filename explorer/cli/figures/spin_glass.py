"""Figure 9: population dynamics and BP for Erdős–Rényi networks with c = 10."""

from functools import partial

import numpy as np

from explorer.charts.chart import Chart, Series
from explorer.charts.spin_glass import LABELS, state_series
from explorer.cli.figures.parts import Context
from explorer.cli.terminal import progress_line
from solvers.networks.models import ModelSpec
from solvers.theory.bethe import scan
from solvers.theory.replica import final_estimate, state_at


def figure_9(context: Context) -> list[Chart]:
    ensemble, size = ModelSpec.parse("er:c=10"), context.scale.spin_glass
    distribution = ensemble.degree_distribution()
    at_x = partial(state_at, distribution, blocks=round(0.04 / context.scale.replica_error))
    states = list(context.each(at_x, np.arange(1, 10.1, 0.25).tolist()).values())
    with progress_line() as progress:
        estimate = final_estimate(distribution, progress, context.scale.replica_error / 3)
        runs = list(scan(ensemble.changed({"n": size}).generate(progress), np.arange(1, 10.1, 0.5).tolist(), progress))
    points = sorted((run.state for run in runs if run.converged), key=lambda state: state.x)
    failures = [run.state.x for run in runs if not run.converged]
    panels = []
    for letter, axes in zip("ABCD", ("xw", "xf", "xs", "ws"), strict=True):
        rule = Series(f"BP fails at $x$ = {min(failures, default=0):.3g}", "rule", "lost", sorted(failures)[:1])
        series = [
            state_series("Population dynamics", "line", "ink", states, axes),
            state_series(f"BP on {size:,} nodes", "dots", "occupied", points, axes),
            rule if axes[0] == "x" else Series(f"$w_0$ = {estimate.minimum:.4f}", "rule", "green", estimate.minimum),
        ]
        panels.append(Chart(letter, LABELS[axes[0]], LABELS[axes[1]], series))
    return panels
