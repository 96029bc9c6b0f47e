"""Doubts about the network that came out, whichever file or object it was read from."""

import re
from collections.abc import Collection, Hashable
from dataclasses import replace
from itertools import islice

import numpy as np

from solvers.formats.common.cells import is_measurement
from solvers.formats.common.link_values import VALUES_IGNORED, VALUES_OFFER, LinkValues
from solvers.formats.common.lookalikes import lookalike_warnings
from solvers.graph import Graph
from solvers.support.wording import listed

NEARLY_ALL_LINKED = (
    "Nearly all pairs are linked, with differing values, which were ignored. If those are distances or "
    "similarities, say which count as links with “at_most” or “at_least”."
)
_SAMPLED_LINKS, _SAMPLED_NAMES = 200, 1000
_NEARLY_ALL, _NEARLY_ALL_OF_A_MATRIX = 0.9, 0.8
"""In a matrix a distance of 0 leaves a gap."""
_FEWEST_TWO_MODE_LINKS = 6


def checked(graph: Graph, pairs: np.ndarray, values: LinkValues, spelt: Collection[str]) -> Graph:
    """With its doubts added. `pairs` are the links as they were given, and `spelt` the names that are text."""
    doubts = [*lookalike_warnings(spelt), *values.warnings(), *_measured_names(graph, pairs)]
    doubts += _joined_names(spelt)
    if values.differ and _links_nearly_all(graph, pairs, values.is_matrix):
        doubts.append(NEARLY_ALL_LINKED)
    unused = [VALUES_IGNORED, VALUES_OFFER] if values.titles else []
    notes = tuple(dict.fromkeys((*graph.notes, *unused, *values.notes())))
    return replace(graph, notes=notes, warnings=(*graph.warnings, *doubts), value_titles=values.titles)


def _sides(graph: Graph, pairs: np.ndarray) -> tuple[int, int, int]:
    """How many nodes are a first end, a second end, and both."""
    is_end = np.zeros((2, graph.node_count), bool)
    is_end[0, pairs[:, 0]] = is_end[1, pairs[:, 1]] = True
    return int(is_end[0].sum()), int(is_end[1].sum()), int(is_end.all(axis=0).sum())


def _measured_names(graph: Graph, pairs: np.ndarray) -> list[str]:
    for side in pairs[:: len(pairs) // _SAMPLED_LINKS + 1].T:
        names = graph.names_of(np.unique(side))
        measured = [str(name) for name in names if _is_measured(name)]
        if len(measured) > max(len(names) / 2, 1):
            # Names such as 2.1 or 704.0001 stand at either end of links, and measurements keep to their column.
            firsts, seconds, both = _sides(graph, pairs)
            if both <= min(firsts, seconds) / 10:
                return [
                    f"Names such as {listed(measured[:2])} look like measurements, so this may be no list of links."
                ]
    return []


def _joined_names(names: Collection[str]) -> list[str]:
    for name in islice(names, _SAMPLED_NAMES):
        if len(parts := re.split(r" *[,;|] *", name)) > 1 and all(part in names for part in parts):
            return [f"{listed([name])} was read as one node, but may list several. If so, give each a cell of its own."]
    return []


def _is_measured(name: Hashable) -> bool:
    return not isinstance(name, int | tuple) and is_measurement(str(name))


def _links_nearly_all(graph: Graph, pairs: np.ndarray, is_matrix: bool) -> bool:
    nodes, links = int(np.count_nonzero(graph.degrees)), graph.link_count
    if nodes < 3 or graph.degrees.max() < nodes / 3:
        return False
    # A weighted triangle or a square with one diagonal is an ordinary list of links.
    is_matrix = is_matrix or len(pairs) >= 2 * links
    share = _NEARLY_ALL_OF_A_MATRIX if is_matrix else _NEARLY_ALL
    if links >= share * nodes * (nodes - 1) / 2:
        return nodes > 3 or (is_matrix and graph.node_count == 3)
    firsts, seconds, both = _sides(graph, pairs)
    return not both and min(firsts, seconds) > 1 and links >= max(share * firsts * seconds, _FEWEST_TWO_MODE_LINKS)
