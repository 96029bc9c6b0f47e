"""The table of exports, from which `--output` and the page's menu both follow."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import IO

from explorer.exports import animations, graph_files, images, node_table, scenarios, sets
from explorer.exports.subject import Subject
from solvers.errors import InputError
from solvers.graph import Graph
from solvers.scenario.packing import ENDING


@dataclass(frozen=True)
class Export:
    title: str
    ending: str
    write: Callable[[Subject, IO[bytes]], None]
    has_levels: bool = False
    """Whether it can hold a level of the hierarchy instead of the network."""
    is_bare_set: bool = False
    """Whether it is likely to be taken for a solution unread."""
    refusal: Callable[[Graph], str] = lambda graph: ""
    """Says why it cannot hold a network, if it cannot."""


EXPORTS = {
    "names": Export("The set, as a list of names", ".txt", sets.write_names, is_bare_set=True),
    "pace": Export("The set, as a PACE solution", ".sol", sets.write_pace, is_bare_set=True),
    "csv": Export("Node table (CSV)", ".csv", node_table.write_csv, has_levels=True),
    "graphml": Export("Annotated network (GraphML)", ".graphml", graph_files.write_graphml, has_levels=True),
    "gexf": Export("Annotated network (GEXF)", ".gexf", graph_files.write_gexf, has_levels=True),
    "geojson": Export("Points (GeoJSON)", ".geojson", node_table.write_geojson, refusal=node_table.why_no_geojson),
    "png": Export("Picture (PNG)", ".png", images.write_png),
    "svg": Export("Picture (SVG, for small networks)", ".svg", images.write_svg),
    "gif": Export("Animation (GIF)", ".gif", animations.write_gif),
    "html": Export("Player that works offline (HTML)", ".html", animations.write_html),
    "python": Export("Python that repeats this run", ".py", scenarios.write_python),
    "scenario": Export("Scenario: the data and all that was asked", ENDING, scenarios.write_scenario),
}


def export_for(path: str, kind: str | None) -> Export:
    if kind or path == "-":
        return EXPORTS[kind or "pace"]
    for export in EXPORTS.values():
        if path.lower().endswith(export.ending):
            return export
    endings = ", ".join(export.ending for export in EXPORTS.values())
    raise InputError(f"cannot tell what to write to {path!r}; end it in one of {endings}, or give --output-format")
