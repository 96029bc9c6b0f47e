"""GraphML, with or without its namespace, and with the labels and positions of yEd, Gephi and igraph."""

from solvers.formats.common.document import Document, fault
from solvers.formats.common.places import is_in_degrees
from solvers.formats.common.xml_ids import ESCAPED_IDS, name_for
from solvers.formats.graphs.xml_stream import XmlReader


class GraphMl(XmlReader):
    root = "graphml"

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._keys: dict[str, str] = {}
        self._open_nodes: list[tuple[int, dict[str, str]]] = []
        self._defaults: dict[str, str] = {}
        self._field, self._is_node_key = "", False
        self._edge_defaults: list[bool] = []
        """For each open graph, whether its edges are directed."""
        self._wanted = document.wanted_graph
        self._has_escaped_ids = False

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        builder, parent = self.builder, self.path[-1] if self.path else ""
        if tag == "graph" and parent == "graphml":
            self.graph_count += 1
        if self.graph_count not in (0, self._wanted):
            return
        if self._has_escaped_ids and tag in ("node", "edge"):
            attributes = {name: name_for(text) for name, text in attributes.items()}
        if tag == "edge" and parent == "graph":
            is_arc = attributes["directed"] in ("true", "1") if "directed" in attributes else self._edge_defaults[-1]
            self.add_edge(attributes, is_arc)
        elif tag == "node" and parent == "graph":
            self._open_nodes.append((self.add_node(attributes), {}))
        elif tag == "data":
            field = self._keys.get(attributes.get("key", ""), attributes.get("key", ""))
            is_of_link = self.path[-2:] == ["graph", "edge"] and builder.values.wants(builder.link_count, field)
            if parent == "node" or is_of_link or (self.path == ["graphml", "graph"] and field == "crs"):
                self._field, self.texts = field, []
        elif tag == "default" and parent == "key" and self._is_node_key:
            self.texts = []
        elif tag == "nodelabel" and self._open_nodes:
            self._field, self.texts = "label", []
        elif tag == "geometry" and self._open_nodes:
            builder.place(self._open_nodes[-1][0], attributes.get("x"), attributes.get("y"), downwards=True)
        elif tag == "key":
            self._keys[attributes.get("id", "")] = self._field = attributes.get("attr.name", attributes.get("id", ""))
            self._is_node_key = attributes.get("for", "all") in ("node", "all")
            self._has_escaped_ids |= self._field == ESCAPED_IDS
        elif tag == "graph":
            self._edge_defaults.append(attributes.get("edgedefault") == "directed")
            builder.directed |= self._edge_defaults[-1]
        elif tag == "hyperedge":
            raise fault(self.line, "a hyperedge may join more than two nodes, and cannot be read as a link")

    def end(self, tag: str) -> None:
        if tag == "graphml":
            self.document.check_wanted_graph(self.graph_count, self.builder.notes)
        if self.graph_count not in (0, self._wanted):
            return
        if tag in ("data", "nodelabel") and self.texts is not None:
            text, self.texts = "".join(self.texts).strip(), None
            if self.path[-1] == "edge":
                self.builder.describe_link({self._field: text})
            elif self.path == ["graphml", "graph"]:
                self.builder.is_geographic = is_in_degrees(text)
            elif self._open_nodes and text:
                self._open_nodes[-1][1].setdefault(self._field, text)
        elif tag == "default" and self.texts is not None and self.path[-1] == "key":
            self._defaults[self._field], self.texts = "".join(self.texts), None
        elif tag == "graph":
            self._edge_defaults.pop()
        elif tag == "node" and self.path[-1] == "graph":
            node, given = self._open_nodes.pop()
            self.builder.describe(node, self._defaults | given)
            fields = {title.lower(): text for title, text in reversed(given.items())}
            self.builder.label(node, fields.get("label", fields.get("name")))
            self.builder.place(node, fields.get("x"), fields.get("y"))
