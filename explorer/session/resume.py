"""What a tab takes across a lost connection, beyond what a shared link holds."""

import json
from dataclasses import asdict, dataclass

from solvers.errors import InputError


@dataclass(frozen=True)
class Kept:
    presenting: bool = False
    table: bool = False
    lesson: str = ""
    """Its title."""
    lesson_step: int = 0
    moves: tuple[int, ...] = ()
    """The nodes that are occupied in Challenge."""
    had_upload: bool = False
    finished_lessons: tuple[str, ...] = ()
    solved_puzzles: tuple[str, ...] = ()
    """These two are of this visit. The browser remembers those of earlier ones, if it may."""

    @classmethod
    def parse(cls, text: str) -> "Kept":
        try:
            given = json.loads(text)
            kept = cls(**given | {name: tuple(value) for name, value in given.items() if isinstance(value, list)})
        except (ValueError, TypeError, AttributeError, RecursionError):
            raise InputError("it is damaged") from None
        has_its_types = all(type(value) is type(getattr(cls, name)) for name, value in vars(kept).items())
        if not (
            has_its_types
            and all(type(number) is int and number >= 0 for number in (kept.lesson_step, *kept.moves))
            and all(type(name) is str for name in (*kept.finished_lessons, *kept.solved_puzzles))
        ):
            raise InputError("it is damaged")
        return kept

    def __str__(self) -> str:
        changed = {name: value for name, value in asdict(self).items() if value != getattr(Kept, name)}
        return json.dumps(changed, separators=(",", ":"))
