"""What the Spin glass tab says: how small and how many the sets are, what BP finds, and what Heat shows."""

import math
import re
from collections.abc import Sequence
from decimal import Decimal
from statistics import fmean

import numpy as np

from explorer.charts.spin_glass import LABELS
from explorer.page.components.layout import paragraph
from explorer.page.spin_glass.readings import Findings, Prediction, Reading, Scan
from explorer.page.spin_glass.sampler import RUN_TITLES, Frame, Reel
from explorer.session.result import Result
from solvers.analysis.counting import Counts
from solvers.networks.degrees import ARCS_CAVEAT
from solvers.support.wording import counted
from solvers.theory.bethe import Thermodynamics
from solvers.theory.replica import Estimate

_TOO_MANY_TO_SPELL = 10**18

_LEVEL = 0.8
"""An entropy has levelled off if it keeps this much of itself over the last third of the values of x."""


def answer_html(findings: Findings) -> str:
    """An estimate is given only once it is known that there will be no exact count."""
    result, exact, scan, estimate = findings.result, findings.exact, findings.scan, findings.estimate
    answer, digits = "", ""
    if exact and exact.counts:
        answer = _counted_sets(exact.counts)
        if exact.counts.minimum_sets >= _TOO_MANY_TO_SPELL:
            digits = f'<details class="digits"><summary>All its digits</summary>{exact.counts.minimum_sets:,}</details>'
    elif exact:
        has_its_bound = result.is_for_the_board and not result.recording.problem.pins
        answer = _smallest_sets(scan, estimate, result.follows_theory, has_its_bound * result.recording.run.lower_bound)
        if not answer and scan.is_complete and not result.has_theory:
            answer = "BP cannot tell here. The Compare tab finds the minimum."
    caveat = (exact and exact.refusal) or "BP is exact only on trees."
    about = paragraph(f"{caveat} {_about_theory(result, estimate)}", "help detail")
    return _raised(paragraph(answer or "Working it out…", "verdict")) + digits + about


def _about_theory(result: Result, estimate: Estimate | None) -> str:
    meaning = "The entropy s counts sets: with N nodes, about exp(N·s) have a given size."
    if not result.has_theory:
        return f"{meaning} This network has too few nodes or links for a theory of random networks."
    if estimate is None:
        return meaning
    minimum = f"w₀ = {estimate.minimum:.4f}" + (f" ± {estimate.error:.4f}" if estimate.error else "")
    if estimate.zero_entropy_x is None:
        fate = f"The entropy stays positive down to the theory's smallest share of nodes, {minimum}."
    else:
        fate = (
            f"The entropy reaches zero at the theory's smallest share of nodes, {minimum} "
            f"(re-weighting x = {estimate.zero_entropy_x:.1f})."
        )
    if result.follows_theory:
        return f"{meaning} {fate}"
    if result.follows_arcs:
        return f"{meaning} {fate} {ARCS_CAVEAT}"
    missed = result.ensemble.model.beyond_theory
    caveat = f", without this model's {missed}" if missed else ""
    return f"{meaning} {fate} The theory is for shuffled copies of this network{caveat}, which may need other sizes."


def reading_html(reading: Reading | None, counts: Counts | None) -> str:
    if reading is None:
        return paragraph("Sweeping…", "help")
    state, sweeps = reading.state, counted(len(reading.changes), "sweep")
    if not reading.is_final:
        return f"<h3>Still sweeping at x = {state.x:g}</h3>" + paragraph(f"{sweeps} so far.", "help")
    if reading.converged:
        rows = {name: f"{getattr(state, name):z.4f}" for name in "wfs"}
        if counts:
            exact = counts.at(state.x)
            rows = {name: f"{text} by BP, {getattr(exact, name):z.4f} exactly" for name, text in rows.items()}
        facts = "".join(f"<dt>{LABELS[name]}</dt><dd>{text}</dd>" for name, text in rows.items())
        note = paragraph("Below zero, the entropy counts no sets.", "help") if state.s <= -1e-4 else ""
        return f'<h3>Converged at x = {state.x:g}</h3><dl class="facts">{facts}</dl>{note}'
    if reading.is_capped:
        detail = f"While you drag, belief propagation (BP) stops after {sweeps}. Let go to give it more."
        return f"<h3>Not settled at x = {state.x:g}</h3>" + paragraph(detail, "help")
    detail = f"Messages still change after {sweeps}, as in a spin glass or around short loops."
    return f"<h3>No fixed point at x = {state.x:g}</h3>" + paragraph(detail, "help")


def _raised(html: str) -> str:
    """Set powers as superscripts. The caret stays, unseen, for screen readers and for copying."""
    return re.sub(r"\^(\d+(?:,\d+)*)", r'<span style="font-size: 0">^</span><sup style="line-height: 0">\1</sup>', html)


def frame_sentence(reel: Reel, frame: Frame, node_count: int, by_bpd: int | None) -> str:
    """`by_bpd` is the size of BPD's set, once that is known."""
    size = f"{counted(frame.size, 'node')} (w = {frame.size / max(node_count, 1):.3f})"
    if reel.is_last and frame is reel.frames[-1]:
        verb = "is stuck at" if by_bpd is not None and frame.size > by_bpd else "ends with"
        opening = f"{RUN_TITLES[reel.run]}, the set {verb} {size}"
    else:
        opening = f"At x = {frame.x:g} the set has {size}"
    if by_bpd is None:
        return f"{opening}."
    if frame.size == by_bpd:
        return f"{opening}, as many as BPD's."
    return f"{opening}, {abs(frame.size - by_bpd):,} {'more' if frame.size > by_bpd else 'fewer'} than BPD's."


def tally_title(reel: Reel) -> str:
    return f"Measured at x = {reel.x:g}"


def prediction_title(prediction: Prediction) -> str:
    return f"{'BP predicts' if prediction.converged else 'BP, unsettled,'} at x = {prediction.x:g}"


def comparison_sentence(reel: Reel, prediction: Prediction | None) -> str:
    if reel.samples == 1:
        return "Press Play to count how often each node is occupied."
    opening = f"Over {counted(reel.samples, 'set')} at x = {reel.x:g}"
    if prediction is None or prediction.x != reel.x:
        return f"{opening}, each node is shaded by how often it was occupied."
    gap = np.abs(reel.often.astype(int) - prediction.probabilities).sum() / 255 / max(len(reel.often), 1)
    return f"{opening}, a node's frequency differs from BP's probability by {gap:.3f} on average."


def _counted_sets(counts: Counts) -> str:
    number, node_count = counts.minimum_sets, len(counts.by_size) - 1
    size = f"The smallest sets have {counts.size:,} of the {counted(node_count, 'node')}"
    if number == 1:
        return f"The smallest set has {counts.size:,} of the {counted(node_count, 'node')}, and it is the only one."
    if number < _TOO_MANY_TO_SPELL:
        return f"{size}, and there are exactly {number:,} such sets."
    leading, _, power = f"{Decimal(number):.2e}".partition("e+")
    return f"{size}, and an exact count finds {leading} × 10^{int(power):,} such sets."


def _set_count(entropy: float, node_count: int) -> str:
    """exp(N·s), to no more digits than it deserves: '6', '400' or '10^52'."""
    digits = max(entropy, 0) * node_count / math.log(10)
    if digits < 3:
        return f"{round(10**digits, -int(digits)):,.0f}"
    return f"10^{round(float(f'{digits:.2g}')):,}"


def _smallest_sets(scan: Scan, estimate: Estimate | None, follows_theory: bool, lower_bound: float = 0) -> str:
    """By BP on the network itself where that gets to the end, and else by the theory. Empty while neither knows."""
    count = scan.node_count
    if scan.reaches_minimum:
        last = scan.states[-1]
        number = _set_count(last.s, count)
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
    return f"{size}. Few sets are that small, but about {_set_count(entropy, count)} have {larger:,} nodes."


def glassiness(findings: Findings) -> tuple[str, str]:
    """A verdict and its reason. BP fails in a glass, but also around short loops, so failure alone is no proof."""
    scan, estimate = findings.scan, findings.estimate
    if not findings.result.has_theory:
        return "Not glassy.", "A glass takes many linked nodes."
    if not scan.is_complete:
        return "Is it glassy?", "BP has yet to try every re-weighting x."
    if scan.fails_from:
        sign = f"BP stops converging from re-weighting x = {scan.fails_from:.3g}"
    elif scan.is_exhausted:
        sign = f"BP's entropy is below zero at re-weighting x = {scan.states[-1].x:.3g}"
    else:
        return "Not glassy.", f"BP converges at every re-weighting tried, up to x = {scan.states[-1].x:g}."
    if not findings.result.follows_theory:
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
        return f"about {_set_count(entropy, node_count)}"
    return f"at most about {_set_count(entropy + margin, node_count)}"
