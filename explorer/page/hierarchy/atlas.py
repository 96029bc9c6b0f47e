"""All that the Hierarchy tab shows of one result: its levels, their map and the selection, in the page and in files."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Any

import numpy as np

from explorer.background.cache import Computation, server_cache
from explorer.drawing.maps.base import Map
from explorer.drawing.maps.choice import map_of
from explorer.drawing.maps.image import Inks
from explorer.drawing.maps.scene import dots_of, titles_of
from explorer.drawing.maps.selection import Selection, select
from explorer.drawing.palette import LIGHT, Look, channels
from explorer.drawing.pictures import StillPicture
from explorer.drawing.scene import MOST_NODE_GLYPHS
from explorer.drawing.style import STYLE, scaled
from explorer.drawing.viewport import Bounds, Viewport
from explorer.exports.glyphs import POINTS_PER_PIXEL, draw_pins
from explorer.exports.images import with_sizes
from explorer.exports.kinds import EXPORTS
from explorer.exports.labels import draw_labels, legible, place_labels
from explorer.exports.offers import Offer, picture_files, run_files
from explorer.exports.sheet import Drawing, Sheet, View
from explorer.session.result import Result
from explorer.session.solving import is_large, key_of
from explorer.story.problem_sentence import MOST_NAMES, hierarchy_problem
from solvers.analysis.hierarchy import Hierarchy, hierarchy_from
from solvers.problem.definition import Problem
from solvers.runs.methods import METHODS
from solvers.support import limits
from solvers.support.progress import Progress
from solvers.support.wording import counted, shortened

LEVEL_RULE = "Each level is a dominating set of the one before"

_MAP_WORDS = {Look.OCCUPIED: "member", Look.OBSERVED: "observed"}
LEVEL_WORDS = {
    Look.OCCUPIED: "in the set, so on the next level",
    Look.OBSERVED: "merged into a neighbour",
    Look.FADED: "already alone, or not selected",
}

_MOST_NAMED = 160


@dataclass(frozen=True, eq=False)
class Atlas:
    result: Result
    chart: Map
    selection: Selection
    is_complete: bool
    """Whether it has all its levels."""

    @property
    def hierarchy(self) -> Hierarchy:
        return self.chart.nesting.hierarchy

    @property
    def problem(self) -> Problem:
        return self.result.recording.problem if self.result.is_plain else Problem()

    @property
    def introduction(self) -> str:
        sizes = " → ".join(f"{level.graph.node_count:,}" for level in self.hierarchy.levels)
        text = f"{LEVEL_RULE}, from {METHODS[self.result.request.method].title}"
        return " ".join([f"{text}: {sizes}{'.' if self.is_complete else ' …'}", *self.hierarchy.notes])

    def about_selection(self, *, is_on_map: bool) -> str:
        nesting, domain = self.chart.nesting, self.selection.domain
        if domain is None:
            return ""
        name, count = shortened(nesting.names_of([domain])[0]), len(self.selection.stands_for[0])
        sentence = f"Node {name} of level {nesting.level_of(domain)} stands for {counted(count, 'original node')}."
        if is_on_map and count > (inside := nesting.sizes[domain]):
            sentence += f" Its outline holds {inside:,}; the rest, half lit, it shares with other domains."
        return sentence

    def looks_on(self, index: int) -> np.ndarray:
        """Of one level's nodes. Those that go on to the next level are occupied, and so are all of the top level."""
        levels = self.hierarchy.levels
        looks = np.full(levels[index].graph.node_count, Look.OBSERVED, np.uint8)
        looks[levels[index + 1].members if index + 1 < len(levels) else ...] = Look.OCCUPIED
        return looks

    @cached_property
    def cards(self) -> list[tuple[str, str, StillPicture]]:
        """Each level's title, its sizes in words and its picture, for the view of the levels side by side."""
        return [self._card(index) for index in range(len(self.hierarchy.levels))]

    def _card(self, index: int) -> tuple[str, str, StillPicture]:
        levels, selected, places = self.hierarchy.levels, self.selection.stands_for, self.result.positions
        level, graph, looks = levels[index], levels[index].graph, self.looks_on(index)
        sizes = f"{counted(graph.node_count, 'node')}, {counted(graph.link_count, 'link')}"
        # Whole components that are down to one node would crowd out the part that still changes.
        finished = levels[index - 1].graph.degrees[level.members] == 0 if index else graph.degrees == 0
        if selected:
            lit = selected[index] if index < len(selected) else np.empty(0, np.intp)
            looks[finished] = Look.OCCUPIED
            looks[np.setdiff1d(np.arange(graph.node_count), lit, assume_unique=True)] = Look.FADED
            sizes += f"; {len(lit):,} selected" if len(lit) else ""
        else:
            lit, looks[finished] = np.flatnonzero(~finished), Look.FADED
        spotlight, problem = (
            lit if len(lit) <= MOST_NODE_GLYPHS // 10 else lit[:0],
            Problem() if index else self.problem,
        )
        picture = StillPicture(graph, places[level.origins], places, looks, spotlight=spotlight, problem=problem)
        return f"Level {index}" if index else "Level 0: the network", sizes, picture


def map_positions(result: Result) -> np.ndarray | None:
    """Those that regions could be drawn on: at rest, and not arranged by the run or in rings."""
    return result.positions if result.is_settled and result.layout in ("own", "force") else None


def make_atlas(result: Result, known: Hierarchy | None, progress: Progress, send: Callable[[Atlas], None]) -> None:
    """Send the atlas of the levels so far, and in the end that of all."""
    request, graph, recording = result.request, result.graph, result.recording

    def draw(hierarchy: Hierarchy, is_complete: bool = False) -> None:
        chart = map_of(hierarchy, map_positions(result))
        send(Atlas(result, chart, select(chart.nesting, None), is_complete))

    def build(computation: Computation) -> Hierarchy:
        watch = partial(setattr, computation, "interim")
        return hierarchy_from(graph, recording, request.asked.method_options, computation.progress, watch=watch)

    # A search that was cut short has another set than the same request has elsewhere. The limit may end it early.
    key = key_of(request, "hierarchy", request.solving, hash(recording.nodes.tobytes()), limits.LINKS.value)
    draw(known or server_cache.get(key, build, progress, is_large=is_large(graph), interim=draw), is_complete=True)


def hierarchy_offer(atlas: Atlas, windows: list[Bounds | None], level: int, *, is_on_map: bool) -> Offer:
    """The pictures are of the map, within its one window, or of the levels side by side, each within its own."""
    result, hierarchy, network = atlas.result, atlas.hierarchy, atlas.result.request.network.title
    name = f"hierarchy {network[:50]}"

    def with_set(index: int) -> StillPicture:
        below = hierarchy.levels[index]
        positions = atlas.chart.positions[below.origins]
        return StillPicture(below.graph, positions, positions, atlas.looks_on(index), problem=atlas.problem)

    def views() -> list[View]:
        if is_on_map:
            return [MapView(with_set(0), window=windows[0], chart=atlas.chart, selection=atlas.selection)]
        cards = zip(atlas.cards, windows, strict=False)
        return [View(picture, f"{title}: {sizes}", window=window) for (title, sizes, picture), window in cards]

    def sheet() -> Sheet:
        sets = {f"Level {index + 1}": View(with_set(index)) for index in range(len(hierarchy.levels) - 1)}
        title = with_sizes(f"Hierarchy of {network}", result.graph)
        problem = hierarchy_problem(result.recording, MOST_NAMES)
        text = f"{atlas.introduction} {atlas.about_selection(is_on_map=is_on_map)}"
        return Sheet(title, problem, views(), [text], _MAP_WORDS if is_on_map else LEVEL_WORDS, sets)

    subject = replace(result.subject(), level=level, known_hierarchy=hierarchy)
    tables = run_files(subject, name, [kind for kind, export in EXPORTS.items() if export.has_levels])
    about = f"Hierarchy of {network}. Pictures show {'the map' if is_on_map else 'its levels'}, as zoomed and selected."
    return Offer(about, [*picture_files(sheet, name), *tables])


@dataclass(frozen=True)
class MapView(View):
    """The map, with the stars, nodes and names that the page paints on top.

    Its picture is of the network with the members of level 1, and gives the legend, the pins and the list.
    """

    chart: Map = field(kw_only=True)
    selection: Selection = field(kw_only=True)

    def drawing(self, size: tuple[int, int], pixel_ratio: float, is_vector: bool) -> Drawing:
        viewport = Viewport.fitted(self.window or self.chart.bounds, *size)
        sheet = self.chart.paint(viewport, self.selection, Inks.of(dark=False))
        return partial(self._draw, viewport, sheet)

    def keys(self, step: int, words: dict[Look, str]) -> dict[str, dict[str, Any]]:
        ring = {"marker": "o", "ls": "", "ms": 11, "mfc": "none", "color": LIGHT["link"]}
        borders = {
            "discs": {"a domain, inside its owner": ring},
            "regions": {"border, heavier on higher levels": {"lw": 1.5, "color": LIGHT["ink"]}},
        }
        return super().keys(step, words) | borders[self.chart.kind]

    def _draw(self, view: Viewport, sheet: Any, axes: Any, step: int) -> None:
        from matplotlib.collections import LineCollection

        chart, dots = self.chart, dots_of(self.chart, sheet, self.selection)
        places, members = (np.column_stack([dots[x], dots[y]]) for x, y in (("x", "y"), ("memberX", "memberY")))
        is_member, radii, strengths = dots["isMember"] > 0, dots["radii"], dots["strengths"]
        axes.imshow(sheet.image, extent=view.bounds, aspect="auto", zorder=0)
        if sheet.lowest == 0 and len(places):
            links = list(chart.positions[chart.links_in(view)])
            axes.add_collection(LineCollection(links, colors=LIGHT["link"], lw=0.6, alpha=0.25, zorder=1))
            # The rays of a hub would merge into a blot.
            alphas = STYLE.star.alpha * strengths * np.minimum(np.sqrt(12 / dots["sizes"]), 1)
            look = {"lw": POINTS_PER_PIXEL * scaled(STYLE.star.width, radii), "alpha": alphas, "zorder": 1}
            axes.add_collection(LineCollection(list(np.stack([places, members], 1)), colors=LIGHT["star"], **look))
        paper, order = channels(LIGHT["paper"]), np.argsort(is_member, kind="stable")
        inks = np.where(is_member[:, None], channels(LIGHT["occupied"]), channels(LIGHT["observed"]))
        colours, sizes = (paper + strengths[:, None] * (inks - paper)) / 255, (2 * POINTS_PER_PIXEL * radii) ** 2
        axes.scatter(*places[order].T, sizes[order], colours[order], lw=0, zorder=4)
        draw_pins(axes, self.picture.problem.pins, chart.positions, np.zeros(len(chart.positions)))
        self._draw_names(axes, view, sheet, places, is_member)
        axes.set(xlim=(view.left, view.right), ylim=(view.bottom, view.top))
        axes.set_axis_off()

    def _draw_names(self, axes: Any, view: Viewport, sheet: Any, places: np.ndarray, is_member: np.ndarray) -> None:
        """As in the page: of the nodes if they are few, and else of the largest domains."""
        if sheet.lowest or len(places) > _MOST_NAMED:
            for title in titles_of(self.chart, view, self.selection):
                x, y = title["place"]
                if view.left < x < view.right and view.bottom < y < view.top:
                    box = {"boxstyle": "round", "fc": LIGHT["paper"], "ec": LIGHT["link"], "lw": 0.5, "alpha": 0.92}
                    look = {"ha": "center", "va": "center", "bbox": box, "parse_math": False, "zorder": 6}
                    axes.text(x, y, legible(title["text"]), size=9, color=LIGHT["ink"], **look)
            return
        order, corner = np.argsort(~is_member, kind="stable"), np.array([view.left, view.bottom])
        names = self.chart.nesting.names_of(sheet.dots.domains[order])
        texts = [legible(shortened(name, STYLE.label.most_letters)) for name in names]
        pixels, font_size = (places[order] - corner) / view.pixel, STYLE.label.font_size
        size, no_links = (view.width, view.height), np.empty((0, 2, 2))
        placed = place_labels(texts, pixels, sheet.dots.radii[order], no_links, size, font_size)
        labels = ((texts[index], corner + middle * view.pixel) for index, middle in placed.items())
        draw_labels(axes, labels, POINTS_PER_PIXEL * font_size)
