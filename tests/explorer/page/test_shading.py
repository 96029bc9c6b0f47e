"""A crowded picture at rest is Datashader's image, and the browser's cells stand in only during motion."""

import io

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

import solvers
from explorer.exports.animations import write_html
from explorer.exports.subject import Subject
from solvers.runs.run import record
from solvers.scenario.scenario import Scenario
from tests.explorer.page.tones import tone_changes

# Does something, and says what the very next painting shows.
AT_ONCE = "(frame, button) => { button.click(); frame.layers(); return frame.dataset.shading }"
# Plays until the step has changed twice, and gives every state that was seen after the first change.
WHILE_PLAYING = """async (frame, button) => {
    const [steps, states] = [new Set([frame.dataset.step]), new Set()]
    button.click()
    while (steps.size < 3) {
        await new Promise(requestAnimationFrame)
        if (steps.add(frame.dataset.step).size > 1) states.add(frame.dataset.shading)
    }
    button.click()
    return [...states]
}"""


def shaded(user):
    picture = user.page.locator("[data-scene]")
    user.until(
        lambda: picture.evaluate("({dataset}) => dataset.shading === 'shown' && dataset.links === dataset.scene")
    )
    return picture


def orange_share(picture):
    """Of the picture's middle, where the core lies."""
    image = np.asarray(Image.open(io.BytesIO(picture.screenshot())).convert("RGB"), int)
    row, column = np.array(image.shape[:2]) // 2
    middle = image[row - 60 : row + 60, column - 60 : column + 60]
    return np.mean(middle[..., 0] > middle[..., 2] + 30)


def test_the_image_comes_at_rest_and_goes_with_any_change(visit):
    user = visit("?network=er:n=20000,c=4")
    picture = shaded(user)
    assert orange_share(picture) > 0.2
    for name in ("Zoom out", "First step"):
        assert picture.evaluate(AT_ONCE, user.button(name).element_handle()) == "none"
        shaded(user)
    assert orange_share(picture) == 0
    user.choose("Speed", "2×")
    assert picture.evaluate(WHILE_PLAYING, user.button("Play").element_handle()) == ["none"]
    shaded(user)
    user.until(lambda: user.page.mouse.move(700, 400) or user.page.mouse.wheel(0, -300) or is_glyphs(picture))
    expect(picture).to_have_attribute("data-shading", "none")


def is_glyphs(picture):
    return picture.get_attribute("data-drawing") == "glyphs"


@pytest.mark.parametrize(
    "query",
    [
        "er:n=130000,c=3&theme=dark",
        "geometric:n=12000,c=9&method=bpd&step=30",
        "er:n=900,c=20&layout=force&method=greedy",
    ],
)
def test_the_image_has_the_tone_of_the_cells_that_it_replaces(visit, query):
    user = visit(f"?network={query}")
    changes = np.abs(tone_changes(shaded(user), user.page.get_by_role("slider", name="Step")))
    assert len(changes) > 200 and 0 < changes.mean() < 5 and np.quantile(changes, 0.95) < 12


def test_the_browser_follows_the_table_of_the_look(browser):
    graph = solvers.load("karate")
    write_html(Subject(Scenario(None), record(graph, "greedy", 1)), file := io.BytesIO())
    html = file.getvalue().decode()

    def painted(page, text):
        page.goto("about:blank")
        page.set_content(text)
        return page.locator("[data-scene] canvas").evaluate("(canvas) => canvas.toDataURL()")

    with browser.new_context() as context:
        usual = painted(page := context.new_page(), html)
        for key in ("fade_with_coverage", "per_link_length"):
            assert painted(page, html.replace(f'"{key}": ', f'"{key}": 0.1 * ')) != usual
        assert painted(page, html) == usual
