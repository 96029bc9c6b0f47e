"""A problem on a network: which variants of domination are asked for, and which nodes are pinned."""

import math
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property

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
BUDGET = Parameter(
    "budget", "Budget", "At most this many members, or with costs this sum, to observe all that it can.", 10, 0, 10**9
)
MONEY = replace(BUDGET, default=10.0, high=math.inf)
"""The budget where there are costs."""
CONNECTED = Parameter("connected", "Connected", "The members are linked, within each component.", False)
SETTINGS = (DIRECTED, DISTANCE, TOTAL, FOLD, BUDGET, CONNECTED)
RULES = {"kirchhoff": "Kirchhoff's rule", "power": "the power rule"}
RULE = Parameter(
    "rule",
    "Rule",
    "How a zero-injection bus reveals a node. With power, the bus itself must be observed.",
    "kirchhoff",
    choices=tuple(RULES),
)

_GOES_WITH = {
    "budget": ("directed", "distance", "radius", "sites", "costs", "targets", "weights"),
    "connected": ("costs",),
    "zero_injection": ("costs",),
    "radius": ("directed", "total", "fold", "costs", "targets", "budget", "weights"),
    "sites": ("fold", "costs", "targets", "budget", "weights"),
}
"""What these variants may be combined with. All the others combine freely."""


@dataclass(frozen=True)
class Pins:
    """The indices of the nodes that must be in the set, and of those that must not."""

    occupied: frozenset[int] = frozenset()
    forbidden: frozenset[int] = frozenset()

    def __bool__(self) -> bool:
        return bool(self.occupied or self.forbidden)


@dataclass(frozen=True, eq=False)
class Problem:
    """The defaults give the plain problem. `variants.problem_input` builds one from a user's input."""

    pins: Pins = field(default_factory=Pins)
    directed: bool = False
    distance: int = 1
    total: bool = False
    fold: int = 1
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
    zero_injection: np.ndarray | None = None
    """Flags the buses at which the `rule` infers a node."""
    rule: str = "kirchhoff"
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    """How the user's lists and tables were read, and doubts about that."""

    def __post_init__(self) -> None:
        check_combination(self.variants)

    @cached_property
    def variants(self) -> list[str]:
        """The names of the variants that are asked for. Pins are not a variant."""
        asked = {
            "directed": self.directed,
            "distance": self.distance > 1,
            "total": self.total,
            "fold": self.fold > 1,
            "costs": self.costs is not None,
            "targets": self.targets is not None and (self.sites is None or not (self.sites | self.targets).all()),
            "budget": self.budget is not None,
            "connected": self.connected,
            "radius": self.radius is not None,
            "sites": self.sites is not None,
            "weights": self.weights is not None,
            "zero_injection": self.zero_injection is not None,
        }
        return [name for name, is_asked in asked.items() if is_asked]

    def follows_arcs(self, graph: Graph) -> bool:
        return self.directed and graph.arcs is not None

    def target_flags(self, graph: Graph) -> np.ndarray:
        return np.ones(graph.node_count, bool) if self.targets is None else self.targets


def settings_for(costs: object) -> list[Parameter]:
    """With costs, the budget is money, and need not be whole."""
    return [MONEY if each is BUDGET and costs is not None else each for each in SETTINGS]


def goes_with(name: str, variants: list[str]) -> bool:
    """Whether the variant `name` can be combined with `variants`."""
    pairs = [pair for other in variants if other != name for pair in ((name, other), (other, name))]
    return all(one not in _GOES_WITH or other in _GOES_WITH[one] for one, other in pairs)


def check_combination(variants: list[str]) -> None:
    if "weights" in variants and "budget" not in variants:
        raise InputError("weights need a budget, since without one every target is observed, whatever it is worth")
    for name, partners in _GOES_WITH.items():
        if name in variants and (others := [each for each in variants if each not in (name, *partners)]):
            allowed = ", ".join(partners)
            raise InputError(f"{name} cannot be combined with {others[0]}; it goes with {allowed} and pins")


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
