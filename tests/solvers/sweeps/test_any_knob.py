"""Any source and any number can be swept, and each row is a run that `solve` repeats."""

import csv
import statistics
from pathlib import Path

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import solvers
from explorer.charts.sweeps import Plot, sweep_chart
from explorer.cli import main
from solvers.networks.models import MEAN_DEGREE, ModelSpec
from solvers.scenario.options import OPTIONS
from solvers.scenario.scenario import Scenario
from solvers.sweeps.findings import MEASURES, Findings
from solvers.sweeps.plan import Sweep, as_text, values_in
from solvers.sweeps.rows import Runner
from solvers.theory.ensembles import Ensemble
from tests.oracles import command_json, minimum_size

ROADS = "from,to,km\na,b,1\nb,c,2\nc,d,3\nd,e,4\ne,f,5\n"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def swept(words):
    assert main(["sweep", *words.split()]) == 0
    return list(csv.DictReader(Path("sweep.csv").read_text("utf-8").splitlines()))


def found(*sweeps):
    findings, runner = Findings.planned(*sweeps), Runner()
    return findings.with_outcomes((task.key, runner(task)) for task in findings.tasks)


@pytest.mark.parametrize(
    ("source", "knob", "values", "others"),
    [
        ("er:n=200,c=6", "x", "2/6/12", {"method": "bpd"}),
        ("er:n=200,c=6", "r_of", "nodes/expected", {"method": "bpd", "r": 0.2}),
        ("ieee30", "distance", "1:3", {"method": "greedy"}),
        ("ieee14", "budget", "12/25.5", {"method": "best", "costs": "price"}),
        ("ieee57", "rule", "power/kirchhoff", {"method": "best", "zero_injection": "auto"}),
        ("lesmis", "at_least", "1:7:3", {"method": "hybrid"}),
        ("town", "radius", "0.1km:0.3km:0.1km", {"method": "greedy", "budget": 2, "weights": "people"}),
        ("karate", "time_limit", "20/30", {"method": "exact", "shuffle": True}),
    ],
)
def test_each_row_is_what_solve_gives(source, knob, values, others):
    flags = " ".join(
        f"--{name.replace('_', '-')}" + f"={value}" * (value is not True) for name, value in others.items()
    )
    rows = swept(f"{source} --{knob.replace('_', '-')} {values} {flags} --samples 2")
    assert len(rows) == len({(row[knob], row["seed"]) for row in rows}) == 2 * len(values_in(values, OPTIONS[knob]))
    for row in rows:
        graph = solvers.load(f"{source},seed={row['seed']}" if ":" in source else source)
        run = solvers.solve(graph, seed=int(row["seed"]), **others, **{knob: row[knob]})
        assert (int(row["size"]), float(row["cost"] or row["size"])) == (run.size, run.cost)
        assert row["observed_weight"] == str(run.observed_weight or "")


def test_a_file_is_swept_by_its_content_and_resumes_on_other_processes():
    Path("=roads, new.csv").write_text(ROADS)
    words = ["sweep", "=roads, new.csv", "--at-most", "1:5", "--method", "exact", "--targets", "a,b,c,d,e,f"]
    assert main([*words, "--workers", "2"]) == 0
    saved = Path("sweep.csv").read_text()
    for row in csv.DictReader(saved.splitlines()):
        kept = nx.path_graph(int(row["at_most"]) + 1)
        kept.add_nodes_from(range(6))
        assert int(row["size"]) == minimum_size(kept) and row["model"].startswith("'=roads, new.csv")
    assert main(words) == 0 and Path("sweep.csv").read_text() == saved
    Path("=roads, new.csv").write_text(ROADS + "a,f,1\n")
    assert main(words) == 0 and Path("sweep.csv").read_text().count("\n") == 11


def test_an_impossible_value_is_named_and_the_other_points_stay(capsys):
    told = command_json(capsys, "sweep", "ieee14", "regular:n=11,c=2:4", "--fold", "1/3", "--method", "greedy")
    reasons = {each["point"]: each["reason"] for each in told["failed"]}
    assert told["rows"] == 5 and "node '8' cannot have 3" in reasons["fold = 3"] and "odd" in reasons["c = 3, fold = 1"]
    assert main(["sweep", "ieee14", "--fold", "3/4", "--output", "none.csv"]) == 2
    assert "cannot have 3 observers" in capsys.readouterr().err


def test_a_point_past_a_limit_is_left_out_and_is_tried_again(capsys, monkeypatch):
    words = "sweep", "er:n=10/1000,c=2", "--method", "glr"
    with monkeypatch.context() as patch:
        patch.setenv("DOMSET_MAX_NODES", "100")
        assert "DOMSET_MAX_NODES" in command_json(capsys, *words)["failed"][0]["reason"]
    assert command_json(capsys, *words)["rows"] == 2


def test_an_old_row_that_names_a_default_is_not_run_again():
    (row,) = swept("er:n=50,c=3 --methods bpd")
    Path("sweep.csv").write_text(Path("sweep.csv").read_text().replace("bpd,,", "bpd,glr_first=True x=10.0,"))
    assert swept("er:n=50,c=3 --methods bpd --x 10") == [row | {"options": "glr_first=True x=10.0"}]


def test_points_come_coarse_first_and_then_more_samples():
    sweep = Sweep(Scenario(ModelSpec.parse("er:n=10,c=0")), (("c", tuple(map(float, range(9)))),), 2)
    assert [task.key[2] for task in Findings.planned(sweep).tasks] == list("084261357") * 2


@given(st.integers(0, 400), st.integers(1, 300), st.integers(1, 30), st.sampled_from([1, 10, 1000]))
def test_a_range_holds_its_ends_and_is_written_back(start, step, count, parts):
    values = tuple((start + place * step) / parts for place in range(count))
    assert values_in(f"{values[0]}:{values[-1]}:{step / parts}", MEAN_DEGREE) == values
    assert values_in(as_text(values), MEAN_DEGREE) == values


def test_the_chart_has_the_means_and_standard_errors_of_the_rows():
    lists = ("c", (2.0, 5.0)), ("n", (49, 200))
    findings = found(Sweep(Scenario.of(ModelSpec.parse("er:n=1,c=1"), method="glr"), lists, 5))
    theory, _, larger = sweep_chart(findings, Plot("c", "core")).series
    cores = [int(row["core"]) / 200 for row in findings.rows if (row["c"], row["n"]) == ("5", "200")]
    assert larger.label == "N = 200"
    assert larger.columns[:, 1] == pytest.approx([5, statistics.mean(cores), statistics.stdev(cores) / 5**0.5])
    assert theory.y[-1] == pytest.approx(solvers.percolation_theory("er:c=5").core)


def test_each_measure_has_its_definition():
    model = ModelSpec.parse("lattice:n=50,c=3")  # which has 49 nodes
    findings = found(Sweep(Scenario.of(model, method="greedy")))
    findings = Findings(
        findings.sweeps, findings.tasks, findings.outcomes, {Ensemble(ModelSpec.parse("lattice:c=3")): (0.25, 0)}
    )
    scenario = findings.tasks[0].scenario
    run = solvers.solve(scenario.graph(), method="greedy", seed=scenario["seed"])
    values = {name: findings.means(findings.points, each.of)[0, 0] for name, each in MEASURES.items()}
    expected = {"size": run.size, "share": run.size / 49, "core": run.core / 49, "steps": run.size, "cost": run.size}
    expected |= {"excess": 100 * (run.size / 12.25 - 1), "gap": 100 * (run.size / run.lower_bound - 1)}
    assert {name: values[name] for name in expected} == pytest.approx(expected)


@pytest.mark.parametrize(
    ("size", "samples", "core", "error"), [(1000, 600, 0.033, 0.001), (10_000, 300, 0.0102, 0.0005)]
)
@pytest.mark.slow
def test_the_core_at_the_threshold_shrinks_with_the_network(size, samples, core, error):
    rows = swept(f"er:n={size},c=2.4102 --method glr --samples {samples}")
    assert statistics.mean(int(row["core"]) / size for row in rows) == pytest.approx(core, abs=4 * error)


def test_shuffled_copies_are_set_against_the_network_and_drawn(capsys):
    assert main(["sweep", "petersen", "--shuffle", "--samples", "8", "--method", "exact", "--plot", "copies.svg"]) == 0
    assert "3 members, where shuffled copies need about 3" in capsys.readouterr().out
    assert "This network, 3" in Path("copies.svg").read_text("utf-8")


def test_a_model_with_a_seed_is_one_network_to_shuffle():
    rows = swept("pure:n=200,lambda=2.5,seed=4 --shuffle --samples 5 --method greedy")
    assert {row["links"] for row in rows} == {str(solvers.load("pure:n=200,lambda=2.5,seed=4").link_count)}
