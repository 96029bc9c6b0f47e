"""What the spin glass says in words: how small a set can be, how many there are, and whether it is glassy."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from statistics import fmean

from solvers.analysis.counting import Counts
from solvers.support.wording import counted
from solvers.theory.bethe import Thermodynamics
from solvers.theory.replica import Estimate

TOO_MANY_TO_SPELL = 10**18

_LEVEL = 0.8
"""An entropy has levelled off if it keeps this much of itself over the last third of the values of x."""


@dataclass(frozen=True)
class Scan:
    """BP on one network at rising x."""

    node_count: int
    states: tuple[Thermodynamics, ...] = ()
    """Its fixed points."""
    fails_from: float | None = None
    is_complete: bool = False

    @property
    def is_exhausted(self) -> bool:
        """Whether BP counts less than half a set, and so no longer describes real ones."""
        return bool(self.states) and self.states[-1].s * self.node_count < math.log(0.5)

    @property
    def reaches_minimum(self) -> bool:
        """Whether BP converged at every x, and its sets had stopped shrinking by the last."""
        if not self.is_complete or self.fails_from or self.is_exhausted:
            return False
        before, last = self.states[-2:]
        return before.w - last.w < 1e-3 * last.w


@dataclass(frozen=True)
class ExactCount:
    """All the sets of one network, counted, or the reason why they were not."""

    counts: Counts | None = None
    states: tuple[Thermodynamics, ...] = ()
    """What follows from the counts at rising x. BP gives the same on a tree."""
    refusal: str = ""


def counted_sets(counts: Counts) -> str:
    number, node_count = counts.minimum_sets, len(counts.by_size) - 1
    size = f"The smallest sets have {counts.size:,} of the {counted(node_count, 'node')}"
    if number == 1:
        return f"The smallest set has {counts.size:,} of the {counted(node_count, 'node')}, and it is the only one."
    if number < TOO_MANY_TO_SPELL:
        return f"{size}, and there are exactly {number:,} such sets."
    leading, _, power = f"{Decimal(number):.2e}".partition("e+")
    return f"{size}, and an exact count finds {leading} × 10^{int(power):,} such sets."


def set_count(entropy: float, node_count: int) -> str:
    """exp(N·s), to no more digits than it deserves: '6', '400' or '10^52'."""
    digits = max(entropy, 0) * node_count / math.log(10)
    if digits < 3:
        return f"{round(10**digits, -int(digits)):,.0f}"
    return f"10^{round(float(f'{digits:.2g}')):,}"


def smallest_sets(scan: Scan, estimate: Estimate | None, follows_theory: bool, lower_bound: float = 0) -> str:
    """By BP on the network itself where that gets to the end, and else by the theory. Empty while neither knows."""
    count = scan.node_count
    if scan.reaches_minimum:
        last = scan.states[-1]
        number = set_count(last.s, count)
        sets = "is about 1 such set" if number == "1" else f"are about {number} such sets"
        size = _nodes(max(last.w, lower_bound / max(count, 1)), count)
        return f"Belief propagation (BP) estimates that a set can be as small as {size}, and there {sets}."
    if estimate is None:
        return ""
    kind = "a typical network of this kind" if follows_theory else "a random network with these degrees"
    size = f"The theory estimates that in {kind}, a set can be as small as about {_nodes(estimate.minimum, count)}"
    if estimate.zero_entropy_x is None:
        return f"{size}, and there are {_count_in_the_limit(estimate.states, count)} such sets."
    larger = _size(estimate.minimum, count) + max(round(0.01 * estimate.minimum * count), 1)
    # s(w) is the least of x·(w − f) over x, and f is far less noisy than s.
    tangents = [(state.x, state.f) for state in estimate.states if state.x < estimate.zero_entropy_x]
    entropy = min(x * (larger / count - f) for x, f in [*tangents, (estimate.zero_entropy_x, estimate.minimum)])
    return f"{size}. Few sets are that small, but about {set_count(entropy, count)} have {larger:,} nodes."


def glassiness(scan: Scan, estimate: Estimate | None, follows_theory: bool) -> tuple[str, str]:
    """A verdict and its reason. BP fails in a glass, but also around short loops, so failure alone is no proof."""
    if not scan.is_complete:
        return "Is it glassy?", "BP has yet to try every re-weighting x."
    if scan.fails_from:
        sign = f"BP stops converging from re-weighting x = {scan.fails_from:.3g}"
    elif scan.is_exhausted:
        sign = f"BP's entropy is below zero at re-weighting x = {scan.states[-1].x:.3g}"
    else:
        return "Not glassy.", f"BP converges at every re-weighting tried, up to x = {scan.states[-1].x:g}."
    if not follows_theory:
        return "Perhaps glassy.", f"{sign}, but short loops can cause that too."
    if estimate is None:
        return "Perhaps glassy.", f"{sign}."
    if estimate.zero_entropy_x is None:
        return "No clear glass.", f"{sign}, but in theory the smallest sets do not run out."
    return "Glassy.", f"{sign}: the smallest sets lie in far-apart families."


def _size(share: float, node_count: int) -> int:
    return max(round(share * node_count), 1)


def _nodes(share: float, node_count: int) -> str:
    return f"{_size(share, node_count):,} of the {counted(node_count, 'node')}"


def _count_in_the_limit(states: Sequence[Thermodynamics], node_count: int) -> str:
    """The entropy only falls with x, so a tail that still falls, or is lost in its noise, gives an upper limit."""
    tail, earlier = states[-3:], next(state for state in states if state.x >= 2 / 3 * states[-1].x)
    entropy, margin = fmean(state.s for state in tail), 2 * fmean(state.s_error for state in tail)
    if entropy > margin and entropy + margin > _LEVEL * (earlier.s - 2 * earlier.s_error):
        return f"about {set_count(entropy, node_count)}"
    return f"at most about {set_count(entropy + margin, node_count)}"
