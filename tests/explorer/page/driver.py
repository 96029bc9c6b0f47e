"""Starting the app, and using its page as a person does."""

import csv
import os
import re
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import expect

PATIENCE = float(os.environ.get("DOMSET_TEST_PATIENCE", 90))  # seconds, with room for a first compilation
ROOT = Path(__file__).parents[3]
SERVE = [sys.executable, "-m", "explorer", "serve", "--no-browser"]
# Moves a slider to a stop as a hand on it does, and lets go if asked.
SLIDE = """(slider, {to, by = 0, letGo = false}) => {
    const before = slider.value
    slider.value = to ?? Number(before) + by
    if (slider.value !== before) slider.dispatchEvent(new Event("input"))
    if (letGo) slider.dispatchEvent(new Event("change"))
}"""
_UPLOADS = tempfile.TemporaryDirectory()


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


@contextmanager
def running(command=SERVE, cwd=ROOT, log=None, port=None, **environment):
    """Start a server on a free loopback port, and yield its process with `url` set."""
    port = port or free_port()
    process = subprocess.Popen([*command, "--port", str(port)], cwd=cwd, env=os.environ | environment, stderr=log)
    try:
        deadline = time.monotonic() + 120
        while not _is_listening(port):
            assert process.poll() is None and time.monotonic() < deadline, "the server did not start"
            time.sleep(0.05)
        process.url = f"http://localhost:{port}/"
        yield process
    finally:
        process.terminate()
        process.wait(30)


def _is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


class Visitor:
    def __init__(self, browser, url, width=1440, height=900, **context):
        self.url, self.faults, self._has_left = url, [], False
        self.page = page = browser.new_page(**context)  # a browser's context gives another tab of the same browser
        page.set_viewport_size({"width": width, "height": height})
        page.set_default_timeout(1000 * PATIENCE)
        page.on(
            "console",
            lambda message: message.type == "error" and self.faults.append(f"{message.text} {message.location}"),
        )
        page.on("pageerror", lambda error: self.faults.append(f"{error} {error.stack}"))
        page.on(
            "request",
            lambda request: re.match(r"https?://(?!localhost:)", request.url) and self.faults.append(request.url),
        )
        self.status, self.alert = page.get_by_role("status"), page.get_by_role("alert")

    def open(self, query="", has_player=True, waits_until_ready=True):
        if self._has_left:
            self.faults.clear()
            self.page.evaluate("(url) => openSession(url)", self.url + query)
        else:
            self.page.goto(self.url + query)
        self._has_left = False
        if waits_until_ready:
            expect(self.page.locator(".page").first).to_have_attribute("data-ready", "true")
        if has_player:
            expect(self.status).to_contain_text("Step")
        return self

    def leave(self):
        self.page.mouse.move(0, 0)
        self.page.evaluate("leaveSession()")
        self._has_left = True
        return self

    def button(self, name):
        return self.page.get_by_role("button", name=name, exact=True)

    def press(self, name):
        self.button(name).click()

    def tab(self, name):
        self.page.get_by_role("tab", name=name).click()

    def choose(self, label, option):
        self.page.get_by_role("combobox", name=label).filter(visible=True).select_option(label=option)

    def enter(self, label, value):
        field = self.page.get_by_role("textbox", name=label).filter(visible=True)
        field.fill(str(value))
        field.press("Enter")

    def slide(self, label, **move):
        self.page.get_by_role("slider", name=label).evaluate(SLIDE, move)

    def upload(self, name, content):
        file = {"name": name, "mimeType": "text/plain", "buffer": content}
        if len(content) > 100_000:  # Playwright passes a buffer on very slowly, and a path at once
            file = Path(_UPLOADS.name, name)
            file.write_bytes(content)
        self.page.locator("input[type=file]").first.set_input_files(file)

    def give(self, label, name, content):
        with self.page.expect_file_chooser() as chooser:
            self.text(label).click()
        chooser.value.set_files({"name": name, "mimeType": "text/plain", "buffer": content})

    def text(self, text):
        return self.page.get_by_text(text).filter(visible=True).first

    def sees(self, text):
        self.text(text).wait_for()  # `expect` would describe the whole page after each look that fails

    def counter(self, name):
        return self.page.locator(f'dt:text-is("{name}") + dd').filter(visible=True)

    def picture(self, name):
        return self.page.get_by_role("img", name=name)

    def chart(self, title):
        return self.page.locator(".chart").filter(has=self.page.get_by_role("heading", name=title))

    def download(self, name):
        with self.page.expect_download() as pending:
            self.page.get_by_role("button", name=name).click()
        return pending.value.path()

    def save_chart(self, title, kind):
        self.page.get_by_role("button", name=f"Save: {title}").click()
        with self.page.expect_download() as pending:
            self.chart(title).get_by_role("button", name=kind, exact=True).click()
        expect(self.button(kind)).to_have_count(0)
        return pending.value.path()

    def csv(self, title):
        return list(csv.DictReader(self.save_chart(title, "CSV").read_text("utf-8-sig").splitlines()))

    def layer(self, picture, name, column):
        """A column of what a network's canvas is drawing."""
        return picture.evaluate("(frame, [name, column]) => frame.layers()[name]?.[column] ?? []", [name, column])

    def rows(self, picture, name, *columns):
        """Several columns of a layer. They are read in one go, since the picture may change between two readings."""
        read = """(frame, [name, columns]) => {
            const layer = frame.layers()[name]
            return columns.map((column) => layer?.[column] ?? [])
        }"""
        return list(zip(*picture.evaluate(read, [name, list(columns)]), strict=True))

    def point_in(self, holder, x, y):
        """The page coordinates of a data point of the plot inside `holder`."""
        return holder.locator(".bk-Figure").first.evaluate(
            """(el, [x, y]) => {
                const {frame} = [...Bokeh.index.all_views()].find((each) => each.el === el)
                const box = el.getBoundingClientRect()
                return [box.left + frame.x_scale.compute(x), box.top + frame.y_scale.compute(y)]
            }""",
            [x, y],
        )

    def drag_across(self, holder, start, end, y):
        self.page.mouse.move(*self.point_in(holder, start, y))
        self.page.mouse.down()
        self.page.mouse.move(*self.point_in(holder, end, y), steps=3)
        self.page.mouse.up()

    def node_at(self, picture, name):
        """Where it comes to rest. Read in one go, since a new result may arrive between two readings."""
        expect(picture).to_have_attribute("data-motion", "still")
        return picture.evaluate(
            """(frame, name) => {
                const [{nodes}, box] = [frame.layers(), frame.getBoundingClientRect()]
                return [box.left + nodes.x[nodes.name.indexOf(name)], box.top + nodes.y[nodes.name.indexOf(name)]]
            }""",
            name,
        )

    def until(self, condition):
        deadline = time.monotonic() + PATIENCE
        while not condition():
            assert time.monotonic() < deadline, "the page never got there"
            self.page.evaluate("() => new Promise(requestAnimationFrame)")
