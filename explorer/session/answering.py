"""Answering a request: source → graph → run → positions."""

import threading
from collections.abc import Callable
from contextlib import closing, suppress
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from explorer.background.cache import Computation, server_cache
from explorer.layouts.force import Sketch
from explorer.layouts.kinds import MOST_GUIDED, chosen_layout, lay_out, regroup, relax_forces
from explorer.layouts.placement import Placement
from explorer.session.origin import at_origin
from explorer.session.request import Request, has_places, load, takes_long_to_load
from explorer.session.result import Result
from explorer.session.solving import MOST_NODES_MOVE_BY_MOVE, Previews, is_large, key_of, other_set, solved
from explorer.story.timeline import timeline_of
from solvers.formats.tabular.roles import TableOfPoints
from solvers.graph import Graph
from solvers.networks.degrees import degrees_of
from solvers.runs.run import Recording, Trace
from solvers.scenario.drawing import Drawing
from solvers.scenario.scenario import Scenario
from solvers.support.progress import Progress, silent
from solvers.theory.percolation import Prediction, predict

_MOST_LAID_OUT_AGAIN = 100_000
"""A replay would wait too long for the springs of a larger network."""
_SLOW_TO_LAY_OUT = 150_000
"""Nodes plus links from which a first picture is sent before the layout has settled."""


def answer(
    request: Request,
    previous: Result | None,
    hurry: threading.Event,
    progress: Progress,
    send: Callable[[Result | Graph | Trace], None],
) -> None:
    """Send the network, a search's trace and previews as they come, then the result, and again as its layout settles.

    Only what differs from the previous result is worked out.
    """
    network = request.network
    send(graph := _graph_for(request, previous, progress))
    if request.lacks:  # the network is needed to read what is still to be given
        return
    origin = _origin_of(request, previous, progress)
    has_same_links = previous is not None and _links_of(previous.request.network) == _links_of(network)
    known_run = previous.own if previous and has_same_links and previous.request.solving == request.solving else None
    if previous and previous.request.network != network and not (has_same_links and network.network_variants):
        previous = None
    demand, follows_arcs = request.scenario["demand"], request.scenario["directed"] and graph.arcs is not None
    if previous and previous.theory_key == (demand, follows_arcs):
        prediction = previous.prediction
    else:
        prediction = predict(degrees_of(graph, follows_arcs=follows_arcs), graph.node_count, demand)
    layout = chosen_layout(graph, request.layout)
    if origin and origin.layout == "domains":  # it would be a jump to leave them, and they suit any network
        layout = "domains"
    if known_run:
        own = known_run
    else:
        preview = partial(_preview, request, graph, layout, prediction, send)
        with closing(Previews(preview, is_urgent=has_places(network))) as previews:
            own = solved(request, graph, progress, send, hurry, previews)
    if previous and previous.own is own and previous.request.changed_node == request.changed_node:
        recording, timeline = previous.recording, previous.timeline
    else:
        recording, timeline = (
            own if request.changed_node is None else other_set(graph, own[0], request.changed_node, progress)
        )

    def show(placement: Placement, is_settled: bool = False) -> None:
        result = Result(request, graph, recording, timeline, layout, placement, prediction, own, is_settled, origin)
        # A small picture is drawn on the event loop, which must never wait for the compiler.
        result.picture.domains.prepare()
        send(result)

    if origin and layout in ("force", "domains"):
        show(_relaxed(graph, recording, layout, origin), True)
    elif (
        previous
        and previous.is_settled
        and previous.origin is None
        and previous.layout == layout
        and (layout != "domains" or previous.recording is recording)
    ):
        show(previous.placement, True)
    elif layout == "domains":
        guide = (
            _placed(request, graph, chosen_layout(graph, "own"), progress) if graph.node_count <= MOST_GUIDED else None
        )
        show(regroup(graph, recording.facts.by_nearest, guide, progress), True)
    else:
        show(_placed(request, graph, layout, progress, show), True)


def _graph_for(request: Request, previous: Result | None, progress: Progress) -> Graph:
    network = request.network
    with suppress(TableOfPoints):  # `load` finds them a radius
        if previous and (graph := network.graph_after(previous.request.network, previous.graph, progress)):
            return graph
    return server_cache.run(key_of(request, "graph"), partial(load, network), progress, takes_long_to_load(network))


def _links_of(network: Scenario) -> object:
    """Equal for networks that differ at most in where their nodes were drawn, or in a radius along their links."""
    if network.network_variants == ["radius"]:
        return network.changed(radius=0)
    return (network.source.links, network.options) if isinstance(network.source, Drawing) else network


def _lay_out(
    request: Request, graph: Graph, layout: str, progress: Progress, sketch: Sketch | None = None
) -> Placement:
    """A drawing is neither scaled nor tidied, so that its nodes stay where they were put."""
    if layout == "own" and graph.coordinates is not None and has_places(request.network):
        return Placement(graph.coordinates.astype(np.float32))
    return lay_out(graph, layout, progress, sketch)


def _preview(
    request: Request,
    graph: Graph,
    layout: str,
    prediction: Prediction,
    send: Callable[[Result], None],
    best_so_far: Callable[[], Recording],
) -> None:
    recording = best_so_far()
    own = recording, timeline_of(graph, recording)
    usual = chosen_layout(graph, "own") if layout == "domains" else layout
    placement = None
    if layout != "domains" or graph.node_count <= MOST_GUIDED:
        # It does not queue as large work, since the search itself holds that place.
        placement = server_cache.run(key_of(request, "layout", usual), partial(_lay_out, request, graph, usual), silent)
    if layout == "domains" or placement is None:
        placement = regroup(graph, recording.facts.by_nearest, placement)
    result = Result(request, graph, *own, layout, placement, prediction, own, is_preview=True)
    result.picture.domains.prepare()
    send(result)


def ungathered(result: Result, progress: Progress) -> Result:
    """The same run in a layout that does not depend on it."""
    layout = chosen_layout(result.graph, "own") if result.graph.node_count <= _MOST_LAID_OUT_AGAIN else "peeling"
    placement = result.placement.guide or _placed(result.request, result.graph, layout, progress)
    other = replace(result, layout=layout, placement=placement)
    other.picture.domains.prepare()
    return other


def final_result(request: Request, progress: Progress, previous: Result | None = None) -> Result:
    """Answer a request without the traces and sketches that `answer` sends on the way."""
    sent: list[Any] = []
    answer(request, previous, threading.Event(), progress, sent.append)
    return sent[-1]


def _origin_of(request: Request, previous: Result | None, progress: Progress) -> Result | None:
    if not request.origin:
        return None
    wanted = at_origin(request)
    known = previous and (previous.origin or previous)
    if known and known.is_settled and (known.request.network, known.request.layout) == (wanted.network, wanted.layout):
        if known.layout == "force" or known.request.solving == wanted.solving:
            return known
    origin = final_result(wanted, progress)
    return origin if origin.graph.node_count <= MOST_GUIDED else None


def _relaxed(graph: Graph, recording: Recording, layout: str, origin: Result) -> Placement:
    guide = origin.placement.guide or origin.placement
    # Beside the Domains layout, only a network that is small enough to play on is seen in its force layout.
    is_seen = layout == "force" or (graph.node_count <= MOST_NODES_MOVE_BY_MOVE and graph.coordinates is None)
    if is_seen and not np.array_equal(graph.indices, origin.graph.indices):
        guide = relax_forces(graph, origin.graph, guide)
    return guide if layout == "force" else regroup(graph, recording.facts.by_nearest, guide, before=origin.placement)


def _placed(request: Request, graph: Graph, layout: str, progress: Progress, sketch: Sketch | None = None) -> Placement:
    def place(computation: Computation) -> Placement:
        is_slow = graph.node_count + graph.link_count > _SLOW_TO_LAY_OUT
        return _lay_out(
            request, graph, layout, computation.progress, partial(setattr, computation, "interim") if is_slow else None
        )

    return server_cache.get(
        key_of(request, "layout", layout), place, progress, is_large=is_large(graph), interim=sketch
    )
