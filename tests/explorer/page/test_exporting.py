"""Export saves what the open tab shows."""

import csv
import re

import pytest
from playwright.sync_api import expect

from tests.explorer.exports.test_whole_problem import texts_of

OWN_PAGE = {"locale": "en-US"}
"""Any wish gets a test a page that no other borrows, so it may change the page's globals."""


def saved_texts(user, button="SVG"):
    user.press("Export")
    text = " ".join(texts_of(user.download(button).read_text("utf-8")))
    user.page.keyboard.press("Escape")
    return text


def test_the_queens_puzzle_is_exported_with_the_players_set(visit):
    user = visit("?tab=challenge&puzzle=queens", has_player=False)
    user.press("d4, unobserved")
    user.sees("1 node occupied, 36 unobserved")
    text = saved_texts(user)
    assert "The queens" in text and "Occupied: d4." in text and "leaves 36 nodes unobserved" in text
    user.press("Export")
    user.sees("This set does not dominate")
    assert user.download("Your partial set, as a list").read_text() == "d4\n"


def test_each_tab_exports_its_own_view_and_says_what_it_does_with_pins(visit):
    user = visit("?network=karate&method=exact&occupy=9&tab=race&rival=bpd")
    text = saved_texts(user)
    assert "Race on" in text and "proved minimum, given the pins" in text and "without the pins" in text
    assert "step=" not in user.page.url
    user.tab("Hierarchy")
    user.sees("Drill down")
    text = saved_texts(user)
    assert "Hierarchy of" in text and "Pinned as occupied: 9." in text and "34 → 5" in text
    user.tab("Compare")
    user.sees("Exact")
    user.sees("proved minimum")
    user.press("Export")
    rows = list(csv.DictReader(user.download("Table of the methods").read_text("utf-8").splitlines()))
    assert "Pinned as occupied: 9." in rows[0]["problem"] and [row["method"] for row in rows] == ["best", "exact"]


def play_for_a_step(user):
    """The page's frames are then withheld, so that the player stays on its step without having paused."""
    user.page.evaluate("""() => {
        const request = window.requestAnimationFrame
        window.requestAnimationFrame = (then) => (window.isFrozen && then.name === "tick" ? 0 : request(then))
    }""")
    user.status.evaluate("""(status) => new MutationObserver(() => {
        window.isFrozen = !status.textContent.startsWith("Step 0:")
    }).observe(status, {childList: true})""")
    user.press("First step")
    user.press("Play")
    expect(user.status).to_contain_text("Step 1:")


@pytest.mark.parametrize("tab", ["explore", "race"])
def test_export_during_play_takes_the_step_on_show(visit, tab):
    user = visit(f"?network=karate&method=greedy&tab={tab}", **OWN_PAGE)
    play_for_a_step(user)
    assert "Step 1:" in saved_texts(user)
    expect(user.button("Play")).to_be_visible()


def test_export_pauses_the_markov_chain(visit):
    user = visit("?network=karate&tab=spin-glass", has_player=False)
    user.press("Play")
    expect(user.button("Pause")).to_be_visible()
    user.press("Export")
    user.sees("Sampled sets of")
    user.page.keyboard.press("Escape")
    expect(user.button("Play")).to_be_visible()


def test_share_during_play_takes_the_step_on_show(visit):
    user = visit("?network=er:n=40,c=2&method=greedy", permissions=["clipboard-read", "clipboard-write"])
    play_for_a_step(user)
    user.press("Share")
    user.sees("Link copied")
    assert re.search(r"network=er:n=40,.*&step=1(&|$)", user.page.evaluate("navigator.clipboard.readText()"))


def test_the_way_out_of_a_frame_takes_the_step_on_show(visit):
    user = visit("?network=karate&method=greedy&embed=true", **OWN_PAGE)
    play_for_a_step(user)
    link = user.page.get_by_role("link", name="Open the whole explorer")
    link.dispatch_event("pointerdown")
    assert re.search(r"&step=1(&|$)", link.get_attribute("href"))


def test_the_address_keeps_within_safaris_limit_and_ends_on_the_last_step(visit):
    user = visit("?network=er:n=100,c=2&one_move=true&step=0", **OWN_PAGE)
    # Each answer of the server is handed over at once, so that the machine's speed does not matter.
    writes = user.page.evaluate("""async () => {
        const browser = [...Bokeh.documents[0].all_models].find((model) => "is_served" in model.properties)
        const replace = history.replaceState.bind(history)
        let count = 0
        history.replaceState = (...entry) => { count++; replace(...entry) }
        for (let step = 1; step <= 120; step++) {
            const query = browser.address.query.replace(/&step=\\d+/, `&step=${step}`)
            browser.setv({address: {...browser.address, query}}, {sync: false})
        }
        return count
    }""")
    assert 0 < writes <= 31
    expect(user.page).to_have_url(re.compile("step=120"))
