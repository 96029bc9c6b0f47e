"""Going from one minimum set to another that differs in a chosen node."""

from dataclasses import replace

import numpy as np

from solvers.errors import InputError
from solvers.graph import Graph
from solvers.problem.checker import unobserved_targets
from solvers.problem.cost_units import CostUnits
from solvers.problem.definition import Pins, quoted
from solvers.runs.run import Recording, record
from solvers.search.cover import Cover
from solvers.search.merging import piece_of
from solvers.support.progress import Progress, silent
from solvers.variants.covering import check_observable
from solvers.variants.instance import CoverInstance

_REACHES = (1, 2, 4)
"""The radii within which members may change, tried in turn. One step joins nodes that could observe the same one."""


def with_node_changed(graph: Graph, minimum: Recording, node: int, seconds: float, progress: Progress) -> Recording:
    """Find a set of the same cost, close to `minimum`, that has the node if `minimum` lacks it, or the reverse."""
    problem, run, units = minimum.problem, minimum.run, CostUnits.of(graph, minimum.problem.costs)
    chosen, pins, cost = _flags(graph, minimum.nodes), problem.pins, units.exact_count_of(minimum.nodes)
    refusal = InputError(f"no minimum set {'without' if chosen[node] else 'with'} node {quoted(graph, node)} was found")
    if not run.optimal or node in pins.occupied | pins.forbidden:
        raise refusal
    instance = CoverInstance.of(graph, problem, units, silent)
    occupied, forbidden = (
        (pins.occupied, pins.forbidden | {node}) if chosen[node] else (pins.occupied | {node}, pins.forbidden)
    )
    try:
        check_observable(graph, replace(problem, pins=Pins(occupied, forbidden)))
    except InputError:
        raise refusal from None
    for is_free in (*(_near(instance.cover, node, reach) for reach in _REACHES), np.ones(graph.node_count, bool)):
        kept = Pins(occupied | frozenset(np.flatnonzero(chosen & ~is_free).tolist()), forbidden)
        other = record(
            graph, "exact", run.seed, None, progress, time_limit=seconds, problem=replace(problem, pins=kept)
        )
        if units.exact_count_of(other.nodes) == cost:
            break
    else:
        raise refusal
    chosen[piece_of(instance.cover, chosen, _flags(graph, other.nodes), node)] ^= True
    nodes = np.flatnonzero(chosen)
    if len(unobserved_targets(graph, problem, nodes)) or units.exact_count_of(nodes) != cost:
        raise RuntimeError("another minimum set failed its check")
    return minimum.replayed_as(instance.outcome(instance.search_frames(nodes), 0).replay)


def _flags(graph: Graph, nodes: np.ndarray) -> np.ndarray:
    return np.isin(np.arange(graph.node_count), nodes)


def _near(cover: Cover, candidate: int, reach: int) -> np.ndarray:
    is_near = np.arange(len(cover.origins)) == candidate
    for _ in range(reach):
        is_served = np.zeros(len(is_near), bool)
        is_served[cover.candidate_elements[np.repeat(is_near, np.diff(cover.candidate_ptr))]] = True
        is_near[cover.element_candidates[np.repeat(is_served, np.diff(cover.element_ptr))]] = True
    return is_near
