"""Places for a large network of which only a few nodes are targets: the rest make way for them."""

import numpy as np

from explorer.layouts.sunflower import bands_of, facing, sunflower
from solvers.algorithms.replay import Sight

_MOST_TARGETS, _FEWEST_NODES = 60, 141
_SPACING, _GAP = 1.3, 1.5
"""In units of the distance between two nodes of a domain."""


def are_few(targets: np.ndarray) -> bool:
    """Whether these flags mark so few nodes, among so many, that a picture has to point them out."""
    return len(targets) >= _FEWEST_NODES and 0 < int(targets.sum()) <= min(_MOST_TARGETS, len(targets) // 4)


def around_targets(nodes: np.ndarray, positions: np.ndarray, radius: float, sight: Sight) -> np.ndarray:
    """Places for `nodes` outside a circle that holds the targets, which lie at `positions`.

    Those that could observe most targets come first, each on its targets' side. The others follow after a gap.
    """
    starts, observers = sight.observers
    targets = np.repeat(np.arange(len(positions)), np.diff(starts))
    counts = np.bincount(observers, minlength=len(positions))[nodes]
    pulls = np.column_stack([np.bincount(observers, column[targets], len(positions)) for column in positions.T])
    near, far = np.split(np.argsort(-counts, kind="stable"), [np.count_nonzero(counts)])
    places, hole = np.empty((len(nodes), 2)), radius / _SPACING + 1
    if len(near):
        ranks = np.arange(len(near)) + 0.5
        places[near] = facing(sunflower(ranks, hole), bands_of(ranks + np.pi * hole**2), pulls[nodes[near]])
    places[far] = sunflower(np.arange(len(far)) + 0.5, np.sqrt(hole**2 + len(near) / np.pi) + _GAP)
    return _SPACING * places
