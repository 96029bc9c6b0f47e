"""The page behind a relay on loopback, which the tests cut and mend."""

import re
import socket
import threading
from contextlib import suppress

import pytest
from playwright.sync_api import expect

from tests.explorer.page.driver import Visitor


class Relay:
    """Stands for the network between the browser and the server."""

    def __init__(self, server_url):
        self.is_up, self._sockets = True, []
        self._port = int(re.search(r":(\d+)", server_url)[1])
        self.listener = socket.create_server(("127.0.0.1", 0))
        self._own_port = self.listener.getsockname()[1]
        self.url = f"http://localhost:{self._own_port}/"
        threading.Thread(target=self._accept, daemon=True).start()

    def cut(self):
        self.is_up = False
        while self._sockets:
            with suppress(OSError), self._sockets.pop() as each:
                each.shutdown(socket.SHUT_RDWR)

    def _accept(self):
        with suppress(OSError):
            while near := self.listener.accept()[0]:
                if not self.is_up:
                    near.close()
                    continue
                far = socket.create_connection(("127.0.0.1", self._port))
                self._sockets += [near, far]
                for ends in ((near, far), (far, near)):
                    threading.Thread(target=self._pass_on, args=ends, daemon=True).start()

    def _pass_on(self, source, sink):
        with suppress(OSError):
            while data := source.recv(2**16):
                # The server takes sockets only from pages of its own origin.
                sink.sendall(
                    data.replace(b"Origin: " + self.url[:-1].encode(), b"Origin: http://localhost:%d" % self._port)
                )


@pytest.fixture
def relayed(browser, server):
    relay = Relay(server.url)
    user = Visitor(browser, relay.url)
    yield user, relay
    user.page.context.close()
    relay.cut()
    relay.listener.close()
    assert [
        fault for fault in user.faults if not re.search("Failed to load resource|not connected so cannot send", fault)
    ] == []


def interrupt(user, relay, meanwhile=lambda: None):
    relay.cut()
    expect(user.alert).to_contain_text("connection to the server is lost")
    meanwhile()
    with user.page.expect_navigation():
        relay.is_up = True


def test_the_page_says_that_it_is_cut_off_and_comes_back_as_it_was(relayed):
    user, relay = relayed
    user.open("?network=ieee30&method=hybrid&node=7&step=2")
    user.press("Table")
    user.sees("of 30")
    user.press("Present")
    expect(user.page.get_by_role("combobox", name="Network")).to_have_count(0)
    interrupt(user, relay, lambda: user.press("Next step"))
    expect(user.status).to_contain_text("Step 3")
    expect(user.page.get_by_role("combobox", name="Method")).to_have_value("GLR-Impact hybrid")
    expect(user.page.get_by_text("Result of GLR-Impact hybrid")).to_be_attached()  # the node and the table hide it
    user.sees("Node 7")
    user.sees("of 30")
    expect(user.button("Present")).to_have_attribute("aria-pressed", "true")
    expect(user.alert).to_have_count(0)
    expect(user.page).not_to_have_url(re.compile("resume"))

    user.press("Present")
    user.upload("mine.txt", b"a b\n")
    user.sees("2 nodes, 1 link")
    user.tab("Challenge")
    user.page.get_by_role("button", name="Beat greedy").click()
    user.sees("16 unobserved")
    user.enter("Node to occupy", "A")
    user.sees("1 node occupied, 6 unobserved")
    interrupt(user, relay)
    user.sees("1 node occupied, 6 unobserved")
    user.tab("Explore")
    user.sees("2 nodes, 1 link")
    expect(user.alert).to_have_count(0)


def test_a_lesson_and_its_game_go_on_without_storage_and_a_silent_socket_is_noticed(relayed):
    user, _ = relayed
    user.page.clock.install()
    user.page.add_init_script("Storage.prototype.getItem = Storage.prototype.setItem = () => { throw Error('off') }")
    user.open().press("Start lesson 1")
    user.sees("0 nodes occupied")
    user.enter("Node to occupy", 4)
    user.sees("1 node occupied, 8 unobserved")
    with user.page.expect_navigation():
        user.page.clock.run_for(90_000)  # passes in a moment, so no beat arrives
    user.sees("(1 of 3)")
    user.sees("1 node occupied, 8 unobserved")
    user.page.evaluate("window.hasStayed = true")
    user.page.clock.run_for(90_000)  # a picture on a slow line may take this long, and now gets the time
    expect(user.alert).to_have_count(0)  # with the next beat, the page takes input again
    for step in (2, 3):
        user.press("Next")
        user.sees(f"({step} of 3)")
    user.press("Finish")
    assert user.page.evaluate("window.hasStayed")
    expect(user.page.get_by_text("Done", exact=True).filter(visible=True)).to_have_count(1)


def test_explore_keeps_its_step_when_another_tab_was_in_sight(relayed):
    user, relay = relayed
    user.open("?network=ieee30&method=hybrid&step=2").press("Next step")
    user.tab("Hierarchy")
    expect(user.page).to_have_url(re.compile("tab=hierarchy&step=3"))
    interrupt(user, relay)
    user.tab("Explore")
    expect(user.status).to_contain_text("Step 3")


def test_without_the_server_edits_are_refused_and_back_spoils_no_drawing(relayed):
    user, relay = relayed
    user.open("?network=links:a-b,b-c&draw=true")
    user.page.mouse.click(*user.node_at(user.picture("3 nodes"), "c"))
    user.page.keyboard.press("Delete")
    user.sees("2 nodes, 1 link")

    def try_to_delete():
        user.page.mouse.click(*user.node_at(user.picture("2 nodes"), "b"))
        user.page.keyboard.press("Delete")
        assert user.layer(user.picture("2 nodes"), "nodes", "name") == ["a", "b"]

    interrupt(user, relay, try_to_delete)
    user.sees("2 nodes, 1 link")
    user.press("Undo")
    user.sees("3 nodes, 2 links")
    user.choose("Network", "IEEE 14-bus grid")
    user.sees("14 nodes")
    interrupt(user, relay, user.page.go_back)
    user.sees("3 nodes, 2 links")
    user.page.go_forward()
    user.sees("14 nodes")
