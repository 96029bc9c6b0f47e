"""Widgets that tell the user's changes from those that only show the state."""

import re
from collections.abc import Callable, Mapping
from html import escape
from typing import Any

import numpy as np
import panel as pn
import param
from panel.custom import JSComponent

from explorer.page.components import widgets
from explorer.page.components.layout import box, markup
from explorer.resources import script, style
from solvers.support.parameters import Parameter

_GROUPED = re.compile(r"[1-9]\d{0,2}(,\d{3})+(\.\d+)?")
"""A number as the page itself writes it, such as 4,000."""


class Field:
    """It reports the user's changes, and not those made through `show`. `panel` is the widget with its help."""

    def __init__(self, widget: Any, changed: Callable[[Any], None], help: str | None = None) -> None:
        self.widget = self.panel = widget
        self._is_showing = False
        if help is not None:
            self._help = markup(_small(help))
            self.panel = box("field", widget, self._help)
        widget.param.watch(lambda _: None if self._is_showing else changed(self.value), "value")

    @property
    def value(self) -> Any:
        return self.widget.value

    def show(self, value: Any, **params: Any) -> None:
        self._is_showing = True
        try:
            self.widget.param.update(**params, value=value)
        finally:
            self._is_showing = False

    def explain(self, help: str) -> None:
        self._help.object = _small(help)


class Switches(Field):
    """Buttons that each call an action, and of which the state alone says which are pressed."""

    def __init__(self, classes: str = "quiet", heading: str = "") -> None:
        super().__init__(widgets.toggle_group([], classes + " headed" * bool(heading)), self._press)
        self.widget.styles = {"--heading": f'"{heading}"'} if heading else {}
        self._actions: Mapping[str, Callable[[], Any]] = {}
        self._pressed: list[str] = []

    def offer(self, actions: Mapping[str, Callable[[], Any]], pressed: list[str]) -> None:
        self._actions, self._pressed = actions, [label for label in actions if label in pressed]
        # Bokeh fails if it is told what is pressed before it has drawn the buttons. New labels make it draw them.
        self.show([label for label in self.value if label in actions], options=list(actions))
        self.show(self._pressed)

    def _press(self, labels: list[str]) -> None:
        for label in set(labels) ^ set(self._pressed):
            self._actions[label]()
        self.show(self._pressed)


class Slider(JSComponent):
    """Panel's own sends every stop that it passes, which leaves a server half a minute behind thirty dragging hands."""

    label = param.String("")
    stops = param.List([])
    stop = param.Integer(0, doc="An index into `stops`.")
    bars = param.List([], doc="A histogram to show above it, with a count from each stop to the next.")
    keeps_above = param.Boolean(False, doc="Whether the bars above the stop are the ones to light, or those below.")

    _esm = script("slider")
    _stylesheets = [style("controls", "slider")]

    def __init__(self, moved: Callable[[str, bool], None], **params: Any) -> None:
        super().__init__(sizing_mode="stretch_width", **params)
        self._moved = moved

    @pn.io.hold()
    def _handle_msg(self, message: dict[str, Any]) -> None:
        stop, is_released = message.get("stop"), bool(message.get("isReleased"))
        if not isinstance(stop, int) or stop not in range(len(self.stops)):
            return
        if is_released:
            self.stop = stop
        else:
            self._send_msg("heard")
        self._moved(self.stops[stop], is_released)


class NumberField(Field):
    """A number with a slider over its usual values, a text field for any other, and a line of help."""

    def __init__(
        self, parameter: Parameter, changed: Callable[[Any], None], dragged: Callable[[Any], None], **bars: Any
    ) -> None:
        """`bars` are for the `Slider`."""
        super().__init__(widgets.text_input(parameter.label, "number"), self._enter, parameter.help)
        self._parameter, self._changed, self._dragged, self._is_dragging = parameter, changed, dragged, False
        self._slider = Slider(
            self._slide,
            label=parameter.label,
            stops=[_text(stop) for stop in (*parameter.stops, parameter.top) if stop != ""],
            **bars,
        )
        if parameter.stops:
            self.panel.insert(1, self._slider)
        self.show(parameter.default)

    @property
    def value(self) -> Any:
        """The number if it is valid. Otherwise the text, so that whoever uses it reports the fault."""
        text = self.widget.value.strip()
        try:
            return Parameter.check(self._parameter, text.replace(",", "") if _GROUPED.fullmatch(text) else text)
        except ValueError:
            return text

    def show(self, value: Any, **params: Any) -> None:
        if not self._is_dragging:
            super().show(_text(value), **params)
            self._place_slider()

    def _place_slider(self) -> None:
        if self._parameter.top and self.value == self._parameter.top:
            self._slider.stop = len(self._parameter.stops)
        elif self._parameter.stops and not isinstance(self.value, str):
            self._slider.stop = int(np.abs(np.array(self._parameter.stops) - self.value).argmin())

    def _enter(self, value: Any) -> None:
        self._is_dragging = False
        self._place_slider()
        self._changed(value)

    def _slide(self, stop: str, is_released: bool) -> None:
        super().show(stop)
        self._is_dragging = True
        (self._enter if is_released else self._dragged)(self.value)


def field_for(
    parameter: Parameter, changed: Callable[[Any], None], dragged: Callable[[Any], None] = lambda _: None
) -> Field:
    if parameter.value_type is bool:
        return Field(widgets.checkbox(parameter.label, parameter.default), changed, parameter.help)
    if parameter.choices:
        titles = {name: name for name in parameter.choices}
        return Field(widgets.select(parameter.label, titles), changed, parameter.help)
    return NumberField(parameter, changed, dragged)


def _text(value: Any) -> str:
    return str(value).removesuffix(".0")


def _small(help: str) -> str:
    return f"<small>{escape(help)}</small>"
