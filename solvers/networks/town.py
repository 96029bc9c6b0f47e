"""A made-up town: four quarters with houses along their streets, and free plots on which to build."""

from dataclasses import replace

import numpy as np

from solvers.graph import Graph
from solvers.measures import EARTH_RADIUS, Points
from solvers.support.randomness import fill_uniform, stream

_BLOCK = 130
"""In metres."""
_QUARTERS = ((-520, 260, 560, 0.25), (620, -260, 470, -0.35), (900, 560, 250, 0.6), (-760, -560, 230, 0.0))
"""Each has a middle and a radius, in metres, and an angle by which its streets are turned."""


def houses() -> Graph:
    return _town()[0]


def plots() -> Graph:
    return _town()[1]


def _town() -> tuple[Graph, Graph]:
    """It lies in the open sea, where the equator meets the prime meridian."""
    numbers = np.empty(4000)
    fill_uniform(stream(7, "town"), numbers)
    random = iter(numbers.tolist())
    houses, plots, people = [], [], []
    for x, y, radius, angle in _QUARTERS:
        for across, up in np.ndindex(11, 11):
            corner = _BLOCK * complex(across - 5, up - 5)
            middle, turn = complex(x, y), np.exp(1j * angle)
            if (across + 2 * up) % 5 == 0 and abs(corner) < radius + _BLOCK / 2:
                plots.append(middle + turn * corner)
            for side in (1, 1j):
                offset = corner + side * _BLOCK * (0.3 + 0.4 * next(random))
                if abs(offset) < radius * (0.75 + 0.35 * next(random)):
                    houses.append(middle + turn * offset)
                    people.append(2 + int(60 * (1 - abs(offset) / (1.1 * radius)) ** 2 * radius / 500 * next(random)))
    rents = [4 + int(8 * next(random)) for _ in plots]
    return _points("House", houses, {"people": people}), _points("Plot", plots, {"rent": rents})


def _points(kind: str, places: list[complex], attributes: dict[str, list[int]]) -> Graph:
    degrees = np.degrees(np.column_stack([np.real(places), np.imag(places)]) / EARTH_RADIUS).round(6)
    graph = Graph.from_links(len(places), [], names=[f"{kind} {number + 1}" for number in range(len(places))])
    return replace(graph, points=Points(degrees, True), attributes=attributes)
