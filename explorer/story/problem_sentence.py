"""What is being asked, in plain sentences."""

from collections.abc import Mapping, Sequence
from itertools import compress
from typing import Any

import numpy as np

from solvers.graph import Graph, labels_of
from solvers.problem.definition import ALL, Problem
from solvers.runs.run import Recording, inference_clause, verdict
from solvers.scenario.linking import unit_of
from solvers.scenario.options import OPTIONS, VARIANTS, with_options_as
from solvers.scenario.problems import nodes_with, weight_title
from solvers.scenario.scenario import Scenario
from solvers.support.wording import amount, counted, shortened

Asked = Scenario | Mapping[str, Any]
"""A scenario, or the fields of a `Problem` with its targets as a list."""
MOST_NAMES = 30
"""Of each kind of node, in a picture's heading."""


def in_words(asked: Asked, graph: Graph | None = None) -> str:
    has_sites = graph is not None and graph.sites is not None
    if all(OPTIONS[name].is_default(asked[name]) for name in VARIANTS) and not (graph and graph.reach):
        return "Occupy the fewest nodes, so that every node is occupied or next to an occupied one."
    member, target = (
        ("site", "client") if has_sites else ("point", "point") if graph and graph.points else ("node", "node")
    )
    count = None if asked["targets"] is None else len(asked["targets"])
    if asked["demand"] == ALL:
        goal = f"Occupy the fewest {member}s, so that every link has an occupied end. That is a vertex cover."
    elif asked["budget"] is not None:
        which = f"at most {counted(asked['budget'], member)}"
        which = which if asked["costs"] is None else f"{member}s that cost at most {amount(asked['budget'])} together"
        whom = f"{target}s" if count is None else f"of the {counted(count, 'target')}"
        most = f"as many {whom} as possible"
        if asked["weights"] is not None:
            most = f"with the most {title}" if (title := _unit_of(asked)) else "of the greatest total weight"
            most = f"{whom if count is None else 'those ' + whom} {most}"
        goal = f"Occupy {which}, to observe {most}."
    else:
        which = f"the fewest {member}s" if asked["costs"] is None else f"{member}s of the least total cost"
        whom = (
            f"every {target}" if count is None else "the one target" if count == 1 else f"each of the {count:,} targets"
        )
        need = "is observed" if asked["fold"] == 1 else f"has {asked['fold']} observers"
        if asked["demand"] != 1:
            need = f"is occupied or has {asked['demand']:,} occupied neighbours, or all if it has fewer"
        goal = f"Occupy {which}{', linked into a backbone' * asked['connected']}, so that {whom} {need}."
    return " ".join(filter(None, [goal, _thresholds(graph) if graph else "", _sight(asked, graph), _inference(asked)]))


def _unit_of(asked: Asked) -> str:
    if isinstance(asked, Scenario):
        return weight_title(asked["weights"]) if isinstance(asked["weights"], str) else ""
    return str(asked["weight_title"])


def board_clause(problem: Problem) -> str:
    """What follows "leaf removal" or "dominating sets"."""
    return " along arcs" * problem.directed + f" with the demand set to {problem.demand}" * (problem.demand != 1)


def _inference(asked: Asked) -> str:
    if asked["zero_injection"] is None:
        return ""
    if asked["rule"] == "power":
        return "By the power rule, an observed zero-injection bus reveals its last unobserved neighbour."
    return "By Kirchhoff's rule, the last unobserved one of a zero-injection bus and its neighbours is inferred."


def _thresholds(graph: Graph) -> str:
    limits = [
        f"{name.replace('_', ' ')} {amount(value)}" for name, value in graph.reach.limits.items() if name != "radius"
    ]
    return f"A link counts if its {value_name(graph)} is {' and '.join(limits)}." if limits else ""


def value_name(graph: Graph) -> str:
    title = graph.valued.title if graph.valued else "value"
    return "value" if title.isdecimal() else shortened(title)


def limit_label(graph: Graph, name: str) -> str:
    """Of the slider or the axis of a radius or a threshold."""
    if name == "radius":
        return f"Radius, {unit_of(graph)}".removesuffix(", ")
    return f"{value_name(graph)[:1].upper()}{value_name(graph)[1:]}, {name.replace('_', ' ')}"


def _sight(asked: Asked, graph: Graph | None) -> str:
    """What a member observes, unless that is itself and its neighbours."""
    within = (
        f"within {amount(graph.reach.radius)} {unit_of(graph)}".strip()
        if graph and graph.reach.radius is not None
        else ""
    )
    if graph and graph.sites is not None:
        return f"A site observes the clients {within or 'that it is linked to'}."
    if not (asked["directed"] or asked["total"] or asked["distance"] > 1 or within):
        return ""
    reach = "the nodes that it points to" if asked["directed"] else "its neighbours"
    ways = "arrows" if asked["directed"] else "links"
    if asked["distance"] > 1:
        reach = f"all within {asked['distance']:,} {ways}" + (
            f", each of which joins points {within}" if within else ""
        )
    elif graph and within:
        reach = f"all {within}" + ("" if graph.points else f" along the {ways}")
    return f"A member observes {f'{reach}, but not itself' if asked['total'] else f'itself and {reach}'}."


def whole_problem(graph: Graph, problem: Problem, most_names: int | None = None) -> str:
    """With the pins and the targets by name, up to `most_names` of each."""
    named = {
        "Pinned as occupied": sorted(problem.pins.occupied),
        "Forbidden": sorted(problem.pins.forbidden),
        "Targets": np.flatnonzero(problem.target_flags(graph)).tolist() if "targets" in problem.variants else [],
    }
    sentences = [
        in_words(vars(problem) | {"targets": named["Targets"] if "targets" in problem.variants else None}, graph)
    ]
    sentences += [f"{title}: {names_in_a_row(graph, nodes, most_names)}." for title, nodes in named.items() if nodes]
    if (flags := problem.zero_injection) is not None:
        buses = "all" if flags.all() else names_in_a_row(graph, np.flatnonzero(flags), most_names)
        sentences.append(f"Zero-injection buses: {buses}.")
    for kind in ("costs", "weights"):
        if title := attribute_of(kind, graph, problem):
            sentences.append(f"The {kind} are the nodes' attribute “{title}”.")
    return " ".join(sentences)


def names_in_a_row(graph: Graph, nodes: list[int] | np.ndarray, most: int | None) -> str:
    names = [name if most is None else shortened(name, 60) for name in labels_of(graph, nodes[:most])]
    more = f" and {len(nodes) - len(names):,} more" if len(nodes) > len(names) else ""
    return ", ".join(names) + more or "none"


def attribute_of(kind: str, graph: Graph, problem: Problem) -> str | None:
    """The node attribute that holds the "costs" or the "weights", if one does."""
    if (amounts := getattr(problem, kind)) is None:
        return None
    counts = nodes_with(kind, graph, problem)
    wanted, attributes = amounts[counts].tolist(), graph.attributes.items()
    return next((title for title, values in attributes if wanted and list(compress(values, counts)) == wanted), None)


def full_verdict(recording: Recording) -> str:
    """A bound holds only for the sets that obey the pins, and a smaller set may exist without them."""
    problem = recording.problem
    return verdict(recording.run) + (", given the pins" if problem.pins else "") + inference_clause(problem)


def hierarchy_problem(recording: Recording, most_names: int | None = None) -> str:
    """The hierarchy is of the plain problem. Its first level is the run's own set, if that is one."""
    text, problem = "Each level is a dominating set of the one before.", recording.problem
    if problem.variants or not problem.pins:
        return text
    return f"{text} For level 1: {whole_problem(recording.graph, problem, most_names)}"


def joined(words: Sequence[str]) -> str:
    """Such as "pins, costs and targets"."""
    return f"{', '.join(words[:-1])} and {words[-1]}" if len(words) > 1 else "".join(words)


def with_labels(message: str) -> str:
    """Each option that a message quotes gets the label of its control."""
    return with_options_as(message, lambda name: f"“{OPTIONS[name].label}”")
