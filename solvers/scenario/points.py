"""Networks of points: two are linked if they lie within a radius. A k-d tree finds them."""

from dataclasses import replace
from typing import Any

import numpy as np

from solvers.errors import InputError
from solvers.formats.common.places import fit_the_globe
from solvers.graph import Graph
from solvers.measures import LENIENCY, Points
from solvers.scenario.two_mode import side_by_side
from solvers.support import limits
from solvers.support.jit import kernel
from solvers.support.progress import Progress
from solvers.support.wording import amount

_FEWEST_SAMPLED, _POINTS_PER_SAMPLE = 2000, 200
_PAIRS_PER_CHUNK = 1_000_000
_SLACK = 1e-6
"""The tree finds a little too much, and near the radius the true distances decide."""


def tree_of(points: Points, nodes: Any = slice(None)) -> Any:
    from scipy.spatial import KDTree

    return KDTree(points.in_space[nodes], balanced_tree=False)


def sides_of(graph: Graph) -> tuple[np.ndarray, np.ndarray]:
    """The nodes that may observe, and those that are to be observed."""
    if graph.sites is None:
        return np.arange(graph.node_count), np.arange(graph.node_count)
    return np.flatnonzero(graph.sites), np.flatnonzero(~graph.sites)


def pairs_within(graph: Graph, points: Points, radius: float, progress: Progress) -> np.ndarray:
    """All pairs of points, or of a site and a client. Too many are refused before they take the memory."""
    progress("Finding the neighbours", 0.0)
    firsts, seconds = sides_of(graph)
    tree = tree_of(points, firsts)
    margin = _SLACK * points.chord(radius) + (1e-8 if points.is_geographic else 10.0**-points.decimals)
    chord = points.chord(radius) + margin
    if count_within(graph, points, tree, chord, limits.LINKS.value) > limits.LINKS.value:
        raise limits.LINKS.refusal(f"the number of pairs within the radius {amount(radius)}")
    if graph.sites is None:
        pairs = tree.query_pairs(chord, output_type="ndarray").astype(np.int32)
    else:
        found = tree.sparse_distance_matrix(tree_of(points, seconds), chord, output_type="ndarray")
        pairs = np.column_stack([firsts[found["i"]], seconds[found["j"]]]).astype(np.int32)
    is_near = np.zeros(len(pairs), bool)
    if (inner := float(chord - 2 * margin)) > 0:
        _mark_closer(np.array(points.in_space, float, order="C"), pairs, inner, is_near)
    for start in range(0, len(pairs), _PAIRS_PER_CHUNK):
        progress("Finding the neighbours", start / len(pairs))
        unsure = start + np.flatnonzero(~is_near[start : start + _PAIRS_PER_CHUNK])
        is_near[unsure] = points.distances(*pairs[unsure].T) <= LENIENCY * radius
    return pairs if is_near.all() else pairs[is_near]


@kernel
def _mark_closer(places: np.ndarray, pairs: np.ndarray, chord: float, is_closer: np.ndarray) -> None:
    for index in range(len(pairs)):
        square = 0.0
        for axis in range(places.shape[1]):
            square += ((places[pairs[index, 0], axis] - places[pairs[index, 1], axis]) / chord) ** 2
        is_closer[index] = square < 1


def count_within(graph: Graph, points: Points, tree: Any, chord: float, limit: int) -> float:
    """The number of pairs. It is only an estimate or a bound where that is far from `limit`."""
    seconds, per_pair = sides_of(graph)[1], 1 + (graph.sites is None)
    if tree.n * len(seconds) <= limit:
        return tree.n * len(seconds)
    sample = sample_of(seconds, max(_FEWEST_SAMPLED, len(seconds) // _POINTS_PER_SAMPLE))
    for nodes in (sample, seconds):
        found = tree_of(points, nodes).count_neighbors(tree, chord) - len(nodes) * (per_pair - 1)
        if not limit / 2 < (count := found * len(seconds) / len(nodes) / per_pair) < 2 * limit:
            break
    return float(count)


def sample_of(nodes: np.ndarray, most: int) -> np.ndarray:
    return nodes if len(nodes) <= most else np.random.default_rng(0).choice(nodes, most, replace=False)


def with_sites(clients: Graph, sites: Graph) -> Graph:
    """One network without links, of two that are points."""
    if clients.points is None or sites.points is None:
        raise InputError("sites go with a table of points. For a table of sites and clients, use “two_mode”")
    others, places = sides_of(clients)[1], (sites.points.places, clients.points.places)
    spans = sum(np.hypot(*np.ptp(each, axis=0)) for each in places)
    # Titles are no proof, so two systems of coordinates also show in how far apart they put the two tables.
    are_apart = np.hypot(*(places[0].mean(axis=0) - places[1].mean(axis=0))) > 100 * spans > 0
    is_geographic = clients.points.is_geographic or sites.points.is_geographic
    # QGIS titles degrees X and Y, which shows when they lie among the other table's.
    is_near = np.hypot(*(places[0].mean(axis=0) - places[1].mean(axis=0))) < 1 and all(map(fit_the_globe, places))
    if clients.points.is_geographic != sites.points.is_geographic and not is_near:
        kinds = ("x and y", "longitude and latitude")
        theirs, ours = (kinds[each.is_geographic] for each in (sites.points, clients.points))
        raise InputError(f"the sites have {theirs}, but the clients have {ours}")
    if (are_apart and not is_geographic) or len({clients.points.metres, sites.points.metres} - {None}) > 1:
        theirs, ours = (", ".join(amount(each) for each in own[0].tolist()) for own in places)
        raise InputError(
            f"the sites lie at {theirs} and the clients at {ours}, so their coordinates cannot be in the same unit "
            "and projection, such as both degrees or both metres"
        )
    graph = side_by_side(sites, np.arange(sites.node_count), clients, others)
    points = replace(clients.points, places=np.vstack([places[0], places[1][others]]), is_geographic=is_geographic)
    notes = (*clients.notes, *(f"the sites: {note[:1].lower()}{note[1:]}" for note in sites.notes[-1:]))
    return replace(graph, points=points, notes=notes, warnings=(*clients.warnings, *sites.warnings))
