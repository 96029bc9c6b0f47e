"""Results on standard output, and notes and progress on standard error."""

import argparse
import json
import os
import shlex
import sys
import time
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from typing import Any, TypeVar

from explorer.exports.commands import flag_of, flags_for
from solvers.errors import Answer, InputError
from solvers.scenario.options import with_options_as
from solvers.support.progress import Progress, silent

Item = TypeVar("Item")

_BOLD_YELLOW, _PLAIN = "\x1b[1;33m", "\x1b[0m"


def with_flags(text: str) -> str:
    return with_options_as(text, flag_of)


def note(text: str) -> None:
    print(printable(with_flags(text)), file=sys.stderr)


def ask(question: str, answers: Sequence[Answer], *, as_json: bool) -> None:
    """List the answers below their question, each with the flags that give it."""
    offers = [{"says": each["says"], "flags": flags_for(each["keywords"])} for each in answers]
    for each in offers:
        print(printable(f"  {each['says']} Add {shlex.join(each['flags'])}"), file=sys.stderr)
    if as_json:
        with suppress(InputError, BrokenPipeError), standard_output():  # standard error has the question already
            print(json.dumps({"question": with_flags(question), "answers": offers}))


def warn(text: str) -> None:
    line = f"Warning: {printable(with_flags(text))}"
    has_colours = sys.stderr.isatty() and os.name != "nt" and not os.environ.get("NO_COLOR")
    print(f"{_BOLD_YELLOW}{line}{_PLAIN}" if has_colours else line, file=sys.stderr)


def listed(names: list[str], most: int = 200) -> str:
    more = f", and {len(names) - most:,} more (see --json)" if len(names) > most else ""
    return ", ".join(names[:most]) + more


def report(arguments: argparse.Namespace, fields: Mapping[str, Any], lines: list[str]) -> None:
    if arguments.json:
        doubts = {"warnings": arguments.warnings} if "warnings" in arguments else {}
        whole = {**fields, **doubts}
        whole |= {key: list(map(with_flags, whole[key])) for key in ("notes", "warnings") if key in whole}
        text = json.dumps(whole, allow_nan=False)
    else:
        encoding = sys.stdout.encoding or "utf-8"
        text = "\n".join(map(printable, lines)).encode(encoding, "backslashreplace").decode(encoding)
    with standard_output():
        print(text)


@contextmanager
def standard_output() -> Iterator[None]:
    """Send off what the block writes there, and report a failure such as a full disk."""
    try:
        try:
            yield
        finally:
            sys.stdout.flush()
    except OSError as error:
        # Python would complain again when it flushes on exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError):
            raise
        raise InputError(f"cannot write to standard output: {error.strerror}") from None


def printable(text: str) -> str:
    """Spell out control characters, so that a name from a file cannot break a line or steer the terminal."""
    if text.isprintable():
        return text
    return "".join(sign if sign.isprintable() else repr(sign)[1:-1] for sign in text)


def with_bar(items: Iterable[Item], total: int, done: int = 0) -> Iterable[Item]:
    """Count finished tasks on standard error: live on a terminal, and now and then in a log."""
    from tqdm import tqdm

    return tqdm(items, total=total, initial=done, unit="task", mininterval=0.2 if sys.stderr.isatty() else 30)


@contextmanager
def progress_line() -> Iterator[Progress]:
    """Show on a terminal what is being done, once it takes long enough to wonder."""
    next_time = time.monotonic() + 0.3

    def show(stage: str, share: float) -> None:
        nonlocal next_time
        if time.monotonic() > next_time:
            next_time = time.monotonic() + 0.1
            print(f"\r{stage}: {share:.0%}".ljust(60), end="", file=sys.stderr, flush=True)

    if not sys.stderr.isatty():
        yield silent
        return
    try:
        yield show
    finally:
        print("\r" + " " * 60, end="\r", file=sys.stderr, flush=True)
