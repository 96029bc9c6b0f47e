"""Points, sites and thresholds in the page."""

import csv
import math
import re

import pytest
from playwright.sync_api import expect

CLIENTS = b"name,x,y,people\na,0,0,1\nb,300,400,1\nc,2000,0,5\n"
SITES = b"name,x,y\nWest,0,400\nEast,2000,300\nFar,1000,1500\n"


def test_points_are_drawn_to_scale_follow_the_radius_and_take_sites(visit):
    user = visit("?network=teaching", width=1280, height=720)
    user.upload("clients.csv", CLIENTS)
    user.sees("These are points")
    user.enter("Radius", 500)
    user.sees("2, proved minimum")
    picture = user.picture("3 nodes, 1 link")
    a, b, c = (user.node_at(picture, name) for name in "abc")
    per_unit = math.dist(a, c) / 2000
    assert (b[0] - a[0], a[1] - b[1]) == pytest.approx((300 * per_unit, 400 * per_unit), abs=0.1)
    assert user.layer(picture, "circles", "radius") == pytest.approx([500 * per_unit] * 2, abs=0.1)
    ((pixels, text),) = user.rows(picture, "scale", "pixels", "text")
    assert pixels == pytest.approx(float(text) * per_unit, abs=0.1)

    user.slide("Radius", to=0)
    expect(user.counter("occupied")).to_have_text("3")
    user.slide("Radius", to=0, letGo=True)
    user.sees("all within 0.")
    user.sees("found quickly")

    user.press("Reading options")
    user.give("Add sites to points", "sites.csv", SITES)
    user.sees("The sites come from sites.csv")
    user.press("Read")
    user.sees("so that every client has a site")
    user.sees("All clients are observed")
    shapes = dict(user.rows(user.picture("6 nodes"), "nodes", "name", "shape"))
    assert shapes == dict.fromkeys(("West", "East", "Far"), "diamond") | dict.fromkeys("abc", "disc")
    user.enter("Radius", 350)
    expect(user.alert).to_contain_text(re.compile("'a' cannot be observed.*A radius of 400 would do"))

    user.press("Change the problem")
    expect(user.page.get_by_role("slider", name="Distance")).to_have_count(0)
    user.press("Budget")
    user.choose("Weights", "By people")
    user.sees("1, observing 5 of 7 people, proved maximum")
    user.press("Export")
    rows = list(csv.DictReader(user.download("Node table").read_text("utf-8-sig").splitlines()))
    assert [row["distance"] for row in rows[3:]] == ["", "", "300.0"]
    expect(user.page.get_by_role("button", name="GeoJSON")).to_have_count(0)  # x and y are no degrees


def test_a_weighted_network_offers_its_values_and_the_link_keeps_the_threshold(visit):
    user = visit("?network=lesmis&method=hybrid")
    user.press("Change the problem")
    for question in ("What must be observed?", "What can a member reach?", "What does it cost?"):
        expect(user.page.get_by_role("heading", name=question)).to_be_visible()
    user.choose("values are", "Scores: keep the high ones")
    user.enter("Weight, at least", 10)
    user.sees("77 nodes, 13 links")
    expect(user.page).to_have_url(re.compile("at_least=10"))
    user.tab("Percolation")
    user.sees("gives 13 links, with weight down to 10")
    user.enter("Weight, at least", 20)
    user.sees("gives 2 links, with weight down to 21")
    user.tab("Explore")
    user.choose("Network", "IEEE 14-bus grid")
    user.sees("14 nodes")
    expect(user.page.get_by_role("combobox", name="values are")).to_have_count(0)
    expect(user.page.get_by_role("slider", name="at least")).to_have_count(0)

    user.press("Change the problem")
    user.upload("scores.csv", b"from,to,score\na,b,900\nb,c,800\nc,d,100\n")
    user.sees("ignored so far")
    user.choose("values are", "Scores: keep the high ones")
    user.enter("at least", 700)
    user.sees("4 nodes, 2 links")
