"""Names beside their nodes in an exported image, where they cover no node and no other name."""

import numpy as np

from explorer.drawing.style import STYLE

_DIRECTIONS = np.array([(1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (-1, 1), (1, -1), (-1, -1)])


def place_labels(
    texts: list[str], places: np.ndarray, radii: np.ndarray, links: np.ndarray, size: tuple[int, int], font_size: float
) -> list[tuple[str, np.ndarray]]:
    """The texts that fit, earlier ones first, each with its middle. Of its free places each takes the least crossed."""
    along_links = np.linspace(links[:, 0], links[:, 1], 40).reshape(-1, 2)
    placed, middles, halves = [], np.empty((0, 2)), np.empty((0, 2))
    for text, place, radius in zip(texts, places, radii, strict=True):
        half = np.array([_width(text, font_size) / 2 + STYLE.label.padding, font_size / 2 + 1])
        free = [
            middle
            for middle in place + _DIRECTIONS * ((radius + STYLE.label.gap) / np.hypot(*_DIRECTIONS.T)[:, None] + half)
            if (middle >= half).all()
            and (middle + half <= size).all()
            and not (np.abs(middles - middle) < halves + half).all(axis=1).any()
            and (np.hypot(*np.maximum(np.abs(places - middle) - half, 0).T) >= radii).all()
        ]
        if free:
            best = free[int(np.argmin([(np.abs(along_links - middle) < half).all(axis=1).sum() for middle in free]))]
            placed.append((text, best))
            middles, halves = np.vstack([middles, best]), np.vstack([halves, half])
    return placed


def legible(text: str) -> str:
    return "".join(sign if sign.isprintable() else " " for sign in text)


def _width(text: str, font_size: float) -> float:
    from matplotlib.font_manager import FontProperties
    from matplotlib.textpath import text_to_path

    return text_to_path.get_text_width_height_descent(text, FontProperties(size=font_size), ismath=False)[0]
