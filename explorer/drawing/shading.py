"""The image of what a view does not draw as glyphs: its territories, its many links, and a crowd's stars and nodes.

The page, the exported images and the notebook's plot all show this image. Datashader counts the nodes of each colour
and the lines on a grid of at least two cells to a CSS pixel. Each count is then spread over a small disc, which
keeps an even lattice of nodes from beating against the grid. The tones are those of
`assets/scripts/painting/rasters.js`, whose cells stand in for the image during motion.
A *canvas* here holds bytes of red, green, blue and alpha, premultiplied.
"""

import io
import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from explorer.drawing.cells import cell_side, dot_sides
from explorer.drawing.contents import Contents, Lines
from explorer.drawing.palette import Look, belief_colours, channels, palette
from explorer.drawing.raster import count_lines, count_points
from explorer.drawing.style import STYLE, link_alpha
from explorer.drawing.territory import Territories, territories, territory_colours
from explorer.drawing.viewport import Viewport
from solvers.support.jit import inlined, kernel, vector_kernel
from solvers.support.threads import share_out

_LEAST_CELLS_PER_PIXEL, _MOST_CELLS = 2, 9_000_000
_LEAST_RATIO, _MOST_RATIO = 0.25, 8
_MIXING_RADII = {1: 0.8, 2: 0.95, 3: 1.25}
"""For each side of the browser's cells, the CSS pixels over which the colours of a dense crowd mix."""
_JPEG_QUALITY = 90
_SHADES = 17
_INKS = len(Look) + _SHADES
"""An ink is a look or a shade of probability. Nodes that are set aside have a second series of them."""
_DENSITIES = np.arange(1, 4097) / 32
"""The densities for which a layer's opacity is tabulated."""


class Shader:
    """Shades one view at any step, and keeps what does not depend on the step."""

    def __init__(self, contents: Contents, pixel_ratio: float) -> None:
        """An image has `pixel_ratio` of its own pixels for each of the viewport's."""
        self.contents, self._pixel_ratio, self._picture = contents, pixel_ratio, contents.picture
        view = contents.viewport
        most = math.sqrt(_MOST_CELLS / (view.width * view.height))
        ratio = min(max(pixel_ratio, _LEAST_RATIO), _MOST_RATIO, most)
        self._oversampling = min(math.ceil(_LEAST_CELLS_PER_PIXEL / ratio), int(most / ratio))
        # Halves are rounded up, as the browser's canvas does.
        width, height = (self._oversampling * max(int(side * ratio + 0.5), 1) for side in (view.width, view.height))
        self._grid, self._fineness = replace(view, width=width, height=height), width / view.width

    @property
    def is_blank(self) -> bool:
        return not (self.contents.needs_shading or self._territories)

    def serves(self, viewport: Viewport, pixel_ratio: float) -> bool:
        return (viewport, pixel_ratio) == (self.contents.viewport, self._pixel_ratio)

    def image(self, step: int, *, dark: bool = False, on_paper: bool = False) -> Any:
        """Return a Pillow image: RGB if it is `on_paper`, and otherwise RGBA."""
        from PIL import Image

        colours, size = palette(dark), (self._grid.width, self._grid.height)
        canvas = np.zeros((self._grid.height, self._grid.width, 4), np.uint8)
        if on_paper:
            canvas.view(np.uint32).fill(np.append(channels(colours["paper"]), 255).astype(np.uint8).view(np.uint32)[0])
        inks, layers = self._inks(step), list[tuple[np.ndarray, np.ndarray]]()
        tasks = (
            lambda: self._paint_under_nodes(canvas, step, dark, has_beliefs=bool((inks % _INKS >= len(Look)).any())),
            lambda: layers.extend(self._node_layers(inks, dark) if self.contents.is_crowded else ()),
        )
        share_out(lambda task, _: tasks[task](), len(tasks), 1)
        for sums, opacities in layers:
            _blend_mixture(sums, 1 / _DENSITIES[0], opacities, canvas)
        mode = "RGBX" if on_paper else "RGBa"
        image = Image.frombytes(mode, size, canvas, "raw", mode, 0, -1).reduce(self._oversampling)
        return image.convert("RGB" if on_paper else "RGBA")

    def jpeg(self, step: int, *, dark: bool) -> np.ndarray:
        """The bytes of the image for a browser. A PNG would take longer to write than the image does to shade."""
        file = io.BytesIO()
        self.image(step, dark=dark, on_paper=True).save(file, "JPEG", quality=_JPEG_QUALITY, subsampling=0)
        return np.frombuffer(file.getvalue(), np.uint8)

    def _paint_under_nodes(self, canvas: np.ndarray, step: int, dark: bool, *, has_beliefs: bool) -> None:
        strengths = {name: float(share if has_beliefs else 1) for name, share in vars(STYLE.under_beliefs).items()}
        if ground := self._territories:
            _blend_inks(ground.alpha_at(step), ground.tint, territory_colours(dark), strengths["territory"], canvas)
        for name, alphas in (("link", self._link_alphas), ("star", self._star_alphas(step))):
            if alphas is not None:
                _blend_inks(alphas, np.zeros_like(alphas), channels(palette(dark)[name])[None], strengths[name], canvas)

    @cached_property
    def _territories(self) -> Territories | None:
        return territories(self._picture.domains, self._grid, self._fineness)

    @cached_property
    def _link_alphas(self) -> np.ndarray | None:
        contents, view = self.contents, self.contents.viewport
        if not contents.needs_shading or not (lines := contents.link_lines()):
            return None
        crossings, typical = self._crossings(lines.ends)
        if not contents.has_many_links:  # in motion these are glyphs, whose opacity a single line has to match
            coverage = lines.length * len(lines.ends) / (view.width * view.height)
            lines = lines._replace(alpha=min(link_alpha(coverage, has_discs=False) * (1 + typical), 1))
        return _line_alphas(crossings, typical, lines.alpha)

    @cached_property
    def _stars(self) -> tuple[Lines, float, np.ndarray] | None:
        """All stars, with the typical number in a pixel and their opacities in the end."""
        if not (lines := self.contents.star_lines()):
            return None
        crossings, typical = self._crossings(lines.ends)
        return lines, typical, _line_alphas(crossings, typical, lines.alpha)

    def _star_alphas(self, step: int) -> np.ndarray | None:
        if not self._stars or not (is_shown := self._stars[0].steps <= step).any():
            return None
        lines, typical, final = self._stars
        return final if is_shown.all() else _line_alphas(self._crossings(lines.ends[is_shown])[0], typical, lines.alpha)

    def _crossings(self, ends: np.ndarray) -> tuple[np.ndarray, float]:
        """How many lines of one pixel's width cover each cell, and the mean over the cells that they cover."""
        crossings = np.zeros(self._grid.height * self._grid.width, np.float32)
        _thicken(count_lines(ends, self._grid), self._fineness, crossings.reshape(self._grid.height, -1))
        sample = crossings[::7]
        return crossings, max(float(sample.sum() / (np.minimum(sample, 1).sum() or 1)), 1)

    @cached_property
    def _points(self) -> np.ndarray:
        """A fixed jitter within one cell turns what is left of a lattice's moiré into a faint grain."""
        points = self._picture.positions.take(self.contents.nodes, axis=0)
        return points + self._grid.pixel * (np.random.default_rng(0).random(points.shape, np.float32) - 0.5)

    def _node_layers(self, inks: np.ndarray, dark: bool) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        """Yield each layer's sums of red, green, blue, alpha and density, with its opacity at each of `_DENSITIES`."""
        count, view = len(self.contents.nodes), self.contents.viewport
        side, (dot, member_dot) = cell_side(count, view), dot_sides(count, view)
        colours = _ink_colours(dark, is_sheer=side > 1 and self._picture.domains.reaches is not None)
        present = np.flatnonzero(np.bincount(inks))
        if member_dot == dot:
            stamp = _disc(_MIXING_RADII[side] * self._fineness)
            layers = [(present, stamp * (side * self._fineness) ** 2 / stamp.sum())]
        else:  # each dot has the area of the square that stands for it in motion
            first_likely = len(Look) + STYLE.crowd.large_from_belief * (_SHADES - 1)
            is_likely = (present >= first_likely) & (present < _INKS) & (self._picture.roles is None)
            on_top, radius = is_likely | np.isin(present, [Look.OCCUPIED, Look.GREEN]), self._fineness / math.pi**0.5
            layers = [(present[~on_top], _disc(dot * radius)), (present[on_top], _disc(member_dot * radius))]
        for chosen, stamp in (layer for layer in layers if len(layer[0])):
            sums = np.zeros((self._grid.height, self._grid.width, 5), np.float32)
            for ink in chosen:
                counts = count_points(self._points.compress(inks == ink, axis=0), self._grid)
                _spread(counts, stamp[..., None] * colours[ink], sums)
            yield sums, np.minimum(_DENSITIES, 1) * (self._crowd_opacities if side > 1 else 1)

    def _inks(self, step: int) -> np.ndarray:
        picture, nodes = self._picture, self.contents.nodes
        inks, shows_belief = picture.looks_at(nodes, step)
        shows_belief &= inks != Look.OBSERVED  # as in the cells, which know the probabilities of the unobserved only
        if shows_belief.any():
            shades = picture.beliefs_at(step)[nodes[shows_belief]] / 255 * (_SHADES - 1)
            inks[shows_belief] = len(Look) + np.rint(shades)
        return inks + np.uint8(_INKS) * picture.domains.is_aside[nodes]

    @cached_property
    def _crowd_opacities(self) -> np.ndarray:
        """A place is the more opaque the more nodes it holds, compared with a typical cell."""
        view, style = self.contents.viewport, STYLE.crowd
        side = cell_side(len(self._points), view)
        cells = count_points(self._points, Viewport(*view.bounds, -(-view.width // side), -(-view.height // side)))
        full = math.log1p(style.opaque_from_density * len(self._points) / np.count_nonzero(cells))
        return style.sparsest_alpha + (1 - style.sparsest_alpha) * np.minimum(np.log1p(_DENSITIES) / full, 1)


def _ink_colours(dark: bool, *, is_sheer: bool) -> np.ndarray:
    """For each ink, what one node adds to the sums. Sheer observed nodes let their territory show through."""
    looks = [channels(palette(dark)[look.name.lower()]) for look in Look]
    colours = np.tile(np.vstack([looks, belief_colours(np.linspace(0, 1, _SHADES), dark)]), (2, 1))
    alphas = np.repeat([1, STYLE.crowd.aside_alpha], _INKS)
    alphas[Look.OBSERVED :: _INKS] *= STYLE.crowd.observed_alpha_on_territory if is_sheer else 1
    return np.column_stack([colours * alphas[:, None], alphas, np.ones_like(alphas)]).astype(np.float32)


def _line_alphas(crossings: np.ndarray, typical: float, strongest: float) -> np.ndarray:
    return (np.float32(255 * strongest) * crossings / (np.maximum(crossings, 1) + np.float32(typical))).astype(np.uint8)


def _disc(radius: float) -> np.ndarray:
    """The share of each cell that a disc around the middle one covers."""
    reach = math.ceil(radius - 0.5)
    return np.clip(radius + 0.5 - np.hypot(*np.ogrid[-reach : reach + 1, -reach : reach + 1]), 0, 1).astype(np.float32)


@vector_kernel
def _spread(counts: np.ndarray, stamp: np.ndarray, sums: np.ndarray) -> None:
    """Add the square `stamp` to `sums` around each cell, as often as the cell counts. Both have channels last."""
    (height, width, depth), reach = sums.shape, len(stamp) // 2
    source, target = stamp.reshape(-1), sums.reshape(-1)
    for row in range(height):
        for column in range(width):
            if not counts[row, column]:
                continue
            count, first = np.float32(counts[row, column]), max(column - reach, 0)
            length = (min(column + reach + 1, width) - first) * depth
            for near in range(max(row - reach, 0), min(row + reach + 1, height)):
                # Unsigned indices spare the check for negative ones, which would keep the loop from being vectorised.
                start = np.uint64((near * width + first) * depth)
                offset = np.uint64(((near - row + reach) * len(stamp) + first - column + reach) * depth)
                for index in range(np.uint64(length)):
                    target[start + index] += count * source[offset + index]


@vector_kernel
def _thicken(counts: np.ndarray, width: float, crossings: np.ndarray) -> None:
    """Widen lines of one cell to `width` cells, by a box filter of up to three. The outermost cells are left out."""
    side, scale = np.float32(max(width - 1, 0) / 2), np.float32(1 / max(width, 1))
    for row in range(counts.shape[0] - 2):
        for column in range(counts.shape[1] - 2):
            total = np.float32(0)
            for up in range(3):
                beside = np.float32(counts[row + up, column]) + np.float32(counts[row + up, column + 2])
                total += (np.float32(counts[row + up, column + 1]) + side * beside) * (
                    np.float32(1) if up == 1 else side
                )
            crossings[row + 1, column + 1] = scale * total


@kernel
def _blend_mixture(sums: np.ndarray, entries_per_density: float, opacities: np.ndarray, canvas: np.ndarray) -> None:
    """Paint each cell's mean colour, with the opacity that the table gives for its density."""
    for row in range(canvas.shape[0]):
        for column in range(canvas.shape[1]):
            density = sums[row, column, 4]
            entry = int(density * entries_per_density)
            if entry > 0:
                share = opacities[min(entry, len(opacities)) - 1] / density
                red, green, blue = sums[row, column, 0], sums[row, column, 1], sums[row, column, 2]
                _over(canvas, row, column, share * red, share * green, share * blue, share * sums[row, column, 3])


@kernel
def _blend_inks(alphas: np.ndarray, inks: np.ndarray, colours: np.ndarray, strength: float, canvas: np.ndarray) -> None:
    """Paint each cell in the colour of its ink. `alphas` and `inks` hold one byte for each cell."""
    for row in range(canvas.shape[0]):
        for column in range(canvas.shape[1]):
            place = row * canvas.shape[1] + column
            if alphas[place]:
                alpha, ink = strength / 255 * alphas[place], inks[place]
                red, green, blue = colours[ink, 0], colours[ink, 1], colours[ink, 2]
                _over(canvas, row, column, alpha * red, alpha * green, alpha * blue, alpha)


@inlined
def _over(canvas: np.ndarray, row: int, column: int, red: float, green: float, blue: float, alpha: float) -> None:
    canvas[row, column, 0] = int(red + (1 - alpha) * canvas[row, column, 0] + 0.5)
    canvas[row, column, 1] = int(green + (1 - alpha) * canvas[row, column, 1] + 0.5)
    canvas[row, column, 2] = int(blue + (1 - alpha) * canvas[row, column, 2] + 0.5)
    canvas[row, column, 3] = int(255 * alpha + (1 - alpha) * canvas[row, column, 3] + 0.5)
