import re

import pytest
from playwright.sync_api import expect

import solvers
from solvers import load
from solvers.support.threads import core_count


def test_change_the_model_play_to_the_end_and_scrub_back(visit):
    user = visit()
    expect(user.counter("core")).to_have_text(str(solvers.solve(load("er:n=400,c=3"), method="glr").core))

    user.choose("Network", "Scale-free (pure)")
    run = solvers.solve(load("pure:n=400,lambda=3"), method="glr")
    user.sees(f"{run.size}, proved minimum")
    user.page.get_by_role("combobox", name="Speed").select_option("4")
    user.press("Play")
    expect(user.status).not_to_contain_text("All nodes are observed")
    expect(user.status).to_contain_text(f"All nodes are observed. Set size: {run.size}, proved minimum")
    expect(user.button("Play")).to_be_visible()
    expect(user.counter("occupied")).to_have_text(str(run.size))

    user.page.get_by_role("slider", name="Step").fill("0")
    expect(user.status).to_contain_text("Step 0: Nothing is occupied")
    expect(user.counter("unobserved")).to_have_text("400")
    assert set(user.layer(user.picture("Scale-free"), "nodes", "state")) == {"unobserved"}


def test_each_rule_is_shown_acting_and_then_the_core(visit):
    user = visit("?network=teaching&step=0")
    picture = user.picture("Teaching network")
    for sentence, ringed in [
        ("Node O .*rule 0", 1),
        ("forces .* C .*rule 1", 1),
        ("2 observed .*rule 2", 2),
        ("rule 3", 2),
    ]:
        user.press("Next step")
        expect(user.status).to_contain_text(re.compile(sentence))
        assert len(user.layer(picture, "acting", "name")) == ringed
    user.press("Previous step")
    expect(user.status).to_contain_text("Step 3")
    user.press("Last step")
    states = user.rows(picture, "nodes", "name", "state")
    assert {name for name, state in states if "core" in state} == set("JKLMN")
    user.page.mouse.move(*user.node_at(picture, "K"))
    user.sees("unobserved, in the core")


@pytest.mark.parametrize(
    ("method", "words"),
    [("greedy", "Greedy occupies"), ("hybrid", "Greedy occupies"), ("bpd", "probability")],
)
def test_every_method_plays_and_pauses(visit, method, words):
    user = visit(f"?network=regular:n=200,c=3&method={method}&step={1 if method == 'greedy' else 2}")
    expect(user.status).to_contain_text(words)
    if method == "bpd":
        assert all("probability" in state for state in user.layer(user.picture("regular"), "nodes", "state"))
    user.press("Play")
    expect(user.counter("occupied")).to_have_text(re.compile("^[3-9]$"))
    user.press("Pause")
    expect(user.button("Play")).to_be_visible()
    user.press("Last step")
    run = solvers.solve(load("regular:n=200,c=3"), method=method)
    expect(user.counter("occupied")).to_have_text(str(run.size))


def test_upload_a_table_1_network_read_its_core_and_zoom_to_glyphs(visit, data):
    user = visit("?method=glr")
    user.upload("CA-CondMat.txt.gz", (data / "networks" / "CA-CondMat.txt.gz").read_bytes())
    expect(user.counter("core")).to_have_text("9,052")
    picture = user.picture("23,133 nodes, 93,439 links")
    expect(picture).to_have_attribute("data-drawing", "raster")
    at_end = picture.screenshot()
    user.press("First step")
    user.until(lambda: picture.screenshot() != at_end)
    user.press("Peeling")
    expect(user.button("Peeling")).to_have_attribute("aria-pressed", "true")
    picture.hover()
    user.until(lambda: user.page.mouse.wheel(0, -300) or picture.get_attribute("data-drawing") == "glyphs")
    expect(user.status).to_contain_text("Step 0")
    user.press("Show all")
    expect(picture).to_have_attribute("data-drawing", "raster")


def test_bad_input_is_explained_and_the_network_stays(visit):
    user = visit("?network=regular:n=100,c=3")
    user.enter("Nodes, N", 101)
    expect(user.alert).to_contain_text("101 × 3 is odd")
    user.enter("Nodes, N", 102)
    user.sees("102 nodes, 153 links")
    expect(user.alert).to_have_count(0)
    user.upload("<b>broken</b>.gr", b"p ds 3 2\n1 2\n2 9\n")
    expect(user.alert).to_contain_text("<b>broken</b>.gr: line 3")
    user.choose("Method", "Impact greedy")
    expect(user.status).to_contain_text("All nodes are observed")
    user.sees("102 nodes, 153 links")


def test_long_work_shows_progress_and_can_be_cancelled_or_overtaken(visit):
    user = visit("?network=er:n=300,c=10&method=bpd")
    user.enter("Nodes, N", 1_000_000)
    expect(user.page.get_by_role("progressbar", name="Progress")).to_be_visible()
    picture, strip = user.picture("300 nodes").bounding_box(), user.button("Cancel").bounding_box()
    assert strip["y"] > user.status.bounding_box()["y"] > picture["y"] + picture["height"]
    user.press("First step")
    expect(user.counter("unobserved")).to_have_text("300")
    user.press("Cancel")
    expect(user.page.get_by_role("textbox", name="Nodes, N")).to_have_value("300")
    user.enter("Nodes, N", 900_000)
    expect(user.button("Cancel")).to_be_visible()
    user.enter("Nodes, N", 500)
    user.sees("500 nodes, 2,500 links")
    expect(user.button("Cancel")).to_have_count(0)


def test_two_tabs_do_not_affect_each_other(visit):
    first, second = visit(), visit()
    before = second.status.text_content()
    first.upload("mine.txt", b"a b\nb c\n")
    first.sees("1, proved minimum")
    first.press("First step")
    assert second.status.text_content() == before
    second.choose("Method", "GLR-Impact hybrid")
    expect(second.status).to_contain_text("All nodes are observed")
    second.sees("400 nodes, 600 links")
    expect(second.page.get_by_text("mine.txt")).to_have_count(0)
    expect(first.status).to_contain_text("Step 0")
    first.sees("Result of Best")


def test_a_link_never_opens_a_path(visit, tmp_path):
    (tmp_path / "private.txt").write_text("a b\n")
    user = visit(f"?network={tmp_path / 'private.txt'}&method=greedy")
    expect(user.alert).to_contain_text("neither a model nor an example")
    user.sees("400 nodes, 600 links")
    user.sees("Result of Impact greedy")


def test_a_large_job_queues_visibly_and_a_closed_tab_frees_its_place(visit):
    first, second, light = (visit("?network=er:n=300,c=10&method=bpd") for _ in range(3))
    first.press("Advanced")
    first.enter("Later sweeps", 50_000)
    first.enter("Nodes, N", 400_000)
    first.sees(re.compile("(Belief propagation|Decimation).*…"))
    second.choose("Method", "Leaf removal (GLR)")
    second.enter("Nodes, N", 300_000)
    if core_count() < 4:  # a larger machine runs several at once
        second.sees("Queued behind 1 large job")
    light.enter("Nodes, N", 200)
    light.sees("200 nodes, 1,000 links")
    first.page.close()
    second.sees("300,000 nodes")


def test_the_node_table_is_sorted_and_chosen_from_by_keyboard(visit):
    user = visit("?network=karate")
    user.press("Table")
    user.sees("1 to 15 of 34")
    user.page.get_by_role("columnheader", name="Node").press("Enter")
    first = user.page.locator(".tabulator-row").first
    expect(first.get_by_role("gridcell").first).to_have_text("0")
    first.focus()
    user.page.keyboard.press("Tab")
    user.page.keyboard.press("Enter")
    user.sees("Node 1")


def test_a_dialog_is_worked_by_keyboard(visit):
    user = visit("?network=karate")
    user.press("Export")
    level = user.page.get_by_role("textbox", name="Level")
    level.press_sequentially("12")
    expect(level).to_have_value(re.compile("12"))
    user.page.keyboard.press("Shift+Tab")
    expect(user.button("Scenario: the data and all that was asked")).to_be_focused()
    user.page.keyboard.press("Escape")
    expect(level).to_be_hidden()
