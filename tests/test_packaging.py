import ast
import tomllib
from pathlib import Path

import yaml

import solvers

ROOT = Path(__file__).parent.parent


def test_the_conda_environment_is_in_step_with_pyproject():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    *conda, pip = yaml.safe_load((ROOT / "environment.yml").read_text("utf-8"))["dependencies"]
    listed = {name.replace("-base", "") for name in [*conda, *pip["pip"]]}
    assert listed == {*project["dependencies"], f"python{project['requires-python']}", "pip", "--editable ."}


def test_the_science_imports_nothing_of_the_page():
    forbidden = {"explorer", "panel", "panel_material_ui", "param", "holoviews", "bokeh", "datashader"}
    for path in (ROOT / "solvers").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                modules = [node.module] if isinstance(node, ast.ImportFrom) else [alias.name for alias in node.names]
                assert not forbidden & {module.split(".")[0] for module in modules}, path


def test_the_public_interface():
    assert solvers.__all__ == ["Graph", "InputError", "Run", "load", "solve"]
