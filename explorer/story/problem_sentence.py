"""What is being asked, in plain sentences."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from solvers.graph import Graph, labels_of
from solvers.problem.definition import Problem
from solvers.runs.run import Recording, verdict
from solvers.support.wording import counted, shortened

MOST_NAMES = 30
"""Of each kind of node, in a picture's heading."""


def in_words(asked: Any) -> str:
    """Of a `Problem`, or of the page's `Question`, which has the same fields but names its targets."""
    if not asked.variants:
        return "Occupy the fewest nodes, so that every node is occupied or next to an occupied one."
    targets = asked.targets
    count = None if targets is None else int(targets.sum()) if isinstance(targets, np.ndarray) else len(targets)
    if asked.budget is not None:
        whom = "nodes" if count is None else f"of the {counted(count, 'target')}"
        goal = f"Occupy at most {counted(asked.budget, 'node')}, to observe as many {whom} as possible."
    else:
        which = "the fewest nodes" if asked.costs is None else "nodes of the least total cost"
        whom = "every node" if count is None else "the one target" if count == 1 else f"each of the {count:,} targets"
        need = "is observed" if asked.fold == 1 else f"has {asked.fold} observers"
        goal = f"Occupy {which}{', linked into a backbone' if asked.connected else ''}, so that {whom} {need}."
    if not (asked.directed or asked.total or asked.distance > 1):
        return goal
    reach = "the nodes that it points to" if asked.directed else "its neighbours"
    if asked.distance > 1:
        reach = f"all within {asked.distance:,} {'arrows' if asked.directed else 'links'}"
    return f"{goal} A member observes {f'{reach}, but not itself' if asked.total else f'itself and {reach}'}."


def whole_problem(graph: Graph, problem: Problem, most_names: int | None = None) -> str:
    """With the pins and the targets by name, up to `most_names` of each."""
    named = {
        "Pinned as occupied": sorted(problem.pins.occupied),
        "Forbidden": sorted(problem.pins.forbidden),
        "Targets": [] if problem.targets is None else np.flatnonzero(problem.targets).tolist(),
    }
    sentences = [in_words(problem)]
    sentences += [f"{title}: {names_in_a_row(graph, nodes, most_names)}." for title, nodes in named.items() if nodes]
    if title_of_costs := costs_title(graph, problem):
        sentences.append(f"The costs are the nodes' attribute “{title_of_costs}”.")
    return " ".join(sentences)


def names_in_a_row(graph: Graph, nodes: list[int] | np.ndarray, most: int | None) -> str:
    names = [name if most is None else shortened(name, 60) for name in labels_of(graph, nodes[:most])]
    more = f" and {len(nodes) - len(names):,} more" if len(nodes) > len(names) else ""
    return ", ".join(names) + more or "none"


def costs_title(graph: Graph, problem: Problem) -> str | None:
    """The node attribute that holds the costs, if one does."""
    costs = None if problem.costs is None else problem.costs.tolist()
    return next((title for title, values in graph.attributes.items() if costs and list(values) == costs), None)


def full_verdict(recording: Recording) -> str:
    """A bound holds only for the sets that obey the pins, and a smaller set may exist without them."""
    return verdict(recording.run) + (", given the pins" if recording.problem.pins else "")


def hierarchy_problem(recording: Recording, most_names: int | None = None) -> str:
    """The hierarchy is of the plain problem. Its first level is the run's own set, if that is one."""
    text, problem = "Each level is a dominating set of the one before.", recording.problem
    if problem.variants or not problem.pins:
        return text
    return f"{text} For level 1: {whole_problem(recording.graph, problem, most_names)}"


def joined(words: Sequence[str]) -> str:
    """Such as "pins, costs and targets"."""
    return f"{', '.join(words[:-1])} and {words[-1]}" if len(words) > 1 else "".join(words)
