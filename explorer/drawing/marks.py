"""What is drawn for the nodes and links of a view at one step, as a list of marks.

The exported images, the notebook's plot and the thumbnails all paint this list. The browser works out the same marks
in `assets/scripts/painting/`, since it moves between steps without asking, and a test holds the two together.
"""

from collections.abc import Iterator, Sequence
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from explorer.drawing.contents import Contents
from explorer.drawing.ground import ground_of, outlines
from explorer.drawing.palette import LIGHT_TINTS, SHADES, Look, belief_colours
from explorer.drawing.sizing import Sizing, pin_reach
from explorer.drawing.style import STYLE, link_alpha, scaled
from explorer.drawing.viewport import sides
from solvers.problem.definition import Pins

Shape = Literal["line", "area", "text", "disc", "triangle", "diamond", "square", "cross"]


class Marks:
    """Marks of one meaning and shape. Their looks are arrays with an entry for each, to which one value is spread.

    `places` are in the layout's units: a row of points for a line or an area, and otherwise the middle.
    A colour is a key of the palettes, of `SHADES` or of `PLAIN_COLOURS`. A size is in CSS pixels: the width of a line,
    the font size of a text, or the distance from a middle to a corner. Nodes and links also say which `nodes` they are.
    """

    def __init__(
        self,
        name: str,
        shape: Shape,
        places: np.ndarray,
        colour: ArrayLike,
        size: ArrayLike = 0,
        alpha: ArrayLike = 1,
        rim: ArrayLike = "none",
        rim_width: ArrayLike = 0,
        nodes: np.ndarray | None = None,
        texts: Sequence[str] = (),
    ) -> None:
        self.name, self.shape, self.places, self.nodes, self.texts = name, shape, places, nodes, texts
        looks = (np.broadcast_to(look, len(places)) for look in (colour, size, alpha, rim, rim_width))
        self.colour, self.size, self.alpha, self.rim, self.rim_width = looks


def marks_of(contents: Contents, step: int) -> list[Marks]:
    """The marks of a picture in a viewport, from the bottom up. What `Shader` draws instead is left out.

    Every viewport of a picture gives the same names in the same order, though some may have no marks.
    """
    view = _View(contents, step)
    under = [*view.patches(), view.links(), *view.circles(), *view.stars(), view.arrows(), *view.needs()]
    return [*under, *view.nodes(), *view.lacks(), *view.tokens(), *view.signs()]


def pin_marks(pins: Pins, positions: np.ndarray, radii: np.ndarray) -> Iterator[Marks]:
    """A square around each node that is pinned as occupied, and a cross on each forbidden one."""
    style = STYLE.pin
    signs: list[tuple[str, Shape, float]] = [("occupied", "square", style.square), ("forbidden", "cross", style.cross)]
    for kind, shape, half_side in signs:
        nodes = sorted(getattr(pins, kind))
        sizes = np.sqrt(2) * half_side * pin_reach(radii[nodes])
        yield Marks(f"pins-{kind}", shape, positions[nodes], "none", sizes, rim="ink", rim_width=style.width)


class _View:
    """Geometry is worked out in pixels, with a complex number for each point."""

    def __init__(self, contents: Contents, step: int) -> None:
        self._contents, self._picture, self._viewport = contents, contents.picture, contents.viewport
        self._step, self._sizing = step, Sizing(contents)
        self._nodes, self._unit, self._radii = contents.glyph_nodes, self._sizing.unit, self._sizing.radii_at(step)
        self._places = self._picture.positions[self._nodes]
        self._looks, self._shows_belief = self._picture.looks_at(self._nodes, step)
        self._has_beliefs = self._shows_belief.any()
        self._beliefs = self._picture.beliefs_at(step)[self._nodes] if self._has_beliefs else 0 * self._looks
        self._holders = self._picture.tokens and self._picture.tokens.within(self._viewport)

    def patches(self) -> Iterator[Marks]:
        """Around each witness, all the nodes of which one has to be its member."""
        if holders := self._holders:
            style, (owners, ends) = STYLE.token, holders.patches[holders.steps[holders.patches[:, 0]] <= self._step].T
            witnesses = np.flatnonzero((holders.numbers > 0) & (holders.steps <= self._step))
            spokes, owners = np.column_stack([holders.nodes[owners], ends]), np.append(owners, witnesses)
            pairs = np.vstack([spokes, np.repeat(holders.nodes[witnesses, None], 2, axis=1)])
            tints = [f"tint-{number % len(LIGHT_TINTS)}" for number in holders.numbers[owners].tolist()]
            yield Marks("patches", "line", self._picture.positions[pairs], tints, scaled(style.patch_width, self._unit))
            yield self._lines("spokes", spokes, "token", scaled(style.spoke_width, self._unit), style.spoke_alpha)

    def tokens(self) -> Iterator[Marks]:
        if not (holders := self._holders):
            return
        style, is_shown = STYLE.token, holders.steps <= self._step
        nodes, shares, numbers = holders.nodes[is_shown], holders.shares[is_shown], holders.numbers[is_shown]
        radii = np.maximum(self._by_node(self._sizing.largest_radii, 0)[nodes], style.least_radius)
        is_member = (self._picture.occupied_at[nodes] <= self._step) & np.isin(nodes, self._nodes)
        is_witness, places = numbers > 0, self._picture.positions[nodes]
        rims = np.select([is_witness, is_member], ["token", "occupied"], "link")
        widths = np.where(is_witness | is_member, scaled(style.ring_width, radii), scaled(style.rim_width, radii))
        yield Marks(
            "holders", "disc", places, np.where(is_witness & is_member, "occupied", "paper"), radii, 1, rims, widths
        )
        yield Marks("slices", "area", self._slices(nodes, style.slice * radii, shares)[~is_witness], "token")
        is_told = is_witness & (radii >= style.least_numbered_radius)
        texts = [str(number) for number in numbers[is_told].tolist()]
        sizes = np.minimum(radii[is_told] * [min(2.3 / len(text), 1.3) for text in texts], 15)
        yield Marks(
            "numbers", "text", places[is_told], np.where(is_member[is_told], "paper", "token"), sizes, texts=texts
        )

    def lacks(self) -> Iterator[Marks]:
        """With a demand, a slice for the observers that an unobserved node has, and a number for the rest."""
        if self._picture.problem.demand == 1:
            return
        (lacks, demands), radii = self._picture.lacks_at(self._nodes, self._step), self._radii
        has_slice = (lacks > 0) & (lacks < demands) & ~(self._shows_belief & bool(self._sizing.least_believed))
        slices = self._slices(self._nodes, radii, 1 - lacks / np.maximum(demands, 1))
        yield Marks("gained", "area", slices[has_slice], "observed")
        is_told = (lacks > 0) & ~self._shows_belief & (radii >= STYLE.lack.least_numbered_radius)
        texts = [str(lack) for lack in lacks[is_told].tolist()]
        sizes = np.minimum(radii[is_told] * [min(2.3 / len(text), 1.5) for text in texts], 15)
        yield Marks("lacks", "text", self._places[is_told], "black", sizes, texts=texts)

    def links(self) -> Marks:
        picture, links, style = self._picture, self._contents.glyph_links, STYLE.link
        width, alpha = scaled(style.width, self._unit), link_alpha(self._coverage(links), picture.domains.has_discs)
        alpha *= STYLE.under_beliefs.link if self._has_beliefs else 1
        if len(links) > style.most_fading:
            return self._lines("links", links, "link", np.minimum(width, 1), alpha)
        strength = np.where(picture.links_gone_at(links) <= self._step, style.gone_strength, style.live_strength)
        return self._lines("links", links, "link", width, strength * alpha)

    def circles(self) -> Iterator[Marks]:
        if ground := ground_of(self._picture, self._viewport):
            circles, style = outlines(self._picture, ground, self._step), STYLE.circle
            yield Marks("circles", "area", circles, "observed", alpha=style.fill_alpha)
            yield Marks("circle-rims", "line", circles, "star", style.rim_width, style.rim_alpha)

    def stars(self) -> Iterator[Marks]:
        picture, step, star, tie = self._picture, self._step, STYLE.star, STYLE.tie
        nodes = picture.featured if self._contents.is_crowded else self._nodes
        observers, starred_at = picture.domains.observers[nodes], picture.domains.starred_at[nodes]
        is_joined = (observers >= 0) & (starred_at <= step) & (picture.occupied_at[nodes] > step)
        stars, width = np.column_stack([nodes, observers])[is_joined], scaled(star.width, self._unit)
        dimming = STYLE.under_beliefs.star if self._has_beliefs else 1
        # Many long stars would bury the nodes, so they fade sooner than the short ones do.
        is_long, alpha = self._lengths(stars) > star.long_from_units * self._unit, np.empty(len(stars))
        for chosen, budget in ((is_long, star.most_long_coverage), (~is_long, star.most_coverage)):
            alpha[chosen] = min(star.alpha, budget / (width * self._coverage(stars[chosen]) + 1e-9))
        alpha[starred_at[is_joined] < step] *= dimming
        yield self._lines("stars", stars, "star", width, alpha)

        ties, tied_at = picture.ties(nodes)
        is_over = (picture.occupied_at[ties[:, 0]] <= step) & (picture.problem.demand != 1)
        ties, colour = (
            ties[(tied_at <= step) & ~is_over],
            "star" if picture.problem.zero_injection is None else "observed",
        )
        strength = dimming * min(star.alpha, (tie.most_unfaded / (len(ties) + 1)) ** 0.5)
        if picture.problem.connected:
            colour, width = "occupied", scaled(tie.backbone_width, self._unit)
            strength = max(strength, tie.least_backbone_alpha)
        yield self._lines("ties", ties, colour, width, strength)

    def arrows(self) -> Marks:
        """The head of each arc, with its tip first, at the rim of the node that it points to."""
        links, ways, style = self._contents.glyph_links, self._picture.ways(self._contents.glyph_links), STYLE.arrow
        arcs = links[:0] if ways is None else np.vstack([links[ways & 1 > 0], links[ways & 2 > 0, ::-1]])
        arcs = arcs if len(arcs) <= STYLE.most.arrows and self._unit >= style.least_unit else arcs[:0]
        start, end = self._in_pixels(arcs.T)
        back = np.minimum(self._by_node(self._sizing.largest_radii)[arcs[:, 1]] + 1, np.abs(end - start) / 2)
        head = scaled(style.size, self._unit) * np.array([0, *np.exp([-1j * style.half_angle, 1j * style.half_angle])])
        corners = end - np.exp(1j * np.angle(end - start)) * (back + head[:, None])
        observes = self._picture.occupied_at[arcs[:, 0]] <= self._step
        colour, alpha = np.where(observes, "star", "link"), np.where(observes, style.observing_alpha, style.alpha)
        return Marks("arrows", "area", self._in_layout(corners), colour, alpha=alpha)

    def needs(self) -> Iterator[Marks]:
        """BP's needs, as arrows that bend to their left. Where those could not be read, the links are tinted."""
        picture, style, (pairs, shares) = self._picture, STYLE.need, self._picture.needs_at(self._step)
        if not len(pairs):
            return
        is_in_view = (sides(picture.positions, self._viewport)[pairs] == 0).any(axis=1)
        is_legible = is_in_view.sum() <= 2 * style.most_links
        is_legible &= picture.domains.link_length / self._viewport.pixel >= style.least_link_length
        is_tinted, tints = is_in_view & ~is_legible & (shares >= 1 / 8), np.round(4 * shares) / 4
        alpha = tints[is_tinted] * min((style.most_links / (is_tinted.sum() + 1)) ** 0.5, 1)
        yield self._lines("need-tints", pairs[is_tinted], "possible", 1, alpha)

        rims = self._by_node(self._radii)[pairs] + 1.5
        room = self._lengths(pairs) - rims.sum(axis=1)
        is_drawn = is_in_view & is_legible & (shares >= style.least_share) & (room >= 3)
        shares, rims, room = shares[is_drawn], rims[is_drawn].T, room[is_drawn]
        start, end = self._in_pixels(pairs[is_drawn].T)
        width = np.minimum(style.least_width + shares * scaled(style.width, self._unit), room / 3)
        bend = np.minimum(style.bend * np.abs(end - start), style.most_bend) + width
        control = (start + end) / 2 + 1j * bend * np.exp(1j * np.angle(end - start))
        out, back = np.exp(1j * np.angle([control - start, control - end]))
        tip = end + rims[1] * back
        base = tip + np.minimum(style.least_head + style.head_per_width * width, room / 2) * back
        along = np.linspace(0, 1, 10)[:, None]
        curves = (1 - along) ** 2 * (start + rims[0] * out) + 2 * along * (1 - along) * control + along**2 * base
        heads = np.array([tip, base + 0.5j * (tip - base), base - 0.5j * (tip - base)])
        alpha = style.least_alpha + (1 - style.least_alpha) * shares
        yield Marks("needs", "line", self._in_layout(curves), "possible", width, alpha)
        yield Marks("need-heads", "area", self._in_layout(heads), "possible", alpha=alpha)

    def nodes(self) -> Iterator[Marks]:
        """The halos of the nodes that this step occupies, and then the bodies of all."""
        picture, nodes, radii, step, style = self._picture, self._nodes, self._radii, self._step, STYLE.node
        is_member, is_pick = picture.occupied_at[nodes] <= step, (picture.occupied_at[nodes] == step) & (step > 0)
        has_halo = is_pick & (step < picture.last_step and is_pick.sum() <= STYLE.most.halos)
        halo = STYLE.halo_among_beliefs if self._has_beliefs else STYLE.halo
        gap = halo.gap + halo.gap_per_unit * self._unit
        yield Marks("halos", "disc", self._places[has_halo], "star", radii[has_halo] + gap, STYLE.halo.alpha)
        yield self._rings("halo-rings", has_halo & self._has_beliefs, gap, "star", STYLE.halo_among_beliefs.ring_width)

        colour = np.array([look.name.lower() for look in Look])[self._looks]
        colour = np.where(self._shows_belief, np.take(list(SHADES), self._beliefs // 8), colour)
        steps_back = ~self._shows_belief & ~is_pick & (self._has_beliefs and picture.roles is None)
        alpha = np.where(picture.domains.is_aside[nodes] | steps_back, style.dimmed_alpha, 1)
        is_site, is_bus = (
            np.zeros(len(nodes), bool) if flags is None else flags[nodes]
            for flags in (picture.problem.sites, picture.problem.zero_injection)
        )
        is_inferred, is_ringed = picture.are_inferred(nodes, step), is_member & (picture.roles is not None)
        colour[is_inferred] = "paper"
        rim = np.select([is_site & ~is_member, is_inferred, is_ringed], ["link", "observed", "occupied"], "paper")
        rim_width = np.select(
            [is_site, is_inferred, is_ringed, is_bus | (radii > style.least_rimmed_radius)],
            [STYLE.site.rim_width]
            + [scaled(rule, radii) for rule in (STYLE.inferred.rim_width, style.role_ring_width, style.rim_width)],
        )
        bodies: list[tuple[str, Shape, np.ndarray, np.ndarray]] = [
            ("nodes", "disc", ~is_site & ~is_bus, radii),
            ("zero-injection", "triangle", is_bus, STYLE.zero_injection.corner * radii),
            ("sites", "diamond", is_site, STYLE.site.corner * np.maximum(radii, STYLE.site.least_radius)),
        ]
        order = np.lexsort((is_member, self._sizing.is_featured))
        for name, shape, has_shape, size in bodies:
            columns = (self._places, colour, size, alpha, rim, rim_width, nodes)
            yield Marks(name, shape, *(column[order[has_shape[order]]] for column in columns))

    def signs(self) -> Iterator[Marks]:
        """What lies on the nodes: rings, BP's percentages and pins."""
        picture, sizing, radii = self._picture, self._sizing, self._radii
        is_target = np.isin(self._nodes, picture.featured_targets) & (picture.roles is not None)
        yield self._rings("targets", is_target, STYLE.target.gap, "observed", STYLE.target.width)
        is_told = self._shows_belief & (radii >= STYLE.percent.least_radius) & bool(sizing.least_believed)
        chances = self._beliefs[is_told] / 255
        is_light = belief_colours(chances) @ (0.3, 0.6, 0.1) > STYLE.percent.dark_text_from
        texts = [f"{100 * chance:.0f}" for chance in chances]
        sizes = np.minimum(radii[is_told] * [0.8 if len(text) > 2 else 1 for text in texts], 15)
        yield Marks("percents", "text", self._places[is_told], np.where(is_light, "black", "white"), sizes, texts=texts)
        is_swinging = np.isin(self._nodes, picture.swinging_at(self._step))
        yield self._rings("swinging", is_swinging, 1.5, "ink", scaled(STYLE.need.swing_ring_width, self._unit))
        radii = radii - 2 if sizing.least_believed else sizing.largest_radii
        yield from pin_marks(picture.problem.pins, picture.positions, self._by_node(radii))

    def _lines(self, name: str, pairs: np.ndarray, colour: str, width: ArrayLike, alpha: ArrayLike) -> Marks:
        return Marks(name, "line", self._picture.positions[pairs], colour, width, alpha, nodes=pairs)

    def _slices(self, nodes: np.ndarray, radii: np.ndarray, shares: np.ndarray) -> np.ndarray:
        turns = np.linspace(0, 2 * np.pi, STYLE.token.slice_sides + 1)[:, None] * shares
        return self._in_layout(self._in_pixels(nodes) + radii * np.vstack([0 * shares, 1j * np.exp(-1j * turns)]))

    def _rings(self, name: str, chosen: np.ndarray, gap: float, colour: str, width: ArrayLike) -> Marks:
        return Marks(name, "disc", self._places[chosen], "none", self._radii[chosen] + gap, rim=colour, rim_width=width)

    def _by_node(self, radii: np.ndarray, others: float = 3) -> np.ndarray:
        """Spreads the glyphs' radii over the whole network, in which the other nodes count as small."""
        spread = np.full(self._picture.graph.node_count, float(others))
        spread[self._nodes] = radii
        return spread

    def _in_pixels(self, nodes: np.ndarray) -> np.ndarray:
        return self._picture.positions[nodes] @ np.array([1, 1j]) / self._viewport.pixel

    def _in_layout(self, points: np.ndarray) -> np.ndarray:
        """Turns a column of points for each mark into its `places`."""
        return self._viewport.pixel * np.stack([points.real.T, points.imag.T], axis=2)

    def _lengths(self, pairs: np.ndarray) -> np.ndarray:
        start, end = self._in_pixels(pairs.T)
        return np.abs(end - start)

    def _coverage(self, pairs: np.ndarray) -> float:
        view = self._viewport
        return float(np.minimum(self._lengths(pairs), view.width).sum()) / (view.width * view.height)
