"""Marks as the fills and strokes that they come to, so that what any painter draws can be compared with them."""

import io
from functools import cache
from typing import NamedTuple

import numpy as np
from matplotlib.colors import to_hex

import solvers
from explorer.drawing.palette import PRINT_COLOURS
from explorer.exports.subject import Subject
from solvers.analysis.node_roles import roles_interruptibly
from solvers.runs.run import Recording
from solvers.scenario.scenario import Scenario
from solvers.support.progress import silent
from solvers.variants.proofs import proof_for

CLIENTS, SITES = "x,y\n0,0\n1,1\n2,0\n4,1\n5,0\n3,3\n", "name,x,y\nS,1,0\nT,4,0\nU,3,2\nV,0,3\n"
# Each run, with the marks that it is there for.
RUNS = {
    "pins": ("karate", {"method": "best", "occupied": [5], "forbidden": [0]}, {"pins-occupied", "pins-forbidden"}),
    "targets": ("karate", {"method": "greedy", "targets": [9, 11, 16, 24, 26]}, {"nodes", "stars", "halos"}),
    "arcs": ("directed:n=30,c=3", {"method": "greedy", "directed": True}, {"arrows"}),
    "sites": (None, {"method": "greedy"}, {"sites", "circles", "circle-rims"}),
    "zero injection": ("ieee30", {"method": "best", "zero_injection": "auto"}, {"zero-injection", "ties"}),
    "demand": ("florentine", {"method": "hybrid", "demand": 3}, {"gained", "lacks", "ties"}),
    "backbone": ("ieee30", {"method": "best", "connected": True}, {"ties"}),
    "beliefs": ("regular:n=20,c=3", {"method": "bpd"}, {"needs", "need-heads", "percents", "halo-rings"}),
    "roles": ("geometric:n=150,c=5", {"method": "best", "targets": range(1, 150, 5)}, {"targets"}),
    "proof": ("teaching", {"method": "hybrid"}, {"patches", "spokes", "holders", "slices", "numbers"}),
}
CORNERS = {"triangle": (0, 120, 240), "diamond": (0, 90, 180, 270), "square": (45, 135, 225, 315)}


@cache
def subject_of(case):
    source, settings, _ = RUNS[case]
    points = {"format": "points", "radius": 2, "sites": io.StringIO(SITES)}
    graph = solvers.load(source) if source else solvers.load(io.StringIO(CLIENTS), **points)
    recording = Recording(solvers.solve(graph, **settings))
    if case == "proof":
        recording = recording.with_proof(proof_for(graph, recording.problem, recording.replay))
    roles = roles_interruptibly(graph, recording.problem, None, silent) if case == "roles" else None
    return Subject(Scenario(None), recording, roles=roles, has_chosen_layout=True)


class Ink(NamedTuple):
    """One fill, stroke or text. Its points are in pixels from the upper left, and a circle has one and a radius."""

    kind: str
    points: np.ndarray
    radius: float
    colour: str
    alpha: float
    width: float = 0

    def is_like(self, other, slack):
        if (self.kind, self.colour) != (other.kind, other.colour):
            return False
        if (
            max(abs(self.radius - other.radius), abs(self.width - other.width), 10 * abs(self.alpha - other.alpha))
            > slack
        ):
            return False
        apart = np.linalg.norm(np.array(self.points)[:, None] - other.points, axis=2)
        return max(apart.min(axis=0).max(), apart.min(axis=1).max()) <= slack


def filled_and_stroked(points, radius, colour, fill_alpha, rim, rim_alpha, width):
    if colour != "none" and fill_alpha:
        yield Ink("fill", points, radius, to_hex(colour), fill_alpha)
    if rim != "none" and rim_alpha and width:
        yield Ink("stroke", points, radius, to_hex(rim), rim_alpha, width)


def outlines(shape, middle, size):
    """The points and the radius of each part of a shape."""
    if shape == "disc":
        return [([middle], size)]
    angles = np.radians(CORNERS["square" if shape == "cross" else shape])
    corners = middle + size * np.column_stack([np.sin(angles), -np.cos(angles)])
    return [(corners[::2], 0), (corners[1::2], 0)] if shape == "cross" else [(corners, 0)]


def on_screen(places, view):
    return (np.asarray(places, float) - [view.left, view.top]) * [1, -1] / view.pixel


def inks_of(layers, view):
    for marks in layers:
        for index, place in enumerate(on_screen(marks.places, view)):
            colour, rim = (
                name if name == "none" else PRINT_COLOURS[name] for name in (marks.colour[index], marks.rim[index])
            )
            size, alpha = marks.size[index], marks.alpha[index]
            if marks.shape == "text":
                yield Ink(f"text {marks.texts[index]}", [place], 0, colour, alpha)
            elif marks.shape == "line":
                yield Ink("stroke", place, 0, colour, alpha, size)
            else:
                for points, radius in [(place, 0)] if marks.shape == "area" else outlines(marks.shape, place, size):
                    yield from filled_and_stroked(points, radius, colour, alpha, rim, alpha, marks.rim_width[index])


def differences(expected, painted, slack=0.05):
    """The inks that were not painted, and those that were painted besides. `slack` is in pixels."""
    missing, besides = [], list(painted)
    for ink in expected:
        place = next((place for place, other in enumerate(besides) if ink.is_like(other, slack)), None)
        if place is None:
            missing.append(ink)
        else:
            del besides[place]
    return missing, besides
