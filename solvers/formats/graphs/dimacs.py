"""PACE `.gr` and DIMACS files: a `p` line with the counts, then one link a line."""

import re

from solvers.formats.common.builder import Builder
from solvers.formats.common.document import Document, check_link_count, count_in, fault, node_number
from solvers.formats.common.link_values import SAMPLED_LINKS
from solvers.formats.common.numbered import from_one, scan_pairs
from solvers.support.wording import shortened

_START = re.compile(r"(?>(?:[ \t]*+(?:[cC#%][^\n]*+)?\n)*)[ \t]*[pP][ \t]+([A-Za-z][\w-]*)[ \t]+(\S+)[ \t]+\S+")
_NODE_WEIGHT = re.compile(rb"^[nv][ \t]++(\d{1,18}+)[ \t]++([-+.\deE]++)[ \t]*+$", re.MULTILINE)
_PROBLEMS = re.compile("ds|edges?|col|sp|tww?|tdp?|cep|vc|max|min|clq|hs|cnf", re.IGNORECASE)


def recognises(document: Document) -> bool:
    match = _START.match(document.head)
    return bool(match and (_PROBLEMS.fullmatch(match[1]) or (match[2].isdigit() and document.ending == ".gr")))


def read(document: Document) -> Builder:
    split_lines = ((line, text.lower().split()) for line, text in document.lines())
    rows = ((line, fields) for line, fields in split_lines if fields and fields[0][0] not in "c#%")
    line, fields = next(rows, (1, []))
    if len(fields) < 4 or fields[0] != "p":
        raise fault(line, "expected a line such as 'p ds 5 4', with the numbers of nodes and links")
    if fields[1] in ("hs", "cnf"):
        raise fault(line, f"'p {fields[1]}' starts a list of sets or clauses, not a network")
    nodes, declared, header_line = count_in(fields[2], line, "nodes"), count_in(fields[3], line, "links"), line
    builder = Builder(document.options)
    builder.names = range(1, nodes + 1)
    lead = {"edge": "e", "col": "e", "sp": "a"}.get(fields[1], "")
    if fields[1] not in ("max", "min") and (b"\nn" in document.data or b"\nv" in document.data):
        for weight in _NODE_WEIGHT.finditer(document.data):
            if 1 <= int(weight[1]) <= nodes:
                builder.describe(int(weight[1]) - 1, {"weight": weight[2].decode()})
    pairs = None
    if not builder.values.keeps:  # the fast path reads no values
        pairs = from_one(scan_pairs(document, line + 1, comments=b"cnv#%", lead=lead), nodes, nodes)
    for line, fields in rows:
        if fields[0] in ("n", "v", "d", "x"):  # node weights and the parameters of generators
            continue
        ends = fields[1:] if fields[0] in ("e", "a") else fields
        if len(ends) < 2 or fields[0] == "p":
            raise fault(line, f"expected a link of two node numbers, but found {shortened(' '.join(fields))!r}")
        builder.directed |= fields[0] == "a"
        if len(ends) > 2:
            builder.values.describe(builder.link_count, {"length" if lead == "a" else "value": ends[2]})
        # The first links show whether there are values, and a length of 0 along an arc is an ordinary one.
        is_sampled = len(ends) == 2 or (lead == "a" and builder.link_count == SAMPLED_LINKS)
        if pairs is not None and is_sampled:
            builder.join_all(pairs)
            break
        builder.join(node_number(ends[0], nodes, line), node_number(ends[1], nodes, line), fields[0] != "a")
    found = builder.link_count
    # Some DIMACS colouring files count each link in both directions but list it once.
    if found < declared and not (lead and 2 * found == declared):
        raise fault(header_line, f"{declared:,} links are announced, but the file ends after {found:,}")
    check_link_count(declared, found, document.options)
    return builder
