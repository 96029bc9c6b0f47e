"""The Spin glass tab's answer, and its reading of BP at one x, as HTML."""

import re

from explorer.charts.spin_glass import LABELS
from explorer.page.components.layout import paragraph
from explorer.page.spin_glass.readings import Reading
from explorer.session.result import Result
from explorer.story.glass import TOO_MANY_TO_SPELL, ExactCount, Scan, counted_sets, smallest_sets
from solvers.analysis.counting import Counts
from solvers.support.wording import counted
from solvers.theory.replica import Estimate


def answer_html(result: Result, exact: ExactCount | None, scan: Scan, estimate: Estimate | None) -> str:
    """An estimate is given only once it is known that there will be no exact count."""
    answer, digits = "", ""
    if exact and exact.counts:
        answer = counted_sets(exact.counts)
        if exact.counts.minimum_sets >= TOO_MANY_TO_SPELL:
            digits = f'<details class="digits"><summary>All its digits</summary>{exact.counts.minimum_sets:,}</details>'
    elif exact:
        is_plain = result.is_plain and not result.recording.problem.pins
        answer = smallest_sets(scan, estimate, result.follows_theory, is_plain * result.recording.run.lower_bound)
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
    missed = result.ensemble.model.beyond_theory
    caveat = f", without this model's {missed}" if missed else ""
    return f"{meaning} {fate} The theory is for random networks with these degrees{caveat}."


def reading_html(reading: Reading, counts: Counts | None) -> str:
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
