import re

import networkx as nx
import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

import solvers
from tests.oracles import leaf_removal, minimum_size, to_networkx


def test_challenge_opens_on_a_ladder_of_puzzles_and_keeps_its_scores_until_the_end(visit):
    user = visit()
    ending = user.status.text_content()
    minimum = user.page.get_by_role("row", name="Minimum")
    user.tab("Challenge")
    user.sees("0 nodes occupied, 6 unobserved")
    user.enter("Node to occupy", "C")
    user.sees("1 node occupied")
    expect(minimum).to_have_count(0)
    user.enter("Node to occupy", "F")
    expect(minimum).to_have_text(f"Minimum{minimum_size(to_networkx(solvers.load('tree')))}proved")
    user.press("Next puzzle")
    user.sees("0 nodes occupied, 15 unobserved")
    expect(minimum).to_have_count(0)
    user.press("Finish from here")
    expect(user.status).to_contain_text("proved minimum")
    expect(user.page.get_by_role("button", name="Solved:")).to_have_text([re.compile("First steps")])

    user.page.get_by_role("button", name="The queens").click()
    user.press("a1, unobserved")
    watched = {f"{file}1" for file in "bcdefgh"} | {f"a{rank}" for rank in range(2, 9)}
    watched |= {f"{file}{rank}" for rank, file in enumerate("bcdefgh", 2)}
    squares = user.page.get_by_role("button", name=", observed")
    expect(squares).to_have_count(len(watched))
    assert set(squares.evaluate_all("(all) => all.map((square) => square.ariaLabel.slice(0, 2))")) == watched
    expect(user.page).to_have_url(re.compile("puzzle=queens"))

    user.tab("Explore")
    expect(user.status).to_have_text(ending)
    user.choose("Network", "Petersen graph")
    user.sees("10 nodes, 15 links")
    user.tab("Challenge")
    user.sees("0 nodes occupied, 10 unobserved")
    user.press("Show scores")
    expect(minimum).to_have_text(f"Minimum{minimum_size(nx.petersen_graph())}proved")


def test_beat_the_algorithm(visit):
    user = visit("?network=teaching")
    user.tab("Challenge")
    board = user.picture("Your board")
    user.until(lambda: user.layer(board, "nodes", "name"))
    user.page.mouse.click(*user.node_at(board, "A"))
    user.sees("1 node occupied, 13 unobserved")
    user.press("Undo")
    user.sees("0 nodes occupied")
    user.press("Hint")
    expect(user.status).to_contain_text("Occupy O")
    user.enter("Node to occupy", "A")
    user.sees("1 node occupied")
    user.press("Finish from here")
    expect(user.status).to_contain_text("with 6. You lost to Impact greedy and lost to BPD. A set of 5 exists")
    user.press("Start over")
    user.press("Finish from here")
    expect(user.status).to_contain_text("That is the proved minimum")


def test_search_flies_to_a_node_of_a_large_network_and_the_table_follows(visit):
    graph = solvers.load("er:n=60000,c=3")
    user = visit("?network=er:n=60000,c=3&method=bpd")
    picture = user.picture("60,000 nodes")
    user.enter("Find a node", 4242)
    expect(picture).to_have_attribute("data-drawing", "glyphs")
    user.until(lambda: "4242" in user.layer(picture, "nodes", "name"))
    expect(user.counter("Degree")).to_have_text(str(graph.degrees[4241]))
    expect(user.counter("Settled")).to_contain_text("in step")
    user.press("Table")
    expect(user.page.locator(".tabulator-selected")).to_contain_text("4242")
    hub = user.page.locator(".tabulator-row").first
    for extreme in (graph.degrees.min(), graph.degrees.max()):
        user.page.get_by_role("columnheader", name="Degree").click()
        expect(hub.get_by_role("gridcell").nth(1)).to_have_text(str(extreme))
    hub.click()
    expect(user.counter("Degree")).to_have_text(str(graph.degrees.max()))


def test_single_moves(visit):
    user = visit("?network=teaching")
    user.page.get_by_label("One move at a time").click()
    expect(user.status).to_contain_text("Step 11")


def test_a_race_has_one_player_one_zoom_and_marks_the_differences(visit):
    graph = solvers.load("ieee57")
    left, right = (set(map(str, solvers.solve(graph, method=method).members)) for method in ("bpd", "hybrid"))
    user = visit("?network=ieee57&tab=race")

    def expect_whole_sets(*titles):
        for title in titles:
            lane = user.picture(title)
            expect(lane).to_have_attribute("data-motion", "still")
            states = user.rows(lane, "nodes", "name", "state")
            members = [int(name) for name, state in states if state.startswith("occupied")]
            assert nx.is_dominating_set(to_networkx(graph), members)

    user.sees(f"stops at a core of {len(leaf_removal(to_networkx(graph))[0])} nodes")
    expect_whole_sets("Leaf removal (GLR) with a greedy finish", "Impact greedy")
    frame, button = user.picture("Impact greedy").bounding_box(), user.button("Zoom in").last.bounding_box()
    assert button["y"] >= frame["y"] + frame["height"] - 1
    user.choose("Method", "Impact greedy")
    expect_whole_sets("GLR-Impact hybrid", "Impact greedy")
    user.choose("Method", "Belief propagation (BPD)")
    expect(user.page.get_by_role("combobox", name="Against")).to_have_value("Impact greedy")
    user.choose("Against", "GLR-Impact hybrid")
    lanes = user.picture("Belief propagation"), user.picture("GLR-Impact hybrid")
    user.sees(f"differ on {len(left ^ right)}")
    for lane, own in zip(lanes, (left - right, right - left), strict=True):
        states = user.rows(lane, "nodes", "name", "state")
        assert {name for name, state in states if state == "occupied here only"} == own
    user.button("Zoom in").first.click()
    user.until(lambda: len(user.layer(lanes[1], "nodes", "name")) < 57)
    user.press("First step")
    assert all(set(user.layer(lane, "nodes", "state")) == {"unobserved"} for lane in lanes)


def test_a_shared_link_restores_the_same_picture(visit):
    user = visit("?network=er:n=300,c=4&method=bpd&x=7&colour=red", permissions=["clipboard-read", "clipboard-write"])
    expect(user.alert).to_contain_text("“colour”")
    user.press("New sample")
    expect(user.page).to_have_url(re.compile("c=4,seed=2.*step="))  # which it has once the run is on show
    user.page.get_by_role("slider", name="Step").fill("20")
    user.press("Zoom in")
    expect(user.page).to_have_url(re.compile("step=20.*view="))
    user.press("Share")
    user.sees("Link copied")
    other = visit("?" + user.page.evaluate("navigator.clipboard.readText()").partition("?")[2])
    expect(other.status).to_have_text(user.status.text_content())

    def drawn(visitor):
        return visitor.rows(visitor.picture("300 nodes"), "nodes", "name", "state")

    other.until(lambda: drawn(other) == drawn(user))
    user.upload("mine.txt", b"a b\n")
    user.sees("2 nodes, 1 link")
    user.press("Share")
    user.sees("It does not hold your network")
    assert "mine" not in user.page.url


@pytest.mark.parametrize(
    "content",
    [b'"</script><b>x" y\ny z\nz w\n', "".join(f"{n} {n * 7 % 9001}\n" for n in range(9001)).encode()],
    ids=["glyphs", "raster"],
)
def test_an_exported_run_plays_with_no_server(visit, tmp_path, content):
    user = visit()
    user.upload("<i>mine.txt", content)
    user.sees("<i>mine.txt: Read as")
    expect(user.picture("<i>mine.txt")).to_be_visible()
    ending = user.status.text_content()
    user.press("Export")
    (tmp_path / "run.html").write_bytes(user.download("HTML").read_bytes())
    user.page.context.set_offline(True)
    user.page.goto((tmp_path / "run.html").as_uri())
    expect(user.status).to_contain_text("Step 0")
    picture = user.picture("<i>mine.txt")
    expect(picture).to_have_css("opacity", "1")
    at_start = picture.screenshot()
    user.page.get_by_role("combobox", name="Speed").select_option("16")
    user.press("Play")
    expect(user.status).to_have_text(ending)
    user.until(lambda: picture.screenshot() != at_start)


def test_presets_presentation_mode_and_the_keyboard(visit):
    user = visit(reduced_motion="reduce")
    user.choose("Network", "Just above the threshold")
    user.sees("Erdős–Rényi, c = 2.6")
    size = user.status.evaluate("(text) => parseFloat(getComputedStyle(text).fontSize)")
    user.press("Present")
    expect(user.page.get_by_role("combobox", name="Network")).to_have_count(0)
    user.until(lambda: user.status.evaluate("(text) => parseFloat(getComputedStyle(text).fontSize)") > 1.3 * size)
    user.press("First step")
    for key, step in [("ArrowRight", 1), ("ArrowRight", 2), ("ArrowLeft", 1)]:
        user.page.keyboard.press(key)
        expect(user.status).to_contain_text(f"Step {step}:")
    user.picture("4,000 nodes").click(position={"x": 3, "y": 3})
    user.page.keyboard.press("Space")
    expect(user.button("Pause")).to_be_visible()
    user.page.keyboard.press("Space")
    expect(user.button("Play")).to_be_visible()


@pytest.mark.parametrize("theme", ["default", "dark"])
def test_axe_finds_no_serious_fault_on_any_tab(visit, theme):
    user = visit(f"?network=karate&method=bpd&node=0&theme={theme}")
    landmarks = {
        "Explore": "Node 0", "Percolation": "gives 78 links", "Spin glass": "set has", "Hierarchy": "Largest domains",
        "Race": "differ on", "Challenge": "Show scores", "Learn": "Open lesson 6", "Compare": "proved minimum",
    }  # fmt: skip
    # Preloading copies every style sheet, for rules about sound and screen rotation alone.
    options = {"resultTypes": ["violations"], "preload": False}
    user.press("Table")
    expect(user.page.get_by_role("gridcell").first).to_be_visible()
    faults = set()
    for tab, landmark in landmarks.items():
        user.tab(tab)
        user.sees(landmark)
        expect(user.page.get_by_text("object at 0x")).to_have_count(0)  # as Panel shows what is none of its objects
        for violation in Axe().run(user.page, options=options).response["violations"]:
            if violation["impact"] in ("serious", "critical"):
                faults |= {(violation["id"], node["html"][:120]) for node in violation["nodes"]}
    assert faults == set()


@pytest.mark.parametrize("size", [(1280, 720), (1024, 768), (390, 800)])
def test_nothing_scrolls_sideways_and_a_desktop_needs_no_scrolling(visit, size):
    user = visit(width=size[0], height=size[1])
    overflow = user.page.locator("html").evaluate(
        "(box) => [box.scrollWidth - box.clientWidth, box.scrollHeight - box.clientHeight]"
    )
    assert overflow[0] == 0 and (overflow[1] == 0) == (size[0] > 1000)
    assert user.picture("400 nodes").bounding_box()["height"] > 300
    expect(user.page.get_by_role("tab", name="Learn")).to_be_in_viewport(ratio=0.99)
    if size[0] > 1000:
        expect(user.button("Not now")).to_be_in_viewport(ratio=0.99)
        user.press("Table")
        # A handle that takes clicks swallows this one only now and then, since its height is often 0.
        expect(user.page.locator(".tabulator-row .tabulator-col-resize-handle").first).to_have_css(
            "pointer-events", "none"
        )
        user.page.locator(".tabulator-row").first.click()
        expect(user.counter("Degree")).to_be_visible()
        expect(user.page.locator(".tabulator-row").nth(4)).to_be_in_viewport(ratio=0.99)
    assert user.status.evaluate("(sentence) => sentence.scrollHeight <= sentence.clientHeight + 1")
