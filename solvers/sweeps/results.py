"""A sweep's CSV file, which is saved row by row and can be resumed."""

import csv
import errno
import io
import os
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import IO

from solvers.errors import InputError
from solvers.support.files import failure_reported, is_stream, writing_whole
from solvers.sweeps.findings import Findings, knob_cells
from solvers.sweeps.plan import SHAPES, Key, Task
from solvers.sweeps.rows import COLUMNS, EXTRAS, FIRST_COLUMNS, Row, as_csv, columns_for, key_of

Finished = Iterable[tuple[Task, Row | InputError]]

_CANNOT_SYNC = (errno.EINVAL, errno.ENOSYS, errno.ENOTSUP, errno.EBADF)
"""How pipes, devices and some file systems answer."""
_SECONDS_BETWEEN_SYNCS = 1
"""Each row is handed to the system at once. Waiting for the disk each time would take longer than a small run."""


def complete(findings: Findings, path: Path, run: Callable[[Findings], Finished]) -> Findings:
    """Add the file's rows, have `run` do the tasks that are then missing, and save their rows as they come."""
    with open_results(path, columns_for(findings.sweeps)) as results:
        findings, knobs, more = findings.with_outcomes(results.rows.items()), knob_cells(findings.sweeps), []
        for task, outcome in run(findings):
            more.append((task.key, outcome))
            if isinstance(outcome, dict):
                results.add(knobs[task.key] | outcome)
        results.sync()
        return findings.with_outcomes(more)


class Results:
    """The rows of a sweep's file, by the key of their task.

    A file may lack columns, such as those of later releases. It gets them once a row needs one.
    """

    def __init__(self, file: IO[bytes], path: Path, columns: tuple[str, ...]) -> None:
        self._file, self._path, self._wanted, self._next_sync = file, path, columns, 0.0
        content, header = b"", as_csv([columns])
        if file.readable():  # a pipe or a device has nothing to resume
            file.seek(0)
            content = file.read()
        try:
            lines = list(csv.reader(io.StringIO(content.decode("utf-8-sig"), newline="")))
        except (UnicodeDecodeError, csv.Error):
            lines = [[]]
        if not header.startswith(content) and not (lines and _is_header(lines[0])):
            raise InputError(f"{path} exists and is not a sweep's file; choose another name")
        self._columns = tuple(lines[0]) if b"\n" in content else columns
        is_torn = bool(content) and not content.endswith(b"\n")
        self._all: list[Row] = []
        for number, cells in enumerate(lines[1 : len(lines) - is_torn], 2):
            if cells and len(cells) != len(self._columns):
                raise InputError(
                    f"{path}, line {number}: expected {len(self._columns)} cells; mend or delete that line"
                )
            if cells:
                self._all.append(dict(zip(self._columns, cells, strict=True)))
        self.rows: dict[Key, Row] = {key_of(row): row for row in self._all}
        if is_torn:  # by an interruption in mid-row, so that task runs again
            file.truncate(content.rfind(b"\n") + 1)
        if b"\n" not in content:
            self._append(header)

    def add(self, row: Row) -> None:
        if any(cell and name not in self._columns and name not in EXTRAS for name, cell in row.items()):
            self._widen()
        self._all.append(row)
        self._append(as_csv([[row.get(name, "") for name in self._columns]]))

    def sync(self) -> None:
        with failure_reported(self._path):
            _sync(self._file)
        self._next_sync = time.monotonic() + _SECONDS_BETWEEN_SYNCS

    def close(self) -> None:
        with suppress(OSError):  # closing tries a failed write again
            self._file.close()

    def _widen(self) -> None:
        """Write a copy with all columns and swap it in, so that an interruption leaves one whole file or the other."""
        columns = tuple(dict.fromkeys([*COLUMNS, *self._columns, *self._wanted]))
        with writing_whole(self._path) as file:
            file.write(as_csv([columns, *([row.get(name, "") for name in columns] for row in self._all)]))
            _sync(file)
            if sys.platform == "win32":  # which cannot replace an open file
                self.close()
        self.close()
        with failure_reported(self._path):
            self._file, self._columns = self._path.open("a+b"), columns
            _lock(self._file, str(self._path))

    def _append(self, line: bytes) -> None:
        with failure_reported(self._path):
            self._file.write(line)
            self._file.flush()
        if time.monotonic() > self._next_sync:
            self.sync()


def _is_header(cells: list[str]) -> bool:
    first = [name for name in FIRST_COLUMNS if name in cells or name not in SHAPES]
    return cells[: len(first)] == first


def _sync(file: IO[bytes]) -> None:
    file.flush()
    try:
        os.fsync(file.fileno())
    except OSError as error:
        if error.errno not in _CANNOT_SYNC:
            raise


@contextmanager
def open_results(path: Path, columns: tuple[str, ...]) -> Iterator[Results]:
    """A sweep only adds rows, so it may write whatever the system lets it."""
    with failure_reported(path):
        file = path.open("wb" if is_stream(path) else "a+b")
    try:
        with failure_reported(path):
            if not is_stream(path):
                _lock(file, str(path))
            results = Results(file, path, columns)
        with closing(results):  # which by then may hold another file
            yield results
    finally:
        with suppress(OSError):  # closing tries a failed write again
            file.close()


def _lock(file: IO[bytes], name: str) -> None:
    try:
        import fcntl

        fcntl.lockf(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except (BlockingIOError, PermissionError):
        raise InputError(f"another sweep is writing {name!r}") from None
    except (ImportError, OSError):
        pass  # Windows has no such lock, and neither have many clusters' file systems
