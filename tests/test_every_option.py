"""Each option of the table goes through the terminal, Python, a link, a file and the exported script."""

import inspect
import io
import json
import zipfile
from dataclasses import replace
from pathlib import Path

import pytest

import solvers
from explorer.cli import main
from explorer.exports.commands import flags_for
from explorer.session.address import Address, read_address, write_address
from explorer.session.answering import final_result
from explorer.session.fields import as_data
from explorer.session.request import Request, for_the_page
from solvers.scenario.options import OPTIONS, Asking, Linking, Listing, Reading, Shuffling, Solving, names_in
from solvers.scenario.packing import opened
from solvers.scenario.sources import source_in
from solvers.support.progress import silent

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def archive(**members):
    with zipfile.ZipFile(file := io.BytesIO(), "w") as packed:
        for name, text in members.items():
            packed.writestr(f"{name}.csv", text)
    return file.getvalue()


LINE = "from,to\na,b\nb,c\nc,d\nd,e\ne,f\n"
FILES = {
    "line.csv": LINE,
    "rows.txt": "a b c d\nb c\ne f\n",
    "boss.csv": "Boss,Worker\nann,bob\nbob,cy\n",
    "likes.csv": "a,likes,b\nb,hates,c\n",
    "bars.txt": "a,1|b\nb|c,2\nc,2|d\n",
    "tags.csv": "a,b\n#x,b\n#y,c\nb,c\n",
    "gaps.csv": "from,to\nZA,NA\nNA,BW\nSZ,NA\nZA,SZ\n",
    "greek.csv": "from,to\nα,β\nβ,γ\n".encode("iso8859_7"),
    "two.zip": archive(one=LINE, other="from,to\nx,y\ny,z\n"),
    "pair.zip": archive(edges=LINE, nodes="id,label\na,A\nlone,L\n"),
    "merged.csv": "from,to\na,b\n,c\n,d\n",
    "twins.txt": "Ash b\nASH c\nAsh d\n",
    "kinds.csv": "from,to,kind\na,b,rail\nb,c,road\nc,d,sea\n",
    "nodes.csv": "id,label\na,A\nlone,L\n",
    "points.csv": "id,bus,x,y\n1,3,0,0\n2,1,3,4\n3,2,30,40\n",
    "homes.csv": "name,x,y\na,0,0\nb,3,4\nc,9,9\n",
    "sites.csv": "name,x,y\nnear,1,1\nfar,8,8\nremote,50,50\n",
    "degrees.csv": "name,X,Y\na,60,10\nb,60,10.0051\nc,61,11\n",
    "roads.csv": "from,to,km,minutes\na,b,3,9\nb,c,9,3\nc,d,2,8\n",
    "times.csv": "from,to,minutes\na,b,5\nb,c,-1\nc,d,7\nb,d,20\n",
    "ways.csv": "u,v,t1\na,b,3\nb,a,9\nb,c,2\nc,b,2\n",
    "marks.csv": 'from,to,length\na,b,"1,200"\nb,c,"2,500"\n',
    "pairs.csv": "from,to\nS,x\nS,y\nT,y\nU,z\n",
    "set.txt": "2\n3\n5\n",
    "prices.csv": "name,old,new\na,1,9\nb,9,1\nc,1,9\nd,9,9\ne,9,1\nf,1,9\n",
}
NETWORK = "er:n=300,c=6,seed=1"
# For each option: a source, a value that is not the default, and any other options without which it does nothing.
CASES = {
    "format": ("rows.txt", "adjlist"),
    "header": ("boss.csv", False),
    "columns": ("likes.csv", (1, 3)),
    "separator": ("bars.txt", "bar"),
    "comments": ("tags.csv", False),
    "missing": ("gaps.csv", True),
    "encoding": ("greek.csv", "cp1251"),
    "member": ("two.zip", "other.csv"),
    "fill_down": ("merged.csv", True),
    "merge_names": ("twins.txt", True),
    "node_member": ("pair.zip", "none"),
    "where": ("kinds.csv", ("kind!=road", "kind!=sea")),
    "name_column": ("points.csv", "points:bus", {"radius": 5}),
    "nodes": ("line.csv", "nodes.csv"),
    "sites": ("homes.csv", "sites.csv", {"radius": 5}),
    "values": ("roads.csv", "minutes", {"at_most": 5}),
    "at_least": ("lesmis", 3),
    "at_most": ("lesmis", 1),
    "radius": ("town", "0.2km", {"method": "greedy"}),
    "two_mode": ("pairs.csv", True),
    "decimal": ("marks.csv", "comma", {"at_most": 2}),
    "no_link": ("times.csv", -1, {"at_most": 10}),
    "ways": ("ways.csv", "both", {"at_most": 5}),
    "axes": ("degrees.csv", "lat-lon", {"radius": 400}),
    "accept": ("twins.txt", "twins"),
    "shuffle": ("ieee30", True, {"seed": 5}),
    "skip_unknown": ("line.csv", True, {"targets": ("a,nobody",)}),
    "cost_column": ("line.csv", "old", {"costs": "prices.csv"}),
    "weight_column": ("line.csv", "old", {"weights": "prices.csv", "budget": 1}),
    "occupied": ("line.csv", ("a,f",)),
    "forbidden": ("line.csv", ("b",)),
    "targets": ("line.csv", ("a,c",)),
    "fold": ("ieee14", 2),
    "demand": ("ieee14", "all"),
    "total": ("ieee14", True),
    "directed": ("line.csv", True),
    "distance": ("ieee14", 2),
    "connected": ("ieee14", True),
    "zero_injection": ("ieee14", "auto"),
    "rule": ("ieee57", "power", {"zero_injection": "auto"}),
    "costs": ("ieee14", "price"),
    "budget": ("ieee14", 25.5, {"costs": "price"}),
    "weights": ("ieee14", "price", {"budget": 2}),
    "method": (NETWORK, "hybrid"),
    "seed": (NETWORK, 7, {"method": "greedy"}),
    "time_limit": ("karate", 100),
    "workers": ("links:a-b,b-c", 2),
    "members": ("line.csv", ("e,a",), {"method": "order"}),
    "size_first": ("path:n=6", True, {"method": "check", "members": Path("set.txt")}),
    "x": (NETWORK, 3, {"method": "bpd"}),
    "r": (NETWORK, 0.5, {"method": "bpd"}),
    "r_of": (NETWORK, "nodes", {"method": "bpd", "r": 0.1}),
    "t0": (NETWORK, 0, {"method": "bpd"}),
    "t1": (NETWORK, 0, {"method": "bpd"}),
    "damping": (NETWORK, 0.99, {"method": "bpd"}),
    "glr_first": ("er:n=300,c=3,seed=1", False, {"method": "bpd"}),
}
WITHOUT_EFFECT_ON_THE_SET = ("time_limit", "workers")


def answer_of(run):
    return list(map(str, run.members)), run.cost, run.observed, run.observed_weight


def in_python(source, options):
    """Names with commas between them, as the terminal takes them, become lists."""
    given = {
        name: each[0].split(",") if OPTIONS[name].entry_field and type(each) is tuple else each
        for name, each in options.items()
    }
    loading = {name: given.pop(name) for name in names_in(Reading, Linking) if name in given}
    return answer_of(solvers.solve(solvers.load(source, **loading), **given))


def in_the_terminal(capsys, *words):
    assert main(["solve", *words, "--json"]) == 0
    told = json.loads(capsys.readouterr().out)
    return told["members"], told["cost"], told["observed"], told.get("observed_weight")


def test_every_option_has_a_case():
    assert CASES.keys() == OPTIONS.keys() - {"by_number"}  # that is for arrays, and has a test of its own


@pytest.mark.parametrize("name", CASES)
def test_an_option_gives_the_same_answer_on_every_way(name, capsys, tmp_path, monkeypatch):
    source, value, others = (*CASES[name], {})[:3]
    options = {**others, name: value}
    assert not OPTIONS[name].is_default(OPTIONS[name].check(value))
    monkeypatch.chdir(tmp_path)
    for file, content in FILES.items():
        Path(file).write_bytes(content.encode() if isinstance(content, str) else content)
    answer = in_python(source, options)
    if name not in (*WITHOUT_EFFECT_ON_THE_SET, "method"):
        try:
            assert in_python(source, others) != answer
        except solvers.InputError:
            assert OPTIONS[name].group in (Reading, Linking, Listing, Asking) or name == "members"  # it is asked for
    outputs = ["--output", "saved.domset", "--output", "script.py"]
    assert in_the_terminal(capsys, source, *flags_for(options), *outputs) == answer

    exec(Path("script.py").read_text("utf-8"), script := {})
    assert answer_of(script["run"]) == answer
    capsys.readouterr()

    for file in FILES:
        Path(file).unlink()
    assert in_the_terminal(capsys, "saved.domset", "--output", "again.py") == answer
    assert in_python("saved.domset", {}) == answer
    exec(Path("again.py").read_text("utf-8"), script := {})
    assert answer_of(script["run"]) == answer

    saved = opened(source_in("saved.domset"))
    assert OPTIONS[name].group is Listing or name in saved.options  # the lists are saved as they were read
    scenario = for_the_page(saved)
    query, data = write_address(Address(Request(scenario))).query, as_data(scenario)
    address = read_address(query, data and f"data={data}")
    assert (address.problems, address.request.is_waiting) == ((), False)
    assert replace(address.request.scenario, source=None) == replace(scenario, source=None)
    assert answer_of(final_result(address.request, silent).recording.run) == answer


def test_an_array_goes_by_number_or_by_order():
    links = [(2, 0), (0, 1)]
    members = [solvers.solve(links, costs=[1, 9, 1], by_number=each).members for each in (True, False)]
    assert members == [[0], [2, 1]]


@pytest.mark.parametrize(
    ("function", "group"),
    [(solvers.load, Shuffling), (solvers.solve, Solving), (solvers.roles, Asking), (solvers.count, Shuffling)],
)
def test_help_and_editors_see_the_same_keywords(function, group):
    parameters, hints = inspect.signature(function).parameters, function.__annotations__
    assert hints["options"].__args__ == (group,)
    for name in group.__annotations__:
        assert parameters[name].kind is inspect.Parameter.KEYWORD_ONLY and f"- `{name}`: " in function.__doc__
