"""What Race exports: its two runs side by side."""

from typing import IO

import numpy as np

from explorer.exports.animations import write_animation
from explorer.exports.images import with_sizes
from explorer.exports.node_table import Columns, pin_words, write_table
from explorer.exports.offers import File, Offer, picture_files
from explorer.exports.sheet import Sheet, View
from explorer.story.problem_sentence import MOST_NAMES, whole_problem
from solvers.runs.node_facts import STATES
from solvers.runs.run import Recording
from solvers.support.progress import Progress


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
