"""A growing network beside its curve, as an animated GIF."""

from collections.abc import Callable, Sequence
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
_DISC_PIXELS, _DISC_SHARE = 384, 0.45
"""The usual width of the network's picture, and the share of the figure's width that its axes then take."""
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

    def arrange(figure: Any) -> Callable[[int], None]:
        network, chart = NetworkPanel(figure, film.positions, film.has_own_places), _Chart(figure, film, curve, axis)

        def show(stage: int) -> None:
            network.show_links(film.links_at(stage))
            network.show_looks(film.looks_at(stage))
            chart.show(stage)

        return show

    write_stages(title, sentences, arrange, file, progress, still)


def write_stages(
    title: str,
    sentences: Sequence[str],
    arrange: Callable[[Any], Callable[[int], None]],
    file: IO[bytes],
    progress: Progress,
    still: int | None,
) -> None:
    """`arrange` fills a Matplotlib figure, and returns the function that makes it show a stage."""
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
        show = arrange(figure)
    for stage in stages.tolist() if still is None else [still]:
        progress("Drawing the frames", len(frames) / len(stages))
        with drawing_lock:
            show(stage)
            sentence.set_text(sentences[stage])
            canvas.draw()
            frames.append(Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB"))
    if still is None:
        save_frames(frames, min(_MILLISECONDS_IN_ALL // len(frames), 1000), file)
    else:
        frames[0].save(file, "PNG")


class NetworkPanel:
    def __init__(
        self, figure: Any, positions: np.ndarray, has_own_places: bool, left: float = 0.02, width: float = _DISC_SHARE
    ) -> None:
        from matplotlib.collections import LineCollection

        self.axes = axes = figure.add_axes((left, 0.1, width, 0.8), aspect="equal")
        axes.set(xlim=(-1.04, 1.04), ylim=(-1.04, 1.04))
        axes.set_axis_off()
        self._positions, self._has_own_places = positions, has_own_places
        self._links = axes.add_collection(LineCollection([], color=LIGHT["link"], lw=POINTS_PER_PIXEL, zorder=1))
        style, self._pixels = STYLE.film, _DISC_PIXELS * width / _DISC_SHARE
        self._area = self._pixels**2 * (style.filled_share_with_own_places if has_own_places else np.pi / 4)
        self._spacing = min(np.sqrt(self._area / max(len(positions), 1)), style.most_spacing)
        names = (look.name.lower() for look in _LAYERS)
        self._dots = [self.add_dots(getattr(style.radii, name), LIGHT[name]) for name in names]

    def add_dots(self, radius: float, colour: Any) -> Any:
        """An empty layer of nodes. `radius` is a share of the distance between neighbouring ones."""
        size = POINTS_PER_PIXEL * max(2 * radius * self._spacing, 1.2)
        return self.axes.plot([], [], "o", ms=size, mew=0, color=colour)[0]

    def show_links(self, links: np.ndarray) -> None:
        ends, style = self._positions[links], STYLE.film
        alpha = style.link_alpha_with_own_places
        if not self._has_own_places:
            # The page fades all links as one layer, in which those that cross do not add up.
            coverage = np.hypot(*(ends[:, 0] - ends[:, 1]).T).sum() * self._pixels / 2 / self._area
            alpha = min(np.sqrt(style.most_unfaded_links / (len(ends) + 1)), 1) / (1 / style.link_alpha + coverage)
        self._links.set(segments=ends, alpha=alpha)

    def show_looks(self, looks: np.ndarray) -> None:
        for dots, look in zip(self._dots, _LAYERS, strict=True):
            dots.set_data(*self._positions[looks == look].T)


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
