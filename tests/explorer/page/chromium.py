"""Finds a Chromium for Playwright. Run as a script, it fetches one if there is none."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from playwright.sync_api import sync_playwright

QUIET = ["--disable-background-networking", "--disable-component-update"]


def find_chromium(playwright):
    # The headless shell is the same browser without its windows, and takes less of the processor.
    first = os.environ.get("DOMSET_CHROMIUM", "chromium-headless-shell")
    names = (first, "chromium", "chromium-browser", "google-chrome")
    paths = (*map(shutil.which, names), playwright.chromium.executable_path)
    return next((path for path in paths if path and Path(path).exists()), None)


if __name__ == "__main__":
    with sync_playwright() as playwright:
        found = find_chromium(playwright)
    if not found and subprocess.run([sys.executable, "-m", "playwright", "install", "chromium"]).returncode:
        print("No Chromium could be fetched, so the browser tests will be skipped.")
