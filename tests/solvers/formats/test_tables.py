import datetime
import io
import unicodedata

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from solvers import InputError
from solvers.errors import Doubt
from tests.solvers.formats.samples import contents, expect, read

ABC, NUMBERS = "a-b, b-c", "1-2, 2-3"


@pytest.mark.parametrize(
    ("text", "links"),
    [
        *(
            (f"a{gap}b\nb{gap}c", ABC)
            for gap in [" ", "\t", ",", ", ", " ; ", "|", "   ", ":", "-", " - ", "->", " -- "]
        ),
        *((f"1{gap}2\n2{gap}3\n", NUMBERS) for gap in [" ", "\t", ",", " , ", ";", "|", " \t "]),
        ("a b\nb\tc\n", ABC),
        ("1\t2\n2 3\n", NUMBERS),
        ("a -> b -> c", ABC),
        ("(1, 2)\n(2, 3)\n", NUMBERS),
        ("[('a', 'b'), ('b', 'c')]", ABC),
        ("'a','b'\n'b','c'\n", ABC),
        ("| from | to |\n|---|---|\n| a | b |\n| b | c |\n", ABC),
        ("a: b\nb: c\n", ABC),
        ("a b {'weight': 3, 'colour': 'red'}\nb c {'weight': 1, 'colour': 'red'}\n", ABC),
        ("a b {}\nb c {'weight': 1}\n", ABC),
        ("a;b;0,5\nb;c;1,5\n", ABC),
        ("a b 0,5\nb c 1,5\n", ABC),
        ("a b 2.5\nb c\n", ABC),
        ("a b # first\n\n\n  b c\n# end\n", ABC),
        ("#made by hand\n1 2\n#2 9\n2 3\n", NUMBERS),
        ("// links\n% more\na b\nb c\n", ABC),
        ("SOURCE;TARGET\n;\na;b\n;\nb;c\n", ABC),
        ("Weight,Target,Id,Source\n1,b,9,a\n1,c,9,b\n", ABC),
        ("My network\nexported 2024, by us\n\nFrom Node,To Node\na,b\nb,c\n", ABC),
        ("My network,,\nfrom,to,start\na,b,1\nb,c,1\n", ABC),
        ("A fine network of mine\n1 2\n2 3\n", NUMBERS),
        ("Links\na,b\nb,c\n", ABC),
        ("sep=;\nsource;target\na;b\nb;c\n", ABC),
        ("source,target\na,b\nsource,target\nb,c\n", ABC),
        ("u,v\n1,2\n2,3\n", NUMBERS),
        ("Gene A,Gene B\na,b\nb,c\n", ABC),
        ("Person,Friend\na,b\nb,c\n", ABC),
        ("who,whom,times\na,b,3\nb,c,4\n", ABC),
        (",0,1\n0,a,b\n1,b,c\n", ABC),
        (",0,1\n0,1,2\n1,2,3\n2,1,2\n", NUMBERS),
        ('"V1" "V2"\n"1" 1 2\n"2" 2 3\n', NUMBERS),
        (",,a,b\n,,b,c\n", ABC),
        ("#node1\tnode2\tscore\na\tb\t1\nb\tc\t1\n", ABC),
        ("protein1 protein2 combined_score\na b 1\nb c 1\n", ABC),
        ('source,target,note\na,b,"two\nlines"\nb,c,"say ""hi"""\n', ABC),
        ("007 7\n7 n\n1e5 100000\nZürich 1.0\n", "007-7, 7-n, 1e5-100000, Zürich-1.0"),
        ("1 2\n" * 500 + "2 02\n", "1-2, 2-02"),
        ("99999999999999999999 1\n1 123456789012345678\n", "99999999999999999999-1, 1-123456789012345678"),
        ("5 123456789012345678\n5 7\n", "5-123456789012345678, 5-7"),
        ("New York City,Los Angeles\nLos Angeles,Boston\n", "New York City-Los Angeles, Los Angeles-Boston"),
        ('"New York" Boston\nBoston "St. Mary\'s"\n', "New York-Boston, Boston-St. Mary's"),
        ("New York    Boston\nBoston      Salt Lake City\n", "New York-Boston, Boston-Salt Lake City"),
        ('" a",b\nb,c\n', " a-b, b-c"),
        ("#cats #dogs\n#dogs #birds\n", "#cats-#dogs, #dogs-#birds"),
        ("ann,#cats\n#cats,bob\n", "ann-#cats, #cats-bob"),
        ("node1 node2\nnode3 node4\n", "node1-node2, node3-node4"),
        ("source a\na target\nsource target\n", "source-a, a-target, source-target"),
        ("x y\na b\nb c\n", "x-y, a-b, b-c"),
        ("% bip unweighted\n1 1\n2 1\n", "L1-R1, L2-R1"),
        ("1 2 30\n2 3 40\n3 4 50\n", "1-2, 2-3, 3-4"),
        ("0 1 0\n1 0 1\n0 1 0\n", NUMBERS),
        ("a,b,c\n0,1,0\n1,0,1\n0,1,0\n", ABC),
        ("a b c\na 0 1 0\nb 1 0 1\nc 0 1 0\n", ABC),
        ("Name;c;b;a\na;;2,5;\nb;1;;\nc;;;\n", ABC),
        (",1,2,3\n1,0,1,0\n2,1,0,1\n3,0,1,0\n", NUMBERS),
        ("a,0,1,0\nb,1,0,1\nc,0,1,0\n", ABC),
        (",A,B,C,\na,0,1,0,\nb,1,0,1,\nc,0,1,0,\n", ABC),
        (",a,b,c,Total\na,0,1,0,1\nb,1,0,1,2\nc,0,1,0,1\nTotal,1,2,1,4\n", ABC),
        ("from,to,n\na,b,1\nb,c,1\nTotal,,2\n", ABC),
        (",p,q\nann,1,0\nbob,1,1\n", "ann-p, bob-p, bob-q"),
    ],
)
def test_tables_as_people_write_them(text, links):
    assert contents(read(text)) == expect(links)


def test_names_with_commas_between_semicolons():
    assert set(read("Smith, J.;Doe, K.\nDoe, K.;Roe, L.\n").names) == {"Smith, J.", "Doe, K.", "Roe, L."}


@pytest.mark.parametrize(
    ("text", "option", "answers"),
    [
        ("Boss,Worker\nann,bob\nbob,cy\n", "header", [({"header": True}, "ann-bob, bob-cy"), ({"header": False}, "Boss-Worker, ann-bob, bob-cy")]),
        ("3 2\n1 2\n1 3\n", "header", [({"header": True}, "1-2, 1-3"), ({"header": False}, "3-2, 1-2, 1-3")]),
        ("a,likes,b\nb,hates,c\n", "columns", [({"columns": (1, 3)}, ABC)]),
        ("when,who,whom,n\nmay,a,b,1\nmay,b,c,2\n", "columns", [({"columns": "Who, whom"}, ABC)]),
        ("a b c\nb c\nc d\n", "columns", [({"format": "adjlist"}, "a-b, a-c, b-c, c-d"), ({"columns": "1,2"}, "a-b, b-c, c-d")]),
        ("a,b\n#x,b\nb,c\n", "comments", [({"comments": True}, ABC), ({"comments": False}, "a-b, #x-b, b-c")]),
    ],
)  # fmt: skip
def test_an_ambiguous_table_asks_and_obeys_the_answer(text, option, answers):
    with pytest.raises(Doubt, match=r"line \d") as question:
        read(text)
    assert any(option in each["keywords"] for each in question.value.answers)
    for options, links in answers:
        assert contents(read(text, **options)) == expect(links)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1 2\n2 3\n4\n", "line 3: a link needs two names"),
        ("1 2\n" * 600 + "7\n", "line 601"),
        ('source,target\na,b\n"b,c\nc,d\n', "line 3: a quotation mark"),
        (",a,b,c\na,0,1,0\nb,1,0\nc,0,1,0\n", "line 3: the row has 2 entries"),
        (",a,b,c\na,0,#REF!,0\nb,1,0,1\nc,0,1,0\n", "line 2: expected a number"),
        (",a,b\na,0,1,0\nb,1,0,1\nc,0,1,0\n", "line 1: the matrix has 3 columns, but not all"),
        ("source,target\n,a\n,b\n", "line 2: no row has names in both"),
        ("target,weight\na,1\nb,2\n", "line 1: which columns hold"),
        ("a b\nb,c\nc,d\n", "line 1: a link needs two names"),
        ("source,target\n", "no links below"),
        ("# nothing\n", "no links"),
        (" \n", "empty"),
        ("<!DOCTYPE html>\n<html>Not found</html>", "a web page"),
        ("nodedef>name VARCHAR\na\n", "GDF"),
    ],
)
def test_a_broken_table_gets_its_line_and_the_reason(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_the_summary_says_what_was_changed():
    notes = read("Source,Target,Type,Weight\na,b,Directed,1\nb,a,Directed,2\nc,c,Directed,1\n").notes
    changes = {
        "1 loop dropped",
        "1 repeated link merged",
        "1 isolated node kept",
        "directions ignored",
        "weights ignored",
    }
    assert changes | {"separated by commas", "links from the columns 'Source' and 'Target'"} <= set(notes)


@given(
    st.lists(
        st.tuples(
            *[st.text(st.characters(exclude_categories=["Cs", "Cc"], exclude_characters="\ufeff"), min_size=1)] * 2
        ),
        min_size=1,
    ),
    st.sampled_from(",;\t|"),
)
def test_any_quoted_names_survive(pairs, separator):
    quoted = (
        separator.join('"' + name.replace('"', '""') + '"' for name in pair) for pair in [("Source", "Target"), *pairs]
    )
    names = read("\r\n".join(quoted), accept="names,twins", missing=False).names
    tidied = {unicodedata.normalize("NFC", name).strip() for pair in pairs for name in pair}
    assert sorted(unicodedata.normalize("NFC", name).strip() for name in names) == sorted(tidied)


def workbook(**sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(file)
    return file.getvalue()


def test_a_workbook_shows_names_as_its_sheet_does():
    rows = [
        ["Our links"],
        [],
        [None, "From", "To"],
        [None, "007", 7],
        [],
        [None, 7.0, 2.5],
        [None, "NA", datetime.date(2020, 3, 1)],
        [None, "x"],
    ]
    graph = read(workbook(notes=[["just a remark"]], data=rows), missing=False)
    assert (set(graph.names), graph.link_count) == ({"007", "7", "2.5", "NA", "2020-03-01", "x"}, 3)


def test_a_workbook_with_several_tables_asks_for_the_sheet():
    content = workbook(
        first=[["a", "b"], ["b", "c"]], second=[[None, 1, 2, 3], [1, 0, 1, 0], [2, 1, 0, 1], [3, 0, 1, 0]]
    )
    with pytest.raises(Doubt, match="'first', 'second'"):
        read(content)
    assert contents(read(content, member="second")) == expect(NUMBERS)
