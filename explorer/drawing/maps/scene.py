"""What the browser is sent of a map: one image for the viewport, and the glyphs and names on top of it."""

import io
import json
from typing import Any

import numpy as np

from explorer.drawing.loupe import Loupe, loupe_among
from explorer.drawing.maps.base import ASIDE_STRENGTH, MOST_GLYPHS, Map, Sheet, touching
from explorer.drawing.maps.image import Inks
from explorer.drawing.maps.selection import STRENGTHS, Selection
from explorer.drawing.viewport import Viewport
from explorer.layouts.nesting import NO_DOMAIN
from solvers.support.wording import counted, shortened

_JPEG_QUALITY = 88


def map_scene(chart: Map, viewport: Viewport, selection: Selection, dark: bool) -> dict[str, Any]:
    inks = Inks.of(dark)
    sheet = chart.paint(viewport, selection, inks)
    scene = _layers(chart, sheet, viewport, selection) | {
        "kind": chart.kind,
        "bounds": list(chart.bounds),
        "titles": titles_of(chart, viewport, selection),
        "top": chart.nesting.top,
        "selected": selection.domain,
        "description": _description(chart, sheet),
    }
    if not len(sheet.dots.domains) and selection.domain is None and (loupe := _loupe(chart, viewport)):
        near = chart.paint(loupe.viewport, selection, inks)
        scene["loupe"] = _layers(chart, near, loupe.viewport, selection) | {"corner": list(loupe.corner)}
    return scene


def _loupe(chart: Map, viewport: Viewport) -> Loupe | None:
    """Only on the whole of a large map."""
    nesting = chart.nesting
    if nesting.graph.node_count <= MOST_GLYPHS or len(touching(chart.positions, 0, viewport)) < len(chart.positions):
        return None
    nodes = nesting.main_domains_on(0)
    stars = nesting.parents[nodes[:: len(nodes) // 2000 + 1]]
    return loupe_among(chart.positions, chart.positions[nesting.origins[stars]], nesting.sizes[stars], viewport)


def _layers(chart: Map, sheet: Sheet, viewport: Viewport, selection: Selection) -> dict[str, Any]:
    links = chart.links_in(viewport) if sheet.lowest == 0 else np.empty((0, 2), np.int32)
    return {
        "view": [*viewport.bounds, viewport.width, viewport.height],
        "image": _compressed(sheet.image),
        "dots": dots_of(chart, sheet, selection),
        "links": chart.positions[links].astype(float).ravel(),
        "lowest": sheet.lowest,
    }


def _compressed(image: np.ndarray) -> np.ndarray:
    """A PNG would take longer to write than the image does to paint."""
    from PIL import Image

    file = io.BytesIO()
    Image.fromarray(image).save(file, "JPEG", quality=_JPEG_QUALITY)
    return np.frombuffer(file.getvalue(), np.uint8)


def dots_of(chart: Map, sheet: Sheet, selection: Selection) -> dict[str, Any]:
    nesting, (domains, radii) = chart.nesting, sheet.dots
    nodes = nesting.origins[domains]
    # A node is clicked as the domain that it lies in, and its ray leads to that domain's member.
    is_held = (domains < nesting.starts[1]) & (nesting.parents[domains] != NO_DOMAIN)
    meanings = np.where(is_held, nesting.parents[domains], domains)
    members = nesting.origins[meanings]
    strengths = STRENGTHS[selection.parts[nodes]] * np.where(nesting.is_aside[nodes], ASIDE_STRENGTH, 1)
    return {
        "x": chart.positions[nodes, 0].astype(float),
        "y": chart.positions[nodes, 1].astype(float),
        "memberX": chart.positions[members, 0].astype(float),
        "memberY": chart.positions[members, 1].astype(float),
        "radii": radii.astype(np.float32),
        "isMember": (members == nodes).astype(np.uint8),
        "strengths": strengths.astype(np.float32),
        # As one text, since Bokeh would go through a list item by item, on the event loop.
        "names": json.dumps([shortened(name) for name in nesting.names_of(domains)]),
        "domains": meanings.astype(np.int32),
        "levels": (np.searchsorted(nesting.starts, meanings, "right") - 1).astype(np.uint8),
        "sizes": nesting.sizes[meanings],
    }


def titles_of(chart: Map, viewport: Viewport, selection: Selection) -> list[dict[str, Any]]:
    """The names of the listed domains, so that they can be found on the map."""
    places = (chart.name_place(domain, viewport) for domain in selection.largest)
    named = zip(chart.nesting.names_of(selection.largest), places, strict=True)
    return [{"text": shortened(name, 22), "place": place.tolist()} for name, place in named if place is not None]


def _description(chart: Map, sheet: Sheet) -> str:
    nesting = chart.nesting
    whole = f"Map of {counted(nesting.graph.node_count, 'node')} under {counted(nesting.top, 'level')} of domains"
    depth = f"level {sheet.lowest}" if sheet.lowest else f"the nodes, with {len(sheet.dots.domains):,} in view"
    return f"{whole}, as {chart.kind} inside {chart.kind}. It is open down to {depth}."
