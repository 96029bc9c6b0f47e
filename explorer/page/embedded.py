"""The explorer inside a notebook, or another's Panel app."""

from typing import Any

import panel as pn

from explorer.background.session import Session
from explorer.page.components.tree import Tree
from explorer.page.shell import Shell
from explorer.session.address import Address
from explorer.session.request import Request
from explorer.session.state import State


class Explorer(pn.reactive.Reactive):
    """Each place in which it is shown gets an explorer of its own, so it may be made before any session."""

    def __init__(self, request: Request, *, has_chosen_method: bool, height: int) -> None:
        super().__init__(sizing_mode="stretch_width")
        self._address = Address(request, named=frozenset({"network", "method"} if has_chosen_method else {"network"}))
        self._height = height
        self._shown: dict[str, tuple[Tree, Session]] = {}

    def _get_model(self, doc: Any, root: Any = None, parent: Any = None, comm: Any = None) -> Any:
        session = Session(doc, comm, is_embedded=True)
        page = Shell(State(session, self._address, dark=pn.config.theme == "dark"), f"{self._height}px").page
        model = page._get_model(doc, root, parent, comm)
        ref = (root or model).ref["id"]
        self._shown[ref], self._models[ref] = (page, session), (model, parent)
        return model

    def _cleanup(self, root: Any = None) -> None:
        if root and root.ref["id"] in self._shown:
            page, session = self._shown.pop(root.ref["id"])
            session.close()
            page._cleanup(root)
        super()._cleanup(root)
