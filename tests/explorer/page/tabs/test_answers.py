"""Typed answers, and the page by keyboard alone."""

import re

import networkx as nx
import pytest
from playwright.sync_api import expect

import solvers
from explorer.page.challenge.game import read_answer
from solvers.errors import InputError
from tests.oracles import minimum_size, to_networkx
from tests.scenarios import as_graph

NAMES = ["1", "5", "a", "A", "b", "New", "York", "New York", "O'Neil, J.", "(0, 1)"]
GRAPH = as_graph(nx.path_graph(NAMES), accept="twins")


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("1, 5,1.", {"1", "5"}),
        ("D = {a B}", {"a", "b"}),
        ("['A'; \"new  york\"]", {"A", "New York"}),
        ("New, York", {"New", "York"}),
        ("O'Neil, J., (0, 1) 5", {"O'Neil, J.", "(0, 1)", "5"}),
    ],
)
def test_an_answer_is_read_as_people_write_it(text, names):
    assert {GRAPH.names[node] for node in read_answer(GRAPH, text)} == names


@pytest.mark.parametrize(
    ("text", "message"),
    [("1 15 x", "'15', 'x'"), ("a, Los Angeles", "called 'Los Angeles'"), ("1.5", "'1.5'"), ("{ }", "Type the names")],
)
def test_unknown_names_are_named(text, message):
    with pytest.raises(InputError, match=re.escape(message)):
        read_answer(GRAPH, text)


def test_on_a_phone_an_answer_is_checked_and_a_chosen_puzzle_comes_into_view(visit):
    club = to_networkx(solvers.load("karate"))
    user = visit("?network=karate&tab=challenge", has_player=False, width=390, height=700)
    user.sees("Undo and Start over need a move")
    user.enter("Whole answer", "0, 33, 99")
    expect(user.status).to_contain_text("No node is called '99'")
    expect(user.page.get_by_role("textbox", name="Whole answer")).to_have_value("0, 33, 99")
    user.enter("Whole answer", "0, 33, 6")
    left = ", ".join(map(str, sorted(set(club) - {0, 33, 6} - nx.node_boundary(club, [0, 33, 6]))))
    expect(user.status).to_contain_text(f"{left}. The minimum is {minimum_size(club)}.")
    user.enter("Whole answer", "{0 33 6 25}")
    expect(user.status).to_contain_text(re.compile("dominates.*proved minimum"))
    user.press("Undo")
    user.sees("3 nodes occupied")
    user.page.get_by_role("button", name="The queens").click()
    expect(user.page.get_by_role("group", name="Your board")).to_be_in_viewport(ratio=1)


def test_targets_and_domains_are_picked_by_keyboard(visit):
    user = visit("?network=ieee14")
    keys = user.page.keyboard
    for name in ("Table", "Change the problem", "Pick targets"):
        user.button(name).press("Enter")
    user.sees("any one sensor may fail")
    user.sees("Click nodes in Explore")
    rows = user.page.locator(".tabulator-row")
    rows.first.press("Space")
    user.sees("the one target")
    user.sees("Off, since it does not go with Targets")
    expect(rows.last).to_contain_text("no target")
    expect(rows.first).to_be_focused()
    keys.press("ArrowDown")
    keys.press("Enter")
    user.sees("each of the 2 targets")
    user.enter("Find a node", 8)
    user.button("Target").press("Enter")
    expect(user.page).to_have_url(re.compile(r"target=4&target=\d+&target=8"))

    user.tab("Hierarchy")
    chart = user.page.locator("[data-sharp=true]")
    user.sees("Drill down")
    chart.press("ArrowRight")
    keys.press("Enter")
    user.sees("stands for")
    user.sees(re.compile(r"Node \d+ of level \d"))


def test_a_few_targets_are_framed_and_the_whole_network_is_a_press_away(visit):
    user = visit("?network=er:n=1400,c=3,seed=1&target=3&target=77&target=150")
    picture = user.picture("1,400 nodes")
    user.until(lambda: {"3", "77", "150"} < set(user.layer(picture, "labels", "text")))
    for name, is_whole in (
        ("Show all", True),
        ("Show the targets", False),
        ("Change the problem", False),
        ("Pick targets", True),
    ):
        user.press(name)
        user.until(lambda is_whole=is_whole: (len(user.layer(picture, "nodes", "name")) == 1400) == is_whole)
