import ast
import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
POSSESSIVE_GROUP = re.compile(r"(?<!\\)(?:\\\\)*\)(?:[*+?]|\{[\d,]+\})\+")


@pytest.mark.parametrize(
    ("pattern", "is_found"),
    [("(?:a)*+", True), ("(a)?+", True), (r"(\\){2,}+", True), ("(?>(?:a)*)", False), (r"\)++", False), ("a*+", False)],
)
def test_the_guard_knows_a_possessive_group(pattern, is_found):
    assert bool(POSSESSIVE_GROUP.search(pattern)) == is_found


def test_no_group_has_a_possessive_quantifier():
    """Python 3.11.2, which Debian 12 ships, matches `(?:…)*+` wrongly. `(?>(?:…)*)` means the same, and works."""
    found = [
        f"{path.relative_to(ROOT)}:{node.lineno}"
        for package in ("solvers", "explorer", "benchmarks")
        for path in (ROOT / package).rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text("utf-8")))
        if isinstance(node, ast.Constant) and isinstance(node.value, str | bytes)
        if POSSESSIVE_GROUP.search(node.value if isinstance(node.value, str) else node.value.decode("latin-1"))
    ]
    assert found == []
