"""Opening gz, bz2, xz, zip and tar in memory, as one stream that stops at the size limit."""

import bz2
import fnmatch
import gzip
import io
import lzma
import re
import tarfile
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import islice
from pathlib import PurePosixPath
from typing import IO, Any
from zipfile import ZIP_DEFLATED, ZIP_STORED, ZipFile, ZipInfo

from solvers.errors import Doubt, InputError, answer
from solvers.formats.common.other_formats import refuse_zipped
from solvers.support import limits
from solvers.support.progress import Cancelled, Progress
from solvers.support.wording import listed

CHUNK = 2**20
_MOST_MEMBERS, _MOST_OFFERED = 10_000, 30
_COMPRESSIONS: dict[str, tuple[bytes, Any]] = {
    "gzip": (rb"\x1f\x8b", gzip.open),
    "bzip2": (rb"BZh[1-9](1AY&SY|\x17rE8P\x90)", bz2.open),
    "xz": (rb"\xfd7zXZ\x00", lzma.open),
}
_PACKED_ENDING = re.compile(r"\.(gz|gzip|bz2|xz|tgz|tbz2?|txz)$", re.IGNORECASE)
_CLUTTER = re.compile(r"(^|/)(__MACOSX/|\.[^/.]|readme|licen[cs]e|meta\.|ent\.|rel\.|thumbs\.db|desktop\.ini)", re.I)


@dataclass
class Unpacked:
    stream: IO[bytes]
    name: str
    layers: list[str] = field(default_factory=list)
    is_workbook: bool = False
    beside: list[str] = field(default_factory=list)
    """The other files of its archive."""


class SeveralParts(Doubt):
    """Asks for the option `member`, where a file holds several files, sheets, matrices or cases."""

    def __init__(self, whole: str, parts: str, names: list[str]) -> None:
        answers = (answer(f"{name!r}.", member=name) for name in names[:_MOST_OFFERED])
        super().__init__(f"The {whole} holds several {parts} ({listed(names)}). Which is meant?", *answers)
        self.names = names


@contextmanager
def damage_reported(what: str) -> Iterator[None]:
    try:
        yield
    except (InputError, Cancelled, MemoryError):
        raise
    except Exception as error:  # the libraries that unpack have no common type of error for damage
        raise InputError(f"the {what} data is damaged, cut short or protected ({error})") from error


class _Bounded(io.RawIOBase):
    """Wraps a seekable stream, and refuses to go past the limit on unpacked size."""

    def __init__(self, inner: IO[bytes], what: str, progress: Progress) -> None:
        self._inner, self._what, self._progress = inner, what, progress

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        self._progress("Unpacking", 0.0)
        with damage_reported(self._what):
            data = self._inner.read(min(len(buffer), CHUNK))
        limits.UNPACKED_BYTES.check(self._inner.tell(), "the unpacked file")
        buffer[: len(data)] = data
        return len(data)

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        if whence == io.SEEK_END:
            while self.read(CHUNK):
                pass
        target = offset if whence == io.SEEK_SET else self._inner.tell() + offset
        limits.UNPACKED_BYTES.check(target, "the unpacked file")
        with damage_reported(self._what):
            return self._inner.seek(target)


def seekable(file: IO[bytes]) -> IO[bytes]:
    return file if file.seekable() else io.BytesIO(file.read(limits.UNPACKED_BYTES.value + 1))


def unpack(file: IO[bytes], name: str, member: str | None, endings: Collection[str], progress: Progress) -> Unpacked:
    """Peel off layers by their content. `endings` are those that mark a network among an archive's files."""
    file = seekable(file)
    limits.UNPACKED_BYTES.check(file.seek(0, io.SEEK_END), "the file")
    found = Unpacked(file, name)
    while True:
        found.stream.seek(0)
        head = found.stream.read(512)
        found.stream.seek(0)
        kind = _packing(head)
        if kind is None:
            return found
        limits.ARCHIVE_NESTING.check(len(found.layers) + 1, "the archive")
        names: list[str] = []
        with damage_reported(kind):
            if kind in _COMPRESSIONS:
                inner, found.name = _COMPRESSIONS[kind][1](found.stream), _PACKED_ENDING.sub("", found.name)
            elif kind == "tar":
                inner, found.name, names = _from_tar(found.stream, member, endings)
            else:
                archive = ZipFile(found.stream)
                found.is_workbook = "xl/workbook.xml" in archive.namelist()
                is_npz = {PurePosixPath(name).suffix for name in archive.namelist()} == {".npy"}
                if found.is_workbook or is_npz:  # their files belong together
                    _check_entries(archive.infolist(), "the workbook" if found.is_workbook else "the unpacked file")
                    return found
                refuse_zipped(archive.namelist())
                inner, found.name, names = _from_zip(archive, member, endings)
        found.beside += [name for name in names if name != found.name and not _CLUTTER.search(name)]
        found.layers.append(kind)
        found.stream = io.BufferedReader(_Bounded(inner, kind, progress))


def _packing(head: bytes) -> str | None:
    if head.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return "zip"
    if head[257:265] in (b"ustar\x0000", b"ustar  \x00"):
        return "tar"
    return next((kind for kind, (magic, _) in _COMPRESSIONS.items() if re.match(magic, head)), None)


def _from_zip(archive: ZipFile, member: str | None, endings: Collection[str]) -> tuple[IO[bytes], str, list[str]]:
    names = [entry.filename for entry in archive.infolist() if not entry.is_dir()]
    if "content.xml" in names and "mimetype" in names:
        raise InputError("OpenDocument files are not read; save the sheet as xlsx or CSV")
    entry = archive.getinfo(_choose(names, member, endings))
    _check_entries([entry], entry.filename)
    return archive.open(entry), entry.filename, names


def _check_entries(entries: list[ZipInfo], subject: str) -> None:
    limits.UNPACKED_BYTES.check(sum(entry.file_size for entry in entries), subject)
    if any(entry.compress_type not in (ZIP_STORED, ZIP_DEFLATED) for entry in entries):
        # The zip module unpacks the other methods without any bound on one read.
        raise InputError("this zip file uses an unusual compression; pack it again with the usual one, or as gz")


def _from_tar(stream: IO[bytes], member: str | None, endings: Collection[str]) -> tuple[IO[bytes], str, list[str]]:
    archive = tarfile.TarFile(fileobj=stream)
    entries = list(islice(archive, _MOST_MEMBERS + 1))
    if len(entries) > _MOST_MEMBERS:
        raise InputError(f"the archive holds more than {_MOST_MEMBERS:,} files; pack the network alone")
    files = {entry.name: entry for entry in entries if entry.isfile()}
    entry = files[_choose(list(files), member, endings)]
    limits.UNPACKED_BYTES.check(entry.size, entry.name)
    return archive.extractfile(entry) or io.BytesIO(), entry.name, list(files)


def _choose(names: list[str], member: str | None, endings: Collection[str]) -> str:
    def ending(name: str) -> str:
        return PurePosixPath(_PACKED_ENDING.sub("", name)).suffix.lower()

    useful = [name for name in names if not _CLUTTER.search(name)]
    if member and len(useful) != 1:
        exact = [name for name in names if member in (name, PurePosixPath(name).name)]
        matches = exact or sorted(name for name in useful if fnmatch.fnmatchcase(name.lower(), member.lower()))
        if not matches:
            raise InputError(f"the archive has no file {member!r}; it holds {listed(names)}")
        return matches[0]
    likely = [name for name in useful if PurePosixPath(name).name.startswith("out.") or ending(name) in endings]
    candidates = likely or useful
    if not candidates:
        raise InputError("the archive holds no file that could be a network")
    if len(candidates) > 1:
        raise SeveralParts("archive", "files", candidates)
    return candidates[0]
