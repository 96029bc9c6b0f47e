"""Exact counts against published values, each from an empty compiler cache: python -m benchmarks.counts"""

import csv
import json
import os
import tempfile

from benchmarks.common import data_folder, process, show

# As it ends, the command would otherwise leave a process compiling for each row.
_COMMAND = """
import sys
from explorer.cli import main
from solvers.support.compiling import background
background.let_finish = list
sys.exit(main(sys.argv[1:]))
"""


def main():
    with (data_folder() / "problems" / "counts.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    for row in rows:
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as cache:
            os.environ["NUMBA_CACHE_DIR"] = cache
            seconds, _, output = process("-c", _COMMAND, "count", row["source"], "--json")
        counts = json.loads(output)
        for key in ("size", "minimum_sets", "all_sets"):
            assert not row[key] or counts[key] == int(row[key]), f"{row['source']} has the wrong {key}"
        show(f"domset count {row['source']}", seconds, "s", at_most=10)


if __name__ == "__main__":
    main()
