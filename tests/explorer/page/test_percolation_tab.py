import re

from playwright.sync_api import expect

import solvers
from solvers.networks.sources import load_source


def test_a_sweep_lands_and_a_point_opens_its_network(visit):
    user = visit()
    user.tab("Percolation")
    user.sees("Below c = 2.4102")
    user.sees("24 of 24 points simulated")
    user.choose("Samples", "1")
    user.press("Run sweep")
    expect(user.page.get_by_text("24 of 24")).to_have_count(0)
    user.sees("24 of 24 points simulated")

    core = solvers.solve(load_source("er:n=10000,c=5,seed=44"), method="glr").core
    user.page.mouse.click(*user.point_in(user.chart("Core and occupied"), 5, core / 10_000))
    expect(user.counter("core")).to_have_text(f"{core:,}")
    expect(user.page.get_by_role("textbox", name="Mean degree")).to_have_value("5")


def test_pure_scale_free_is_swept_over_lambda(visit):
    user = visit("?network=pure:n=500,lambda=2.5")
    user.tab("Percolation")
    user.sees("no core anywhere")
    user.sees("24 of 24 points simulated")
    user.page.mouse.click(*user.point_in(user.chart("Core and occupied"), 5, 0))
    user.sees("Scale-free (pure), λ = 5")


def test_several_sizes_overlay_with_errors_and_download(visit):
    user = visit()
    user.tab("Percolation")
    user.press("N = 10³")
    user.sees("48 of 48 points simulated")
    rows = user.csv("Core and occupied nodes")
    errors = {
        size: [float(row["error"]) for row in rows if row["series"] == f"Core, N = {size}"]
        for size in ("1,000", "10,000")
    }
    assert len(errors["1,000"]) == 24 and sum(errors["1,000"]) > sum(errors["10,000"]) > 0
    user.sees("Ordinary leaf removal, 2.718")


def test_the_phase_diagram_opens_the_point_that_is_clicked(visit):
    user = visit()
    user.tab("Percolation")
    user.sees("Click to open that network")
    user.sees("24 of 24")
    user.page.mouse.click(*user.point_in(user.chart("Phase diagram"), 4, 8))
    user.sees(re.compile(r"Scale-free \(static\), c = (8|7.9|8.1), λ = (4|3.9\d|4.0\d)$"))


def test_a_real_network_is_told_how_far_off_the_theory_is(visit):
    user = visit("?network=karate")
    user.tab("Percolation")
    user.sees("no degree correlations and no short loops")
    expect(user.page.get_by_role("row", name="Core")).to_contain_text(f"{16 / 34:.3f}")


def test_a_lattice_is_swept_up_to_its_four_neighbours_with_a_caveat(visit):
    user = visit("?network=geometric:n=100,c=9")
    user.choose("Network", "Square lattice")
    user.sees("100 nodes, 150 links")
    user.tab("Percolation")
    user.sees("In theory a core appears at c = 2.117. The theory knows only this model's degrees")
    user.sees("24 of 24 points simulated")
    assert max(float(row["Mean degree, c"]) for row in user.csv("Core and occupied nodes")) == 4
