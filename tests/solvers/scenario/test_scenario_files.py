"""A `.domset` file holds the data and all that was asked of it, and nothing else."""

import gzip
import json
from pathlib import Path

import pytest

import solvers
from explorer.cli import main
from solvers.scenario.packing import as_file, opened
from solvers.scenario.sources import source_in
from tests.oracles import command_json
from tests.scenarios import named

ROADS = "from,to,km\na,b,1\nb,c,1\nc,d,1\nd,e,9\n"


@pytest.fixture(autouse=True)
def saved(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("roads.csv").write_text(ROADS)
    Path("costs.csv").write_text("name,cost\na,1\nb,5\nc,1\nd,2\ne,4\n")
    words = [str(tmp_path / "roads.csv"), "--at-most", "2", "--costs", str(tmp_path / "costs.csv"), "--forbid", "b"]
    assert command_json(capsys, "solve", *words, "--output", "work.domset")["members"] == ["a", "c", "e"]


def written(**head):
    Path("made.domset").write_bytes(gzip.compress(json.dumps({"version": 2, "size": 0} | head).encode() + b"\n"))
    return "made.domset"


def test_it_has_a_version_and_no_path(tmp_path):
    head, _, data = gzip.decompress(Path("work.domset").read_bytes()).decode().partition("\n")
    assert (json.loads(head)["version"], data) == (2, ROADS) and tmp_path.name not in head


@pytest.mark.parametrize(
    ("flags", "members"),
    [
        ("--at-most 9", "ad"),
        ("--forbid c", "ade"),
        ("--costs= --forbid= --at-most= --targets a,c", "b"),
        ("--method greedy --occupy d", "ade"),
    ],
)
def test_further_flags_change_it(capsys, flags, members):
    assert command_json(capsys, "solve", "work.domset", *flags.split())["members"] == list(members)


def test_another_method_does_without_the_options_of_the_saved_one(capsys):
    command_json(capsys, "solve", "karate", "--method", "bpd", "--x", "3", "--output", "bpd.domset")
    assert command_json(capsys, "solve", "bpd.domset", "--method", "greedy")["method"] == "greedy"
    assert solvers.solve(solvers.load("bpd.domset"), method="exact").optimal


def test_it_is_known_by_its_content_and_as_an_open_file():
    Path("work.domset").rename("download (1)")
    with Path("download (1)").open("rb") as file:
        graphs = solvers.load("download (1)"), solvers.load(file)
    assert [solvers.solve(graph).cost for graph in graphs] == [6, 6]
    assert solvers.roles(graphs[0]).always == ["a", "c", "e"]


@pytest.mark.parametrize("command", ["count", "hierarchy", "percolation", "replica"])
def test_what_knows_only_the_plain_problem_refuses_it(capsys, command):
    assert main([command, "work.domset"]) == 2 and "cannot do --forbid" in capsys.readouterr().err
    function = {"hierarchy": "coarse_grain", "count": "count"}.get(command, f"{command}_theory")
    with pytest.raises(solvers.InputError, match="cannot do “forbidden”"):
        getattr(solvers, function)(solvers.load("work.domset"))


@pytest.mark.parametrize(
    ("head", "cause"),
    [
        ({"source": "roads.csv", "options": {}}, "damaged"),
        ({"source": "links:a-b,b-c,c-d,d-e", "places": None, "options": {"costs": "costs.csv"}}, "not an attribute"),
        ({"source": "karate", "options": {"targets": "costs.csv"}}, "no node 'costs.csv'"),
        ({"source": "town", "options": {"sites": "roads.csv"}}, "no links in it"),
        ({"source": "karate", "options": {"occupied": {"a": 1}}}, "damaged"),
        ({"source": "karate", "options": {"colour": "red"}}, "no option 'colour'"),
        ({"source": "karate", "options": {"fold": [2]}}, "must be a number"),
        ({"source": "karate", "options": {}, "version": 3}, "later version"),
    ],
)
def test_a_file_from_a_stranger_names_no_path_and_is_checked(capsys, head, cause):
    assert main(["solve", written(**head)]) == 2 and cause in capsys.readouterr().err


def test_any_damage_shows():
    whole = Path("work.domset").read_bytes()
    for content in (whole[:-3], whole[:60] + bytes([whole[60] ^ 1]) + whole[61:], b"", ROADS.encode()):
        Path("work.domset").write_bytes(content)
        with pytest.raises(solvers.InputError, match=r"work\.domset: it is damaged"):
            solvers.load("work.domset")


def test_one_that_unpacks_past_the_limit_is_refused(monkeypatch):
    Path("large.domset").write_bytes(gzip.compress(bytes(3 * 2**20)))
    monkeypatch.setenv("DOMSET_MAX_UNPACKED_BYTES", str(2**20))
    with pytest.raises(solvers.InputError, match="DOMSET_MAX_UNPACKED_BYTES"):
        solvers.load("large.domset")


def test_a_drawing_keeps_its_places():
    drawing = named("links:a-b,c")
    drawing = type(drawing)(drawing.source.placed_by("0,0,500,0,-3,7")).changed(occupied=("c",))
    Path("drawn.domset").write_bytes(as_file(drawing))
    assert opened(source_in("drawn.domset")) == drawing


@pytest.mark.parametrize(("flags", "links"), [("", 3), ("--where=", 4), ("--where km=9", 1), ("--where from!=a", 2)])
def test_a_saved_filter_is_cleared_replaced_or_added_to(capsys, flags, links):
    command_json(capsys, "solve", "roads.csv", "--where", "km=1", "--output", "short.domset")
    assert command_json(capsys, "info", "short.domset", *flags.split())["links"] == links


def test_a_column_of_a_table_that_is_no_longer_there_is_refused(capsys):
    assert main(["solve", "work.domset", "--cost-column", "other"]) == 2 and "needs a table" in capsys.readouterr().err
