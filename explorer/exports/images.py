"""The picture of one step with its legend, drawn by Matplotlib so that no browser is needed."""

import textwrap
import threading
import warnings
from typing import IO, Any

import numpy as np

from explorer.drawing.palette import BELIEF_STOPS, LEGEND_ORDER, LIGHT, LOOK_WORDS, ROLE_COLOURS, Look
from explorer.drawing.pictures import ReplayPicture
from explorer.drawing.scene import MOST_NODE_GLYPHS
from explorer.drawing.viewport import Viewport
from explorer.exports.glyphs import POINTS_PER_PIXEL, Glyphs
from explorer.exports.labels import legible
from explorer.exports.subject import Subject
from solvers.errors import InputError
from solvers.support.wording import counted, shortened

MOST_SVG_LINKS = 20_000

drawing_lock = threading.Lock()
"""Matplotlib shares its fonts between figures, and is not safe on two threads at once."""

_PIXELS_PER_INCH = 72 / POINTS_PER_PIXEL
_WIDTH, _HEIGHT = 10, 7.5  # inches
_MAP = (0.025, 1 / 6, 0.95, 23 / 30)
"""The network's left, bottom, width and height. They fall on whole pixels, so a shaded image is not resampled."""


def write_png(subject: Subject, file: IO[bytes]) -> None:
    save_step(subject, subject.step, file, "png", 200)


def write_svg(subject: Subject, file: IO[bytes]) -> None:
    if subject.graph.node_count > MOST_NODE_GLYPHS or subject.graph.link_count > MOST_SVG_LINKS:
        raise InputError(
            f"SVG is for up to {MOST_NODE_GLYPHS:,} nodes and {MOST_SVG_LINKS:,} links; export a PNG instead"
        )
    save_step(subject, subject.step, file, "svg", 200)


def save_step(subject: Subject, step: int | None, file: IO[bytes], kind: str, dpi: int) -> None:
    last = len(subject.timeline.sentences) - 1
    # In an SVG every link stays a vector.
    Sheet(subject, dpi, MOST_SVG_LINKS if kind == "svg" else None).save(
        last if step is None else min(step, last), file, kind
    )


class Sheet:
    """The network between a title and a step's sentence."""

    def __init__(self, subject: Subject, dpi: int, most_links: int | None = None) -> None:
        size = round(_PIXELS_PER_INCH * _WIDTH * _MAP[2]), round(_PIXELS_PER_INCH * _HEIGHT * _MAP[3])
        self._subject, self._dpi = subject, dpi
        viewport = Viewport.fitted(subject.window or subject.picture.bounds, *size)
        self._glyphs = Glyphs(subject.picture, viewport, dpi / _PIXELS_PER_INCH, most_links)

    def save(self, step: int, file: IO[bytes], kind: str) -> None:
        from matplotlib.figure import Figure

        subject, graph = self._subject, self._subject.graph
        with drawing_lock, warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph")  # a name in a script that the font lacks
            figure = Figure((_WIDTH, _HEIGHT))
            # Names are text: with parse_math off, a dollar sign stays a dollar sign.
            text: dict[str, Any] = {"color": LIGHT["ink"], "parse_math": False}
            sizes = f"{counted(graph.node_count, 'node')}, {counted(graph.link_count, 'link')}"
            figure.text(0.03, 0.95, legible(f"{shortened(subject.title, 60)}: {sizes}"), size=14, weight="bold", **text)
            figure.text(0.03, 0.925, subject.question, size=9, **text)
            sentence = textwrap.fill(legible(f"Step {step}: {subject.timeline.sentences[step]}"), 112)
            figure.text(0.03, 0.095, sentence, size=11, va="top", **text)
            self._glyphs.draw(figure.add_axes(_MAP), step)
            _draw_legend(figure, subject.picture, step)
            figure.savefig(file, format=kind, dpi=self._dpi, facecolor=LIGHT["paper"])


def _draw_legend(figure: Any, picture: ReplayPicture, step: int) -> None:
    from matplotlib.lines import Line2D

    looks, shows_belief = picture.looks_at(np.arange(picture.graph.node_count), step)
    present = set(np.unique(looks[~shows_belief]).tolist())
    keys = [(LOOK_WORDS[look], LIGHT[look.name.lower()]) for look in LEGEND_ORDER if look in present]
    if picture.roles is not None:
        keys = [(role, LIGHT[colour]) for role, colour in ROLE_COLOURS.items() if role != "undecided" or present]
    elif shows_belief.any():
        keys += [(f"probability {share:g}", LIGHT[name]) for share, name in BELIEF_STOPS.items()]
    handles = [Line2D([], [], marker="o", ls="", ms=9, color=colour, label=text) for text, colour in keys]
    if Look.OBSERVED in present:
        handles.insert(1, Line2D([], [], lw=2.5, color=LIGHT["star"], label="observes"))
    if handles:
        figure.legend(handles=handles, loc="center", bbox_to_anchor=(0.5, 0.135), ncols=len(handles), frameon=False)
