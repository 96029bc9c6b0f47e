"""GEXF, in all its versions."""

from solvers.formats.common.builder import Builder
from solvers.formats.common.document import Document, fault
from solvers.formats.graphs.xml_stream import XmlReader, read_xml, root_of


def recognises(document: Document) -> bool:
    return root_of(document) == "gexf"


def read(document: Document) -> Builder:
    return read_xml(document, _Reader)


class _Reader(XmlReader):
    root = "gexf"

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._open_nodes: list[int] = []
        self._has_graph = self._is_of_nodes = False
        self._edge_type = self._title = ""
        self._titles: dict[str, str] = {}
        self._link_titles: dict[str, str] = {}
        self._defaults: dict[str, str] = {}

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        builder = self.builder
        if tag == "edge":
            is_arc = attributes.get("type", self._edge_type) == "directed"
            builder.link(self.required(tag, attributes, "source"), self.required(tag, attributes, "target"), not is_arc)
            builder.directed |= is_arc
            if "weight" in attributes:
                builder.describe_link({"weight": attributes["weight"]})
        elif tag == "attvalue" and self.path[-2:-1] == ["edge"]:
            key = attributes.get("for", attributes.get("id", ""))
            builder.describe_link({self._link_titles.get(key, key): attributes.get("value")})
        elif tag == "node":
            name = self.required(tag, attributes, "id")
            self._open_nodes.append(builder.declare(name, f"line {self.line}"))
            if attributes.get("label") != name:
                builder.label(self._open_nodes[-1], attributes.get("label"))
            builder.describe(self._open_nodes[-1], self._defaults)
        elif tag == "attvalue" and self.path[-2:-1] == ["node"]:
            key = attributes.get("for", attributes.get("id", ""))
            builder.describe(self._open_nodes[-1], {self._titles.get(key, key): attributes.get("value")})
        elif tag == "attributes":
            self._is_of_nodes = attributes.get("class") == "node"
        elif tag == "attribute" and self._is_of_nodes:
            self._titles[attributes.get("id", "")] = self._title = attributes.get("title", attributes.get("id", ""))
        elif tag == "attribute":
            self._link_titles[attributes.get("id", "")] = attributes.get("title", "")
        elif tag == "default" and self._is_of_nodes:
            self.texts = []
        elif tag == "position" and self.path[-1] == "node":
            builder.place(self._open_nodes[-1], attributes.get("x"), attributes.get("y"))
        elif tag == "graph":
            self._has_graph, self._edge_type = True, attributes.get("defaultedgetype", "")
            builder.directed |= self._edge_type == "directed"
            if attributes.get("mode") == "dynamic":
                builder.notes.append("times ignored")

    def end(self, tag: str) -> None:
        if tag == "node":
            self._open_nodes.pop()
        elif tag == "default" and self.texts is not None:
            self._defaults[self._title], self.texts = "".join(self.texts), None
        elif tag == "gexf" and not self._has_graph:
            raise fault(self.line, "the file holds no <graph>")
