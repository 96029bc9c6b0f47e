"""How large the nodes of a view are. `assets/scripts/painting/arrangement.js` does the same in the browser."""

import numpy as np

from explorer.drawing.contents import Contents
from explorer.drawing.palette import SHADES, Look
from explorer.drawing.style import STYLE


class Sizing:
    def __init__(self, contents: Contents) -> None:
        picture, view, style, is_crowded = contents.picture, contents.viewport, STYLE.unit, contents.is_crowded
        self._picture, self.nodes = picture, contents.glyph_nodes
        size = np.array([view.width, view.height])
        area = np.clip(np.diff(picture.bounds)[::2] / view.pixel, size / 3, size).prod()
        spacing, link_length = np.sqrt(area / max(len(contents.nodes), 1)), picture.domains.link_length / view.pixel
        roomy = min(style.per_spacing * spacing, style.per_link_length * link_length)
        self.unit = float(np.clip(roomy, style.least_in_crowd if is_crowded else style.least, style.most))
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
            shades = np.take(list(SHADES.values()), picture.beliefs_at(step)[nodes] // 8)
            radii = np.minimum(radii * (1 + growth * shows_belief * shades), self._rooms)
        is_settled = (looks == Look.OBSERVED) & (picture.removed_at[nodes] <= step)
        return radii * np.where((is_settled | (looks == Look.FADED)) & ~shows_belief, style.settled_scale, 1)


def pin_reach(radii: np.ndarray) -> np.ndarray:
    """The radius that a node takes up together with its pin."""
    return np.maximum(radii, STYLE.pin.least_radius) * STYLE.pin.growth + STYLE.pin.gap
