"""The Learn tab: the lessons as cards."""

from collections.abc import Callable
from functools import partial
from html import escape
from typing import Any

from explorer.page.components import widgets
from explorer.page.components.activity import Activity
from explorer.page.components.layout import box, caption, markup, paragraph, row
from explorer.page.learn.lessons import Lesson, all_lessons
from explorer.page.learn.thumbnails import Thumbnail, thumbnail_of
from explorer.page.tab import Tab
from explorer.resources import style
from explorer.session.view_state import ViewState
from solvers.support.progress import Progress
from solvers.support.wording import counted

_CARDS = style("lesson_cards")


class _Card:
    def __init__(self, state: ViewState, number: int, lesson: Lesson) -> None:
        self.lesson, self.picture, self._steps = lesson, markup(classes="thumbnail"), markup(classes="wide")
        begin = partial(state.remember, lesson=lesson.title, lesson_step=0)
        self._button = widgets.button(f"Open lesson {number}", begin)
        words = markup(caption(f"{number}. {lesson.title}", lesson.summary), "words")
        foot = row(self._button, self._steps, classes="row foot")
        self.panel = box("lesson-card", self.picture, words, foot, css=_CARDS)

    def show(self, *, is_done: bool, is_next: bool) -> None:
        done = '<b class="done">Done</b>' * is_done
        self._steps.object = f'<p class="help apart"><span>{counted(len(self.lesson.steps), "step")}</span>{done}</p>'
        self._button.css_classes = ["covering", "primary"] if is_next else ["covering"]


class LearnTab(Tab):
    key, title = "learn", "Learn"
    controls = ()

    def __init__(self, state: ViewState) -> None:
        super().__init__(state)
        lessons, self._problems = all_lessons()
        self._cards = [_Card(state, number, lesson) for number, lesson in enumerate(lessons, 1)]
        self._job = self.new_job()
        state.param.watch(self._mark_finished, "resume")
        self._mark_finished()

    def build(self) -> Any:
        text = "Each lesson takes a few minutes, and drives the real views while it asks its questions."
        notes = "".join(paragraph(f"A lesson was left out. {problem}", "problem") for problem in self._problems)
        cards = box("grow scrolling lesson-cards", *(card.panel for card in self._cards), css=_CARDS)
        top = box("card", markup(caption("Learn", text) + notes))
        return box("centre", top, cards, Activity(self._job).panel, css=_CARDS)

    def catch_up(self, *_: Any, is_forced: bool = False) -> None:
        """The lessons do not depend on the network, so their pictures do not wait for it."""
        blank = [card for card in self._cards if not card.picture.object]
        if self.state.tab == self.key and blank and not self._job.running:
            self._job.stream(partial(_draw, blank), _show_picture)

    def _mark_finished(self, *_: Any) -> None:
        open_cards = [card for card in self._cards if card.lesson.title not in self.state.resume.finished_lessons]
        for card in self._cards:
            card.show(is_done=card not in open_cards, is_next=[card] == open_cards[:1])


def _draw(cards: list[_Card], progress: Progress, send: Callable[[tuple[_Card, Thumbnail]], None]) -> None:
    for card in cards:
        send((card, thumbnail_of(card.lesson, progress)))


def _show_picture(drawn: tuple[_Card, Thumbnail]) -> None:
    card, (svg, description) = drawn
    picture = f'<div class="thumbnail" role="img" aria-label="{escape(description)}">{svg}</div>'
    card.picture.object = picture if svg else paragraph(description, "help")
