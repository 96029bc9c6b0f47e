"""A whole run: as an animated GIF, and as one HTML file that plays with no server."""

import base64
import io
import json
import re
from html import escape
from typing import IO, Any

import numpy as np

from explorer.drawing.palette import LIGHT, Look
from explorer.drawing.pictures import ReplayPicture
from explorer.drawing.scene import scene_of
from explorer.drawing.viewport import Viewport
from explorer.exports.images import save_step
from explorer.exports.subject import Subject
from explorer.resources import script, style
from explorer.story.player_data import player_data
from solvers.methods import METHODS
from solvers.networks.degrees import degrees_of
from solvers.run import verdict
from solvers.theory.percolation import predict

_MOST_FRAMES = 48
_SECONDS_IN_ALL = 24
_EXPORT = re.compile("^export ", re.MULTILINE)
_PARTS = {
    "canvas": (("dom", "clock", "colours", "painting", "camera", "canvas"), ("controls", "canvas")),
    "legend": (("dom", "clock", "legend"), ("text",)),
    "counters": (("dom", "clock", "counters"), ("text", "counters")),
    "player": (("dom", "clock", "player"), ("controls", "player")),
}


def write_gif(subject: Subject, file: IO[bytes]) -> None:
    from PIL import Image

    last = len(subject.timeline.sentences) - 1
    most = _MOST_FRAMES if subject.graph.node_count <= 50_000 else _MOST_FRAMES // 3
    steps, frames = np.unique(np.linspace(0, last, most).round().astype(int)).tolist(), list[Any]()
    for step in steps:
        subject.progress("Drawing the frames", len(frames) / len(steps))
        save_step(subject, step, picture := io.BytesIO(), "png", 90)
        frames.append(Image.open(picture).convert("RGB"))
    # One palette for all frames keeps the colours from flickering, and lets a frame store only what changed.
    samples = np.vstack([np.asarray(frame) for frame in frames[:: len(frames) // 6 + 1] + frames[-1:]])
    colours = Image.fromarray(samples).quantize(128, Image.Quantize.FASTOCTREE)
    first, *rest = (frame.quantize(palette=colours, dither=Image.Dither.NONE) for frame in frames)
    durations = [min(1000 * _SECONDS_IN_ALL // len(frames), 1500)] * len(rest) + [3000]
    first.save(file, "GIF", save_all=True, append_images=rest, duration=durations if rest else 3000, loop=0)


def write_html(subject: Subject, file: IO[bytes]) -> None:
    """The page's own scripts, with one scene and BokehJS inlined. A large network keeps that one resolution."""
    from bokeh.embed import json_item
    from bokeh.resources import Resources

    from explorer.drawing.plots import network_plot

    graph, recording, timeline = subject.graph, subject.recording, subject.timeline
    picture = ReplayPicture(graph, subject.positions, subject.positions, timeline, recording.replay)
    scene = scene_of(picture, Viewport.fitted(picture.bounds, 1200, 800), 0)
    story = player_data(graph, recording, timeline, predict(degrees_of(graph), graph.node_count))
    data = {
        "plot": json_item(network_plot()),
        "styles": {name: style(*styles) for name, (_, styles) in _PARTS.items()},
        "links": {name: scene.pop(name) for name in ("links", "threads") if name in scene},
        "scene": scene | {"framing": 1},
        "story": story | {"openingStep": 0},
        "caption": subject.title,
        "colours": LIGHT,
        "esm_constants": {"looks": [look.name.lower() for look in Look]},
    }
    parts = "".join(
        f"{name}: () => {{\n{_EXPORT.sub('', script(*scripts))}\nreturn render }},\n"
        for name, (scripts, _) in _PARTS.items()
    )
    outcome = f"{METHODS[recording.run.method].title}: {verdict(recording.run)}"
    colours = "".join(f"--{name}: {colour}; " for name, colour in LIGHT.items())
    # With every < escaped, no name can close the script element.
    content = json.dumps(data, default=_packed).replace("<", "\\u003c")
    # Resources would also list the addresses of Panel's extensions, which the file must not ask for.
    bokeh = "".join(f"<script>{code}</script>" for code in Resources("inline", components=["bokeh"]).js_raw)
    page = f"""<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<title>{escape(subject.title)}</title><link rel="icon" href="data:,">
<style>:root {{ {colours}}}\n{style("standalone")}</style>{bokeh}</head>
<body><header><div><h1>{escape(subject.title)}</h1><p>{escape(outcome)}</p></div><div id="counters"></div></header>
<main id="canvas"></main><footer><div id="legend"></div><div id="player"></div></footer>
<script type="application/json" id="run">{content}</script>
<script type="module">const PARTS = {{\n{parts}}}\n{script("standalone")}</script></body></html>
"""
    file.write(page.encode())


def _packed(value: Any) -> Any:
    if not isinstance(value, np.ndarray):
        return value.item()
    array = value.astype(np.uint8) if value.dtype == bool else value
    return {"typedArray": f"{array.dtype.name.title()}Array", "bytes": base64.b64encode(array.tobytes()).decode()}
