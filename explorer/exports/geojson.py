"""Points with what became of them, as GeoJSON (RFC 7946). It is written as a stream."""

import json
from typing import IO

from explorer.exports.node_table import node_columns
from explorer.exports.subject import Subject
from solvers.errors import InputError
from solvers.graph import Graph


def refusal(graph: Graph) -> str:
    """Empty for points on the globe. Every program would read any other coordinates as degrees."""
    if graph.points is None:
        return "GeoJSON is for a table of points, and this network is none"
    if not graph.points.is_geographic:
        return "GeoJSON holds only longitudes and latitudes, and these points have x and y; write them as .csv"
    return ""


def write_geojson(subject: Subject, file: IO[bytes]) -> None:
    """The node table's columns are the properties."""
    if (reason := refusal(subject.graph)) or subject.graph.points is None:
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
