"""Graphs from Python's objects and those of other libraries."""

import os
import sys
import warnings
from collections.abc import Collection, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import islice
from numbers import Integral, Real
from typing import Any

import numpy as np

from solvers.errors import InputError
from solvers.formats.common.cells import missing_entry_warnings
from solvers.formats.common.headers import named_ends
from solvers.formats.common.link_values import LinkValues
from solvers.formats.common.places import (
    GEOGRAPHIC_AXES,
    completed_coordinates,
    fit_the_globe,
    is_in_degrees,
    places_in,
)
from solvers.formats.common.rows import Row
from solvers.formats.tabular.node_table import axes_in
from solvers.graph import Attribute, Graph, with_arcs
from solvers.measures import Reach
from solvers.networks.link_frames import from_frame, points_of_frame, with_coordinates
from solvers.networks.link_lists import from_links, from_neighbours, linked
from solvers.networks.linking import Source, adding_sites, linked_from, within_reach
from solvers.support.progress import Progress, silent

_KINDS = (
    "a Graph, a networkx or igraph graph, a list of pairs, a dict of neighbours, "
    "a pandas table of links, or an adjacency matrix"
)
_Sides = tuple[Sequence[Hashable], Sequence[Hashable] | None]
"""The names of a matrix's rows, and those of its columns if they are other nodes."""


def warn_caller(doubts: Sequence[str], depth: int = 0) -> None:
    """Issue these warnings at the line that called the public function which calls this, `depth` calls down."""
    for text in doubts:
        warnings.warn(text, stacklevel=3 + depth)


def as_graph(network: Any, sites: Any = None, **options: Any) -> Graph:
    """For a public function's argument, which is only read. Its doubts are issued at the caller's line.

    `options` are those of a `Reach`, and `sites` is a network of points.
    """
    if isinstance(network, Graph):
        graph, reach = network, network.reach.changed(**options)
        if sites is None:
            graph = within_reach(graph, reach)
        elif graph.source is None:
            raise InputError("sites go with a table of points, and this network is none")
        else:
            graph = linked_from(adding_sites(graph.source, sites), reach, silent)
        known = network.warnings  # it has warned of these when it was loaded
    else:
        network = list(network) if isinstance(network, Iterator) else network
        source, reach, known = Source(partial(_read, network)), Reach().changed(**options), ()
        if reach or sites is not None:
            graph = linked_from(source if sites is None else adding_sites(source, sites), reach, silent)
        else:
            graph = _converted(network, None)
            graph = replace(graph, source=source if graph.value_titles else None)
    warn_caller([text for text in graph.warnings if text not in known], depth=1)
    return graph


def as_points(given: Any) -> Graph:
    """From a pandas table with coordinates, or rows of x and y, which a dict may name."""
    if isinstance(given, Graph):
        return given
    if not _is(given, "pandas", "DataFrame"):
        names, rows = (list(given), list(given.values())) if isinstance(given, Mapping) else (None, given)
        try:
            given = _frame(np.asarray(rows, float), columns=["x", "y"])
            given.index = given.index if names is None else _frame({"name": names})["name"]
        except (TypeError, ValueError):
            raise InputError("points must be a file, a pandas table with coordinates, or rows of x and y") from None
    return points_of_frame(with_coordinates(given))


def _read(network: Any, reach: Reach, progress: Progress) -> Graph:
    return _converted(network, reach)


def _converted(network: Any, reach: Reach | None) -> Graph:
    """With a reach, the values are kept, and the network may be points or have two sides."""
    values = LinkValues(keeps=reach is not None)
    if _is(network, "networkx", "Graph"):
        return _from_networkx(network, values)
    if _is(network, "igraph", "Graph"):
        return _from_igraph(network, values)
    if _is(network, "pandas", "DataFrame"):
        return _from_table(network, reach)
    if _is(network, "pandas", "Series") and network.index.nlevels > 1 and network.dtype.kind in "biufc":
        return from_frame(network.to_frame(network.name or "value"), reach)
    if _is(network, "scipy.sparse", "sparray") or _is(network, "scipy.sparse", "spmatrix"):
        entries = network.tocoo(copy=True)
        entries.sum_duplicates()
        return _from_entries(_sides_of(network.shape, reach), entries.row, entries.col, entries.data, values)
    if isinstance(network, np.ndarray):
        return from_frame(_frame(network), reach) if network.dtype.names else _from_array(network, reach)
    if isinstance(network, str | os.PathLike):
        raise InputError(f"expected {_KINDS}; to read a file, an example or a model, use solvers.load")
    if isinstance(network, Mapping) and not _is_edge_view(network):
        return _from_dict(network, reach)
    if _is(network, "networkx.classes.reportviews", "OutMultiEdgeView"):
        return from_links(network(), values)  # without the keys, which would pass for weights
    if isinstance(network, Iterable) and not isinstance(network, bytes):
        return _from_rows(list(network), reach)
    raise InputError(f"expected {_KINDS}, not {type(network).__name__}")


def _frame(*arguments: Any, **keywords: Any) -> Any:
    import pandas as pd

    return pd.DataFrame(*arguments, **keywords)


def _from_rows(rows: list[Any], reach: Reach | None) -> Graph:
    """Records are a table, and so is what `itertuples` gives, which starts with the index."""
    if rows and all(isinstance(row, Mapping) for row in rows):
        return from_frame(_frame(rows), reach)
    if rows and getattr(rows[0], "_fields", ())[:1] == ("Index",):
        return _from_table(_frame(rows).set_index("Index").rename_axis(None), reach)
    if _are_points(rows, reach):
        return as_points(rows)
    return from_links(rows, LinkValues(keeps=reach is not None))


def _are_points(rows: Collection[Any], reach: Reach | None) -> bool:
    """As links, pairs of numbers would have no lengths for a radius."""
    if reach is None or reach.radius is None or not len(rows):
        return False
    are_pairs = all(isinstance(row, tuple | list | np.ndarray) and len(row) == 2 for row in rows)
    return (
        are_pairs
        and all(isinstance(cell, Real) for row in rows for cell in row)
        and any(not isinstance(cell, Integral) for row in rows for cell in row)
    )


def _is(value: Any, module: str, kind: str) -> bool:
    # A library that was never imported cannot have made the value.
    return module in sys.modules and isinstance(value, getattr(sys.modules[module], kind))


def _is_edge_view(value: Any) -> bool:
    return _is(value, "networkx.classes.reportviews", "OutEdgeView")


def _from_networkx(network: Any, values: LinkValues) -> Graph:
    number = {name: node for node, name in enumerate(network)}
    pairs: list[tuple[int, int]] = []
    for first, second, fields in network.edges(data=True):
        if fields:
            values.describe(len(pairs), fields, is_loop=first == second)
        pairs.append((number[first], number[second]))
    graph = _described(linked(tuple(number), pairs, values), list(network.nodes.values()), network.graph.get("crs"))
    return _with_directions(graph, network.is_directed())


def _from_igraph(network: Any, values: LinkValues) -> Graph:
    """Names that do not tell the nodes apart are only labels."""
    fields, pairs = [vertex.attributes() for vertex in network.vs], network.get_edgelist()
    names = [each.pop("name", None) for each in fields]
    are_names = all(isinstance(name, str | int) for name in names) and len(set(names)) == len(names)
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
    if is_directed:
        return with_arcs(graph, np.asarray(graph.arcs))
    if (given := graph.given_links) and given.sides is None:
        graph = replace(graph, given_links=replace(given, is_two_way=np.broadcast_to(True, len(given.pairs))))
    return replace(graph, arcs=None)


def _described(graph: Graph, fields: list[Mapping[Any, Any]], crs: object = None) -> Graph:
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
    notes: list[str] = []
    are_places = places.shape == (len(fields), 2) and np.isfinite(places).all()
    coordinates = places if are_places else completed_coordinates(places_in(columns, GEOGRAPHIC_AXES), notes)
    is_geographic = (is_in_degrees(crs) or not are_places) and fit_the_globe(coordinates)
    graph = replace(graph, attributes=columns, notes=(*graph.notes, *notes))
    return replace(graph, coordinates=coordinates, is_geographic=is_geographic)


def _sides_of(shape: tuple[int, ...], reach: Reach | None) -> _Sides:
    """The names of a matrix's rows and columns. Only one of sites and clients need not be square."""
    if len(shape) == 2 and shape[0] == shape[1]:
        return range(shape[0]), None
    if len(shape) != 2 or reach is None or not reach.two_mode:
        raise InputError(f"an adjacency matrix must be square, but this one has shape {shape}")
    return range(shape[0]), range(shape[1])


def _from_array(array: np.ndarray, reach: Reach | None) -> Graph:
    """Two columns are pairs and three are weighted links, unless they are a square of numbers.

    With a radius, two columns of numbers are points. With two sides, any block of numbers is a matrix.
    """
    is_numeric, values = array.dtype.kind in "biufc", LinkValues(keeps=reach is not None)
    is_matrix = is_numeric and array.ndim == 2 and (len(array) == array.shape[1] or bool(reach and reach.two_mode))
    if array.ndim == 2 and not is_matrix:
        if array.shape[1] == 2 and is_numeric and reach and reach.radius is not None:
            return as_points(array)
        if array.shape[1] == 2 or (array.shape[1] == 3 and not is_numeric):
            return from_links(array.tolist(), values)
        if array.shape[1] == 3 and _are_triples(np.asarray(array)):
            return from_links(((int(one), int(other), weight) for one, other, weight in array.real.tolist()), values)
    sides = _sides_of(array.shape, reach)
    if not is_numeric:
        raise InputError(f"an adjacency matrix must hold numbers, but this one holds {array.dtype}")
    return _from_matrix(array, sides, values)


def _are_triples(array: np.ndarray) -> bool:
    """Not points in space, nor a two-mode matrix of zeros and ones."""
    ends = array[:, :2]
    return not np.isin(array, (0, 1)).all() and bool(np.isfinite(ends).all() and (ends == ends.real.round()).all())


def _from_matrix(array: np.ndarray, sides: _Sides, values: LinkValues) -> Graph:
    matrix = np.asarray(np.ma.filled(array, 0))
    rows, columns = (~np.ma.getmaskarray(array) if values.keeps else matrix).nonzero()
    return _from_entries(sides, rows, columns, matrix[rows, columns], values)


def _from_entries(
    sides: _Sides, rows: np.ndarray, columns: np.ndarray, entries: np.ndarray, values: LinkValues
) -> Graph:
    names, others = sides
    height, first_column = len(names), 0 if others is None else len(names)
    names, columns = names if others is None else (*names, *others), columns + first_column
    is_finite, is_apart, pairs = np.isfinite(entries), rows != columns, np.column_stack([rows, columns])
    is_link = is_finite & (entries != 0)
    values.note_matrix(entries[is_link & is_apart])
    values.keep_matrix(pairs, entries, range(height), range(first_column, len(names)))
    doubts = missing_entry_warnings(int(np.count_nonzero(~is_finite & is_apart)))
    graph = linked(names, pairs[is_link], values, doubts)
    return _with_directions(graph, np.count_nonzero(is_link & is_apart) != 2 * graph.link_count)


def _from_table(table: Any, reach: Reach | None) -> Graph:
    values = LinkValues(keeps=reach is not None)
    table = with_coordinates(table)
    if table.columns.tolist() == [0, 1] and _are_points(table.to_numpy(), reach):
        return points_of_frame(table.set_axis(["x", "y"], axis=1))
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
            return _from_matrix(matrix, (tuple(table.index), None), values)
    has_named_rows = table.index.nlevels == 1 and table.index.is_unique
    has_named_rows &= table.index.dtype.kind not in "iu" or table.columns.name is not None  # as `pivot` leaves it
    if reach and reach.two_mode and has_named_rows and all(kind.kind in "biuf" for kind in table.dtypes):
        return _from_matrix(table.to_numpy(float, na_value=np.nan), (tuple(table.index), tuple(table)), values)
    return from_frame(table, reach)


def _from_dict(given: Mapping[Any, Any], reach: Reach | None) -> Graph:
    """Lists under titles such as source and target are a table's columns, unless those are nodes too."""
    if given and all(isinstance(row, Mapping) and row.keys() == given.keys() for row in given.values()):
        cells = np.array([[row[name] for name in given] for row in given.values()], object)
        if all(isinstance(cell, Real | np.bool_) for cell in cells.flat):  # as `to_dict` writes a matrix
            return _from_matrix(cells.astype(float), (tuple(given), None), LinkValues(keeps=reach is not None))
    titles = [key for key in islice(given, 50) if isinstance(key, str)]
    if _are_points(given.values(), reach) and not axes_in(Row(0, titles)):
        return as_points(given)
    if len(titles) == len(given) and (ends := named_ends(titles)):
        first, second = (given[titles[end]] for end in ends)
        are_columns = all(isinstance(each, list | tuple | np.ndarray) for each in given.values())
        if are_columns and len({len(each) for each in given.values()}) == 1 and len(first):
            if not any(isinstance(name, str) and name in given for name in (*first, *second)):
                return from_frame(_frame(given), reach)
    return from_neighbours(given, LinkValues(keeps=reach is not None))
