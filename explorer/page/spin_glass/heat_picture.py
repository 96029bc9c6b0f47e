"""The network on which the Markov chain is watched."""

from dataclasses import dataclass

import numpy as np

from explorer.drawing.film import MOST_NODES_DRAWN, links_to_draw
from explorer.layouts.core_inside import core_inside
from explorer.layouts.kinds import MOST_GUIDED, chosen_layout, lay_out
from explorer.layouts.placement import Placement
from solvers.graph import Graph
from solvers.support.progress import Progress

_MOST_LINKS_DRAWN = 3000
_MOST_NODES_UNTANGLED, _MOST_LINKS_UNTANGLED = 500, 1000


@dataclass(frozen=True, eq=False)
class Backdrop:
    """The places and links of every `stride`-th node. They owe nothing to any dominating set."""

    positions: np.ndarray
    ends: np.ndarray
    has_own_places: bool
    stride: int


def stride_for(graph: Graph) -> int:
    return -(-graph.node_count // MOST_NODES_DRAWN) or 1


def as_bytes(shares: np.ndarray) -> np.ndarray:
    return (255 * shares).round().astype(np.uint8)


def backdrop_of(graph: Graph, progress: Progress) -> Backdrop:
    """A network that no layout untangles is a disc with its hubs in the middle."""
    stride, layout = stride_for(graph), chosen_layout(graph, None)
    is_small = graph.node_count <= _MOST_NODES_UNTANGLED and graph.link_count <= _MOST_LINKS_UNTANGLED
    is_legible = is_small or (layout == "force" and graph.node_count <= MOST_GUIDED)
    has_own_places, links = layout == "own" or is_legible, graph.links
    most = 4 * _MOST_LINKS_DRAWN if has_own_places else _MOST_LINKS_DRAWN
    ends, degrees = links[links_to_draw(links, stride, most)] // stride, graph.degrees[::stride]
    if has_own_places:
        positions = lay_out(graph, "own", progress).positions[::stride]
    else:
        positions = Placement(core_inside(np.zeros_like(degrees), degrees, ends)).normalised().positions
    return Backdrop(positions, ends.astype(np.int32), has_own_places, stride)
