"""What became of each node in a run, when and why."""

import math
from functools import cached_property
from typing import Any

import numpy as np

from solvers.algorithms.nearest_members import first_observers, has_distances, nearest_by_distance, seen_by_nearest
from solvers.algorithms.replay import NEVER, NEVER_STEP, Event, Replay, Steps
from solvers.graph import Graph, labels_of
from solvers.problem.definition import RULES, Problem
from solvers.support.wording import shortened
from solvers.variants.orders import needless_members, observed_and_lost

_WHY_OCCUPIED = {
    Event.ISOLATED: "no neighbour left to observe it (rule 0)",
    Event.LEAF: "the only neighbour of a leaf (rule 1)",
    Event.GREEDY: "the highest impact",
    Event.DECIMATE: "among the most probable",
    Event.PINNED: "pinned",
    Event.FORCED: "the last possible observer of a node",
    Event.SEARCH: "found by search",
    Event.CHOSEN: "next in the order",
}
_RIVALS_RULED_OUT = "the observer that was kept for a node, after others that are no better were ruled out"
_WHY_EMPTY = {
    Event.SEARCH: "not needed by the search",
    Event.CHOSEN: "not chosen",
    Event.CUT: "only one neighbour left to observe (rule 2)",
    Event.DROP: "nobody left to observe (rule 3)",
}
_WHY_ALONG_ARCS = {
    Event.ISOLATED: "no arrow left that could bring an observer",
    Event.LEAF: "the only one to point to a node with nobody else to observe",
    Event.CUT: "points to only one unobserved node",
    Event.DROP: "points to no unobserved node",
}
_WHY_WITH_DEMAND = {
    Event.START: "has no link to cover",
    Event.ISOLATED: "fewer neighbours left than it lacked (rule 0)",
    Event.FORCED: "one of the last possible observers of a node",
}
STATES = ("occupied", "observed", "core", "unobserved", "no target", "inferred")


class NodeFacts:
    def __init__(self, graph: Graph, problem: Problem, replay: Replay) -> None:
        self._graph, self._problem, self._replay = graph, problem, replay

    @cached_property
    def by_nearest(self) -> Replay:
        """The replay from which to tell each node's one observer."""
        return seen_by_nearest(self._graph, self._problem, self._replay)

    @cached_property
    def observers(self) -> np.ndarray:
        """For each node, the first of its nearest members, or −1. A member is its own observer."""
        return first_observers(self._graph, self.by_nearest)

    @cached_property
    def distances(self) -> np.ndarray | None:
        """From each target to its observer, or NaN. None if the network has no lengths."""
        if not has_distances(self._graph, self._problem):
            return None
        found = nearest_by_distance(self._graph, self._problem, self._replay.occupied_at != NEVER)[1]
        return np.where(self._problem.target_flags(self._graph), found, np.nan)

    @cached_property
    def probabilities(self) -> np.ndarray:
        """BP's last estimate before each node was settled, or NaN."""
        latest, live = np.full(self._graph.node_count, np.nan, np.float32), np.arange(self._graph.node_count)
        for frame, beliefs in self._replay.beliefs.items():
            live = live[self._replay.removed_at[live] > frame]
            latest[live] = beliefs / 255
        return latest

    @cached_property
    def observed_and_lost(self) -> np.ndarray:
        """Two rows: how many targets each member observes, and how many would be lost without it. Others have −1."""
        rows = np.full((2, self._graph.node_count), -1)
        rows[:, self._replay.occupied_at != NEVER] = observed_and_lost(self._graph, self._problem, self._replay)
        return rows

    @cached_property
    def needless(self) -> np.ndarray:
        members = np.flatnonzero(self._replay.occupied_at != NEVER)
        return needless_members(self._graph, self._problem, members, self.observed_and_lost[1, members])

    def reason(self, node: int) -> str:
        replay = self._replay
        if replay.removed_at[node] == NEVER:
            return "in the core" if replay.observed_at[node] == NEVER else "next to the core"
        if node in self._problem.pins.forbidden:
            return "forbidden"
        if self._problem.sites is not None and not self._problem.sites[node]:
            return "a client, which cannot be occupied"
        if replay.barred_at is not None and replay.barred_at[node] != NEVER:
            return "another node would observe all that it could"
        if replay.inference and replay.inference.measured_at[node] == NEVER:
            bus = shortened(labels_of(self._graph, [replay.inference.buses[node]])[0])
            return f"inferred at bus {bus}, by {RULES[self._problem.rule]}"
        event = Event(replay.events[replay.removed_at[node]])
        if self._problem.follows_arcs(self._graph) and event in _WHY_ALONG_ARCS:
            return _WHY_ALONG_ARCS[event]
        if self._problem.demand != 1 and event in _WHY_WITH_DEMAND:
            return _WHY_WITH_DEMAND[event]
        if replay.occupied_at[node] != NEVER:
            return _RIVALS_RULED_OUT if event == Event.FORCED and self._had_rivals(node) else _WHY_OCCUPIED[event]
        if replay.inference:
            return "measured by a member next to it"
        if self._problem.budget is not None:
            return "not chosen within the budget"
        return _WHY_EMPTY.get(event, "nobody left to observe")

    def _had_rivals(self, node: int) -> bool:
        """Whether the node that forced this one had observers to spare at the start.

        The reductions keep one minimum set, not all, so another minimum set may then hold a rival instead.
        """
        witness, sight, problem = self._replay.witness[node], self._replay.sight, self._problem
        starts, entries = sight.observers if sight else (self._graph.indptr, self._graph.indices)
        observers = entries[starts[witness] : starts[witness + 1]].tolist() + ([] if sight else [witness])
        return sum(each not in problem.pins.forbidden for each in observers) > problem.fold

    def states(self, nodes: np.ndarray) -> np.ndarray:
        """Return the final states of these nodes, as indices into `STATES`."""
        replay, problem = self._replay, self._problem
        cases = [times[nodes] != NEVER for times in (replay.occupied_at, replay.observed_at)]
        cases.append(~problem.target_flags(self._graph)[nodes])
        states = np.select(cases, [0, 1, 4], 2 if (replay.events == Event.CORE).any() else 3)
        return np.where(replay.inference.measured_at[nodes] == NEVER, 5, states) if replay.inference else states

    def columns(self, nodes: np.ndarray) -> dict[str, list[Any]]:
        """Return the node table's columns for these nodes, with None for a missing value."""
        observers, problem = self.observers[nodes], self._problem
        steps = Steps(self._replay).of(self._replay.removed_at[nodes])
        names = self._graph.names_of(np.maximum(observers, 0))
        columns: dict[str, list[Any]] = {
            "state": [STATES[state] for state in self.states(nodes).tolist()],
            "step": [None if step == NEVER_STEP else step for step in steps.tolist()],
            "reason": [self.reason(node) for node in nodes.tolist()],
            "observer": [name if found >= 0 else None for name, found in zip(names, observers, strict=True)],
            "probability": [
                None if math.isnan(each) else round(each, 3) for each in self.probabilities[nodes].tolist()
            ],
        }
        if self.distances is not None:
            columns["distance"] = [None if math.isnan(each) else each for each in self.distances[nodes].tolist()]
        if problem.sites is not None:
            columns["kind"] = np.where(problem.sites[nodes], "site", "client").tolist()
        if problem.zero_injection is not None:
            columns["zero_injection"] = problem.zero_injection[nodes].astype(int).tolist()
        if problem.targets is not None:
            columns["target"] = problem.targets[nodes].tolist()
        if problem.costs is not None:
            has_cost = True if problem.sites is None else problem.sites[nodes]
            columns["cost"] = np.where(has_cost, problem.costs[nodes].astype(object), np.array(None)).tolist()
        if problem.weights is not None:
            columns["weight"] = problem.weights[nodes].tolist()
        for title, counts in zip(("observes", "lost"), self.observed_and_lost[:, nodes].tolist(), strict=True):
            columns[title] = [None if count < 0 else count for count in counts]
        return columns

    def as_frame(self) -> Any:
        import pandas as pd

        nodes, labels = np.arange(self._graph.node_count), self._graph.labels
        columns = ({"label": list(labels)} if labels else {}) | self.columns(nodes)
        index = pd.Index(self._graph.names_of(nodes), name="name", tupleize_cols=False)
        table = pd.DataFrame(columns, index).astype(
            {"step": "Int64", "observes": "Int64", "lost": "Int64", "probability": float}
        )
        # Beside a missing observer, pandas would turn whole numbers into fractions.
        return table.assign(observer=pd.Series(columns["observer"], index, object))
