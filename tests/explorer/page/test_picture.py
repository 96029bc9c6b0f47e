"""The picture says who observes whom."""

import itertools
import math
import re

import networkx as nx
from playwright.sync_api import expect

import solvers
from tests.oracles import to_networkx

# Presses a button, and notes each motion that the picture then goes through, with the place of one node.
WATCH = """async (frame, [button, name]) => {
    const seen = []
    button.click()
    while (!seen.length || frame.dataset.motion !== "still") {
        await new Promise(requestAnimationFrame)
        const {nodes} = frame.layers()
        const node = nodes.name.indexOf(name)
        const {motion} = frame.dataset
        if (motion !== "still" || seen.length) seen.push([motion, nodes.x[node], nodes.state[node]])
    }
    return seen
}"""


def test_stars_and_territories_spread_and_a_member_shows_what_it_alone_observes(visit):
    user = visit("?network=teaching&step=0")
    picture = user.picture("Teaching")
    covered = []
    for step, stars in [
        (0, {}),
        (2, dict.fromkeys("ABDE", "C")),
        (8, dict.fromkeys("ABDE", "C") | dict.fromkeys("FHI", "G")),
    ]:
        user.page.get_by_role("slider", name="Step").fill(str(step))
        assert dict(user.rows(picture, "stars", "name", "observer")) == stars
        expect(picture).to_have_attribute("data-motion", "still")
        covered += user.layer(picture, "territories", "pixels")
    assert 0 == covered[0] < covered[1] < covered[2]

    grid = nx.relabel_nodes(to_networkx(solvers.load("ieee118")), str)
    members = {str(name) for name in solvers.solve(solvers.load("ieee118")).members}
    user = visit("?network=ieee118&method=best")
    picture, hub = user.picture("IEEE 118"), max(members, key=lambda name: (grid.degree(name), name))
    lost = {name for name in (hub, *grid[hub]) if {name, *grid[name]} & members == {hub}}
    user.page.mouse.move(*user.node_at(picture, hub))
    user.sees(f"{len(lost)} would be lost without it")
    assert set(user.layer(picture, "focus", "name")) == {hub, *grid[hub]}
    assert set(user.layer(picture, "focus", "lost")) == lost
    user.page.mouse.click(*user.node_at(picture, hub))
    expect(user.counter("Without it")).to_contain_text(f"{len(lost)} nodes would be lost")
    box = picture.bounding_box()
    assert user.counter("Without it").bounding_box()["x"] > box["x"] + box["width"]


def test_a_step_shows_its_cause_first_and_nodes_glide_between_layouts(visit):
    user = visit("?network=teaching&step=1")
    picture = user.picture("Teaching")
    start = user.node_at(picture, "D")[0] - picture.bounding_box()["x"]
    # The page's clock stands still but for one frame's worth at each frame, however busy the machine is.
    user.page.evaluate("""() => {
        let now = performance.now()
        performance.now = () => now
        const tick = () => { now += 30; window.ticking = requestAnimationFrame(tick) }
        tick()
    }""")
    try:
        step = picture.evaluate(WATCH, [user.button("Next step").element_handle(), "D"])
        glide = picture.evaluate(WATCH, [user.button("Domains").element_handle(), "D"])
    finally:
        user.page.evaluate("() => { cancelAnimationFrame(window.ticking); delete performance.now }")
    assert (step[0][0], step[0][2], step[-1][2]) == ("stepping", "unobserved", "observed")
    places = [place for motion, place, _ in glide if motion == "gliding"]
    assert len(set(places)) > 10 and abs(places[0] - start) < 5 < abs(places[-1] - start)
    expect(user.page).to_have_url(re.compile("layout=domains"))


def test_with_reduced_motion_a_step_just_appears(visit):
    user = visit("?network=teaching&step=1", reduced_motion="reduce")
    picture = user.picture("Teaching")
    user.node_at(picture, "D")
    at_once = "(frame, button) => { button.click(); return [frame.layers().stars.name.length, frame.dataset.motion] }"
    assert picture.evaluate(at_once, user.button("Next step").element_handle()) == [4, "still"]


def test_no_node_or_label_covers_another(visit):
    user = visit()
    for network, has_labels in [
        (None, False),
        ("Les Misérables", True),
        ("IEEE 118-bus grid", True),
        ("IEEE 300-bus grid", False),
    ]:
        if network:
            user.choose("Network", network)
        picture = user.picture(network or "400 nodes")
        user.until(
            lambda picture=picture, has_labels=has_labels: len(user.layer(picture, "labels", "box")) >= 40 * has_labels
        )
        discs, boxes = user.rows(picture, "nodes", "x", "y", "radius"), user.layer(picture, "labels", "box")
        assert len(discs) > 70
        for one, other in itertools.combinations(discs, 2):
            assert math.dist(one[:2], other[:2]) > one[2] + other[2]
        for (left, right, top, bottom), (x, y, radius) in itertools.product(boxes, discs):
            assert math.hypot(max(left - x, 0, x - right), max(top - y, 0, y - bottom)) >= radius - 1e-3
        for one, other in itertools.combinations(boxes, 2):
            assert one[1] <= other[0] or other[1] <= one[0] or one[3] <= other[2] or other[3] <= one[2]
