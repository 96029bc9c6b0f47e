"""A run cut into the steps that the player shows."""

from dataclasses import dataclass

import numpy as np

from explorer.story.sentences import Narrator
from solvers.algorithms.replay import NEVER, Event, Steps
from solvers.graph import Graph
from solvers.problem.definition import Problem
from solvers.runs.run import Recording
from solvers.variants.orders import largest_observed_component


@dataclass(frozen=True)
class Timeline:
    """The first three arrays give a step per node, and the others a value per step. A member counts as observed."""

    occupied_at: np.ndarray
    observed_at: np.ndarray
    removed_at: np.ndarray
    last_frames: np.ndarray
    occupied: np.ndarray
    observed: np.ndarray
    unobserved: np.ndarray
    """These two count the targets that are not occupied."""
    belief_frames: np.ndarray
    """The frame whose probabilities colour the nodes, or zero."""
    sentences: list[str]
    core_step: int
    """The step at which leaf removal stops and leaves a core, or `NEVER_STEP`."""
    barred_at: np.ndarray | None
    excused_at: np.ndarray | None
    """A step per node, for the methods with reductions."""
    measured_at: np.ndarray | None
    """With zero injection, the step from which a member observes each node directly."""
    problem: Problem
    component: list[int]
    """For an order of nodes, the size of the largest observed component at each step. Otherwise empty."""


def timeline_of(graph: Graph, recording: Recording) -> Timeline:
    replay = recording.replay
    frames = np.arange(len(replay.events))
    core_frames = np.flatnonzero(replay.events == Event.CORE)
    grouping = Steps(replay)
    steps, last_frames = grouping.of, grouping.last_frames

    def running_total(times: np.ndarray) -> np.ndarray:
        return np.cumsum(np.bincount(times, minlength=len(last_frames))[: len(last_frames)])

    occupied_at, observed_at = steps(replay.occupied_at), steps(np.minimum(replay.observed_at, replay.occupied_at))
    latest_beliefs = np.maximum.accumulate(np.where(replay.events == Event.BELIEFS, frames, 0))
    barred_at, excused_at = (None if times is None else steps(times) for times in (replay.barred_at, replay.excused_at))
    targets = slice(None) if recording.problem.targets is None else recording.problem.targets
    reached = running_total(observed_at[targets])
    narrator = Narrator(graph, recording)
    first_frames = np.append(0, last_frames[:-1] + 1)
    is_order = recording.method.is_judged and recording.problem.targets is None
    return Timeline(
        component=largest_observed_component(graph, observed_at, len(last_frames)).tolist() if is_order else [],
        occupied_at=occupied_at,
        observed_at=observed_at,
        removed_at=steps(replay.removed_at),
        last_frames=last_frames,
        occupied=running_total(occupied_at),
        observed=reached - running_total(occupied_at[targets]),
        unobserved=len(observed_at[targets]) - reached,
        problem=recording.problem,
        barred_at=barred_at,
        excused_at=excused_at,
        measured_at=steps(replay.inference.measured_at) if replay.inference else None,
        belief_frames=latest_beliefs[last_frames],
        sentences=[narrator.tell(first, last) for first, last in zip(first_frames, last_frames, strict=True)],
        core_step=int(steps(np.append(core_frames, NEVER))[0]),
    )
