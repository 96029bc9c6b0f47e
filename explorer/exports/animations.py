"""A whole run: as an animated GIF, and as one HTML file that plays with no server."""

import base64
import io
import json
from html import escape
from typing import IO, Any

import numpy as np

from explorer.drawing.palette import LIGHT, LIGHT_TINTS, channels
from explorer.drawing.scene import link_scene, node_scene
from explorer.drawing.viewport import Viewport
from explorer.exports.images import sheet_of
from explorer.exports.sheet import Sheet
from explorer.exports.subject import Subject
from explorer.resources import script, style
from explorer.story.player_data import player_data
from explorer.story.problem_sentence import MOST_NAMES, names_in_a_row
from explorer.story.proof_sentences import why_not_fewer
from solvers.support.progress import Progress

_MOST_FRAMES = 48
_SECONDS_IN_ALL = 24
_MOST_LISTED = 5000
_STYLES = {
    "canvas": ("controls", "canvas"),
    "legend": ("text",),
    "counters": ("text", "counters"),
    "player": ("controls", "player"),
}


def write_gif(subject: Subject, file: IO[bytes]) -> None:
    write_animation(sheet_of(subject.to_replay()), file, subject.progress)


def write_animation(sheet: Sheet, file: IO[bytes], progress: Progress) -> None:
    from PIL import Image

    is_large = any(view.picture.graph.node_count > 50_000 for view in sheet.views)
    last, frames = len(sheet.sentences) - 1, list[Any]()
    steps = np.linspace(0, last, _MOST_FRAMES // 3 if is_large else _MOST_FRAMES).round().astype(int)
    # The core may be on show for one step only, which must not be passed over.
    if len(sheet.views) == 1 and (core_step := sheet.views[0].picture.core_step) < last:
        steps[1 + np.abs(steps[1:-1] - core_step).argmin()] = core_step
    draw, chosen = sheet.painter(96, is_film=True), np.unique(steps).tolist()
    for step in chosen:
        progress("Drawing the frames", len(frames) / len(chosen))
        draw(step, image := io.BytesIO(), "tiff")  # packing a PNG would take a sixth of the time
        frames.append(Image.open(image).convert("RGB"))
    save_frames(frames, min(1000 * _SECONDS_IN_ALL // len(frames), 1500), file)


def save_frames(frames: list[Any], milliseconds: int, file: IO[bytes]) -> None:
    """As a GIF that rests on its last frame."""
    from PIL import Image

    # One palette for all frames keeps the colours from flickering, and lets a frame store only what changed.
    # The colours that mean something have places of their own in it, however rarely they are seen.
    inks, paper = np.array([channels(colour) for colour in LIGHT.values()]), channels(LIGHT["paper"])
    reserved = np.vstack([paper + share * (inks - paper) for share in (1, 0.75, 0.5, 0.25)]).round().astype(int)
    samples = np.vstack([np.asarray(frame)[::3, ::3] for frame in frames])
    colours = Image.fromarray(samples).quantize(255 - len(reserved), Image.Quantize.FASTOCTREE)
    palette = np.vstack([reserved, np.reshape(colours.getpalette() or [], (-1, 3))])[:255]
    palette[np.abs(palette - paper).max(axis=1) < 8] = paper  # Pillow matches coarsely, and would tint the background
    colours.putpalette(palette.ravel().tolist())
    first, *rest = (frame.quantize(palette=colours, dither=Image.Dither.NONE) for frame in frames)
    durations = [milliseconds] * len(rest) + [3000]
    first.save(file, "GIF", save_all=True, append_images=rest, duration=durations if rest else 3000, loop=0)


def write_html(subject: Subject, file: IO[bytes]) -> None:
    """The page's own scripts, with one scene. A large network keeps that one resolution."""
    graph, recording, picture = subject.graph, subject.recording, subject.to_replay().picture
    viewport = Viewport.fitted(picture.bounds, 1200, 800)
    story = player_data(graph, recording, subject.timeline, None)
    data = {
        "styles": {name: style(*styles) for name, styles in _STYLES.items()},
        "links": link_scene(picture, viewport) | {"serial": 1},
        "scene": node_scene(picture, viewport, 0) | {"serial": 1, "framing": 1},
        "story": json.dumps(story | {"openingStep": 0, "hasRoles": subject.roles is not None}),
        "caption": subject.title,
        "marks": picture.marks({}),
        "colours": LIGHT,
        "tints": LIGHT_TINTS,
    }
    key = (
        " A square marks a node that is pinned as occupied, and a cross a forbidden one."
        if picture.problem.pins
        else ""
    )
    outcome = (
        subject.statement(MOST_NAMES) + key + (f" {' '.join(why_not_fewer(recording))}" if recording.proof else "")
    )
    members = f"The set: {names_in_a_row(graph, recording.nodes, _MOST_LISTED)}."
    colours = "".join(f"--{name}: {colour}; " for name, colour in LIGHT.items())
    # With every < escaped, no name can close the script element.
    content = json.dumps(data, default=_packed).replace("<", "\\u003c")
    page = f"""<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<title>{escape(subject.title)}</title><link rel="icon" href="data:,">
<style>:root {{ {colours}}}\n{style("standalone")}</style></head>
<body><header><div><h1>{escape(subject.title)}</h1><p>{escape(outcome)}</p></div><div id="counters"></div></header>
<main id="canvas"></main><footer><div id="legend"></div><div id="player"></div>
<details><summary>Members</summary><p>{escape(members)}</p></details></footer>
<script type="application/json" id="run">{content}</script>
<script type="module">{script("standalone")}</script></body></html>
"""
    file.write(page.encode())


def _packed(value: Any) -> Any:
    if not isinstance(value, np.ndarray):
        return value.item()
    array = value.astype(np.uint8) if value.dtype == bool else value
    return {"typedArray": f"{array.dtype.name.title()}Array", "bytes": base64.b64encode(array.tobytes()).decode()}
