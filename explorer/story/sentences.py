"""The sentence for each step: what happened, and why."""

import numpy as np

from explorer.story.problem_sentence import full_verdict
from solvers.algorithms.replay import NEVER, Event
from solvers.graph import Graph, labels_of
from solvers.runs.run import Recording
from solvers.support.wording import counted, shortened
from solvers.theory.replica import Estimate

# Each event's sentence for one node, and for several.
_SENTENCES = {
    Event.ISOLATED: (
        "Node {node} has no neighbour left that could observe it, so it must be occupied (rule 0).",
        "{count:,} isolated nodes have no neighbour that could observe them, so they must be occupied (rule 0).",
    ),
    Event.LEAF: (
        "Leaf {witness} forces its only neighbour: {node} observes all that the leaf could, so it is occupied "
        "(rule 1). That observes {observed}.",
        "Leaves force {count:,} neighbours: each observes all that its leaf could, so it is occupied (rule 1). "
        "That observes {observed}.",
    ),
    Event.CUT: (
        "Node {node} is observed and could only help {witness}, which can do as much for itself. "
        "It stays empty, and their link is cut (rule 2).",
        "{count:,} observed nodes could each help only one neighbour, which can do as much for itself. "
        "They stay empty, and those links are cut (rule 2).",
    ),
    Event.DROP: (
        "Node {node} is observed and has nobody left to observe, so it stays empty and drops out (rule 3).",
        "{count:,} observed nodes have nobody left to observe, so they stay empty and drop out (rule 3).",
    ),
    Event.GREEDY: ("Greedy occupies {node}, because it observes {observed} and no other node would observe more.",),
    Event.CHOSEN: ("Node {node} is next in the order, and is occupied. That observes {observed}.",),
    Event.DECIMATE: (
        "BPD occupies {node}, the node most likely to be in a smallest set. That observes {observed}.",
        "BPD occupies the {count:,} nodes most likely to be in a smallest set. That observes {observed}.",
    ),
    Event.PINNED: (
        "You pinned {node} as occupied. That observes {observed}.",
        "The {count:,} nodes that you pinned are occupied. That observes {observed}.",
    ),
    Event.FORCED: (
        "Of the nodes not ruled out, only {node} could observe {witness}, so this set takes it. "
        "That observes {observed}.",
        "Of the nodes not ruled out, {count:,} are each the only observer of some node, so this set takes them. "
        "That observes {observed}.",
    ),
    Event.BARRED: (
        "Node {node} is ruled out, because another node would observe all that it still could.",
        "{count:,} nodes are ruled out, because for each another node would observe all that it still could.",
    ),
    Event.EXCUSED: (
        "Node {node} needs no more thought: whichever node observes a certain other one is bound to observe it too.",
        "{count:,} nodes need no more thought: whichever nodes observe the rest are bound to observe them too.",
    ),
    Event.SEARCH: (
        "No reduction applies any more. A search of what is left occupies {node}.",
        "No reduction applies any more. A search of what is left occupies {count:,} nodes.",
    ),
    Event.INFERRED: (
        "The currents at bus {witness} add up to zero, and around it only {node} was unobserved, so it is inferred.",
        "{count:,} nodes are inferred. Each was the last unobserved one around a zero-injection bus, "
        "such as {node}, around bus {witness}.",
    ),
}

_ALONG_ARCS = {
    Event.ISOLATED: (
        "No arrow that could bring an observer points to node {node}, so it must be occupied. "
        "That observes {observed}.",
        "No arrow that could bring an observer points to {count:,} nodes, so they must be occupied. "
        "That observes {observed}.",
    ),
    Event.LEAF: (
        "Only {node} points to {witness}, which has nobody else to observe. So {node} is at least as good a choice, "
        "and is occupied. That observes {observed}.",
        "{count:,} nodes are each the only one to point to some node that has nobody else to observe. They are at "
        "least as good a choice, and are occupied. That observes {observed}.",
    ),
    Event.CUT: (
        "Node {node} is observed and points to just one unobserved node, {witness}, which can do as much for itself. "
        "It stays empty, and that arrow is cut.",
        "{count:,} observed nodes each point to just one unobserved node, which can do as much for itself. "
        "They stay empty, and those arrows are cut.",
    ),
    Event.DROP: (
        "Node {node} is observed and points to no unobserved node, so it stays empty and drops out.",
        "{count:,} observed nodes point to no unobserved node, so they stay empty and drop out.",
    ),
}
_WITH_COSTS = {
    Event.GREEDY: ("Greedy occupies {node}, which serves the most nodes for its cost. That observes {observed}.",),
    Event.BARRED: (
        "Node {node} is ruled out, because another that costs no more would observe all that it still could.",
        "{count:,} nodes are ruled out: for each, another that costs no more would observe all that it still could.",
    ),
}
_WITH_FOLD = {
    Event.GREEDY: (
        "Greedy occupies {node}, which serves the most nodes that lack an observer. That completes {observed}.",
    ),
    Event.FORCED: (
        "Node {witness} needs all the observers that it could still have, so {node} is occupied.",
        "{count:,} nodes are occupied, because some node needs all the observers that it could still have.",
    ),
}
_WITH_DEMAND = {
    Event.ISOLATED: (
        "Node {node} has fewer neighbours left than it still lacks, so it must be occupied (rule 0). "
        "That completes {observed}.",
        "{count:,} nodes have fewer neighbours left than they still lack, so they must be occupied (rule 0). "
        "That completes {observed}.",
    ),
    Event.LEAF: (
        "Leaf {witness} lacks one observer, and has only {node} left. That helps all that the leaf could, so it is "
        "occupied (rule 1). That completes {observed}.",
        "Leaves that lack one observer force their {count:,} last neighbours, each of which helps all that its leaf "
        "could (rule 1). That completes {observed}.",
    ),
    Event.GREEDY: (
        "Greedy occupies {node}, which makes up the most of what it and its neighbours lack. "
        "That completes {observed}.",
    ),
    Event.FORCED: _WITH_FOLD[Event.FORCED],
    **{
        event: tuple(each.replace("That observes", "That completes") for each in _SENTENCES[event])
        for event in (Event.DECIMATE, Event.PINNED, Event.CHOSEN)
    },
}
_WITH_WEIGHTS = {
    Event.GREEDY: ("Greedy occupies {node}, which gains the most weight for its cost. That observes {observed}.",)
}
_IN_A_BACKBONE = {Event.GREEDY: ("Greedy grows the backbone by {node}, its best neighbour. That observes {observed}.",)}
_WITH_INFERENCE = {Event.GREEDY: ("Greedy occupies {node}, which measures {observed}. No other would measure more.",)}
_WITHOUT_REDUCTIONS = {Event.SEARCH: ("A search occupies {node}.", "A search occupies {count:,} nodes.")}

# What each event adds to a step that holds several.
_CLAUSES = {
    Event.GREEDY: "greedy occupies {} of the highest impact",
    Event.DECIMATE: "BPD occupies {} of the highest probability",
    Event.CHOSEN: "the order goes on with {}",
    Event.LEAF: "leaves force {}",
    Event.ISOLATED: "isolation forces {}",
    Event.CUT: "rule 2 cuts off {}",
    Event.DROP: "rule 3 drops {}",
    Event.PINNED: "your pins occupy {}",
    Event.FORCED: "reductions force {}",
    Event.BARRED: "reductions rule out {}",
    Event.EXCUSED: "reductions excuse {}",
    Event.SEARCH: "a search occupies {}",
    Event.INFERRED: "inference reveals {}",
}


class Narrator:
    def __init__(self, graph: Graph, recording: Recording) -> None:
        self._graph, self._run, self._replay = graph, recording.run, recording.replay
        replay, frame_count = self._replay, len(self._replay.events)
        self._problem = problem = recording.problem
        self._sentences = dict(_SENTENCES)
        for applies, sentences in (
            (problem.follows_arcs(graph), _ALONG_ARCS),
            (replay.inference is not None, _WITH_INFERENCE),
            (problem.fold > 1, _WITH_FOLD),
            (problem.demand != 1, _WITH_DEMAND),
            (problem.costs is not None, _WITH_COSTS),
            (problem.weights is not None, _WITH_WEIGHTS),
            (problem.connected, _IN_A_BACKBONE),
            (replay.barred_at is None, _WITHOUT_REDUCTIONS),
        ):
            if applies:
                self._sentences |= sentences
        self._verdict, self._is_judged = full_verdict(recording), recording.method.is_judged
        self._whom = "target" if "targets" in problem.variants else "node" if problem.sites is None else "client"
        self._observed = np.bincount(replay.observed_at[replay.observed_at != NEVER], minlength=frame_count)
        # A frame is about the nodes that it occupies or, if its rule occupies none, those that it removes.
        settled = np.flatnonzero(replay.removed_at != NEVER)
        frames = replay.removed_at[settled]
        acted = (replay.occupied_at[settled] != NEVER) | np.isin(replay.events, (Event.CUT, Event.DROP))[frames]
        self._acted = np.bincount(frames[acted], minlength=frame_count)
        self._example = np.zeros(frame_count, np.int32)
        self._example[frames[acted]] = settled[acted]
        self._witness = replay.witness
        inferred_at: np.ndarray | None = None
        if replay.inference:
            self._witness = replay.inference.buses
            inferred_at = np.where(replay.inference.buses >= 0, replay.observed_at, NEVER)
        for times in (replay.barred_at, replay.excused_at, inferred_at):
            if times is not None:
                nodes = np.flatnonzero(times != NEVER)
                self._acted += np.bincount(times[nodes], minlength=frame_count)
                self._example[times[nodes]] = nodes

    def tell(self, first: int, last: int) -> str:
        """The sentence for the frames `first` to `last`."""
        text = self._frame(last) if first == last else self._frames(first, last)
        if last < len(self._replay.events) - 1 or not self._graph.node_count:
            return text
        if self._problem.budget is not None or (self._is_judged and not self._run.valid):
            return f"{text} Set size: {self._verdict}."
        if self._run.dominating:
            return f"{text} All {self._whom}s are observed. Set size: {self._verdict}."
        return f"{text} Leaf removal stops here, with {self._run.size:,} occupied and the job not finished."

    def _frame(self, frame: int) -> str:
        event, count = Event(self._replay.events[frame]), self._acted[frame]
        if event == Event.START:
            if not self._graph.node_count:
                return "The network has no nodes, so the empty set dominates it."
            whom = "node with a link" if self._observed[0] else self._whom
            barred = " A forbidden node does not count as a possible observer." * bool(self._problem.pins.forbidden)
            return f"Nothing is occupied yet, so every {whom} is unobserved.{barred}"
        if event == Event.CORE:
            core = self._graph.node_count - self._observed[:frame].sum()
            end = (
                "No rule applies any more"
                if self._problem.variants or self._problem.pins
                else "No leaf or isolated node is left"
            )
            return f"{end}. The {core:,} nodes still unobserved are the core."
        if event == Event.BELIEFS:
            beliefs = self._replay.beliefs[frame]
            return (
                f"Belief propagation estimates how likely each of {counted(len(beliefs), 'remaining node')} is "
                f"to be in a smallest set. The highest probability is {beliefs.max() / 255:.2f}."
            )
        node = self._example[frame]
        return self._sentences[event][int(count > 1)].format(
            count=count,
            node=self._name(node),
            witness=self._name(self._witness[node]),
            observed=counted(self._observed[frame], f"more {self._whom}"),
        )

    def _frames(self, first: int, last: int) -> str:
        span = slice(first, last + 1)
        counts = np.bincount(self._replay.events[span], self._acted[span], len(Event)).astype(int)
        clauses = [text.format(counted(counts[event], "node")) for event, text in _CLAUSES.items() if counts[event]]
        observed = counted(int(self._observed[span].sum()), f"more {self._whom}")
        return f"Several moves at once: {', '.join(clauses)}. That observes {observed}."

    def _name(self, node: int) -> str:
        return shortened(labels_of(self._graph, [node])[0])


def estimated_minimum(estimate: Estimate, recording: Recording) -> tuple[float, str]:
    """As a number and in words. The theory is for a typical network, so it gives way to what is proved of this one."""
    run, typical = recording.run, estimate.minimum * recording.graph.node_count
    size = float(min(max(typical, run.lower_bound), run.size))
    if round(size) == round(typical):
        return size, f"about {size:,.0f}, by the theory of this model"
    end, side = ("the lower bound", "smaller") if typical < size else ("this set's size", "larger")
    return size, f"about {size:,.0f}, {end}; a typical network of this model has a {side} one"
