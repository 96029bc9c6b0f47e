"""Every command and export at two sizes, to find what is slow for what it does: python -m benchmarks.corners"""

import tempfile
from pathlib import Path

from benchmarks.common import process, table
from explorer.exports.kinds import EXPORTS

SIZES = 2000, 200_000


def cases(count, folder):
    source = f"er:n={count},c=5"
    members, copies = folder / "set.txt", folder / "copies.csv"
    copies.write_text("name,x,y\n" + "".join(f"p{number},3,4\n" for number in range(count // 20)))
    yield "info", ["info", source]
    yield "solve, by the hybrid", ["solve", source, "--method", "hybrid", "--output", members]
    yield "solve, by BPD", ["solve", source, "--method", "bpd"]
    yield "check", ["check", source, members]
    yield "hierarchy", ["hierarchy", source]
    yield "hierarchy, by the hybrid", ["hierarchy", source, "--method", "hybrid"]
    yield "percolation", ["percolation", source]
    yield "replica", ["replica", source]
    yield "roles of a sparse network", ["roles", f"er:n={count},c=2"]
    yield "sweep of ten seeds", ["sweep", source, "--method", "glr", "--samples", 10]
    yield "N/20 copies of one point", ["solve", copies, "--radius", 1]
    for ending in (export.ending[1:] for export in EXPORTS.values()):
        if ending not in ("geojson", "svg"):  # these need longitudes and latitudes, and a small network
            yield f"export .{ending}", ["solve", source, "--method", "hybrid", "--output", folder / f"out.{ending}"]


def main():
    row = table("what", *(f"N = {count:,}" for count in SIZES))
    with tempfile.TemporaryDirectory() as small, tempfile.TemporaryDirectory() as large:
        for both in zip(*map(cases, SIZES, map(Path, (small, large))), strict=True):
            found = [process("-m", "explorer", *words) for _, words in both]
            row(both[0][0], *(f"{seconds:.1f} s, {memory:.2f} GB" for seconds, memory, _ in found))


if __name__ == "__main__":
    main()
