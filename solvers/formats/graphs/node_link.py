"""JSON: node-link data (networkx, D3, graphology, vis, JSON Graph), Cytoscape's elements, and lists of pairs."""

import json
import re
from typing import Any

import numpy as np

from solvers.errors import InputError
from solvers.formats.common.builder import Builder
from solvers.formats.common.cells import is_count
from solvers.formats.common.document import Document, fault
from solvers.formats.common.places import is_in_degrees
from solvers.formats.common.titles import named_ends
from solvers.support import limits

_START = re.compile(r'\s*(\{\s*["}]|\[\s*(\{\s*"|\[\s*["\d-]))')
_STRING = re.compile(rb'"(?>(?:[^"\\]++|\\.)*)"?')


class _Number(str):
    """A JSON number, kept as it was written."""


def recognises(document: Document) -> bool:
    return bool(_START.match(document.head))


def read(document: Document) -> Builder:
    content = parsed(document)
    builder = Builder(document.options)
    nodes, links = _parts(content, document, builder)
    key = next((key for key in ("id", "key", "name") if nodes and all(key in node for node in nodes)), None)
    if key is None and any("id" in node for node in nodes):
        raise InputError(f"node {next(index for index, node in enumerate(nodes, 1) if 'id' not in node)} has no id")
    ends = [end for index, link in enumerate(links, 1) for end in _ends(link, index, key or "index")]
    names = [as_name(node[key], f"node {index}") for index, node in enumerate(nodes, 1)] if key else []
    could_be_positions = all(isinstance(end, _Number) and is_count(end) and int(end) < len(nodes) for end in ends)
    # Older D3 and networkx data refers to nodes by their position in the list.
    by_position = bool(nodes) and could_be_positions and (key == "name" or not set(ends) <= set(names))
    if key is None or (by_position and key == "name" and len(set(names)) < len(names)):
        names = [str(index) for index in range(len(nodes))]
    for index, (name, node) in enumerate(zip(names, nodes, strict=True), 1):
        _add_node(builder, name, node, key, f"node {index}")
    for first, second, given in zip(ends[::2], ends[1::2], links, strict=True):
        link = as_object(given)
        first, second = (names[int(first)], names[int(second)]) if by_position else (str(first), str(second))
        builder.link(first, second, link.get("undirected") is True or link.get("directed") is False)
        builder.describe_link(_further_fields(given))
    if by_position and links and key:
        builder.notes.append("links refer to nodes by position")
    return builder


def _add_node(builder: Builder, name: str, node: dict[str, Any], key: str | None, place: str) -> None:
    number, fields = builder.declare(name, place), as_object(node.get("attributes")) | node
    label = fields.get("label", fields.get("name"))
    if isinstance(label, str) and label != name:
        builder.label(number, as_name(label, place))
    further = {title: value for title, value in fields.items() if title != key}
    builder.describe(number, as_object(node.get("metadata")) | further)
    if position := as_object(fields.get("position")):
        builder.place(number, position.get("x"), position.get("y"), downwards=True)
    elif not isinstance(fields.get("pos"), list):
        builder.place(number, fields.get("x"), fields.get("y"))
    elif len(fields["pos"]) >= 2:
        builder.place(number, *fields["pos"][:2])


def parsed(document: Document) -> Any:
    signs = np.frombuffer(_STRING.sub(b"", document.data), np.uint8) | 0x20  # folds [ onto { and ] onto }
    opens = signs[(signs == ord("{")) | (signs == ord("}"))] == ord("{")
    limits.DEPTH.check(int(np.cumsum(np.where(opens, 1, -1)).max(initial=0)), "the nesting")
    try:
        return json.loads(document.data.decode(), parse_int=_Number, parse_float=_Number, parse_constant=_Number)
    except json.JSONDecodeError as error:
        raise fault(error.lineno, f"the JSON is broken: {error.msg.lower()}") from None


def as_object(value: Any) -> dict[str, Any]:
    return value if isinstance(value, dict) else {}


def _parts(content: Any, document: Document, builder: Builder) -> tuple[list[dict[str, Any]], list[Any]]:
    """The nodes and the links, wherever this dialect keeps them."""
    top = {key.lower(): value for key, value in as_object(content).items()}
    if isinstance(graphs := top.get("graphs"), list) and graphs:
        document.check_wanted_graph(len(graphs), builder.notes)
        top = as_object(graphs[document.wanted_graph - 1])
    elif "nodes" not in top and as_object(top.get("graph")).keys() & {"nodes", "edges", "links"}:
        top = top["graph"]
    kind = as_object(top.get("options")).get("type")
    builder.directed = top.get("directed") is True or kind == "directed"
    builder.is_ordered = top.get("directed") is not False and kind != "undirected"
    builder.is_geographic = is_in_degrees(as_object(top.get("graph")).get("crs"))
    content = top.get("elements", top or content)
    if isinstance(content, list):
        nodes, links = [], []
        for item in map(_flattened, content):
            if isinstance(item, dict) and "id" in item and "source" not in item and not named_ends(list(item)):
                nodes.append(item)
            else:
                links.append(item)
        return nodes, links
    parts = as_object(content)
    link_key = next((key for key in ("links", "edges", "adjacency") if key in parts), None)
    filled_lists = {key for key, value in parts.items() if isinstance(value, list) and value}
    if link_key is None and ("nodes" not in parts or filled_lists - {"nodes", "graph"}):
        raise InputError("the JSON has no list named 'links' or 'edges'")
    nodes, links = parts.get("nodes", []), parts.get(link_key or "", [])
    if isinstance(nodes, dict):
        nodes = [as_object(fields) | {"id": name} for name, fields in nodes.items()]
    if not isinstance(nodes, list) or not isinstance(links, list):
        raise InputError("the JSON's nodes and links must be lists")
    nodes = [_flattened(node) if isinstance(node, dict) else {"id": node} for node in nodes]
    if link_key == "adjacency":
        if len(links) != len(nodes) or not all(isinstance(row, list) for row in links):
            raise InputError("'adjacency' must hold one list for each node")
        links = [[node.get("id"), other] for node, row in zip(nodes, links, strict=True) for other in row]
        builder.lists_both_ways = not builder.directed
    return nodes, [_flattened(link) for link in links]


def _flattened(item: Any) -> Any:
    """Cytoscape keeps an element's fields under `data`."""
    return item | item["data"] if isinstance(item, dict) and isinstance(item.get("data"), dict) else item


def _further_fields(link: Any) -> dict[str, Any]:
    """What a link has beside its ends."""
    if isinstance(link, list):
        return as_object(link[-1]) or ({"value": link[2]} if len(link) > 2 else {})
    if len(link) == 2:
        return {}
    fields = link | as_object(link.get("attributes")) | as_object(link.get("metadata"))
    ends = () if "source" in link and "target" in link else named_ends(list(link)) or ()
    return {title: value for place, (title, value) in enumerate(fields.items()) if place not in ends}


def _ends(link: Any, index: int, node_key: str) -> list[str]:
    if isinstance(link, dict) and "source" in link and "target" in link:
        link = [link["source"], link["target"]]
    elif isinstance(link, dict):
        values = list(link.values())
        link = [values[place] for place in named_ends(list(link)) or ()]
    if not isinstance(link, list) or not 2 <= len(link) <= 3:
        raise InputError(f"link {index} needs a source and a target")
    # D3 replaces the ends by the nodes themselves once a simulation has run.
    return [as_name(end.get(node_key) if isinstance(end, dict) else end, f"link {index}") for end in link[:2]]


def as_name(value: Any, place: str) -> str:
    if isinstance(value, list):  # a tuple in networkx
        return f"({', '.join(as_name(part, place) for part in value)})"
    if not isinstance(value, str) or re.search("[\ud800-\udfff]", value):
        raise InputError(f"{place}: a node's id must be a number or valid text")
    return value
