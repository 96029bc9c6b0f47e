"""The dialog for pasting links, for answering a question about a network, and for saying how a file is to be read."""

from contextlib import suppress
from functools import partial
from typing import Any

from explorer.background.jobs import Job
from explorer.page.components import widgets
from explorer.page.components.doubts import RoleTable, columns_with, conditions_for, question_with_answers
from explorer.page.components.fields import Field
from explorer.page.components.layout import box, markup, paragraph, row
from explorer.page.components.upload import Upload
from explorer.session.request import preview_of
from explorer.session.solver_state import Inquiry
from explorer.session.view_state import ViewState
from explorer.story.problem_sentence import with_labels
from solvers.errors import InputError
from solvers.formats.common.options import DataFile, entries_for
from solvers.formats.kinds import FORMATS
from solvers.formats.preview import Preview
from solvers.measures import Reach
from solvers.scenario.options import OPTIONS, SEPARATORS
from solvers.scenario.scenario import Scenario
from solvers.scenario.sources import PASTED
from solvers.support import limits

_AUTOMATIC = {"": "automatic"}
_FIELDS = (
    "format",
    "header",
    "columns",
    "separator",
    "comments",
    "missing",
    "encoding",
    "member",
    "two_mode",
    "decimal",
)
"""The options that have a field. The others come from answers, and from the columns' roles."""
_MENUS = {"format": tuple(FORMATS), "separator": tuple(SEPARATORS)}
_EXAMPLES = {"columns": "1,3 or From,To", "encoding": "cp1252"}
_ROLES = ("unused", "end", "site", "client", "value", "filter", "name", "x", "y", "longitude", "latitude")
_MOST_PASTED = 5_000_000
"""Characters. Longer text would not fit in one message to the server."""


class Importer:
    """Reads the pasted text if there is any, and otherwise the last file again."""

    def __init__(self, state: ViewState) -> None:
        self._state = state
        self._about, self._question = markup(), box("stack")
        self._table, self._previewing = RoleTable(self._give_roles), Job(state.session)
        self._asked: Inquiry | None = None
        self._second: dict[str, DataFile] = {}
        """The table of "nodes" or of "sites", if there is one."""
        self._answers: dict[str, Any] = {}
        self._upload: Scenario | None = None
        """The file that the options are for."""
        self._text = widgets.text_area("Links, one per line", _MOST_PASTED, "Ada Bob\nBob Cy")
        self._fields = {name: Field(_widget_for(name), self._preview) for name in _FIELDS}
        add_nodes, add_sites = (
            Upload(partial(self._add_table, name), self._say, OPTIONS[name].label) for name in ("nodes", "sites")
        )
        self._without_nodes = widgets.button("Leave the nodes out", self._drop_table)
        self._forget = widgets.button("Forget my answers", self._forget_answers)
        self._more = widgets.toggle("More options")
        actions = row(
            widgets.button("Read", self._read, "primary"),
            self._more,
            self._without_nodes,
            self._forget,
            classes="buttons main-action",
        )
        form = box("form", *(field.panel for field in self._fields.values()), add_nodes, add_sites)
        text, options = (box("", each, visible=self._more.param.value) for each in (self._text, form))
        parts = self._table.panel, self._question, self._about, text, actions, options
        self.dialog = widgets.dialog("Bring a network", *parts)
        self.dialog.param.watch(self._remind, "open")
        self._text.param.watch(self._follow_text, "value_input")

    def open(self) -> None:
        solver = self._state.solver
        self._take(solver.refused_upload if self._state.dialog == "refused" else solver.upload)
        if inquiry := solver.inquiry:
            self._question.objects = [question_with_answers(inquiry.doubt, self._answer)]
        # A new question stands alone. Whoever opens the dialog again may want to bring another network.
        self._question.visible, self._more.value = inquiry is not None, inquiry is None or inquiry is self._asked
        self._asked = inquiry
        self._show_options()
        self._say()
        self.dialog.show()
        self._preview()

    def _answer(self, keywords: dict[str, Any]) -> None:
        self._state.solver.answer(keywords)
        self.dialog.hide()

    def _remind(self, event: Any) -> None:
        """With nothing on show, a page whose question is dismissed would only seem to be loading."""
        if not event.new and self._state.solver.inquiry and not self._state.solver.result:
            self._state.report("Nothing is solved until you answer. Press Reading options to see the question again.")

    def _take(self, upload: Scenario | None) -> None:
        """Text that was typed and not yet read stays, until another file comes."""
        before, self._upload = self._upload, upload
        if upload and (before is None or before.source != upload.source):
            self._table.show(None)
            text = _content_of(upload).decode(errors="replace") if upload.title == PASTED else ""
            self._text.param.update(value=text, value_input=text)

    def _show_options(self) -> None:
        """Pasted links start without the options of the file whose place they take."""
        if upload := self._upload:
            given = {} if upload.title != PASTED and self._has_other_text() else upload.network.options
            self._second = {kind: given[kind] for kind in ("nodes", "sites") if kind in given}
            self._answers = {name: given[name] for name in given.keys() - {*_FIELDS, *Reach.LIMITS, *self._second}}
            for name, field in self._fields.items():
                field.show(_as_typed(name, given.get(name, "")))

    def _say(self, problem: str = "") -> None:
        upload = self._upload
        if upload and upload.title != PASTED:
            hint = f"Say how to read {upload.title}, or paste other links."
        else:
            hint = "Paste two names a line, a line such as 1-2, 2-3, 4, or any file format. Options are rarely needed."
        if self._state.solver.inquiry:
            hint = "Or change how it is read, and press Read." if upload else ""
        for kind, file in self._second.items():
            hint += f" The {kind} come from {file.name}."
            self._without_nodes.label = f"Leave the {kind} out"
        self._without_nodes.visible, self._forget.visible = bool(self._second), bool(self._answers)
        self._about.object = (paragraph(with_labels(problem), "problem") if problem else "") + paragraph(hint, "help")

    def _add_table(self, kind: str, name: str, content: bytes) -> None:
        self._second = {kind: DataFile(name, content)}
        self._say()

    def _drop_table(self) -> None:
        self._second = {}
        self._say()

    def _forget_answers(self) -> None:
        self._answers = {}
        self._say()
        self._preview()

    def _give_roles(self, roles: dict[str, str]) -> None:
        """Turn the roles into options. Until there are two ends or two coordinates, the columns stay as they were."""
        self._previewing.stop()
        numbers = {name: str(place) for place, name in enumerate(roles, 1)}
        sides, degrees = columns_with(roles, "site", "client"), columns_with(roles, "longitude", "latitude")
        axes, ends = degrees or columns_with(roles, "x", "y"), sides or columns_with(roles, "end")
        own = entries_for("", self._answers.get("where", ()))
        others = [each for each in self._answers.get("where", ()) if each not in own]
        self._answers |= {
            "where": (*conditions_for(roles, own), *others),
            "values": next(iter(columns_with(roles, "value")), None),
            "name_column": tuple(f"points:{name}" for name in columns_with(roles, "name")[:1]),
        }
        fields, is_points = self._fields, len({roles[name] for name in axes}) == len(axes) == 2
        if is_points or (len(ends) > 1 and len({roles[name] for name in sides}) == len(sides) != 1):
            fields["columns"].show(",".join(numbers[name] for name in (axes if is_points else ends)))
            fields["format"].show("points" if is_points else fields["format"].value.replace("points", ""))
            fields["two_mode"].show("yes" * (bool(sides) and not is_points))
            self._answers["axes"] = ("lon-lat" if degrees else "x-y") if is_points else None
        self._answers = {name: value for name, value in self._answers.items() if value}
        self._say()

    def _preview(self, *_: Any) -> None:
        if (upload := self._upload) and self.dialog.open and not self._has_other_text():
            with suppress(InputError):  # Read says what is wrong with an option
                self._previewing.start(partial(preview_of, self._with_options(upload)), self._show_preview)
        else:
            self._table.show(None)

    def _show_preview(self, preview: Preview | None) -> None:
        self._table.show(preview, _ROLES)

    def _has_other_text(self) -> bool:
        text, upload = self._text.value_input, self._upload
        return bool(text.strip()) and not (upload and _content_of(upload) == text.encode(errors="replace"))

    def _follow_text(self, event: Any) -> None:
        """Pasted links take the place of a file, and have no use for its options."""
        upload = self._upload
        if upload and upload.title != PASTED and bool(event.old.strip()) != self._has_other_text():
            self._show_options()
            self._say()
        if self._has_other_text():
            self._previewing.stop()
            self._table.show(None)

    def _with_options(self, upload: Scenario) -> Scenario:
        given = {name: field.value for name, field in self._fields.items()} | self._second
        given |= {} if self._has_other_text() else self._answers  # those were about another network
        # A threshold does not fit points, nor does their radius fit links.
        is_alike = (given["format"] == "points") == upload.has_points
        kept = upload.only(*Reach.LIMITS).options if is_alike else {}
        return upload.on(Scenario.of(upload.source, **kept, **given))

    def _read(self) -> None:
        text, upload = self._text.value_input, self._upload
        try:
            if len(text) >= _MOST_PASTED:
                raise InputError("that is too much text to paste; upload it as a file")
            if self._has_other_text():
                content = text.encode(errors="replace")
                limits.UPLOAD_BYTES.check(len(content), "the pasted text")
                upload = Scenario(DataFile(PASTED, content))
            if upload is None:
                raise InputError("there is nothing to read yet: paste some links, or upload a file")
            upload = self._with_options(upload)
        except InputError as error:
            self._say(str(error))
            return
        if self._state.solver.inquiry and not self._has_other_text():
            self._state.solver.go_on_with(upload)
        else:
            self._state.solver.open_network(upload.network)
        self.dialog.hide()


def _content_of(upload: Scenario) -> bytes:
    return (upload.source.content or b"") if isinstance(upload.source, DataFile) else b""


def _widget_for(name: str) -> Any:
    option = OPTIONS[name]
    if name == "two_mode":
        return widgets.select("The two ends are", {"": "nodes of one kind", "yes": "sites, then clients"})
    if choices := ("yes", "no") if option.value_type is bool else _MENUS.get(name, option.choices):
        return widgets.select(option.label, _AUTOMATIC | {choice: choice for choice in choices})
    return widgets.text_input(option.label, placeholder=_EXAMPLES.get(name, ""))


def _as_typed(option: str, value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if option == "separator":
        return next((name for name, sign in SEPARATORS.items() if sign == value), "")
    return ",".join(value) if option == "columns" else str(value)
