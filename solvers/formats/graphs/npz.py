"""SciPy's sparse matrices (.npz), and NumPy's arrays (.npz and .npy). Pickled objects are never loaded."""

import io
import math
import tokenize
import warnings
import zipfile
from collections.abc import Mapping

import numpy as np
from numpy.lib import format as npy

from solvers.errors import InputError
from solvers.formats.common.builder import Builder
from solvers.formats.common.document import Document
from solvers.formats.common.matrix import Sparse, check_entry_count, read_numbered
from solvers.formats.common.unpacking import damage_reported
from solvers.formats.graphs import arrays

_NUMBERS = "biufc"
_WHOLE_PARTS = {"shape", "indptr", "indices", "row", "col", "coords", "offsets"}


def recognises(document: Document) -> bool:
    """The only archives that arrive unopened are workbooks and NumPy's."""
    return document.first_bytes.startswith((npy.MAGIC_PREFIX, b"PK\x03\x04")) and not document.is_workbook


def read(document: Document) -> Builder:
    if not recognises(document):
        raise InputError("it does not start as NumPy's and SciPy's files do")
    with damage_reported("NumPy"):
        found = {name: _array(content) for name, content in _files(document).items()}
        stored = {name: array for name, array in found.items() if array is not None}
        if stored.keys() >= {"format", "shape", "data"}:
            return read_numbered(_sparse(stored), document.options, first=0)
    numeric = {name: array for name, array in stored.items() if array.dtype.kind in _NUMBERS}
    if len(stored) < len(found) and not any(array.ndim == 2 for array in numeric.values()):
        raise InputError("it holds pickled objects, which are never loaded; save the matrix with scipy.sparse.save_npz")
    return arrays.read_one_of(numeric, document.options, first=0)


def _files(document: Document) -> dict[str, bytes]:
    if document.first_bytes.startswith(npy.MAGIC_PREFIX):
        return {"array": b"".join(document.chunks())}
    archive = zipfile.ZipFile(document.stream)
    # Asking for the size that `unpack` has checked keeps a member that holds more from being unpacked whole.
    return {each.filename.removesuffix(".npy"): archive.open(each).read(each.file_size) for each in archive.infolist()}


def _array(content: bytes) -> np.ndarray | None:
    """None for pickles. Unlike `np.load`, this takes no memory on the header's word."""
    file = io.BytesIO(content)
    read_header = npy.read_array_header_1_0 if npy.read_magic(file) == (1, 0) else npy.read_array_header_2_0
    try:
        with warnings.catch_warnings(action="ignore"):
            shape, is_fortran, dtype = read_header(file)
    except (ValueError, TypeError, SyntaxError, tokenize.TokenError):
        raise InputError("the header of a NumPy array is damaged") from None
    if dtype.hasobject:
        return None
    return np.frombuffer(content, dtype, math.prod(shape), file.tell()).reshape(shape, order="F" if is_fortran else "C")


def _sparse(stored: Mapping[str, np.ndarray]) -> Sparse:
    """The entries of what `save_npz` wrote. SciPy's own loader trusts the indices, and wrong ones crash it."""
    layout, shape, values = stored["format"].astype(str).item(), stored["shape"], stored["data"]
    if any(stored[name].dtype.kind not in "iu" for name in stored.keys() & _WHOLE_PARTS):
        raise InputError("the sparse matrix is damaged: its shape and indices are not whole numbers")
    if shape.shape != (2,) or shape.min() < 0 or values.dtype.kind not in _NUMBERS:
        raise InputError("the sparse array is not a matrix of numbers with two dimensions")
    height, width = shape.tolist()
    check_entry_count(values.size)
    if layout in ("csr", "csc") and stored.keys() >= {"indptr", "indices"}:
        outer, inner = arrays.expanded(stored["indptr"], values.size), stored["indices"]
        rows, columns = (outer, inner) if layout == "csr" else (inner, outer)
    elif layout == "coo" and ("coords" in stored or stored.keys() >= {"row", "col"}):
        rows, columns = np.atleast_2d(stored["coords"]) if "coords" in stored else (stored["row"], stored["col"])
    elif layout == "dia" and "offsets" in stored:
        diagonals, columns = np.nonzero(values)
        rows, values = columns - stored["offsets"][diagonals], values[diagonals, columns]
        is_inside = (rows >= 0) & (rows < height) & (columns < width)
        rows, columns, values = rows[is_inside], columns[is_inside], values[is_inside]
    elif layout == "bsr" and stored.keys() >= {"indptr", "indices"}:
        blocks, down, across = np.nonzero(values)
        rows = arrays.expanded(stored["indptr"], len(values))[blocks] * values.shape[1] + down
        columns, values = stored["indices"][blocks] * values.shape[2] + across, values[blocks, down, across]
    else:
        raise InputError("the sparse matrix lacks its indices, or has a layout that SciPy does not write")
    return Sparse((height, width), rows, columns, values)
