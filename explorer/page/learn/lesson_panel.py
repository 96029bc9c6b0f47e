"""The panel that leads through a lesson beside the real views, and the offer of the first lesson."""

from functools import partial
from html import escape
from typing import Any

import param
from panel.custom import JSComponent

from explorer.page.components import widgets
from explorer.page.components.layout import box, markup, paragraph, reveal, row
from explorer.page.learn.lessons import all_lessons, as_html
from explorer.resources import script, style
from explorer.session.address import read_address
from explorer.session.view_state import ViewState


class LessonText(JSComponent):
    """A step's text, which scrolls to its beginning. A first step also takes the keyboard's focus."""

    html = param.String("")
    is_first = param.Boolean(False)

    _esm = script("lesson_text")
    _stylesheets = [style("text")]


class LessonPanel:
    """It shows the lesson and the step that the state names."""

    def __init__(self, state: ViewState, controls: Any) -> None:
        """`controls` stand under the text, in place of the sidebar's."""
        self._state, self._text = state, LessonText()
        self._lessons = {lesson.title: lesson for lesson in all_lessons()[0]}
        self._shown: tuple[str, int] | None = None
        self._back, self._next = widgets.button("Back", self._go_back), widgets.button("Next", self._go_on, "primary")
        buttons = row(self._back, self._next, widgets.button("Leave", self._leave), classes="buttons steps-on")
        self._why_not_back = markup(paragraph("This is the first step, so there is none to go back to.", "help"))
        foot = box("tight lesson-foot", self._why_not_back, buttons)
        self.panel = box("card sidebar lesson", box("grow scrolling", self._text), controls, foot)
        state.param.watch(self.follow, "resume")

    def follow(self, *_: Any, keeps_view: bool = False) -> None:
        """After a lost connection the view is to stay as the user had it, and not as the step sets it."""
        resume = self._state.resume
        if (resume.lesson, resume.lesson_step) == self._shown:
            return
        self._shown, lesson = (resume.lesson, resume.lesson_step), self._lessons.get(resume.lesson)
        self.panel.visible = lesson is not None
        if lesson is None or resume.lesson_step >= len(lesson.steps):
            self._text.html = ""
            self._leave()
            return
        step, number = lesson.steps[resume.lesson_step], resume.lesson_step + 1
        html = (
            f"{paragraph(f'{lesson.title} ({number} of {len(lesson.steps)})', 'help')}"
            f'<h2 tabindex="-1">{escape(step.title)}</h2>{as_html(step.text)}'
            f"<h3>Question</h3>{as_html(step.question)}<h3>Try it</h3>{as_html(step.task)}"
            f"<details><summary>Answer</summary>{as_html(step.answer)}</details>"
        )
        self._text.param.update(is_first=number == 1, html=html)
        reveal(self._why_not_back, number == 1)
        self._back.disabled, self._next.label = number == 1, "Finish" if number == len(lesson.steps) else "Next"
        if not keeps_view:
            self._state.selected = None  # the inspector and the table would hide charts, and tell how nodes end
            self._state.remember(table=False)
            self._state.go_to(read_address(step.view))

    def _go_back(self) -> None:
        self._state.remember(lesson_step=max(self._state.resume.lesson_step - 1, 0))

    def _go_on(self) -> None:
        state, resume = self._state, self._state.resume
        if resume.lesson and resume.lesson_step + 1 < len(self._lessons[resume.lesson].steps):
            state.remember(lesson_step=resume.lesson_step + 1)
        elif resume.lesson:
            state.remember(finished_lessons=tuple({*resume.finished_lessons, resume.lesson}))
            self._leave()
            state.tab = "learn"

    def _leave(self) -> None:
        self._state.remember(lesson="", lesson_step=0)


def lesson_offer(state: ViewState, classes: str) -> Any:
    """It shows once the browser has said that this is a first visit."""

    def start() -> None:
        state.remember(is_welcomed=True, lesson=next((lesson.title for lesson in all_lessons()[0]), ""), lesson_step=0)

    def follow(*_: Any) -> None:
        panel.visible = state.resume.is_welcomed is False

    # Adding the buttons later would make Bokeh go through the whole page again, just as the first picture is due.
    accept = widgets.button("Start lesson 1", start, "primary")
    decline = widgets.button("Not now", partial(state.remember, is_welcomed=True), "quiet")
    panel = row(markup("New here?", "greeting"), accept, decline, classes=f"offer soon {classes}", visible=False)
    state.param.watch(follow, "resume")
    return panel
