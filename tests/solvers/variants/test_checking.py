"""Any set against any problem, by `check` and by the definitions."""

import json
import random
from pathlib import Path

import networkx as nx
import pytest

import solvers
from explorer.cli import main
from tests.oracles import small_graphs
from tests.variant_oracles import cost_of, is_connected_within_components, minimum_sets, observers_of, random_problems


def missed_by(members, observers, asked):
    return {target for target, could in observers.items() if len(could & members) < asked.get("fold", 1)}


def test_random_sets_on_random_problems():
    draw, verdicts = random.Random(1), set()
    for graph, asked in random_problems(150, 11):
        if not (minima := minimum_sets(graph, asked)):
            continue
        members, observers = {node for node in graph if draw.random() < 0.6}, observers_of(graph, asked)
        run, missed = solvers.check(graph, members, **asked), missed_by(members, observers, asked)
        obeys = members >= set(asked.get("occupied", ())) and members.isdisjoint(asked.get("forbidden", ()))
        assert (run.valid, set(run.unobserved), set(run.members)) == (obeys and not missed, missed, members)
        assert run.lower_bound == float(cost_of(asked, minima[0])) and run.cost == float(cost_of(asked, members))
        assert run.optimal == (members in minima)
        table, lost = (
            run.to_frame(),
            {node: len(missed_by(members - {node}, observers, asked) - missed) for node in members},
        )
        assert table["lost"].dropna().to_dict() == lost
        assert table["observes"].dropna().to_dict() == {
            n: sum(n in each for each in observers.values()) for n in members
        }
        assert set(run.needless) == {node for node in members if not lost[node]} - set(asked.get("occupied", ()))
        verdicts.add((run.valid, run.optimal))
    assert len(verdicts) == 3


def test_a_backbone_a_budget_and_inference():
    draw = random.Random(2)
    for graph in small_graphs(60, 4):
        members = {node for node in graph if draw.random() < 0.7}

        def is_backbone(nodes, graph=graph):
            return nx.is_dominating_set(graph, nodes) and is_connected_within_components(graph, nodes)

        run = solvers.check(graph, members, connected=True)
        assert run.valid == is_backbone(members)
        assert not run.valid or set(run.needless) == {node for node in members if is_backbone(members - {node})}
        assert solvers.check(graph, members, budget=3).valid == (len(members) <= 3)
        few, asked = sorted(members)[::2], {"zero_injection": list(graph)[::2]}
        run = solvers.check(graph, few, **asked)
        lost = {n: run.observed - solvers.check(graph, set(few) - {n}, **asked).observed for n in few}
        assert run.to_frame()["lost"].dropna().to_dict() == lost


def checked(capsys, *words):
    status = main(["check", *words, "--json"])
    return status, json.loads(capsys.readouterr().out or "{}")


def test_the_command_answers_by_its_status(capsys):
    status, told = checked(capsys, "path:n=6", "1,2,3")
    wanted = {"valid": False, "size": 3, "cost": 3, "unobserved": ["5", "6"], "needless": ["1", "2"], "lower_bound": 2}
    assert (status, told) == (1, wanted | {"optimal": False, "warnings": []})
    assert [checked(capsys, "path:n=6", *words)[0] for words in (["2,5"], ["2,5", "--total"], [""], ["2,x"])] == [
        0,
        1,
        1,
        2,
    ]
    assert main(["check", "town", "--two-mode", str(solvers.load("town").names[0])]) == 1
    assert "occupies a client" in capsys.readouterr().out


@pytest.mark.parametrize("source", ["karate", "lesmis", "ieee14", "path:n=9"])
@pytest.mark.parametrize("ending", ["txt", "sol", "csv"])
def test_it_takes_the_sets_that_solve_writes(capsys, tmp_path, source, ending):
    path = str(tmp_path / f"set.{ending}")
    assert main(["solve", source, "--output", path]) == 0
    capsys.readouterr()
    status, told = checked(capsys, source, path)
    assert (status, told["optimal"], told["needless"]) == (0, True, [])


def test_it_takes_a_set_as_people_print_it(capsys, tmp_path):
    assert main(["solve", "karate", "--json"]) == 0
    (saved := tmp_path / "run.json").write_text(capsys.readouterr().out)
    for text in ("0 33 6 31", "{0, 33, 6, 31}", "['0', '33', '6', '31']", str(saved)):
        assert checked(capsys, "karate", text)[1]["optimal"], text
    (table := tmp_path / "mine.csv").write_text("name,status\n0,a\n33,a\n6,a\n31,a\n5,b\n")
    assert checked(capsys, "karate", str(table))[0] == 2
    assert checked(capsys, "karate", str(table), "--where=members:status=a")[1]["optimal"]


def test_a_first_line_that_may_be_the_size_is_asked_about(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("path.gr").write_text("p ds 6 5\n1 2\n2 3\n3 4\n4 5\n5 6\n")
    Path("set.txt").write_text("2\n4\n6\n")
    assert checked(capsys, "path.gr", "set.txt")[0] == 2
    assert checked(capsys, "path.gr", "set.txt", "--size-first")[1]["unobserved"] == ["1", "2"]
    assert checked(capsys, "path.gr", "set.txt", "--no-size-first")[1]["size"] == 3


def test_an_order_ends_once_all_are_observed():
    run = solvers.solve(nx.path_graph(6), method="order", members=[4, 0, 2, 1, 5])
    assert (run.members, run.to_frame()["step"][[4, 0, 2]].tolist()) == ([0, 2, 4], [1, 2, 3])
