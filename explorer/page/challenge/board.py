"""All that the Challenge tab shows of a game, and its files. The queens' network is drawn as a chessboard."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np
import param
from panel.custom import JSComponent

from explorer.drawing.palette import LIGHT, LOOK_WORDS, Look, channels
from explorer.drawing.pictures import StillPicture
from explorer.drawing.tokens import Tokens
from explorer.drawing.viewport import Bounds
from explorer.exports.images import with_sizes
from explorer.exports.kinds import EXPORTS
from explorer.exports.node_table import write_table
from explorer.exports.offers import File, Offer, picture_files
from explorer.exports.sets import write_list, write_solution
from explorer.exports.sheet import Drawing, Sheet, View
from explorer.page.challenge.game import Game, about_witnesses, answer_verdict, is_proved, outcome
from explorer.page.challenge.hints import Hint
from explorer.resources import script, style
from explorer.session.result import Result
from explorer.story.problem_sentence import in_words
from solvers.graph import Graph
from solvers.networks.examples import EXAMPLES
from solvers.problem.definition import Problem
from solvers.scenario.scenario import Scenario
from solvers.support.wording import counted

_SIDE = 8
_STRENGTHS = np.array([0.56, 0.28])
"""Of a dark square's colour, and of a light one's."""

CHESS = Scenario(EXAMPLES["queens"])


class Chessboard(JSComponent):
    """The board that the queens' network stands for, since its links would hide everything."""

    squares = param.List([], doc="Each node's name and look, rank by rank from a1.")
    hinted = param.List([])
    caption = param.String("", doc="What it shows, for screen readers.")

    _esm = script("chessboard")
    _stylesheets = [style("chessboard")]

    def __init__(self, on_tap: Callable[[int], None]) -> None:
        super().__init__(sizing_mode="stretch_both")
        self._on_tap = on_tap

    def show(self, graph: Graph, looks: np.ndarray, hinted: list[int], caption: str) -> None:
        squares = [[name, Look(look).name.lower()] for name, look in zip(graph.names, looks, strict=True)]
        self.param.update(squares=squares, hinted=hinted, caption=caption)

    def _handle_msg(self, node: Any) -> None:
        if isinstance(node, int):
            self._on_tap(node)


@dataclass(frozen=True)
class _ChessboardView(View):
    def drawing(self, size: tuple[int, int], pixel_ratio: float, is_vector: bool) -> Drawing:
        return self._draw

    def keys(self, step: int, words: dict[Look, str]) -> dict[str, dict[str, Any]]:
        return {text: sign for text, sign in super().keys(step, words).items() if "marker" in sign}

    def _draw(self, axes: Any, step: int) -> None:
        nodes, paper = np.arange(_SIDE**2), channels(LIGHT["paper"])
        looks, (ranks, files) = self.picture.looks_at(nodes, step)[0], np.divmod(nodes, _SIDE)
        inks = np.array([channels(LIGHT[look.name.lower()]) for look in Look])[looks]
        strengths = np.where(looks == Look.OCCUPIED, 1, _STRENGTHS[(files + ranks) % 2])
        colours = (paper + strengths[:, None] * (inks - paper)) / 255
        axes.pcolormesh(range(_SIDE), range(_SIDE), colours.reshape(_SIDE, _SIDE, 3))
        for node in np.flatnonzero(looks == Look.OCCUPIED):
            axes.text(files[node], ranks[node], "♛", size=36, color=LIGHT["paper"], ha="center", va="center")
        for place, letter in enumerate("abcdefgh"):
            for x, y, text in ((place, -0.7, letter), (-0.7, place, str(place + 1))):
                axes.text(x, y, text, color=LIGHT["ink"], ha="center", va="center")
        axes.set(aspect="equal", xlim=(-0.9, _SIDE - 0.1), ylim=(-0.9, _SIDE - 0.4))
        axes.set_axis_off()


@dataclass(frozen=True, eq=False)
class Board:
    """`result` gives the network and the places of its nodes. Its run is not shown."""

    result: Result
    title: str
    game: Game
    hint: Hint | None = None
    refusal: str = ""
    """Why the last thing that the player typed was no move."""
    marks_witnesses: bool = False

    @property
    def network(self) -> Scenario:
        return self.result.request.network

    @property
    def picture(self) -> StillPicture:
        # Regrouped by domain, the board would give an answer away.
        placement = self.result.placement.guide or self.result.placement
        positions = placement.positions
        graph, tokens = self.game.graph, None
        if self.marks_witnesses or self.game.witnesses:
            parts = np.isin(np.arange(graph.node_count), list(self.game.witnesses)).astype(np.int64)
            tokens = Tokens(parts, Fraction(1), Problem(), (graph.indptr, graph.indices), positions, 0 * parts)
        return StillPicture(graph, positions, positions, self.game.looks, placement=placement, tokens=tokens)

    @property
    def advice(self) -> str:
        if self.refusal:
            return self.refusal
        if self.hint:
            return self.hint.reason
        if self.marks_witnesses or (self.game.witnesses and is_proved(self.game)):
            return about_witnesses(self.game)
        if self.game.position.is_typed:
            return answer_verdict(self.game)
        if not self.game.unobserved:
            return outcome(self.game)
        if self.network == CHESS:
            return "Each square is a node. Click to place queens, until no square is grey. Use as few as you can."
        return "Click nodes to occupy them, until none is unobserved. Use as few as you can."

    def offer(self, window: Bounds | None) -> Offer:
        """The files of the player's own set, and of the board within `window`."""
        game, view = (
            self.game,
            _ChessboardView(self.picture) if self.network == CHESS else View(self.picture, window=window),
        )
        graph, nodes, problem = game.graph, np.array(sorted(game.chosen), np.intp), in_words(Scenario(None))
        who = "The solver finished" if game.position.is_given else "The player chose"
        standing = f"{who} a set of {counted(len(nodes), 'node')}."
        shortfall = ""
        if game.unobserved:
            shortfall = f"This set does not dominate: it leaves {counted(game.unobserved, 'node')} unobserved."
        standing += f" {shortfall or 'All nodes are observed.'}"
        name = f"challenge {self.network.title[:50]}"
        whose, set_name = ("Your partial set", f"{name} partial not dominating") if shortfall else ("Your set", name)
        columns = {
            "name": [str(each) for each in graph.names],
            "state": [LOOK_WORDS[look] for look in game.looks.tolist()],
        }
        if game.witnesses:
            standing += f" {about_witnesses(game)}"
            columns["witness"] = ["yes" if node in game.witnesses else "no" for node in range(graph.node_count)]
        sheet = Sheet(with_sizes(self.title, graph), problem, [view], [standing], sets={"Occupied": view})
        files = [
            File(f"{whose}, as a list of names", f"{set_name}.txt", lambda file, _: write_list(graph, nodes, file)),
            File(
                f"{whose}, as a PACE solution",
                f"{set_name}.sol",
                lambda file, _: write_solution(graph, nodes, [problem, standing], file),
            ),
            File(
                EXPORTS["csv"].title,
                f"{name}.csv",
                lambda file, _: write_table([columns], f"{problem} {standing}", file),
            ),
            *picture_files(lambda: sheet, name),
        ]
        return Offer(f"{self.title}, with your set.", files, shortfall)
