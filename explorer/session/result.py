"""A request together with its network, its run and the positions of its nodes."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from explorer.drawing.pictures import ReplayPicture
from explorer.drawing.variant_pictures import picture_of
from explorer.exports.images import with_sizes
from explorer.exports.subject import Subject
from explorer.layouts.placement import Placement
from explorer.session.request import Request, has_places
from explorer.story.problem_sentence import MOST_NAMES, whole_problem
from explorer.story.timeline import Timeline
from solvers.graph import Graph, mean_degree
from solvers.networks.degrees import Degrees, degrees_of
from solvers.networks.models import ModelSpec
from solvers.problem.definition import Demand, Problem
from solvers.runs.run import Recording
from solvers.scenario.scenario import Scenario
from solvers.theory.percolation import Prediction

_FEWEST_NODES_IN_THEORY = 30


@dataclass(frozen=True, eq=False)
class Result:
    request: Request
    graph: Graph
    recording: Recording
    timeline: Timeline
    layout: str
    placement: Placement
    prediction: Prediction
    """Percolation theory for the network's own degrees."""
    own: tuple[Recording, Timeline]
    """The method's run, even while another minimum set is on show."""
    is_settled: bool = True
    """Whether the positions are final."""
    origin: "Result | None" = None
    """The result whose positions these were relaxed from."""
    is_preview: bool = False
    """Whether it is only the best set so far of a search that goes on."""

    @property
    def is_model(self) -> bool:
        return isinstance(self.request.scenario.source, ModelSpec)

    @cached_property
    def picture(self) -> ReplayPicture:
        return picture_of(self.graph, self.placement, self.timeline, self.recording.replay, proof=self.recording.proof)

    @property
    def gathers_at_the_end(self) -> bool:
        """Whether its Domains layout is only for the last step. Before it, BP's work has to be seen on the links."""
        return self.layout == "domains" and self.request.layout is None and bool(self.recording.replay.beliefs)

    def subject(self) -> Subject:
        """What the exports need of it."""
        subject = Subject(self.request.asked, self.recording, known_placement=self.placement)
        return replace(subject, has_chosen_layout=self.request.layout is not None)

    @property
    def heading(self) -> str:
        """The network and the problem, for a saved chart."""
        problem = whole_problem(self.graph, self.recording.problem, MOST_NAMES)
        return f"{with_sizes(self.request.network.title, self.graph)}. {problem}"

    @property
    def positions(self) -> np.ndarray:
        return self.placement.positions

    @property
    def follows_theory(self) -> bool:
        """Whether it is of one of the paper's models, which are random in all but their degrees."""
        return self.is_model and not self.ensemble.model.beyond_theory

    @property
    def has_theory(self) -> bool:
        """The theory is for infinite networks, and says nothing of a tiny one."""
        return self.is_model or (self.graph.node_count >= _FEWEST_NODES_IN_THEORY and self.graph.link_count > 0)

    @property
    def follows_arcs(self) -> bool:
        return self.recording.problem.follows_arcs(self.graph)

    @property
    def is_plain(self) -> bool:
        return not self.request.variants

    @property
    def is_for_the_board(self) -> bool:
        """Whether the theories know all of its problem but the pins."""
        return self.recording.problem.is_for_the_board

    @property
    def is_about_cores(self) -> bool:
        """Whoever brings places, or asks for what leaf removal cannot do, has no use for its core."""
        return self.is_for_the_board and self.graph.points is None

    @property
    def demand(self) -> Demand:
        return self.recording.problem.demand

    @property
    def for_theory(self) -> Problem:
        """As much of its problem as the theories know."""
        return Problem(directed=self.follows_arcs, demand=self.demand)

    @property
    def theory_key(self) -> tuple[Demand, bool]:
        return self.demand, self.follows_arcs

    @property
    def arrangement(self) -> tuple[Any, str]:
        """Equal for results whose nodes lie in about the same places, so that a canvas may keep its zoom."""
        network = self.request.network
        return "drawing" if has_places(network) else network.nodes, self.layout

    @property
    def roles_key(self) -> Scenario:
        """Equal for results whose nodes have the same roles."""
        return self.request.asked.problem

    @property
    def ensemble(self) -> ModelSpec:
        """The network's model. One without a model is set against Erdős–Rényi."""
        source = self.request.scenario.source
        if isinstance(source, ModelSpec):
            return source.as_solved(is_directed=self.follows_arcs)
        return ModelSpec.of("er", {"c": mean_degree(self.graph)})

    @property
    def degree_distribution(self) -> Degrees:
        if self.follows_theory:
            return self.ensemble.degree_distribution()
        return degrees_of(self.graph, follows_arcs=self.follows_arcs)

    @property
    def shares(self) -> tuple[float, float]:
        """The shares of the nodes that leaf removal leaves in the core, and that it occupies."""
        (core, occupied), count = self.recording.peeling, max(self.graph.node_count, 1)
        return core / count, occupied / count
