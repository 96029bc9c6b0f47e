"""A problem on a network: which variants of domination are asked for, and which nodes are pinned."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field, fields
from functools import cached_property

import numpy as np

from solvers.errors import InputError
from solvers.graph import Graph
from solvers.support.wording import shortened

Demand = int | str
"""How many occupied neighbours an empty node needs, or `ALL`."""
ALL = "all"
RULES = {"kirchhoff": "Kirchhoff's rule", "power": "the power rule"}
_NO_VARIANTS = ("pins", "rule", "weight_title", "members", "notes", "warnings")


@dataclass(frozen=True)
class Pins:
    """The indices of the nodes that must be in the set, and of those that must not."""

    occupied: frozenset[int] = frozenset()
    forbidden: frozenset[int] = frozenset()

    def __bool__(self) -> bool:
        return bool(self.occupied or self.forbidden)


@dataclass(frozen=True, eq=False)
class Problem:
    """A scenario's problem by indices and arrays, as the kernels get it. The defaults give the plain problem."""

    pins: Pins = field(default_factory=Pins)
    directed: bool = False
    distance: int = 1
    total: bool = False
    fold: int = 1
    demand: Demand = 1
    costs: np.ndarray | None = None
    """A cost of 0 or more for each node."""
    targets: np.ndarray | None = None
    """Flags the nodes that need observing. None means all."""
    budget: float | None = None
    """A number of members or, with costs, a sum of money."""
    connected: bool = False
    radius: float | None = None
    """How far a member observes along the links, by their lengths."""
    sites: np.ndarray | None = None
    """Flags the only nodes that can be occupied. None of them is a target."""
    weights: np.ndarray | None = None
    """With a budget, what each node is worth as a target."""
    weight_title: str = ""
    """What those weights count, such as "people", if the data says."""
    zero_injection: np.ndarray | None = None
    """Flags the buses at which the `rule` infers a node."""
    rule: str = "kirchhoff"
    members: np.ndarray | None = None
    """The set that is to be checked against all this, in the order in which it was given."""
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    """How the user's lists and tables were read, and doubts about that."""

    @cached_property
    def variants(self) -> list[str]:
        """The names of the variants that are asked for. Pins are not a variant."""
        given = (
            (each.name, getattr(self, each.name), each.default)
            for each in fields(self)
            if each.name not in _NO_VARIANTS
        )
        asked = [name for name, value, usual in given if isinstance(value, np.ndarray) or value != usual]
        # With sites, the clients are the targets unless fewer are named.
        are_all_clients = self.sites is not None and self.targets is not None and (self.sites | self.targets).all()
        return [name for name in asked if not (name == "targets" and are_all_clients)]

    @property
    def is_for_the_board(self) -> bool:
        """Whether leaf removal, BP and their theories know all of it but its pins."""
        return self.variants in ([], ["demand"], ["directed"])

    def follows_arcs(self, graph: Graph) -> bool:
        return self.directed and graph.arcs is not None

    def target_flags(self, graph: Graph) -> np.ndarray:
        return np.ones(graph.node_count, bool) if self.targets is None else self.targets


PLAIN = Problem()


def demands_of(degrees: np.ndarray, demand: Demand) -> np.ndarray:
    """The occupied neighbours that empty nodes of these degrees need. A lone node needs one, unless it needs all."""
    return (degrees if demand == ALL else np.clip(degrees, 1, int(demand))).astype(degrees.dtype)


def node_numbers(graph: Graph) -> dict[Hashable, int]:
    """Each node's index by its name, by its name's text, and by its label. A label that several share gives −1."""
    names = graph.names_of(np.arange(graph.node_count))
    number: dict[Hashable, int] = {}
    for node, label in enumerate(graph.labels or ()):
        number[label] = -1 if label in number else node
    return (
        number | {str(name): node for node, name in enumerate(names)} | {name: node for node, name in enumerate(names)}
    )


def nodes_named(graph: Graph, names: Iterable[Hashable]) -> list[int]:
    """For names that the program has written itself, and which must therefore match exactly."""
    number, wanted = node_numbers(graph), list(names)
    nodes = [number.get(name, -1) for name in wanted]
    if -1 in nodes:
        raise InputError(f"the network has no node {shortened(str(wanted[nodes.index(-1)]))!r}")
    return nodes


def quoted(graph: Graph, node: int) -> str:
    """Format a node's name for a message."""
    return repr(shortened(str(graph.names[node])))
