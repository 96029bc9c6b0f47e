"""The range of a threshold's or a radius's slider, and the histogram under it."""

import math
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from solvers.algorithms.nearest_members import length_matrix
from solvers.errors import InputError
from solvers.graph import Graph
from solvers.measures import EVERY_VALUE, Reach
from solvers.scenario.linking import limit_needed, within_reach
from solvers.scenario.options import OPTIONS, Option
from solvers.scenario.points import sample_of, sides_of, tree_of
from solvers.scenario.scenario import Scenario
from solvers.support.progress import Progress
from solvers.sweeps.plan import knob_named

_MOST_STOPS = 100
_MOST_IN_REACH, _USUAL_IN_REACH, _MOST_SITES_IN_REACH = 50, 8, 6
"""For a typical node, at the slider's end and where it starts out."""
_ROUND_RADII = (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10)
"""People ask for round radii, so the slider ends at one. Rounding up to these adds at most a third."""
_SAMPLED_POINTS, _SAMPLED_SEARCHES = 500, 20


@dataclass(frozen=True, eq=False)
class Scale:
    name: str
    """Of the limit: "at_least", "at_most" or "radius"."""
    stops: tuple[float, ...]
    counts: np.ndarray
    """The links or pairs between each stop and the next. Of a large network they are estimates."""
    usual: float
    """A stop to start at."""
    needed: float | None = None
    """With sites, the limit at which every client has one."""

    def nearest_possible(self, value: float) -> float:
        """The value itself, unless it would leave a client without a site."""
        falls_short = self.needed is not None and (
            value > self.needed if self.name == "at_least" else value < self.needed
        )
        return self.usual if falls_short else value

    def passing(self) -> np.ndarray:
        """How many each stop lets through."""
        below = np.append(0, np.cumsum(self.counts))
        return below[-1] - below if self.name == "at_least" else below


def main_limit(reach: Reach) -> str | None:
    """The one that gets the slider."""
    return next((name for name in ("radius", "at_least", "at_most") if name in reach.limits), None)


def only(reach: Reach, name: str | None, value: float = 0) -> Reach:
    """With no other limit than this one."""
    bare = replace(reach, at_least=None, at_most=None, radius=None, has_unit=reach.has_unit and name == "radius")
    return with_limit(bare, name, value) if name else replace(bare, values=None)


def limit_named(name: str) -> Option:
    """As a slider has it: a bare number, in the unit that the reach already has."""
    return replace(OPTIONS[name], convert=None, default=0.0)


def with_limit(reach: Reach, name: str, value: float) -> Reach:
    return replace(reach, **{name: limit_named(name).check(value)})


def scale_of(graph: Graph, reach: Reach, name: str, progress: Progress) -> Scale:
    """It does not depend on where the slider stands."""
    graph = graph.unshuffled or graph
    if graph.points is not None:
        graph = within_reach(graph, with_limit(reach, name, 0), progress)
        stops, counts = _among_points(graph)
    else:
        graph = within_reach(graph, only(reach, name, EVERY_VALUE if name == "at_least" else -EVERY_VALUE), progress)
        assert graph.valued
        values = graph.valued.values[graph.valued.is_link]
        if name == "radius" and graph.sites is None:
            stops, counts = _along_paths(graph)
        else:
            stops = round_stops(*_range_of(values, name), least_step=0 if (values % 1).any() else 1)
            # A value that lies on a stop belongs to the bar that this stop lets through.
            bars = np.searchsorted(stops, values, "right" if name == "at_least" else "left") - 1
            counts = np.bincount(bars.clip(0, len(stops) - 2), minlength=len(stops) - 1)
    scale = Scale(name, tuple(stops.tolist()), counts, 0)
    wanted = min(counts.sum() / 2, _USUAL_IN_REACH * graph.node_count / 2)
    usual = stops[np.abs(scale.passing() - wanted).argmin()]
    if (needed := _needed_by_all(graph, name)) is not None:
        reaching_all = stops[stops <= needed][::-1] if name == "at_least" else stops[stops >= needed]
        usual = reaching_all[0] if len(reaching_all) else needed
    return replace(scale, usual=float(usual), needed=needed)


def _needed_by_all(graph: Graph, name: str) -> float | None:
    """The limit at which every client has a site."""
    found = limit_needed(graph, np.ones(graph.node_count, bool), 1)
    if found is None or np.isnan(found[1]).all():
        return None
    return float(np.nanmin(found[1]) if name == "at_least" else np.nanmax(found[1]))


def _range_of(values: np.ndarray, name: str) -> tuple[float, float]:
    """Without a long tail, which would leave the rest a few stops."""
    if not len(values):
        return 0, 1
    low, most, high = np.quantile(values, [0, 0.99, 1]).tolist()
    return 0 if name == "radius" else low, most if high - low > 3 * (most - low) > 0 else high


def _among_points(graph: Graph) -> tuple[np.ndarray, np.ndarray]:
    assert graph.points
    points, (members, targets) = graph.points, sides_of(graph)
    tree, sample = tree_of(points, members), sample_of(targets, _SAMPLED_POINTS)
    rank = min(_MOST_IN_REACH + 1 if graph.sites is None else _MOST_SITES_IN_REACH, len(members))
    furthest = members[tree.query(points.in_space[sample], [rank])[1][:, 0]]
    top = max(float(np.median(points.distances(sample, furthest))), 2.5 * (_needed_by_all(graph, "radius") or 0))
    stops = round_stops(0, _rounded_up(top, _ROUND_RADII))
    counts = np.diff(tree_of(points, sample).count_neighbors(tree, points.chord(stops)))
    return stops, counts * len(targets) / len(sample) / (1 + (graph.sites is None))


def _along_paths(graph: Graph) -> tuple[np.ndarray, np.ndarray]:
    from scipy.sparse.csgraph import dijkstra

    assert graph.valued
    arcs, lengths = graph.valued.arcs(follows_arcs=False)
    if not lengths.any():
        return np.array([0.0, 1.0]), np.array([len(lengths) / 2])
    matrix, typical = length_matrix(arcs, lengths, graph.node_count), float(np.median(lengths[lengths > 0]))
    sample = sample_of(np.flatnonzero(graph.degrees), _SAMPLED_SEARCHES)
    rows = (dijkstra(matrix, indices=node, limit=_MOST_IN_REACH * typical) for node in sample)
    found = [np.sort(row[np.isfinite(row)])[1:] for row in rows]
    stops = round_stops(0, max(typical, np.median([each[:_MOST_IN_REACH].max(initial=0) for each in found])))
    return stops, np.histogram(np.concatenate(found), stops)[0] * graph.node_count / len(sample) / 2


def _rounded_up(value: float, factors: tuple[float, ...]) -> float:
    """To one of these factors, which rise from 1 to 10, times a power of ten."""
    power = 10.0 ** math.floor(math.log10(value or 1))
    return next(factor * power for factor in factors if factor * power >= value)


def round_stops(low: float, high: float, least_step: float = 0) -> np.ndarray:
    """Evenly spaced round numbers that enclose a range."""
    least = max(((high - low) or abs(high) or 1) / _MOST_STOPS, least_step)
    step, decimals = _rounded_up(least, (1, 2, 5, 10)), -math.floor(math.log10(least))
    first, last = math.floor(low / step), math.ceil(high / step)
    return np.array([round(number * step, decimals) for number in range(first, max(last, first + 1) + 1)])


def range_between(low: float, high: float, most: int, least_step: float = 0) -> list[float]:
    """Evenly spaced round numbers within a range, with at most so many steps between them."""
    stops = round_stops(low, high, max(least_step, (high - low) / most))
    margin = 1e-9 * (high - low)
    return stops[(low - margin <= stops) & (stops <= high + margin)].tolist() or [low]


def valid_values(
    scenario: Scenario, name: str, low: float, high: float, count: int = 12, *, is_log: bool = False
) -> tuple[Any, ...]:
    """Round ones between two numbers, as far as the knob can take them."""
    knob, values = knob_named(scenario, name), []
    is_whole = knob.value_type is int or (name == "budget" and scenario["costs"] is None)
    spread = [float(f"{each:.2g}") for each in np.geomspace(low, high, count)] if is_log and low > 0 else None
    for value in spread or range_between(low, high, count, least_step=is_whole):
        with suppress(InputError):
            values.append(knob.check(round(value) if is_whole else value))
    return tuple(dict.fromkeys(values))
