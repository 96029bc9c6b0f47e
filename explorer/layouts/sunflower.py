"""Even arrangements of points in a disc."""

import numpy as np

_POINTS_IN_FIRST_BAND = 8


def sunflower(ranks: np.ndarray, hole: np.ndarray | float = 0.0) -> np.ndarray:
    """Points about one unit apart, by their rank from the middle, around a hole of this radius."""
    radii, angles = np.sqrt(hole**2 + ranks / np.pi), np.pi * (3 - 5**0.5) * ranks
    return np.column_stack([radii * np.cos(angles), radii * np.sin(angles)])


def bands_of(ranks: np.ndarray) -> np.ndarray:
    """The ring that each point of a sunflower lies in. All are equally wide."""
    return np.sqrt(ranks / _POINTS_IN_FIRST_BAND).astype(int)


def ranks_within(sizes: np.ndarray) -> np.ndarray:
    """0, 1, 2 … for each of the groups of these sizes."""
    return np.arange(sizes.sum()) - np.repeat(np.cumsum(sizes) - sizes, sizes)


def evenly(wishes: np.ndarray) -> np.ndarray:
    """A sunflower whose points keep about the depths and directions that these have from their middle."""
    count, wishes = len(wishes), wishes - wishes.sum(axis=0) / max(len(wishes), 1)
    by_depth, points = np.argsort(np.hypot(*wishes.T), kind="stable"), np.empty((count, 2))
    points[by_depth] = facing(sunflower(np.arange(count) + 0.5), bands_of(np.arange(count)), wishes[by_depth])
    return points


def facing(centres: np.ndarray, kinds: np.ndarray, wishes: np.ndarray) -> np.ndarray:
    """Deal out again the places of each kind, in the order of the directions in which their takers would lie."""
    dealt = np.empty_like(centres)
    places, takers = (np.lexsort((np.arctan2(*points.T), kinds)) for points in (centres, wishes))
    dealt[takers] = centres[places]
    return dealt
