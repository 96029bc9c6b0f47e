import importlib
from functools import partial

import pytest
from scipy import io as scipy_io

import solvers
from tests.solvers.formats.samples import answers_of, contents, expect, read, readings

BUSES = "mpc.bus = [1 3; 2 1; 30 1];\n"


def branch(first, second, status=1):
    return f"{first} {second} 0.01 0.1 0 0 0 0 0 0 {status} -360 360"


CASE = f"{BUSES}mpc.branch = [\n{branch(1, 2)};\n{branch(2, 30)};\n];\n"


@pytest.mark.parametrize("buses", [9, 57, 300])
def test_the_ieee_cases_as_programs_and_as_mat_files(buses, tmp_path):
    case = getattr(importlib.import_module(f"pypower.case{buses}"), f"case{buses}")()
    with (tmp_path / "case.m").open("w") as file:
        for table in ("bus", "gen", "branch"):
            print(
                f"mpc.{table} = [", *("\t".join(map(str, row)) + ";" for row in case[table]), "];", sep="\n", file=file
            )
    scipy_io.savemat(tmp_path / "struct.mat", {"mpc": case | {"order": {"ext": case}}})
    scipy_io.savemat(tmp_path / "variables.mat", case)
    for name in ("case.m", "struct.mat", "variables.mat"):
        graph = read((tmp_path / name).read_bytes())
        assert (contents(graph), graph.warnings) == (contents(solvers.load(f"ieee{buses}")), ())


@pytest.mark.parametrize(
    ("text", "links", "lone"),
    [
        (f"{BUSES}mpc.branch = [{branch(1, 2)}; {branch(2, 30, status=0)}];", "1-2", "30"),
        (f"{BUSES}mpc.branch = [ % in p.u. [1]\n{branch(1, 2)}\n% {branch(2, 30)}\n];", "1-2", "30"),
        (f"{BUSES}mpc.branch = [\n%{{\n{branch(1, 2)}\n%}}\n{branch(2, 30)}\n];", "2-30", "1"),
        (f"{BUSES}mpc.branch = [1, 30, 1/sqrt(3), ... the rest\n 0, 0, 0, 0, 0, 0, 0, 1];", "1-30", "2"),
        (f"{BUSES}mpc.branch = [];", "", "1 2 30"),
        (CASE.replace("30 1]", "30 4]"), "1-2", ""),
        (CASE.replace("mpc.", ""), "1-2, 2-30", ""),
    ],
)
def test_only_branches_in_service_are_links(text, links, lone):
    assert contents(read(text)) == expect(links, lone)


def test_the_names_of_buses_are_labels():
    graph = read(CASE + "mpc.bus_name = {\n'Mill  V2';\n'King''s';\n'50% tap';\n};")
    assert graph.labels == ("Mill V2", "King's", "50% tap")


@pytest.mark.parametrize(
    ("code", "is_doubtful"),
    [
        ("mpc.branch(:, [BR_R BR_X]) = mpc.branch(:, [BR_R BR_X]) / 2; mpc.bus(:, 3) = 0;", False),
        ("mpc.branch(2, BR_STATUS) = 0;", True),
        ("mpc.branch(2, 11) = 0;", True),
        ("mpc.branch(2, :) = [];", True),
        ("mpc.bus = [mpc.bus; 4 1];", True),
    ],
)
def test_code_that_could_change_the_network_is_asked_about(code, is_doubtful):
    if is_doubtful:
        assert "is never run" in answers_of(partial(read, CASE + code))[0]
    assert [graph.link_count for graph in readings(partial(read, CASE + code))] == [2]


GRID = (
    "mpc.bus = [1 3 0 0; 2 1 9 0; 3 1 0 0; 4 1 0 0];\nmpc.gen = [1 0 0 0 0 0 0 1];\n"
    f"mpc.branch = [{branch(1, 2)}; {branch(2, 3)}; {branch(3, 4)}];\n"
)


@pytest.mark.parametrize(
    ("more", "buses"),
    [
        ("mpc.dcline = [1 3 1; 1 4 0];", [4]),
        ("mpc.bus(:, [PD, QD]) = mpc.bus(:, [PD, QD]) / 1e3;", [3, 4]),
        ("mpc.dcline = [1 3 on];", [4]),
        ("mpc.bus(3, PD) = 50;", None),
        ("mpc.bus(:, 4) = mpc.bus(:, 4) + 1;", None),
        ("mpc.gen(1, GEN_BUS) = 4;", None),
    ],
)
def test_what_injects_is_known_or_refused(more, buses):
    graph = read(GRID + more)
    if buses:
        assert solvers.solve(graph, zero_injection="auto").zero_injection == buses
    else:
        with pytest.raises(solvers.InputError, match="code in the file changes its loads"):
            solvers.solve(graph, zero_injection="auto")


@pytest.mark.parametrize("more", [{"dcline": [[4, 6, 1]]}, {"storage": [[4, 0], [6, 0]]}])
def test_the_dc_lines_and_batteries_of_a_mat_file_inject_too(more, tmp_path):
    case = importlib.import_module("pypower.case9").case9() | more
    scipy_io.savemat(tmp_path / "case.mat", {"mpc": case})
    assert solvers.solve(solvers.load(tmp_path / "case.mat"), zero_injection="auto").zero_injection == [8]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("function mpc = mine\nmpc = loadcase('case9');\n", "no table 'mpc.bus"),
        (BUSES, "no table 'mpc.branch"),
        (CASE[:-4], "line 2: the branch table is never closed"),
        (CASE.replace("2 30 0.01", "2 30"), "line 4: .* 12 values, where 13"),
        (CASE.replace("2 30 0.01", "2 last 0.01"), "line 4: expected a number, but found 'last'"),
        (CASE.replace("2 30 0.01", "2 31 0.01"), "bus 31, which is not in the table"),
        (CASE.replace("2 1;", "1 1;"), "bus number 1 is used twice"),
    ],
)
def test_a_broken_case_gets_the_reason(text, cause):
    with pytest.raises(solvers.InputError, match=cause):
        read(text, "case.m")
