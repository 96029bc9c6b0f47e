"""The dialog for pasting links, for answering a question about a network, and for saying how a file is to be read."""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

from explorer.background.jobs import Job
from explorer.page.components import widgets
from explorer.page.components.doubts import RoleTable, columns_with, conditions_for, question_with_answers
from explorer.page.components.fields import Field
from explorer.page.components.layout import box, markup, paragraph, row
from explorer.page.components.upload import Upload
from explorer.session.inquiry import Inquiry
from explorer.session.reach_scale import only
from explorer.session.request import PASTED, UploadedNetwork, reach_of
from explorer.session.view_state import ViewState
from explorer.story.option_labels import OPTION_LABELS, with_labels
from solvers.errors import InputError
from solvers.formats.common.numbers import DECIMAL_MARKS
from solvers.formats.common.options import READ_OPTIONS, SEPARATORS, NodeFile, ReadOptions, entries_for
from solvers.formats.kinds import FORMATS
from solvers.formats.preview import Preview
from solvers.measures import LIMITS, Reach
from solvers.support import limits

_AUTOMATIC = {"": "automatic"}
_SWITCHES = {"yes": True, "no": False, "": None}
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
        self._second: dict[str, NodeFile] = {}
        """The table of "nodes" or of "sites", if there is one."""
        self._answers: dict[str, Any] = {}
        """The options that have no field, which come from answers and from the columns' roles."""
        self._text = widgets.text_area("Links, one per line", _MOST_PASTED, "Ada Bob\nBob Cy")
        either = _AUTOMATIC | {"yes": "yes", "no": "no"}
        self._fields = {
            "format": self._select("Format", _AUTOMATIC | {name: name for name in FORMATS}),
            "header": self._select("Header row", either),
            "columns": self._text_field(OPTION_LABELS["columns"], "1,3 or From,To"),
            "separator": self._select("Separator", _AUTOMATIC | {name: name for name in SEPARATORS}),
            "comments": self._select("# starts a comment", either),
            "missing": self._select(OPTION_LABELS["missing"], either),
            "encoding": self._text_field(OPTION_LABELS["encoding"], "cp1252"),
            "member": self._text_field(OPTION_LABELS["member"], ""),
            "two_mode": self._select("The two ends are", {"": "nodes of one kind", "yes": "sites, then clients"}),
            "decimal": self._select("Decimal mark", _AUTOMATIC | {name: name for name in DECIMAL_MARKS}),
        }
        add_nodes = Upload(partial(self._add_table, "nodes"), self._say, OPTION_LABELS["nodes"])
        add_sites = Upload(partial(self._add_table, "sites"), self._say, OPTION_LABELS["sites"])
        self._without_nodes = widgets.button("Leave the nodes out", self._drop_table)
        self._forget = widgets.button("Forget my answers", self._forget_answers)
        self._more = widgets.toggle("More options")
        actions = row(
            widgets.button("Read", self._read, "primary"),
            self._more,
            self._without_nodes,
            self._forget,
            classes="buttons",
        )
        form = box("form", *(field.panel for field in self._fields.values()), add_nodes, add_sites)
        text, options = (box("", each, visible=self._more.param.value) for each in (self._text, form))
        parts = self._table.panel, self._question, self._about, text, actions, options
        self.dialog = widgets.dialog("Bring a network", *parts)
        self.dialog.param.watch(self._remind, "open")
        self._text.param.watch(self._follow_text, "value_input")
        state.solver.param.watch(self._follow, "upload")
        self._follow()

    def open(self) -> None:
        solver = self._state.solver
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

    def _select(self, title: str, titles: dict[str, str]) -> Field:
        return Field(widgets.select(title, titles), self._preview)

    def _text_field(self, title: str, example: str) -> Field:
        return Field(widgets.text_input(title, placeholder=example), self._preview)

    def _follow(self, *_: Any) -> None:
        """A new file starts without the options of the last one, and one that comes back brings its own."""
        self._table.show(None)
        if upload := self._upload():
            text = upload.data.decode(errors="replace") if upload.title == PASTED else ""
            self._text.param.update(value=text, value_input=text)
        self._show_options()
        self._say()

    def _upload(self) -> UploadedNetwork | None:
        """The one that is asked about, or else the last one, as it has been changed since."""
        solver = self._state.solver
        if solver.inquiry:
            return network if isinstance(network := solver.inquiry.request.network, UploadedNetwork) else None
        network = solver.request.network
        if solver.upload and isinstance(network, UploadedNetwork) and network.key == solver.upload.key:
            return network
        return solver.upload

    def _show_options(self) -> None:
        if upload := self._upload():
            if upload.title != PASTED and self._has_other_text():
                upload = UploadedNetwork(PASTED, b"")
            given = upload.options.given() | reach_of(upload).given()
            self._second = {kind: file for kind in ("nodes", "sites") if (file := getattr(upload.options, kind))}
            self._answers = {name: given[name] for name in given.keys() - {*self._fields, *LIMITS, "nodes", "sites"}}
            for name, field in self._fields.items():
                field.show(_as_typed(name, given.get(name, "")))

    def _say(self, problem: str = "") -> None:
        upload = self._upload()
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
        self._second = {kind: NodeFile(name, content)}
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
        if (upload := self._upload()) and self.dialog.open and not self._has_other_text():
            with suppress(InputError):  # Read says what is wrong with an option
                self._previewing.start(self._with_options(upload).preview, self._show_preview)
        else:
            self._table.show(None)

    def _show_preview(self, preview: Preview | None) -> None:
        self._table.show(preview, _ROLES)

    def _has_other_text(self) -> bool:
        text, upload = self._text.value_input, self._upload()
        return bool(text.strip()) and not (upload and upload.data == text.encode(errors="replace"))

    def _follow_text(self, event: Any) -> None:
        """Pasted links take the place of a file, and have no use for its options."""
        upload = self._upload()
        if upload and upload.title != PASTED and bool(event.old.strip()) != self._has_other_text():
            self._show_options()
            self._say()
        if self._has_other_text():
            self._previewing.stop()
            self._table.show(None)

    def _with_options(self, upload: UploadedNetwork) -> UploadedNetwork:
        given = {name: field.value for name, field in self._fields.items()}
        given |= {name: _SWITCHES[given[name]] for name in ("header", "comments", "missing", "two_mode")}
        given |= {} if self._has_other_text() else self._answers  # those were about another network
        options = ReadOptions.of(**{name: given[name] for name in READ_OPTIONS if name in given}, **self._second)
        # A threshold does not fit points, nor does their radius fit links, or other sites.
        is_alike = (options.format == "points", options.sites) == (upload.has_points, upload.options.sites)
        kept = upload.reach if is_alike else only(upload.reach, None)
        reach = Reach(**kept.limits, has_unit=kept.has_unit)  # type: ignore[arg-type]
        return replace(
            upload, options=options, reach=reach.changed(**{name: given.get(name) for name in Reach.OPTIONS})
        )

    def _read(self) -> None:
        text, upload = self._text.value_input, self._upload()
        try:
            if len(text) >= _MOST_PASTED:
                raise InputError("that is too much text to paste; upload it as a file")
            if self._has_other_text():
                content = text.encode(errors="replace")
                limits.UPLOAD_BYTES.check(len(content), "the pasted text")
                upload = UploadedNetwork(PASTED, content)
            if upload is None:
                raise InputError("there is nothing to read yet: paste some links, or upload a file")
            upload = self._with_options(upload)
        except InputError as error:
            self._say(str(error))
            return
        if self._state.solver.inquiry and not self._has_other_text():
            self._state.solver.go_on_with(upload)
        else:
            self._state.solver.open_network(upload)
        self.dialog.hide()


def _as_typed(option: str, value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if option == "separator":
        return next((name for name, sign in SEPARATORS.items() if sign == value), "")
    return ",".join(value) if option == "columns" else str(value)
