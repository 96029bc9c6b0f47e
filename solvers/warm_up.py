"""Running every kernel of the solvers on small inputs, which compiles them or loads them from the cache."""

import io

import numpy as np

from solvers.algorithms.leaf_removal import measure_core, one_move_at_a_time
from solvers.algorithms.nearest_members import first_observers
from solvers.analysis.hierarchy import build_hierarchy
from solvers.api import roles, solve
from solvers.formats.reading import read_network
from solvers.graph import Graph, with_arcs
from solvers.networks.models import MODELS, ModelSpec
from solvers.networks.shuffling import shuffled
from solvers.problem.cost_units import CostUnits
from solvers.problem.definition import ALL, Pins, Problem
from solvers.runs.methods import is_for_a_cover
from solvers.runs.run import new_task, record
from solvers.support.compiling.process import fill_cache
from solvers.support.jit import compiled_only
from solvers.support.progress import silent
from solvers.theory.bethe import propagate
from solvers.theory.ensembles import ensemble_threshold
from solvers.theory.markov_chain import Chain
from solvers.theory.percolation import predict
from solvers.theory.population import Population
from solvers.variants import on_board, solving
from solvers.variants.instance import CoverInstance
from solvers.variants.orders import largest_observed_component
from solvers.variants.proofs import proof_for

_RING = np.array([(node, (node + 1) % 7) for node in range(7)])


def run_kernels() -> None:
    _run_usual_kernels()
    run_rarer_kernels()


def _run_first() -> None:
    """Leaf removal is compiled at once, since the Percolation tab runs it hundreds of times."""
    with compiled_only():
        measure_core(Graph.from_links(7, _RING))
    _run_usual_kernels()


def _run_usual_kernels() -> None:
    """Those that most people need come first."""
    spec = ModelSpec.parse("er:n=24,c=5")
    predict(spec.degree_distribution())
    graph = spec.generate()
    record(graph, "glr", 1)
    ensemble_threshold(spec)
    ensemble_threshold(spec, ALL)
    predict(spec.degree_distribution(), demand=2)
    Population(spec.degree_distribution(), 1).advance(1)
    propagate(graph, 2, most_iterations=1)
    Chain(graph, 1).advance(2, 1)
    CoverInstance.of(graph, Problem(fold=2, targets=graph.degrees > 0), CostUnits(), silent).quick_bound()
    for method in ("bpd", "hybrid", "greedy"):
        record(graph, method, 1)
    for kind, model in MODELS.items():
        ModelSpec.of(kind, {each.name: each.default for each in model.shape} | {"n": 24}).generate()
    read_network(io.BytesIO(b"1 2\n2 3\n"), "links.txt")
    shuffled(graph, 1, silent, follows_arcs=False)
    build_hierarchy(graph, "hybrid", 1)
    first_observers(graph, one_move_at_a_time(graph, Problem(), record(graph, "glr", 1).replay))
    record(ModelSpec.parse("directed:n=24,c=9").generate(), "bpd", 1, problem=Problem(directed=True))
    for problem in (Problem(), Problem(pins=Pins(occupied=frozenset({0}))), Problem(directed=True), Problem(budget=1)):
        _search_ring(problem)
    _find_roles(None)
    proof_for(ring := Graph.from_links(7, _RING), Problem(), (replay := record(ring, "hubs", 1).replay))
    largest_observed_component(ring, replay.observed_at, len(replay.events))


def run_rarer_kernels() -> None:
    """Those for connected sets, zero injection and lengths, and the search's versions for costs and demands."""
    costs = np.full(7, 2.0)
    for problem in (Problem(costs=costs, distance=2), Problem(connected=True), Problem(connected=True, costs=costs)):
        _search_ring(problem)
    _search_ring(Problem(demand=2))
    _search_ring(Problem(budget=2, costs=costs))
    _ = solve(_RING, zero_injection="all").needless, solve(_RING, method="greedy", costs=costs).proof
    solve([(0, 1, 1.0), (1, 2, 2.0)], method="greedy", radius=1)
    solve(np.array([[0.5, 0.5], [1.0, 0.5], [1.5, 0.5]]), method="greedy", radius=1)
    _find_roles(2)


def _find_roles(cost: int | None) -> None:
    tailed = Graph.from_links(8, [(0, 7), *_RING.tolist()])
    roles(tailed, costs=dict.fromkeys(tailed.names, cost) if cost else None, targets=tailed.names[1:])


def _search_ring(problem: Problem) -> None:
    ring = with_arcs(Graph.from_links(7, _RING), _RING)
    record(ring, "best", 1, problem=problem)
    if problem.variants:
        record(ring, "greedy", 1, problem=problem)
    task = new_task(ring, "best", 0, problem, CostUnits.of(ring, problem.costs))
    (solving if is_for_a_cover(problem) else on_board).warm_up(task)


if __name__ == "__main__":
    fill_cache("solvers", run_kernels, _run_first)
