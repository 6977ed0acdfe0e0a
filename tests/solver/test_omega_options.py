"""-target, -region, -count and -all are in omega for every kind of problem, and a run says where it searched."""
import cmath
import math
import re

import pytest
from pytest import approx

import rod
from rod import INERTIA, STIFFNESS

SHIFT = "Integral {{ [ {} * Dof{{u}}, {{u}} ]; In Rod; Jacobian J; Integration G; }}"
FACTOR = "Integral {{ Eig[ Dof{{u}}, {{u}} ]; Factor {}; In Rod; Jacobian J; Integration G; }}"
KINDS = {
    "linear": INERTIA.replace("Dof{u}", "Complex[1, 0.04] * Dof{u}"),
    "polynomial": INERTIA + rod.HEAT.replace("Dof{u}", "-0.3 * Dof{u}"),
    "nonlinear": FACTOR.format("$Lambda^2 - 0.3 * $Lambda"),
}


def exact(kind, orders):
    if kind == "linear":
        return approx([n * math.pi / cmath.sqrt(1 + 0.04j) for n in orders], rel=1e-3)
    return approx([math.sqrt((n * math.pi)**2 - 0.15**2) - 0.15j for n in orders], rel=1e-3)


def write(work, terms):
    rod.write(work, STIFFNESS + terms, rod.MODES, system="Type Complex;")


def omegas(work, *arguments):
    return sorted(work.omegas("rod.pro", "-solve", *arguments), key=abs)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("arguments, orders", [
    ("-target 4.8 -count 1", [2]),  # in omega^2, the first mode is nearer
    ("-target 9.4-0.1i -count 3 -verify", [2, 3, 4]),
    ("-all -region 5,13,-0.5,0 -verify", [2, 3, 4]),
    ("-all -region 0,7,-1,1 -verify", [1, 2]),
    ("-all -region 1e-4,7,-3,1 -verify", [1, 2]),
    ("-all -region 1,13,0.01,1 -verify", []),
    ("-target 0 -count 2 -region 8,inf,-inf,inf -verify", [3, 4]),
])
def test_the_same_words_find_the_same_modes_of_each_kind(work, kind, arguments, orders):
    write(work, KINDS[kind])
    assert omegas(work, *arguments.split()) == exact(kind, orders)


def test_a_region_of_a_linear_problem_is_no_rectangle_of_its_square(work):
    write(work, KINDS["linear"])
    assert omegas(work, "-all", "-region", "1,20,-0.2,-0.1", "-verify") == exact("linear", [2, 3])


def test_a_region_may_be_a_part_of_the_real_axis(work):
    write(work, INERTIA)
    assert omegas(work, "-all", "-region", "4,10,0,0", "-verify") == approx([2 * math.pi, 3 * math.pi], rel=1e-3)


def test_a_named_solver_finds_the_nearest_in_omega_itself(work):
    write(work, KINDS["linear"])
    output = work.run("rod.pro", "-solve", "-target", 4.8, "-count", 1, "-eps_type", "krylovschur").output
    assert "found all 1 eigenpair" in output and " 6.27" in output


@pytest.mark.parametrize("shift", range(43, 67, 3))
def test_the_root_of_a_negative_eigenvalue_is_above_the_axis(work, shift):
    write(work, INERTIA + SHIFT.format(-shift))
    expected = [1j * math.sqrt(shift - (n * math.pi)**2) for n in (2, 1)]
    assert omegas(work, "-eps_target", "-20+0.3i", "-eps_nev", 2) == approx(expected, rel=1e-3)
    assert omegas(work, "-all", "-region", "0,1,0,10") == approx(expected, rel=1e-3)
    below = omegas(work, "-all", "-region", "0,8,-10,0", "-verify")
    assert below == approx([math.sqrt(9 * math.pi**2 - shift)], rel=1e-3)


@pytest.mark.parametrize("kind, arguments, line", [
    ("linear", "-eps_target 4", "the 3 modes nearest omega^2 = 4 (omega = 2): found 3"),
    ("polynomial", "-nep_target 0.1+3i -count 1", "the mode nearest lambda = 0.1+3i (omega = 3-0.1i): found 1"),
    ("nonlinear", "-target 3-0.1i", "the 3 modes nearest omega = 3-0.1i: found 3"),
    ("nonlinear", "-all -region 1,2,-1,0", "all modes with Re omega from 1 to 2 and Im omega from -1 to 0: found none"),
    ("polynomial", "-nep_all -rg_interval_endpoints 0,1,2,4", "all modes with Re lambda from 0 to 1 and Im lambda from "
     "2 to 4 (Re omega from 2 to 4 and Im omega from -1 to 0): found 1"),
    ("linear", "-eps_interval 1,4", "all modes with Re omega^2 from 1 to 4 and Im omega^2 from 0 to 0 (at most Re "
     "omega from 1 to 2 and Im omega from 0 to 0): found none"),
])
def test_a_run_says_where_it_searched(work, kind, arguments, line):
    write(work, KINDS[kind])
    assert f"Searched for {line}\n" in work.run("rod.pro", "-solve", *arguments.split()).output


def test_a_sweep_says_it_once_and_keeps_its_points_apart_by_region(work):
    write(work, INERTIA.replace("Dof{u}", "density * Dof{u}"))
    work.write("rod.pro", "DefineConstant[ density = 1 ];\n" + (work / "rod.pro").read_text())
    sweep = ["-sweep", "density", 1, 4, 2, "-all", "-region"]
    output = work.run("rod.pro", "-solve", *sweep, "2,4,-1,1").output
    assert output.count("searched for all modes with Re omega from 2 to 4") == 1
    assert output.count("  inf  ") == 2
    assert "Resuming: 2 of 2" in work.run("rod.pro", "-solve", *sweep, "2,4,-1,1", "-resume").output
    assert "cannot resume" in work.run("rod.pro", "-solve", *sweep, "2,5,-1,1", "-resume", status=1).output


@pytest.mark.parametrize("arguments, message", [
    ("-target 1 -nep_target 1i", "both set the target"),
    ("-region 0,1,0,1 -rg_ellipse_radius 2", "both set the region"),
    ("-count 2 -all", "both set the number"),
    ("-count 2 -eps_nev 3", "both set the number"),
    ("-target 1+j", "-target needs a complex number"),
    ("-region 2,1,0,1", "RE0 <= RE1"),
    ("-region 1,2,0", "-region needs"),
    ("-all", "bounded region"),
    ("-region -2,-1,0,1", "Re omega >= 0"),
])
def test_a_search_that_makes_no_sense_is_refused(work, arguments, message):
    write(work, INERTIA)
    assert message in work.run("rod.pro", "-solve", *arguments.split(), status=1).output


@pytest.mark.parametrize("loss, quality", [(0, math.inf), (2e-10, 5e9)])
def test_q_is_inf_only_where_the_loss_is_rounding(work, loss, quality):
    write(work, INERTIA.replace("Dof{u}", f"Complex[1, {loss}] * Dof{{u}}"))
    output = work.run("rod.pro", "-solve", "-target", "3+0.5i").output
    assert [float(q) for q in re.findall(r"  (\S+)  +\S+  mode", output)] == approx(3 * [quality], rel=1e-3)


@pytest.mark.parametrize("mass", [INERTIA.replace("Dof{u}", "Dof{u} / 3e8^2"),
                                  FACTOR.format("-($Omega / 3e8)^2 * (2 + 1 / (9 - ($Omega / 1e15)^2))")])
def test_a_mesh_in_other_units_than_the_model_draws_a_warning(work, mass):
    write(work, mass)
    search = ["rod.pro", "-solve", "-target", 1e15, "-count", 1, "-msh_scaling"]
    output = work.run(*search, 1000).output
    assert "extent 1000\n" in output and "far larger than the wavelength" in output
    assert "arning" not in work.run(*search, 1e-6).output


@pytest.mark.parametrize("density", range(2, 10))
@pytest.mark.parametrize("search", ["-eps_interval 0,0.2", "-all -region 0,0.4,0,0", "-all -region 0,0.4,-0.1,0",
                                    "-eps_all -rg_interval_endpoints 0,0.2,-0.1,0.1"])
def test_a_region_that_touches_0_has_the_null_mode_of_the_zone_centre(work, density, search):
    work.copy("Models")
    work.run("PhotonicCrystal/crystal.pro", "-solve", "-setnumber", "N", density, "-setnumber", "path", 0,
             *search.split(), "-modes", "modes.csv")
    assert [row["kind"] for row in work.rows("modes.csv")] == ["null"]
