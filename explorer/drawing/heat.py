"""The network on which the Markov chain is watched, and the frames of its film."""

from dataclasses import dataclass

import numpy as np

from explorer.drawing.film import MOST_NODES_DRAWN, links_to_draw
from explorer.layouts.core_inside import core_inside
from explorer.layouts.kinds import MOST_GUIDED, chosen_layout, lay_out
from explorer.layouts.placement import Placement
from solvers.graph import Graph
from solvers.support.progress import Progress

Trace = tuple[tuple[float, float], ...]
"""Values of x, each with the occupied share that was measured there."""

_MOST_LINKS_DRAWN = 3000
_MOST_LINKS_UNTANGLED = 1000


@dataclass(frozen=True, eq=False)
class Backdrop:
    """The places and links of every `stride`-th node. They owe nothing to any dominating set."""

    positions: np.ndarray
    ends: np.ndarray
    has_own_places: bool
    stride: int


@dataclass(frozen=True, eq=False)
class Frame:
    """Its arrays are of the nodes that are drawn, and its numbers of the whole network."""

    x: float
    size: int
    members: np.ndarray
    """One bit for each node."""
    hops: np.ndarray
    """Some of those since the frame before, as rows of the node left and the node reached."""


@dataclass(frozen=True, eq=False)
class Reel:
    """A few frames at one x, with what has been measured up to their end."""

    run: str
    frames: tuple[Frame, ...]
    trace: Trace
    often: np.ndarray
    """How often each drawn node was occupied at this x, from 0 to 255."""
    samples: int
    is_last: bool
    """Whether it ends a cooling."""

    @property
    def x(self) -> float:
        return self.frames[0].x


@dataclass(frozen=True, eq=False)
class Prediction:
    x: float
    probabilities: np.ndarray
    """BP's for each drawn node, from 0 to 255."""
    converged: bool


def stride_for(graph: Graph) -> int:
    return -(-graph.node_count // MOST_NODES_DRAWN) or 1


def as_bytes(shares: np.ndarray) -> np.ndarray:
    return (255 * shares).round().astype(np.uint8)


def backdrop_of(graph: Graph, progress: Progress) -> Backdrop:
    """A network that no layout untangles is a disc with its hubs in the middle."""
    stride, layout = stride_for(graph), chosen_layout(graph, None)
    is_legible = graph.node_count <= MOST_GUIDED and (layout == "force" or graph.link_count <= _MOST_LINKS_UNTANGLED)
    has_own_places, links = layout == "own" or is_legible, graph.links
    most = 4 * _MOST_LINKS_DRAWN if has_own_places else _MOST_LINKS_DRAWN
    ends, degrees = links[links_to_draw(links, stride, most)] // stride, graph.degrees[::stride]
    if has_own_places:
        positions = lay_out(graph, "own", progress).positions[::stride]
    else:
        positions = Placement(core_inside(np.zeros_like(degrees), degrees, ends)).normalised().positions
    return Backdrop(positions, ends.astype(np.int32), has_own_places, stride)
