"""The errors that a caller can cause: input that cannot be used, and input that can be read in several ways."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, TypedDict


class Answer(TypedDict):
    """One way to read a doubtful input: what it means, and the options that choose it."""

    says: str
    keywords: dict[str, Any]


class InputError(ValueError):
    """A network, file or option that cannot be used. The message is one line, written for the user.

    If the message is a question, `answers` lists the possible readings. Each is a dict, in which "says" is a
    sentence, and "keywords" are to be added to the call that raised the error. Otherwise the list is empty.
    """

    answers: Sequence[Answer] = ()


class Doubt(InputError):
    """Input with several plausible readings, which would give different problems."""

    def __init__(self, question: str, *answers: Answer) -> None:
        super().__init__(question)
        self.answers = list(answers)


def answer(says: str, **keywords: Any) -> Answer:
    return {"says": says, "keywords": keywords}


def entries_of(given: Any) -> tuple[Any, ...]:
    """The value of an option that is repeated, which may be given as one entry or as several."""
    if given is None or (isinstance(given, str) and not given):
        return ()
    return tuple(given) if isinstance(given, list | tuple | set) else (given,)


@contextmanager
def prefixed(subject: str) -> Iterator[None]:
    """Begin the message of any error with what it is about."""
    try:
        yield
    except InputError as error:
        error.args = (f"{subject}: {error}",)
        raise
