"""Terms with OnPoint, against Green functions."""
import math

import numpy
import pytest
from scipy import optimize

import rod
import test_spectra as spectra


def at(x, text="[ -1, {u} ]", region="Rod"):
    return f"Integral {{ {text}; In {region}; OnPoint {{{x}, 0, 0}}; }}"


@pytest.mark.parametrize("place, ranks", [(0.5, None), (0.5, 3), (0.123, None), (0, None), (1, 2)])
def test_a_point_load_gives_the_green_function_of_a_string(work, place, ranks):
    terms = rod.STIFFNESS + at(place) + "Integral { [ Dof{u}, {u} ]; In Ends; }"
    rod.write(work, terms, constraints="")
    near, far = sorted((place, 0.5))
    assert rod.middle(work, ranks=ranks)[0][1] == pytest.approx((1 + near) * (2 - far) / 3, rel=1e-12)


def test_two_points_in_one_cell_stay_apart(work):
    rod.write(work, rod.STIFFNESS + at(0.11) + at(0.14, "[ -10 * X[], {u} ]"))
    assert rod.middle(work)[0][1] == pytest.approx((0.11 + 1.4 * 0.14) / 2, rel=1e-12)


@pytest.mark.parametrize("option", [("-degree", 5), ("-accuracy", 1e-10)])
def test_a_bead_lowers_the_note_of_a_string(work, option):
    rod.write(work, rod.STIFFNESS + rod.INERTIA + at(0.5, "Eig[ -0.3 * $Omega^2 * Dof{u}, {u} ]"),
              "GenerateSeparate[A]; EigenSolve[A, 1, 0, 2.5];", system="Type Complex;")
    exact = optimize.brentq(lambda w: 0.3 * w * math.tan(w / 2) - 2, 1, 3)
    assert work.omegas("rod.pro", "-solve", "R", *option) == pytest.approx([exact], rel=1e-10)


def test_a_sweep_takes_a_point_source(work):
    terms = rod.STIFFNESS + rod.INERTIA + spectra.RADIATING + at(0.5, "[ -$Omega^2, {u} ]")
    found, output = spectra.solve(work, "-degree", 5, terms=terms)
    omegas = spectra.OMEGAS
    assert found["u"] == pytest.approx(0.5j * omegas * numpy.exp(1j * omegas * (0.5 - spectra.HERE)), rel=1e-8)
    assert spectra.solved_in_full(output) < 10


@pytest.mark.parametrize("term, message", [
    (at(1.01), "the point (1.01, 0, 0) of this term is in no cell of its domain"),
    (at(0.6, region="Region[1]"), "is in no cell of its domain"),
    (at(0.6, region="ElementsOf[Rod, OnOneSideOf Start]"), "is in no cell of its domain"),
    ("Integral { [ 1, {u} ]; In Rod; OnPoint {0, 0}; }", "OnPoint takes three coordinates"),
])
def test_a_point_outside_the_domain_is_refused(work, term, message):
    rod.write(work, rod.STIFFNESS + term)
    output = work.run("rod.pro", "-solve", "R", status=1).output
    assert message in output and "rod.pro:13:" in output


ROUND = """SetFactory("OpenCASCADE"); SHAPE
Mesh.MeshSizeMin = SIZE; Mesh.MeshSizeMax = SIZE; Mesh.ElementOrder = 3;
"""
BALL = "Sphere(1) = {0, 0, 0, 1}; Physical Volume(1) = {1}; Physical Surface(2) = {1};"
HALF_DISC = """Disk(1) = {0, 0, 0, 1}; Rectangle(2) = {-2, -2, 0, 2, 4};
BooleanDifference(3) = { Surface{1}; Delete; }{ Surface{2}; Delete; }; Physical Surface(1) = {3};"""
DIPOLE = """FunctionSpace { { Name H; Type Form1;
  BasisFunction { { Name s; NameOfCoef c; Function BF_Edge; Degree 2; Support #{1, 2}; Entity EdgesOf[All]; } } } }
Formulation { { Name F; Type FemEquation; Quantity { { Name e; Type Local; NameOfSpace H; } } Equation { TERMS } } }
Resolution { { Name R; System { { Name A; NameOfFormulation F; Type Complex; } }
  Operation { Generate[A]; Solve[A]; } } }
PostProcessing { { Name P; NameOfFormulation F; Quantity { { Name q; Value { VALUE } } } } }
PostOperation { { Name O; NameOfPostProcessing P; Operation { Print[ WHAT, Format Table, File "q.txt" ]; } } }
"""


def dipole(work, shape, size, terms, value, what, *arguments):
    work.write("d.geo", ROUND.replace("SHAPE", shape).replace("SIZE", str(size)))
    work.write("d.pro", DIPOLE.replace("TERMS", terms).replace("VALUE", value).replace("WHAT", what))
    work.run("d.pro", "-solve", "R", "-pos", "O", *arguments)
    return complex(*work.numbers("q.txt")[0][-2:])


def test_a_dipole_in_free_space_sees_k_over_6_pi(work):
    """The wall has the impedance of the outgoing dipole wave, at k = 1."""
    terms = """Integral { [ Dof{d e}, {d e} ]; In #1; }  Integral { [ -Dof{e}, {e} ]; In #1; }
               Integral { [ Dof{e} / Complex[0, 1] / (1 - 1 / Complex[1, 1]), {e} ]; In #2; }
               Integral { [ -Vector[0.6, 0, 0.8], {e} ]; In #1; OnPoint {0, 0, 0}; }"""
    green = dipole(work, BALL, 0.3, terms, "Term { [ Vector[0.6, 0, 0.8] * {e} ]; In #1; }", "q, OnPoint {0, 0, 0}")
    assert green.imag == pytest.approx(1 / (6 * math.pi), rel=0.02)


@pytest.mark.parametrize("x, y", [(0, 0.3), (0, 1), (0.599, 0.799), (0.3, 0.1)])
def test_the_projection_of_a_dipole_picks_out_the_value_of_a_field(work, x, y):
    """The space holds the gradient of x + x y on straight cells, and nearly does on curved ones."""
    terms = f"""Integral {{ [ Dof{{e}}, {{e}} ]; In #1; }}
                Integral {{ [ -Vector[1, 2, 0], {{e}} ]; In #1; OnPoint {{{x}, {y}, 0}}; }}"""
    moment = dipole(work, HALF_DISC, 0.4, terms,
                    "Integral { [ Vector[1 + Y[], X[], 0] * {e} ]; In #1; }", "q[#1], OnGlobal", "-degree", 6)
    assert moment == pytest.approx(1 + y + 2 * x, rel=1e-6)
