"""The hierarchy as a tree, which is what a map can show: each domain lies in one domain of the level above.

The paper's domains overlap, so a node with several members next to it lies in that of its owner.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from explorer.layouts.aside import tiny_components
from explorer.layouts.traversal import components
from solvers.analysis.hierarchy import Hierarchy
from solvers.graph import Graph, labels_of

NO_DOMAIN = -1


@dataclass(frozen=True, eq=False)
class Nesting:
    """The nodes of all levels are numbered in one run, the input's first. Such a number is called a domain."""

    hierarchy: Hierarchy
    starts: np.ndarray
    """The first domain of each level, and then their number."""
    parents: np.ndarray
    """`NO_DOMAIN` on the top level."""

    @classmethod
    def of(cls, hierarchy: Hierarchy) -> "Nesting":
        starts = np.cumsum([0, *(level.graph.node_count for level in hierarchy.levels)])
        parents = np.full(starts[-1], NO_DOMAIN, np.int32)
        for level, above in enumerate(hierarchy.levels[1:]):
            parents[starts[level] : starts[level + 1]] = starts[level + 1] + above.owners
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
