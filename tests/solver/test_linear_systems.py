"""Singular systems, the options of the linear solver, failures under MPI, and running out of memory."""
import math
import re
import resource
import subprocess

import pytest
from conftest import HANG_SECONDS, SOLVER

SOLVE = ("cube.pro", "-solve", "field")


@pytest.fixture
def cube(work):
    work.copy("tests/solver/algebra")
    return work


def energy(cube, *arguments, **options):
    output = cube.run(*SOLVE, *arguments, **options).output
    return cube.numbers("energy.txt")[0][1], output


@pytest.mark.parametrize("ranks", [None, 2])
def test_ungauged_potential_gives_the_field_of_a_gauged_one(cube, ranks):
    gauged, output = energy(cube, "-setnumber", "mass", 1e-7)
    assert "warning" not in output
    ungauged, output = energy(cube, ranks=ranks)
    assert output.count("warning: the system is singular") == 1
    assert ungauged == pytest.approx(gauged, rel=1e-7)


@pytest.mark.parametrize("options", [
    "-pc_factor_mat_solver_type mumps -mat_mumps_icntl_7 0", "-ksp_type gmres -ksp_rtol 1e-10",
    "-ksp_type cg -pc_type jacobi"])
def test_options_are_used_and_keep_the_answer(cube, options):
    expected, _ = energy(cube, "-setnumber", "mass", 10)
    found, output = energy(cube, "-setnumber", "mass", 10, "-ksp_converged_reason", *options.split())
    assert "Linear solve converged" in output and "warning" not in output
    assert found == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize("fault, size, message", [
    ("leak", 1, "singular and has no solution"),  # on all ranks
    ("flaw", 0.2, "not finite"),  # in a corner, which one rank has
])
def test_a_failure_ends_all_ranks_with_one_message(cube, fault, size, message):
    output = cube.run(*SOLVE, "-setnumber", fault, size, ranks=3, status=1).output
    assert output.count(message) == 1
    if "Open MPI v4.1" in cube.run("-info").output:  # no other version can be kept from adding words of its own
        assert "MPI_ABORT" not in output


def test_factors_that_do_not_fit_are_refused_with_their_size(cube):
    arguments = (*SOLVE, "-setnumber", "N", "24")
    if "AddressSanitizer" in cube.run("-version", env={"ASAN_OPTIONS": "help=1"}).output:
        pytest.skip("the sanitizer needs terabytes of address space")
    cube.run(*arguments, "-check")  # meshes, with no limit

    # How much of the limit the libraries take as they load depends on the system.
    for limit in range(450_000_000, 1_000_000_000, 25_000_000):
        done = subprocess.run([SOLVER, *arguments, "-threads", "1"], cwd=cube.folder, text=True, capture_output=True,
                              preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (limit, limit)),
                              timeout=HANG_SECONDS)
        assert done.returncode == 1 and "error: out of memory" in done.stderr
        if "factorising" in done.stderr:
            break
    assert "out of memory: factorising" in done.stderr and "needs about" in done.stderr


def printed_values(output):
    assert "warning" not in output
    return [float(value) for value in re.findall(r"^ (-?\d\S*) *$", output, re.MULTILINE)]


@pytest.mark.parametrize("viscosity, side, ranks", [(1, 1, None), (1e-3, 1e-7, None), (1e21, 1e6, None), (1e-20, 1, 2)])
def test_stokes_flow_in_any_units(cube, viscosity, side, ranks):
    (cube.folder / "saddle.geo").rename(cube.folder / "stokes.geo")
    numbers = ("-setnumber", "h", 0.1, "-setnumber", "mu", viscosity, "-setnumber", "L", side, "-msh_scaling", side)
    values = printed_values(cube.run("stokes.pro", "-solve", *numbers, ranks=ranks).output)
    assert values == pytest.approx([side / (8 * viscosity), 0.5], rel=1e-10, abs=0)


@pytest.mark.parametrize("ranks", [None, 2])
def test_a_regular_saddle_point_system_is_solved_in_any_units(cube, ranks):
    def centre_values(weight):
        numbers = ("-setnumber", "h", 0.05, "-setnumber", "b", weight)
        return printed_values(cube.run("saddle.pro", "-solve", *numbers, ranks=ranks).output)

    # q solves a Poisson problem of its own, with three sides held: half of a rectangle of 2 by 1. r is linear in b.
    exact = sum(4 * (-1) ** k / (n * math.pi) ** 3 * (1 - math.cosh(n * math.pi / 2) / math.cosh(n * math.pi))
                for k, n in enumerate(range(1, 41, 2)))
    q, r = centre_values(1)
    assert q == pytest.approx(exact, rel=5e-3)
    for weight in (1e-20, 1e20):
        assert centre_values(weight) == pytest.approx([q, weight * r], rel=1e-10, abs=0)
