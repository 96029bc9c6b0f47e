import itertools
import os
import sys
from contextlib import closing
from types import SimpleNamespace

import networkx as nx
import numpy as np
import psutil
import pytest

import solvers
from solvers.graph import Graph
from solvers.search import branching, prover
from solvers.search.program import program_of
from solvers.search.prover import Prover
from tests.solvers.search.covers import cover_of


def attempt_on_a_clique(each, engine, seconds=60):
    """Its minimum is 1, and the known cover has 3."""
    clique = Graph.from_links(6, list(nx.complete_graph(6).edges))
    return list(each.attempt(program_of(cover_of(clique), 0), np.arange(6) % 2 == 0, engine, seconds))


def test_ctrl_c_at_the_terminal_cannot_reach_the_prover():
    with closing(Prover()) as each:
        assert attempt_on_a_clique(each, "maxsat")[-1][0] == 1
        (child,) = [child for child in psutil.Process().children() if "prover_process" in " ".join(child.cmdline())]
        assert os.getpgid(child.pid) != os.getpgrp()


@pytest.mark.parametrize("fault", ["no interpreter", "broken interpreter", "broken libraries"])
def test_a_prover_that_cannot_start_costs_a_line_and_not_the_set(fault, monkeypatch, tmp_path, caplog, capfd):
    if fault == "no interpreter":
        monkeypatch.setattr(sys, "executable", str(tmp_path / "python"))
    for module in {"broken interpreter": ["pickle"], "broken libraries": ["pysat", "highspy"]}.get(fault, []):
        (tmp_path / f"{module}.py").write_text("raise ImportError('built for another system')")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    with closing(Prover()) as each:
        for engine in ("maxsat", "highs") * 2:
            assert all(finding == (0, None) for finding in attempt_on_a_clique(each, engine))
    count, cause = {
        "no interpreter": (2, "could not start: No such file"),
        "broken interpreter": (1, "ended unexpectedly"),
        "broken libraries": (2, "built for another system"),
    }[fault]
    assert [cause in message for message in caplog.messages] == [True] * count
    monkeypatch.setattr(branching, "MOST_CANDIDATES", 0)
    graph = nx.random_regular_graph(5, 100, seed=1)
    assert nx.is_dominating_set(graph, solvers.solve(graph, method="exact", time_limit=0.3).members)
    assert capfd.readouterr().err == ""


@pytest.mark.parametrize("answer", [(4, None, True), (2, [0], True)])
def test_a_bound_above_a_known_cover_is_not_accepted(answer, monkeypatch, caplog):
    def receive(pipe, answers):
        pipe.close()
        answers.put(answer)

    monkeypatch.setattr(prover, "_receive", receive)
    with closing(Prover()) as each:
        assert all(bound == 0 for bound, _ in attempt_on_a_clique(each, "highs"))
    assert f"a bound of {answer[0]} where a cover of {answer[0] - 1} is known" in caplog.text


def test_no_library_is_loaded_while_a_thread_waits_on_standard_input(monkeypatch, tmp_path, caplog):
    """On Windows that can hang. Here a compiled module, whose import event has a path, is made to fail."""
    (tmp_path / "sitecustomize.py").write_text(
        "import sys, threading\n"
        "def refuse(event, details):\n"
        "    if event == 'import' and details[1] and threading.active_count() > 1:\n"
        "        raise ImportError(f'{details[0]} came too late')\n"
        "sys.addaudithook(refuse)\n"
    )
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    with closing(Prover()) as each:
        assert [attempt_on_a_clique(each, engine)[-1][0] for engine in ("maxsat", "highs")] == [1, 1]
    assert caplog.messages == []


@pytest.mark.parametrize(("limit", "seconds"), [("_SILENCE_TO_REPORT", 0.15), ("_SILENCE_TO_GIVE_UP", 60)])
def test_a_prover_that_never_answers_gives_one_warning(limit, seconds, monkeypatch, tmp_path, caplog):
    (tmp_path / "highspy.py").write_text("import threading; threading.Event().wait()")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    monkeypatch.setattr(prover, limit, 0.2)
    # On a real clock, starting the process could use up an attempt.
    monkeypatch.setattr(prover, "time", SimpleNamespace(perf_counter=itertools.count(0, 0.04).__next__))
    with closing(Prover()) as each:
        for _ in range(3):
            assert set(attempt_on_a_clique(each, "highs", seconds)) <= {(0, None)}
    assert ["never answered" in message for message in caplog.messages] == [True]


def test_a_prover_that_answers_late_gives_no_warning(monkeypatch, caplog):
    monkeypatch.setattr(prover, "_SILENCE_TO_REPORT", 0)
    with closing(Prover()) as each:
        assert attempt_on_a_clique(each, "highs")[-1][0] == 1
    assert caplog.messages == []
