import asyncio
import time

import pytest

from explorer.background.session import Session
from explorer.session.solver_state import SolverState


@pytest.fixture
def solver():
    """Its `finish` runs the event loop until no work is left, or `until` is true."""

    async def open_session():
        state.session.open()

    async def finish(is_done):
        deadline = time.monotonic() + 300
        while not is_done():
            assert time.monotonic() < deadline
            await asyncio.sleep(0.002)

    state, loop = SolverState(Session()), asyncio.new_event_loop()
    loop.run_until_complete(open_session())
    state.finish = lambda until=lambda: not state.job.running: loop.run_until_complete(finish(until))
    yield state
    state.job.stop()
    loop.close()
