import runpy

import networkx as nx
import pytest
from playwright.sync_api import expect

from explorer.session.fields import as_data
from tests.scenarios import upload


def roles_in(user, count):
    menus = user.page.get_by_role("combobox", name="Role of column")
    expect(menus).to_have_count(count)
    return [menu.evaluate("(menu) => menu.selectedOptions[0].label") for menu in menus.all()]


def test_an_ambiguous_file_asks_and_is_read_as_told(visit):
    user = visit()
    user.upload("staff.csv", b"Boss,Worker\nann,bob\nbob,cy\nbob,bob\n")
    expect(user.alert).to_contain_text("Is there a header?")
    assert roles_in(user, 2) == ["end", "end"]
    user.press("Yes, the first row holds titles.")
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


def test_the_roles_above_the_first_rows_choose_the_columns(visit):
    user = visit()
    user.upload("ties.csv", b"from,to,via\n<b>a</b>,b,x\nb,c,x\nc,d,x\n")
    user.sees("4 nodes, 3 links")
    user.press("Reading options")
    expect(user.page.get_by_role("columnheader")).to_have_text(["from", "to", "via"])
    expect(user.page.get_by_role("cell", name="<b>a</b>")).to_be_visible()
    assert roles_in(user, 3) == ["end", "end", "unused"]
    user.choose("Role of column 1", "unused")
    user.choose("Role of column 3", "end")
    expect(user.page.get_by_role("textbox", name="Columns")).to_have_value("2,3")
    user.press("Read")
    user.sees("links from the columns 'to' and 'via'")


def test_a_question_about_the_columns_is_answered_by_roles_as_well(visit):
    user = visit()
    user.upload("likes.csv", b"a,likes,b\nb,hates,c\n")
    expect(user.button("Columns 1 and 3.")).to_be_visible()
    user.choose("Role of column 1", "end")
    user.choose("Role of column 3", "end")
    user.press("Read")
    user.sees("3 nodes, 2 links")


def test_answers_add_up_and_go_into_the_link_and_the_python(visit, tmp_path, monkeypatch):
    lines = b"from,to,status\n<i>Ash</i>,Elm,built\nElm,Yew,planned\nYew,Oak,built\nFir,<i>ash</i>,built\n"
    user = visit(width=1280, height=720)
    user.upload("lines.csv", lines)
    assert roles_in(user, 3) == ["end", "end", "filter"]
    expect(user.button("They count like any other.")).to_be_in_viewport(ratio=1)
    user.press("Leave out those with 'planned'.")
    expect(user.alert).to_contain_text("'<i>ash</i>' and '<i>Ash</i>' are spelt nearly alike")
    user.press("They are one node.")
    user.sees("5 nodes, 3 links")
    user.page.reload()
    user.sees("5 nodes, 3 links")
    user.press("Export")
    script = user.download("Python")
    (tmp_path / "lines.csv").write_bytes(lines)
    monkeypatch.chdir(tmp_path)
    assert runpy.run_path(script)["run"].size == 2
    user.page.keyboard.press("Escape")
    user.press("Reading options")
    user.press("Forget my answers")
    user.press("Read")
    expect(user.button("Leave out those with 'planned'.")).to_be_visible()


def test_a_question_that_is_dismissed_keeps_the_result_and_lets_other_links_be_pasted(visit):
    user = visit()
    user.upload("gaps.csv", b"from,to\nAsh,Elm\nElm,Yew\nYew,NA\n")
    expect(user.button("It is the name of a node.")).to_be_visible()
    user.page.keyboard.press("Escape")
    user.sees("400 nodes, 600 links")
    user.press("Paste links")
    user.page.get_by_role("textbox", name="Links, one per line").fill("1 2\n2 3")
    user.press("Read")
    user.sees("3 nodes, 2 links")


def test_a_link_whose_file_is_in_doubt_waits_for_the_answer(visit):
    data = as_data(upload("times.csv", b"from,to,minutes\na,b,5\nb,c,-1\nc,d,7\nb,d,20\n"))
    user = visit(f"?data={data}&at_most=10", has_player=False)
    expect(user.button("It is a value like any other.")).to_be_visible()
    expect(user.page.get_by_role("combobox", name="Header row")).to_be_hidden()
    user.press("✕")
    user.sees("Nothing is solved until you answer")
    user.press("Reading options")
    user.press("There is no link, or the value is unknown.")
    user.sees("4 nodes, 2 links")
    expect(user.alert).to_have_count(0)


def test_the_slider_follows_an_answer_about_the_coordinates(visit):
    user = visit()
    user.upload("stops.csv", b"X,Y,name\n11.5,48.1,a\n11.5,48.103,b\n11.52,48.12,c\n")
    user.sees("3 nodes")
    user.enter("Radius", 400)
    user.press("Degrees, with the longitude first, and the radius is in metres.")
    user.sees("3 nodes, 1 link")
    expect(user.page.get_by_role("slider", name="Radius, m")).to_be_visible()


def test_pasted_links_do_not_inherit_the_options_of_a_file(visit):
    user = visit()
    user.upload("likes.csv", b"a,likes,b\nb,hates,c\n")
    user.press("Columns 1 and 3.")
    user.sees("3 nodes, 2 links")
    user.press("Paste links")
    text, columns = (user.page.get_by_role("textbox", name=name) for name in ("Links, one per line", "Columns"))
    for links, shown in (("Ada", ""), ("", "1,3"), ("Ada Bob\nBob Cy\nCy Di\nDi Ada", "")):
        text.fill(links)
        expect(columns).to_have_value(shown)
    user.press("Read")
    user.sees("4 nodes, 4 links")


def test_a_threshold_asks_which_column_holds_the_values(visit):
    user = visit()
    user.upload("genes.csv", b"gene1,gene2,score,pvalue\na,b,0.9,0.001\nb,c,0.8,0.01\nc,d,0.2,0.8\n")
    user.sees("4 nodes, 3 links")
    user.press("Change the problem")
    user.sees("What can a member reach?")  # the menu moves from the sidebar to this question
    user.choose("values are", "Scores: keep the high ones")
    user.press("In 'score'.")
    user.enter("at least", 0.5)
    user.sees("4 nodes, 2 links")


def test_a_warning_stands_beside_the_result_until_another_network_comes(visit):
    user = visit()
    user.upload("towns.csv", "from,to\nZürich,Genève\nGenève,Neuchâtel\n".encode("cp1252"))
    expect(user.page.get_by_role("note")).to_contain_text("Encoding")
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
