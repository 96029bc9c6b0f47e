"""The Race tab: two methods on one network, with one zoom and one player."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from html import escape
from typing import Any, NamedTuple

import numpy as np

from explorer.drawing.variant_pictures import picture_of
from explorer.exports.offers import NOTHING_YET, Offer
from explorer.exports.sheet import View
from explorer.layouts.kinds import regroup
from explorer.layouts.placement import Placement
from explorer.page.components import widgets
from explorer.page.components.activity import Activity
from explorer.page.components.canvas import NetworkCanvas
from explorer.page.components.fields import Field
from explorer.page.components.layout import at_the_end, box, markup, paragraph, row
from explorer.page.components.player import ColourKey, Player
from explorer.page.race.race import FINISHER, Pairing, pairing_for, race_offer
from explorer.page.tab import Tab
from explorer.resources import style
from explorer.session.request import Request
from explorer.session.result import Result
from explorer.session.solving import solved
from explorer.session.view_state import ViewState
from explorer.story.player_data import legend_flags
from explorer.story.problem_sentence import full_verdict
from explorer.story.rules import rules_of
from explorer.story.timeline import Timeline
from solvers.algorithms.steps import NEVER_STEP
from solvers.runs.methods import METHODS
from solvers.runs.run import Recording
from solvers.support.progress import Progress
from solvers.support.wording import counted


class Runner(NamedTuple):
    recording: Recording
    timeline: Timeline
    placement: Placement | None
    """Regrouped by domain, each method has a layout of its own."""


class RaceTab(Tab):
    key, title = "race", "Race"

    def __init__(self, state: ViewState) -> None:
        super().__init__(state)
        self._job = self.new_job()
        self._clock = state.session.channel("race")
        self._course: Any = None
        self._runners: dict[Any, Runner] = {}
        self._raced: list[Timeline] = []
        self._offer: Callable[[], Offer] = lambda: NOTHING_YET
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
        self._raced = []

    def offer(self, level: int) -> Offer:
        return self._offer()

    def show(self, result: Result, previous: Result | None) -> None:
        if self._course != (course := (result.request.network, result.layout, result.request.changed_node)):
            self._course, self._runners = course, {}
        pairing = pairing_for(result, self.state.rival)
        self._choice.show(pairing.rival.method, options={METHODS[name].title: name for name in pairing.rivals})
        requests = {request.solving: request for request in (pairing.own, pairing.rival)}
        own = Runner(result.recording, result.timeline, result.placement if result.layout == "domains" else None)
        known = self._runners | {result.request.solving: own}
        if requests.keys() <= known.keys():
            self._job.stop()
            self._accept(result, pairing, {key: known[key] for key in requests})
            return
        for canvas in self._canvases:
            canvas.stale = True

        def run(progress: Progress) -> dict[Any, Runner]:
            return {key: known.get(key) or _run(request, result, progress) for key, request in requests.items()}

        self._job.start(run, partial(self._accept, result, pairing))

    def _accept(self, result: Result, pairing: Pairing, by_key: dict[Any, Runner]) -> None:
        self._runners, runners = by_key, list(by_key.values())
        titles = [METHODS[request.method].title for request in (pairing.own, pairing.rival)]
        if pairing.own != result.request:
            titles[0] = "Leaf removal (GLR) with a greedy finish"
        if titles[0] == titles[1]:
            titles[1] += " with its usual settings"
        timelines = [runner.timeline for runner in runners]
        sets = [timeline.occupied_at != NEVER_STEP for timeline in timelines]
        last = max(len(timeline.sentences) for timeline in timelines) - 1
        # Both finish together: a step of the race is the same share of each run.
        steps = [np.linspace(0, len(timeline.sentences) - 1, last + 1).astype(int).tolist() for timeline in timelines]
        # A link's step is Explore's, but a lesson's is meant for the tab that it opens.
        opening = self.state.cue.step if self.state.cue and self.state.resume.lesson else None
        step = last if opening is None else min(opening, last)
        views, has_pins = [], any(runner.recording.problem.pins for runner in runners)
        # Gathered by domain, BPD would give its answer away and hide its links.
        is_ungathered = result.request.layout is None and any(runner.recording.replay.beliefs for runner in runners)
        common = result.placement.guide if is_ungathered else None
        for side, (recording, timeline, placement) in enumerate(runners):
            title, pins = titles[side], recording.problem.pins
            verdict = full_verdict(recording) + (", without the pins" if has_pins and not pins else "")
            picture = picture_of(
                result.graph, common or placement or result.placement, timeline, recording.replay, sets[1 - side]
            )
            self._canvases[side].show(picture, (result.arrangement, common is None), steps[side][step])
            self._canvases[side].param.update(steps=steps[side], caption=title, stale=False)
            self._canvases[side].mark({"pinned": pins.occupied, "forbidden": pins.forbidden})
            views.append(View(picture, f"{title}: {verdict}", steps=steps[side]))
            self._captions[side].object = f"<h3>{title}</h3>" + at_the_end(paragraph(verdict, "help"), "Under way.")
        both, differing = int(np.count_nonzero(sets[0] & sets[1])), int(np.count_nonzero(sets[0] != sets[1]))
        text = f"The two sets share {counted(both, 'node')}, and differ on {differing:,}."
        text += _about_core(result, pairing)
        story, network = _story(runners, titles, steps), result.request.network.title
        runs = {title: runner.recording for title, runner in zip(titles, runners, strict=True)}

        def offer() -> Offer:
            zoomed = [replace(view, window=canvas.window) for view, canvas in zip(views, self._canvases, strict=True)]
            return race_offer(network, runs, zoomed, story["sentences"], self._player.step, text)

        self._offer = offer
        if [id(each) for each in timelines] != [id(each) for each in self._raced]:
            self._raced = timelines
            self._player.tell(story, step)
        comparison = at_the_end(paragraph(text, "help"), "The two sets are compared at the last step.")
        self._summary.object = f"<h2>Race on {escape(network)}</h2>{comparison}"

    def _rest(self, event: Any) -> None:
        for canvas in self._canvases:
            if 0 <= event.new < len(canvas.steps):
                canvas.rest_at(canvas.steps[event.new])


def _run(request: Request, result: Result, progress: Progress) -> Runner:
    recording, timeline = solved(request, result.graph, progress)
    if result.layout != "domains":
        return Runner(recording, timeline, None)
    return Runner(
        recording, timeline, regroup(result.graph, recording.facts.by_nearest, result.placement.guide, progress)
    )


def _about_core(result: Result, pairing: Pairing) -> str:
    run = result.recording.run
    if run.dominating or not result.is_plain:
        return ""
    stop = f" Leaf removal alone stops at a core of {counted(run.core, 'node')}."
    if pairing.rival.method == FINISHER:
        return f"{stop} The hybrid is the same run, finished."
    return f"{stop} Here a greedy pick restarts it whenever it is stuck, as in the hybrid."


def _story(runners: list[Runner], titles: list[str], steps: list[list[int]]) -> dict[str, Any]:
    def standing(runner: Runner, title: str, step: int) -> str:
        timeline = runner.timeline
        return f"{title} has occupied {timeline.occupied[step]:,} and leaves {timeline.unobserved[step]:,} unobserved."

    moments = list(zip(*steps, strict=True))
    methods = [rules_of(runner.recording, runner.timeline) for runner in runners]
    for method, own_steps in zip(methods, steps, strict=True):
        method["atWork"] = [method["atWork"][step] for step in own_steps]
    cores = [np.searchsorted(own, runner.timeline.core_step) for runner, own in zip(runners, steps, strict=True)]
    return {
        "methods": methods,
        "sentences": [" ".join(map(standing, runners, titles, moment)) for moment in moments],
        "hasBeliefs": any(recording.replay.beliefs for recording, _, _ in runners),
        "coreStep": int(min(cores)),
        **legend_flags(runners[0].recording.problem),
        "isRace": True,
    }
