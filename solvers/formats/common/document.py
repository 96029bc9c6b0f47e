"""An unpacked file, as the readers see it."""

import codecs
import io
from collections.abc import Iterator
from functools import cached_property
from pathlib import PurePosixPath
from typing import Literal

import chardet

from solvers.errors import Answer, Doubt, InputError, answer
from solvers.formats.common.cells import is_count
from solvers.formats.common.options import ReadOptions
from solvers.formats.common.unpacking import CHUNK, Unpacked
from solvers.support import limits
from solvers.support.progress import Progress
from solvers.support.wording import shortened

_HEAD = 2**18
_READ_AT_ONCE = 2**24
_ENCODINGS = (
    "ascii", "utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "cp1250", "cp1251", "cp1253",
    "cp1255", "cp1256", "mac_roman", "cp850", "koi8_r", "cp932", "euc_jis_2004", "gb18030", "big5", "cp949",
)  # fmt: skip
_MOST_OFFERED_GRAPHS = 8


class Document:
    def __init__(self, unpacked: Unpacked, options: ReadOptions, progress: Progress) -> None:
        self.stream, self.is_workbook = unpacked.stream, unpacked.is_workbook
        self.options, self.progress = options, progress
        self.ending = PurePosixPath(unpacked.name).suffix.lower()
        self.warnings: list[str] = []
        self.stream.seek(0)
        start = self.stream.read(_HEAD)
        self.first_bytes, self.head_encoding = start[:512], self._encoding_of(start)
        text = start.decode(self.head_encoding, errors="replace").lstrip("\ufeff")
        self.head = text.replace("\r\n", "\n").replace("\r", "\n")
        """The start of the text, for telling its format."""

    def _encoding_of(self, sample: bytes) -> str:
        if self.options.encoding:
            return self.options.encoding
        found = chardet.detect(sample, include_encodings=_ENCODINGS, max_bytes=len(sample) or 1, compat_names=False)
        return found["encoding"] or "utf-8"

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
        # Plain ASCII says nothing about a code page, and ten million lines of it would keep the library for a second.
        pieces = (raw[start : start + CHUNK] for start in range(0, len(raw), CHUNK))
        sample = next((piece for piece in pieces if not piece.isascii()), None)
        encoding = self._encoding_of(sample) if sample else self.head_encoding
        return _with_line_feeds(raw if encoding == "ascii" and not sample else self._as_utf8(raw, encoding))

    def _as_utf8(self, raw: bytes, encoding: str) -> bytes:
        try:
            text = raw.decode(encoding)
        except UnicodeError as error:
            if 0 in raw[:_HEAD] and "16" not in encoding:
                raise InputError("this is not a text file, nor an archive or workbook that can be read") from None
            line = raw.count(b"\n", 0, getattr(error, "start", 0)) + 1
            answers = (answer(f"It is {name}.", encoding=name) for name in ("latin-1", "mac_roman", "cp850"))
            raise Doubt(f"line {line}: the text is not valid {encoding}. What is its encoding?", *answers) from None
        if not (self.options.encoding or encoding.startswith("utf")):
            self.warnings.append(
                f"The text is not UTF-8, and was read as {encoding}. If names look wrong, say which “encoding” it has."
            )
        return text.encode(errors="replace")

    @property
    def wanted_graph(self) -> int:
        """For files that may hold several. Unless `member` is a number, it has named a file in an archive."""
        return int(self.options.member or "") if is_count(self.options.member or "") else 1

    def check_wanted_graph(self, total: int, notes: list[str], *others: Answer) -> None:
        """Ask which of `total` graphs is meant, unless `member` says so. `others` are further answers."""
        if total and not 1 <= self.wanted_graph <= total:
            raise InputError(f"there is no graph {self.wanted_graph}; it holds {total:,}, counted from 1")
        if total > 1 and not is_count(self.options.member or ""):
            numbers = range(1, min(total, _MOST_OFFERED_GRAPHS) + 1)
            answers = (answer(f"Graph {number}.", member=number) for number in numbers)
            raise Doubt(f"The file holds {total:,} graphs. Which one is meant?", *answers, *others)
        if total > 1:
            notes.append(f"graph {self.wanted_graph:,} of {total:,}")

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


def _with_line_feeds(data: bytes) -> bytes:
    while data.startswith(codecs.BOM_UTF8):
        data = data[3:]
    if b"\r" in data:
        # Doubled returns come from Windows programs that translate line ends twice.
        data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if 0xEF in data:  # files joined end to end have a byte order mark at the start of a line
        data = data.replace(b"\n" + codecs.BOM_UTF8, b"\n")
    data = data.rstrip(b"\x00\x1a")
    if (offset := data.find(0)) >= 0:
        raise fault(data.count(b"\n", 0, offset) + 1, "binary data, where text was expected")
    return data


def fault(line: int, reason: str) -> InputError:
    return InputError(f"line {line}: {reason}")


def count_in(text: str, line: int, things: Literal["nodes", "links"]) -> int:
    """A header's number of nodes or links, checked before anything of that size is made."""
    if not is_count(text):
        raise fault(line, f"expected the number of {things}, but found {shortened(text)!r}")
    limit = limits.NODES if things == "nodes" else limits.LINKS
    limit.check(int(text), f"line {line}: the header's count of {int(text):,}")
    return int(text)


def check_link_count(announced: int, found: int, options: ReadOptions) -> None:
    if found < announced:
        question = f"{announced:,} links are announced, but the file ends after {found:,}. Was it cut short?"
        options.reach.ask("count", question, "No, these are all the links.")


def node_number(text: str, count: int, line: int) -> int:
    """The index of a node that the file numbers from 1."""
    if not (is_count(text) and 1 <= int(text) <= count):
        raise fault(line, f"expected a node number from 1 to {count:,}, but found {shortened(text)!r}")
    return int(text) - 1
