import doctest
import inspect
import re
from importlib import import_module
from pathlib import Path

import pytest

import explorer
import solvers

DOCS = Path(__file__).parent.parent / "docs"


def test_the_table_from_the_paper_to_the_code_names_what_exists():
    rows = re.findall(r"`([\w/]+)\.py`: (.*) \|", (DOCS / "methods.md").read_text("utf-8"))
    assert len(rows) > 15
    for path, names in rows:
        assert set(re.findall(r"\w+", names)) <= set(vars(import_module(f"solvers.{path.replace('/', '.')}"))), path


PUBLIC = {
    f"{package.__name__}.{name}": getattr(package, name) for package in (solvers, explorer) for name in package.__all__
}
FUNCTIONS = {name: each for name, each in PUBLIC.items() if inspect.isfunction(each)}
FUNCTIONS["solvers.Graph.from_links"] = solvers.Graph.from_links


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_public_function_has_an_example_that_runs(name):
    names = {"solvers": solvers, "explorer": explorer}
    examples = doctest.DocTestParser().get_doctest(FUNCTIONS[name].__doc__, names, name, None, None)
    failed, tried = doctest.DocTestRunner(verbose=False).run(examples)
    assert tried and not failed
