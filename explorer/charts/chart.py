"""What a chart shows, whatever draws it."""

import csv
import io
import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

Limits = tuple[float, float]
Mark = Literal["line", "band", "dashes", "rule", "dots", "ring", "bars"]

_ERRORS_IN_BAND = 2
_MARGIN = 0.03
_NEAR = 0.035
"""As a share of the height."""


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
    subjects: Sequence[Any] = ()
    """What each marker stands for, if a click can open it."""

    @cached_property
    def columns(self) -> np.ndarray:
        """Rows of x, y and error."""
        error = math.nan if self.error is None else self.error
        return np.array(np.broadcast_arrays(np.atleast_1d(self.x), self.y, error), float)

    @property
    def has_band(self) -> bool:
        return self.mark == "band" and bool((self.columns[2] > 0).any())

    @property
    def extent(self) -> np.ndarray:
        """Rows of x and y that enclose it, with its errors."""
        x, y, error = self.columns
        if self.has_band:
            return self.error_boxes.reshape(2, -1)
        return np.array([np.tile(x, 3), np.hstack([y, y - error, y + error])])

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
    x_scale: Literal["linear", "log"] = "linear"
    x_ticks: tuple[tuple[float, str], ...] = ()
    """Places with their words, where numbers would not do."""

    @property
    def legend(self) -> list[Series]:
        return [each for each in self.series if each.in_legend and np.size(each.x)]

    @cached_property
    def ranges(self) -> tuple[Limits, Limits]:
        """What the two axes span: the limits, with a margin so that no marker is cut."""
        xs, ys = np.hstack([np.empty((2, 0)), *(each.extent for each in self.series)])
        margin = 0 if self.heat else _MARGIN
        across = _range(xs, self.x_limits, margin, is_log=self.x_scale == "log")
        is_fixed = self.y_scale == "log" and self.y_limits
        return across, _range(ys, self.y_limits, 0 if is_fixed else margin, is_log=self.y_scale == "log")

    def nearest(self, x: float, y: float) -> tuple[Series, int] | None:
        """The marker at this place, if there is one, as its series and its number in that."""

        def on_screen(axis: int, values: ArrayLike) -> np.ndarray:
            scale = np.log if (self.x_scale, self.y_scale)[axis] == "log" else np.asarray
            with np.errstate(all="ignore"):
                return scale(values) / np.ptp(scale(self.ranges[axis]))

        found: list[tuple[float, Series | None, int]] = [(_NEAR, None, 0)]
        for each in (each for each in self.series if each.mark == "dots"):
            across = on_screen(0, each.columns[0] + each.nudge) - on_screen(0, x)
            distances = np.hypot(1.5 * across, on_screen(1, each.columns[1]) - on_screen(1, y))
            found += [(distance, each, place) for place, distance in enumerate(distances) if distance < _NEAR]
        _, series, place = min(found, key=lambda each: each[0])
        return (series, place) if series else None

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


def _range(values: np.ndarray, limits: Limits | None, margin: float, *, is_log: bool) -> Limits:
    if not is_log:
        return _widened(limits or _span(values), margin)
    values = np.array(limits) if limits and limits[0] > 0 else values[values > 0]
    low, high = np.exp(_widened(_span(np.log(values)), margin)).tolist()
    return low, high


def _span(values: np.ndarray) -> Limits:
    values = values[np.isfinite(values)]
    low, high = (float(values.min()), float(values.max())) if len(values) else (0.1, 1.0)
    return (low, high) if high > low + 1e-6 else (low - 0.05, high + 0.05)


def _widened(limits: Limits, share: float) -> Limits:
    low, high = map(float, limits)
    return low - share * (high - low), high + share * (high - low)
