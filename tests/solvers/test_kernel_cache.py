import sys
from importlib import import_module

import numba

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
        assert module.total(module.Pair(1, 2)) == 3
        path.unlink()
        del sys.modules[module.__name__], sys.modules[package]
    assert list(tmp_path.rglob("*.nbi"))
