"""What a first visitor meets, which cards are shown, and that nothing covers or loses what is in use."""

import re

from playwright.sync_api import expect

from tests.explorer.page.tabs.test_lesson_tasks import click_node

TOWN = "?network=town&two_mode=true&radius=300"


def test_a_first_visitor_is_invited_to_play_a_run_that_ends_well(visit):
    user = visit("", width=1280, height=720)
    expect(user.status).to_contain_text("Step 0")
    user.sees("How few will do?")
    user.press("Last step")
    user.sees("11, proved minimum")
    user.choose("Network", "Random regular")
    expect(user.page).to_have_url(re.compile("regular:n=40.*step="))
    user.page.go_back()
    user.sees("40 nodes, 60 links")


def test_a_link_that_names_no_network_still_gets_the_usual_one(visit):
    user = visit("?tab=explore")
    user.sees("400 nodes, 600 links")
    for key in ("domain", "separate piece"):
        user.sees(re.compile(f"^{key}$"))


def test_a_town_has_people_and_no_core_and_no_chart_of_one_step(visit):
    user = visit(f"{TOWN}&budget=4&weights=people")
    user.sees("4, observing 1,218 of 1,635 people, proved maximum")
    expect(user.picture("Chart: What a budget buys")).to_be_visible()
    expect(user.picture("Chart: Step by step")).to_be_hidden()
    expect(user.page.get_by_text(re.compile("theory|a core")).filter(visible=True)).to_have_count(0)


def test_a_radius_is_taken_as_the_page_writes_it(visit):
    user = visit(TOWN)
    user.enter("Radius, m", "4,000")
    expect(user.page).to_have_url(re.compile("radius=4000"))


def test_a_notice_covers_no_switch_and_does_not_move_the_picture(visit):
    user = visit("?network=karate", width=1280, height=720)
    before = user.picture("34 nodes").bounding_box()
    user = visit("?network=karate&nonsense=1", width=1280, height=720)
    notice, play = user.alert.bounding_box(), user.button("Play").bounding_box()
    assert play["y"] + play["height"] < notice["y"] < 720 - notice["height"]
    user.until(lambda: user.picture("34 nodes").bounding_box() == before)


def test_a_zoomed_view_follows_the_node_that_is_pinned(visit):
    user = visit("?network=er:n=400,c=3&method=best&layout=domains")
    user.page.get_by_role("textbox", name="Find a node").fill("17")
    user.page.keyboard.press("Enter")
    expect(user.page).to_have_url(re.compile("view="))
    user.press("Occupy")
    user.sees("given your pins")
    picture = user.picture("400 nodes")
    user.until(lambda: "17" in picture.evaluate("(frame) => frame.layers().nodes.name"))
    box, (x, y) = picture.bounding_box(), user.node_at(picture, "17")
    assert (
        abs(x - box["x"] - box["width"] / 2) < box["width"] / 4
        and abs(y - box["y"] - box["height"] / 2) < box["height"] / 4
    )


def test_delete_removes_the_node_that_was_found(visit):
    user = visit("?network=links:a-b,b-c,c-d,d-e")
    user.press("Edit")
    expect(user.page.locator("[data-solved=true]")).to_be_visible()
    click_node(user, "a")
    user.sees("Node a is selected")
    user.page.get_by_role("textbox", name="Find a node").fill("c")
    user.page.keyboard.press("Enter")
    user.sees("Node c is selected")
    user.press("Delete")
    user.sees("4 nodes, 2 links")


def test_a_double_click_goes_one_step_on_and_an_open_lesson_can_begin_again(visit):
    user = visit("?tab=learn", has_player=False)
    user.press("Open lesson 2")
    user.button("Next").dblclick()
    user.sees("(2 of 5)")
    user.press("Back")
    user.sees("(1 of 5)")
    user.tab("Learn")
    user.press("Open lesson 2")
    expect(user.page.get_by_role("tab", name="Explore")).to_have_attribute("aria-selected", "true")


def test_heat_speaks_of_the_x_that_is_set_and_forgets_a_slip(visit):
    user = visit("?network=er:n=100,c=3&tab=spin-glass", has_player=False)
    user.sees("At x = 5 the set")
    user.press("Belief propagation")
    user.enter("Re-weighting, x", "abc")
    expect(user.alert).to_contain_text("must be a number")
    user.enter("Re-weighting, x", 8)
    expect(user.alert).to_be_hidden()
    user.press("Heat")
    user.sees("At x = 8 the set")


def test_a_saved_percolation_chart_has_the_trace_and_names_each_row(visit):
    user = visit("?network=er:n=100,c=3&tab=percolation", has_player=False)
    user.sees("c = 3 gives 150 links")
    rows = {(row["series"], float(row["Mean degree, c"])): row["Share of nodes"] for row in user.csv("Core and")}
    for name in ("core", "occupied"):
        assert rows[f"This network, {name}", 3] == rows[f"{name.capitalize()}, as it grows", 3]
