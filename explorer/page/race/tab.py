"""The Race tab: two methods on one network, with one zoom and one player."""

from dataclasses import replace
from functools import partial
from html import escape
from typing import IO, Any, NamedTuple

import numpy as np

from explorer.drawing.pictures import ReplayPicture
from explorer.drawing.variant_pictures import picture_of
from explorer.drawing.viewport import Bounds
from explorer.exports.animations import write_animation
from explorer.exports.images import with_sizes
from explorer.exports.node_table import Columns, pin_words, write_table
from explorer.exports.offers import NOTHING_YET, File, Offer, picture_files
from explorer.exports.sheet import Sheet, View
from explorer.layouts.kinds import regroup
from explorer.layouts.placement import Placement
from explorer.page.components import widgets
from explorer.page.components.activity import Activity
from explorer.page.components.canvas import NetworkCanvas
from explorer.page.components.fields import Field
from explorer.page.components.layout import at_the_end, box, markup, paragraph, row
from explorer.page.components.player import ColourKey, Player
from explorer.page.tab import Tab
from explorer.resources import style
from explorer.session.request import Request
from explorer.session.result import Result
from explorer.session.solving import solved
from explorer.session.view_state import ViewState
from explorer.story.player_data import legend_flags, rules_of
from explorer.story.problem_sentence import MOST_NAMES, full_verdict, whole_problem
from explorer.story.timeline import Timeline
from solvers.algorithms.replay import NEVER_STEP
from solvers.runs.methods import METHODS
from solvers.runs.node_facts import STATES
from solvers.runs.run import Recording
from solvers.support.progress import Progress, silent
from solvers.support.wording import counted

_FINISHER = "hybrid"
"""It makes leaf removal's own moves up to the core, and goes on from there."""


class _Pairing(NamedTuple):
    own: Request
    rival: Request
    rivals: list[str]
    """The methods that would not merely repeat the page's own run."""


def _pairing_for(result: Result, wish: str) -> _Pairing:
    """The rival is `wish`, if that method can do the problem and differs from the page's own.

    Leaf removal may stop at a core, which is no whole set. The hybrid then runs in its place, unless it is the rival.
    """
    request = result.request
    entrants = {
        name: replace(request, scenario=request.scenario.without(*request.scenario.method_options)).changed(method=name)
        for name, method in METHODS.items()
        if not method.lacks(request.variants)
    }
    rivals = [name for name, entrant in entrants.items() if entrant.solving != request.solving]
    rival = next(name for name in (wish, "greedy", _FINISHER, "best") if name in rivals)
    stays = result.recording.run.dominating or rival == _FINISHER or not result.is_plain
    return _Pairing(request if stays else entrants[_FINISHER], entrants[rival], rivals)


class _Runner(NamedTuple):
    recording: Recording
    timeline: Timeline
    placement: Placement | None
    """Regrouped by domain, each method has a layout of its own."""


def _runner_for(request: Request, result: Result, progress: Progress) -> _Runner:
    recording, timeline = solved(request, result.graph, progress)
    if result.layout != "domains":
        return _Runner(recording, timeline, None)
    placement = regroup(result.graph, recording.facts.by_nearest, result.placement.guide, progress)
    return _Runner(recording, timeline, placement)


class Race(NamedTuple):
    """All that the tab shows. Each list has an entry for the page's own run, and then one for the rival's."""

    result: Result
    runners: dict[Any, _Runner]
    """By what each was asked to solve."""
    titles: list[str]
    verdicts: list[str]
    steps: list[list[int]]
    pictures: list[ReplayPicture]
    arrangement: object
    comparison: str
    story: dict[str, Any]


def _race_of(result: Result, pairing: _Pairing, by_request: dict[Any, _Runner]) -> Race:
    runners = list(by_request.values())
    titles = [METHODS[request.method].title for request in (pairing.own, pairing.rival)]
    if pairing.own != result.request:
        titles[0] = "Leaf removal (GLR) with a greedy finish"
    if titles[0] == titles[1]:
        titles[1] += " with its usual settings"
    has_pins = [bool(runner.recording.problem.pins) for runner in runners]
    verdicts = [
        full_verdict(runner.recording) + (", without the pins" if any(has_pins) and not is_pinned else "")
        for runner, is_pinned in zip(runners, has_pins, strict=True)
    ]
    # Both finish together: a step of the race is the same share of each run.
    counts = [len(runner.timeline.sentences) for runner in runners]
    steps = [np.linspace(0, count - 1, max(counts)).astype(int).tolist() for count in counts]
    story = _story(runners, titles, steps)
    # Gathered by domain, BPD would give its answer away and hide its links.
    common = result.placement.guide if result.request.layout is None and story["hasBeliefs"] else None
    sets = [runner.timeline.occupied_at != NEVER_STEP for runner in runners]
    pictures = [
        picture_of(result.graph, common or placement or result.placement, timeline, recording.replay, other_set)
        for (recording, timeline, placement), other_set in zip(runners, sets[::-1], strict=True)
    ]
    arrangement, comparison = (result.arrangement, common is None), _comparison(result, pairing, *sets)
    return Race(result, by_request, titles, verdicts, steps, pictures, arrangement, comparison, story)


def _comparison(result: Result, pairing: _Pairing, own: np.ndarray, rival: np.ndarray) -> str:
    both, differing = int(np.count_nonzero(own & rival)), int(np.count_nonzero(own != rival))
    text, run = f"The two sets share {counted(both, 'node')}, and differ on {differing:,}.", result.recording.run
    if run.dominating or not result.is_plain:
        return text
    text += f" Leaf removal alone stops at a core of {counted(run.core, 'node')}."
    if pairing.rival.method == _FINISHER:
        return f"{text} The hybrid is the same run, finished."
    return f"{text} Here a greedy pick restarts it whenever it is stuck, as in the hybrid."


def _story(runners: list[_Runner], titles: list[str], steps: list[list[int]]) -> dict[str, Any]:
    def standing(runner: _Runner, title: str, step: int) -> str:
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


def _race_offer(race: Race, windows: list[Bounds | None], step: int) -> Offer:
    """The files of both runs side by side, within their `windows` and at a `step` of the race."""
    first, second = recordings = [runner.recording for runner in race.runners.values()]
    graph, network = race.result.graph, race.result.request.network.title
    problem = first.problem if first.problem.pins else second.problem
    name = f"race {network[:50]} {first.run.method} {second.run.method}"
    sides = zip(race.pictures, race.titles, race.verdicts, windows, race.steps, strict=True)
    views = [
        View(each, f"{title}: {verdict}", window=window, steps=steps) for each, title, verdict, window, steps in sides
    ]

    def statement() -> str:
        return f"{whole_problem(graph, problem, MOST_NAMES)} {race.comparison}"

    def sheet() -> Sheet:
        told = [f"Step {number}: {text}" for number, text in enumerate(race.story["sentences"])]
        sets = dict(zip(race.titles, views, strict=True))
        return Sheet(with_sizes(f"Race on {network}", graph), statement(), views, told, sets=sets)

    def write_states(file: IO[bytes], _: Progress) -> None:
        nodes = np.arange(graph.node_count)
        columns: Columns = {"name": [str(each) for each in graph.names_of(nodes)]}
        for recording in recordings:
            title = recording.run.method + "_rival" * (recording.run.method in columns)
            columns[title] = [STATES[state] for state in recording.facts.states(nodes).tolist()]
        if pins := pin_words(problem.pins):
            columns["pin"] = [pins.get(node) for node in nodes.tolist()]
        write_table([columns], " ".join([statement(), *(f"{view.caption}." for view in views)]), file)

    files = [
        File("Both sets, as a node table (CSV)", f"{name}.csv", write_states),
        *picture_files(sheet, name, step),
        File("Animation (GIF)", f"{name}.gif", lambda file, progress: write_animation(sheet(), file, progress)),
    ]
    return Offer(f"Race on {network}. Pictures show both runs, at this step and zoom.", files)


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
        return _race_offer(self._race, windows, self._player.step) if self._race else NOTHING_YET

    def show(self, result: Result, previous: Result | None) -> None:
        pairing = _pairing_for(result, self.state.rival)
        self._choice.show(pairing.rival.method, options={METHODS[name].title: name for name in pairing.rivals})
        requests = {request.solving: request for request in (pairing.own, pairing.rival)}
        known = self._race.runners if self._race and _course(self._race.result) == _course(result) else {}
        placement = result.placement if result.layout == "domains" else None
        known = known | {result.request.solving: _Runner(result.recording, result.timeline, placement)}

        def run(progress: Progress) -> Race:
            runners = {
                key: known.get(key) or _runner_for(request, result, progress) for key, request in requests.items()
            }
            return _race_of(result, pairing, runners)

        if requests.keys() <= known.keys():
            self._job.stop()
            self._show_race(run(silent))
            return
        for canvas in self._canvases:
            canvas.stale = True
        self._job.start(run, self._show_race)

    def _show_race(self, race: Race) -> None:
        self._race, runners, last = race, list(race.runners.values()), len(race.story["sentences"]) - 1
        # A link's step is Explore's, but a lesson's is meant for the tab that it opens.
        opening = self.state.cue.step if self.state.cue and self.state.resume.lesson else None
        step = last if opening is None else min(opening, last)
        for side, canvas in enumerate(self._canvases):
            title, steps = race.titles[side], race.steps[side]
            canvas.show(race.pictures[side], race.arrangement, steps[step])
            canvas.param.update(steps=steps, caption=title, stale=False)
            canvas.mark({})
            verdict = at_the_end(paragraph(race.verdicts[side], "help"), "Under way.")
            self._captions[side].object = f"<h3>{title}</h3>{verdict}"
        timelines = [runner.timeline for runner in runners]
        if [id(each) for each in timelines] != [id(each) for each in self._told]:
            self._told = timelines
            self._player.tell(race.story, step)
        comparison = at_the_end(paragraph(race.comparison, "help"), "The two sets are compared at the last step.")
        self._summary.object = f"<h2>Race on {escape(race.result.request.network.title)}</h2>{comparison}"

    def _rest(self, event: Any) -> None:
        for canvas in self._canvases:
            if 0 <= event.new < len(canvas.steps):
                canvas.rest_at(canvas.steps[event.new])


def _course(result: Result) -> tuple[object, ...]:
    return result.request.network, result.layout, result.request.changed_node
