"""What an address alone can ask for is limited, and what the user then asks for by hand is not."""

import bz2
import itertools

import pytest

from explorer.background.jobs import Job
from explorer.session.address import PRESETS, read_address
from explorer.session.fields import as_data
from explorer.session.request import Request
from explorer.session.view_state import ViewState
from solvers.scenario.packing import packed, unpacked
from solvers.support import limits
from tests.scenarios import named, upload

STAR = "".join(f"hub,{leaf}\n" for leaf in range(100)).encode()


def holding(content, name="links.csv"):
    return f"data={as_data(upload(name, content))}"


def opened(solver, query):
    solver.start(read_address(query).request)
    solver.finish()
    return solver


@pytest.mark.parametrize(
    ("query", "limit"),
    [
        ("network=er:n=11000,c=10900", "LINKS"),
        ("network=er:n=10000,c=3&from=c=9000", "LINKS"),
        ("network=er:n=3000000,c=1", "NODES"),
        ("network=path:n=2000000", "NODES"),
        ("network=intnet2", "NODES"),
        ("network=er:n=20000,c=10&distance=9&method=greedy", "PAIRS"),
        ("network=er:n=20000,c=10&method=bpd&r=1e-9", "BELIEFS"),
        ("network=er:n=2000,c=600&zero_injection=all&method=greedy", "GRID"),
        pytest.param(holding(bz2.compress(b"a" * 2**20) * 1000), "BYTES", id="a long line"),
        pytest.param(holding(b"p ds 20000000 0\n"), "NODES", id="a header"),
        pytest.param(holding(b"x,y\n" + b"1.5,2.5\n" * 6000) + "&radius=1", "LINKS", id="points"),
    ],
)
def test_an_address_that_asks_for_too_much_is_refused(solver, tmp_path, monkeypatch, query, limit):
    monkeypatch.setenv("DOMSET_DATA", str(tmp_path))
    monkeypatch.setattr("pooch.retrieve", lambda *_, **__: pytest.fail("a download began"))
    solver.start(read_address(query).request)
    solver.finish(until=lambda: solver.refusal or not solver.job.running)
    assert f"(set DOMSET_MAX_ADDRESS_{limit} to raise it)" in solver.refusal


def test_the_user_can_ask_by_hand_for_what_an_address_cannot(solver, monkeypatch):
    monkeypatch.setenv("DOMSET_MAX_ADDRESS_NODES", "500")
    assert opened(solver, "network=er:n=501,c=2").result.graph.node_count == 400
    solver.open_network(named("er:n=501,c=2"))
    solver.finish()
    assert solver.result.graph.node_count == 501


@pytest.mark.parametrize("click", [{"tab": "hierarchy"}, {"dialog": "export"}], ids=str)
def test_the_tab_of_an_address_is_limited_and_one_that_the_user_opens_is_not(solver, click):
    def most_links():
        found = []
        Job(solver.session).start(lambda _: limits.LINKS.value, found.append)
        solver.finish(until=lambda: found)
        return found[0]

    state = ViewState(solver, read_address("network=tree&tab=percolation"))
    solver.finish()
    assert most_links() == 6_000_000
    state.param.update(**click)
    assert most_links() == 60_000_000


def test_the_million_node_networks_of_the_manual_are_within_an_address_s_limits():
    with limits.applying(limits.FOR_AN_ADDRESS):
        for query in (*PRESETS.values(), "network=er:n=1e6,c=12", "network=geometric:n=1e6,c=9"):
            assert read_address(query).problems == ()
        assert "that an address can ask for" in read_address("network=er:n=1e6,c=13").problems[0]


def test_a_lower_general_limit_holds_for_an_address_too(solver, monkeypatch):
    monkeypatch.setenv("DOMSET_MAX_PAIRS", "100")
    assert "(set DOMSET_MAX_PAIRS" in opened(solver, "network=ieee30&distance=3&method=greedy").refusal


def test_a_file_from_a_link_keeps_its_limits_when_the_browser_gives_it_back(solver, monkeypatch):
    own = upload("star.csv", b"source,target\n" + STAR)
    linked = read_address(f"data={as_data(own)}").request.network
    for variable in ("DOMSET_MAX_ADDRESS_BYTES", "DOMSET_MAX_ADDRESS_PAIRS"):
        for network in (own, linked):
            with monkeypatch.context() as patch:
                patch.setenv(variable, "100")
                solver.param.update(refusal="", result=None)
                solver.start(Request(unpacked(packed(network)).changed(method="greedy", total=True, distance=2)))
                solver.finish()
            assert (variable in solver.refusal) == (network is linked)


def test_the_work_of_other_tabs_on_an_address_stops_at_its_time(solver, monkeypatch):
    def endless(progress):
        for _ in range(1000):
            progress("Working", 0)

    job = Job(opened(solver, "network=tree").session)
    monkeypatch.setattr("time.thread_time", itertools.count().__next__)  # each look at the clock takes a second
    for is_stopped in (True, False):
        job.start(endless, lambda _: None)
        solver.finish(until=lambda: not job.running)
        assert ("240 seconds" in job.problem) == is_stopped
        solver.choose_method("greedy")
        solver.finish()


def test_a_long_search_is_cut_short_unless_it_is_of_the_user_s_own_network():
    address = read_address("network=karate&method=best&time_limit=3600")
    assert address.request.scenario["time_limit"] == 120 and "cut to 120 s" in address.problems[0]
    assert (
        read_address("lacks=network&method=best&time_limit=3600", "upload=key").request.scenario["time_limit"] == 3600
    )
    assert "at most 3,600" in read_address("lacks=network&method=best&time_limit=3601").problems[0]


def test_an_overlong_address_is_not_read():
    address = read_address("method=best", "network=links:" + "a-b," * 2**18)
    assert address.request.scenario.source is None and "DOMSET_MAX_ADDRESS_BYTES" in address.problems[0]
