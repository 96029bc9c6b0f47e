"""Sliders act while they are dragged, and Explore explains itself."""

import math
import re
import statistics

import pytest
from playwright.sync_api import expect

import solvers
from solvers.algorithms.belief_propagation import REWEIGHTING


def places(user, name):
    picture = user.picture(name)
    user.node_at(picture, "1")
    return user.rows(picture, "nodes", "x", "y")


def test_all_follows_a_dragged_slider_nodes_keep_their_places_and_a_link_gives_the_same(visit):
    user = visit("?network=er:n=400,c=2.3")
    before = places(user, "c = 2.3")
    user.slide("Mean degree", by=2)
    core = solvers.solve(solvers.load("er:n=400,c=2.4"), method="glr").core
    expect(user.counter("core")).to_have_text(str(core))
    assert statistics.median(map(math.dist, before, places(user, "c = 2.4: 400 nodes, 480 links"))) < 35
    dot = {"series": "this one", "Mean degree, c": "2.4", "Share of nodes": str(core / 400), "error": ""}
    user.until(lambda: dot in user.csv("Core size"))
    assert "c=2.3," in user.page.url

    user.slide("Mean degree", by=-2)
    assert places(user, "c = 2.3") == before
    for _ in range(24):
        user.slide("Mean degree", by=1)
    user.slide("Mean degree", letGo=True)
    expect(user.page).to_have_url(re.compile("c=3.5,"))
    other = visit("?" + user.page.url.partition("?")[2])
    expect(other.status).to_have_text(user.status.text_content())
    other.until(lambda: places(other, "c = 3.5") == places(user, "c = 3.5"))


def test_a_picture_is_not_called_still_before_it_has_been_painted(visit):
    user = visit("?network=er:n=400,c=2.3")
    places(user, "c = 2.3")
    user.picture("c = 2.3").evaluate("""(frame) => {
        window.motionAtNewCaption = new Promise((done) =>
            new MutationObserver(() => done(frame.dataset.motion)).observe(frame, {attributeFilter: ["aria-label"]}))
    }""")
    user.enter("Mean degree", 2.4)
    assert user.page.evaluate("motionAtNewCaption") == "arriving"


def test_an_option_of_bpd_is_live_and_an_impossible_stop_is_passed_in_silence(visit):
    user = visit("?network=regular:n=301,c=4&method=bpd&step=9")
    expect(user.counter("unobserved")).to_be_visible()
    expect(user.counter("core")).to_have_count(0)
    user.press("Advanced")
    user.slide("Re-weighting", by=-100)
    x = REWEIGHTING.stops[0]
    expect(user.page.get_by_role("textbox", name="Re-weighting")).to_have_value(f"{x:g}")
    usual, cold = (solvers.solve(solvers.load("regular:n=301,c=4"), method="bpd", x=each).size for each in (10, x))
    assert usual != cold
    user.sees(f"{cold}, at most")
    user.slide("Re-weighting", letGo=True)
    user.slide("Degree", by=1)
    expect(user.page.get_by_role("textbox", name="Degree")).to_have_value("5")
    user.slide("Degree", by=1)
    user.sees("301 nodes, 903 links")
    expect(user.alert).to_have_count(0)


def test_a_newcomer_reads_plain_words_and_gets_a_whole_set(visit):
    user = visit()
    user.sees("Not finished: 81 nodes still unobserved")
    expect(user.button("Run")).to_have_attribute("aria-pressed", "true")
    user.upload("three.txt", b"a b\nb c\nc a\n")
    user.sees("1, proved minimum")
    user.sees("Leaf removal alone leaves a core of 3")
    expect(user.counter("unobserved")).to_have_text("0")
    expect(user.page.get_by_text(re.compile("theory", re.IGNORECASE)).filter(visible=True)).to_have_count(0)

    user.choose("Network", "IEEE 118-bus grid")
    user.sees("theory for its degrees")
    own = [row for row in user.csv("Core size") if row["series"] == "theory for its degrees"][-1]
    assert float(own["Mean degree, as its links are added"]) == pytest.approx(2 * 179 / 118)
    user.press("Finish the job")
    user.sees(f"{solvers.solve(solvers.load('ieee118'), method='hybrid').size}, at most")
    expect(user.button("Finish the job")).to_have_count(0)
    user.choose("Method", "Leaf removal (GLR)")
    user.upload("three.txt", b"a b\nb c\nc a\n")
    user.sees("Not finished: 3 nodes")

    for tab, fields in (("Percolation", (1, 0)), ("Learn", (0, 0)), ("Explore", (1, 1))):
        user.tab(tab)
        for name, count in zip(("Network", "Method"), fields, strict=True):
            expect(user.page.get_by_role("combobox", name=name)).to_have_count(count)


def test_the_theory_follows_the_leaf_removal_animation(visit):
    user = visit("?network=er:n=50000,c=3&step=2")
    user.press("Theory")
    user.sees("this run, I 0.18")
    user.sees("new leaf, α")
    rows = user.csv("Step by step")
    values = {(row["series"], row["round"]): float(row["value"]) for row in rows}
    assert values["α (predicted)", "0"] == pytest.approx(0.0498, abs=0.002)
    assert values["I (measured)", "1"] == pytest.approx(values["I (predicted)", "1"], abs=0.002)
    user.page.get_by_role("slider", name="Step").fill("6")
    user.sees(re.compile(r"this run, I 0\.02\d$"))


def test_a_real_mouse_and_the_keyboard_work_a_slider_also_back_to_a_stop_that_it_was_let_go_at(visit):
    user = visit("?network=er:n=100,c=2")
    handle, field = (user.page.get_by_role(role, name="Mean degree") for role in ("slider", "textbox"))
    for _ in range(2):
        handle.hover()
        user.page.mouse.down()
        user.page.mouse.move(190, handle.bounding_box()["y"] + 10, steps=4)
        expect(field).not_to_have_value("2")
        user.page.mouse.up()
        degree = handle.get_attribute("aria-valuetext")
        expect(user.page).to_have_url(re.compile(f"c={degree},"))
        expect(field).to_have_value(degree)
        user.enter("Mean degree", 2)
        expect(handle).to_have_attribute("aria-valuetext", "2")
    handle.press("ArrowLeft")
    user.sees("c = 1.95")
    expect(user.page).to_have_url(re.compile("c=1.95,"))


def test_a_chart_is_saved_as_it_stands_in_each_kind(visit):
    user = visit("?network=karate")
    user.sees("theory for its degrees")
    assert user.save_chart("Step by step", "PNG").read_bytes().startswith(b"\x89PNG")
    assert "Mean degree, as its links are added" in user.save_chart("Core size", "SVG").read_text()
    assert user.csv("Step by step")[0] == {"series": "occupied (measured)", "step": "0", "value": "0.0"}


def test_the_keyboard_keeps_its_place_in_a_changing_button_and_stays_inside_a_dialog(visit):
    user = visit("?network=karate")
    user.button("Advanced").press("Enter")
    user.sees("Seed")
    expect(user.button("Advanced")).to_be_focused()
    user.button("Export").press("Enter")
    expect(user.page.get_by_role("dialog", name="Export")).to_be_focused()
    user.page.keyboard.press("Shift+Tab")
    expect(user.page.locator(".desk:focus-within, .bar:focus-within")).to_have_count(0)
    user.button("Node table (CSV)").press("Escape")
    expect(user.button("Export")).to_be_focused()
    user.press("Export")
    expect(user.page.get_by_role("dialog", name="Export")).to_be_visible()


def test_a_dragged_field_with_many_links_is_sketched_and_then_drawn_in_full(visit):
    user = visit("?network=geometric:n=2000,c=9&method=greedy")
    user.slide("Mean degree", by=2)
    picture = user.picture(re.compile("c = 9.[1-9]"))
    expect(picture).to_have_attribute("data-shading", "shown")
    user.until(lambda: user.layer(picture, "threads", "pixels")[0] > 10_000)


@pytest.mark.parametrize("name", ["Mean degree", "Step"])
def test_a_drag_outlasts_a_new_layout_of_the_page(visit, name):
    """Bokeh makes one whenever a part is added, such as the strip of progress."""
    user = visit("?network=er:n=100,c=2", width=1280, height=720)
    user.page.locator(".bk-Figure").first.wait_for()  # it is a chart that makes the browser look at the styles
    handle = user.page.get_by_role("slider", name=name)
    handle.hover()
    user.page.mouse.down()
    user.page.evaluate("Bokeh.index.roots.forEach((root) => root.invalidate_layout?.())")
    box = handle.bounding_box()
    user.page.mouse.move(box["x"], box["y"] + box["height"] / 2)
    assert handle.input_value() == "0"
    user.page.mouse.up()
