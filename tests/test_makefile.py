import os
import shutil
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
# Like `python -m venv`, it makes the interpreter first, and may fail before there is a pip.
FAKE_PYTHON = """#!/bin/sh
case "$2" in
  venv) mkdir -p .venv/bin && cp "$0" .venv/bin/python && test -e can-make-pip && touch .venv/bin/pip ;;
  pip) test -e .venv/bin/pip && echo 'echo serving' > .venv/bin/domset && chmod +x .venv/bin/domset ;;
esac
"""


@pytest.mark.skipif(not shutil.which("make"), reason="make is not installed")
def test_make_run_recovers_from_a_half_made_environment(tmp_path):
    shutil.copy(ROOT / "Makefile", tmp_path)
    (tmp_path / "pyproject.toml").touch()
    (tmp_path / "python").write_text(FAKE_PYTHON)
    (tmp_path / "python").chmod(0o755)

    def make_run():
        command = ["make", "--silent", "run", "PYTHON=./python"]
        return subprocess.run(command, cwd=tmp_path, env={"PATH": os.environ["PATH"]}, capture_output=True, text=True)

    assert make_run().returncode != 0 and (tmp_path / ".venv/bin/python").exists()
    (tmp_path / "can-make-pip").touch()
    assert make_run().stdout == "serving\n"
