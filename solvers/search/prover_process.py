"""The exact solvers, in a process of their own so that they can be stopped at any moment.

This file is run as a script, and imports nothing of the project so that it starts quickly. It reads
pickled requests from standard input. For each it writes (bound, solution or None, False) as it learns more,
and a last such message with True. If a solver fails, the last message is the reason, as text. Its very first message
holds nothing new, and shows that it has started.
"""

import importlib
import os
import pickle
import queue
import signal
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from itertools import pairwise
from typing import Any

Report = Callable[[int, list[int] | None], None]

_LARGEST_NUMBER = 1e6
_LIBRARIES = ("numpy", "highspy", "pysat.card", "pysat.examples.rc2")


def highs(program: list[list[int]], start: list[bool], seconds: float, report: Report) -> None:
    """Branch and cut, from the best solution so far."""
    import math

    import highspy
    import numpy as np

    costs, row_starts, entries, factors, demands = map(np.array, program)
    # Its tolerances are absolute, so large numbers are scaled down. What is dearer than the start cannot matter.
    paid = int(costs[start].sum())
    costs, scale = np.minimum(costs, paid + 1), max(paid / _LARGEST_NUMBER, 1)
    row_scales = np.maximum(np.maximum.reduceat(np.abs(factors), row_starts[:-1]) / _LARGEST_NUMBER, 1)

    def rounded(bound: float) -> int:
        return math.ceil(scale * (bound - 1e-5 - 1e-7 * abs(bound))) if math.isfinite(bound) else 0

    count, solver = len(start), highspy.Highs()
    for name, value in {"output_flag": False, "threads": 1, "time_limit": seconds, "mip_rel_gap": 0.0}.items():
        solver.setOptionValue(name, value)
    columns = np.arange(count, dtype=np.int32)
    solver.addVars(count, np.zeros(count), np.ones(count))
    solver.changeColsCost(count, columns, costs / scale)
    solver.changeColsIntegrality(count, columns, np.ones(count, np.uint8))
    solver.addRows(
        len(demands),
        demands / row_scales,
        np.full(len(demands), np.inf),
        len(entries),
        row_starts[:-1].astype(np.int32),
        entries.astype(np.int32),
        factors / np.repeat(row_scales, np.diff(row_starts)),
    )
    solver.setSolution(count, columns, np.array(start, float))
    solver.cbMipInterrupt += lambda event: report(rounded(event.data_out.mip_dual_bound), None)
    solver.cbMipImprovingSolution += lambda event: report(
        0, np.flatnonzero(np.array(event.data_out.mip_solution) > 0.5).tolist()
    )
    solver.run()
    if solver.getModelStatus() in (highspy.HighsModelStatus.kOptimal, highspy.HighsModelStatus.kTimeLimit):
        found = np.flatnonzero(np.array(solver.getSolution().col_value) > 0.5)
        is_proved = solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
        report(
            min(int(costs[found].sum()), paid) if is_proved else rounded(solver.getInfo().mip_dual_bound),
            found.tolist(),
        )


def maxsat(program: list[list[int]], start: list[bool], seconds: float, report: Report) -> None:
    """Core-guided MaxSAT (RC2), which raises the bound with each conflict that it finds. All factors must be 1."""
    from pysat.card import CardEnc
    from pysat.examples.rc2 import RC2, RC2Stratified
    from pysat.formula import WCNF

    costs, row_starts, entries, _, demands = program
    paid = sum(cost for cost, is_set in zip(costs, start, strict=True) if is_set)
    engine: Any = RC2 if len(set(costs)) == 1 else RC2Stratified

    class Done(Exception):
        pass

    class Reporting(engine):
        def process_core(self) -> None:
            super().process_core()
            report(self.cost, None)
            if self.cost >= paid:
                raise Done

    formula = WCNF()
    formula.extend([[-column - 1] for column in range(len(start))], costs)
    for (first, last), demand in zip(pairwise(row_starts), demands, strict=True):
        row = [column + 1 for column in entries[first:last]]
        formula.extend([row] if demand == 1 else CardEnc.atleast(row, demand, top_id=formula.nv).clauses)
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
    # On Windows, loading NumPy can hang while another thread waits on standard input.
    for name in _LIBRARIES:
        with suppress(Exception):  # the engine that needs it will give the reason
            importlib.import_module(name)
    requests: queue.Queue[Any] = queue.Queue()
    known = 0

    def listen() -> None:
        try:
            while True:
                requests.put(pickle.load(sys.stdin.buffer))
        finally:
            os._exit(0)  # the parent has gone

    def send(message: Any) -> None:
        pickle.dump(message, answers)
        answers.flush()

    def answer(bound: int, members: list[int] | None, is_last: bool = False) -> None:
        nonlocal known
        if bound > known or members is not None or is_last:
            known = max(known, bound)
            send((known, members, is_last))

    send((0, None, False))
    threading.Thread(target=listen, daemon=True).start()
    while True:
        engine, program, start, seconds = requests.get()
        known = 0
        if hasattr(signal, "alarm"):  # a solver that holds the GIL would outlive a parent that was killed
            signal.alarm(min(int(seconds) + 30, 2**30))
        try:
            {"highs": highs, "maxsat": maxsat}[engine](program, start, seconds, answer)
        except Exception as error:
            send(f"{type(error).__name__}: {error}")
        else:
            answer(known, None, True)
        if hasattr(signal, "alarm"):
            signal.alarm(0)


if __name__ == "__main__":
    main()
