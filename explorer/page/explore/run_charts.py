"""Charts of one run: its steps, leaf removal's rounds, a search closing in, and what a budget buys."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from explorer.charts.chart import Chart, Series
from solvers.theory.ensembles import Curve

_MOST_POINTS = 150
_SMALLEST_CHANCE, _SMALLEST_CHANGE = 1e-6, 1e-4
THEORY_QUANTITIES = (
    ("α", "new leaf", "link"),
    ("β", "occupied", "possible"),
    ("γ", "observed", "observed"),
    ("η", "dropped", "green"),
    ("I", "theory", "occupied"),
)
"""The symbol, the words and the colour of each quantity that percolation theory predicts for a round."""


def steps_chart(story: Mapping[str, Any]) -> Chart:
    """`story` is what `player_data` gives."""
    steps, count = np.arange(len(story["occupied"])), max(story["nodes"], 1)
    series = [
        Series(f"{name} (measured)", "dots", name, steps, np.divide(story[name], count), size=6, caption=name)
        for name in ("occupied", "observed", "unobserved")
    ]
    if story["component"]:
        shares = np.divide(story["component"], count)
        series.append(Series("largest observed component", "line", "green", steps, shares))
    x, y = story["theory"]["occupiedBy"] if story["theory"] else ([], [])
    series.append(Series("occupied, in theory (predicted)", "line", "occupied", x, y, caption="occupied, in theory"))
    # On an axis that ends at all the nodes, a few targets would lie flat.
    top = np.hstack([each.y for each in series]).max() if story["hasTargets"] else 1
    limits = (0, max(len(steps) - 1, 1)), (0, float(top) or 1)
    return Chart("Step by step", "Step", "Share of nodes", series, *limits, "percent", csv_columns=("step", "value"))


def rounds_chart(story: Mapping[str, Any]) -> Chart:
    """Percolation theory for each round of leaf removal, with the share that the run occupied in it."""
    theory = story["theory"]
    series = [
        Series(f"{symbol} (predicted)", "line", colour, range(len(values)), values, caption=f"{words}, {symbol}")
        for (symbol, words, colour), values in zip(THEORY_QUANTITIES, theory["predicted"], strict=True)
    ]
    measured = theory["measured"]
    rounds = range(len(measured))
    series.append(Series("I (measured)", "dots", "occupied", rounds, measured, size=5, caption="this run, I"))
    lowest = 10 ** np.floor(np.log10(max(0.3 / story["nodes"], _SMALLEST_CHANCE)))
    limits = (0, max(*(np.size(each.x) - 1 for each in series), 1)), (0.8 * lowest, 1.25)
    labels = "Step by step", "Round of leaf removal", "Probability"
    return Chart(*labels, series, *limits, "log", csv_columns=("round", "value"))


def sweeps_chart(story: Mapping[str, Any]) -> Chart:
    """How far BP is from settling, in each sweep of one round of BPD."""
    sweeps, changes = story["sweepNumbers"][1:], np.maximum(story["changes"][1:], _SMALLEST_CHANGE)
    series = [Series("largest change of a need", "dots", "possible", sweeps, changes, size=4)]
    limits = (0, max(*story["sweepNumbers"], 1)), (0.8 * _SMALLEST_CHANGE, 1.25 * changes.max(initial=10))
    return Chart("Sweep by sweep", "Sweep", "Largest change", series, *limits, "log")


def search_chart(trace: Sequence[tuple[float, float, float]], estimate: float | None, *, has_costs: bool) -> Chart:
    """`trace` has the seconds, the size and the lower bound at each improvement."""
    times, sizes, bounds = np.array([*trace[:: len(trace) // _MOST_POINTS + 1], trace[-1]], float).T
    unit, times = ("Seconds", times) if times[-1] >= 0.1 else ("Milliseconds", 1000 * times)
    # The theory is for a typical network, and is left out once this one is proved to differ.
    theory = [estimate] * 2 if estimate is not None and round(estimate) >= bounds.max() else []
    series = [
        Series("cost" if has_costs else "size", "dots", "occupied", times, sizes, size=6),
        Series("lower bound", "dots", "green", times, bounds, shape="triangle", size=7),
        Series(f"theory, {estimate or 0:,.0f}", "dashes", "ink", [0, times[-1]][: len(theory)], theory),
    ]
    heights = [sizes.max(), bounds.min(), *theory]
    limits = (0, times[-1]), (min(heights) - 1, max(heights) + 1)
    return Chart("Closing in", unit, "Cost" if has_costs else "Set size", series, *limits)


def budget_chart(spent: np.ndarray, shares: np.ndarray, own: tuple[float, float], labels: tuple[str, str]) -> Chart:
    """Greedy observes the `shares` with the sums `spent`, and `own` are this set's. `labels` name the axes."""
    series = [
        Series("greedy", "line", "occupied", spent, shares),
        Series("this set", "dots", "ink", *own, size=11),
    ]
    return Chart("What a budget buys", *labels, series, (0, spent.max(initial=own[0]) or 1), (0, 1))


def reach_chart(points: np.ndarray, own: tuple[float, float], labels: tuple[str, str]) -> Chart:
    """Each point is a radius or threshold, a quick set's cost there, and a lower bound. The minimum lies between."""
    limits, costs, bounds = points.T
    series = [
        Series("found quickly", "line", "occupied", limits, costs),
        Series("lower bound", "dashes", "green", limits, bounds),
        Series("this set", "dots", "ink", *own, size=11),
    ]
    # With next to nothing in reach every node is needed, which would flatten the rest of the curve.
    top = np.fmax(min(costs.max(), 4 * np.median(costs)) if len(costs) else 1, own[1])
    return Chart("Members needed", *labels, series, y_limits=(0, float(top) or 1))


def core_chart(curve: Curve, label: str, x_label: str, threshold: float | None, here: tuple[float, float]) -> Chart:
    """The core in theory, with one network's value and core as a marker."""
    series = [
        Series(label, "line", "core", curve.values, curve.core),
        Series("threshold", "rule", "link", threshold or []),
        Series("this one", "dots", "ink", *here, size=11),
    ]
    return Chart("Core size", x_label, "Share of nodes", series, (curve.values[0], curve.values[-1]), (0, 1))
