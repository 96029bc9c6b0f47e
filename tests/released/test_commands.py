"""Released commands keep their flags, and their JSON keeps its keys and types."""

import json
import re

import pytest

from explorer.cli import main
from tests.oracles import command_json
from tests.released import VERSION_1

RELEASED = json.loads((VERSION_1 / "commands.json").read_text("utf-8"))
NOTHING = type(None)
READING = "--format edges --columns from,to --header --separator semicolon --no-comments --encoding cp1252"
BPD = "--x 8 --r 0.1 --r-of nodes --t0 20 --t1 2 --damping 0.1 --no-glr-first"
RUN = {
    "method": str, "seed": int, "size": int, "dominating": bool, "core": int, "lower_bound": int, "optimal": bool,
    "seconds": float, "members": [str],
}  # fmt: skip
PREDICTION = {"core": float, "occupied": float}
ESTIMATE = {"minimum_density": float, "error": float, "zero_entropy_x": float | NOTHING}
STATE = {"w": float, "f": float, "s": float}
CALLS = {
    f"info ring.csv {READING}": {"nodes": int, "links": int, "max_degree": int, "notes": [str]},
    f"solve ring.csv {READING} --method bpd --seed 2 {BPD} --output set.txt --output set.sol": RUN,
    "solve karate --method exact --time-limit 5 --workers 1 --occupy 1,2 --forbid 0": RUN,
    "solve karate --output level --output-format gexf --level 1": RUN,
    f"hierarchy ring.csv {READING} --method bpd --seed 2 {BPD} --output top.csv --level 1": {
        "levels": [{"nodes": int, "links": int}], "notes": list,
    },
    "percolation er:c=3": PREDICTION | {"threshold": float, "ordinary_threshold": float},
    f"percolation ring.csv {READING}": PREDICTION | {
        "threshold": NOTHING, "ordinary_threshold": NOTHING, "measured_core": float, "measured_occupied": float,
    },
    "replica regular:c=3": ESTIMATE,
    f"replica ring.csv {READING} --x 2": ESTIMATE | STATE | {"bp": STATE | {"converged": bool}},
    f"sweep er:n=50,c=2:3 --methods bpd --samples 2 --seed 3 --time-limit 5 --workers 1 {BPD} --output runs.csv": {
        "output": str, "rows": int,
    },
    "figure 6 --quick --format svg --output figures --workers 1": {"files": [str]},
}  # fmt: skip


def assert_has_shape(value, shape):
    if isinstance(shape, dict):
        for key, part in shape.items():
            assert_has_shape(value[key], part)
    elif isinstance(shape, list):
        assert value
        for item in value:
            assert_has_shape(item, shape[0])
    else:
        assert isinstance(value, shape)


def help_of(capsys, monkeypatch, *words):
    monkeypatch.setenv("COLUMNS", "1000")
    with pytest.raises(SystemExit) as stopped:
        main([*words, "--help"])
    assert stopped.value.code == 0
    return capsys.readouterr().out


@pytest.mark.parametrize("command", RELEASED["flags"])
def test_every_flag_and_choice_is_still_offered(capsys, monkeypatch, command):
    text = help_of(capsys, monkeypatch, command)
    for flag, choices in RELEASED["flags"][command].items():
        offered = re.search(rf"{flag}(?![\w-])(?: {{(.*?)}})?", text)
        assert offered and set(choices) <= set((offered[1] or "").split(",")), flag


def test_every_format_and_example_is_still_offered(capsys, monkeypatch):
    assert {*RELEASED["formats"], *RELEASED["examples"]} <= set(
        re.findall(r"\w+", help_of(capsys, monkeypatch, "info"))
    )
    assert "--version" in help_of(capsys, monkeypatch)


@pytest.mark.parametrize("words", CALLS)
def test_a_call_gives_its_json(capsys, monkeypatch, tmp_path, words):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "ring.csv").write_bytes("from;to\né;b\nb;c\nc;d\nd;é\n".encode("cp1252"))
    assert_has_shape(command_json(capsys, *words.split()), CALLS[words])
