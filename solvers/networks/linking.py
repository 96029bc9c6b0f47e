"""Making the network that a reach asks for, from links with values or from points."""

import math
import re
from dataclasses import replace
from functools import partial

import numpy as np

from solvers.errors import ChoiceNeeded, InputError
from solvers.formats.common.headers import title_words
from solvers.formats.common.link_values import VALUES_IGNORED, VALUES_OFFER
from solvers.formats.common.places import fit_the_globe
from solvers.formats.common.plausibility import NEARLY_ALL_LINKED
from solvers.graph import DIRECTIONS_IGNORED, DIRECTIONS_OFFER, Graph, Reading, path_radius
from solvers.measures import LENIENCY, GivenLinks, Points, Reach, ValuedLinks, metres_in
from solvers.networks.points import pairs_within, sides_of, tree_of, with_sites
from solvers.networks.two_mode import split_in_two
from solvers.networks.value_column import checked_values, chosen_title
from solvers.support.progress import Progress, silent
from solvers.support.wording import amount, counted, shortened

_UNUSED = (VALUES_IGNORED, VALUES_OFFER)
_LOOPS, _OF_ALL_LINKS = re.compile(r"[\d,]+ loops? "), re.compile(r"[\d,]+ (isolated node|repeated link)s? ")
"""A reader's counts that a reach makes untrue."""


class Source:
    """Reads a network with all its values or points, when those are first asked for. Until then they cost nothing."""

    def __init__(self, read: Reading) -> None:
        self._read = read
        self._known: dict[tuple[bool, str | None], Graph] = {}

    def __call__(self, reach: Reach, progress: Progress) -> Graph:
        key = reach.two_mode, reach.decimal  # these two change how a table is read
        if key not in self._known:
            self._known[key] = self._read(reach, progress)
        return self._known[key]


def within_reach(graph: Graph, reach: Reach, progress: Progress = silent) -> Graph:
    """The same source under another reach."""
    if reach == graph.reach or not (reach or graph.reach):
        return graph
    if graph.source is None:
        raise _nothing_to_measure(reach)
    return linked_from(graph.source, reach, progress)


def _nothing_to_measure(reach: Reach) -> InputError:
    if not reach.limits and reach.two_mode:
        return InputError("two_mode needs a table or a matrix of sites and clients, and this network is neither")
    return InputError(
        f"{next(iter(reach.limits), 'values')} needs points or values on the links, and this network has neither"
    )


def plain_network(graph: Graph) -> Graph:
    """For what knows only the plain problem, and would pass over sites or a radius along the links without a word."""
    if graph.sites is not None or path_radius(graph) is not None:
        asked = "a radius along the links" if graph.sites is None else "sites and clients"
        raise InputError(f"this is for the paper's plain problem, and cannot do {asked}; only solve and roles can")
    return graph


def adding_sites(source: Reading, sites: Graph) -> Source:
    return Source(partial(_read_with_sites, source, sites))


def _read_with_sites(source: Reading, sites: Graph, reach: Reach, progress: Progress) -> Graph:
    return with_sites(source(reach, progress), sites)


def linked_from(source: Reading, reach: Reach, progress: Progress) -> Graph:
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
        raise InputError(f"{other} is for links with values, and these are points; give them a “radius”")
    if reach.radius is None:
        raise ChoiceNeeded("these are points, with no links; say with a “radius” how near is near enough", "radius")
    if reach.has_unit and not points.is_geographic:
        raise InputError(
            "the radius has a unit, but the points' x and y have none. Give a bare number in their own unit or, "
            "if they are degrees, title them lon and lat"
        )
    if reach.two_mode and whole.sites is None:
        raise InputError("two_mode is for a table of pairs. Give points their “sites” in a second table")
    graph = _with_links(whole, pairs_within(whole, points, reach.radius, progress))
    within = f"within {amount(reach.radius)}{' m' if points.is_geographic else ''}"
    notes = (*whole.notes, *_census(graph), f"{counted(graph.link_count, 'pair')} {within} linked")
    warnings = (*whole.warnings, *_doubts_about_degrees(points, reach.radius))
    return replace(graph, notes=notes, warnings=warnings, coordinates=points.on_a_map())


def _doubts_about_degrees(points: Points, radius: float) -> list[str]:
    """A radius that is meant in metres spans all of a town that is given in degrees."""
    places, span = points.places, float(np.hypot(*np.ptp(points.places, axis=0)))
    is_too_long = 0 < span < radius and (10 * span < radius or (radius >= 5 and (places % 1).all()))
    if points.is_geographic or not is_too_long or not fit_the_globe(places):
        return []
    return ["The radius is longer than all the points are wide. If x and y are degrees, title them lon and lat."]


def _of_links(whole: Graph, given: GivenLinks, reach: Reach) -> Graph:
    graph, pairs, rows = whole, given.pairs, np.flatnonzero(given.pairs[:, 0] != given.pairs[:, 1])
    notes, warnings = list(whole.notes), list(whole.warnings)
    if reach.two_mode:
        graph, pairs, rows = split_in_two(whole, given)
        # What was said of loops, directions and names on one side only does not hold for two sides.
        notes = [note for note in notes if not (note in (DIRECTIONS_IGNORED, DIRECTIONS_OFFER) or _LOOPS.match(note))]
        warnings = [warning for warning in warnings if not (given.sides and "own node" in warning)]
    else:
        pairs = pairs[rows]
    is_two_way, valued = given.is_two_way[rows] | reach.two_mode, None
    if reach.limits:
        title = chosen_title(whole, given, reach)
        values = checked_values(whole, given, title, reach)[rows]
        if reach.has_unit:
            values = values * _unit_in(title)
        valued = ValuedLinks(pairs, is_two_way, values, _passing(values, reach), title)
        is_link = valued.is_link
        notes = [note for note in notes if not (note in _UNUSED or _OF_ALL_LINKS.match(note))]
        warnings = [warning for warning in warnings if warning != NEARLY_ALL_LINKED]
        warnings += _doubts_about_scale(valued, reach)
        if given.sides:
            is_apart = given.pairs[rows, 0] != given.pairs[rows, 1]
            warnings += _doubts_about_zeros(values[is_apart], is_link[is_apart])
    else:
        if reach.values is not None and not reach.two_mode:
            raise InputError("values only says where the values are; use them with “at_least”, “at_most” or “radius”")
        is_link = np.asarray(given.columns["value"])[rows] != 0 if given.sides else np.ones(len(rows), bool)
    graph = _with_links(graph, pairs[is_link])
    if not is_two_way.all():
        graph = replace(graph, arcs=np.vstack([pairs[is_link], pairs[is_link & is_two_way, ::-1]]))
    notes += _census(graph)
    if valued:
        notes.append(_note_of(graph, valued, reach))
    return replace(graph, valued=valued, value_titles=whole.value_titles, notes=tuple(notes), warnings=tuple(warnings))


def _with_links(nodes: Graph, pairs: np.ndarray) -> Graph:
    links = Graph.from_links(nodes.node_count, pairs)
    return replace(nodes, indptr=links.indptr, indices=links.indices, arcs=None)


def _passing(values: np.ndarray, reach: Reach) -> np.ndarray:
    passes = np.isfinite(values)
    if reach.at_least is not None:
        passes &= values >= reach.at_least
    if reach.at_most is not None:
        passes &= values <= reach.at_most
    if reach.radius is not None and reach.two_mode:
        passes &= values <= LENIENCY * reach.radius
    return passes


def _unit_in(title: str) -> float:
    """The length of a column's unit, if its title names one, as `length_km` does."""
    for word in title_words(title):
        if unit := metres_in(word):
            return unit
    raise InputError(f"the radius has a unit, but the values {shortened(title)!r} name none; give a bare number")


def _doubts_about_scale(valued: ValuedLinks, reach: Reach) -> list[str]:
    """STRING's scores go up to 1 in some files and up to 1000 in others, and a threshold may be for the wrong ones."""
    values = valued.values[np.isfinite(valued.values)]
    if not len(values) or reach.radius is not None:
        return []
    low, high = float(values.min()), float(values.max())
    if valued.is_link.any() and not (reach.at_least and 0 < reach.at_least < 1 and low > 10):
        return []
    passing = "Every" if valued.is_link.any() else "No"
    return [f"{passing} link passes the threshold, as the values lie between {amount(low)} and {amount(high)}."]


def _doubts_about_zeros(cells: np.ndarray, is_link: np.ndarray) -> list[str]:
    """Of a matrix, without its diagonal."""
    zeros = np.count_nonzero(is_link & (cells == 0))
    if not zeros or 3 * zeros < len(cells):
        return []
    return [
        "Many cells of the matrix are 0, and each was taken as a link. If 0 means no link, leave those cells empty."
    ]


def _census(graph: Graph) -> list[str]:
    sites, clients = sides_of(graph)
    return [] if graph.sites is None else [f"{counted(len(sites), 'site')} and {counted(len(clients), 'client')}"]


def _note_of(graph: Graph, valued: ValuedLinks, reach: Reach) -> str:
    column = f"column {valued.title}" if valued.title.isdecimal() else repr(shortened(valued.title))
    limits = {name: value for name, value in reach.limits.items() if name != "radius" or reach.two_mode}
    if not limits:
        return f"lengths from {column}"
    words = (f"{'at least' if name == 'at_least' else 'at most'} {amount(value)}" for name, value in limits.items())
    return f"{counted(graph.link_count, 'link')} kept, with {column} {' and '.join(words)}"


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


def rounded_outwards(name: str, value: float, digits: int = 6) -> float:
    """A limit with few digits that lets through all that `value` does."""
    if (short := float(f"{value:.{digits}g}")) == value:
        return short
    step = 10.0 ** (math.floor(math.log10(abs(value))) - digits + 1)
    return float(f"{step * (math.floor if name == 'at_least' else math.ceil)(value / step):.{digits}g}")
