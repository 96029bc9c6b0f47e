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

    @classmethod
    def parse(cls, text: str) -> "Kept":
        try:
            given = json.loads(text)
            kept = cls(**given | {"moves": tuple(given.get("moves", ()))})
        except (ValueError, TypeError, AttributeError, RecursionError):
            raise InputError("it is damaged") from None
        has_its_types = all(type(value) is type(getattr(cls, name)) for name, value in vars(kept).items())
        if not has_its_types or not all(
            type(number) is int and number >= 0 for number in (kept.lesson_step, *kept.moves)
        ):
            raise InputError("it is damaged")
        return kept

    def __str__(self) -> str:
        changed = {name: value for name, value in asdict(self).items() if value != getattr(Kept, name)}
        return json.dumps(changed, separators=(",", ":"))
