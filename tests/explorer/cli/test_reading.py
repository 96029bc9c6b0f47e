import re
import runpy
from pathlib import Path

import pytest

import solvers
from explorer.cli import main
from explorer.cli.terminal import with_flags
from tests.oracles import command_json


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "links.csv").write_text("from,to\na,b\nb,c\n")
    (tmp_path / "doubtful.csv").write_text("from,to\nZürich,b\nb,Genève\n", "cp1252")
    (tmp_path / "nodes.csv").write_text("id,label\na,Ash\nb,Birch\nc,Cedar\nd,Dogwood\n")


@pytest.mark.parametrize("command", ["info", "solve --method greedy", "hierarchy --method greedy", "percolation"])
def test_every_report_on_a_source_has_its_warnings(capsys, command):
    assert command_json(capsys, *command.split(), "links.csv")["warnings"] == []
    (warning,) = command_json(capsys, *command.split(), "doubtful.csv")["warnings"]
    assert "not UTF-8" in warning


def test_a_warning_has_a_line_of_its_own_on_standard_error(capsys):
    assert main(["solve", "doubtful.csv", "--method", "greedy", "--output", "-", "--output-format", "names"]) == 0
    printed = capsys.readouterr()
    assert printed.out == "b\n" and "\nWarning: The text is not UTF-8" in printed.err


def test_the_exported_python_reads_the_table_of_nodes_too(capsys):
    words = ["solve", "links.csv", "--nodes", "nodes.csv", "--method", "greedy", "--output"]
    assert command_json(capsys, *words, "again.py")["members"] == ["b", "d"]
    assert runpy.run_path("again.py")["run"].members == ["b", "d"]
    assert main([*words, "nodes.csv"]) == 2
    assert "is the network being read" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("words", "told"),
    [
        ("info valued.csv", "give --at-least, --at-most or --radius"),
        ("info valued.csv --values km", "such as 2 or less. Add --at-most=2\n"),
        ("info valued.csv --at-least x", "domset: --at-least must be a number"),
        ("info gaps.csv", "It is the name of a node. Add --no-missing\n"),
        ("solve links.csv --rule power", "--rule means nothing without --zero-injection"),
        ("solve links.csv --occupy a,two_mode", "no node 'two_mode', which is 1 of 2 names"),
        ("solve links.csv --occupy a,z", "Add --skip-unknown\n"),
        ("info links.csv --where kind=1", "--where finds no column 'kind'"),
    ],
)
def test_messages_name_flags(capsys, words, told):
    Path("valued.csv").write_text("from,to,km\na,b,2\nb,c,3\n")
    Path("gaps.csv").write_text("from,to\na,b\nb,NA\n")
    main([*words.split(), "--json"])
    printed = capsys.readouterr()
    assert told in printed.err and "“" not in printed.err and "\\u201c" not in printed.out


def test_the_solvers_name_no_flag_and_quote_no_option_that_the_terminal_leaves_alone():
    source = "".join(path.read_text("utf-8") for path in Path(solvers.__file__).parent.rglob("*.py"))
    assert not re.findall(r"[ (]--[a-z][a-z-]+", source)
    assert {word for word in re.findall(r"“[a-z_]+”", source) if with_flags(word) == word} == {"“bipartite”"}


def test_a_question_in_python_names_its_keyword():
    Path("twins.csv").write_text("from,to\nAsh,b\nb,ash\n")
    with pytest.raises(solvers.InputError, match=r"They are one node. Add merge_names=True") as raised:
        solvers.load("twins.csv", accept="zeros")
    assert raised.value.answers[1] == {"says": "They are different nodes.", "keywords": {"accept": ("zeros", "twins")}}
    assert solvers.InputError("no question").answers == ()


@pytest.mark.parametrize("flag", ["--occupy", "--forbid", "--zero-injection"])
def test_a_list_that_is_not_there_is_never_skipped_as_an_unknown_name(capsys, flag):
    assert main(["solve", "links.csv", flag, "pins.txt", "--skip-unknown"]) == 2
    assert "neither a node nor a file called 'pins.txt'" in capsys.readouterr().err


@pytest.mark.parametrize(("command", "has_flag"), [("solve", True), ("count", False)])
def test_directions_are_offered_only_by_a_command_that_can_follow_them(capsys, command, has_flag):
    Path("arcs.dot").write_text("digraph { a -> b }")
    assert main([command, "arcs.dot"]) == 0
    assert ("--directed" in capsys.readouterr().err) == has_flag
