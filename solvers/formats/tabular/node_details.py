"""Merging a table of nodes into a network: isolated nodes, labels, coordinates and attributes."""

from dataclasses import replace

import numpy as np

from solvers.errors import InputError
from solvers.formats.common.builder import typed
from solvers.formats.common.cells import MISSING, is_plain_whole, respelt
from solvers.formats.common.headers import plain
from solvers.formats.common.places import GEOGRAPHIC_AXES, completed_coordinates, fit_the_globe, places_in
from solvers.formats.common.rows import Row
from solvers.formats.tabular.keyed_table import KeyedTable
from solvers.formats.tabular.node_table import LABEL_TITLES
from solvers.graph import Graph, Names
from solvers.support import limits
from solvers.support.wording import counted, listed


def with_node_table(graph: Graph, name: str, rows: list[Row], *, is_required: bool) -> Graph:
    """A table that fits none of the nodes is an error if the user gave it, and a doubt if it only lay beside them."""
    number = {str(each): node for node, each in enumerate(graph.names)}
    table = KeyedTable.of(rows, frozenset(number))
    titles, rows, keys = table.titles, table.rows, table.name_columns() if number else [0]
    if not keys:
        problem = f"no column of {name!r} holds the names of the linked nodes, such as {listed([*number][:3])}"
        if is_required:
            raise InputError(problem)
        return replace(graph, warnings=(*graph.warnings, f"A table of nodes was left out: {problem}."))
    key = keys[0]
    own_rows, warnings = _row_of_each_node(rows, key, number, name)
    if table.counts_rows(key) and (rivals := [each for each in keys if table.column(each) != table.column(key)]):
        taken, rival = table.called(key), table.called(rivals[0])
        warnings.append(f"The names in {name!r} were taken from the column {taken!r}, but may be in {rival!r}.")
    if table.overlong_row:
        warnings.append(f"Line {table.overlong_row.line} of {name!r} has more cells than the table has columns.")
    limits.NODES.check(len(number), "the network")
    added = [*number][graph.node_count :]
    notes = [f"nodes described by {name!r}" + (f", which adds {counted(len(added), 'isolated node')}" if added else "")]
    if len(titles) > 1:
        notes.append(f"its names taken from the column {table.called(key)!r}")
    notes += [f"{what} skipped" for what in table.skipped]
    columns = {
        title: [_cell(row, place) for row in own_rows] for place, title in enumerate(titles) if title and place != key
    }
    by_plain_title = {plain(title): cells for title, cells in columns.items()}
    labels = _labels(by_plain_title, [*number], graph)
    places, is_geographic = _places(columns, len(number), graph)
    coordinates = completed_coordinates(places, notes)
    return replace(
        graph,
        indptr=np.pad(graph.indptr, (0, len(added)), mode="edge"),
        names=_extended(graph.names, added),
        notes=(*graph.notes, *notes),
        warnings=(*graph.warnings, *warnings),
        labels=labels,
        coordinates=coordinates,
        is_geographic=is_geographic and fit_the_globe(coordinates),
        attributes={title: (*values, *[None] * len(added)) for title, values in graph.attributes.items()}
        | {title: typed(cells, has_semicolons=table.has_semicolons) for title, cells in columns.items()},
    )


def _row_of_each_node(
    rows: list[Row], key: int, number: dict[str, int], table: str
) -> tuple[list[Row | None], list[str]]:
    """Also adds the nodes without links to `number`."""
    spelling = {respelt(name): name for name in number}
    is_numbered = all(map(is_plain_whole, spelling))
    found: dict[int, Row] = {}
    repeated, nameless = [], 0
    for row in rows:
        name = row.cells[key] if key < len(row.cells) else ""
        if name not in number:
            name = _cell(row, key)
            if is_numbered:
                name = spelling.get(respelt(name), respelt(name))
        if not name:
            nameless += 1
        elif found.setdefault(number.setdefault(name, len(number)), row) is not row:
            repeated.append(name)
    warnings = []
    if absent := [name for name, node in number.items() if node not in found]:
        warnings.append(f"{table!r} lacks {counted(len(absent), 'linked node')}: {listed(absent, 3)}.")
    if repeated:
        warnings.append(f"{table!r} has several rows for {listed(repeated, 3)}, and the first was used.")
    if nameless:
        warnings.append(f"{table!r} has {counted(nameless, 'row')} with a missing name, left out.")
    return [found.get(node) for node in range(len(number))], warnings


def _cell(row: Row | None, place: int) -> str:
    """Empty for a missing value."""
    if row is None or place >= len(row.cells):
        return ""
    cell = row.cells[place]
    return "" if cell in MISSING and not row.quotes(cell) else cell


def _extended(names: Names, added: list[str]) -> Names:
    if not added:
        return names
    if isinstance(names, range | np.ndarray) and all(is_plain_whole(name) and len(name) < 19 for name in added):
        return np.concatenate([np.asarray(names, np.int64), np.array(added, np.int64)])
    return (*map(str, names), *added)


def _labels(columns: dict[str, list[str]], names: list[str], graph: Graph) -> tuple[str, ...] | None:
    cells = next((columns[title] for title in LABEL_TITLES if any(columns.get(title, ()))), None)
    usual = [*graph.labels, *names[graph.node_count :]] if graph.labels else names
    labels = usual if cells is None else [cell or name for cell, name in zip(cells, usual, strict=True)]
    return None if labels == names else tuple(labels)


def _places(columns: dict[str, list[str]], count: int, graph: Graph) -> tuple[np.ndarray, bool]:
    """Also whether they are said to be on the globe. The table's own win over the network's."""
    places = np.full((count, 2), np.nan)
    if graph.coordinates is not None:
        places[: graph.node_count] = graph.coordinates
    for axes in ([("x", "y")], GEOGRAPHIC_AXES):
        if (given := places_in(columns, axes)) is not None:
            return np.where(np.isnan(given), places, given), axes is GEOGRAPHIC_AXES
    return places, graph.is_geographic
