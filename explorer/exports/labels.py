"""Names beside their nodes in an exported image or a plot, where they cover no node and no other name."""

from collections.abc import Iterable
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from explorer.drawing.contents import Contents
from explorer.drawing.marks import Marks
from explorer.drawing.palette import LIGHT
from explorer.drawing.sizing import Sizing, pin_reach
from explorer.drawing.style import STYLE
from solvers.graph import labels_of
from solvers.support.wording import shortened

_DIRECTIONS = np.array([(1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (-1, 1), (1, -1), (-1, -1)])
_MOST_AVOIDED_LINKS = 1000
_SPACE = 0.32
"""Its width, as a share of the font size."""
_MOST_NAMED = 400
_MOST_NAMED_OVER_NODES = 20
"""With at most this many names, one that has no free place may cover other nodes."""
_SMALL_FONT_SIZE, _LEAST_FONT_SIZE = 9, 6


class Names:
    """The names of one view. They are placed once, so that they stand still during an animation."""

    def __init__(self, contents: Contents) -> None:
        self._contents, self._picture, self._sizing = contents, contents.picture, Sizing(contents)
        featured, unit, style = contents.picture.featured, self._sizing.unit, STYLE.label
        most = STYLE.most.labelled_beside_tokens if contents.picture.tokens else STYLE.most.labelled_nodes
        is_roomy = len(contents.nodes) <= most and unit > style.least_unit
        # A close-up of some other part than the featured nodes names all that it shows.
        self._only_featured = bool(len(featured) and (not is_roomy or np.isin(featured, contents.nodes).all()))
        self.are_in_page = is_roomy or self._only_featured
        """If not, the page has its hover, and a still image names the members and the pinned nodes in small type."""
        self.may_cover_nodes = self._only_featured or not is_roomy
        usual_size = style.large_font_size if unit > style.large_from_unit else style.font_size
        self.font_size = usual_size if self.are_in_page else _SMALL_FONT_SIZE

    def beside(self, step: int) -> list[tuple[str, np.ndarray]]:
        """Each text, with its middle in the layout's units."""
        picture = self._picture
        return [
            label
            for node, label in self._placed.items()
            if self.are_in_page or picture.occupied_at[node] <= step or node in picture.problem.pins.forbidden
        ]

    def inside(self, step: int) -> Marks:
        """The names of the members that have no free place beside them, but are large enough to hold one."""
        picture, nodes, radii = self._picture, self._sizing.nodes, self._sizing.radii_at(step)
        chosen = (picture.occupied_at[nodes] <= step) & (radii >= _LEAST_FONT_SIZE) & ~np.isin(nodes, [*self._placed])
        texts = np.array([legible(label) for label in labels_of(picture.graph, nodes[chosen])])
        sizes = np.minimum(self.font_size, 1.7 * radii[chosen] / [max(text_width(text), 1) for text in texts])
        places, fits = picture.positions[nodes[chosen]], sizes >= _LEAST_FONT_SIZE
        return Marks("names", "text", places[fits], "paper", sizes[fits], texts=texts[fits].tolist())

    @cached_property
    def _placed(self) -> dict[int, tuple[str, np.ndarray]]:
        picture, view, nodes = self._picture, self._contents.viewport, self._sizing.nodes
        if self._only_featured:  # they may cover the other nodes, which are only a background
            order = np.flatnonzero(self._sizing.is_featured & np.isin(nodes, self._contents.nodes))
            order = order[np.argsort(~np.isin(nodes[order], picture.featured_targets), kind="stable")]
            stars = np.column_stack([nodes[order], picture.domains.observers[nodes[order]]])
            links, radii = stars[stars[:, 1] >= 0], self._sizing.largest_radii + STYLE.target.gap
            count, insists = len(order), True
        elif self._contents.is_crowded:
            return {}
        else:
            is_pinned = np.isin(nodes, [*picture.problem.pins.occupied, *picture.problem.pins.forbidden])
            matters = is_pinned | (picture.domains.sizes[nodes] > 0)
            order = np.lexsort((-picture.graph.degrees[nodes], ~matters, ~is_pinned))
            links, radii = self._contents.glyph_links, self._sizing.largest_radii
            radii = np.where(is_pinned, pin_reach(radii), radii)
            fewer = matters.sum() if matters.sum() <= _MOST_NAMED else is_pinned.sum()
            count = min(len(nodes) if self.are_in_page else fewer, _MOST_NAMED)
            insists = not self.are_in_page and count <= _MOST_NAMED_OVER_NODES
        nodes, corner, size = nodes[order], np.array([view.left, view.bottom]), (view.width, view.height)
        texts = [legible(shortened(name, STYLE.label.most_letters)) for name in labels_of(picture.graph, nodes[:count])]
        places, ends = ((picture.positions[each] - corner) / view.pixel for each in (nodes, links))
        placed = place_labels(texts, places, radii[order], ends, size, self.font_size, insists=insists)
        return {int(nodes[index]): (texts[index], corner + middle * view.pixel) for index, middle in placed.items()}


def place_labels(
    texts: list[str],
    places: np.ndarray,
    radii: np.ndarray,
    links: np.ndarray,
    size: tuple[int, int],
    font_size: float,
    *,
    insists: bool = False,
) -> dict[int, np.ndarray]:
    """The middles of the texts that fit, by their indices. The texts name the first of the nodes at `places`.

    Earlier ones choose first, and of its free places each takes the least crossed. With `insists`, a text
    that has no free place covers as little of the nodes as it can.
    """
    along_links = np.linspace(links[:, 0], links[:, 1], 40 if len(links) <= _MOST_AVOIDED_LINKS else 0).reshape(-1, 2)
    placed, middles, halves = {}, np.empty((0, 2)), np.empty((0, 2))
    for index, (text, place, radius) in enumerate(zip(texts, places, radii, strict=False)):
        half = np.array([_width(text, font_size) / 2 + STYLE.label.padding, font_size / 2 + 1])
        clear = [
            middle
            for middle in place + _DIRECTIONS * ((radius + STYLE.label.gap) / np.hypot(*_DIRECTIONS.T)[:, None] + half)
            if (middle >= half).all()
            and (middle + half <= size).all()
            and not (np.abs(middles - middle) < halves + half).all(axis=1).any()
        ]
        covered = [radii[np.hypot(*np.maximum(np.abs(places - each) - half, 0).T) < radii].sum() for each in clear]
        allowed = min(covered, default=0) if insists else 0
        if free := [middle for middle, amount in zip(clear, covered, strict=True) if amount == allowed]:
            best = free[int(np.argmin([(np.abs(along_links - middle) < half).all(axis=1).sum() for middle in free]))]
            placed[index] = best
            middles, halves = np.vstack([middles, best]), np.vstack([halves, half])
    return placed


def draw_labels(axes: Any, labels: Iterable[tuple[str, np.ndarray]], points: float, *, is_on_top: bool = False) -> None:
    # The backing keeps links from striking through. With parse_math off, a dollar sign stays a dollar sign.
    backing = {"boxstyle": "round,pad=0.08", "facecolor": LIGHT["paper"], "alpha": 0.85, "linewidth": 0}
    look = {"color": LIGHT["ink"], "parse_math": False, "bbox": backing, "zorder": 5 if is_on_top else 2.5}
    for text, middle in labels:
        axes.text(*middle, text, ha="center", va="center", size=points, **look)


def wrapped(text: str, width: float, font_size: float) -> list[str]:
    """Lines of at most this width, in the font size's unit. They are measured, since names may be all capitals."""
    lines: list[str] = []
    left = 0.0
    for word in legible(text).split():
        need = font_size * (_SPACE + text_width(word))
        if need > left:
            lines.append(word)
            left = width
        else:
            lines[-1] += f" {word}"
        left -= need
    return lines


def text_width(text: str) -> float:
    """As a multiple of the font size."""
    return sum(map(_letter_width, text))


def legible(text: str) -> str:
    return "".join(sign if sign.isprintable() else " " for sign in text)


@lru_cache(4096)
def _letter_width(letter: str) -> float:
    """As a share of the font size, with the gap to the next letter."""
    return (_width(f"|{letter}|", 100) - _width("||", 100)) / 100


def _width(text: str, font_size: float) -> float:
    from matplotlib.font_manager import FontProperties
    from matplotlib.textpath import text_to_path

    return text_to_path.get_text_width_height_descent(text, FontProperties(size=font_size), ismath=False)[0]
