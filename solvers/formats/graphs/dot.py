"""Graphviz's DOT language, parsed by Lark."""

import re
from itertools import pairwise, product
from typing import Any

from solvers.formats.common.builder import Builder
from solvers.formats.common.cells import is_count
from solvers.formats.common.document import Document, fault
from solvers.formats.common.options import ReadOptions
from solvers.support import limits
from solvers.support.wording import shortened

_START = re.compile(
    r"(?>(?:\s++|//[^\n]*+|\#[^\n]*+|/\*.*?\*/)*)"
    r'(?:strict\s+)?(?:di)?graph\b\s*(?:"[^"]*"|[\w.-]+)?\s*(?://[^\n]*\s*)?\{',
    re.IGNORECASE | re.DOTALL,
)
_GRAMMAR = r"""
    start: "strict"i? (GRAPH | DIGRAPH) [name] "{" _statement* "}" ";"?
    _statement: (chain | defaults | setting) ";"?
    defaults: (GRAPH | NODE | EDGE) attributes
    setting: name "=" name
    chain: _operand (ARROW _operand)* [attributes]
    _operand: nodes | subgraph
    nodes: node ("," node)*
    node: name (":" name (":" name)?)?
    subgraph: ["subgraph"i [name]] opening _statement* "}"
    opening: "{"
    attributes: ("[" (attribute (";" | ",")?)* "]")+
    attribute: name ["=" name]
    name: WORD | NUMBER | HTML | STRING ("+" STRING)*

    GRAPH: "graph"i
    DIGRAPH: "digraph"i
    NODE: "node"i
    EDGE: "edge"i
    ARROW: "--" | "->"
    WORD: /(?:[A-Za-z_]|[^\x00-\x7f])(?:\w|[^\x00-\x7f])*/
    NUMBER: /-?(?:\.\d++|\d++(?>(?:\.\d*+)?))(?![A-Za-z_.])/
    STRING: /"(?>(?:[^"\\]++|\\[\s\S])*)"/
    HTML: /<(?>(?:[^<>]++|<[^<>]*+>)*)>/
    %ignore /\s+/ | /\/\/[^\n]*/ | /\#[^\n]*/ | /\/\*[\s\S]*?\*\//
"""
_STYLES = {"penwidth", "arrowsize", "fontsize", "minlen", "pos", "lp", "color"}


def recognises(document: Document) -> bool:
    return bool(_START.match(document.head))


def read(document: Document) -> Builder:
    import lark

    reader, depth, line = _Reader(document.options), 0, 1
    text = document.data.decode()
    parser = lark.Lark(_GRAMMAR, parser="lalr", lexer="basic", transformer=reader)
    try:
        parsing = parser.parse_interactive(text)
        for count, token in enumerate(parsing.iter_parse()):
            line = token.line or line
            if token.type in ("LBRACE", "RBRACE"):
                depth += 1 if token == "{" else -1
                limits.DEPTH.check(depth, f"line {line}: the nesting")
            if count % 8192 == 0:
                document.progress("Reading the file", (token.start_pos or 0) / len(text))
        parsing.feed_eof()
    except lark.UnexpectedCharacters as error:
        found = shortened(text[error.pos_in_stream :].partition("\n")[0], 20)
        raise fault(error.line, f"{found!r} is not valid DOT; names with other signs need quotes") from None
    except lark.UnexpectedToken as error:
        found = "the end of the file" if error.token.type == "$END" else repr(shortened(str(error.token)))
        raise fault(line, f"{found} was not expected here") from None
    reader.use_name_attributes()
    return reader.builder


class _Reader:
    """Lark calls the method named like each rule as it completes. Statements return the nodes that they hold."""

    def __init__(self, options: ReadOptions) -> None:
        self.builder = Builder(options)
        self._subgraphs: dict[str, dict[int, None]] = {}
        self._given_names: dict[int, str] = {}
        self._defaults: list[dict[str, dict[str, str]]] = [{"graph": {}, "node": {}, "edge": {}}]
        """For each open subgraph, the attributes that its new nodes and links start with."""
        self._node_count, self._ids_are_numbers = 0, True

    def use_name_attributes(self) -> None:
        """igraph numbers its nodes and gives each a `name`. Names that cannot stand for the ids are labels."""
        given = self._given_names
        if given and self._ids_are_numbers and len(set(given.values())) == self._node_count:
            self.builder.names = tuple(given[node] for node in range(self._node_count))
        else:
            for node in given.keys() - self.builder.labels.keys():
                self.builder.label(node, given[node])

    def name(self, tokens: list[Any]) -> str:
        if tokens[0].type == "STRING":
            return "".join(token[1:-1] for token in tokens).replace("\\\n", "").replace('\\"', '"')
        return str(tokens[0][1:-1] if tokens[0].type == "HTML" else tokens[0])

    def node(self, parts: list[str]) -> int:
        number = self.builder.node(parts[0])  # the rest is a port
        if number == self._node_count:
            self._node_count += 1
            self._ids_are_numbers &= is_count(parts[0])
            self.builder.describe(number, self._defaults[-1]["node"])
        return number

    def nodes(self, numbers: list[int]) -> list[int]:
        return numbers

    def attribute(self, parts: list[Any]) -> tuple[str, str]:
        return parts[0], parts[1] or ""

    def attributes(self, pairs: list[tuple[str, str]]) -> dict[str, str]:
        return dict(pairs)

    def defaults(self, parts: list[Any]) -> list[int]:
        kind, scope = parts[0].lower(), self._defaults[-1]
        scope[kind] = scope[kind] | parts[1]
        return []

    def setting(self, parts: list[Any]) -> list[int]:
        return []

    def opening(self, parts: list[Any]) -> list[int]:
        self._defaults.append(dict(self._defaults[-1]))
        return []

    def subgraph(self, parts: list[Any]) -> tuple[int, ...]:
        self._defaults.pop()
        # A name that is used again reopens the same subgraph.
        members = self._subgraphs.setdefault(parts[0], {}) if parts[0] is not None else {}
        members.update(dict.fromkeys(node for statement in parts[1:] for node in statement))
        return tuple(members)

    def chain(self, parts: list[Any]) -> list[int]:
        operands, arrows, attributes = parts[:-1:2], parts[1:-1:2], parts[-1] or {}
        builder = self.builder
        builder.directed |= "->" in arrows
        way = attributes.get("dir", self._defaults[-1]["edge"].get("dir"))
        is_two_way = "->" not in arrows or way in ("both", "none")
        for tails, heads in pairwise(operands):
            if len(tails) * len(heads) > 1:
                limits.LINKS.check(builder.link_count + len(tails) * len(heads), "the network")
            for tail, head in product(tails, heads):
                builder.join(tail, head, is_two_way)
                builder.describe_link({title: value for title, value in attributes.items() if title not in _STYLES})
        if len(operands) == 1 and isinstance(operands[0], list):
            x, _, y = attributes.get("pos", "").rstrip("!").partition(",")
            for node in operands[0]:
                if "\\N" not in (label := attributes.get("label", "")):
                    builder.label(node, re.sub(r"\\[nlr]", " ", label))
                if name := attributes.get("name"):
                    self._given_names[node] = re.sub(r"\\([\\n])", lambda sign: sign[1].replace("n", "\n"), name)
                builder.describe(node, attributes)
                builder.place(node, x, y.partition(",")[0])
        return [node for operand in operands for node in operand]
