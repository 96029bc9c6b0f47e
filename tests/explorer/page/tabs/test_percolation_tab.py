import re

import pytest
from PIL import Image
from playwright.sync_api import expect

from solvers import load
from tests.oracles import leaf_removal, to_networkx

TRACE = """() => [...Bokeh.index.all_views()].find(({model}) => model.name?.startsWith("trace "))
    ?.model.data_source.data ?? {x: []}"""


def core_of(source):
    return leaf_removal(to_networkx(load(source)))[0]


def test_grow_plays_from_no_links_and_can_be_paused_scrubbed_and_exported(visit):
    user = visit("?network=er:n=300,c=3&tab=percolation", has_player=False)
    picture, scrubber = user.picture("The growing network"), user.page.get_by_role("slider", name="Step")

    def expect_stage(degree):
        core = core_of(f"er:n=300,c={degree}")
        expect(picture).to_have_attribute("aria-label", re.compile(f"c = {degree} gives .* {len(core)} nodes"))
        assert {node for node, look in enumerate(picture.evaluate("(frame) => frame.looks()"), 1) if look == 3} == core
        user.until(lambda: user.page.evaluate(TRACE)["x"][-1:] == [degree])
        assert user.page.evaluate(TRACE)["y"][-1] == pytest.approx(len(core) / 300)

    expect_stage(3)
    user.page.get_by_role("combobox", name="Speed").select_option("0.25")
    user.press("Play")
    user.press("Pause")
    assert int(scrubber.input_value()) < 120
    scrubber.fill("200")
    expect_stage(5)
    user.slide("Mean degree", to=80)
    expect_stage(4)
    user.page.get_by_role("combobox", name="Speed").select_option("16")
    user.press("Play")
    expect_stage(6)
    with Image.open(user.download("Export GIF")) as gif:
        assert gif.n_frames == 61


def test_a_sweep_lands_and_a_point_opens_its_network(visit):
    user = visit()
    user.tab("Percolation")
    user.sees("Below c = 2.4102")
    user.sees("24 of 24 points simulated")
    user.choose("Samples", "1")
    user.drag_across(user.chart("Core and occupied"), 3.97, 5.03, 0.4)
    user.sees("21 of 21 points simulated")
    user.page.reload()
    user.sees("21 of 21 points simulated")
    rows = [row for row in user.csv("Core and occupied nodes") if row["series"] == "Core, N = 10,000"]
    assert [float(row["Mean degree, c"]) for row in rows] == pytest.approx([4 + step / 20 for step in range(21)])

    core = round(10_000 * float(rows[-1]["Share of nodes"]))
    user.page.mouse.click(*user.point_in(user.chart("Core and occupied"), 5, core / 10_000))
    expect(user.counter("core")).to_have_text(f"{core:,}")
    expect(user.page.get_by_role("textbox", name="Mean degree")).to_have_value("5")


def test_pure_scale_free_is_swept_over_lambda(visit):
    user = visit("?network=pure:n=500,lambda=2.5")
    user.tab("Percolation")
    user.sees("no core anywhere")
    user.sees("drawn afresh as λ rises from 2.02 to 5")
    user.press("Last step")
    expect(user.status).to_contain_text(f"λ = 5 gives {load('pure:n=500,lambda=5').link_count} links")
    user.sees("24 of 24 points simulated")
    user.page.mouse.click(*user.point_in(user.chart("Core and occupied"), 5, 0))
    user.sees("Scale-free (pure), λ = 5")


def test_several_sizes_overlay_with_errors_and_download(visit):
    user = visit()
    user.tab("Percolation")
    user.press("N = 10³")
    user.sees("48 of 48 points simulated")
    rows = user.csv("Core and occupied nodes")
    errors = {
        size: [float(row["error"]) for row in rows if row["series"] == f"Core, N = {size}"]
        for size in ("1,000", "10,000")
    }
    assert len(errors["1,000"]) == 24 and sum(errors["1,000"]) > sum(errors["10,000"]) > 0
    user.sees("Ordinary leaf removal, 2.718")


def test_the_phase_diagram_opens_the_point_that_is_clicked(visit):
    user = visit()
    user.tab("Percolation")
    user.press("Phase diagram")
    user.sees("Click to open that network")
    user.page.mouse.click(*user.point_in(user.chart("Phase diagram"), 4, 8))
    user.sees(re.compile(r"Scale-free \(static\), c = (8|7.9|8.1), λ = (4|3.9\d|4.0\d)$"))


def test_a_real_network_is_told_how_far_off_the_theory_is(visit):
    user = visit("?network=karate")
    user.tab("Percolation")
    user.sees("no degree correlations and no short loops")
    user.sees(f"This network: core {16 / 34:.3f}")
    theory = [row for row in user.csv("Core and occupied nodes") if row["series"] == "Core, theory for its degrees"]
    assert float(theory[-1]["Mean degree, c"]) == pytest.approx(2 * 78 / 34)
    expect(user.button("Run sweep")).to_have_count(0)
    user.upload("three.txt", b"a b\nb c\n")
    user.sees("says nothing of one with so few nodes")
    series = {row["series"] for row in user.csv("Core and occupied nodes")}
    assert {name for name in series if "as it grows" not in name} == {"This network, core", "This network, occupied"}


def test_a_lattice_is_swept_up_to_its_four_neighbours_with_a_caveat(visit):
    user = visit("?network=geometric:n=100,c=9")
    user.choose("Network", "Square lattice")
    user.sees("100 nodes, 150 links")
    user.tab("Percolation")
    user.sees("In theory a core appears at c = 2.117. The theory knows only this model's degrees")
    user.sees("24 of 24 points simulated")
    assert max(float(row["Mean degree, c"]) for row in user.csv("Core and occupied nodes")) == 4
