"""Costs or weights that have too many digits for the integers of a kernel, which gets rounded *counts* instead."""

from dataclasses import dataclass, replace

import numpy as np


@dataclass(frozen=True, eq=False)
class Rounding:
    exact: np.ndarray
    """Each node's amount in a finer unit, as a Python integer."""
    fineness: int
    """How many of those units make one of the counts."""
    is_rounded: np.ndarray
    ranks: np.ndarray
    """Small positive numbers in the same order as the amounts, which do wherever only two are compared."""
    margin: int
    """No count has lost as much as this."""

    def among(self, nodes: np.ndarray) -> "Rounding":
        return replace(self, exact=self.exact[nodes], is_rounded=self.is_rounded[nodes], ranks=self.ranks[nodes])
