"""A proof as a picture shows it. A witness is ringed and numbered in its patch, and a part of a token is a slice."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np

from explorer.drawing.style import STYLE
from explorer.drawing.viewport import Viewport, sides
from explorer.story.proof_sentences import added_up, as_tokens
from solvers.problem.definition import Problem
from solvers.support.rows import Rows, entries_in
from solvers.support.wording import amount


class Holders(NamedTuple):
    """Those in a view. The first four have an entry for each."""

    nodes: np.ndarray
    steps: np.ndarray
    shares: np.ndarray
    """Of a whole token or, with costs, of what its cheapest observer costs."""
    numbers: np.ndarray
    """The witnesses count from 1, and the others have 0."""
    patches: np.ndarray
    """Pairs of a witness, by its place among these, and a node that could be its member."""


@dataclass(frozen=True, eq=False)
class Tokens:
    parts: np.ndarray
    part: Fraction
    """These two are as in a `Proof`."""
    problem: Problem
    observers: Rows
    positions: np.ndarray
    shown_at: np.ndarray
    """For each node, the step from which its tokens show."""

    @cached_property
    def nodes(self) -> np.ndarray:
        """The holders in the order in which they appear, and then from left to right."""
        nodes = np.flatnonzero(self.parts)
        return nodes[np.lexsort((self.positions[nodes, 0], self.shown_at[nodes]))]

    @cached_property
    def is_witness(self) -> np.ndarray:
        """For each holder. One with a whole token shares no observer with any other."""
        return (self.parts[self.nodes] == self.part.denominator) & (self.problem.costs is None)

    @cached_property
    def _may_occupy(self) -> np.ndarray:
        flags = np.ones(len(self.parts), bool) if self.problem.sites is None else self.problem.sites.copy()
        flags[list(self.problem.pins.forbidden)] = False
        return flags

    def within(self, viewport: Viewport | None) -> Holders:
        """Without a viewport, all. Where the holders are too many to draw there are none, and likewise the patches."""
        is_near = np.ones(len(self.nodes), bool)
        if viewport:
            is_near = sides(self.positions[self.nodes], viewport.widened(0.1)) == 0
        is_near &= np.count_nonzero(is_near) <= STYLE.most.node_glyphs
        nodes, numbers = self.nodes[is_near], (np.cumsum(self.is_witness) * self.is_witness)[is_near]
        pairs = np.column_stack(entries_in(self.observers, nodes))
        pairs, whole = pairs[self._may_occupy[pairs[:, 1]]], np.ones(len(nodes))
        if self.problem.costs is not None:
            np.minimum.at(whole := np.full(len(nodes), np.inf), pairs[:, 0], self.problem.costs[pairs[:, 1]])
        patches = pairs[(numbers[pairs[:, 0]] > 0) & (nodes[pairs[:, 0]] != pairs[:, 1])]
        shares = np.minimum(self.parts[nodes] * float(self.part) / whole, 1)
        return Holders(
            nodes,
            self.shown_at[nodes],
            shares,
            numbers,
            patches[: len(patches) * (len(patches) <= STYLE.most.link_glyphs)],
        )

    def about(self, node: int, observed: np.ndarray) -> list[str]:
        """What a node holds, and what it would collect from the nodes that it observes."""
        is_money = self.problem.costs is not None
        lines = [f"holds {as_tokens(int(self.parts[node]) * self.part, is_money=is_money)}"] * bool(self.parts[node])
        if not self._may_occupy[node]:
            return [*lines, "may not be occupied"]
        cost = "" if self.problem.costs is None else f", and costs {amount(self.problem.costs[node])}"
        return [*lines, f"would collect {added_up(self.parts[observed], self.part, is_money=is_money)}{cost}"]
