"""Where a network's own nodes are drawn."""

import re
from collections.abc import Mapping, Sequence

import numpy as np

from solvers.formats.common.cells import as_number
from solvers.formats.common.titles import plain
from solvers.support.wording import counted

_DEGREES = re.compile(r"(?:epsg:+(?:4326|4269|4258)|crs84|^wgs ?84)$|proj=longlat", re.IGNORECASE)


def is_in_degrees(crs: object) -> bool:
    """Whether x and y are longitude and latitude in this reference system, which OSMnx gives each network."""
    return _DEGREES.search(str(crs)[:200]) is not None


def places_in(columns: Mapping[str, Sequence[object]], axes: Sequence[tuple[str, str]]) -> np.ndarray | None:
    """From the first of these pairs of titles that the nodes have, with NaN where a node has no number."""
    by_title = {plain(title): cells for title, cells in columns.items()}
    pair = next((pair for pair in axes if set(pair) <= by_title.keys()), None)
    if pair is None:
        return None
    places = np.array([[as_number(str(cell)) for cell in by_title[axis]] for axis in pair], float).T
    places[~(np.abs(places) < 1e30).all(axis=1)] = np.nan
    return places


def fit_the_globe(coordinates: np.ndarray | None) -> bool:
    """Whether they could be longitudes and latitudes. Some files keep metres under those titles."""
    return coordinates is not None and bool((np.abs(coordinates) <= [360, 90]).all())


def completed_coordinates(places: np.ndarray | None, notes: list[str]) -> np.ndarray | None:
    """From places of shape (N, 2), with NaN for the unknown ones, those of all nodes. None if too few are known."""
    if places is None:
        return None
    missing = np.isnan(places[:, 0])
    known = places[~missing]
    # Many programs write the same placeholder for every node.
    if not len(known) or not np.ptp(known, axis=0).any():
        return None
    if 2 * len(known) < len(places):
        notes.append("coordinates ignored, as most nodes have none")
        return None
    if missing.any():
        low, span = known.min(axis=0), np.ptp(known, axis=0).max()
        places[missing, 0] = low[0] + span * np.linspace(0, 1, missing.sum())
        places[missing, 1] = low[1] - 0.1 * span
        notes.append(f"{counted(int(missing.sum()), 'node')} without coordinates drawn in a row below")
    return places
