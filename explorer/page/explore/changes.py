"""What an edit of a drawing did to the result."""

from typing import NamedTuple

import numpy as np

from explorer.story.problem_sentence import joined
from explorer.story.timeline import Timeline
from solvers.algorithms.steps import NEVER_STEP
from solvers.graph import Graph
from solvers.runs.run import Run
from solvers.support.wording import counted, shortened

_MOST_NAMED = 3


class Solved(NamedTuple):
    graph: Graph
    run: Run
    timeline: Timeline


def changed_nodes(before: Solved, after: Solved) -> list[str]:
    """The names of the nodes that end in another state: occupied, observed or unobserved."""
    old, new = _states(before), _states(after)
    return [name for name, state in new.items() if old.get(name, state) != state]


def changes_in_words(before: Solved, after: Solved) -> str:
    old, new = _degrees(before.graph), _degrees(after.graph)
    lost = [name for name, degree in new.items() if degree > 1 and old.get(name) == 1]
    gained = [name for name, degree in new.items() if degree == 1 and old.get(name, 1) > 1]
    sentences = [
        _about(lost, "is no longer a leaf.", "are no longer leaves."),
        _about(gained, "is now a leaf.", "are now leaves."),
        _core(before.run.core, after.run.core) if not after.timeline.problem.variants else "",
    ]
    if before.run.dominating and after.run.dominating and before.run.size != after.run.size:
        verb = "grows" if after.run.size > before.run.size else "shrinks"
        sentences.append(f"The set {verb} from {before.run.size:,} to {after.run.size:,}.")
    if changed := changed_nodes(before, after):
        sentences.append(f"{counted(len(changed), 'node')} changed (ringed).")
    return " ".join(filter(None, sentences))


def _core(before: int, after: int) -> str:
    if before == after:
        return ""
    if before and after:
        return f"The core {'grows' if after > before else 'shrinks'} from {before:,} to {after:,} nodes."
    return f"A core of {after:,} nodes appears." if after else f"The core of {before:,} nodes is gone."


def _about(names: list[str], of_one: str, of_several: str) -> str:
    if len(names) > _MOST_NAMED:
        return f"{len(names):,} nodes {of_several}"
    listed = joined([shortened(name, 20) for name in names])
    return f"{listed} {of_one if len(names) == 1 else of_several}" if names else ""


def _degrees(graph: Graph) -> dict[str, int]:
    return dict(zip(map(str, graph.names), graph.degrees.tolist(), strict=True))


def _states(solved: Solved) -> dict[str, int]:
    timeline = solved.timeline
    states = np.where(timeline.occupied_at != NEVER_STEP, 2, timeline.observed_at != NEVER_STEP)
    return dict(zip(map(str, solved.graph.names), states.tolist(), strict=True))
