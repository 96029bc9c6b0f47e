"""What decides a table's ends, its header, its missing values and whether it is a matrix."""

import io
import random
import warnings

import numpy as np
import pytest
from scipy import sparse

import solvers
from solvers.errors import Doubt
from solvers.formats.common.options import ReadOptions
from solvers.formats.preview import Preview, preview
from solvers.formats.tabular import table
from solvers.scenario.scenario import Scenario
from tests.solvers.formats.samples import contents, expect, read
from tests.solvers.formats.test_tables import ABC, NUMBERS, workbook

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@pytest.mark.parametrize(
    ("text", "links", "lone"),
    [
        ("from,to,i,j\n2020-01-01,2020-01-02,a,b\n2020-01-02,2020-01-03,b,c\n", ABC, ""),
        ("a b x y\nb c y y\na c x y\n", "a-b, b-c, a-c", ""),
        ("0.5 a b\n0.25 b c\n", ABC, ""),
        ("ann\tfilm\t5\nbob\tfilm\t3\nbob\tplay\t4\n", "ann-film, bob-film, bob-play", ""),
        ("1 2\n3 NA\n4 NA\n", "1-2", "3 4"),
        ("from,to\na,b\nc,-\n#N/A,d\n", "a-b", "c d"),
        ("7 1\n007 1\n", "7-1, 007-1", ""),
        (",a,b,c\na,0,1,NA\nb,1,0,1\nc,NA,1,0\n", ABC, ""),
        ("%%MatrixMarket matrix coordinate real general\n3 3 2\n1 2 1\n2 3 NaN\n", "1-2", "3"),
        ("%%MatrixMarket matrix array real symmetric\n2 2\n0\nnan\n0\n", "", "1 2"),
        ('from,to\n" a",b\na,c\n"c ",a\n', "a-b, a-c", ""),
        ("from,to\nZoe\u0308,b\nZo\xeb,c\n", "Zo\xeb-b, Zo\xeb-c", ""),
        ("from,to,n\na,b,1\na Total,,1\nb,c,1\nGrand total,,2\nSource: our office\n", ABC, ""),
        ("from,to\na,b\nb,c\nTotal,2\n", ABC, ""),
        ("from,to\nTotal,Shell\nShell,Total SA\n", "Shell-Total, Shell-Total SA", ""),
        ("0,1\n1,2\n2,3\n", "0-1, 1-2, 2-3", ""),
        ("FROM;TO;IN_SERVICE\na;b;1\nb;c;0\n", "a-b", "c"),
        (",source,target,weight\n0,0,1,5\n1,1,0,5\n2,1,2,4\n", "0-1, 1-2", ""),
        ("".join(f"0 {leaf} 1\n" for leaf in range(1, 8)), "0-1, 0-2, 0-3, 0-4, 0-5, 0-6, 0-7", ""),
        ("1 2 4\n1 3 5\n2 3 1\n2 4 6\n3 4 2\n3 5 1\n4 5 3\n5 6 2\n", "1-2, 1-3, 2-3, 2-4, 3-4, 3-5, 4-5, 5-6", ""),
        ("id,parent\n2,1\n3,2\n", NUMBERS, ""),
        ('"V1","V2"\n"a","b"\n"b","c"\n', ABC, ""),
        ('"from","to"\n"007","7a"\nNA,NA\n', "007-7a", ""),
        ("from,to\n1,1e+05\n100000,2.0\n2,\n", "1-100000, 2-100000", ""),
        ("from;to\n1;2,0\n2;3,0\n", NUMBERS, ""),
        ("1.0 2.0\n2.0 3.0\n", "1.0-2.0, 2.0-3.0", ""),
        ("(1, 2) (3, 4)\n(5, 6) (7, 8)\n", "1-2, 3-4, 5-6, 7-8", ""),
        ("4\n2\n1 2\n2 3\n", NUMBERS, "4"),
        ("2\n1 2\n2 3\n", NUMBERS, ""),
        ('"","X101","X102","X103"\n"101",0,1,0\n"102",1,0,1\n"103",0,1,0\n', "101-102, 102-103", ""),
        ('"V1" "V2" "V3"\n"a" 0 2.5 0\n"b" 2.5 0 7\n"c" 0 7 0\n', ABC, ""),
        ('"","a","b","c"\n"1",0,1,0\n"2",1,0,1\n"3",0,1,0\n', ABC, ""),
        (',c.c,a.a,b.b\na a,0,0,1\nb b,1,1,0\nc c,0,0,1\n', "a a-b b, b b-c c", ""),
        (",node1,node2,node3\nnode1,0,1,0\nnode2,1,0,0\nnode3,0,0,0\n", "node1-node2", "node3"),
        ("a,b,c\n1,0.5,0\n0.5,1,0.2\n0,0.2,1\n", ABC, ""),
        (",a,b,c\na,NA,1,0\nb,1,NA,1\nc,0,1,NA\n", ABC, ""),
        ("a 0\nb 1 0\nc 0 1 0\n", ABC, ""),
        ("0 1 0\n0 1\n0\n", NUMBERS, ""),
        ('"","V1","V2","V3"\n"1",1,0,1\n"2",0,1,0\n', "col1-row1, col3-row1, col2-row2", ""),
    ],
)  # fmt: skip
def test_clear_evidence_needs_neither_a_question_nor_a_warning(text, links, lone):
    graph = read(text)
    assert (contents(graph), graph.warnings, graph.doubts) == (expect(links, lone), (), ())


def test_a_workbook_of_formulas_alone_is_refused_for_them():
    with pytest.raises(solvers.InputError, match="2 formulas with no value"):
        read(workbook(links=[["from", "to"], ["=1+1", "=2+2"]]))


@pytest.mark.parametrize(
    ("text", "options", "links", "lone"),
    [
        ("from,to\nZA,NA\nZA,BW\n", {"missing": True}, "ZA-BW", ""),
        ("1 2\n3 NA\n", {"missing": False}, "1-2, 3-NA", ""),
        (",TF,gene\n0,a,b\n5,b,c\n", {"columns": "2,3"}, ABC, ""),
        ("row,who,whom\n1,a,b\n2,b,c\n", {"columns": "2,3"}, ABC, ""),
        (",0,1\n0,a,b\n1,b,c\n", {"columns": "0,1"}, ABC, ""),
        ("# FromNodeId ToNodeId\n1 2\n2 3\n", {"header": True}, NUMBERS, ""),
        ("#who,whom\na,b\nb,c\n", {"header": True}, ABC, ""),
        ("# when who whom\nmay a b\njune b c\n", {"columns": "who,whom"}, ABC, ""),
        ("4\n1 2\n2 3\n", {"header": True}, NUMBERS, "4"),
        ("My links\na b\nb c\n", {"header": True}, ABC, ""),
        ("4 2\n1 2\n2 3\n", {"header": True, "columns": "1,2"}, NUMBERS, "4"),
        ("1 0 1\n0 1 0\n1 1 0\n0 0 1\n", {"format": "matrix"}, "col1-row1, col3-row1, col2-row2, col1-row3, col2-row3, col3-row4", ""),
    ],
)  # fmt: skip
def test_following_the_advice_gives_the_network(text, options, links, lone):
    graph = read(text, **options)
    assert (contents(graph), graph.warnings) == (expect(links, lone), ())


@pytest.mark.parametrize(
    ("text", "option"),
    [
        ("0 1 2\n1 2 3\n2 3 1\n3 1 4\n4 4 2\n5 3 4\n", "columns"),
        ("start,end,who,whom\n10,15,a,b\n20,25,b,c\n", "columns"),
        ("when,who,whom,n\nmay,a,b,1\njune,b,c,2\n", "columns"),
        ("1,a,b\n2,b,c\n", "columns"),
        ('"from","to"\n"NA","b"\n"c",NA\n', "missing"),
        ("when,who,what\n1,ann,film\n2,bob,film\n3,bob,play\n", "columns"),
        ("0,1\n5,2\n2,3\n3,4\n4,5\n5,3\n2,4\n", "header"),
        (",0,1,2\n0,5,6,1\n1,6,7,2\n2,7,5,3\n", "format"),
    ],
)
def test_weak_evidence_is_a_question(text, option):
    with pytest.raises(Doubt) as question:
        read(text)
    assert option in question.value.answers[0]["keywords"]


def test_chosen_columns_do_not_settle_the_header():
    with pytest.raises(Doubt, match="Is there a header"):
        read("why,who,whom\nwork,ann,bob\nwhy,bob,cyd\n", columns="2,3")


def test_a_header_that_looks_like_a_link_is_obeyed():
    assert contents(read("a b\nb c\nc a\n", header=True)) == expect("b-c, a-c")


@pytest.mark.parametrize("layout", ["{u} {v} {w}", "{u} {v} {t}", "{t} {u} {v}", "{row},{u},{v},{w}"])
@pytest.mark.parametrize("is_sorted", [False, True])
def test_a_long_table_is_judged_by_rows_from_all_over_it(layout, is_sorted):
    rng = random.Random(1)
    links = [(rng.randrange(8000), rng.randrange(8000)) for _ in range(40_000)]
    links = sorted(links) if is_sorted else links
    lines = (
        layout.format(u=u, v=v, w=rng.randint(1, 9), t=10**9 + row // 3, row=row) for row, (u, v) in enumerate(links)
    )
    text, answer = "\n".join(lines), {}
    if not layout.startswith("{u}"):
        with pytest.raises(Doubt, match="which columns") as question:
            read(text)
        answer = question.value.answers[0]["keywords"]
    graph = read(text, **answer)
    nodes = {node for link in links for node in link}
    assert set(graph.names_of(range(graph.node_count))) in (nodes, set(map(str, nodes)))
    assert graph.link_count == len({frozenset(link) for link in links if link[0] != link[1]})


@pytest.mark.parametrize(
    "odd", ["x,y,1", '"x, y",z,1', " x ,y ,1", "x,,1", "x,NA,1", "#x y", "", "from,to,weight", "Total,,5", "x,y,0", "'x',y,1", '"x\\"y",z,1', "x", "x,y"]
)  # fmt: skip
@pytest.mark.parametrize("separator", ",\t ")
def test_a_long_table_of_names_is_read_as_a_short_one_is(odd, separator, monkeypatch):
    def outcome():
        try:
            graph = read(text)
        except solvers.InputError as error:
            return str(error)
        return graph.names, graph.links.tolist(), graph.notes, list(map(str, graph.doubts))

    rows = ["from,to,weight", *(f"n{row},n{row * 7 % 450},{row + 1}" for row in range(1100)), odd, "y,n1,2"]
    text = "\n".join(rows).replace(",", separator)
    row_by_row = outcome()
    monkeypatch.setattr(table, "_MANY_ROWS", 0)
    assert outcome() == row_by_row


def test_warnings_reach_python_callers_once_and_at_their_line():
    with pytest.warns(UserWarning, match="not UTF-8") as caught:
        graph = solvers.load(io.BytesIO("Zürich Genève\n".encode("cp1252")))
        run = solvers.solve(graph, method="greedy")
    assert [each.filename for each in caught] == [__file__]
    assert run.warnings == graph.warnings == (str(caught[0].message),)
    with warnings.catch_warnings(action="error"):
        assert solvers.solve(read("a b\n"), method="greedy").warnings == ()


def test_nan_in_a_sparse_matrix_is_no_link():
    matrix = sparse.csr_array([[0, 1, np.nan], [1, 0, 0], [np.nan, 0, 0]])
    run = solvers.solve(matrix, method="greedy")
    assert run.size == 2 and "2 missing values" in run.notes[0]


def test_a_file_open_as_text_is_read(tmp_path):
    (path := tmp_path / "links.csv").write_text("from,to\nKöln,Łódź\n", "cp1250")
    with path.open(encoding="cp1250") as file:
        graph = solvers.load(file)
    assert (graph.names, graph.warnings) == (("Köln", "Łódź"), ())
    with path.open(encoding="utf-8") as file, pytest.raises(solvers.InputError, match="cannot be decoded"):
        solvers.load(file)
    with pytest.raises(solvers.InputError, match="not int"):
        solvers.load(3)


@pytest.mark.parametrize(
    ("content", "options", "roles"),
    [
        (b"t,from,to,in_service\n1,a,b,1\n", {}, ["unused", "end", "end", "filter"]),
        (b"a,likes,b\nb,hates,c\n", {}, ["unused"] * 3),
        (b"a,likes,b\nb,hates,c\n", {"columns": "1,3"}, ["end", "unused", "end"]),
        (b"client,site,km\na,b,1\n", {"two_mode": True, "radius": 2}, ["client", "site", "value"]),
        (b"lat,lon,bus,kv\n1.5,2.5,7,1\n", {}, ["latitude", "longitude", "name", "unused"]),
        (b"X,Y\n1.5,2.5\n", {"axes": "lat-lon"}, ["latitude", "longitude"]),
        (workbook(links=[["a", "b"]]), {}, ["end", "end"]),
        (b"0 1 0\n1 0 1\n0 1 0\n", {}, []),
    ],
    ids=["titled", "in doubt", "told", "sides", "points", "axes", "workbook", "matrix"],
)
def test_the_preview_shows_each_column_s_role(content, options, roles):
    assert preview(io.BytesIO(content), "file", Scenario.of(None, **options).reading).roles == roles


def test_only_a_table_has_a_preview():
    shown = preview(io.BytesIO(b"# mine\nfrom,to\na,b\n"), "file", ReadOptions())
    assert shown == Preview([["from", "to"], ["a", "b"]], True, ["from", "to"], ["end", "end"])
    assert [preview(io.BytesIO(content), "file", ReadOptions()) for content in (b"graph { a -- b }", b"")] == [None] * 2
