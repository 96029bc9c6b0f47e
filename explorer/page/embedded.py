"""The explorer inside a notebook, or another's Panel app."""

from typing import Any

import panel as pn

from explorer.background.session import Session
from explorer.page.components.widgets import EXTENSIONS
from explorer.page.shell import Shell
from explorer.session.address import Address
from explorer.session.request import Request


class Explorer(pn.viewable.Viewer):
    """Each output or layout that it is put in gets an explorer of its own."""

    def __init__(self, request: Request, *, has_chosen_method: bool, height: int) -> None:
        super().__init__()
        self._address = Address(request, named=frozenset({"network", "method"} if has_chosen_method else {"network"}))
        self._height = height

    def __panel__(self) -> Any:
        if pn.state.curdoc and pn.state.curdoc.session_context:
            pn.extension(*EXTENSIONS)
        return Shell(Session(is_embedded=True), self._address, f"{self._height}px").page

    def show(self, *args: Any, **kwargs: Any) -> Any:
        """As for any Panel object, but each visitor gets an explorer of their own."""
        return pn.panel(self.__panel__).show(*args, **kwargs)
