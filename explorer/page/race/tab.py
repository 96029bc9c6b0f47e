"""The Race tab: two methods on one network, with one zoom and one player."""

from collections.abc import Hashable
from functools import partial
from html import escape
from typing import Any

from explorer.exports.offers import NOTHING_YET, Offer
from explorer.page.components import widgets
from explorer.page.components.activity import Activity
from explorer.page.components.canvas import NetworkCanvas
from explorer.page.components.fields import Field
from explorer.page.components.layout import at_the_end, box, markup, paragraph, row
from explorer.page.components.player import ColourKey, Player
from explorer.page.race.race import Race, Runner, pairing_for, runner_for
from explorer.page.tab import Tab
from explorer.resources import style
from explorer.session.result import Result
from explorer.session.view_state import ViewState
from explorer.story.timeline import Timeline
from solvers.runs.methods import METHODS
from solvers.support.progress import Progress, silent


class RaceTab(Tab):
    key, title = "race", "Race"

    def __init__(self, state: ViewState) -> None:
        super().__init__(state)
        self._job = self.new_job()
        self._clock = state.session.channel("race")
        self._race: Race | None = None
        self._told: list[Timeline] = []
        """The runs that the player has. While they stay the same, its cursor stays where it is."""
        self._choice = Field(widgets.select("Against", {}, "beside"), partial(setattr, state, "rival"))
        self._summary, self._captions = markup(classes="grow"), [markup(), markup()]
        self._canvases = [
            NetworkCanvas(state, clock=self._clock, zoom_group=self._clock, stylesheets=[style("tools_below")])
            for _ in range(2)
        ]
        self._player = Player(clock=self._clock, sizing_mode="stretch_width")
        self._player.param.watch(self._rest, "step")
        state.param.watch(lambda _: self.catch_up(is_forced=True), "rival")

    def build(self) -> Any:
        sides = zip(self._captions, self._canvases, strict=True)
        cards = [box("card grow", title, box("plot", canvas)) for title, canvas in sides]
        key = ColourKey(clock=self._clock, sizing_mode="stretch_width")
        return box(
            "centre replay",
            box("card", row(self._summary, self._choice.panel)),
            row(*cards, classes="pair"),
            box("card", key, self._player),
            Activity(self.solver.job, self._job).panel,
        )

    def begin_lesson_step(self) -> None:
        self._told = []

    def offer(self, level: int) -> Offer:
        windows = [canvas.window for canvas in self._canvases]
        return self._race.offer(windows, self._player.step) if self._race else NOTHING_YET

    def show(self, result: Result, previous: Result | None) -> None:
        pairing = pairing_for(result, self.state.rival)
        self._choice.show(pairing.rival.method, options={METHODS[name].title: name for name in pairing.rivals})
        known = self._known_runners(result)

        def run(progress: Progress) -> Race:
            runners = [known.get(each.solving) or runner_for(each, result, progress) for each in pairing.requests]
            return Race(result, pairing, runners)

        if all(request.solving in known for request in pairing.requests):
            self._job.stop()
            self._show_race(run(silent))
            return
        for canvas in self._canvases:
            canvas.stale = True
        self._job.start(run, self._show_race)

    def _known_runners(self, result: Result) -> dict[Hashable, Runner]:
        """The page's own run, and those of the race on show if it has the same network and layout."""
        known: dict[Hashable, Runner] = {}
        if (race := self._race) and _course(race.result) == _course(result):
            known = {each.solving: runner for each, runner in zip(race.pairing.requests, race.runners, strict=True)}
        placement = result.placement if result.layout == "domains" else None
        return known | {result.request.solving: Runner(result.recording, result.timeline, placement)}

    def _show_race(self, race: Race) -> None:
        self._race, last = race, len(race.sentences) - 1
        # A link's step is Explore's, but a lesson's is meant for the tab that it opens.
        opening = self.state.cue.step if self.state.cue and self.state.resume.lesson else None
        step = last if opening is None else min(opening, last)
        for side, canvas in enumerate(self._canvases):
            title, steps, pins = race.titles[side], race.steps[side], race.runners[side].recording.problem.pins
            canvas.show(race.pictures[side], (race.result.arrangement, race.common_placement is None), steps[step])
            canvas.param.update(steps=steps, caption=title, stale=False)
            canvas.mark({"pinned": pins.occupied, "forbidden": pins.forbidden})
            verdict = at_the_end(paragraph(race.verdicts[side], "help"), "Under way.")
            self._captions[side].object = f"<h3>{title}</h3>{verdict}"
        timelines = [runner.timeline for runner in race.runners]
        if [id(each) for each in timelines] != [id(each) for each in self._told]:
            self._told = timelines
            self._player.tell(race.story(), step)
        comparison = at_the_end(paragraph(race.comparison, "help"), "The two sets are compared at the last step.")
        self._summary.object = f"<h2>Race on {escape(race.result.request.network.title)}</h2>{comparison}"

    def _rest(self, event: Any) -> None:
        for canvas in self._canvases:
            if 0 <= event.new < len(canvas.steps):
                canvas.rest_at(canvas.steps[event.new])


def _course(result: Result) -> tuple[object, ...]:
    return result.request.network, result.layout, result.request.changed_node
