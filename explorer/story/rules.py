"""Each method's few rules, and which of them are at work in each step of a run."""

from typing import Any, NamedTuple

import numpy as np

from explorer.story.timeline import Timeline
from solvers.algorithms.replay import Event
from solvers.runs.methods import METHODS
from solvers.runs.run import Recording


class Rule(NamedTuple):
    name: str
    text: str
    events: tuple[Event, ...]


_LEAF_RULES = (
    Rule("Rule 0", "Occupy a node that no other can observe.", (Event.ISOLATED,)),
    Rule("Rule 1", "Occupy the neighbour of an unobserved leaf.", (Event.LEAF,)),
    Rule("Rule 2", "Cut off an observed node that can help only one.", (Event.CUT,)),
    Rule("Rule 3", "Drop an observed node that can help nobody.", (Event.DROP,)),
)
_LEAF_EVENTS = (Event.ISOLATED, Event.LEAF, Event.CUT, Event.DROP, Event.CORE)
_LEAF_REMOVAL = Rule("Remove leaves", "Make safe moves while there are any.", _LEAF_EVENTS)
_STOP = Rule("Stop", "If no rule applies, what is left is the core.", (Event.CORE,))
_GUESS = Rule("If stuck", "Occupy a node that observes the most.", (Event.CORE, Event.GREEDY))
_GREEDY = Rule("Pick", "Occupy a node that newly observes the most.", (Event.GREEDY,))
_PINS = Rule("Pins", "Occupy the nodes that you pinned.", (Event.PINNED,))
_INFERENCE = Rule("Infer", "Observe the last unobserved node around a zero-injection bus.", (Event.INFERRED,))
_DECIMATION = (
    Rule("Estimate", "Pass messages to find each node's probability.", (Event.BELIEFS,)),
    Rule("Decimate", "Occupy the most probable nodes.", (Event.DECIMATE,)),
)
_REDUCTIONS = (
    Rule("Force", "Occupy an observer that some node cannot do without.", (Event.FORCED,)),
    Rule("Rule out", "Leave a node empty if another does as much.", (Event.BARRED,)),
    Rule("Excuse", "Forget a node that is bound to be observed.", (Event.EXCUSED,)),
    Rule("Search", "Look for the best set for what is left.", (Event.SEARCH,)),
)
_BY_METHOD = {
    "glr": (*_LEAF_RULES, _STOP),
    "greedy": (_GREEDY,),
    "hybrid": (*_LEAF_RULES, _GUESS),
    "bpd": _DECIMATION,
    "best": _REDUCTIONS,
    "exact": _REDUCTIONS,
}
_BORROWED = (_PINS, _LEAF_REMOVAL, _GREEDY, *_DECIMATION, *_REDUCTIONS)
"""Listed before a method's own if a run uses them."""


def rules_of(recording: Recording, timeline: Timeline) -> dict[str, Any]:
    """The method's title, the name and text of each rule, and for each step the indices of the rules at work."""
    events, own = recording.replay.events, _BY_METHOD.get(recording.run.method, ())
    if recording.problem.zero_injection is not None:  # its search records no reductions
        own = (own[-1], _INFERENCE)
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
    if rule is _INFERENCE and problem.rule == "power":
        return "Observe the last unobserved neighbour of an observed zero-injection bus."
    if rule is _GREEDY and problem.connected:
        return "Grow the backbone by its best neighbour."
    if rule is _GREEDY and problem.costs is not None:
        return "Occupy a node that serves the most for its cost."
    if rule is _GREEDY and problem.fold > 1:
        return "Occupy a node that serves the most that lack an observer."
    if rule.events == (Event.LEAF,) and problem.follows_arcs(recording.graph):
        return "Occupy the only node that points to a dead end."
    return rule.text
