import runpy

import networkx as nx
import pytest
from playwright.sync_api import expect


def test_an_ambiguous_file_asks_and_is_read_as_told(visit):
    user = visit()
    user.upload("staff.csv", b"Boss,Worker\nann,bob\nbob,cy\nbob,bob\n")
    user.sees("say whether there is a header")
    user.choose("Header row", "yes")
    user.press("Read")
    user.sees("3 nodes, 2 links")
    user.sees("1 loop dropped")
    user.press("Reading options")
    user.choose("Header row", "no")
    user.press("Read")
    user.sees("5 nodes, 3 links")


def test_labels_and_coordinates_reach_the_picture(visit):
    user = visit()
    user.upload("x.dot", b'graph { a [label="<i>Oak</i>" pos="0,0"]; b [label=Elm pos="8,2"]; a -- b }')
    picture = user.picture("x.dot")
    user.until(lambda: user.layer(picture, "labels", "text") != [])
    assert set(user.layer(picture, "labels", "text")) == {"<i>Oak</i>", "Elm"}
    (left, low), (right, high) = (user.node_at(picture, name) for name in ("<i>Oak</i>", "Elm"))
    assert (low - high) / (right - left) == pytest.approx(2 / 8, abs=1e-4) and right > left


def test_pasted_links_are_solved_and_exported(visit, tmp_path):
    user = visit()
    user.press("Paste links")
    user.page.get_by_role("textbox", name="Links, one per line").fill(
        "Ada -> Bob\nBob -> Cy\nCy -> Di\nDi -> Ed\nDi -> Flo"
    )
    user.press("Read")
    user.sees("2, proved minimum")
    user.press("Export")
    assert user.download("list of names").read_text() == "Bob\nDi\n"
    assert runpy.run_path(user.download("Python"))["run"].members == ["Bob", "Di"]
    assert user.download("PNG").read_bytes().startswith(b"\x89PNG")
    user.enter("Level of the hierarchy", 1)
    assert list(nx.read_graphml(user.download("GraphML")).edges) == [("Bob", "Di")]


def test_an_upload_over_the_limit_is_refused_and_a_chunked_one_arrives_whole(visit):
    user = visit()
    user.upload("big.txt", b"1 2\n" * 7_000_000)
    expect(user.alert).to_contain_text("big.txt is over the limit of 25,000,000 bytes")
    user.sees("400 nodes, 600 links")
    user.upload("fits.txt", b"1 2\n" * 6_000_000 + b"2 3\n")
    user.sees("5,999,999 repeated links merged")
    user.sees("3 nodes, 2 links")


def test_a_click_in_the_first_rows_chooses_the_columns(visit):
    user = visit()
    user.upload("ties.csv", b"from,to,via\n<b>a</b>,b,x\nb,c,x\nc,d,x\n")
    user.sees("4 nodes, 3 links")
    user.press("Reading options")
    marked = user.page.get_by_role("dialog", name="Bring a network").get_by_role("button", pressed=True)
    expect(user.page.get_by_role("columnheader")).to_have_text(["from", "to", "via"])
    expect(marked).to_have_text(["Column 1", "Column 2"])
    expect(user.page.get_by_role("cell", name="<b>a</b>")).to_be_visible()
    user.page.get_by_role("columnheader", name="via").click(force=True)  # the column's button lies over it
    expect(marked).to_have_text(["Column 2", "Column 3"])
    expect(user.page.get_by_role("textbox", name="Columns")).to_have_value("2,3")
    user.press("Read")
    user.sees("links from the columns 'to' and 'via'")


def test_a_question_about_the_columns_is_answered_by_two_clicks(visit):
    user = visit()
    user.upload("likes.csv", b"a,likes,b\nb,hates,c\n")
    user.sees("Click the two columns")
    user.press("Column 1")
    user.press("Column 3")
    expect(user.page.get_by_role("textbox", name="Columns")).to_have_value("1,3")
    user.press("Read")
    user.sees("3 nodes, 2 links")


def test_a_warning_stands_beside_the_result_until_another_network_comes(visit):
    user = visit()
    user.upload("trees.csv", b"from,to\n<i>Ash</i>,Elm\nElm,<i>ash</i>\n")
    expect(user.page.get_by_role("note")).to_contain_text("'<i>ash</i>' and '<i>Ash</i>' differ only in case")
    user.upload("gaps.csv", b"from,to\nAsh,Elm\nElm,Yew\nYew,NA\n")
    expect(user.page.get_by_role("note")).to_contain_text("the option “NA or - is missing”")
    user.upload("plain.csv", b"from,to\nAsh,Elm\n")
    user.sees("2 nodes, 1 link")
    expect(user.page.get_by_role("note")).to_have_count(0)


def test_a_second_file_adds_its_nodes_and_is_named_in_the_python(visit):
    user = visit()
    user.upload("links.csv", b"from,to\n1,2\n")
    user.sees("2 nodes, 1 link")
    user.press("Reading options")
    nodes = {"name": "nodes.csv", "mimeType": "text/csv", "buffer": b"id,label\n1,Ash\n2,Elm\n3,Yew\n"}
    user.page.get_by_role("dialog").locator("input[type=file]").first.set_input_files(nodes)
    user.sees("The nodes come from nodes.csv")
    user.press("Read")
    user.sees("3 nodes, 1 link")
    user.press("Export")
    assert "solvers.load('links.csv', nodes='nodes.csv')" in user.download("Python").read_text()
