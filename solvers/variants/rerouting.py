"""A local search for connected sets that weighs each node by how long it has been left unobserved.

The backbone stays connected, and just cheaper than the best one. Each step adds a node, or removes a member that is no
cut node. Some additions are drawn at random: they close a loop, so that the backbone can give up another way round.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from solvers.support.jit import hot_kernel, inlined, kernel
from solvers.support.randomness import below, uniform
from solvers.variants.backbone import Backbone, flip, neighbours, return_to_best

_RANDOM_SHARE, _MOST_DRAWS = 0.4, 50
_VISITS_PER_CHUNK, _VISITS_PER_STEP, _STEPS_PER_NODE, _TURNS_PER_ROUND = 3_000_000, 50, 20, 3
_SHARE_GAINED = 0.1
_MEMBERS, _UNOBSERVED, _STEP, _COST = range(4)


class Route(NamedTuple):
    """What the search keeps beside a `Backbone` of its own."""

    weights: np.ndarray
    stakes: np.ndarray
    """The weight that a member alone observes, or that an empty node would newly observe."""
    flipped_at: np.ndarray
    members: np.ndarray
    unobserved: np.ndarray
    member_places: np.ndarray
    unobserved_places: np.ndarray
    ties: np.ndarray
    tie_counts: np.ndarray
    """Each member's neighbours among the members, at the start of its row."""
    counts: np.ndarray


class Cuts(NamedTuple):
    """Room for Tarjan's search for cut nodes."""

    is_cut: np.ndarray
    order: np.ndarray
    low: np.ndarray
    tried: np.ndarray
    path: np.ndarray


def member_counts(backbone: Backbone) -> np.ndarray:
    """Of the best set, in each component."""
    return np.diff(np.append(0, np.cumsum(backbone.best))[backbone.starts])


class Rerouting:
    """Two searches that share the backbone's best set. One may undo a step at once, which suits geometric networks,
    and the other may not. The last to find a better set gets most of the work."""

    def __init__(self, backbone: Backbone) -> None:
        self._backbone, self._searches = backbone, {may_undo: _new_search(backbone) for may_undo in (True, False)}
        sizes, members = np.diff(backbone.starts), member_counts(backbone)
        degrees = np.diff(backbone.indptr[backbone.starts]) / sizes
        # A step visits all members, and the neighbours of each node that it gains or loses.
        visits = members + _VISITS_PER_STEP + degrees**2 * _SHARE_GAINED
        self._steps = np.clip(_VISITS_PER_CHUNK // visits, 1, _STEPS_PER_NODE * sizes)
        self._components = np.flatnonzero(
            backbone.best_costs > np.minimum.reduceat(backbone.costs, backbone.starts[:-1])
        )
        """Not those that their cheapest node solves alone."""
        self._favourite, self._chunks, self._known_cost = True, 0, -1

    def run(self, random: np.ndarray, goes_on: Callable[[], bool]) -> None:
        costs = self._backbone.best_costs
        if costs.sum() != self._known_cost:  # a better set was found elsewhere
            for own, _, _ in self._searches.values():
                return_to_best(own)
        while len(self._components) and goes_on():
            turn, place = divmod(self._chunks, len(self._components))
            component = int(self._components[place])
            may_undo = self._favourite if turn % _TURNS_PER_ROUND else not self._favourite
            before = costs[component]
            _reroute(*self._searches[may_undo], component, int(self._steps[component]), may_undo, random)
            if costs[component] < before:
                self._favourite = may_undo
            self._chunks += 1
        self._known_cost = costs.sum()


def _new_search(backbone: Backbone) -> tuple[Backbone, Route, Cuts]:
    count = len(backbone.chosen)
    members, unobserved, member_places, unobserved_places, tie_counts, *room = np.zeros((9, count), np.int32)
    route = Route(
        np.ones(count, np.int64), np.zeros(count, np.int64), np.zeros(count, np.int64), members, unobserved,
        member_places, unobserved_places, np.empty_like(backbone.indices), tie_counts, np.zeros(4, np.int64),
    )  # fmt: skip
    own = backbone._replace(chosen=backbone.chosen.copy(), observers=backbone.observers.copy())
    return own, route, Cuts(np.zeros(count, bool), *room)


@hot_kernel
def _reroute(
    backbone: Backbone, route: Route, cuts: Cuts, component: int, steps: int, may_undo: bool, random: np.ndarray
) -> None:
    first, last, counts = backbone.starts[component], backbone.starts[component + 1], route.counts
    _enter(backbone, route, first, last)
    for _ in range(steps):
        counts[_STEP] += 1
        if counts[_UNOBSERVED] == 0 and counts[_COST] < backbone.best_costs[component]:
            backbone.best_costs[component] = counts[_COST]
            for node in range(first, last):
                backbone.best[node] = backbone.chosen[node]
        if counts[_COST] >= backbone.best_costs[component] and counts[_MEMBERS] > 1:
            member = _least_needed(backbone, route, cuts, may_undo)
            if member >= 0:
                _remove(backbone, route, member)
                route.flipped_at[member] = counts[_STEP]
                continue
        if counts[_UNOBSERVED] == 0 or uniform(random) < _RANDOM_SHARE:
            node = _loop_closer(backbone, first, last, random)
        else:
            node = _best_observer(backbone, route, route.unobserved[below(random, counts[_UNOBSERVED])], random)
        if node >= 0:
            _add(backbone, route, node)
            route.flipped_at[node] = counts[_STEP]
        for each in route.unobserved[: counts[_UNOBSERVED]]:
            route.weights[each] += 1
            _raise_stakes(backbone, route, each, 1)


@kernel
def _enter(backbone: Backbone, route: Route, first: int, last: int) -> None:
    """Set up for one component, by putting its members back one by one."""
    count = route.counts[_MEMBERS] = route.counts[_UNOBSERVED] = route.counts[_COST] = 0
    for node in range(first, last):
        route.stakes[node] = 0
        if backbone.chosen[node]:
            flip(backbone, node)
            route.members[count], count = node, count + 1
    for node in range(first, last):
        _lose(backbone, route, node)
    for place in range(count):
        _add(backbone, route, route.members[place])


@kernel
def _least_needed(backbone: Backbone, route: Route, cuts: Cuts, may_undo: bool) -> int:
    """The member whose loss is least for its cost, among those that can go. −1 if none can."""
    _find_cuts(backbone, route, cuts)
    best, newest = -1, -1
    for member in route.members[: route.counts[_MEMBERS]]:
        if cuts.is_cut[member] or backbone.is_pinned[member]:
            continue
        if route.flipped_at[member] == route.counts[_STEP] - 1 and not may_undo:
            newest = member
        elif best < 0 or _goes_before(backbone, route, member, best, -1):
            best = member
    return newest if best < 0 else best


@kernel
def _best_observer(backbone: Backbone, route: Route, node: int, random: np.ndarray) -> int:
    """Of its neighbours next to the backbone, except those that have only just left it. −1 if there is none."""
    best, rested = -1, route.counts[_STEP] - 2 - below(random, 3)
    for near in neighbours(backbone, node):
        if backbone.observers[near] and route.flipped_at[near] < rested and not backbone.is_forbidden[near]:
            if best < 0 or _goes_before(backbone, route, near, best, 1):
                best = near
    return best


@kernel
def _goes_before(backbone: Backbone, route: Route, one: int, other: int, sign: int) -> bool:
    """By the stake for the cost, the greater first if `sign` is 1. Then the one that has waited longer."""
    # With the half, the dearer of two members that observe nothing alone goes first.
    lead = sign * (
        (route.stakes[one] + 0.5) / backbone.costs[one] - (route.stakes[other] + 0.5) / backbone.costs[other]
    )
    return lead > 0 or (lead == 0 and route.flipped_at[one] < route.flipped_at[other])


@kernel
def _loop_closer(backbone: Backbone, first: int, last: int, random: np.ndarray) -> int:
    for _ in range(_MOST_DRAWS):
        node = first + below(random, last - first)
        if backbone.observers[node] > 1 and not (backbone.chosen[node] or backbone.is_forbidden[node]):
            return node
    return -1


@kernel
def _add(backbone: Backbone, route: Route, node: int) -> None:
    counts = route.counts
    route.members[counts[_MEMBERS]], route.member_places[node], route.tie_counts[node] = node, counts[_MEMBERS], 0
    counts[_MEMBERS], counts[_COST] = counts[_MEMBERS] + 1, counts[_COST] + backbone.costs[node]
    stake = route.stakes[node]
    _gain_observer(backbone, route, node)
    for near in neighbours(backbone, node):
        _gain_observer(backbone, route, near)
        if backbone.chosen[near]:
            _tie(backbone, route, node, near)
            _tie(backbone, route, near, node)
    flip(backbone, node)
    route.stakes[node] = stake


@kernel
def _remove(backbone: Backbone, route: Route, node: int) -> None:
    counts = route.counts
    counts[_MEMBERS], counts[_COST] = counts[_MEMBERS] - 1, counts[_COST] - backbone.costs[node]
    _take_out(route.members, route.member_places, node, counts[_MEMBERS])
    for near in _ties_of(backbone, route, node):
        ties = _ties_of(backbone, route, near)
        for place in range(len(ties)):
            ties[place] = ties[-1] if ties[place] == node else ties[place]
        route.tie_counts[near] -= 1
    flip(backbone, node)
    route.stakes[node] = 0
    _lose_observer(backbone, route, node)
    for near in neighbours(backbone, node):
        _lose_observer(backbone, route, near)


@kernel
def _gain_observer(backbone: Backbone, route: Route, node: int) -> None:
    """Before it is counted."""
    if backbone.observers[node] == 0:
        route.counts[_UNOBSERVED] -= 1
        _take_out(route.unobserved, route.unobserved_places, node, route.counts[_UNOBSERVED])
        _raise_stakes(backbone, route, node, -route.weights[node])
    elif backbone.observers[node] == 1:
        route.stakes[_sole_observer(backbone, node)] -= route.weights[node]


@kernel
def _lose_observer(backbone: Backbone, route: Route, node: int) -> None:
    """After it is counted."""
    if backbone.observers[node] == 0:
        _lose(backbone, route, node)
    elif backbone.observers[node] == 1:
        route.stakes[_sole_observer(backbone, node)] += route.weights[node]


@kernel
def _lose(backbone: Backbone, route: Route, node: int) -> None:
    route.unobserved[route.counts[_UNOBSERVED]], route.unobserved_places[node] = node, route.counts[_UNOBSERVED]
    route.counts[_UNOBSERVED] += 1
    _raise_stakes(backbone, route, node, route.weights[node])


@kernel
def _raise_stakes(backbone: Backbone, route: Route, node: int, rise: int) -> None:
    route.stakes[node] += rise
    for near in neighbours(backbone, node):
        route.stakes[near] += rise


@kernel
def _sole_observer(backbone: Backbone, node: int) -> int:
    for near in neighbours(backbone, node):
        if backbone.chosen[near]:
            return near
    return node


@kernel
def _take_out(items: np.ndarray, places: np.ndarray, item: int, last: int) -> None:
    items[places[item]] = items[last]
    places[items[last]] = places[item]


@kernel
def _tie(backbone: Backbone, route: Route, member: int, other: int) -> None:
    route.ties[backbone.indptr[member] + route.tie_counts[member]] = other
    route.tie_counts[member] += 1


@inlined
def _ties_of(backbone: Backbone, route: Route, member: int) -> np.ndarray:
    return route.ties[backbone.indptr[member] : backbone.indptr[member] + route.tie_counts[member]]


@kernel
def _find_cuts(backbone: Backbone, route: Route, cuts: Cuts) -> None:
    is_cut, order, low, tried, path = cuts
    for member in route.members[: route.counts[_MEMBERS]]:
        is_cut[member], order[member], tried[member] = False, 0, 0
    root = path[0] = route.members[0]
    order[root] = low[root] = seen = 1
    depth = branches = 0
    while depth or tried[root] < route.tie_counts[root]:
        member = path[depth]
        if tried[member] < route.tie_counts[member]:
            near = route.ties[backbone.indptr[member] + tried[member]]
            tried[member] += 1
            if order[near]:
                low[member] = min(low[member], order[near])
            else:
                seen, depth = seen + 1, depth + 1
                order[near], low[near], path[depth] = seen, seen, near
        else:
            depth -= 1
            parent = path[depth]
            low[parent], branches = min(low[parent], low[member]), branches + (depth == 0)
            is_cut[parent] |= low[member] >= order[parent]
    is_cut[root] = branches > 1
