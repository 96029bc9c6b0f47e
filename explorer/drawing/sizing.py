"""How large and how strong the glyphs of a view are, for the exports, the notebook and the thumbnails.

`arrangement.js` and `glyphs.js` in `assets/scripts/painting/` apply the same table in the same way in the browser.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from explorer.drawing.contents import Contents
from explorer.drawing.palette import Look
from explorer.drawing.style import STYLE, link_alpha, scaled


class Stroke(NamedTuple):
    """Lines between pairs of nodes. The colour is a key of the palette."""

    name: str
    pairs: np.ndarray
    colour: str
    width: float
    alpha: float


class Sizing:
    def __init__(self, contents: Contents) -> None:
        self._contents, self._picture, self._viewport = contents, contents.picture, contents.viewport
        picture, view, style, is_crowded = self._picture, self._viewport, STYLE.unit, contents.is_crowded
        self.nodes = contents.glyph_nodes
        self.links = contents.links[:0] if contents.needs_shading else contents.links
        size = np.array([view.width, view.height])
        area = np.clip(np.diff(picture.bounds)[::2] / view.pixel, size / 3, size).prod()
        spacing, link_length = np.sqrt(area / max(len(contents.nodes), 1)), picture.domains.link_length / view.pixel
        roomy = min(style.per_spacing * spacing, style.per_link_length * link_length)
        self.unit = float(np.clip(roomy, style.least_in_crowd if is_crowded else style.least, style.most))
        self.font_size = (
            STYLE.label.large_font_size if self.unit > STYLE.label.large_from_unit else STYLE.label.font_size
        )
        self._rooms = picture.domains.rooms[self.nodes] / view.pixel
        least, most = is_crowded * STYLE.node.least_radius_in_crowd, np.minimum(self._rooms, STYLE.node.most_radius)
        self.is_featured = np.isin(self.nodes, picture.featured)
        least = np.where(self.is_featured, 2 * STYLE.node.least_radius_in_crowd, least)
        self._plain, self._grown = np.clip(self.unit * picture.domains.weights(self.nodes), least, most)
        is_roomy = self.unit >= STYLE.percent.least_unit and np.isfinite(self._rooms).all()
        has_percents = is_roomy and len(picture.belief_rounds) and picture.roles is None
        self.least_believed = STYLE.percent.radius if has_percents else 0
        """The least radius of a node that shows its probability."""
        believed = np.minimum(np.maximum(self._plain, self.least_believed) * (1 + STYLE.percent.growth), self._rooms)
        self.largest_radii = np.maximum(believed if has_percents else self._plain, self._grown)

    def radii_at(self, step: int) -> np.ndarray:
        picture, nodes, style = self._picture, self.nodes, STYLE.node
        radii = np.where(picture.occupied_at[nodes] <= step, self._grown, self._plain)
        looks, shows_belief = picture.looks_at(nodes, step)
        if picture.roles is None and shows_belief.any():
            growth = STYLE.percent.growth if self.least_believed else style.growth_with_belief
            radii = np.maximum(radii, self.least_believed * shows_belief)
            radii = np.minimum(radii * (1 + growth * shows_belief * picture.beliefs_at(step)[nodes] / 255), self._rooms)
        is_settled = (looks == Look.OBSERVED) & (picture.removed_at[nodes] <= step)
        return radii * np.where(is_settled | (looks == Look.FADED), style.settled_scale, 1)

    @cached_property
    def arcs(self) -> np.ndarray:
        """The tails and heads of the links that get an arrow."""
        links, ways = self.links, self._picture.ways(self.links)
        arcs = links[:0] if ways is None else np.vstack([links[ways & 1 > 0], links[ways & 2 > 0, ::-1]])
        return arcs if len(arcs) <= STYLE.most.arrows and self.unit >= STYLE.arrow.least_unit else arcs[:0]

    def strokes(self, step: int) -> list[Stroke]:
        """The links, stars and ties in the order of painting. Those that are shaded instead have no pairs."""
        picture, link, star, tie = self._picture, STYLE.link, STYLE.star, STYLE.tie
        nodes = picture.featured if self._contents.is_crowded else self.nodes
        has_beliefs = picture.looks_at(nodes, step)[1].any()
        link_dimming, star_dimming = (STYLE.under_beliefs.link, STYLE.under_beliefs.star) if has_beliefs else (1, 1)

        width = float(scaled(link.width, self.unit))
        alpha = link_dimming * link_alpha(self._coverage(self.links), picture.domains.has_discs)
        is_fading = len(self.links) <= link.most_fading
        is_gone = is_fading & (picture.links_gone_at(self.links) <= step)
        strokes = [
            Stroke("Links", self.links[is_gone], "link", width, link.gone_strength * alpha),
            Stroke("Links", self.links[~is_gone], "link", width, (link.live_strength if is_fading else 1) * alpha),
        ]

        observers, width = picture.domains.observers[nodes], float(scaled(star.width, self.unit))
        is_joined = (observers >= 0) & (picture.domains.starred_at[nodes] <= step) & (picture.occupied_at[nodes] > step)
        stars = np.column_stack([nodes, observers])[is_joined]
        # Many long stars would bury the nodes, so they fade sooner than the short ones do.
        is_long = self._lengths(stars) > star.long_from_units * self.unit
        for pairs, budget in ((stars[is_long], star.most_long_coverage), (stars[~is_long], star.most_coverage)):
            alpha = min(star.alpha, budget / (width * self._coverage(pairs) + 1e-9))
            strokes.append(Stroke("Stars", pairs, "star", width, star_dimming * alpha))

        ties, tied_at = picture.ties(nodes)
        ties, colour = ties[tied_at <= step], "star" if picture.zero_injection is None else "observed"
        alpha = star_dimming * min(star.alpha, (tie.most_unfaded / (len(ties) + 1)) ** 0.5)
        if picture.has_backbone:
            colour, width = "occupied", float(scaled(tie.backbone_width, self.unit))
            alpha = max(alpha, tie.least_backbone_alpha)
        return [*strokes, Stroke("Ties", ties, colour, width, alpha)]

    def _lengths(self, pairs: np.ndarray) -> np.ndarray:
        ends = self._picture.positions[pairs]
        return np.hypot(*(ends[:, 0] - ends[:, 1]).T) / self._viewport.pixel

    def _coverage(self, pairs: np.ndarray) -> float:
        view = self._viewport
        return float(np.minimum(self._lengths(pairs), view.width).sum()) / (view.width * view.height)
