"""Background work for one browser tab: off the event loop, cancellable, and never delivered stale."""

import logging
import threading
import time
from collections.abc import Callable
from typing import Any, TypeVar

import param

from explorer.background.scheduler import scheduled
from explorer.background.session import Session
from solvers.errors import InputError
from solvers.support import limits
from solvers.support.progress import Cancelled, Progress

Outcome = TypeVar("Outcome")

_log = logging.getLogger(__name__)
_SECONDS_BETWEEN_REPORTS = 0.15


class Job(param.Parameterized):
    """A slot for one piece of work at a time. Starting another cancels it and drops all that it still sends."""

    running = param.Boolean(False)
    stage = param.String("")
    share = param.Number(0.0)
    problem = param.String("")
    finish_early = param.Callable(None, doc="If set, what Cancel does instead of stopping the work.")
    cancelled = param.Event(doc="The user gave up on the work.")

    def __init__(self, session: Session, report: Callable[[str], None] | None = None) -> None:
        """`report` is told each problem that ends the work."""
        super().__init__()
        self.session, self._report, self._current = session, report, object()
        self._next: Callable[[], None] | None = None
        self.error: InputError | None = None
        """The one that ended the last work, if the problem was with the user's input."""

    def start(self, work: Callable[[Progress], Outcome], done: Callable[[Outcome], None]) -> None:
        """Run `work` on a worker thread, then `done` with its outcome on the event loop."""
        self.stream(lambda progress, send: send(work(progress)), done)

    def stream(
        self, work: Callable[[Progress, Callable[[Outcome], None]], object], receive: Callable[[Outcome], None]
    ) -> None:
        """Like `start`, for work that sends several outcomes as it goes."""
        self._current = token = object()
        self._next = None
        self.param.update(running=True, stage="Working", share=0.0, problem="", finish_early=None)
        run = limits.applying(self.session.limits)(self._run)
        threading.Thread(target=run, args=(token, work, receive), name="domset-job").start()

    def when_free(self, begin: Callable[[], None]) -> None:
        """Call `begin` once the work under way has ended. Only the latest waits, so nothing queues up."""
        if self.running:
            self._next = begin
        else:
            begin()

    def start_when_free(self, work: Callable[[Progress], Outcome], done: Callable[[Outcome], None]) -> None:
        self.when_free(lambda: self.start(work, done))

    def stop(self) -> None:
        self._current, self._next = object(), None
        self.running = False

    def cancel(self) -> None:
        """Stop at the user's request."""
        if self.running and self.finish_early:
            self.finish_early()
        elif self.running:
            self.stop()
            self.cancelled = True

    def _run(self, token: object, work: Callable[..., object], receive: Callable[[Any], None]) -> None:
        next_report, reported = time.monotonic() + _SECONDS_BETWEEN_REPORTS, ("", 0.0)

        def post(callback: Callable[[], Any]) -> None:
            self.session.post(lambda: callback() if self._current is token else None)

        def check() -> None:
            if self._current is not token or self.session.closed or not threading.main_thread().is_alive():
                raise Cancelled

        def progress(stage: str, share: float) -> None:
            nonlocal next_report, reported
            check()
            if time.monotonic() > next_report and (news := (stage, round(share, 2))) != reported:
                next_report, reported = time.monotonic() + _SECONDS_BETWEEN_REPORTS, news
                post(lambda: self.param.update(stage=stage, share=float(share)))

        problem, refusal = "", None
        try:
            check()
            with scheduled(progress) as in_turn:
                work(in_turn, lambda outcome: post(lambda: receive(outcome)))
        except Cancelled:
            pass  # if the connection was lost, this is still the job's current work, and must be seen to end
        except InputError as error:
            problem, refusal = str(error), error.with_traceback(None)
        except MemoryError:
            problem = "The server ran out of memory. Try a smaller network."
        except Exception as error:
            _log.exception("A background job failed")
            problem = f"Something went wrong on our side ({type(error).__name__}). The server's log has the details."
        post(lambda: self._end(problem, refusal))

    def _end(self, problem: str, error: InputError | None) -> None:
        begin, self._next, self.error = self._next, None, error
        self.param.update(running=False, problem=problem)
        if problem and self._report:
            self._report(problem)
        if begin:
            begin()
