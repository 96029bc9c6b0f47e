"""Nothing that was asked is lost or changed: by Share, a reload, another tab, or a change of something else."""

import re

from playwright.sync_api import expect

import solvers
from tests.explorer.page.driver import Visitor

CLIPBOARD = {"permissions": ["clipboard-read", "clipboard-write"]}
PATH = "".join(f"n{node} n{node + 1}\n" for node in range(11)).encode()
HOMES = b"name,x,y,people\na,0,0,1\nb,300,400,1\nc,2000,0,5\nd,2100,0,2\n"


def paste_targets(user, names):
    user.press("Change the problem")
    user.press("Paste")
    user.page.get_by_role("textbox", name="Targets").fill(", ".join(map(str, names)))
    user.press("Use these targets")
    user.sees(f"each of the {len(names):,} targets")


def pin(user, name):
    user.enter("Find a node", name)
    user.sees(f"Node {name}")
    user.press("Occupy")


def shared_link(user):
    user.press("Share")
    user.sees("Link copied")
    link = user.page.evaluate("navigator.clipboard.readText()")
    return link[link.index("?") :]


def test_a_link_waits_for_all_that_it_lacks_and_a_scenario_file_lacks_nothing(visit):
    user = visit("?network=karate", **CLIPBOARD)
    user.upload("path.txt", PATH)
    user.sees("4, proved minimum")
    paste_targets(user, ["n0", "n2"])
    pin(user, "n9")
    user.sees("2, proved minimum")
    link = shared_link(user)
    user.sees("It does not hold your network, occupied pins and targets")
    file = user.download("Save a scenario file")
    assert solvers.solve(solvers.load(file)).members == ["n1", "n9"]

    friend = visit(link, has_player=False, locale="en-US")
    expect(friend.alert).to_contain_text("This link lacks its network, occupied pins and targets")
    friend.upload("path.txt", PATH)
    expect(friend.alert).to_contain_text("This link lacks its occupied pins and targets")
    friend.give("Upload the targets", "targets.txt", b"n0\nn2\n")
    expect(friend.alert).to_contain_text(re.compile("This link lacks its occupied pins(?! and)"))
    expect(friend.page.get_by_text("proved minimum")).to_have_count(0)
    friend.press("Go on without the occupied pins")
    friend.sees("1, proved minimum")
    friend.upload("work.domset", file.read_bytes())
    friend.sees("2, proved minimum")
    friend.sees("1 pinned as occupied")


def test_a_pin_is_in_the_address_and_the_inspector_while_its_search_runs(visit):
    user = visit("?network=er:n=3000,c=8,seed=1&method=glr&node=5&time_limit=50")
    user.sees("Node 5")
    user.press("Occupy")
    user.sees("The best so far")
    expect(user.page).to_have_url(re.compile("method=best.*occupy=5&.*node=5"))
    expect(user.button("Occupy")).to_have_attribute("aria-pressed", "true")
    user.page.reload()
    user.sees("1 pinned as occupied")
    user.press("Cancel and keep the best")
    user.sees("given your pins")


def test_reading_again_keeps_the_radius_the_weights_and_the_targets(visit):
    user = visit("?network=teaching")
    user.upload("homes.csv", HOMES)
    user.sees("These are points")
    user.enter("Radius", 450)
    paste_targets(user, ["a", "b", "c"])
    user.press("Budget")
    user.enter("Members", 1)
    user.choose("Weights", "By people")
    user.sees("5 of 7 people")
    user.press("Reading options")
    user.enter("Encoding", "cp1252")
    user.press("Read")
    expect(user.page).to_have_url(re.compile("encoding=cp1252.*step="))
    expect(user.page).to_have_url(re.compile("radius=450"))
    user.sees("5 of 7 people")


def test_a_budget_is_converted_when_it_turns_into_money_and_back(visit):
    user = visit("?network=ieee14&budget=2")
    prices = user.page.get_by_role("combobox", name="Costs")
    user.press("Change the problem")
    user.choose("Costs", "By price")
    mean = sum(solvers.load("ieee14").attributes["price"]) / 14
    user.sees(f"The budget is now {2 * mean:.4g} in money")
    prices.select_option(index=0)
    user.sees("The budget is now 2 members")


def test_a_reload_keeps_long_lists_and_what_was_put_aside(visit):
    user = visit("?network=er:n=3000,c=2,seed=1&method=greedy", locale="en-US")
    paste_targets(user, range(1, 2501))
    user.page.reload()
    user.sees("each of the 2,500 targets")
    user.choose("Network", "IEEE 14-bus grid")
    user.sees("14 nodes")
    pin(user, "8")
    user.sees("1 pinned as occupied")
    user.upload("path.txt", PATH)
    user.sees("12 nodes, 11 links")
    user.press("Draw")
    user.choose("Network", "Zachary's karate club")
    user.sees("34 nodes")
    user.page.reload()
    user.sees("34 nodes")
    user.choose("Network", "IEEE 14-bus grid")
    user.sees("1 pinned as occupied")
    user.choose("Network", "Your network")
    user.sees("12 nodes, 11 links")
    user.choose("Network", "Your drawing")
    expect(user.page).to_have_url(re.compile("network=links:"))


def test_a_reload_keeps_a_puzzle_and_present(visit):
    user = visit("?tab=challenge", has_player=False, locale="en-US")
    user.page.get_by_role("button", name="Beat greedy").click()
    user.sees("16 unobserved")
    user.enter("Node to occupy", "A")
    user.press("Present")
    expect(user.button("Present")).to_have_attribute("aria-pressed", "true")
    user.until(lambda: "presenting" in user.page.evaluate("history.state.rest"))
    user.page.reload()
    user.sees("1 node occupied, 6 unobserved")
    expect(user.button("Present")).to_have_attribute("aria-pressed", "true")


def test_a_second_tab_finds_the_upload_and_its_targets(browser, server):
    with browser.new_context() as context:
        first, second = Visitor(context, server.url), Visitor(context, server.url)
        first.open("?network=karate").upload("path.txt", PATH)
        first.sees("4, proved minimum")
        paste_targets(first, ["n0", "n2"])
        first.sees("1, proved minimum")
        second.open("?" + first.page.url.partition("?")[2]).sees("each of the 2 targets")
        second.sees("1, proved minimum")
        assert first.faults + second.faults == []


def test_a_refused_upload_changes_nothing(visit):
    user = visit("?network=karate&method=hybrid")
    user.upload("path.txt", PATH)
    user.sees("12 nodes")
    pin(user, "n0")
    user.sees("given your pins")
    address = user.page.url
    user.upload("broken.graphml", b"<graphml><graph>")
    expect(user.alert).to_contain_text("broken.graphml")
    expect(user.page).to_have_url(address)
    expect(user.page.get_by_text("stay with the network that you left")).to_have_count(0)
    user.press("Reading options")
    user.sees("Say how to read path.txt")


def test_an_impossible_problem_has_no_result_to_show_or_export(visit):
    user = visit("?network=ieee14&method=best")
    user.sees("4, proved minimum")
    user.press("Change the problem")
    user.enter("Fold", 3)
    user.sees("No solution")
    expect(user.page.get_by_text("proved minimum").filter(visible=True)).to_have_count(0)
    user.press("Export")
    user.sees("There is no solution to export")
    expect(user.page.get_by_role("button", name="Node table")).to_have_count(0)
