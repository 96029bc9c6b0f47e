"""The core of leaf removal under a demand, and along arcs. The paper has neither theory.

Each is a map of four chances, which is iterated from a start where nothing is settled. The last two chances are of
what is still open. Where they are zero they stay so, and there is no core. docs/methods.md has the equations.

    with a demand   the node at the end of a link is a leaf; removed; observed but not removed; unobserved
    along arcs      a head forces its tail; a tail is removed; a tail is still live; a head is unobserved but no leaf
"""

import math
from typing import NamedTuple

import numpy as np

from solvers.networks.degrees import ArcDegrees, DegreeDistribution, Degrees, generating_functions, with_whole_degrees
from solvers.problem.definition import ALL, Demand, demands_of
from solvers.support.jit import kernel

_MOST_STEPS, _MOST_DAMPED_STEPS, _DAMPED_PACE = 200_000, 3000, 0.25
_NUDGE = 1e-7


class _Map(NamedTuple):
    degrees: DegreeDistribution
    """Along arcs, the degrees in."""
    out_degrees: DegreeDistribution
    demands: np.ndarray
    """For each of the degrees. Along arcs it is empty."""


def _map_for(degrees: Degrees, demand: Demand) -> _Map:
    if isinstance(degrees, ArcDegrees):
        return _Map(*degrees, np.empty(0))
    whole = with_whole_degrees(degrees)
    return _Map(whole, whole, demands_of(whole.degrees, demand))


def core_and_occupied(degrees: Degrees, demand: Demand) -> tuple[float, float | None]:
    """The shares of the nodes. That of the occupied ones is known only for the vertex cover."""
    rule = _map_for(degrees, demand)
    state = np.array([0, 0, isinstance(degrees, ArcDegrees), 1.0])
    _iterate(rule, state, 1.0, _MOST_STEPS, True)
    core, leaf = _core(rule, state), float(state[0])
    # A node with a leaf is occupied, but only one end of a link between two leaves.
    occupied = 1 - generating_functions(rule.degrees, 1 - leaf)[0] - degrees.mean / 2 * leaf**2
    return core if core > 1e-9 else 0.0, occupied if demand == ALL else None


def coreless_gain(degrees: Degrees, demand: Demand) -> float:
    """The factor by which a step multiplies a little that is open, at the fixed point where nothing is."""
    rule, fixed = _map_for(degrees, demand), np.array([0.3, 0.3, 0, 0])
    _iterate(rule, fixed, _DAMPED_PACE, _MOST_DAMPED_STEPS, False)
    nudged = fixed + _NUDGE * np.eye(4)[2:]
    for state in nudged:
        _iterate(rule, state, 1.0, 1, True)
    return float(np.abs(np.linalg.eigvals(nudged[:, 2:] / _NUDGE)).max())


@kernel
def _iterate(rule: _Map, state: np.ndarray, pace: float, most_steps: int, keeps_open: bool) -> None:
    for _ in range(most_steps):
        new, change = _with_demands(rule, state) if len(rule.demands) else _along_arcs(rule, state), 0.0
        for place in range(4 if keeps_open else 2):
            change = max(change, abs(new[place] - state[place]))
            state[place] += pace * (new[place] - state[place])
        if change < 1e-12:
            return


@kernel
def _with_demands(rule: _Map, state: np.ndarray) -> tuple[float, float, float, float]:
    leaf, removed, observed, unobserved = state[0], state[1], state[2], state[3]
    occupied = max(1 - leaf - removed - observed - unobserved, 0.0)
    new_leaf = new_removed = new_observed = new_unobserved = 0.0
    for point, share in enumerate(rule.degrees.link_shares):
        others, demand = rule.degrees.degrees[point] - 1, rule.demands[point]
        no_leaf = (1 - leaf) ** max(others, 0.0)
        if share * no_leaf > 1e-15:
            lacking = _fewer(demand, others, occupied, removed + observed + unobserved)
            isolated = _fewer(demand - 1, others, occupied + observed + unobserved, removed)
            is_leaf = _between(demand - 1, demand, others, occupied, removed)
            is_removed = (1 - leaf - unobserved) ** others - _fewer(demand, others, occupied, removed + observed)
            new_leaf, new_removed = new_leaf + share * is_leaf, new_removed + share * is_removed
            new_observed += share * (no_leaf - lacking - is_removed)
            new_unobserved += share * (lacking - isolated - is_leaf)
    return new_leaf, max(new_removed, 0.0), max(new_observed, 0.0), max(new_unobserved, 0.0)


@kernel
def _along_arcs(rule: _Map, state: np.ndarray) -> tuple[float, float, float, float]:
    forcing, removed, live, waiting = state[0], state[1], state[2], state[3]
    # Each pair is for a node, and for the end of an arc, which has that arc less.
    no_observer_left = generating_functions(rule.degrees, removed)
    no_member = generating_functions(rule.degrees, removed + live)
    not_forced = generating_functions(rule.out_degrees, 1 - forcing)
    helps_none = generating_functions(rule.out_degrees, 1 - forcing - waiting)
    new_forcing, new_removed = no_observer_left[1] * helps_none[0], (1 - no_member[0]) * helps_none[1]
    empty, unobserved = not_forced[1] * (1 - no_observer_left[0]), no_member[1] * not_forced[0]
    return new_forcing, new_removed, empty - new_removed, unobserved - new_forcing


@kernel
def _core(rule: _Map, state: np.ndarray) -> float:
    """The nodes with no leaf and too few members, less those that are isolated or are leaves themselves."""
    leaf, removed, live, degrees = state[0], state[1], state[2], rule.degrees
    if not len(rule.demands):
        lacking = generating_functions(degrees, removed + live)[0] - generating_functions(degrees, removed)[0]
        return generating_functions(rule.out_degrees, 1 - leaf)[0] * lacking - degrees.mean * live * leaf
    live += state[3]
    occupied, core = max(1 - leaf - removed - live, 0.0), -degrees.mean * live * leaf
    for point, share in enumerate(degrees.node_shares):
        degree, demand = degrees.degrees[point], rule.demands[point]
        lacking = _fewer(demand, degree, occupied, removed + live)
        core += share * (lacking - _fewer(demand, degree, occupied + live, removed))
    return core


@kernel
def _fewer(count: float, total: float, one: float, other: float) -> float:
    """The chance that fewer than `count` of `total` neighbours are of one kind, and all the rest of the other."""
    if 2 * count <= total + 1:
        return _between(0.0, count, total, one, other)
    return (one + other) ** total - _between(count, total + 1, total, one, other)


@kernel
def _between(least: float, end: float, total: float, one: float, other: float) -> float:
    """The same for at least `least` and fewer than `end`. It works from the nearer end, so a hub costs little."""
    if least > total + 1 - end:
        least, end, one, other = total + 1 - end, total + 1 - least, other, one
    odds, log_chance, chance = max(one, 1e-99) / max(other, 1e-99), total * math.log(max(other, 1e-99)), 0.0
    for count in range(int(end)):
        if count:
            log_chance += math.log(odds * ((total - count + 1) / count))
        chance += math.exp(log_chance) if count >= least and log_chance > -50 else 0.0
    return chance
