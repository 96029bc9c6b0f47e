"""The scale of a figure, and the workers that compute it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from explorer.cli.terminal import with_bar
from solvers.sweeps.workers import Workers

Outcome = TypeVar("Outcome")

MEAN_DEGREE, EXPONENT = "Mean degree, $c$", r"Degree exponent, $\lambda$"
EXPONENTS = (3.5, 3.0, 8 / 3, 2.5)
"""Those of the paper's scale-free figures."""


@dataclass(frozen=True)
class Scale:
    large: int
    """N of the figures that show single networks."""
    spin_glass: int
    swept: int
    """N of the figures that average over samples."""
    samples: int
    degree_step: int
    replica_error: float
    largest_table_network: int


@dataclass(frozen=True)
class Context:
    scale: Scale
    workers: Workers
    runs: Path
    """Where a figure's sweep is saved, so that it can be resumed."""

    def each(self, work: Callable[[Any], Outcome], items: Sequence[Any]) -> dict[Any, Outcome]:
        """The outcome of each item, in the order of the items."""
        found = dict(with_bar(self.workers.map(work, items), len(items)))
        return {item: found[item] for item in items}
