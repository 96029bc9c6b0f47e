import asyncio
import time

from explorer.background import session
from explorer.background.session import call_when_idle


def test_idle_work_keeps_its_order_and_lets_other_work_in_between_even_on_a_busy_loop(monkeypatch):
    monkeypatch.setattr(session, "_LONGEST_WAIT", 0.2)
    done = []

    async def serve():
        for piece in range(3):
            call_when_idle(lambda piece=piece: done.append(piece))
        while 2 not in done:
            assert len(done) < 200, "the idle work starves"
            ends = time.thread_time() + 0.05
            while time.thread_time() < ends:  # a tab's click, which keeps the loop busy
                pass
            done.append("click")
            await asyncio.sleep(0)

    asyncio.run(serve())
    places = [done.index(piece) for piece in range(3)]
    assert places == sorted(places) and all(done[place - 1] == "click" for place in places)


def test_stale_work_is_dropped():
    done = []

    async def serve():
        for piece in range(3):
            call_when_idle(lambda piece=piece: done.append(piece), is_stale=lambda piece=piece: piece < 2)
        while not done:
            await asyncio.sleep(0.01)

    asyncio.run(serve())
    assert done == [2]
