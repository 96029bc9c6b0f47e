from playwright.sync_api import expect

import solvers
from solvers.networks.sources import load_source


def test_a_sweep_lands_and_a_point_opens_its_network(visit):
    user = visit()
    user.tab("Percolation")
    user.sees("Below c = 2.4102")
    user.sees("24 of 24 networks simulated")
    user.press("Run sweep")
    expect(user.page.get_by_text("24 of 24")).to_have_count(0)
    user.sees("24 of 24 networks simulated")

    core = solvers.solve(load_source("er:n=10000,c=5,seed=44"), method="glr").core
    user.page.mouse.click(*user.point_in(user.page.locator(".chart").filter(visible=True), 5, core / 10_000))
    expect(user.counter("core")).to_have_text(f"{core:,}")
    expect(user.page.get_by_role("textbox", name="Mean degree")).to_have_value("5")


def test_pure_scale_free_is_swept_over_lambda(visit):
    user = visit("?network=pure:n=500,lambda=2.5")
    user.tab("Percolation")
    user.sees("no core anywhere")
    user.sees("24 of 24 networks simulated")
    user.page.mouse.click(*user.point_in(user.page.locator(".chart").filter(visible=True), 5, 0))
    user.sees("Scale-free (pure), λ = 5")
