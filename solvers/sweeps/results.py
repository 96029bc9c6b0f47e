"""A sweep's CSV file, which is saved row by row and can be resumed."""

import csv
import errno
import io
import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

from solvers.errors import InputError
from solvers.sweeps.plan import COLUMNS, KEYS, Row, Task, run_task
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
    """The rows of a sweep's file, by the key of their task."""

    def __init__(self, file: IO[bytes], name: str) -> None:
        self._file, self._name = file, name
        content, header = b"", _line(COLUMNS)
        if file.readable():  # a pipe or a device has nothing to resume
            file.seek(0)
            content = file.read()
        try:
            rows = list(csv.reader(io.StringIO(content.decode("utf-8-sig"), newline="")))
        except (UnicodeDecodeError, csv.Error):
            rows = [[]]
        if not header.startswith(content) and rows[:1] != [list(COLUMNS)]:
            raise InputError(f"{name} exists and is not a sweep's file; choose another name")
        is_torn = bool(content) and not content.endswith(b"\n")
        self.rows: dict[tuple[str, ...], Row] = {}
        for number, cells in enumerate(rows[1 : len(rows) - is_torn], 2):
            if cells and len(cells) != len(COLUMNS):
                raise InputError(f"{name}, line {number}: expected {len(COLUMNS)} cells; mend or delete that line")
            if cells:
                self.rows[tuple(cells[: len(KEYS)])] = dict(zip(COLUMNS, cells, strict=True))
        if is_torn:  # by an interruption in mid-row, so that task runs again
            file.truncate(content.rfind(b"\n") + 1)
        if b"\n" not in content:
            self._append(header)

    def add(self, row: Row) -> None:
        key = tuple(row[name] for name in KEYS)
        if key not in self.rows:
            self.rows[key] = row
            self._append(_line(row[name] for name in COLUMNS))

    def _append(self, line: bytes) -> None:
        with _failure_reported(self._name):
            self._file.write(line)
            self._file.flush()
            try:
                os.fsync(self._file.fileno())
            except OSError as error:
                if error.errno not in _CANNOT_SYNC:
                    raise


def _line(cells: Iterable[str]) -> bytes:
    return (",".join(cells) + "\n").encode()  # no cell holds a comma or a quote


@contextmanager
def open_results(path: Path) -> Iterator[Results]:
    with _failure_reported(str(path)):
        is_stream = path.exists() and not path.is_file()
        file = path.open("wb" if is_stream else "a+b")
    try:
        with _failure_reported(str(path)):
            if not is_stream:
                _lock(file, str(path))
            results = Results(file, str(path))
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


@contextmanager
def _failure_reported(name: str) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise  # the reader has had enough, which is no fault
    except OSError as error:
        raise InputError(f"cannot write {name!r}: {error.strerror}") from None
