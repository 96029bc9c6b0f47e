"""Which of a method's rules are at work in each step of a run."""

from typing import Any

import numpy as np

from explorer.story.timeline import Timeline
from solvers.algorithms.replay import Event
from solvers.runs.methods import METHODS
from solvers.runs.rules import DECIMATION, INFERENCE, LEAF_REMOVAL, PICK, PINNING, REDUCTIONS, Rule
from solvers.runs.run import Recording

_BORROWED = (PINNING, LEAF_REMOVAL, PICK, *DECIMATION, *REDUCTIONS)
"""Listed before a method's own if a run uses them."""


def rules_of(recording: Recording, timeline: Timeline) -> dict[str, Any]:
    """The method's title, the name and text of each rule, and for each step the indices of the rules at work."""
    events, own = recording.replay.events, METHODS[recording.run.method].rules
    if recording.problem.zero_injection is not None:  # its search records no reductions
        own = (own[-1], INFERENCE)
    unexplained = set(np.unique(events).tolist()).difference(*(rule.events for rule in own))
    rules = [*(rule for rule in _BORROWED if unexplained.intersection(rule.events)), *own]
    first_frames = np.append(0, timeline.last_frames[:-1] + 1)
    at_work = np.array([np.logical_or.reduceat(np.isin(events, rule.events), first_frames) for rule in rules])
    return {
        "title": METHODS[recording.run.method].title,
        "rules": [(rule.name, _text(rule, recording)) for rule in rules],
        "atWork": [np.flatnonzero(step).tolist() for step in at_work.T],
    }


def _text(rule: Rule, recording: Recording) -> str:
    problem = recording.problem
    if rule is INFERENCE and problem.rule == "power":
        return "Observe the last unobserved neighbour of an observed zero-injection bus."
    if rule is PICK and problem.connected:
        return "Grow the backbone by its best neighbour."
    if rule is PICK and problem.costs is not None:
        return "Occupy a node that serves the most for its cost."
    if rule is PICK and problem.fold > 1:
        return "Occupy a node that serves the most that lack an observer."
    if rule.events == (Event.LEAF,) and problem.follows_arcs(recording.graph):
        return "Occupy the only node that points to a dead end."
    return rule.text
