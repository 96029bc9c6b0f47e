import gzip
import json
import subprocess
import sys

import networkx as nx
import pytest

import solvers
from explorer.cli import main
from tests.oracles import command_json


def test_info(capsys):
    assert command_json(capsys, "info", "karate") == {
        "nodes": 34,
        "links": 78,
        "max_degree": 17,
        "notes": [],
        "warnings": [],
    }


def test_solve_names_members_as_the_file_does(capsys, tmp_path):
    path = tmp_path / "links.txt.gz"
    path.write_bytes(gzip.compress("# a comment\n007 7\n007 NA\nZürich 1e5\nZürich x\n".encode()))
    result = command_json(capsys, "solve", path, "--method", "glr", "--no-missing")
    assert sorted(result["members"]) == ["007", "Zürich"]
    assert (
        result["size"],
        result["dominating"],
        result["core"],
        result["lower_bound"],
        result["optimal"],
    ) == (2, True, 0, 2, True)
    assert result["seconds"] >= 0


def test_solve_passes_options_and_says_when_it_is_partial(capsys):
    result = command_json(
        capsys, "solve", "karate", "--method", "bpd", "--x", 8, "--t0", 50, "--no-glr-first", "--seed", 3
    )
    assert nx.is_dominating_set(nx.karate_club_graph(), map(int, result["members"]))
    assert main(["solve", "karate", "--method", "glr"]) == 0
    assert "partial: a core of 16 nodes" in capsys.readouterr().out


def test_hierarchy(capsys):
    levels = command_json(capsys, "hierarchy", "karate")["levels"]
    assert (levels[0], levels[1]["nodes"], levels[-1]) == (
        {"nodes": 34, "links": 78},
        4,
        {"nodes": 1, "links": 0},
    )


def test_percolation(capsys):
    infinite = command_json(capsys, "percolation", "er:c=3")
    assert infinite.pop("warnings") == []
    assert infinite == pytest.approx(
        {"core": 0.268843, "occupied": 0.224612, "threshold": 2.41019, "ordinary_threshold": 2.71828}, abs=1e-5
    )
    finite = command_json(capsys, "percolation", "er:n=100000,c=3")
    assert finite["core"] == pytest.approx(finite["measured_core"], abs=0.01)
    assert command_json(capsys, "percolation", "karate")["threshold"] is None


@pytest.mark.parametrize(
    "words",
    [
        "solve",
        "solve nowhere.txt",
        "solve .",
        "solve regular:n=11,c=3",
        "solve karate --method magic",
        "solve karate --method greedy --x 3",
        "solve karate --seed one",
        "percolation pure:lambda=2",
        "serve --port 99999",
        "dance",
    ],
)
def test_a_mistake_gets_one_line_and_status_2(capsys, words):
    assert main(words.split()) == 2
    output = capsys.readouterr()
    assert output.out == ""
    assert output.err.startswith("domset: ")
    assert output.err.count("\n") == 1


def test_standard_input_is_solved_without_any_web_library():
    program = """
import sys
from explorer.cli import main
for words in ("solve - --json", "info karate", "hierarchy karate", "percolation er:c=3"):
    assert main(words.split()) == 0
web = {"panel", "bokeh", "holoviews", "datashader", "tornado", "param", "panel_material_ui"} & set(sys.modules)
assert not web, web
"""
    done = subprocess.run([sys.executable, "-c", program], input="p ds 4 2\n1 2\n2 3\n", capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout.splitlines()[0])["members"] == ["2", "4"]


def test_a_model_gets_its_theorys_estimate_unless_the_minimum_is_known(capsys):
    unproved = command_json(capsys, "solve", "er:n=1000,c=8", "--method", "bpd")
    assert unproved["lower_bound"] < unproved["estimated_minimum"] == pytest.approx(141, abs=2)
    for source in ("er:n=1000,c=1", "grid"):
        assert command_json(capsys, "solve", source, "--method", "hybrid")["estimated_minimum"] is None


@pytest.mark.parametrize("model", ["geometric:c=9", "lattice:c=3.5", "smallworld:c=6,p=0.1", "ba:c=8"])
def test_a_model_outside_the_theory_gets_a_caveat_and_no_estimate(capsys, model):
    found = command_json(capsys, "solve", f"{model},n=400", "--method", "greedy")
    assert not found["optimal"] and found["estimated_minimum"] is None
    assert main(["percolation", f"{model},n=400"]) == 0
    assert "knows only this model's degrees" in capsys.readouterr().err


@pytest.mark.parametrize("model", ["directed:c=4", "directed:n=100,c=4"])
def test_what_ignores_directions_refuses_the_directed_model(capsys, tmp_path, model):
    for words in (["percolation"], ["replica"], ["sweep", "--output", f"{tmp_path}/sweep.csv", "er:n=10,c=1"]):
        assert main([*words, model]) == 2
        output = capsys.readouterr()
        assert output.out == "" and "ignores directions" in output.err
    assert list(tmp_path.iterdir()) == []
    for theory in (solvers.percolation_theory, solvers.replica_theory):
        with pytest.raises(solvers.InputError, match="ignores directions"):
            theory(model)
