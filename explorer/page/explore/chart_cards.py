"""The two cards of Explore's charts, which share one place where the window is short."""

from collections.abc import Callable
from functools import partial
from typing import Any

import param
from bokeh.models import BoxAnnotation, Span
from panel.custom import JSComponent

from explorer.background.jobs import Job
from explorer.drawing.palette import palette
from explorer.page.components import widgets
from explorer.page.components.alternatives import Alternatives
from explorer.page.components.chart import ChartPane
from explorer.page.components.layout import box
from explorer.page.explore.run_charts import THEORY_QUANTITIES, rounds_chart, steps_chart, sweeps_chart
from explorer.page.explore.side_chart import SideChart, has_curve
from explorer.resources import script, style
from explorer.session.result import Result
from explorer.session.view_state import ViewState

_SECONDS_BETWEEN_DRAFTS = 0.5
_CORE_CHART = "Core size"


class ChartCursor(JSComponent):
    """Moves the chart's cursor and curtain with the player. For the theory it is also the legend, with its values."""

    clock = param.String("")
    quantities = param.List(list(THEORY_QUANTITIES))
    colours = param.Dict({})
    is_theory = param.Boolean(False)
    cursor = param.String("", doc="The name of the Bokeh model to move.")

    _esm = script("chart_cursor")
    _stylesheets = [style("text")]


class StepChart:
    def __init__(self, state: ViewState, clock: str, heading: Callable[[], str]) -> None:
        self._state, self._story, self._is_due = state, dict[str, Any](), False
        self._mode = widgets.radio_group(["Run", "Theory"], "toggle quiet small")
        self._cursor = ChartCursor(clock=clock, colours=palette(state.dark))
        state.param.watch(lambda event: self._cursor.param.update(colours=palette(event.new)), "dark")
        self._mode.param.watch(lambda _: self._draw(), "value")
        self._pane = ChartPane(state, self._mode, decorate=self._add_cursor)
        self.panel, self._pane.heading = self._pane.panel, heading
        self.panel.insert(2, self._cursor)

    def show(self, story: dict[str, Any], *, is_draft: bool = False) -> None:
        """Of a drag's drafts only a few are drawn, since the browser needs its time for the network."""
        self._story = story
        if not is_draft:
            self._draw()
        elif not self._is_due:
            self._is_due = True
            self._state.session.post_later(_SECONDS_BETWEEN_DRAFTS, self._draw)

    def _draw(self) -> None:
        self._is_due, self._mode.visible = False, bool(self._story["theory"])
        self._cursor.is_theory = self._mode.visible and self._mode.value == "Theory"
        self._pane.legend.visible = not self._cursor.is_theory
        chart = sweeps_chart if "changes" in self._story else rounds_chart if self._cursor.is_theory else steps_chart
        self._pane.show(chart(self._story))

    def _add_cursor(self, plot: Any) -> None:
        colours = palette(self._state.dark)
        look = {"line_width": 1.5, "line_color": colours["ink"]}
        cursor = Span(dimension="height", level="overlay", syncable=False, **look)
        cursor.name = f"cursor {cursor.id}"
        cloth = {"fill_color": colours["paper"], "fill_alpha": 1, "line_color": None}
        plot.add_layout(BoxAnnotation(name=f"{cursor.name} curtain", level="overlay", syncable=False, **cloth))
        plot.add_layout(cursor)
        self._state.session.post(partial(self._cursor.param.update, cursor=cursor.name))


class ChartCards:
    """The charts take as long to build as all the rest, so the cards join the page once the network is on show."""

    def __init__(self, state: ViewState, clock: str, job: Job, attach: Callable[[list[Any]], None]) -> None:
        self._attach = attach
        self._state, self._clock, self._job = state, clock, job
        self._charts: tuple[StepChart, SideChart] | None = None
        self._result: Result | None = None
        self._story: dict[str, Any] = {}
        self.first, self._second = box("card grow low charted"), box("card grow charted ending")
        self._alternatives = Alternatives({"Step by step": self.first, _CORE_CHART: self._second})
        state.solver.param.watch(self._follow_search, "trace")
        state.solver.param.watch(self._make_room, "failure")
        state.param.watch(self._make_room, ["selected", "wants_roles", "wants_proof", "sweep", "resume"])
        self._make_room()

    def show(self, result: Result, story: dict[str, Any], once_painted: Callable[[Callable[[], None]], None]) -> None:
        """`once_painted` calls back when the network is on show, which is when the first charts are built."""
        is_new_run = self._result is None or self._result.timeline is not result.timeline
        is_new_story, self._result, self._story = story is not self._story, result, story
        if self._charts is None:
            once_painted(self._build)
        elif is_new_story:
            steps, side = self._charts
            steps.show(story, is_draft=result is not self._state.solver.result)
            if is_new_run:
                side.show(result)
        self._make_room()

    def begin_lesson_step(self) -> None:
        self._alternatives.choose(int(has_curve(self._state.solver.request)))

    def _build(self) -> None:
        if self._charts:
            return
        steps = StepChart(self._state, self._clock, self._heading)
        side = SideChart(self._state, self._job, self._heading, self._retitle)
        self._charts = steps, side
        if self._result:
            steps.show(self._story)
            side.show(self._result)
        side.follow_search()
        self.first.objects, self._second.objects = [steps.panel], [side.panel]
        self._make_room()
        self._attach([self._alternatives.switch, self.first, self._second])

    def _heading(self) -> str:
        return self._result.heading if self._result else ""

    def _retitle(self, title: str) -> None:
        """Where only one chart fits, that of a search, a budget or a reach says more than the steps do."""
        self._alternatives.rename(1, title)
        if not self._state.resume.lesson:
            self._alternatives.choose(int(title != _CORE_CHART))

    def _follow_search(self, event: Any) -> None:
        if event.new:
            self._build()
        self._make_room()

    def _make_room(self, *_: Any) -> None:
        """The table or a proof displaces both charts, the inspector the first, and the roles the second."""
        state = self._state
        has_steps = not (state.resume.table or state.wants_proof) and state.selected is None
        has_steps &= len(self._story.get("sentences", ())) > 2  # a single step makes no curve
        has_content = self._charts is None or self._charts[1].has_content
        has_second = has_content and not (
            state.resume.table or state.wants_roles or state.wants_proof or state.sweep is not None
        )
        cards = [False, False] if state.solver.failure else [has_steps, has_second]
        self._alternatives.offer(cards, gives_way=state.selected is not None)
