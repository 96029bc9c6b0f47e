"""The lessons as cards."""

from typing import Any

import param

from explorer.drawing.palette import tints
from explorer.page.components.base import Component
from explorer.page.learn.thumbnails import Thumbnail
from explorer.resources import script, style
from explorer.session.lessons import Lesson
from explorer.session.state import State


class Shelf(Component):
    lessons = param.List([])
    covers = param.List([], doc="Of the first lessons, as far as they have been drawn.")
    finished = param.List([], doc="In this visit. The browser adds those that it remembers.")
    tints = param.List([])

    _esm = script("shelf")
    _stylesheets = [style("controls", "shelf")]

    def __init__(self, state: State, lessons: list[Lesson]) -> None:
        cards = [{"title": each.title, "summary": each.summary, "steps": len(each.steps)} for each in lessons]
        super().__init__(lessons=cards)
        self._state, self._lessons = state, lessons
        state.param.watch(self._follow, ["kept", "dark"])
        self._follow()

    def add_cover(self, cover: Thumbnail) -> None:
        self.covers = [*self.covers, cover._asdict()]

    def _follow(self, *_: Any) -> None:
        self.param.update(finished=list(self._state.kept.finished_lessons), tints=list(tints(self._state.dark)))

    def _handle_msg(self, index: Any) -> None:
        if isinstance(index, int) and 0 <= index < len(self._lessons):
            self._state.lesson = self._lessons[index]
