"""What a source measures, and how near is near enough: the values of links, the places of points, and a reach."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from solvers.errors import Answer, Doubt, InputError, answer
from solvers.support.wording import amount

EARTH_RADIUS = 6_371_008.8
METRES = {"m": 1.0, "km": 1000.0, "mi": 1609.344, "ft": 0.3048}
_UNIT_WORDS = {"metre": "m", "meter": "m", "kilometre": "km", "kilometer": "km", "mile": "mi", "feet": "ft"}
LENIENCY = 1 + 1e-9
"""A radius is inclusive, so rounding must not put lengths of 0.1 and 0.2 outside a radius of 0.3."""
EVERY_VALUE = -1e308
"""As the least value, it lets every link through. Negated, it does so as the greatest."""

CHECKS = (
    "all-pairs", "code", "count", "distance", "fillers", "formulas", "gaps", "graphs", "names", "negatives", "origin",
    "repeats", "rows", "scale", "sides", "twins", "zeros",
)  # fmt: skip
"""What can be accepted as it stands. docs/files.md says what each one asks about."""


@dataclass(frozen=True)
class Reach:
    """How values or points are turned into who can observe whom, as the readers get it. It is false if nothing is."""

    values: str | None = None
    at_least: float | None = None
    at_most: float | None = None
    radius: float | None = None
    has_unit: bool = False
    """Whether the radius came with a unit. It is then in metres."""
    two_mode: bool = False
    decimal: str | None = None
    no_link: tuple[float, ...] = ()
    ways: str | None = None
    axes: str | None = None
    accept: tuple[str, ...] = ()

    LIMITS: ClassVar = ("at_least", "at_most", "radius")

    def check(self) -> None:
        if self.at_least is not None and self.at_most is not None and self.at_least > self.at_most:
            raise InputError(f"no value is both at least {amount(self.at_least)} and at most {amount(self.at_most)}")

    @property
    def limits(self) -> dict[str, float]:
        """Those of the two thresholds and the radius that are given."""
        return {name: value for name in self.LIMITS if (value := getattr(self, name)) is not None}

    def given(self) -> dict[str, Any]:
        """As the options of a scenario."""
        options = {name: value for name, value in vars(self).items() if value and name != "has_unit"} | self.limits
        return options | ({"radius": f"{self.radius}m"} if self.has_unit else {})

    def __bool__(self) -> bool:
        return bool(self.limits or self.no_link) or self.two_mode or self.values is not None or self.ways == "reversed"

    def doubts(self, check: str, question: str, as_it_stands: str, *others: Answer) -> list[Doubt]:
        """The question with its answers, the last of which accepts the check. Empty once it has been accepted."""
        return [] if check in self.accept else [Doubt(question, *others, answer(as_it_stands, accept=check))]

    def ask(self, check: str, question: str, as_it_stands: str, *others: Answer) -> None:
        """Raise what `doubts` gives."""
        for doubt in self.doubts(check, question, as_it_stands, *others):
            raise doubt


def rounded_outwards(name: str, value: float, digits: int = 6) -> float:
    """A limit with few digits that lets through all that `value` does."""
    if (short := float(f"{value:.{digits}g}")) == value:
        return short
    step = 10.0 ** (math.floor(math.log10(abs(value))) - digits + 1)
    return float(f"{step * (math.floor if name == 'at_least' else math.ceil)(value / step):.{digits}g}")


def metres_in(unit: str) -> float | None:
    """None if the word is no unit of length."""
    return METRES.get(_UNIT_WORDS.get(unit.removesuffix("s"), unit))


@dataclass(frozen=True, eq=False)
class GivenLinks:
    """Every link as the source gives it, with loops and repeats. Of a matrix, every cell that holds a number."""

    pairs: np.ndarray
    is_two_way: np.ndarray
    """Flags the pairs whose order means nothing."""
    columns: Mapping[str, Sequence[Any] | np.ndarray]
    """By title, a cell for each pair: a number, a text, or None."""
    titles: Sequence[str] = ()
    """Those of all of a table's columns, in their order."""
    lines: Sequence[int] | np.ndarray = ()
    sides: tuple[np.ndarray, np.ndarray] | None = None
    """Of a matrix, the nodes of its rows and those of its columns."""
    has_semicolons: bool = False
    """Whether those separate the table's columns, which hints at decimal commas."""
    idle: np.ndarray = field(default_factory=lambda: np.empty((0, 2), int))
    """The ends of the rows that gave no link, with −1 for a missing one. They show which side a node is on."""
    numbers: dict[Any, np.ndarray] = field(default_factory=dict)
    """The columns that have been read as numbers so far."""


@dataclass(frozen=True, eq=False)
class ValuedLinks:
    """The given links with their one chosen value, whether or not that passes the threshold."""

    pairs: np.ndarray
    is_two_way: np.ndarray
    values: np.ndarray
    is_link: np.ndarray
    title: str

    def arcs(self, follows_arcs: bool) -> tuple[np.ndarray, np.ndarray]:
        """The tail and head of each way to go along a link of the network, and its value."""
        is_back = self.is_link & (self.is_two_way | (not follows_arcs))
        pairs = np.vstack([self.pairs[self.is_link], self.pairs[is_back, ::-1]])
        return pairs, np.append(self.values[self.is_link], self.values[is_back])


@dataclass(frozen=True, eq=False)
class Points:
    places: np.ndarray
    """Of shape (N, 2): longitude and latitude in degrees, or x and y in their own unit."""
    is_geographic: bool
    metres: float | None = None
    """In one unit of x and y, if the source says so."""

    def distances(self, firsts: np.ndarray, seconds: np.ndarray) -> np.ndarray:
        """Between these pairs of points: in metres along a great circle, or in a straight line."""
        one, other = self.places[firsts], self.places[seconds]
        if not self.is_geographic:
            return np.hypot(*np.round(one - other, self.decimals).T)
        across, up = np.sin(np.radians(one - other).T / 2) ** 2
        haversine = up + across * (np.cos(np.radians(one[:, 1])) * np.cos(np.radians(other[:, 1])))
        return 2 * EARTH_RADIUS * np.arcsin(np.sqrt(np.minimum(haversine, 1)))

    @cached_property
    def decimals(self) -> int:
        """How many of them the coordinates hold exactly. Beyond those, 5820000.4 − 5820000.1 is not 0.3."""
        return 14 - int(np.floor(np.log10(max(np.abs(self.places).max(initial=0), 1e-30))))

    @cached_property
    def in_space(self) -> np.ndarray:
        """Coordinates for a spatial index. On the globe they are three, so the date line and the poles are no edges."""
        if not self.is_geographic:
            return self.places
        longitude, latitude = np.radians(self.places).T
        parts = np.cos(latitude) * np.cos(longitude), np.cos(latitude) * np.sin(longitude), np.sin(latitude)
        return EARTH_RADIUS * np.column_stack(parts)

    def on_a_map(self) -> np.ndarray:
        """Places on the globe are seen from their middle, with north up and true distances from there, in metres."""
        if not self.is_geographic:
            return self.places
        middle = self.in_space.sum(axis=0)
        longitude, latitude = np.arctan2(middle[1], middle[0]), np.arctan2(middle[2], np.hypot(middle[0], middle[1]))
        east = np.array([-np.sin(longitude), np.cos(longitude), 0])
        up = np.array([np.cos(latitude) * np.cos(longitude), np.cos(latitude) * np.sin(longitude), np.sin(latitude)])
        x, y, height = (self.in_space @ axis for axis in (east, np.cross(up, east), up))
        distances, angles = EARTH_RADIUS * np.arctan2(np.hypot(x, y), height), np.arctan2(y, x)
        return np.column_stack([distances * np.cos(angles), distances * np.sin(angles)])

    def chord(self, distance: Any) -> Any:
        """The straight line in space between points that are so far apart."""
        if not self.is_geographic:
            return distance
        return 2 * EARTH_RADIUS * np.sin(np.minimum(distance / EARTH_RADIUS, np.pi) / 2)
