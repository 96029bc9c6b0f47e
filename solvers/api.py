"""The public functions. Each makes a `Scenario` of its arguments."""

import os
import warnings
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import pairwise
from typing import IO, Any, NamedTuple, Unpack

import numpy as np

from solvers.analysis.counting import Counts, count_sets
from solvers.analysis.hierarchy import Level, build_hierarchy
from solvers.analysis.node_roles import Roles, roles_interruptibly
from solvers.graph import Graph, settled
from solvers.problem.definition import Demand, Problem
from solvers.runs.methods import method_of, without_other_methods
from solvers.runs.run import Run, record_interruptibly, record_scenario
from solvers.scenario.options import (
    OPTIONS,
    Asking,
    Linking,
    Nodes,
    Shuffling,
    Solving,
    answered_by_keywords,
    with_keywords,
)
from solvers.scenario.packing import opened
from solvers.scenario.problems import amounts_or_file, problem_for
from solvers.scenario.scenario import Scenario, Theorised, check_keywords
from solvers.scenario.sources import is_text, open_file, source_in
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
    occupied: float | None
    """The share of the nodes that leaf removal occupies. None along arcs, and for a demand between 1 and "all"."""
    threshold: float | None
    """For a model, the mean degree at which a core appears, if one does."""


class ReplicaTheory(NamedTuple):
    minimum_density: float
    """The paper's w₀, the share of the nodes in a minimum set. It is an estimate, not a bound."""
    error: float
    zero_entropy_x: float | None
    """The re-weighting x at which the entropy reaches zero, or None if it stays positive."""


@with_keywords(Shuffling)
def load(source: str | os.PathLike[str] | IO[bytes] | IO[str], **options: Unpack[Shuffling]) -> Graph:
    """Load a network from a path, an open file, an example's name, a model such as "er:n=1000,c=3", a textbook graph
    such as "cycle:n=12", or the links themselves, as in "links:a-b,b-c,d".

    A file's format, packing and encoding are told from its content, and `Graph.notes` says how it was read. If the
    content has several plausible readings, `InputError` asks, and its `answers` hold the keywords for each. A question
    that a later threshold or direction could settle is asked by the function that uses the network.

    `solve` can also take a threshold, a radius or sites later, but a table of points needs its `radius` here. The
    network of a `.domset` file keeps that file's problem and method, so `solve` answers what was saved.

    >>> solvers.load("cycle:n=12").link_count
    12
    >>> import io
    >>> graph = solvers.load(io.StringIO("from,to,score\\na,b,900\\nb,c,100"), at_least=700)
    >>> graph.node_count, graph.link_count
    (3, 1)
    """
    with answered_by_keywords(options):
        scenario = _loaded(source, options)
        # A scenario file's own shuffle goes with its seed and its directions, so it is left to `solve`.
        graph = (scenario if options.get("shuffle") else scenario.without("shuffle")).graph()
        if graph.reach.limits:
            settled(graph, directed=True)
    _warn_caller(graph.warnings)
    asked = scenario.without(*Linking.__annotations__, *options).options
    return replace(graph, asked=asked) if asked else graph


@with_keywords(Solving)
def solve(graph: Any, **options: Unpack[Solving]) -> Run:
    """Find a small dominating set: nodes such that every node is one of them or next to one.

    The nodes of the set are its *members*, and each *observes* itself and its neighbours. `graph` is a `Graph`, a
    networkx or igraph graph, a list of pairs, a pandas table of links, or an adjacency matrix from NumPy, SciPy or
    pandas. It is not modified. Loops are ignored. The methods are:

    - "best" and "exact" search until the set is proved a minimum, for at most `time_limit` seconds (10 and 60 by
      default). Ctrl-C ends them early with the best set so far. They obey `occupied` and `forbidden`, and their bound
      is for sets that do so.
    - "glr", "greedy", "hybrid" and "bpd" are the paper's. The last has the options from `x` to `glr_first`, and makes
      its rounds coarser to finish within `time_limit`.

    - "random" and "hubs" occupy nodes in random order or by falling degree, until all are observed.
    - A function of your own gets a networkx graph, and `seed` if it has such an argument. It returns or yields nodes in
      the order in which it occupies them, within `time_limit` seconds (30 by default). `Run.valid` judges its set.

    "greedy", "best" and "exact" also solve the *variants*, from `targets` to `weights`. The paper's methods all obey
    `demand` or `directed`, and then pins too. `demand` goes with no other variant.
    `budget` does not go with `total` and `fold`, and `connected` and `zero_injection` go only with `costs`. A list of
    nodes is given as names, a mask, a pandas table, or the `Path` of a file. Costs and weights are given as an
    attribute's name, a file or pandas table of names and numbers, a mapping, or an array in the order of the nodes.

    Short of a time limit, the same seed gives the same set. It is a minimum only where `Run.optimal` says so. Bad input
    raises `InputError`. So does input with several plausible readings, and the error's `answers` then hold the keywords
    for each.

    >>> street = [("a", "b"), ("b", "c"), ("c", "d"), ("d", "e"), ("e", "f")]
    >>> run = solvers.solve(street)
    >>> run.members, run.optimal
    (['b', 'e'], True)
    >>> solvers.solve(street, forbidden=["b"]).size
    3
    >>> solvers.solve(street, method=lambda graph: ["a", "d"]).unobserved
    ['f']
    """
    return _solved(graph, options)


@with_keywords(Asking)
def check(graph: Any, members: Nodes, *, time_limit: float | None = None, **options: Unpack[Asking]) -> Run:
    """Assess a set of your own against any problem that `solve` takes.

    `members` is a list of nodes, as for `solve`. In the result, `valid` says whether the set is a solution,
    `unobserved` lists the targets that it misses, and `needless` the members that could each go alone. `lower_bound` is
    what a search proves of the minimum within `time_limit` seconds (2 by default).

    >>> run = solvers.check([("a", "b"), ("b", "c"), ("c", "d")], ["a", "b"])
    >>> run.valid, run.unobserved, run.needless, run.lower_bound
    (False, ['d'], ['a'], 2)
    """
    check_keywords(options, Asking)
    members = list(members) if isinstance(members, Iterator) else members
    return _solved(graph, {**options, "method": "check", "members": members, "time_limit": time_limit})


def _solved(graph: Any, options: Mapping[str, Any]) -> Run:
    name, own = method_of(function) if callable(function := options.get("method")) else (None, None)
    options = {**options, "method": "greedy"} if own else options  # which has no options of its own either
    with answered_by_keywords(options):
        scenario = without_other_methods(Scenario.of_object(graph, options), options)
        network, problem = _posed(scenario, options)
    if network is not graph:
        network = replace(network, source=None, unshuffled=None)  # the run must not keep the caller's object alive
    _warn_caller(problem.warnings, 2)
    if name and own:
        return record_scenario(scenario.changed(method=name), network, problem, silent, own=own).run
    return record_interruptibly(scenario, network, problem, silent).run


@with_keywords(Asking)
def roles(graph: Any, *, time_limit: float | None = None, **options: Unpack[Asking]) -> Roles:
    """Sort the nodes into `always`, `sometimes` and `never`, by whether the minimum sets hold them.

    A *minimum set* is a dominating set that no other beats in size or, with costs, in cost. There are often many.
    The arguments are those of `solve`, but `budget`, `weights`, `connected` and zero injection are refused.
    Nothing is guessed: what is not proved within `time_limit` seconds (60 by default), or before Ctrl-C, is
    `undecided`.

    >>> found = solvers.roles([("a", "b"), ("b", "c"), ("x", "y")])
    >>> found.always, found.sometimes, found.never
    (['b'], ['x', 'y'], ['a', 'c'])
    """
    with answered_by_keywords(options):
        network, problem = _posed(Scenario.of_object(graph, options, Asking), options)
    _warn_caller(problem.warnings)
    return Roles.of(network, roles_interruptibly(network, problem, time_limit, silent))


@with_keywords(Shuffling)
def coarse_grain(graph: Any, *, method: str = "bpd", **options: Unpack[Shuffling]) -> list[CoarseLevel]:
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
    hierarchy = build_hierarchy(
        _plain_graph(graph, options, "the hierarchy"), method, OPTIONS["seed"].check(options.get("seed"))
    )
    levels = hierarchy.levels
    if levels[-1].graph.link_count:
        warnings.warn(hierarchy.notes[-1], stacklevel=2)
    domains = [{}, *(_domains(below.graph, above) for below, above in pairwise(levels))]
    return [CoarseLevel(level.graph, own) for level, own in zip(levels, domains, strict=True)]


@with_keywords(Shuffling)
def count(graph: Any, **options: Unpack[Shuffling]) -> Counts:
    """Count the dominating sets exactly.

    In the result, `size` is that of the smallest, `minimum_sets` is how many have that size, `all_sets` is how many
    there are of any size, and `by_size[k]` is how many have k members.

    `graph` is as for `solve`, and directions are ignored. Each component must be narrow,
    like a tree, a strip or a small power grid, or have at most 28 nodes. A network that is too tangled or too large
    raises `InputError` at once.

    >>> counts = solvers.count([("a", "b"), ("b", "c"), ("c", "d")])
    >>> counts.size, counts.minimum_sets, counts.all_sets
    (2, 4, 9)
    """
    return count_sets(_plain_graph(graph, options, "counting"))


@with_keywords(Shuffling)
def percolation_theory(
    source: Any, *, demand: Demand = 1, directed: bool = False, **options: Unpack[Shuffling]
) -> PercolationTheory:
    """Predict what share of the nodes leaf removal occupies, and what share it leaves as the core.

    *Leaf removal* makes only moves that keep a minimum set within reach, and the *core* is what is still unobserved
    when no such move is left. A model without n, such as "er:c=3", is taken at N = ∞.

    Any other source of `load`, or graph of `solve`, stands for random networks with the same degrees.
    `demand` and `directed` are as for `solve`. Along arcs it takes a node's degrees in and out to be independent.

    >>> theory = solvers.percolation_theory("er:c=2")
    >>> round(theory.core, 3), round(theory.threshold, 2)
    (0.0, 2.41)
    >>> round(solvers.percolation_theory("er:c=2", demand="all").threshold, 3)
    2.718
    """
    model, graph, problem, degrees = _theorised(source, options, demand, directed)
    prediction = predict(degrees, graph.node_count if graph else None, problem.demand)
    threshold = ensemble_threshold(model, problem.demand) if model else None
    return PercolationTheory(prediction.core, prediction.occupied, threshold)


@with_keywords(Shuffling)
def replica_theory(
    source: Any, *, demand: Demand = 1, directed: bool = False, **options: Unpack[Shuffling]
) -> ReplicaTheory:
    """Estimate what share of the nodes a minimum dominating set has, in a large random network.

    The *replica-symmetric* theory gives each dominating set of k members the weight exp(-x k), and assumes that a
    node's neighbours are independent once the node is taken away. The estimate is the share at the x where the entropy
    of the sets reaches zero. It is no bound. The arguments are as for `percolation_theory`.

    >>> round(solvers.replica_theory("er:c=10").minimum_density, 2)
    0.12
    """
    asked = _theorised(source, options, demand, directed)
    estimate = final_estimate(asked.degrees, demand=asked.problem.demand)
    return ReplicaTheory(estimate.minimum, estimate.error, estimate.zero_entropy_x)


def _domains(below: Graph, level: Level) -> dict[Any, list[Any]]:
    is_outside = np.ones(below.node_count, bool)
    is_outside[level.members] = False
    rows = (below.indices[below.indptr[member] : below.indptr[member + 1]] for member in level.members)
    return {
        name: [name, *below.names_of(row[is_outside[row]])] for name, row in zip(level.graph.names, rows, strict=True)
    }


def _warn_caller(texts: Iterable[str], depth: int = 1) -> None:
    """Issue these warnings at the line that called the public function, which lies `depth` calls above this one."""
    for text in texts:
        warnings.warn(text, stacklevel=2 + depth)


def _loaded(source: Any, options: Mapping[str, Any]) -> Scenario:
    check_keywords(options, Shuffling)
    given = {name: open_file(value) if hasattr(value, "read") else value for name, value in options.items()}
    if not isinstance(source, str | os.PathLike) and is_text(source):
        given["encoding"] = "utf-8"
    return opened(source_in(source), given)


def _posed(scenario: Scenario, given: Mapping[str, Any]) -> tuple[Graph, Problem]:
    graph = scenario.graph()
    files = {name: amounts_or_file(name, given[name], graph) for name in ("costs", "weights") if name in given}
    return graph, problem_for(scenario.changed(**files), graph)


def _plain_graph(graph: Any, options: Mapping[str, Any], who: str) -> Graph:
    with answered_by_keywords(options):
        return Scenario.of_object(graph, options, Shuffling).plain_graph(who)


def _theorised(source: Any, options: Mapping[str, Any], demand: Demand, directed: bool) -> Theorised:
    is_loaded = isinstance(source, str | os.PathLike)
    with answered_by_keywords(options):
        scenario = _loaded(source, options) if is_loaded else Scenario.of_object(source, options, Shuffling)
        # At their defaults they must not undo what a saved scenario asks.
        asked = scenario.changed(**Scenario.of(None, demand=demand, directed=directed).options).for_theory()
    _warn_caller([*filter(None, [asked.caveat]), *(asked.graph.warnings if asked.graph and is_loaded else ())], 2)
    return asked
