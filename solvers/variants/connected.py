"""Connected dominating sets: annealing and rerouting find them, and covers of ever more separators bound them."""

import itertools
from collections.abc import Iterator
from functools import cached_property, partial

import numpy as np

from solvers.errors import InputError
from solvers.graph import Graph, induced_subgraph
from solvers.problem.definition import Pins, Problem, quoted
from solvers.search.cover import Status, choose, opening_position
from solvers.search.incumbent import SearchContext
from solvers.search.schedule import SHORTEST_ATTEMPT
from solvers.support.deadline import Deadline
from solvers.support.heap import new_heap
from solvers.support.progress import silent
from solvers.variants.backbone import Backbone, anneal, grow, new_detour, prune, return_to_best
from solvers.variants.covering import cover_for
from solvers.variants.lazy_search import LazyCover, LazySearch
from solvers.variants.rerouting import Rerouting, member_counts
from solvers.variants.separators import Separators, adjacency, parts_of

_HOT, _COLD, _TEMPERATURES = 0.25, 0.1, 20
"""In the mean cost of a member."""
_PENALTIES = (1e9, 1.3, 2.0)
"""For an unobserved node, in turns. Dense networks need a low one to move at all."""
_FIRST_PASSES, _GROWTH, _MOST_PASSES, _OPENING_COOLINGS = 5, 1.5, 5000, 12
"""At each temperature."""
_MOVES_PER_CHUNK = 100_000
_PRUNING_OVERTIME = 0.5
"""Seconds past the limit for ending a pass over the members, which gains more than anything else in that time."""
_OPENING_SHARE, _QUICK_PROOF_SHARE, _PROOF_SHARE = 0.3, 0.3, 0.85
_MOST_REROUTED = 2500
"""Members in one component. A step of rerouting visits them all, so annealing does better with more."""
_TURN_SHARE, _FAVOUR = 0.1, 2.5
"""A turn's share of the time limit, which is multiplied by the favour for one search, and divided for the other."""
_LARGEST_PROOF, _BOUND_SHARE = 5000, 0.15
"""In a network of more nodes the separators are too many, and a little time goes to the plain problem's bound."""
_MOST_NODES_BRANCHED = 24
"""The usual proof of such a network ends before the prover's process would have started."""
_MOST_LINKS_FOR_MAXSAT, _LONGEST_FIRST_PROOF = 500, 3
"""For at most so many seconds, the user has only greedy's set."""


class ConnectedSearch(LazySearch):
    def __init__(self, graph: Graph, costs: np.ndarray | None, pins: Pins, context: SearchContext) -> None:
        """Every node must have an observer that is not forbidden."""
        super().__init__(context)
        count = graph.node_count
        component = parts_of(adjacency(graph), np.ones(count, bool))
        is_pinned, is_forbidden = np.zeros((2, count), bool)
        is_pinned[list(pins.occupied)] = is_forbidden[list(pins.forbidden)] = True
        _check_reach(graph, component, is_forbidden)
        self._order = order = np.argsort(component, kind="stable")
        self._graph, self._costs = induced_subgraph(graph, order), None if costs is None else costs[order]
        starts = np.append(0, np.cumsum(np.bincount(component)))
        prices = np.ones(count, np.int64) if costs is None else costs[order]
        self._backbone = backbone = Backbone(
            self._graph.indptr, self._graph.indices, starts, prices,
            is_pinned[order], is_forbidden[order], np.zeros(count, bool), np.zeros(count, np.int32),
            np.zeros(count, bool), np.full(len(starts) - 1, 2**62),
        )  # fmt: skip
        self._detour, picks = new_detour(count), np.empty(count, np.int32)
        self.picks = order[picks[: grow(backbone, new_heap(count), picks, context.random)]]
        self._offer(backbone.chosen)
        self._coolings = itertools.count()

    @property
    def members(self) -> np.ndarray:
        return np.sort(self._order[self._backbone.best])

    @property
    def cost(self) -> int:
        return int(self._backbone.best_costs.sum())

    def run(self) -> None:
        deadline = self._context.deadline
        self._prune()
        self._prove_if_small(deadline.part(min(_QUICK_PROOF_SHARE, _LONGEST_FIRST_PROOF / deadline.allowed)))
        is_small = member_counts(self._backbone).max(initial=0) <= _MOST_REROUTED
        opening = deadline.part(_TURN_SHARE if is_small else _OPENING_SHARE)
        for _ in range(_OPENING_COOLINGS):
            self._cool(opening)
        share = _PROOF_SHARE if self._context.is_exact else _QUICK_PROOF_SHARE
        self._prove_by_separators(deadline.part(share if self._graph.node_count <= _LARGEST_PROOF else _BOUND_SHARE))
        if is_small and self._goes_on("Rerouting", deadline):
            self._take_turns()
        while self._goes_on("Annealing", deadline):
            self._cool(deadline.part(1))
        self._prune()

    def _take_turns(self) -> None:
        """Rerouting and annealing, until time is up. The last to find a better set gets the longer turns."""
        deadline, rerouting, favourite = self._context.deadline, Rerouting(self._backbone), "Rerouting"
        for stage in itertools.cycle(("Rerouting", "Annealing")):
            if not self._goes_on(stage, deadline):
                return
            before = self.cost
            seconds = _TURN_SHARE * deadline.allowed * (_FAVOUR if stage == favourite else 1 / _FAVOUR)
            turn = deadline.part(seconds / max(deadline.left, seconds))
            if stage == "Rerouting":
                rerouting.run(self._context.random, partial(self._goes_on, stage, turn))
            while self._goes_on(stage, turn):
                self._cool(turn)
            if self.cost < before:
                favourite = stage

    def warm_up(self) -> None:
        """A small network is proved before it comes to annealing and rerouting."""
        components, cursor = np.zeros(0, np.intp), np.zeros(2, np.int64)
        anneal(self._backbone, self._detour, components, 1.0, 1.0, 1, cursor, self._context.random)
        Rerouting(self._backbone).run(self._context.random, iter((True, False)).__next__)

    def _offer(self, chosen: np.ndarray, is_whole: np.ndarray | bool = True) -> None:
        """Take it in each component where it is whole and cheaper."""
        backbone = self._backbone
        costs = np.add.reduceat(chosen * backbone.costs, backbone.starts[:-1])
        is_better = is_whole & (costs < backbone.best_costs)
        np.copyto(backbone.best, chosen, where=np.repeat(is_better, np.diff(backbone.starts)))
        np.copyto(backbone.best_costs, costs, where=is_better)

    def _prune(self) -> None:
        backbone = self._backbone
        return_to_best(backbone)
        members, deadline = np.flatnonzero(backbone.chosen), self._context.deadline
        members = members[np.argsort(-backbone.costs[members], kind="stable")]
        while True:
            before, waiting = np.count_nonzero(backbone.chosen), members
            while len(waiting := waiting[prune(backbone, self._detour, waiting) :]):
                if not self._goes_on("Pruning", deadline) and deadline.left < -_PRUNING_OVERTIME:
                    break
            if np.count_nonzero(backbone.chosen) == before or deadline.left <= 0:
                break
        self._offer(backbone.chosen)

    def _cool(self, deadline: Deadline) -> None:
        """The temperature follows the clock only once that is a whole step ahead, so a seed gives one set."""
        if not self._goes_on("Annealing", deadline):
            return
        backbone, random, began, seconds = self._backbone, self._context.random, deadline.elapsed, deadline.left
        cooling = next(self._coolings)
        return_to_best(backbone)
        usual, components = float(backbone.costs[backbone.best].mean()), np.flatnonzero(np.diff(backbone.starts) > 1)
        total = _TEMPERATURES * int(min(_FIRST_PASSES * _GROWTH ** min(cooling, 50), _MOST_PASSES))
        at_once = min(_MOVES_PER_CHUNK // len(backbone.best) + 1, total // _TEMPERATURES)
        for done in range(0, total, at_once):
            if not self._goes_on("Annealing", deadline):
                return
            by_work, by_clock = done / total, (deadline.elapsed - began) / seconds
            share = by_clock if by_clock > by_work + 1 / _TEMPERATURES else by_work
            temperature, penalty = _HOT + share * (_COLD - _HOT), _PENALTIES[cooling % len(_PENALTIES)]
            settings, cursor = (usual * temperature, usual * penalty, at_once), np.zeros(2, np.int64)
            while not anneal(backbone, self._detour, components, *settings, cursor, random):
                if not self._goes_on("Annealing", deadline):
                    self._offer(backbone.chosen, np.minimum.reduceat(backbone.observers, backbone.starts[:-1]) > 0)
                    return

    def _prove_if_small(self, deadline: Deadline) -> None:
        """A small network is often proved in less time than annealing and the local searches take to compile."""
        if self._graph.node_count <= _MOST_NODES_BRANCHED:
            self._prove_by_separators(deadline)
        elif self._graph.link_count <= _MOST_LINKS_FOR_MAXSAT and deadline.left > SHORTEST_ATTEMPT:
            self._prove_by_maxsat(deadline)

    def _prove_by_separators(self, deadline: Deadline) -> None:
        if self._goes_on("Proving", deadline):
            self._prove(deadline)

    @cached_property
    def _lazy(self) -> LazyCover:
        cover = cover_for(self._graph, Problem(), self._costs, silent)
        position = opening_position(cover)
        position.status[self._backbone.is_forbidden] = Status.BARRED.value
        choose(cover, position, np.flatnonzero(self._backbone.is_pinned))
        return LazyCover(cover, position)

    @cached_property
    def _separators(self) -> Separators:
        return Separators(self._graph)

    def _missed_by(self, chosen: np.ndarray) -> Iterator[np.ndarray]:
        self._offer(chosen, ~self._separators.is_in_pieces(chosen)[self._backbone.starts[:-1]])
        return self._separators.missed_by(chosen)


def _check_reach(graph: Graph, component: np.ndarray, is_forbidden: np.ndarray) -> None:
    """No allowed node observes one in another piece of the allowed nodes, so each component may have just one."""
    if is_forbidden.any():
        allowed = np.flatnonzero(~is_forbidden)
        firsts = allowed[np.unique(parts_of(adjacency(graph), ~is_forbidden)[allowed], return_index=True)[1]]
        firsts = firsts[np.argsort(component[firsts], kind="stable")]
        if len(parted := np.flatnonzero(np.diff(component[firsts]) == 0)):
            one, other = (quoted(graph, node) for node in firsts[parted[0] : parted[0] + 2])
            raise InputError(f"no connected set observes both node {one} and node {other}: forbidden nodes part them")
