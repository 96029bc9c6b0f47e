"""Drawing a network by mouse, touch and keyboard, and keeping it through reloads, links and the history."""

import math
import re
from urllib.parse import parse_qs, urlparse

from playwright.sync_api import expect


def sheet_of(user):
    return user.page.get_by_role("application", name="Drawing sheet")


def expect_links(user, links):
    user.until(lambda: parse_qs(urlparse(user.page.url).query).get("network") == [f"links:{links}"])
    expect(sheet_of(user)).to_have_attribute("data-solved", "true")


def drag(user, start, end):
    mouse = user.page.mouse
    mouse.move(*start)
    mouse.down()
    mouse.move(*end, steps=2)
    mouse.up()


def test_a_ring_is_drawn_with_the_mouse_and_lives_in_the_address(visit):
    user = visit("?network=tree&method=glr", locale="en-US")
    page = user.page
    user.press("Draw")
    expect(sheet_of(user)).to_have_attribute("data-solved", "true")
    box = sheet_of(user).bounding_box()
    spots = [(box["x"] + x, box["y"] + y) for x, y in ((200, 200), (400, 150), (450, 400), (220, 380))]
    for spot in spots:
        page.mouse.click(*spot)
    for one in range(3):
        drag(user, spots[one], spots[one + 1])
    expect_links(user, "1-2,2-3,3-4")
    user.sees("2, proved minimum")
    drag(user, spots[3], spots[0])
    user.sees("1 and 4 are no longer leaves. A core of 4 nodes appears.")
    spots[1] = (spots[1][0] + 90, spots[1][1])
    drag(user, (spots[1][0] - 90, spots[1][1]), spots[1])
    page.mouse.dblclick(*spots[1])
    user.enter("Name of the node", "<b>x-y")
    expect_links(user, '1-"<b>x-y","<b>x-y"-3,1-4,3-4')
    picture = user.picture("Your drawing")
    for name, spot in zip(("1", "<b>x-y", "3", "4"), spots, strict=True):
        assert math.dist(user.node_at(picture, name), spot) < 2

    page.mouse.click((spots[2][0] + spots[3][0]) / 2, (spots[2][1] + spots[3][1]) / 2)
    user.press("Delete")
    user.sees("The core of 4 nodes is gone.")
    user.press("Undo")
    expect_links(user, '1-"<b>x-y","<b>x-y"-3,1-4,3-4')
    page.reload()
    expect(sheet_of(user)).to_have_attribute("data-solved", "true")
    assert math.dist(user.node_at(picture, "3"), spots[2]) < 2
    page.go_back()
    expect_links(user, '1-"<b>x-y","<b>x-y"-3,1-4')


def test_a_network_is_edited_and_pinned_by_keyboard_and_by_touch(visit):
    user = visit("?network=path:n=3&method=best", width=390, height=844, has_touch=True)
    page = user.page

    def keys(*names):
        for name in names:
            page.keyboard.press(name)

    user.page.get_by_role("button", name="Zoom in").focus()
    keys("Shift+Tab", "ArrowRight", "ArrowRight", "Enter")
    user.sees("Node 3")
    expect(user.page).to_have_url(re.compile("node=3"))
    user.button("Edit").press("Enter")
    expect(sheet_of(user)).to_be_focused()
    expect(sheet_of(user)).to_have_attribute("data-solved", "true")
    keys("n", "l", "PageDown", "l")
    expect_links(user, "1-2,2-3,1-4")
    keys("r", "z", "Enter", "PageDown", "Delete")
    expect_links(user, "z,3,z-4")
    keys("Control+z", "Control+z", "Control+y")
    expect_links(user, "z-2,2-3,z-4")

    expect(sheet_of(user)).to_be_in_viewport()
    box = sheet_of(user).bounding_box()
    free = box["x"] + 30, box["y"] + 90
    page.touchscreen.tap(*free)
    expect_links(user, "z-2,2-3,z-4,5")
    touch, end = page.context.new_cdp_session(page), user.node_at(user.picture("Your drawing"), "3")
    for kind, points in (("touchStart", [free]), ("touchMove", [end]), ("touchEnd", [])):
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": x, "y": y} for x, y in points]})
    expect_links(user, "z-2,2-3,z-4,3-5")


def test_an_upload_outlives_a_reload_and_goes_into_a_link_only_on_request(visit):
    user = visit("?network=karate&method=best", permissions=["clipboard-read", "clipboard-write"])
    page = user.page
    user.upload("mine.txt", b"ann bob\nbob cy\n")
    user.sees("3 nodes, 2 links")
    user.enter("Find a node", "ann")
    user.press("Occupy")
    user.sees("2, proved minimum")
    user.press("Previous step")
    user.tab("Race")
    expect(page).to_have_url(re.compile("tab=race"))
    page.reload()
    user.sees("1 pinned as occupied")
    page.go_back()
    user.sees("given your pins")
    page.go_back()
    user.sees("1, proved minimum")
    page.go_back()
    user.sees("34 nodes")
    page.go_forward()
    user.sees("3 nodes, 2 links")
    page.go_forward()
    user.sees("given your pins")

    user.press("Share")
    user.sees("It does not hold your network")
    bare = page.evaluate("navigator.clipboard.readText()")
    user.press("Put the network in the link")
    user.sees("It now holds your data")
    whole = page.evaluate("navigator.clipboard.readText()")
    assert "ann" not in bare and whole.startswith(f"{bare}#")

    friend = visit(bare[bare.index("?") :], has_player=False, locale="en-US")
    expect(friend.alert).to_contain_text("This link lacks its network")
    expect(friend.page.get_by_text("proved minimum")).to_have_count(0)
    friend.page.goto(whole)
    friend.sees("3 nodes, 2 links")
    friend.page.reload()
    friend.sees("given your pins")
