"""The few rules by which each method can be told, with the events of a replay that they explain."""

from typing import NamedTuple

from solvers.algorithms.replay import Event


class Rule(NamedTuple):
    name: str
    text: str
    events: tuple[Event, ...]


LEAF_RULES = (
    Rule("Rule 0", "Occupy a node that no other can observe.", (Event.ISOLATED,)),
    Rule("Rule 1", "Occupy the neighbour of an unobserved leaf.", (Event.LEAF,)),
    Rule("Rule 2", "Cut off an observed node that can help only one.", (Event.CUT,)),
    Rule("Rule 3", "Drop an observed node that can help nobody.", (Event.DROP,)),
)
_LEAF_EVENTS = (Event.ISOLATED, Event.LEAF, Event.CUT, Event.DROP, Event.CORE)
LEAF_REMOVAL = Rule("Remove leaves", "Make safe moves while there are any.", _LEAF_EVENTS)
STOP = Rule("Stop", "If no rule applies, what is left is the core.", (Event.CORE,))
GUESS = Rule("If stuck", "Occupy a node that observes the most.", (Event.CORE, Event.GREEDY))
PICK = Rule("Pick", "Occupy a node that newly observes the most.", (Event.GREEDY,))
PINNING = Rule("Pins", "Occupy the nodes that you pinned.", (Event.PINNED,))
INFERENCE = Rule("Infer", "Observe the last unobserved node around a zero-injection bus.", (Event.INFERRED,))
DECIMATION = (
    Rule("Estimate", "Pass messages to find each node's probability.", (Event.BELIEFS,)),
    Rule("Decimate", "Occupy the most probable nodes.", (Event.DECIMATE,)),
)
REDUCTIONS = (
    Rule("Force", "Occupy an observer that some node cannot do without.", (Event.FORCED,)),
    Rule("Rule out", "Leave a node empty if another does as much.", (Event.BARRED,)),
    Rule("Excuse", "Forget a node that is bound to be observed.", (Event.EXCUSED,)),
    Rule("Search", "Look for the best set for what is left.", (Event.SEARCH,)),
)
