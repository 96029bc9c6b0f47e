"""The Learn tab, and the panel that leads through a lesson beside the real views."""

from collections.abc import Callable
from functools import partial
from html import escape
from typing import Any

import param

from explorer.page.components.activity import Activity
from explorer.page.components.base import Component
from explorer.page.components.buttons import Buttons
from explorer.page.components.layout import Box, box, caption, markup, paragraph
from explorer.page.learn.cards import Shelf
from explorer.page.learn.thumbnails import Thumbnail, thumbnail_of
from explorer.page.tab import Tab
from explorer.resources import script, style
from explorer.session.address import read_address
from explorer.session.lessons import Lesson, all_lessons, as_html
from explorer.session.state import State
from solvers.support.progress import Progress


class LearnTab(Tab):
    key, title = "learn", "Learn"
    controls = ()

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._lessons, self._problems = all_lessons()
        self._shelf = Shelf(state, self._lessons)
        self._job = self.new_job()

    def build(self) -> Box:
        text = "Each lesson takes a few minutes, and drives the real views while it asks its questions."
        notes = "".join(paragraph(f"A lesson was left out. {problem}", "problem") for problem in self._problems)
        shelf = box("grow scrolling", self._shelf)
        return box("centre", box("card", markup(caption("Learn", text) + notes)), shelf, Activity(self._job))

    def catch_up(self, *_: Any, is_forced: bool = False) -> None:
        """The lessons do not depend on the network, so their pictures do not wait for it."""
        missing = self._lessons[len(self._shelf.covers) :]
        if self.state.tab == self.key and missing and not self._job.running:
            self._job.stream(partial(_draw_covers, missing), self._shelf.add_cover)


def _draw_covers(lessons: list[Lesson], progress: Progress, send: Callable[[Thumbnail], None]) -> None:
    for lesson in lessons:
        send(thumbnail_of(lesson, progress))


class LessonPanel:
    def __init__(self, state: State) -> None:
        self._state = state
        self._text, self._buttons = markup(classes="prose"), Buttons({})
        self.panel = box("card sidebar lesson", box("grow scrolling", self._text), self._buttons)

    def begin(self) -> None:
        self._go(0)

    def resume(self) -> None:
        """Come back to the step that was open, and leave the view as the user had it."""
        state = self._state
        for lesson in all_lessons()[0]:
            if lesson.title == state.kept.lesson:
                with param.discard_events(state):
                    state.lesson = lesson
                self._show(min(state.kept.lesson_step, len(lesson.steps) - 1))

    def _go(self, index: int) -> None:
        self._show(index)
        self._state.go_to(read_address(self._state.lesson.steps[index].view))

    def _show(self, index: int) -> None:
        lesson: Lesson = self._state.lesson
        step, is_last = lesson.steps[index], index == len(lesson.steps) - 1
        place = f"{lesson.title}, {index + 1} of {len(lesson.steps)}"
        parts = (
            f"{paragraph(place, 'help')}<h2>{escape(step.title)}</h2>{as_html(step.text)}",
            f"<h3>Question</h3>{as_html(step.question)}<h3>Try it</h3>{as_html(step.task)}",
            f"<details><summary>Answer</summary>{as_html(step.answer)}</details>",
        )
        self._text.object = f'<div class="prose">{"".join(parts)}</div>'
        onward = {"Finish": self._finish} if is_last else {"Next": partial(self._go, index + 1)}
        self._buttons.offer({"Back": partial(self._go, index - 1), **onward, "Leave": partial(self._leave, None)})
        self._buttons.param.update(primary=next(iter(onward)), disabled=[] if index else ["Back"])
        self._state.keep(lesson=lesson.title, lesson_step=index)

    def _finish(self) -> None:
        state = self._state
        if state.lesson.title not in state.kept.finished_lessons:
            state.keep(finished_lessons=(*state.kept.finished_lessons, state.lesson.title))
        self._leave("learn")

    def _leave(self, tab: str | None) -> None:
        self._state.keep(lesson="", lesson_step=0)
        self._state.param.update(lesson=None, tab=tab or self._state.tab)


class Welcome(Component):
    """The offer of the first lesson, on a first visit."""

    _esm = script("dom", "welcome")
    _stylesheets = [style("controls", "welcome")]

    def __init__(self, state: State) -> None:
        super().__init__(sizing_mode="stretch_width")
        self._state = state

    def _handle_msg(self, message: Any) -> None:
        self._state.lesson = next(iter(all_lessons()[0]), None)
