"""Names beside their nodes in an exported image, where they cover no node and no other name."""

from collections.abc import Iterable
from functools import lru_cache
from typing import Any

import numpy as np

from explorer.drawing.palette import LIGHT
from explorer.drawing.style import STYLE

_DIRECTIONS = np.array([(1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (-1, 1), (1, -1), (-1, -1)])
_MOST_AVOIDED_LINKS = 1000
_SPACE = 0.32
"""Its width, as a share of the font size."""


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
