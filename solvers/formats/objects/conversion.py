"""Reading the graphs of networkx and igraph, arrays, lists of links and dicts of neighbours."""

import math
import sys
from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import islice
from numbers import Integral, Number, Real
from typing import Any

import numpy as np

from solvers.errors import InputError
from solvers.formats.common.builder import Builder
from solvers.formats.common.cells import as_number
from solvers.formats.common.matrix import Matrix, Sparse, read_matrix
from solvers.formats.common.options import ReadOptions
from solvers.formats.common.places import is_in_degrees
from solvers.formats.common.titles import axes_in, named_ends
from solvers.formats.objects.frames import as_frame, read_frame
from solvers.graph import Graph
from solvers.support.progress import Progress, silent
from solvers.support.wording import shortened

_KINDS = (
    "a Graph, a networkx or igraph graph, a list of pairs, a dict of neighbours, "
    "a pandas table of links, or an adjacency matrix"
)
_AS_ARRAY = "give an adjacency matrix as a NumPy array"


def read_object(given: Any, options: ReadOptions, progress: Progress = silent) -> Graph:
    """The object is not changed, and its names keep their types."""
    return _builder_of(given, options).graph()


def _is(value: Any, module: str, kind: str) -> bool:
    # A library that was never imported cannot have made the value.
    return module in sys.modules and isinstance(value, getattr(sys.modules[module], kind))


def _is_pair(value: Any) -> bool:
    return isinstance(value, tuple | list | np.ndarray) and len(value) == 2


def _builder_of(given: Any, options: ReadOptions) -> Builder:
    if _is(given, "pandas", "DataFrame"):
        return read_frame(given, options)
    if options.format == "points":
        return _from_points(given, options)
    if _is(given, "networkx", "Graph"):
        nodes, links = given.nodes.items(), given.edges(data=True)
        return _from_graph(nodes, links, given.is_directed(), options, given.graph.get("crs"))
    if _is(given, "igraph", "Graph"):
        return _from_igraph(given, options)
    if _is(given, "pandas", "Series") and given.index.nlevels > 1 and given.dtype.kind in "biufc":
        return read_frame(given.to_frame(given.name or "value"), options)
    if _is(given, "scipy.sparse", "sparray") or _is(given, "scipy.sparse", "spmatrix"):
        entries = given.tocoo(copy=True)
        entries.sum_duplicates()
        return _from_matrix(Sparse(entries.shape, entries.row, entries.col, entries.data), options)
    if isinstance(given, np.ndarray):
        return read_frame(as_frame(given), options) if given.dtype.names else _from_array(given, options)
    if _is(given, "networkx.classes.reportviews", "OutMultiEdgeView"):
        return _from_links(list(given()), options)  # without the keys, which would pass for weights
    if isinstance(given, Mapping) and not _is(given, "networkx.classes.reportviews", "OutEdgeView"):
        return _from_dict(given, options)
    if isinstance(given, Iterable) and not isinstance(given, bytes):
        return _from_rows(list(given), options)
    raise InputError(f"expected {_KINDS}, not {type(given).__name__}")


def _from_graph(
    nodes: Iterable[tuple[Hashable, Mapping[Any, Any]]],
    links: Iterable[tuple[Hashable, Hashable, Mapping[Any, Any]]],
    is_directed: bool,
    options: ReadOptions,
    crs: object = None,
) -> Builder:
    builder = Builder(options)
    builder.directed, builder.is_geographic = is_directed, is_in_degrees(crs)
    for name, fields in nodes:
        node = builder.declare(name, "the graph")
        if fields:
            builder.describe(node, fields)
            place = fields.get("pos", (fields.get("x"), fields.get("y")))
            if _is_pair(place):
                builder.place(node, *place)
    for first, second, fields in links:
        builder.link(first, second)
        if fields:
            builder.describe_link(fields)
    return builder


def _from_igraph(given: Any, options: ReadOptions) -> Builder:
    """Names that do not tell the nodes apart are only labels."""
    fields = [vertex.attributes() for vertex in given.vs]
    labels = [each.get("name") for each in fields]
    are_names = all(isinstance(name, str | int) for name in labels) and len(set(labels)) == len(labels)
    names = labels if are_names else range(len(labels))
    links = ((names[link.source], names[link.target], link.attributes()) for link in given.es)
    builder = _from_graph(zip(names, fields, strict=True), links, given.is_directed(), options)
    builder.labels = {} if are_names else {node: str(name) for node, name in enumerate(labels) if name is not None}
    return builder


def _from_matrix(matrix: Matrix, options: ReadOptions) -> Builder:
    """Only a matrix of sites and clients need not be square."""
    if len(matrix.shape) == 2 and matrix.shape[0] == matrix.shape[1]:
        return read_matrix(matrix, options, range(matrix.shape[0]))
    if len(matrix.shape) != 2 or not options.reach.two_mode:
        raise InputError(f"an adjacency matrix must be square, but this one has shape {matrix.shape}")
    rows, columns = map(range, matrix.shape)
    return read_matrix(matrix, options, (*rows, *columns), rows, range(len(rows), len(rows) + len(columns)))


def _from_array(array: np.ndarray, options: ReadOptions) -> Builder:
    """Two columns are pairs and three are weighted links, unless they are a square of numbers.

    With a radius, two columns of numbers are points. With two sides, any block of numbers is a matrix.
    """
    is_numeric, width = array.dtype.kind in "biufc", array.shape[1] if array.ndim == 2 else 0
    if not (is_numeric and (len(array) == width or options.reach.two_mode)):
        if width == 2 and is_numeric and options.reach.radius is not None:
            return _from_points(array, options)
        if width == 2 or (width == 3 and not is_numeric):
            return _from_links(array.tolist(), options)
        # Neither points in space, nor a two-mode matrix of zeros and ones.
        if width == 3 and not np.isin(array, (0, 1)).all() and np.isfinite(array[:, :2]).all():
            if (array[:, :2] == array[:, :2].real.round()).all():
                links = [(int(one), int(other), value) for one, other, value in array.real.tolist()]
                return _from_links(links, options)
    if not is_numeric:
        raise InputError(f"an adjacency matrix must hold numbers, but this one holds {array.dtype}")
    return _from_matrix(array, options)


def _from_points(given: Any, options: ReadOptions) -> Builder:
    """Rows of x and y, which a dict may name."""
    rows = list(given.values()) if isinstance(given, Mapping) else given
    try:
        frame = as_frame(np.asarray(rows, float), columns=["x", "y"])
    except (TypeError, ValueError):
        raise InputError("points must be a file, a pandas table with coordinates, or rows of x and y") from None
    if isinstance(given, Mapping):
        frame.insert(0, "name", list(given))
    return read_frame(frame, replace(options, format="points"))


def _are_points(rows: Collection[Any], options: ReadOptions) -> bool:
    """As links, pairs of numbers would have no lengths for a radius."""
    if options.reach.radius is None or not all(map(_is_pair, rows)):
        return False
    cells = [cell for row in rows for cell in row]
    return all(isinstance(cell, Real) for cell in cells) and not all(isinstance(cell, Integral) for cell in cells)


def _from_rows(rows: list[Any], options: ReadOptions) -> Builder:
    """Records are a table, and so is what `itertuples` gives, which starts with the index."""
    if rows and all(isinstance(row, Mapping) for row in rows):
        return read_frame(as_frame(rows), options)
    if rows and getattr(rows[0], "_fields", ())[:1] == ("Index",):
        return read_frame(as_frame(rows).set_index("Index").rename_axis(None), options)
    return _from_points(rows, options) if _are_points(rows, options) else _from_links(rows, options)


def _from_dict(given: Mapping[Any, Any], options: ReadOptions) -> Builder:
    """Each node's neighbours, or each pair's weight. Lists under titles such as source and target are a table."""
    rows, titles = given.values(), [key for key in islice(given, 50) if isinstance(key, str)]
    if given and all(isinstance(key, tuple) and isinstance(value, Number) for key, value in given.items()):
        return _from_links([(*pair, weight) for pair, weight in given.items()], options)
    if given and all(isinstance(row, Mapping) and row.keys() == given.keys() for row in rows):
        if all(isinstance(cell, Real | np.bool_) for row in rows for cell in row.values()):  # a matrix's `to_dict`
            return read_matrix(np.array([[row[name] for name in given] for row in rows], float), options, tuple(given))
    if len(titles) == len(given) and (named_ends(titles) or axes_in(titles)):
        if all(isinstance(row, list | tuple | np.ndarray) for row in rows) and len(set(map(len, rows)) - {0}) == 1:
            if not any(isinstance(name, str) and name in given for row in rows for name in row):
                return read_frame(as_frame(given), options)
    if _are_points(rows, options):
        return _from_points(given, options)
    return _collected((link for name, row in given.items() for link in _links_to(name, row, given)), given, options)


def _links_to(name: Hashable, others: Any, nodes: Collection[Hashable]) -> list[tuple[Any, ...]]:
    if isinstance(others, Mapping):
        return [(name, other, value) for other, value in others.items()]
    if others is None:
        return []
    if not isinstance(others, Iterable) or isinstance(others, str | bytes):
        text = f"a dict must give each node a list of its neighbours, but {shortened(repr(name))} has"
        raise InputError(f"{text} {shortened(repr(others))}")
    links = []
    for other in others.tolist() if isinstance(others, np.ndarray) else others:
        # Unless nodes are tuples themselves, (b, 2.5) is the neighbour b with a weight.
        is_weighted = isinstance(other, tuple | list) and len(other) == 2 and isinstance(other[1], Number)
        is_weighted = is_weighted and (isinstance(other[0], tuple) or not isinstance(name, tuple))
        is_node = is_weighted and isinstance(other, tuple) and isinstance(other[0], Hashable) and other in nodes
        links.append((name, *other) if is_weighted and not is_node else (name, other))
    return links


def _from_links(links: list[Any], options: ReadOptions) -> Builder:
    """Pairs, or pairs that all have a weight or attributes after them."""
    width = len(links[0]) if links and isinstance(links[0], Sequence | np.ndarray) else 2
    for place, link in enumerate(links):
        if not _is_link(link, width):
            kind = "like those before it" if place else "a pair of names, with or without a weight"
            raise InputError(f"item {place} of the links is {shortened(repr(link))}, which is not {kind}; {_AS_ARRAY}")
    if len(links) == width == 3 and all(isinstance(cell, Number) for row in links for cell in row):
        block = np.array(links)
        is_like_matrix = (block == block.T).all() or not block.diagonal().any()
        if np.isin(block, (0, 1)).all() or (is_like_matrix and not isinstance(links[0], tuple)):
            raise InputError(f"these rows may be a matrix or weighted links: give links as tuples, or {_AS_ARRAY}")
    return _collected(links, (), options)


def _is_link(link: Any, width: int) -> bool:
    if isinstance(link, frozenset | set):
        return len(link) == width == 2
    if not isinstance(link, Sequence | np.ndarray) or isinstance(link, str | bytes) or len(link) != width:
        return False
    if width == 2:
        return True
    # A multigraph's links have a key before their attributes.
    is_weight = link[-1] is None or isinstance(link[-1], Number) or as_number(link[-1]) is not None
    return (width in (3, 4) and isinstance(link[-1], Mapping)) or (width == 3 and is_weight)


def _collected(links: Iterable[Any], nodes: Iterable[Hashable], options: ReadOptions) -> Builder:
    """An end that is None or NaN, or an infinite weight, gives no link. The ends that are there stay as nodes."""
    builder = Builder(options)
    builder.is_ordered, builder.values.table_titles = True, ("1", "2", "weight")
    for name in nodes:
        builder.node(name)
    for place, (first, second, *rest) in enumerate(links):
        try:
            ends = [builder.node(end) for end in (first, second) if end is not None and end == end]
        except InputError:
            raise
        except (TypeError, ValueError):
            found = shortened(repr(first))
            raise InputError(f"item {place} of the links joins {found}, which is not a pair of names") from None
        if len(ends) == 2 and not (rest and isinstance(rest[-1], float | np.floating) and math.isinf(rest[-1])):
            builder.join(ends[0], ends[1])
            if rest:
                builder.describe_link(rest[-1] if isinstance(rest[-1], Mapping) else {"weight": rest[-1]})
    return builder
