"""A growing network beside its curve, as an animated GIF."""

from collections.abc import Sequence
from typing import IO, Any

import numpy as np

from explorer.drawing.film import Film
from explorer.drawing.palette import LIGHT, Look
from explorer.exports.animations import save_frames
from explorer.exports.images import drawing_lock
from explorer.exports.labels import legible
from solvers.support.progress import Progress
from solvers.support.wording import shortened
from solvers.theory.ensembles import Curve

_MOST_FRAMES = 61
_MILLISECONDS_IN_ALL = 8000
_DISC_POINTS = 300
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
) -> None:
    from matplotlib.backends.backend_agg import FigureCanvasAgg
    from matplotlib.figure import Figure
    from PIL import Image

    stages, frames = np.unique(np.linspace(0, len(sentences) - 1, _MOST_FRAMES).round().astype(int)), list[Any]()
    text: dict[str, Any] = {"color": LIGHT["ink"], "parse_math": False}
    with drawing_lock:
        figure = Figure((10, 5.2), 90)
        canvas = FigureCanvasAgg(figure)
        figure.text(0.03, 0.93, legible(shortened(title, 80)), size=14, weight="bold", **text)
        sentence = figure.text(0.03, 0.03, "", size=12, **text)
        network, chart = _Network(figure, film), _Chart(figure, film, curve, axis)
    for stage in stages.tolist():
        progress("Drawing the frames", len(frames) / len(stages))
        with drawing_lock:
            network.show(stage)
            chart.show(stage)
            sentence.set_text(sentences[stage])
            canvas.draw()
            frames.append(Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB"))
    save_frames(frames, min(_MILLISECONDS_IN_ALL // len(frames), 1000), file)


class _Network:
    def __init__(self, figure: Any, film: Film) -> None:
        from matplotlib.collections import LineCollection

        axes = figure.add_axes((0.02, 0.1, 0.45, 0.8), aspect="equal", xlim=(-1.04, 1.04), ylim=(-1.04, 1.04))
        axes.set_axis_off()
        self._film = film
        self._links = axes.add_collection(LineCollection([], color=LIGHT["link"], lw=0.5, zorder=1))
        size = float(np.clip(0.55 * _DISC_POINTS / np.sqrt(max(len(film.positions), 1)), 0.9, 10))
        self._dots = [axes.plot([], [], "o", ms=size, mew=0, color=LIGHT[look.name.lower()])[0] for look in _LAYERS]

    def show(self, stage: int) -> None:
        film, links = self._film, self._film.links_at(stage)
        self._links.set(
            segments=film.positions[links], alpha=0.6 if film.has_own_places else 0.5 / (1 + len(links) / 400)
        )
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
