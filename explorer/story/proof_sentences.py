"""Why no fewer will do, in words."""

from fractions import Fraction

import numpy as np

from solvers.runs.run import Recording
from solvers.support.wording import amount, counted

_SIGNS = dict(
    zip(
        map(
            Fraction,
            ["1/2", "1/3", "2/3", "1/4", "3/4", "1/5", "2/5", "3/5", "4/5", "1/6", "5/6", "1/8", "3/8", "5/8", "7/8"],
        ),
        "½⅓⅔¼¾⅕⅖⅗⅘⅙⅚⅛⅜⅝⅞",
        strict=True,
    )
)
_ALL = "and a set has to collect them all"
_LARGEST_DENOMINATOR, _MOST_TERMS = 60, 8


def as_tokens(value: Fraction, *, is_money: bool = False) -> str:
    """Such as 4⅔ or 5/12. With many small parts, or as money, it is a decimal that is rounded."""
    whole, rest = divmod(value, 1)
    if not rest:
        return f"{whole:,}"
    if is_money or rest.denominator > _LARGEST_DENOMINATOR:
        return amount(round(float(value), 2) if value >= 10 else float(f"{float(value):.3g}"))
    return f"{whole:,}" * bool(whole) + _SIGNS.get(rest, " " * bool(whole) + str(rest))


def added_up(parts: np.ndarray, part: Fraction, *, is_money: bool) -> str:
    """Such as "¼ + ¼ + ½ = 1"."""
    terms = [each * part for each in parts[parts > 0][: _MOST_TERMS + 1].tolist()]
    total = as_tokens(int(parts.sum()) * part, is_money=is_money)
    if len(terms) < 2:
        return total
    if len(terms) > _MOST_TERMS:
        return f"{total}, from {np.count_nonzero(parts):,} nodes"
    is_exact = all(each.denominator <= (1 if is_money else _LARGEST_DENOMINATOR) for each in terms)
    return f"{' + '.join(as_tokens(each, is_money=is_money) for each in terms)} {'=' if is_exact else '≈'} {total}"


def why_not_fewer(recording: Recording) -> tuple[str, str]:
    """A question and its answer, for a recording that has a proof."""
    proof, run, problem = recording.proof, recording.run, recording.problem
    assert proof
    has_costs, pins = problem.costs is not None, sorted(problem.pins.occupied)
    least = (
        f"costs at least {amount(proof.bound)}"
        if has_costs
        else f"needs at least {counted(int(proof.bound), 'member')}"
    )
    total = as_tokens(proof.total, is_money=has_costs)
    if not proof.total:
        reason = "Nothing is left to pay for."
    elif has_costs:
        reason = f"The targets hold tokens worth {total}. No node would collect more than it costs, {_ALL}."
    elif proof.total == 1 and proof.part == 1:
        reason = "The one witness has to be observed."
    elif proof.part == 1:
        reason = (
            f"No node can observe two of the {total} witnesses, so each needs a member of its own, from its own patch."
        )
    else:
        reason = f"The nodes hold {total} tokens. No node would collect more than 1, {_ALL}."
    sentences = [reason, f"{'With the pins, which collect none,' if pins else 'So'} every solution {least}."]
    if run.lower_bound > proof.bound:
        is_searched = recording.method.searches or "members" in recording.method.supports
        basis = (
            "the search, which rules out all smaller sets"
            if is_searched
            else "the method's own bound, which rounds up in each part of the network"
        )
        sentences.append(f"The rest of the way to {amount(run.lower_bound)} relies on {basis}, and has no picture.")
    if run.valid and recording.method.is_judged and len(recording.facts.needless):
        sentences.append("This set can do without a member.")
    elif run.valid and run.cost > run.lower_bound:
        sentences.append(
            f"Nothing more is known: the minimum lies between {amount(run.lower_bound)} and {amount(run.cost)}."
        )
    if has_costs:
        return "Why not cheaper?", " ".join(sentences)
    is_whole_proof = run.valid and run.size == proof.bound > 0
    return f"Why not {run.size - 1:,}?" if is_whole_proof else "Why not fewer?", " ".join(sentences)
