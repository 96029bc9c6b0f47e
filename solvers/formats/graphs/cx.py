"""Cytoscape's and NDEx's CX and CX2: a JSON list of named aspects, each of which may come in several pieces."""

import re
from collections import defaultdict
from typing import Any

from solvers.errors import InputError
from solvers.formats.common.builder import Builder
from solvers.formats.common.cells import is_count
from solvers.formats.common.document import Document, check_link_count
from solvers.formats.graphs.node_link import as_name, as_object, parsed
from solvers.support.wording import shortened

_START = re.compile(
    r'\s*\[\s*\{\s*"(?:CXVersion"|hasFragments"|'
    r'(?:numberVerification|metaData|attributeDeclarations|networkAttributes|@context|nodes|edges)"\s*:\s*\[)'
)

Aspects = defaultdict[str, list[dict[str, Any]]]


def recognises(document: Document) -> bool:
    return bool(_START.match(document.head))


def read(document: Document) -> Builder:
    aspects, builder = _aspects(parsed(document)), Builder(document.options)
    builder.labels_are_names = builder.is_ordered = builder.sounds_directed = True
    for status in aspects["status"]:
        if status.get("success") is False:
            raise InputError(f"the program that wrote it reported a failure: {shortened(str(status.get('error')))!r}")
    if not aspects["nodes"]:
        raise InputError("the CX has no aspect named 'nodes'")
    _add_nodes(aspects, builder)
    apart = _attributes(aspects["edgeAttributes"])
    for index, edge in enumerate(aspects["edges"], 1):
        if not edge.keys() >= {"s", "t"}:
            raise InputError(f"edge {index} needs a source 's' and a target 't'")
        builder.link(as_name(edge["s"], f"edge {index}"), as_name(edge["t"], f"edge {index}"))
        builder.describe_link(apart.get(str(edge.get("@id")), {}) | as_object(edge.get("v")))
    for entry in aspects["metaData"]:
        if entry.get("name") == "edges" and is_count(announced := str(entry.get("elementCount"))):
            check_link_count(int(announced), builder.link_count, document.options)
    if (networks := len(aspects["cySubNetworks"])) > 1:
        question = f"The file holds {networks} networks, of which none can be read alone. Are they meant together?"
        document.options.reach.ask("graphs", question, "Yes, read them as one.")
    return builder


def _aspects(content: Any) -> Aspects:
    if not isinstance(content, list):
        raise InputError("CX is a list of aspects, and this JSON is not")
    aspects: Aspects = defaultdict(list)
    for piece in content:
        for name, elements in as_object(piece).items():
            if isinstance(elements, list):
                aspects[name] += map(as_object, elements)
    return aspects


def _attributes(entries: list[dict[str, Any]]) -> defaultdict[str, dict[str, Any]]:
    """By the id of the node or edge that has them."""
    found: defaultdict[str, dict[str, Any]] = defaultdict(dict)
    for entry in entries:
        found[str(entry.get("po"))][str(entry.get("n"))] = entry.get("v")
    return found


def _add_nodes(aspects: Aspects, builder: Builder) -> None:
    """CX2 keeps a node's name and place in the node. CX may keep them in aspects of their own."""
    titles, defaults = {}, {}
    for declarations in aspects["attributeDeclarations"]:
        for title, declaration in as_object(declarations.get("nodes")).items():
            alias = str(as_object(declaration).get("a", title))
            titles[alias], defaults[title] = title, as_object(declaration).get("v")
    apart = _attributes(aspects["nodeAttributes"])
    places = {str(entry.get("node")): entry for entry in aspects["cartesianLayout"]}
    for index, node in enumerate(aspects["nodes"], 1):
        key = as_name(node.get("@id", node.get("id")), f"node {index}")
        number = builder.declare(key, f"node {index}")
        values = {titles.get(alias, alias): value for alias, value in as_object(node.get("v")).items()}
        name = node.get("n") or values.get("name") or apart[key].get("name")
        if isinstance(name, str):
            builder.label(number, as_name(name, f"node {index}"))
        builder.describe(number, defaults | apart[key] | values)
        place = places.get(key, node)
        builder.place(number, place.get("x"), place.get("y"), downwards=True)
