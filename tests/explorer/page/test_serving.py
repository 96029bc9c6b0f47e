"""The page on an IPv6 address, under other names, on a slow line, and with a link that asks for too much."""

import bz2
import re
import socket
import subprocess

import networkx as nx
import pytest
from bokeh.server.util import check_allowlist

from explorer.page.server import allowed_origins
from explorer.session.fields import as_data
from tests.explorer.page.driver import ROOT, SERVE, Visitor
from tests.scenarios import upload

# Before a component's binary message arrives, the page's timers tick for as long as it would have taken at 30 kB/s.
SLOW_LINE = """{
  const [timers, repeat] = [[], setInterval]
  let isForComponent = false
  window.ticks = 0
  window.setInterval = (tick, period) => {
    if (period === 1000) timers.push(tick)
    return repeat(tick, period)
  }
  const {set} = Object.getOwnPropertyDescriptor(WebSocket.prototype, "onmessage")
  Object.defineProperty(WebSocket.prototype, "onmessage", {set(receive) {
    set.call(this, (event) => {
      if (event.data.includes?.('"events"')) isForComponent = event.data.includes("esm_event")
      for (let left = event.data.byteLength; isForComponent && left > 30_000; left -= 30_000) {
        for (const tick of timers) tick()
        window.ticks += timers.length
      }
      receive(event)
    })
  }})
}"""


def test_a_large_export_on_a_slow_line_arrives_whole_and_the_page_stays(browser, server):
    user = Visitor(browser, server.url)
    user.page.add_init_script(SLOW_LINE)
    user.open("?network=er:n=6000,c=4").press("Export")
    graph = nx.read_graphml(user.download("GraphML"))
    assert (len(graph), graph.number_of_edges()) == (6000, 12_000)
    assert user.page.evaluate("window.ticks") > 30  # longer than the silence that counts as a lost connection
    assert user.faults == []
    user.page.context.close()


def test_a_server_on_ipv6_loopback_lets_its_own_page_in(browser):
    try:
        with socket.create_server(("::1", 0), family=socket.AF_INET6) as probe:
            port = probe.getsockname()[1]
    except OSError:
        pytest.skip("this machine has no IPv6")
    command = [*SERVE, "--address", "::1", "--port", str(port)]
    with subprocess.Popen(command, cwd=ROOT, stderr=subprocess.PIPE, text=True) as process:
        try:
            url = next(found[0] for line in process.stderr if (found := re.search(r"http://\S+", line)))
            assert url == f"http://[::1]:{port}/"
            user = Visitor(browser, url)
            user.open("?network=karate").sees("34 nodes, 78 links")
            user.page.context.close()
        finally:
            process.terminate()


@pytest.mark.parametrize(
    ("given", "sent"),
    [
        ("Teacher-PC.school.lan:5006", "teacher-pc.school.lan:5006"),
        ("Teacher-PC", "teacher-pc:5006"),
        ("http://teacher-pc:8000/", "teacher-pc:8000"),
        ("school.example:443", "school.example"),
        ("school.example", "school.example"),
        ("Büro.lan:5006", "xn--bro-hoa.lan:5006"),
        ("[2001:DB8:0::20]:5006", "[2001:db8::20]:5006"),
        ("192.168.*.*:5006", "192.168.1.20:5006"),
    ],
)
def test_an_allowed_origin_matches_what_a_browser_sends_and_no_other(given, sent):
    allowed = allowed_origins([given], 5006)
    assert check_allowlist(sent, allowed)
    assert not check_allowlist("stranger.lan:5006", allowed)
    assert not check_allowlist(re.sub(r"(:\d+)?$", ":9", sent, count=1), allowed)


def test_a_file_that_is_too_large_for_a_link_is_refused_there_and_can_still_be_uploaded(visit):
    bomb = upload("links.txt.bz2", bz2.compress(b"1 2\n" * 300_000))
    user = visit(f"?method=glr#data={as_data(bomb)}", has_player=False)
    user.sees("over the limit of 1,048,576 bytes that an address can hold")
    user.upload(bomb.title, bomb.source.content)
    user.sees("2 nodes, 1 link")
