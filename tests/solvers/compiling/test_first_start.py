"""Commands and programs with nothing compiled yet."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

import psutil
import pytest

import solvers

pytestmark = pytest.mark.installation
ROOT = Path(__file__).parents[3]


@pytest.fixture
def start(tmp_path):
    def start(*arguments):
        settings = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
        pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
        return subprocess.Popen([sys.executable, *arguments], cwd=ROOT, env=settings, text=True, **pipes)

    yield start
    for each in compilers(tmp_path):
        each.kill()


def compilers(folder):
    found = psutil.process_iter(["cmdline", "environ"])
    ours = (each for each in found if (each.info["environ"] or {}).get("NUMBA_CACHE_DIR") == str(folder))
    return [each for each in ours if "".join(each.info["cmdline"]).endswith(".warm_up")]


def test_two_first_commands_at_once_answer_and_announce_what_they_leave_and_that_fills_the_cache(start, tmp_path):
    words = ("-m", "explorer", "solve", "ieee57", "--fold", "2", "--json")
    outputs = [each.communicate() for each in [start(*words), start(*words)]]
    truth = solvers.solve(solvers.load("ieee57"), fold=2).members
    assert [json.loads(out)["members"] for out, _ in outputs] == [list(map(str, truth))] * 2
    announced = {int(number) for _, told in outputs for number in re.findall(r"background.*process (\d+)", told)}
    left = compilers(tmp_path)
    assert left and {each.pid for each in left} <= announced

    while compilers(tmp_path):
        psutil.wait_procs(left, 1)
    files = set(tmp_path.rglob("*.nbc"))
    for more in (("er:n=1e5,c=4", "--time-limit", "1"), ("ieee300", "--connected", "--time-limit", "1"), words[3:]):
        assert start(*words[:3], *more).communicate()[1] == ""
    assert set(tmp_path.rglob("*.nbc")) == files and not compilers(tmp_path)


@pytest.mark.parametrize("is_killed", [False, True])
def test_a_program_compiles_nothing_for_a_small_network_and_leaves_no_process(start, tmp_path, is_killed):
    program = start(
        "-c",
        "import solvers; from solvers.support import jit; run = solvers.solve(solvers.load('karate'));"
        "print(run.size, sum(len(each.dispatcher.signatures) for each in jit._kernels), flush=True); input()",
    )
    assert program.stdout.readline().split() == ["4", "0"]
    (compiler,) = psutil.Process(program.pid).children()
    if is_killed:
        program.kill()
    assert program.communicate("\n")[1] == ""
    while compilers(tmp_path):
        psutil.wait_procs([compiler], 0.1)
    assert not list(tmp_path.rglob("complete"))


def test_a_large_first_input_says_once_why_it_waits(start):
    patient = "from solvers.support.compiling import listeners as l; l._SECONDS_UNTOLD = l._SECONDS_BETWEEN_LINES = 0.1"
    program = f"{patient}; import solvers; print(solvers.solve(solvers.load('er:n=2e5,c=2'), method='glr').core)"
    out, told = start("-c", program).communicate()
    first, *others = told.splitlines()
    assert out == "0\n" and "needs compiled code" in first
    assert others and all(re.fullmatch(r"Compiling: \d+ parts done", line) for line in others)
