"""The explorer inside a notebook, or another's Panel app."""

import uuid
from collections.abc import Callable
from functools import partial
from typing import Any

import panel as pn
import param
from bokeh.document.events import MessageSentEvent
from panel.custom import JSComponent

from explorer.background.session import Session, served_document
from explorer.page.shell import Shell
from explorer.resources import script
from explorer.session.address import Address
from explorer.session.request import Request

_NEEDS_PYTHON = "The explorer needs a running Python kernel or server. If it does not appear here, run the cell again."


class Placeholder(JSComponent):
    """It tells Python that a browser shows it. In a saved page nobody answers, and it says what is missing."""

    text = param.String(_NEEDS_PYTHON)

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
        size = {"sizing_mode": "stretch_width", "height_policy": "min", "min_height": self._height}
        holder = pn.Column(**size, tags=[uuid.uuid4().hex])
        holder.append(Placeholder(partial(self._fill, holder)))
        return holder

    def _repr_mimebundle_(self, include: Any = None, exclude: Any = None) -> Any:
        """Under VS Code the output is a Jupyter widget, of which a saved notebook keeps only the plain text."""
        data, metadata = self.__panel__()._repr_mimebundle_(include, exclude)
        return data | {"text/plain": _NEEDS_PYTHON}, metadata

    def __getattr__(self, name: str) -> Any:
        """A `Viewer` lacks some methods of other Panel objects, such as `save`."""
        if name.startswith("_") or not callable(getattr(pn.viewable.Viewable, name, None)):
            raise AttributeError(name)
        return getattr(self.__panel__(), name)

    def _fill(self, holder: pn.Column) -> None:
        if served_document():
            pn.state.onload(partial(self._fill_for_visitor, holder.tags))
        else:
            pn.state.curdoc.on_change(_forward_message)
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
        return Shell(session, self._address, f"{self._height}px").first_page()


def _forward_message(change: Any) -> None:
    """Under VS Code, jupyter_bokeh shows the models in a document of its own, while Panel sends their messages to the
    one that it made them for."""
    if isinstance(change, MessageSentEvent) and (model := getattr(change.msg_data, "model", None)):
        if model.document and model.document is not change.document:
            model.document.callbacks.send_event(change.msg_data)


def _close(session: Session, _: Any) -> None:
    session.close()
