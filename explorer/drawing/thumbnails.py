"""Small pictures as SVG. Their colours are the page's CSS variables, so one text serves both themes."""

from collections import defaultdict
from collections.abc import Iterable

import numpy as np

from explorer.drawing.contents import Contents
from explorer.drawing.maps.discs import DiscMap
from explorer.drawing.marks import Marks, Shape, marks_of
from explorer.drawing.palette import SHADES
from explorer.drawing.pictures import ReplayPicture
from explorer.drawing.style import STYLE
from explorer.drawing.viewport import Bounds, Viewport, bounds_of

_WIDTH, _HEIGHT = 440, 270
_MOST_LINKS = 2500
_MOST_NODES_UNCROPPED = 150
"""A larger network fills the frame, or its nodes would be specks."""
_TOO_FINE = ("halos", "halo-rings", "percents", "lacks", "needs", "need-heads", "need-tints")
# For each shape, its corners' angles in degrees, clockwise from the top. A cross joins them in pairs.
_CORNERS = {
    "triangle": (0, 120, 240),
    "diamond": (0, 90, 180, 270),
    "square": (45, 135, 225, 315),
    "cross": (45, 225, 135, 315),
}


class _Sheet:
    """Collects shapes that are given in a layout's coordinates, with their widths in the picture's units."""

    def __init__(self, bounds: Bounds, node_count: int) -> None:
        left, right, bottom, top = bounds
        self._is_cropped = node_count > _MOST_NODES_UNCROPPED
        self.pixel = (right - left) / _WIDTH if self._is_cropped else Viewport.fitted(bounds, _WIDTH, _HEIGHT).pixel
        x, y, across, up = (left + right) / 2, (bottom + top) / 2, self.pixel * _WIDTH / 2, self.pixel * _HEIGHT / 2
        self.viewport = Viewport(x - across, x + across, y - up, y + up, _WIDTH, _HEIGHT)
        self._shapes: list[str] = []

    def _placed(self, points: np.ndarray) -> np.ndarray:
        return (points - (self.viewport.left, self.viewport.top)) / self.pixel * (1, -1)

    def paint(self, marks: Marks) -> None:
        """Marks that look alike share one element, which keeps the text short."""
        paths = defaultdict[str, str](str)
        looks = zip(marks.colour, marks.size, marks.alpha, marks.rim, marks.rim_width, strict=True)
        for place, (colour, size, alpha, rim, rim_width) in zip(self._placed(marks.places), looks, strict=True):
            if marks.shape == "line":
                look, path = f"stroke:{_css(colour)};stroke-width:{size:.2f}", _through(place)
            elif marks.shape == "disc" and rim in ("none", "paper"):
                # A line of no length, whose round ends make the disc, is shortest. At this size it needs no pale rim.
                look, path = f"stroke:{_css(colour)};stroke-width:{round(4 * size) / 2}", f"{_through([place])}h0"
            else:
                look = f"fill:{_css(colour)};stroke:{_css(rim)};stroke-width:{rim_width:.1f}"
                path = _outline(marks.shape, place, size)
            paths[f"{look};fill-opacity:{alpha:.2f};stroke-opacity:{alpha:.2f}"] += path
        self._shapes += [f'<path d="{path}" style="{look}"/>' for look, path in paths.items()]

    def disc(self, centre: np.ndarray, radius: float, colour: str) -> None:
        x, y = self._placed(centre)
        look = f"fill:{colour};stroke:var(--link);stroke-opacity:0.35;stroke-width:0.6"
        self._shapes.append(f'<circle cx="{x:.1f}" cy="{y:.1f}" r="{radius / self.pixel:.1f}" style="{look}"/>')

    def __str__(self) -> str:
        fit = "slice" if self._is_cropped else "meet"
        frame = f'viewBox="0 0 {_WIDTH} {_HEIGHT}" preserveAspectRatio="xMidYMid {fit}"'
        return f'<svg {frame} fill="none" stroke-linecap="round">{"".join(self._shapes)}</svg>'


def network_thumbnail(picture: ReplayPicture, step: int) -> str:
    graph, domains, positions = picture.graph, picture.domains, picture.positions
    nodes, bounds = np.arange(graph.node_count), picture.bounds
    is_shown = np.ones(len(nodes), bool)
    if len(nodes) > _MOST_NODES_UNCROPPED and domains.is_aside.mean() < 0.5:
        is_shown = ~domains.is_aside  # the tiny components would push the rest off the middle
        bounds = bounds_of(positions[is_shown])
    sheet = _Sheet(bounds, len(nodes))
    joined = nodes[is_shown & (domains.owners >= 0) & (domains.joined_at <= step)]
    stars = positions[np.column_stack([joined, domains.owners[joined]])]

    if (reaches := domains.reaches) is not None:
        if domains.has_discs:
            for member in nodes[is_shown & (picture.occupied_at <= step) & (reaches > 0)]:
                sheet.disc(positions[member], reaches[member], f"var(--tint-{domains.tints[member]})")
        else:
            for tint in np.unique(domains.tints[joined]):
                ends = stars[domains.tints[joined] == tint]
                sheet.paint(Marks("territories", "line", ends, f"tint-{tint}", 1.6 * domains.reach / sheet.pixel))
    line_counts = {"links": graph.link_count, "stars": len(joined), "ties": len(joined)}
    for marks in marks_of(Contents(picture, sheet.viewport, most_links=graph.link_count), step):
        if marks.name not in _TOO_FINE and line_counts.get(marks.name, 0) <= _MOST_LINKS:
            sheet.paint(marks)
    return str(sheet)


def hierarchy_thumbnail(chart: DiscMap) -> str:
    nesting = chart.nesting
    sheet = _Sheet(chart.bounds, nesting.graph.node_count)
    for level in range(nesting.top, 0, -1):
        for domain in nesting.domains_on(level):
            tint = "var(--faded)" if chart.tints[domain] < 0 else f"var(--tint-{chart.tints[domain]})"
            strength = 40 if chart.tints[domain] < 0 else max(100 - 40 * int(chart.depths[domain]), 0)
            if nesting.originals[domain] == domain:
                sheet.disc(chart.centres[domain], chart.radii[domain], _mix(tint, strength / 100, "var(--paper)"))
    nodes = nesting.domains_on(0)
    members = nesting.origins[nesting.parents[nodes]] if nesting.top else nodes
    radii = chart.radii[nodes] / sheet.pixel
    stars = chart.positions[np.column_stack([nodes, members])]
    sheet.paint(Marks("stars", "line", stars, "star", STYLE.star.width[0] * radii.min()))
    for colour, group in (("observed", members != nodes), ("occupied", members == nodes)):
        sheet.paint(Marks("nodes", "disc", chart.positions[group], colour, radii[group]))
    return str(sheet)


def _through(points: Iterable[np.ndarray]) -> str:
    return "M" + "L".join(f"{x:.1f} {y:.1f}" for x, y in points)


def _outline(shape: Shape, place: np.ndarray, size: float) -> str:
    if shape == "area":
        return f"{_through(place)}z"
    if shape == "disc":  # an arc that ends just short of its start
        return f"{_through([place - (0, size)])}a{size:.1f} {size:.1f} 0 1 0 .01 0z"
    angles = np.radians(_CORNERS[shape])
    corners = place + size * np.column_stack([np.sin(angles), -np.cos(angles)])
    return _through(corners[:2]) + _through(corners[2:]) if shape == "cross" else f"{_through(corners)}z"


def _css(colour: str) -> str:
    if colour not in SHADES:
        return colour if colour == "none" else f"var(--{colour})"
    end = "var(--certain)" if SHADES[colour] > 0.5 else "var(--unlikely)"
    return _mix(end, abs(2 * SHADES[colour] - 1), "var(--possible)")


def _mix(colour: str, share: float, rest: str) -> str:
    return f"color-mix(in srgb,{colour} {share:.0%},{rest})"
