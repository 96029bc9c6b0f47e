"""What Heat shows: the places of the nodes and the sets that were sampled on them, and their GIF or picture."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import IO, Any

import numpy as np

from explorer.background.cache import server_cache
from explorer.charts.chart import Chart
from explorer.charts.overlay import MATPLOTLIB_MARKERS
from explorer.drawing.film import links_to_draw
from explorer.drawing.palette import LIGHT, belief_colours
from explorer.exports.film import NetworkPanel, write_stages
from explorer.layouts.core_inside import core_inside
from explorer.layouts.kinds import MOST_GUIDED, chosen_layout, lay_out
from explorer.layouts.placement import Placement
from explorer.page.spin_glass.charts import RUN_MARKERS
from explorer.page.spin_glass.readings import Prediction
from explorer.page.spin_glass.sampler import RUN_TITLES, Frame, Reel, Trace, stride_for
from explorer.page.spin_glass.texts import comparison_sentence, frame_sentence, prediction_title, tally_title
from explorer.session.result import Result
from explorer.session.solving import is_large, key_of
from explorer.story.problem_sentence import board_clause
from solvers.graph import Graph
from solvers.support.progress import Progress
from solvers.support.wording import counted

_MOST_LINKS_DRAWN = 3000
_MOST_NODES_UNTANGLED, _MOST_LINKS_UNTANGLED = 500, 1000

_MOST_REELS_KEPT = 60
_SHADES = 32


@dataclass(frozen=True, eq=False)
class Backdrop:
    """The places and links of every `stride`-th node. They owe nothing to any dominating set."""

    positions: np.ndarray
    ends: np.ndarray
    has_own_places: bool
    stride: int


def _backdrop_of(graph: Graph, progress: Progress) -> Backdrop:
    """A network that no layout untangles is a disc with its hubs in the middle."""
    stride, layout = stride_for(graph), chosen_layout(graph, None)
    is_small = graph.node_count <= _MOST_NODES_UNTANGLED and graph.link_count <= _MOST_LINKS_UNTANGLED
    is_legible = is_small or (layout == "force" and graph.node_count <= MOST_GUIDED)
    has_own_places, links = layout == "own" or is_legible, graph.links
    most = 4 * _MOST_LINKS_DRAWN if has_own_places else _MOST_LINKS_DRAWN
    ends, degrees = links[links_to_draw(links, stride, most)] // stride, graph.degrees[::stride]
    if has_own_places:
        positions = lay_out(graph, "own", progress).positions[::stride]
    else:
        positions = Placement(core_inside(np.zeros_like(degrees), degrees, ends)).normalised().positions
    return Backdrop(positions, ends.astype(np.int32), has_own_places, stride)


def backdrop_for(result: Result, progress: Progress) -> Backdrop:
    work = partial(_backdrop_of, result.graph)
    return server_cache.run(key_of(result.request, "backdrop"), work, progress, is_large(result.graph))


@dataclass(frozen=True, eq=False)
class Sampling:
    """All that Heat shows of one network, in the page and in its files."""

    result: Result
    backdrop: Backdrop
    reels: tuple[Reel, ...] = ()
    """The last ones of the latest run."""
    frame_count: int = 0
    """Of all runs so far. The browser knows a frame by its number among them."""
    traces: Mapping[str, Trace] = field(default_factory=dict)
    by_bpd: int | None = None
    prediction: Prediction | None = None

    def with_reel(self, reel: Reel, *, is_start: bool) -> "Sampling":
        reels = (reel,) if is_start else (*self.reels, reel)[-_MOST_REELS_KEPT:]
        traces = {**self.traces, reel.run: reel.trace}
        return replace(self, reels=reels, frame_count=self.frame_count + len(reel.frames), traces=traces)

    def frames_up_to(self, number: int) -> list[tuple[Reel, Frame]]:
        """Those that are kept, and at least the first of them."""
        frames = frames_of(self.reels)
        return frames[: max(len(frames) - (self.frame_count - 1 - number), 1)]

    def sentence(self, reel: Reel, frame: Frame) -> str:
        return frame_sentence(reel, frame, self.result.graph.node_count, self.by_bpd)


def frames_of(reels: Sequence[Reel]) -> list[tuple[Reel, Frame]]:
    return [(reel, frame) for reel in reels for frame in reel.frames]


def write_heat(
    sampling: Sampling, chart: Chart, frames: Sequence[tuple[Reel, Frame]], file: IO[bytes], progress: Progress
) -> None:
    """A GIF, or a PNG if there is only one frame.

    With a prediction, the nodes are shaded by how often they were occupied, and the prediction stands beside them.
    """
    result, backdrop, prediction = sampling.result, sampling.backdrop, sampling.prediction

    def arrange(figure: Any) -> Callable[[int], None]:
        if prediction:
            network, beside = (_Shaded(figure, backdrop, left) for left in (0.02, 0.32))
            beside.show(prediction.probabilities, prediction_title(prediction))
        else:
            members = NetworkPanel(figure, backdrop.positions, backdrop.has_own_places)
            members.show_links(backdrop.ends)
            empty, full = members.add_dots(0.2, LIGHT["observed"]), members.add_dots(0.44, LIGHT["occupied"])
            empty.set_data(*backdrop.positions.T)
        trace = _draw_chart(figure, chart, frames[0][0].run, 0.67 if prediction else 0.55)

        def show(stage: int) -> None:
            reel, frame = frames[stage]
            trace.set_data(*np.reshape(reel.trace, (-1, 2)).T)
            if prediction:
                network.show(reel.often, tally_title(reel))
            else:
                is_member = np.unpackbits(frame.members, count=len(backdrop.positions), bitorder="little")
                full.set_data(*backdrop.positions[is_member > 0].T)

        return show

    sentences = [
        comparison_sentence(reel, prediction) if prediction else sampling.sentence(reel, frame)
        for reel, frame in frames
    ]
    sets = f"dominating sets of {counted(result.graph.node_count, 'node')}{board_clause(result.for_theory)}"
    title = f"{result.request.network.title}: {sets}"
    write_stages(title, sentences, arrange, file, progress, still=0 if len(frames) == 1 else None)


class _Shaded:
    def __init__(self, figure: Any, backdrop: Backdrop, left: float) -> None:
        self._positions = backdrop.positions
        self._panel = NetworkPanel(figure, backdrop.positions, backdrop.has_own_places, left, 0.26)
        self._panel.show_links(backdrop.ends)
        self._dots = [self._panel.add_dots(0.38, ink / 255) for ink in belief_colours(np.linspace(0, 1, _SHADES))]

    def show(self, shades: np.ndarray, title: str) -> None:
        self._panel.axes.set_title(title, size=11, color=LIGHT["ink"])
        for shade, dots in enumerate(self._dots):
            dots.set_data(*self._positions[shades // (256 // _SHADES) == shade].T)


def _draw_chart(figure: Any, chart: Chart, run: str, left: float) -> Any:
    """All of the chart but the trace of `run`. The empty line for that is returned."""
    across, up = chart.ranges
    box = (left, 0.2, 0.97 - left, 0.68)
    axes = figure.add_axes(box, xlabel=chart.x_label, ylabel=chart.y_label, xlim=across, ylim=up)
    axes.spines[["top", "right"]].set_visible(False)
    for each in chart.legend:
        if each.label != RUN_TITLES[run] and each.mark in ("band", "line", "dashes", "dots"):
            form = {"band": "-", "line": "-", "dashes": "--", "dots": MATPLOTLIB_MARKERS[each.shape]}[each.mark]
            label = "Theory" if each.mark == "band" else each.caption or each.label
            axes.plot(*each.columns[:2], form, ms=4, color=LIGHT[each.colour], label=label)
    colour, shape = RUN_MARKERS[run]
    trace = axes.plot([], [], MATPLOTLIB_MARKERS[shape], ms=4.5, color=LIGHT[colour], label=RUN_TITLES[run])[0]
    axes.legend(frameon=False, loc="upper right", fontsize=9)
    return trace
