import re

from playwright.sync_api import expect

from solvers import load
from solvers.analysis.hierarchy import build_hierarchy


def test_selecting_a_coarse_node_lights_up_its_domain(visit):
    graph = load("ieee118")
    hierarchy = build_hierarchy(graph, "bpd", 1)
    user = visit("?network=ieee118&method=bpd")
    user.tab("Hierarchy")
    user.press("Side by side")
    for level in hierarchy.levels:
        user.sees(re.compile(f"^{level.graph.node_count} nodes?, {level.graph.link_count} links?$"))

    name, upper, base = (
        str(hierarchy.levels[2].graph.names[0]),
        user.picture("Level 2"),
        user.picture("Level 0"),
    )
    user.until(lambda: name in user.layer(upper, "nodes", "name"))
    place = [dict(user.rows(each, "nodes", "name", "x"))[name] for each in (upper, base)]
    assert place[0] == place[1]
    user.page.mouse.click(*user.node_at(upper, name))
    domain = {str(each) for each in graph.names_of(hierarchy.domains(2, 0)[0])}
    user.sees(f"Node {name} of level 2 stands for {len(domain)} original nodes")
    states = user.rows(base, "nodes", "name", "state")
    assert {name for name, state in states if state != "–"} == domain


def test_drilling_down_a_large_disconnected_network(visit):
    top = len(build_hierarchy(load("er:n=50000,c=2"), "glr", 1).levels) - 1
    user = visit("?network=er:n=50000,c=2")
    user.tab("Hierarchy")
    for level in (top, top - 1, top - 2):
        user.press("Drill down")
        user.sees(f"of level {level} stands for")


def test_a_click_on_the_map_selects_a_domain_and_the_trail_leads_up(visit):
    graph = load("karate")
    hierarchy = build_hierarchy(graph, "bpd", 1)
    user = visit("?network=karate&method=bpd&tab=hierarchy", has_player=False)
    picture, trail = user.picture("Map of 34 nodes"), user.page.get_by_role("navigation", name="Trail")
    expect(picture).to_have_attribute("data-top", "2")
    expect(picture).to_have_attribute("data-sharp", "true")
    expect(picture).to_have_attribute("data-kind", "regions")
    dots = picture.evaluate("(frame) => frame.dots()")
    members = [str(name) for name in hierarchy.levels[1].graph.names]
    assert len(dots) == 34 and {dot["name"] for dot in dots if dot["isMember"]} == set(members)

    member = next(dot for dot in dots if dot["name"] == members[0])
    picture.click(position={"x": member["x"], "y": member["y"]})
    sentence = f"Node {members[0]} of level 1 stands for {len(hierarchy.domains(1, 0)[0])} original nodes"
    user.sees(sentence)
    expect(picture).to_have_attribute("aria-label", re.compile(sentence))
    expect(trail.get_by_role("button")).to_have_count(3)
    trail.get_by_role("button", name="level 2").click()
    user.sees("of level 2 stands for 34 original nodes")
    picture.click(position={"x": 2, "y": 2})
    expect(trail.get_by_role("button")).to_have_count(1)


def test_the_keyboard_opens_the_discs_down_to_the_nodes(visit):
    user = visit("?network=ba:n=20000,c=4&method=hybrid&tab=hierarchy", has_player=False)
    picture, largest = user.picture("Map of"), user.page.get_by_role("navigation", name="Largest domains")
    expect(user.button("Drill down")).to_be_visible()
    expect(picture).to_have_attribute("data-kind", "discs")
    expect(picture).to_have_attribute("data-lowest", "1")
    largest.get_by_role("button").first.focus()
    level = int(re.search(r"level (\d+),", largest.aria_snapshot())[1])
    for below in range(level, 0, -1):
        expect(largest.get_by_role("button").first).to_have_accessible_name(re.compile(f"^level {below},"))
        user.page.keyboard.press("Enter")
        user.sees(f"of level {below} stands for")
    expect(picture).to_have_attribute("data-lowest", "0")
    user.press("Show all")
    expect(picture).to_have_attribute("data-lowest", "1")
