"""The exact solvers, in a process of their own so that they can be stopped at any moment.

This file is run as a script, and imports nothing of the project so that it starts quickly. It reads
pickled requests from standard input. For each it writes (bound, cover or None, False) as it learns more,
and a last such message with True. If a solver fails, the last message is the reason, as text.
"""

import os
import pickle
import queue
import signal
import sys
import threading
from collections.abc import Callable
from itertools import pairwise
from typing import Any

Report = Callable[[int, list[int] | None], None]


def highs(rows: list[list[int]], start: list[bool], seconds: float, report: Report) -> None:
    """Branch and cut, from the best cover so far."""
    import math

    import highspy
    import numpy as np

    def rounded(bound: float) -> int:
        return math.ceil(bound - 1e-5 - 1e-7 * abs(bound)) if math.isfinite(bound) else 0

    count, solver = len(start), highspy.Highs()
    for name, value in {"output_flag": False, "threads": 1, "time_limit": seconds, "mip_rel_gap": 0.0}.items():
        solver.setOptionValue(name, value)
    columns, starts = np.arange(count, dtype=np.int32), np.cumsum([0, *map(len, rows)], dtype=np.int32)
    solver.addVars(count, np.zeros(count), np.ones(count))
    solver.changeColsCost(count, columns, np.ones(count))
    solver.changeColsIntegrality(count, columns, np.ones(count, np.uint8))
    entries = np.concatenate(rows, dtype=np.int32)
    solver.addRows(
        len(rows),
        np.ones(len(rows)),
        np.full(len(rows), np.inf),
        len(entries),
        starts[:-1],
        entries,
        np.ones(len(entries)),
    )
    solver.setSolution(count, columns, np.array(start, float))
    solver.cbMipInterrupt += lambda event: report(rounded(event.data_out.mip_dual_bound), None)
    solver.cbMipImprovingSolution += lambda event: report(
        0, np.flatnonzero(np.array(event.data_out.mip_solution) > 0.5).tolist()
    )
    solver.run()
    if solver.getModelStatus() in (highspy.HighsModelStatus.kOptimal, highspy.HighsModelStatus.kTimeLimit):
        values = np.array(solver.getSolution().col_value)
        report(rounded(solver.getInfo().mip_dual_bound), np.flatnonzero(values > 0.5).tolist())


def maxsat(rows: list[list[int]], start: list[bool], seconds: float, report: Report) -> None:
    """Core-guided MaxSAT (RC2), which raises the bound by one with each conflict that it finds."""
    from pysat.examples.rc2 import RC2
    from pysat.formula import WCNF

    class Done(Exception):
        pass

    class Reporting(RC2):
        def process_core(self) -> None:
            super().process_core()
            report(self.cost, None)
            if self.cost >= sum(start):
                raise Done

    formula = WCNF()
    formula.extend([[column + 1 for column in row] for row in rows])
    formula.extend([[-column - 1] for column in range(len(start))], [1] * len(start))
    with Reporting(formula, solver="cadical195", adapt=True, exhaust=True, minz=True) as solver:
        try:
            model = solver.compute()
        except Done:
            return
        report(solver.cost, [literal - 1 for literal in model if 0 < literal <= len(start)])


def main() -> None:
    # A library may print, which must not mix with the answers.
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    requests: queue.Queue[Any] = queue.Queue()
    known = 0

    def listen() -> None:
        try:
            while True:
                requests.put(pickle.load(sys.stdin.buffer))
        finally:
            os._exit(0)  # the parent has gone

    def answer(bound: int, members: list[int] | None, is_last: bool = False) -> None:
        nonlocal known
        if bound > known or members is not None or is_last:
            known = max(known, bound)
            pickle.dump((known, members, is_last), answers)
            answers.flush()

    threading.Thread(target=listen, daemon=True).start()
    while True:
        engine, indptr, indices, start, seconds = requests.get()
        known, rows = 0, [indices[first:last] for first, last in pairwise(indptr)]
        if hasattr(signal, "alarm"):  # a solver that holds the GIL would outlive a parent that was killed
            signal.alarm(min(int(seconds) + 30, 2**30))
        try:
            {"highs": highs, "maxsat": maxsat}[engine](rows, start, seconds, answer)
        except Exception as error:
            pickle.dump(f"{type(error).__name__}: {error}", answers)
            answers.flush()
        else:
            answer(known, None, True)
        if hasattr(signal, "alarm"):
            signal.alarm(0)


if __name__ == "__main__":
    main()
