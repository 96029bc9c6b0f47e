"""A picture seen through a viewport, as the arrays that the browser paints.

A scene holds *times*, not colours, so the browser can show any step without asking again. Few nodes or
links travel as glyphs, and many as rasters.
"""

import json
from typing import Any

import numpy as np

from explorer.drawing.cells import count_cells
from explorer.drawing.contents import Contents, Lines, is_small
from explorer.drawing.ground import ground_of
from explorer.drawing.loupe import loupe_for
from explorer.drawing.pictures import Picture, places_among
from explorer.drawing.raster import count_lines, earliest_steps
from explorer.drawing.style import STYLE
from explorer.drawing.territory import territories
from explorer.drawing.tokens import Holders
from explorer.drawing.viewport import Viewport
from solvers.graph import labels_of
from solvers.support.wording import shortened

MOST_NODE_GLYPHS = STYLE.most.node_glyphs
_BELIEF_BYTES = 5_000_000

Scene = dict[str, Any]


def knows_focuses(picture: Picture) -> bool:
    """Whether the browser has all that it needs to light a member's domain."""
    return is_small(picture) and not (picture.problem.variants or picture.tokens)


def node_scene(picture: Picture, viewport: Viewport, step: int) -> Scene:
    contents, has_all = Contents(picture, viewport), picture.graph.node_count <= STYLE.most.node_glyphs
    in_view = np.arange(picture.graph.node_count) if has_all else contents.nodes
    scene: Scene = {
        "bounds": list(picture.bounds),
        "extent": list(picture.extent),
        "view": [*viewport.bounds, viewport.width, viewport.height],
        "whole": knows_focuses(picture),
        "isSmall": is_small(picture),
        "hasAll": has_all,
        "inView": len(in_view),
        "linkLength": picture.domains.link_length,
        "hasDiscs": picture.domains.has_discs,
        **picture.extras(),
    }
    if ground := ground_of(picture, None if has_all else viewport):
        x, y = picture.positions[ground.members].T.copy()
        circles = {"x": x, "y": y, "angles": ground.angles, "stretches": ground.stretches}
        about = {"scale": ground.scale, "isInMetres": ground.is_in_metres, "radius": ground.radius}
        scene["ground"] = about | circles | {"steps": picture.occupied_at[ground.members]}
    if loupe := loupe_for(picture, in_view, viewport):
        near = loupe.viewport
        nodes = _glyphs(picture, Contents(picture, near).glyph_nodes, step)
        scene["loupe"] = {"view": [*near.bounds, near.width, near.height], "corner": list(loupe.corner), "nodes": nodes}
    glyph_nodes = in_view if has_all else contents.glyph_nodes
    if picture.tokens:
        scene["tokens"] = _tokens(picture, picture.tokens.within(None if has_all else viewport), glyph_nodes)
    if not contents.is_crowded:
        return scene | {"nodes": _glyphs(picture, glyph_nodes, step)}
    return scene | {
        "cells": count_cells(picture, in_view, viewport, step),
        "nodes": _glyphs(picture, glyph_nodes, step, stars=False),
        "hasTerritories": picture.domains.reaches is not None,
    }


def _tokens(picture: Picture, holders: Holders, glyph_nodes: np.ndarray) -> Scene:
    (x, y), (owners, ends) = picture.positions[holders.nodes].T.copy(), holders.patches.T.astype(np.int32, order="C")
    glyphs = places_among(glyph_nodes, holders.nodes) if len(glyph_nodes) else np.full(len(x), -1, np.int32)
    own = {
        "steps": holders.steps.astype(np.uint16),
        "shares": holders.shares,
        "numbers": holders.numbers.astype(np.int32),
    }
    return own | {"x": x, "y": y, "glyphs": glyphs, "owners": owners, "ends": picture.positions[ends].ravel()}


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
    if picture.problem.sites is not None:
        glyphs["sites"] = picture.problem.sites[nodes].astype(np.uint8)
    if len(picture.featured):
        glyphs["featured"] = np.isin(nodes, picture.featured).astype(np.uint8)
        glyphs["targets"] = np.isin(nodes, picture.featured_targets).astype(np.uint8)
        glyphs["featuredCount"] = len(picture.featured)
    if stars or len(picture.featured):
        glyphs["observers"] = places_among(nodes, domains.observers[nodes])
    if stars and domains.reaches is not None:
        glyphs |= {"reaches": domains.reaches[nodes], "tints": domains.tints[nodes]}
    if knows_focuses(picture):
        glyphs["second"] = picture.spare_observer_at(nodes)
    return glyphs


def link_scene(picture: Picture, viewport: Viewport) -> Scene:
    """All that lies under the nodes, and may arrive after them: links and, in a raster, territories."""
    if is_small(picture):
        return _as_pairs(picture, picture.graph.links)
    contents = Contents(picture, viewport)
    scene: Scene = {"view": [*viewport.bounds, viewport.width, viewport.height]}
    if contents.is_crowded and (ground := territories(picture.domains, viewport)):
        scene["territories"] = ground._asdict()
    scene |= _line_raster("stars", contents.star_lines(), viewport)
    if contents.has_many_links:
        return scene | _line_raster("threads", contents.link_lines(), viewport)
    return scene | {"ends": picture.positions[contents.links].ravel(), **_about_links(picture, contents.links)}


def link_sketch(picture: Picture) -> Scene:
    """An even sample of the links, for a picture whose nodes are all glyphs and which is about to be replaced."""
    return _as_pairs(picture, picture.graph.links[:: picture.graph.link_count // STYLE.most.link_glyphs + 1])


def _as_pairs(picture: Picture, pairs: np.ndarray) -> Scene:
    return {"pairs": pairs.ravel(), **_about_links(picture, pairs)}


def _about_links(picture: Picture, pairs: np.ndarray) -> Scene:
    ways = picture.ways(pairs)
    return {"gone": picture.links_gone_at(pairs)} | ({} if ways is None else {"ways": ways})


def _line_raster(name: str, lines: Lines | None, viewport: Viewport) -> Scene:
    if not lines:
        return {}
    counts = np.minimum(count_lines(lines.ends, viewport), 255).astype(np.uint8).ravel()
    typical = float(counts[counts > 0].mean()) if counts.any() else 1
    raster = {"counts": counts, "typical": typical, "alpha": lines.alpha}
    if lines.steps.any():
        raster["at"] = earliest_steps(lines.ends, lines.steps, viewport).ravel()
    return {name: raster}
