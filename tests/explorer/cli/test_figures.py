import csv
from pathlib import Path

import numpy as np
import pytest

from explorer.cli.figures import Scale, make_figure
from solvers.sweeps.workers import Workers
from tests.oracles import command_json

TINY = Scale(20_000, 2_000, 2_000, samples=2, degree_step=30, replica_error=4e-3, largest_table_network=7_000)


def drawn(name, folder):
    table, picture = make_figure(name, TINY, folder / name, ["png"], Workers(1))
    assert picture.read_bytes().startswith(b"\x89PNG")
    return list(csv.DictReader(table.read_text("utf-8").splitlines()))


def series(rows, start):
    chosen = [row for row in rows if row["series"].startswith(start) and row["panel"] == rows[0]["panel"]]
    return np.array([[float(row["x"]), float(row["y"])] for row in chosen]).T


@pytest.mark.parametrize(
    ("name", "theory", "found", "tolerance"),
    [
        ("figure3", "w, theory", "w, GLR", 0.01),
        ("figure4", "w, theory at", "w, GLR", 0.01),
        ("figure5", "w, theory for", "w, GLR", 0.01),
        ("figure7", "Replica", "Belief", 0.01),
        ("figure8", "Replica", "Belief", 0.01),
        ("figure9", "Population", "BP on", 0.003),
    ],
)
@pytest.mark.slow
def test_the_points_of_each_figure_lie_on_its_theory(tmp_path, monkeypatch, name, theory, found, tolerance):
    monkeypatch.setattr("solvers.theory.population.SIZE", 5_000)  # a theory as rough as the networks are small
    rows = drawn(name, tmp_path)
    x, y = series(rows, found)
    assert np.median(np.abs(np.interp(x, *series(rows, theory)) - y)) < tolerance


def test_the_command_writes_each_format_beside_the_numbers(capsys, tmp_path):
    files = command_json(capsys, "figure", "6", "--quick", "--format", "pdf", "--format", "svg", "--output", tmp_path)[
        "files"
    ]
    table, pdf, svg = map(Path, files)
    assert pdf.read_bytes().startswith(b"%PDF") and "<svg" in svg.read_text("utf-8")
    rows = list(csv.DictReader(table.read_text("utf-8").splitlines()))
    assert np.interp(3, *series(rows, "Generalized")) == pytest.approx(4.29, abs=0.02)


def test_the_table_sets_our_numbers_beside_the_papers(tmp_path, data, monkeypatch):
    monkeypatch.setenv("DOMSET_DATA", str(data / "networks"))
    rows = drawn("table1", tmp_path)
    assert len(rows) == 12
    assert [row["core"] for row in rows[:5]] == [*(row["paper_core"] for row in rows[:4]), ""]
