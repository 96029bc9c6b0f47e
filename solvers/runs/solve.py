"""The public function `solve`, which turns a caller's objects and keywords into a network and a problem."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from solvers.errors import answered_by_keywords
from solvers.formats.node_values import NodeReading
from solvers.runs.methods import DEFAULT_METHOD
from solvers.runs.run import Run, record_interruptibly
from solvers.scenario.problems import Costs, Nodes, problem_for
from solvers.scenario.sources import NETWORK_OPTIONS, as_graph, warn_caller
from solvers.support.progress import silent


def solve(
    graph: Any,
    *,
    method: str = DEFAULT_METHOD,
    seed: int = 1,
    time_limit: float | None = None,
    occupied: Nodes = (),
    forbidden: Nodes = (),
    directed: bool = False,
    distance: int = 1,
    total: bool = False,
    fold: int = 1,
    costs: Costs | None = None,
    targets: Nodes | None = None,
    budget: float | None = None,
    connected: bool = False,
    zero_injection: Nodes | None = None,
    rule: str | None = None,
    weights: Costs | None = None,
    values: str | int | None = None,
    at_least: float | None = None,
    at_most: float | None = None,
    radius: float | str | None = None,
    two_mode: bool = False,
    sites: Any = None,
    skip_unknown: bool = False,
    name_column: str | int | Sequence[str] | None = None,
    cost_column: str | int | None = None,
    weight_column: str | int | None = None,
    decimal: str | None = None,
    by_number: bool | None = None,
    **options: Any,
) -> Run:
    """Find a small dominating set: nodes such that every node is one of them or next to one.

    `graph` is a `Graph`, a networkx or igraph graph, a list of pairs, a pandas table of links, or an adjacency
    matrix from NumPy, SciPy or pandas. It is not modified. Loops are ignored. The methods are:

    - "best" and "exact" search until the set is proved a minimum, for at most `time_limit` seconds (10
      and 60 by default). Ctrl-C ends them early with the best set so far. The set holds all nodes in
      `occupied` and none in `forbidden`, and its bound is for sets that do so. Option: `workers`.
    - "glr", "greedy", "hybrid" and "bpd" are the paper's. The last has the options `x`, `r`, `r_of`,
      `t0`, `t1`, `damping` and `glr_first`, and makes its rounds coarser to finish within `time_limit`.

    "greedy", "best" and "exact" also solve these variants, of which the first six combine freely:

    - `directed`: a member observes itself and the ends of its arcs. "glr" can do this one too.
    - `distance`: it observes up to so many links away.
    - `total`: it does not observe itself.
    - `fold`: each target needs so many different observers.
    - `costs`: the least total cost. A node attribute's name, a file or pandas table of names and costs, a mapping,
      or an array in the order of the nodes. A cost of 0 is a site that is already paid for.
    - `targets`: only these nodes need observing. Names, a mask, a pandas table, or the `Path` of a file
      that lists them. `occupied` and `forbidden` take the same.
    - `budget`: at most so many members observe all that they can. With `costs` it is money, and with `weights`,
      which are given as costs are, the observed weight is maximised. It does not go with `total` and `fold`.
    - `connected`: the members are connected within each component. Goes with `costs`.
    - `zero_injection`: on a power grid, the buses with neither load nor generator. If just one of such a bus and its
      neighbours is unobserved, that one is inferred. "auto" takes the attribute `zero_injection`, which MATPOWER
      cases and the IEEE examples have. "all", another attribute, or nodes as for `targets` will do too. With
      `rule="power"` in place of "kirchhoff", the bus itself must be observed first. Goes with `costs`.

    The links' values are ignored, unless one of these says how near is near enough:

    - `at_least`, `at_most`: keep only the links with such a value. Every method then works on that network.
    - `radius`: a member observes all within it, along the links by their lengths. For a table or an array of points
      it is the straight line. With longitude and latitude it is in metres, or has a unit, as in "2km".
    - `values`: the column or attribute that holds the values, if there are several.
    - `two_mode`: the first column or the rows are sites, which alone can be occupied, and the others their clients.
    - `sites`: a second table of points, which are the only sites for the first.

    With `skip_unknown`, names that the network lacks are passed over with a warning. `name_column`, `cost_column`,
    `weight_column` and `decimal` ("point" or "comma") say how to read tables about nodes. The reading options of
    `load`, such as `columns`, `where` and `accept`, are keywords here too.

    Short of a time limit, the same seed gives the same set. It is a minimum only where `Run.optimal` says so. Bad input
    raises `InputError`. So does input with several plausible readings, and the error's `answers` then hold the keywords
    for each.

    >>> street = [("a", "b"), ("b", "c"), ("c", "d"), ("d", "e"), ("e", "f")]
    >>> run = solvers.solve(street)
    >>> run.members, run.optimal
    (['b', 'e'], True)
    >>> solvers.solve(street, forbidden=["b"]).size
    3
    """
    given = {name: options.pop(name) for name in NETWORK_OPTIONS if name in options}
    given |= {"values": values, "at_least": at_least, "at_most": at_most, "radius": radius, "two_mode": two_mode}
    given |= {"decimal": decimal, "name_column": name_column}
    with answered_by_keywords(given):
        network = as_graph(graph, sites, **given)
        if network is not graph:
            network = replace(network, source=None)  # the run must not keep the caller's object alive
        reading = NodeReading(
            skip_unknown,
            name_column,
            cost_column,
            weight_column,
            decimal,
            given.get("where"),
            given.get("accept"),
            by_number,
        )
        problem = problem_for(
            network, occupied, forbidden, costs, targets, reading, weights, zero_injection, rule,
            directed=directed, distance=distance, total=total, fold=fold, budget=budget, connected=connected,
        )  # fmt: skip
    warn_caller(problem.warnings)
    return record_interruptibly(network, method, seed, options, silent, time_limit=time_limit, problem=problem).run
