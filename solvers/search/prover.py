"""Handing integer programs to the exact solvers."""

import logging
import pickle
import queue
import subprocess
import sys
import threading
import time
from collections.abc import Generator
from contextlib import suppress
from pathlib import Path
from typing import IO, Any

import numpy as np
import psutil

from solvers.search.program import Program

Finding = tuple[int, np.ndarray | None]
"""A lower bound, and perhaps a solution."""

_log = logging.getLogger(__name__)
_MOMENT = 0.02
_SILENCE_TO_REPORT, _SILENCE_TO_GIVE_UP = 2, 20
"""Seconds of waiting, over all attempts, for a first word. A sound process speaks as soon as it has started."""


class Prover:
    """Starts its process when first needed, and ends it whenever an attempt is cut short.

    Every solution is checked. A bound cannot be, so it is trusted unless a known solution is cheaper. An engine that
    fails is reported in one line, and the search goes on without it.
    """

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._answers: queue.Queue[Any] = queue.Queue()
        self._given_up: set[str] = set()
        self._has_crashed = self._has_answered = False
        self._silence = 0.0

    def attempt(
        self, program: Program, start: np.ndarray, engine: str, seconds: float
    ) -> Generator[Finding, None, None]:
        """Yield what is learnt, and at least every 50 ms so that the caller can cancel. `start` is a solution."""
        if engine in self._given_up:
            return
        deadline, is_over = time.perf_counter() + seconds, False
        request = (engine, [part.tolist() for part in program], start.tolist(), seconds)
        smallest = program.cost_of(start)
        try:
            process = self._start()
        except OSError as error:
            self._give_up(engine, f"its process could not start: {error.strerror}")
            return
        try:
            threading.Thread(target=_send, args=(process.stdin, request), daemon=True).start()
            while not is_over and (left := deadline - time.perf_counter()) > 0:
                try:
                    answer = self._answers.get(timeout=(wait := min(left, 0.05)))
                    self._has_answered = True
                except queue.Empty:
                    self._silence += wait
                    is_hung = not self._has_answered and self._silence > _SILENCE_TO_GIVE_UP
                    answer = "its process never answered" if is_hung else (0, None, False)
                if answer is None:  # it crashed or ran out of memory, which only costs this attempt
                    if not self._has_crashed:
                        _log.warning("The prover's process ended unexpectedly, and the search goes on")
                    self._has_crashed = True
                    return
                if isinstance(answer, str):
                    self._give_up(engine, answer)
                    return
                bound, members, is_over = answer
                chosen = np.zeros(len(start), bool)
                chosen[members or []] = True
                is_cover = members is not None and program.allows(chosen)
                smallest = min(smallest, program.cost_of(chosen)) if is_cover else smallest
                if bound > smallest:
                    self._give_up(engine, f"it gave a bound of {bound:,} where a cover of {smallest:,} is known")
                    return
                yield bound, chosen if is_cover else None
        finally:
            self.resume()
            if not (is_over or self._ends_at_once()):
                self._stop()

    def pause(self) -> None:
        """Stop the engine's process where it is, until `resume`."""
        if self._process:
            with suppress(psutil.NoSuchProcess):
                psutil.Process(self._process.pid).suspend()

    def resume(self) -> None:
        if self._process:
            with suppress(psutil.NoSuchProcess):
                psutil.Process(self._process.pid).resume()

    def _ends_at_once(self) -> bool:
        """A caller often has its answer just before the last message, and a new process is slow to start."""
        ends = time.perf_counter() + _MOMENT
        with suppress(queue.Empty):
            while isinstance(answer := self._answers.get(timeout=max(ends - time.perf_counter(), 0)), tuple):
                if answer[2]:
                    return True
        return False

    def close(self) -> None:
        self._stop()
        if not (self._has_answered or self._given_up) and self._silence > _SILENCE_TO_REPORT:
            _log.warning("The prover's process never answered in %.0f s, so the search went without it", self._silence)

    def _stop(self) -> None:
        if self._process:
            self._process.kill()
            self._process.wait()
            if self._process.stdin:
                with suppress(OSError):
                    self._process.stdin.close()
            self._process = None

    def _give_up(self, engine: str, reason: str) -> None:
        self._given_up.add(engine)
        _log.warning("The prover %s failed, so the search goes on without it (%s)", engine, " ".join(reason.split()))

    def _start(self) -> subprocess.Popen[bytes]:
        if self._process is None:
            # With -P, the script's neighbours cannot shadow libraries.
            command = [sys.executable, "-P", str(Path(__file__).with_name("prover_process.py"))]
            # A terminal sends Ctrl-C to a whole process group, and PySAT takes it even where it is ignored.
            # In the same session, a paused process is ended by the system if this one is killed.
            self._process = subprocess.Popen(
                command,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                process_group=0,
                creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),  # the same on Windows
            )
            self._answers = queue.Queue()
            threading.Thread(target=_receive, args=(self._process.stdout, self._answers), daemon=True).start()
        return self._process


def _send(pipe: IO[bytes], request: Any) -> None:
    with suppress(OSError, ValueError):  # the process was ended meanwhile
        pickle.dump(request, pipe)
        pipe.flush()


def _receive(pipe: IO[bytes], answers: queue.Queue[Any]) -> None:
    with pipe, suppress(EOFError, pickle.UnpicklingError):
        while True:
            answers.put(pickle.load(pipe))
    answers.put(None)
