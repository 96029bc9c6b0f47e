"""Minimum dominating sets, after Zhao, Habibulla and Zhou, "Statistical Mechanics of the Minimum
Dominating Set Problem" (2015).

The names in `__all__` are the whole public interface. The submodules may change in any release.
"""

from solvers.api import check, coarse_grain, count, load, percolation_theory, replica_theory, roles, solve
from solvers.errors import InputError
from solvers.graph import Graph
from solvers.runs.run import Run

__all__ = [
    "Graph",
    "InputError",
    "Run",
    "check",
    "coarse_grain",
    "count",
    "load",
    "percolation_theory",
    "replica_theory",
    "roles",
    "solve",
]
