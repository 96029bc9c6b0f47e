"""A network as its first parameter rises, stage by stage, on the same nodes."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from solvers.errors import InputError
from solvers.formats.common.link_values import is_length
from solvers.graph import Graph, distinct_arcs, places_on_a_map
from solvers.measures import EVERY_VALUE
from solvers.networks.models import ModelSpec
from solvers.scenario.linking import within_reach
from solvers.support.progress import Progress, overall, silent
from solvers.support.randomness import shuffle, stream


class Stage(NamedTuple):
    value: float
    links: np.ndarray


class ValueOrder(NamedTuple):
    """For links that are added in the order of their values."""

    title: str
    is_rising: bool
    values: np.ndarray
    """Of each link, or of the last one of each stage."""


@dataclass(frozen=True)
class Growth:
    node_count: int
    stages: Iterable[Stage]
    is_nested: bool
    """Whether each stage's links begin with those of the one before."""
    coordinates: np.ndarray | None = None
    order: ValueOrder | None = None


def model_growth(spec: ModelSpec, values: np.ndarray, progress: Progress) -> Growth:
    """Each stage is the network that `spec` gives with that value. Values that give none are left out."""
    if spec.model.in_order is None:
        return Growth(spec.values["n"], _one_for_each(spec, values, progress), is_nested=False)
    values = values[values <= max(spec.values["n"] - 1, 0)]
    count, links, places = spec.changed({"c": values[-1]}).draw(spec.model.in_order, progress)
    return Growth(count, [Stage(value, links[: round(count * value / 2)]) for value in values.tolist()], True, places)


def own_growth(graph: Graph, stages: int, progress: Progress = silent, *, of_arcs: bool = False) -> Growth:
    """A network's own links: by their values if they have any, or else at random. The stages are mean degrees."""
    links = distinct_arcs(graph) if of_arcs else graph.links
    counts = np.unique(np.linspace(0, len(links), stages).round().astype(int))
    order = np.arange(len(links), dtype=np.int32)
    shuffle(stream(0, "growth"), order)
    if by_value := _values_of(graph, links, of_arcs, progress):
        order = order[np.argsort(by_value.values[order] * (1 if by_value.is_rising else -1), kind="stable")]
        by_value = by_value._replace(values=np.append(np.nan, by_value.values[order])[counts])
    links = links[order]
    nested = [Stage(2 * count / max(graph.node_count, 1), links[:count]) for count in counts.tolist()]
    return Growth(graph.node_count, nested, True, places_on_a_map(graph), by_value)


def _values_of(graph: Graph, links: np.ndarray, of_arcs: bool, progress: Progress) -> ValueOrder | None:
    """Short lengths come first, and high scores. Of repeated links, the one that comes first counts."""
    if graph.points is not None:
        return ValueOrder("distance", True, graph.points.distances(*links.T))
    valued = graph.valued
    if valued is None and graph.value_titles:
        with suppress(InputError):  # which values are meant is in doubt, or some are missing
            valued = within_reach(graph, replace(graph.reach, at_least=EVERY_VALUE), progress).valued
    if valued is None or not valued.is_link.any():
        return None
    is_rising = "at_least" not in graph.reach.limits if graph.valued else is_length(valued.title)
    arcs, values = valued.arcs(of_arcs)
    keys, wanted = (pairs[:, 0].astype(np.int64) << 32 | pairs[:, 1] for pairs in (arcs, links))
    order = np.lexsort((values if is_rising else -values, keys))
    found = order[np.minimum(np.searchsorted(keys[order], wanted), len(order) - 1)]
    return ValueOrder(valued.title, is_rising, np.where(keys[found] == wanted, values[found], np.nan))


def _one_for_each(spec: ModelSpec, values: np.ndarray, progress: Progress) -> Iterator[Stage]:
    for done, value in enumerate(values.tolist()):
        report = overall(progress, "Growing", done / len(values))
        with suppress(InputError):
            yield Stage(value, spec.changed({spec.model.shape[0].name: value}).draw(spec.model.links, report)[1])
