"""Matrix Market files, read by SciPy.

Network Repository's have one % in their banner, and may lack or comment out the size line. So SciPy is handed the
entries below a standard header, whose sizes have been checked against the limits.
"""

import io
import re

from solvers.errors import InputError
from solvers.formats.common.builder import Builder
from solvers.formats.common.cells import is_count
from solvers.formats.common.document import Document, count_in, fault, node_number
from solvers.formats.common.matrix import Matrix, Sparse, check_entry_count, read_numbered
from solvers.support import limits

_BANNER = re.compile(r"\s*(%+)\s*MatrixMarket([^\n]*)", re.IGNORECASE)
_COMMENTED_SIZE = re.compile(r"^%+[ \t]*(\d+)[ \t]+(\d+)[ \t]+(\d+)[ \t]*$", re.MULTILINE)
_ENTRY = re.compile(rb"^[ \t]*[^%\s].*", re.MULTILINE)
_RESPELLING = bytes.maketrans(b",dD", b" ee")
"""Commas between the fields, and Fortran's exponents."""
_SYMMETRIES = ("general", "symmetric", "skew-symmetric", "hermitian")


def recognises(document: Document) -> bool:
    return bool(_BANNER.match(document.head)) or (document.ending == ".mtx" and _counts_the_rest(document.data))


def read(document: Document) -> Builder:
    banner, data = _BANNER.match(document.head), document.data
    words = banner[2].lower().split() if banner else []
    if not (first := _ENTRY.search(data)):
        raise InputError("there is neither a size line nor an entry")
    line = data.count(b"\n", 0, first.start()) + 1
    size, start = _fields(first), first.end() + 1
    width, is_dense = len(_fields(_ENTRY.search(data, start))), "array" in words
    is_standard = bool(banner and len(banner[1]) > 1) or ("pattern" in words and width != 3)
    if not (is_dense or (len(size) == 3 and (is_standard or _counts_the_rest(data)))):
        start, width, line = first.start(), len(size), line - 1  # the first line is an entry already
        size = _size_without_its_line(document)
    if len(size) != (2 if is_dense else 3):
        raise fault(line, "expected the numbers of rows and columns")
    rows, columns = (count_in(each, line, "nodes") for each in size[:2])
    check_entry_count(rows * columns if is_dense else count_in(size[2], line, "links"))
    if not (rows and columns):
        raise fault(line, "the matrix has no rows or no columns")
    field = "complex" if "complex" in words else "real" if is_dense or width > 2 else "pattern"
    symmetry = next((each for each in _SYMMETRIES if each in words and rows == columns), "general")
    header = f"%%MatrixMarket matrix {'array' if is_dense else 'coordinate'} {field} {symmetry}\n{' '.join(size)}\n"
    entries = re.sub(rb"%[^\n]*", b"", data[start:]).translate(_RESPELLING).replace(b"NA\n", b"nan\n")
    return read_numbered(_parsed(header.encode() + entries + b"\n", line), document.options, first=1)


def _parsed(text: bytes, size_line: int) -> Matrix:
    from scipy.io import mmread

    try:
        matrix = mmread(io.BytesIO(text))
    except (ValueError, OverflowError) as error:
        if place := re.match(r"Line (\d+): (.*)", str(error)):
            raise fault(size_line + int(place[1]) - 2, place[2]) from None
        raise fault(size_line, str(error)) from None
    return Sparse(matrix.shape, matrix.row, matrix.col, matrix.data) if hasattr(matrix, "row") else matrix


def _fields(entry: re.Match[bytes] | None) -> list[str]:
    return entry[0].decode().replace(",", " ").split() if entry else []


def _counts_the_rest(data: bytes) -> bool:
    entries = _ENTRY.finditer(data)
    size = _fields(next(entries, None))
    return len(size) == 3 and all(map(is_count, size)) and int(size[2]) == sum(1 for _ in entries)


def _size_without_its_line(document: Document) -> list[str]:
    largest = count = 0
    for line, text in document.lines():
        if (fields := text.replace(",", " ").split()) and fields[0][0] != "%":
            largest = max(largest, *(node_number(field, limits.NODES.value, line) + 1 for field in fields[:2]))
            count += 1
    for height, width, entries in _COMMENTED_SIZE.findall(document.head):
        if is_count(height + width) and max(int(height), int(width)) >= largest:
            return [height, width, entries]
    return [str(largest), str(largest), str(count)]
