"""A sweep's CSV file, which is saved row by row and can be resumed."""

import csv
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
        self._file = file
        file.seek(0)
        content, header = file.read(), _line(COLUMNS)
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
        self._file.write(line)
        self._file.flush()
        os.fsync(self._file.fileno())


def _line(cells: Iterable[str]) -> bytes:
    return (",".join(cells) + "\n").encode()  # no cell holds a comma or a quote


@contextmanager
def open_results(path: Path) -> Iterator[Results]:
    try:
        file = path.open("a+b")
    except OSError as error:
        raise InputError(f"cannot write {str(path)!r}: {error.strerror}") from None
    with file:
        try:
            with suppress(ImportError):  # Windows has no such lock
                import fcntl

                fcntl.lockf(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except (BlockingIOError, PermissionError):
            raise InputError(f"another sweep is writing {str(path)!r}") from None
        yield Results(file, str(path))
