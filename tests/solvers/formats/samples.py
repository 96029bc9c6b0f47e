"""Small files of our own, and reading them back as plain sets."""

import io
from pathlib import Path

import pytest

import solvers
from solvers.graph import settled
from solvers.scenario.options import with_answer

OTHER_FORMATS = Path(__file__).with_name("other_formats")
# One network in every format: the path a-b-c and a lone d, or the same with the names 1 to 4.
NAMED = ({"a", "b", "c", "d"}, {"a-b", "b-c"})
NUMBERED = ({"1", "2", "3", "4"}, {"1-2", "2-3"})
SAMPLES = {
    "x.csv": ("Source,Target\na,b\nb,c\nd,\n", NAMED),
    "matrix.csv": (",a,b,c,d\na,0,1,0,0\nb,1,0,1,0\nc,0,1,0,0\nd,0,0,0,0\n", NAMED),
    "out.konect": ("% sym unweighted\n% 2 4 4\n1 2\n2 3\n", NUMBERED),
    "x.gr": ("c two links\np ds 4 2\n1 2\n2 3\n", NUMBERED),
    "x.col": ("p edge 4 2\nn 1 5\ne 1 2\ne 2 3\n", NUMBERED),
    "x.graph": ("% metis\n4 2\n2\n1 3\n2\n\n", NUMBERED),
    "x.mtx": ("%%MatrixMarket matrix coordinate real symmetric\n4 4 2\n2 1 0.5\n3 2 1e-3\n", NUMBERED),
    "x.net": ('*Vertices 4\n1 "a"\n2 "b"\n3 "c"\n4 "d"\n*Arcs\n1 2\n*Edgeslist\n2 3\n', NAMED),
    "x.sif": ("a\tpp\tb\nb\tpd\tc\nd\n", NAMED),
    "x.gml": (
        'graph [\n node [ id 0 label "a" ]\n node [ id 1 label "b" ]\n node [ id 2 label "c" ]\n'
        ' node [ id 3 label "d" ]\n edge [ source 0 target 1 ]\n edge [ source 1 target 2 ]\n]\n',
        NAMED,
    ),
    "x.graphml": (
        '<?xml version="1.0"?>\n<graphml><graph>\n<node id="a"/><node id="b"/><node id="c"/><node id="d"/>\n'
        '<edge source="a" target="b"/>\n<edge source="b" target="c"/>\n</graph></graphml>\n',
        NAMED,
    ),
    "x.gexf": (
        '<gexf><graph><nodes>\n<node id="a"/><node id="b"/><node id="c"/><node id="d"/>\n</nodes><edges>\n'
        '<edge source="a" target="b"/><edge source="b" target="c"/>\n</edges></graph></gexf>\n',
        NAMED,
    ),
    "x.json": (
        '{"nodes": [{"id": "a"}, {"id": "b"}, {"id": "c"}, {"id": "d"}],\n'
        ' "links": [{"source": "a", "target": "b"}, {"source": "b", "target": "c"}]}\n',
        NAMED,
    ),
    "x.cx": (
        '[{"nodes": [{"@id": 0, "n": "a"}, {"@id": 1, "n": "b"}, {"@id": 2, "n": "c"}, {"@id": 3, "n": "d"}]},\n'
        ' {"edges": [{"@id": 4, "s": 0, "t": 1}, {"@id": 5, "s": 1, "t": 2}]}]\n',
        NAMED,
    ),
    "x.m": (
        "function mpc = x\nmpc.bus = [\n1 3;\n2 1;\n3 1;\n4 1;\n];\n"
        "mpc.branch = [\n1 2 0 0 0 0 0 0 0 0 1;\n2 3 0 0 0 0 0 0 0 0 1;\n];\n",
        NUMBERED,
    ),
    "x.g6": ("Cg\n", ({"0", "1", "2", "3"}, {"0-1", "1-2"})),
    "x.s6": (":Cd\n", ({"0", "1", "2", "3"}, {"0-1", "1-2"})),
    "x.dot": ('graph g {\n a -- b -- c [weight=2];\n subgraph s { "d" }\n}\n', NAMED),
}


def read(content, name="file", **options):
    file = io.BytesIO(content.encode() if isinstance(content, str) else content)
    file.name = name
    return solvers.load(file, **options)


def contents(graph):
    names = [str(name) for name in graph.names]
    assert len(set(names)) == len(names)
    return set(names), {"-".join(sorted([names[first], names[second]])) for first, second in graph.links}


def expect(links, lone=""):
    """From 'a-b, b-c', what `contents` should give."""
    pairs = [pair.split("-") for pair in links.split(", ") if pair]
    return {name for pair in pairs for name in pair} | set(lone.split()), {"-".join(sorted(pair)) for pair in pairs}


def answers_of(call, **options):
    """The question that the call raises, and the keywords of each of its answers."""
    with pytest.raises(solvers.InputError) as raised:
        settled(call(**options), directed=options.get("directed", False))
    assert raised.value.answers and all(each["says"] for each in raised.value.answers), raised.value
    return str(raised.value), [each["keywords"] for each in raised.value.answers]


def readings(call, asked=(), **options):
    """The network for each way of answering all questions, in the order of the answers. None is asked twice."""
    directed = options.get("directed", False)
    try:
        return [settled(call(**{name: options[name] for name in options.keys() - {"directed"}}), directed=directed)]
    except solvers.InputError as error:
        assert str(error) not in asked
        if not (asked or error.answers):
            raise
        ways = (options | with_answer(options, each["keywords"]) for each in error.answers)
        return [graph for way in ways for graph in readings(call, (*asked, str(error)), **way)]
