"""The two cards of Explore's charts, which share one place where the window is short."""

from collections.abc import Callable
from typing import Any

from explorer.background.jobs import Job
from explorer.page.components.alternatives import Alternatives
from explorer.page.components.layout import box, markup, paragraph
from explorer.page.explore.side_chart import SideChart, has_curve
from explorer.page.explore.step_chart import StepChart
from explorer.session.result import Result
from explorer.session.view_state import ViewState

_CORE_CHART = "Core size"


class ChartCards:
    """The charts take as long to build as all the rest, so the cards stay empty until the network is on show."""

    def __init__(self, state: ViewState, clock: str, job: Job) -> None:
        self._state, self._clock, self._job = state, clock, job
        self._charts: tuple[StepChart, SideChart] | None = None
        self._result: Result | None = None
        self._story: dict[str, Any] = {}
        self.first, self._second = box("card grow low charted"), box("card grow charted")
        self._alternatives = Alternatives({"Step by step": self.first, _CORE_CHART: self._second})
        self.parts = self._alternatives.switch, self.first, self._second
        state.solver.param.watch(self._follow_search, "trace")
        state.solver.param.watch(self._make_room, "failure")
        state.param.watch(self._make_room, ["selected", "wants_roles", "sweep", "resume"])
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
        later = paragraph("This chart shows the result, so it appears at the last step.", "help meanwhile")
        self.first.objects = [steps.panel]
        self._second.objects = [box("chart ending", side.panel), markup(later, "veil")]
        self._make_room()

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
        """The table takes the place of both charts, the inspector that of the first, and the roles the second's."""
        state = self._state
        has_steps = not state.resume.table and state.selected is None
        has_content = self._charts is None or self._charts[1].has_content
        has_second = has_content and not (state.resume.table or state.wants_roles or state.sweep is not None)
        cards = [False, False] if state.solver.failure else [has_steps, has_second]
        self._alternatives.offer(cards, gives_way=state.selected is not None)
