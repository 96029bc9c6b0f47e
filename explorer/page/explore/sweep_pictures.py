"""The picture of one round of BPD, whose steps are BP's sweeps."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from explorer.drawing.pictures import ReplayPicture
from explorer.layouts.placement import Placement
from explorer.page.explore.sweeps import Sweeps
from solvers.graph import Graph


@dataclass(frozen=True, eq=False)
class SweepPicture(ReplayPicture):
    sweeps: Sweeps = field(kw_only=True)

    @classmethod
    def showing(cls, graph: Graph, placement: Placement, sweeps: Sweeps) -> "SweepPicture":
        places = placement.positions
        return cls(graph, places, places, sweeps.timeline, sweeps.replay, placement=placement, sweeps=sweeps)

    def swinging_at(self, step: int) -> np.ndarray:
        return self.sweeps.swinging[step]

    def extras(self) -> dict[str, Any]:
        return super().extras() | {"swinging": self.sweeps.swinging}
