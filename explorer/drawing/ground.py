"""What a picture of points gains by being drawn to scale: a circle around each member, and a scale bar."""

import math
from typing import NamedTuple

import numpy as np

from explorer.drawing.pictures import Picture
from explorer.drawing.style import STYLE
from explorer.drawing.viewport import Viewport, sides
from solvers.algorithms.replay import NEVER_STEP
from solvers.measures import EARTH_RADIUS


class Ground(NamedTuple):
    scale: float
    """The true length of one unit of the layout."""
    is_in_metres: bool
    radius: float
    """In the layout's units."""
    members: np.ndarray
    """Those whose circles are in view, or none if they are too many to tell apart."""
    angles: np.ndarray
    stretches: np.ndarray
    """Far from its middle, a map of the globe stretches a circle by this factor, at right angles to this direction."""


def ground_of(picture: Picture, viewport: Viewport | None = None) -> Ground | None:
    """None unless the picture shows points in their true places. Without a viewport it is for any."""
    graph, placement = picture.graph, picture.placement
    if not (placement and placement.is_to_scale and graph.points and graph.coordinates is not None):
        return None
    scale = float(np.ptp(graph.coordinates, axis=0).max() / 2) or graph.reach.radius or 1.0
    radius, members = (graph.reach.radius or 0) / scale, np.flatnonzero(picture.occupied_at != NEVER_STEP)
    if viewport:
        side = min(viewport.right - viewport.left, viewport.top - viewport.bottom)
        members = members[sides(picture.positions[members], viewport.widened(radius / side)) == 0]
    if len(members) > STYLE.circle.most or picture.problem.distance > 1:
        members = members[:0]
    places = graph.coordinates[members]
    arcs = np.hypot(*places.T) / EARTH_RADIUS * graph.points.is_geographic
    stretches = 1 / np.maximum(np.sinc(arcs / np.pi), 0.1)
    return Ground(scale, graph.points.is_geographic, radius, members, np.arctan2(*places.T[::-1]), stretches)


def outlines(picture: Picture, ground: Ground, step: int) -> np.ndarray:
    """Of the circles at one step, with the shape (circle, corner, x and y)."""
    is_shown, angles = picture.occupied_at[ground.members] <= step, np.linspace(0, 2 * np.pi, 65)
    ring = ground.radius * (np.cos(angles) + 1j * np.sin(angles) * ground.stretches[is_shown, None])
    ring *= np.exp(1j * ground.angles[is_shown, None])
    return picture.positions[ground.members[is_shown], None] + np.stack([ring.real, ring.imag], axis=2)


def scale_bar(ground: Ground, pixel: float) -> tuple[float, str]:
    """Its length in pixels, and its text. `ground.js` chooses the same."""
    most = STYLE.scale_bar.most_length * pixel * ground.scale
    power = 10.0 ** math.floor(math.log10(most))
    length = power * max(factor for factor in (1, 2, 5) if factor * power <= most or factor == 1)
    unit, per_unit = ("", 1) if not ground.is_in_metres else (" km", 1000) if length >= 1000 else (" m", 1)
    return length / pixel / ground.scale, f"{length / per_unit:,.10g}{unit}"
