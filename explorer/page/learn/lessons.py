"""Lessons, read from the TOML files in `assets/lessons` and in any folder of a teacher's."""

import re
import tomllib
from dataclasses import dataclass, field, replace
from functools import cache
from html import escape
from pathlib import Path
from typing import Any

from explorer.resources import ASSETS
from explorer.session.address import read_address
from solvers.errors import InputError

_folders = [ASSETS / "lessons"]


@dataclass(frozen=True)
class Step:
    title: str
    view: str
    """What to show, written as the query of a shared link."""
    text: str
    question: str
    task: str
    answer: str
    facts: list[dict[str, Any]] = field(default_factory=list)
    """The numbers that the step quotes, for the tests to check."""


@dataclass(frozen=True)
class Lesson:
    title: str
    summary: str
    steps: list[Step]
    cover: int | None = None
    """The number of the step whose view is the lesson's picture."""

    @property
    def thumbnail_step(self) -> Step:
        """Unless one is named, the middle one: the first only sets the scene, and the last would tell the ending."""
        return self.steps[(self.cover or (len(self.steps) + 1) // 2) - 1]


def read_lesson(path: Path) -> Lesson:
    try:
        content = tomllib.loads(path.read_text("utf-8-sig"))
        content["steps"] = [Step(**step) for step in content.get("steps", [])]
        lesson = Lesson(**content)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(f"{path.name}: {error}") from None
    if not lesson.steps:
        raise InputError(f"{path.name}: it has no [[steps]]")
    if lesson.cover is not None and (type(lesson.cover) is not int or not 1 <= lesson.cover <= len(lesson.steps)):
        raise InputError(f"{path.name}: cover must be the number of a step, from 1 to {len(lesson.steps)}")
    for number, step in enumerate(lesson.steps, 1):
        if problems := read_address(step.view).problems:
            raise InputError(f"{path.name}, step {number}: {problems[0]}")
    return lesson


def offer_lessons(folder: Path) -> list[str]:
    """Add a folder's lessons after the others, and return the problems with any. Each visit reads them anew."""
    if not any(folder.glob("*.toml")):
        raise InputError(f"{str(folder)!r} is no folder with lessons, which are files that end in .toml")
    _folders.append(folder.absolute())
    return all_lessons()[1]


def all_lessons() -> tuple[list[Lesson], list[str]]:
    """In the order of their file names, and the problems with those that cannot be read."""
    lessons, problems = list[Lesson](), []
    for path in (each for folder in _folders for each in sorted(folder.glob("*.toml"), key=_in_natural_order)):
        try:
            if (lesson := read_lesson(path)).title in (each.title for each in lessons):
                lesson = replace(lesson, title=f"{lesson.title} ({path.stem})")  # links name a lesson by its title
            lessons.append(lesson)
        except InputError as error:
            problems.append(str(error))
    return lessons, problems


def _in_natural_order(path: Path) -> list[str]:
    """So that 10 comes after 9."""
    return [piece.zfill(20) if piece.isdigit() else piece for piece in re.split("([0-9]+)", path.name)]


def as_html(markdown: str) -> str:
    """Equations between dollar signs become MathML, which browsers typeset with no script or font to fetch."""
    return str(_renderer().render(markdown))


@cache
def _renderer() -> Any:
    from latex2mathml.converter import convert
    from markdown_it import MarkdownIt
    from mdit_py_plugins.dollarmath import dollarmath_plugin

    def typeset(tex: str, options: dict[str, Any]) -> str:
        try:
            return convert(tex, display="block" if options["display_mode"] else "inline")
        except Exception:  # the library has one error type for each kind of slip, and no common one
            return f"<code>{escape(tex)}</code>"

    return MarkdownIt("commonmark", {"html": False}).use(dollarmath_plugin, renderer=typeset)
