"""What depends on the libraries of the system: launchers, versions that Resona does not know, and kinds of BLAS."""
import glob

import pytest

GRATING = ("grating.pro", "-solve", "res_nep", "-setnumber", "N", 3, "-nep_nev", 6)
CUBE = ("cube.pro", "-solve", "field", "-setnumber", "mass", 10)


@pytest.fixture
def grating(work):
    work.copy("Models/Grating")
    return work


@pytest.fixture
def cube(work):
    work.copy("tests/solver/algebra")
    return work


def test_petsc_lists_unused_options_only_if_asked_and_never_ours(grating):
    assert "option" not in grating.run(*GRATING, "-st_pc_factor_mat_solver_type", "mumps").output.lower()
    output = grating.run(*GRATING, "-idle", 1, "-options_left").output
    assert [line.split()[2] for line in output.splitlines() if line.startswith("Option left:")] == ["name:-idle"]


def test_the_public_interface_of_slepc_gives_the_same_modes(grating):
    expected = grating.omegas(*GRATING)
    assert len(expected) == 6
    assert grating.omegas(*GRATING, "-public_interfaces") == pytest.approx(expected, rel=1e-9)


def test_the_public_interface_of_mpi_ends_all_ranks_after_one_message(cube):
    output = cube.run(*CUBE, "-setnumber", "flaw", 0.2, "-public_interfaces", ranks=2, status=1).output
    assert output.count("not finite") == 1


def test_a_sweep_on_a_single_rank_has_one_worker(work):
    work.copy("tests/solver/sweep")
    sweep = ("box.pro", "-solve", "modes", "-sweep", "stiffness", 0.6, 1.4, 3, "-sweep_workers", 2)
    assert "1 at a time" in work.run(*sweep, "-modes", "launched.csv", ranks=1).output
    launched = [float(row["omega_re"]) for row in work.rows("launched.csv")]
    assert launched == pytest.approx([omega.real for omega in work.omegas(*sweep)], rel=1e-9)


def test_the_cap_of_mumps_is_named_when_it_is_too_low(cube):
    output = cube.run(*CUBE, "-setnumber", "N", 12, "-mat_mumps_icntl_23", 1, status=1).output
    assert "more than the 1 MB for each rank that -mat_mumps_icntl_23 allows" in output
    assert "out of memory" not in output
    cube.run(*CUBE, "-setnumber", "N", 12, "-mat_mumps_icntl_23", 200)


def test_a_serial_openblas_is_recognised(work):
    folders = glob.glob("/usr/lib/*/openblas-serial")
    if not folders:
        pytest.skip("Debian's libopenblas0-serial is not installed")
    assert "a serial build" in work.run("-info", env={"LD_LIBRARY_PATH": folders[0]}).output
