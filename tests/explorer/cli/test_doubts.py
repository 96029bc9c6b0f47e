"""Files that are easily misread get the right reading, a question that leads to it, or a refusal with their cause."""

import json
import re
import shlex
from pathlib import Path

import pytest

from explorer.cli import main
from tests.oracles import expected_rows

SAMPLES = Path(__file__).parents[2] / "solvers/formats"
CAUSES = {
    "utm.csv": "same unit and projection",
    "code.m": "code in the file changes its loads",
    "dict_one_line.txt": "Python or Sage dict",
    "gephi_nodes.csv": "table of nodes",
    "points_latlon.csv": "table of points",
    "stops.txt": "table of points",
    "star.csv": "needs quotes",
}


def outcomes(capsys, words, asked=()):
    """What the command ends in, for each way of answering its questions: its JSON, or the text of a refusal."""
    status = main([*words, "--json"])
    out, told = capsys.readouterr()
    if status == 0 or not out:
        assert status in (0, 2)
        return [(asked, json.loads(out) if out else told)]
    question = json.loads(out)
    assert status == 2 and list(question) == ["question", "answers"] and question["question"] not in asked
    assert all(each["says"] in told and each["flags"] for each in question["answers"]) and question["answers"]
    asked = (*asked, question["question"])
    return [end for each in question["answers"] for end in outcomes(capsys, [*words, *each["flags"]], asked)]


def check(capsys, words, allowed, truth):
    ends = outcomes(capsys, words)
    (asked, first), results = ends[0], [end for _, end in ends if isinstance(end, dict)]
    if not asked and isinstance(first, str):
        assert "refuse" in allowed and re.search(CAUSES.get(words[1], "which is not read"), first), first
    else:
        assert ("ask" if asked else "read") in allowed, asked
        assert any(all(result[key] == value for key, value in truth.items()) for result in results), ends


def check_solved(capsys, row):
    truth = {row["key"]: float(row["value"])} if row["value"] else {}
    check(capsys, ["solve", row["source"], *shlex.split(row["options"])], row["outcome"].split(" or "), truth)


def check_counted(capsys, row):
    truth = {key: int(row[key]) for key in ("nodes", "links")}
    check(capsys, ["info", row["file"]], row["outcome"].split(" or "), truth)


@pytest.mark.parametrize("row", expected_rows(SAMPLES / "doubt_samples"), ids=lambda row: row["source"])
def test_a_doubtful_file(capsys, monkeypatch, row):
    monkeypatch.chdir(SAMPLES / "doubt_samples")
    check_solved(capsys, row)


@pytest.mark.parametrize("row", expected_rows(SAMPLES / "table_samples"), ids=lambda row: row["file"])
def test_a_file_as_a_program_writes_it(capsys, monkeypatch, row):
    monkeypatch.chdir(SAMPLES / "table_samples")
    check_counted(capsys, row)


@pytest.mark.parametrize("folder", ["tables", "writers"])
def test_the_published_tables(data, capsys, monkeypatch, folder):
    monkeypatch.chdir(data / folder)
    rows = expected_rows(data / folder)
    assert len(rows) > 30
    for row in rows:
        (check_solved if folder == "tables" else check_counted)(capsys, row)
