"""Charts of core percolation."""

from explorer.charts.chart import Chart, Series
from solvers.theory.ensembles import Curve


def core_chart(curve: Curve, label: str, x_label: str, threshold: float | None, here: tuple[float, float]) -> Chart:
    """The core in theory, with one network's value and core as a marker."""
    series = [
        Series(label, "line", "core", curve.values, curve.core),
        Series("threshold", "rule", "link", threshold or []),
        Series("this one", "dots", "ink", *here, size=11),
    ]
    return Chart("Core size", x_label, "Share of nodes", series, (curve.values[0], curve.values[-1]), (0, 1))
