import csv
import re

import pytest
from playwright.sync_api import expect

import solvers
from solvers.algorithms.belief_propagation import REWEIGHTING


def test_the_spin_glass_tab_counts_the_smallest_sets_and_offers_a_glass(visit):
    user = visit("?network=tree&tab=spin-glass", has_player=False)
    # The minimum sets are C with E, and C with F.
    user.sees("as small as 2 of the 6 nodes, and there are about 2 such sets")
    user.sees("Not glassy.")
    user.press("Open a glassy network")
    user.sees(re.compile(r"w₀ = 0\.1(19|20)\d ± 0\.000"))
    user.sees(re.compile(r"as small as about (59[5-9]|60[0-5]) of the 5,000 nodes"))
    user.sees(re.compile("BP stops converging from re-weighting x = [789]"))
    user.sees("Theory ± 2 standard errors")
    errors = [float(row["error"]) for row in user.csv("Entropy against") if row["series"] == "Ensemble"]
    assert errors[-1] > errors[0]
    user.sees("No fixed point at x = 10")
    user.slide("Re-weighting", to=0)
    user.sees(f"Converged at x = {REWEIGHTING.stops[0]:g}")
    user.enter("Re-weighting, x", 4)
    user.sees("Converged at x = 4")
    for name, value in (("Occupied share, w", r"0\.16"), ("Free energy, f", r"0\.10"), ("Entropy, s", r"0\.2[56]")):
        expect(user.counter(name)).to_have_text(re.compile(f"^{value}"))
    assert sum(float(row["Nodes"]) for row in user.csv("Marginals")) == 5000
    user.enter("Mean degree, c", 2)
    user.sees("The entropy stays positive")
    user.sees("w₀ = 0.4281")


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
