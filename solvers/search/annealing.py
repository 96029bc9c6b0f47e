"""Annealing a fixed number of members, so that they leave ever fewer elements uncovered.

On small dense networks with much symmetry, such as those of covering codes, the good covers are crystals. Slow
cooling finds them, and weights, which keep the search moving, do not.
"""

from typing import NamedTuple

import numpy as np

from solvers.search.cover import Cover, coverers_of, elements_of
from solvers.support.jit import kernel
from solvers.support.randomness import below, uniform

_HOPS = 4
"""Tried while a member is lifted, which costs more than a hop does."""


class Annealing(NamedTuple):
    members: np.ndarray
    """Only the first `counts[0]` are in use. Two of them may stand on one candidate."""
    covered: np.ndarray
    counts: np.ndarray
    """Of members, and of uncovered elements."""
    best: np.ndarray
    """The last cover found, as one flag per candidate."""


def new_annealing(cover: Cover, chosen: np.ndarray, component: int) -> Annealing:
    first, last = cover.candidate_starts[component : component + 2]
    members = first + np.flatnonzero(chosen[first:last])
    covered = np.zeros(len(cover.element_ptr) - 1, np.int32)
    for member in members:
        covered[cover.candidate_elements[cover.candidate_ptr[member] : cover.candidate_ptr[member + 1]]] += 1
    return Annealing(members, covered, np.array([len(members), 0]), chosen)


@kernel
def anneal(cover: Cover, state: Annealing, component: int, temperature: float, passes: int, random: np.ndarray) -> None:
    """Offer each member a move, `passes` times over. Whenever they cover all, keep that and go on with one fewer."""
    for _ in range(passes):
        for place in range(state.counts[0]):
            if state.counts[1] == 0:
                _keep_and_shrink(cover, state, component)
            if place >= state.counts[0]:
                break
            member = state.members[place]
            gain = _lift(cover, state, member)
            for _ in range(_HOPS):
                elements = elements_of(cover, member)
                coverers = coverers_of(cover, elements[below(random, len(elements))])
                rival, rival_gain = coverers[below(random, len(coverers))], 0
                for element in elements_of(cover, rival):
                    rival_gain += state.covered[np.uint32(element)] == 0
                loss = (gain - rival_gain) / temperature
                if loss <= 0 or (loss < 12 and uniform(random) < np.exp(-loss)):
                    member, gain = rival, rival_gain
            state.members[place] = member
            state.counts[1] -= gain
            for element in elements_of(cover, member):
                state.covered[np.uint32(element)] += 1


@kernel
def _keep_and_shrink(cover: Cover, state: Annealing, component: int) -> None:
    for candidate in range(cover.candidate_starts[component], cover.candidate_starts[component + 1]):
        state.best[candidate] = False
    for member in state.members[: state.counts[0]]:
        state.best[member] = True
    state.counts[0] -= 1
    _lift(cover, state, state.members[state.counts[0]])


@kernel
def _lift(cover: Cover, state: Annealing, member: int) -> int:
    """Return how many elements that uncovers."""
    lost = 0
    for element in elements_of(cover, member):
        state.covered[np.uint32(element)] -= 1
        lost += state.covered[np.uint32(element)] == 0
    state.counts[1] += lost
    return lost
