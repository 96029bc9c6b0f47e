"""Running the Markov chain a reel at a time: at the slider's x, or through a schedule of cooling."""

from collections import Counter, deque
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from explorer.drawing.film import MOST_NODES_DRAWN
from solvers.graph import Graph
from solvers.problem.definition import PLAIN, Problem
from solvers.support.progress import Progress
from solvers.theory.markov_chain import NO_HOP, Chain

Trace = tuple[tuple[float, float], ...]
"""Values of x, each with the occupied share that was measured there."""

RUN_TITLES = {"play": "Played", "fast": "Cooled fast", "slow": "Cooled slowly"}

FRAMES_PER_SECOND, FRAMES_PER_REEL = 24, 6
WARMEST, COLDEST = 2.0, 12.0
COOLING_STEPS = {"fast": 1.0, "slow": 0.25}
"""How far x rises from one reel to the next."""

_SWEEPS_TO_SETTLE = 20
_MOVES_TO_OPEN, _MOST_SWEEPS_TO_OPEN = 5_000_000, 1000
"""The first set stands beside the theory's curve, so it gets longer to settle than the start of a cooling."""
_MOST_SWEEPS, _FEWEST_SWEEPS, _MOVES_PER_FRAME = 20, 4, 100_000
"""Where single moves are not the subject, a frame has these moves, but only from the fewest to the most sweeps."""
_NODES_AT_FULL_PACE = 400
"""A smaller network plays less than a sweep in a frame, so that the eye can follow each move."""
_SETS_TALLIED_IN_A_FRAME = 4
_MOST_HOPS_DRAWN = 12
_MOST_SIZES_KEPT = 2000


@dataclass(frozen=True, eq=False)
class Frame:
    """Its arrays are of the nodes that are drawn, and its numbers of the whole network."""

    x: float
    size: int
    members: np.ndarray
    """One bit for each node."""
    hops: np.ndarray
    """Some of those since the frame before, as rows of the node left and the node reached."""


@dataclass(frozen=True, eq=False)
class Reel:
    """A few frames at one x, with what has been measured up to their end."""

    run: str
    frames: tuple[Frame, ...]
    trace: Trace
    often: np.ndarray
    """How often each drawn node was occupied at this x, from 0 to 255."""
    samples: int
    is_last: bool
    """Whether it ends a cooling."""

    @property
    def x(self) -> float:
        return self.frames[0].x


class Order(NamedTuple):
    """What the next reel is to be."""

    run: str
    """Either "play" or a key of `COOLING_STEPS`."""
    is_start: bool = False
    x: float = WARMEST
    """A cooling has its own."""
    is_tallying: bool = False


class Sampler:
    """Only one thread may use it at a time. What it returns never changes."""

    def __init__(self, graph: Graph, problem: Problem = PLAIN) -> None:
        self._graph, self._problem, self._stride, self._chain = (
            graph,
            problem,
            stride_for(graph),
            Chain(graph, 0, problem),
        )
        self._coolings = Counter[str]()
        self._played: dict[float, float] = {}
        self._cooled: dict[float, float] = {}
        self._begin_at(WARMEST)

    def opening(self, x: float, progress: Progress) -> Reel:
        """One frame, to show before anything is played."""
        self._begin_at(x)
        sweeps = np.clip(_MOVES_TO_OPEN // max(self._graph.node_count, 1), _SWEEPS_TO_SETTLE, _MOST_SWEEPS_TO_OPEN)
        self._settle(progress, int(sweeps))
        return self._reel("play", (self._frame(0),), self._played)

    def next_reel(self, order: Order, progress: Progress) -> Reel:
        if order.run == "play":
            trace = self._played
            if order.x != self._x:
                self._begin_at(order.x)
        elif order.is_start:
            # The first cooling of each kind is the same for everybody, whatever was played before.
            self._coolings[order.run] += 1
            self._chain = Chain(self._graph, self._coolings[order.run], self._problem)
            trace = self._cooled = {}
            self._begin_at(WARMEST)
            self._settle(progress)
        else:
            trace = self._cooled
            self._begin_at(min(self._x + COOLING_STEPS[order.run], COLDEST))
        frames: list[Frame] = []
        for _ in range(FRAMES_PER_REEL):
            progress("Sampling", len(frames) / FRAMES_PER_REEL)
            sets = _SETS_TALLIED_IN_A_FRAME if order.is_tallying and order.run == "play" else 1
            frames += [self._frame(self._sweeps_per_frame(order) / sets) for _ in range(sets)][-1:]
        # The earlier half still remembers the x before.
        trace[self._x] = float(np.mean(list(self._sizes)[len(self._sizes) // 2 :])) / max(self._graph.node_count, 1)
        return self._reel(order.run, tuple(frames), trace)

    def cooling(self, run: str, progress: Progress) -> list[Reel]:
        reels = [self.next_reel(Order(run, is_start=True), progress)]
        while not reels[-1].is_last:
            reels.append(self.next_reel(Order(run), progress))
        return reels

    def _sweeps_per_frame(self, order: Order) -> float:
        count = max(self._graph.node_count, 1)
        if order.run == "slow" or (order.run == "play" and order.is_tallying):
            return min(max(_MOVES_PER_FRAME // count, _FEWEST_SWEEPS), _MOST_SWEEPS)
        return 1 if order.run == "fast" else min(count / _NODES_AT_FULL_PACE, 1)

    def _begin_at(self, x: float) -> None:
        self._x, self._samples, self._sizes = x, 0, deque[int](maxlen=_MOST_SIZES_KEPT)
        self._tally = np.zeros(len(self._chain.occupied[:: self._stride]), np.int32)

    def _settle(self, progress: Progress, sweeps: int = _SWEEPS_TO_SETTLE) -> None:
        for part in range(_SWEEPS_TO_SETTLE):
            progress("Sampling", part / _SWEEPS_TO_SETTLE)
            self._chain.advance(self._x, sweeps / _SWEEPS_TO_SETTLE)

    def _frame(self, sweeps: float) -> Frame:
        chain, before = self._chain, self._chain.occupied.copy()
        chain.advance(self._x, sweeps)
        members, arrived = chain.occupied[:: self._stride], np.flatnonzero(chain.occupied & ~before)
        hops = np.column_stack([chain.came_from[arrived], arrived])
        hops = hops[(hops[:, 0] != NO_HOP) & (hops % self._stride == 0).all(axis=1)] // self._stride
        self._tally += members
        self._samples += 1
        self._sizes.append(chain.size)
        drawn = hops[:: -(-len(hops) // _MOST_HOPS_DRAWN) or 1].astype(np.int32)
        return Frame(self._x, chain.size, np.packbits(members, bitorder="little"), drawn)

    def _reel(self, run: str, frames: tuple[Frame, ...], trace: dict[float, float]) -> Reel:
        often, is_last = as_bytes(self._tally / self._samples), run != "play" and self._x == COLDEST
        return Reel(run, frames, tuple(sorted(trace.items())), often, self._samples, is_last)


def stride_for(graph: Graph) -> int:
    return -(-graph.node_count // MOST_NODES_DRAWN) or 1


def as_bytes(shares: np.ndarray) -> np.ndarray:
    return (255 * shares).round().astype(np.uint8)
