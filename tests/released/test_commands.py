"""Released commands keep their flags, and their JSON keeps its keys and types."""

import json
import re

import pytest

from explorer.cli import main
from tests.oracles import command_json
from tests.released import VERSIONS

RELEASED = {version.name: json.loads((version / "commands.json").read_text("utf-8")) for version in VERSIONS}
NOTHING = type(None)
FILES = {
    "ring.csv": "from;to\né;b\nb;c\nc;d\nd;é\n".encode("cp1252"),
    "nodes.csv": "id,label\né,E\nb,B\nc,C\nd,D\nlone,L\n".encode(),
    "costs.csv": "name,cost\né,1.5\nb,2.25\nc,2.5\nd,4.75\n".encode(),
    "scores.csv": b"from,to,score\na,b,900\nb,c,800\nc,d,100\n",
    "homes.csv": b"name,lon,lat,people\np,8.0,50,5\nq,8.03,50,1\nr,8.2,50,9\n",
    "plots.csv": b"name,lon,lat\nwest,8.02,50\neast,8.19,50\n",
    "prices.csv": b'bus,old,new\na,1,"1,5"\nb,1,"2,5"\nc,1,"1,5"\nd,1,2\nstranger,1,3\n',
    "targets.txt": b"b\nc\n",
    "doubtful.csv": "from,to\nZürich,Genève\n".encode("cp1252"),
}
READING = "--format edges --columns from,to --header --separator semicolon --no-comments --encoding cp1252"
COVERING = "--directed --distance 2 --total --fold 2 --costs costs.csv --targets targets.txt --occupy b --forbid c"
BPD = "--x 8 --r 0.1 --r-of nodes --t0 20 --t1 2 --damping 0.1 --no-glr-first"
# Keys are only ever added, so these shapes hold those of every release.
SOURCE = {"warnings": list}
INFO = SOURCE | {"nodes": int, "links": int, "max_degree": int, "notes": [str]}
RUN = SOURCE | {
    "method": str, "seed": int, "size": int, "dominating": bool, "core": int, "lower_bound": int, "optimal": bool,
    "seconds": float, "members": [str], "cost": int, "observed": int, "estimated_minimum": NOTHING,
}  # fmt: skip
ROLES = SOURCE | {"always": [str], "sometimes": [str], "never": [str], "undecided": list}
PREDICTION = SOURCE | {"core": float, "occupied": float}
ESTIMATE = SOURCE | {"minimum_density": float, "error": float, "zero_entropy_x": float | NOTHING}
STATE = {"w": float, "f": float, "s": float}
CALLS = {
    f"info ring.csv {READING}": INFO,
    f"info ring.csv {READING} --no-missing --nodes nodes.csv": INFO,
    "info doubtful.csv --missing": INFO | {"warnings": [str]},
    f"solve ring.csv {READING} --method bpd --seed 2 {BPD} --output set.txt --output set.sol": RUN,
    "solve karate --method exact --time-limit 5 --workers 1 --occupy 1,2 --forbid 0": RUN,
    "solve karate --output level --output-format gexf --level 1": RUN,
    "solve regular:n=60,c=3 --method greedy": RUN | {"estimated_minimum": float},
    f"solve ring.csv {READING} {COVERING}": RUN | {"cost": float, "lower_bound": float},
    "solve ieee14 --connected --costs price": RUN,
    "solve ieee30 --budget 3": RUN | {"upper_bound": int},
    "solve scores.csv --values score --at-least 700 --at-most 950": RUN,
    "solve scores.csv --costs prices.csv --name-column bus --cost-column new --decimal comma --skip-unknown": RUN | {
        "cost": float, "lower_bound": float, "warnings": [str],
    },
    "solve homes.csv --sites plots.csv --radius 3km --budget 1 --weights people --output homes.geojson": RUN | {
        "observed_weight": int, "upper_bound": int,
    },
    "solve town --two-mode --radius 300 --method greedy": RUN,
    "solve ieee14 --zero-injection auto --rule power": RUN | {"rule": str, "zero_injection": [str]},
    "count karate": SOURCE | {"size": int, "minimum_sets": int, "all_sets": int, "by_size": list},
    "roles karate --time-limit 30 --output roles --output-format csv --level 0": ROLES,
    f"roles ring.csv {READING} {COVERING}": ROLES | {"sometimes": list},
    f"hierarchy ring.csv {READING} --method bpd --seed 2 {BPD} --output top.csv --level 1": SOURCE | {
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
    "figure 6 --quick --format svg --output figures --samples 2 --workers 1": {"files": [str]},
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


@pytest.mark.parametrize(
    ("version", "command"), [(version, command) for version in RELEASED for command in RELEASED[version]["flags"]]
)
def test_every_flag_and_choice_is_still_offered(capsys, monkeypatch, version, command):
    text = help_of(capsys, monkeypatch, command)
    for flag, choices in RELEASED[version]["flags"][command].items():
        # Only a flag's own line counts, since a description may name it too.
        offered = re.search(rf"^  (?:-[\w-]+, )?{flag}(?![\w-])(?: {{(.*?)}})?", text, re.MULTILINE)
        assert offered and set(choices) <= set((offered[1] or "").split(",")), flag


@pytest.mark.parametrize("version", RELEASED)
def test_every_format_and_example_is_still_offered(capsys, monkeypatch, version):
    offered = set(re.findall(r"\w+", help_of(capsys, monkeypatch, "info")))
    assert {*RELEASED[version]["formats"], *RELEASED[version]["examples"]} <= offered
    assert "--version" in help_of(capsys, monkeypatch)


@pytest.mark.parametrize("words", CALLS)
def test_a_call_gives_its_json(capsys, monkeypatch, tmp_path, words):
    monkeypatch.chdir(tmp_path)
    for name, content in FILES.items():
        (tmp_path / name).write_bytes(content)
    assert_has_shape(command_json(capsys, *words.split()), CALLS[words])
