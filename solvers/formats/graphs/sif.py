"""Cytoscape's simple interaction format: a node, a kind of interaction, and its targets."""

from itertools import islice

from solvers.errors import InputError
from solvers.formats.common.builder import Builder
from solvers.formats.common.document import Document, fault

_INTERACTS = {"interacts", "interactswith", "interacts-with", "interacts with"}
_USUAL_KINDS = {"pp", "pd", "pr", "rc", "cr", "gl", "pm", "mp", *_INTERACTS}
_MUTUAL_KINDS = {"pp", "in-complex-with", *_INTERACTS}


def recognises(document: Document) -> bool:
    if document.ending == ".sif":
        return True
    if document.options.columns or document.options.separator or document.options.header is not None:
        return False
    separator = "\t" if "\t" in document.head else None
    rows = [text.strip().split(separator) for text in islice(document.head.split("\n"), 200) if text.strip()]
    linked = [row for row in rows if len(row) > 1]
    are_triples = bool(linked) and all(len(row) > 2 for row in linked[:-1] or linked)
    return are_triples and {row[1].lower() for row in linked} <= _USUAL_KINDS


def read(document: Document) -> Builder:
    # One tab anywhere makes tabs the only separator, so that names may hold spaces.
    separator = "\t" if b"\t" in document.data else None
    builder, rows = Builder(document.options), 0
    builder.is_ordered = builder.sounds_directed = True
    for line, text in document.lines():
        fields = [field.strip() for field in text.split(separator) if field.strip()]
        if len(fields) == 2:
            raise fault(line, "expected a node alone, or a node, an interaction and at least one target")
        if fields:
            node, rows = builder.node(fields[0]), rows + 1
            for target in fields[2:]:
                builder.join(node, builder.node(target), fields[1].lower() in _MUTUAL_KINDS)
    if not rows:
        raise InputError("there are no nodes in it")
    return builder
