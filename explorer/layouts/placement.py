"""What a layout gives."""

from dataclasses import dataclass, replace

import numpy as np

from solvers.support.jit import hot_kernel

_MOST_SEPARATED = 1000
"""Up to here nodes are drawn large enough for overlaps to matter."""


@dataclass(frozen=True, eq=False)
class Placement:
    positions: np.ndarray
    """Of shape (N, 2)."""
    is_aside: np.ndarray | None = None
    """Flags for the nodes of tiny components, which are drawn smaller."""
    discs: np.ndarray | None = None
    """Where each domain has a disc, its radius for a member and zero for the rest."""
    guide: "Placement | None" = None
    """Where the nodes of a small network lay before they were regrouped by domain."""
    is_to_scale: bool = False
    """Whether these are points in their true places and proportions."""

    @property
    def aside_flags(self) -> np.ndarray:
        return np.zeros(len(self.positions), bool) if self.is_aside is None else self.is_aside

    def normalised(self) -> "Placement":
        """Centred on the origin, and scaled to reach ±1."""
        positions, discs, scale = self.positions, self.discs, 1.0
        if len(positions):
            reach = 0 if discs is None else discs
            low = np.array([(column - reach).min() for column in positions.T]) / 2
            high = np.array([(column + reach).max() for column in positions.T]) / 2
            scale = (high - low).max() or 1
            positions = (positions - (low + high)) / scale
        discs = None if discs is None else (discs / scale).astype(np.float32)
        return replace(self, positions=np.ascontiguousarray(positions, np.float32), discs=discs)

    def separated(self) -> "Placement":
        """With nodes that would be drawn on top of each other pushed apart."""
        main = slice(None) if self.is_aside is None else ~self.is_aside
        if not 1 < len(self.positions) <= _MOST_SEPARATED:
            return self
        positions = self.positions.astype(float)
        points = positions[main].copy()
        _separate(points, min(0.5 / np.sqrt(len(points)), 0.055) * (np.ptp(points, axis=0).max() or 1))
        positions[main] = points
        return replace(self, positions=positions)


@hot_kernel
def _separate(positions: np.ndarray, gap: float) -> None:
    for _ in range(20):
        for node in range(len(positions)):
            for other in range(node):
                across, up = positions[node, 0] - positions[other, 0], positions[node, 1] - positions[other, 1]
                if across == 0 and up == 0:
                    across, up = 0.01 * gap * np.cos(node), 0.01 * gap * np.sin(node)
                if across * across + up * up < gap * gap:
                    push = 0.5 * (gap / np.hypot(across, up) - 1)
                    positions[node, 0] += push * across
                    positions[node, 1] += push * up
                    positions[other, 0] -= push * across
                    positions[other, 1] -= push * up
