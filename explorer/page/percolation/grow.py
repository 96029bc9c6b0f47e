"""Grow: the film of a network whose links are added while leaf removal's core is born, and what is said of it."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np
import param

from explorer.background.cache import server_cache
from explorer.background.jobs import Job
from explorer.charts.chart import Series
from explorer.drawing.film import Film, film_of
from explorer.drawing.viewport import bounds_of
from explorer.exports.film import write_film
from explorer.exports.offers import File
from explorer.layouts.kinds import MOST_GUIDED, chosen_layout, lay_out
from explorer.page.components import widgets
from explorer.page.components.chart import TracingCanvas
from explorer.page.components.layout import box, caption, dots, legend, markup, paragraph, row
from explorer.page.components.player import Player
from explorer.resources import script, style
from explorer.session.result import Result
from explorer.session.solving import is_large, key_of
from explorer.session.theory_lines import theory_around, theory_for
from explorer.session.view_state import ViewState
from solvers.analysis.growth import ValueOrder, model_growth, own_growth
from solvers.graph import Graph, distinct_arcs
from solvers.networks.models import ModelSpec
from solvers.problem.definition import Problem
from solvers.support.progress import Progress
from solvers.support.wording import amount, counted, shortened
from solvers.theory.ensembles import Curve

_MOST_LINKS = 6_000_000
_STAGES_AFRESH = 31
_SMALL_CORE = 0.05

_STAGES_PER_SECOND = 24
_FEWEST_SECONDS = 5


@dataclass(frozen=True, eq=False)
class Showing:
    key: Hashable
    title: str
    film: Film
    curve: Curve | None
    axis: str
    """The label of the value that rises. Its last letter is the symbol."""
    order: ValueOrder | None
    link_word: str = "link"

    @cached_property
    def sentences(self) -> list[str]:
        return [self._sentence(stage) for stage in range(len(self.film.values))]

    def _sentence(self, stage: int) -> str:
        film = self.film
        core, links = int(film.core[stage]), counted(int(film.link_counts[stage]), self.link_word)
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


def _showing_key(result: Result) -> Hashable:
    """Equal for networks that are stages of one film."""
    if not result.is_model:
        return result.request.network, result.theory_key
    spec = _model_of(result)
    axis = spec.model.shape[0]
    return str(spec.changed({axis.name: axis.default})), *_range_of(result), result.theory_key


def curve_for(result: Result) -> Curve | None:
    """The theory for the network's model, or else for its degrees. There is none for a tiny network."""
    if not result.has_theory:
        return None
    return (
        theory_around(result.ensemble, result.demand).curve
        if result.is_model
        else theory_for(result.graph, result.for_theory)
    )


def showing_for(result: Result, progress: Progress) -> Showing:
    graph, spec, key = result.graph, _model_of(result), _showing_key(result)
    if result.is_model:
        film = server_cache.run(("film", key), partial(_model_film, result), progress, is_large(graph))
        name, axis, order = spec.model.title, spec.model.shape[0].label, None
    else:
        work = partial(_own_film, graph, result.for_theory)
        film, order = server_cache.run(
            key_of(result.request, "film", result.theory_key), work, progress, is_large(graph)
        )
        name, axis = result.request.network.title, "Mean degree, c"
    return Showing(
        key,
        f"{name}, {counted(film.node_count, 'node')}",
        film,
        curve_for(result),
        axis,
        order,
        "arc" if result.follows_arcs else "link",
    )


def _model_of(result: Result) -> ModelSpec:
    """Random arcs grow as themselves, even where their directions are ignored."""
    return source if isinstance(source := result.request.scenario.source, ModelSpec) else result.ensemble


def _model_film(result: Result, progress: Progress) -> Film:
    return film_of(model_growth(_model_of(result), _values_for(result), progress), progress, result.for_theory)


def _own_film(graph: Graph, problem: Problem, progress: Progress) -> tuple[Film, ValueOrder | None]:
    growth = own_growth(graph, _stage_count(graph.node_count, graph.link_count), progress, of_arcs=problem.directed)
    if graph.node_count <= MOST_GUIDED and chosen_layout(graph, None) == "force":
        growth = replace(growth, coordinates=lay_out(graph, "force", progress).positions)
    return film_of(growth, progress, problem), growth.order


def _range_of(result: Result) -> tuple[float, float]:
    values = theory_around(result.ensemble, result.demand).curve.values
    return float(values[0]), float(values[-1])


def _values_for(result: Result) -> np.ndarray:
    spec = result.ensemble
    (start, end), count, axis = _range_of(result), spec.values["n"], spec.model.shape[0]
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


class FilmCanvas(TracingCanvas):
    """Paints the stage that `clock` shows, and traces the stages up to it."""

    film = param.Dict({})
    clock = param.String("")

    _esm = script("film")
    _stylesheets = [style("controls", "canvas", "tools_below")]

    def show(self, film: Film) -> None:
        count = max(film.node_count, 1)
        arrays = {
            "positions": film.positions,
            "looks": film.packed_looks,
            "ends": film.ends,
            "spans": film.spans,
            "values": film.values,
            "core": film.core / count,
            "occupied": film.occupied / count,
        }
        self.film = {name: np.ravel(array) for name, array in arrays.items()} | {
            "bounds": bounds_of(film.positions),
            "isNested": film.is_nested,
            "hasOwnPlaces": film.has_own_places,
        }


class Grow:
    def __init__(self, state: ViewState, new_job: Callable[[], Job]) -> None:
        self._filming = new_job()
        self._showing: Showing | None = None
        clock = state.session.channel("grow")
        self._canvas, self._caption = (
            FilmCanvas(state, lambda: self.files, clock=clock),
            markup(caption("Grow", "…"), "grow"),
        )
        self.jobs, self.add_trace = (self._filming, self._canvas.saving), self._canvas.trace_in
        self._player = Player(clock=clock, sizing_mode="stretch_width", styles={"--sentence-lines": "2"})
        keys = markup(legend(dots({"occupied": "occupied", "observed": "observed", "core": "core: left unobserved"})))
        top = row(self._caption, widgets.button("Export GIF", self._canvas.save_film, "quiet"))
        self.panel = box("card grow", top, box("plot stage", self._canvas), keys, self._player)

    def show(self, result: Result, *, is_draft: bool = False) -> None:
        """At the stage that is this network, or nearest to it."""
        start = self._filming.start_when_free if is_draft else self._filming.start
        start(partial(self._film, result), partial(self._take, result))

    def clip_trace(self, is_clipped: bool) -> None:
        """On the overlay the trace is quick to draw, but it would run over the axes of a narrowed chart."""
        if self._canvas.layer:
            self._canvas.layer.level = "glyph" if is_clipped else "overlay"

    def _film(self, result: Result, progress: Progress) -> Showing:
        known = self._showing
        return known if known and known.key == _showing_key(result) else showing_for(result, progress)

    def _take(self, result: Result, showing: Showing) -> None:
        film = showing.film
        if showing is not self._showing:
            self._showing = showing
            self._canvas.show(film)
            self._caption.object = "<h2>Grow</h2>" + paragraph(_about(showing, result), "help detail")
        pace = min(_STAGES_PER_SECOND, len(film.values) / _FEWEST_SECONDS)
        self._player.tell({"sentences": showing.sentences, "pace": pace}, film.stage_near(value_of(result)))

    def trace(self, result: Result) -> list[Series]:
        """The stages up to the one on show. There are none while the film is still another network's."""
        if self._showing is None or self._showing.key != _showing_key(result):
            return []
        film, stages = self._showing.film, slice(self._player.step + 1)
        shares = {name: getattr(film, name)[stages] / max(film.node_count, 1) for name in ("core", "occupied")}
        return [
            Series(f"{name.capitalize()}, as it grows", "dots", name, film.values[stages], each, size=2)
            for name, each in shares.items()
        ]

    @property
    def files(self) -> list[File]:
        """The film, and the stage on show."""
        if (showing := self._showing) is None:
            return []
        name = f"{showing.title[:50]} grows"
        write = partial(write_film, showing.film, showing.curve, showing.title, showing.axis, showing.sentences)
        still = partial(write, still=min(self._player.step, len(showing.sentences) - 1))
        return [
            File("Animation (GIF)", f"{name}.gif", write),
            File("Picture of this stage (PNG)", f"{name}.png", still),
        ]


def _about(showing: Showing, result: Result) -> str:
    film, symbol = showing.film, showing.axis[-1]
    span = f"{symbol} rises from {film.values[0]:.3g} to {film.values[-1]:.3g}"
    if order := showing.order:
        first = "lowest" if order.is_rising else "highest"
        text = f"Its own links are added by their {showing.value_name}, the {first} first, as {span}."
    elif not result.is_model:
        text = f"Its own links are added in a random order, as {span}."
    elif film.is_nested:
        text = f"Links are added as {span}."
    else:
        text = f"This model cannot add links in order, so it is drawn afresh as {span}."
    if not film.has_own_places:
        text += " Nodes that join the core first lie in the middle." if film.core.any() else " Hubs lie in the middle."
    return text + (" A sample is drawn, and all is counted." if film.is_sampled else "")
