"""The inputs of forms. They are the browser's own, since a library of widgets would double the time to open a tab."""

from collections.abc import Callable, Mapping
from typing import Any

import param

from explorer.page.components.base import Component
from explorer.resources import script, style
from solvers.support.parameters import Parameter

WIDE: dict[str, Any] = {"sizing_mode": "stretch_width"}
BESIDE: dict[str, Any] = {"css_classes": ["beside"]}
"""For an input in a row, with its title to its left."""


class Input(Component):
    title = param.String("")
    help = param.String("")

    _debounce = 0  # Panel would hold each change back for 50 ms
    _stylesheets = [style("controls", "fields")]


class Dial(Input):
    """A number with a slider over its usual values, a field for any other, and a line of help."""

    stops = param.List([])
    value = param.String("", doc="As typed: whoever uses it says what is wrong with it.")
    dragged = param.Number(-1, doc="The stop under the slider before its release.")
    heard = param.Number(-1, doc="The last of those to arrive. The next waits for it, so a busy server gets fewer.")

    _busy__ignore = ["dragged"]
    _esm = script("dial")

    @param.depends("dragged", watch=True)
    def _acknowledge(self) -> None:
        self.heard = self.dragged


class Menu(Input):
    groups = param.List([], doc="Each is a title, which may be empty, and its entries as pairs of key and title.")
    value = param.String("")

    _esm = script("menu")


class Checkbox(Input):
    value = param.Boolean(False)

    _esm = script("checkbox")


class TextBox(Input):
    value = param.String("", doc="It follows every key.")
    example = param.String("")
    rows = param.Integer(1)
    longest = param.Integer(1000, doc="In characters.")

    _esm = script("text_box")


class Field:
    """One parameter's widget. It reports the user's changes, and not those made through `show`."""

    def __init__(self, widget: Any, changed: Callable[[Any], None]) -> None:
        self.widget, self._showing = widget, False
        widget.param.watch(lambda _: None if self._showing else changed(self.value), "value")

    @property
    def value(self) -> Any:
        return self.widget.value

    def show(self, value: Any, **params: Any) -> None:
        self._showing = True
        try:
            self.widget.param.update(value=_text(value) if isinstance(self.widget, Dial) else value, **params)
        finally:
            self._showing = False


class Choice(Field):
    """One of some keys, each of which has a title."""

    def __init__(self, title: str, titles: Mapping[Any, str], changed: Callable[[Any], None], **params: Any) -> None:
        super().__init__(Menu(title=title, **({} if "width" in params else WIDE), **params), changed)
        self.offer(titles)
        self.show(next(iter(titles), ""))

    @property
    def value(self) -> Any:
        return self._keys.get(self.widget.value)

    def offer(self, titles: Mapping[Any, str]) -> None:
        self.offer_groups({"": titles})

    def offer_groups(self, groups: Mapping[str, Mapping[Any, str]]) -> None:
        self._keys = {str(key): key for titles in groups.values() for key in titles}
        self.widget.groups = [[name, [[str(key), each[key]] for key in each]] for name, each in groups.items()]

    def show(self, value: Any, **params: Any) -> None:
        super().show(str(value), **params)


def field_for(
    parameter: Parameter, changed: Callable[[Any], None], dragged: Callable[[Any], None] | None = None
) -> Field:
    if isinstance(parameter.default, bool):
        return Field(Checkbox(title=parameter.label, value=parameter.default, help=parameter.help, **WIDE), changed)
    if parameter.choices:
        return Choice(parameter.label, {name: name for name in parameter.choices}, changed, help=parameter.help)
    dial = Dial(title=parameter.label, help=parameter.help, stops=list(parameter.stops), **WIDE)
    dial.value = _text(parameter.default)
    if dragged:
        dial.param.watch(lambda event: dragged(_number(parameter, _text(event.new))), "dragged")
    return Field(dial, lambda text: changed(_number(parameter, text)))


def _text(value: Any) -> str:
    return str(value).removesuffix(".0")


def _number(parameter: Parameter, text: str) -> Any:
    """The number if it is valid. Otherwise the text, so that the job that uses it reports the fault."""
    try:
        return parameter.check(text)
    except ValueError:
        return text
