"""One round of BPD opened into its sweeps, in the form of a run whose steps are the sweeps."""

from collections import deque
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from explorer.drawing.pictures import ReplayPicture
from explorer.layouts.placement import Placement
from explorer.story.timeline import Timeline
from solvers.algorithms.replay import NEVER, NEVER_STEP, Event, Replay
from solvers.analysis.needs import Rounds
from solvers.graph import Graph
from solvers.support.progress import Progress
from solvers.support.wording import counted

MOST_NODES_SWEPT = 2000

_MOST_LINKS_WITH_NEEDS = 12_000
_SHOWN_AT_EACH_END = 75
"""Of very many sweeps, those in the middle are passed over."""
_SETTLED = 0.01
_WINDOW, _LEAST_SWING = 10, 0.1
"""A node swings if, within so many sweeps, its probability has moved this much further than it has got."""
_SECONDS_IN_ALL, _SLOWEST_PACE = 25, 1.5


@dataclass(frozen=True, eq=False)
class Sweeps:
    frame: int
    """The run's frame that the round ends in."""
    numbers: list[int]
    """The sweep that each step shows."""
    changes: list[float]
    """For each step, the largest change of a need."""
    swinging: list[np.ndarray]
    timeline: Timeline
    replay: Replay

    def story(self) -> dict[str, Any]:
        """What the player needs besides the usual."""
        pace = max(len(self.numbers) / _SECONDS_IN_ALL, _SLOWEST_PACE)
        return {"pace": pace, "sweepNumbers": self.numbers, "changes": self.changes, "action": "Back to the run"}


def sweeps_of(
    graph: Graph, replay: Replay, timeline: Timeline, rounds: Rounds, frame: int, progress: Progress
) -> Sweeps:
    number = sorted(replay.beliefs).index(frame)
    total, recent = rounds.sweeps_in(number), deque[np.ndarray](maxlen=_WINDOW + 1)
    before = np.empty(0)
    numbers, changes, swinging, beliefs, needs = [], [], [], {}, {}
    for sweep, now in enumerate(rounds.each_sweep(number, progress)):
        recent.append(now.probabilities)
        change, before = float(np.abs(now.needs - before).max(initial=0)) if sweep else 0.0, now.needs
        if _SHOWN_AT_EACH_END < sweep <= total - _SHOWN_AT_EACH_END:
            continue
        moves = np.diff(recent, axis=0)
        detours = np.abs(moves).sum(axis=0) - np.abs(moves.sum(axis=0))
        numbers.append(sweep)
        changes.append(change)
        # The first sweeps of any network overshoot.
        swinging.append(
            now.remainder.nodes[(detours > _LEAST_SWING) & (sweep >= min(2 * _WINDOW, max(total, _WINDOW)))]
        )
        beliefs[len(numbers)] = np.rint(255 * now.probabilities).astype(np.uint8)
        if graph.link_count <= _MOST_LINKS_WITH_NEEDS:
            needs[len(numbers)] = now.remainder.need_bytes(graph, rounds.price)
    sentences = [
        f"Round {number + 1}, sweep {sweep:,} of {total:,}: {_sentence(number, sweep, total, change, len(nodes))}"
        for sweep, change, nodes in zip(numbers, changes, swinging, strict=True)
    ]
    return Sweeps(frame, numbers, changes, swinging, *_held_still(replay, timeline, frame, sentences, beliefs, needs))


def _sentence(number: int, sweep: int, total: int, change: float, swinging: int) -> str:
    if sweep == 0:
        if number:
            return "The needs are those of the last round, and do not know its picks yet."
        return "No node needs another yet. In each sweep, every node tells each neighbour how much it needs it."
    if change < _SETTLED:
        return f"The needs have settled. None changes by more than {_SETTLED}."
    moved = f"The largest change of a need is {change:.2f}."
    if swinging:
        ending = " They have not settled, and BPD picks from this last sweep." if sweep == total else ""
        return f"{counted(swinging, 'node keeps', 'nodes keep')} swinging to and fro (ringed). {moved}{ending}"
    if sweep <= 3 and not number:
        return f"The nodes with the fewest neighbours ask loudest, since they have the fewest to turn to. {moved}"
    return f"A node that hears of a likely observer needs its other neighbours less, and the news spreads. {moved}"


def _held_still(
    replay: Replay,
    timeline: Timeline,
    frame: int,
    sentences: list[str],
    beliefs: dict[int, np.ndarray],
    needs: dict[int, np.ndarray],
) -> tuple[Timeline, Replay]:
    """All that was settled by this frame is so from the start, and nothing else ever is."""
    has_happened = [times <= frame for times in (replay.occupied_at, replay.observed_at, replay.removed_at)]
    occupied, observed, removed = (np.where(flags, 0, NEVER_STEP).astype(np.uint16) for flags in has_happened)
    frames, members = np.arange(1, len(sentences) + 1), np.count_nonzero(has_happened[0])
    unobserved = np.count_nonzero(~has_happened[1])
    counts = (np.full(len(frames), count) for count in (members, len(occupied) - members - unobserved, unobserved))
    times = {"occupied_at": occupied, "observed_at": observed, "removed_at": removed, "core_step": NEVER_STEP}
    steps = {"last_frames": frames, "belief_frames": frames, "sentences": sentences}
    changes: dict[str, Any] = times | steps | dict(zip(("occupied", "observed", "unobserved"), counts, strict=True))
    return replace(timeline, **changes), replace(
        replay,
        occupied_at=np.where(has_happened[0], replay.occupied_at, NEVER).astype(np.int32),
        removed_at=np.where(has_happened[2], 0, NEVER),
        events=np.append(Event.START, np.full(len(frames), Event.BELIEFS)),
        beliefs=beliefs,
        needs=needs,
    )


@dataclass(frozen=True, eq=False)
class SweepPicture(ReplayPicture):
    sweeps: Sweeps = field(kw_only=True)

    @classmethod
    def showing(cls, graph: Graph, placement: Placement, sweeps: Sweeps) -> "SweepPicture":
        places = placement.positions
        more: dict[str, Any] = {"placement": placement, "sweeps": sweeps, "problem": sweeps.timeline.problem}
        return cls(graph, places, places, sweeps.timeline, sweeps.replay, **more)

    def swinging_at(self, step: int) -> np.ndarray:
        return self.sweeps.swinging[step]

    def extras(self) -> dict[str, Any]:
        return super().extras() | {"swinging": self.sweeps.swinging}
