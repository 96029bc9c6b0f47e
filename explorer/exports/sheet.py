"""A figure of one or more views, under the problem and over the legend, drawn by Matplotlib with no browser."""

import math
import threading
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import IO, Any

import numpy as np

from explorer.drawing.palette import BELIEF_STOPS, LEGEND_ORDER, LIGHT, LOOK_WORDS, ROLE_COLOURS, Look
from explorer.drawing.pictures import Picture
from explorer.drawing.scene import MOST_NODE_GLYPHS
from explorer.drawing.viewport import Bounds, Viewport
from explorer.exports.glyphs import POINTS_PER_PIXEL, Glyphs
from explorer.exports.labels import legible, wrapped
from explorer.story.problem_sentence import names_in_a_row
from solvers.analysis.node_roles import role_title
from solvers.errors import InputError
from solvers.graph import Graph
from solvers.support.wording import shortened

MOST_SVG_LINKS = 20_000

drawing_lock = threading.Lock()
"""Matplotlib shares its fonts between figures, and is not safe on two threads at once."""

# Lengths are in CSS pixels. The views lie on multiples of the grid, which are whole pixels of the image too,
# so that a shaded image is not resampled.
_PIXELS_PER_INCH, _GRID, _MARGIN = 72 / POINTS_PER_PIXEL, 12, 24
_SMALL, _SMALL_LINE, _SENTENCE, _SENTENCE_LINE = 12, 16, 14.5, 20
_MOST_LINES_OF_MEMBERS, _MOST_LISTED = 10, 400
_WORDS = LOOK_WORDS | {Look.GREEN: "occupied here only"}

Drawing = Callable[[Any, int], None]
"""Draws a step on Matplotlib's axes."""


@dataclass(frozen=True)
class View:
    """A picture as a canvas shows it."""

    picture: Picture
    caption: str = ""
    window: Bounds | None = None
    steps: Sequence[int] | None = None
    """Its own step for each of the sheet's, if they differ."""

    def drawing(self, size: tuple[int, int], pixel_ratio: float, is_vector: bool) -> Drawing:
        if is_vector:
            check_svg_size(self.picture.graph)
        viewport = Viewport.fitted(self.window or self.picture.bounds, *size)
        return Glyphs(self.picture, viewport, pixel_ratio, MOST_SVG_LINKS if is_vector else None).draw

    def own_step(self, step: int) -> int:
        return step if self.steps is None else self.steps[step]

    def keys(self, step: int, words: dict[Look, str]) -> dict[str, dict[str, Any]]:
        """The legend's texts, each with the look of its sign."""
        picture = self.picture
        looks, shows_belief = picture.looks_at(np.arange(picture.graph.node_count), step)
        present = set(np.unique(looks[~shows_belief]).tolist())
        if picture.problem.sites is not None and not (looks[~picture.problem.sites] == Look.FADED).any():
            present.discard(Look.FADED)
        colours = [(words[look], look.name.lower()) for look in (*LEGEND_ORDER, Look.GREEN) if look in present]
        if picture.roles is not None:
            colours = [
                (role_title(role), colour) for role, colour in ROLE_COLOURS.items() if role != "undecided" or present
            ]
        elif shows_belief.any():
            colours += [(f"probability {share:g}", name) for share, name in BELIEF_STOPS.items()]
        keys = [(text, {"marker": "o", "ls": "", "ms": 9, "color": LIGHT[colour]}) for text, colour in colours]
        if tokens := picture.tokens:
            ring = {"marker": "o", "ls": "", "ms": 9, "mfc": LIGHT["paper"], "color": LIGHT["token"]}
            keys += [("witness", ring | {"mew": 2})] * bool(tokens.is_witness.any())
            pie = ring | {"fillstyle": "right", "mfc": LIGHT["token"], "mfcalt": LIGHT["paper"]}
            keys += [("tokens", pie)] * (not tokens.is_witness.all())
        elif Look.OBSERVED in present:
            keys.insert(1, ("observes", {"lw": 2.5, "color": LIGHT["star"]}))
        if picture.lacks_at(np.arange(picture.graph.node_count), step)[0].any():
            half = {"marker": "o", "ls": "", "ms": 9, "mew": 0, "fillstyle": "right", "mfcalt": LIGHT["unobserved"]}
            keys.append(("still lacks some", half | {"color": LIGHT["observed"]}))
        if picture.problem.sites is not None:
            keys.append(("site", {"marker": "D", "ls": "", "ms": 7, "mfc": LIGHT["faded"], "color": LIGHT["link"]}))
        if picture.problem.zero_injection is not None:
            hollow = {"marker": "o", "lw": 2, "ms": 8, "mfc": LIGHT["paper"], "mew": 2, "color": LIGHT["observed"]}
            keys.append(("inferred", hollow))
            keys.append(("zero injection", {"marker": "^", "ls": "", "ms": 9, "color": LIGHT["link"]}))
        if len(picture.needs_at(step)[0]):
            keys.append(("needs", {"lw": 2.5, "marker": ">", "ms": 7, "color": LIGHT["possible"]}))
        if len(picture.swinging_at(step)):
            keys.append(("swinging", {"marker": "o", "ls": "", "ms": 9, "mfc": "none", "color": LIGHT["ink"]}))
        if picture.roles is not None and len(picture.featured):
            keys.append(("target", {"marker": "o", "ls": "", "ms": 9, "mfc": "none", "color": LIGHT["observed"]}))
        for nodes, text, marker in (
            (picture.problem.pins.occupied, "pinned", "s"),
            (picture.problem.pins.forbidden, "forbidden", "x"),
        ):
            sign = {"marker": marker, "ls": "", "ms": 9, "mfc": "none", "mew": 1.3, "color": LIGHT["ink"]}
            if nodes:
                keys.append((text, sign))
        return dict(keys)


@dataclass(frozen=True)
class Sheet:
    title: str
    problem: str
    views: Sequence[View]
    sentences: Sequence[str]
    """One for each step."""
    words: dict[Look, str] = field(default_factory=dict)
    """What the legend calls a look, if not its usual word."""
    sets: dict[str, View] = field(default_factory=dict)
    """By their titles, the views whose members are listed."""

    def save(self, step: int | None, kind: str, file: IO[bytes], dpi: int = 200) -> None:
        """A step of None is the last."""
        last = len(self.sentences) - 1
        self.painter(dpi, is_vector=kind == "svg")(last if step is None else min(step, last), file, kind)

    def painter(
        self, dpi: int, *, is_vector: bool = False, is_film: bool = False
    ) -> Callable[[int, IO[bytes], str], None]:
        """It keeps what all steps share, and gives them one size, since an animation draws many."""
        from matplotlib.figure import Figure
        from matplotlib.lines import Line2D

        count = len(self.views)
        columns = 2 if count == 4 else min(count, 3)
        size = {1: (912, 552), 2: (672, 552), 3: (456, 420)}[columns]
        width, caption_height = columns * (size[0] + _MARGIN) + _MARGIN, 2 * _GRID * (count > 1)
        room = 0.96 * (width - 2 * _MARGIN)  # small type comes out a little wider than it is measured
        drawings = [view.drawing(size, dpi / _PIXELS_PER_INCH, is_vector) for view in self.views]
        with drawing_lock, warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph")  # a name in a script that the font lacks
            problem = wrapped(self.problem, room, _SMALL)
            sentence_lines = max(len(wrapped(each, room, _SENTENCE)) for each in self.sentences)
            member_lines = len(self._members(len(self.sentences) - 1, room))
        top = _on_grid(40 + _SMALL_LINE * len(problem))
        bottom = top + math.ceil(count / columns) * (caption_height + size[1])
        members_top = bottom + 48 + _SENTENCE_LINE * sentence_lines + 6
        height = _on_grid(members_top + _SMALL_LINE * member_lines + _GRID)

        def paint(step: int, file: IO[bytes], kind: str) -> None:
            def write(lines: list[str], x: float, y: float, pitch: float, font_size: float, **look: Any) -> None:
                # Names are text: with parse_math off, a dollar sign stays a dollar sign.
                look |= {"size": POINTS_PER_PIXEL * font_size, "color": LIGHT["ink"], "parse_math": False}
                for row, line in enumerate(lines):
                    figure.text(x / width, 1 - (y + row * pitch + font_size) / height, line, **look)

            with drawing_lock, warnings.catch_warnings():
                warnings.filterwarnings("ignore", "Glyph")
                figure, keys = Figure((width / _PIXELS_PER_INCH, height / _PIXELS_PER_INCH)), dict[str, Any]()
                write([legible(shortened(self.title, width // 11))], _MARGIN, 11, 0, 18, weight="bold")
                write(problem, _MARGIN, 38, _SMALL_LINE, _SMALL)
                for place, (view, draw) in enumerate(zip(self.views, drawings, strict=True)):
                    x = _MARGIN + place % columns * (size[0] + _MARGIN)
                    y = top + (place // columns + 1) * (caption_height + size[1])
                    if count > 1:
                        write([legible(view.caption)], x, y - size[1] - 16, 0, _SMALL, weight="bold")
                    axes = figure.add_axes((x / width, 1 - y / height, size[0] / width, size[1] / height))
                    draw(axes, view.own_step(step))
                    keys |= view.keys(view.own_step(step), _WORDS | self.words)
                if handles := [Line2D([], [], label=text, **sign) for text, sign in keys.items()]:
                    row = {"ncols": len(keys), "frameon": False, "handletextpad": 0.4, "columnspacing": 1.2}
                    figure.legend(
                        handles=handles, loc="center", bbox_to_anchor=(0.5, 1 - (bottom + 16) / height), **row
                    )
                write(wrapped(self.sentences[step], room, _SENTENCE), _MARGIN, bottom + 44, _SENTENCE_LINE, _SENTENCE)
                # Nobody can read a long list while a film plays, and its letters are slow to draw.
                if not is_film or member_lines <= 2 * len(self.sets) or step == len(self.sentences) - 1:
                    write(self._members(step, room), _MARGIN, members_top, _SMALL_LINE, _SMALL)
                figure.savefig(file, format=kind, dpi=dpi, facecolor=LIGHT["paper"])

        return paint

    def _members(self, step: int, room: float) -> list[str]:
        """As many names as fit into a few lines for each set."""
        lines = []
        for title, view in self.sets.items():
            nodes = np.flatnonzero(view.picture.occupied_at <= view.own_step(step))
            most = min(len(nodes), _MOST_LISTED)
            while True:
                own = wrapped(f"{title}: {names_in_a_row(view.picture.graph, nodes, most)}.", room, _SMALL)
                if len(own) <= _MOST_LINES_OF_MEMBERS:
                    break
                most = min(most - 1, most * (_MOST_LINES_OF_MEMBERS + 1) // len(own))
            lines += own
        return lines


def check_svg_size(graph: Graph) -> None:
    if graph.node_count > MOST_NODE_GLYPHS or graph.link_count > MOST_SVG_LINKS:
        raise InputError(
            f"SVG is for up to {MOST_NODE_GLYPHS:,} nodes and {MOST_SVG_LINKS:,} links; export a PNG instead"
        )


def _on_grid(length: float) -> int:
    return _GRID * math.ceil(length / _GRID)
