"""Going from one minimum set to another that differs in a chosen node."""

from dataclasses import replace

import numpy as np

from solvers.algorithms.replay import Event
from solvers.checker import unobserved_targets
from solvers.cost_units import CostUnits
from solvers.errors import InputError
from solvers.graph import Graph
from solvers.problem import Pins, quoted
from solvers.run import Recording, record
from solvers.search.merging import piece_of
from solvers.support.progress import Progress, silent
from solvers.variants.playback import with_frame
from solvers.variants.posed import Posed


def with_node_changed(graph: Graph, minimum: Recording, node: int, seconds: float, progress: Progress) -> Recording:
    """A set of the same cost that has the node if this one lacks it, or the reverse. It differs in one piece only."""
    problem, run = minimum.problem, minimum.run
    chosen, pins = np.isin(np.arange(graph.node_count), minimum.nodes), problem.pins
    refusal = InputError(f"no minimum set {'without' if chosen[node] else 'with'} node {quoted(graph, node)} was found")
    if not run.optimal or node in pins.occupied | pins.forbidden:
        raise refusal
    changed = (
        Pins(pins.occupied, pins.forbidden | {node}) if chosen[node] else Pins(pins.occupied | {node}, pins.forbidden)
    )
    other = record(graph, "exact", run.seed, None, progress, time_limit=seconds, problem=replace(problem, pins=changed))
    units = CostUnits.of(graph, problem.costs)
    if units.count_of(other.nodes) != units.count_of(minimum.nodes):
        raise refusal
    posed = Posed.of(graph, problem, units, silent)
    chosen[piece_of(posed.cover, chosen, np.isin(np.arange(len(chosen)), other.nodes), node)] ^= True
    nodes = np.flatnonzero(chosen)
    if len(unobserved_targets(graph, problem, nodes)) or units.count_of(nodes) != units.count_of(minimum.nodes):
        raise RuntimeError("another minimum set failed its check")
    replay = posed.outcome(with_frame(posed.first_frames(), Event.SEARCH, np.setdiff1d(nodes, posed.pins)), 0).replay
    return replace(minimum, run=replace(run, size=len(nodes), _nodes=nodes), nodes=nodes, replay=replay)
