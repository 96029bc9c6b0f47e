"""Boxes that the page's style sheet arranges, and plain text. A `Tree` shows them."""

from collections.abc import Sequence
from html import escape
from typing import Any

import param

from solvers.support.wording import counted


class Part(param.Parameterized):
    """A plain element of the page."""

    visible = param.Boolean(True)
    classes = param.String("")
    styles = param.Dict({})


class Box(Part):
    objects = param.List([], doc="Parts and components.")


class Markup(Part):
    object = param.String("")


def box(classes: str, *children: Any, **params: Any) -> Box:
    return Box(objects=list(children), classes=classes, **params)


def markup(html: str = "", classes: str = "", **params: Any) -> Markup:
    """Our own HTML. Anything from a user must pass through `escape` first."""
    return Markup(object=html, classes=classes, **params)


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
