"""Two-mode networks, in which only *sites* can be occupied and only *clients* need observing."""

from dataclasses import replace

import numpy as np

from solvers.errors import InputError, answer
from solvers.formats.common.cells import NO, YES
from solvers.formats.common.titles import is_called, side_of
from solvers.graph import Graph, labels_of
from solvers.measures import GivenLinks, Reach
from solvers.support.wording import shortened

_CLIENT, _SITE = " (client)", " (site)"


def split_in_two(whole: Graph, given: GivenLinks, reach: Reach) -> tuple[Graph, np.ndarray, np.ndarray]:
    """The sites and clients without links, their pairs, and for each pair which of the given links it is."""
    pairs, rows = given.pairs, np.arange(len(given.pairs))
    if given.sides:
        # Of a symmetric matrix only one half is written.
        mirrored = rows[given.is_two_way & (pairs[:, 0] != pairs[:, 1])]
        pairs, rows = np.vstack([pairs, pairs[mirrored, ::-1]]), np.append(rows, mirrored)
        sites, clients = given.sides
    elif (is_client := _clients_by_attribute(whole)) is not None:
        if (is_client[pairs[:, 0]] == is_client[pairs[:, 1]]).any():
            raise InputError(
                "“two_mode”: some link joins two nodes that are on the same side, going by their attributes"
            )
        pairs = np.where(is_client[pairs[:, :1]], pairs[:, ::-1], pairs)
        sites, clients = np.flatnonzero(~is_client), np.flatnonzero(is_client)
    else:
        if given.is_two_way.any() and not given.titles:
            _check_order(whole, pairs, reach)
        sites, clients = (np.setdiff1d(np.append(pairs[:, end], given.idle[:, end]), -1) for end in (0, 1))
        # A node on neither side is taken as a client, so that it is not left out unnoticed.
        clients = np.union1d(clients, np.setdiff1d(np.arange(whole.node_count), sites))
    if reach.ways == "reversed":
        pairs, sites, clients = pairs[:, ::-1], clients, sites
    numbers = np.zeros((2, whole.node_count), np.int32)
    numbers[0, sites], numbers[1, clients] = np.arange(len(sites)), len(sites) + np.arange(len(clients))
    graph = side_by_side(whole, sites, whole, clients)
    if whole.coordinates is not None:
        places = whole.coordinates[np.append(sites, clients)]
        graph = replace(graph, coordinates=places, is_geographic=whole.is_geographic)
    return graph, np.column_stack([numbers[0, pairs[:, 0]], numbers[1, pairs[:, 1]]]), rows


def _clients_by_attribute(whole: Graph) -> np.ndarray | None:
    """networkx's `bipartite` and igraph's `type` are 0 or false for the sites. Any attribute may say so in words."""
    for title, values in whole.attributes.items():
        words = {value: str(value).lower().removesuffix(".0") for value in set(values)}
        if len(words) == 2:
            flags = dict.fromkeys(NO, "site") | dict.fromkeys(YES, "client") if is_called(title, "side") else {}
            sides = {value: flags.get(word) or side_of(word) for value, word in words.items()}
            if set(sides.values()) == {"site", "client"}:
                return np.array([sides[value] == "client" for value in values])
    return None


def _check_order(whole: Graph, pairs: np.ndarray, reach: Reach) -> None:
    """For an undirected network, in which the order of a link's ends need not mean anything."""
    if len(np.intersect1d(pairs[:, 0], pairs[:, 1])):
        raise InputError(
            "“two_mode”: the links of an undirected network do not say which end is the site. Give the sites the "
            "attribute “bipartite” as 0 and the clients as 1, or use a table whose first column holds the sites"
        )
    if reach.ways != "reversed":
        first, second = (shortened(str(name)) for name in whole.names_of(pairs[0]))
        question = "The links of this network have no direction, and no attribute marks the sites. Which are they?"
        other = answer(f"The side of {second!r}.", ways="reversed")
        reach.ask("sides", question, f"The side of {first!r}.", other)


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
