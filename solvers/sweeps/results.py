"""A sweep's CSV file, which is saved row by row and can be resumed."""

import csv
import errno
import io
import os
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import IO

from solvers.errors import InputError
from solvers.support.files import failure_reported, is_stream, writing_whole
from solvers.sweeps.plan import COLUMNS, KEYS, SHAPES, Row, Task, run_task
from solvers.sweeps.workers import Workers

Finished = Iterable[tuple[Task, Row]]

_CANNOT_SYNC = (errno.EINVAL, errno.ENOSYS, errno.ENOTSUP, errno.EBADF)
"""How pipes, devices and some file systems answer."""


def complete(
    tasks: list[Task], path: Path, workers: Workers, counting: Callable[[Finished, int, int], Finished]
) -> list[Row]:
    """Run the tasks that the file lacks, and return the rows of all.

    `counting` passes the finished tasks on, and is told how many there are in all and how many were done before.
    """
    with open_results(path) as results:
        missing = [task for task in tasks if task.key not in results.rows]
        for _, row in counting(workers.map(run_task, missing), len(tasks), len(tasks) - len(missing)):
            results.add(row)
        return [results.rows[task.key] for task in tasks]


class Results:
    """The rows of a sweep's file, by the key of their task.

    A file from an earlier release lacks the columns of later models. It gets them once a row needs one.
    """

    def __init__(self, file: IO[bytes], path: Path) -> None:
        self._file, self._path = file, path
        content, header = b"", _line(COLUMNS)
        if file.readable():  # a pipe or a device has nothing to resume
            file.seek(0)
            content = file.read()
        try:
            rows = list(csv.reader(io.StringIO(content.decode("utf-8-sig"), newline="")))
        except (UnicodeDecodeError, csv.Error):
            rows = [[]]
        if not header.startswith(content) and not (rows and _is_header(rows[0])):
            raise InputError(f"{path} exists and is not a sweep's file; choose another name")
        self._columns = tuple(rows[0]) if b"\n" in content else COLUMNS
        is_torn = bool(content) and not content.endswith(b"\n")
        self.rows: dict[tuple[str, ...], Row] = {}
        for number, cells in enumerate(rows[1 : len(rows) - is_torn], 2):
            if cells and len(cells) != len(self._columns):
                raise InputError(
                    f"{path}, line {number}: expected {len(self._columns)} cells; mend or delete that line"
                )
            if cells:
                row = dict.fromkeys(COLUMNS, "") | dict(zip(self._columns, cells, strict=True))
                self.rows[_key(row)] = row
        if is_torn:  # by an interruption in mid-row, so that task runs again
            file.truncate(content.rfind(b"\n") + 1)
        if b"\n" not in content:
            self._append(header)

    def add(self, row: Row) -> None:
        if _key(row) not in self.rows:
            if any(row[name] for name in SHAPES if name not in self._columns):
                self._widen()
            self.rows[_key(row)] = row
            self._append(_line(row[name] for name in self._columns))

    def close(self) -> None:
        with suppress(OSError):  # closing tries a failed write again
            self._file.close()

    def _widen(self) -> None:
        """Write a copy with all columns and swap it in, so that an interruption leaves one whole file or the other."""
        lines = [_line(COLUMNS), *(_line(row[name] for name in COLUMNS) for row in self.rows.values())]
        with writing_whole(self._path) as file:
            _save(file, b"".join(lines))
            if sys.platform == "win32":  # which cannot replace an open file
                self.close()
        self.close()
        with failure_reported(self._path):
            self._file, self._columns = self._path.open("a+b"), COLUMNS
            _lock(self._file, str(self._path))

    def _append(self, line: bytes) -> None:
        with failure_reported(self._path):
            _save(self._file, line)


def _is_header(cells: list[str]) -> bool:
    return cells == [name for name in COLUMNS if name in cells or name not in SHAPES]


def _key(row: Row) -> tuple[str, ...]:
    return tuple(row[name] for name in KEYS)


def _save(file: IO[bytes], content: bytes) -> None:
    file.write(content)
    file.flush()
    try:
        os.fsync(file.fileno())
    except OSError as error:
        if error.errno not in _CANNOT_SYNC:
            raise


def _line(cells: Iterable[str]) -> bytes:
    return (",".join(cells) + "\n").encode()  # no cell holds a comma or a quote


@contextmanager
def open_results(path: Path) -> Iterator[Results]:
    """A sweep only adds rows, so it may write whatever the system lets it."""
    with failure_reported(path):
        file = path.open("wb" if is_stream(path) else "a+b")
    try:
        with failure_reported(path):
            if not is_stream(path):
                _lock(file, str(path))
            results = Results(file, path)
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
