"""Figure 9: population dynamics and BP for Erdős–Rényi networks with c = 10."""

from functools import partial

import numpy as np

from explorer.cli.figures.parts import Context, Panel, Trace
from explorer.cli.terminal import progress_line
from solvers.networks.models import ModelSpec
from solvers.theory.bethe import scan
from solvers.theory.replica import final_estimate, state_at

_LABELS = {"x": "Re-weighting, $x$", "w": "Occupied share, $w$", "f": "Free energy, $f$", "s": "Entropy, $s$"}


def figure_9(context: Context) -> list[Panel]:
    ensemble, size = ModelSpec.parse("er:c=10"), context.scale.spin_glass
    distribution = ensemble.degree_distribution()
    states = list(
        context.each(
            partial(state_at, distribution, blocks=round(0.04 / context.scale.replica_error)),
            np.arange(1, 10.1, 0.25).tolist(),
        ).values()
    )
    with progress_line() as progress:
        estimate = final_estimate(distribution, progress, context.scale.replica_error / 3)
        runs = list(scan(ensemble.changed({"n": size}).generate(progress), np.arange(1, 10.1, 0.5).tolist(), progress))
    points = sorted((run.state for run in runs if run.converged), key=lambda state: state.x)
    failures = [run.state.x for run in runs if not run.converged]
    panels = []
    for letter, across, up in zip("ABCD", "xxxw", "wfss", strict=True):
        line, found = ([[getattr(state, name) for state in each] for name in (across, up)] for each in (states, points))
        traces = [
            Trace(
                "Population dynamics",
                "line",
                "ink",
                line[0],
                line[1],
                [getattr(state, f"{up}_error") for state in states],
            ),
            Trace(f"BP on {size:,} nodes", "dots", "occupied", found[0], found[1]),
        ]
        marks = {f"BP fails at $x$ = {min(failures):.3g}": min(failures)} if failures else {}
        if across == "w":
            marks = {f"$w_0$ = {estimate.minimum:.4f}": estimate.minimum}
        panels.append(Panel(letter, _LABELS[across], _LABELS[up], traces, marks))
    return panels
