"""All of the page's Panel widgets are made here, so that a move to other widgets touches one file.

widgets.css gives them the page's look, and accessibility.js the roles and names that Bokeh leaves out.
"""

from collections.abc import Callable, Mapping
from typing import Any

import pandas as pd
import panel as pn

from explorer.page.components.layout import LAYOUT, box, markup
from explorer.resources import style

EXTENSIONS = ("modal", "tabulator")
"""Panel loads their scripts only for a page that names them."""
_STYLE = style("widgets")


def _make(widget: Any, classes: str, **params: Any) -> Any:
    # Panel would add up its usual widths of 300 px to a least width for the page, which is more than a phone has.
    return widget(width=None, css_classes=classes.split(), stylesheets=[_STYLE], **params)


def button(label: str, action: Callable[[], Any] | None, classes: str = "", **params: Any) -> pn.widgets.Button:
    """The classes "primary" and "quiet" set its weight. With "icon" and an icon's name, its label is only read out."""
    return _make(pn.widgets.Button, classes, label=label, on_click=(lambda _: action()) if action else None, **params)


def toggle(label: str, classes: str = "") -> pn.widgets.Toggle:
    return _make(pn.widgets.Toggle, f"toggle {classes}", label=label)


def toggle_group(options: Any, classes: str = "quiet") -> pn.widgets.CheckButtonGroup:
    return _make(pn.widgets.CheckButtonGroup, f"toggle {classes}", options=options)


def radio_group(options: Any, classes: str = "toggle quiet", **params: Any) -> pn.widgets.RadioButtonGroup:
    return _make(pn.widgets.RadioButtonGroup, classes, options=options, **params)


def select(label: str, titles: Mapping[Any, str], classes: str = "", **params: Any) -> pn.widgets.Select:
    """With the class "beside" its label stands to its left, and with "titled" it is the heading of a section."""
    return _make(pn.widgets.Select, classes, label=label, options=options_of(titles), **params)


def grouped_select(label: str, groups: dict[str, dict[str, Any]]) -> pn.widgets.Select:
    return _make(pn.widgets.Select, "titled", label=label, groups=groups)


def options_of(titles: Mapping[Any, str]) -> dict[str, Any]:
    return {title: key for key, title in titles.items()}


def checkbox(label: str, value: bool) -> pn.widgets.Checkbox:
    return _make(pn.widgets.Checkbox, "checkbox", label=label, value=value)


def text_input(label: str, classes: str = "", **params: Any) -> pn.widgets.TextInput:
    return _make(pn.widgets.TextInput, classes, label=label, **params)


def text_area(label: str, max_length: int, placeholder: str = "") -> pn.widgets.TextAreaInput:
    return _make(pn.widgets.TextAreaInput, "", label=label, rows=4, max_length=max_length, placeholder=placeholder)


def search_box(prompt: str, search: Callable[[str], None], classes: str = "") -> pn.widgets.TextInput:
    field = text_input(prompt, f"search {classes}", placeholder=prompt, styles={"--letters": str(len(prompt))})
    field.param.watch(lambda _: search(field.value_input) if field.value_input.strip() else None, "enter_pressed")
    return field


def entry(label: str, example: str, max_length: int, enter: Callable[[], None]) -> pn.widgets.TextInput:
    """A line of text with its label beside it. `value_input` holds the text when Enter calls `enter`."""
    field = text_input(label, "beside entry wide", placeholder=example, max_length=max_length)
    field.param.watch(lambda _: enter(), "enter_pressed")
    return field


def progress_bar() -> pn.indicators.Progress:
    return _make(pn.indicators.Progress, "progress", max=100)


def table(frame: pd.DataFrame, sorter: dict[str, str], selection: list[int]) -> pn.widgets.Tabulator:
    """A click on a title only changes `sorters`. Whoever fills the table does the sorting."""
    look = {"theme": "simple", "selection": selection, "layout": "fit_data_table", "stylesheets": [style("table")]}
    # Rows that were drawn only as they scroll into view would lose the keyboard's focus.
    configuration = {"sortMode": "remote", "columnHeaderSortMulti": False, "renderVertical": "basic"}
    sorting = {"sorters": [sorter], "configuration": configuration}
    return pn.widgets.Tabulator(frame, disabled=True, show_index=False, sizing_mode="stretch_both", **look, **sorting)


def dialog(title: str, *children: Any) -> pn.Modal:
    """It starts open, so build it when it is first needed."""
    content = box("stack", markup(f'<h2 class="large">{title}</h2>'), *children)
    return pn.Modal(content, open=True, stylesheets=[LAYOUT + style("dialog")])
