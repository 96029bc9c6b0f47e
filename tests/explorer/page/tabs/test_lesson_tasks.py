"""Every lesson's "Try it", done with the controls that are on show."""

import re

import networkx as nx
import pytest
from playwright.sync_api import expect

import solvers
from explorer.drawing.palette import DARK, LIGHT
from explorer.page.learn.lessons import all_lessons
from explorer.page.shell import TABS
from explorer.session.address import read_address
from solvers.algorithms.belief_propagation import REWEIGHTING
from tests.explorer.page.tabs.test_beliefs import expect_terms_to_give_the_title
from tests.explorer.page.test_drawing import drag, sheet_of
from tests.explorer.page.test_projector import expect_roomy_charts
from tests.oracles import to_networkx

LESSONS = all_lessons()[0]
ENDING = re.compile("proved minimum|above the minimum|Not finished|differ on|Lower bound|Upper bound")


def network(user):
    """The picture of the network on show, once it has its nodes."""
    picture = user.page.locator(".frame[role=img]").filter(visible=True).first
    user.until(lambda: user.layer(picture, "nodes", "name"))
    return picture


def nodes_that_are(user, state):
    return [name for name, own in user.rows(network(user), "nodes", "name", "state") if own.startswith(state)]


def click_node(user, name):
    network(user).scroll_into_view_if_needed()
    user.page.mouse.click(*user.node_at(network(user), name))


def play(user, outcome):
    expect(user.page.get_by_text(outcome).filter(visible=True)).to_have_count(0)
    user.choose("Speed", "16×")
    user.press("Play")
    user.sees(outcome)


def step_forward(user, *sentences):
    for sentence in sentences:
        user.press("Next step")
        expect(user.status).to_contain_text(sentence)


def place_sensors(user):
    members = ["2", "6", "7", "9"]
    assert nx.is_dominating_set(to_networkx(solvers.load("ieee14")), map(int, members))
    user.sees("0 nodes occupied, 14 unobserved")
    for count, name in enumerate(members, 1):
        click_node(user, name)
        user.sees(re.compile(f"{count} nodes? occupied"))
    user.sees("4 nodes occupied, 0 unobserved")


def find_green_nodes(user):
    play(user, "differ on")
    assert nodes_that_are(user, "occupied here only")


def follow_forced_moves(user):
    user.press("Rules")
    for sentence, rule in [("Node O", "Rule 0"), ("Leaf B forces its only neighbour: C", "Rule 1")]:
        step_forward(user, sentence)
        expect(user.page.locator("li[aria-current=step]")).to_contain_text([rule])
    user.sees("To observe B")
    user.press("Rules")


def finish_the_ring(user):
    click_node(user, nodes_that_are(user, "unobserved, in the core")[0])
    expect(user.counter("Degree")).to_be_visible()
    user.choose("Method", "GLR-Impact hybrid")
    expect(user.status).to_contain_text("All nodes are observed")


def make_and_break_a_core(user):
    expect(sheet_of(user)).to_have_attribute("data-solved", "true")
    box = sheet_of(user).bounding_box()
    *ring, lone = [(box["x"] + x, box["y"] + y) for y in (100, 200) for x in (100, 200, 300, 400)][:7]
    ring = [*ring[:4], *ring[:3:-1]]
    for spot in (*ring, lone):
        user.page.mouse.click(*spot)
    for one, other in zip(ring, [*ring[1:], ring[0]], strict=True):
        drag(user, one, other)
    user.sees("6 nodes still unobserved")
    drag(user, lone, ring[2])
    user.sees("The core of 6 nodes is gone")
    user.sees("2, proved minimum")


def watch_the_birth(user):
    user.sees("The core holds")
    play(user, "c = 6 gives")
    user.press("N = 10²")
    user.chart("Core and occupied").get_by_text("N = 10²").wait_for()
    user.press("N = 10⁴")  # switched off, or its sweep would slow what follows


def read_the_degrees(user):
    play(user, "573 nodes still unobserved")
    user.press("Table")
    expect(user.page.locator(".tabulator-row").first.get_by_role("gridcell").nth(1)).to_have_text("12")


def follow_the_hubs(user):
    step_forward(user, "isolated nodes", "Leaves force")
    play(user, "proved minimum")


def open_a_phase(user):
    user.press("Phase diagram")
    diagram = user.page.locator(".chart").filter(visible=True).filter(has=user.page.get_by_role("img", name="Phase"))
    expect_roomy_charts(user, 1)
    user.page.mouse.click(*user.point_in(diagram, 3.5, 8))
    user.sees("Not finished")


def ask_why(user, *answers):
    for name, *texts in answers:
        click_node(user, name)
        for text in texts:
            user.sees(text)
        expect_terms_to_give_the_title(user)


def let_the_needs_spread(user):
    user.sees("sweep 0 of 100")
    assert user.layer(network(user), "needs", "needer") == []
    step_forward(user, "sweep 1", "sweep 2")
    user.until(lambda: user.layer(network(user), "needs", "needer"))
    play(user, "sweep 100 of 100: The needs have settled")


def watch_the_swinging(user):
    user.sees("sweep 0 of 100")
    play(user, "They have not settled")
    assert len(user.layer(network(user), "swinging", "name")) > 50


def raise_the_reweighting(user):
    user.sees("Converged at x = 7")
    expect(user.page.get_by_text("Glassy.", exact=True)).to_have_count(0)
    slider = user.page.get_by_role("slider", name="Re-weighting")
    while float(slider.get_attribute("aria-valuetext")) < 9:
        user.slide("Re-weighting", by=1)
    user.slide("Re-weighting", letGo=True)
    user.sees("No fixed point at x = 9")
    expect(user.chart("Convergence of BP")).to_be_in_viewport(ratio=0.99)


def play_and_chill(user, start, end):
    expect(user.status).to_contain_text(f"At x = {start} the set has")
    user.press("Play")
    user.sees("Played")
    user.slide("Re-weighting", to=REWEIGHTING.stops.index(end), letGo=True)
    expect(user.status).to_contain_text(f"At x = {end} the set has")


def compare_with_bp(user):
    user.sees("of the 57 nodes")
    user.press("How often")
    user.press("Play")
    expect(user.status).to_contain_text(re.compile(r"at x = 3, .* by 0\.0[0-6]"))


def cool_twice(user):
    user.sees("BPD's set, 244 nodes")
    for button, ending in [("Cool fast", r"fast, .*w = 0\.1[45]"), ("Cool slowly", r"slowly, .*w = 0\.1[23]")]:
        user.press(button)
        expect(user.status).to_contain_text(re.compile(ending))


def click_the_map(user):
    user.sees("Zoom in to open a domain")
    expect(user.button("Drill down")).to_be_visible()
    expect(user.page.get_by_text("→").filter(visible=True)).to_have_count(0)
    picture = user.picture("Map of")
    expect(picture).to_have_attribute("data-sharp", "true")
    picture.click()
    user.sees("stands for")


def drill_down(user):
    user.sees("Zoom in to open a domain")
    for level in (4, 3, 2):
        user.press("Drill down")
        user.sees(f"of level {level} stands for")


def point_at_a_sensor(user, outcome="33, proved minimum"):
    play(user, outcome)
    user.page.mouse.move(*user.node_at(network(user), nodes_that_are(user, "occupied")[0]))
    user.until(lambda: user.layer(network(user), "focus", "lost"))


def sort_by_cost(user):
    play(user, "433")
    expect(user.page.locator("[tabulator-field=Cost]")).to_have_count(0)  # built out of sight, it would have no height
    user.press("Table")
    column = user.page.get_by_role("columnheader", name="Cost")
    column.click()
    expect(column).to_have_attribute("aria-sort", re.compile("ascending|descending"))


def compare_minimum_sets(user):
    user.sees("32, proved minimum")
    user.press("Roles")
    user.sees("72 sometimes")
    user.until(lambda: nodes_that_are(user, "in some"))
    click_node(user, nodes_that_are(user, "in some")[0])
    user.sees("Minimum without")
    user.press("Another minimum set")
    expect(user.page).to_have_url(re.compile("other_set="))


def double_the_radius(user):
    user.sees("11, proved minimum")
    expect(user.page.get_by_role("slider", name="Radius")).to_be_in_viewport(ratio=1)
    user.slide("Radius", to=1000, letGo=True)
    expect(user.page.get_by_role("textbox", name="Radius, m").filter(visible=True)).to_have_value("600")
    user.sees("4, proved minimum")
    user.sees("lower bound")


def read_the_distances(user):
    play(user, "15, proved minimum")
    user.press("Table")
    expect(user.page.get_by_role("columnheader", name="Distance")).to_be_in_viewport(ratio=0.99)
    user.press("Table")
    expect(user.picture("Chart: Members needed")).to_be_visible()


# What the reader does in each step, by the step's title, with a check that it shows what the answer says.
def click_in_turn(user, *clicks):
    for name, outcome in clicks:
        click_node(user, name)
        user.sees(outcome)


def add_up_tokens(user):
    user.sees("2½ tokens")
    user.page.mouse.move(*user.node_at(network(user), "3"))
    user.sees("would collect ¼ + ¼ + ¼ + ¼ = 1")


def deepen_the_trap(user):
    expect(user.counter("occupied")).to_have_text("4")
    user.enter("Further hubs, k", 7)
    expect(user.counter("occupied")).to_have_text("7")


def demand_all(user):
    user.sees("11, proved minimum")
    user.slide("Demand", to=1000, letGo=True)
    user.sees("14, proved minimum")


def read_the_thresholds(user):
    user.sees("Threshold, 2.079")
    user.press("By demand")
    user.sees("Vertex cover, 2.718")


TASKS = {
    "Watching a grid": place_sensors,
    "The obvious way": lambda user: step_forward(user, *["Greedy occupies"] * 4, "Set size: 5"),
    "On a larger grid": find_green_nodes,
    "Forced moves": follow_forced_moves,
    "Ruling nodes out": lambda user: step_forward(user, "Node D is observed and could only help F"),
    "Where it stops": finish_the_ring,
    "Make a core, and break it": make_and_break_a_core,
    "A proof for free": lambda user: play(user, "13, proved minimum"),
    "A sparse network": lambda user: play(user, "1,729, proved minimum"),
    "Half as many links again": lambda user: play(user, "1,019 nodes still unobserved"),
    "A phase transition": watch_the_birth,
    "All nodes alike": read_the_degrees,
    "The same links, shared unfairly": follow_the_hubs,
    "The whole map": open_a_phase,
    "Who needs whom": lambda user: ask_why(user, ("C", "Why 100%?"), ("E", "Why 50%?", "without loops, BP is exact")),
    "Adding up the needs": lambda user: ask_why(user, ("Strozzi", "Why 82%?", "Counting every set gives 40%")),
    "Where the needs come from": let_the_needs_spread,
    "Needs that never settle": watch_the_swinging,
    "Decimation": lambda user: step_forward(user, "BPD occupies", "Step 3", "Step 4"),
    "The glassy regime": raise_the_reweighting,
    "A club in brief": click_the_map,
    "Again and again": drill_down,
    "What is left at the top": click_the_map,
    "Sensors fail": point_at_a_sensor,
    "Sites differ in price": sort_by_cost,
    "Money runs out": lambda user: play(user, re.compile("^this set$")),
    "Which buses matter?": compare_minimum_sets,
    "Kirchhoff helps": lambda user: point_at_a_sensor(user, "11, proved minimum"),
    "A warm set": lambda user: play_and_chill(user, 3, 12),
    "Landing on the theory": lambda user: play_and_chill(user, 2, 4),
    "Node by node": compare_with_bp,
    "Stuck": cool_twice,
    "Points become a network": double_the_radius,
    "Sites and clients": read_the_distances,
    "Houses or people?": lambda user: play(user, "1,218 of 1,635 people, proved maximum"),
    "Find the witnesses": lambda user: click_in_turn(
        user, ("8", "With 1 "), ("1", "With 2 "), ("10", "With 3 "), ("12", "With 4 witnesses")
    ),
    "Leaf removal brings its own": lambda user: play(user, "witnesses: 13"),
    "Where witnesses fail": lambda user: click_in_turn(user, ("0", "With 1 "), ("7", "cannot both be witnesses")),
    "Parts of a witness": add_up_tokens,
    "Where tokens fail too": lambda user: user.sees("relies on the search"),
    "A trap of any depth": deepen_the_trap,
    "Looking further": lambda user: play(user, "differ on 8"),
    "Another problem": lambda user: click_in_turn(
        user, ("A", "1 node occ"), ("C", "2 nodes occ"), ("D", "3 nodes occ")
    ),
    "The same problem in disguise": lambda user: click_in_turn(user, ("ab", re.compile("Observed by|observer"))),
    "Two guards for each": lambda user: step_forward(user, *["makes up the most"] * 2),
    "Ask for more": demand_all,
    "The same four rules": lambda user: play(user, "30, proved minimum"),
    "The threshold turns": read_the_thresholds,
}
# How many charts are on show once the task is done, where that is not one.
CHART_COUNTS = {
    "Watching a grid": 0,
    "On a larger grid": 0,
    "Where it stops": 0,
    "All nodes alike": 0,
    "Who needs whom": 0,
    "Adding up the needs": 0,
    "The glassy regime": 2,
    "A club in brief": 0,
    "Again and again": 0,
    "What is left at the top": 0,
    "Sites differ in price": 0,
    "Which buses matter?": 0,
    "Find the witnesses": 0,
    "Where witnesses fail": 0,
    "Leaf removal brings its own": 0,
    "Parts of a witness": 0,
    "Where tokens fail too": 0,
    "Looking further": 0,
    "Another problem": 0,
    "The same problem in disguise": 0,
}


def test_every_step_has_a_task():
    assert sorted(TASKS) == sorted(step.title for lesson in LESSONS for step in lesson.steps)


def expect_view_of(user, step):
    address = read_address(step.view)
    expect(user.page.get_by_role("heading", name=step.title, exact=True)).to_be_in_viewport()
    expect(user.page.get_by_role("tab", name=TABS[address.tab].title)).to_have_attribute("aria-selected", "true")
    expect(user.page).to_have_url(re.compile(re.escape(f"network={address.request.scenario.source!s}&")))
    if address.step is not None and address.sweep is None:
        expect(user.status).to_contain_text(f"Step {address.step}:")
        expect(user.page.get_by_text(ENDING).filter(visible=True)).to_have_count(0)
    if "$" in step.text:
        expect(user.page.locator("math").first).to_be_visible()


def card_of(user, lesson):
    return user.page.locator(".lesson-card").filter(has=user.page.get_by_role("heading", name=lesson.title))


def expect_done(user, count):
    expect(user.page.get_by_text("Done", exact=True).filter(visible=True)).to_have_count(count)


@pytest.mark.parametrize("number", range(1, len(LESSONS) + 1))
def test_every_task_of_a_lesson_can_be_done(visit, number):
    lesson = LESSONS[number - 1]
    user = visit("?tab=learn", has_player=False, width=1280, height=720, reduced_motion="reduce")
    user.press(f"Open lesson {number}")
    for step in lesson.steps:
        expect_view_of(user, step)
        TASKS[step.title](user)
        expect_roomy_charts(user, CHART_COUNTS.get(step.title, 1))
        user.press("Finish" if step is lesson.steps[-1] else "Next")
    expect(card_of(user, lesson).get_by_text("Done")).to_be_visible()
    expect_done(user, 1)


def test_a_first_visit_offers_lesson_1_and_finished_lessons_add_up_and_are_kept(visit):
    user = visit(width=1280, height=720, reduced_motion="reduce")
    for number, button in enumerate(["Start lesson 1", "Open lesson 2"], 1):
        user.press(button)
        for step in (steps := LESSONS[number - 1].steps):
            expect_view_of(user, step)
            user.press("Finish" if step is steps[-1] else "Next")
        expect_done(user, number)
    # The other lessons are marked as another tab would mark them.
    user.page.evaluate(
        "([key, titles]) => localStorage.setItem(key, JSON.stringify([...JSON.parse(localStorage[key]), ...titles]))",
        ["domset-finished-lessons", [lesson.title for lesson in LESSONS[2:]]],
    )
    user.page.set_viewport_size({"width": 1440, "height": 900})
    expect(user.open().button("Start lesson 1")).to_have_count(0)
    user.tab("Learn")
    for lesson in all_lessons()[0]:
        card = card_of(user, lesson)
        expect(card.get_by_text("Done")).to_be_visible()
        picture = card.get_by_role("img", name=read_address(lesson.thumbnail_step.view).request.network.title)
        expect(picture).to_be_in_viewport(ratio=1)
    core = user.picture("5 in the core").locator("path[style*=core]").first
    for colours in (LIGHT, DARK):
        expect(core).to_have_css("stroke", "rgb({}, {}, {})".format(*bytes.fromhex(colours["core"][1:])))
        user.press("Toggle theme")


def test_on_a_phone_the_offer_and_each_lessons_text_are_in_sight(visit):
    user = visit(width=390, height=844)
    expect(user.button("Start lesson 1")).to_be_in_viewport(ratio=1)
    user.tab("Learn")
    for number in (7, 4):
        user.button(f"Open lesson {number}").press("Enter")
        first, second = (user.page.get_by_role("heading", name=step.title) for step in LESSONS[number - 1].steps[:2])
        expect(first).to_be_focused()
        user.sees("none to go back to")
        expect(user.button("Back")).to_be_disabled()
        user.until(lambda: user.page.evaluate("scrollY") == 0)
        user.page.evaluate("scrollBy(0, 300)")
        user.button("Next").press("Enter")
        expect(second).to_be_in_viewport(ratio=1)
        user.page.evaluate("scrollBy(0, 300)")  # the task stays in sight over what it is about
        expect(second).to_be_in_viewport(ratio=1)
        user.press("Leave")
        user.tab("Learn")
