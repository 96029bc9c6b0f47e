import ast
import os
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
import yaml

import solvers

ROOT = Path(__file__).parent.parent


def test_the_conda_environment_is_in_step_with_pyproject():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    *conda, pip = yaml.safe_load((ROOT / "environment.yml").read_text("utf-8"))["dependencies"]
    listed = {name.replace("-base", "") for name in [*conda, *pip["pip"]]}
    assert listed == {*project["dependencies"], f"python{project['requires-python']}", "pip", "--editable ."}


def test_the_science_imports_nothing_of_the_page():
    forbidden = {"explorer", "panel", "param", "holoviews", "bokeh", "datashader"}
    for path in (ROOT / "solvers").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                modules = [node.module] if isinstance(node, ast.ImportFrom) else [alias.name for alias in node.names]
                assert not forbidden & {module.split(".")[0] for module in modules}, path


def test_the_public_interface():
    functions = ["check", "coarse_grain", "count", "load", "percolation_theory", "replica_theory", "roles", "solve"]
    assert solvers.__all__ == ["Graph", "InputError", "Run", *functions]


@pytest.mark.slow
@pytest.mark.installation
def test_it_runs_where_nothing_is_writable(tmp_path):
    """A file in each cache folder's place stops even the superuser."""
    for package in ("solvers", "explorer", "assets"):
        shutil.copytree(ROOT / package, tmp_path / package, ignore=shutil.ignore_patterns("__pycache__"))
    for module in tmp_path.rglob("__init__.py"):
        (module.parent / "__pycache__").touch()
    nowhere = dict.fromkeys(("HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"), str(tmp_path / "solvers/__pycache__/x"))
    program = (
        "import explorer.page, explorer.drawing.raster as raster, solvers; raster.warm_up_datashader();"
        "print(solvers.__file__, solvers.solve(solvers.load('karate'), method='bpd').dominating)"
    )
    done = subprocess.run(
        [sys.executable, "-c", program], cwd=tmp_path, env=os.environ | nowhere, capture_output=True, text=True
    )
    assert done.stdout.split() == [str(tmp_path / "solvers/__init__.py"), "True"], done.stderr
