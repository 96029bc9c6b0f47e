"""Every painter reads the one table of the look. `tests/explorer/page/test_shading.py` tries the browser's."""

import io
import re

import numpy as np
import pytest

import explorer
import solvers
from explorer.drawing.contents import Contents
from explorer.drawing.film import film_of
from explorer.drawing.shading import Shader
from explorer.drawing.style import STYLE
from explorer.drawing.thumbnails import network_thumbnail
from explorer.drawing.viewport import Viewport
from explorer.exports.film import write_film
from explorer.exports.images import save_step
from explorer.exports.subject import Subject
from explorer.resources import ASSETS
from solvers.analysis.growth import model_growth
from solvers.networks.models import ModelSpec
from solvers.runs.run import record
from solvers.support.progress import silent
from tests.explorer.drawing.test_scenes import pictured

KARATE = solvers.load("karate")
GLYPHS = {"link.fade_with_coverage": 50, "star.width": [1, 5, 5], "unit.most": 2}


def exported():
    save_step(Subject("", str, KARATE, record(KARATE, "greedy", 1)), None, file := io.BytesIO(), "png", 30)
    return file.getvalue()


def plotted():
    plot = explorer.plot(solvers.solve(KARATE, method="greedy"))
    return [plot.Links.I.opts.get().kwargs, plot.Stars.I.opts.get().kwargs, plot.Nodes.I["size"].tolist()]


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
