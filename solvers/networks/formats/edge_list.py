"""Plain edge lists, as SNAP and KONECT write them."""

import numpy as np

from solvers.errors import InputError
from solvers.graph import Graph
from solvers.networks.conversion import simplified


def read(data: bytes) -> Graph:
    try:
        text = data.decode()
    except UnicodeDecodeError:
        raise InputError("this is not UTF-8 text") from None
    number: dict[str, int] = {}
    ends = []
    for line_number, line in enumerate(text.splitlines(), 1):
        fields = line.split()
        if not fields or fields[0][0] in "#%":
            continue
        if len(fields) < 2:
            raise InputError(f"line {line_number}: a link needs two node names")
        ends += [number.setdefault(name, len(number)) for name in fields[:2]]
    return simplified(tuple(number), np.array(ends, np.int32).reshape(-1, 2), ["Read as an edge list"])
