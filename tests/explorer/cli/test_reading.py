import runpy

import pytest

from explorer.cli import main
from tests.oracles import command_json


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "links.csv").write_text("from,to\na,b\nb,c\n")
    (tmp_path / "doubtful.csv").write_text("from,to\nAsh,b\nb,ash\n")
    (tmp_path / "nodes.csv").write_text("id,label\na,Ash\nb,Birch\nc,Cedar\nd,Dogwood\n")


@pytest.mark.parametrize("command", ["info", "solve --method greedy", "hierarchy --method greedy", "percolation"])
def test_every_report_on_a_source_has_its_warnings(capsys, command):
    assert command_json(capsys, *command.split(), "links.csv")["warnings"] == []
    (warning,) = command_json(capsys, *command.split(), "doubtful.csv")["warnings"]
    assert "differ only in case" in warning


def test_a_warning_has_a_line_of_its_own_on_standard_error(capsys):
    assert main(["solve", "doubtful.csv", "--method", "greedy", "--output", "-", "--output-format", "names"]) == 0
    printed = capsys.readouterr()
    assert printed.out == "b\n" and "\nWarning: 'ash' and 'Ash' differ" in printed.err


def test_the_exported_python_reads_the_table_of_nodes_too(capsys):
    words = ["solve", "links.csv", "--nodes", "nodes.csv", "--method", "greedy", "--output"]
    assert command_json(capsys, *words, "again.py")["members"] == ["b", "d"]
    assert runpy.run_path("again.py")["run"].members == ["b", "d"]
    assert main([*words, "nodes.csv"]) == 2
    assert "is the network being read" in capsys.readouterr().err
