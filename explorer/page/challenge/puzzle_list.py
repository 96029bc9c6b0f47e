"""The list of Challenge's puzzles, with a tick on those that have been solved."""

from collections.abc import Callable, Collection
from functools import partial

from explorer.page.components import widgets
from explorer.page.components.layout import box, markup, paragraph
from explorer.session.puzzles import PUZZLES

_OWN = ""
"""Stands for the page's own network where a puzzle's name would be."""


class PuzzleList:
    def __init__(self, pick: Callable[[str], None]) -> None:
        titles = {name: puzzle.title for name, puzzle in PUZZLES.items()} | {_OWN: "Your network"}
        self._entries = {
            name: box(
                "puzzle", widgets.button(title, partial(pick, name), "badged covering"), markup(classes="indented")
            )
            for name, title in titles.items()
        }
        self.panel = box("puzzles", *self._entries.values())

    def show(self, current: str, solved: Collection[str], about_own: str) -> None:
        for number, (name, entry) in enumerate(self._entries.items(), 1):
            sign, ink, fill = f'"{number if name else "∴"}" / ""', "accent", "paper"
            if name in solved:
                sign, ink, fill = '"✓" / "Solved:"', "paper", "green"
            badge = {"--badge": sign, "--badge-ink": f"var(--{ink})", "--badge-fill": f"var(--{fill})"}
            entry.styles = badge | {"background": "var(--chosen)" if name == current else "none"}
            entry[1].object = paragraph(PUZZLES[name].teaches if name else about_own, "help")
