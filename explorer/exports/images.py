"""The picture of one step with its legend, drawn by Matplotlib so that no browser is needed."""

import textwrap
import threading
import warnings
from typing import IO, Any

import numpy as np

from explorer.drawing.palette import LIGHT, Look
from explorer.drawing.pictures import ReplayPicture
from explorer.drawing.scene import MOST_NODE_GLYPHS
from explorer.drawing.viewport import Viewport, links_in_view, sides
from explorer.exports.subject import Subject
from solvers.errors import InputError
from solvers.graph import labels_of
from solvers.support.wording import counted, shortened

MOST_SVG_LINKS = 20_000

drawing_lock = threading.Lock()
"""Matplotlib shares its fonts between figures, and is not safe on two threads at once."""

_MOST_LINKS = 60_000
_MOST_LABELS = 80
_WIDTH, _HEIGHT = 10, 7.5  # inches
_MAP = (0.02, 0.16, 0.96, 0.75)
_KEYS = {
    Look.OCCUPIED: "occupied",
    Look.OBSERVED: "observed",
    Look.SETTLED: "observed and settled",
    Look.UNOBSERVED: "unobserved",
    Look.CORE: "core",
}


def write_png(subject: Subject, file: IO[bytes]) -> None:
    save_step(subject, subject.step, file, "png", 200)


def write_svg(subject: Subject, file: IO[bytes]) -> None:
    if subject.graph.node_count > MOST_NODE_GLYPHS or subject.graph.link_count > MOST_SVG_LINKS:
        raise InputError(
            f"SVG is for up to {MOST_NODE_GLYPHS:,} nodes and {MOST_SVG_LINKS:,} links; export a PNG instead"
        )
    save_step(subject, subject.step, file, "svg", 72)


def save_step(subject: Subject, step: int | None, file: IO[bytes], kind: str, dpi: int) -> None:
    from matplotlib.figure import Figure

    graph, timeline = subject.graph, subject.timeline
    picture = ReplayPicture(graph, subject.positions, subject.positions, timeline, subject.recording.replay)
    step = len(timeline.sentences) - 1 if step is None else min(step, len(timeline.sentences) - 1)
    with drawing_lock, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # a name in a script that the font lacks
        figure = Figure((_WIDTH, _HEIGHT))
        # Names are text: with parse_math off, a dollar sign stays a dollar sign.
        text: dict[str, Any] = {"color": LIGHT["ink"], "parse_math": False}
        sizes = f"{counted(graph.node_count, 'node')}, {counted(graph.link_count, 'link')}"
        figure.text(0.03, 0.95, _legible(f"{shortened(subject.title, 60)}: {sizes}"), size=14, weight="bold", **text)
        sentence = textwrap.fill(_legible(f"Step {step}: {timeline.sentences[step]}"), 112)
        figure.text(0.03, 0.095, sentence, size=11, va="top", **text)
        looks = _draw_network(figure.add_axes(_MAP), picture, step, subject, text)
        _draw_legend(figure, looks, has_beliefs=bool(timeline.belief_frames[step]))
        figure.savefig(file, format=kind, dpi=dpi, facecolor=LIGHT["paper"])


def _draw_network(axes: Any, picture: ReplayPicture, step: int, subject: Subject, text: dict[str, Any]) -> set[int]:
    """Return the looks that were drawn."""
    from matplotlib.collections import LineCollection
    from matplotlib.colors import to_rgba_array

    width, height = round(72 * _WIDTH * _MAP[2]), round(72 * _HEIGHT * _MAP[3])
    view = Viewport.fitted(subject.window or picture.bounds, width, height)
    axes.set(xlim=(view.left, view.right), ylim=(view.bottom, view.top))
    axes.set_axis_off()
    positions, codes = picture.positions, sides(picture.positions, view)
    # Shuffled, so that no colour is always on top where nodes overlap.
    nodes = np.random.default_rng(0).permutation(np.flatnonzero(codes == 0))
    diameter = float(np.clip(0.3 * np.sqrt(width * height / max(len(nodes), 1)), 0.6, 18))

    pairs = links_in_view(picture.graph, codes, _MOST_LINKS, passing=False)[0]
    strength = float(np.clip(45 / np.sqrt(len(pairs) + 1), 0.1, 1))
    is_live = picture.links_gone_at(pairs) > step
    for chosen, alpha in ((pairs[~is_live], 0.17), (pairs[is_live], 0.6)):
        look = {"colors": LIGHT["link"], "alpha": alpha * strength, "linewidths": np.clip(diameter / 11, 0.2, 1.5)}
        axes.add_collection(LineCollection(list(positions[chosen]), zorder=1, **look), autolim=False)

    looks, probabilities = picture.looks_at(nodes, step)
    colours = to_rgba_array([LIGHT[look.name.lower()] for look in Look])[looks]
    if probabilities is not None:
        is_open = (looks != Look.OCCUPIED) & (looks != Look.SETTLED)
        colours[is_open], looks = _ramp()(probabilities[is_open] / 255), np.where(is_open, Look.FADED, looks)
    sizes = diameter * np.select([looks == Look.OCCUPIED, looks == Look.SETTLED], [1.2, 0.8], 1)
    axes.scatter(*positions[nodes].T, s=sizes**2, c=colours, linewidths=0, zorder=2)
    if len(nodes) <= _MOST_LABELS:
        size, gap, taken = min(0.6 * diameter, 10), 0.7 * diameter + 1, list[tuple[float, float, float]]()
        # The members come first, then the best connected. A label that would cover an earlier one is left out.
        ranked = nodes[np.lexsort((-picture.graph.degrees[nodes], looks != Look.OCCUPIED))]
        for node, label in zip(ranked, labels_of(picture.graph, ranked), strict=True):
            label, (x, y) = _legible(shortened(label, 22)), positions[node] / view.pixel
            end = x + 0.62 * size * len(label)
            if all(x > other_end or end < other_x or abs(y - other_y) > size for other_x, other_end, other_y in taken):
                taken.append((x, end, y))
                beside = {"xytext": (gap, 0), "textcoords": "offset points", "va": "center"}
                axes.annotate(label, positions[node], size=size, **beside, **text)
    return set(np.unique(looks).tolist())


def _draw_legend(figure: Any, looks: set[int], *, has_beliefs: bool) -> None:
    from matplotlib.lines import Line2D

    keys = [(text, LIGHT[look.name.lower()]) for look, text in _KEYS.items() if look in looks]
    if has_beliefs and Look.FADED in looks:
        keys += [(f"probability {share:g}", _ramp()(float(share))) for share in (0, 0.5, 1)]
    handles = [Line2D([], [], marker="o", ls="", ms=9, color=colour, label=text) for text, colour in keys]
    if handles:
        figure.legend(handles=handles, loc="center", bbox_to_anchor=(0.5, 0.135), ncols=len(handles), frameon=False)


def _ramp() -> Any:
    from matplotlib.colors import LinearSegmentedColormap

    return LinearSegmentedColormap.from_list("beliefs", [LIGHT[name] for name in ("unlikely", "possible", "certain")])


def _legible(text: str) -> str:
    return "".join(sign if sign.isprintable() else " " for sign in text)
