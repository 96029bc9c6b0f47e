import re
from importlib import import_module
from pathlib import Path

DOCS = Path(__file__).parent.parent / "docs"


def test_the_table_from_the_paper_to_the_code_names_what_exists():
    rows = re.findall(r"`([\w/]+)\.py`: (.*) \|", (DOCS / "methods.md").read_text("utf-8"))
    assert len(rows) > 15
    for path, names in rows:
        assert set(re.findall(r"\w+", names)) <= set(vars(import_module(f"solvers.{path.replace('/', '.')}"))), path
