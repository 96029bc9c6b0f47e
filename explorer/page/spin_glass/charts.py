"""The Spin glass tab's charts: one quantity against another, the Markov chain's traces, and how BP converges."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from explorer.charts.chart import Chart, Series
from explorer.charts.spin_glass import LABELS, state_series
from explorer.page.spin_glass.readings import SWEEPS_IN_A_DRAG, Findings, Reading
from explorer.page.spin_glass.sampler import RUN_TITLES, Trace
from solvers.theory.bethe import TOLERANCE

RUN_MARKERS = {"play": ("observed", "square"), "fast": ("lost", "triangle"), "slow": ("possible", "diamond")}
"""The colour and the shape in which each run of the Markov chain is traced."""

_LEAST_CHANGE = 1e-6


def glass_chart(axes: str, findings: Findings, *, has_ring: bool) -> Chart:
    """One quantity against another: in theory, by BP and by the exact count. The ring marks BP at the chosen x."""
    estimate, scan, reading = findings.estimate, findings.scan, findings.reading
    exact = findings.exact.states if findings.exact else ()
    chosen = [reading.state] if has_ring and reading and reading.converged and reading.is_final else []
    across, up, states = axes[0], axes[1], estimate.states if estimate else []
    caption = "Theory ± 2 standard errors" if any(getattr(state, f"{up}_error") for state in states) else "Theory"
    series = [
        state_series("Ensemble", "band", "ink", states, axes, caption=caption),
        state_series("Exact", "line", "green", exact, axes, caption="Exact count"),
        state_series("BP", "dots", "occupied", scan.states, axes, caption="Belief propagation (BP)"),
        state_series("Chosen x", "ring", "possible", chosen, axes, size=18, caption="Chosen re-weighting"),
    ]
    if across == "x":
        series.append(Series(f"BP fails from {scan.fails_from or 0:.3g}", "rule", "link", scan.fails_from or []))
    else:
        label, minimum = (f"w₀ = {estimate.minimum:.4f}", [estimate.minimum]) if estimate else ("", [])
        series.append(Series(label, "rule", "ink", minimum, caption="Theory's smallest share"))
    points = [*states, *scan.states, *chosen, *exact]
    if up == "s":
        ends = [extreme(getattr(state, across) for state in points) for extreme in (min, max) if points]
        series.append(Series("Zero entropy", "dashes", "link", ends, 0, in_legend=False))
    # f plunges at small x, which would flatten the maximum that matters.
    heights = [state.f for state in points if state.x >= 2]
    limits = (min(heights), max(heights) + 0.005) if up == "f" and heights else None
    title = f"{LABELS[up][:-3]} against {LABELS[across][:-3].lower()}"
    return Chart(title, LABELS[across], LABELS[up], series, y_limits=limits)


def heat_chart(
    shares: Chart, findings: Findings, traces: Mapping[str, Trace], reach: Sequence[float], by_bpd: int | None
) -> Chart:
    """The chart of the `shares` against x, with what the Markov chain measured, BPD's set and the minimum.

    The theory stands in for a minimum that is not known. The chart spans the values of x in `reach` and those
    measured, since any more would flatten the gaps between the cold sets.
    """
    count, estimate = max(findings.scan.node_count, 1), findings.estimate
    minimum = findings.counts.size if findings.counts else None
    spanned = [*reach, *(x for trace in traces.values() for x, _ in trace)]
    start, end = min(spanned), max(spanned)
    levels = [
        (f"Minimum, {minimum:,}", "green", minimum / count)
        if minimum
        else ("Theory's smallest share", "green", estimate.minimum if estimate else None),
        (f"BPD's set, {by_bpd or 0:,} nodes", "occupied", None if by_bpd is None else by_bpd / count),
    ]
    series = [*shares.series]
    series += [Series(label, "dashes", ink, (start, end) if w else [], w or 0) for label, ink, w in levels]
    for run, (colour, shape) in RUN_MARKERS.items():
        xs, ws = np.reshape(traces.get(run, ()), (-1, 2)).T
        series.append(Series(RUN_TITLES[run], "dots", colour, xs, ws, shape=shape, size=7))
    xs, ws = np.hstack([each.columns[:2] for each in series])
    # The line of the theory may have no point at `start` itself, so the one before counts too.
    heights = ws[(xs > start - 0.5) & (xs <= end) & np.isfinite(ws)]
    # A sampled set's share strays from the mean by about this much.
    limits = (heights.min(), min(heights.max() + 0.6 / count**0.5, 1)) if len(heights) else None
    return replace(shares, series=series, x_limits=(start, end), y_limits=limits)


def convergence_chart(reading: Reading | None) -> Chart:
    label, changes = (f"x = {reading.state.x:g}", reading.changes) if reading else ("", np.empty(0))
    span, sweeps = (0, max(len(changes), SWEEPS_IN_A_DRAG)), np.arange(1, len(changes) + 1)
    series = [
        Series(label, "line", "occupied", sweeps, np.maximum(changes, _LEAST_CHANGE), in_legend=False),
        Series("Converged below", "dashes", "link", span, TOLERANCE),
    ]
    return Chart("Convergence of BP", "Sweep", "Largest change, Δ", series, span, (_LEAST_CHANGE, 5), "log")


def marginals_chart(reading: Reading | None) -> Chart:
    """Its axis moves in large steps, so that the eye can follow a drag."""
    label, counts = (f"x = {reading.state.x:g}", reading.histogram) if reading else ("", np.empty(0))
    centres, top = (np.arange(len(counts)) + 0.5) / len(counts), 2 ** math.ceil(math.log2(counts.max(initial=1)))
    bars = Series(label, "bars", "possible", centres, counts, caption="Nodes, by their chance to be in a set")
    return Chart("Marginals", "Occupation probability", "Nodes", [bars], (0, 1), (0, top))
