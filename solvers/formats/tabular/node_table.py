"""Merging a table of nodes into a network: isolated nodes, labels, coordinates and attributes."""

from dataclasses import replace

import numpy as np

from solvers.errors import Doubt, InputError, answer
from solvers.formats.common.builder import typed
from solvers.formats.common.cells import is_plain_whole, respelt
from solvers.formats.common.options import ReadOptions, about_table, entries_for
from solvers.formats.common.places import completed_coordinates, fit_the_globe, places_in
from solvers.formats.common.rows import Row
from solvers.formats.common.titles import GEOGRAPHIC_AXES, folded, is_called, named_ends
from solvers.formats.tabular.keyed_table import KeyedTable
from solvers.formats.tabular.roles import is_node_table
from solvers.graph import Graph, Names
from solvers.support import limits
from solvers.support.wording import counted, listed, shortened

_WITHOUT_NODES = answer("Read the links alone.", node_member="none")


def table_beside(tops: dict[str, list[Row]], options: ReadOptions) -> str | None:
    """Which of the files or sheets beside the links describes their nodes, by the first rows of each."""
    if (told := options.node_member) is not None:
        if told not in (*tops, "none"):
            raise InputError(f"there is no table {shortened(told)!r} beside the links")
        return told if told in tops else None
    found = [name for name, top in tops.items() if is_node_table(top, name)]
    if len(found) > 1 or (found and any(named_ends(top[0].cells) for top in tops.values() if top)):
        answers = (answer(f"{shortened(name)!r}.", node_member=name) for name in found)
        raise Doubt(
            "There are several tables. Which of them describes the nodes of these links?", *answers, _WITHOUT_NODES
        )
    return found[0] if found else None


def with_node_table(graph: Graph, name: str, rows: list[Row], options: ReadOptions) -> Graph:
    number = {str(each): node for node, each in enumerate(graph.names)}
    table, own = KeyedTable.of(rows, frozenset(number)), options.for_table("nodes")
    if number and not table.name_columns():
        problem = f"no column of {name!r} holds the names of the linked nodes, such as {listed([*number][:3])}"
        raise InputError(problem) if options.nodes else Doubt(f"{problem}. What is to be done?", _WITHOUT_NODES)
    with about_table("nodes"):
        key = table.name_column(*entries_for("points", own.name_column)[-1:]) if number else 0
        if row := table.overlong_row:
            raise InputError(f"line {row.line} of {name!r} has more cells than the table has columns")
        own_rows = _row_of_each_node(table, key, number, own)
    limits.NODES.check(len(number), "the network")
    added, absent = [*number][graph.node_count :], [each for each, node in number.items() if own_rows[node] < 0]
    notes = [f"nodes described by {name!r}" + (f", which adds {counted(len(added), 'isolated node')}" if added else "")]
    notes += [f"its names taken from the column {table.called(key)!r}"] * (len(table.titles) > 1)
    notes += [f"{what} skipped" for what in table.skipped]
    lacks = [f"{name!r} lacks {counted(len(absent), 'linked node')}: {listed(absent, 3)}."] * bool(absent)
    columns = {title: [*table.column(place), ""] for place, title in enumerate(table.titles) if title and place != key}
    columns = {title: [cells[row] for row in own_rows] for title, cells in columns.items()}
    places, is_geographic = _places(columns, len(number), graph)
    coordinates = completed_coordinates(places, notes)
    return replace(
        graph,
        indptr=np.pad(graph.indptr, (0, len(added)), mode="edge"),
        names=_extended(graph.names, added),
        notes=(*graph.notes, *notes),
        warnings=(*graph.warnings, *lacks),
        labels=_labels(columns, [*number], graph),
        coordinates=coordinates,
        is_geographic=is_geographic and fit_the_globe(coordinates),
        attributes={title: (*values, *[None] * len(added)) for title, values in graph.attributes.items()}
        | {title: typed(cells, has_semicolons=table.has_semicolons) for title, cells in columns.items()},
    )


def _row_of_each_node(table: KeyedTable, key: int, number: dict[str, int], options: ReadOptions) -> list[int]:
    """Or −1 for a node that has none. Also adds the nodes without links to `number`."""
    spellings, found, names = {folded(respelt(name)): name for name in number}, dict[int, int](), table.column(key)
    is_numbered, listed_names = all(map(is_plain_whole, spellings)), set(names)
    for row, name in enumerate(names):
        if name not in number and (alike := spellings.get(folded(respelt(name)))) not in listed_names:
            name = alike or (respelt(name) if is_numbered else name)
        first = found.setdefault(number.setdefault(name, len(number)), row) if name else row
        if table.rows[first].cells != table.rows[row].cells:
            question = f"line {table.rows[row].line}: {shortened(name)!r} has had another row. Which one counts?"
            options.reach.ask("repeats", question, "The first row of each node.")
    return [found.get(node, -1) for node in range(len(number))]


def _extended(names: Names, added: list[str]) -> Names:
    if not added:
        return names
    if isinstance(names, range | np.ndarray) and all(is_plain_whole(name) and len(name) < 19 for name in added):
        return np.concatenate([np.asarray(names, np.int64), np.array(added, np.int64)])
    return (*map(str, names), *added)


def _labels(columns: dict[str, list[str]], names: list[str], graph: Graph) -> tuple[str, ...] | None:
    titles = sorted((title for title in columns if is_called(title, "label") and any(columns[title])), key=str.lower)
    usual = [*graph.labels, *names[graph.node_count :]] if graph.labels else names
    labels = [cell or name for cell, name in zip(columns[titles[0]], usual, strict=True)] if titles else usual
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
