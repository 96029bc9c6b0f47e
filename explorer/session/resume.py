"""What a tab takes across a reload or a lost connection, beyond what a shared link holds."""

import json
from dataclasses import asdict, dataclass

from solvers.errors import InputError

ACHIEVEMENTS = ("finished_lessons", "solved_puzzles")


@dataclass(frozen=True)
class Resume:
    presenting: bool = False
    table: bool = False
    lesson: str = ""
    """Its title."""
    lesson_step: int = 0
    moves: tuple[int, ...] = ()
    """The nodes that are occupied in Challenge."""
    witnesses: tuple[int, ...] = ()
    had_upload: bool = False
    """Only earlier releases write this."""
    finished_lessons: tuple[str, ...] = ()
    solved_puzzles: tuple[str, ...] = ()
    is_welcomed: bool | None = None
    """Whether the first lesson was taken or declined. None until the browser, which stores these three, says."""

    @property
    def game(self) -> tuple[tuple[int, ...], ...]:
        """Empty if there is none."""
        return (self.moves, self.witnesses) if self.moves or self.witnesses else ()

    @classmethod
    def parse(cls, text: str) -> "Resume":
        try:
            given = json.loads(text)
            resume = cls(**given | {name: tuple(value) for name, value in given.items() if isinstance(value, list)})
        except (ValueError, TypeError, AttributeError, RecursionError):
            raise InputError("it is damaged") from None
        has_its_types = all(type(value) is type(getattr(cls, name)) for name, value in vars(resume).items())
        if not (
            has_its_types
            and all(
                type(number) is int and number >= 0 for number in (resume.lesson_step, *resume.moves, *resume.witnesses)
            )
            and all(type(name) is str for name in (*resume.finished_lessons, *resume.solved_puzzles))
        ):
            raise InputError("it is damaged")
        return resume

    def __str__(self) -> str:
        changed = {name: value for name, value in asdict(self).items() if value and name != "is_welcomed"}
        return json.dumps(changed, separators=(",", ":"))
