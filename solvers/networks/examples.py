"""The table of named example networks."""

import importlib
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from solvers.formats.common.options import ReadOptions
from solvers.formats.graphs.matpower import ZERO_INJECTION, zero_injection
from solvers.formats.objects.conversion import read_object
from solvers.graph import Graph
from solvers.networks.published import TABLE_1
from solvers.networks.textbook import FAMILIES
from solvers.networks.town import houses, plots
from solvers.support.progress import Progress


@dataclass(frozen=True, eq=False)
class Example:
    title: str
    credit: str
    generate: Callable[[Progress], Graph]
    is_downloaded: bool = False
    read: Callable[[ReadOptions], Graph] | None = None
    """If it has values on its links or is a set of points, this gives it as a reach needs it."""
    usual_radius: float | None = None
    """If it is a set of points, the radius within which they are linked unless another is given."""
    sites: Callable[[], Graph] | None = None
    """Further points, which `two_mode` makes the sites."""
    counts: tuple[int, int] = (0, 0)
    """If it is large, its numbers of nodes and links."""

    def __str__(self) -> str:
        return next(name for name, example in EXAMPLES.items() if example is self)

    def __reduce__(self) -> tuple[Any, ...]:
        """Another process has the same table."""
        return _named, (str(self),)


def _named(name: str) -> Example:
    return EXAMPLES[name]


def _teaching(progress: Progress) -> Graph:
    """Every rule of leaf removal acts here, over several steps, and the ring J-K-L-M-N is left as a core."""
    places = {
        "A": (0, 3.4), "B": (0, 1.6), "C": (1.1, 2.5), "D": (2.3, 3.3), "E": (2.3, 1.7), "F": (3.5, 3.6),
        "G": (4.6, 3.0), "H": (3.5, 1.3), "I": (4.6, 1.9), "J": (5.7, 1.0), "K": (7.0, 1.4), "L": (7.8, 0.3),
        "M": (7.0, -0.8), "N": (5.7, -0.4), "O": (1.1, -0.3),
    }  # fmt: skip
    links = "AC BC CD CE DE DF FG EH GI HI IJ JK KL LM MN NJ GH"
    names = list(places)
    pairs = [(names.index(link[0]), names.index(link[1])) for link in links.split()]
    graph = Graph.from_links(len(names), pairs, names=names)
    return replace(graph, coordinates=np.array(list(places.values()), float))


def _tiny_tree(progress: Progress) -> Graph:
    """Small enough to count its minimum sets by eye, and with more than one of them."""
    places = {"A": (0, 1), "B": (0, -1), "C": (1, 0), "D": (2.3, 0), "E": (3.6, 0), "F": (4.9, 0)}
    graph = Graph.from_links(6, [(0, 2), (1, 2), (2, 3), (3, 4), (4, 5)], names=list(places))
    return replace(graph, coordinates=np.array(list(places.values()), float))


def _trap(progress: Progress) -> Graph:
    """The hub observes the most, but no minimum set holds it, so greedy fails however it breaks ties."""
    arm = [(2.0, 0), (1.3, -36), (1.3, 36), (3.0, -30), (3.0, 30)]  # radii and degrees: a post, two inside, two outside
    radii, angles = np.array([(0, 0), *((radius, turn + angle) for turn in (90, 210, 330) for radius, angle in arm)]).T
    links = []
    for post, next_post in ((1, 6), (6, 11), (11, 1)):
        links += [(0, post + place) for place in range(3)]
        links += [(post, post + place) for place in range(1, 5)]
        links.append((post + 4, next_post + 3))
    graph = Graph.from_links(16, links, names=list("ABCDEFGHIJKLMNOP"))
    directions = np.column_stack([np.cos(np.radians(angles)), np.sin(np.radians(angles))])
    return replace(graph, coordinates=radii[:, None] * directions)


def _classic(generator: str, options: ReadOptions) -> Graph:
    return replace(read_object(getattr(importlib.import_module("networkx"), generator)(), options), notes=())


def _petersen(options: ReadOptions) -> Graph:
    """As a pentagon around a star."""
    angles, radii = 2 * np.pi * np.arange(10) / 5, np.repeat([1, 0.5], 5)
    places = radii[:, None] * np.column_stack([np.sin(angles), np.cos(angles)])
    return replace(_classic("petersen_graph", options), coordinates=places)


def _power_grid(case: str, progress: Progress) -> Graph:
    """Buses, named by their numbers, joined by the branches that are in service.

    Each gets a made-up price for a sensor: 10, and 1 more for each neighbour that it has to watch.
    """
    data = getattr(importlib.import_module(f"pypower.{case}"), case)()
    buses = np.sort(data["bus"][:, 0].astype(int))
    in_service = data["branch"][data["branch"][:, 10] > 0]
    graph = Graph.from_links(len(buses), np.searchsorted(buses, in_service[:, :2]), names=buses)
    flags = zero_injection(data["bus"][np.argsort(data["bus"][:, 0])], data["gen"])
    assert flags is not None
    attributes = {"price": 10 + graph.degrees, ZERO_INJECTION: flags.astype(int)}
    return replace(graph, attributes={title: tuple(values.tolist()) for title, values in attributes.items()})


def _from_networkx(title: str, credit: str, generator: str) -> Example:
    read = partial(_classic, generator)
    return Example(title, f"{credit}, as shipped with networkx", lambda _: read(ReadOptions()), read=read)


def _from_pypower(buses: int, case: str) -> Example:
    return Example(f"IEEE {buses}-bus grid", "IEEE test case, as shipped with PYPOWER", partial(_power_grid, case))


EXAMPLES = {
    "teaching": Example("Teaching network", "Drawn to show every rule of leaf removal", _teaching),
    "tree": Example("A tiny tree", "Drawn to show the messages of belief propagation", _tiny_tree),
    "trap": Example("A trap for greedy", "Drawn so that the greedy method misses the minimum", _trap),
    "town": Example(
        "A made-up town",
        "Made up: no such town exists",
        lambda _: houses(),
        read=lambda _: houses(),
        usual_radius=300,
        sites=plots,
    ),
    "karate": _from_networkx("Zachary's karate club", "Zachary (1977)", "karate_club_graph"),
    "lesmis": _from_networkx("Les Misérables", "Knuth (1993)", "les_miserables_graph"),
    "florentine": _from_networkx("Florentine families", "Breiger and Pattison (1986)", "florentine_families_graph"),
    "davis": _from_networkx("Southern women", "Davis, Gardner and Gardner (1941)", "davis_southern_women_graph"),
    "petersen": Example(
        "Petersen graph",
        "The Petersen graph, as shipped with networkx",
        lambda _: _petersen(ReadOptions()),
        read=_petersen,
    ),
    "grid": Example("10 × 10 grid", "A square lattice", lambda _: FAMILIES["grid"].build(10)),
    "queens": Example(
        "Queens on a chessboard", "Squares joined by a queen's moves", lambda _: FAMILIES["queen"].build(8)
    ),
    "ieee9": _from_pypower(9, "case9"),
    "ieee14": _from_pypower(14, "case14"),
    "ieee24": _from_pypower(24, "case24_ieee_rts"),
    "ieee30": _from_pypower(30, "case30"),
    "ieee39": _from_pypower(39, "case39"),
    "ieee57": _from_pypower(57, "case57"),
    "ieee118": _from_pypower(118, "case118"),
    "ieee300": _from_pypower(300, "case300"),
    **{
        name: Example(each.title, each.credit, each.load, is_downloaded=True, counts=(each.nodes, each.links))
        for name, each in TABLE_1.items()
    },
}
