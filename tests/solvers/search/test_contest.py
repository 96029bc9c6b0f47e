"""The turns of the exact solvers, with engines that play a script."""

import subprocess
import sys
import time
from types import SimpleNamespace

import networkx as nx
import numpy as np
import psutil
import pytest

import solvers
from solvers.search import contest, schedule
from solvers.search.prover import Prover


class Scripted:
    """Its bound is a function of the seconds that it has had, on a clock that only it advances."""

    def __init__(self, clock, bound_after):
        self.clock, self.bound_after, self.spent, self.starts = clock, bound_after, 0, 0

    def attempt(self, program, start, engine, seconds):
        self.starts += 1
        while True:
            self.clock.now, self.spent = self.clock.now + 0.05, self.spent + 0.05
            yield min(int(self.bound_after(self.spent)), 1000), None

    def pause(self):
        pass

    resume = pause


def seconds_to_prove(monkeypatch, first, second, limit):
    clock = SimpleNamespace(now=0)
    monkeypatch.setattr(contest, "time", SimpleNamespace(perf_counter=lambda: clock.now))
    monkeypatch.setattr(contest, "program_of", lambda cover, component: None)
    incumbent = SimpleNamespace(
        costs=np.array([1000]), bounds=np.array([1]), cover=SimpleNamespace(candidate_starts=[0, 0]), snapshot=list,
        time_left=limit, goes_on=lambda stage: clock.now < limit,
    )  # fmt: skip

    def search():
        clock.now += 0.05
        return 0

    provers = {"maxsat": Scripted(clock, first), "highs": Scripted(clock, second)}
    contest.prove(incumbent, provers, 0, search, np.inf)
    assert [each.starts for each in provers.values()] == [1, 1]
    return clock.now if incumbent.bounds[0] == 1000 else None


@pytest.mark.parametrize(
    ("first", "second", "alone"),
    [
        (lambda spent: 100 * spent, lambda spent: 980, 10),  # slow and steady, against a good bound that stalls
        (lambda spent: 900, lambda spent: 990 + spent, 10),
        (lambda spent: 999 + (spent > 20), lambda spent: 980, 20),
    ],
)
def test_a_proof_takes_the_same_time_under_any_limit_and_not_much_more_than_the_right_engine_needs(
    monkeypatch, first, second, alone
):
    needed = seconds_to_prove(monkeypatch, first, second, 1000)
    assert alone <= needed < 1.7 * alone
    assert seconds_to_prove(monkeypatch, first, second, needed + 0.01) == needed


@pytest.mark.slow
def test_engines_that_take_turns_prove_the_minimum_and_leave_no_process(monkeypatch):
    monkeypatch.setattr(schedule, "HEAD_START", 0.01)
    monkeypatch.setattr(schedule, "TURN_SECONDS", 0.01)
    paused, pause = [], Prover.pause
    monkeypatch.setattr(Prover, "pause", lambda self: (paused.append(self), pause(self)))
    run = solvers.solve(nx.grid_2d_graph(10, 10), method="exact")
    assert (run.size, run.optimal, len(set(paused))) == (24, True, 2)
    assert not [each for each in psutil.Process().children() if "prover_process" in " ".join(each.cmdline())]


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="it relies on process groups")
def test_a_paused_engine_ends_when_its_parent_is_killed():
    code = (
        "import time; from solvers.search.prover import Prover\n"
        "prover = Prover(); process = prover._start(); prover._answers.get(); prover.pause()\n"
        "print(process.pid, flush=True); time.sleep(100)"
    )
    with subprocess.Popen([sys.executable, "-c", code], stdout=subprocess.PIPE) as parent:
        engine, latest = psutil.Process(int(parent.stdout.readline())), time.monotonic() + 60
        while engine.status() != psutil.STATUS_STOPPED:
            assert time.monotonic() < latest
        parent.kill()
    with pytest.raises(psutil.NoSuchProcess):
        while engine.status() != psutil.STATUS_ZOMBIE:
            assert time.monotonic() < latest
        raise psutil.NoSuchProcess(engine.pid)
