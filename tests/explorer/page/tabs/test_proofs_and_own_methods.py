import csv
import re
import shlex
import subprocess
import sys
from pathlib import Path

import networkx as nx
from playwright.sync_api import expect

import solvers
from tests.explorer.page.driver import SERVE, running
from tests.explorer.page.tabs.test_lesson_tasks import click_node, network
from tests.oracles import to_networkx
from tests.released import VERSION_1
from tests.solvers.test_own_methods import HOMEWORK

COURSE = (Path(__file__).parents[4] / "docs" / "course.md").read_text("utf-8")


def test_the_picture_becomes_its_proof_and_stays_so_over_a_change_a_reload_and_an_export(visit):
    user = visit("?network=karate&method=greedy", width=1280, height=720, reduced_motion="reduce")
    user.press("Why not fewer?")
    user.sees("No node can observe two of the 4 witnesses")
    user.until(lambda: user.layer(network(user), "tokens", "number") == [1, 2, 3, 4])
    witnesses, graph = user.layer(network(user), "tokens", "name"), to_networkx(solvers.load("karate"))
    lengths = dict(nx.shortest_path_length(graph))
    assert all(lengths[int(one)][int(other)] > 2 for one in witnesses for other in witnesses if one != other)
    user.choose("Network", "Petersen graph")
    user.sees("The nodes hold 2½ tokens")
    user.page.reload()
    user.sees("Why not 2?" if solvers.solve(solvers.load("petersen"), method="greedy").size == 3 else "Why not fewer?")
    user.page.mouse.move(*user.node_at(network(user), "7"))
    user.sees("would collect ¼ + ¼ + ¼ + ¼ = 1")
    user.press("Export")
    rows = csv.DictReader(user.download("Node table").read_text("utf-8-sig").splitlines())
    assert [float(row["tokens"]) for row in rows] == [0.25] * 10
    assert user.download("Picture (SVG").read_text().count('id="slices"') == 1


def test_a_gap_and_a_problem_without_tokens_are_explained(visit):
    user = visit("?network=ieee57&method=exact&proof=true")
    user.sees(re.compile("at least 16 members. The rest of the way to 17 relies on the search"))
    user.open("?network=queens&method=greedy&proof=true").sees("Nothing more is known: the minimum lies between 3 and")
    user.open("?network=ieee14&fold=2&proof=true").sees("There is no such picture here")


def test_a_pasted_set_is_checked_and_a_pasted_order_races(visit):
    user = visit("?network=path:n=7&method=greedy", width=1280, height=720)

    def paste(opening, text, button):
        if opening:
            user.press(opening)
        user.page.get_by_role("textbox", name="Nodes, with commas").fill(text)
        user.press(button)

    paste("Check a set", "<b>x", "Check this set")
    user.sees("the network has no node '<b>x'")
    paste("", "2, 1", "Check this set")
    user.sees("2, no solution: it leaves 4 nodes unobserved")
    expect(user.page).to_have_url(re.compile("own_node=2&own_node=1"))
    user.page.reload()
    user.sees("Unobserved: 4, 5, 6, 7. Needless, each on its own: 1.")
    user.press("Table")
    expect(user.page.get_by_role("columnheader", name="Lost")).to_be_in_viewport(ratio=1)
    user.choose("Method", "Impact greedy")
    user.tab("Race")
    paste("Paste an order", "6\n2\n4\n1\n3", "Race this order")
    expect(user.status).to_contain_text("Your order has occupied 3 and leaves 0 unobserved. Impact greedy")
    user.choose("Network", "Petersen graph")
    user.sees("Race on Petersen graph")


def test_a_player_proves_an_answer_with_witnesses(visit):
    user = visit("?network=path:n=6&tab=challenge", has_player=False)
    for count, name in enumerate("25", 1):
        click_node(user, name)
        user.sees(re.compile(f"{count} nodes? occupied"))
    user.press("Mark witnesses")
    user.sees("Click nodes of which no node can observe two")
    click_node(user, "1")
    user.sees("With 1 witness")
    click_node(user, "3")
    user.sees("2 would observe both 1 and 3")
    click_node(user, "6")
    user.sees("Proved!")
    user.until(lambda: "witnesses" in str(user.page.evaluate("history.state")))
    user.page.reload()
    user.sees("Proved!")


def test_the_course_runs_from_the_homework_to_the_race(visit, tmp_path):
    homework, script = re.findall(r"```python\n(.*?)```", COURSE, re.DOTALL)
    *commands, serve = (shlex.split(line)[1:] for line in re.findall("^domset .*", COURSE, re.MULTILINE))
    (tmp_path / "homework.py").write_text(homework)
    (tmp_path / "bad.py").write_text(HOMEWORK)
    (tmp_path / "lessons").mkdir()
    (tmp_path / "lessons" / "mine.toml").write_bytes((VERSION_1 / "lesson.toml").read_bytes())

    def output(*words):
        return subprocess.run([sys.executable, *words], cwd=tmp_path, check=True, capture_output=True, text=True).stdout

    size = re.fullmatch(r"(\d+) members, of which \d+ could go; 32 will do\n", output("-c", script))[1]
    solved, swept = (output("-m", "explorer", *words) for words in commands)
    assert re.search(f"size +{size},", solved) and swept.startswith("36 rows")

    with running([*SERVE, *serve[1:], "--methods", "bad.py"], cwd=tmp_path) as server:
        stuck = visit("?network=karate&method=endless&time_limit=8", url=server.url, has_player=False)
        user = visit(re.search(r"`(\?network=.*?)`", COURSE)[1], url=server.url)
        expect(user.status).to_contain_text(f"best_neighbour has occupied {size} and leaves 0 unobserved")
        stuck.sees("the method endless had not ended after 8 s")
        user.tab("Explore")
        user.sees("largest observed component")
        for name, message in (("broken", "raised ZeroDivisionError in line 16"), ("stranger", "named '<b>nobody'")):
            user.choose("Method", name)
            user.sees(message)
        user.tab("Learn")
        user.sees("Open lesson 12")
        for visitor in (user, stuck):
            visitor.page.close()
