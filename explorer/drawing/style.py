"""The look of a network's picture: the table `assets/picture_style.json`, and the formulas that apply it.

The browser's scripts read the same table. Its lengths are in CSS pixels, and the *unit* is the radius of a usual node.
Three numbers in a list are a size that grows with another: the factor, the least size and the greatest.
The colours are in `palette.py`.
"""

import json
from types import SimpleNamespace

import numpy as np

from explorer.resources import ASSETS

STYLE = json.loads((ASSETS / "picture_style.json").read_text("utf-8"), object_hook=lambda row: SimpleNamespace(**row))


def scaled(rule: list[float], size: float | np.ndarray) -> np.ndarray:
    factor, least, most = rule
    return np.clip(factor * size, least, most)


def link_alpha(coverage: float, has_discs: bool) -> float:
    """Links are the fainter, the more of the picture they would cover at a width of one pixel."""
    link = STYLE.link
    return (link.alpha_between_discs if has_discs else link.alpha) / (1 + link.fade_with_coverage * coverage)
