import csv
import errno
import os
import signal
import socket
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager
from types import SimpleNamespace

import distributed
import pytest

import solvers
from explorer.cli import main
from solvers.sweeps.plan import sources_in
from solvers.sweeps.rows import COLUMNS
from solvers.sweeps.workers import Workers
from tests.released import VERSION_1

TINY = ["er:n=20,c=2", "--methods", "greedy"]
SMALL = ["er:n=300,c=2:4:1", "static:n=300,c=5,lambda=2.5/3", "--methods", "glr,bpd", "--samples", "2"]
REWIRED = ["smallworld:n=50,c=4,p=0/0.5", "--methods", "glr", "--workers", "1"]
LONGER = ["er:n=4000,c=8", "--methods", "bpd", "--samples", "14"]


def rows(path):
    """Without the times, and in a fixed order."""
    with path.open() as file:
        return sorted(tuple(row.get(name) for name in COLUMNS if name != "seconds") for row in csv.DictReader(file))


def sweep(path, *words):
    assert main(["sweep", *words, "--output", str(path)]) == 0
    return rows(path)


@contextmanager
def started(*words, stderr=subprocess.DEVNULL):
    process = subprocess.Popen(
        [sys.executable, "-m", *map(str, words)],
        stdout=subprocess.DEVNULL,
        stderr=stderr,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a background job's children ignore it
    )
    try:
        yield process
    finally:
        process.kill()
        process.wait()


def wait_for_rows(path, count, process):
    deadline = time.monotonic() + 120
    while not (path.exists() and path.read_text().count("\n") > count):
        assert process.poll() is None and time.monotonic() < deadline
        time.sleep(0.01)


@pytest.fixture(scope="module")
def reference(tmp_path_factory):
    return sweep(tmp_path_factory.mktemp("sweep") / "reference.csv", *LONGER, "--workers", "1")


def test_ranges_and_lists():
    assert sources_in("er:c=0.1:0.4:0.1/7")[0][1] == (("c", (0.1, 0.2, 0.3, 0.4, 7)),)


@pytest.mark.slow
def test_rows_can_be_repeated_by_hand_and_do_not_depend_on_where_they_ran(tmp_path):
    found = sweep(tmp_path / "two.csv", *SMALL, "--workers", "2")
    assert found == sweep(tmp_path / "processes.csv", *SMALL, "--workers", "2", "--measure", "seconds")
    assert len(found) == 5 * 2 * 2
    assert found == sweep(tmp_path / "one.csv", *SMALL, "--workers", "1")
    assert set(sweep(tmp_path / "part.csv", "er:n=300,c=3", "--methods", "bpd")) < set(found)
    for row in csv.DictReader((tmp_path / "part.csv").read_text().splitlines()):
        graph = solvers.load(f"er:n=300,c=3,seed={row['seed']}")
        assert solvers.solve(graph, method="bpd", seed=int(row["seed"])).size == int(row["size"])


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
@pytest.mark.slow
def test_an_interrupted_sweep_resumes_with_nothing_lost_or_doubled(tmp_path, reference, stop):
    path = tmp_path / "sweep.csv"
    # With so many samples, it cannot end before the signal comes.
    with started("explorer", "sweep", *LONGER, "--samples", 3000, "--workers", 2, "--output", path) as process:
        wait_for_rows(path, 3, process)
        process.send_signal(stop)
        process.wait(30)
    saved, done = path.read_text(), rows(path)
    path.write_text(saved + "er,4000,8,,bpd,,2")
    assert sweep(path, *LONGER, "--workers", "1") == sorted({*reference, *done})
    assert path.read_text().startswith(saved)


@pytest.fixture
def old_file(tmp_path):
    """From before there was a column p."""
    path = tmp_path / "old.csv"
    path.write_bytes((VERSION_1 / "sweep.csv").read_bytes())
    return path


def test_an_old_file_gains_a_column_only_when_a_row_needs_it(old_file):
    saved = old_file.read_text()
    sweep(old_file, "lattice:n=50,c=3", "geometric:n=50,c=5", "ba:n=50,c=4", "--methods", "glr", "--workers", "1")
    assert old_file.read_text().startswith(saved)
    before = list(csv.DictReader(old_file.read_text().splitlines()))
    old_file.chmod(0o640)
    link = old_file.with_name("link.csv")
    link.symlink_to(old_file)
    for _ in range(2):
        sweep(link, "er:n=500,c=2", *REWIRED)
        after = list(csv.DictReader(old_file.read_text().splitlines()))
        assert after[:15] == [dict.fromkeys(after[0], "") | row for row in before]
        assert [row["p"] for row in after[15:]] == ["0", "0.5"]
    assert old_file.stat().st_mode & 0o777 == 0o640


@pytest.mark.parametrize("call", ["os.fsync", "pathlib.Path.replace"])
def test_an_old_file_is_whole_if_gaining_a_column_fails(old_file, monkeypatch, capsys, call):
    saved = old_file.read_bytes()
    with monkeypatch.context() as patch:
        patch.setattr(call, failing(errno.ENOSPC))
        assert main(["sweep", *REWIRED, "--output", str(old_file)]) == 2
    assert "No space" in capsys.readouterr().err
    assert old_file.read_bytes() == saved
    assert list(old_file.parent.iterdir()) == [old_file]
    assert len(sweep(old_file, *REWIRED)) == 14


@contextmanager
def cluster(folder, worker_count):
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    address = f"tcp://127.0.0.1:{port}"
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    with ExitStack() as stack:
        scheduler = stack.enter_context(started("distributed.cli.dask_scheduler", "--port", port, *local))
        options = ["--nthreads", 1, "--no-nanny", "--local-directory", folder, *local]
        workers = [
            stack.enter_context(started("distributed.cli.dask_worker", address, *options)) for _ in range(worker_count)
        ]
        with distributed.Client(address, timeout=60) as client:
            client.wait_for_workers(worker_count, timeout=60)
        yield address, scheduler, workers


@pytest.mark.slow
def test_a_cluster_that_loses_a_worker_gives_the_same_rows(tmp_path, reference):
    path = tmp_path / "sweep.csv"
    with (
        cluster(tmp_path, 2) as (address, _, workers),
        started("explorer", "sweep", *LONGER, "--scheduler", address, "--output", path) as process,
    ):
        wait_for_rows(path, 2, process)
        workers[0].kill()
        assert len(rows(path)) < len(reference)
        assert process.wait(120) == 0
    assert rows(path) == reference


@pytest.mark.slow
def test_a_lost_scheduler_gets_one_line(tmp_path):
    path, words = tmp_path / "sweep.csv", ["explorer", "sweep", *LONGER, "--samples", 300, "--output"]
    with (
        cluster(tmp_path, 1) as (address, scheduler, _),
        started(*words, path, "--scheduler", address, stderr=subprocess.PIPE) as process,
    ):
        wait_for_rows(path, 2, process)
        scheduler.kill()
        errors = process.communicate(timeout=60)[1].decode()
    (message,) = [line for line in errors.splitlines() if line and "/300" not in line and not line.startswith("To do:")]
    assert process.returncode == 2 and f"scheduler at {address} was lost" in message


def failing(code):
    def fail(*_):
        raise OSError(code, os.strerror(code))

    return fail


@pytest.mark.parametrize("code", [errno.ENOSYS, errno.ENOLCK, errno.ENOTSUP])
def test_a_file_system_without_locks_or_syncing_takes_a_sweep(tmp_path, monkeypatch, code):
    monkeypatch.setattr("fcntl.lockf", failing(code))
    monkeypatch.setattr("os.fsync", failing(errno.ENOSYS))
    assert len(sweep(tmp_path / "sweep.csv", *TINY)) == 1


@pytest.mark.parametrize(
    ("call", "code", "cause"), [("fcntl.lockf", errno.EAGAIN, "another sweep"), ("os.fsync", errno.ENOSPC, "No space")]
)
def test_a_file_in_use_or_a_full_disk_gets_its_cause(tmp_path, monkeypatch, capsys, call, code, cause):
    monkeypatch.setattr(call, failing(code))
    assert main(["sweep", *TINY, "--output", str(tmp_path / "sweep.csv")]) == 2
    assert cause in capsys.readouterr().err


def test_the_output_may_be_a_device_or_a_pipe():
    assert main(["sweep", *TINY, "--output", os.devnull]) == 0
    reading, writing = os.pipe()
    assert main(["sweep", *TINY, "--output", f"/dev/fd/{writing}"]) == 0
    os.close(writing)
    with os.fdopen(reading) as pipe:
        assert [row["n"] for row in csv.DictReader(pipe)] == ["20"]


@pytest.mark.parametrize(("platform", "expected"), [("win32", 61), ("linux", 100)])
def test_windows_gets_no_more_workers_than_it_allows(monkeypatch, platform, expected):
    monkeypatch.setattr("solvers.sweeps.workers.sys", SimpleNamespace(platform=platform))
    monkeypatch.setattr("solvers.sweeps.workers._on_processes", lambda work, items, count: count)
    assert Workers(100).map(abs, range(200)) == expected


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("er:c=3", "give the model a size"),
        ("er:n=10,c=5:1:1", "start:end:step"),
        ("er:n=10,c=2/-1", "at least 0"),
        ("karate --x 4/many", "--x must be a number"),
        ("karate --x 4//8", "needs values"),
        ("karate --fold 1:1e9", "DOMSET_MAX_RUNS"),
        ("er:n=10,c=1:3000 --samples 3000", "DOMSET_MAX_RUNS"),
        ("karate --total --methods greedy,bpd", "bpd cannot do --total"),
        ("directed:n=10,c=1", "without --directed"),
        ("karate --plot sweep.txt", "end it in .png"),
        ("karate --fold 1/2 --plot sweep.png --measure excess", "on a random model"),
        ("karate --fold 1/2 --plot sweep.png --vary x", "several numbers for x"),
        ("er:n=10,c=1 --methods magic", "no method"),
        ("er:n=10,c=1 --methods greedy --x 3", "none of the chosen methods"),
        ("er:n=10,c=1", "not a sweep's file"),
    ],
)
def test_a_mistake_is_refused_before_any_work_and_no_file_is_harmed(tmp_path, capsys, words, cause):
    (tmp_path / "mine.csv").write_text("my,data\n1,2")
    assert main(["sweep", *words.split(), "--output", str(tmp_path / "mine.csv")]) == 2
    assert cause in capsys.readouterr().err
    assert (tmp_path / "mine.csv").read_text() == "my,data\n1,2"
