"""The Learn tab: the lessons as cards."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from html import escape
from typing import Any, NamedTuple

import numpy as np

from explorer.background.cache import server_cache
from explorer.drawing.maps.discs import DiscMap
from explorer.drawing.palette import LEGEND_ORDER, LOOK_WORDS, Look
from explorer.drawing.thumbnails import hierarchy_thumbnail, network_thumbnail
from explorer.layouts.nesting import Nesting
from explorer.page.components import widgets
from explorer.page.components.activity import Activity
from explorer.page.components.layout import box, caption, markup, paragraph, row
from explorer.page.learn.lessons import Lesson, all_lessons
from explorer.page.tab import Tab
from explorer.resources import style
from explorer.session.address import Address, read_address
from explorer.session.answering import final_result
from explorer.session.result import Result
from explorer.session.view_state import ViewState
from solvers.analysis.hierarchy import hierarchy_from
from solvers.errors import InputError
from solvers.networks.examples import Example
from solvers.networks.models import ModelSpec
from solvers.scenario.options import ABOUT_NODES
from solvers.scenario.sources import Source
from solvers.support.progress import Progress
from solvers.support.wording import counted

_MOST_NODES, _MOST_LINK_ENDS = 4000, 40_000
_SEARCH_SECONDS = 1.0
_CARDS = style("lesson_cards")


class Thumbnail(NamedTuple):
    svg: str
    """Empty if the view cannot be drawn."""
    description: str


def thumbnail_of(lesson: Lesson, progress: Progress) -> Thumbnail:
    view = lesson.thumbnail_step.view
    try:
        return server_cache.run(("thumbnail", view), partial(_draw, read_address(view)), progress)
    except InputError as error:
        return Thumbnail("", f"No picture: {error}")


def _draw(address: Address, progress: Progress) -> Thumbnail:
    request = address.request.changed(time_limit=_SEARCH_SECONDS)
    if (source := _stand_in(request.scenario.source)) != request.scenario.source:
        request = replace(request, scenario=replace(request.scenario.without(*ABOUT_NODES), source=source))
    if address.tab == "challenge":
        layout = request.layout if request.layout == "peeling" else "own"
        request = replace(request, scenario=request.network.changed(method="glr"), layout=layout)
    result = final_result(request, progress)
    subject = f"{request.scenario.title}, with {counted(result.graph.node_count, 'node')}"
    if address.tab == "hierarchy":
        hierarchy = hierarchy_from(result.graph, result.recording, request.asked.method_options, progress)
        svg = hierarchy_thumbnail(DiscMap.of(Nesting.of(hierarchy)))
        return Thumbnail(svg, f"{subject}, as domains inside domains on {counted(len(hierarchy.levels) - 1, 'level')}.")
    last = len(result.timeline.sentences) - 1
    # A run's start would be all grey, but a game's ending is not to be given away.
    step = 0 if address.tab == "challenge" else min(address.step or last, last)
    return Thumbnail(network_thumbnail(result.picture, step), f"{subject}: {_census(result, step)}.")


def _stand_in(network: Source | None) -> Source | None:
    """The network itself, or a small one of its kind where it would take long to make or need a download."""
    if isinstance(network, Example) and network.is_downloaded:
        nodes, links = network.counts
        network = ModelSpec.completed("er", {"n": _MOST_NODES, "c": round(2 * links / nodes, 1)})
    if not isinstance(network, ModelSpec):
        return network
    affordable = _MOST_LINK_ENDS / max(network.values.get("c", 1), 1)
    most = min(_MOST_NODES, 2 * int(affordable / 2))  # even, as "regular" needs
    return network if network.values["n"] <= most else network.changed({"n": most})


def _census(result: Result, step: int) -> str:
    looks, shows_belief = result.picture.looks_at(np.arange(result.graph.node_count), step)
    words = LOOK_WORDS | {Look.CORE: "in the core"}
    counts = {words[look]: np.count_nonzero(looks[~shows_belief] == look) for look in LEGEND_ORDER}
    counts["shaded by their probability of being occupied"] = np.count_nonzero(shows_belief)
    return ", ".join(f"{count:,} {word}" for word, count in counts.items() if count)


class _Card:
    def __init__(self, state: ViewState, number: int, lesson: Lesson) -> None:
        self.lesson, self.picture, self._steps = lesson, markup(classes="thumbnail"), markup(classes="wide")

        def begin() -> None:
            state.remember(lesson="")  # so that one which is open begins again
            state.remember(lesson=lesson.title, lesson_step=0)

        self._button = widgets.button(f"Open lesson {number}", begin)
        words = markup(caption(f"{number}. {lesson.title}", lesson.summary), "words")
        foot = row(self._button, self._steps, classes="row foot")
        self.panel = box("lesson-card", self.picture, words, foot, css=_CARDS)

    def show(self, *, is_done: bool, is_next: bool) -> None:
        done = '<b class="done">Done</b>' * is_done
        self._steps.object = (
            f'<p class="help apart"><span>{counted(len(self.lesson.steps), "step") * (not is_done)}</span>{done}</p>'
        )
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
            self._job.stream(partial(_draw_all, blank), _show_picture)

    def _mark_finished(self, *_: Any) -> None:
        open_cards = [card for card in self._cards if card.lesson.title not in self.state.resume.finished_lessons]
        for card in self._cards:
            card.show(is_done=card not in open_cards, is_next=[card] == open_cards[:1])


def _draw_all(cards: list[_Card], progress: Progress, send: Callable[[tuple[_Card, Thumbnail]], None]) -> None:
    for card in cards:
        send((card, thumbnail_of(card.lesson, progress)))


def _show_picture(drawn: tuple[_Card, Thumbnail]) -> None:
    card, (svg, description) = drawn
    picture = f'<div class="thumbnail" role="img" aria-label="{escape(description)}">{svg}</div>'
    card.picture.object = picture if svg else paragraph(description, "help")
