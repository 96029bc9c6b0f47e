"""Timing, and printing each figure beside its target."""

import os
import statistics
import subprocess
import sys
import time
from pathlib import Path


def timed(work, repeats=5):
    """The median time of `work`, and its last outcome."""
    times = []
    for _ in range(repeats):
        started = time.perf_counter()
        outcome = work()
        times.append(time.perf_counter() - started)
    return statistics.median(times), outcome


def show(what, value, unit="", *, at_most=None, at_least=None):
    number = f"{value:,}" if isinstance(value, int) else f"{value:.4g}"
    target = ""
    if at_most is not None:
        target = f"at most {at_most:,}: {'met' if value <= at_most else 'MISSED'}"
    if at_least is not None:
        target = f"at least {at_least:,}: {'met' if value >= at_least else 'MISSED'}"
    print(f"{what:<68}{number:>10} {unit:<11}{target}", flush=True)


def table(*titles):
    """Start a Markdown table, and return the function that prints a row."""

    def row(*cells):
        print("|", " | ".join(f"{cell:,}" if isinstance(cell, int) else str(cell) for cell in cells), "|", flush=True)

    print()
    row(*titles)
    row(*["---"] * len(titles))
    return row


def data_folder():
    if not os.environ.get("DOMSET_TEST_DATA"):
        sys.exit("Skipped: DOMSET_TEST_DATA does not name a folder of published networks.")
    return Path(os.environ["DOMSET_TEST_DATA"])


def process(*arguments):
    """Run Python with these arguments. Return its seconds, its peak memory in GB and its output."""
    started = time.perf_counter()
    child = subprocess.Popen([sys.executable, *map(str, arguments)], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
    output = child.stdout.read()
    _, status, usage = os.wait4(child.pid, 0)
    assert status == 0, f"{arguments} failed"
    return time.perf_counter() - started, usage.ru_maxrss / (1e9 if sys.platform == "darwin" else 1e6), output.decode()
