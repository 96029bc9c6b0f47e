"""Colours, which mean the same everywhere. They differ in lightness as well as hue, for colour-blind readers."""

from enum import IntEnum

import numpy as np


class Look(IntEnum):
    """How a node is painted. Each is a key of the palettes, in lower case."""

    UNOBSERVED = 0
    OBSERVED = 1
    OCCUPIED = 2
    CORE = 3
    FADED = 4
    GREEN = 5
    """Occupied by one method of a race alone."""


LOOK_WORDS = {
    Look.UNOBSERVED: "unobserved",
    Look.OBSERVED: "observed",
    Look.OCCUPIED: "occupied",
    Look.CORE: "core",
    Look.FADED: "no target",
}
LEGEND_ORDER = (Look.OCCUPIED, Look.OBSERVED, Look.UNOBSERVED, Look.CORE, Look.FADED)

LIGHT = {
    "unobserved": "#9aa3af",
    "observed": "#19bfdc",
    "star": "#2a4cc9",
    "lost": "#d4203c",
    "occupied": "#16339e",
    "core": "#f0780f",
    "faded": "#dfe2e7",
    "unlikely": "#d3c8d8",
    "possible": "#e86fb0",
    "certain": "#7a0a62",
    "link": "#5b6675",
    "ink": "#1c2330",
    "paper": "#ffffff",
    "desk": "#eef1f6",
    "accent": "#2144c4",
    "green": "#12866b",
    "token": "#b5156b",
}

DARK = {
    "unobserved": "#8d96a3",
    "observed": "#7cecf7",
    "star": "#7d9bff",
    "lost": "#ff6b81",
    "occupied": "#5b82ff",
    "core": "#ffa133",
    "faded": "#343a45",
    "unlikely": "#59545c",
    "possible": "#d14a9c",
    "certain": "#ffd1ee",
    "link": "#aab4c3",
    "ink": "#eef1f6",
    "paper": "#161a22",
    "desk": "#0c0f15",
    "accent": "#94adff",
    "green": "#3fd1a8",
    "token": "#ff86c4",
}

# Tints only tell neighbouring domains apart. They carry no state, so none is near the core's orange.
LIGHT_TINTS = ("#cfe1fb", "#d2efe6", "#e2dbf7", "#f6dce8", "#deefcb", "#d0ebf6", "#e9e4d4")
DARK_TINTS = ("#22345a", "#1b403c", "#372d58", "#482a42", "#2e4026", "#1c3b4c", "#403c31")

BELIEF_STOPS = {0: "unlikely", 0.5: "possible", 1: "certain"}
SHADES = {f"shade-{shade}": shade / 31 for shade in range(32)}
"""The names of the colours between those stops, with their probabilities. Each serves eight values of a byte."""
PLAIN_COLOURS = {"black": "#111111", "white": "#ffffff", "none": "#00000000"}
"""These are the same in both themes."""
ROLE_COLOURS = {"always": "certain", "sometimes": "possible", "never": "unlikely", "undecided": "unobserved"}


def palette(dark: bool) -> dict[str, str]:
    return DARK if dark else LIGHT


def tints(dark: bool) -> tuple[str, ...]:
    return DARK_TINTS if dark else LIGHT_TINTS


def channels(colour: str) -> np.ndarray:
    """Red, green and blue, from 0 to 255."""
    return np.array(list(bytes.fromhex(colour[1:])), float)


def belief_colours(probabilities: np.ndarray, dark: bool = False) -> np.ndarray:
    """A row of `channels` for each probability."""
    stops = np.array([channels(palette(dark)[name]) for name in BELIEF_STOPS.values()])
    return np.column_stack([np.interp(probabilities, list(BELIEF_STOPS), channel) for channel in stops.T])


def _shade(probability: float) -> str:
    return "#" + belief_colours(np.array([probability])).round().astype(np.uint8).tobytes().hex()


PRINT_COLOURS = LIGHT | PLAIN_COLOURS | {name: _shade(share) for name, share in SHADES.items()}
"""Every colour that a mark can name, on light paper."""
PRINT_COLOURS |= {f"tint-{place}": tint for place, tint in enumerate(LIGHT_TINTS)}
