"""GraphML, with or without its namespace, and with the labels and positions of yEd, Gephi and igraph."""

from solvers.formats.builder import Builder
from solvers.formats.document import Document, fault
from solvers.formats.xml_stream import XmlReader, read_xml, root_of

_NODE_FIELDS = ("label", "name", "x", "y", "longitude", "latitude")


def recognises(document: Document) -> bool:
    return root_of(document) == "graphml"


def read(document: Document) -> Builder:
    return read_xml(document, _Reader)


class _Reader(XmlReader):
    root = "graphml"

    def __init__(self) -> None:
        super().__init__()
        self._keys: dict[str, str] = {}
        self._open_nodes: list[tuple[int, dict[str, str]]] = []
        self._field = ""
        self._graphs = 0

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        builder, parent = self.builder, self.path[-1] if self.path else ""
        if tag == "graph" and parent == "graphml":
            self._graphs += 1
            if self._graphs == 2:
                builder.warnings.append("The file holds several graphs, and only the first was read.")
        if self._graphs > 1:
            return
        if tag == "edge" and parent == "graph":
            builder.link(self.required(tag, attributes, "source"), self.required(tag, attributes, "target"))
            builder.directed |= attributes.get("directed") == "true"
        elif tag == "node" and parent == "graph":
            self._open_nodes.append((builder.declare(self.required(tag, attributes, "id"), f"line {self.line}"), {}))
        elif tag == "data":
            field = self._keys.get(attributes.get("key", ""), attributes.get("key", ""))
            builder.weighted |= parent == "edge" and field == "weight"
            if parent == "node" and field in _NODE_FIELDS:
                self._field, self.texts = field, []
        elif tag == "nodelabel" and self._open_nodes:
            self._field, self.texts = "label", []
        elif tag == "geometry" and self._open_nodes:
            builder.place(self._open_nodes[-1][0], attributes.get("x"), attributes.get("y"), downwards=True)
        elif tag == "key":
            self._keys[attributes.get("id", "")] = attributes.get("attr.name", attributes.get("id", "")).lower()
        elif tag == "graph":
            builder.directed |= attributes.get("edgedefault") == "directed"
        elif tag == "hyperedge":
            raise fault(self.line, "a hyperedge may join more than two nodes, and cannot be read as a link")

    def end(self, tag: str) -> None:
        if self._graphs > 1:
            return
        if tag in ("data", "nodelabel") and self.texts is not None:
            if self._open_nodes and (text := "".join(self.texts).strip()):
                self._open_nodes[-1][1].setdefault(self._field, text)
            self.texts = None
        elif tag == "node" and self.path[-1] == "graph":
            node, fields = self._open_nodes.pop()
            self.builder.label(node, fields.get("label", fields.get("name")))
            self.builder.place(node, fields.get("x", fields.get("longitude")), fields.get("y", fields.get("latitude")))
        elif tag == "graphml" and not self._graphs:
            raise fault(self.line, "the file holds no <graph>")
