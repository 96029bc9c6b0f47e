"""A network as its first parameter rises, stage by stage, on the same nodes."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from solvers.errors import InputError
from solvers.graph import Graph, distinct_arcs
from solvers.networks.models import ModelSpec
from solvers.support.progress import Progress, overall
from solvers.support.randomness import shuffle, stream


class Stage(NamedTuple):
    value: float
    links: np.ndarray


@dataclass(frozen=True)
class Growth:
    node_count: int
    stages: Iterable[Stage]
    is_nested: bool
    """Whether each stage's links begin with those of the one before."""
    coordinates: np.ndarray | None = None


def model_growth(spec: ModelSpec, values: np.ndarray, progress: Progress) -> Growth:
    """Each stage is the network that `spec` gives with that value. Values that give none are left out."""
    if spec.model.in_order is None:
        return Growth(spec.values["n"], _one_for_each(spec, values, progress), is_nested=False)
    values = values[values <= max(spec.values["n"] - 1, 0)]
    count, links, places = spec.changed({"c": values[-1]}).draw(spec.model.in_order, progress)
    return Growth(count, [Stage(value, links[: round(count * value / 2)]) for value in values.tolist()], True, places)


def own_growth(graph: Graph, stages: int, *, of_arcs: bool = False) -> Growth:
    """A network's own links, in a random order. The values are mean degrees."""
    links = distinct_arcs(graph) if of_arcs else graph.links
    order = np.arange(len(links), dtype=np.int32)
    shuffle(stream(0, "growth"), order)
    links, counts = links[order], np.unique(np.linspace(0, len(links), stages).round().astype(int))
    nested = [Stage(2 * count / max(graph.node_count, 1), links[:count]) for count in counts.tolist()]
    return Growth(graph.node_count, nested, True, graph.coordinates)


def _one_for_each(spec: ModelSpec, values: np.ndarray, progress: Progress) -> Iterator[Stage]:
    for done, value in enumerate(values.tolist()):
        report = overall(progress, "Growing", done / len(values))
        with suppress(InputError):
            yield Stage(value, spec.changed({spec.model.shape[0].name: value}).draw(spec.model.links, report)[1])
