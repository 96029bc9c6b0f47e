"""Cards that stand together where there is room, and take turns where they would crush each other."""

from typing import Any

from explorer.page.components import widgets
from explorer.page.components.fields import Field


class Alternatives:
    """The browser decides whether there is room, by the variables that layout.css sets for `crowding`.

    That is "short" for cards that need a tall window, and "compact" for those crowded only in Present or a frame.
    """

    def __init__(self, cards: dict[str, Any], crowding: str = "short") -> None:
        self._cards, self._titles, self._crowding = list(cards.values()), list(cards), crowding
        self._available, self._gives_way = [True] * len(cards), False
        self._choice = Field(widgets.radio_group(self._options(), "toggle quiet small"), lambda _: self._arrange())
        self.switch = self._choice.panel
        self._arrange()

    def offer(self, available: list[bool], *, gives_way: bool = False) -> None:
        """Say which cards have anything to show. With `gives_way`, even those show only where there is room for all."""
        self._available, self._gives_way = available, gives_way
        self._arrange()

    def choose(self, index: int) -> None:
        self._choice.show(index)
        self._arrange()

    def rename(self, index: int, title: str) -> None:
        if title != self._titles[index]:
            self._titles[index] = title
            self._choice.show(self._choice.value, options=self._options())

    def _options(self) -> dict[str, int]:
        return widgets.options_of(dict(enumerate(self._titles)))

    def _arrange(self) -> None:
        available = [index for index, is_available in enumerate(self._available) if is_available]
        chosen = [self._choice.value] if self._choice.value in available else available[:1]
        for index, card in enumerate(self._cards):
            display = "" if index in chosen and not self._gives_way else f"var(--{self._crowding}-other, flex)"
            card.styles = card.styles | {"display": display if index in available else "none"}
        self.switch.styles = {"display": f"var(--{self._crowding}-switch, none)" if len(available) > 1 else "none"}
