"""Answering a request: source → graph → run → positions."""

from dataclasses import dataclass

import numpy as np

from explorer.drawing.layouts import lay_out
from explorer.request import ModelNetwork, Request
from explorer.timeline import Timeline, timeline_of
from solvers.graph import Graph, mean_degree
from solvers.networks.models import ModelSpec
from solvers.progress import Progress
from solvers.run import Recording, record
from solvers.theory.degrees import DegreeDistribution, degrees_of
from solvers.theory.percolation import Prediction, predict


@dataclass(frozen=True, eq=False)
class Result:
    request: Request
    graph: Graph
    recording: Recording
    timeline: Timeline
    positions: np.ndarray
    prediction: Prediction
    """Percolation theory for the network's own degrees."""

    @property
    def is_model(self) -> bool:
        return isinstance(self.request.network, ModelNetwork)

    @property
    def ensemble(self) -> ModelSpec:
        """The network's model. One without a model is set against Erdős–Rényi."""
        network = self.request.network
        return network.spec if isinstance(network, ModelNetwork) else ModelSpec.of("er", {"c": mean_degree(self.graph)})

    @property
    def degree_distribution(self) -> DegreeDistribution:
        return self.ensemble.degree_distribution() if self.is_model else degrees_of(self.graph)

    @property
    def shares(self) -> tuple[float, float]:
        """n_core and w, as leaf removal found them."""
        count = max(self.graph.node_count, 1)
        return self.recording.run.core / count, self.recording.occupied_by_glr / count


def compute(request: Request, previous: Result | None, progress: Progress) -> Result:
    """Work out only what differs from the previous result."""
    if previous and previous.request.network != request.network:
        previous = None
    graph = previous.graph if previous else request.network.load(progress)
    if previous and previous.request.solving == request.solving:
        recording, timeline = previous.recording, previous.timeline
    else:
        recording = record(graph, request.method, request.seed, request.options, progress)
        timeline = timeline_of(graph, recording)
    if previous and previous.request.layout == request.layout:
        positions = previous.positions
    else:
        positions = lay_out(graph, request.layout, progress)
    prediction = previous.prediction if previous else predict(degrees_of(graph), graph.node_count)
    return Result(request, graph, recording, timeline, positions, prediction)
