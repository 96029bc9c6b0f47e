"""The Race tab: two methods on one network, with one zoom and one player."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from explorer.drawing.pictures import ReplayPicture
from explorer.layouts.kinds import regroup
from explorer.layouts.placement import Placement
from explorer.page.components.activity import Activity
from explorer.page.components.canvas import NetworkCanvas
from explorer.page.components.fields import choice
from explorer.page.components.layout import Box, box, caption, markup
from explorer.page.components.player import ColourKey, Player
from explorer.page.views.tab import Tab
from explorer.session.request import Request
from explorer.session.result import Result, solved
from explorer.session.state import State
from explorer.story.timeline import NEVER_STEP, Timeline
from solvers.methods import METHODS
from solvers.run import Recording, verdict
from solvers.support.progress import Progress
from solvers.support.wording import counted

_CLOCK = "race"

Runner = tuple[Recording, Timeline, Placement]


class RaceTab(Tab):
    key, title = "race", "Race"

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._job = self.new_job()
        self._rival: tuple[Any, Runner] | None = None
        self._raced: list[Timeline] = []
        titles = {name: method.title for name, method in METHODS.items()}
        self._choice = choice("Against", titles, lambda name: state.param.update(rival=name), width=220)
        self._choice.show(state.rival)
        self._summary, self._captions = markup(classes="grow"), [markup(), markup()]
        self._canvases = [NetworkCanvas(state, clock=_CLOCK, zoom_group=_CLOCK) for _ in range(2)]
        self._player = Player(clock=_CLOCK, sizing_mode="stretch_width", margin=0)
        self._player.param.watch(self._rest, "step")
        state.param.watch(lambda _: self.catch_up(is_forced=True), "rival")

    def __panel__(self) -> Box:
        lanes = [
            box("card grow", title, box("plot", canvas))
            for title, canvas in zip(self._captions, self._canvases, strict=True)
        ]
        key = ColourKey(clock=_CLOCK, sizing_mode="stretch_width", margin=0)
        return box(
            "centre",
            box("card", box("row", self._summary, self._choice.widget)),
            box("pair", *lanes),
            box("card", key, self._player),
            Activity(self.state.job, self._job),
        )

    def show(self, result: Result, previous: Result | None) -> None:
        self._choice.show(self.state.rival)
        request = replace(result.request, method=self.state.rival, options={})
        key = (request.network, request.solving, result.layout)
        if self._rival and self._rival[0] == key:
            self._job.stop()
            self._accept(result, key, self._rival[1])
            return
        for canvas in self._canvases:
            canvas.stale = True
        self._job.start(partial(_run_rival, request, result), partial(self._accept, result, key))

    def _accept(self, result: Result, key: Any, rival: Runner) -> None:
        self._rival, runners = (key, rival), [(result.recording, result.timeline, result.placement), rival]
        timelines = [timeline for _, timeline, _ in runners]
        sets = [timeline.occupied_at != NEVER_STEP for timeline in timelines]
        last = max(len(timeline.sentences) for timeline in timelines) - 1
        # Both finish together: a step of the race is the same share of each run.
        steps = [np.linspace(0, len(timeline.sentences) - 1, last + 1).astype(int).tolist() for timeline in timelines]
        for lane, (recording, timeline, placement) in enumerate(runners):
            title = METHODS[recording.run.method].title
            picture = ReplayPicture.of(
                result.graph,
                placement if placement.discs is not None else result.placement,
                timeline,
                recording.replay,
                sets[1 - lane],
            )
            self._canvases[lane].show(picture, result.arrangement, steps[lane][-1])
            self._canvases[lane].param.update(
                steps=steps[lane], caption=f"{title}: {verdict(recording.run)}", stale=False
            )
            self._captions[lane].object = caption(title, verdict(recording.run), level=3)
        both, differing = int(np.count_nonzero(sets[0] & sets[1])), int(np.count_nonzero(sets[0] != sets[1]))
        text = f"The two sets share {counted(both, 'node')}, and differ on {differing:,}."
        self._summary.object = caption(f"Race on {result.request.network.title}", text)
        if [id(each) for each in timelines] != [id(each) for each in self._raced]:
            self._raced = timelines
            self._player.tell(_story(runners, steps), last)

    def _rest(self, event: Any) -> None:
        for canvas in self._canvases:
            if 0 <= event.new < len(canvas.steps):
                canvas.rest_at(canvas.steps[event.new])


def _run_rival(request: Request, result: Result, progress: Progress) -> Runner:
    """Regrouped by domain, each method has a layout of its own."""
    recording, timeline = solved(request, result.graph, progress)
    if result.layout != "domains":
        return recording, timeline, result.placement
    return recording, timeline, regroup(result.graph, recording.replay, result.placement.guide, progress)


def _story(runners: list[Runner], steps: list[list[int]]) -> dict[str, Any]:
    def standing(runner: Runner, step: int) -> str:
        timeline, title = runner[1], METHODS[runner[0].run.method].title
        return f"{title} has occupied {timeline.occupied[step]:,} and leaves {timeline.unobserved[step]:,} unobserved."

    moments = list(zip(*steps, strict=True))
    return {
        "sentences": [" ".join(map(standing, runners, moment)) for moment in moments],
        "hasBeliefs": any(recording.replay.beliefs for recording, _, _ in runners),
        "coreStep": 0 if any(runner[1].core_step != NEVER_STEP for runner in runners) else NEVER_STEP,
        "isRace": True,
    }
