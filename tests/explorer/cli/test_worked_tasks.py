"""The manual's worked tasks, run as they are printed. A command's comment is part of what it must say."""

import re
import shlex
from pathlib import Path

from PIL import Image

from explorer.cli import main

MANUAL = (Path(__file__).parents[3] / "docs/tasks.md").read_text("utf-8")


def test_each_task_leads_from_its_file_to_its_figure(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for name, content in re.findall(r"as `(\S+)`:\s+```\w+\n(.*?)```", MANUAL, re.DOTALL):
        (tmp_path / name).write_text(content)
    commands = re.findall(r"^domset (.*?) +# (.*)", MANUAL, re.MULTILINE)
    assert len(commands) == MANUAL.count("\ndomset ") > 0
    for words, outcome in commands:
        assert main(shlex.split(words)) == 0
        printed = capsys.readouterr()
        assert outcome in printed.out and "Warning" not in printed.err
    figures = re.findall(r"\]\(tasks/(.*?)\)", MANUAL)
    assert len(figures) == 3
    for name in figures:
        with Image.open(name) as figure:
            assert len(figure.getcolors(2**24)) > 100
