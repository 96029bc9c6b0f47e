"""The hierarchy as a tree, which is what a map can show: each domain lies in one domain of the level above.

The paper's domains overlap, so a node with several members next to it is given to one of them.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from explorer.layouts.aside import tiny_components
from explorer.layouts.traversal import components
from solvers.analysis.hierarchy import Hierarchy
from solvers.graph import Graph, labels_of
from solvers.support.jit import kernel

NO_DOMAIN = -1

_GOLDEN_RATIO = (1 + 5**0.5) / 2
"""The fractions of its multiples are spread evenly."""


@dataclass(frozen=True, eq=False)
class Nesting:
    """The nodes of all levels are numbered in one run, the input's first. Such a number is called a domain."""

    hierarchy: Hierarchy
    starts: np.ndarray
    """The first domain of each level, and then their number."""
    parents: np.ndarray
    """`NO_DOMAIN` on the top level."""

    @classmethod
    def of(cls, hierarchy: Hierarchy, positions: np.ndarray | None = None) -> "Nesting":
        """A node goes to the nearest member next to it.

        Without positions, a node of the input goes to the best connected, so that hubs show. Higher ones go by lot,
        since on those dense levels one member would take nearly all.
        """
        starts = np.cumsum([0, *(level.graph.node_count for level in hierarchy.levels)])
        parents = np.full(starts[-1], NO_DOMAIN, np.int32)
        for level, (below, above) in enumerate(pairwise(hierarchy.levels)):
            graph = below.graph
            domains = np.full(graph.node_count, NO_DOMAIN, np.int32)
            domains[above.members] = np.arange(starts[level + 1], starts[level + 2])
            places = np.empty((0, 2), np.float32) if positions is None else positions[below.origins]
            chosen = parents[starts[level] : starts[level + 1]]
            _choose_parents(graph.indptr, graph.indices, domains, places, level > 0, chosen)
        return cls(hierarchy, starts, parents)

    @property
    def graph(self) -> Graph:
        return self.hierarchy.levels[0].graph

    @property
    def top(self) -> int:
        return len(self.hierarchy.levels) - 1

    def span(self, level: int) -> slice:
        return slice(self.starts[level], self.starts[level + 1])

    def domains_on(self, level: int) -> np.ndarray:
        return np.arange(self.starts[level], self.starts[level + 1], dtype=np.int32)

    def level_of(self, domain: int) -> int:
        return int(np.searchsorted(self.starts, domain, "right")) - 1

    def names_of(self, domains: np.ndarray | list[int]) -> list[str]:
        return labels_of(self.graph, self.origins[domains])

    def holders(self, level: int) -> np.ndarray:
        """For each node of the input, the domain of this level that it lies in."""
        holders = self.domains_on(level)
        for below in reversed(range(level)):
            holders = holders[self.parents[self.span(below)] - self.starts[below + 1]]
        return holders

    def trail(self, domain: int) -> list[int]:
        """The domain and its owners, up to the one that holds its whole component."""
        trail = [domain]
        while (parent := int(self.parents[trail[-1]])) != NO_DOMAIN and self.originals[parent] == parent:
            trail.append(parent)
        return trail

    @cached_property
    def origins(self) -> np.ndarray:
        """The node of the input that each domain stands on."""
        return np.concatenate([level.origins for level in self.hierarchy.levels], dtype=np.int32)

    @cached_property
    def sizes(self) -> np.ndarray:
        """How many nodes of the input lie in each domain."""
        sizes = np.ones(len(self.parents), np.int32)
        for level in range(self.top):
            below = self.span(level)
            sizes[self.span(level + 1)] = np.bincount(self.parents[below] - self.starts[level + 1], sizes[below])
        return sizes

    @cached_property
    def originals(self) -> np.ndarray:
        """Each domain itself, unless it only repeats a lower one that is a whole component already."""
        originals = np.arange(len(self.parents), dtype=np.int32)
        for level in range(1, self.top):
            whole = self.domains_on(level)[self.hierarchy.levels[level].graph.degrees == 0]
            originals[self.parents[whole]] = originals[whole]
        return originals

    @cached_property
    def is_aside(self) -> np.ndarray:
        """Flags for the domains of tiny components."""
        order, starts = components(self.hierarchy.levels[-1].graph)
        tops = order + self.starts[-2]
        flags = np.zeros(len(self.parents), bool)
        flags[tops] = np.repeat(tiny_components(np.append(0, np.cumsum(self.sizes[tops]))[starts]), np.diff(starts))
        for level in reversed(range(self.top)):
            flags[self.span(level)] = flags[self.parents[self.span(level)]]
        return flags

    def main_domains_on(self, level: int) -> np.ndarray:
        return self.domains_on(level)[~self.is_aside[self.span(level)]]

    def highest_level_with(self, count: int) -> int:
        """The highest level with so many domains outside the tiny components, or else the first."""
        levels = (level for level in range(self.top, 1, -1) if len(self.main_domains_on(level)) >= count)
        return next(levels, min(self.top, 1))


@kernel
def _choose_parents(
    indptr: np.ndarray, indices: np.ndarray, domains: np.ndarray, places: np.ndarray, by_lot: bool, parents: np.ndarray
) -> None:
    for node in range(len(parents)):
        parents[node], least = domains[node], np.inf
        if domains[node] != NO_DOMAIN:
            continue
        for other in indices[indptr[node] : indptr[node + 1]]:
            if domains[other] == NO_DOMAIN:
                continue
            if len(places):
                cost = (places[other, 0] - places[node, 0]) ** 2 + (places[other, 1] - places[node, 1]) ** 2
            elif by_lot:
                cost = (node + 1) * (other + 1) * _GOLDEN_RATIO % 1
            else:
                cost = indptr[other] - indptr[other + 1]
            if cost < least:
                parents[node], least = domains[other], cost
