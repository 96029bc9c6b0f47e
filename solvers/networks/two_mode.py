"""Two-mode networks, in which only *sites* can be occupied and only *clients* need observing."""

from dataclasses import replace

import numpy as np

from solvers.errors import InputError
from solvers.graph import Graph, labels_of
from solvers.measures import GivenLinks

_CLIENT, _SITE = " (client)", " (site)"


def split_in_two(whole: Graph, given: GivenLinks) -> tuple[Graph, np.ndarray, np.ndarray]:
    """The sites and clients without links, their pairs, and for each pair which of the given links it is."""
    pairs, rows = given.pairs, np.arange(len(given.pairs))
    if given.sides:
        # Of a symmetric matrix only one half is written.
        mirrored = rows[given.is_two_way & (pairs[:, 0] != pairs[:, 1])]
        pairs, rows = np.vstack([pairs, pairs[mirrored, ::-1]]), np.append(rows, mirrored)
        sites, clients = given.sides
    else:
        pairs = _from_site_to_client(whole, given)
        sites = np.unique(pairs[:, 0])
        # A node with no link at all is taken as a client, so that it is not left out unnoticed.
        clients = np.union1d(pairs[:, 1], np.setdiff1d(np.arange(whole.node_count), sites))
    numbers = np.zeros((2, whole.node_count), np.int32)
    numbers[0, sites], numbers[1, clients] = np.arange(len(sites)), len(sites) + np.arange(len(clients))
    graph = side_by_side(whole, sites, whole, clients)
    if whole.coordinates is not None:
        places = whole.coordinates[np.append(sites, clients)]
        graph = replace(graph, coordinates=places, is_geographic=whole.is_geographic)
    return graph, np.column_stack([numbers[0, pairs[:, 0]], numbers[1, pairs[:, 1]]]), rows


def _from_site_to_client(whole: Graph, given: GivenLinks) -> np.ndarray:
    """The first end is the site. Where the order of the ends means nothing, networkx's attribute says which is."""
    pairs = given.pairs
    if not given.is_two_way.any() or given.titles:
        return pairs
    if set(map(str, sides := whole.attributes.get("bipartite", ()))) == {"0", "1"}:
        is_client = np.array([str(side) == "1" for side in sides])
        if (is_client[pairs[:, 0]] == is_client[pairs[:, 1]]).any():
            raise InputError("two_mode: some link joins two nodes that have the same attribute “bipartite”")
        return np.where(is_client[pairs[:, :1]], pairs[:, ::-1], pairs)
    if len(np.intersect1d(pairs[:, 0], pairs[:, 1])):
        raise InputError(
            "two_mode: the links of an undirected network do not say which end is the site. Give the sites the "
            "attribute “bipartite” as 0 and the clients as 1, or use a table whose first column holds the sites"
        )
    return pairs


def side_by_side(first: Graph, sites: np.ndarray, second: Graph, clients: np.ndarray) -> Graph:
    """These nodes of two networks, without links. A client that is named like a site gets “(client)” after its name."""
    site_names, client_names = first.names_of(sites), second.names_of(clients)
    taken = set(map(str, site_names))
    names = [*site_names, *(f"{name}{_CLIENT}" if str(name) in taken else name for name in client_names)]
    labels = None
    if first.labels or second.labels:
        own = labels_of(second, clients) if second.labels else map(str, names[len(sites) :])
        labels = (*labels_of(first, sites), *own)
    attributes = {
        title: (*_values_of(first, title, sites), *_values_of(second, title, clients))
        for title in (*first.attributes, *second.attributes)
    }
    graph = Graph.from_links(len(names), [], names=names)
    return replace(graph, labels=labels, attributes=attributes, sites=np.arange(len(names)) < len(sites))


def _values_of(graph: Graph, title: str, nodes: np.ndarray) -> list[str | int | float | None]:
    values = graph.attributes.get(title)
    return [None if values is None else values[node] for node in nodes.tolist()]


def seen_by_clients(graph: Graph) -> Graph:
    """For looking up targets and weights: a name that stands on both sides then means the client."""
    if graph.sites is None:
        return graph
    names = list(graph.names)
    shared = {str(name).removesuffix(_CLIENT) for name in names if str(name).endswith(_CLIENT)}
    shared &= {str(name) for name, is_site in zip(names, graph.sites, strict=True) if is_site}
    if not shared:
        return graph
    labels = tuple(map(str, names))  # so that the name with “(client)” is still found
    for node, is_site in enumerate(graph.sites):
        if (stem := labels[node] if is_site else labels[node].removesuffix(_CLIENT)) in shared:
            names[node] = stem + _SITE if is_site else stem
    return replace(graph, names=tuple(names), labels=labels)
