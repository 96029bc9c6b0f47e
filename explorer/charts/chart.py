"""What a chart shows, whatever draws it."""

import csv
import io
import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

Limits = tuple[float, float]
Mark = Literal["line", "band", "dashes", "rule", "dots", "ring", "bars"]

_ERRORS_IN_BAND = 2
_MARGIN = 0.03


@dataclass(frozen=True)
class Series:
    """Theory is a line, and measurement is a marker. A rule is a vertical line at its one x.

    A standard error is drawn as a bar, except that a band is a line inside two standard errors.
    """

    label: str
    mark: Mark
    colour: str
    """A key of the palette."""
    x: ArrayLike
    y: ArrayLike = math.nan
    error: ArrayLike | None = None
    shape: str = "circle"
    size: float = 9
    in_legend: bool = True
    caption: str = ""
    """What the legend says, if not the label, which names the series in the CSV."""
    x_error: ArrayLike = 0.0
    """Widens a band."""
    nudge: float = 0.0
    """Markers are drawn this far to the right, to stand clear of others at the same x."""

    @cached_property
    def columns(self) -> np.ndarray:
        """Rows of x, y and error."""
        error = math.nan if self.error is None else self.error
        return np.array(np.broadcast_arrays(np.atleast_1d(self.x), self.y, error), float)

    @property
    def has_band(self) -> bool:
        return self.mark == "band" and bool((self.columns[2] > 0).any())

    @property
    def error_boxes(self) -> np.ndarray:
        """The corners of a band's box around each point, of shape (x and y, corner, point)."""
        x, y, error = self.columns
        across, up = _ERRORS_IN_BAND * np.array([[[-1], [1], [1], [-1]], [[-1], [-1], [1], [1]]])
        return np.array([x + across * np.asarray(self.x_error), y + up * error])


@dataclass(frozen=True, eq=False)
class HeatMap:
    label: str
    x: np.ndarray
    y: np.ndarray
    values: np.ndarray
    """From 0 to 1, of shape (y, x)."""


@dataclass(frozen=True)
class Chart:
    title: str
    x_label: str
    y_label: str
    series: Sequence[Series] = ()
    x_limits: Limits | None = None
    y_limits: Limits | None = None
    """Limits that are not given fit the data."""
    y_scale: Literal["linear", "log", "percent"] = "linear"
    heat: HeatMap | None = None
    csv_columns: tuple[str, str] | None = None
    """Titles for whole-numbered x and for y, in a CSV that has no column of errors."""

    @property
    def legend(self) -> list[Series]:
        return [each for each in self.series if each.in_legend and np.size(each.x)]

    @cached_property
    def ranges(self) -> tuple[Limits, Limits]:
        """What the two axes span: the limits, with a margin so that no marker is cut."""
        reach = (each.error_boxes.reshape(2, -1) if each.has_band else each.columns[:2] for each in self.series)
        xs, ys = np.hstack([np.empty((2, 0)), *reach])
        across, up, margin = self.x_limits or _span(xs), self.y_limits or _span(ys), 0 if self.heat else _MARGIN
        if self.y_scale != "log":
            return _widened(across, margin), _widened(up, margin)
        low, high = np.exp(_widened(_span(np.log(ys[ys > 0])), margin)).tolist()
        return _widened(across, margin), self.y_limits or (low, high)

    def as_csv(self) -> bytes:
        rows: list[Sequence[object]] = [["series", self.x_label, self.y_label, "error", *["value"] * bool(self.heat)]]
        for each in self.series:
            for row in each.columns.T.tolist():
                rows.append([each.label, *("" if math.isnan(cell) else cell for cell in row)])
        if heat := self.heat:
            rows += [[heat.label, heat.x[x], heat.y[y], "", value] for (y, x), value in np.ndenumerate(heat.values)]
        if self.csv_columns:
            rows = [["series", *self.csv_columns], *([label, f"{x:.0f}", y] for label, x, y, _ in rows[1:])]
        csv.writer(text := io.StringIO()).writerows(rows)
        return text.getvalue().encode("utf-8-sig")


def _span(values: np.ndarray) -> Limits:
    values = values[np.isfinite(values)]
    low, high = (float(values.min()), float(values.max())) if len(values) else (0.1, 1.0)
    return (low, high) if high > low + 1e-6 else (low - 0.05, high + 0.05)


def _widened(limits: Limits, share: float) -> Limits:
    low, high = map(float, limits)
    return low - share * (high - low), high + share * (high - low)
