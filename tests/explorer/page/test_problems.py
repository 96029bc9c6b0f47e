"""The variants and the roles, as the page asks and shows them."""

import csv
import re
import subprocess
import sys

import networkx as nx
from playwright.sync_api import expect

import solvers
from tests import variant_oracles
from tests.oracles import to_networkx


def members_in(user, picture):
    states = user.rows(picture, "nodes", "name", "state")
    return {name for name, state in states if state.startswith("occupied") or state.endswith("in this one")}


def strong_links(user, picture):
    stars = user.rows(picture, "stars", "name", "observer")
    return {*stars, *map(tuple, user.layer(picture, "ties", "ends"))}


def test_the_problem_is_said_drawn_and_carried_by_the_link_and_the_python(visit):
    user, grid = visit("?network=ieee14"), nx.relabel_nodes(to_networkx(solvers.load("ieee14")), str)
    picture = user.picture("14 nodes")
    user.sees("every node is occupied or next to an occupied one")
    expect(user.page.get_by_role("slider", name="Fold")).to_have_count(0)
    user.press("Change the problem")
    user.press("Connected")
    user.sees("5, proved minimum")
    members = members_in(user, picture)
    backbone = nx.Graph(user.layer(picture, "ties", "ends"))
    assert set(backbone) == members and nx.utils.edges_equal(backbone.edges, grid.subgraph(members).edges)
    expect(user.button("Total")).to_be_disabled()
    user.press("Connected")

    user.enter("Fold", 3)
    expect(user.alert).to_contain_text("node '8' cannot have 3 observers")
    user.enter("Fold", 2)
    user.sees("9, proved minimum")
    user.sees("every node has 2 observers")
    expect(user.text("Theory")).to_have_count(0)
    members, links = members_in(user, picture), strong_links(user, picture)
    for node in grid:
        observers = {member for one, member in links if one == node}
        assert observers <= members & set(grid[node]) and len(observers) >= 2 - (node in members)

    user.enter("Fold", 1)
    user.press("Paste")
    user.page.get_by_role("textbox", name="Targets").fill("1\n88")
    user.press("Use these targets")
    expect(user.alert).to_contain_text("no node '88'")
    user.page.get_by_role("textbox", name="Targets").fill("bus\n1, 8, 88")
    user.press("Use these targets")
    expect(user.alert).to_contain_text("1 of 3 names")
    user.press("Skip the unknown names.")
    user.sees("each of the 2 targets")
    sidebar = user.page.locator(".sidebar")
    scrolled = sidebar.evaluate("(sidebar) => (sidebar.scrollTop = 60, sidebar.scrollTop)")
    user.press("Pick targets")
    user.sees("Click nodes in Explore")
    assert sidebar.evaluate("(sidebar) => sidebar.scrollTop") == scrolled == 60
    user.page.mouse.click(*user.node_at(picture, "12"))
    user.sees("each of the 3 targets")
    table = "bus,cost\n" + "".join(f"{bus},{0.5 * bus}\n" for bus in range(1, 15))
    user.page.locator("input[type=file]").nth(1).set_input_files(
        {"name": "c.csv", "mimeType": "text/csv", "buffer": table.encode()}
    )
    user.sees("3 at a cost of 7, proved minimum")  # 1 for itself, 7 for 8, and 6 for 12
    expect(user.page).to_have_url(re.compile("cost_list"))
    again = visit("?" + user.page.url.partition("?")[2])
    again.sees("3 at a cost of 7, proved minimum")
    again.press("Export")
    script = again.download("Python that repeats")
    assert (
        subprocess.run([sys.executable, script], capture_output=True, text=True).stdout == "7.0 7.0 True\n[1, 6, 7]\n"
    )
    user.tab("Spin glass")
    user.sees("It ignores what you asked for: targets, costs")


def test_a_directed_file_offers_its_directions_and_leaf_removal_gives_its_reasons(visit):
    user = visit("?method=glr")
    user.upload("genes.csv", b"source,target\na,b\nb,c\nd,c\nc,e\n")
    user.sees("This network has directions, which are ignored")
    picture = user.picture("5 nodes")
    assert user.layer(picture, "arrows", "ends") == []
    user.press("Follow the directions")
    user.sees("3, proved minimum")
    assert sorted(map("".join, user.layer(picture, "arrows", "ends"))) == ["ab", "bc", "ce", "dc"]
    assert strong_links(user, picture) == {("b", "a"), ("e", "c")}
    user.press("First step")
    user.press("Next step")
    expect(user.status).to_contain_text("No arrow that could bring an observer points to 2 nodes")

    user.choose("Network", "Directed random")
    user.tab("Percolation")
    user.sees("Threshold, 3.705")
    user.sees("24 of 24")
    cores = {
        float(row["Mean degree, c"]): float(row["Share of nodes"])
        for row in user.csv("Core and")
        if row["series"] == "Core, N = 10,000"
    }
    assert cores[3.33] < 0.005 and abs(cores[6] - 0.749) < 0.02


def test_a_budget_is_a_live_slider_over_its_curve(visit):
    user = visit("?network=ieee57&budget=10")
    user.sees("10, observing 46 of 57, proved maximum")
    user.press("Change the problem")
    user.slide("Members", to=1)
    expect(user.counter("unobserved")).to_have_text(str(56 - solvers.load("ieee57").degrees.max()))
    user.slide("Members", to=17, letGo=True)
    user.sees("17, observing 57 of 57")
    curve = [float(row["Share observed"]) for row in user.csv("What a budget buys") if row["series"] == "greedy"]
    assert curve == sorted(curve) and (curve[0], curve[-1]) == (0, 1)


def test_roles_colour_the_nodes_and_lead_through_the_minimum_sets(visit):
    grid = nx.relabel_nodes(to_networkx(solvers.load("ieee14")), str)
    minima, user = variant_oracles.minimum_sets(grid, {}), visit("?network=ieee14")
    always, ever = set.intersection(*minima), set.union(*minima)
    truth = {node: "always" if node in always else "sometimes" if node in ever else "never" for node in grid}
    picture = user.picture("14 nodes")
    user.press("Roles")
    user.sees(f"{len(ever - always)} sometimes")
    words = {"always": "in every", "sometimes": "in some", "never": "in no "}

    def is_coloured():
        states = user.rows(picture, "nodes", "name", "state")
        return all(state.startswith(words[truth[name]]) for name, state in states)

    user.until(is_coloured)
    user.page.mouse.click(*user.node_at(picture, "9"))
    for word in ("with", "without"):
        side = user.picture(f"A minimum set {word} 9")
        expect(side).to_have_attribute("data-motion", "still")
        assert ("9" in members_in(user, side)) == (word == "with") and "9" in user.layer(side, "nodes", "name")
    seen = [members_in(user, picture)]
    for _ in range(2):
        user.press("Another minimum set")
        user.until(lambda: members_in(user, picture) not in seen)
        seen.append(members_in(user, picture))
    assert all(members in minima for members in seen)
    user.press("Table")
    expect(user.page.get_by_role("row", name="always")).to_contain_text(*always)
    user.press("Export")
    rows = list(csv.DictReader(user.download("Node table").read_text("utf-8-sig").splitlines()))
    assert {row["name"]: row["role"] for row in rows} == truth
    assert {row["name"] for row in rows if row["state"] == "occupied"} == seen[-1]
