"""Connected dominating sets: annealing finds them, and covers of ever more separators bound them."""

import itertools
from dataclasses import replace

import numpy as np

from solvers.errors import InputError
from solvers.graph import Graph, induced_subgraph
from solvers.problem.definition import Pins, quoted
from solvers.search.best import minimise
from solvers.search.cover import Status, choose, opening_position
from solvers.search.greedy import completed
from solvers.search.incumbent import SearchContext
from solvers.support.deadline import Deadline
from solvers.support.heap import new_heap
from solvers.support.progress import silent
from solvers.variants.backbone import Backbone, anneal, grow, new_detour, prune, return_to_best
from solvers.variants.separators import Separators, adjacency, parts_of

_HOT, _COLD, _TEMPERATURES = 0.25, 0.1, 20
"""In the mean cost of a member."""
_PENALTIES = (1e9, 1.3, 2.0)
"""For an unobserved node, in turns. Dense networks need a low one to move at all."""
_FIRST_PASSES, _GROWTH, _MOST_PASSES, _OPENING_COOLINGS = 5, 1.5, 5000, 12
"""At each temperature."""
_MOVES_PER_CHUNK = 100_000
_OPENING_SHARE, _QUICK_PROOF_SHARE, _PROOF_SHARE = 0.3, 0.3, 0.85
_LARGEST_PROOF, _BOUND_SHARE = 5000, 0.15
"""In a network of more nodes the separators are too many, and a little time goes to the plain problem's bound."""


class ConnectedSearch:
    def __init__(self, graph: Graph, costs: np.ndarray | None, pins: Pins, context: SearchContext) -> None:
        """Every node must have an observer that is not forbidden."""
        count, self._context = graph.node_count, context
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
        """Greedy's, in order."""
        self._offer(backbone.chosen)
        self.bound = 0

    @property
    def members(self) -> np.ndarray:
        return np.sort(self._order[self._backbone.best])

    @property
    def cost(self) -> int:
        return int(self._backbone.best_costs.sum())

    def run(self, known_bound: int) -> None:
        deadline, self.bound = self._context.deadline, known_bound
        self._prune()
        coolings, opening = itertools.count(), deadline.part(_OPENING_SHARE)
        for _ in range(_OPENING_COOLINGS):
            self._cool(next(coolings), opening)
        share = _PROOF_SHARE if self._context.is_exact else _QUICK_PROOF_SHARE
        self._prove(deadline.part(share if self._graph.node_count <= _LARGEST_PROOF else _BOUND_SHARE))
        while self._goes_on("Annealing", deadline):
            self._cool(next(coolings), deadline.part(1))
        self._prune()

    def _goes_on(self, stage: str, deadline: Deadline) -> bool:
        whole = self._context.deadline
        self._context.watch(self.cost, self.bound)
        self._context.progress(stage, min(whole.elapsed / whole.allowed, 1))
        return self.cost > self.bound and deadline.left > 0

    def _offer(self, chosen: np.ndarray, is_whole: np.ndarray | bool = True) -> None:
        """Take it in each component where it is whole and cheaper."""
        backbone = self._backbone
        if len(chosen):
            costs = np.add.reduceat(
                np.where(is_whole, chosen * backbone.costs, backbone.costs + 1), backbone.starts[:-1]
            )
            np.copyto(backbone.best, chosen, where=np.repeat(costs < backbone.best_costs, np.diff(backbone.starts)))
            np.minimum(backbone.best_costs, costs, out=backbone.best_costs)

    def _prune(self) -> None:
        backbone = self._backbone
        return_to_best(backbone)
        members = np.flatnonzero(backbone.chosen)
        members = members[np.argsort(-backbone.costs[members], kind="stable")]
        while prune(backbone, self._detour, members) and self._context.deadline.left > 0:
            pass
        self._offer(backbone.chosen)

    def _cool(self, cooling: int, deadline: Deadline) -> None:
        """Short of time, the temperature follows the clock."""
        if not self._goes_on("Annealing", deadline):
            return
        backbone, random, began, seconds = self._backbone, self._context.random, deadline.elapsed, deadline.left
        return_to_best(backbone)
        usual, components = float(backbone.costs[backbone.best].mean()), np.flatnonzero(np.diff(backbone.starts) > 1)
        total = _TEMPERATURES * int(min(_FIRST_PASSES * _GROWTH ** min(cooling, 50), _MOST_PASSES))
        at_once = min(_MOVES_PER_CHUNK // len(backbone.best) + 1, total // _TEMPERATURES)
        for done in range(0, total, at_once):
            share = max(done / total, (deadline.elapsed - began) / seconds)
            if share >= 1 or not self._goes_on("Annealing", deadline):
                return
            temperature, penalty = _HOT + share * (_COLD - _HOT), _PENALTIES[cooling % len(_PENALTIES)]
            anneal(backbone, self._detour, components, usual * temperature, usual * penalty, at_once, random)

    def _prove(self, deadline: Deadline) -> None:
        if not self._goes_on("Proving", deadline):
            return
        backbone, separators = self._backbone, Separators(self._graph, self._costs)

        def report(stage: str, share: float) -> None:
            self._goes_on("Proving", deadline)

        while self._goes_on("Proving", deadline):
            cover = separators.cover
            position = opening_position(cover)
            position.status[backbone.is_forbidden] = Status.BARRED.value
            choose(cover, position, np.flatnonzero(backbone.is_pinned))
            context = replace(
                self._context, deadline=deadline.part(1), watch=SearchContext.watch, progress=report, is_exact=True
            )
            found = minimise(cover, position, completed(cover, position, context.random, silent), self.bound, context)
            self.bound = found.bound
            self._offer(found.chosen, ~separators.is_in_pieces(found.chosen))
            for _ in separators.add_missed_by(found.chosen):
                if not self._goes_on("Proving", deadline):
                    return


def _check_reach(graph: Graph, component: np.ndarray, is_forbidden: np.ndarray) -> None:
    """No allowed node observes one in another piece of the allowed nodes, so each component may have just one."""
    if is_forbidden.any():
        allowed = np.flatnonzero(~is_forbidden)
        firsts = allowed[np.unique(parts_of(adjacency(graph), ~is_forbidden)[allowed], return_index=True)[1]]
        firsts = firsts[np.argsort(component[firsts], kind="stable")]
        for place in np.flatnonzero(np.diff(component[firsts]) == 0)[:1]:
            one, other = (quoted(graph, node) for node in firsts[place : place + 2])
            raise InputError(f"no connected set observes both node {one} and node {other}: forbidden nodes part them")
