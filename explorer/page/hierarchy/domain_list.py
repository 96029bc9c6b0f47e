"""The lists of domains beside the hierarchy's map."""

from collections.abc import Callable
from functools import partial
from typing import Any

from explorer.layouts.nesting import Nesting
from explorer.page.components import widgets
from explorer.page.components.layout import box, markup, reveal
from solvers.support.wording import counted, shortened


class DomainList:
    """A button for each domain, with its level and its size. In a trail, each domain lies in the one before."""

    def __init__(self, title: str, on_choice: Callable[[int | None], None], *, is_trail: bool = False) -> None:
        self._on_choice, self._is_trail = on_choice, is_trail
        self._domains: list[int | None] = []
        self.panel = box(f"domains {'trail' if is_trail else 'ranking'}", markup(f"<h3>{title}</h3>"), visible=False)

    def show(self, nesting: Nesting, domains: list[int], current: int | None) -> None:
        entries: list[tuple[Any, str, int]] = [(None, "Whole network", nesting.graph.node_count)] * self._is_trail
        entries += zip(domains, nesting.names_of(domains), nesting.sizes[domains].tolist(), strict=True)
        self._domains, largest = [domain for domain, _, _ in entries], max((size for _, _, size in entries), default=1)
        # The buttons stay and take other labels, so that a keyboard can go on from the one that it pressed.
        if missing := range(len(self.panel) - 1, len(entries)):
            self.panel.extend([widgets.button("", partial(self._choose, place), "badged domain") for place in missing])
        for place, button in enumerate(self.panel[1:]):
            reveal(button, place < len(entries))
            if place >= len(entries):
                continue
            domain, name, size = entries[place]
            level = None if domain is None else nesting.level_of(domain)
            styles = {
                "--badge": "none" if level is None else f'"{level}" / "level {level},"',
                "--size": f'"{size:,}" / ", {counted(size, "node")}"',
                "--share": "0%" if self._is_trail else f"{size / largest:.0%}",
                "--rim": "var(--accent)" if domain == current else "transparent",
                "font-weight": "700" if domain == current else "400",
            }
            button.param.update(label=shortened(name), styles=button.styles | styles)
        self.panel.visible = bool(entries)

    def _choose(self, place: int) -> None:
        if place < len(self._domains):
            self._on_choice(self._domains[place])
