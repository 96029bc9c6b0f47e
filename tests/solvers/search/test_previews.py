"""The sets that a search shows on its way."""

import numpy as np
import pytest

import solvers
from solvers.problem.definition import Pins, Problem
from solvers.runs.run import record
from solvers.support.deadline import Deadline
from tests.oracles import AMPLE_TIME, to_networkx

PINS = Pins(frozenset({3}), frozenset({5}))


@pytest.mark.parametrize(
    "asked",
    [{}, {"pins": PINS}, {"costs": np.arange(300.0) % 7 + 1}, {"budget": 45, "pins": PINS}, {"connected": True}],
    ids=lambda asked: "-".join(asked) or "plain",
)
def test_each_preview_is_a_solution_with_the_figures_of_the_trace(asked):
    graph, previews, points = solvers.load("regular:n=300,c=6"), [], []
    deadline = Deadline()

    def watch(*point):
        points.append(point)
        if len({found for _, found, _ in points}) == 3:
            deadline.expire()

    final = record(
        graph, "best", 1, time_limit=AMPLE_TIME, problem=Problem(**asked),
        deadline=deadline, watch=watch, preview=previews.append,
    )  # fmt: skip
    network = to_networkx(graph)
    assert len(previews) == len(points) >= 3
    for preview, (_, found, _) in zip(previews, points, strict=True):
        recording = preview()
        members = set(recording.run.members)
        observed = members.union(*(network[member] for member in members))
        if "budget" in asked:
            assert len(members) <= 45 and len(observed) == found <= final.run.observed
        else:
            assert len(observed) == 300
            assert asked.get("costs", np.ones(300))[recording.nodes].sum() == found >= final.run.cost
        assert "pins" not in asked or (3 in recording.nodes and 5 not in recording.nodes)
