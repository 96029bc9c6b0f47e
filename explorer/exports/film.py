"""A growing network beside its curve, as an animated GIF."""

from collections.abc import Sequence
from typing import IO, Any

import numpy as np

from explorer.drawing.film import Film
from explorer.drawing.palette import LIGHT, Look
from explorer.drawing.style import STYLE
from explorer.exports.animations import save_frames
from explorer.exports.glyphs import POINTS_PER_PIXEL
from explorer.exports.labels import legible
from explorer.exports.sheet import drawing_lock
from solvers.support.progress import Progress
from solvers.support.wording import shortened
from solvers.theory.ensembles import Curve

_MOST_FRAMES = 61
_MILLISECONDS_IN_ALL = 8000
_DISC_PIXELS = 384
"""The width of the network's picture."""
_LAYERS = (Look.OBSERVED, Look.OCCUPIED, Look.CORE)


def write_film(
    film: Film,
    curve: Curve | None,
    title: str,
    axis: str,
    sentences: Sequence[str],
    file: IO[bytes],
    progress: Progress,
    still: int | None = None,
) -> None:
    """With `still`, only that stage, as a PNG."""
    from matplotlib.backends.backend_agg import FigureCanvasAgg
    from matplotlib.figure import Figure
    from PIL import Image

    stages, frames = np.unique(np.linspace(0, len(sentences) - 1, _MOST_FRAMES).round().astype(int)), list[Any]()
    text: dict[str, Any] = {"color": LIGHT["ink"], "parse_math": False}
    with drawing_lock:
        figure = Figure((10, 5.2), 90 if still is None else 200)
        canvas = FigureCanvasAgg(figure)
        figure.text(0.03, 0.93, legible(shortened(title, 80)), size=14, weight="bold", **text)
        sentence = figure.text(0.03, 0.03, "", size=12, **text)
        network, chart = _Network(figure, film), _Chart(figure, film, curve, axis)
    for stage in stages.tolist() if still is None else [still]:
        progress("Drawing the frames", len(frames) / len(stages))
        with drawing_lock:
            network.show(stage)
            chart.show(stage)
            sentence.set_text(sentences[stage])
            canvas.draw()
            frames.append(Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB"))
    if still is None:
        save_frames(frames, min(_MILLISECONDS_IN_ALL // len(frames), 1000), file)
    else:
        frames[0].save(file, "PNG")


class _Network:
    def __init__(self, figure: Any, film: Film) -> None:
        from matplotlib.collections import LineCollection

        axes = figure.add_axes((0.02, 0.1, 0.45, 0.8), aspect="equal", xlim=(-1.04, 1.04), ylim=(-1.04, 1.04))
        axes.set_axis_off()
        self._film = film
        self._links = axes.add_collection(LineCollection([], color=LIGHT["link"], lw=POINTS_PER_PIXEL, zorder=1))
        style, self._dots = STYLE.film, []
        self._area = _DISC_PIXELS**2 * (style.filled_share_with_own_places if film.has_own_places else np.pi / 4)
        spacing = min(np.sqrt(self._area / max(len(film.positions), 1)), style.most_spacing)
        for name in (look.name.lower() for look in _LAYERS):
            size = POINTS_PER_PIXEL * max(2 * getattr(style.radii, name) * spacing, 1.2)
            self._dots += axes.plot([], [], "o", ms=size, mew=0, color=LIGHT[name])

    def show(self, stage: int) -> None:
        film, ends, style = self._film, self._film.positions[self._film.links_at(stage)], STYLE.film
        alpha = style.link_alpha_with_own_places
        if not film.has_own_places:
            # The page fades all links as one layer, in which those that cross do not add up.
            coverage = np.hypot(*(ends[:, 0] - ends[:, 1]).T).sum() * _DISC_PIXELS / 2 / self._area
            alpha = min(np.sqrt(style.most_unfaded_links / (len(ends) + 1)), 1) / (1 / style.link_alpha + coverage)
        self._links.set(segments=ends, alpha=alpha)
        looks = film.looks_at(stage)
        for dots, look in zip(self._dots, _LAYERS, strict=True):
            dots.set_data(*film.positions[looks == look].T)


class _Chart:
    def __init__(self, figure: Any, film: Film, curve: Curve | None, axis: str) -> None:
        axes = figure.add_axes((0.55, 0.2, 0.42, 0.68), xlabel=axis, ylabel="Share of nodes", ylim=(-0.03, 1.03))
        axes.spines[["top", "right"]].set_visible(False)
        self._film, self._traces = film, {}
        for name in ("core", "occupied"):
            if curve:
                axes.plot(curve.values, getattr(curve, name), color=LIGHT[name], alpha=0.5, label=f"{name}, theory")
            self._traces[name] = axes.plot(film.values, 0 * film.values, "o", ms=2.5, color=LIGHT[name], label=name)[0]
        axes.legend(frameon=False, loc="upper center", ncols=2, fontsize=9)

    def show(self, stage: int) -> None:
        film = self._film
        for name, trace in self._traces.items():
            trace.set_data(film.values[: stage + 1], getattr(film, name)[: stage + 1] / max(film.node_count, 1))
