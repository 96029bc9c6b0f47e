"""A picture seen through a viewport, as the arrays that the browser paints.

A scene holds *times*, not colours, so the browser can show any step without asking again. Few nodes or
links travel as glyphs, and many as rasters.
"""

import json
from typing import Any

import numpy as np

from explorer.drawing.cells import count_cells
from explorer.drawing.loupe import loupe_for
from explorer.drawing.pictures import Picture, places_among
from explorer.drawing.raster import links_per_pixel
from explorer.drawing.territory import territories
from explorer.drawing.viewport import Viewport, links_in_view, sides
from solvers.algorithms.steps import NEVER_STEP
from solvers.graph import labels_of
from solvers.support.wording import shortened

MOST_NODE_GLYPHS = 5000
MOST_LINK_GLYPHS = 8000
MOST_RASTER_LINKS = 1_500_000
_MOST_LINK_PIXELS = 25_000_000
"""Long links past this much ink only darken an even grey, so a sample stands for them."""
_SHORTEST_VISIBLE_LINK = 2
"""In pixels."""
_BELIEF_BYTES = 5_000_000
_SURROUNDINGS = 0.1
"""Of the view's side. Stars that start there reach into it."""

Scene = dict[str, Any]


def is_small(picture: Picture) -> bool:
    """Whether one scene of glyphs serves every viewport."""
    return picture.graph.node_count <= MOST_NODE_GLYPHS and picture.graph.link_count <= MOST_LINK_GLYPHS


def knows_focuses(picture: Picture) -> bool:
    """Whether the browser has all that it needs to light a member's domain."""
    return is_small(picture) and picture.is_plain


def node_scene(picture: Picture, viewport: Viewport, step: int) -> Scene:
    has_all = picture.graph.node_count <= MOST_NODE_GLYPHS
    in_view = np.arange(picture.graph.node_count) if has_all else _inside(picture, viewport)
    scene: Scene = {
        "bounds": list(picture.bounds),
        "view": [*viewport.bounds, viewport.width, viewport.height],
        "whole": knows_focuses(picture),
        "hasAll": has_all,
        "inView": len(in_view),
        "linkLength": picture.domains.link_length,
        "hasDiscs": picture.domains.placement.discs is not None,
        **picture.extras(),
    }
    if loupe := loupe_for(picture, in_view, viewport):
        near = loupe.viewport
        nodes = _glyphs(picture, _around(picture, near), step)
        scene["loupe"] = {"view": [*near.bounds, near.width, near.height], "corner": list(loupe.corner), "nodes": nodes}
    if len(in_view) <= MOST_NODE_GLYPHS:
        return scene | {"nodes": _glyphs(picture, in_view if has_all else _around(picture, viewport), step)}
    on_top = np.union1d(picture.hubs, picture.spotlight).astype(np.intp)
    return scene | {
        "cells": count_cells(picture, in_view, viewport, step),
        "nodes": _glyphs(picture, on_top, step, stars=False),
        "hasTerritories": picture.domains.reaches is not None,
    }


def _around(picture: Picture, viewport: Viewport) -> np.ndarray:
    """The nodes in and near the view, with their observers."""
    nodes = _inside(picture, viewport.widened(_SURROUNDINGS))
    nodes = nodes if len(nodes) <= 2 * MOST_NODE_GLYPHS else _inside(picture, viewport)
    observers = picture.domains.observers[nodes]
    return np.union1d(nodes, observers[observers >= 0])


def _inside(picture: Picture, viewport: Viewport) -> np.ndarray:
    return np.flatnonzero(sides(picture.positions, viewport) == 0)


def _glyphs(picture: Picture, nodes: np.ndarray, step: int, *, stars: bool = True) -> Scene:
    graph, domains = picture.graph, picture.domains
    steps = picture.belief_steps(_BELIEF_BYTES // max(len(nodes), graph.node_count // 8, 1), step)
    plain, grown = domains.weights(nodes)
    glyphs = {
        "ids": nodes.astype(np.int32),
        "x": picture.positions[nodes, 0],
        "y": picture.positions[nodes, 1],
        # As one text, since Bokeh would go through a list item by item, on the event loop.
        "names": json.dumps([shortened(label, 80) for label in labels_of(graph, nodes)]),
        "degrees": graph.indptr[nodes + 1] - graph.indptr[nodes],
        "plain": plain.copy(),
        "grown": grown.copy(),
        "rooms": domains.rooms[nodes],
        "spotlit": np.isin(nodes, picture.spotlight).astype(np.uint8),
        "aside": picture.domains.is_aside[nodes].astype(np.uint8),
        "coreStep": picture.core_step,
        "beliefSteps": steps,
        "beliefs": [picture.beliefs_at(each)[nodes] for each in steps],
        "allBeliefs": len(steps) == len(picture.belief_rounds),
        **{name: times[nodes] for name, times in picture.changes().items()},
        **picture.details(nodes),
    }
    if stars:
        glyphs["observers"] = places_among(nodes, domains.observers[nodes])
        if domains.reaches is not None:
            glyphs |= {"reaches": domains.reaches[nodes], "tints": domains.tints[nodes]}
    if knows_focuses(picture):
        glyphs["second"] = picture.spare_observer_at(nodes)
    return glyphs


def link_scene(picture: Picture, viewport: Viewport) -> Scene:
    """All that lies under the nodes, and may arrive after them: links and, in a raster, territories."""
    graph = picture.graph
    if is_small(picture):
        return {"pairs": graph.links.ravel(), **_about_links(picture, graph.links)}
    codes = sides(picture.positions, viewport)
    scene: Scene = {"view": [*viewport.bounds, viewport.width, viewport.height]}
    if np.count_nonzero(codes == 0) > MOST_NODE_GLYPHS:
        if ground := territories(picture.domains, viewport):
            scene["territories"] = ground._asdict()
        if picture.domains.link_length < viewport.pixel * _SHORTEST_VISIBLE_LINK / 2:
            return scene
        scene |= _threads("stars", picture, *_star_links(picture, np.flatnonzero(codes == 0)), viewport)
    if not shows_links(picture):
        return scene
    pairs, total = links_in_view(graph, codes, MOST_LINK_GLYPHS, passing=True)
    if total > MOST_LINK_GLYPHS:
        # In a close-up of a tangle, links that only pass through would hide those of the nodes in view.
        pairs, total = links_in_view(graph, codes, MOST_RASTER_LINKS, passing=False)
    if total <= MOST_LINK_GLYPHS:
        return scene | {"ends": picture.positions[pairs].ravel(), **_about_links(picture, pairs)}
    return scene | _threads("threads", picture, pairs, np.zeros(len(pairs), np.uint16), viewport)


def _about_links(picture: Picture, pairs: np.ndarray) -> Scene:
    ways = picture.ways(pairs)
    return {"gone": picture.links_gone_at(pairs)} | ({} if ways is None else {"ways": ways})


def shows_links(picture: Picture) -> bool:
    """Between the discs of a large network they run every way, and show no shape."""
    return picture.domains.placement.discs is None or is_small(picture)


def _star_links(picture: Picture, nodes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The links from those of these nodes that stay empty to their observers, and the steps that bring them."""
    ties, steps = picture.ties(nodes)
    nodes = nodes[(picture.domains.observers[nodes] >= 0) & (picture.occupied_at[nodes] == NEVER_STEP)]
    stars = np.column_stack([nodes, picture.domains.observers[nodes]])
    return np.vstack([stars, ties]), np.append(picture.observed_at[nodes], steps)


def _threads(name: str, picture: Picture, pairs: np.ndarray, times: np.ndarray, viewport: Viewport) -> Scene:
    if not len(pairs):
        return {}
    probe = picture.positions[pairs[:: len(pairs) // 2000 + 1]]
    length = np.minimum(np.abs(probe[:, 0] - probe[:, 1]).max(axis=1) / viewport.pixel, viewport.width).mean()
    if length < _SHORTEST_VISIBLE_LINK:
        return {}
    stride = int(length * len(pairs) / _MOST_LINK_PIXELS) + 1
    counts, first = links_per_pixel(picture.positions[pairs[::stride]].reshape(-1, 4), times[::stride], viewport)
    typical = float(counts[counts > 0].mean()) if counts.any() else 1.0
    return {
        name: {"counts": counts, "typical": typical, "length": float(length), **({"at": first} if times.any() else {})}
    }
