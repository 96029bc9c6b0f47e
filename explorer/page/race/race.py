"""One race: which two runs meet, how they keep pace, what is said of them, and what is exported."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import IO, Any, NamedTuple

import numpy as np

from explorer.drawing.pictures import ReplayPicture
from explorer.drawing.variant_pictures import picture_of
from explorer.drawing.viewport import Bounds
from explorer.exports.animations import write_animation
from explorer.exports.images import with_sizes
from explorer.exports.node_table import Columns, pin_words, write_table
from explorer.exports.offers import File, Offer, picture_files
from explorer.exports.sheet import Sheet, View
from explorer.layouts.kinds import regroup
from explorer.layouts.placement import Placement
from explorer.session.request import Request
from explorer.session.result import Result
from explorer.session.solving import solved
from explorer.story.player_data import legend_flags
from explorer.story.problem_sentence import MOST_NAMES, full_verdict, whole_problem
from explorer.story.rules import rules_of
from explorer.story.timeline import Timeline
from solvers.algorithms.steps import NEVER_STEP
from solvers.runs.methods import METHODS
from solvers.runs.node_facts import STATES
from solvers.runs.run import Recording
from solvers.support.progress import Progress
from solvers.support.wording import counted

_FINISHER = "hybrid"
"""It makes leaf removal's own moves up to the core, and goes on from there."""


class Pairing(NamedTuple):
    own: Request
    rival: Request
    rivals: list[str]
    """The methods that would not merely repeat the page's own run."""

    @property
    def requests(self) -> tuple[Request, Request]:
        return self.own, self.rival


def pairing_for(result: Result, wish: str) -> Pairing:
    """The rival is `wish`, if that method can do the problem and differs from the page's own.

    Leaf removal may stop at a core, which is no whole set. The hybrid then runs in its place, unless it is the rival.
    """
    request = result.request
    entrants = {
        name: replace(request, method=name, options={})
        for name, method in METHODS.items()
        if not method.lacks(request.variants)
    }
    rivals = [name for name, entrant in entrants.items() if entrant.solving != request.solving]
    rival = next(name for name in (wish, "greedy", _FINISHER, "best") if name in rivals)
    stays = result.recording.run.dominating or rival == _FINISHER or not result.is_plain
    return Pairing(request if stays else entrants[_FINISHER], entrants[rival], rivals)


class Runner(NamedTuple):
    recording: Recording
    timeline: Timeline
    placement: Placement | None
    """Regrouped by domain, each method has a layout of its own."""


def runner_for(request: Request, result: Result, progress: Progress) -> Runner:
    recording, timeline = solved(request, result.graph, progress)
    if result.layout != "domains":
        return Runner(recording, timeline, None)
    placement = regroup(result.graph, recording.facts.by_nearest, result.placement.guide, progress)
    return Runner(recording, timeline, placement)


@dataclass(frozen=True, eq=False)
class Race:
    """All that the Race tab shows. Each list has an entry for the page's own run, and then one for the rival's."""

    result: Result
    pairing: Pairing
    runners: list[Runner]

    @cached_property
    def titles(self) -> list[str]:
        own, rival = (METHODS[request.method].title for request in self.pairing.requests)
        if self.pairing.own != self.result.request:
            own = "Leaf removal (GLR) with a greedy finish"
        return [own, f"{rival} with its usual settings" if rival == own else rival]

    @cached_property
    def verdicts(self) -> list[str]:
        has_pins = any(runner.recording.problem.pins for runner in self.runners)
        return [
            full_verdict(recording) + (", without the pins" if has_pins and not recording.problem.pins else "")
            for recording, _, _ in self.runners
        ]

    @cached_property
    def steps(self) -> list[list[int]]:
        """Each run's own step at each step of the race. They keep the same pace, so that both finish together."""
        counts = [len(runner.timeline.sentences) for runner in self.runners]
        return [np.linspace(0, count - 1, max(counts)).astype(int).tolist() for count in counts]

    @cached_property
    def sets(self) -> list[np.ndarray]:
        return [runner.timeline.occupied_at != NEVER_STEP for runner in self.runners]

    @property
    def has_beliefs(self) -> bool:
        return any(runner.recording.replay.beliefs for runner in self.runners)

    @property
    def common_placement(self) -> Placement | None:
        """Gathered by domain, BPD would give its answer away and hide its links. Both runs then share this layout."""
        return self.result.placement.guide if self.result.request.layout is None and self.has_beliefs else None

    @cached_property
    def pictures(self) -> list[ReplayPicture]:
        graph, usual = self.result.graph, self.result.placement
        return [
            picture_of(graph, self.common_placement or placement or usual, timeline, recording.replay, other_set)
            for (recording, timeline, placement), other_set in zip(self.runners, self.sets[::-1], strict=True)
        ]

    @cached_property
    def comparison(self) -> str:
        (own, rival), run = self.sets, self.result.recording.run
        both, differing = int(np.count_nonzero(own & rival)), int(np.count_nonzero(own != rival))
        text = f"The two sets share {counted(both, 'node')}, and differ on {differing:,}."
        if run.dominating or not self.result.is_plain:
            return text
        text += f" Leaf removal alone stops at a core of {counted(run.core, 'node')}."
        if self.pairing.rival.method == _FINISHER:
            return f"{text} The hybrid is the same run, finished."
        return f"{text} Here a greedy pick restarts it whenever it is stuck, as in the hybrid."

    @cached_property
    def sentences(self) -> list[str]:
        def standing(runner: Runner, title: str, step: int) -> str:
            occupied, unobserved = runner.timeline.occupied[step], runner.timeline.unobserved[step]
            return f"{title} has occupied {occupied:,} and leaves {unobserved:,} unobserved."

        return [" ".join(map(standing, self.runners, self.titles, steps)) for steps in zip(*self.steps, strict=True)]

    def story(self) -> dict[str, Any]:
        """What the player is told."""
        methods, core_steps = [], []
        for (recording, timeline, _), steps in zip(self.runners, self.steps, strict=True):
            rules = rules_of(recording, timeline)
            methods.append(rules | {"atWork": [rules["atWork"][step] for step in steps]})
            core_steps.append(int(np.searchsorted(steps, timeline.core_step)))
        return {
            "methods": methods,
            "sentences": self.sentences,
            "hasBeliefs": self.has_beliefs,
            "coreStep": min(core_steps),
            **legend_flags(self.runners[0].recording.problem),
            "isRace": True,
        }

    def offer(self, windows: list[Bounds | None], step: int) -> Offer:
        """The files of both runs side by side, within their `windows` and at a `step` of the race."""
        first, second = recordings = [runner.recording for runner in self.runners]
        graph, network = self.result.graph, self.result.request.network.title
        problem = first.problem if first.problem.pins else second.problem
        name = f"race {network[:50]} {first.run.method} {second.run.method}"
        sides = zip(self.pictures, self.titles, self.verdicts, windows, self.steps, strict=True)
        views = [
            View(picture, f"{title}: {verdict}", window=window, steps=steps)
            for picture, title, verdict, window, steps in sides
        ]

        def statement() -> str:
            return f"{whole_problem(graph, problem, MOST_NAMES)} {self.comparison}"

        def sheet() -> Sheet:
            told = [f"Step {number}: {text}" for number, text in enumerate(self.sentences)]
            sets = dict(zip(self.titles, views, strict=True))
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
