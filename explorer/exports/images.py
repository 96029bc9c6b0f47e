"""The picture of one step of a run."""

from typing import IO

from explorer.exports.sheet import Sheet, View, check_svg_size
from explorer.exports.subject import Subject
from explorer.story.problem_sentence import MOST_NAMES
from explorer.story.proof_sentences import why_not_fewer
from solvers.graph import Graph
from solvers.support.wording import counted, shortened


def write_png(subject: Subject, file: IO[bytes]) -> None:
    sheet_of(subject).save(subject.step, "png", file)


def write_svg(subject: Subject, file: IO[bytes]) -> None:
    check_svg_size(subject.graph)  # before any time is spent on a layout
    sheet_of(subject).save(subject.step, "svg", file)


def sheet_of(subject: Subject) -> Sheet:
    view = View(subject.sweeps or subject.picture, window=subject.window)
    sentences = [f"Step {step}: {text}" for step, text in enumerate(subject.timeline.sentences)]
    sentences = subject.sweeps.timeline.sentences if subject.sweeps else sentences
    title = with_sizes(subject.title, subject.graph)
    proof = " ".join(why_not_fewer(subject.recording)) if subject.recording.proof else ""
    return Sheet(title, f"{subject.question(MOST_NAMES)} {proof}".strip(), [view], sentences, sets={"Occupied": view})


def with_sizes(title: str, graph: Graph) -> str:
    return f"{shortened(title, 54)}: {counted(graph.node_count, 'node')}, {counted(graph.link_count, 'link')}"
