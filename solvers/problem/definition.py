"""What is asked beyond the network itself."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field

import numpy as np

from solvers.errors import InputError
from solvers.graph import Graph
from solvers.support.parameters import Parameter, evenly
from solvers.support.wording import shortened

DIRECTED = Parameter("directed", "Directed", "A member observes only the ends of its arcs.", False)
DISTANCE = Parameter(
    "distance", "Distance", "How many links away a member observes.", 1, 1, 10**9, stops=evenly(1, 6, 1)
)
TOTAL = Parameter("total", "Total", "A member does not observe itself.", False)
FOLD = Parameter("fold", "Fold", "How many observers each target needs.", 1, 1, 10_000, stops=evenly(1, 4, 1))
BUDGET = Parameter("budget", "Budget", "At most this many members, which observe all that they can.", 10, 0, 10**9)
CONNECTED = Parameter("connected", "Connected", "The members are linked, within each component.", False)
SETTINGS = (DIRECTED, DISTANCE, TOTAL, FOLD, BUDGET, CONNECTED)

_GOES_WITH = {"budget": ("directed", "distance", "targets"), "connected": ("costs",)}
"""The other variants are one covering problem, and combine freely."""


@dataclass(frozen=True)
class Pins:
    """Nodes that the user has decided on, by index."""

    occupied: frozenset[int] = frozenset()
    forbidden: frozenset[int] = frozenset()

    def __bool__(self) -> bool:
        return bool(self.occupied or self.forbidden)


@dataclass(frozen=True, eq=False)
class Problem:
    """With the defaults it is the plain problem. `variants.asking` makes one from what users give."""

    pins: Pins = field(default_factory=Pins)
    directed: bool = False
    distance: int = 1
    total: bool = False
    fold: int = 1
    costs: np.ndarray | None = None
    """Positive, for each node."""
    targets: np.ndarray | None = None
    """A flag for each node. None is all."""
    budget: int | None = None
    connected: bool = False

    def __post_init__(self) -> None:
        check_combination(self.variants)

    @property
    def variants(self) -> list[str]:
        """The names of those that are asked for. Pins are none."""
        asked = {
            "directed": self.directed,
            "distance": self.distance > 1,
            "total": self.total,
            "fold": self.fold > 1,
            "costs": self.costs is not None,
            "targets": self.targets is not None,
            "budget": self.budget is not None,
            "connected": self.connected,
        }
        return [name for name, is_asked in asked.items() if is_asked]

    def follows_arcs(self, graph: Graph) -> bool:
        return self.directed and graph.arcs is not None

    def target_flags(self, graph: Graph) -> np.ndarray:
        return np.ones(graph.node_count, bool) if self.targets is None else self.targets


def goes_with(name: str, variants: list[str]) -> bool:
    """Whether this variant can join those."""
    pairs = [pair for other in variants if other != name for pair in ((name, other), (other, name))]
    return all(one not in _GOES_WITH or other in _GOES_WITH[one] for one, other in pairs)


def check_combination(variants: list[str]) -> None:
    for name, partners in _GOES_WITH.items():
        if name in variants and (others := [each for each in variants if each not in (name, *partners)]):
            allowed = ", ".join(partners)
            raise InputError(f"{name} cannot be combined with {others[0]}; it goes with {allowed} and pins")


def nodes_named(graph: Graph, given: Iterable[Hashable]) -> list[int]:
    """A name may also be given as its text, or as a label that only one node has. A lone string is one name."""
    wanted = [given] if isinstance(given, str) else list(given)
    if not wanted:
        return []
    names = graph.names_of(np.arange(graph.node_count))
    number: dict[Hashable, int] = {}
    for node, label in enumerate(graph.labels or ()):
        number[label] = -1 if label in number else node
    number |= {str(name): node for node, name in enumerate(names)} | {name: node for node, name in enumerate(names)}
    nodes = [number.get(name, number.get(str(name), -1)) for name in wanted]
    if -1 in nodes:
        raise InputError(f"the network has no node {shortened(str(wanted[nodes.index(-1)]))!r}")
    return nodes


def quoted(graph: Graph, node: int) -> str:
    """A node's name in a message."""
    return repr(shortened(str(graph.names[node])))
