"""Boxes that the page's style sheet arranges, and plain text."""

from collections.abc import Sequence
from html import escape
from typing import Any

import panel as pn
import param
from panel.custom import Children

from explorer.page.components.base import Component
from explorer.resources import script, style
from solvers.support.wording import counted


class Box(Component):
    """A container laid out by CSS alone.

    Bokeh's rows and columns re-measure the whole page on any change, and lose figures nested deep in them.
    """

    objects = Children()

    _esm = script("dom", "box")
    _stylesheets = [style("layout")]
    _render_policy = "manual"


class Markup(Component):
    """Panel's HTML pane would lay out the whole page again, and repaint its charts, at every change."""

    object = param.String("")

    _esm = script("markup")
    _stylesheets = [style("text")]


def box(classes: str, *children: Any, **params: Any) -> Box:
    return Box(objects=[pn.panel(child) for child in children], css_classes=classes.split(), margin=0, **params)


def markup(html: str = "", classes: str = "", **params: Any) -> Markup:
    """A pane of our own HTML. Anything from a user must pass through `escape` first."""
    return Markup(object=html, css_classes=classes.split(), **params)


def heading(text: str) -> Markup:
    return markup(f"<h2>{escape(text)}</h2>")


def paragraph(text: str, classes: str = "") -> str:
    return f'<p class="{classes}">{escape(text)}</p>'


def warning_box(warnings: Sequence[str]) -> str:
    """Doubts about how a file was read. Nothing if there are none."""
    if not warnings:
        return ""
    texts = "".join(map(paragraph, warnings))
    title = f"Check how the file was read: {counted(len(warnings), 'doubt')}"
    return f'<div class="warning" role="note" tabindex="0"><b>{title}</b>{texts}</div>'


def caption(title: str, remark: str, level: int = 2) -> str:
    """A heading over a line of help."""
    return f"<h{level}>{escape(title)}</h{level}>{paragraph(remark, 'help')}"


def legend(entries: dict[str, str], shapes: dict[str, str] | None = None) -> str:
    """Dots in the palette's colours, each with its text. `shapes` gives some colours another sign."""
    items = (
        f'<li><i class="{(shapes or {}).get(colour, "dots")}" style="color: var(--{colour})"></i>{text}</li>'
        for colour, text in entries.items()
    )
    return f'<ul class="legend">{"".join(items)}</ul>'
