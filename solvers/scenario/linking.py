"""Making the network that a reach asks for, from links with values or from points."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from solvers.errors import Doubt, InputError, answer
from solvers.formats.common.checks import column_called
from solvers.formats.common.link_values import VALUES_IGNORED, VALUES_OFFER
from solvers.formats.common.options import ReadOptions
from solvers.formats.common.places import fit_the_globe
from solvers.formats.tabular.roles import TableOfPoints
from solvers.formats.values import valued_links
from solvers.graph import DIRECTIONS_IGNORED, DIRECTIONS_OFFER, Graph, Reading
from solvers.measures import METRES, GivenLinks, Points, Reach, ValuedLinks
from solvers.scenario.points import pairs_within, sides_of, tree_of, with_sites
from solvers.scenario.two_mode import split_in_two
from solvers.support.progress import Progress, silent
from solvers.support.wording import amount, counted

_UNUSED = (VALUES_IGNORED, VALUES_OFFER)
_LOOPS, _OF_ALL_LINKS = re.compile(r"[\d,]+ loops? "), re.compile(r"[\d,]+ (isolated node|repeated link)s? ")
"""A reader's counts that a reach makes untrue."""


@dataclass(frozen=True, eq=False)
class Reader:
    """Reads a network as a reach needs it. Its values cost nothing until they are first asked for."""

    read: Callable[[ReadOptions, Progress], Graph]
    options: ReadOptions = field(default_factory=ReadOptions)
    sites: Graph | None = None
    """Further points, which are the only sites."""
    _known: dict[Any, Graph] = field(default_factory=dict, init=False)

    def __call__(self, reach: Reach, progress: Progress) -> Graph:
        # All that changes how a table is read, or what is asked about it. A slider's value does not.
        key = bool(reach), bool(reach.limits), reach.two_mode, reach.decimal, reach.no_link, reach.accept
        if key not in self._known:
            graph = self.read(replace(self.options, reach=reach), progress)
            self._known[key] = graph if self.sites is None else with_sites(graph, self.sites)
        return self._known[key]


def within_reach(graph: Graph, reach: Reach, progress: Progress = silent) -> Graph:
    """The same source under another reach."""
    if reach == graph.reach or not (reach or graph.reach or graph.doubts):
        return graph
    if graph.source is None:
        raise _nothing_to_measure(reach)
    return linked_from(graph.source, reach, progress)


def _nothing_to_measure(reach: Reach) -> InputError:
    if not reach.limits and reach.two_mode:
        return InputError("“two_mode” needs a table or a matrix of sites and clients, and this network is neither")
    return InputError(
        f"“{next(iter(reach.limits), 'values')}” needs points or values on the links, and this network has neither"
    )


def linked_from(source: Reading, reach: Reach, progress: Progress = silent) -> Graph:
    whole = source(reach, progress)
    if whole.points is not None:
        graph = _of_points(whole, whole.points, reach, progress)
    elif reach and whole.given_links is not None:
        graph = _of_links(whole, whole.given_links, reach)
    elif reach:
        raise _nothing_to_measure(reach)
    else:
        graph = whole
    return replace(graph, source=source, reach=reach, given_links=None)


def _of_points(whole: Graph, points: Points, reach: Reach, progress: Progress) -> Graph:
    if other := next((name for name in ("values", "at_least", "at_most") if name in reach.given()), None):
        raise InputError(f"“{other}” is for links with values, and these are points; give them a “radius”")
    if reach.radius is None:
        raise TableOfPoints("these are points, with no links; say with a “radius” how near is near enough")
    if reach.two_mode and whole.sites is None:
        raise InputError("“two_mode” is for a table of pairs. Give points their “sites” in a second table")
    points = _with_axes(points, reach, reach.radius)
    graph = _with_links(whole, pairs_within(whole, points, reach.radius, progress))
    within = f"within {amount(reach.radius)}{' m' if points.is_geographic or reach.has_unit else ''}"
    notes = (*whole.notes, *_census(graph), f"{counted(graph.link_count, 'pair')} {within} linked")
    doubts = _in_kilometres(graph, points, reach, reach.radius)
    return replace(graph, points=points, notes=notes, doubts=tuple(doubts), coordinates=points.on_a_map())


def _with_axes(points: Points, reach: Reach, radius: float) -> Points:
    """As degrees or as metres, where the user or the source says that they are. Where they may be, it asks."""
    places = points.places[:, ::-1] if reach.axes == "lat-lon" else points.places
    if reach.axes in ("lon-lat", "lat-lon") and not fit_the_globe(places):
        raise InputError("the coordinates are too large for longitudes and latitudes")
    if reach.axes:
        points = Points(places, reach.axes != "x-y", points.metres)
    if points.is_geographic or points.metres:
        return Points(places * points.metres, False) if points.metres and reach.has_unit else points
    degrees = [
        answer(f"Degrees, with the {first} first, and the radius is in metres.", axes=axes)
        for first, axes, order in (("longitude", "lon-lat", 1), ("latitude", "lat-lon", -1))
        if fit_the_globe(places[:, ::order]) and not reach.axes
    ]
    if reach.has_unit:
        flat = (
            answer(f"{word} on a flat map.", radius=round(radius / METRES[unit], 9), axes="x-y")
            for word, unit in (("Metres", "m"), ("Kilometres", "km"), ("Feet", "ft"))
        )
        raise Doubt("The radius has a unit, but the points' x and y have none. What are they?", *degrees, *flat)
    span = float(np.hypot(*np.ptp(places, axis=0)))
    # Made-up places lie around the origin, and a radius of several degrees is seldom meant.
    are_remote = span < max(radius, 2 * np.hypot(*places.T).min())
    if degrees and span and (10 * span < radius or (radius >= 5 and are_remote and (places % 1).all())):
        own = answer("In the same unit as the radius.", axes="x-y")
        raise Doubt(
            "The points' x and y may be degrees, and the radius is long for those. What are they?", *degrees, own
        )
    return points


def _in_kilometres(graph: Graph, points: Points, reach: Reach, radius: float) -> list[Doubt]:
    """A bare radius on the globe is in metres, which is in doubt if it links nothing and may be kilometres."""
    if graph.link_count or graph.node_count < 2 or reach.has_unit or not (points.is_geographic and 0 < radius < 100):
        return []
    if np.hypot(*np.ptp(points.on_a_map(), axis=0)) < 5000:  # within a town, a radius of a few metres is plausible
        return []
    question = f"No two points lie within {amount(radius)} m. Is another unit meant?"
    others = (
        answer(f"Yes, {word}.", radius=f"{radius:g}{unit}") for word, unit in (("kilometres", "km"), ("miles", "mi"))
    )
    return reach.doubts("scale", question, "No, metres are meant.", *others)


def _of_links(whole: Graph, given: GivenLinks, reach: Reach) -> Graph:
    graph, notes, doubts = whole, list(whole.notes), list(whole.doubts)
    rows = np.flatnonzero(given.pairs[:, 0] != given.pairs[:, 1])
    pairs, valued = given.pairs[rows], None
    if reach.two_mode:
        graph, pairs, rows = split_in_two(whole, given, reach)
        # What was said of loops and directions does not hold for two sides.
        notes = [note for note in notes if not (note in (DIRECTIONS_IGNORED, DIRECTIONS_OFFER) or _LOOPS.match(note))]
    elif reach.ways == "reversed":
        pairs = pairs[:, ::-1]
    is_two_way = given.is_two_way[rows] | reach.two_mode
    if reach.limits or (reach.values is not None and not reach.two_mode) or (reach.no_link and whole.value_titles):
        valued, about_values = valued_links(whole, given, pairs, rows, reach)
        pairs, is_link, doubts = valued.pairs, valued.is_link, doubts + about_values
        notes = [note for note in notes if not ((note in _UNUSED and reach.limits) or _OF_ALL_LINKS.match(note))]
    else:
        is_link = np.asarray(given.columns["value"])[rows] != 0 if given.sides else np.ones(len(rows), bool)
    graph = _with_links(graph, pairs[is_link])
    if not is_two_way.all():
        graph = replace(graph, arcs=np.vstack([pairs[is_link], pairs[is_link & is_two_way, ::-1]]))
    notes += _census(graph) + (_notes_of(graph, valued, reach) if valued else [])
    return replace(
        graph,
        valued=valued if reach.limits else None,
        value_titles=whole.value_titles,
        notes=tuple(notes),
        warnings=whole.warnings,
        doubts=tuple(doubts),
    )


def _with_links(nodes: Graph, pairs: np.ndarray) -> Graph:
    links = Graph.from_links(nodes.node_count, pairs)
    return replace(nodes, indptr=links.indptr, indices=links.indices, arcs=None)


def _census(graph: Graph) -> list[str]:
    sites, clients = sides_of(graph)
    return [] if graph.sites is None else [f"{counted(len(sites), 'site')} and {counted(len(clients), 'client')}"]


def _notes_of(graph: Graph, valued: ValuedLinks, reach: Reach) -> list[str]:
    column, empty = column_called(valued.title), int(np.count_nonzero(~np.isfinite(valued.values)))
    notes = [f"{counted(empty, 'pair')} with no value in {column} left unlinked"] * bool(empty)
    limits = {name: value for name, value in reach.limits.items() if name != "radius" or reach.two_mode}
    if not limits:
        return notes + [f"lengths from {column}"] * bool(reach.limits)
    words = (f"{'at least' if name == 'at_least' else 'at most'} {amount(value)}" for name, value in limits.items())
    return [*notes, f"{counted(graph.link_count, 'link')} kept, with {column} {' and '.join(words)}"]


def unit_of(graph: Graph) -> str:
    """Of its radius and its distances. Empty if the data does not say."""
    return "m" if graph.reach.has_unit or (graph.points is not None and graph.points.is_geographic) else ""


def limit_needed(graph: Graph, may_occupy: np.ndarray, fold: int) -> tuple[str, np.ndarray] | None:
    """The radius or threshold that decides whom a site reaches, and for each client the tightest that would do.

    That is NaN where none would. None if the network has no sites, or not just one such limit.
    """
    if graph.sites is None or len(graph.reach.limits) != 1:
        return None
    (name,), needed = graph.reach.limits, np.full(graph.node_count, np.nan)
    sites, clients = np.flatnonzero(graph.sites & may_occupy), np.flatnonzero(~graph.sites)
    if graph.points is not None and len(sites) >= fold:
        nearest = tree_of(graph.points, sites).query(graph.points.in_space[clients], [fold])[1][:, 0]
        needed[clients] = graph.points.distances(sites[nearest], clients)
    elif valued := graph.valued:
        is_open = may_occupy[valued.pairs[:, 0]] & np.isfinite(valued.values)
        pairs, values = valued.pairs[is_open], valued.values[is_open]
        order = np.argsort(-values if name == "at_least" else values, kind="stable")
        order = order[np.sort(np.unique(pairs[order], axis=0, return_index=True)[1])]  # of repeats, the best
        order = order[np.argsort(pairs[order, 1], kind="stable")]
        owners = pairs[order, 1]
        is_last_needed = np.arange(len(order)) - np.searchsorted(owners, owners) == fold - 1
        needed[owners[is_last_needed]] = values[order[is_last_needed]]
    return name, needed
