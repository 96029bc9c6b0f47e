"""Answering a request: source → graph → run → positions."""

from dataclasses import dataclass

import numpy as np

from explorer.drawing.layouts import lay_out
from explorer.request import Request
from explorer.timeline import Timeline, timeline_of
from solvers.graph import Graph
from solvers.progress import Progress
from solvers.run import Recording, record


@dataclass(frozen=True, eq=False)
class Result:
    request: Request
    graph: Graph
    recording: Recording
    timeline: Timeline
    positions: np.ndarray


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
    return Result(request, graph, recording, timeline, positions)
