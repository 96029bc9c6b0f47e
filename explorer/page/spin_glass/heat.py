"""Heat: the Spin glass tab's network, whose members come, go and hop as a Markov chain samples the model."""

from collections import deque
from collections.abc import Callable
from functools import partial
from typing import IO, Any

from explorer.background.jobs import Job
from explorer.charts.chart import Chart
from explorer.drawing.film import MOST_NODES_DRAWN
from explorer.exports.offers import File
from explorer.page.components import widgets
from explorer.page.components.chart import add_trace_layer
from explorer.page.components.layout import box, dots, legend, markup, paragraph, row
from explorer.page.spin_glass import readings
from explorer.page.spin_glass.heat_canvas import Backdrop, HeatCanvas
from explorer.page.spin_glass.heat_files import Scenery, write_heat
from explorer.page.spin_glass.readings import Prediction
from explorer.page.spin_glass.sampler import Frame, Order, Reel, Sampler, Trace
from explorer.page.spin_glass.texts import comparison_sentence, frame_sentence, prediction_title, tally_title
from explorer.session.result import Result
from explorer.session.view_state import ViewState
from solvers.support.progress import Progress

_MOST_REELS_KEPT = 60
_MEMBERS_KEY = legend([*dots({"occupied": "occupied", "observed": "observed"}), ("line", "star", "hop")])
_TALLY_KEY = legend([("ramp", "possible", "never to always")])


class Heat:
    def __init__(
        self,
        state: ViewState,
        new_job: Callable[[], Job],
        chart: Callable[[], Chart],
        changed: Callable[[bool], None],
        advanced: Callable[[], None],
    ) -> None:
        """`chart` gives the curve with all its traces.

        `changed` is called with True when a run starts, and with False when it stops or BPD's set is found.
        `advanced` is called after each reel, which is too often to draw a chart.
        """
        self._state, self._chart, self._changed, self._advanced = state, chart, changed, advanced
        self.jobs = self.placing, self._solving, self._predicting, self._exporting = [new_job() for _ in range(4)]
        self._sampling = new_job()  # it shows no progress, since the picture does, and Pause cancels it
        self.x: float = state.x
        self.run: str | None = None
        """The run under way."""
        self.traces: dict[str, Trace] = {}
        self.by_bpd: int | None = None
        self._result: Result | None = None
        self._ready: tuple[Backdrop, Sampler] | None = None
        self._prediction: Prediction | None = None
        self._reels = deque[tuple[int, Reel]](maxlen=_MOST_REELS_KEPT)
        """Those of the latest run, each with the number of its first frame."""
        self._frame_count = self._on_show = 0
        self._canvas, self._key = HeatCanvas(state, self._ask, self._pause), markup(_MEMBERS_KEY, "grow")
        self._colouring = widgets.radio_group({"Members": False, "How often": True}, "toggle quiet small")
        self._colouring.param.watch(lambda _: self._colour(), "value")
        self._sampling.param.watch(lambda event: self.pause() if event.new else None, "problem")
        self._about = markup()
        tools = row(self._colouring, widgets.button("Export GIF", self._export, "quiet small"))
        self.panel = box("card grow", row(self._key, tools), box("plot tall", self._canvas), self._about)

    def show(self, result: Result) -> None:
        for job in (self._solving, self._predicting, self._sampling):
            job.stop()
        self._result, self._ready, self._prediction, self.by_bpd = result, None, None, None
        self.run, self.traces = None, {}
        self._canvas.param.update(stale=True, prediction={})
        self.placing.start(partial(_prepare, result, self.x), self._begin)

    def set_x(self, x: float) -> None:
        self.x = x
        self._predict()

    def follow_slider(self, x: float) -> None:
        """A move of the slider overrules a cooling, and sets a resting picture going."""
        if x != self.x and self.run != "play":
            if self.run:
                self.run = "play"
            self._canvas.play()
        self.set_x(x)

    def pause(self) -> None:
        self._canvas.pause()

    def show_members(self) -> None:
        self._colouring.value = False

    def add_trace(self, plot: Any) -> None:
        name = add_trace_layer(plot, "marker")
        self._state.session.post(partial(self._canvas.param.update, trace=name))  # once the browser has the plot

    def _begin(self, prepared: tuple[Backdrop, Sampler, Reel]) -> None:
        backdrop, sampler, reel = prepared
        self._ready, self._canvas.stale = (backdrop, sampler), False
        self._canvas.show_backdrop(backdrop)
        self._about.object = paragraph(_about(backdrop), "help detail")
        self._take(None, True, reel)
        self._colour()
        if backdrop.stride == 1:  # on a larger network BPD takes minutes, so it waits for Play
            self._find_bpd()

    def _find_bpd(self) -> None:
        def take(size: int) -> None:
            self.by_bpd = size
            self._changed(False)

        if self._result and self.by_bpd is None and not self._solving.running:
            self._solving.start(partial(readings.size_by_bpd, self._result), take)

    def _ask(self, run: str, press: int, is_start: bool) -> None:
        if self._ready is None or self._state.tab != "spin-glass":
            self.pause()
            return
        if is_start:
            self.run = run
            self._find_bpd()
            self._changed(True)
        if run == self.run:
            order = Order(run, is_start, self.x, self._colouring.value)
            work = partial(self._ready[1].next_reel, order)
            self._sampling.start_when_free(work, partial(self._take, press, is_start))

    def _take(self, press: int | None, is_start: bool, reel: Reel) -> None:
        if press is not None and reel.run != self.run:
            return
        if is_start:
            self._reels.clear()
        first, count = self._frame_count, self._node_count
        self._reels.append((first, reel))
        self._frame_count += len(reel.frames)
        self._on_show = self._frame_count - 1
        sentences = [frame_sentence(reel, frame, count, self.by_bpd) for frame in reel.frames]
        self._canvas.show_reel(reel, sentences, count, first, press)
        self.traces[reel.run] = reel.trace
        if reel.run != "play":
            self.x = reel.x
            self._predict()
        self._show_tally()
        self._advanced()

    def _pause(self, on_show: int) -> None:
        self._on_show = on_show
        if self.run:
            self.run = None
            self._changed(False)

    @property
    def _node_count(self) -> int:
        return self._result.graph.node_count if self._result else 0

    def _colour(self) -> None:
        self._key.object = _TALLY_KEY if self._colouring.value else _MEMBERS_KEY
        self._show_tally()
        self._predict()

    def _show_tally(self) -> None:
        if self._colouring.value and self._reels and self._ready:
            reel = self._reels[-1][1]
            sentence = comparison_sentence(reel, self._prediction)
            self._canvas.tally = {"shades": reel.often, "title": tally_title(reel), "sentence": sentence}
        else:
            self._canvas.tally = {}

    def _predict(self) -> None:
        def take(prediction: Prediction) -> None:
            self._prediction = prediction
            self._canvas.prediction = {"shades": prediction.probabilities, "title": prediction_title(prediction)}
            self._show_tally()

        if self._colouring.value and self._result and self._ready:
            self._predicting.start_when_free(partial(readings.predict_nodes, self._result, self.x), take)

    @property
    def files(self) -> list[File]:
        """The latest run up to the frame on show, and that frame. Before any run, the film is of a slow cooling."""
        if self._result is None or self._ready is None:
            return []
        graph, title = self._result.graph, self._result.request.network.title
        prediction = self._prediction if self._colouring.value else None
        scenery = Scenery(title, graph.node_count, self._ready[0], self._chart(), self.by_bpd, prediction)
        numbered = [(at, reel, frame) for first, reel in self._reels for at, frame in enumerate(reel.frames, first)]
        shown = [(reel, frame) for at, reel, frame in numbered if at <= max(self._on_show, numbered[0][0])]

        def write_film(file: IO[bytes], progress: Progress) -> None:
            frames = shown if len(shown) > 1 else _frames_of(Sampler(graph).cooling("slow", progress))
            write_heat(scenery, frames, file, progress)

        return [
            File("Animation (GIF)", f"{title[:50]} heat.gif", write_film),
            File("Picture of this set (PNG)", f"{title[:50]} heat.png", partial(write_heat, scenery, shown[-1:])),
        ]

    def _export(self) -> None:
        if files := self.files:
            self._exporting.start(files[0].content, partial(self._state.save_file, files[0].name))


def _prepare(result: Result, x: float, progress: Progress) -> tuple[Backdrop, Sampler, Reel]:
    sampler = Sampler(result.graph)
    return readings.backdrop_for(result, progress), sampler, sampler.opening(x, progress)


def _frames_of(reels: list[Reel]) -> list[tuple[Reel, Frame]]:
    return [(reel, frame) for reel in reels for frame in reel.frames]


def _about(backdrop: Backdrop) -> str:
    text = "Members come, go and hop, and always dominate."
    if not backdrop.has_own_places:
        text += " Hubs lie in the middle."
    return text + (f" At most {MOST_NODES_DRAWN:,} nodes are drawn." if backdrop.stride > 1 else "")
