"""The public functions for coarse-graining, counting, percolation theory and replica theory."""

import os
import warnings
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from solvers.analysis.counting import Counts, count_sets
from solvers.analysis.hierarchy import Level, build_hierarchy
from solvers.graph import Graph
from solvers.networks.degrees import DegreeDistribution, degrees_of
from solvers.networks.models import ModelSpec
from solvers.scenario.sources import as_plain_graph, load, model_in
from solvers.support.parameters import SEED
from solvers.support.progress import silent
from solvers.theory.ensembles import ensemble_threshold
from solvers.theory.percolation import predict
from solvers.theory.replica import final_estimate


class CoarseLevel(NamedTuple):
    graph: Graph
    """Its nodes are the members of a dominating set of the level below, and keep their names."""
    domains: dict[Any, list[Any]]
    """Maps each node to itself and its neighbours outside that set. Domains may overlap. The input has none."""


class PercolationTheory(NamedTuple):
    core: float
    """The share of the nodes that leaf removal leaves unobserved."""
    occupied: float
    """The share of the nodes that leaf removal occupies."""
    threshold: float | None
    """For a model, the mean degree at which a core appears, if one does."""


class ReplicaTheory(NamedTuple):
    minimum_density: float
    """The paper's w₀, the share of the nodes in a minimum set. It is an estimate, not a bound."""
    error: float
    zero_entropy_x: float | None
    """The re-weighting x at which the entropy reaches zero, or None if it stays positive."""


def coarse_grain(graph: Any, *, method: str = "bpd", seed: int = 1, **reading: Any) -> list[CoarseLevel]:
    """Shrink a network level by level, and return the levels from the input up to one without links.

    The nodes of each level are the members of a dominating set of the level below. A member's *domain* is itself and
    the nodes outside the set that it observes. The arguments are as for `solve`. The sets are those that `method`
    finds, and need not be minima.

    >>> levels = solvers.coarse_grain([("a", "b"), ("b", "c"), ("c", "d"), ("d", "e"), ("e", "f")])
    >>> [level.graph.node_count for level in levels]
    [6, 2, 1]
    >>> levels[1].domains
    {'b': ['b', 'a', 'c'], 'e': ['e', 'd', 'f']}
    """
    hierarchy = build_hierarchy(as_plain_graph(graph, reading), method, SEED.check(seed))
    levels = hierarchy.levels
    if levels[-1].graph.link_count:
        warnings.warn(hierarchy.notes[-1], stacklevel=2)
    domains = [{}, *(_domains(below.graph, above) for below, above in pairwise(levels))]
    return [CoarseLevel(level.graph, own) for level, own in zip(levels, domains, strict=True)]


def count(graph: Any, **reading: Any) -> Counts:
    """Count the dominating sets exactly.

    In the result, `size` is that of the smallest, `minimum_sets` is how many have that size, `all_sets` is how many
    there are of any size, and `by_size[k]` is how many have k members.

    `graph` and its `reading` options are as for `solve`, and directions are ignored. Each component must be narrow,
    like a tree, a strip or a small power grid, or have at most 28 nodes. A network that is too tangled or too large
    raises `InputError` at once.

    >>> counts = solvers.count([("a", "b"), ("b", "c"), ("c", "d")])
    >>> counts.size, counts.minimum_sets, counts.all_sets
    (2, 4, 9)
    """
    return count_sets(as_plain_graph(graph, reading))


def percolation_theory(source: Any, **reading: Any) -> PercolationTheory:
    """Predict what share of the nodes leaf removal occupies, and what share it leaves as the core.

    *Leaf removal* makes only moves that keep a minimum set within reach, and the *core* is what is still unobserved
    when no such move is left. A model without n, such as "er:c=3", is taken at N = ∞.

    Any other source of `load`, or graph of `solve`, stands for random networks with the same degrees.
    The theory ignores directions, so the model "directed" is refused.

    >>> theory = solvers.percolation_theory("er:c=2")
    >>> round(theory.core, 3), round(theory.threshold, 2)
    (0.0, 2.41)
    """
    spec = _model_of(source)
    prediction = predict(*_degrees_and_size(source, spec, reading))
    return PercolationTheory(prediction.core, prediction.occupied, ensemble_threshold(spec) if spec else None)


def replica_theory(source: Any, **reading: Any) -> ReplicaTheory:
    """Estimate what share of the nodes a minimum dominating set has, in a large random network.

    The *replica-symmetric* theory gives each dominating set of k members the weight exp(-x k), and assumes that a
    node's neighbours are independent once the node is taken away. The estimate is the share at the x where the entropy
    of the sets reaches zero. It is no bound. `source` is as for `percolation_theory`.

    >>> round(solvers.replica_theory("er:c=10").minimum_density, 2)
    0.12
    """
    estimate = final_estimate(_degrees_and_size(source, _model_of(source), reading)[0], silent)
    return ReplicaTheory(estimate.minimum, estimate.error, estimate.zero_entropy_x)


def _domains(below: Graph, level: Level) -> dict[Any, list[Any]]:
    is_outside = np.ones(below.node_count, bool)
    is_outside[level.members] = False
    rows = (below.indices[below.indptr[member] : below.indptr[member + 1]] for member in level.members)
    return {
        name: [name, *below.names_of(row[is_outside[row]])] for name, row in zip(level.graph.names, rows, strict=True)
    }


def _model_of(source: Any) -> ModelSpec | None:
    spec = model_in(source) if isinstance(source, str) else None
    if spec:
        spec.refuse_arcs("the theory")
    if spec and spec.model.caveat:
        warnings.warn(spec.model.caveat, stacklevel=3)
    return spec


def _degrees_and_size(
    source: Any, spec: ModelSpec | None, reading: dict[str, Any]
) -> tuple[DegreeDistribution, int | None]:
    if spec and "n" not in spec.values:
        return spec.degree_distribution(), None
    if isinstance(source, str | os.PathLike):
        source, reading = load(source, **reading), {}
    graph = as_plain_graph(source, reading)
    return degrees_of(graph), graph.node_count
