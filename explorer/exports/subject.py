"""What is exported: one run on one network, with whatever else an export may ask for."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from explorer.drawing.pictures import ReplayPicture
from explorer.drawing.variant_pictures import picture_of
from explorer.drawing.viewport import Bounds
from explorer.layouts.kinds import place_run
from explorer.layouts.placement import Placement
from explorer.story.problem_sentence import in_words
from explorer.story.timeline import Timeline, timeline_of
from solvers.analysis.hierarchy import Hierarchy, hierarchy_from
from solvers.graph import Graph
from solvers.runs.run import Recording
from solvers.support.progress import Progress, silent


@dataclass
class Subject:
    """The costly parts are worked out only for the exports that need them."""

    title: str
    loading: Callable[[], str]
    """Gives the Python expression that loads the network."""
    graph: Graph
    recording: Recording
    options: Mapping[str, Any] = field(default_factory=dict)
    progress: Progress = silent
    level: int = 0
    step: int | None = None
    """The step to picture. None is the last."""
    window: Bounds | None = None
    """The part of the layout to picture. None is all."""
    known_placement: Placement | None = None
    roles: np.ndarray | None = None
    """A `Role` for each node, if they were asked for."""

    @property
    def question(self) -> str:
        """Empty for the plain problem."""
        return in_words(self.recording.problem) if self.recording.problem.variants else ""

    @cached_property
    def timeline(self) -> Timeline:
        return timeline_of(self.graph, self.recording)

    @cached_property
    def placement(self) -> Placement:
        return self.known_placement or place_run(self.graph, self.recording.replay, progress=self.progress)

    @cached_property
    def picture(self) -> ReplayPicture:
        return picture_of(self.graph, self.placement, self.timeline, self.recording.replay, roles=self.roles)

    @cached_property
    def hierarchy(self) -> Hierarchy:
        return hierarchy_from(self.graph, self.recording, self.options, self.progress)
