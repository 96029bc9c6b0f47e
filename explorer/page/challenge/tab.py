"""The Challenge tab: build a dominating set by hand, and see how it compares.

A puzzle is a board of the tab's own, so that the other tabs keep their network.
"""

from collections.abc import Callable, Collection
from dataclasses import replace
from functools import partial
from html import escape
from typing import Any

from panel.custom import JSComponent

from explorer.exports.offers import NOTHING_YET, Offer
from explorer.page.challenge.board import CHESS, Board, Chessboard
from explorer.page.challenge.game import SEARCH_SECONDS, Game, read_answer, score_table, scores_on, why_moves_are_off
from explorer.page.challenge.hints import hint_for
from explorer.page.components import widgets
from explorer.page.components.activity import Activity
from explorer.page.components.canvas import NetworkCanvas
from explorer.page.components.fields import Field
from explorer.page.components.layout import box, caption, dots, heading, legend, markup, paragraph, row
from explorer.page.tab import Tab
from explorer.resources import script, style
from explorer.session.answering import final_result
from explorer.session.puzzles import FIRST_PUZZLE, PUZZLES, puzzle_after
from explorer.session.request import Request
from explorer.session.result import Result
from explorer.session.view_state import ViewState
from solvers.errors import InputError
from solvers.graph import find_node, labels_of
from solvers.networks.examples import EXAMPLES, Example
from solvers.problem.definition import Pins, Problem
from solvers.runs.run import record
from solvers.scenario.scenario import Scenario
from solvers.support.wording import counted

_OWN = ""
"""Stands for the page's own network where a puzzle's name would be."""

_MOST_NODES = 500
_LONGEST_ANSWER = 50_000
_KEYS = legend(dots({"occupied": "occupied", "observed": "observed", "unobserved": "unobserved"}))


class Anchor(JSComponent):
    """A place to which the page can be scrolled. It takes no room, and stands for the box that holds it."""

    _esm = script("anchor")

    def __init__(self) -> None:
        super().__init__(styles={"position": "absolute"})

    def bring_into_view(self) -> None:
        self._send_msg("show")


class _PuzzleList:
    """The puzzles, with a tick on those that have been solved."""

    def __init__(self, pick: Callable[[str], None]) -> None:
        titles = {name: puzzle.title for name, puzzle in PUZZLES.items()} | {_OWN: "Your network"}
        self._entries = {
            name: box(
                "puzzle", widgets.button(title, partial(pick, name), "badged covering"), markup(classes="indented")
            )
            for name, title in titles.items()
        }
        self.panel = box("puzzles", *self._entries.values())

    def show(self, current: str, solved: Collection[str], about_own: str) -> None:
        for number, (name, entry) in enumerate(self._entries.items(), 1):
            sign, ink, fill = f'"{number if name else "∴"}" / ""', "accent", "paper"
            if name in solved:
                sign, ink, fill = '"✓" / "Solved:"', "paper", "green"
            badge = {"--badge": sign, "--badge-ink": f"var(--{ink})", "--badge-fill": f"var(--{fill})"}
            entry.styles = badge | {"background": "var(--chosen)" if name == current else "none"}
            entry[1].object = paragraph(PUZZLES[name].teaches if name else about_own, "help")


class ChallengeTab(Tab):
    key, title = "challenge", "Challenge"
    controls = ("network",)

    def __init__(self, state: ViewState) -> None:
        super().__init__(state)
        self._board: Board | None = None
        self._last_puzzle, self._is_arriving = FIRST_PUZZLE, True
        self._loading, self._scoring, self._helping = self.new_job(), self.new_job(), self.new_job()

        self._canvas = NetworkCanvas(state, self._toggle, stylesheets=[style("tools_below")])
        self._chessboard = Chessboard(self._toggle)
        self._stages = box("plot stage", self._canvas), box("plot stage", self._chessboard, visible=False)
        # With room for two lines, a new sentence does not resize the board.
        self._advice = markup(styles={"min-height": "2.8em"})
        self._caption, self._score = markup(classes="grow"), markup()
        self._undo = widgets.button("Undo", partial(self._play, Game.undo))
        self._restart = widgets.button("Start over", partial(self._play, Game.start_over))
        self._help = widgets.button("Hint", self._ask_hint), widgets.button("Finish from here", self._finish)
        self._next = widgets.button("Next puzzle", lambda: self._pick(puzzle_after(state.puzzle) or ""), "primary")
        self._marking = Field(widgets.toggle("Mark witnesses"), partial(setattr, state, "marks_witnesses"))
        state.param.watch(lambda _: self._update(refusal="", hint=None), "marks_witnesses")
        buttons = row(self._undo, *self._help, self._restart, self._marking.panel, self._next, classes="buttons")
        self._why_off, self._anchor = markup(), Anchor()
        self._answer = widgets.entry("Whole answer", "", _LONGEST_ANSWER, self._check)
        check = row(self._answer, widgets.button("Check", self._check))
        self._moves = box("tight", row(buttons, self._why_off), check, visible=False)
        self._reveal = widgets.button(
            "Show scores", partial(self._update_scores, shows_scores=True), "fit", visible=False
        )
        self._puzzles, self._about_own = _PuzzleList(self._pick), ""
        state.param.watch(self._list_puzzles, "resume")
        if not (state.puzzle or state.solver.has_chosen_network):
            state.puzzle = FIRST_PUZZLE
        state.param.watch(lambda _: self.catch_up(is_forced=True), "puzzle")
        state.param.watch(self._resume, "resumed_moves")

    def build(self) -> Any:
        top = row(self._caption, widgets.search_box("Node to occupy", self._toggle_named))
        game = box("card grow", self._anchor, top, *self._stages, markup(_KEYS), self._advice, self._moves)
        puzzles = box("card grow scrolling", heading("Puzzles"), self._puzzles.panel)
        side = box("side", box("card", self._score, self._reveal), puzzles)
        return box("centre", row(game, side, classes="columns"), Activity(self.solver.job, self._helping).panel)

    def offer(self, level: int) -> Offer:
        return self._board.offer(self._canvas.window) if self._board else NOTHING_YET

    def catch_up(self, *events: Any, is_forced: bool = False) -> None:
        self._is_arriving |= self.state.tab != self.key
        super().catch_up(*events, is_forced=is_forced or self._is_arriving)

    def show(self, result: Result, previous: Result | None) -> None:
        state, count = self.state, result.graph.node_count
        if state.cue and result.request.network != state.solver.request.network:
            return  # a lesson's network is on its way
        is_arriving, self._is_arriving = self._is_arriving, False
        if is_arriving and not state.resume.lesson:  # a lesson's text comes first
            self._anchor.bring_into_view()
        # A slider that goes too far keeps its sidebar, so that it can come back.
        if not state.puzzle and (not state.solver.has_chosen_network or (is_arriving and count > _MOST_NODES)):
            state.puzzle = self._last_puzzle
            return
        size = counted(count, "node") if count <= _MOST_NODES else f"too large at {count:,} nodes"
        self._about_own = f"{result.request.network.title}: {size}."
        self._list_puzzles()
        self._loading.stop()
        if not state.puzzle:
            self._set_up(result)
        elif self._board and self._board.network == Scenario(EXAMPLES[state.puzzle]):
            self._set_up(self._board.result)
        else:
            self._last_puzzle = state.puzzle
            self._loading.start(
                partial(final_result, Request(Scenario.of(EXAMPLES[state.puzzle], method="glr"))), self._set_up
            )

    def _resume(self, event: Any) -> None:
        """The browser may tell the moves from before a reload only after the board has been set up."""
        if event.new:
            self._board = None
            self.catch_up(is_forced=True)

    def _list_puzzles(self, *_: Any) -> None:
        self._puzzles.show(self.state.puzzle, self.state.resume.solved_puzzles, self._about_own)

    def _pick(self, puzzle: str) -> None:
        """An empty name picks the page's own network."""
        self.solver.has_chosen_network |= not puzzle
        self.state.puzzle = puzzle
        self._anchor.bring_into_view()  # on a phone the list lies far below the board

    def _set_up(self, result: Result) -> None:
        """The game goes on if the network is the same."""
        network, graph, puzzle = result.request.network, result.graph, self.state.puzzle
        title = f"Beat the algorithm: {network.title}"
        if puzzle and network == Scenario(EXAMPLES[puzzle]):
            title = f"Puzzle {list(PUZZLES).index(puzzle) + 1}: {PUZZLES[puzzle].title}"
        self._canvas.visible = graph.node_count <= _MOST_NODES
        self._stages[0].visible, self._stages[1].visible = network != CHESS, network == CHESS
        if self._board and self._board.network == network:
            self._show_board(Board(result, title, self._board.game))
            return
        self._scoring.stop()
        self._helping.stop()
        moves, self.state.resumed_moves = self.state.resumed_moves, ()
        if network == CHESS and not self.state.resume.lesson:  # it may have been chosen in the sidebar
            self._anchor.bring_into_view()
        if graph.node_count > _MOST_NODES:
            self._show_no_board(network.title)
            return
        examples = labels_of(graph, list(range(min(graph.node_count, 3))))
        self._answer.param.update(value="", value_input="", placeholder=f"such as {', '.join(examples)}"[:60])
        self._scoring.start(partial(scores_on, network, graph), lambda scores: self._update_scores(scores=scores))
        self._show_board(Board(result, title, Game.resumed(graph, *moves)))

    def _update(self, **changes: Any) -> None:
        if self._board:
            self._show_board(replace(self._board, **changes))

    def _play(self, move: Callable[..., Game], *arguments: object) -> None:
        self._helping.stop()
        if self._board:
            self._update(game=move(self._board.game, *arguments), hint=None, refusal="")

    def _update_scores(self, **changes: Any) -> None:
        if self._board:
            self._update(game=replace(self._board.game, **changes))

    def _toggle(self, node: int | None) -> None:
        if not self._board or node is None or node not in range(self._board.game.graph.node_count):
            return
        if not self.state.marks_witnesses:
            self._play(Game.toggle, node)
        elif refusal := self._board.game.why_no_witness(node):
            self._update(refusal=refusal)
        else:
            self._play(Game.toggle_witness, node)

    def _toggle_named(self, text: str) -> None:
        if self._board and (node := find_node(self._board.game.graph, text)) is not None:
            self._toggle(node)
        else:
            self._update(refusal=f"No node is called {text[:40]!r}.")

    def _check(self) -> None:
        if self._board:
            try:
                self._play(Game.take_answer, read_answer(self._board.game.graph, self._answer.value_input))
            except InputError as error:
                self._update(refusal=str(error))

    def _ask_hint(self) -> None:
        if self._board:
            game = self._board.game
            self._helping.start(
                lambda _: hint_for(game.graph, game.chosen), lambda hint: self._update(hint=hint, refusal="")
            )

    def _finish(self) -> None:
        if self._board:
            graph, problem = self._board.game.graph, Problem(Pins(self._board.game.chosen))
            solve = partial(record, graph, "best", 1, None, time_limit=SEARCH_SECONDS, problem=problem)
            self._helping.start(solve, lambda found: self._play(Game.take_solution, frozenset(found.nodes.tolist())))

    def _show_board(self, board: Board) -> None:
        board = replace(board, marks_witnesses=self.state.marks_witnesses)
        self._marking.show(board.marks_witnesses)
        if not board.game.unobserved:  # the scores then stay in sight, even after Undo
            board = replace(board, game=replace(board.game, shows_scores=True))
        self._board, game, state = board, board.game, self.state
        source, solved = (
            str(board.network.source) if isinstance(board.network.source, Example) else "",
            state.resume.solved_puzzles,
        )
        if game.is_won and source in PUZZLES and source not in solved:
            solved = (*solved, source)
        state.remember(moves=tuple(sorted(game.chosen)), witnesses=tuple(sorted(game.witnesses)), solved_puzzles=solved)

        standing = f"{counted(len(game.chosen), 'node')} occupied, {game.unobserved:,} unobserved"
        hinted, description = [board.hint.node] if board.hint else [], f"Your board: {standing}"
        if board.network == CHESS:
            self._chessboard.show(game.graph, game.looks, [*hinted, *game.witnesses], description)
        else:
            self._canvas.show(board.picture, board.result.arrangement)
            self._canvas.mark({"selected": hinted})
            self._canvas.caption = description
        self._caption.object = caption(board.title, standing)
        self._advice.object = f'<p role="status">{escape(board.advice)}</p>'
        self._score.object, self._reveal.visible = score_table(game), not game.shows_scores

        self._undo.disabled, self._restart.disabled = not game.can_undo, not (game.chosen or game.witnesses)
        for button in self._help:
            button.disabled = not game.unobserved
        self._why_off.object = paragraph(why_moves_are_off(game), "help")
        self._next.visible, self._moves.visible = game.is_won and bool(puzzle_after(state.puzzle)), True

    def _show_no_board(self, title: str) -> None:
        self._board = None
        text = f"This game is for networks of up to {_MOST_NODES} nodes. Pick a smaller one, or a puzzle."
        self._caption.object, self._score.object, self._advice.object = caption(title, text), "<h2>Score</h2>", ""
        self._reveal.visible = self._moves.visible = False
