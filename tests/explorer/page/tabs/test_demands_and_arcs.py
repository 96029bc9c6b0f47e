import re

from playwright.sync_api import expect

from tests.explorer.page.tabs.test_lesson_tasks import click_node


def test_the_demand_is_one_slider_that_every_tab_obeys_or_says_that_it_does_not(visit):
    user = visit("?network=karate&method=best&layout=own")
    user.press("Change the problem")
    user.enter("Demand", 2)
    user.sees("11, proved minimum")
    user.slide("Demand", to=1000, letGo=True)
    user.sees("14, proved minimum")
    user.sees("That is a vertex cover")
    expect(user.page).to_have_url(re.compile("demand=all"))
    user.page.reload()
    user.sees("14, proved minimum")
    user.tab("Spin glass")
    user.sees("Only the sets of the plain problem can be counted")
    user.sees("BPD's set, 14 nodes")
    user.enter("Demand", 1)
    user.sees("The smallest sets have 4 of the 34 nodes")
    user.enter("Demand", 3)
    for tab in ("Hierarchy", "Challenge"):
        user.tab(tab)
        user.sees("It ignores what you asked for: demand")


def test_a_node_says_what_it_lacks(visit):
    user = visit("?network=links:hub-a,hub-b,hub-c,hub-d,a-b,c-d&method=greedy&demand=2&layout=own&step=1")
    user.sees("Greedy occupies hub")
    click_node(user, "a")
    user.sees("1 of 2 occupied neighbours")


def test_percolation_has_the_threshold_of_each_demand(visit):
    user = visit("?network=er:n=300,c=3&tab=percolation&demand=3", has_player=False)
    user.sees("Below c = 2.3578")
    user.sees("The theory gives no occupied share")
    user.sees("24 of 24 points simulated")
    user.enter("Demand", "all")
    user.sees("Below c = 2.7183")
    expect(user.text("The theory gives no occupied share")).to_have_count(0)
    user.press("By demand")
    rows = user.save_chart("Where the core appears", "CSV").read_text().splitlines()
    assert any(re.match(r"Threshold,2(\.0)?,2\.07", row) for row in rows)


def test_arcs_have_their_beliefs_and_their_theories(visit):
    user = visit("?network=directed:n=40,c=8&directed=true&method=bpd&step=6&layout=own")
    click_node(user, "9")
    user.sees(re.compile(r"Why \d+%"))
    user.tab("Percolation")
    user.sees("Below c = 3.705")
    user.tab("Spin glass")
    user.sees(re.compile(r"w₀ = 0\.2[23]"))
