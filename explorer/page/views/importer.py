"""The dialog for pasting links, and for saying how a file is to be read."""

from dataclasses import replace
from typing import Any

import panel_material_ui as pmui

from explorer.page.components.buttons import Buttons
from explorer.page.components.dialog import Dialog
from explorer.page.components.fields import WIDE, choice
from explorer.page.components.layout import box, markup, paragraph
from explorer.session.request import PASTED, UploadedNetwork
from explorer.session.state import State
from solvers.errors import InputError
from solvers.formats.kinds import FORMATS
from solvers.formats.options import SEPARATORS, ReadOptions
from solvers.support import limits

_AUTOMATIC = {"": "automatic"}
_ANSWERS = {"yes": True, "no": False, "": None}
_MOST_PASTED = 5_000_000
"""Characters. Longer text would not fit in one message to the server."""


class Importer:
    """Reads the pasted text if there is any, and otherwise the last file again."""

    def __init__(self, state: State) -> None:
        self._state = state
        self._about = markup()
        self._text = pmui.TextAreaInput(
            label="Links, one per line", placeholder="Ada Bob\nBob Cy", rows=6, max_length=_MOST_PASTED, **WIDE
        )
        either = _AUTOMATIC | {"yes": "yes", "no": "no"}
        self._fields = {
            "format": self._select("Format", _AUTOMATIC | {name: name for name in FORMATS}),
            "header": self._select("Header row", either),
            "columns": pmui.TextInput(label="Columns", placeholder="1,3 or From,To", size="small", **WIDE),
            "separator": self._select("Separator", _AUTOMATIC | {name: name for name in SEPARATORS}),
            "comments": self._select("# starts a comment", either),
            "encoding": pmui.TextInput(label="Encoding", placeholder="cp1252", size="small", **WIDE),
            "member": pmui.TextInput(label="Sheet or packed file", size="small", **WIDE),
        }
        read = Buttons({"Read": self._read}, primary="Read")
        self.dialog = Dialog("Bring a network", self._about, self._text, box("form", *self._fields.values(), read))
        state.param.watch(self._follow, "upload")
        self._follow()

    def open(self) -> None:
        job = self._state.job
        self._follow(problem=job.problem if job.needs_choice else "")
        self.dialog.open = True

    @staticmethod
    def _select(label: str, titles: dict[str, str]) -> Any:
        return choice(label, {key or "automatic": title for key, title in titles.items()}, lambda _: None).widget

    def _follow(self, *_: Any, problem: str = "") -> None:
        upload = self._state.upload
        is_file = upload is not None and upload.title != PASTED
        given = upload.options.given() if upload else {}
        if is_file and not given:
            self._text.param.update(value="", value_input="")
            for widget in self._fields.values():
                widget.value = "automatic" if isinstance(widget, pmui.Select) else ""
        hint = f"Say below how to read {upload.title}, or paste other links." if is_file else ""
        hint = hint or "Paste two node names a line, or any of the file formats. The options are rarely needed."
        self._about.object = (paragraph(problem, "problem") if problem else "") + paragraph(hint, "help")

    def _read(self) -> None:
        typed = {name: getattr(widget, "value_input", widget.value) for name, widget in self._fields.items()}
        values = {name: "" if value == "automatic" else value for name, value in typed.items()}
        text, upload = self._text.value_input or "", self._state.upload
        try:
            options = ReadOptions.of(**values | {name: _ANSWERS[values[name]] for name in ("header", "comments")})
            if len(text) >= _MOST_PASTED:
                raise InputError("that is too much text to paste; upload it as a file")
            if text.strip():
                content = text.encode(errors="replace")
                limits.UPLOAD_BYTES.check(len(content), "the pasted text")
                upload = UploadedNetwork(PASTED, content)
            if upload is None:
                raise InputError("there is nothing to read yet: paste some links, or upload a file")
        except InputError as error:
            self._follow(problem=str(error))
            return
        self.dialog.open = False
        self._state.open_network(replace(upload, options=options))
