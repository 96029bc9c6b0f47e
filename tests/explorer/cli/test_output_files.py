"""No command harms a file that was there, or finds out only after its work that it cannot write."""

import os
import signal
import stat
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from explorer.cli import main
from explorer.exports.kinds import EXPORTS

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="they use its modes, signals, /proc and /dev/full")

ROOT = Path(__file__).parents[3]
LINKS = "source,target\na,b\nb,c\n"
WRITERS = {
    "solve karate --output {}.csv": "explorer.cli.flags.load",
    "roles karate --output {}.csv": "explorer.cli.flags.load",
    "hierarchy karate --output {}.csv": "explorer.cli.flags.load",
    "sweep er:n=10,c=2 --workers 1 --output {}.csv": "solvers.sweeps.rows.record_scenario",
    "figure 3 --quick --output {}.png": "explorer.cli.figures.make_figure",  # with a CSV beside it
}
"""Each command that writes, with the function in which its work begins."""
SIGNALLED = """
import dataclasses, signal, sys
from explorer.cli import main
from explorer.exports.kinds import EXPORTS

def write(subject, file):
    file.write(b"half")
    signal.raise_signal(int(sys.argv[2]))

EXPORTS["names"] = dataclasses.replace(EXPORTS["names"], write=write)
main(["solve", "tree", "--method", "glr", "--output", sys.argv[1]])
"""


def in_a_shell(words):
    return subprocess.run(f"{sys.executable} -m explorer {words}", shell=True, cwd=ROOT, capture_output=True, text=True)


def solve_into(*paths):
    return main(["solve", "links:a-b,b-c", "--method", "glr", *(f"--output={path}" for path in paths)])


@pytest.mark.parametrize(
    ("words", "cause"),
    [("solve - --output {0} < {0}", "being read"), ("solve tree --output {0} >> {0}", "is also standard output")],
)
def test_a_file_that_the_shell_opened_is_not_replaced(tmp_path, words, cause):
    (path := tmp_path / "links.csv").write_text(LINKS)
    done = in_a_shell(words.format(path))
    assert (done.returncode, path.read_text()) == (2, LINKS) and cause in done.stderr


def test_the_file_of_a_published_network_is_not_replaced(capsys, tmp_path, monkeypatch):
    monkeypatch.setenv("DOMSET_DATA", str(tmp_path))
    (tmp_path / "yeast.gexf").write_text("mine")
    assert main(["solve", "ppi", "--output", str(tmp_path / "yeast.gexf")]) == 2
    assert "being read" in capsys.readouterr().err


@pytest.mark.parametrize("mode", [0o600, 0o664], ids=oct)
def test_a_replaced_file_keeps_its_mode_and_owners_even_while_it_is_written(tmp_path, monkeypatch, mode):
    def access(status):
        return stat.S_IMODE(status.st_mode), status.st_uid, status.st_gid

    def write(subject, file):
        file.write(repr(access(os.fstat(file.fileno()))).encode())

    monkeypatch.setitem(EXPORTS, "names", replace(EXPORTS["names"], write=write))
    (path := tmp_path / "set.txt").touch()
    path.chmod(mode)
    if os.geteuid() == 0:
        os.chown(path, 1234, 5678)
    before = access(path.stat())
    assert solve_into(path) == 0
    assert (access(path.stat()), path.read_text()) == (before, repr(before))


def test_a_new_file_gets_the_usual_mode_and_may_have_the_longest_name(tmp_path):
    (usual := tmp_path / "usual").touch()
    assert solve_into(path := tmp_path / f"{'x' * 251}.txt") == 0
    assert (path.read_text(), path.stat().st_mode) == ("b\n", usual.stat().st_mode)
    assert set(tmp_path.iterdir()) == {usual, path}


@pytest.mark.parametrize("words", WRITERS)
def test_what_cannot_be_written_is_refused_before_the_work(capsys, tmp_path, monkeypatch, words):
    monkeypatch.setattr(WRITERS[words], lambda *_, **__: pytest.fail("the work began"))
    (tmp_path / "kept.csv").touch(0o444)
    # Not even root can make a file in /proc.
    causes = {"/proc/new": "cannot write '/proc/new.csv'"}
    if not words.startswith("sweep"):  # which replaces nothing, so that root may resume a read-only one
        causes[tmp_path / "kept"] = "it is read-only"
    for stem, cause in causes.items():
        assert main(words.format(stem).split()) == 2
        assert cause in capsys.readouterr().err
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("kept.csv", "")]


def test_a_full_disk_under_one_output_does_not_lose_the_others(capsys, tmp_path):
    (tmp_path / "full.txt").symlink_to("/dev/full")
    assert solve_into(tmp_path / "full.txt", tmp_path / "set.txt") == 2
    assert "full.txt': No space left" in capsys.readouterr().err
    assert (tmp_path / "set.txt").read_text() == "b\n"


@pytest.mark.parametrize(
    "words", ["info tree > /dev/full", "solve tree --method glr --output - > /dev/full", "info tree >&-"]
)
@pytest.mark.slow
def test_standard_output_that_is_full_or_closed_gets_one_line(words):
    done = in_a_shell(words)
    assert done.returncode == 2
    assert done.stderr.startswith("domset: cannot write to standard output: ") and done.stderr.count("\n") == 1


@pytest.mark.parametrize("name", ["SIGTERM", "SIGHUP"])
@pytest.mark.slow
def test_a_signal_in_mid_file_leaves_the_old_one_and_nothing_else(tmp_path, name):
    (path := tmp_path / "set.txt").write_text("old")
    number = int(signal.Signals[name])
    usual = f"import signal; signal.signal({number}, signal.SIG_DFL)"  # the tests may run under nohup
    assert subprocess.run([sys.executable, "-c", usual + SIGNALLED, path, str(number)], cwd=ROOT).returncode == -number
    assert (list(tmp_path.iterdir()), path.read_text()) == ([path], "old")
