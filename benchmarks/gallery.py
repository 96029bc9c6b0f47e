"""Screenshots to judge by eye: python -m benchmarks.gallery FOLDER [--theme dark] [--covered] [NAME…]

With the single name `tabs`, it takes the manual's picture of each tab instead.
The published networks are read from DOMSET_TEST_DATA.
"""

import argparse
import io
from pathlib import Path

from PIL import Image
from playwright.sync_api import expect

from benchmarks.browser import visitor
from benchmarks.common import data_folder

DRAWN = "[data-scene], [data-sheet]"
PICTURES = {
    "teaching": "network=teaching",
    "lesmis": "network=lesmis&method=best",
    "ieee118": "network=ieee118&method=best",
    "default": "",
    "bpd": "network=geometric:n=400,c=9&method=bpd&step=40",
    "sensors": "network=geometric:n=600,c=9&method=best&time_limit=2",
}
WITH_HIERARCHY = {
    "sensors-million": "network=geometric:n=1e6,c=9&method=hybrid",
    "power-grid": "network=powergrid&method=best",
    "scale-free": "network=static:n=20000,c=4,lambda=2.5&method=hybrid",
    "friend": "network=friend&method=hybrid",
    "er-million": "network=er:n=1e6,c=3",
}
GALLERY = (
    PICTURES | WITH_HIERARCHY | {f"{name}-map": f"{query}&tab=hierarchy" for name, query in WITH_HIERARCHY.items()}
)
SENSORS = "network=geometric:n=220,c=9&method=hybrid&seed=3"
TABS = {
    "explore": SENSORS,
    "percolation": "network=er:n=1000,c=3",
    "spin-glass": "network=geometric:n=220,c=9",
    "compare": "network=er:n=1000,c=3&vary=c&over=2:3:0.05&measure=core&each=n&each_of=1000/10000/100000&samples=8",
    "hierarchy": "network=geometric:n=5000,c=9&method=hybrid",
    "race": "network=ieee118&method=greedy&rival=bpd",
    "challenge": "puzzle=ieee24",
    "learn": "",
}


def wait_until_drawn(user):
    """Until nothing has been under way for a second."""
    busy = user.page.get_by_role("progressbar", name="Progress")
    user.until(lambda: user.faults or user.page.locator(DRAWN).filter(visible=True).count())
    assert not user.faults, user.faults
    while True:
        expect(busy).to_have_count(0)
        user.page.wait_for_timeout(1000)
        if not busy.count():
            return


def take_tabs(user, folder):
    for tab, query in TABS.items():
        user.open(f"?{query}&tab={tab}", has_player=False)
        if tab == "explore":
            user.press("Not now")
        user.page.wait_for_timeout(8000)
        expect(user.page.get_by_role("progressbar", name="Progress")).to_have_count(0)
        with Image.open(io.BytesIO(user.page.screenshot())) as image:
            image.convert("RGB").quantize(dither=Image.Dither.NONE, method=Image.Quantize.FASTOCTREE).save(
                folder / f"{tab}.png", optimize=True
            )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("names", nargs="*", help=f"of {', '.join(GALLERY)}; or a link's query")
    parser.add_argument("--theme", choices=["default", "dark"], action="append")
    parser.add_argument("--covered", action="store_true", help="the picture alone, without the page's text")
    arguments = parser.parse_intermixed_args()
    with visitor(DOMSET_DATA=str(data_folder() / "networks")) as user:
        if arguments.names == ["tabs"]:
            take_tabs(user, arguments.folder)
            return
        for number, name in enumerate(arguments.names or GALLERY):
            for theme in arguments.theme or ("default", "dark"):
                user.open(f"?{GALLERY.get(name, name)}&theme={theme}", has_player=False)
                wait_until_drawn(user)
                shown = user.page.locator(DRAWN).filter(visible=True).first if arguments.covered else user.page
                shown.screenshot(path=arguments.folder / f"{name if name in GALLERY else number}-{theme}.png")
                print(name, theme, flush=True)


if __name__ == "__main__":
    main()
