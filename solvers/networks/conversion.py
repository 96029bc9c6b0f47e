"""Graphs from Python's objects and those of other libraries."""

import os
import sys
import warnings
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import islice
from numbers import Integral, Real
from typing import Any

import numpy as np

from solvers.errors import InputError
from solvers.formats.common.cells import missing_entry_warnings
from solvers.formats.common.headers import named_ends
from solvers.formats.common.link_values import LinkValues
from solvers.graph import Attribute, Graph, with_arcs
from solvers.networks.link_frames import from_frame
from solvers.networks.link_lists import from_links, from_neighbours, linked

_KINDS = (
    "a Graph, a networkx or igraph graph, a list of pairs, a dict of neighbours, "
    "a pandas table of links, or an adjacency matrix"
)


def warn_caller(graph: Graph, depth: int = 0) -> None:
    """Issue a graph's warnings at the line that called the public function which calls this, `depth` calls down."""
    for text in graph.warnings:
        warnings.warn(text, stacklevel=3 + depth)


def as_graph(network: Any) -> Graph:
    """For a public function's argument, which is only read. Its doubts are issued at the caller's line."""
    if isinstance(network, Graph):
        return network  # it has warned when it was loaded
    graph = _converted(network)
    warn_caller(graph, depth=1)
    return graph


def _converted(network: Any) -> Graph:
    if _is(network, "networkx", "Graph"):
        return _from_networkx(network)
    if _is(network, "igraph", "Graph"):
        return _from_igraph(network)
    if _is(network, "pandas", "DataFrame"):
        return _from_table(network)
    if _is(network, "pandas", "Series") and network.index.nlevels > 1 and network.dtype.kind in "biufc":
        return from_frame(network.to_frame(network.name or "value"))
    if _is(network, "scipy.sparse", "sparray") or _is(network, "scipy.sparse", "spmatrix"):
        _check_square(network.shape)
        entries = network.tocoo(copy=True)
        entries.sum_duplicates()
        return _from_entries(range(network.shape[0]), entries.row, entries.col, entries.data)
    if isinstance(network, np.ndarray):
        return _from_array(network)
    if isinstance(network, str | os.PathLike):
        raise InputError(f"expected {_KINDS}; to read a file, an example or a model, use solvers.load")
    if isinstance(network, Mapping) and not _is_edge_view(network):
        return _from_dict(network)
    if isinstance(network, Iterable) and not isinstance(network, bytes):
        return from_links(network)
    raise InputError(f"expected {_KINDS}, not {type(network).__name__}")


def _is(value: Any, module: str, kind: str) -> bool:
    # A library that was never imported cannot have made the value.
    return module in sys.modules and isinstance(value, getattr(sys.modules[module], kind))


def _is_edge_view(value: Any) -> bool:
    return _is(value, "networkx.classes.reportviews", "OutEdgeView")


def _from_networkx(network: Any) -> Graph:
    number = {name: node for node, name in enumerate(network)}
    pairs: list[tuple[int, int]] = []
    values = LinkValues()
    for first, second, fields in network.edges(data=True):
        if fields:
            values.describe(len(pairs), fields, is_loop=first == second)
        pairs.append((number[first], number[second]))
    graph = _described(linked(tuple(number), pairs, values), list(network.nodes.values()))
    return _with_directions(graph, network.is_directed())


def _from_igraph(network: Any) -> Graph:
    """Names that do not tell the nodes apart are only labels."""
    fields, pairs = [vertex.attributes() for vertex in network.vs], network.get_edgelist()
    names = [each.pop("name", None) for each in fields]
    are_names = all(isinstance(name, str | int) for name in names) and len(set(names)) == len(names)
    values = LinkValues()
    for title in network.es.attributes():
        for link, value in enumerate(network.es[title]):
            if not values.wants(link, title):
                break
            values.describe(link, {title: value}, is_loop=pairs[link][0] == pairs[link][1])
    graph = _described(linked(names if are_names else range(len(names)), pairs, values), fields)
    if not are_names and any(name is not None for name in names):
        graph = replace(graph, labels=tuple(str(node if name is None else name) for node, name in enumerate(names)))
    return _with_directions(graph, network.is_directed())


def _with_directions(graph: Graph, is_directed: bool) -> Graph:
    """For a source that says whether the order of its ends means anything."""
    return with_arcs(graph, np.asarray(graph.arcs)) if is_directed else replace(graph, arcs=None)


def _described(graph: Graph, fields: list[Mapping[Any, Any]]) -> Graph:
    """With those attributes of its nodes that are numbers or text, and their places if all have one."""
    columns: dict[str, list[Attribute]] = {}
    for node, own in enumerate(fields):
        for title, value in own.items():
            if isinstance(value, str | Real):
                if str(title) not in columns:
                    columns[str(title)] = [None] * len(fields)
                plain: Any = str if isinstance(value, str | bool) else int if isinstance(value, Integral) else float
                columns[str(title)][node] = plain(value)
    try:
        places = np.array([own["pos"] if "pos" in own else (own["x"], own["y"]) for own in fields], float)
    except (KeyError, TypeError, ValueError):
        places = np.empty(0)
    are_places = places.shape == (len(fields), 2) and np.isfinite(places).all()
    return replace(graph, attributes=columns, coordinates=places if are_places else None)


def _check_square(shape: tuple[int, ...]) -> None:
    if len(shape) != 2 or shape[0] != shape[1]:
        raise InputError(f"an adjacency matrix must be square, but this one has shape {shape}")


def _from_array(array: np.ndarray) -> Graph:
    """Two columns are pairs and three are weighted links, unless they are a square of numbers."""
    is_numeric = array.dtype.kind in "biufc"
    if array.ndim == 2 and not (is_numeric and array.shape[0] == array.shape[1]):
        if array.shape[1] == 2 or (array.shape[1] == 3 and not is_numeric):
            return from_links(array.tolist())
        if array.shape[1] == 3 and _are_triples(np.asarray(array)):
            return from_links((int(first), int(second), weight) for first, second, weight in array.real.tolist())
    _check_square(array.shape)
    if not is_numeric:
        raise InputError(f"an adjacency matrix must hold numbers, but this one holds {array.dtype}")
    return _from_matrix(array, range(len(array)))


def _are_triples(array: np.ndarray) -> bool:
    """Not points in space, nor a two-mode matrix of zeros and ones."""
    ends = array[:, :2]
    return not np.isin(array, (0, 1)).all() and bool(np.isfinite(ends).all() and (ends == ends.real.round()).all())


def _from_matrix(array: np.ndarray, names: Sequence[Hashable]) -> Graph:
    matrix = np.asarray(np.ma.filled(array, 0))
    rows, columns = matrix.nonzero()
    return _from_entries(names, rows, columns, matrix[rows, columns])


def _from_entries(names: Sequence[Hashable], rows: np.ndarray, columns: np.ndarray, entries: np.ndarray) -> Graph:
    is_finite, is_apart = np.isfinite(entries), rows != columns
    is_link, values = is_finite & (entries != 0), LinkValues()
    values.note_matrix(entries[is_link & is_apart])
    doubts = missing_entry_warnings(int(np.count_nonzero(~is_finite & is_apart)))
    graph = linked(names, np.column_stack([rows, columns])[is_link], values, doubts)
    return _with_directions(graph, np.count_nonzero(is_link & is_apart) != 2 * graph.link_count)


def _from_table(table: Any) -> Graph:
    if table.shape[1] == len(table) + 1 > 2 and set(map(str, table.iloc[:, 0])) == set(table.columns[1:]):
        # A matrix that was read without index_col, whose titles are text even where its names are numbers.
        table = table.set_index(table.columns[0])
        table = table[[str(name) for name in table.index]].set_axis(table.index, axis=1)
    # A plain list of two links, or of three with weights, has the same titles above as beside it, as a matrix has.
    is_plain = table.columns.tolist() == [0, 1] or (table.columns.tolist() == [0, 1, 2] and table[0].dtype.kind == "O")
    if not is_plain:
        if len(table) and len(table) == table.shape[1] and table.index.is_unique and set(table.index) == set(table):
            kind = complex if any(each.kind == "c" for each in table.dtypes) else float
            try:
                matrix = table.loc[:, table.index].to_numpy(kind, na_value=np.nan)
            except (TypeError, ValueError):
                raise InputError(
                    "the table's rows and columns are the same nodes, but not all its cells are numbers"
                ) from None
            return _from_matrix(matrix, tuple(table.index))
    return from_frame(table)


def _from_dict(given: Mapping[Any, Any]) -> Graph:
    """Lists under titles such as source and target are a table's columns, unless those are nodes too."""
    titles = [key for key in islice(given, 50) if isinstance(key, str)]
    if len(titles) == len(given) and (ends := named_ends(titles)):
        first, second = (given[titles[end]] for end in ends)
        are_columns = all(isinstance(each, list | tuple | np.ndarray) for each in given.values())
        if are_columns and len({len(each) for each in given.values()}) == 1 and len(first):
            if not any(isinstance(name, str) and name in given for name in (*first, *second)):
                import pandas as pd

                return from_frame(pd.DataFrame(given))
    return from_neighbours(given)
