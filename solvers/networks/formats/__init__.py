"""Reading networks from files."""

import gzip
import zlib
from typing import BinaryIO

from solvers import limits
from solvers.errors import InputError
from solvers.graph import Graph
from solvers.networks.formats import edge_list, pace
from solvers.progress import Progress, silent


def read_network(file: BinaryIO, name: str, progress: Progress = silent) -> Graph:
    """Read an edge list or a PACE file, gzipped or not."""
    progress("Reading the file", 0.0)
    try:
        data = _unpacked(file).removeprefix(b"\xef\xbb\xbf")
        return pace.read(data) if pace.recognises(data) else edge_list.read(data)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def _unpacked(file: BinaryIO) -> bytes:
    data = file.read(limits.UNPACKED_BYTES.value + 1)
    if data.startswith(b"\x1f\x8b"):
        try:
            data = gzip.decompress(data)
        except (OSError, EOFError, zlib.error) as error:
            raise InputError(f"the gzip data is damaged ({error})") from None
    limits.UNPACKED_BYTES.check(len(data), "the file")
    return data
