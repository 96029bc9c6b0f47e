"""BP's needs in the picture and the inspector."""

import math
import re

from playwright.sync_api import expect

import solvers


def expect_terms_to_give_the_title(user):
    title = user.page.get_by_role("heading", name=re.compile(r"^Why \d+%"))
    expect(title).to_be_visible()
    cells = user.page.get_by_role("table", name="Needs").locator("td:last-child").all_inner_texts()
    log_odds, slack = sum(float(cell.replace("−", "-")) for cell in cells), 0.05 * len(cells)
    low, high = (100 / (1 + math.exp(-log_odds - shift)) for shift in (-slack, slack))
    assert low - 0.7 <= int(re.search(r"\d+", title.inner_text())[0]) <= high + 0.7


def test_a_large_run_is_replayed_on_its_links_and_explains_any_node_of_any_round(visit):
    graph = solvers.load("er:n=700,c=6")
    user = visit("?network=er:n=700,c=6&method=bpd&glr_first=false")
    picture = user.picture("700 nodes")
    expect(user.button("Domains")).to_have_attribute("aria-pressed", "true")
    user.slide("Step", to=21, letGo=True)
    expect(user.button("Force")).to_have_attribute("aria-pressed", "true")
    expect(picture).to_have_attribute("data-motion", "still")
    states = dict(user.rows(picture, "nodes", "name", "state"))
    name, state = max((pair for pair in states.items() if "probability" in pair[1]), key=lambda pair: pair[1][-4:])
    assert user.layer(picture, "needs", "needer") == []

    user.enter("Find a node", name)
    user.sees(f"Why {round(100 * float(state[-4:]))}%?")
    expect_terms_to_give_the_title(user)
    neighbours = set(map(str, graph.names_of(graph.indices[slice(*graph.indptr[int(name) - 1 : int(name) + 1])])))

    def needers():
        arrows = user.rows(picture, "needs", "needer", "needed")
        return {needer for needer, needed in arrows if needed == name}

    user.until(needers)
    assert needers() <= neighbours

    user.press("Sweeps")
    expect(user.status).to_contain_text("Round 11, sweep 0 of 10")
    user.press("Last step")
    expect(user.page).to_have_url(re.compile("step=21&sweep=10"))
    user.sees(f"Why {round(100 * float(state[-4:]))}%?")
    user.press("Back to the run")
    expect(user.status).to_contain_text("Step 21")
    user.press("Last step")
    user.sees(re.compile(r"Why \d+% in round \d+\?"))


def test_a_finger_and_the_keyboard_ask_why_and_a_search_leaves_a_small_network_as_large(visit):
    user = visit("?network=florentine&method=bpd&glr_first=false&x=6&step=1", has_touch=True)
    picture = user.picture("15 nodes")
    user.page.touchscreen.tap(*(place := user.node_at(picture, "Strozzi")))
    user.sees("Why 82%?")
    user.enter("Find a node", "Medici")
    user.sees("Why 95%?")
    assert user.node_at(picture, "Strozzi") == place
    user.button("Table").press("Tab")
    expect(picture).to_be_focused()
    for key in ("ArrowRight", "Enter"):  # the first goes to the node in the middle
        picture.press(key)
    user.sees("Node Tornabuoni")
    user.sees("Why 0%?")
    expect_terms_to_give_the_title(user)


def test_a_zoom_outlasts_the_gathering_into_domains(visit):
    user = visit("?network=er:n=300,c=4&method=bpd")
    user.press("Zoom in")
    expect(user.page).to_have_url(re.compile("layout=domains.*view="))
    user.press("Previous step")
    expect(user.page).to_have_url(re.compile("layout=force.*view="))
    user.press("Last step")
    expect(user.page).to_have_url(re.compile("layout=domains.*view="))
