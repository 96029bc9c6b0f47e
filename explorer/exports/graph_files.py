"""The annotated network, or a level of its hierarchy, as GraphML and GEXF. Both are written as streams."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import IO, Any
from xml.sax.saxutils import escape

from explorer.exports.node_table import TYPES, Columns, graph_of, node_columns
from explorer.exports.subject import Subject
from solvers.formats.common.xml_ids import ESCAPED_IDS, id_for
from solvers.graph import distinct_arcs

_XML_TYPES = {int: "long", float: "double", str: "string"}
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_ENTITIES = {'"': "&quot;", "\n": "&#10;", "\r": "&#13;", "\t": "&#9;"}
_LINKS_PER_CHUNK = 100_000
_GEPHI_SCALE = 1000


def write_graphml(subject: Subject, file: IO[bytes]) -> None:
    _write(file, _graphml(subject))


def write_gexf(subject: Subject, file: IO[bytes]) -> None:
    _write(file, _gexf(subject))


def _write(file: IO[bytes], lines: Iterable[str]) -> None:
    file.writelines(f"{line}\n".encode() for line in chain(['<?xml version="1.0" encoding="UTF-8"?>'], lines))


def _graphml(subject: Subject) -> Iterator[str]:
    types, rows = _table(subject)
    yield '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">'
    for name, kind in types.items():
        yield f'<key id="{name}" for="node" attr.name="{name}" attr.type="{kind}"/>'
    about = {name: text for name, text in (("problem", subject.question()), ("result", subject.outcome)) if text}
    names = [str(name) for name in graph_of(subject).names]
    ids = [id_for(name) for name in names]
    if ids != names:
        about[ESCAPED_IDS] = "In an id, _x0020_ stands for the character 0020, and so on. The attribute name is exact."
    yield from (f'<key id="{name}" for="graph" attr.name="{name}" attr.type="string"/>' for name in about)
    yield f'<graph edgedefault="{_kind(subject)}">'
    yield from (f'<data key="{name}">{_text(text)}</data>' for name, text in about.items())
    for node, row in zip(ids, rows, strict=True):
        data = "".join(f'<data key="{name}">{value}</data>' for name, value in row.items())
        yield f'<node id="{node}">{data}</node>'
    yield from (f'<edge source="{first}" target="{second}"/>' for first, second in _links(subject, ids))
    yield "</graph></graphml>"


def _gexf(subject: Subject) -> Iterator[str]:
    types, rows = _table(subject)
    own_places = ("name", "label", "x", "y")
    yield '<gexf xmlns="http://www.gexf.net/1.2draft" xmlns:viz="http://www.gexf.net/1.2draft/viz" version="1.2">'
    yield f"<meta><description>{_text(subject.statement())}</description></meta>"
    yield f'<graph defaultedgetype="{_kind(subject)}" mode="static"><attributes class="node" mode="static">'
    for name, kind in types.items():
        if name not in own_places:
            yield f'<attribute id="{name}" title="{name}" type="{kind}"/>'
    yield "</attributes><nodes>"
    for row in rows:
        values = "".join(f'<attvalue for="{name}" value="{row[name]}"/>' for name in row if name not in own_places)
        x, y = (f"{float(row[axis]) * _GEPHI_SCALE:.3f}" for axis in "xy")
        yield (
            f'<node id="{row["name"]}" label="{row.get("label", row["name"])}"><attvalues>{values}</attvalues>'
            f'<viz:position x="{x}" y="{y}" z="0"/></node>'
        )
    yield "</nodes><edges>"
    ids = _texts([str(name) for name in graph_of(subject).names])
    for index, (first, second) in enumerate(_links(subject, ids)):
        yield f'<edge id="{index}" source="{first}" target="{second}"/>'
    yield "</edges></graph></gexf>"


def _table(subject: Subject) -> tuple[dict[str, str], Iterator[dict[str, Any]]]:
    """Each column's XML type, and each node's escaped values without the empty ones."""
    chunks = node_columns(subject)
    first = next(chunks)

    def rows(columns: Columns) -> Iterator[dict[str, Any]]:
        for values in zip(*(cells if name in TYPES else _texts(cells) for name, cells in columns.items()), strict=True):
            yield {name: value for name, value in zip(columns, values, strict=True) if value is not None}

    types = {name: _XML_TYPES[TYPES.get(name, str)] for name in first}
    return types, chain.from_iterable(map(rows, chain([first], chunks)))


def _kind(subject: Subject) -> str:
    return "directed" if subject.recording.problem.follows_arcs(subject.graph) and subject.is_of_run else "undirected"


def _links(subject: Subject, ids: Sequence[str]) -> Iterator[tuple[str, str]]:
    graph = graph_of(subject)
    links = distinct_arcs(graph) if _kind(subject) == "directed" else graph.links
    for start in range(0, len(links), _LINKS_PER_CHUNK):
        subject.progress("Writing", start / len(links))
        yield from ((ids[first], ids[second]) for first, second in links[start : start + _LINKS_PER_CHUNK].tolist())


def _texts(cells: list[Any]) -> list[Any]:
    """Few columns hold anything to escape, and one look at the whole column shows that."""
    whole = "".join(filter(None, cells))
    return cells if _text(whole) == whole else [cell and _text(cell) for cell in cells]


def _text(value: str) -> str:
    """Escaped for content and attributes alike. Control characters, which XML cannot hold, are spelled out."""
    return escape(_NOT_IN_XML.sub(lambda match: repr(match[0])[1:-1], value), _ENTITIES)
