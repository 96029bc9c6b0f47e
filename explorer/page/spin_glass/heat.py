"""Heat: the Spin glass tab's network, whose members come, go and hop as a Markov chain samples the model."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import IO, Any

import numpy as np
import panel as pn
import param

from explorer.background.jobs import Job
from explorer.charts.chart import Chart
from explorer.drawing.film import MOST_NODES_DRAWN
from explorer.drawing.viewport import bounds_of
from explorer.exports.offers import File
from explorer.page.components import widgets
from explorer.page.components.chart import TracingCanvas
from explorer.page.components.layout import box, dots, legend, markup, paragraph, row
from explorer.page.spin_glass import readings
from explorer.page.spin_glass.charts import RUN_MARKERS
from explorer.page.spin_glass.readings import Prediction
from explorer.page.spin_glass.sampler import FRAMES_PER_SECOND, Order, Reel, Sampler
from explorer.page.spin_glass.sampling import Backdrop, Sampling, backdrop_for, frames_of, write_heat
from explorer.page.spin_glass.texts import comparison_sentence, prediction_title, tally_title
from explorer.resources import script, style
from explorer.session.result import Result
from explorer.session.view_state import ViewState
from solvers.support.progress import Progress

_MEMBERS_KEY = legend([*dots({"occupied": "occupied", "observed": "observed"}), ("line", "star", "hop")])
_TALLY_KEY = legend([("ramp", "possible", "never to always")])


class HeatCanvas(TracingCanvas):
    """The browser asks for each reel as the last runs out. So a picture that nobody sees costs the server nothing."""

    backdrop = param.Dict({})
    reel = param.Dict({})
    tally = param.Dict({}, doc="How often each node was occupied. While it is empty, the members are shown.")
    prediction = param.Dict({})

    _esm = script("heat")
    _stylesheets = [style("controls", "text", "canvas", "heat")]

    def __init__(
        self,
        state: ViewState,
        files: Callable[[], list[File]],
        asked: Callable[[str, int, bool], None],
        paused: Callable[[int], None],
    ) -> None:
        """`asked` is told the run, the number of the press that began it, and whether it starts now.

        `paused` is told the number of the frame on show.
        """
        super().__init__(state, files)
        self._asked, self._paused = asked, paused

    def show_backdrop(self, backdrop: Backdrop) -> None:
        self.backdrop = {
            "positions": backdrop.positions.ravel(),
            "ends": backdrop.ends.ravel(),
            "bounds": bounds_of(backdrop.positions),
            "hasOwnPlaces": backdrop.has_own_places,
        }

    def show_reel(self, reel: Reel, sentences: list[str], node_count: int, first: int, press: int | None) -> None:
        """`first` numbers its first frame. A reel that answers no `press` stops the playing, and is shown at once."""
        self.reel = {
            "press": press,
            "first": first,
            "pace": FRAMES_PER_SECOND,
            "isLast": reel.is_last,
            "x": reel.x,
            "members": np.concatenate([frame.members for frame in reel.frames]),
            "hops": np.concatenate([frame.hops for frame in reel.frames]).ravel(),
            "hopEnds": np.cumsum([frame.hops.size for frame in reel.frames]).tolist(),
            "shares": [frame.size / max(node_count, 1) for frame in reel.frames],
            "sentences": sentences,
            "trace": np.array(reel.trace, float).ravel(),
            "marker": list(RUN_MARKERS[reel.run]),
        }

    def pause(self) -> None:
        self._send_msg("pause")

    def play(self) -> None:
        self._send_msg("play")

    @pn.io.hold()
    def _handle_msg(self, message: dict[str, Any]) -> None:
        run, press, shown = (message.get(name) for name in ("run", "press", "pausedAt"))
        if isinstance(shown, int):
            self._paused(shown)
        elif isinstance(run, str) and run in RUN_MARKERS and isinstance(press, int):
            self._asked(run, press, bool(message.get("isStart")))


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
        self.placing, self._solving, self._predicting = new_job(), new_job(), new_job()
        self._running = new_job()  # it shows no progress, since the picture does, and Pause cancels it
        self.x: float = state.x
        self.run: str | None = None
        """The run under way."""
        self.sampling: Sampling | None = None
        self._sampler: Sampler | None = None
        self._on_show = 0
        """The number of the frame at which the browser paused, or else of the latest one."""
        self._canvas, self._key = (
            HeatCanvas(state, lambda: self.files, self._ask, self._pause),
            markup(_MEMBERS_KEY, "grow"),
        )
        self.jobs = self.placing, self._solving, self._predicting, self._canvas.saving
        self.add_trace, self.pause = self._canvas.trace_in, self._canvas.pause
        self._colouring = widgets.radio_group({"Members": False, "How often": True}, "toggle quiet small")
        self._colouring.param.watch(lambda _: self._colour(), "value")
        self._running.param.watch(lambda event: self.pause() if event.new else None, "problem")
        self._about = markup()
        tools = row(self._colouring, widgets.button("Export GIF", self._canvas.save_film, "quiet small"))
        self.panel = box("card grow", row(self._key, tools), box("plot tall", self._canvas), self._about)

    def clear(self) -> None:
        """The last picture stays, paled, until `start` has made another."""
        for job in (self._solving, self._predicting, self._running):
            job.stop()
        self.sampling = self._sampler = self.run = None
        self._canvas.param.update(stale=True, prediction={})

    def start(self, result: Result) -> None:
        self.placing.start(partial(_prepare, result, self.x), self._begin)

    def set_x(self, x: float) -> None:
        self.x = x
        self._predict()

    def catch_up(self) -> None:
        """A resting picture that was left at another x gets a set for this one."""
        if self.sampling and self._sampler and not self.run and self.sampling.reels[-1].x != self.x:
            self._running.start_when_free(partial(self._sampler.opening, self.x), partial(self._take, None, False))

    def follow_slider(self, x: float) -> None:
        """A move of the slider overrules a cooling, and sets a resting picture going."""
        if x != self.x and self.run != "play":
            if self.run:
                self.run = "play"
            self._canvas.play()
        self.set_x(x)

    def show_members(self) -> None:
        self._colouring.value = False

    def _begin(self, prepared: tuple[Sampling, Sampler, Reel]) -> None:
        sampling, self._sampler, reel = prepared
        self.sampling, self._canvas.stale = sampling, False
        self._canvas.show_backdrop(sampling.backdrop)
        self._about.object = paragraph(_about(sampling.backdrop), "help detail")
        self._take(None, True, reel)
        self._colour()
        self.catch_up()
        if sampling.backdrop.stride == 1:  # on a larger network BPD takes minutes, so it waits for Play
            self._find_bpd(sampling)

    def _find_bpd(self, sampling: Sampling) -> None:
        def take(size: int) -> None:
            self._update(by_bpd=size)
            self._changed(False)

        if sampling.by_bpd is None and not self._solving.running:
            self._solving.start(partial(readings.size_by_bpd, sampling.result), take)

    def _ask(self, run: str, press: int, is_start: bool) -> None:
        if self.sampling is None or self._sampler is None or self._state.tab != "spin-glass":
            self.pause()
            return
        if is_start:
            self.run = run
            self._find_bpd(self.sampling)
            self._changed(True)
        if run == self.run:
            work = partial(self._sampler.next_reel, Order(run, is_start, self.x, self._colouring.value))
            self._running.start_when_free(work, partial(self._take, press, is_start))

    def _take(self, press: int | None, is_start: bool, reel: Reel) -> None:
        if (before := self.sampling) is None or (press is not None and reel.run != self.run):
            return
        sentences = [before.sentence(reel, frame) for frame in reel.frames]
        self._canvas.show_reel(reel, sentences, before.result.graph.node_count, before.frame_count, press)
        self._on_show = before.frame_count + len(reel.frames) - 1
        self._show_sampling(before.with_reel(reel, is_start=is_start))
        if reel.run != "play":
            self.set_x(reel.x)
        self._advanced()

    def _pause(self, on_show: int) -> None:
        self._on_show = on_show
        if self.run:
            self.run = None
            self._changed(False)

    def _colour(self) -> None:
        self._key.object = _TALLY_KEY if self._colouring.value else _MEMBERS_KEY
        self._update()
        self._predict()

    def _update(self, **changes: Any) -> None:
        if self.sampling:
            self._show_sampling(replace(self.sampling, **changes))

    def _show_sampling(self, sampling: Sampling) -> None:
        self.sampling, reel = sampling, sampling.reels[-1]
        if self._colouring.value:
            sentence = comparison_sentence(reel, sampling.prediction)
            self._canvas.tally = {"shades": reel.often, "title": tally_title(reel), "sentence": sentence}
        elif self._canvas.tally:
            self._canvas.tally = {}

    def _predict(self) -> None:
        def take(prediction: Prediction) -> None:
            self._canvas.prediction = {"shades": prediction.probabilities, "title": prediction_title(prediction)}
            self._update(prediction=prediction)

        if self._colouring.value and self.sampling:
            self._predicting.start_when_free(partial(readings.predict_nodes, self.sampling.result, self.x), take)

    @property
    def files(self) -> list[File]:
        """The latest run up to the frame on show, and that frame. Before any run, the film is of a slow cooling."""
        if self.sampling is None:
            return []
        sampling = self.sampling if self._colouring.value else replace(self.sampling, prediction=None)
        result, shown = sampling.result, sampling.frames_up_to(self._on_show)
        name, write = f"{result.request.network.title[:50]} heat", partial(write_heat, sampling, self._chart())

        def write_film(file: IO[bytes], progress: Progress) -> None:
            write(
                shown
                if len(shown) > 1
                else frames_of(Sampler(result.graph, result.for_theory).cooling("slow", progress)),
                file,
                progress,
            )

        return [
            File("Animation (GIF)", f"{name}.gif", write_film),
            File("Picture of this set (PNG)", f"{name}.png", partial(write, shown[-1:])),
        ]


def _prepare(result: Result, x: float, progress: Progress) -> tuple[Sampling, Sampler, Reel]:
    sampler = Sampler(result.graph, result.for_theory)
    return Sampling(result, backdrop_for(result, progress)), sampler, sampler.opening(x, progress)


def _about(backdrop: Backdrop) -> str:
    text = "Members come, go and hop, and always dominate."
    if not backdrop.has_own_places:
        text += " Hubs lie in the middle."
    return text + (f" At most {MOST_NODES_DRAWN:,} nodes are drawn." if backdrop.stride > 1 else "")
