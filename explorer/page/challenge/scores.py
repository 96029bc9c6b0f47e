"""What Challenge says about a game."""

import numpy as np

from explorer.page.challenge.game import Game
from explorer.page.components.layout import paragraph

_GREEDY, _BPD = "Impact greedy", "BPD"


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


def _row(title: str, size: int | str, remark: str = "", classes: str = "") -> str:
    return f'<tr class="{classes}"><td>{title}</td><td>{size}</td><td>{remark}</td></tr>'
