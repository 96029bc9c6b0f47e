"""The dialog for pasting links, and for saying how a file is to be read."""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

from explorer.background.jobs import Job
from explorer.page.components import widgets
from explorer.page.components.fields import Field
from explorer.page.components.layout import box, markup, paragraph, row
from explorer.page.components.upload import Upload
from explorer.page.dialogs.column_picker import ColumnPicker
from explorer.session.request import PASTED, UploadedNetwork, reach_of
from explorer.session.view_state import ViewState
from explorer.story.option_labels import OPTION_LABELS, with_labels
from solvers.errors import InputError
from solvers.formats.common.numbers import DECIMAL_MARKS
from solvers.formats.common.options import SEPARATORS, NodeFile, ReadOptions
from solvers.formats.kinds import FORMATS
from solvers.measures import Reach
from solvers.support import limits

_AUTOMATIC = {"": "automatic"}
_ANSWERS = {"yes": True, "no": False, "": None}
_MOST_PASTED = 5_000_000
"""Characters. Longer text would not fit in one message to the server."""


class Importer:
    """Reads the pasted text if there is any, and otherwise the last file again."""

    def __init__(self, state: ViewState) -> None:
        self._state = state
        self._about = markup()
        self._picker, self._previewing = ColumnPicker(self._pick), Job(state.session)
        self._second: dict[str, NodeFile] = {}
        """The table of "nodes" or of "sites", if there is one."""
        self._text = widgets.text_area("Links, one per line", _MOST_PASTED, "Ada Bob\nBob Cy")
        either = _AUTOMATIC | {"yes": "yes", "no": "no"}
        self._fields = {
            "format": self._select("Format", _AUTOMATIC | {name: name for name in FORMATS}),
            "header": self._select("Header row", either),
            "columns": self._text_field("Columns", "1,3 or From,To"),
            "separator": self._select("Separator", _AUTOMATIC | {name: name for name in SEPARATORS}),
            "comments": self._select("# starts a comment", either),
            "missing": self._select(OPTION_LABELS["missing"], either),
            "encoding": self._text_field("Encoding", "cp1252"),
            "member": self._text_field(OPTION_LABELS["member"], ""),
            "two_mode": self._select("The two ends are", {"": "nodes of one kind", "yes": "sites, then clients"}),
            "decimal": self._select("Decimal mark", _AUTOMATIC | {name: name for name in DECIMAL_MARKS}),
        }
        add_nodes = Upload(partial(self._add_table, "nodes"), self._say, OPTION_LABELS["nodes"])
        add_sites = Upload(partial(self._add_table, "sites"), self._say, OPTION_LABELS["sites"])
        self._without_nodes = widgets.button("Leave the nodes out", self._drop_table)
        actions = row(widgets.button("Read", self._read, "primary"), self._without_nodes, classes="buttons")
        form = box("form", *(field.panel for field in self._fields.values()), add_nodes, add_sites, actions)
        self.dialog = widgets.dialog("Bring a network", self._about, self._picker.panel, self._text, form)
        self._text.param.watch(self._hide_other_preview, "value_input")
        state.solver.param.watch(self._follow, "upload")
        self._follow()

    def open(self) -> None:
        job = self._state.solver.job
        self._say(with_labels(job.problem) if job.needs_choice else "")
        if self._state.solver.upload:
            self._fields["two_mode"].show("yes" * self._reach().two_mode)
        self.dialog.show()
        self._preview()

    def _select(self, title: str, titles: dict[str, str]) -> Field:
        return Field(widgets.select(title, titles), self._preview)

    def _text_field(self, title: str, example: str) -> Field:
        return Field(widgets.text_input(title, placeholder=example), self._preview)

    def _follow(self, *_: Any) -> None:
        """A new file starts without the options of the last one, and one that comes back brings its own."""
        upload = self._state.solver.upload
        self._picker.show(None)
        if upload:
            given = upload.options.given() | self._reach().given()
            self._second = {kind: file for kind in ("nodes", "sites") if (file := getattr(upload.options, kind))}
            text = upload.data.decode(errors="replace") if upload.title == PASTED else ""
            self._text.param.update(value=text, value_input=text)
            for name, field in self._fields.items():
                field.show(_as_typed(name, given.get(name, "")))
        self._say()

    def _say(self, problem: str = "") -> None:
        upload = self._state.solver.upload
        if upload and upload.title != PASTED:
            hint = f"Say below how to read {upload.title}, or paste other links."
            hint += " For sites and clients, set “The two ends are”."
        else:
            hint = "Paste two names a line, a line such as 1-2, 2-3, 4, or any file format. Options are rarely needed."
        for kind, file in self._second.items():
            hint += f" The {kind} come from {file.name}."
            self._without_nodes.label = f"Leave the {kind} out"
        self._without_nodes.visible = bool(self._second)
        self._about.object = (paragraph(problem, "problem") if problem else "") + paragraph(hint, "help")

    def _add_table(self, kind: str, name: str, content: bytes) -> None:
        self._second = {kind: NodeFile(name, content)}
        self._say()

    def _drop_table(self) -> None:
        self._second = {}
        self._say()

    def _reach(self) -> Reach:
        """The last upload's, as it has been changed since."""
        upload, network = self._state.solver.upload, self._state.solver.request.network
        is_on_show = isinstance(network, UploadedNetwork) and network.key == upload.key
        return reach_of(network if is_on_show else upload)

    def _pick(self, columns: list[int]) -> None:
        self._previewing.stop()
        if len(columns) == 2:
            text = ",".join(str(column + 1) for column in sorted(columns))
            self._fields["columns"].widget.value = text

    def _preview(self, *_: Any) -> None:
        upload = self._state.solver.upload
        if upload and self.dialog.open and not self._has_other_text():
            with suppress(InputError):  # Read says what is wrong with an option
                self._previewing.start(replace(upload, options=self._options()).preview, self._picker.show)

    def _has_other_text(self) -> bool:
        text, upload = self._text.value_input, self._state.solver.upload
        return bool(text.strip()) and not (upload and upload.data == text.encode(errors="replace"))

    def _hide_other_preview(self, *_: Any) -> None:
        if self._has_other_text():
            self._previewing.stop()
            self._picker.show(None)

    def _options(self) -> ReadOptions:
        values = {name: field.value for name, field in self._fields.items() if name not in Reach.OPTIONS}
        answers = {name: _ANSWERS[values[name]] for name in ("header", "comments", "missing")}
        return ReadOptions.of(**values | answers, **self._second)

    def _read(self) -> None:
        text, upload = self._text.value_input, self._state.solver.upload
        try:
            options = self._options()
            if len(text) >= _MOST_PASTED:
                raise InputError("that is too much text to paste; upload it as a file")
            if text.strip():
                content = text.encode(errors="replace")
                limits.UPLOAD_BYTES.check(len(content), "the pasted text")
                upload = UploadedNetwork(PASTED, content)
            if upload is None:
                raise InputError("there is nothing to read yet: paste some links, or upload a file")
        except InputError as error:
            self._say(str(error))
            return
        self.dialog.hide()
        # Other columns or other sites would not fit the last threshold or radius.
        reach = self._reach() if (upload, options) == (self._state.solver.upload, upload.options) else Reach()
        reach = replace(
            reach, two_mode=bool(self._fields["two_mode"].value), decimal=self._fields["decimal"].value or None
        )
        self._state.solver.open_network(replace(upload, options=options, reach=reach))


def _as_typed(option: str, value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if option == "separator":
        return next((name for name, sign in SEPARATORS.items() if sign == value), "")
    return ",".join(value) if option == "columns" else str(value)
