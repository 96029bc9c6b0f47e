"""A kernel that is not compiled yet does what the compiled one does."""

import time
from collections import Counter

import numpy as np
import pytest

import explorer.page.shell
import explorer.warm_up
import solvers
import solvers.warm_up
from solvers.networks.models import MODELS, ModelSpec
from solvers.support import jit
from solvers.support.compiling import interpreter
from solvers.support.compiling.clock import lost_time
from solvers.support.deadline import Deadline
from solvers.support.heap import push
from solvers.variants import connected
from tests.oracles import AMPLE_TIME

OWN_KERNELS = [each for each in jit._kernels if each.package in ("solvers", "explorer")]


def interpreting_all(monkeypatch):
    """Whatever can be interpreted now is, and outside any time limit. Returns how often each kernel was."""
    counts = Counter()

    def call(kernel, *arguments):
        began = time.perf_counter()
        try:
            outcome = interpreter.interpret(kernel.plain_form(), arguments, 600)
        except interpreter.GaveUp:
            return compiled(kernel, *arguments)
        counts[kernel.__name__] += 1
        lost_time().compiling += time.perf_counter() - began
        return outcome

    compiled = jit.Kernel.__call__
    monkeypatch.setattr(jit.Kernel, "__call__", call)
    return counts


@pytest.mark.parametrize(
    ("source", "asked", "kernel"),
    [
        ("karate", {}, "peel"),
        ("er:n=70,c=5", {}, "replace_members"),
        ("ieee57", {"fold": 2}, "settle_tiny"),
        ("ieee118", {"costs": "price"}, "_advance"),
        ("ieee118", {"distance": 2, "method": "greedy"}, "_fill_by_links"),
        ("ieee30", {"connected": True, "method": "greedy"}, "grow"),
        ("ieee39", {"connected": True}, "prune"),
        ("ieee57", {"zero_injection": "auto"}, "_shrink"),
        ("ieee39", {"zero_injection": "all", "rule": "power", "costs": "price"}, "_drop_needless"),
        ("ieee30", {"budget": 4}, "_add_all"),
        ("directed:n=60,c=4", {"directed": True}, "peel"),
        ("regular:n=70,c=4", {"demand": 2, "method": "bpd", "t0": 3, "t1": 1, "r": 0.5}, "_fill_probabilities"),
        ("er:n=300,c=6", {"method": "hybrid"}, "_pick"),
        ("er:n=150,c=6", {"method": "bpd"}, "_fill_probabilities"),
    ],
)
@pytest.mark.slow
def test_the_same_seed_gives_the_same_set_either_way(monkeypatch, source, asked, kernel):
    def sets():
        runs = (solvers.solve(solvers.load(source), seed=seed, time_limit=AMPLE_TIME, **asked) for seed in (1, 2))
        return [(run.members, run.lower_bound, run.core) for run in runs]

    monkeypatch.setattr(connected, "_LONGEST_FIRST_PROOF", AMPLE_TIME)
    compiled = sets()
    counts = interpreting_all(monkeypatch)
    assert sets() == compiled
    assert counts[kernel]


def test_a_model_s_seed_gives_the_same_network_either_way(monkeypatch):
    def networks():
        shapes = {kind: {each.name: each.default for each in model.shape} for kind, model in MODELS.items()}
        return [ModelSpec.of(kind, shape | {"n": 300}).generate().links.tolist() for kind, shape in shapes.items()]

    compiled = networks()
    counts = interpreting_all(monkeypatch)
    assert networks() == compiled
    assert {"_add_random_links", "_rewire", "_attach", "_list_pairs"} <= set(counts)


@pytest.mark.slow
def test_the_warm_up_reaches_every_kernel_and_each_fills_its_arrays_alike_either_way(monkeypatch):
    calls, compared, unlike, compiled = Counter(), set(), set(), jit.Kernel.__call__

    def both_ways(kernel, *arguments):
        calls[kernel] += 1
        arrays = [each for each in interpreter.arrays_in(arguments) if each.flags.writeable]
        before = [each.copy() for each in arrays]
        try:
            outcome = interpreter.interpret(kernel.plain_form(), arguments, AMPLE_TIME if calls[kernel] < 10 else -1)
        except interpreter.GaveUp:
            return compiled(kernel, *arguments)
        after = [each.copy() for each in arrays]
        for array, old in zip(arrays, before, strict=True):
            array[...] = old
        truth = compiled(kernel, *arguments)
        compared.add(kernel)
        # NumPy's exponential may differ from the compiler's in its last digit.
        returns_alike = truth == outcome or truth == pytest.approx(outcome, rel=1e-7)
        if not (returns_alike and all(map(are_alike, arrays, after))):
            unlike.add(kernel.__name__)
        return truth

    def are_alike(one, other):
        is_rounded = one.dtype in (np.float64, np.complex128)
        return np.allclose(one, other, 1e-12, 1e-14, equal_nan=True) if is_rounded else one.tobytes() == other.tobytes()

    monkeypatch.setattr(jit.Kernel, "__call__", both_ways)
    solvers.warm_up.run_kernels()
    explorer.warm_up.run_kernels()
    assert unlike == set() and len(compared) >= 100
    # Two kernels always give up: BP's threads take tickets atomically, and the force layout calls a `vector_kernel`.
    skipped = [each.__name__ for each in calls if each not in compared and each.plain_form() is not interpreter.give_up]
    assert sorted(skipped) == ["_relax", "_work"]

    reached = list(calls)
    for each in reached:
        function = getattr(each, "py_func", None) or each.__wrapped__
        named = (function.__globals__.get(name) for name in function.__code__.co_names)
        reached += {other for other in named if is_jitted(other)} - set(reached)
    assert [each.__name__ for each in OWN_KERNELS if each not in reached] == []
    assert jit.is_compiled("solvers") and jit.is_compiled("explorer")


def is_jitted(value):
    return isinstance(value, jit.Kernel) or hasattr(value, "py_func")


def square_all(values):
    for place in range(len(values)):
        values[place] = values[place] * values[place] % 1000


def test_an_overflow_that_the_compiler_would_not_have_is_undone():
    values = np.array([3, 70_001], np.int32)
    with pytest.raises(interpreter.GaveUp):
        interpreter.interpret(interpreter.plain_form(square_all), (values,), 10)
    assert values.tolist() == [3, 70_001]


def push_for_ever(heap):
    while True:
        heap.size[0] = 0
        push(heap, 1.0, 7)


def test_a_call_that_outlasts_its_time_is_undone():
    heap = solvers.support.heap.new_heap(1)
    heap.items[:] = 3
    with pytest.raises(interpreter.GaveUp):
        interpreter.interpret(interpreter.plain_form(push_for_ever), (heap,), 0.01)
    assert (heap.size[0], heap.items[0]) == (0, 3)


def test_a_time_limit_is_charged_for_no_compiling_and_only_for_long_interpreting(monkeypatch):
    monkeypatch.setattr(time, "perf_counter", lambda: now)
    now = 0
    deadline = Deadline()
    deadline.start(10)
    lost_time().compiling += 30
    lost_time().interpreting += 4
    now = 35
    assert deadline.elapsed == pytest.approx(1 + 4 - 1.5)
