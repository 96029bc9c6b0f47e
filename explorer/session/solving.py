"""Running a request's method through the server's cache, and passing on a search's progress."""

import threading
import time
from collections.abc import Callable, Hashable
from concurrent.futures import Future, ThreadPoolExecutor
from functools import partial
from typing import Any

from explorer.background.cache import Computation, StillWanted, server_cache
from explorer.background.scheduler import LARGE
from explorer.session.request import Request, as_saved, has_places
from explorer.story.timeline import Timeline, timeline_of
from solvers.algorithms.leaf_removal import one_move_at_a_time
from solvers.analysis.node_roles import with_node_changed
from solvers.graph import Graph
from solvers.problem.definition import Problem, nodes_named
from solvers.runs.methods import METHODS
from solvers.runs.run import Recording, Trace, record_scenario
from solvers.scenario.problems import problem_for
from solvers.scenario.scenario import Scenario
from solvers.scenario.sources import Public
from solvers.support import limits
from solvers.support.progress import Progress

_FIRST_AFTER_SECONDS, _SECONDS_BETWEEN = 0.5, 1.5
_REST_PER_WORK = 5
"""Laying out a large network takes seconds, which must not come out of the search's time."""
MOST_NODES_MOVE_BY_MOVE = 500

_SECONDS_FOR_ANOTHER_SET = 60
_SECONDS_FOR_AN_EDIT = 0.4
"""So long the picture of an edited drawing has the browser to itself, before a search's chart is sent."""


class Previews:
    """It works on a thread of its own, so that whoever follows the search can still hear Cancel."""

    def __init__(self, show: Callable[[Any], None], *, is_urgent: bool = False) -> None:
        """If it is urgent, as after an edit of a drawing, the first set is shown as soon as there is one."""
        self._show, self._pool = show, ThreadPoolExecutor(1, "domset-preview")
        self._latest: Any = None
        self._shown: Any = None
        self._work: Future[None] | None = None
        self._due = time.monotonic() + (0 if is_urgent else _FIRST_AFTER_SECONDS)

    def offer(self, latest: Any) -> None:
        self._latest = latest

    def show_if_due(self) -> None:
        if self._latest is self._shown or time.monotonic() < self._due:
            return
        if self._work:
            self._work.result()  # raises what went wrong
        self._shown, self._due = self._latest, float("inf")
        self._work = self._pool.submit(self._timed, self._shown)

    def close(self) -> None:
        """Wait for the one under way, so that it cannot arrive after the result."""
        self._pool.shutdown()

    def _timed(self, latest: Any) -> None:
        began = time.monotonic()
        try:
            self._show(latest)
        finally:
            self._due = time.monotonic() + max(_SECONDS_BETWEEN, _REST_PER_WORK * (time.monotonic() - began))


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
    """With `is_fresh`, the run is neither taken from the cache nor kept there."""
    scenario, searches = request.asked, METHODS[request.method].searches
    check_memory(scenario, graph)

    def solve(scenario: Scenario, computation: Computation) -> tuple[Recording, Timeline]:
        best_so_far: list[Callable[[], Recording]] = []

        def note(*point: Any) -> None:
            trace, best = computation.interim or ([], None)
            computation.interim = [*trace, point], best_so_far.pop() if best_so_far else best

        problem = Problem() if request.is_plain else problem_for(as_saved(scenario), graph)
        recording = record_scenario(
            scenario, graph, problem, computation.progress,
            deadline=computation.deadline, watch=note if searches else None, preview=best_so_far.append,
        )  # fmt: skip
        if request.one_move and request.has_moves and graph.node_count <= MOST_NODES_MOVE_BY_MOVE:
            recording = recording.replayed_as(one_move_at_a_time(graph, problem, recording.replay))
        if recording.method.is_judged:  # the page tells of them, and must not work them out on the event loop
            _ = recording.facts.needless
        return recording, timeline_of(graph, recording)

    latest: Callable[[], Recording] | None = None
    unsent: list[Trace] = []
    quiet_until = time.monotonic() + _SECONDS_FOR_AN_EDIT * has_places(scenario)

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
        return server_cache.get(key, partial(solve, scenario), report, is_large=large, interim=follow, hurry=hurry)
    except StillWanted:
        if latest is None:  # the search has no set yet
            return server_cache.get(None, partial(solve, scenario.changed(time_limit=0.5)), progress)
        recording = latest()
        return recording, timeline_of(graph, recording)


def check_memory(scenario: Scenario, graph: Graph) -> None:
    """The two settings with which an address could ask for far more memory than the size of its network suggests."""
    count = graph.node_count
    if share := scenario.options.get("r"):
        # Each round of BPD records a probability for every node that is left, and settles a share r of them.
        limits.ADDRESS_BELIEFS.check_if_applied(
            round(count * min(1 / share, count)), f"r = {share:g} for n = {count:,}"
        )
    if scenario["zero_injection"] is not None:
        limits.ADDRESS_GRID.check_if_applied(count + graph.link_count, "this network")


def other_set(graph: Graph, minimum: Recording, name: str, progress: Progress) -> tuple[Recording, Timeline]:
    recording = with_node_changed(graph, minimum, nodes_named(graph, [name])[0], _SECONDS_FOR_ANOTHER_SET, progress)
    return recording, timeline_of(graph, recording)


def key_of(request: Request, *parts: Hashable) -> Hashable | None:
    """The key under which work on this network is cached. None for an upload or a drawing, which never are."""
    return (request.network, *parts) if isinstance(request.scenario.source, Public) else None


def is_large(graph: Graph) -> bool:
    return graph.node_count + 2 * graph.link_count > LARGE
