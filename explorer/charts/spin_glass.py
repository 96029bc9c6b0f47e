"""The occupied share w, the free energy f and the entropy s, as the page and the paper's figure 9 chart them."""

from collections.abc import Sequence
from typing import Any

from explorer.charts.chart import Mark, Series
from solvers.theory.bethe import Thermodynamics

LABELS = {"x": "Re-weighting, x", "w": "Occupied share, w", "f": "Free energy, f", "s": "Entropy, s"}


def state_series(
    label: str, mark: Mark, colour: str, states: Sequence[Thermodynamics], axes: str, **more: Any
) -> Series:
    """`axes` names the quantity across and the quantity up, as in "ws"."""
    x, y, error = ([getattr(state, name) for state in states] for name in (*axes, f"{axes[1]}_error"))
    x_error = [state.w_error for state in states] if axes[0] == "w" else 0.0
    return Series(label, mark, colour, x, y, error, x_error=x_error, **more)
