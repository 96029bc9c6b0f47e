"""From an edit of a drawing to its picture, in Chromium: python -m benchmarks.drawing"""

import statistics

from playwright.sync_api import expect

from benchmarks.browser import settle, visitor
from benchmarks.common import show

# Presses keys on the sheet, and waits until the canvas has painted another picture.
EDIT = """async (sheet, [picture, keys]) => {
    const [before, started] = [picture.dataset.scene, performance.now()]
    for (const key of keys) sheet.dispatchEvent(new KeyboardEvent("keydown", {key}))
    while (picture.dataset.scene === before) await new Promise(requestAnimationFrame)
    return (performance.now() - started) / 1000
}"""


def main():
    with visitor() as user:
        for network in ("teaching", "er:n=490,c=6"):
            for method in ("glr", "hybrid", "bpd", "best", "exact"):
                user.open(f"?network={network}&method={method}&time_limit=0.5&draw=true")
                sheet, seconds = user.page.get_by_role("application"), []
                for keys in (["n"], ["l", "PageDown", "l"]) * 3:
                    expect(sheet).to_have_attribute("data-solved", "true")
                    settle(user)
                    seconds.append(sheet.evaluate(EDIT, [user.page.locator("[data-scene]").element_handle(), keys]))
                show(f"{network}, {method}: an edit, to its picture", statistics.median(seconds), "s", at_most=0.3)


if __name__ == "__main__":
    main()
