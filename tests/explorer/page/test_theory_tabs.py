import re

import pytest
from playwright.sync_api import expect

import solvers


def test_the_spin_glass_tab_finds_the_minimum_and_where_bp_fails(visit):
    user = visit("?network=er:n=4000,c=10")
    user.tab("Spin glass")
    user.sees(re.compile(r"w₀ = 0\.1(19|20)\d ± 0\.000"))
    user.sees("The entropy reaches zero")
    user.sees(re.compile("BP fails from [789]"))
    user.enter("Re-weighting, x", 4)
    user.sees("Converged at x = 4")
    user.sees(re.compile(r"w = 0\.16\d\d, f = 0\.10\d\d, s = 0\.2[56]"))
    assert sum(float(row["Nodes"]) for row in user.csv("Marginals")) == 4000
    user.enter("Re-weighting, x", 12)
    user.sees("No fixed point at x = 12")
    user.enter("Mean degree, c", 2)
    user.sees("The entropy stays positive")
    user.sees("w₀ = 0.4281")


def test_compare_lists_every_method_and_fills_its_chart(visit):
    user = visit("?network=regular:n=100,c=3")
    user.tab("Compare")
    user.choose("Nodes", "1,000")
    greedy = solvers.solve(solvers.load("regular:n=100,c=3"), method="greedy")
    expect(user.page.get_by_role("row", name="Impact greedy")).to_contain_text(f"{greedy.size}{greedy.lower_bound}")
    user.sees("9 of 9 networks")
    expect(user.page.get_by_role("button", name="Cancel")).to_have_count(0)
    sizes = {row["series"]: float(row["Set size, w"]) for row in user.csv("Set size") if row["Mean degree, c"] == "4.0"}
    assert sizes["Replica-symmetric minimum"] == pytest.approx(0.22243, abs=1e-5)
    assert sizes["GLR's lower bound"] < sizes["Belief propagation (BPD)"] < sizes["Impact greedy"]
    assert {row["method"] for row in user.csv("All methods")} >= {"glr", "greedy", "hybrid", "bpd", "best", "exact"}
