"""All that the Challenge tab shows of a game, and the files that are made of it."""

from dataclasses import dataclass

import numpy as np

from explorer.drawing.palette import LOOK_WORDS
from explorer.drawing.pictures import StillPicture
from explorer.drawing.viewport import Bounds
from explorer.exports.images import with_sizes
from explorer.exports.kinds import EXPORTS
from explorer.exports.node_table import write_table
from explorer.exports.offers import File, Offer, picture_files
from explorer.exports.sets import write_list, write_solution
from explorer.exports.sheet import Sheet, View
from explorer.page.challenge.chessboard import BoardView
from explorer.page.challenge.game import Game, answer_verdict, outcome
from explorer.page.challenge.hints import Hint
from explorer.session.request import ExampleNetwork, Network
from explorer.session.result import Result
from explorer.story.problem_sentence import in_words
from solvers.problem.definition import Problem
from solvers.support.wording import counted

CHESS = ExampleNetwork("queens")


@dataclass(frozen=True, eq=False)
class Board:
    """`result` gives the network and the places of its nodes. Its run is not shown."""

    result: Result
    title: str
    game: Game
    hint: Hint | None = None

    @property
    def network(self) -> Network:
        return self.result.request.network

    @property
    def picture(self) -> StillPicture:
        # Regrouped by domain, the board would give an answer away.
        placement = self.result.placement.guide or self.result.placement
        positions = placement.positions
        return StillPicture(self.game.graph, positions, positions, self.game.looks, placement=placement)

    @property
    def advice(self) -> str:
        if self.hint:
            return self.hint.reason
        if self.game.position.is_typed:
            return answer_verdict(self.game)
        if not self.game.unobserved:
            return outcome(self.game)
        if self.network == CHESS:
            return "Each square is a node. Click to place queens, until no square is grey. Use as few as you can."
        return "Click nodes to occupy them, until none is unobserved. Use as few as you can."

    def offer(self, window: Bounds | None) -> Offer:
        """The files of the player's own set, and of the board within `window`."""
        game, view = self.game, BoardView(self.picture) if self.network == CHESS else View(self.picture, window=window)
        graph, nodes, problem = game.graph, np.array(sorted(game.chosen), np.intp), in_words(Problem())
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
