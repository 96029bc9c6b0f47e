"""Charts of the methods' set sizes against the theory's minimum, over mean degrees."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from explorer.charts.chart import Chart, Limits, Series
from solvers.runs.methods import METHODS

WHOLE_METHODS = {name: method for name, method in METHODS.items() if method.complete}
"""Those that always give a whole set."""
_NUDGE = 0.18
"""In mean degree, between the markers of methods that may tie."""

Column = tuple[float, dict[str, float]]
"""A mean degree, and each method's value there."""


def size_chart(
    columns: Sequence[Column], theory: np.ndarray, bound: tuple[np.ndarray, np.ndarray], across: Limits, whose: str
) -> Chart:
    """`theory` has rows of mean degrees, minima and errors. `whose` ends the labels of the lines."""
    (degrees, minima, errors), caption = theory, f"Theory's minimum{whose}"
    series = [
        Series(f"Replica-symmetric minimum{whose}", "band", "ink", degrees, minima, errors, caption=caption),
        Series(f"GLR's lower bound{whose}", "dashes", "core", *bound),
        *_markers(columns, 0),
    ]
    up = (0, max(0.66, bound[1][0] + 0.03))
    return Chart("Set size against mean degree", "Mean degree, c", "Set size, w", series, across, up)


def excess_chart(columns: Sequence[Column], theory: np.ndarray, across: Limits, whose: str) -> Chart:
    (degrees, minima, errors), label = theory, f"Theory's minimum{whose}"
    excesses = [
        (degree, {name: 100 * (share / minimum - 1) for name, share in shares.items()})
        for (degree, shares), minimum in zip(columns, minima, strict=False)
    ]
    caption = f"{label} ± 2 standard errors" if errors.any() else label
    series = [
        Series(label, "band", "ink", degrees, 0, 100 * errors / minima, caption=caption),
        *_markers(excesses, _NUDGE),
    ]
    across = (across[0] - _NUDGE, across[1] + _NUDGE)
    return Chart("Excess over the theory's minimum", "Mean degree, c", "Excess, %", series, across)


def method_series(name: str, degrees: Sequence[float], values: Sequence[float], **more: Any) -> Series:
    return Series(
        METHODS[name].title, "dots", METHODS[name].colour, degrees, values, shape=METHODS[name].marker, **more
    )


def _markers(columns: Sequence[Column], nudge: float) -> list[Series]:
    degrees, middle = [degree for degree, _ in columns], (len(WHOLE_METHODS) - 1) / 2
    return [
        method_series(name, degrees, [values[name] for _, values in columns], nudge=nudge * (place - middle))
        for place, name in enumerate(WHOLE_METHODS)
    ]
