"""One row for each node: what became of it, when and why."""

import csv
import io
import json
from collections.abc import Iterable, Iterator
from typing import IO, Any

import numpy as np

from explorer.exports.subject import Subject
from solvers.analysis.hierarchy import Hierarchy, Level
from solvers.analysis.node_roles import ROLE_NAMES
from solvers.errors import InputError
from solvers.graph import Graph, labels_of
from solvers.problem.definition import Pins

Columns = dict[str, list[Any]]

TYPES: dict[str, type] = dict.fromkeys(("probability", "x", "y", "cost", "weight", "distance", "tokens"), float) | {
    "step": int,
    "zero_injection": int,
    "domain_size": int,
    "observes": int,
    "lost": int,
    "degree": int,
}
"""The columns that are not text."""

_ROWS_PER_CHUNK = 20_000
_MOST_NAMES_IN_A_CELL = 100
_FORMULA_STARTS = ("=", "+", "-", "@", "＝", "＋", "－", "＠")


def graph_of(subject: Subject) -> Graph:
    if not subject.level:
        return subject.graph
    levels = subject.hierarchy.levels
    if subject.level >= len(levels):
        raise InputError(f"there is no level {subject.level}: the hierarchy has the levels 0 to {len(levels) - 1}")
    return levels[subject.level].graph


def node_columns(subject: Subject) -> Iterator[Columns]:
    """The table of the subject's level, some rows at a time. None is an empty cell."""
    graph, level, problem = graph_of(subject), subject.level, subject.recording.problem
    # The hierarchy is of the plain problem, and would not go with a variant's set.
    hierarchy = Hierarchy([Level.of_input(graph)], []) if problem.variants and subject.is_of_run else subject.hierarchy
    facts = subject.recording.facts if subject.is_of_run else None
    pins = pin_words(problem.pins) if facts or not problem.variants else {}
    places = subject.graph.points.places if subject.graph.points else subject.placement.positions
    positions, owners = places[hierarchy.levels[level].origins], hierarchy.owners(level)
    sizes = hierarchy.domain_sizes(level) if level else None
    for start in range(0, max(graph.node_count, 1), _ROWS_PER_CHUNK):
        subject.progress("Writing", start / max(graph.node_count, 1))
        nodes = np.arange(start, min(start + _ROWS_PER_CHUNK, graph.node_count))
        columns: Columns = {"name": [str(name) for name in graph.names_of(nodes)]}
        if graph.labels:
            columns["label"] = labels_of(graph, nodes)
        if facts:
            columns |= _as_text(facts.columns(nodes))
        if facts and subject.roles is not None:
            columns["role"] = ROLE_NAMES[subject.roles[nodes]].tolist()
        if sizes is not None:
            columns["domain_size"] = sizes[nodes].tolist()
        columns["x"], columns["y"] = positions[nodes].astype(float).round(6).T.tolist()
        for upper, owner in enumerate(owners, level + 1):
            columns[f"domain_{upper}"] = [str(name) for name in hierarchy.levels[upper].graph.names_of(owner[nodes])]
        if pins:
            columns["pin"] = [pins.get(node) for node in hierarchy.levels[level].origins[nodes].tolist()]
        # These come after all that programs may have read by its place.
        columns |= {name: columns.pop(name) for name in ("observes", "lost") if name in columns}
        columns["degree"] = (graph.indptr[nodes + 1] - graph.indptr[nodes]).tolist()
        if facts and (proof := subject.recording.proof):
            columns["tokens"] = [float(each * proof.part) if each else 0.0 for each in proof.parts[nodes].tolist()]
        yield columns


def pin_words(pins: Pins) -> dict[int, str]:
    return dict.fromkeys(pins.occupied, "occupied") | dict.fromkeys(pins.forbidden, "forbidden")


def _as_text(facts: Columns) -> Columns:
    facts["observer"] = [None if name is None else str(name) for name in facts["observer"]]
    if "target" in facts:
        facts["target"] = ["yes" if is_target else "no" for is_target in facts["target"]]
    return facts


def write_csv(subject: Subject, file: IO[bytes]) -> None:
    write_table(node_columns(subject), "" if subject.is_plain else subject.statement(_MOST_NAMES_IN_A_CELL), file)


def write_table(chunks: Iterable[Columns], problem: str, file: IO[bytes]) -> None:
    """CSV has no comments, so the problem stands in the first row of a last column."""
    # The byte-order mark tells Excel that this is UTF-8.
    text = io.TextIOWrapper(file, "utf-8-sig", newline="")
    writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC)
    try:
        for index, columns in enumerate(chunks):
            if problem:
                rows = range(len(columns["name"]))
                columns["problem"] = [None if index or row else problem for row in rows]
            if index == 0:
                writer.writerow(columns)
            cells = (values if name in TYPES else map(inert, values) for name, values in columns.items())
            writer.writerows(zip(*cells, strict=True))
    finally:
        text.detach()


def inert(text: str | None) -> str | None:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    return f"'{text}" if text and (text.lstrip().startswith(_FORMULA_STARTS) or text[0] in "\t\r\n") else text


def why_no_geojson(graph: Graph) -> str:
    """Empty for points on the globe. Every program would read any other coordinates as degrees."""
    if graph.points is None:
        return "GeoJSON is for a table of points, and this network is none"
    if not graph.points.is_geographic:
        return "GeoJSON holds only longitudes and latitudes, and these points have x and y; write them as .csv"
    return ""


def write_geojson(subject: Subject, file: IO[bytes]) -> None:
    """By RFC 7946, and as a stream. The node table's columns are the properties."""
    if (reason := why_no_geojson(subject.graph)) or subject.graph.points is None:
        raise InputError(reason)
    places, about, node = subject.graph.points.places.copy(), subject.statement(), 0
    places[places[:, 0] > 180, 0] -= 360
    file.write(f'{{"type": "FeatureCollection", "description": {json.dumps(about)}, "features": ['.encode())
    for columns in node_columns(subject):
        for cells in zip(*columns.values(), strict=True):
            properties = {name: cell for name, cell in zip(columns, cells, strict=True) if name not in ("x", "y")}
            geometry = {"type": "Point", "coordinates": places[node].tolist()}
            feature = json.dumps({"type": "Feature", "geometry": geometry, "properties": properties})
            file.write(f"{',' if node else ''}\n{feature}".encode())
            node += 1
    file.write(b"\n]}\n")
