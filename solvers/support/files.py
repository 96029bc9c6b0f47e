"""Writing a file so that no failure harms the one that was there, or leaves half of the new one behind."""

import errno
import os
import secrets
import signal
import stat
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import IO

from solvers.errors import InputError

_ENDING_SIGNALS = (signal.SIGTERM,) if sys.platform == "win32" else (signal.SIGTERM, signal.SIGHUP)


def check_writable(path: Path) -> None:
    """Try what `writing_whole` will need, so that a refusal comes before the work and not after it."""
    with failure_reported(path):
        if path.is_dir():
            raise OSError(errno.EISDIR, "it is a folder")
        if not path.parent.is_dir():
            raise OSError(errno.ENOENT, "its folder does not exist")
        # The system lets root write any file, and lets anybody replace one in a folder of their own.
        if path.exists() and not (os.access(path, os.W_OK) and path.stat().st_mode & 0o222):
            raise OSError(errno.EACCES, "it is read-only")
        if not is_stream(path):
            with _draft_for(path.resolve()):
                pass


@contextmanager
def writing_whole(path: Path) -> Iterator[IO[bytes]]:
    """Replace a file only once all of the new one is written. Devices and pipes are written directly."""
    with failure_reported(path):
        if is_stream(path):
            with path.open("wb") as file:
                yield file
        else:
            with _draft_for(target := path.resolve()) as file:
                yield file
                file.close()
                Path(file.name).replace(target)


def is_stream(path: Path) -> bool:
    return path.exists() and not path.is_file()


@contextmanager
def failure_reported(path: Path) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise  # the reader has had enough, which is no fault
    except OSError as error:
        raise InputError(f"cannot write {str(path)!r}: {error.strerror}") from None


@contextmanager
def cleaning_up(clean: Callable[[], None]) -> Iterator[None]:
    """Call `clean` in the end, and also if a signal ends the process, which would run no `finally`."""

    def end(number: int, frame: object) -> None:
        clean()
        signal.signal(number, signal.SIG_DFL)
        signal.raise_signal(number)

    is_main = threading.current_thread() is threading.main_thread()
    fatal = [number for number in _ENDING_SIGNALS if is_main and signal.getsignal(number) == signal.SIG_DFL]
    for number in fatal:
        signal.signal(number, end)
    try:
        yield
    finally:
        clean()
        for number in fatal:
            signal.signal(number, signal.SIG_DFL)


@contextmanager
def _draft_for(target: Path) -> Iterator[IO[bytes]]:
    """A new file beside the target, open to the same people, and removed in the end unless it was renamed."""
    draft, old = target.with_name(f".domset-{secrets.token_hex(4)}.part"), target.stat() if target.exists() else None

    def remove() -> None:
        with suppress(OSError):  # it may never have been made
            draft.unlink()

    with cleaning_up(remove), open(draft, "xb", opener=partial(os.open, mode=0o600 if old else 0o666)) as file:
        if old and sys.platform != "win32":
            # Only root may give a file away, and some file systems have neither owners nor modes.
            for owner, group in ((-1, old.st_gid), (old.st_uid, -1)):
                with suppress(OSError):
                    os.chown(draft, owner, group)
            with suppress(OSError):
                draft.chmod(stat.S_IMODE(old.st_mode))
        yield file
