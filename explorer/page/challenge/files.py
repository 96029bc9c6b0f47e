"""What Challenge exports: the board, with the player's own set."""

import numpy as np

from explorer.drawing.palette import LOOK_WORDS
from explorer.exports.images import with_sizes
from explorer.exports.kinds import EXPORTS
from explorer.exports.node_table import write_table
from explorer.exports.offers import File, Offer, picture_files
from explorer.exports.sets import write_list, write_solution
from explorer.exports.sheet import Sheet, View
from explorer.page.challenge.game import Game
from explorer.story.problem_sentence import in_words
from solvers.problem.definition import Problem
from solvers.support.wording import counted


def game_offer(game: Game, title: str, view: View) -> Offer:
    graph, nodes, problem = game.graph, np.array(sorted(game.chosen), np.intp), in_words(Problem())
    who = "The solver finished" if game.is_given else "The player chose"
    standing = f"{who} a set of {counted(len(nodes), 'node')}."
    shortfall = ""
    if game.unobserved:
        shortfall = f"This set does not dominate: it leaves {counted(game.unobserved, 'node')} unobserved."
    standing += f" {shortfall or 'All nodes are observed.'}"
    name = f"challenge {game.network.title[:50]}"
    whose, set_name = ("Your partial set", f"{name} partial not dominating") if shortfall else ("Your set", name)
    columns = {
        "name": [str(each) for each in graph.names],
        "state": [LOOK_WORDS[look] for look in game.looks.tolist()],
    }
    sheet = Sheet(with_sizes(title, graph), problem, [view], [standing], sets={"Occupied": view})
    files = [
        File(f"{whose}, as a list of names", f"{set_name}.txt", lambda file, _: write_list(graph, nodes, file)),
        File(
            f"{whose}, as a PACE solution",
            f"{set_name}.sol",
            lambda file, _: write_solution(graph, nodes, [problem, standing], file),
        ),
        File(
            EXPORTS["csv"].title, f"{name}.csv", lambda file, _: write_table([columns], f"{problem} {standing}", file)
        ),
        *picture_files(lambda: sheet, name),
    ]
    return Offer(f"{title}, with your set.", files, shortfall)
