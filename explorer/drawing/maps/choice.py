"""Which kind of map suits a network."""

import numpy as np

from explorer.drawing.maps.base import Map
from explorer.drawing.maps.discs import DiscMap
from explorer.drawing.maps.regions import RegionMap
from explorer.layouts.nesting import Nesting
from solvers.analysis.hierarchy import Hierarchy

_LEAST_TOGETHERNESS, _LEAST_ON_FIRST_LEVEL = 0.55, 0.3
"""The domains of the first level are so small that most of their nodes lie on a border."""
_LEAST_MAIN_SHARE = 2 / 3
"""Tiny components have no region, so a network that mostly consists of them is shown as discs."""
_FEWEST_DOMAINS, _MOST_DOMAINS, _SAMPLE, _NEIGHBOURS = 5, 40, 3000, 3


def map_of(hierarchy: Hierarchy, positions: np.ndarray | None) -> Map:
    """Regions if there are positions that keep the upper domains together, and otherwise discs."""
    nesting = Nesting.of(hierarchy)
    if positions is not None and len(hierarchy.levels) > 1:
        main = nesting.main_domains_on(0)
        is_whole = len(main) >= _LEAST_MAIN_SHARE * len(positions) and nesting.graph.degrees[main].all()
        level = nesting.highest_level_with(_FEWEST_DOMAINS)
        least = _LEAST_TOGETHERNESS if level > 1 else _LEAST_ON_FIRST_LEVEL
        if is_whole and _togetherness(nesting, level, positions) >= least:
            return RegionMap.of(nesting, positions)
    return DiscMap.of(nesting)


def _togetherness(nesting: Nesting, level: int, positions: np.ndarray) -> float:
    """How often nodes that lie side by side share a domain of this level: 0 if only by chance, and 1 if always."""
    from scipy.spatial import KDTree

    nodes = nesting.main_domains_on(0)
    # Among very many domains a thin sample would have no two nodes of the same, so it is taken from a patch.
    wanted = len(nodes) * _MOST_DOMAINS // len(nesting.main_domains_on(level))
    if wanted < len(nodes):
        offsets = positions[nodes] - positions[nodes[len(nodes) // 2]]
        nodes = nodes[np.argpartition(np.hypot(*offsets.T), wanted)[:wanted]]
    nodes = nodes[:: len(nodes) // _SAMPLE + 1]
    holders = nesting.holders(level)[nodes]
    counts = np.unique(holders, return_counts=True)[1]
    if len(counts) == 1:
        return 1.0
    # Small domains have few others to lie beside.
    neighbours = int(np.clip(len(nodes) / len(counts) / 4, 1, _NEIGHBOURS))
    beside = KDTree(positions[nodes]).query(positions[nodes], list(range(2, neighbours + 2)))[1]
    chance = counts @ (counts - 1) / (len(nodes) * (len(nodes) - 1))
    return float(((holders[beside] == holders[:, None]).mean() - chance) / (1 - chance))
