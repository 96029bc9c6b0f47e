"""The Race tab: two methods or two scenarios side by side, with one zoom and one player."""

from collections.abc import Hashable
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
from explorer.session.address import KEPT
from explorer.session.answering import final_result
from explorer.session.request import Request
from explorer.session.result import Result
from explorer.session.solving import solved
from explorer.session.view_state import ViewState
from explorer.story.differences import what_sets_apart
from explorer.story.player_data import legend_flags, rules_of
from explorer.story.problem_sentence import MOST_NAMES, full_verdict, whole_problem
from explorer.story.timeline import Timeline
from solvers.algorithms.replay import NEVER_STEP
from solvers.graph import Graph
from solvers.runs.methods import METHODS
from solvers.runs.node_facts import STATES
from solvers.runs.run import Recording
from solvers.scenario.scenario import Scenario
from solvers.scenario.sources import Public
from solvers.support.progress import Progress, silent
from solvers.support.wording import counted

_FINISHER = "hybrid"
"""It makes leaf removal's own moves up to the core, and goes on from there."""
_KEPT_TITLE = "The kept scenario"


class _Pairing(NamedTuple):
    own: Request
    rival: Request
    rivals: dict[str, str]
    """The titles of all that would not merely repeat the page's own run."""
    choice: str


def _pairing_for(result: Result, wish: str, kept: Scenario | None) -> _Pairing:
    """The rival is `wish`, if that can do the problem and differs from the page's own run.

    Leaf removal may stop at a core, which is no whole set. The hybrid then runs in its place, unless it is the rival.
    """
    request = result.request
    plain = replace(request, scenario=request.scenario.without(*request.scenario.method_options.keys() - {"members"}))
    entrants = {name: plain.changed(method=name) for name in request.methods}
    entrants |= {KEPT: Request(kept, one_move=request.one_move)} if kept else {}
    titles = {name: _KEPT_TITLE if name == KEPT else METHODS[name].title for name in entrants}
    rivals = {name: titles[name] for name, entrant in entrants.items() if _key_of(entrant) != _key_of(request)}
    rival = next(name for name in (wish, "greedy", _FINISHER, "best") if name in rivals)
    stays = not result.recording.stops_at_core or rival in (_FINISHER, KEPT)
    return _Pairing(request if stays else entrants[_FINISHER], entrants[rival], rivals, rival)


def _key_of(request: Request) -> Hashable:
    return request.network, request.solving


class _Runner(NamedTuple):
    recording: Recording
    timeline: Timeline
    placement: Placement | None
    """Its own, if its nodes are other ones or are regrouped by its domains."""


def _runner_for(request: Request, result: Result, kept: Result | None, progress: Progress) -> _Runner:
    known = kept if kept and _key_of(kept.request) == _key_of(request) else None
    if request.network == result.request.network:
        recording, timeline = known.own if known else solved(request, result.graph, progress)
    else:
        layout = result.layout if request.network.nodes == result.request.network.nodes else result.request.layout
        other = final_result(replace(request, layout=layout), progress, known)
        recording, timeline = other.own
        if not _has_same_places(request, other.graph, result):
            return _Runner(recording, timeline, other.placement)
    if result.layout != "domains":
        return _Runner(recording, timeline, None)
    placement = regroup(recording.graph, recording.facts.by_nearest, result.placement.guide, progress)
    return _Runner(recording, timeline, placement)


def _has_same_places(request: Request, graph: Graph, result: Result) -> bool:
    """Rings of leaf removal, and the places of a network that is shuffled on one side, suit only their own links."""
    own = result.request.network
    if graph is result.graph or request.network == own:
        return True
    is_alike = request.network.nodes == own.nodes and request.scenario["shuffle"] == own["shuffle"]
    return is_alike and result.layout != "peeling" and list(graph.names) == list(result.graph.names)


def _counterparts(pairing: _Pairing, own: Graph, rival: Graph) -> np.ndarray | None:
    """For each node of the page's network, the same one in the rival's, or −1. None if they share no nodes.

    Names count where the two are the same nodes, or where a user gave them and most are shared.
    """
    networks = pairing.own.network, pairing.rival.network
    if (
        own is rival
        or networks[0] == networks[1]
        or (networks[0].nodes == networks[1].nodes and own.names is rival.names)
    ):
        return np.arange(own.node_count)
    is_alike = networks[0].nodes == networks[1].nodes
    if not is_alike and all(isinstance(each.source, Public) for each in networks):
        return None
    number = {str(name): node for node, name in enumerate(rival.names)}
    found = np.array([number.get(str(name), -1) for name in own.names], np.intp)
    return found if 2 * np.count_nonzero(found >= 0) > max(own.node_count, rival.node_count) or is_alike else None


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
    networks: str
    counterparts: np.ndarray | None
    is_kept: bool
    """Whether the rival is the kept scenario."""


def _titles_of(result: Result, pairing: _Pairing) -> list[str]:
    if pairing.choice == KEPT:
        own, kept = pairing.own.asked, pairing.rival.asked
        words = what_sets_apart(own, kept), what_sets_apart(kept, own)
        return [f"{name} ({each})" if each else name for name, each in zip(("Now", "Kept"), words, strict=True)]
    titles = [METHODS[request.method].title for request in (pairing.own, pairing.rival)]
    if pairing.own != result.request:
        titles[0] = "Leaf removal (GLR) with a greedy finish"
    return [titles[0], titles[1] + " with its usual settings" * (titles[0] == titles[1])]


def _race_of(result: Result, pairing: _Pairing, by_request: dict[Any, _Runner]) -> Race:
    runners, titles = list(by_request.values()), _titles_of(result, pairing)
    has_pins = [bool(runner.recording.problem.pins) for runner in runners]
    verdicts = [
        full_verdict(runner.recording) + (", without the pins" if any(has_pins) and not is_pinned else "")
        for runner, is_pinned in zip(runners, has_pins, strict=True)
    ]
    # Both finish together: a step of the race is the same share of each run.
    counts = [len(runner.timeline.sentences) for runner in runners]
    steps = [np.linspace(0, count - 1, max(counts)).astype(int).tolist() for count in counts]
    story, graphs = _story(runners, titles, steps), [runner.recording.graph for runner in runners]
    # Gathered by domain, BPD would give its answer away and hide its links.
    is_common = (
        result.request.layout is None and story["hasBeliefs"] and _has_same_places(pairing.rival, graphs[1], result)
    )
    common = result.placement.guide if is_common else None
    own, rival = (runner.timeline.occupied_at != NEVER_STEP for runner in runners)
    others: list[np.ndarray | None] = [None, None]
    text = "The two networks share no nodes, so no differences are marked."
    if (counterparts := _counterparts(pairing, *graphs)) is not None:
        in_rival = np.append(rival, False)[counterparts]
        others = [in_rival, np.isin(np.arange(len(rival)), counterparts[own])]
        both = int(np.count_nonzero(own & in_rival))
        text = f"The two sets share {counted(both, 'node')}, and differ on {own.sum() + rival.sum() - 2 * both:,}."
    story["isRace"] = counterparts is not None
    pictures = [
        picture_of(recording.graph, common or placement or result.placement, timeline, recording.replay, other_set)
        for (recording, timeline, placement), other_set in zip(runners, others, strict=True)
    ]
    networks = " and ".join(dict.fromkeys(each.network.title for each in (pairing.own, pairing.rival)))
    arrangement, comparison = (result.arrangement, common is None, networks), text + _about_the_core(result, pairing)
    return Race(
        result, by_request, titles, verdicts, steps, pictures, arrangement, comparison, story, networks, counterparts,
        pairing.choice == KEPT,
    )  # fmt: skip


def _about_the_core(result: Result, pairing: _Pairing) -> str:
    if not result.recording.stops_at_core or pairing.choice == KEPT:
        return ""
    text = f" Leaf removal alone stops at a core of {counted(result.recording.run.core, 'node')}."
    if pairing.choice == _FINISHER:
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
    flags = [legend_flags(runner.recording.problem) for runner in runners]
    cores = [np.searchsorted(own, runner.timeline.core_step) for runner, own in zip(runners, steps, strict=True)]
    return {
        "methods": methods,
        "sentences": [" ".join(map(standing, runners, titles, moment)) for moment in moments],
        "hasBeliefs": any(recording.replay.beliefs for recording, _, _ in runners),
        "coreStep": int(min(cores)),
        **{name: is_own or flags[1][name] for name, is_own in flags[0].items()},
    }


def _race_offer(race: Race, windows: list[Bounds | None], step: int) -> Offer:
    """The files of both runs side by side, within their `windows` and at a `step` of the race."""
    first, second = recordings = [runner.recording for runner in race.runners.values()]
    graph, network = race.result.graph, race.networks
    name = f"race {network[:50]} {first.run.method} {second.run.method}"
    sides = zip(race.pictures, race.titles, race.verdicts, windows, race.steps, strict=True)
    views = [
        View(each, f"{title}: {verdict}", window=window, steps=steps) for each, title, verdict, window, steps in sides
    ]

    def statement() -> str:
        problems = [whole_problem(each.graph, each.problem, MOST_NAMES) for each in recordings]
        told = problems[:1] if problems[0] == problems[1] else map(": ".join, zip(race.titles, problems, strict=True))
        return " ".join([*told, race.comparison])

    def sheet() -> Sheet:
        told = [f"Step {number}: {text}" for number, text in enumerate(race.story["sentences"])]
        sets, heading = dict(zip(race.titles, views, strict=True)), f"Race on {network}"
        return Sheet(
            with_sizes(heading, graph) if second.graph is graph else heading, statement(), views, told, sets=sets
        )

    def write_states(file: IO[bytes], _: Progress) -> None:
        """A node that only one side has gets a row too, with an empty cell for the other."""
        theirs = np.full(graph.node_count, -1) if race.counterparts is None else race.counterparts
        further = np.setdiff1d(np.arange(second.graph.node_count), theirs)
        sides = np.append(np.arange(graph.node_count), np.full(len(further), -1)), np.append(theirs, further)
        columns: Columns = {"name": [*map(str, graph.names), *map(str, second.graph.names_of(further))]}
        titles = [first.run.method, second.run.method + "_rival" * (first.run.method == second.run.method)]
        for recording, nodes, title in zip(recordings, sides, ["now", "kept"] if race.is_kept else titles, strict=True):
            states = [STATES[state] for state in recording.facts.states(np.arange(recording.graph.node_count)).tolist()]
            columns[title] = [None if node < 0 else states[node] for node in nodes.tolist()]
        for recording, nodes in zip(recordings, sides, strict=True):
            pins = [*map(pin_words(recording.problem.pins).get, nodes.tolist())]
            if any(pins) and pins != columns.get("pin"):
                columns["pin_rival" if "pin" in columns else "pin"] = pins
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
        state.param.watch(lambda _: self.catch_up(is_forced=True), ["rival", "kept"])

    def build(self) -> Any:
        sides = zip(self._captions, self._canvases, strict=True)
        cards = [box("card grow", title, box("plot", canvas)) for title, canvas in sides]
        own = widgets.button("Paste an order", partial(self.state.open_dialog, "set"), "small")
        key = ColourKey(clock=self._clock, sizing_mode="stretch_width")
        return box(
            "centre replay",
            box("card", row(self._summary, self._choice.panel, own)),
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
        kept = self.state.kept
        pairing = _pairing_for(result, self.state.rival, kept and kept.scenario)
        self._choice.show(pairing.choice, options=widgets.options_of(pairing.rivals))
        requests = {_key_of(request): request for request in (pairing.own, pairing.rival)}
        known = self._race.runners if self._race and _course(self._race.result) == _course(result) else {}
        placement = result.placement if result.layout == "domains" else None
        known = known | {_key_of(result.request): _Runner(result.recording, result.timeline, placement)}

        def run(progress: Progress) -> Race:
            runners = {
                key: known.get(key) or _runner_for(request, result, kept and kept.result, progress)
                for key, request in requests.items()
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
            self._captions[side].object = f"<h3>{escape(title)}</h3>{verdict}"
        timelines = [runner.timeline for runner in runners]
        if [id(each) for each in timelines] != [id(each) for each in self._told]:
            self._told = timelines
            self._player.tell(race.story, step)
        comparison = at_the_end(paragraph(race.comparison, "help"), "The two sets are compared at the last step.")
        self._summary.object = f"<h2>Race on {escape(race.networks)}</h2>{comparison}"

    def _rest(self, event: Any) -> None:
        for canvas in self._canvases:
            if 0 <= event.new < len(canvas.steps):
                canvas.rest_at(canvas.steps[event.new])


def _course(result: Result) -> tuple[object, ...]:
    return result.request.network, result.layout, result.request.changed_node
