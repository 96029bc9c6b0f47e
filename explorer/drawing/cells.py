"""Crowded nodes, counted in small square cells.

For each change of state the browser gets the cells in which it happens, in the order of the steps. So it knows every
cell's exact mix of states at any step, and moving the player only costs the changes in between.
"""

from typing import Any

import numpy as np

from explorer.drawing.pictures import Picture
from explorer.drawing.viewport import Viewport
from solvers.algorithms.replay import NEVER_STEP
from solvers.search.roles import Role

_BELIEF_BYTES, _MOST_BELIEF_ROUNDS = 3_000_000, 8


def cell_side(node_count: int, viewport: Viewport) -> int:
    """In pixels. A pixel that holds two or three nodes would show only noise, so a cell should hold a dozen or more."""
    crowding = node_count / (viewport.width * viewport.height)
    return 1 if crowding < 0.25 else 2 if crowding < 1 else 3


def dot_sides(node_count: int, viewport: Viewport) -> tuple[int, int]:
    """In cells, the sides of the squares of a node and of a member. They grow where there is room."""
    spacing = (viewport.width * viewport.height / node_count) ** 0.5
    return (1, 1) if spacing < 2.5 else (1, 2) if spacing < 6 else (2, 3)


def count_cells(picture: Picture, nodes: np.ndarray, viewport: Viewport, step: int) -> dict[str, Any]:
    side = cell_side(len(nodes), viewport)
    width, height = -(-viewport.width // side), -(-viewport.height // side)
    columns, rows = (
        np.minimum(((picture.positions[nodes, axis] - edge) / (side * viewport.pixel)).astype(np.int32), count - 1)
        for axis, edge, count in ((0, viewport.left, width), (1, viewport.bottom, height))
    )
    places = rows * width + columns
    totals = np.bincount(places, minlength=width * height)
    filled = np.flatnonzero(totals)
    cells = (np.cumsum(totals > 0) - 1).astype(np.uint16 if len(filled) <= 2**16 else np.uint32)[places]
    steps = picture.belief_steps(min(_BELIEF_BYTES // len(filled), _MOST_BELIEF_ROUNDS), step)
    aside = np.zeros(len(filled), np.uint8)
    aside[cells[picture.domains.is_aside[nodes]]] = 1
    changes = picture.changes()
    if "faded" in changes:  # a cell's counts only rise, so a node that is to be occupied cannot start as faded
        changes["faded"] = np.where(picture.occupied_at == NEVER_STEP, changes["faded"], np.uint16(NEVER_STEP))
    roles = []
    if picture.roles is not None:
        roles = [np.bincount(cells[picture.roles[nodes] == role], minlength=len(filled)) for role in Role]
    return {
        "roles": [counts.astype(np.uint32) for counts in roles],
        "aside": aside,
        "grid": [width, height, side],
        "dots": list(dot_sides(len(nodes), viewport)),
        "places": filled.astype(np.uint32),
        "totals": totals[filled].astype(np.uint32),
        "changes": {name: _in_order(cells, times[nodes]) for name, times in changes.items()},
        "coreStep": picture.core_step,
        "beliefSteps": steps,
        "beliefs": [_mean_beliefs(picture, nodes, cells, len(filled), each) for each in steps],
        "allBeliefs": len(steps) == len(picture.belief_rounds),
    }


def _in_order(cells: np.ndarray, times: np.ndarray) -> dict[str, np.ndarray]:
    """The cells, and how many of them have changed by each step."""
    happens = times != NEVER_STEP
    cells, times = cells[happens], times[happens]
    return {"cells": cells[np.argsort(times, kind="stable")], "ends": np.cumsum(np.bincount(times), dtype=np.uint32)}


def _mean_beliefs(picture: Picture, nodes: np.ndarray, cells: np.ndarray, count: int, step: int) -> np.ndarray:
    """Over each cell's unobserved nodes."""
    is_open = picture.observed_at[nodes] > step
    sums = np.bincount(cells[is_open], picture.beliefs_at(step)[nodes[is_open]], count)
    return (sums / np.maximum(np.bincount(cells[is_open], minlength=count), 1)).astype(np.uint8)
