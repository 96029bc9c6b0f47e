import pytest

from explorer.page.sidebar.sidebar import ModelMemory
from explorer.session.theory_lines import theory_around
from solvers.networks.models import MODELS, ModelSpec


def after(kind, **values):
    memory = ModelMemory()
    memory.note(ModelSpec.completed(kind, values))
    return memory


def test_only_the_paper_s_models_share_their_shape():
    memory = after("er", n=900, c=2.6, seed=7)
    assert str(memory.recall("geometric")) == "geometric:n=900,c=9,seed=7"
    memory.note(ModelSpec.completed("geometric", {"n": 600, "c": 12}))
    assert [memory.recall(kind).values["c"] for kind in ("static", "regular", "lattice", "geometric")] == [
        2.6,
        3,
        3,
        12,
    ]


@pytest.mark.parametrize("values", [{"c": 11}, {"n": 5}, {"n": 401}, {"n": 0}])
@pytest.mark.parametrize("kind", MODELS)
def test_a_chosen_model_is_always_possible(kind, values):
    network = after("er", **values).recall(kind)
    assert network.kind == kind
    assert network.generate().node_count in (0, 4, 5, 400, 401)


@pytest.mark.parametrize("kind", MODELS)
def test_every_stop_of_a_slider_is_possible_and_the_theory_covers_it(kind):
    axis = MODELS[kind].shape[0]
    for value in (axis.stops[0], axis.default, axis.stops[-1]):
        curve = theory_around(ModelSpec.completed(kind, {axis.name: value})).curve
        assert curve.values[0] <= value <= curve.values[-1] <= axis.high
        assert curve.core.min() >= 0 and curve.core.max() <= 1 + 1e-9
