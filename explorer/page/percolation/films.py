"""Which film the Percolation tab shows for a network, and what it says at each stage."""

from collections.abc import Hashable
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from explorer.background.cache import server_cache
from explorer.drawing.film import Film, film_of
from explorer.layouts.kinds import MOST_GUIDED, chosen_layout, lay_out
from explorer.session.result import Result
from explorer.session.solving import is_large, key_of
from explorer.session.theory_lines import theory_around, theory_for
from solvers.graph import Graph, distinct_arcs
from solvers.networks.growth import ValueOrder, model_growth, own_growth
from solvers.networks.models import ModelSpec
from solvers.support.progress import Progress
from solvers.support.wording import amount, counted, shortened
from solvers.theory.ensembles import Curve

_MOST_LINKS = 6_000_000
_STAGES_AFRESH = 31
_SMALL_CORE = 0.05


@dataclass(frozen=True, eq=False)
class Showing:
    key: Hashable
    title: str
    film: Film
    curve: Curve | None
    axis: str
    """The label of the value that rises. Its last letter is the symbol."""
    order: ValueOrder | None

    @cached_property
    def sentences(self) -> list[str]:
        return [self._sentence(stage) for stage in range(len(self.film.values))]

    def _sentence(self, stage: int) -> str:
        film = self.film
        core, links = int(film.core[stage]), counted(int(film.link_counts[stage]), "link")
        opening = f"{self.axis[-1]} = {round(film.values[stage], 3):g} gives {links}{self._limit(stage)}."
        if not core:
            return f"{opening} No core: leaf removal solves the whole network."
        if (share := core / film.node_count) < _SMALL_CORE:
            return f"{opening} Leaf removal leaves a small core of {counted(core, 'node')}."
        return f"{opening} The core holds {counted(core, 'node')}, {share:.0%} of the network."

    def _limit(self, stage: int) -> str:
        if self.order is None or np.isnan(value := self.order.values[stage]):
            return ""
        return f", with {self.value_name} {'up' if self.order.is_rising else 'down'} to {amount(float(f'{value:.4g}'))}"

    @property
    def value_name(self) -> str:
        return shortened(self.order.title) if self.order and not self.order.title.isdecimal() else "value"


def value_of(result: Result) -> float:
    """Where this network stands on the axis. Along arcs, a link that goes both ways is two."""
    if result.follows_arcs and not result.is_model:
        return 2 * len(distinct_arcs(result.graph)) / result.graph.node_count
    return float(result.ensemble.shape_values[0])


def showing_key(result: Result) -> Hashable:
    """Equal for networks that are stages of one film."""
    if not result.is_model:
        return result.request.network, result.follows_arcs
    spec = result.ensemble
    axis = spec.model.shape[0]
    return str(spec.changed({axis.name: axis.default})), *_range_of(spec), result.follows_arcs


def curve_for(result: Result) -> Curve | None:
    """The theory for the network's model, or else for its degrees. There is none along arcs, or for a tiny network."""
    if result.follows_arcs or not result.has_theory:
        return None
    return theory_around(result.ensemble).curve if result.is_model else theory_for(result.graph)


def showing_for(result: Result, progress: Progress) -> Showing:
    graph, along_arcs, spec, key = result.graph, result.follows_arcs, result.ensemble, showing_key(result)
    if result.is_model:
        film = server_cache.run(("film", key), partial(_model_film, spec, along_arcs), progress, is_large(graph))
        name, axis, order = spec.model.title, spec.model.shape[0].label, None
    else:
        work = partial(_own_film, graph, along_arcs)
        film, order = server_cache.run(key_of(result.request, "film", along_arcs), work, progress, is_large(graph))
        name, axis = result.request.network.title, "Mean degree, c"
    return Showing(key, f"{name}, {counted(film.node_count, 'node')}", film, curve_for(result), axis, order)


def _model_film(spec: ModelSpec, along_arcs: bool, progress: Progress) -> Film:
    return film_of(model_growth(spec, _values_for(spec), progress), progress, along_arcs=along_arcs)


def _own_film(graph: Graph, along_arcs: bool, progress: Progress) -> tuple[Film, ValueOrder | None]:
    growth = own_growth(graph, _stage_count(graph.node_count, graph.link_count), progress, of_arcs=along_arcs)
    if graph.node_count <= MOST_GUIDED and chosen_layout(graph, None) == "force":
        growth = replace(growth, coordinates=lay_out(graph, "force", progress).positions)
    return film_of(growth, progress, along_arcs=along_arcs), growth.order


def _range_of(spec: ModelSpec) -> tuple[float, float]:
    values = theory_around(spec).curve.values
    return float(values[0]), float(values[-1])


def _values_for(spec: ModelSpec) -> np.ndarray:
    (start, end), count, axis = _range_of(spec), spec.values["n"], spec.model.shape[0]
    if spec.model.in_order:
        values = np.arange(start, end + 1e-9, _step(end, _stage_count(count, count * end / 2))).round(6)
    elif isinstance(axis.default, int):
        values = np.unique(np.linspace(start, end, _STAGES_AFRESH).round())
    else:
        values = np.unique(np.linspace(start, end, _STAGES_AFRESH).round(1).clip(start))
    if axis.name == "c":
        values = values[count * values / 2 <= _MOST_LINKS]
    # So that there is at least one stage.
    return values if spec.model.in_order else np.union1d(values, spec.shape_values[:1])


def _step(end: float, stages: int) -> float:
    """A round one, so that a slider's stops are stages."""
    return 6 * float(np.ceil(end / 6)) / (stages - 1)


def _stage_count(node_count: int, link_count: float) -> int:
    size = node_count + link_count
    return 241 if size <= 200_000 else 121 if size <= 1_000_000 else 61
