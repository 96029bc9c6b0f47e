"""Small screens, Present, a frame in another page, and what a replay holds back."""

import re

import pytest
from playwright.sync_api import expect

from explorer.session.address import read_address

# For each chart on show: its height, whether its axes lie inside it, and whether no box or window cuts it off.
CHARTS = """() => [...Bokeh.index.all_views()]
    .filter(({model, el}) => model.type === "Figure" && el.checkVisibility({visibilityProperty: true}))
    .map(({el, frame}) => {
        const {height, bottom} = el.getBoundingClientRect()
        const hasAxes = frame.bbox.height > 90 && frame.bbox.bottom < height - 30
        let edge = innerHeight
        for (let box = el; box; box = box.parentElement ?? box.getRootNode().host) {
            if (getComputedStyle(box).overflowY === "auto") edge = Math.min(edge, box.getBoundingClientRect().bottom)
        }
        return {height, hasAxes, isInSight: bottom <= edge + 1}
    })"""


def expect_roomy_charts(user, count):
    charts = []

    def are_roomy():
        charts[:] = user.page.evaluate(CHARTS)
        is_roomy = (chart["height"] >= 160 and chart["hasAxes"] and chart["isInSight"] for chart in charts)
        return len(charts) == count and all(is_roomy)

    try:
        user.until(are_roomy)
    except AssertionError:
        pytest.fail(f"{charts} at {user.page.viewport_size} in {user.page.url}")


def test_no_chart_is_crushed_on_a_projector(visit):
    user = visit("?method=hybrid")
    expect_roomy_charts(user, 2)
    for tab, count in {"Explore": 1, "Percolation": 1, "Spin glass": 1, "Compare": 1}.items():
        user.tab(tab)
        for is_presenting in (False, True):
            for width, height in [(1280, 720), (1024, 768)]:
                user.page.set_viewport_size({"width": width, "height": height})
                expect_roomy_charts(user, count)
            user.press("Present")
            expect(user.page.get_by_role("combobox", name="Network")).to_have_count(int(is_presenting))


@pytest.mark.parametrize(
    ("more", "title"), [("", "Members needed"), ("&budget=4&weights=people", "What a budget buys")]
)
def test_present_has_room_for_a_radius_and_its_curve(visit, more, title):
    user = visit(f"?network=town&method=best&radius=300&two_mode=true{more}", width=1280, height=720)
    user.press("Present")
    expect(user.page.locator(".quick").get_by_role("slider", name="Radius")).to_be_in_viewport(ratio=1)
    expect(user.picture(f"Chart: {title}")).to_be_visible()
    for width, height in [(1280, 720), (1024, 768)]:
        user.page.set_viewport_size({"width": width, "height": height})
        expect_roomy_charts(user, 1)


def test_present_keeps_its_controls_and_a_replay_holds_back_its_ending(visit):
    user = visit(width=1024, height=768, reduced_motion="reduce")
    user.press("Present")
    user.page.locator(".quick").get_by_role("combobox", name="Method").select_option(label="GLR-Impact hybrid")
    user.sees("Result of GLR-Impact hybrid")
    user.slide("Mean degree", by=1, letGo=True)
    user.sees(re.compile(r"Erdős–Rényi, c = 3\.\d"))
    box = user.picture("400 nodes").bounding_box()
    assert box["width"] * box["height"] > 1024 * 768 / 2
    user.press("Core size")
    expect(user.picture("Chart: Core size")).to_be_visible()
    expect(user.page.locator(".verdict")).to_be_visible()

    user.page.evaluate("() => { WebSocket.prototype.send = () => {} }")  # the rest must work without the server
    user.button("Rules").press("Enter")
    lit = user.page.locator("li[aria-current=step]")
    user.press("First step")
    expect(lit).to_have_count(0)
    for part in (user.page.locator(".verdict"), user.picture("Chart: Core size"), user.text(re.compile("^core$"))):
        expect(part).to_be_hidden()
    for rule in range(4):
        user.press("Next step")
        expect(user.status).to_contain_text(f"(rule {rule})")
        expect(lit).to_contain_text([f"Rule {rule}"])
    curtain = "[...Bokeh.documents[0].all_models].find((each) => each.name?.endsWith('curtain'))"
    user.until(lambda: user.page.evaluate(f"{curtain}.visible && {curtain}.left") == 4.5)
    user.press("Last step")
    expect(user.page.locator(".verdict")).to_be_visible()
    user.until(lambda: not user.page.evaluate(f"{curtain}.visible"))


def test_a_frame_shows_one_view_and_leads_to_the_whole_explorer(browser, server, tmp_path):
    course = tmp_path / "course.html"
    course.write_text(f'<iframe src="{server.url}?network=karate&embed=true" width="800" height="500"></iframe>')
    with browser.new_page() as page:
        page.goto(course.as_uri())
        frame = page.frame_locator("iframe")
        link = frame.get_by_role("link", name="Open the whole explorer")
        for part in (frame.get_by_role("img", name="34 nodes"), frame.get_by_role("status"), link):
            expect(part).to_be_in_viewport(ratio=0.99)
        expect(frame.get_by_role("tab").or_(frame.get_by_role("combobox", name="Network"))).to_have_count(0)
        frame.get_by_role("button", name="First step").click()
        page.frames[1].wait_for_url(re.compile("step=0"))
        link.focus()
        address = read_address(link.get_attribute("href").removeprefix("?"))
    assert (str(address.request.scenario.source), address.step, address.is_framed) == ("karate", 0, False)


@pytest.mark.parametrize(("kind", "active"), [("RadioButtonGroup", 1), ("CheckboxButtonGroup", [1])])
def test_a_switch_may_change_before_it_is_first_drawn(visit, kind, active):
    """As when a result arrives while its tab is still being built."""
    script = """async ([kind, active]) => {
        const model = new Bokeh.Models[kind]({labels: ["one", "two"]})
        const view = await Bokeh.require("core/build_views").build_view(model)
        model.active = active
        view.render()
        return view.shadow_el.querySelector(".bk-active").textContent
    }"""
    assert visit().page.evaluate(script, [kind, active]) == "two"
