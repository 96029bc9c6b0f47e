"""Making a scenario's `Problem` of the names, files and numbers that a user gives, and writing it by names again."""

import os
from collections.abc import Iterable, Set
from contextlib import nullcontext
from dataclasses import fields, replace
from numbers import Real
from typing import Any

import numpy as np

from solvers.errors import InputError, answer, prefixed
from solvers.formats.common.cells import NO, YES
from solvers.formats.common.link_values import is_length
from solvers.formats.common.numbers import is_amount, read_numbers
from solvers.formats.common.options import DataFile, about_table
from solvers.formats.common.titles import title_in
from solvers.formats.graphs.matpower import LOADS_UNKNOWN, ZERO_INJECTION
from solvers.formats.node_values import NodeReading, list_called, read_amounts, read_names
from solvers.graph import Graph, path_radius, settled
from solvers.problem.definition import Pins, Problem, quoted
from solvers.scenario.node_lookup import by_name, chosen_names, flattened, look_up
from solvers.scenario.options import (
    ABOUT_NODES,
    OPTIONS,
    PINS,
    Amounts,
    Asking,
    Listing,
    Nodes,
    check_combination,
    names_in,
)
from solvers.scenario.scenario import Scenario, variants_of
from solvers.scenario.two_mode import seen_by_clients
from solvers.support.wording import counted, listed, shortened

_FLAGS = dict.fromkeys(YES, True) | dict.fromkeys((*NO, "", "none", "nan"), False)
_MOST_LIKELY_LINKS = 10
"""A greater distance on a network with values is more likely meant as a length."""


def problem_for(scenario: Scenario, graph: Graph) -> Problem:
    """`graph` is the scenario's own, and brings the radius and the sites."""
    asked = scenario.only(*names_in(Asking)).options
    check_combination([*asked, *variants_of(graph)])
    if "costs" not in asked and "budget" in asked:
        replace(OPTIONS["budget"], kind=int, high=10**9, convert=None).check(scenario["budget"])
    settled(graph, directed=scenario["directed"])
    if scenario["directed"] and graph.arcs is None and graph.unshuffled and graph.unshuffled.arcs is not None:
        raise InputError("this network lost its directions when it was shuffled; give “shuffle” beside “directed”")
    reading, sites = node_reading(scenario), graph.sites
    pins = Pins(*(frozenset(nodes_in(graph, scenario[name], reading, name)) for name in PINS))
    if both := pins.occupied & pins.forbidden:
        raise InputError(f"node {quoted(graph, min(both))} cannot be both occupied and forbidden")
    flags = target_flags(scenario, graph, reading)
    if sites is not None:
        _check_sides(graph, sites, pins, flags)
    given = {name: value for name, value in asked.items() if name not in ABOUT_NODES}
    if "zero_injection" in asked:
        given["zero_injection"] = _buses_in(graph, asked["zero_injection"], reading)
    for name, is_needed in (("costs", sites), ("weights", flags)):
        if isinstance(asked.get(name), tuple) and scenario[column := f"{name[:-1]}_column"]:
            raise InputError(f"“{column}” needs a table, and these {name} are a list; give “{name}” its table again")
        if name in asked:
            given[name] = amounts_in(graph, asked[name], reading, name.removesuffix("s"), is_needed)
    if scenario["members"] is not None:
        given["members"] = np.array(nodes_in(graph, scenario["members"], reading, "members"), np.intp)
    problem = Problem(
        pins,
        targets=flags,
        radius=path_radius(graph),
        sites=sites,
        weight_title=weight_title(reading.titles.get("weight", "")),
        **given,
    )
    _check_distance(graph, problem, reading)
    return replace(problem, notes=tuple(reading.notes), warnings=tuple(reading.warnings))


def weight_title(title: str) -> str:
    """A title that only says that these are weights is no name for them."""
    return (
        "" if title.lower().removesuffix("s") in ("weight", "value", "w") or title.isdecimal() else shortened(title, 24)
    )


def target_flags(scenario: Scenario, graph: Graph, reading: NodeReading) -> np.ndarray | None:
    """None if every node needs observing."""
    if scenario["targets"] is None:
        return None if graph.sites is None else ~graph.sites
    flags = np.zeros(graph.node_count, bool)
    flags[nodes_in(seen_by_clients(graph), scenario["targets"], reading, "targets")] = True
    return flags


def node_reading(scenario: Scenario) -> NodeReading:
    return NodeReading(**{each.name: scenario[each.name] for each in fields(NodeReading) if each.name in OPTIONS})


def amounts_or_file(name: str, given: Any, graph: Graph) -> Any:
    """For "costs" or "weights" that the user has typed. Elsewhere, as in a link, a text is never taken for a path."""
    if not isinstance(given, str) or not given or title_in(list(graph.attributes), given):
        return given
    if not os.path.isfile(given):  # noqa: PTH113
        raise InputError(f"{name}: {shortened(given, 80)!r} is neither a file nor {_any_attribute(graph)}")
    return DataFile(given)


def _any_attribute(graph: Graph) -> str:
    titles = cost_attributes(graph)
    return f"an attribute of the network (its nodes have {listed(titles) if titles else 'no numbers'})"


def by_names(scenario: Scenario, graph: Graph, problem: Problem) -> Scenario:
    """The same scenario with its lists spelt out, so that it needs no further file and no option for reading one."""
    lists: dict[str, Any] = {name: graph.names_of(sorted(getattr(problem.pins, name))) for name in PINS}
    for name, value in scenario.only(*ABOUT_NODES).without(*PINS).options.items():
        if isinstance(value, str) and name not in ("targets", "members") and is_keyword(graph, value):
            continue
        if name == "members" and problem.members is not None:
            lists[name] = graph.names_of(problem.members)
        elif OPTIONS[name].entry_field:
            lists[name] = graph.names_of(np.flatnonzero(getattr(problem, name)))
        else:
            nodes = np.flatnonzero(nodes_with(name, graph, problem))
            lists[name] = tuple(zip(graph.names_of(nodes), getattr(problem, name)[nodes].tolist(), strict=True))
    reading = {name: getattr(scenario.reading, name) for name in ("where", "name_column")}
    if graph.points and isinstance(scenario.source, DataFile):  # so that the radius is known to link points
        reading["format"] = "points"
    return scenario.without(*names_in(Listing)).changed(**lists, **reading)


def nodes_with(kind: str, graph: Graph, problem: Problem) -> np.ndarray:
    """Flags the nodes whose "costs" or "weights" count."""
    if kind == "weights":
        return problem.target_flags(graph)
    return np.ones(graph.node_count, bool) if problem.sites is None else problem.sites


def _buses_in(graph: Graph, given: Nodes, reading: NodeReading) -> np.ndarray:
    """Flags the zero-injection buses. A text is "auto", "all", an attribute's title or one bus's name."""
    flags = np.zeros(graph.node_count, bool)
    if isinstance(given, str) and is_keyword(graph, given):
        return ~flags if given == "all" else _flagged_by(graph, ZERO_INJECTION if given == "auto" else given)
    with prefixed(f"the network has no attribute {shortened(given)!r}") if isinstance(given, str) else nullcontext():
        flags[nodes_in(graph, given, reading, "zero-injection")] = True
    return flags


def is_keyword(graph: Graph, text: str) -> bool:
    """Whether it stands for buses, costs or weights without naming any node."""
    return text in ("auto", "all") or title_in(list(graph.attributes), text) is not None


def _flagged_by(graph: Graph, wanted: str) -> np.ndarray:
    if (title := title_in(list(graph.attributes), wanted)) is None:
        cause = LOADS_UNKNOWN if LOADS_UNKNOWN in graph.notes else f"its nodes have no attribute {wanted!r}"
        raise InputError(
            f"this network does not say which of its buses are zero-injection, since {cause}. "
            "Give “zero_injection” their names, a file that lists them, another attribute, or all"
        )
    flags = [_FLAGS.get(str(value).lower().removesuffix(".0")) for value in graph.attributes[title]]
    if None in flags:
        node = flags.index(None)
        raise InputError(
            f"the attribute {shortened(title)!r} must be 1 or true for a zero-injection bus, and 0, false or empty for "
            f"any other, but node {quoted(graph, node)} has {shortened(str(graph.attributes[title][node]))!r}"
        )
    return np.array(flags, bool)


def _check_sides(graph: Graph, sites: np.ndarray, pins: Pins, targets: Any) -> None:
    if client := [node for node in sorted(pins.occupied) if not sites[node]]:
        raise InputError(f"node {quoted(graph, client[0])} is a client, and only sites can be occupied")
    if len(site := np.flatnonzero(targets & sites)):
        raise InputError(f"targets: node {quoted(graph, site[0])} is a site, and only clients need observing")


def _check_distance(graph: Graph, problem: Problem, reading: NodeReading) -> None:
    has_numbers, distance = bool(graph.value_titles) or graph.points is not None, problem.distance
    has_lengths = any(map(is_length, graph.value_titles)) or (has_numbers and distance > _MOST_LIKELY_LINKS)
    if distance > 1 and has_lengths and "distance" not in reading.accept:
        length = answer(f"A length of {distance:,}.", distance=1, radius=distance)
        question = f"This network has lengths. What is the distance {distance:,}?"
        graph.reach.ask("distance", question, f"{distance:,} links, whatever their lengths.", length)


def cost_attributes(graph: Graph, nodes: np.ndarray | None = None) -> list[str]:
    """List the node attributes that hold numbers, for the first of these nodes or of all."""
    first = range(min(graph.node_count, 1000)) if nodes is None else nodes[:1000].tolist()
    attributes = {title: values for title, values in graph.attributes.items() if title != ZERO_INJECTION}
    return [title for title, values in attributes.items() if _holds_numbers([values[node] for node in first])]


def _holds_numbers(values: Any) -> bool:
    texts = [each for each in values if isinstance(each, str)]
    is_written = all(map(is_amount, texts)) and not all(map(str.isdigit, texts))  # 007 is a code
    return is_written or any(isinstance(each, Real) for each in values)


def nodes_in(graph: Graph, given: Nodes, reading: NodeReading, role: str) -> list[int]:
    """Each once, in the given order. `role` is "targets", "occupied", "forbidden", "members" or "zero-injection"."""
    if isinstance(given, os.PathLike):
        given = DataFile(os.fspath(given))
    if not isinstance(given, DataFile | Iterable):
        raise InputError(f"{role} must be a list of names or the path of a file, not {type(given).__name__}")
    with about_table(role):
        if isinstance(given, DataFile) or hasattr(given, "columns"):
            names: list[Any] = read_names(given, graph, reading, role)
        elif isinstance(given, tuple) and DataFile in map(type, given):  # the terminal takes files among names
            files = (read_names(each, graph, reading, role) if type(each) is DataFile else [each] for each in given)
            names = [name for each in files for name in each]
        else:
            names = chosen_names(graph, given, reading)
        nodes = look_up(graph, names, reading, list_called(role)) if names else []
    return [node for node in dict.fromkeys(sorted(nodes) if isinstance(given, Set) else nodes) if node >= 0]


def amounts_in(
    graph: Graph, given: Amounts, reading: NodeReading, kind: str, is_needed: np.ndarray | None
) -> np.ndarray:
    """Each node's "cost" or "weight". Nodes that need none get a weight of 0, or the least of the other costs."""
    with about_table(f"{kind}s"):
        values = _amount_of_each(seen_by_clients(graph) if kind == "weight" else graph, given, reading, kind)
    amounts = np.array([_as_cost(value) for value in values], float)
    is_needed = np.ones(len(amounts), bool) if is_needed is None else is_needed
    if len(faulty := np.flatnonzero(is_needed & ~(np.isfinite(amounts) & (amounts >= 0)))):
        value, others = values[faulty[0]], f" ({counted(len(faulty) - 1, 'other')} too)" if len(faulty) > 1 else ""
        text = shortened(str(value).removesuffix(".0"))
        fault = f"no {kind}" if value is None else f"the {kind} {text}, but {kind}s must be positive numbers, or 0"
        raise InputError(f"node {quoted(graph, faulty[0])} has {fault}{others}")
    amounts[~is_needed] = amounts[is_needed].min() if kind == "cost" and is_needed.any() else 0
    return amounts + 0.0  # never −0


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


def _amount_of_each(graph: Graph, given: Any, reading: NodeReading, kind: str) -> list[Any]:
    if isinstance(given, str) and (title := title_in(list(graph.attributes), given)):
        reading.titles[kind] = title
        return _with_numbers(list(graph.attributes[title]), reading)
    if isinstance(given, str):
        raise InputError(f"{shortened(given, 80)!r} is not {_any_attribute(graph)}")
    if isinstance(given, os.PathLike):
        given = DataFile(os.fspath(given))
    if isinstance(given, DataFile) or hasattr(given, "columns"):
        pairs: list[Any] = read_amounts(given, graph, reading, kind)
    elif isinstance(given, Iterable) and not isinstance(given, set | frozenset | bytes):
        given = given if hasattr(given, "items") else flattened(given)
        are_pairs = isinstance(given, list) and all(isinstance(each, tuple | list | np.ndarray) for each in given)
        are_pairs = are_pairs and all(len(each) == 2 for each in given)
        pairs = given if are_pairs else by_name(graph, given, reading, "the list")
        pairs = list(zip((name for name, _ in pairs), _with_numbers([cost for _, cost in pairs], reading), strict=True))
    else:
        raise InputError(f"give an attribute's name, a file, a mapping, a list or a table, not {type(given).__name__}")
    values: list[Any] = [None] * graph.node_count
    for node, (_, value) in zip(look_up(graph, [name for name, _ in pairs], reading, f"{kind}s"), pairs, strict=True):
        if node >= 0:
            if values[node] is not None and _as_cost(values[node]) != _as_cost(value):
                raise InputError(f"node {quoted(graph, node)} has two different {kind}s")
            values[node] = value
    return values
