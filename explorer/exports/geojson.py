"""Points with what became of them, as GeoJSON (RFC 7946). It is written as a stream."""

import json
from typing import IO

from explorer.exports.node_table import node_columns
from explorer.exports.subject import Subject
from solvers.errors import InputError


def write_geojson(subject: Subject, file: IO[bytes]) -> None:
    """The node table's columns are the properties. Points that are not on the globe keep their own x and y."""
    if (points := subject.graph.points) is None:
        raise InputError("GeoJSON is for a table of points, and this network is none")
    places, node = points.places.copy(), 0
    about = subject.statement()
    if points.is_geographic:
        places[places[:, 0] > 180, 0] -= 360
    else:
        about += " The coordinates are the source's x and y, not degrees."
    file.write(f'{{"type": "FeatureCollection", "description": {json.dumps(about)}, "features": ['.encode())
    for columns in node_columns(subject):
        for cells in zip(*columns.values(), strict=True):
            properties = {name: cell for name, cell in zip(columns, cells, strict=True) if name not in ("x", "y")}
            geometry = {"type": "Point", "coordinates": places[node].tolist()}
            feature = json.dumps({"type": "Feature", "geometry": geometry, "properties": properties})
            file.write(f"{',' if node else ''}\n{feature}".encode())
            node += 1
    file.write(b"\n]}\n")
