"""Building a `Problem` from the names, files and numbers that a user gives."""

import os
from collections.abc import Hashable, Iterable, Mapping
from numbers import Real
from typing import Any

import numpy as np

from solvers.errors import InputError
from solvers.formats.common.document import as_number
from solvers.formats.common.options import NodeFile
from solvers.formats.node_values import read_costs, read_names
from solvers.graph import Graph
from solvers.problem.definition import SETTINGS, Pins, Problem, nodes_named, quoted
from solvers.support.parameters import check_all
from solvers.support.wording import counted, listed, shortened

Costs = str | os.PathLike[str] | NodeFile | Mapping[Any, float]
Targets = os.PathLike[str] | NodeFile | Iterable[Hashable]


def problem_for(
    graph: Graph,
    occupied: Iterable[Hashable] = (),
    forbidden: Iterable[Hashable] = (),
    costs: Costs | None = None,
    targets: Targets | None = None,
    **settings: Any,
) -> Problem:
    """`settings` are named as in `SETTINGS`. A value of None means the default."""
    checked = check_all(SETTINGS, {name: value for name, value in settings.items() if value is not None}, "a problem")
    pins = Pins(frozenset(nodes_named(graph, occupied)), frozenset(nodes_named(graph, forbidden)))
    if both := pins.occupied & pins.forbidden:
        raise InputError(f"node {quoted(graph, min(both))} cannot be both occupied and forbidden")
    return Problem(
        pins,
        costs=None if costs is None else _costs(graph, costs),
        targets=None if targets is None else _targets(graph, targets),
        **checked,
    )


def cost_attributes(graph: Graph) -> list[str]:
    """List the node attributes that hold numbers."""
    return [
        title for title, values in graph.attributes.items() if any(isinstance(each, Real) for each in values[:1000])
    ]


def _targets(graph: Graph, given: Targets) -> np.ndarray:
    flags = np.zeros(graph.node_count, bool)
    if isinstance(given, os.PathLike):
        given = NodeFile(os.fspath(given))
    if not isinstance(given, NodeFile | Iterable):
        raise InputError(f"targets must be a list of names or the path of a file, not {type(given).__name__}")
    try:
        flags[nodes_named(graph, read_names(given, graph) if isinstance(given, NodeFile) else given)] = True
    except InputError as error:
        raise InputError(f"targets: {error}") from None
    return flags


def _costs(graph: Graph, given: Costs) -> np.ndarray:
    values = _cost_of_each(graph, given)
    costs = np.array([_as_cost(value) for value in values], float)
    if len(faulty := np.flatnonzero(~(np.isfinite(costs) & (costs > 0)))):
        value, others = values[faulty[0]], f" ({counted(len(faulty) - 1, 'other')} too)" if len(faulty) > 1 else ""
        fault = "no cost" if value is None else f"the cost {shortened(str(value))}, but costs must be positive numbers"
        raise InputError(f"node {quoted(graph, faulty[0])} has {fault}{others}")
    return costs


def _as_cost(value: Any) -> float | None:
    if isinstance(value, str):
        return as_number(value)
    try:
        return None if isinstance(value, bool) else float(value)
    except (TypeError, ValueError, OverflowError):
        return None


def _cost_of_each(graph: Graph, given: Costs) -> list[Any]:
    if isinstance(given, str):
        for title in (given, given.lower()):  # GML's keys lose their case
            if title in graph.attributes:
                return list(graph.attributes[title])
    if isinstance(given, str) and not os.path.isfile(given):  # noqa: PTH113
        titles = cost_attributes(graph)
        known = f"its nodes have {listed(titles)}" if titles else "its nodes have no numbers"
        raise InputError(f"costs: {shortened(given, 80)!r} is neither a file nor an attribute of the network ({known})")
    if isinstance(given, str | os.PathLike):
        given = NodeFile(os.fspath(given))
    if not (isinstance(given, NodeFile) or hasattr(given, "items")):
        raise InputError(f"costs must be an attribute's name, a file or a mapping, not {type(given).__name__}")
    values: list[Any] = [None] * graph.node_count
    try:
        pairs = read_costs(given, graph) if isinstance(given, NodeFile) else list(given.items())
        for node, (_, value) in zip(nodes_named(graph, [name for name, _ in pairs]), pairs, strict=True):
            if values[node] is not None and _as_cost(values[node]) != _as_cost(value):
                raise InputError(f"node {quoted(graph, node)} has two different costs")
            values[node] = value
    except InputError as error:
        raise InputError(f"costs: {error}") from None
    return values
