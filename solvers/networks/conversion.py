"""Graphs from Python's objects and those of other libraries."""

import os
import sys
import warnings
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from numbers import Integral, Real
from typing import Any

import numpy as np

from solvers.errors import InputError
from solvers.formats.common.cells import missing_entry_warnings
from solvers.formats.common.headers import named_pairs, names_a_direction
from solvers.graph import Attribute, Graph, with_arcs
from solvers.support.wording import counted, listed, shortened

_KINDS = "a Graph, a networkx or igraph graph, a list of pairs, a pandas table of links, or an adjacency matrix"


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
    if _is(network, "scipy.sparse", "sparray") or _is(network, "scipy.sparse", "spmatrix"):
        _check_square(network.shape)
        entries = network.tocoo(copy=True)
        entries.sum_duplicates()
        return _from_entries(network.shape[0], entries.row, entries.col, entries.data)
    if isinstance(network, np.ndarray):
        return _from_array(network)
    if isinstance(network, str | os.PathLike):
        raise InputError(f"expected {_KINDS}; to read a file, an example or a model, use solvers.load")
    if isinstance(network, Iterable) and (not isinstance(network, Mapping | bytes) or _is_edge_view(network)):
        return _from_pairs(network)
    raise InputError(f"expected {_KINDS}, not {type(network).__name__}")


def _is(value: Any, module: str, kind: str) -> bool:
    # A library that was never imported cannot have made the value.
    return module in sys.modules and isinstance(value, getattr(sys.modules[module], kind))


def _is_edge_view(value: Any) -> bool:
    return _is(value, "networkx.classes.reportviews", "OutEdgeView")


def _from_networkx(network: Any) -> Graph:
    number = {name: node for node, name in enumerate(network)}
    pairs = np.array([(number[first], number[second]) for first, second in network.edges()], np.int32)
    graph = _described(Graph.from_links(len(number), pairs, names=tuple(number)), list(network.nodes.values()))
    return with_arcs(graph, pairs) if network.is_directed() else graph


def _from_igraph(network: Any) -> Graph:
    """Names that do not tell the nodes apart are only labels."""
    fields, pairs = [vertex.attributes() for vertex in network.vs], np.array(network.get_edgelist(), np.int32)
    names = [each.pop("name", None) for each in fields]
    are_names = all(isinstance(name, str | int) for name in names) and len(set(names)) == len(names)
    graph = _described(Graph.from_links(len(names), pairs, names=names if are_names else None), fields)
    if not are_names and any(name is not None for name in names):
        graph = replace(graph, labels=tuple(str(node if name is None else name) for node, name in enumerate(names)))
    return with_arcs(graph, pairs) if network.is_directed() else graph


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
    """Two columns are pairs, unless they are a square of numbers."""
    is_numeric = array.dtype.kind in "biuf"
    if array.ndim == 2 and array.shape[1] == 2 and not (is_numeric and len(array) == 2):
        return _from_pairs(array.tolist())
    _check_square(array.shape)
    if not is_numeric:
        raise InputError(f"an adjacency matrix must hold numbers, but this one holds {array.dtype}")
    matrix = np.asarray(np.ma.filled(array, 0))
    rows, columns = matrix.nonzero()
    return _from_entries(len(matrix), rows, columns, matrix[rows, columns])


def _from_entries(count: int, rows: np.ndarray, columns: np.ndarray, values: np.ndarray) -> Graph:
    is_missing = np.isnan(values)
    pairs = np.column_stack([rows, columns])[(values != 0) & ~is_missing]
    graph = replace(Graph.from_links(count, pairs), warnings=tuple(missing_entry_warnings(int(is_missing.sum()))))
    is_symmetric = np.count_nonzero(pairs[:, 0] != pairs[:, 1]) == 2 * graph.link_count
    return graph if is_symmetric else with_arcs(graph, pairs)


def _from_pairs(links: Iterable[Any]) -> Graph:
    """An end that is None or NaN is missing, and the other is then a node without that link."""
    number: dict[Hashable, int] = {}
    pairs, halves = [], 0
    for place, link in enumerate(links):
        is_pair = isinstance(link, Sequence | np.ndarray | frozenset | set) and not isinstance(link, str | bytes)
        try:
            if not is_pair or len(link) != 2:
                raise TypeError
            ends = [number.setdefault(end, len(number)) for end in link if end is not None and end == end]
        except (TypeError, ValueError):
            text = f"item {place} of the links is {shortened(repr(link))}, which is not a pair of names"
            raise InputError(f"{text}; give an adjacency matrix as a NumPy array") from None
        if len(ends) == 2:
            pairs.append(ends)
        else:
            halves += 1
    arcs = np.array(pairs, np.int32).reshape(-1, 2)
    doubts = (f"{counted(halves, 'link')} with a missing end left out.",) if halves else ()
    return replace(Graph.from_links(len(number), arcs, names=tuple(number)), arcs=arcs, warnings=doubts)


def _from_table(table: Any) -> Graph:
    # A plain list of two links has the same titles above as beside it, as a matrix has.
    if len(table) != 2 or table.columns.tolist() != [0, 1]:
        if len(table) and len(table) == table.shape[1] and table.index.is_unique and set(table.index) == set(table):
            try:
                matrix = table.loc[:, table.index].to_numpy(float, na_value=np.nan)
            except (TypeError, ValueError):
                raise InputError(
                    "the table's rows and columns are the same nodes, but not all its cells are numbers"
                ) from None
            return replace(_from_array(matrix), names=tuple(table.index))
    titles = [str(title) for title in table.columns]
    ends = table.iloc[:, list(_end_columns(table, titles))].convert_dtypes().astype(object)
    graph = _from_pairs(ends.where(ends.notna(), None).to_numpy().tolist())
    return with_arcs(graph, np.asarray(graph.arcs)) if names_a_direction(titles) else graph


def _end_columns(table: Any, titles: list[str]) -> Sequence[int]:
    if len(titles) == 2:
        return next(named_pairs(titles), (0, 1))
    if named := next(named_pairs(titles), None):
        return named
    whole = [place for place, kind in enumerate(table.convert_dtypes().dtypes) if kind.kind not in "fbM"]
    if len(whole) != 2:
        text = f"the table's columns are {listed(titles) or 'none'}, and two must hold the ends of the links"
        raise InputError(f"{text}: pass just those, as in table[['from', 'to']]")
    return whole
