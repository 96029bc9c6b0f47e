"""One game of Challenge: the moves so far, what the methods score on the same network, and what is said of both."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from explorer.drawing.palette import Look
from explorer.page.components.layout import paragraph
from explorer.session.puzzles import PUZZLES
from explorer.session.request import Request
from explorer.session.solving import solved
from explorer.story.problem_sentence import names_in_a_row
from solvers.errors import InputError
from solvers.graph import Graph, labels_of
from solvers.networks.examples import Example
from solvers.problem.checker import unobserved_nodes
from solvers.problem.definition import node_numbers
from solvers.runs.run import Run
from solvers.scenario.scenario import Scenario
from solvers.support.progress import Progress
from solvers.support.wording import counted, listed
from solvers.variants.proofs import proof_for

SEARCH_SECONDS = 5
_PROOF_SECONDS = 60

_GREEDY, _BPD = "Impact greedy", "BPD"
_MOST_NAMED = 12
_MARKS = ",;{}[]()\"'“”‘’."
_TOKEN = re.compile(rf"[{re.escape(_MARKS)}]|[^\s{re.escape(_MARKS)}]+")
_NAME_OF_SET = re.compile(r"^\w{1,20} ?= ?(?=[{\[(])")


class Scores(NamedTuple):
    greedy: Run
    bpd: Run
    best: Run
    needs_more_than_witnesses: bool = False


def scores_on(network: Scenario, graph: Graph, progress: Progress) -> Scores:
    """A puzzle's minimum is worth a proof, which the server then keeps for everyone."""
    if isinstance(network.source, Example) and str(network.source) in PUZZLES:
        search = Request.plain(network, method="exact", time_limit=_PROOF_SECONDS)
    else:
        search = Request.plain(network, method="best", time_limit=SEARCH_SECONDS)
    requests = Request.plain(network, method="greedy"), Request.plain(network, method="bpd"), search
    greedy, bpd, best = (solved(request, graph, progress)[0] for request in requests)
    tokens = proof_for(graph, best.problem, best.replay, progress).total
    return Scores(greedy.run, bpd.run, best.run, tokens < best.run.lower_bound - 0.01)


class _Position(NamedTuple):
    chosen: frozenset[int] = frozenset()
    is_given: bool = False
    """Whether it goes back to a set that the solver finished."""
    is_typed: bool = False
    """Whether the last move was a whole answer."""
    witnesses: frozenset[int] = frozenset()


@dataclass(frozen=True, eq=False)
class Game:
    """A move gives a new game, and leaves this one as it is."""

    graph: Graph
    history: tuple[_Position, ...] = (_Position(),)
    scores: Scores | None = None
    shows_scores: bool = False

    @classmethod
    def resumed(cls, graph: Graph, moves: Sequence[int] = (), witnesses: Sequence[int] = ()) -> "Game":
        moves = [node for node in moves if node < graph.node_count]
        game = cls(graph, tuple(_Position(frozenset(moves[:count])) for count in range(len(moves) + 1)))
        for node in (each for each in dict.fromkeys(witnesses) if each < graph.node_count):
            game = game if game.why_no_witness(node) else game.toggle_witness(node)
        return game

    @property
    def position(self) -> _Position:
        return self.history[-1]

    @property
    def chosen(self) -> frozenset[int]:
        return self.position.chosen

    @property
    def witnesses(self) -> frozenset[int]:
        return self.position.witnesses

    @property
    def can_undo(self) -> bool:
        return len(self.history) > 1

    @cached_property
    def looks(self) -> np.ndarray:
        chosen = np.array(sorted(self.chosen), np.intp)
        looks = np.full(self.graph.node_count, Look.OBSERVED, np.uint8)
        looks[unobserved_nodes(self.graph, chosen)], looks[chosen] = Look.UNOBSERVED, Look.OCCUPIED
        return looks

    @property
    def unobserved(self) -> int:
        return int(np.count_nonzero(self.looks == Look.UNOBSERVED))

    @property
    def is_won(self) -> bool:
        """Whether the player has found a set as small as any that is known."""
        if self.scores is None or self.unobserved or self.position.is_given:
            return False
        return len(self.chosen) <= self.scores.best.size

    def toggle(self, node: int) -> "Game":
        chosen = self.chosen ^ {node}
        return self._then(_Position(chosen, self.position.is_given and bool(chosen), witnesses=self.witnesses))

    def toggle_witness(self, node: int) -> "Game":
        return self._then(self.position._replace(witnesses=self.witnesses ^ {node}, is_typed=False))

    def why_no_witness(self, node: int) -> str:
        """Empty if it is one already, or if no node would observe both it and another witness."""
        graph = self.graph

        def ball(centre: int) -> set[int]:
            return {centre, *graph.indices[graph.indptr[centre] : graph.indptr[centre + 1]].tolist()}

        for other in sorted(self.witnesses - {node}):
            if shared := ball(node) & ball(other):
                observer, one, two = labels_of(graph, [min(shared), other, node])
                return f"{observer} would observe both {one} and {two}, so they cannot both be witnesses."
        return ""

    def take_solution(self, chosen: frozenset[int]) -> "Game":
        return self._then(_Position(chosen, is_given=True, witnesses=self.witnesses))

    def take_answer(self, chosen: frozenset[int]) -> "Game":
        """It replaces the set in one move. Copying out the solver's set does not make it the player's."""
        position = _Position(chosen, self.position.is_given and chosen == self.chosen, True, self.witnesses)
        return replace(self._then(position), shows_scores=True)

    def start_over(self) -> "Game":
        return self._then(_Position())

    def undo(self) -> "Game":
        return replace(self, history=self.history[:-1]) if self.can_undo else self

    def _then(self, position: _Position) -> "Game":
        return self if position == self.position else replace(self, history=(*self.history, position))


def score_table(game: Game) -> str:
    rows = [_row("You", len(game.chosen), "so far" if game.unobserved else "", "best")]
    if game.witnesses:
        rows.append(_row("Your witnesses", len(game.witnesses), "proved" * is_proved(game), "best"))
    if not game.shows_scores:
        secret = paragraph("The methods' scores and the minimum appear when you finish.", "help spaced")
        return f"<h2>Score</h2><table>{''.join(rows)}</table>{secret}"
    if game.scores:
        greedy, bpd, best, _ = game.scores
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
    greedy, bpd, best, _ = game.scores
    if size <= best.lower_bound:
        worth = "That is the proved minimum: nobody can do better."
    else:
        worth = f"A set of {best.size} exists." if size > best.size else "No smaller set is known."
    if game.position.is_given and size <= best.size:
        return f"{opening} {worth} The solver finished this one: start over to find it yourself."
    words = {-1: "beat", 0: "tied with", 1: "lost to"}
    against = [f"{words[int(np.sign(size - run.size))]} {title}" for title, run in ((_GREEDY, greedy), (_BPD, bpd))]
    return f"{opening} You {' and '.join(against)}. {worth}"


def is_proved(game: Game) -> bool:
    return not game.unobserved and len(game.witnesses) == len(game.chosen)


def about_witnesses(game: Game) -> str:
    """What the player's witnesses prove, and what to do next."""
    count = len(game.witnesses)
    if not count:
        return "Click nodes of which no node can observe two. Each such witness needs a member of its own."
    if is_proved(game):
        return f"Proved! Your set has {counted(count, 'member')}, and each witness needs one of its own."
    text = f"With {counted(count, 'witness', 'witnesses')}, every set needs at least {counted(count, 'member')}."
    near = np.array(sorted(game.witnesses), np.intp)
    near = np.setdiff1d(np.arange(game.graph.node_count), unobserved_nodes(game.graph, near))
    if len(unobserved_nodes(game.graph, near)):
        return f"{text} There is room for another."
    if game.scores and count >= game.scores.best.size:
        return f"{text} No more are possible. A set of {count} would finish the proof."
    text += f" No other fits beside {'it' if count == 1 else 'these'},"
    if game.scores and game.scores.needs_more_than_witnesses:
        return f"{text} and whole witnesses cannot prove this network's minimum."
    return f"{text} but nodes with fewer neighbours may leave more room."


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
    if not (game.chosen or game.witnesses):
        reasons.append("Start over needs an occupied node." if game.can_undo else "Undo and Start over need a move.")
    if not game.unobserved:
        reasons.append("Hint and Finish need an unobserved node.")
    return " ".join(reasons)


def _row(title: str, size: int | str, remark: str = "", classes: str = "") -> str:
    return f'<tr class="{classes}"><td>{title}</td><td>{size}</td><td>{remark}</td></tr>'


def read_answer(graph: Graph, text: str) -> frozenset[int]:
    """The nodes in a text such as `1, 34, 7`, `{a b c}` or `D = {New York; Boston}`.

    A name may itself hold blanks and marks, so the longest that fits is taken. Letter case counts only where it
    tells two names apart.
    """
    exact = {" ".join(str(name).split()): node for name, node in node_numbers(graph).items()}
    spellings = Counter(name.casefold() for name in exact)
    alike = {name.casefold(): node for name, node in exact.items() if spellings[name.casefold()] == 1}
    text, longest = _NAME_OF_SET.sub("", " ".join(text.split())), max(map(len, exact), default=0)
    tokens, has_separators = list(_TOKEN.finditer(text)), "," in text or ";" in text
    # A full stop inside a word is part of it, or 1.5 would be read as the nodes 1 and 5.
    inside = {place for stop in re.finditer(r"(?<=\w)\.(?=\w)", text) for place in stop.span()}
    ends = {token.end() for token in tokens} - inside

    nodes, reached = set[int](), 0
    unknown: list[tuple[int, int]] = []
    for token in tokens:
        if (start := token.start()) < reached:
            continue
        pieces = (text[start:end] for end in range(start + longest, start, -1) if end in ends)
        name = next((piece for piece in pieces if piece in exact or piece.casefold() in alike), None)
        if name is not None:
            node, reached = exact[name] if name in exact else alike[name.casefold()], start + len(name)
            if node < 0:
                raise InputError(f"Several nodes are labelled {listed([name])}, so click the one that you mean.")
            nodes.add(node)
        elif token[0] not in _MARKS:
            reached = next(end for end in range(token.end(), len(text) + 1) if end in ends)
            if unknown and has_separators and not text[unknown[-1][1] : start].strip():
                start = unknown.pop()[0]
            unknown.append((start, reached))
    if unknown:
        names = list(dict.fromkeys(text[start:end] for start, end in unknown))
        raise InputError(f"No node is called {listed(names)}. Nothing was changed: correct that and check again.")
    if not nodes:
        raise InputError("Type the names of your nodes, with commas or blanks between them.")
    return frozenset(nodes)
