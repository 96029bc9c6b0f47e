"""Export saves what the open tab shows."""

import csv

from tests.explorer.exports.test_whole_problem import texts_of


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
    user.sees("It ignores what you asked for: pins.")
    user.sees("proved minimum")
    user.press("Export")
    rows = list(csv.DictReader(user.download("Table of the methods").read_text("utf-8").splitlines()))
    assert "with no pins" in rows[0]["problem"]
