"""The replica-symmetric theory of an ensemble: w, f and s against x, and its estimate of the minimum."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from itertools import pairwise

import numpy as np

from solvers.networks.degrees import ArcDegrees, Degrees
from solvers.problem.definition import Demand, demands_of
from solvers.support.progress import Progress, silent
from solvers.support.threads import share_out
from solvers.theory.bethe import Thermodynamics, link_weight
from solvers.theory.ensembles import Ensemble
from solvers.theory.percolation import predict
from solvers.theory.population import Population

_GRID = (0.5, 1, 1.5, *range(2, 13), 14, 16, 18, 20)
_DENSE_GRID = (23, 26, 30, 35, 40, 50, 60)
"""The entropy of a dense ensemble reaches zero only at a larger x."""
_MOST_PASSES = 60
ROUGH = 7e-4
"""A goal for the error of w₀ that takes a fraction of a second."""


@dataclass(frozen=True)
class Estimate:
    states: list[Thermodynamics]
    """At rising x, to just past the zero of the entropy if it has one."""
    minimum: float
    """The paper's w₀."""
    error: float
    zero_entropy_x: float | None
    """None where the entropy stays positive, and w₀ is the limit of w."""


def estimates(
    distribution: Degrees, progress: Progress = silent, goal: float = 1.5e-4, demand: Demand = 1
) -> Iterator[Estimate]:
    """Ever better estimates, until the standard error of w₀ is below `goal`."""
    if (degree := _common_degree(distribution)) is not None:
        yield _regular_estimate(degree, demand)
        return
    # Without a core, leaf removal finds a minimum, so percolation theory has w₀ exactly if it has w.
    peeling = predict(distribution, None, demand)
    exact = None if peeling.core else peeling.occupied
    populations: list[Population] = []
    grid = _GRID + _DENSE_GRID if distribution.mean > 30 and exact is None else _GRID
    for index, x in enumerate(grid):
        progress("Population dynamics", 0.2 * index / len(grid))
        populations.append(Population(distribution, float(x), populations[-1] if populations else None, demand))
        populations[-1].relax(10)
        for _ in range(3):
            populations[-1].advance(1)
        if exact is None and populations[-1].state.s < -0.02 - 3 * populations[-1].state.s_error:
            break
    for done in range(_MOST_PASSES):
        estimate = _estimate([population.state for population in populations], exact)
        yield estimate
        if done >= (4 if goal < 5e-4 else 1) and estimate.error < goal:
            return
        # Most of the effort goes to the points that decide w₀.
        target = estimate.zero_entropy_x or populations[-1].x
        deciding = sorted(populations, key=lambda population: abs(population.x - target))[:2]
        if done >= 2 and estimate.zero_entropy_x:
            populations = [population for population in populations if population.x < target + 3.5]
        for block in range(6):
            progress("Population dynamics", 0.2 + 0.8 * min((goal / (estimate.error or goal)) ** 2, 1))
            is_for_all = block == 0 and done < 12
            _advance([each for each in populations if is_for_all or (each in deciding and exact is None)])


def _advance(populations: list[Population]) -> None:
    """Each has random numbers of its own, so the result is the same on any number of cores."""
    share_out(lambda index, _: populations[index].advance(), len(populations), 1)


def final_estimate(
    distribution: Degrees, progress: Progress = silent, goal: float = 1.5e-4, demand: Demand = 1
) -> Estimate:
    *_, last = estimates(distribution, progress, goal, demand)
    return last


def minimum_density(ensemble: Ensemble, goal: float) -> tuple[float, float]:
    """w₀ of a model, with its standard error."""
    estimate = final_estimate(ensemble.spec.degree_distribution(), silent, goal, ensemble.demand)
    return estimate.minimum, estimate.error


def state_at(
    distribution: Degrees, x: float, progress: Progress = silent, blocks: int = 150, demand: Demand = 1
) -> Thermodynamics:
    if (degree := _common_degree(distribution)) is not None:
        return regular_state(degree, x, demand)
    population = None
    for warmer in (*(each for each in _GRID if each < x), x):
        population = Population(distribution, float(warmer), population, demand)
        population.relax(10)
    assert population
    for done in range(blocks):
        progress("Population dynamics", done / blocks)
        population.advance()
    return population.state


def regular_state(degree: int, x: float, demand: Demand = 1) -> Thermodynamics:
    """All messages of a regular network are alike. Plain iteration oscillates, so the fixed point is bracketed."""
    from scipy.optimize import brentq
    from scipy.special import bdtrc

    weight, needed = math.exp(-x), int(demands_of(np.array(degree), demand))
    if degree == 0:
        node = weight + (needed == 0)
        return Thermodynamics(x, weight / node, -math.log(node) / x)

    def covered(cover: float, count: int, least: int = needed) -> float:
        return float(bdtrc(least - 1, count, cover)) if least <= count else 0.0

    def cover_at(slack: float) -> float:
        others = slack ** (degree - 1)

        def mismatch(log_cover: float) -> float:
            return log_cover + math.log1p(covered(math.exp(log_cover), degree - 1) * others / weight)

        return math.exp(brentq(mismatch, -x - 1, 0, xtol=1e-14))

    def slack_mismatch(log_slack: float) -> float:
        others, cover = math.exp(log_slack * (degree - 1)), cover_at(math.exp(log_slack))
        if_empty, if_occupied = (weight + covered(cover, degree - 1, needed - each) * others for each in (0, 1))
        return log_slack - math.log(if_empty / if_occupied)

    slack = math.exp(brentq(slack_mismatch, -x - 1, 0, xtol=1e-14))
    cover = cover_at(slack)
    node = weight + covered(cover, degree) * slack**degree
    return Thermodynamics(
        x, weight / node, -(math.log(node) - degree / 2 * math.log(link_weight(cover, slack, cover, slack))) / x
    )


def _common_degree(distribution: Degrees) -> int | None:
    if distribution.mean == 0:
        return 0
    if isinstance(distribution, ArcDegrees):
        return None
    return int(distribution.degrees[0]) if len(distribution.degrees) == 1 and not distribution.is_poisson else None


def _regular_estimate(degree: int, demand: Demand) -> Estimate:
    from scipy.optimize import brentq

    states, at = list[Thermodynamics](), partial(regular_state, degree, demand=demand)
    for x in np.arange(0.5, _GRID[-1] + 0.1 if degree < 3 else _DENSE_GRID[-1], 0.25).tolist():
        states.append(at(x))
        if states[-1].s < -0.02:
            break
    # A ring's entropy only tends to zero, and rounding must not be taken for a crossing.
    if states[-1].s > -1e-6:
        return Estimate(states, at(45).w, 0.0, None)
    zero = brentq(lambda x: at(x).s, states[0].x, states[-1].x)
    return Estimate(states, at(zero).f, 0.0, zero)


def _estimate(states: list[Thermodynamics], exact: float | None) -> Estimate:
    if exact is not None:
        return Estimate(states, exact, 0.0, None)
    if min(state.s + 2 * state.s_error for state in states) < 0:
        for before, after in pairwise(states):
            if after.s < 0 <= before.s:
                zero = before.x + (after.x - before.x) * before.s / (before.s - after.s)
                # f peaks at w₀ where s = 0, since df/dx = s/x². That is far steadier than w at a noisy zero.
                peaks = [each.f + each.s * (zero - each.x) / (2 * each.x * zero) for each in (before, after)]
                return Estimate(states, sum(peaks) / 2, math.hypot(before.f_error, after.f_error) / 2, zero)
    return Estimate(states, states[-1].w, states[-1].w_error, None)
