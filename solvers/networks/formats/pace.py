"""The PACE challenge's `.gr` files."""

import re

import numpy as np

from solvers import limits
from solvers.errors import InputError
from solvers.graph import Graph
from solvers.networks.conversion import simplified

_HEADER = re.compile(rb"^p \w+ (\d+) (\d+)\s*$", re.MULTILINE)


def recognises(data: bytes) -> bool:
    return _HEADER.search(data[:65536]) is not None


def read(data: bytes) -> Graph:
    node_count, ends = 0, []
    for line_number, line in enumerate(data.splitlines(), 1):
        if header := _HEADER.match(line):
            node_count = int(header[1])
            limits.NODES.check(node_count, "the header's node count")
        elif (fields := line.split()) and fields[0] != b"c":
            if len(fields) != 2 or not all(field.isdigit() and 1 <= int(field) <= node_count for field in fields):
                raise InputError(f"line {line_number}: a link is two numbers from 1 to {node_count}")
            ends += [int(field) - 1 for field in fields]
    return simplified(range(1, node_count + 1), np.array(ends, np.int32).reshape(-1, 2), ["Read as PACE"])
