"""Finding the nodes that a user names, and saying what became of the names that the network lacks."""

import difflib
from collections.abc import Hashable, Iterable, Mapping, Sequence
from numbers import Real
from typing import Any

import numpy as np

from solvers.errors import Doubt, InputError, answer
from solvers.formats.common.cells import respelt
from solvers.formats.common.titles import folded
from solvers.formats.node_values import NodeReading
from solvers.graph import Graph
from solvers.problem.definition import node_numbers
from solvers.support.wording import counted, listed, shortened

_MOST_SUGGESTED, _MOST_COMPARED = 3, 30_000


def chosen_names(graph: Graph, given: Any, reading: NodeReading) -> list[Any]:
    """The names in a list, or those at which a mask is true."""
    if isinstance(given, str):
        return [given]
    if not hasattr(given, "items"):
        given = flattened(given)
    if not _is_mask(graph, list(given.values() if isinstance(given, Mapping) else given), hasattr(given, "items")):
        return list(given)
    return [name for name, value in by_name(graph, given, reading, "the mask") if not _is_gap(value) and value]


def flattened(given: Iterable[Any]) -> list[Any]:
    """As a list, also from an array of one column, and from the tuple of one array that `np.where` gives."""
    if isinstance(given, tuple) and len(given) == 1 and isinstance(given[0], np.ndarray):
        given = given[0]
    return list(np.asarray(given)[:, 0] if isinstance(given, np.ndarray) and given.shape[1:] == (1,) else given)


def _is_gap(value: Any) -> bool:
    return value is None or type(value).__name__ == "NAType" or (isinstance(value, float) and value != value)


def _is_mask(graph: Graph, values: list[Any], has_names: bool) -> bool:
    known = [value for value in values if not _is_gap(value)]
    if not known or any(isinstance(name, bool) for name in graph.names[:2]):
        return False
    if all(isinstance(value, bool | np.bool_) for value in known):
        return True
    # Nobody names the nodes 0 and 1 over and over.
    are_bits = all(isinstance(value, Real) and value in (0, 1) for value in known)
    return are_bits and len(values) > 2 and (len(values) == graph.node_count or (has_names and len(set(known)) == 2))


def by_name(graph: Graph, given: Any, reading: NodeReading, what: str) -> list[tuple[Any, Any]]:
    """A mapping's pairs, or a sequence's values in the order of the nodes. A pandas Series can be either."""
    names = graph.names_of(np.arange(graph.node_count))
    if hasattr(given, "items"):
        is_numbered = type(getattr(given, "index", None)).__name__ == "RangeIndex" and given.index.start == 0
        if not (is_numbered and len(given) == len(names) and set(map(str, given.index)) != set(map(str, names))):
            return list(given.items())
    if len(values := list(given)) != len(names):
        raise InputError(f"{what} has {counted(len(values), 'value')} for {counted(len(names), 'node')}")
    for numbers in (list(range(first, first + len(names))) for first in (0, 1)):
        if names != numbers and set(names) == set(numbers):
            if reading.by_number is None:
                raise Doubt(
                    f"The nodes' numbers begin {', '.join(map(str, names[:4]))}. In which order does {what} go?",
                    answer("In the order of the nodes.", by_number=False),
                    answer("By their numbers.", by_number=True),
                )
            names = numbers if reading.by_number else names
    return list(zip(names, values, strict=True))


def look_up(graph: Graph, names: Sequence[Hashable], reading: NodeReading, role: str) -> list[int]:
    """Each name's node, or −1 for one that is skipped. 1.0 finds node 1, and another letter case gets a warning."""
    number = node_numbers(graph)
    try:
        nodes = [number.get(name, number.get(str(name), -1)) for name in names]
    except TypeError as error:
        raise InputError(f"a name must be text, a number or a tuple ({error})") from None
    if -1 not in nodes:
        return nodes
    alike: dict[str, int] = {}
    for name, node in number.items():
        key = folded(str(name))
        alike[key] = node if alike.get(key, node) == node else -1
    recased = []
    for place in (place for place, node in enumerate(nodes) if node < 0):
        text = respelt(str(names[place]).strip())
        nodes[place] = number.get(text, alike.get(folded(text), -1))
        if nodes[place] >= 0 and text not in number:
            recased.append((text, str(graph.names[nodes[place]])))
    if recased:
        given, taken = map(shortened, recased[0])
        count = counted(len(recased), "name")
        reading.warnings.append(
            f"Of the {role}, {count} matched only in another letter case or spelling: {given!r} is {taken!r}."
        )
    if unknown := list(dict.fromkeys(str(name) for name, node in zip(names, nodes, strict=True) if node < 0)):
        _refuse_or_skip(unknown, len(set(map(str, names))), [str(name) for name in number], reading, role)
    return nodes


def _refuse_or_skip(unknown: list[str], total: int, known: list[str], reading: NodeReading, role: str) -> None:
    near = [(name, _nearest(name, known)) for name in unknown[: 2 * _MOST_SUGGESTED]]
    guesses = [f"{shortened(guess)!r} for {shortened(name)!r}" for name, guess in near if guess][:_MOST_SUGGESTED]
    hint = f" (did you mean {', '.join(guesses)}?)" if guesses else ""
    share = f"{len(unknown):,} of {counted(total, 'name')}"
    lack = f"the network has no node {listed(unknown, 3)}{hint}"
    if len(unknown) == total:
        examples = "" if hint or not known else f"; its nodes have names such as {listed(known[:2])}"
        raise InputError(lack if total == 1 else f"{lack}, and so none of the {total:,} names{examples}")
    if not reading.skip_unknown:
        raise Doubt(
            f"{lack}, which is {share}. What is to be done?", answer("Skip the unknown names.", skip_unknown=True)
        )
    reading.warnings.append(f"Of the {role}, {share} had to be skipped: {lack}.")


def _nearest(name: str, known: list[str]) -> str | None:
    """Numbers that look alike are no nearer than any others."""
    if not any(sign.isalpha() for sign in name):
        return None
    if len(known) > _MOST_COMPARED:
        known = [each for each in known if folded(each[:2]) == folded(name[:2])][:_MOST_COMPARED]
    spellings = {folded(each[:80]): each for each in known}
    return next((spellings[each] for each in difflib.get_close_matches(folded(name[:80]), spellings, 1, 0.66)), None)
