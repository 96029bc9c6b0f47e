"""The fast path for lines that start with two plain whole numbers.

At any other line it gives up, and the caller's slower parser reads the file or says what is wrong with it.
"""

import numpy as np

from solvers.formats.common.document import Document
from solvers.support import limits
from solvers.support.jit import kernel

_LINKS_PER_CHUNK = 1_000_000
_NEWLINE, _SPACE, _TAB, _ZERO, _NINE = b"\n \t09"


def scan_pairs(
    document: Document,
    line: int,
    *,
    comments: bytes,
    separator: str = " ",
    lead: str = "",
    zeros: np.ndarray | None = None,
) -> np.ndarray | None:
    """The first two numbers of each line from `line` on, of shape (M, 2), or None.

    Lines that start with one of `comments` are skipped. `lead` is a letter that starts each link's line.
    `zeros` has a flag for each column after the two, which is set if some cell there has no digit but 0.
    """
    data, position = np.frombuffer(document.data, np.uint8), document.offset_of_line(line)
    is_comment = np.zeros(256, bool)
    is_comment[list(comments)] = True
    # Pages of an empty array cost nothing until they are written.
    pairs = np.empty((min(document.data.count(b"\n", position), limits.LINKS.value) + 1, 2), np.int64)
    count, zeros = 0, np.zeros(0, bool) if zeros is None else zeros
    while position < len(data) and count < len(pairs):
        document.progress("Reading the file", position / len(data))
        chunk = pairs[count : count + _LINKS_PER_CHUNK]
        position, added = _scan(data, position, is_comment, ord(separator), ord(lead or "\0"), chunk, zeros)
        if position < 0:
            return None
        count += added
    limits.LINKS.check(count, "the network")
    return pairs[:count]


def renumbered(pairs: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The distinct numbers in rising order, and the pairs as indices into them."""
    largest = int(pairs.max(initial=0))
    if largest > 4 * pairs.size + 1000:
        names = np.unique(pairs)
        limits.NODES.check(len(names), "the network")
        indices = np.empty(pairs.shape, np.int32)
        for start in range(0, len(pairs), _LINKS_PER_CHUNK):
            indices[start : start + _LINKS_PER_CHUNK] = np.searchsorted(names, pairs[start : start + _LINKS_PER_CHUNK])
        return names, indices
    present = np.zeros(largest + 1, bool)
    present[pairs.ravel()] = True
    limits.NODES.check(int(np.count_nonzero(present)), "the network")
    return np.flatnonzero(present), (np.cumsum(present, dtype=np.int32) - 1)[pairs]


def from_one(pairs: np.ndarray | None, rows: int, columns: int) -> np.ndarray | None:
    """Pairs that are numbered from 1, as indices. None if any is out of range."""
    if pairs is None or (len(pairs) and (pairs.min() < 1 or pairs[:, 0].max() > rows or pairs[:, 1].max() > columns)):
        return None
    return np.subtract(pairs, 1, dtype=np.int32)


@kernel
def _scan(
    data: np.ndarray,
    position: int,
    is_comment: np.ndarray,
    separator: int,
    lead: int,
    pairs: np.ndarray,
    zeros: np.ndarray,
) -> tuple[int, int]:
    count = 0
    while position < len(data) and count < len(pairs):
        position = _skip_blanks(data, position, separator)
        if position < len(data) and data[position] != _NEWLINE and not is_comment[data[position]]:
            if lead:
                if data[position] != lead:
                    return -1, 0
                position = _skip_blanks(data, position + 1, separator)
            for end in range(2):
                start, value = position, np.int64(0)
                while position < len(data) and _ZERO <= data[position] <= _NINE:
                    value = 10 * value + np.int64(data[position]) - _ZERO
                    position += 1
                digits, after = position - start, position
                # 007 is a name of its own, and more than 18 digits would overflow.
                if not 0 < digits <= 18 or (digits > 1 and data[start] == _ZERO):
                    return -1, 0
                pairs[count, end] = value
                position = _skip_blanks(data, position, separator)
                if position == len(data) or data[position] == _NEWLINE:
                    continue
                if separator != _SPACE and data[position] == separator:
                    position = _skip_blanks(data, position + 1, separator)
                elif separator != _SPACE or position == after:
                    return -1, 0
            count += 1
            for column in range(len(zeros)):
                is_zero = True
                while position < len(data) and data[position] != _NEWLINE and data[position] != separator:
                    if data[position] == _TAB and separator == _SPACE:
                        break
                    is_zero &= not _ZERO < data[position] <= _NINE
                    position += 1
                zeros[column] |= is_zero
                if position < len(data) and data[position] != _NEWLINE:
                    position = _skip_blanks(data, position + 1, separator)
        while position < len(data) and data[position] != _NEWLINE:
            position += 1
        position += 1
    return position, count


@kernel
def _skip_blanks(data: np.ndarray, position: int, separator: int) -> int:
    while position < len(data) and (data[position] == _SPACE or (data[position] == _TAB and separator != _TAB)):
        position += 1
    return position
