"""Challenge's ladder of puzzles, from the easiest up."""

from itertools import pairwise
from typing import NamedTuple


class Puzzle(NamedTuple):
    title: str
    teaches: str
    """A line that gives no answer away."""


# Each key names an example network.
PUZZLES = {
    "tree": Puzzle("First steps", "An occupied node observes itself and all its neighbours."),
    "teaching": Puzzle("Safe moves", "Some moves can never be wrong, and each prepares the next."),
    "trap": Puzzle("Beat greedy", "Greedy always grabs the most it can. Here that fails."),
    "ieee24": Puzzle("A power grid", "When safe moves run out, choices must be weighed together."),
    "queens": Puzzle("The queens", "How few queens can hold or attack every square?"),
}
FIRST_PUZZLE = next(iter(PUZZLES))


def puzzle_after(name: str) -> str | None:
    return dict(pairwise(PUZZLES)).get(name)
