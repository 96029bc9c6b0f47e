"""Widgets that tell the user's changes from those that only show the state."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from html import escape
from typing import Any

import numpy as np

from explorer.page.components import widgets
from explorer.page.components.layout import box, markup
from solvers.support.parameters import Parameter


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
        with self._showing():
            self.widget.param.update(**params, value=value)

    def explain(self, help: str) -> None:
        self._help.object = _small(help)

    @contextmanager
    def _showing(self) -> Iterator[None]:
        self._is_showing = True
        try:
            yield
        finally:
            self._is_showing = False


class Switches(Field):
    """Buttons that each call an action, and of which the state alone says which are pressed."""

    def __init__(self, classes: str = "quiet") -> None:
        super().__init__(widgets.toggle_group([], classes), self._press)
        self._actions: Mapping[str, Callable[[], Any]] = {}
        self._pressed: list[str] = []

    def offer(self, actions: Mapping[str, Callable[[], Any]], pressed: list[str]) -> None:
        self._actions, self._pressed = actions, [label for label in actions if label in pressed]
        self.show(self._pressed, options=list(actions))

    def _press(self, labels: list[str]) -> None:
        for label in set(labels) ^ set(self._pressed):
            self._actions[label]()
        self.show(self._pressed)


class NumberField(Field):
    """A number with a slider over its usual values, a text field for any other, and a line of help."""

    def __init__(
        self, parameter: Parameter, changed: Callable[[Any], None], dragged: Callable[[Any], None] | None
    ) -> None:
        super().__init__(widgets.text_input(parameter.label, "number"), self._enter, parameter.help)
        self._parameter, self._changed, self._dragged = parameter, changed, dragged
        self._stops = [_text(stop) for stop in parameter.stops]
        self._slider, self._is_dragging = widgets.slider(parameter.label, self._stops), False
        self._slider.param.watch(self._slide, ["value", "value_throttled"], onlychanged=False)
        if self._stops:
            self.panel.insert(1, self._slider)
        self.show(parameter.default)

    @property
    def value(self) -> Any:
        """The number if it is valid. Otherwise the text, so that the job that uses it reports the fault."""
        try:
            return self._parameter.check(self.widget.value.strip())
        except ValueError:
            return self.widget.value.strip()

    def show(self, value: Any, **params: Any) -> None:
        if not self._is_dragging:
            super().show(_text(value), **params)
            self._place_slider()

    def _place_slider(self) -> None:
        if self._stops and not isinstance(self.value, str):
            with self._showing():
                self._slider.value = int(np.abs(np.array(self._parameter.stops) - self.value).argmin())

    def _enter(self, value: Any) -> None:
        self._is_dragging = False
        self._place_slider()
        self._changed(value)

    def _slide(self, *events: Any) -> None:
        if self._is_showing:
            return
        changes = {event.name: event.new for event in events}
        if "value" in changes:
            self._is_dragging = True
            super().show(self._stops[min(self._slider.value, len(self._stops) - 1)])
        if self._is_dragging and changes.get("value_throttled", -1) >= 0:
            self._enter(self.value)
        elif self._dragged and "value" in changes:
            self._dragged(self.value)


def field_for(
    parameter: Parameter, changed: Callable[[Any], None], dragged: Callable[[Any], None] | None = None
) -> Field:
    if isinstance(parameter.default, bool):
        return Field(widgets.checkbox(parameter.label, parameter.default), changed, parameter.help)
    if parameter.choices:
        titles = {name: name for name in parameter.choices}
        return Field(widgets.select(parameter.label, titles), changed, parameter.help)
    return NumberField(parameter, changed, dragged)


def _text(value: Any) -> str:
    return str(value).removesuffix(".0")


def _small(help: str) -> str:
    return f"<small>{escape(help)}</small>"
