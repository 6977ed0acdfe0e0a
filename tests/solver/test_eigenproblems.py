"""The eigensolver as a user meets it: on a string with closed-form modes, and on the grating with its clusters."""
import cmath
import math
import re

import pytest
from scipy.optimize import newton

import rod

PLASMA_ZERO = cmath.sqrt(1.1**2 - 0.025**2) - 0.025j


def term(coefficient, tag, region="Rod"):
    return f"Integral {{ Eig[ {coefficient}, {{u}} ]; {tag}; In {region}; Jacobian J; Integration G; }}"


def string(work, terms, operation="EigenSolve[A, 2, 0, 3]", cells=200, **parts):
    rod.write(work, terms=terms, operations=f"GenerateSeparate[A]; {operation};", system="Type Complex;", **parts)
    rod.write_mesh(work, cells=cells)
    return "rod.pro", "-solve", "R"


def assert_same(found, expected, tolerance):
    left = list(found)
    assert len(left) == len(expected)
    for omega in expected:
        nearest = min(left, key=lambda other: abs(other - omega))
        assert nearest == pytest.approx(omega, rel=tolerance)
        left.remove(nearest)


def damped_modes(numbers):
    """Of u'' = (lambda^2 - lambda) u."""
    return [cmath.sqrt((n * math.pi)**2 - 0.25) - 0.5j for n in numbers]


DAMPED = rod.STIFFNESS + term("-Dof{u}", "Order 1") + term("Dof{u}", "Order 2")


@pytest.mark.parametrize("flags", [
    "", "-slepc -petsc_prealloc 500 -pep_type toar -pep_target_magnitude -st_type sinvert -st_pc_type lu",
    "-nep_type nleigs -nep_rational -nep_target_magnitude -st_type sinvert -pc_factor_mat_solver_type mumps"])
def test_options_win_over_the_model_and_the_flags_of_real_scripts_are_accepted(work, flags):
    options = f"{flags} -nep_target 0.5+16i -pep_nev 3 -modes modes.csv"
    run = work.run(*string(work, DAMPED), *options.split())
    assert "warning" not in run.output
    omegas = [complex(float(row["omega_re"]), float(row["omega_im"])) for row in work.rows("modes.csv")]
    assert omegas == pytest.approx(damped_modes([5, 6, 4]), rel=1e-7)


def test_a_named_solver_is_the_one_that_runs(work):
    command = string(work, DAMPED)
    assert "type: qarnoldi" in work.run(*command, "-pep_type", "qarnoldi", "-st_transform", "-pep_view").output
    assert "nonsense" in work.run(*command, "-pep_type", "nonsense", status=1).output


def test_a_region_that_holds_fewer_than_asked_says_so(work):
    command = (*string(work, DAMPED), "-pep_nev", 10)
    assert_same(work.omegas(*command, "-rg_interval_endpoints", "0,1,2,7"), damped_modes([1, 2]), 1e-7)
    assert "holds no eigenvalue" in work.run(*command, "-rg_interval_endpoints", "1,2,2,7").output


def test_all_modes_of_an_ellipse_less_a_disc(work):
    region = "-rg_type ellipse -rg_ellipse_center 0.5+30i -rg_ellipse_radius 2 -rg_ellipse_vscale 10 -rg_exclude 0,22,1"
    omegas = work.omegas(*string(work, DAMPED), "-eps_all", *region.split())
    assert_same(omegas, damped_modes(n for n in range(4, 16) if n != 7), 1e-5)


def test_close_resonances_in_a_factor_stay_exact_in_radians_per_second(work):
    """Expanded into two polynomials, these eight poles would leave few digits."""
    centres = [3 + 0.01 * k for k in range(8)]
    resonances = " + ".join(f"0.2e30 / ({(w * 1e15)**2!r} - 0.004e15 * $Lambda + $Lambda^2)" for w in centres)
    terms = rod.STIFFNESS + term("Dof{u}", f"Factor 1e-30 * $Lambda^2 * (1 + {resonances})")
    command = string(work, terms, "EigenSolve[A, 1, 0, 3e15]", cells=2)
    region = ("-nep_all", "-rg_interval_endpoints", "-1e15,1e15,1e15,2e16")
    omegas = [omega / 1e15 for omega in work.omegas(*command, *region)]
    # Two quadratic elements have three unknowns, and each has a root beside each resonance and one more.
    assert len(omegas) == 3 * 9
    squares = [omega**2 * (1 + sum(0.2 / (w**2 - 0.004j * omega - omega**2) for w in centres)) for omega in omegas]
    stiffnesses = [(208 - 32 * math.sqrt(31)) / 3, 40, (208 + 32 * math.sqrt(31)) / 3]
    assert_same(squares, 9 * stiffnesses, 1e-7)


def test_a_factor_that_is_not_rational_needs_a_region_and_is_solved_on_it(work):
    radiation = term("Dof{u}", "Factor -Complex[0, 1] * Sqrt[$Omega^2 - 1]", "End")
    terms = rod.STIFFNESS + term("4 * Dof{u}", "Order 2") + radiation
    command = string(work, terms, constraints="{ Region Start; Value 0; }")
    assert "needs a bounded region" in work.run(*command, status=1).output

    def mismatch(omega):
        return 2 * omega * cmath.cos(2 * omega) - 1j * cmath.sqrt(omega**2 - 1) * cmath.sin(2 * omega)
    guesses = [(n + 0.5) * math.pi / 2 - 0.25j for n in (1, 2, 3)]
    exact = [newton(mismatch, guess, x1=guess + 0.01, tol=1e-13) for guess in guesses]
    assert_same(work.omegas(*command, "-nep_all", "-rg_interval_endpoints", "0,1,1.5,6"), exact, 1e-7)


@pytest.fixture
def grating(work):
    work.copy("Models/Grating")

    def solve(formulation, *arguments, **options):
        """Returns the modes and the log."""
        run = work.run("grating.pro", "-solve", f"res_{formulation}", "-setnumber", "N", 3, "-setnumber", "fe_order", 1,
                       *arguments, "-modes", "modes.csv", **options)
        return [complex(float(row["omega_re"]), float(row["omega_im"])) for row in work.rows("modes.csv")], run.output
    return solve


def test_the_formulations_agree_on_every_mode_around_the_zero_of_the_permittivity(grating):
    region = ("-nep_all", "-rg_interval_endpoints", "0,0.12,0.95,1.25")
    reference, _ = grating("nep", *region)
    assert len(reference) > 3
    for formulation in ("nep", "pep", "aux", "lag"):
        omegas, log = grating(formulation, *region)
        assert_same(omegas, reference, 1e-8)
        assert min(abs(omega - PLASMA_ZERO) for omega in omegas) > 1e-5
        assert len([line for line in log.splitlines() if "luster" in line and "1.0997" in line]) == 1


@pytest.mark.parametrize("formulation, ranks", [("nep", 2), ("lag", 3)])
def test_ranks_find_the_modes_of_one_process(grating, formulation, ranks):
    region = ("-nep_all", "-rg_interval_endpoints", "0,0.05,0.2,0.5")
    serial, _ = grating(formulation, *region)
    assert len(serial) > 2
    # Ranks that spin while they wait starve each other on a busy machine.
    shared, _ = grating(formulation, *region, ranks=ranks, env={"OMPI_MCA_mpi_yield_when_idle": "1"})
    assert_same(shared, serial, 1e-9)


def plain(text):
    return f"Integral {{ {text}; In Rod; Jacobian J; Integration G; }}"


@pytest.mark.parametrize("options, orders", [(["-nep_ncv", 6, "-nep_max_it", 1], [1, 2, 3, 4]),
                                             (["-eps_interval", "30,170"], [2, 3, 4])])
def test_a_cramped_search_and_an_interval_lose_no_mode(work, options, orders):
    model = string(work, rod.STIFFNESS + rod.INERTIA, "EigenSolve[A, 4, 0, 0]")
    assert_same(work.omegas(*model, *options), [n * math.pi for n in orders], 1e-7)


def test_a_search_that_cannot_converge_names_where_modes_may_be_missing(work):
    """-u'' + 100 u' has the eigenvalues 50^2 + (n pi)^2, whose condition numbers are near exp(50)."""
    model = string(work, rod.STIFFNESS + rod.INERTIA + plain("[ 100 * CompX[Dof{d u}], {u} ]"), cells=40)
    output = work.run(*model, "-nep_all", "-rg_interval_endpoints", "2500,2600,-10,10").output
    discs = re.findall(r"rod.pro:\d+:\d+: warning: eigenvalues may be missing within (\S+) of omega\^2 = (\S+)i, "
                       r".* for the search to converge", output)
    for n in (1, 2, 3):
        assert any(abs(50**2 + (n * math.pi)**2 - complex(f"{centre}j")) < float(radius) for radius, centre in discs)


def test_a_solver_of_slepc_that_does_not_converge_says_so(work):
    model = string(work, rod.STIFFNESS + rod.INERTIA, "EigenSolve[A, 1, 0, 0]")
    run = work.run(*model, "-nep_type", "rii", "-nep_max_it", 1, "-modes", "modes.csv")
    assert "warning: SLEPc's NEP rii ran, but its iteration did not converge" in run.output
    assert [float(row["omega_re"]) for row in work.rows("modes.csv")] == pytest.approx([math.pi], rel=1e-7)


def test_a_mode_that_misses_the_tolerance_is_marked(work):
    model = string(work, rod.STIFFNESS + rod.INERTIA, "EigenSolve[A, 2, 0, 0]")
    output = work.run(*model, "-nep_tol", 1e-30, "-modes", "modes.csv").output
    assert "warning: 2 of 2 modes miss the tolerance 1e-30" in output and output.count("not converged") == 2
    assert [row["converged"] for row in work.rows("modes.csv")] == ["0", "0"]


def test_an_expansion_refuses_a_defective_eigenvalue(work):
    """With the damping 2 omega_1, the two eigenvalues of the first mode meet, and have one vector between them."""
    [omega] = work.omegas(*string(work, rod.STIFFNESS + rod.INERTIA, "EigenSolve[A, 1, 0, 0]", cells=20))

    def expand(damping):
        terms = rod.STIFFNESS + rod.INERTIA + rod.LOAD + plain(f"DtDof[ {damping!r} * Dof{{u}}, {{u}} ]")
        return string(work, terms, "GenerateListOfRHS[A, Rod, 1]; EigenSolveAndExpand[A, 2, -3, 0, {}, {}, 1, A]", 20)

    output = work.run(*expand(2 * omega.real), status=1).output
    assert re.search(r"rod.pro:\d+:\d+: error: the eigenvalue omega = \S+\+3.14159i is defective", output)
    # Beside that point the expansion holds: the load 2 has the share 8 / pi of sin(pi x).
    assert rod.middle(work, *expand(6.3)[1:])[-1][1] == pytest.approx(8 / math.pi / (math.pi**2 + 6.3j - 1), rel=1e-5)
