"""What is exported: one run on one network, with whatever else an export may ask for."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from explorer.drawing.pictures import ReplayPicture
from explorer.drawing.variant_pictures import picture_of
from explorer.drawing.viewport import Bounds
from explorer.layouts.kinds import place_run
from explorer.layouts.placement import Placement
from explorer.story.problem_sentence import full_verdict, hierarchy_problem, whole_problem
from explorer.story.timeline import Timeline, timeline_of
from solvers.analysis.hierarchy import Hierarchy, hierarchy_from
from solvers.graph import Graph
from solvers.runs.run import Recording
from solvers.scenario.problems import by_names
from solvers.scenario.scenario import Scenario
from solvers.support.progress import Progress, silent
from solvers.support.wording import counted


@dataclass
class Subject:
    """The costly parts are worked out only for the exports that need them."""

    scenario: Scenario
    recording: Recording
    progress: Progress = silent
    level: int = 0
    step: int | None = None
    """The step to picture. None is the last."""
    window: Bounds | None = None
    """The part of the layout to picture. None is all."""
    known_placement: Placement | None = None
    roles: np.ndarray | None = None
    """A `Role` for each node, if they were asked for."""
    known_hierarchy: Hierarchy | None = None
    sweeps: ReplayPicture | None = None
    """If a round of BPD is open, the picture of its sweeps. Images then show that, and `step` counts in it."""
    has_chosen_layout: bool = False

    @property
    def title(self) -> str:
        return self.scenario.title

    @property
    def graph(self) -> Graph:
        return self.recording.graph

    @cached_property
    def by_names(self) -> Scenario:
        return by_names(self.scenario, self.graph, self.recording.problem)

    def to_replay(self) -> "Subject":
        """Unless they were chosen, an animation of BPD is not drawn by domains, which would give its end away.

        The zoom stays, as it does when the page plays the run.
        """
        guide = self.placement.guide
        is_kept = self.has_chosen_layout or self.sweeps or guide is None or not self.recording.replay.beliefs
        return self if is_kept else replace(self, known_placement=guide)

    @property
    def is_of_run(self) -> bool:
        """False for the hierarchy's upper levels, and for all of it under a variant, which it ignores."""
        return not (self.level or (self.known_hierarchy and self.recording.problem.variants))

    @property
    def is_plain(self) -> bool:
        """Whether the set needs no word of explanation: it dominates, and nothing special was asked."""
        problem = self.recording.problem
        return self.recording.run.valid and not (problem.variants or problem.pins or self.graph.reach)

    def question(self, most_names: int | None = None) -> str:
        problem = self.recording.problem
        if self.is_of_run:
            return whole_problem(self.graph, problem, most_names)
        return f"Level {self.level} of the hierarchy. {hierarchy_problem(self.recording, most_names)}"

    @property
    def outcome(self) -> str:
        if not self.is_of_run:
            return ""
        return f"{self.recording.method.title}: {full_verdict(self.recording)}. {self.shortfall}".strip()

    def statement(self, most_names: int | None = None) -> str:
        return f"{self.question(most_names)} {self.outcome}".strip()

    @property
    def shortfall(self) -> str:
        """Empty unless the method stopped short of a solution."""
        run = self.recording.run
        if run.valid:
            return ""
        if not self.recording.stops_at_core:
            return "This set is no solution."
        return f"This set does not dominate: leaf removal left {counted(run.core, 'node')} unobserved."

    @cached_property
    def timeline(self) -> Timeline:
        return timeline_of(self.graph, self.recording)

    @cached_property
    def placement(self) -> Placement:
        if self.known_placement:
            return self.known_placement
        placement = place_run(self.graph, self.recording.facts.by_nearest, progress=self.progress)
        return (self.recording.proof and placement.guide) or placement  # a proof is about the links

    @cached_property
    def picture(self) -> ReplayPicture:
        replay, proof = self.recording.replay, self.recording.proof
        return picture_of(self.graph, self.placement, self.timeline, replay, roles=self.roles, proof=proof)

    @cached_property
    def hierarchy(self) -> Hierarchy:
        return self.known_hierarchy or hierarchy_from(
            self.graph, self.recording, self.scenario.method_options, self.progress
        )
