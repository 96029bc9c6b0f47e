"""One immutable simple graph."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from solvers.errors import Doubt, InputError
from solvers.measures import GivenLinks, Points, Reach, ValuedLinks
from solvers.support.intrinsics import prefetch
from solvers.support.jit import kernel
from solvers.support.progress import Progress
from solvers.support.rows import Rows, rows_of

Names = Sequence[Hashable] | np.ndarray
Attribute = str | int | float | None
Reading = Callable[[Reach, Progress], "Graph"]
"""Gives a network with its `given_links` or its `points`."""

DIRECTIONS_IGNORED = "directions ignored"
DIRECTIONS_OFFER = "to follow directions, use the option “directed”"
"""Notes of a network that has directions, or whose columns sound as if it had."""
_LOWER_HALF = 2**32 - 1


@dataclass(frozen=True, eq=False, repr=False)
class Graph:
    """A network without loops, repeated links or weights. Its directions count only where they are asked for.

    Nodes are the indices 0 … N − 1, and `names[i]` is what the user calls node i. The neighbours of i
    are `indices[indptr[i]:indptr[i + 1]]`, in rising order. Build one with `Graph.from_links`.
    """

    indptr: np.ndarray
    indices: np.ndarray
    names: Names
    notes: tuple[str, ...] = field(default=(), kw_only=True)
    """How the network was read, and what was changed to make it simple."""
    warnings: tuple[str, ...] = field(default=(), kw_only=True)
    """What was odd about the source, but cannot change the set."""
    doubts: tuple[Doubt, ...] = field(default=(), kw_only=True)
    """Questions that a later threshold, radius or direction may yet settle. `settled` asks them."""
    labels: tuple[str, ...] | None = field(default=None, kw_only=True)
    """What to call the nodes in pictures, where that differs from their names."""
    coordinates: np.ndarray | None = field(default=None, kw_only=True)
    """The network's own positions, of shape (N, 2)."""
    is_geographic: bool = field(default=False, kw_only=True)
    """Whether `coordinates` are longitude and latitude, which a picture has to project."""
    attributes: Mapping[str, Sequence[Attribute]] = field(default_factory=dict, kw_only=True)
    """What the source says of its nodes: for each title one value per node, which is None where it is missing."""
    arcs: np.ndarray | None = field(default=None, kw_only=True)
    """Pairs of indices, from tail to head, perhaps with loops and repeats. None if every link goes both ways."""
    value_titles: tuple[str, ...] = field(default=(), kw_only=True)
    """The columns or attributes in which the source has numbers for its links."""
    source: Reading | None = field(default=None, kw_only=True)
    given_links: GivenLinks | None = field(default=None, kw_only=True)
    """Only a network that comes straight from a `source` has these."""
    reach: Reach = field(default=Reach(), kw_only=True)
    """By which its links were made of the source's values or points. Those are the next two fields."""
    valued: ValuedLinks | None = field(default=None, kw_only=True)
    points: Points | None = field(default=None, kw_only=True)
    sites: np.ndarray | None = field(default=None, kw_only=True)
    """In a two-mode network, flags for the sites. The other nodes are clients."""
    asked: Mapping[str, Any] = field(default_factory=dict, kw_only=True)
    """If it came from a scenario file, that file's problem and method, as the keywords of `solve`."""
    unshuffled: "Graph | None" = field(default=None, kw_only=True)
    """If it is a shuffled copy, the network that it was made from."""

    def __post_init__(self) -> None:
        for array in (self.indptr, self.indices, self.names, self.coordinates, self.arcs):
            if isinstance(array, np.ndarray):
                array.flags.writeable = False

    @classmethod
    def from_links(cls, node_count: int, links: ArrayLike, *, names: Names | None = None) -> "Graph":
        """Build from pairs of node indices, of shape (M, 2). Loops are dropped and repeats merged.

        >>> solvers.Graph.from_links(3, [(0, 1), (1, 0), (2, 1), (2, 2)], names=["a", "b", "c"]).links.tolist()
        [[0, 1], [1, 2]]
        """
        pairs = _checked_pairs(node_count, links)
        if names is not None and len(names) != node_count:
            raise InputError(f"{len(names):,} names were given for {node_count:,} nodes")
        keys = np.empty(len(pairs), np.int64)
        keys = keys[: _pack_links(pairs, keys)]
        keys.sort()  # unlike placing each link in its rows, this does not wait for memory in a large network
        indptr = np.zeros(node_count + 1, np.int32)
        keys = keys[: _merge_and_count(keys, indptr)]
        indices = np.empty(2 * len(keys), np.int32)
        _fill_rows(keys, indptr[:-1].copy(), indices)
        return cls(indptr, indices, range(node_count) if names is None else _frozen(names))

    @property
    def node_count(self) -> int:
        return len(self.indptr) - 1

    @property
    def link_count(self) -> int:
        return len(self.indices) // 2

    @property
    def degrees(self) -> np.ndarray:
        return np.diff(self.indptr)

    @property
    def links(self) -> np.ndarray:
        """Each link once, as a pair of indices with the smaller first."""
        pairs = np.empty((self.link_count, 2), np.int32)
        _list_links(self.indptr, self.indices, pairs)
        return pairs

    def names_of(self, nodes: ArrayLike) -> list[Any]:
        """The names of the nodes with these indices."""
        wanted = np.asarray(nodes, dtype=np.intp)
        if isinstance(self.names, np.ndarray):
            return self.names[wanted].tolist()
        return [self.names[node] for node in wanted.tolist()]

    def __repr__(self) -> str:
        return f"<Graph of {self.node_count:,} nodes and {self.link_count:,} links>"


def settled(graph: Graph, *, directed: bool | None) -> Graph:
    """Raise the first question that is still open. `directed` is None where directions cannot be followed."""
    for doubt in graph.doubts:
        undirected = [each for each in doubt.answers if "directed" not in each["keywords"]]
        if not (directed and len(undirected) < len(doubt.answers)):
            raise Doubt(str(doubt), *(undirected if directed is None else doubt.answers))
    return graph


def places_on_a_map(graph: Graph) -> np.ndarray | None:
    """Its coordinates in true proportions. Those of points already are."""
    if graph.coordinates is None or graph.points:
        return graph.coordinates
    return Points(graph.coordinates, graph.is_geographic).on_a_map()


def mean_degree(graph: Graph) -> float:
    """The paper's c."""
    return 2 * graph.link_count / max(graph.node_count, 1)


def path_radius(graph: Graph) -> float | None:
    """The radius, if it counts along paths. Between points, or a site and a client, it has made the links instead."""
    return graph.reach.radius if graph.points is None and graph.sites is None else None


def with_arcs(graph: Graph, arcs: np.ndarray) -> Graph:
    """For a source that is known to be directed."""
    notes = (*graph.notes, DIRECTIONS_IGNORED, DIRECTIONS_OFFER)
    return replace(graph, arcs=np.ascontiguousarray(arcs, np.int32).reshape(-1, 2), notes=notes)


def notes_for(graph: Graph, follows_arcs: bool) -> tuple[str, ...]:
    if not follows_arcs:
        return graph.notes
    others = (note for note in graph.notes if note not in (DIRECTIONS_IGNORED, DIRECTIONS_OFFER))
    return (
        *others,
        "no directions to follow, so each link counts both ways" if graph.arcs is None else "directions followed",
    )


def successors(graph: Graph) -> Rows:
    """For each node, the heads of its arcs."""
    if graph.arcs is None:
        return graph.indptr, graph.indices
    return rows_of(graph.arcs[graph.arcs[:, 0] != graph.arcs[:, 1]], graph.node_count)


def distinct_arcs(graph: Graph) -> np.ndarray:
    starts, heads = successors(graph)
    return np.column_stack([np.repeat(np.arange(graph.node_count, dtype=np.int32), np.diff(starts)), heads])


def predecessors(graph: Graph) -> Rows:
    if graph.arcs is None:
        return graph.indptr, graph.indices
    return rows_of(graph.arcs[graph.arcs[:, 0] != graph.arcs[:, 1], ::-1], graph.node_count)


def labels_of(graph: Graph, nodes: ArrayLike) -> list[str]:
    """What pictures and sentences call these nodes."""
    if graph.labels is None:
        return [str(name) for name in graph.names_of(nodes)]
    return [graph.labels[node] for node in np.asarray(nodes, dtype=np.intp).tolist()]


def find_node(graph: Graph, text: str) -> int | None:
    """The node with this name or label. Failing that, the first that starts with it or holds it, in any case."""
    text, names = text.strip(), graph.names
    if isinstance(names, range | np.ndarray) and graph.labels is None:
        number = int(text) if text.isascii() and text.isdigit() and len(text) < 19 else -1
        if isinstance(names, range):
            return names.index(number) if number in names else None
        if names.dtype.kind in "iu":
            return next(iter(np.flatnonzero(names == number).tolist()), None)
    spellings = [[str(name) for name in names], graph.labels or ()]
    for each in spellings:
        if text in each:
            return each.index(text)
    wanted = text.casefold()
    for matches in (str.__eq__, str.startswith, str.__contains__):
        for each in spellings[::-1]:
            for node, name in enumerate(each):
                if matches(name.casefold(), wanted):
                    return node
    return None


def induced_subgraph(graph: Graph, nodes: np.ndarray) -> Graph:
    """The graph on `nodes`, renumbered in the order given."""
    number = np.full(graph.node_count, -1, np.int32)
    number[nodes] = np.arange(len(nodes))
    pairs = number[graph.links]
    return Graph.from_links(len(nodes), pairs[(pairs[:, 0] >= 0) & (pairs[:, 1] >= 0)])


def _frozen(names: Names) -> Names:
    if isinstance(names, np.ndarray):
        return names.copy()
    return names if isinstance(names, range) else tuple(names)


def _checked_pairs(node_count: int, links: ArrayLike) -> np.ndarray:
    pairs = np.asarray(links)
    if node_count < 0:
        raise InputError(f"a network cannot have {node_count} nodes")
    if pairs.size == 0:
        return np.empty((0, 2), np.int32)
    if pairs.ndim != 2 or pairs.shape[1] != 2 or pairs.dtype.kind not in "iu":
        raise InputError("links must be pairs of whole numbers, of shape (M, 2)")
    if pairs.min() < 0 or pairs.max() >= node_count:
        raise InputError(f"links must join nodes numbered 0 to {node_count - 1}")
    return np.ascontiguousarray(pairs, np.int32)


@kernel
def link_key(first: int, second: int) -> np.int64:
    """A link as one number, with its smaller end in the upper half."""
    return (np.int64(min(first, second)) << 32) | np.int64(max(first, second))


@kernel
def _pack_links(pairs: np.ndarray, keys: np.ndarray) -> int:
    """Fill in the keys of all links but the loops, and return how many."""
    count = 0
    for link in range(len(pairs)):
        first, second = pairs[link, 0], pairs[link, 1]
        if first != second:
            keys[count] = link_key(first, second)
            count += 1
    return count


@kernel
def _merge_and_count(keys: np.ndarray, indptr: np.ndarray) -> int:
    """Move the distinct ones of the sorted keys to the front, and return how many."""
    count = 0
    for place, key in enumerate(keys):
        prefetch(indptr, keys[min(place + 32, len(keys) - 1)] & _LOWER_HALF)
        if count == 0 or key != keys[count - 1]:
            keys[count] = key
            count += 1
            indptr[(key >> 32) + 1] += 1
            indptr[(key & _LOWER_HALF) + 1] += 1
    for node in range(1, len(indptr)):
        indptr[node] += indptr[node - 1]
    return count


@kernel
def _fill_rows(keys: np.ndarray, cursor: np.ndarray, indices: np.ndarray) -> None:
    """Sorted keys give rising rows."""
    for place, key in enumerate(keys):
        # In a large network the time goes to waiting for the larger end's cursor, and then for its place.
        prefetch(cursor, keys[min(place + 48, len(keys) - 1)] & _LOWER_HALF)
        prefetch(indices, cursor[keys[min(place + 24, len(keys) - 1)] & _LOWER_HALF])
        smaller, larger = key >> 32, key & _LOWER_HALF
        indices[cursor[smaller]], indices[cursor[larger]] = larger, smaller
        cursor[smaller] += 1
        cursor[larger] += 1


@kernel
def _list_links(indptr: np.ndarray, indices: np.ndarray, pairs: np.ndarray) -> None:
    count = 0
    for node in range(len(indptr) - 1):
        for slot in range(indptr[node], indptr[node + 1]):
            if indices[slot] > node:
                pairs[count, 0], pairs[count, 1] = node, indices[slot]
                count += 1
