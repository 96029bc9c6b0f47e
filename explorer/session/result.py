"""Answering a request: source → graph → run → positions."""

import threading
import time
from collections.abc import Callable, Hashable
from contextlib import closing
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

import numpy as np

from explorer.background.cache import Computation, StillWanted, server_cache
from explorer.background.scheduler import LARGE
from explorer.drawing.pictures import ReplayPicture
from explorer.drawing.variant_pictures import picture_of
from explorer.exports.images import with_sizes
from explorer.exports.subject import Subject
from explorer.layouts.force import Sketch
from explorer.layouts.kinds import MOST_GUIDED, chosen_layout, lay_out, regroup
from explorer.layouts.placement import Placement
from explorer.layouts.relaxing import relax_forces
from explorer.session.drawn_network import DrawnNetwork
from explorer.session.origin import at_origin
from explorer.session.previews import Previews
from explorer.session.request import ModelNetwork, Network, PublicNetwork, Request, reach_of, variants_of, with_reach
from explorer.story.problem_sentence import MOST_NAMES, whole_problem
from explorer.story.timeline import Timeline, timeline_of
from solvers.algorithms.leaf_removal import one_move_at_a_time
from solvers.analysis.other_minima import with_node_changed
from solvers.graph import Graph, mean_degree
from solvers.networks.degrees import DegreeDistribution, degrees_of
from solvers.networks.linking import within_reach
from solvers.networks.models import ModelSpec
from solvers.problem.definition import nodes_named
from solvers.runs.run import Recording, Trace, checked_options, method_named, record
from solvers.support import limits
from solvers.support.progress import Progress, silent
from solvers.theory.percolation import Prediction, predict

MOST_NODES_MOVE_BY_MOVE = 500

_FEWEST_NODES_IN_THEORY = 30
_SECONDS_FOR_ANOTHER_SET = 60
_SECONDS_FOR_AN_EDIT = 0.4
"""So long the picture of an edited drawing has the browser to itself, before a search's chart is sent."""
_MOST_LAID_OUT_AGAIN = 100_000
"""A replay would wait too long for the springs of a larger network."""
_SLOW_TO_LAY_OUT = 150_000
"""Nodes plus links from which a first picture is sent before the layout has settled."""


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
        return isinstance(self.request.network, ModelNetwork)

    @cached_property
    def picture(self) -> ReplayPicture:
        return picture_of(self.graph, self.placement, self.timeline, self.recording.replay)

    @property
    def checked_options(self) -> dict[str, Any]:
        return checked_options(self.request.method, self.request.options)

    @property
    def gathers_at_the_end(self) -> bool:
        """Whether its Domains layout is only for the last step. Before it, BP's work has to be seen on the links."""
        return self.layout == "domains" and self.request.layout is None and bool(self.recording.replay.beliefs)

    def subject(self) -> Subject:
        """What the exports need of it."""
        request, network, options = self.request, self.request.network, self.checked_options
        if request.time_limit and method_named(request.method).searches:
            options["time_limit"] = request.time_limit
        subject = Subject(network.title, network.loading, self.graph, self.recording, options)
        return replace(subject, known_placement=self.placement, has_chosen_layout=request.layout is not None)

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
    def arrangement(self) -> tuple[Any, str]:
        """Equal for results whose nodes lie in about the same places, so that a canvas may keep its zoom."""
        network = self.request.network
        return "drawing" if _has_places(network) else network.nodes, self.layout

    @property
    def roles_key(self) -> tuple[Any, ...]:
        """Equal for results whose nodes have the same roles."""
        return self.request.network, self.request.question, self.request.pins

    @property
    def ensemble(self) -> ModelSpec:
        """The network's model. One without a model is set against Erdős–Rényi."""
        network = self.request.network
        return network.spec if isinstance(network, ModelNetwork) else ModelSpec.of("er", {"c": mean_degree(self.graph)})

    @property
    def degree_distribution(self) -> DegreeDistribution:
        return self.ensemble.degree_distribution() if self.follows_theory else degrees_of(self.graph)

    @property
    def shares(self) -> tuple[float, float]:
        """The shares of the nodes that leaf removal leaves in the core, and that it occupies."""
        count = max(self.graph.node_count, 1)
        return self.recording.run.core / count, self.recording.occupied_by_glr / count


def answer(
    request: Request,
    previous: Result | None,
    hurry: threading.Event,
    progress: Progress,
    send: Callable[[Result | Trace], None],
) -> None:
    """Send a search's trace and previews as they come, then the result, and again as its layout settles.

    Only what differs from the previous result is worked out.
    """
    network = request.network
    origin = _origin_of(request, previous, progress)
    has_same_links = previous is not None and _links_of(previous.request.network) == _links_of(network)
    known_run = previous.own if previous and has_same_links and previous.request.solving == request.solving else None
    graph = _graph_for(request, previous, progress)
    if previous and previous.request.network != network and not (has_same_links and variants_of(network)):
        previous = None
    prediction = previous.prediction if previous else predict(degrees_of(graph), graph.node_count)
    layout = chosen_layout(graph, request.layout)
    if origin and origin.layout == "domains":  # it would be a jump to leave them, and they suit any network
        layout = "domains"
    if known_run:
        own = known_run
    else:
        preview = partial(_preview, request, graph, layout, prediction, send)
        with closing(Previews(preview, is_urgent=_has_places(network))) as previews:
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
    if previous and previous.request.network == network:
        return previous.graph
    if previous and previous.graph.source and previous.request.network.nodes == network.nodes:
        return within_reach(previous.graph, request.reach, progress)  # its values need not be read again
    return server_cache.run(key_of(request, "graph"), network.load, progress, network.is_large)


def _has_places(network: Network) -> bool:
    return isinstance(network, DrawnNetwork) and network.places is not None


def _links_of(network: Network) -> Any:
    """Equal for networks that differ at most in where their nodes were drawn, or in a radius along their links."""
    if variants_of(network) == ["radius"]:
        return with_reach(network, replace(reach_of(network), radius=0.0))
    return network.links if isinstance(network, DrawnNetwork) else network


def _lay_out(
    request: Request, graph: Graph, layout: str, progress: Progress, sketch: Sketch | None = None
) -> Placement:
    """A drawing is neither scaled nor tidied, so that its nodes stay where they were put."""
    if layout == "own" and graph.coordinates is not None and _has_places(request.network):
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


def final_result(request: Request, progress: Progress) -> Result:
    """Answer a request without the traces and sketches that `answer` sends on the way."""
    sent: list[Any] = []
    answer(request, None, threading.Event(), progress, sent.append)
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


def solved(
    request: Request,
    graph: Graph,
    progress: Progress,
    watch: Callable[[Trace], None] | None = None,
    hurry: threading.Event | None = None,
    previews: Previews | None = None,
    *,
    is_fresh: bool = False,
) -> tuple[Recording, Timeline]:
    """A fresh run passes the cache by."""
    searches = method_named(request.method).searches
    _check_memory(request, graph)

    def solve(time_limit: Any, computation: Computation) -> tuple[Recording, Timeline]:
        best_so_far: list[Callable[[], Recording]] = []

        def note(*point: Any) -> None:
            trace, best = computation.interim or ([], None)
            computation.interim = [*trace, point], best_so_far.pop() if best_so_far else best

        recording = record(
            graph, request.method, request.seed, request.options, computation.progress,
            time_limit=time_limit if searches else None,
            problem=None if request.is_plain else request.question.problem_on(graph, *request.pins),
            deadline=computation.deadline,
            watch=note if searches else None,
            preview=best_so_far.append,
        )  # fmt: skip
        if request.one_move and not request.variants and graph.node_count <= MOST_NODES_MOVE_BY_MOVE:
            recording = recording.replayed_as(one_move_at_a_time(graph, recording.replay))
        return recording, timeline_of(graph, recording)

    latest: Callable[[], Recording] | None = None
    unsent: list[Trace] = []
    quiet_until = time.monotonic() + _SECONDS_FOR_AN_EDIT * _has_places(request.network)

    def follow(interim: tuple[Trace, Callable[[], Recording] | None]) -> None:
        nonlocal latest
        latest = interim[1]
        unsent[:] = [interim[0]]
        if previews:
            previews.offer(interim[1])
        pass_on()

    def pass_on() -> None:
        if previews:
            previews.show_if_due()
        if watch and unsent and time.monotonic() >= quiet_until:
            watch(unsent.pop())

    def report(stage: str, share: float) -> None:
        progress(stage, share)
        pass_on()

    key, large = None if is_fresh else key_of(request, "run", request.solving), is_large(graph)
    try:
        return server_cache.get(
            key, partial(solve, request.time_limit), report, is_large=large, interim=follow, hurry=hurry
        )
    except StillWanted:
        if latest is None:  # the search has no set yet
            return server_cache.get(None, partial(solve, 0.5), progress)
        recording = latest()
        return recording, timeline_of(graph, recording)


def _check_memory(request: Request, graph: Graph) -> None:
    """The two settings with which an address could ask for far more memory than the size of its network suggests."""
    count = graph.node_count
    if share := checked_options(request.method, request.options).get("r"):
        # Each round of BPD records a probability for every node that is left, and settles a share r of them.
        limits.ADDRESS_BELIEFS.check_if_applied(
            round(count * min(1 / share, count)), f"r = {share:g} for n = {count:,}"
        )
    if request.question.zero_injection is not None:
        limits.ADDRESS_GRID.check_if_applied(count + graph.link_count, "this network")


def other_set(graph: Graph, minimum: Recording, name: str, progress: Progress) -> tuple[Recording, Timeline]:
    recording = with_node_changed(graph, minimum, nodes_named(graph, [name])[0], _SECONDS_FOR_ANOTHER_SET, progress)
    return recording, timeline_of(graph, recording)


def key_of(request: Request, *parts: Hashable) -> Hashable | None:
    """The key under which work on this network is cached. None for an upload or a drawing, which never are."""
    return (request.network.source, request.reach, *parts) if isinstance(request.network, PublicNetwork) else None


def is_large(graph: Graph) -> bool:
    return graph.node_count + 2 * graph.link_count > LARGE
