"""MATLAB's .mat files of versions 5 to 7, with an adjacency matrix or a MATPOWER case.

SciPy's `loadmat` is not used: one damaged byte can crash the whole process in it, and it unpacks without a limit.
"""

import math
import struct
import zlib
from collections.abc import Iterator

import numpy as np

from solvers.errors import InputError
from solvers.formats.common.builder import Builder
from solvers.formats.common.document import Document
from solvers.formats.common.matrix import Matrix, Sparse
from solvers.formats.common.options import ReadOptions
from solvers.formats.common.unpacking import SeveralParts, damage_reported
from solvers.formats.graphs import arrays, matpower
from solvers.support import limits

_HEADER_BYTES = 128
_BYTE_ORDERS = {b"\x00\x01IM": "<", b"\x01\x00MI": ">"}
# The kinds of element, and the classes of array.
_NUMBERS = {1: "i1", 2: "u1", 3: "i2", 4: "u2", 5: "i4", 6: "u4", 7: "f4", 9: "f8", 12: "i8", 13: "u8"}
_ARRAY, _COMPRESSED = 14, 15
_STRUCT, _SPARSE, _DENSE = 2, 5, range(6, 16)
_IS_LOGICAL, _IS_COMPLEX = 0x200, 0x800

Element = tuple[int, memoryview]


def recognises(document: Document) -> bool:
    return document.first_bytes[124:_HEADER_BYTES] in _BYTE_ORDERS


def read(document: Document) -> Builder:
    if not recognises(document):
        raise InputError("it does not start as MATLAB's files do; save it with the option -v7")
    reader = _Reader(_BYTE_ORDERS[document.first_bytes[124:_HEADER_BYTES]])
    with damage_reported("MATLAB"):
        matrices = dict(reader.variables(memoryview(b"".join(document.chunks()))[_HEADER_BYTES:]))
    member = document.options.member
    prefixes = [name.removesuffix("bus") for name in matrices if name.rpartition(".")[2] == "bus"]
    cases = [prefix for prefix in prefixes if prefix + "branch" in matrices]
    if not cases or member in matrices:
        return arrays.read_one_of(matrices, document.options, first=1)
    # A solved case holds copies of itself, deeper down.
    depth = min(case.count(".") for case in cases)
    cases = [case for case in cases if case.count(".") == depth]
    if len(cases) > 1 and f"{member}." not in cases:
        raise SeveralParts("file", "cases", [case[:-1] for case in cases])
    return _read_case(matrices, f"{member}." if len(cases) > 1 else cases[0], document.options)


def _read_case(matrices: dict[str, Matrix], case: str, options: ReadOptions) -> Builder:
    """`case` is what the names of its tables start with."""
    found = {table: matrices[case + table] for table in matpower.TABLES if case + table in matrices}
    tables = {table: each.real for table, each in found.items() if isinstance(each, np.ndarray) and each.ndim == 2}
    if others := found.keys() - tables.keys():
        raise InputError(f"the {min(others)} table of a MATPOWER case needs full columns")
    builder = matpower.grid(tables, ((f"{cell:.15g}" for cell in row) for row in tables["bus"]), options)
    builder.notes.insert(0, "a MATPOWER case")
    return builder


class _Reader:
    def __init__(self, byte_order: str) -> None:
        self._order, self._unpacked = byte_order, 0

    def variables(self, content: memoryview) -> Iterator[tuple[str, Matrix]]:
        """Each array of numbers with its name, which is `outer.inner` within a struct."""
        for kind, data in self._elements(content):
            if kind == _COMPRESSED:
                kind, data = self._next(self._elements(self._inflated(data)))
            if kind != _ARRAY:
                raise ValueError("a variable is not an array")
            yield from self._matrices(data, "", 1)

    def _inflated(self, data: memoryview) -> memoryview:
        inflater = zlib.decompressobj()
        content = inflater.decompress(data, limits.UNPACKED_BYTES.value - self._unpacked + 1)
        self._unpacked += len(content)
        limits.UNPACKED_BYTES.check(self._unpacked, "the unpacked file")
        return memoryview(content)

    def _elements(self, content: memoryview) -> Iterator[Element]:
        offset = 0
        while offset + 8 <= len(content):
            kind, size = struct.unpack_from(f"{self._order}II", content, offset)
            if kind >> 16:  # up to four bytes share the tag's eight
                kind, size, start, end = kind & 0xFFFF, kind >> 16, offset + 4, offset + 8
            else:
                start, end = offset + 8, offset + 8 + size + (0 if kind == _COMPRESSED else -size % 8)
            if start + size > min(end, len(content)):
                raise ValueError("an element is longer than its place")
            yield kind, content[start : start + size]
            offset = end

    def _next(self, elements: Iterator[Element]) -> Element:
        if (element := next(elements, None)) is None:
            raise ValueError("an array lacks a part")
        return element

    def _numbers(self, elements: Iterator[Element]) -> np.ndarray:
        kind, data = self._next(elements)
        if kind not in _NUMBERS:
            raise ValueError("an array holds an unknown kind of number")
        return np.frombuffer(data, self._order + _NUMBERS[kind])

    def _matrices(self, content: memoryview, path: str, depth: int) -> Iterator[tuple[str, Matrix]]:
        limits.DEPTH.check(depth, "the nesting")
        parts = self._elements(content)
        flags = int(self._numbers(parts)[0]) if len(content) else 0
        array_class = flags & 0xFF
        if array_class not in (_STRUCT, _SPARSE, *_DENSE):
            return
        shape = [int(length) for length in self._numbers(parts)[:32]]
        name = path + bytes(self._next(parts)[1]).decode(errors="replace")
        if min(shape) < 0:
            raise ValueError("an array has a negative size")
        if array_class == _STRUCT and math.prod(shape) == 1:
            width, fields = int(self._numbers(parts)[0]), self._next(parts)[1]
            for start, (_, data) in zip(range(0, len(fields), width), parts, strict=True):
                field = bytes(fields[start : start + width]).partition(b"\0")[0].decode(errors="replace")
                yield from self._matrices(data, f"{name}.{field}", depth + 1)
        elif array_class == _SPARSE:
            yield name, self._sparse(parts, flags, shape)
        elif array_class in _DENSE and name:  # MATLAB keeps its objects in an array without a name
            yield name, self._values(parts, flags).reshape(shape, order="F")

    def _sparse(self, parts: Iterator[Element], flags: int, shape: list[int]) -> Sparse:
        height, width = shape
        rows, starts = self._numbers(parts), self._numbers(parts)
        columns = arrays.expanded(starts, len(rows))
        # MATLAB writes logical values as bytes, whatever kind it announces.
        values = np.frombuffer(self._next(parts)[1], np.uint8) if flags & _IS_LOGICAL else self._values(parts, flags)
        return Sparse((height, width), rows[: len(columns)], columns, values[: len(columns)])

    def _values(self, parts: Iterator[Element], flags: int) -> np.ndarray:
        real = self._numbers(parts)
        return np.where(real == 0, self._numbers(parts), real) if flags & _IS_COMPLEX else real
