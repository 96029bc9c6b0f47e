"""Widgets made from `Parameter`s."""

from collections.abc import Callable, Mapping
from typing import Any

import panel_material_ui as pmui
import param

from explorer.page.components.base import Component
from explorer.resources import script, style
from solvers.support.parameters import Parameter

WIDE = {"sizing_mode": "stretch_width", "margin": 0}


class Dial(Component):
    """A number with a slider over its usual values, a field for any other, and a line of help."""

    title = param.String("")
    help = param.String("")
    stops = param.List([])
    value = param.String("", doc="As typed: whoever uses it says what is wrong with it.")

    dragged = param.Number(-1, doc="The stop under the slider before its release.")
    heard = param.Number(-1, doc="The last of those to arrive. The next waits for it, so a busy server gets fewer.")

    _priority_changes = ["value", "dragged"]  # Panel holds other changes back for 50 ms
    _busy__ignore = ["dragged"]
    _esm = script("dial")
    _stylesheets = [style("controls", "dial")]

    @param.depends("dragged", watch=True)
    def _acknowledge(self) -> None:
        self.heard = self.dragged


class Field:
    """One parameter's widget. It reports the user's changes, and not those made through `show`."""

    def __init__(self, widget: Any, changed: Callable[[Any], None]) -> None:
        self.widget, self._showing = widget, False
        widget.param.watch(lambda event: None if self._showing else changed(event.new), "value")

    def show(self, value: Any, **params: Any) -> None:
        self._showing = True
        try:
            self.widget.param.update(value=_text(value) if isinstance(self.widget, Dial) else value, **params)
        finally:
            self._showing = False


def field_for(
    parameter: Parameter, changed: Callable[[Any], None], dragged: Callable[[Any], None] | None = None
) -> Field:
    if isinstance(parameter.default, bool):
        switch = pmui.Switch(label=parameter.label, value=parameter.default, description=parameter.help, **WIDE)
        return Field(switch, changed)
    if parameter.choices:
        return choice(parameter.label, {name: name for name in parameter.choices}, changed, helper_text=parameter.help)
    dial = Dial(title=parameter.label, help=parameter.help, stops=list(parameter.stops), **WIDE)
    dial.value = _text(parameter.default)
    if dragged:
        dial.param.watch(lambda event: dragged(_number(parameter, _text(event.new))), "dragged")
    return Field(dial, lambda text: changed(_number(parameter, text)))


def choice(label: str, titles: Mapping[Any, str], changed: Callable[[Any], None], **params: Any) -> Field:
    options = {title: key for key, title in titles.items()}
    sizing = {"margin": 0} if "width" in params else WIDE
    return Field(pmui.Select(label=label, options=options, size="small", **sizing, **params), changed)


def _text(value: Any) -> str:
    return str(value).removesuffix(".0")


def _number(parameter: Parameter, text: str) -> Any:
    """The number if it is valid. Otherwise the text, so that the job that uses it reports the fault."""
    try:
        return parameter.check(text)
    except ValueError:
        return text
