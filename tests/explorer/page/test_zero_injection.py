"""Zero injection in the page."""

import re

from playwright.sync_api import expect


def test_a_grid_shows_its_buses_and_each_inference_with_its_reason(visit):
    user = visit("?network=ieee14&method=best")
    user.press("Use zero injection")
    user.sees("3, proved minimum")
    picture = user.picture("14 nodes")
    user.until(lambda: ("8", "inferred") in user.rows(picture, "nodes", "name", "state"))
    assert [name for name, shape in user.rows(picture, "nodes", "name", "shape") if shape == "triangle"] == ["7"]
    assert user.layer(picture, "ties", "ends") == [["8", "7"]]
    expect(user.status).to_contain_text("The currents at bus 7 add up to zero, and around it only 8 was unobserved")
    user.page.mouse.move(*user.node_at(picture, "9"))
    user.until(lambda: set(user.layer(picture, "focus", "lost")) == {"7", "8", "9", "10", "14"})
    user.press("Previous step")
    user.until(lambda: ("8", "unobserved") in user.rows(picture, "nodes", "name", "state"))

    user.press("Change the problem")
    user.choose("Zero-injection buses", "All")
    user.choose("Inference", "Power rule")
    user.sees("2, proved minimum")
    user.page.wait_for_url(re.compile("zero_injection=all.*rule=power"))

    user.upload("line.csv", b"from,to\na,b\nb,c\nc,d\nd,e\n")
    user.sees("5 nodes, 4 links")
    user.press("Zero injection")
    expect(user.alert).to_contain_text("does not say which of its buses")
    user.press("Paste")
    user.page.get_by_role("textbox", name="Targets, one name a line").fill("c\nd")
    user.press("Use as zero-injection buses")
    user.sees("1, proved minimum")
    user.press("Edit")
    user.page.wait_for_url(re.compile("network=links.*bus=c&bus=d"))
