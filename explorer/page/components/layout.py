"""Panel's columns, rows and HTML panes in the page's look, and the HTML that views share.

Each lies in a shadow root of its own, so each is handed its style sheet. A box's sheet sizes its children by their
classes, which lets the page stack itself on a phone.
"""

from collections.abc import Iterable, Sequence
from functools import partial
from html import escape
from typing import Any

import panel as pn

from explorer.resources import style
from solvers.support.wording import counted

LAYOUT, TEXT = style("layout"), style("text")
_DOWNWARDS = "@layer { :host { flex-direction: column; } }"
"""Stands in while Bokeh's own rule is off, as layout.css explains. As a row, a column would lose its scroll."""
LegendEntry = tuple[str, str, str]
"""A sign's classes in text.css, its colour's key in the palette, and its text."""


def box(classes: str, *children: Any, css: str = "", **params: Any) -> pn.Column:
    """`css` is a further style sheet for its children."""
    return pn.Column(*children, css_classes=classes.split(), stylesheets=[LAYOUT + _DOWNWARDS + css], **params)


def row(*children: Any, classes: str = "row", css: str = "", **params: Any) -> pn.Row:
    return pn.Row(*children, css_classes=classes.split(), stylesheets=[LAYOUT + css], **params)


def markup(html: str = "", classes: str = "", **params: Any) -> pn.pane.HTML:
    """Our own HTML. Anything from a user must pass through `escape` first."""
    return pn.pane.HTML(html, css_classes=classes.split(), stylesheets=[TEXT], disable_math=True, **params)


def reveal(part: Any, is_shown: bool) -> None:
    """Show or hide a part that often changes. Each change of its `visible` would lay out the whole page again."""
    part.styles = part.styles | {"display": "" if is_shown else "none"}


def leave_out_what_is_hidden(parent: Any) -> None:
    """Each hidden part joins its box only when it is first shown, since each Bokeh model costs every visit some time.

    Call it just before the page is served. A part with the class "soon" stays, for it is about to be shown.
    """

    def is_hidden(part: Any) -> bool:
        return not part.visible or part.styles.get("display") == "none"

    def join(part: Any, *_: Any) -> None:
        if not is_hidden(part) and part in waiting:
            waiting.remove(part)
            before = [each for each in order[: order.index(part)] if each in parent.objects]
            if part not in parent.objects:
                parent.insert(parent.objects.index(before[-1]) + 1 if before else 0, part)

    order = list(parent.objects)
    waiting = [part for part in order if is_hidden(part) and "soon" not in part.css_classes]
    parent.objects = [part for part in order if part not in waiting]
    for part in order:
        if part in waiting:
            part.param.watch(partial(join, part), ["visible", "styles"])
        elif isinstance(part, pn.layout.ListLike):
            leave_out_what_is_hidden(part)


def heading(text: str) -> pn.pane.HTML:
    return markup(f"<h2>{escape(text)}</h2>")


def paragraph(text: str, classes: str = "") -> str:
    return f'<p class="{classes}">{escape(text)}</p>'


def at_the_end(html: str, meanwhile: str) -> str:
    """Inside a box of the class "replay", `html` shows at the player's last step, and the HTML `meanwhile` before."""
    return f'<div class="either"><div class="ending">{html}</div><div class="meanwhile">{meanwhile}</div></div>'


def warning_box(warnings: Sequence[str]) -> str:
    """What was odd about a file. Nothing if there are none."""
    if not warnings:
        return ""
    texts = "".join(map(paragraph, warnings))
    title = f"Check how the file was read: {counted(len(warnings), 'warning')}"
    return f'<div class="warning" role="note" tabindex="0"><b>{title}</b>{texts}</div>'


def caption(title: str, remark: str, level: int = 2) -> str:
    """A heading over a line of help."""
    return f"<h{level}>{escape(title)}</h{level}>{paragraph(remark, 'help')}"


def legend(entries: Iterable[LegendEntry]) -> str:
    items = (
        f'<li><i class="{sign}" style="color: var(--{key})"></i>{escape(text)}</li>' for sign, key, text in entries
    )
    return f'<ul class="legend">{"".join(items)}</ul>'


def dots(texts: dict[str, str]) -> list[LegendEntry]:
    """A legend's entries from their texts by colour."""
    return [("dots", colour, text) for colour, text in texts.items()]
