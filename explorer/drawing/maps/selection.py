"""A selected domain: all that it stands for, its owners, and the largest domains to go on to."""

from dataclasses import dataclass

import numpy as np

from explorer.layouts.nesting import Nesting

OUTSIDE, SHARED, INSIDE = range(3)
"""A shared node belongs to the selected domain too, though another owns it."""
STRENGTHS = np.array([0.3, 0.7, 1.0])
"""How much of its colour each of these keeps."""

_MOST_LISTED, _FEWEST_LISTED = 8, 3


@dataclass(frozen=True, eq=False)
class Selection:
    trail: list[int]
    """From the top down to the selected domain. Empty if there is none."""
    largest: list[int]
    stands_for: list[np.ndarray]
    """As `Hierarchy.domains`."""
    parts: np.ndarray
    """For every domain, `OUTSIDE`, `SHARED` or `INSIDE`."""

    @property
    def domain(self) -> int | None:
        return self.trail[-1] if self.trail else None


def select(nesting: Nesting, domain: int | None) -> Selection:
    if domain is None:
        return Selection([], _largest_in(nesting, None), [], np.full(len(nesting.parents), INSIDE, np.uint8))
    level = nesting.level_of(domain)
    stands_for = nesting.hierarchy.domains(level, domain - nesting.starts[level])
    parts = np.full(len(nesting.parents), OUTSIDE, np.uint8)
    parts[domain] = INSIDE
    for below in reversed(range(level)):
        held = nesting.starts[below] + stands_for[below]
        parts[held] = np.where(parts[nesting.parents[held]] == INSIDE, INSIDE, SHARED)
    trail = nesting.trail(domain)[::-1]
    # The lowest domains hold only nodes, so the list stays with their neighbours.
    around = next((each for each in reversed(trail) if nesting.level_of(each) > 1), None)
    return Selection(trail, _largest_in(nesting, around), stands_for, parts)


def _largest_in(nesting: Nesting, owner: int | None) -> list[int]:
    if owner is None:
        domains = nesting.originals[nesting.main_domains_on(nesting.highest_level_with(_FEWEST_LISTED))]
    else:
        domains = np.flatnonzero(nesting.parents == owner)
    return domains[np.argsort(-nesting.sizes[domains], kind="stable")[:_MOST_LISTED]].tolist()
