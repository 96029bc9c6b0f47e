"""Handing components to the exact solvers."""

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

from solvers.search.cover import Cover

Finding = tuple[int, np.ndarray | None]
"""A lower bound for the component, and perhaps a cover of it as one flag per candidate."""


class Prover:
    """Starts its process when first needed, and ends it whenever an attempt is cut short."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._answers: queue.Queue[Any] = queue.Queue()

    def attempt(
        self, cover: Cover, component: int, best: np.ndarray, engine: str, seconds: float
    ) -> Generator[Finding, None, None]:
        """Yield what is learnt, and at least every 50 ms so that the caller can cancel."""
        deadline, is_over = time.perf_counter() + seconds, False
        first, last = cover.candidate_starts[component : component + 2]
        indptr = cover.element_ptr[cover.element_starts[component] : cover.element_starts[component + 1] + 1]
        indices, indptr = cover.element_candidates[indptr[0] : indptr[-1]] - first, indptr - indptr[0]
        request = (engine, indptr.tolist(), indices.tolist(), best[first:last].tolist(), seconds)
        try:
            threading.Thread(target=_send, args=(self._start().stdin, request), daemon=True).start()
            while not is_over and (left := deadline - time.perf_counter()) > 0:
                try:
                    answer = self._answers.get(timeout=min(left, 0.05))
                except queue.Empty:
                    answer = (0, None, False)
                if answer is None:  # it crashed or ran out of memory, which only costs this attempt
                    return
                bound, members, is_over = answer
                chosen = np.zeros(last - first, bool)
                chosen[members or []] = True
                # Nothing from a floating-point solver is taken on trust.
                yield bound, chosen if members and np.logical_or.reduceat(chosen[indices], indptr[:-1]).all() else None
        finally:
            if not is_over:
                self.close()

    def close(self) -> None:
        if self._process:
            self._process.kill()
            self._process.wait()
            if self._process.stdin:
                with suppress(OSError):
                    self._process.stdin.close()
            self._process = None

    def _start(self) -> subprocess.Popen[bytes]:
        if self._process is None:
            # With -P, the script's neighbours cannot shadow libraries.
            command = [sys.executable, "-P", str(Path(__file__).with_name("prover_process.py"))]
            self._process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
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
