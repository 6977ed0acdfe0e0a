"""The command line, the console and the table of modes."""
import json
import math
import os
import pty
import re
import subprocess

import pytest
from pytest import approx

import rod
from conftest import SOLVER


def write_modes(work, **parts):
    rod.write(work, **{"terms": rod.STIFFNESS + rod.INERTIA, "operations": rod.MODES, **parts})


def test_help_starts_with_examples_and_fits_two_screens(work):
    lines = work.run("-help").output.splitlines()
    assert lines[0] == "Examples:" and len(lines) <= 60 and max(map(len, lines)) <= 100


def test_version_and_info(work):
    version = work.run("-version").output.strip()
    assert re.fullmatch(r"\d+\.\d+\.\d+", version)
    assert re.search(rf"Resona {version}.*SLEPc", work.run("-info").output, re.S)


def test_without_solve_the_model_is_only_parsed(work):
    rod.write(work)
    (work / "rod.msh").unlink()
    work.run("rod")
    assert [path.name for path in work.folder.iterdir()] == ["rod.pro"]


@pytest.mark.parametrize("arguments", [
    ["rod.pro", "-solve", "#1", "-pos", "#1"], ["rod.pro", "-solve", "-pos"],
    ["-solve", "R", "-pos", "middle", "rod.pro"],
    ["rod", "-solve", "R", "-pos", "middle", "-slepc", "-petsc_prealloc", "500", "-p", "10"]])
def test_ways_to_choose_what_runs(work, arguments):
    rod.write(work)
    assert "warning" not in work.run(*arguments).output
    assert work.numbers("middle.txt")[0][5] == approx(0.25)


@pytest.mark.parametrize("option", ["-malloc_debug", "-log_view_memory"])
def test_petsc_may_trace_its_memory(work, option):
    rod.write(work)
    work.run("rod", "-solve", "R", "-pos", "middle", "-pc_factor_mat_solver_type", "mumps", option)
    assert work.numbers("middle.txt")[0][5] == approx(0.25)


def test_a_run_from_another_folder_writes_beside_the_model(work):
    rod.write(work)
    (work / "é x").mkdir()
    for name in ["rod.pro", "rod.msh"]:
        (work / name).rename(work / "é x" / name)
    work.run("é x/rod.pro", "-solve", "R", "-pos", "middle")
    assert (work / "é x/middle.txt").exists() and (work / "é x/rod.res").exists()


def test_mesh_scaling(work):
    write_modes(work)
    assert work.omegas("rod.pro", "-solve", "R", "-msh_scaling", 1e-9)[0] == approx(math.pi * 1e9, 1e-6)


def test_mode_table_as_csv_and_json(work):
    write_modes(work, terms=rod.STIFFNESS + rod.HEAT + rod.INERTIA, system="Type Complex;",
                operations="GenerateSeparate[A]; EigenSolve[A, 3, 0, 2, $EigenvalueReal > 0];")
    work.run("rod.pro", "-solve", "R", "-modes", "m.csv")
    work.run("rod.pro", "-solve", "R", "-modes", "m.json")
    rows, objects = work.rows("m.csv"), json.loads((work / "m.json").read_text())
    assert list(rows[0])[:6] == ["mode", "omega_re", "omega_im", "q", "residual", "converged"]
    assert [list(entry) for entry in objects] == [list(row) for row in rows]
    assert [entry["mode"] for entry in objects] == [0, 1]  # the filter drops -pi
    for row, entry, n in zip(rows, objects, [1, 2]):
        omega = math.sqrt((n * math.pi)**2 - 0.25)
        assert (entry["omega_re"], entry["omega_im"], entry["q"]) == approx((omega, 0.5, omega), 1e-5)
        assert float(row["omega_re"]) == approx(entry["omega_re"], 1e-12) and entry["residual"] < 1e-9


def test_the_command_line_wins_over_the_model_under_any_prefix(work):
    write_modes(work, operations='SetGlobalSolverOptions["-eps_nev 4"];' + rod.MODES)
    assert len(work.omegas("rod.pro", "-solve", "R")) == 4
    assert len(work.omegas("rod.pro", "-solve", "R", "-nep_nev", 2)) == 2


def test_eig_lines_show_from_verbosity_four(work):
    write_modes(work)
    assert "EIG" not in work.run("rod.pro", "-solve", "R").output
    assert work.run("rod.pro", "-solve", "R", "-v", 2).output == ""
    output = work.run("rod.pro", "-solve", "R", "-v", 4).output
    assert re.search(r"^Info    : EIG 000 w\^2 =  9\.8696\d+e\+00 .*\nInfo    :           w =  3\.14159", output, re.M)


def test_stage_times(work):
    rod.write(work)
    output = work.run("rod.pro", "-solve", "R", "-cpu").output
    for stage in ["parsing", "mesh", "numbering", "assembly", "factorisation", "total"]:
        assert re.search(rf"^{stage} +[\d. ]+$", output, re.M)


def test_a_terminal_gets_colour_and_a_pipe_does_not(work):
    assert "\033" not in work.run("absent.pro", status=1).output
    reader, writer = pty.openpty()
    subprocess.run([SOLVER, "absent.pro"], cwd=work.folder, stderr=writer, env={"TERM": "xterm"})
    assert b"\033[1;31merror" in os.read(reader, 1000)


@pytest.mark.parametrize("arguments, message", [
    (["-solve", "Q"], "unknown resolution 'Q'; did you mean 'R'?"),
    (["-solve", "#2"], "unknown resolution '#2'"),
    (["-solve", "R", "-pos", "midle"], "did you mean 'middle'?"),
    (["-setnumber", "a"], "-setnumber needs NAME VALUE"),
    (["-setnumber", "a", "0,5"], "comma"),
    (["–solve", "R"], "typographic dash"),
    (["-v", "-2"], "-v needs a whole number"),
    (["-adapt", "x"], "-adapt is not supported"),
    (["-solve", "R", "-modes", "m.txt"], ".csv or .json"),
    (["-solve", "R", "-modes", "absent/m.csv"], "absent/m.csv"),
    (["other.pro"], "follows no option")])
def test_faults_of_the_command_line_come_before_the_solve(work, arguments, message):
    rod.write(work)
    assert message in work.run("rod.pro", *arguments, status=1).output
    assert not (work / "rod.res").exists()


def test_warnings_of_what_had_no_effect(work):
    write_modes(work, functions="DefineConstant[ stiffness = 1 ]; k[] = stiffness;")
    output = work.run("rod.pro", "-solve", "R", "-nep_taget", "1", "-setnumber", "stifness", "-2").output
    assert "nothing used the option -nep_taget; did you mean '-nep_target'?" in output
    assert re.search("-setnumber stifness changed nothing.*'stiffness'", output)


@pytest.mark.parametrize("ranks", [2, 3])
def test_one_rank_prints(work, ranks):
    write_modes(work)
    assert work.run("rod.pro", "-solve", "R", ranks=ranks).output.count("Re omega") == 1
    assert work.run("rod.pro", "-solve", "Q", ranks=ranks, status=1).output.count("error:") == 1


@pytest.mark.parametrize("place", ["X[] < 0.05", "X[] > 0.95"])
def test_a_fault_in_the_cells_of_one_rank_ends_all(work, place):
    rod.write(work, rod.STIFFNESS + rod.LOAD.replace("-2", f"1 / (1 - ({place}))"))
    output = work.run("rod.pro", "-solve", "R", ranks=3, status=1).output
    assert output.count("error:") == 1 and "not finite" in output
