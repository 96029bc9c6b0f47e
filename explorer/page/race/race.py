"""One race: which two runs meet, how they keep pace, what is said of them, and what is exported."""

from dataclasses import replace
from typing import IO, NamedTuple

import numpy as np

from explorer.exports.animations import write_animation
from explorer.exports.images import with_sizes
from explorer.exports.node_table import Columns, pin_words, write_table
from explorer.exports.offers import File, Offer, picture_files
from explorer.exports.sheet import Sheet, View
from explorer.session.request import Request
from explorer.session.result import Result
from explorer.story.problem_sentence import MOST_NAMES, whole_problem
from solvers.runs.methods import METHODS
from solvers.runs.node_facts import STATES
from solvers.runs.run import Recording
from solvers.support.progress import Progress

FINISHER = "hybrid"
"""It makes leaf removal's own moves up to the core, and goes on from there."""


class Pairing(NamedTuple):
    own: Request
    rival: Request
    rivals: list[str]
    """The methods that would not merely repeat the page's own run."""


def pairing_for(result: Result, wish: str) -> Pairing:
    """The rival is `wish`, if that method can do the problem and differs from the page's own.

    Leaf removal may stop at a core, which is no whole set. The hybrid then runs in its place, unless it is the rival.
    """
    request = result.request
    entrants = {
        name: replace(request, method=name, options={})
        for name, method in METHODS.items()
        if not method.lacks(request.variants)
    }
    rivals = [name for name, entrant in entrants.items() if entrant.solving != request.solving]
    rival = next(name for name in (wish, "greedy", FINISHER, "best") if name in rivals)
    stays = result.recording.run.dominating or rival == FINISHER or not result.is_plain
    return Pairing(request if stays else entrants[FINISHER], entrants[rival], rivals)


def race_offer(
    network: str, runs: dict[str, Recording], views: list[View], sentences: list[str], step: int, remark: str
) -> Offer:
    """`runs` are by their titles, in the order of `views`."""
    first, second = runs.values()
    graph, problem = first.graph, first.problem if first.problem.pins else second.problem
    name = f"race {network[:50]} {first.run.method} {second.run.method}"

    def statement() -> str:
        return f"{whole_problem(graph, problem, MOST_NAMES)} {remark}"

    def sheet() -> Sheet:
        told = [f"Step {number}: {text}" for number, text in enumerate(sentences)]
        sets = dict(zip(runs, views, strict=True))
        return Sheet(with_sizes(f"Race on {network}", graph), statement(), views, told, sets=sets)

    def write_states(file: IO[bytes], _: Progress) -> None:
        nodes = np.arange(graph.node_count)
        columns: Columns = {"name": [str(each) for each in graph.names_of(nodes)]}
        for recording in runs.values():
            title = recording.run.method + "_rival" * (recording.run.method in columns)
            columns[title] = [STATES[state] for state in recording.facts.states(nodes).tolist()]
        if pins := pin_words(problem.pins):
            columns["pin"] = [pins.get(node) for node in nodes.tolist()]
        write_table([columns], " ".join([statement(), *(f"{view.caption}." for view in views)]), file)

    files = [
        File("Both sets, as a node table (CSV)", f"{name}.csv", write_states),
        *picture_files(sheet, name, step),
        File("Animation (GIF)", f"{name}.gif", lambda file, progress: write_animation(sheet(), file, progress)),
    ]
    return Offer(f"Race on {network}. Pictures show both runs, at this step and zoom.", files)
