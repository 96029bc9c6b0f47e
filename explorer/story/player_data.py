"""What the player and its followers know about a run."""

from typing import Any

import numpy as np

from explorer.story.timeline import Timeline
from solvers.algorithms.leaf_removal import leaf_removal_steps
from solvers.algorithms.replay import NEVER, Event
from solvers.graph import Graph
from solvers.problem.definition import Problem
from solvers.runs.methods import DECIMATION, GUESS, INFERENCE, LEAF_REMOVAL, LEAF_RULES, PICK, PINNING, REDUCTIONS, Rule
from solvers.runs.run import Recording
from solvers.theory.percolation import Prediction

_MOST_ROUNDS = 400
_BORROWED = (PINNING, LEAF_REMOVAL, PICK, *DECIMATION, *REDUCTIONS)
"""Listed before a method's own if a run uses them."""
_WITH_DEMAND = {
    LEAF_RULES[0]: "Occupy a node with fewer neighbours left than it lacks.",
    LEAF_RULES[1]: "Occupy the last neighbour of a node that lacks one.",
    **dict.fromkeys((PICK, GUESS), "Occupy a node that makes up the most of what is lacking."),
}


def player_data(
    graph: Graph, recording: Recording, timeline: Timeline, prediction: Prediction | None
) -> dict[str, Any]:
    return {
        "nodes": graph.node_count,
        "sentences": timeline.sentences,
        "occupied": timeline.occupied.tolist(),
        "observed": timeline.observed.tolist(),
        "unobserved": timeline.unobserved.tolist(),
        "hasBeliefs": bool(recording.replay.beliefs),
        **legend_flags(recording.problem),
        "methods": [rules_of(recording, timeline)],
        "coreStep": timeline.core_step,
        "theory": prediction and _theory(graph, recording, timeline, prediction),
        "component": timeline.component,
        **_about_tokens(recording, timeline),
    }


def _about_tokens(recording: Recording, timeline: Timeline) -> dict[str, Any]:
    """How many witnesses each step has piled up, and whether there are other tokens."""
    if (proof := recording.proof) is None:
        return {}
    is_witness, count = (
        (proof.parts == proof.part.denominator) & (recording.problem.costs is None),
        len(timeline.sentences),
    )
    found = np.bincount(np.minimum(timeline.observed_at[is_witness], count - 1), minlength=count)
    return {"witnesses": np.cumsum(found).tolist(), "hasSlices": bool(proof.parts[~is_witness].any())}


def legend_flags(problem: Problem) -> dict[str, bool]:
    return {
        "hasTargets": "targets" in problem.variants,
        "hasSites": problem.sites is not None,
        "hasBackbone": problem.connected,
        "hasDemand": problem.demand != 1,
        "hasInference": problem.zero_injection is not None,
    }


def _theory(graph: Graph, recording: Recording, timeline: Timeline, prediction: Prediction) -> dict[str, Any] | None:
    """Percolation theory beside the leaf removal with which the run starts, if it does."""
    replay = recording.replay
    later = np.flatnonzero(replay.events >= Event.CORE)
    frame_count = int(later[0]) if len(later) else len(replay.events)
    if frame_count == 1:
        return None
    rounds = leaf_removal_steps(replay.events[:frame_count])
    measured = np.bincount(rounds[replay.occupied_at[replay.occupied_at < min(frame_count, NEVER)]]) / graph.node_count
    predicted = prediction.steps[:_MOST_ROUNDS]
    round_at = rounds[timeline.last_frames[timeline.last_frames < frame_count]]
    # The theory knows whole rounds, so its line runs through the last step of each.
    ends = np.flatnonzero(np.diff(round_at, append=-1))
    totals = np.cumsum(prediction.occupied_per_step)[np.minimum(round_at[ends], len(prediction.steps) - 1)]
    return {
        "predicted": predicted.T.tolist(),
        "measured": measured[:_MOST_ROUNDS].tolist(),
        "roundAt": round_at.tolist(),
        "occupiedBy": [[0, *ends.tolist()], [0, *totals.tolist()]],
    }


def rules_of(recording: Recording, timeline: Timeline) -> dict[str, Any]:
    """The method's title, the name and text of each rule, and for each step the indices of the rules at work."""
    events, own = recording.replay.events, recording.method.rules
    if recording.problem.zero_injection is not None:  # its search records no reductions
        own = (own[-1], INFERENCE)
    unexplained = set(np.unique(events).tolist()).difference(*(rule.events for rule in own))
    rules = [*(rule for rule in _BORROWED if unexplained.intersection(rule.events)), *own]
    first_frames = np.append(0, timeline.last_frames[:-1] + 1)
    at_work = np.array([np.logical_or.reduceat(np.isin(events, rule.events), first_frames) for rule in rules])
    return {
        "title": recording.method.title,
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
    if problem.demand != 1 and rule in _WITH_DEMAND:
        return _WITH_DEMAND[rule]
    if rule.events == (Event.LEAF,) and problem.follows_arcs(recording.graph):
        return "Occupy the only node that points to a dead end."
    return rule.text
