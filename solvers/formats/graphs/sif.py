"""Cytoscape's simple interaction format: a node, a kind of interaction, and its targets."""

from itertools import islice

from solvers.errors import InputError
from solvers.formats.common.builder import Builder
from solvers.formats.common.cells import as_number
from solvers.formats.common.document import Document, fault
from solvers.formats.common.titles import named_ends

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
    if not linked or any(len(row) == 2 for row in linked[:-1]):
        return False
    kinds = {row[1] for row in linked}
    sources, targets = {row[0] for row in rows}, {cell for row in linked for cell in row[2:]}
    if not targets or not kinds.isdisjoint(sources | targets) or any("," in kind or ";" in kind for kind in kinds):
        return False
    shared_names = any(as_number(name) is None for name in sources & targets)
    few_words = 2 * len(kinds) <= len(linked) and all(kind[:1].isalpha() for kind in kinds)
    below = {cell for row in rows[1:] for cell in row}
    has_header = any(named_ends(row) for row in linked[:5]) or below.isdisjoint(rows[0])
    has_further_columns = len({len(row) for row in linked[1:-1]}) == 1 and len(linked[1]) > 3
    is_table = has_header or has_further_columns
    return {kind.lower() for kind in kinds} <= _USUAL_KINDS or (shared_names and few_words and not is_table)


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
