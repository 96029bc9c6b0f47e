import asyncio
import time

from explorer.background.idle_queue import call_when_idle


def test_chores_keep_their_order_and_let_other_work_in_between_even_on_a_busy_loop():
    done = []

    async def serve():
        for chore in range(3):
            call_when_idle(lambda chore=chore: done.append(chore))
        while 2 not in done:
            assert len(done) < 200, "the chores starve"
            time.sleep(0.05)  # a tab's click, which blocks the loop
            done.append("click")
            await asyncio.sleep(0)

    asyncio.run(serve())
    places = [done.index(chore) for chore in range(3)]
    assert places == sorted(places) and all(done[place - 1] == "click" for place in places)
