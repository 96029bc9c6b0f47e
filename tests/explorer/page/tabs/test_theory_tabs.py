import csv
import re

import pytest
from playwright.sync_api import expect

import solvers


def test_compare_lists_every_method_and_fills_its_chart(visit):
    user = visit("?network=regular:n=40,c=3")
    user.tab("Compare")
    user.choose("Nodes", "1,000")
    greedy, exact = (solvers.solve(solvers.load("regular:n=40,c=3"), method=name).size for name in ("greedy", "exact"))
    expect(user.page.get_by_role("row", name="Impact greedy")).to_have_text(
        re.compile(f"greedy{greedy}{exact}.*s{greedy - exact} above the minimum")
    )
    expect(user.page.get_by_role("row", name="Leaf removal")).to_have_text(re.compile("––.*no whole set.*core of 40"))
    user.sees("9 of 9 networks")
    expect(user.page.get_by_role("button", name="Cancel")).to_have_count(0)
    sizes = {row["series"]: float(row["Set size, w"]) for row in user.csv("Set size") if row["Mean degree, c"] == "4.0"}
    assert sizes["Replica-symmetric minimum"] == pytest.approx(0.22243, abs=1e-5)
    assert sizes["GLR's lower bound"] < sizes["Belief propagation (BPD)"] < sizes["Impact greedy"]
    excess = {row["series"]: float(row["Excess, %"]) for row in user.csv("Excess") if row["Mean degree, c"] == "4.0"}
    assert excess["Impact greedy"] == pytest.approx(100 * (sizes["Impact greedy"] / 0.22243 - 1), abs=0.01)
    table = csv.DictReader(user.download("All methods").read_text().splitlines())
    assert {row["method"] for row in table} >= {"glr", "greedy", "hybrid", "bpd", "best", "exact"}
