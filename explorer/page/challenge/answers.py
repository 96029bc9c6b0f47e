"""Reading a whole set of nodes from one typed line."""

import re
from collections import Counter

from solvers.errors import InputError
from solvers.graph import Graph
from solvers.problem.definition import node_numbers
from solvers.support.wording import listed

_MARKS = ",;{}[]()\"'“”‘’."
_TOKEN = re.compile(rf"[{re.escape(_MARKS)}]|[^\s{re.escape(_MARKS)}]+")
_NAME_OF_SET = re.compile(r"^\w{1,20} ?= ?(?=[{\[(])")


def read_answer(graph: Graph, text: str) -> frozenset[int]:
    """The nodes in a text such as `1, 34, 7`, `{a b c}` or `D = {New York; Boston}`.

    A name may itself hold blanks and marks, so the longest that fits is taken. Letter case counts only where it
    tells two names apart.
    """
    exact = {" ".join(str(name).split()): node for name, node in node_numbers(graph).items()}
    spellings = Counter(name.casefold() for name in exact)
    alike = {name.casefold(): node for name, node in exact.items() if spellings[name.casefold()] == 1}
    text, longest = _NAME_OF_SET.sub("", " ".join(text.split())), max(map(len, exact), default=0)
    tokens, has_separators = list(_TOKEN.finditer(text)), "," in text or ";" in text
    # A full stop inside a word is part of it, or 1.5 would be read as the nodes 1 and 5.
    inside = {place for stop in re.finditer(r"(?<=\w)\.(?=\w)", text) for place in stop.span()}
    ends = {token.end() for token in tokens} - inside

    nodes, reached = set[int](), 0
    unknown: list[tuple[int, int]] = []
    for token in tokens:
        if (start := token.start()) < reached:
            continue
        pieces = (text[start:end] for end in range(start + longest, start, -1) if end in ends)
        name = next((piece for piece in pieces if piece in exact or piece.casefold() in alike), None)
        if name is not None:
            node, reached = exact[name] if name in exact else alike[name.casefold()], start + len(name)
            if node < 0:
                raise InputError(f"Several nodes are labelled {listed([name])}, so click the one that you mean.")
            nodes.add(node)
        elif token[0] not in _MARKS:
            reached = next(end for end in range(token.end(), len(text) + 1) if end in ends)
            if unknown and has_separators and not text[unknown[-1][1] : start].strip():
                start = unknown.pop()[0]
            unknown.append((start, reached))
    if unknown:
        names = list(dict.fromkeys(text[start:end] for start, end in unknown))
        raise InputError(f"No node is called {listed(names)}. Nothing was changed: correct that and check again.")
    if not nodes:
        raise InputError("Type the names of your nodes, with commas or blanks between them.")
    return frozenset(nodes)
