"""Python's painters draw the same marks, and read the one table of the look. `page/test_marks.py` tries the canvas."""

import io
import re
from xml.etree import ElementTree

import holoviews as hv
import numpy as np
import pytest
from bokeh import models
from matplotlib.collections import LineCollection, PathCollection
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from matplotlib.path import Path

import explorer
import solvers
from explorer.drawing.contents import Contents
from explorer.drawing.film import film_of
from explorer.drawing.marks import marks_of
from explorer.drawing.palette import LIGHT, PRINT_COLOURS, SHADES
from explorer.drawing.shading import Shader
from explorer.drawing.style import STYLE
from explorer.drawing.thumbnails import network_thumbnail
from explorer.drawing.viewport import Viewport
from explorer.exports.film import write_film
from explorer.exports.glyphs import POINTS_PER_PIXEL, Glyphs
from explorer.exports.images import sheet_of
from explorer.exports.subject import Subject
from explorer.resources import ASSETS
from solvers.analysis.growth import model_growth
from solvers.networks.models import ModelSpec
from solvers.runs.run import record
from solvers.scenario.scenario import Scenario
from solvers.support.progress import silent
from tests.explorer.drawing.inking import (
    RUNS,
    Ink,
    differences,
    filled_and_stroked,
    inks_of,
    on_screen,
    outlines,
    subject_of,
)
from tests.explorer.drawing.test_scenes import pictured

KARATE = solvers.load("karate")
GLYPHS = {"link.fade_with_coverage": 50, "star.width": [1, 5, 5], "unit.most": 2}

# Each of Bokeh's markers at an angle: its shape, and the distance to a corner as a share of its size.
BOKEH_SHAPES = {
    ("circle", 0): ("disc", 1 / 2),
    ("triangle", 0): ("triangle", 3**-0.5),
    ("square", 0): ("square", 2**-0.5),
    ("square", 45): ("diamond", 2**-0.5),
    ("cross", 45): ("cross", 1 / 2),
}


def moments(case, width, height):
    """A run's middle and its end, each with the marks of a fitted view."""
    picture = subject_of(case).picture
    view = Viewport.fitted(picture.bounds, width, height)
    return [
        (step, view, marks_of(Contents(picture, view), step))
        for step in ((picture.last_step + 1) // 2, picture.last_step)
    ]


def matplotlib_inks(axes, view):
    for shapes in axes.collections:
        widths = (
            np.resize(shapes.get_linewidth(), max(len(shapes.get_paths()), len(shapes.get_offsets())))
            / POINTS_PER_PIXEL
        )
        if isinstance(shapes, PathCollection):
            marker, scales = shapes.get_paths()[0], np.sqrt(shapes.get_sizes()) / POINTS_PER_PIXEL
            parts = []
            for middle, scale in zip(on_screen(shapes.get_offsets(), view), scales, strict=True):
                corners = middle + scale * marker.vertices * [1, -1]
                if Path.CURVE4 in marker.codes:
                    parts.append([([middle], scale * marker.get_extents().width / 2)])
                else:
                    is_closed = Path.CLOSEPOLY in marker.codes
                    parts.append([(corners[:-1], 0)] if is_closed else [(pair, 0) for pair in corners.reshape(2, 2, 2)])
        else:
            last = None if isinstance(shapes, LineCollection) else -1
            parts = [[(on_screen(path.vertices[:last], view), 0)] for path in shapes.get_paths()]
        fills, rims = (np.resize(each, (len(parts), 4)) for each in (shapes.get_facecolor(), shapes.get_edgecolor()))
        for own, fill, rim, width in zip(parts, fills, rims, widths, strict=True):
            for points, radius in own:
                yield from filled_and_stroked(points, radius, to_hex(fill), fill[3], to_hex(rim), rim[3], width)
    for text in axes.texts:
        if text.get_clip_on():  # names and the scale bar's text may reach past the axes
            yield Ink(f"text {text.get_text()}", on_screen([text.get_position()], view), 0, to_hex(text.get_color()), 1)


@pytest.mark.parametrize("case", RUNS)
def test_an_exported_image_has_the_marks_and_no_others(case):
    for step, view, layers in moments(case, 912, 552):
        Glyphs(subject_of(case).picture, view, 1).draw(axes := Figure().add_subplot(), step)
        assert differences(inks_of(layers, view), matplotlib_inks(axes, view)) == ([], [])


def bokeh_inks(figure, view):
    """An arrowhead is a marker, whose corners are not the mark's, so it stands here as its tip."""
    for renderer in figure.renderers:
        glyph, data = renderer.glyph, renderer.data_source.data
        for row in range(len(next(iter(data.values())))):

            def value(name, glyph=glyph, data=data, row=row):
                given = getattr(glyph, name)
                field = getattr(given, "field", given)
                return data[field][row] if field in data else getattr(given, "value", given)

            if isinstance(glyph, models.Text):
                place = on_screen([[value("x"), value("y")]], view)
                yield Ink(f"text {value('text')}", place, 0, value("text_color"), value("text_alpha"))
                continue
            if isinstance(glyph, models.Segment):
                parts = [(on_screen([[value("x0"), value("y0")], [value("x1"), value("y1")]], view), 0)]
            elif not isinstance(glyph, models.Scatter):
                parts = [(on_screen(np.column_stack([np.ravel(value("xs")), np.ravel(value("ys"))]), view), 0)]
            elif "angle" in data:
                way = -np.array([np.sin(value("angle")), np.cos(value("angle"))])
                parts = [([on_screen([value("x"), value("y")], view) + way * value("size") / 3**0.5], 0)]
            else:
                shape, share = BOKEH_SHAPES[value("marker"), round(np.degrees(value("angle")))]
                parts = outlines(shape, on_screen([value("x"), value("y")], view), share * value("size"))
            looks = []
            for part in ("fill", "line"):
                colour = value(f"{part}_color") if hasattr(glyph, f"{part}_color") else PRINT_COLOURS["none"]
                looks += ["none", 0] if colour == PRINT_COLOURS["none"] else [colour, value(f"{part}_alpha")]
            for points, radius in parts:
                yield from filled_and_stroked(points, radius, *looks, value("line_width"))


@pytest.mark.parametrize("case", [case for case in RUNS if case not in ("roles", "proof")])
def test_a_plot_has_the_marks_and_no_others(case):
    for step, view, layers in moments(case, 700, 520):
        plot = explorer.plot(subject_of(case).recording.run, step=step)
        left, bottom, right, top = plot.Bounds.I.lbrt  # in the units of the network's own coordinates, if it has any
        plot = hv.Overlay([each for each in plot if each.group not in ("Bounds", "Territories", "Names", "Key")])
        painted = bokeh_inks(hv.render(plot), Viewport(left, right, bottom, top, view.width, view.height))
        heads = [marks for marks in layers if marks.name in ("arrows", "need-heads")]
        tips = [ink._replace(points=ink.points[:1]) for ink in inks_of(heads, view)]
        expected = inks_of([marks for marks in layers if marks not in heads], view)
        assert differences([*expected, *tips], painted) == ([], [])


def css_colour(text):
    if mixed := re.fullmatch(r"color-mix\(in srgb,var\(--(\w+)\) (\d+)%,var\(--possible\)\)", text):
        probability = 0.5 + int(mixed[2]) / (200 if mixed[1] == "certain" else -200)
        return PRINT_COLOURS[min(SHADES, key=lambda name: abs(SHADES[name] - probability))]
    return text if text == "none" else LIGHT[text.removeprefix("var(--").removesuffix(")")]


def svg_inks(svg):
    for element in ElementTree.fromstring(svg).iter("path"):
        style = {"fill": "none"} | dict(rule.split(":") for rule in element.get("style").split(";"))
        if "tint" in style["stroke"]:  # a territory
            continue
        fill, rim = ((css_colour(style[part]), float(style[f"{part}-opacity"])) for part in ("fill", "stroke"))
        for path in element.get("d").split("M")[1:]:
            numbers, width = np.array(re.findall(r"-?[\d.]+", path), float), float(style["stroke-width"])
            if path.endswith("h0"):
                yield Ink("fill", [numbers[:2]], width / 2, *rim)
            elif "a" in path:
                yield from filled_and_stroked([numbers[:2] + np.array([0, numbers[2]])], numbers[2], *fill, *rim, width)
            else:
                yield from filled_and_stroked(numbers.reshape(-1, 2), 0, *fill, *rim, width)


@pytest.mark.parametrize("case", [case for case in RUNS if case not in ("roles", "proof")])
def test_a_thumbnail_has_the_marks_but_for_the_finest(case):
    for step, view, layers in moments(case, 440, 270):
        expected = inks_of(
            [marks for marks in layers if not marks.name.startswith(("halo", "need", "percent", "lack"))], view
        )
        expected = [
            ink for ink in expected if not (ink.radius and (ink.kind, ink.colour) == ("stroke", LIGHT["paper"]))
        ]
        painted = svg_inks(network_thumbnail(subject_of(case).picture, step))
        assert differences(expected, painted, slack=0.15) == ([], [])


def exported():
    sheet_of(Subject(Scenario(None), record(KARATE, "greedy", 1))).save(None, "png", file := io.BytesIO(), 30)
    return file.getvalue()


def plotted():
    plot = explorer.plot(solvers.solve(KARATE, method="greedy"))
    return [plot.Links.I.data.to_csv(), plot.Stars.I.data.to_csv(), plot.Nodes.I.data.to_csv()]


def thumbnail():
    return network_thumbnail(pictured("karate"), 5)


def shaded():
    picture = pictured("geometric:n=6000,c=6")
    return [
        Shader(Contents(picture, Viewport.fitted(picture.bounds, side, side)), 1).image(999).tobytes()
        for side in (100, 300)
    ]


def filmed():
    film = film_of(model_growth(ModelSpec.parse("er:n=50,c=3"), np.array([3.0]), silent), silent)
    write_film(film, None, "", "c", [""], file := io.BytesIO(), silent)
    return file.getvalue()


@pytest.mark.parametrize(
    ("paint", "changes"),
    [
        (exported, GLYPHS),
        (plotted, GLYPHS),
        (thumbnail, GLYPHS),
        (shaded, {"crowd.sparsest_alpha": 0, "line_raster.link_alpha": 1}),
        (filmed, {"film.link_alpha": 0.1, "film.most_spacing": 5}),
    ],
)
def test_a_painter_follows_the_table(paint, changes, monkeypatch):
    usual = paint()
    for name, value in changes.items():
        with monkeypatch.context() as patch:
            group, key = name.split(".")
            patch.setattr(getattr(STYLE, group), key, value)
            assert paint() != usual, name
    assert paint() == usual


def test_each_entry_is_read_and_the_scripts_name_none_that_is_missing():
    scripts = "".join(path.read_text("utf-8") for path in (ASSETS / "scripts").rglob("*.js"))
    python = "".join(path.read_text("utf-8") for path in (ASSETS.parent / "explorer").rglob("*.py"))
    entries = {(group, key) for group, row in vars(STYLE).items() for key in getattr(row, "__dict__", ())}
    assert set(re.findall(r"STYLE\.(\w+)\.(\w+)", scripts)) <= entries
    assert [key for _, key in entries if f".{key}" not in python and key not in scripts] == []
