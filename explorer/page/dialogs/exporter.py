"""The dialog that takes out what the open tab shows."""

from collections.abc import Callable
from functools import partial
from typing import Any

from explorer.background.jobs import Job
from explorer.exports.offers import Offer
from explorer.page.components import widgets
from explorer.page.components.activity import Activity
from explorer.page.components.fields import field_for
from explorer.page.components.layout import box, markup, paragraph, reveal
from explorer.session.view_state import ViewState
from solvers.errors import InputError
from solvers.support.parameters import Parameter

_LEVEL = Parameter("level", "Level of the hierarchy", "For CSV, GraphML and GEXF. Level 0 is the network itself.", 0, 0)
_SECONDS_BETWEEN_LOOKS = 0.5


class Exporter:
    def __init__(self, state: ViewState, offer: Callable[[int], Offer]) -> None:
        """`offer` gives the open tab's files, for a level of the hierarchy."""
        self._state, self._offer, self._job = state, offer, Job(state.session, self._say)
        self._about, self._form, self._problem = markup(), box("form"), ""
        self._level = field_for(_LEVEL, lambda _: None)
        self._is_following = False
        self.dialog = widgets.dialog("Export", self._about, self._form, self._level.panel, Activity(self._job).panel)

    def open(self) -> None:
        self._say("")
        self.dialog.show()
        if not self._is_following:
            self._is_following = True
            self._state.session.post_later(_SECONDS_BETWEEN_LOOKS, self._follow)

    def _follow(self, *_: Any) -> None:
        """The tab behind the dialog may still be at work, and have more to offer soon."""
        self._is_following = self.dialog.open
        if self._is_following:
            self._say(self._problem)
            self._state.session.post_later(_SECONDS_BETWEEN_LOOKS, self._follow)

    def _say(self, problem: str) -> None:
        self._problem, offer = problem, self._offer(0)
        about = paragraph(problem, "problem") if problem else paragraph(offer.about, "help")
        self._about.object = about + (paragraph(offer.warning, "warning") if offer.warning else "")
        titles = [each.title for each in offer.files]
        if titles != [button.label for button in self._form]:
            self._form.objects = [widgets.button(title, partial(self._export, title), "fit") for title in titles]
        reveal(self._level.panel, any(each.has_levels for each in offer.files))

    def _export(self, title: str) -> None:
        self._say("")
        chosen = next((each for each in self._offer(0).files if each.title == title), None)
        if chosen is None:
            return
        if chosen.has_levels:
            try:
                chosen = next(
                    each for each in self._offer(_LEVEL.check(self._level.value)).files if each.title == title
                )
            except InputError as error:
                self._say(str(error))
                return

        self._job.start(chosen.content, partial(self._state.save_file, chosen.name))
