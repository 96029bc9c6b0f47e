"""The roles of a result's nodes, and two minimum sets that differ in one of them."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from explorer.background.cache import Computation, server_cache
from explorer.drawing.pictures import ReplayPicture
from explorer.drawing.variant_pictures import picture_of
from explorer.drawing.viewport import Bounds, bounds_of
from explorer.layouts.kinds import regroup
from explorer.session.result import Result
from explorer.session.solving import is_large, key_of, other_set
from solvers.analysis.node_roles import settle_roles
from solvers.support.progress import Progress


class Side(NamedTuple):
    """One of two minimum sets."""

    picture: ReplayPicture
    only_here: np.ndarray
    window: Bounds
    changed_node: str | None
    """What a request needs to show it."""


def find_roles(result: Result, progress: Progress, send: Callable[[np.ndarray], None]) -> None:
    def settle(computation: Computation) -> np.ndarray:
        def tell(roles: np.ndarray) -> None:
            computation.interim = roles

        return settle_roles(
            result.graph, result.recording.problem, None, computation.progress, computation.deadline, tell
        )

    key = key_of(result.request, "roles", result.roles_key)
    send(server_cache.get(key, settle, progress, is_large=is_large(result.graph), interim=send))


def with_and_without(result: Result, node: int, progress: Progress) -> list[Side]:
    """Each close to where they differ, with what only it has marked."""
    graph, name = result.graph, str(result.graph.names[node])
    runs = [(*result.own, None), (*other_set(graph, result.own[0], name, progress), name)]
    runs.sort(key=lambda run: node not in run[0].nodes)
    differing, sides = np.setxor1d(runs[0][0].nodes, runs[1][0].nodes), []
    for (recording, timeline, changed_node), (other, _, _) in zip(runs, runs[::-1], strict=True):
        placement = result.placement
        if result.layout == "domains":
            placement = placement.guide or regroup(graph, recording.facts.by_nearest, None, progress)
        picture = picture_of(
            graph, placement, timeline, recording.replay, np.isin(np.arange(graph.node_count), other.nodes)
        )
        picture.domains.prepare()
        only_here = np.intersect1d(differing, recording.nodes)
        near = np.concatenate(
            [picture.observed_by(each) for each in (differing if placement.discs is None else only_here)[:50]]
        )
        sides.append(Side(picture, only_here, bounds_of(placement.positions[np.append(near, node)]), changed_node))
    return sides
