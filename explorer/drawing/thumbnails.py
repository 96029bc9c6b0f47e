"""Small pictures as SVG. Their colours are the page's CSS variables, so one text serves both themes."""

import numpy as np

from explorer.drawing.contents import Contents
from explorer.drawing.maps.discs import DiscMap
from explorer.drawing.palette import Look
from explorer.drawing.pictures import ReplayPicture
from explorer.drawing.sizing import Sizing
from explorer.drawing.style import STYLE
from explorer.drawing.viewport import Bounds, Viewport, bounds_of

_WIDTH, _HEIGHT = 440, 270
_MOST_LINKS = 2500
_MOST_NODES_UNCROPPED = 150
"""A larger network fills the frame, or its nodes would be specks."""
_BELIEF_SHADES = 8


class _Sheet:
    """Collects shapes that are given in a layout's coordinates, with their widths in the picture's units."""

    def __init__(self, bounds: Bounds, node_count: int) -> None:
        left, right, bottom, top = bounds
        self._is_cropped = node_count > _MOST_NODES_UNCROPPED
        self._middle = np.array([left + right, bottom + top]) / 2
        self.pixel = (right - left) / _WIDTH if self._is_cropped else Viewport.fitted(bounds, _WIDTH, _HEIGHT).pixel
        self._shapes: list[str] = []

    @property
    def viewport(self) -> Viewport:
        (x, y), across, up = self._middle, self.pixel * _WIDTH / 2, self.pixel * _HEIGHT / 2
        return Viewport(x - across, x + across, y - up, y + up, _WIDTH, _HEIGHT)

    def _placed(self, points: np.ndarray) -> np.ndarray:
        return (points - self._middle) / self.pixel * (1, -1) + (_WIDTH / 2, _HEIGHT / 2)

    def lines(self, ends: np.ndarray, colour: str, width: float, opacity: float = 1) -> None:
        path = "".join(f"M{a:.1f} {b:.1f}L{c:.1f} {d:.1f}" for a, b, c, d in self._placed(ends).reshape(-1, 4))
        self._stroke(path, colour, width, opacity)

    def dots(self, points: np.ndarray, radii: np.ndarray, colour: str) -> None:
        """Each is a line of no length with round ends, so that one element holds all of a size."""
        widths = np.round(4 * radii) / 2
        for width in np.unique(widths):
            self._stroke(
                "".join(f"M{x:.1f} {y:.1f}h0" for x, y in self._placed(points[widths == width])), colour, width
            )

    def disc(self, centre: np.ndarray, radius: float, colour: str) -> None:
        x, y = self._placed(centre)
        look = f"fill:{colour};stroke:var(--link);stroke-opacity:0.35;stroke-width:0.6"
        self._shapes.append(f'<circle cx="{x:.1f}" cy="{y:.1f}" r="{radius / self.pixel:.1f}" style="{look}"/>')

    def _stroke(self, path: str, colour: str, width: float, opacity: float = 1) -> None:
        if path:
            look = f"stroke:{colour};stroke-width:{width:.2f};stroke-opacity:{opacity:.2f}"
            self._shapes.append(f'<path d="{path}" style="{look}"/>')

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
    sizing = Sizing(Contents(picture, sheet.viewport, most_links=graph.link_count))
    joined = nodes[is_shown & (domains.owners >= 0) & (domains.joined_at <= step)]
    stars = positions[np.column_stack([joined, domains.owners[joined]])]

    if (reaches := domains.reaches) is not None:
        if domains.has_discs:
            for member in nodes[is_shown & (picture.occupied_at <= step) & (reaches > 0)]:
                sheet.disc(positions[member], reaches[member], f"var(--tint-{domains.tints[member]})")
        else:
            for tint in np.unique(domains.tints[joined]):
                ends = stars[domains.tints[joined] == tint]
                sheet.lines(ends, f"var(--tint-{tint})", 1.6 * domains.reach / sheet.pixel)
    for _, pairs, colour, width, alpha in sizing.strokes(step):
        if (graph.link_count if colour == "link" else len(joined)) <= _MOST_LINKS:
            sheet.lines(positions[pairs[is_shown[pairs[:, 0]]]], f"var(--{colour})", width, alpha)

    positions, radii, is_shown = positions[sizing.nodes], sizing.radii_at(step), is_shown[sizing.nodes]
    looks, shows_belief = picture.looks_at(sizing.nodes, step)
    for look in (Look.FADED, Look.UNOBSERVED, Look.OBSERVED, Look.CORE, Look.OCCUPIED):
        group = is_shown & (looks == look) & ~shows_belief
        sheet.dots(positions[group], radii[group], f"var(--{look.name.lower()})")
    if shows_belief.any():
        shades = np.round(picture.beliefs_at(step)[sizing.nodes] / 255 * _BELIEF_SHADES)
        for shade in range(_BELIEF_SHADES + 1):
            group = is_shown & shows_belief & (shades == shade)
            sheet.dots(positions[group], radii[group], _belief_colour(shade / _BELIEF_SHADES))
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
    sheet.lines(chart.positions[np.column_stack([nodes, members])], "var(--star)", STYLE.star.width[0] * radii.min())
    for colour, group in (("var(--observed)", members != nodes), ("var(--occupied)", members == nodes)):
        sheet.dots(chart.positions[group], radii[group], colour)
    return str(sheet)


def _belief_colour(probability: float) -> str:
    end = "var(--certain)" if probability > 0.5 else "var(--unlikely)"
    return _mix(end, abs(2 * probability - 1), "var(--possible)")


def _mix(colour: str, share: float, rest: str) -> str:
    return f"color-mix(in srgb,{colour} {share:.0%},{rest})"
