"""The sets that a search shows on its way."""

import numpy as np
import pytest

import solvers
from solvers.problem.definition import Pins, Problem
from solvers.runs.run import record
from tests.oracles import to_networkx

PINS = Pins(frozenset({3}), frozenset({5}))


@pytest.mark.parametrize(
    "asked",
    [{}, {"pins": PINS}, {"costs": np.arange(300.0) % 7 + 1}, {"budget": 20, "pins": PINS}, {"connected": True}],
    ids=lambda asked: "-".join(asked) or "plain",
)
def test_each_preview_is_a_solution_with_the_figures_of_the_trace(asked):
    graph, previews, points = solvers.load("regular:n=300,c=6"), [], []
    final = record(
        graph, "best", 1, time_limit=0.5, problem=Problem(**asked),
        watch=lambda *point: points.append(point), preview=previews.append,
    )  # fmt: skip
    network = to_networkx(graph)
    assert len(previews) == len(points) > 1
    for preview, (_, found, _) in zip(previews, points, strict=True):
        recording = preview()
        members = set(recording.run.members)
        observed = members.union(*(network[member] for member in members))
        if "budget" in asked:
            assert len(members) <= 20 and len(observed) == found <= final.run.observed
        else:
            assert len(observed) == 300
            assert asked.get("costs", np.ones(300))[recording.nodes].sum() == found >= final.run.cost
        assert "pins" not in asked or (3 in recording.nodes and 5 not in recording.nodes)
