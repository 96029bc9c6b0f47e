import os
import subprocess
import sys
import time
from importlib import import_module
from pathlib import Path

import numba
import pytest

import solvers
from solvers.support import jit
from solvers.support.compiling.cache import drop_old_versions

MODULE = """
from typing import NamedTuple
from solvers.support.jit import kernel

class Pair(NamedTuple):
    first: int
    second: int

@kernel
def total(pair):
    return pair.first + pair.second
"""


def test_a_module_that_has_moved_does_not_load_its_old_kernels(tmp_path, monkeypatch):
    """Their cache names the module of each argument's class, which can no longer be imported."""
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path / "cache"))
    for package in ("old_place", "new_place"):
        path = tmp_path / package / "pairs.py"
        path.parent.mkdir()
        path.write_text(MODULE)
        monkeypatch.syspath_prepend(tmp_path)
        module = import_module(f"{package}.pairs")
        with jit.compiled_only((package,)):
            assert module.total(module.Pair(1, 2)) == 3
        path.unlink()
        del sys.modules[module.__name__], sys.modules[package]
    assert list(tmp_path.rglob("*.nbi"))


@pytest.mark.parametrize("ending", ["nbi", "nbc"])
def test_a_damaged_file_is_compiled_anew_and_replaced(tmp_path, monkeypatch, ending):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.syspath_prepend(tmp_path)
    (tmp_path / "damaged.py").write_text(MODULE)

    def cache_hits():
        module = import_module("damaged")
        with jit.compiled_only(("damaged",)):
            assert module.total(module.Pair(1, 2)) == 3
        del sys.modules["damaged"]
        return module.total.dispatcher.stats.cache_hits.total()

    assert cache_hits() == 0
    for damage in (lambda old: b"", lambda old: old[: len(old) // 2], lambda old: bytes(len(old))):
        (file,) = tmp_path.rglob(f"*.{ending}")
        file.write_bytes(damage(file.read_bytes()))
        assert [cache_hits(), cache_hits()] == [0, 1]


def test_numba_s_switch_against_compiling_changes_no_result():
    program = "import solvers; print(solvers.solve(solvers.load('lesmis'), method='bpd', glr_first=False).members)"
    settings, root = os.environ | {"NUMBA_DISABLE_JIT": "1"}, Path(__file__).parents[3]
    printed = subprocess.check_output([sys.executable, "-c", program], cwd=root, env=settings, text=True)
    assert printed.strip() == str(solvers.solve(solvers.load("lesmis"), method="bpd", glr_first=False).members)


@pytest.mark.parametrize(
    ("statement", "name"),
    [
        ("from upgraded.limits import NEVER", "NEVER"),
        ("from upgraded.between import (\n    TWICE,\n)", "TWICE // 2"),
        ("from upgraded import limits", "limits.NEVER"),
        ("import upgraded.limits", "upgraded.limits.NEVER"),
    ],
)
def test_a_changed_constant_of_another_module_is_compiled_in(tmp_path, monkeypatch, statement, name):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.syspath_prepend(tmp_path)
    (package := tmp_path / "upgraded").mkdir()
    (package / "between.py").write_text("from upgraded.limits import NEVER\nTWICE = 2 * NEVER")
    (package / "user.py").write_text(
        f"{statement}\nfrom solvers.support.jit import kernel\n@kernel\ndef never():\n    return {name}"
    )
    for value, hits in ((5, 0), (7, 0), (5, 1)):
        (package / "limits.py").write_text(f"NEVER = {value}")
        jit.cache._fingerprint.cache_clear()
        never = import_module("upgraded.user").never
        with jit.compiled_only(("upgraded",)):
            assert never() == value
        for module in [each for each in sys.modules if each.startswith("upgraded")]:
            del sys.modules[module]
        assert never.dispatcher.stats.cache_hits.total() == hits


def test_old_versions_go_after_a_month_and_a_module_s_latest_stays(tmp_path):
    days = {"a.b-old": 40, "a.b-recent": 20, "a.b-current": 0, "c-old": 90, "c-latest": 60, "0123abcd": 31, "4567": 5}
    for name, age in days.items():
        (tmp_path / name).mkdir()
        (tmp_path / name / "code").touch()
        os.utime(tmp_path / name, (time.time() - age * 86_400,) * 2)
    drop_old_versions(tmp_path)
    assert {each.name for each in tmp_path.iterdir()} == {"a.b-recent", "a.b-current", "c-latest", "4567"}
