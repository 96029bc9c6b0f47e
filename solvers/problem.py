"""What is asked beyond the network itself, and the independent check of an answer."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass

import numpy as np

from solvers.errors import InputError
from solvers.graph import Graph
from solvers.support.wording import counted, shortened


@dataclass(frozen=True)
class Pins:
    """Nodes that the user has decided on, by index."""

    occupied: frozenset[int] = frozenset()
    forbidden: frozenset[int] = frozenset()

    @classmethod
    def named(cls, graph: Graph, occupied: Iterable[Hashable], forbidden: Iterable[Hashable]) -> "Pins":
        """A name may also be given as its text. A lone string is one name."""
        groups = [[names] if isinstance(names, str) else list(names) for names in (occupied, forbidden)]
        if not any(groups):
            return cls()
        names = graph.names_of(np.arange(graph.node_count))
        number = {str(name): node for node, name in enumerate(names)} | {name: node for node, name in enumerate(names)}
        for name in (*groups[0], *groups[1]):
            if name not in number and str(name) not in number:
                raise InputError(f"the network has no node {shortened(str(name))!r}")
        return cls(*(frozenset(number[name if name in number else str(name)] for name in group) for group in groups))

    def __bool__(self) -> bool:
        return bool(self.occupied or self.forbidden)

    def check(self, graph: Graph) -> None:
        def name(node: int) -> str:
            return repr(shortened(str(graph.names[node])))

        if outside := [node for node in self.occupied | self.forbidden if not 0 <= node < graph.node_count]:
            raise InputError(f"the network has no node number {outside[0]}")
        if both := self.occupied & self.forbidden:
            raise InputError(f"node {name(min(both))} cannot be both occupied and forbidden")
        if self.forbidden:
            lost = unobserved_nodes(graph, np.setdiff1d(np.arange(graph.node_count), list(self.forbidden)))
            if len(lost):
                others = f" (nor can {counted(len(lost) - 1, 'other')})" if len(lost) > 1 else ""
                raise InputError(
                    f"node {name(lost[0])} cannot be observed{others}: it and all its neighbours are forbidden"
                )


def unobserved_nodes(graph: Graph, members: np.ndarray) -> np.ndarray:
    """The nodes that are neither in `members` nor next to one. A dominating set leaves none.

    This checks every set, so it shares no code and no state with the methods.
    """
    occupied = np.zeros(graph.node_count, bool)
    occupied[members] = True
    observed = occupied.copy()
    observed[graph.indices[np.repeat(occupied, graph.degrees)]] = True
    return np.flatnonzero(~observed)
