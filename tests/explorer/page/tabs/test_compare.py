import csv
import re

import pytest
from playwright.sync_api import expect

import solvers

DONE = re.compile(r"runs done\.$")


def test_compare_opens_with_every_method_and_its_sizes_against_mean_degree(visit):
    user = visit("?network=regular:n=40,c=3")
    user.tab("Compare")
    greedy, exact = (solvers.solve(solvers.load("regular:n=40,c=3"), method=name).size for name in ("greedy", "exact"))
    expect(user.page.get_by_role("row", name="Impact greedy")).to_have_text(
        re.compile(f"greedy{greedy}{exact}.*s{greedy - exact} above the minimum")
    )
    expect(user.page.get_by_role("row", name="Leaf removal")).to_have_text(re.compile("––.*no whole set.*core of 40"))
    user.sees("180 of 180 runs done")
    expect(user.page.get_by_role("button", name="Cancel")).to_have_count(0)
    sizes = {row["series"]: float(row["Set size, w"]) for row in user.csv("Set size") if row["Degree, c"] == "4.0"}
    assert sizes["Replica-symmetric minimum"] == pytest.approx(0.22243, abs=1e-5)
    assert sizes["GLR's lower bound"] < sizes["Belief propagation (BPD)"] < sizes["Impact greedy"]
    user.choose("measure", "excess over the theory")
    excess = {row["series"]: float(row["Excess, %"]) for row in user.csv("Excess") if row["Degree, c"] == "4.0"}
    assert excess["Impact greedy"] == pytest.approx(100 * (sizes["Impact greedy"] / 0.22243 - 1), abs=0.01)
    table = csv.DictReader(user.download("All methods").read_text().splitlines())
    assert {row["method"] for row in table} >= {"glr", "greedy", "hybrid", "bpd", "best", "exact"}


def test_a_sweep_is_asked_refined_reloaded_and_opened_at_a_point(visit):
    user = visit("?network=er:n=300,c=6&tab=compare&vary=x&over=2:12:2&measure=size&samples=1", has_player=False)
    user.sees("6 of 6 runs done")
    user.enter("over", "2:")
    expect(user.alert).to_contain_text("start:end:step")
    user.sees("6 of 6 runs done")
    user.enter("over", "1:4")
    user.sees("4 of 4 runs done")
    user.press("log x")
    expect(user.page).to_have_url(re.compile("over=1:4.*log=x"))
    user.page.reload()
    user.sees("4 of 4 runs done")
    user.press("log x")
    expect(user.page).not_to_have_url(re.compile("log=x"))
    sizes = {row["Re-weighting, x"]: float(row["Set size"]) for row in user.csv("Set size") if "BPD" in row["series"]}
    user.page.mouse.click(*user.point_in(user.chart("Set size"), 2, sizes["2.0"]))
    expect(user.counter("occupied")).to_have_text(f"{sizes['2.0']:.0f}")
    user.page.go_back()
    user.sees("4 of 4 runs done")
    user.drag_across(user.chart("Set size"), 1.95, 3.05, sizes["2.0"])
    expect(user.page.get_by_role("textbox", name="over")).to_have_value("2:3:0.1")
    user.sees("11 of 11 runs done")
    user.press("Export")
    assert "er:n=300,c=6 --method=bpd" in user.download("Command that continues").read_text()


def test_the_ready_questions_and_the_shuffled_copies(visit):
    user = visit("?network=path:n=60&method=best&tab=compare", has_player=False)
    user.press("Is my network special?")
    user.sees(re.compile(r"^20 members, where shuffled copies need about 2[01]\."))
    assert sum(float(row["Copies"] or 0) for row in user.csv("Set size of shuffled copies")) == 20
    user.press("How sharp is the threshold?")
    user.sees("Core against mean degree")
    user.sees("N = 100,000")
    user.page.go_back()
    user.sees("20 members, where")
    user.press("Shuffle")
    user.tab("Explore")
    user.sees("Path, N = 60, shuffled")


def test_a_change_says_what_it_did_and_a_kept_upload_races_after_a_reload(visit):
    user = visit("?network=karate", locale="en-US", width=1280, height=720)
    user.upload("path.txt", "".join(f"<i>{node} <i>{node + 1}\n" for node in range(8)).encode())
    user.sees("3, proved minimum")
    user.press("Keep")
    user.enter("Find a node", "<i>0")
    user.press("Occupy")
    user.sees("1 occupied pin: was 3, now 4.")
    user.tab("Race")
    expect(user.page).to_have_url(re.compile("tab=race.*versus=stored-"))
    user.page.reload()
    user.sees("Kept (no occupied pins)")
    user.press("Share")
    user.sees("does not hold the scenario that you kept")
    friend = visit("?network=karate&tab=race&rival=kept&versus=stored-0", has_player=False, locale="en-US")
    expect(friend.alert).to_contain_text("lacks the scenario that was kept")
