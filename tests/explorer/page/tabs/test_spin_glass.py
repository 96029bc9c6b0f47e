"""The Spin glass tab: the Markov chain at play, exact counts, and BP at one x."""

import re

import networkx as nx
import pytest
from PIL import Image
from playwright.sync_api import expect

import solvers
from solvers.algorithms.belief_propagation import REWEIGHTING
from tests.oracles import to_networkx


def members_of(user):
    return user.picture("The sampled set").evaluate("(frame) => frame.members()")


def rows_of(rows, series, column):
    return [float(row[column]) for row in rows if row["series"] == series]


def test_the_set_on_show_always_dominates_and_rests_out_of_sight(visit):
    network, seen = nx.convert_node_labels_to_integers(to_networkx(solvers.load("er:n=200,c=6"))), set()
    user = visit("?network=er:n=200,c=6&method=glr&tab=spin-glass", has_player=False)
    user.sees("At x = 5 the set has")
    user.press("Play")
    while len(seen) < 8:
        seen.add(members := tuple(members_of(user)))
        assert nx.is_dominating_set(network, members)
    user.tab("Learn")
    expect(user.page.locator(".heat button.primary")).to_have_text("Play")
    user.tab("Spin glass")
    expect(user.status).to_contain_text(f"the set has {len(members_of(user))} nodes")
    user.enter("Re-weighting, x", 1)  # which sets it going again
    expect(user.status).to_contain_text("At x = 1 ")
    user.press("Pause")
    expect(user.page).to_have_url(re.compile("glass_x=1.0&glass_view=heat"))


def test_a_fast_cooling_is_traced_ends_above_bpd_and_is_exported(visit):
    by_bpd = solvers.solve(solvers.load("er:n=300,c=10"), method="bpd").size
    user = visit("?network=er:n=300,c=10&method=glr&tab=spin-glass", has_player=False)
    user.sees(f"BPD's set, {by_bpd} nodes")
    user.press("Cool fast")
    user.sees("Cooled fast, the set is stuck at")
    size = len(members_of(user))
    expect(user.status).to_contain_text(f"{size} nodes (w = {size / 300:.3f}), {size - by_bpd} more than BPD's")
    expect(user.page).to_have_url(re.compile("glass_x=12"))
    rows = user.csv("Occupied share against")
    assert rows_of(rows, "Cooled fast", "Re-weighting, x") == list(range(2, 13))
    warm, *_, cold = rows_of(rows, "Cooled fast", "Occupied share, w")
    assert (warm, cold) == (pytest.approx(0.245, abs=0.04), pytest.approx(size / 300, abs=0.01))
    with Image.open(user.download("Export GIF")) as film:
        assert film.format == "GIF" and film.n_frames > 20


def test_on_a_tree_the_chain_the_count_and_bp_agree(visit):
    user = visit("?network=tree&tab=spin-glass&glass_x=1&glass_view=heat", has_player=False)
    user.sees("2 of the 6 nodes, and there are exactly 2 such sets")  # C with E, and C with F
    user.press("How often")
    user.press("Play")
    user.sees("BP predicts at x = 1")
    expect(user.status).to_contain_text(re.compile(r"differs from BP's probability by 0\.0[0-4]"))
    user.press("Belief propagation")
    expect(user.counter("Entropy, s")).to_have_text(re.compile(r"^(0\.\d{4}) by BP, \1 exactly"))
    rows = user.csv("Entropy against")
    exact = rows_of(rows, "Exact", "Entropy, s")
    assert rows_of(rows, "BP", "Entropy, s")[:2] == pytest.approx([exact[0], exact[2]], abs=1e-4)


def test_a_count_is_exact_or_else_called_an_estimate(visit):
    user = visit("?network=karate&tab=spin-glass&glass_x=20", has_player=False)
    user.sees("4 of the 34 nodes, and there are exactly 9 such sets")
    expect(user.counter("Entropy, s")).to_have_text(re.compile(r"^0\.05\d\d by BP, 0\.0646 exactly"))  # ln 9 / 34
    user.choose("Network", "Erdős–Rényi")
    user.sees("too tangled to count exactly")
    user.sees("Belief propagation (BP) estimates")
    expect(user.page.get_by_text("such sets").filter(visible=True)).to_have_count(1)


def test_a_glass_is_offered_in_which_bp_fails(visit):
    user = visit("?network=tree&tab=spin-glass", has_player=False)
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


def test_it_fits_a_phone_while_it_works(visit):
    user = visit("?network=er:n=1000,c=9&method=glr&tab=spin-glass", has_player=False, width=390, height=844)
    expect(user.button("Cancel")).to_be_in_viewport(ratio=0.99)
    assert user.page.evaluate("document.documentElement.scrollWidth") == 390
