"""The solver as a client of the real Gmsh, which runs without a window."""
import json
import math
import os
import socket
import subprocess
import sys

import pytest

from conftest import HANG_SECONDS, MPI_AS_ROOT, SOLVER


class Parameter:
    """A record of a .db file."""

    def __init__(self, record):
        fields = iter(record.decode().split("\0"))

        def take(width=1):
            count = int(next(fields))
            return [next(fields) for _ in range(width * count)]

        _, kind, self.name, self.label, self.help, _, visible, read_only = (next(fields) for _ in range(8))
        self.visible, self.read_only = visible == "1", read_only == "1"
        attributes = take(2)
        self.attributes = dict(zip(attributes[::2], attributes[1::2]))
        take(2)
        convert = float if kind == "number" else str
        self.values = [convert(value) for value in take()]
        self.range = [next(fields) for _ in range(4 if kind == "number" else 1)][:3]
        self.choices = [convert(value) for value in take()]
        self.labels = take(2)[1::2] if kind == "number" else []


def database(path):
    rest = path.read_bytes().split(b"\n", 1)[1]
    parameters = {}
    while rest:
        size, rest = rest.split(b" ", 1)
        parameter = Parameter(rest[:int(size)])
        parameters[parameter.name] = parameter
        rest = rest[int(size) + 1:]
    return parameters


def gmsh(work, *arguments, model="string.pro", executable=SOLVER, status=0):
    """Does what the Run button does. Returns the log, and the parameters as they stand afterwards."""
    done = subprocess.run(
        ["gmsh", "-setstring", "Solver.Executable0", executable, *arguments, model, "-run"], cwd=work.folder,
        env=os.environ | MPI_AS_ROOT | {"GMSH_HOME": "."}, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT, text=True, timeout=HANG_SECONDS)
    assert done.returncode == status, done.stdout
    assert "Abnormal" not in done.stdout, done.stdout
    saved = (work / model).with_suffix(".db")
    return done.stdout, database(saved) if saved.exists() else {}


def edit(work, name, old, new):
    text = (work / name).read_text()
    assert old in text
    work.write(name, text.replace(old, new))


def preset(work, values):
    """Sets parameters on Gmsh's side before the solver first sees them, as a user in the window does."""
    items = [f'preset{i} = {{{json.dumps(value)}, Name "{name}"}}' for i, (name, value) in enumerate(values.items())]
    edit(work, "string.geo", "Include", f"DefineConstant[{', '.join(items)}];\nInclude")


def omegas(parameters):
    return pytest.approx(parameters["GetDP/Re(Omega)"].values, rel=1e-4)


@pytest.fixture
def string(work):
    work.copy("tests/solver/onelab")
    return work


def test_run_shows_parameters_choices_eigenvalues_and_views(string):
    log, parameters = gmsh(string)
    assert omegas(parameters) == [math.pi, 2 * math.pi]
    assert parameters["GetDP/Im(Omega)"].choices == pytest.approx([0, 0], abs=1e-9)
    length = parameters["Input/Length"]
    assert (length.range, length.attributes["Units"], length.help) == (["0.5", "4", "0.5"], "m", "Between the ends")
    assert parameters["Input/Speed"].labels == ["slow", "fast"]
    assert parameters["Input/Caption"].choices == ["shape", "form"]
    assert parameters["Output/Expected"].read_only
    assert parameters["GetDP/1ResolutionChoices"].choices == ["modes", "sag"]
    assert parameters["GetDP/2PostOperationChoices"].choices == ["shapes", "area"]
    assert "u.pos" in log and "private.pos" not in log
    assert "arning" not in log


def test_run_takes_the_declarations_of_the_resolution(string):
    edit(string, "string.pro", "EigenSolve[M, 2, 0, 0]; }",
         'EigenSolve[M, 2, 0, 0]; } Modes { Eigenvalue "beta"; Region {5, 10, -1, 1}; All 1; }')
    log, parameters = gmsh(string)
    assert parameters["GetDP/Re(beta)"].choices == pytest.approx([2 * math.pi, 3 * math.pi], rel=1e-3)
    assert "GetDP/Re(Omega)" not in parameters and "Re beta" in log


def test_values_from_gmsh_reach_the_geometry_and_the_problem_over_tcp(string):
    preset(string, {"Input/Length": 2, "Input/Speed": 3, "Input/Caption": "form"})
    _, parameters = gmsh(string, "-setstring", "Solver.SocketName", "127.0.0.1:0")
    assert omegas(parameters) == [1.5 * math.pi, 3 * math.pi]
    assert parameters["Output/Expected"].values == pytest.approx([1.5 * math.pi])
    assert parameters["Output/Twice"].values == [6]
    assert 'View "form"' in (string / "u.pos").read_text()


def test_an_adopted_constant_has_the_menu_and_its_own_default(string):
    edit(string, "string.pro", "DefineConstant[", "DefineConstant[ speed = 2 ];\nDefineConstant[")
    edit(string, "string.pro", '"Input/Speed", Choices', '"Input/Speed", Adopt 1, Choices')
    _, parameters = gmsh(string)
    assert parameters["Input/Speed"].values == [2] and omegas(parameters) == [2 * math.pi, 4 * math.pi]
    (string / "string.db").unlink()
    preset(string, {"Input/Speed": 3})
    assert omegas(gmsh(string)[1]) == [3 * math.pi, 6 * math.pi]


def test_derivatives_are_taken_at_the_values_from_gmsh(string):
    preset(string, {"Input/Length": 2, "Input/Speed": 3,
                    "GetDP/9ComputeCommand": "-solve -derivative length -derivative speed -modes modes.csv"})
    gmsh(string)
    row = string.rows("modes.csv")[0]
    omega = float(row["omega_re"])
    assert omega == pytest.approx(1.5 * math.pi, rel=1e-4)
    assert [float(row["d_length_re"]), float(row["d_speed_re"])] == pytest.approx([-omega / 2, omega / 3], rel=1e-7)


def test_a_result_is_sent_with_its_looks_and_a_file_is_shown_on_request(string):
    edit(string, "string.pro", 'Units "m2" ];', '''Color "Ivory", Closed "1" ];
        Print[ area[String], OnGlobal, Format Table, SendToServer "Output/Unseen", Highlight "Red", Hidden 1 ];
        Echo[ 'Printf("merged on request");', SendToServer "No", File "note.geo" ];
        SendMergeFileRequest[ "note.geo" ];''')
    preset(string, {"GetDP/1ResolutionChoices": "sag"})
    log, parameters = gmsh(string)
    assert {"Highlight": "Ivory", "Closed": "1"}.items() <= parameters["Output/Area"].attributes.items()
    assert parameters["Output/Unseen"].attributes["Highlight"] == "Red"
    assert parameters["Output/Area"].visible and not parameters["Output/Unseen"].visible
    assert "merged on request" in log


def test_loop_meshes_again_and_collects_results(string):
    edit(string, "string_data.pro", "Min 0.5, Max 4, Step 0.5", 'Min 1, Max 3, Step 1, Loop "1"')
    preset(string, {"GetDP/1ResolutionChoices": "sag"})
    _, parameters = gmsh(string)
    assert parameters["GetDP/2PostOperationChoices"].values == ["area"]
    assert parameters["Output/Area"].choices == pytest.approx([1, 8, 27])
    assert parameters["Output/Area"].attributes["Units"] == "m2"


@pytest.mark.parametrize("old, new, message", [
    ("speed^2", "sped^2", "string.pro:27:20: error: unknown constant 'sped'; did you mean 'speed'?"),
    ("speed^2", "1 / 0", "finite"),
    ("caption =", 'DefineConstant[c = {"-solve -threads", Name "GetDP/9ComputeCommand"}]; caption =', "-threads needs"),
])
def test_fault_shows_in_gmsh_and_the_solver_ends(string, old, new, message):
    edit(string, "string.pro", old, new)
    log, _ = gmsh(string, status=1)  # which returns only once every holder of its pipe has ended
    assert any(line.startswith("Error") and message in line for line in log.splitlines()), log


def test_rank_0_alone_talks_to_gmsh(string):
    string.write("two_ranks", f'#!/bin/sh\nexec mpirun --oversubscribe -n 2 "{SOLVER}" "$@"\n')
    (string / "two_ranks").chmod(0o755)
    preset(string, {"Input/Speed": 3})
    _, parameters = gmsh(string, "-setnumber", "Solver.Timeout", "60", executable=string / "two_ranks")
    assert omegas(parameters) == [3 * math.pi, 6 * math.pi]


def test_database_repeats_a_run_without_gmsh(string):
    geometry = (string / "string.geo").read_text()
    preset(string, {"Input/Length": 2, "Input/Speed": 3})
    gmsh(string)
    expected = pytest.approx([1.5 * math.pi, 3 * math.pi], rel=1e-4)
    assert string.omegas("string.pro", "-solve", "-onelab", "string.db") == expected
    (string / "string.msh").unlink()
    string.write("string.geo", geometry)
    assert string.omegas("string.pro", "-solve", "-onelab", "string.db") == expected
    swept = string.omegas("string.pro", "-solve", "-onelab", "string.db", "-sweep", "speed", 3, 3, 1)
    assert swept == expected

    (string / "cut.db").write_bytes((string / "string.db").read_bytes()[:-20])
    assert "cut short" in string.run("string.pro", "-onelab", "cut.db", status=1).output


def test_a_sweep_runs_the_resolution_that_the_menu_shows(string):
    preset(string, {"GetDP/1ResolutionChoices": "sag"})
    gmsh(string)
    assert string.omegas("string.pro", "-solve", "-onelab", "string.db", "-sweep", "speed", 1, 2, 2) == []
    assert len(string.omegas("string.pro", "-solve", "modes", "-onelab", "string.db", "-sweep", "speed", 1, 2, 2)) == 4


def test_solver_ends_when_gmsh_goes(string):
    with socket.create_server(("127.0.0.1", 0)) as server:
        server.settimeout(HANG_SECONDS)
        command = [SOLVER, "string.pro", "-solve", "-onelab", "GetDP", f"127.0.0.1:{server.getsockname()[1]}"]
        with subprocess.Popen(command, cwd=string.folder, stderr=subprocess.PIPE, text=True) as solver:
            server.accept()[0].close()
            assert "connection to Gmsh is lost" in solver.communicate(timeout=HANG_SECONDS)[1]
    assert solver.returncode == 1


def test_gui_gives_gmsh_this_solver_and_a_copy_of_the_settings(string):
    string.write("home/.gmshrc", "General.Verbosity = 3;\n")
    string.write("bin/gmsh", f"""#!{sys.executable}
import os, pathlib, sys
settings = pathlib.Path(os.environ["GMSH_HOME"], ".gmshrc")
print(settings.parent, settings.read_text(), *sys.argv[1:])
settings.write_text("changed")
""")
    (string / "bin/gmsh").chmod(0o755)
    environment = {"PATH": str(string / "bin"), "HOME": str(string / "home"), "GMSH_HOME": "", "DISPLAY": "none"}
    output = string.run("string.pro", "-gui", "-setnumber", "speed", 3, "-setlist", "a", "4,5", env=environment).output
    assert "-setlist a 2 4 5" in output
    assert "General.Verbosity = 3;" in output
    assert f"-setstring Solver.Executable0 {SOLVER}" in output and "-setnumber speed 3" in output
    assert (string / "home/.gmshrc").read_text() == "General.Verbosity = 3;\n"
    assert not os.path.exists(output.split()[0])


def test_a_list_given_to_gmsh_reaches_the_model(string):
    edit(string, "string.pro", "Group {", 'SetNumber["Output/Last", a(#a() - 1)];\nGroup {')
    _, parameters = gmsh(string, "-setlist", "a", "3", "4", "5", "-6")
    assert parameters["Output/Last"].values == [-6]


def test_a_loop_over_the_gratings_choices_solves_each(work):
    work.copy("Models/Grating")
    edit(work, "grating.pro", "formulation = {0,", 'formulation = {0, Loop "1",')
    edit(work, "grating.pro", "search = {0,", "search = {2,")
    log, parameters = gmsh(work, "-setnumber", "N", "3", model="grating.pro")
    unknowns = [line.split()[-3] for line in log.splitlines() if line.endswith("complex unknowns")]
    assert len(unknowns) == 5 and unknowns[0] == unknowns[1] and len(set(unknowns)) == 4, log
    frequencies = parameters["GetDP/Re(Omega)"].choices
    assert len(frequencies) > 10 and all(0.05 <= omega <= 0.5 for omega in frequencies)
    assert "before the parameters changed" not in log


def test_a_command_that_lags_behind_a_loop_is_flagged(string):
    edit(string, "string.pro", "caption =", """DefineConstant[turn = {1, Min 1, Max 2, Step 1, Loop "1", Name "Turn"},
        c = {Sprintf["-solve -eps_nev %g", turn], Name "GetDP/9ComputeCommand", ReadOnly 1}]; caption =""")
    assert gmsh(string)[0].count("before the parameters changed") >= 1


def test_grating_runs_from_its_parameters(work):
    work.copy("Models/Grating")
    log, parameters = gmsh(work, model="grating.pro")
    modes = map(complex, parameters["GetDP/Re(Omega)"].choices, parameters["GetDP/Im(Omega)"].choices)
    assert min(abs(omega - (0.259 - 0.0078j)) for omega in modes) < 1e-3
    assert "e.pos" in log and "hz.pos" in log
