"""Datashader's image of a crowd, against pictures whose true colours are known."""

from dataclasses import replace

import numpy as np
import pytest
from matplotlib.colors import to_rgb
from scipy.ndimage import gaussian_filter

from explorer.drawing.contents import Contents
from explorer.drawing.palette import DARK, LIGHT, Look
from explorer.drawing.pictures import StillPicture
from explorer.drawing.shading import Shader
from explorer.drawing.viewport import Viewport
from explorer.layouts.sunflower import sunflower
from solvers.graph import Graph
from solvers.search.roles import Role
from tests.explorer.drawing.test_scenes import pictured

SQUARE = Viewport(-1.1, 1.1, -1.1, 1.1, 220, 220)


def rgb(name, colours=LIGHT):
    return 255 * np.array(to_rgb(colours[name]))


def shaded(picture, view, ratio, step=0, **look):
    return np.asarray(Shader(Contents(picture, view), ratio).image(step, **look), float)


def still(positions, looks, links=()):
    graph, positions = Graph.from_links(len(positions), np.array(links, int).reshape(-1, 2)), np.float32(positions)
    return StillPicture(graph, positions, positions, np.broadcast_to(looks, len(positions)))


def disc(count):
    return sunflower(np.arange(count) + 0.5) / np.sqrt(count / np.pi)


def colours_at(image, view, points):
    columns, rows = ((points - (view.left, view.top)) * (1, -1) / view.pixel * image.shape[1] / view.width).T
    return image[rows.astype(int), columns.astype(int)]


@pytest.mark.parametrize("ratio", [1, 1.5, 2, 3])
def test_an_image_has_the_screens_pixels_and_a_disc_has_a_round_edge(ratio):
    image = shaded(still(disc(200_000), Look.OCCUPIED), SQUARE, ratio)
    assert image.shape == (220 * ratio, 220 * ratio, 4)
    # In each row, the ink adds up to the circle's chord. Cells of three pixels would be off by up to three.
    heights = (np.arange(len(image)) + 0.5) / ratio - 110
    chords, inks = 2 * np.sqrt(101**2 - heights[abs(heights) < 80] ** 2), image[abs(heights) < 80, :, 3]
    assert np.std(inks.sum(axis=1) / inks[:, len(image) // 2].mean() / ratio - chords) < 0.5


@pytest.mark.parametrize("ratio", [1, 2])
@pytest.mark.parametrize("count", [25_000, 120_000])
def test_an_even_lattice_shows_no_moire(count, ratio):
    points = disc(count)
    image = shaded(still(points, Look.OCCUPIED), SQUARE, ratio)[..., 3]
    plain = np.histogram2d(*points.T, 220, [[-1.1, 1.1]] * 2)[0]

    def ripple(values, scale):
        middle = gaussian_filter(values, 1.5 * scale)[50 * scale : 170 * scale, 50 * scale : 170 * scale]
        return middle.std() / middle.mean()

    assert ripple(image, ratio) < ripple(plain, 1) / 5


@pytest.mark.parametrize("dark", [False, True])
def test_colours_mix_in_their_true_proportions(dark):
    points, colours = disc(200_000), DARK if dark else LIGHT
    shares = np.where(points[:, 1] > 0, 0.8, 0.1)
    looks = np.where(np.random.default_rng(1).random(len(points)) < shares, Look.OCCUPIED, Look.UNOBSERVED)
    image = shaded(still(points, looks), SQUARE, 1, dark=dark)
    for rows, share in ((slice(50, 100), 0.8), (slice(120, 170), 0.1)):
        wanted = share * rgb("occupied", colours) + (1 - share) * rgb("unobserved", colours)
        assert image[rows, 70:150, :3].mean(axis=(0, 1)) == pytest.approx(wanted, abs=3)
    assert shaded(still(points, looks), SQUARE, 1, dark=dark, on_paper=True)[0, 0] == pytest.approx(
        rgb("paper", colours)
    )


def test_many_links_among_few_nodes_are_shaded_without_the_nodes():
    left, right = (np.column_stack([np.full(100, x), np.linspace(0.2, 1, 100)]) for x in (-1, 1))
    links = [(one, 100 + other) for one in range(100) for other in range(100)]
    image = shaded(still(np.vstack([left, right, [(0, -0.5)]]), Look.OCCUPIED, links), SQUARE, 2)
    assert image[60:140, 40:400, 3].min() > 10 and not image[190:, :, 3].any()
    assert image[100, 220, :3] == pytest.approx(rgb("link"), abs=10)


def test_each_node_of_a_run_has_the_colour_of_its_step_its_rival_its_role_or_its_probability():
    picture = pictured("geometric:n=6000,c=6", "bpd")
    view, points, last = (
        Viewport.fitted(picture.bounds, 800, 600),
        picture.positions,
        len(picture.timeline.sentences) - 1,
    )
    is_member, is_even = picture.occupied_at <= last, np.arange(6000) % 2 == 0

    def share(shown, step, nodes, colour):
        found = colours_at(shaded(shown, view, 2, step, on_paper=True), view, points[nodes])
        return np.mean(np.abs(found - colour).max(axis=1) < 25)

    middle = int(np.median(picture.occupied_at[is_member]))
    assert share(picture, middle, picture.occupied_at <= middle, rgb("occupied")) > 0.9
    assert share(picture, middle, is_member & (picture.occupied_at > middle), rgb("occupied")) < 0.1
    race = replace(picture, other_set=is_even)
    assert share(race, last, is_member & ~is_even, rgb("green")) > 0.8
    assert share(race, last, is_member & is_even, rgb("occupied")) > 0.8
    roles = replace(picture, roles=np.where(is_even, Role.ALWAYS, Role.NEVER))
    assert share(roles, last, is_even & ~picture.domains.is_aside, rgb("certain")) > 0.8
    step = picture.belief_rounds[0]
    is_even_odds = (np.abs(picture.beliefs_at(step) - 127.5) < 10) & (picture.observed_at > step)
    assert share(picture, step, is_even_odds & ~picture.domains.is_aside, rgb("possible")) > 0.7
