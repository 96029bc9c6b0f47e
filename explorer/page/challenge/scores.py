"""What Challenge says about a game."""

import numpy as np

from explorer.drawing.palette import Look
from explorer.page.challenge.game import Game
from explorer.page.components.layout import paragraph
from explorer.story.problem_sentence import names_in_a_row
from solvers.support.wording import counted

_GREEDY, _BPD = "Impact greedy", "BPD"
_MOST_NAMED = 12


def score_table(game: Game) -> str:
    rows = [_row("You", len(game.chosen), "so far" if game.unobserved else "", "best")]
    if not game.shows_scores:
        secret = paragraph("The methods' scores and the minimum appear when you finish.", "help spaced")
        return f"<h2>Score</h2><table>{rows[0]}</table>{secret}"
    if game.scores:
        greedy, bpd, best = game.scores
        remark = "proved" if best.optimal else f"or as few as {best.lower_bound}"
        rows += [_row(_GREEDY, greedy.size), _row(_BPD, bpd.size), _row("Minimum", best.size, remark)]
    else:
        rows += [_row(title, "…") for title in (_GREEDY, _BPD, "Minimum")]
    return f"<h2>Score</h2><table>{''.join(rows)}</table>"


def outcome(game: Game) -> str:
    """Of a game in which every node is observed."""
    size = len(game.chosen)
    opening = f"Every node is observed, with {size}."
    if game.scores is None:
        return f"{opening} The methods are still at work."
    greedy, bpd, best = game.scores
    if size <= best.lower_bound:
        worth = "That is the proved minimum: nobody can do better."
    else:
        worth = f"A set of {best.size} exists." if size > best.size else "No smaller set is known."
    if game.is_given and size <= best.size:
        return f"{opening} {worth} The solver finished this one: start over to find it yourself."
    words = {-1: "beat", 0: "tied with", 1: "lost to"}
    against = [f"{words[int(np.sign(size - run.size))]} {title}" for title, run in ((_GREEDY, greedy), (_BPD, bpd))]
    return f"{opening} You {' and '.join(against)}. {worth}"


def answer_verdict(game: Game) -> str:
    """Whether a typed set dominates, which nodes it leaves, and how it compares with the minimum."""
    if not game.unobserved:
        return f"Your set dominates. {outcome(game)}"
    left = names_in_a_row(game.graph, np.flatnonzero(game.looks == Look.UNOBSERVED), _MOST_NAMED)
    text = f"Your set of {len(game.chosen)} does not dominate. It leaves {counted(game.unobserved, 'node')}: {left}."
    if game.scores is None:
        return f"{text} The minimum is still being worked out."
    best = game.scores.best
    return f"{text} The minimum is {best.size if best.optimal else f'between {best.lower_bound} and {best.size}'}."


def why_moves_are_off(game: Game) -> str:
    reasons = []
    if not game.chosen:
        reasons.append("Start over needs an occupied node." if game.can_undo else "Undo and Start over need a move.")
    if not game.unobserved:
        reasons.append("Hint and Finish need an unobserved node.")
    return " ".join(reasons)


def _row(title: str, size: int | str, remark: str = "", classes: str = "") -> str:
    return f'<tr class="{classes}"><td>{title}</td><td>{size}</td><td>{remark}</td></tr>'
