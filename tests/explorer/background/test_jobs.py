import queue
from types import SimpleNamespace

from explorer.background.jobs import Job


def test_work_that_a_lost_connection_cancels_is_seen_to_end():
    posted, outcomes = queue.Queue(), []
    job = Job(SimpleNamespace(limits=(), closed=True, post=posted.put))
    job.start(lambda progress: "outcome", outcomes.append)
    assert job.running
    posted.get(timeout=30)()
    assert (job.running, job.problem, outcomes) == (False, "", [])
