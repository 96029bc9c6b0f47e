import re

from solvers.hierarchy import build_hierarchy
from solvers.networks.sources import load_source


def test_selecting_a_coarse_node_lights_up_its_domain(visit):
    graph = load_source("ieee118")
    hierarchy = build_hierarchy(graph, "bpd", 1)
    user = visit("?network=ieee118&method=bpd")
    user.tab("Hierarchy")
    for level in hierarchy.levels:
        user.sees(re.compile(f"^{level.graph.node_count} nodes?, {level.graph.link_count} links?$"))

    name, upper, base = (
        str(hierarchy.levels[2].graph.names[0]),
        user.picture("Level 2"),
        user.picture("Level 0"),
    )
    user.until(lambda: name in user.layer(upper, "nodes", "name"))
    place = [user.layer(each, "nodes", "x")[user.layer(each, "nodes", "name").index(name)] for each in (upper, base)]
    assert place[0] == place[1]
    user.page.mouse.click(*user.node_at(upper, name))
    domain = {str(each) for each in graph.names_of(hierarchy.domains(2, 0)[0])}
    user.sees(f"Node {name} of level 2 stands for {len(domain)} original nodes")
    states = zip(user.layer(base, "nodes", "name"), user.layer(base, "nodes", "state"), strict=True)
    assert {name for name, state in states if state != "–"} == domain


def test_drilling_down_a_large_disconnected_network(visit):
    top = len(build_hierarchy(load_source("er:n=50000,c=2"), "glr", 1).levels) - 1
    user = visit("?network=er:n=50000,c=2")
    user.tab("Hierarchy")
    for level in (top, top - 1, top - 2):
        user.press("Drill down")
        user.sees(f"of level {level} stands for")
