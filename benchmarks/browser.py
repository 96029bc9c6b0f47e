"""Chromium, and the waits and stopwatch that the benchmarks of the page share."""

from contextlib import contextmanager

from playwright.sync_api import expect, sync_playwright

from benchmarks.servers import warm_server
from tests.explorer.page.chromium import QUIET, find_chromium
from tests.explorer.page.driver import Visitor

# Runs an action, and times the first frame that is painted after each condition on the picture holds.
STOPWATCH = """async (picture, [action, conditions]) => {
    const frame = () => new Promise((done) => requestAnimationFrame(() => setTimeout(done)))
    const [before, started, times] = [{...picture.dataset}, performance.now(), []]
    eval(action)
    for (const condition of conditions) {
        const now = picture.dataset
        while (!eval(condition)) await frame()
        await frame()
        times.push((performance.now() - started) / 1000)
    }
    return times
}"""


def launch(playwright):
    expect.set_options(timeout=180_000)
    return playwright.chromium.launch(executable_path=find_chromium(playwright), args=QUIET)


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        yield launch(playwright)


@contextmanager
def visitor(**settings):
    """On a server of its own, which has warmed up. A fault in the page fails the benchmark."""
    with warm_server(**settings) as server, chromium() as browser:
        user = Visitor(browser, server.url)
        user.server = server
        yield user
        assert not user.faults, user.faults


def settle(user):
    user.page.wait_for_timeout(500)
    expect(user.page.get_by_role("progressbar", name="Progress")).to_have_count(0)
    user.page.wait_for_timeout(700)


def stopwatch(user, control, action, *conditions):
    control.evaluate("(control) => { window.control = control }")
    return user.page.locator("[data-scene]").evaluate(STOPWATCH, [action, conditions])
