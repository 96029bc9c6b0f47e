"""Building a `Problem` from the names, files and numbers that a user gives."""

import os
import warnings
from collections.abc import Hashable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from numbers import Real
from typing import Any

import numpy as np

from solvers.errors import InputError
from solvers.formats.common.numbers import is_amount, read_numbers
from solvers.formats.common.options import NodeFile
from solvers.formats.node_values import NodeReading, read_costs, read_names
from solvers.graph import Graph
from solvers.problem.definition import SETTINGS, Pins, Problem, quoted
from solvers.support.parameters import check_all
from solvers.support.wording import counted, listed, shortened
from solvers.variants.node_lookup import look_up

Costs = str | os.PathLike[str] | NodeFile | Mapping[Any, float] | Iterable[Any]
Nodes = os.PathLike[str] | NodeFile | Iterable[Hashable]
"""Names, a mask over the network's nodes, or a file or pandas table that lists names."""


def problem_for(
    graph: Graph,
    occupied: Nodes = (),
    forbidden: Nodes = (),
    costs: Costs | None = None,
    targets: Nodes | None = None,
    reading: NodeReading | None = None,
    **settings: Any,
) -> Problem:
    """`settings` are named as in `SETTINGS`. A value of None means the default."""
    checked = check_all(SETTINGS, {name: value for name, value in settings.items() if value is not None}, "a problem")
    reading = reading or NodeReading()
    pins = Pins(nodes_in(graph, occupied, reading, "occupied"), nodes_in(graph, forbidden, reading, "forbidden"))
    if both := pins.occupied & pins.forbidden:
        raise InputError(f"node {quoted(graph, min(both))} cannot be both occupied and forbidden")
    problem = Problem(pins, costs=None if costs is None else _costs(graph, costs, reading), **checked)
    if targets is not None:
        flags = np.zeros(graph.node_count, bool)
        flags[list(nodes_in(graph, targets, reading, "targets"))] = True
        problem = replace(problem, targets=flags)
    return replace(problem, notes=tuple(reading.notes), warnings=tuple(reading.warnings))


def warn_caller(problem: Problem) -> None:
    """Issue its warnings at the line that called the public function which calls this."""
    for text in problem.warnings:
        warnings.warn(text, stacklevel=3)


def cost_attributes(graph: Graph) -> list[str]:
    """List the node attributes that hold numbers."""
    return [title for title, values in graph.attributes.items() if _holds_numbers(values[:1000])]


def _holds_numbers(values: Any) -> bool:
    texts = [each for each in values if isinstance(each, str)]
    is_written = all(map(is_amount, texts)) and not all(map(str.isdigit, texts))  # 007 is a code
    return is_written or any(isinstance(each, Real) for each in values)


def nodes_in(graph: Graph, given: Nodes, reading: NodeReading, role: str) -> frozenset[int]:
    """`role` is "targets", "occupied" or "forbidden"."""
    if isinstance(given, os.PathLike):
        given = NodeFile(os.fspath(given))
    if not isinstance(given, NodeFile | Iterable):
        raise InputError(f"{role} must be a list of names or the path of a file, not {type(given).__name__}")
    title = role if role == "targets" else f"{role} nodes"
    with _about(role):
        if isinstance(given, NodeFile) or hasattr(given, "columns"):
            names: list[Any] = read_names(given, graph, reading, title)
            if not names:
                raise InputError(f"{given.name!r} names no node" if isinstance(given, NodeFile) else "no node is named")
        else:
            names = _chosen(graph, given)
        return frozenset(look_up(graph, names, reading, title) if names else ()) - {-1}


def _chosen(graph: Graph, given: Any) -> list[Any]:
    """The names in a list, or those at which a mask is true."""
    if isinstance(given, str):
        return [given]
    if not hasattr(given, "items"):
        given = list(given)
    values = list(given.values() if isinstance(given, Mapping) else given)
    is_mask = bool(values) and all(isinstance(value, bool | np.bool_) for value in values)
    if not is_mask or any(isinstance(name, bool) for name in graph.names[:2]):
        return list(given)
    return [name for name, is_chosen in _by_name(graph, given, "the mask") if is_chosen]


def _by_name(graph: Graph, given: Any, what: str) -> list[tuple[Any, Any]]:
    """A mapping's pairs, or a sequence's values in the order of the nodes. A pandas Series can be either."""
    names = graph.names_of(np.arange(graph.node_count))
    if hasattr(given, "items"):
        is_numbered = type(getattr(given, "index", None)).__name__ == "RangeIndex" and given.index.start == 0
        if not (is_numbered and len(given) == len(names) and set(map(str, given.index)) != set(map(str, names))):
            return list(given.items())
    if len(values := list(given)) != len(names):
        raise InputError(f"{what} has {counted(len(values), 'value')} for {counted(len(names), 'node')}")
    return list(zip(names, values, strict=True))


@contextmanager
def _about(role: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        error.args = (f"{role}: {error}",)
        raise


def _costs(graph: Graph, given: Costs, reading: NodeReading) -> np.ndarray:
    with _about("costs"):
        values = _cost_of_each(graph, given, reading)
    costs = np.array([_as_cost(value) for value in values], float)
    if len(faulty := np.flatnonzero(~(np.isfinite(costs) & (costs >= 0)))):
        value, others = values[faulty[0]], f" ({counted(len(faulty) - 1, 'other')} too)" if len(faulty) > 1 else ""
        text = shortened(str(value).removesuffix(".0"))
        fault = "no cost" if value is None else f"the cost {text}, but costs must be positive numbers, or 0"
        raise InputError(f"node {quoted(graph, faulty[0])} has {fault}{others}")
    return costs + 0.0  # never −0


def _as_cost(value: Any) -> float | None:
    try:
        return None if isinstance(value, str | bool | np.bool_) else float(value)
    except (TypeError, ValueError, OverflowError):
        return None


def _with_numbers(values: list[Any], reading: NodeReading) -> list[Any]:
    """Those that are written as text are read together, as one column."""
    numbers = iter(read_numbers([each.strip() for each in values if isinstance(each, str)], reading.decimal))
    read = (next(numbers) if isinstance(each, str) else None for each in values)
    return [value if number is None else number for value, number in zip(values, read, strict=True)]


def _cost_of_each(graph: Graph, given: Any, reading: NodeReading) -> list[Any]:
    if isinstance(given, str):
        for title in (given, given.lower()):  # GML's keys lose their case
            if title in graph.attributes:
                return _with_numbers(list(graph.attributes[title]), reading)
    if isinstance(given, str) and not os.path.isfile(given):  # noqa: PTH113
        titles = cost_attributes(graph)
        known = f"its nodes have {listed(titles)}" if titles else "its nodes have no numbers"
        raise InputError(f"{shortened(given, 80)!r} is neither a file nor an attribute of the network ({known})")
    if isinstance(given, str | os.PathLike):
        given = NodeFile(os.fspath(given))
    if isinstance(given, NodeFile) or hasattr(given, "columns"):
        pairs: list[Any] = read_costs(given, graph, reading)
    elif isinstance(given, Iterable) and not isinstance(given, set | frozenset | bytes):
        given = given if hasattr(given, "items") else list(given)
        are_pairs = isinstance(given, list) and all(isinstance(each, tuple | list | np.ndarray) for each in given)
        pairs = given if are_pairs and all(len(each) == 2 for each in given) else _by_name(graph, given, "the list")
        pairs = list(zip((name for name, _ in pairs), _with_numbers([cost for _, cost in pairs], reading), strict=True))
    else:
        raise InputError(f"give an attribute's name, a file, a mapping, a list or a table, not {type(given).__name__}")
    values: list[Any] = [None] * graph.node_count
    for node, (_, value) in zip(look_up(graph, [name for name, _ in pairs], reading, "costs"), pairs, strict=True):
        if node >= 0:
            if values[node] is not None and _as_cost(values[node]) != _as_cost(value):
                raise InputError(f"node {quoted(graph, node)} has two different costs")
            values[node] = value
    return values
