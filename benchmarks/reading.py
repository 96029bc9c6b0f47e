"""Speed and memory of reading files: python -m benchmarks.reading"""

import tempfile
from pathlib import Path

import numpy as np

from benchmarks.common import process, show

# A first, small file takes the time to load the compiled code, which is thrice that for reading 10^6 links.
TIMED = """import sys, time, {0}
{1}(sys.argv[1])
started = time.perf_counter()
{1}(sys.argv[2])
print(time.perf_counter() - started)"""
OURS, NETWORKX = TIMED.format("solvers", "solvers.load"), TIMED.format("networkx", "networkx.read_edgelist")


def write(path, count, line, start="", end=""):
    random = np.random.default_rng(1)
    with path.open("w") as file:
        file.write(start)
        for _ in range(count // 10_000):
            file.writelines(line.format(*pair) for pair in random.integers(0, count // 6, (10_000, 2)).tolist())
        file.write(end)
    return path


def measure(program, path):
    _, memory, output = process("-c", program, path.with_name("first"), path)
    return float(output), memory


def medians_in_turns(paths):
    return np.median([[measure(OURS, path) for path in paths] for _ in range(9)], axis=0).tolist()


def main():
    with tempfile.TemporaryDirectory() as name:
        sizes = {"first": 10_000, "small": 10**6, "network": 10**7}
        first, small, path = (write(Path(name, stem), count, "{}\t{}\n") for stem, count in sizes.items())
        medians = medians_in_turns([first, small, path])
        (base_seconds, base_memory), (small_seconds, small_memory), (seconds, memory) = medians
        baseline, baseline_memory = measure(NETWORKX, path)
        show("Edge list of 10^7 links, networkx.read_edgelist", baseline, "s")
        show("  its peak memory", baseline_memory, "GB")
        show("Edge list of 10^7 links, solvers.load", seconds, "s")
        show("  speed-up", baseline / seconds, "times", at_least=10)
        show("  peak memory", memory, "GB", at_most=1)
        show(
            "  time over that of 10^6 links, less start-up",
            (seconds - base_seconds) / (small_seconds - base_seconds),
            "times",
            at_most=13,
        )
        show(
            "  memory over that of 10^6 links, less start-up",
            (memory - base_memory) / (small_memory - base_memory),
            "times",
            at_most=13,
        )
        for root in ("graphml", "gexf"):
            line = '<edge source="{}" target="{}"><data key="note">' + "x" * 300 + "</data></edge>\n"
            seconds, memory = measure(OURS, write(path, 10**6, line, f"<{root}><graph>", f"</graph></{root}>"))
            size = path.stat().st_size / 1e9
            show(f"{root} of 10^6 links ({size:.2f} GB)", seconds, "s")
            show("  memory beyond start-up, as a share of the file", (memory - base_memory) / size, at_most=0.5)


if __name__ == "__main__":
    main()
