"""The exact solvers, in a process of their own so that they can be stopped at any moment.

This file is run as a script, and imports nothing of the project so that it starts quickly. It reads
pickled requests from standard input. For each it writes (bound, solution or None, False) as it learns more,
and a last such message with True. If a solver fails, the last message is the reason, as text. Its very first message
holds nothing new, and shows that it has started.
"""

import importlib
import math
import os
import pickle
import queue
import signal
import sys
import threading
from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress
from itertools import pairwise
from typing import Any

Report = Callable[[int, list[int] | None], None]

_LARGEST_NUMBER = 1e6
_MARGIN, _LEAST_MARGIN = 1e-9, 1e-5
"""A share of a number, and an amount. On the largest number, the first is a thousand times HiGHS's own tolerance."""
_LIBRARIES = ("numpy", "highspy", "pysat.card", "pysat.examples.rc2")


def highs(program: list[list[int]], start: list[bool], seconds: float, report: Report) -> None:
    """Branch and cut, from the best solution so far.

    HiGHS computes in floating point, so its answers are taken only up to a margin. If the numbers are so large that
    the margin spans a whole unit, each answer is checked in integers and cut off, until no rival is left within it.
    """
    import highspy
    import numpy as np

    costs, factors, demands = (np.array(program[part], object) for part in (0, 3, 4))
    row_starts, entries = (np.array(program[part], np.int32) for part in (1, 2))
    # Its tolerances are absolute, so large numbers are scaled down. What is dearer than the start cannot matter.
    best, unit = costs[start].sum(), math.gcd(*costs) or 1
    costs = np.minimum(costs, best + unit)
    scale = max(best / _LARGEST_NUMBER, unit)
    sizes = np.maximum.reduceat(np.abs(factors.astype(float)), row_starts[:-1])
    row_scales = np.maximum(sizes / _LARGEST_NUMBER, 1)

    def rounded(bound: float) -> int:
        if not math.isfinite(bound):
            return 0
        return min(unit * math.ceil(scale / unit * (bound - _LEAST_MARGIN - _MARGIN * abs(bound))), best)

    count, solver = len(start), highspy.Highs()
    for name, value in {"output_flag": False, "threads": 1, "time_limit": seconds, "mip_rel_gap": 0.0}.items():
        solver.setOptionValue(name, value)
    _add_flags(solver, count)
    columns = np.arange(count, dtype=np.int32)
    solver.changeColsCost(count, columns, costs.astype(float) / scale)
    solver.addRows(
        len(demands),
        (demands.astype(float) - _MARGIN * sizes * (row_scales > 1)) / row_scales,
        np.full(len(demands), np.inf),
        len(entries),
        row_starts[:-1],
        entries,
        factors.astype(float) / np.repeat(row_scales, np.diff(row_starts)),
    )
    solver.setSolution(count, columns, np.array(start, float))
    solver.cbMipInterrupt += lambda event: report(rounded(event.data_out.mip_dual_bound), None)
    solver.cbMipImprovingSolution += lambda event: report(
        0, np.flatnonzero(np.array(event.data_out.mip_solution)[:count] > 0.5).tolist()
    )
    while True:
        solver.run()
        if solver.getModelStatus() == highspy.HighsModelStatus.kInfeasible and solver.getNumRow() > len(demands):
            report(best, None)
        if solver.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return
        found = np.array(solver.getSolution().col_value)[:count] > 0.5
        broken = np.flatnonzero(np.add.reduceat(found[entries] * factors, row_starts[:-1]) < demands)
        if not len(broken):
            best = min(best, costs[found].sum())
        report(bound := rounded(solver.getInfo().mip_dual_bound), np.flatnonzero(found).tolist())
        if bound == best:
            return
        for row in broken:
            span = slice(*row_starts[row : row + 2])
            _demand_a_gain(solver, entries[span], factors[span], found[entries[span]])
        if not len(broken):
            _demand_a_gain(solver, columns, -costs, found)
        solver.setOptionValue("objective_bound", best / scale + 2 * (_LEAST_MARGIN + _MARGIN * best / scale))


def _add_flags(solver: Any, count: int) -> list[int]:
    """Return the new columns."""
    columns = list(range(solver.getNumCol(), solver.getNumCol() + count))
    solver.addVars(count, [0] * count, [1] * count)
    solver.changeColsIntegrality(count, columns, [1] * count)
    return columns


def _demand_a_gain(solver: Any, columns: Any, factors: Any, flags: Any) -> None:
    """Cut off these flags, but none whose sum of factors is larger, in rows of small numbers.

    A larger sum has more flags of some positive factor, or fewer of some negative one. A new flag for each factor says
    that it is the one. So all the ties among equal factors are cut off at once.
    """
    alike = defaultdict(list)
    for place, factor in enumerate(factors):
        alike[factor].append(place)
    gains = []
    for factor, places in alike.items():
        sign = 1 if factor > 0 else -1
        least, now = min(sign * len(places), 0), sign * int(flags[places].sum())
        if factor and now < least + len(places):
            gains += _add_flags(solver, 1)
            row = [*columns[places].tolist(), gains[-1]]
            solver.addRow(least, math.inf, len(row), row, [sign] * len(places) + [least - now - 1])
    solver.addRow(1, math.inf, len(gains), gains, [1] * len(gains))


def maxsat(program: list[list[int]], start: list[bool], seconds: float, report: Report) -> None:
    """Core-guided MaxSAT (RC2), which raises the bound with each conflict that it finds.

    Each factor must be 1, or else meet its row's demand alone.
    """
    from pysat.card import CardEnc
    from pysat.examples.rc2 import RC2, RC2Stratified
    from pysat.formula import WCNF

    costs, row_starts, entries, factors, demands = program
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
        enough = [entries[slot] + 1 for slot in range(first, last) if factors[slot] >= demand]
        others = [entries[slot] + 1 for slot in range(first, last) if factors[slot] < demand]
        clauses = CardEnc.atleast(others, demand, top_id=formula.nv).clauses if len(others) >= demand else [[]]
        formula.extend([clause + enough for clause in clauses])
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
