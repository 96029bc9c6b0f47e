"""The Graph Modelling Language: nested lists of keys and values."""

import html
import re
from collections.abc import Iterator
from typing import Any

from solvers.errors import InputError
from solvers.formats.common.builder import Builder
from solvers.formats.common.document import Document, fault
from solvers.formats.common.places import is_in_degrees
from solvers.support import limits
from solvers.support.wording import shortened

_START = re.compile(
    r"""(?>(?:\s++|\#[^\n]*+|(?!graph\b)\w++[ \t]++(?:"[^"]*+"|[^\s\[]++))*)graph\s*\[""", re.IGNORECASE
)
# A backslash before a quote is not GML, but several programs write it. At the end of a line it is a backslash.
_TOKEN = re.compile(r'''"(?>(?:[^"\\]++|\\"(?![ \t]*(?:\n|\]))|\\)*)"|\#[^\n]*|[\[\]]|[^\s\[\]"]+|"''')
_ENTITY = re.compile(r"&(?:#\d{1,7}|#[xX][0-9a-fA-F]{1,6}|\w{2,10});")


def recognises(document: Document) -> bool:
    return bool(_START.match(document.head))


def read(document: Document) -> Builder:
    builder, graphs = Builder(document.options), 0
    builder.labels_are_names, wanted = True, document.wanted_graph
    for line, path, values in _lists(document):
        if path == ["graph"]:
            graphs += 1
            builder.directed |= graphs == wanted and values.get("directed") == "1"
            builder.is_geographic |= graphs == wanted and is_in_degrees(values.get("crs"))
        elif graphs == wanted - 1 and path == ["graph", "node"]:
            node = builder.declare(_identifier(values, "id", line), f"line {line}")
            builder.label(node, values.get("label", values.get("name")))
            builder.describe(node, values)
            graphics = values.get("graphics")
            place = graphics if isinstance(graphics, dict) else values
            builder.place(node, place.get("x"), place.get("y"))
        elif graphs == wanted - 1 and path == ["graph", "edge"]:
            source, target = _identifier(values, "source", line), _identifier(values, "target", line)
            builder.link(source, target, is_two_way=values.get("directed") == "0")
            builder.describe_link(values)
    if not graphs:
        raise InputError("there is no 'graph [ … ]' in it")
    document.check_wanted_graph(graphs, builder.notes)
    return builder


def _identifier(values: dict[str, Any], key: str, line: int) -> str:
    value = values.get(key)
    if not isinstance(value, str):
        raise fault(line, f"this {'node' if key == 'id' else 'edge'} has no {key}")
    return value


def _lists(document: Document) -> Iterator[tuple[int, list[str], dict[str, Any]]]:
    """Each list as it closes, with its first line and its path of keys. Nodes and edges are not kept."""
    text, deepest = document.data.decode(), limits.DEPTH.value
    path: list[str] = []
    stack: list[tuple[int, dict[str, Any]]] = [(1, {})]
    key, line, counted_to = None, 1, 0
    for count, match in enumerate(_TOKEN.finditer(text)):
        token = match[0]
        line, counted_to = line + text.count("\n", counted_to, match.start()), match.start()
        if count % 65536 == 0:
            document.progress("Reading the file", counted_to / len(text))
        if token[0] == "#":
            continue
        if token == '"':
            raise fault(line, "a quotation mark is never closed")
        if key is None and token == "]" and path:
            opened, values = stack.pop()
            yield opened, path, values
            closed = path.pop()
            if len(path) > 1:
                stack[-1][1][closed] = values
        elif key is None:
            if not (token[0].isalpha() or token[0] == "_"):
                raise fault(line, f"expected a key, but found {shortened(token)!r}")
            key = token.lower()
        elif token == "[":
            if len(path) >= deepest:
                raise limits.DEPTH.refusal(f"line {line}: the nesting")
            path.append(key)
            stack.append((line, {}))
            key = None
        elif token == "]":
            raise fault(line, f"the key {shortened(key)!r} has no value")
        else:
            stack[-1][1][key], key = _value(token), None
    if path or key:
        raise fault(stack[-1][0] if path else line, "the file ends before this is complete")


def _value(token: str) -> str:
    if token[0] != '"':
        return token
    return _ENTITY.sub(lambda entity: html.unescape(entity[0]), token[1:-1].replace('\\"', '"'))
