"""What lets a whole class use one server."""

import os
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from explorer.background.cache import Cache, StillWanted
from explorer.background.scheduler import Gate
from explorer.session.request import Request
from explorer.session.solving import key_of
from solvers.errors import InputError
from solvers.support.progress import Cancelled, silent
from tests.scenarios import upload


class Slow:
    """A computation that runs until it is released, cancelled or hurried."""

    def __init__(self):
        self.calls, self.computation = 0, None
        self.released, self.ended = threading.Event(), threading.Event()

    def __call__(self, computation):
        self.calls, self.computation = self.calls + 1, computation
        try:
            while not self.released.wait(0.005) and computation.deadline.left > 0:
                computation.progress("Slow", 0.5)
            return "whole" if self.released.is_set() else "hurried"
        finally:
            self.ended.set()

    def followed_by(self, count):
        deadline = time.monotonic() + 30
        while self.computation is None or self.computation.followers != count:
            assert time.monotonic() < deadline
            time.sleep(0.005)


def leaving_on(event):
    def progress(stage, share):
        if event.is_set():
            raise Cancelled

    return progress


def test_identical_requests_share_one_computation_which_outlives_its_first_follower():
    cache, slow, leave = Cache(10**6), Slow(), threading.Event()
    with ThreadPoolExecutor(4) as pool:
        first = pool.submit(cache.get, "key", slow, leaving_on(leave))
        slow.followed_by(1)
        others = [pool.submit(cache.get, "key", slow, silent) for _ in range(3)]
        slow.followed_by(4)
        leave.set()
        assert isinstance(first.exception(), Cancelled)
        slow.released.set()
        assert [each.result() for each in others] == ["whole"] * 3
    assert (cache.get("key", slow, silent), slow.calls) == ("whole", 1)


def test_work_stops_when_its_last_follower_leaves():
    slow, leave = Slow(), threading.Event()
    leave.set()
    with pytest.raises(Cancelled):
        Cache(10**6).get("key", slow, leaving_on(leave))
    assert slow.ended.wait(30)


def test_one_tab_cannot_cut_anothers_search_short_and_a_hurried_one_is_not_kept():
    cache, slow, hurry = Cache(10**6), Slow(), threading.Event()
    with ThreadPoolExecutor(2) as pool:
        own = threading.Event()
        patient = pool.submit(cache.get, "key", slow, silent, hurry=own)
        slow.followed_by(1)
        hurry.set()
        with pytest.raises(StillWanted):
            cache.get("key", slow, silent, hurry=hurry)
        own.set()
        assert patient.result() == "hurried"
    slow.released.set()
    assert cache.get("key", slow, silent) == "whole"


def test_the_cache_is_bounded_by_bytes_and_keeps_no_failure_and_no_upload():
    cache, calls = Cache(25_000), []

    def get(key, size=10_000):
        cache.get(key, lambda computation: calls.append(key) or {"array": np.zeros(size, np.uint8)}, silent)

    for key in "abacab":
        get(key)
    assert calls == list("abcb")
    private = key_of(Request(upload("mine.txt", b"a b")), "graph")
    for key, size in [("huge", 10**5), (private, 1)] * 2:
        get(key, size)
    assert calls[4:] == ["huge", None] * 2

    def fail(computation):
        raise InputError("no")

    with pytest.raises(InputError):
        cache.get("d", fail, silent)
    get("d")
    assert calls[-1] == "d"


def test_a_gate_admits_the_lowest_rank_first_and_tells_the_others_their_place():
    gate, admitted, places = Gate(1), [], {}

    def enter(rank):
        with gate.entered(rank, lambda ahead: places.update({rank: ahead})):
            admitted.append(rank)

    with ThreadPoolExecutor(3) as pool, gate.entered(0, print):
        pool.map(enter, (3, 1, 2))
        deadline = time.monotonic() + 30
        while places != {1: 1, 2: 2, 3: 3}:
            assert time.monotonic() < deadline
            time.sleep(0.01)
    assert admitted == [1, 2, 3]


@pytest.mark.slow
@pytest.mark.installation
def test_many_solves_at_once_work_under_workqueue_with_nowhere_to_cache(tmp_path):
    program = """
import numba.core.caching as caching
def refuse(self):
    raise PermissionError
caching._CacheLocator.ensure_cache_path = refuse
from concurrent.futures import ThreadPoolExecutor
import solvers
graph = solvers.load("er:n=40000,c=10")
solve = lambda _: solvers.solve(graph, method="bpd", t0=10, t1=2, r=0.3).size
assert len(set(ThreadPoolExecutor(4).map(solve, range(4)))) == 1
"""
    settings = {"NUMBA_THREADING_LAYER": "workqueue", "NUMBA_CACHE_DIR": str(tmp_path)}
    subprocess.run([sys.executable, "-c", program], env=os.environ | settings, check=True)
    assert list(tmp_path.rglob("*.nbi")) == []
