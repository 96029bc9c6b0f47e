"""The explorer inside a notebook, or another's Panel app."""

import uuid
from collections.abc import Callable
from functools import partial
from typing import Any

import panel as pn
from panel.custom import JSComponent

from explorer.background.session import Session, served_document
from explorer.page.shell import Shell
from explorer.resources import script
from explorer.session.address import Address
from explorer.session.request import Request


class Placeholder(JSComponent):
    """It tells Python that a browser shows it. In a saved page nobody answers, and it says what is missing."""

    _esm = script("placeholder")

    def __init__(self, shown: Callable[[], None]) -> None:
        super().__init__()
        self._shown = shown

    def _handle_msg(self, _: Any) -> None:
        self._shown()


class Explorer(pn.viewable.Viewer):
    """Each output and each visitor gets an explorer of their own, which is built when their browser asks for it."""

    def __init__(self, request: Request, *, has_chosen_method: bool, height: int) -> None:
        super().__init__()
        self._address = Address(request, named=frozenset({"network", "method"} if has_chosen_method else {"network"}))
        self._height = height

    def __panel__(self) -> pn.Column:
        holder = pn.Column(sizing_mode="stretch_width", min_height=self._height, tags=[uuid.uuid4().hex])
        holder.append(Placeholder(partial(self._fill, holder)))
        return holder

    def __getattr__(self, name: str) -> Any:
        """A `Viewer` lacks some methods of other Panel objects, such as `save`."""
        if name.startswith("_") or not callable(getattr(pn.viewable.Viewable, name, None)):
            raise AttributeError(name)
        return getattr(self.__panel__(), name)

    def _fill(self, holder: pn.Column) -> None:
        if served_document():
            pn.state.onload(partial(self._fill_for_visitor, holder.tags))
        else:
            holder.objects = [self._new_page(Session(is_embedded=True))]

    @pn.io.hold()
    def _fill_for_visitor(self, tags: list[str]) -> None:
        """One holder may be served to many, so the page goes into its Bokeh model in this visitor's document."""
        document = served_document()
        for model in list(document.select({"tags": tags})):
            session = Session(is_embedded=True)
            pn.state.on_session_destroyed(partial(_close, session))
            model.update(children=[self._new_page(session).get_root(document)], tags=[])

    def _new_page(self, session: Session) -> pn.Column:
        page = Shell(session, self._address, f"{self._height}px").page
        session.catch_up()
        return page


def _close(session: Session, _: Any) -> None:
    session.close()
