import asyncio
import time

import pytest

from explorer.background.session import Session
from explorer.session.solver_state import SolverState


@pytest.fixture
def solver():
    """Its `finish` runs the event loop until no work is left."""

    async def open_session():
        state.session.open()

    async def finish():
        deadline = time.monotonic() + 300
        while state.job.running:
            assert time.monotonic() < deadline
            await asyncio.sleep(0.002)

    state, loop = SolverState(Session()), asyncio.new_event_loop()
    loop.run_until_complete(open_session())
    state.finish = lambda: loop.run_until_complete(finish())
    yield state
    state.job.stop()
    loop.close()
