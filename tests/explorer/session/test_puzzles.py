"""The ladder's claims, against brute force."""

from dataclasses import replace

import pytest

import solvers
from explorer.page.challenge.game import Game, scores_on
from explorer.session.puzzles import PUZZLES
from solvers.support.progress import silent
from tests.oracles import minimum_size, to_networkx
from tests.scenarios import named


@pytest.mark.parametrize("name", PUZZLES)
def test_a_puzzles_minimum_is_proved_and_true(name):
    graph = solvers.load(name)
    best = scores_on(named(name), graph, silent).best
    assert best.optimal and best.size == minimum_size(to_networkx(graph))


def test_greedy_fails_in_the_trap_however_it_breaks_ties():
    graph = to_networkx(solvers.load("trap"))

    def fewest_greedy_picks(unobserved):
        if not unobserved:
            return 0
        gains = [unobserved & {node, *graph[node]} for node in graph]
        most = max(map(len, gains))
        return 1 + min(fewest_greedy_picks(unobserved - gain) for gain in gains if len(gain) == most)

    assert fewest_greedy_picks(set(graph)) > minimum_size(graph)


def test_only_a_minimum_of_ones_own_wins():
    network, graph = named("tree"), solvers.load("tree")
    game = replace(Game.resumed(graph, [0, 2, 4]), scores=scores_on(network, graph, silent))
    assert not game.unobserved and not game.is_won
    assert game.toggle(0).is_won
    assert not game.toggle(0).start_over().take_solution(frozenset({2, 4})).toggle(4).toggle(4).is_won
