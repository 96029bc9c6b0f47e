"""GeoJSON points, as the rows of a table of points."""

import re
from typing import Any

from solvers.errors import InputError
from solvers.formats.common.document import Document
from solvers.formats.common.places import is_in_degrees
from solvers.formats.common.rows import Row
from solvers.formats.common.titles import axes_in
from solvers.formats.graphs.node_link import as_object

_MARK = re.compile(r'\s*\{.*?"(?:type"\s*:\s*"Feature(?:Collection)?"|features"\s*:\s*\[)', re.DOTALL)
_MOST_PROPERTIES = 200


def recognises(document: Document) -> bool:
    return bool(_MARK.match(document.head[:2000]))


def point_rows(content: Any) -> list[Row]:
    """The titles, and a row for each feature. Coordinates are degrees, unless the file names another system."""
    top = as_object(content)
    features = top.get("features") if top.get("type") != "Feature" else [top]
    if not isinstance(features, list) or not features:
        raise InputError("the GeoJSON has no features")
    crs = as_object(as_object(top.get("crs")).get("properties")).get("name")
    if re.search(r"\b(?:3857|3395|900913)$", str(crs)):
        raise InputError("the metres of its Mercator projection are true only at the equator; save it in WGS 84")
    is_planar = (crs and not is_in_degrees(crs)) or "not degrees" in str(top.get("description"))
    properties = [_properties(as_object(feature)) for feature in features]
    titles = list(dict.fromkeys(title for own in properties for title in own))[:_MOST_PROPERTIES]
    while stale := axes_in(titles):  # the geometry is what counts
        titles = [title for place, title in enumerate(titles) if place not in stale]
    rows = [Row(0, [*titles, *(("x", "y") if is_planar else ("lon", "lat"))])]
    for number, (feature, own) in enumerate(zip(features, properties, strict=True), 1):
        rows.append(Row(number, [*(own.get(title, "") for title in titles), *_place(as_object(feature), number)]))
    return rows


def _properties(feature: dict[str, Any]) -> dict[str, str]:
    given = {"id": feature.get("id")} | as_object(feature.get("properties"))
    return {title: str(value) for title, value in given.items() if isinstance(value, str | bool)}


def _place(feature: dict[str, Any], number: int) -> list[str]:
    geometry = as_object(feature.get("geometry"))
    kind, place = geometry.get("type"), geometry.get("coordinates")
    if kind == "MultiPoint" and isinstance(place, list) and len(place) == 1:
        kind, place = "Point", place[0]
    if geometry and kind != "Point":
        raise InputError(f"feature {number} is a {str(kind)[:40]}, and of GeoJSON only points are read")
    return [str(each) for each in place[:2]] if isinstance(place, list) and len(place) > 1 else ["", ""]
