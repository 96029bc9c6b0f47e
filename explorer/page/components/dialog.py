"""A modal dialog. The browser's own element keeps the focus inside, and closes on Escape."""

from typing import Any

import param
from panel.custom import Child

from explorer.page.components.base import Component
from explorer.page.components.layout import box
from explorer.page.components.tree import Tree
from explorer.resources import script, style


class Dialog(Component):
    title = param.String("")
    content = Child()
    open = param.Boolean(False)

    _esm = script("dom", "dialog")
    _stylesheets = [style("controls", "dialog")]

    def __init__(self, title: str, *children: Any, **params: Any) -> None:
        super().__init__(title=title, content=Tree(box("stack", *children)), **params)
