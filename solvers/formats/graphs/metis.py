"""METIS graph files: the counts, then one line of neighbours for each node."""

import re

from solvers.errors import InputError
from solvers.formats.common.builder import Builder
from solvers.formats.common.cells import is_count
from solvers.formats.common.document import Document, count_in, fault, node_number

_HEADER = re.compile(
    r"(?>(?:[ \t]*+(?:%[^\n]*+)?\n)*)"
    r"[ \t]*(\d{1,30})[ \t]+(\d{1,30})(?:[ \t]+[01]{1,3}(?:[ \t]+\d+)?)?[ \t]*(?:\n|$)"
)


def recognises(document: Document) -> bool:
    """Its start looks like an edge list, so without the usual ending the whole file must add up."""
    header = _HEADER.match(document.head)
    if not header:
        return False
    widths = {len(line.split()) for line in document.head[header.end() :].split("\n")[:-1] if not line.startswith("%")}
    has_ending = document.ending in (".graph", ".metis", ".chaco")
    if has_ending and widths != {2}:
        return True
    spare_lines = document.data.count(b"\n") + 1 - int(header[1])
    if int(header[2]) == 0 or not 0 <= spare_lines <= document.data.count(b"%") + 20:
        return False
    try:
        return read(document).is_symmetric()
    except InputError:
        return False


def read(document: Document) -> Builder:
    rows = ((line, text.split()) for line, text in document.lines() if not text.lstrip().startswith("%"))
    header_line, fields = next((row for row in rows if row[1]), (1, []))
    code = fields[2].zfill(3) if len(fields) > 2 else "000"
    if not 2 <= len(fields) <= 4 or not re.fullmatch("[01]{3}", code) or not all(map(is_count, fields)):
        raise fault(header_line, "expected the numbers of nodes and links, then at most a format code and weight count")
    nodes, declared = count_in(fields[0], header_line, "nodes"), count_in(fields[1], header_line, "links")
    has_size, has_node_weights, has_link_weights = (digit == "1" for digit in code)
    skipped = has_size + has_node_weights * (max(int(fields[3]), 1) if len(fields) > 3 else 1)
    titles = ["size", "weight", "weight 2", "weight 3"][0 if has_size else 1 :][:skipped]
    builder = Builder(document.options)
    builder.names = range(1, nodes + 1)
    builder.lists_both_ways = True
    for node, (line, fields) in enumerate(rows):
        if not fields:
            continue
        if node >= nodes:
            raise fault(line, f"there are more lines than the {nodes:,} nodes announced")
        if len(fields) < skipped or (has_link_weights and (len(fields) - skipped) % 2):
            raise fault(line, "a weight that the header announces is missing")
        builder.describe(node, dict(zip(titles, fields, strict=False)))
        for place in range(skipped, len(fields), 1 + has_link_weights):
            builder.join(node, node_number(fields[place], nodes, line))
            if has_link_weights:
                builder.describe_link({"weight": fields[place + 1]})
    if builder.link_count != 2 * declared:
        found = builder.link_count
        raise fault(header_line, f"{declared:,} links need {2 * declared:,} neighbours in all, but there are {found:,}")
    return builder
