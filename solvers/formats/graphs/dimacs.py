"""PACE `.gr` and DIMACS files: a `p` line with the counts, then one link a line."""

import re
from itertools import islice

from solvers.formats.common.builder import Builder
from solvers.formats.common.document import Document, fault, link_count_in, node_count_in, node_number
from solvers.formats.common.numbered import from_one, scan_pairs
from solvers.support.wording import shortened

_START = re.compile(r"(?>(?:[ \t]*+(?:[cC#%][^\n]*+)?\n)*)[ \t]*[pP][ \t]+([A-Za-z][\w-]*)[ \t]+(\S+)[ \t]+\S+")
_NODE_WEIGHT = re.compile(rb"^[nv][ \t]++(\d{1,18}+)[ \t]++([-+.\deE]++)[ \t]*+$", re.MULTILINE)
_PROBLEMS = (
    "ds",
    "edge",
    "edges",
    "col",
    "sp",
    "tw",
    "td",
    "tdp",
    "tww",
    "cep",
    "vc",
    "max",
    "min",
    "clq",
    "hs",
    "cnf",
)


def recognises(document: Document) -> bool:
    match = _START.match(document.head)
    return bool(match and (match[1].lower() in _PROBLEMS or (match[2].isdigit() and document.ending == ".gr")))


def read(document: Document) -> Builder:
    rows = (
        (line, fields)
        for line, text in document.lines()
        if (fields := text.lower().split()) and fields[0][0] not in "c#%"
    )
    line, fields = next(rows, (1, []))
    if len(fields) < 4 or fields[0] != "p":
        raise fault(line, "expected a line such as 'p ds 5 4', with the numbers of nodes and links")
    if fields[1] in ("hs", "cnf"):
        raise fault(line, f"'p {fields[1]}' starts a list of sets or clauses, not a network")
    nodes, declared, header_line = node_count_in(fields[2], line), link_count_in(fields[3], line), line
    builder = Builder(document.options)
    builder.names = range(1, nodes + 1)
    lead = {"edge": "e", "col": "e", "sp": "a"}.get(fields[1], "")
    if fields[1] not in ("max", "min") and (b"\nn" in document.data or b"\nv" in document.data):
        for weight in _NODE_WEIGHT.finditer(document.data):
            if 1 <= int(weight[1]) <= nodes:
                builder.describe(int(weight[1]) - 1, {"weight": weight[2].decode()})
    pairs = from_one(scan_pairs(document, line + 1, comments=b"cnv#%", lead=lead), nodes, nodes)
    pairs = None if builder.values.keeps else pairs
    for line, fields in rows:
        if fields[0] in ("n", "v", "d", "x"):  # node weights and the parameters of generators
            continue
        ends = fields[1:] if fields[0] in ("e", "a") else fields
        if len(ends) < 2 or fields[0] == "p":
            raise fault(line, f"expected a link of two node numbers, but found {shortened(' '.join(fields))!r}")
        builder.directed |= fields[0] == "a"
        builder.weighted |= len(ends) > 2
        if len(ends) > 2 and ends[0] != ends[1]:
            builder.values.weigh(ends[2])
        if pairs is not None:
            for _, further in islice(rows, 1000 * builder.weighted):
                if len(further) == len(fields) and further[-3] != further[-2]:
                    builder.values.weigh(further[-1])
            builder.join_all(pairs)
            break
        builder.join(node_number(ends[0], nodes, line), node_number(ends[1], nodes, line), fields[0] != "a")
        if len(ends) > 2 and builder.values.keeps:
            builder.describe_link({"value": ends[2]})
    found = builder.link_count
    # Some DIMACS colouring files count each link in both directions but list it once.
    if found < declared and not (lead and 2 * found == declared):
        raise fault(header_line, f"{declared:,} links are announced, but the file ends after {found:,}")
    if found < declared:
        builder.warnings.append(
            f"{declared:,} links are announced, but there are {found:,}: each is counted twice, or half are lost."
        )
    elif found > declared:
        builder.warnings.append(f"{declared:,} links are announced, but there are {found:,}.")
    return builder
