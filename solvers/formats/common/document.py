"""An unpacked file, as the readers see it."""

import io
from collections.abc import Iterator
from functools import cached_property
from pathlib import PurePosixPath

from solvers.errors import InputError
from solvers.formats.common.decoding import as_utf8, marked_encoding
from solvers.formats.common.options import ReadOptions
from solvers.formats.common.unpacking import CHUNK, Unpacked
from solvers.support import limits
from solvers.support.progress import Progress
from solvers.support.wording import shortened

_HEAD = 2**18
_READ_AT_ONCE = 2**24


class Document:
    def __init__(self, unpacked: Unpacked, options: ReadOptions, progress: Progress) -> None:
        self.stream, self.is_workbook = unpacked.stream, unpacked.is_workbook
        self.options, self.progress = options, progress
        self.ending = PurePosixPath(unpacked.name).suffix.lower()
        self.notes: list[str] = []
        self.warnings: list[str] = []
        self.stream.seek(0)
        start = self.stream.read(_HEAD)
        self.first_bytes = start[:512]
        self.encoding = options.encoding or marked_encoding(start)
        text = start.decode(self.encoding or "utf-8", errors="replace").lstrip("\ufeff")
        self.head = text.replace("\r\n", "\n").replace("\r", "\n")
        """The start of the text, for telling its format."""

    @cached_property
    def data(self) -> bytes:
        """All of the text as UTF-8, with line feeds."""
        self.stream.seek(0)
        raw = self.stream.read(_READ_AT_ONCE)
        if len(raw) == _READ_AT_ONCE:
            # Measuring first keeps a file that unpacks past the limit from taking the memory.
            size = self.stream.seek(0, io.SEEK_END)
            self.stream.seek(0)
            raw = self.stream.read(size)
        return as_utf8(raw, self.encoding, self.notes, self.warnings)

    def chunks(self) -> Iterator[bytes]:
        """The raw bytes, never all in memory."""
        self.stream.seek(0)
        while chunk := self.stream.read(CHUNK):
            self.progress("Reading the file", 0.0)
            yield chunk

    def lines(self) -> Iterator[tuple[int, str]]:
        """Each line with its number, and without its line feed."""
        stream, size = io.BytesIO(self.data), len(self.data)
        for number, line in enumerate(stream, 1):
            if number % 16384 == 0:
                self.progress("Reading the file", stream.tell() / size)
            yield number, line.decode().removesuffix("\n")

    def offset_of_line(self, number: int) -> int:
        offset = 0
        for _ in range(number - 1):
            offset = self.data.find(b"\n", offset) + 1 or len(self.data)
        return offset


def fault(line: int, reason: str) -> InputError:
    return InputError(f"line {line}: {reason}")


def is_count(text: str) -> bool:
    return text.isascii() and text.isdigit() and len(text) < 100


def node_count_in(text: str, line: int) -> int:
    """A header's number of nodes, checked before anything of that size is made."""
    if not is_count(text):
        raise fault(line, f"expected the number of nodes, but found {shortened(text)!r}")
    limits.NODES.check(int(text), f"line {line}: the header's count of {int(text):,}")
    return int(text)


def link_count_in(text: str, line: int) -> int:
    if not is_count(text):
        raise fault(line, f"expected the number of links, but found {shortened(text)!r}")
    limits.LINKS.check(int(text), f"line {line}: the header's count of {int(text):,}")
    return int(text)


def node_number(text: str, count: int, line: int) -> int:
    """The index of a node that the file numbers from 1."""
    if not (is_count(text) and 1 <= int(text) <= count):
        raise fault(line, f"expected a node number from 1 to {count:,}, but found {shortened(text)!r}")
    return int(text) - 1


def as_number(text: object) -> float | None:
    """The value of a number, with a decimal point or comma. None for other text."""
    if not isinstance(text, str) or "_" in text or not any(sign.isdigit() for sign in text):
        return None
    try:
        return float(text.replace(",", ".").replace("−", "-"))
    except ValueError:
        return None
