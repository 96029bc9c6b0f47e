"""The Learn tab, and the panel that leads through a lesson beside the real views."""

from functools import partial
from html import escape
from typing import Any

import param

from explorer.page.components.base import Component
from explorer.page.components.buttons import Buttons
from explorer.page.components.layout import Box, box, caption, markup, paragraph
from explorer.page.views.tab import Tab
from explorer.resources import script, style
from explorer.session.address import read_address
from explorer.session.lessons import Lesson, all_lessons, as_html
from explorer.session.result import Result
from explorer.session.state import State


class LearnTab(Tab):
    key, title = "learn", "Learn"
    controls = ()

    def __panel__(self) -> Box:
        lessons, problems = all_lessons()
        cards = [
            box(
                "card spread",
                markup(f"<h2>{number}. {escape(lesson.title)}</h2>{paragraph(lesson.summary, 'spaced')}"),
                Buttons({f"Open lesson {number}": partial(self.state.param.update, lesson=lesson)}),
            )
            for number, lesson in enumerate(lessons, 1)
        ]
        text = "Each lesson takes a few minutes, and drives the real views while it asks its questions."
        notes = "".join(paragraph(f"A lesson was left out. {problem}", "problem") for problem in problems)
        return box(
            "centre scrolling",
            box("card", markup(caption("Learn", text) + notes)),
            box("shelf", *cards),
        )

    def show(self, result: Result, previous: Result | None) -> None:
        """The lessons do not depend on the network."""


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
        onward = {"Finish": partial(self._leave, "learn")} if is_last else {"Next": partial(self._go, index + 1)}
        self._buttons.offer({"Back": partial(self._go, index - 1), **onward, "Leave": partial(self._leave, None)})
        self._buttons.param.update(primary=next(iter(onward)), disabled=["Back"] * (index == 0))
        self._state.keep(lesson=lesson.title, lesson_step=index)

    def _leave(self, tab: str | None) -> None:
        self._state.keep(lesson="", lesson_step=0)
        self._state.param.update(lesson=None, tab=tab or self._state.tab)


class Welcome(Component):
    """The offer of the first lesson, on a first visit."""

    _esm = script("dom", "welcome")
    _stylesheets = [style("controls", "welcome")]

    def __init__(self, state: State) -> None:
        super().__init__(sizing_mode="stretch_width", margin=0)
        self._state = state

    def _handle_msg(self, message: Any) -> None:
        self._state.lesson = next(iter(all_lessons()[0]), None)
