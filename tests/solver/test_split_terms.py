"""Eig terms whose sides hold the eigenvalue, and Factors that are tensors, against closed forms."""
import math

import numpy
import pytest
from numpy.polynomial import Polynomial

import rod
import test_spectra as spectra
from conftest import ROOT

MATERIALS = f'Include "{ROOT}/Models/Photonics/Materials.pro";\n'

# A slab between mirrors at x = 0 and 1, periodic across: its modes are sin(pi x) times a vector.
SLAB_GEO = """Point(1) = {0, 0, 0};
Extrude {1, 0, 0} { Point{1}; Layers{3}; }
Extrude {0, 0.1, 0} { Line{1}; Layers{1}; Recombine; }
Extrude {0, 0, 0.1} { Surface{5}; Layers{1}; Recombine; }
Physical Volume(1) = {1};  Physical Surface(2) = {18, 26};
Physical Surface(3) = {14};  Physical Surface(4) = {22};  Physical Surface(5) = {5};  Physical Surface(6) = {27};
"""
SLAB = MATERIALS + """DefineConstant[ p = 1.5, target = 2.4 ];
Function { I[] = Complex[0, 1]; eo[] = 2 + Drude[$1, p, 0.1]; ee[] = 1.5 + Lorentz[$1, 2, 7, 0.3]; FUNCTIONS }
Constraint { { Name C; Case { { Region #2; Value 0; }
  { Region #4; Type Link; RegionRef #3; Coefficient 1; Function Vector[X[], Y[] - 0.1, Z[]]; }
  { Region #6; Type Link; RegionRef #5; Coefficient 1; Function Vector[X[], Y[], Z[] - 0.1]; } } } }
FunctionSpace { { Name H; Type Form1;
  BasisFunction { { Name s; NameOfCoef c; Function BF_Edge; Degree 4; Support #{1 : 6}; Entity EdgesOf[All]; } }
  Constraint { { NameOfCoef c; EntityType EdgesOf; NameOfConstraint C; } } } }
Formulation { { Name F; Type FemEquation; Quantity { { Name e; Type Local; NameOfSpace H; } } Equation { TERMS } } }
Resolution { { Name R; System { { Name A; NameOfFormulation F; Frequency 0.3; } }
  Operation { GenerateSeparate[A]; EigenSolve[A, 2, 0, target]; } } }
"""
CURLS = "Integral { [ Dof{d e}, {d e} ]; In #1; }"
INSIDE = CURLS + "Integral { Eig[ -$Omega^2 * eps[$Omega] * Dof{e}, {e} ]; In #1; }"
AS_FACTOR = CURLS + "Integral { Eig[ -Dof{e}, {e} ]; Factor $Omega^2 * eps[$Omega]; In #1; }"
INVERTED = """Integral { Eig[ 1 / eps[$Omega] * Dof{d e}, {d e} ]; In #1; }
              Integral { Eig[ $Lambda * Dof{e}, $Lambda * {e} ]; In #1; }"""
TILT = 0.6
UNIAXIAL = f"eps[] = Rotate[Rotate[TensorDiag[ee[$1], eo[$1], eo[$1]], 0, 0, {TILT}], 0.4, 0, 0];"

W = Polynomial([0, 1])
DRUDE, LORENTZ = W * (W + 0.1j), 49 - W**2 - 0.3j * W


def roots_near(target, *polynomials):
    return sorted((min(p.roots(), key=lambda w: abs(w - target)) for p in polynomials), key=lambda w: w.real)


def uniaxial_modes(plasma=1.5):
    eo, ee = 2 * DRUDE - plasma**2, 1.5 * LORENTZ + 98  # the numerators
    mixed = math.cos(TILT)**2 * DRUDE * ee + math.sin(TILT)**2 * LORENTZ * eo
    return roots_near(2.4, W**2 * eo - math.pi**2 * DRUDE, W**2 * eo * ee - math.pi**2 * mixed)


def slab_modes(work, functions, terms, *arguments, **options):
    work.write("slab.geo", SLAB_GEO)
    work.write("slab.pro", SLAB.replace("FUNCTIONS", functions).replace("TERMS", terms))
    return sorted(work.omegas("slab.pro", "-solve", "R", *arguments, **options), key=lambda w: w.real)


@pytest.mark.parametrize("terms, ranks", [(INSIDE, None), (INSIDE, 2), (AS_FACTOR, None)],
                         ids=["inside", "on two ranks", "factor"])
def test_a_tilted_uniaxial_slab_has_an_ordinary_and_an_extraordinary_mode(work, terms, ranks):
    assert slab_modes(work, UNIAXIAL, terms, ranks=ranks) == pytest.approx(uniaxial_modes(), rel=1e-7)


def test_the_inverse_of_a_tilted_permeability_gives_the_same_modes(work):
    assert slab_modes(work, UNIAXIAL, INVERTED) == pytest.approx(uniaxial_modes(), rel=1e-7)


@pytest.mark.parametrize("terms", [INSIDE, AS_FACTOR, INVERTED], ids=["inside", "factor", "inverted"])
@pytest.mark.parametrize("unit", [1, 1e15])
def test_a_magnetised_plasma_splits_the_circular_polarisations(work, terms, unit):
    """A turn about the field changes the expression of the tensor, and not its value."""
    plasma = f"""w = {unit}; s[] = $1 + 0.1 * w * I[]; line[] = (p * w)^2 / ($1 * (s[$1]^2 - (0.5 * w)^2));
      a[] = 2 - s[$1] * line[$1]; g[] = 0.5 * w * I[] * line[$1];
      eps[] = Rotate[Tensor[eo[$1 / w], 0, 0,  0, a[$1], g[$1],  0, -g[$1], a[$1]], 0.4, 0, 0] / w^2;"""
    circular = [(2 * W**2 - math.pi**2) * (W + 0.1j + cyclotron) - 2.25 * W for cyclotron in (-0.5, 0.5)]
    found = slab_modes(work, plasma, terms, "-setnumber", "target", 2.4 * unit)
    assert numpy.array(found) / unit == pytest.approx(roots_near(2.4, *circular), rel=1e-7)


def test_a_complex_stretch_that_varies_in_space_keeps_the_modes(work):
    """x becomes x + 0.1 i sin(2 pi x), which leaves the mirrors in place."""
    stretch = "J[] = TensorDiag[Complex[1, 0.2 * Pi * Cos[2 * Pi * X[]]], 1, 1];"
    terms = """Integral { [ Transpose[J[]] * J[] / Det[J[]] * Dof{d e}, {d e} ]; In #1; }
      Integral { Eig[ -4 * ($Omega / 2)^2 * Det[J[]] * Inv[J[]] * eps[$Omega] * Transpose[Inv[J[]]] * Dof{e}, {e} ];
                 In #1; }"""
    assert slab_modes(work, UNIAXIAL + stretch, terms) == pytest.approx(uniaxial_modes(), rel=2e-4)


def eig(left, right="{u}", keys="In Rod;"):
    return f"Integral {{ Eig[ {left}, {right} ]; {keys} Jacobian J; Integration G; }}"


def write_rod(work, terms, functions="", target=3, operations=None, system="Type Complex;"):
    rod.write(work, terms, operations or f"GenerateSeparate[A]; EigenSolve[A, 1, 0, {target}];", functions=functions,
              system=system)
    work.write("rod.pro", MATERIALS + "Group { Left = #1; Right = #2; }\n" + (work / "rod.pro").read_text())


def rod_mode(work, *arguments, **model):
    write_rod(work, **model)
    return work.omegas("rod.pro", "-solve", "R", *arguments)[0]


WAVE = rod.STIFFNESS + eig("-$Omega^2 * eps[$Omega] * Dof{u}")
LINE = "Lorentz[$1, 2, 7, 0.3]"


@pytest.mark.parametrize("functions, terms", [
    (f"eps[] = 1 + X[] * {LINE};",
     rod.INERTIA +
     eig("-X[] * Dof{u}", keys="Factor $Omega^2 * Lorentz[$Omega, 2, 7, 0.3]; In Rod;")),
    (f"eps[] = X[] < 0.5 ? 2 : ValidBetween[$1, 1, 9, Sqrt[1 + {LINE}]];",
     eig("2 * Dof{u}", keys="Order 2; In Left;") +
     eig("-Dof{u}", keys="Factor $Omega^2 * Sqrt[1 + Lorentz[$Omega, 2, 7, 0.3]]; In Right;")),
    (f"eps[Left] = 0; eps[Right] = InterpolationLinear[X[]]{{0, 0, 1, 4}} * Sqrt[1 + {LINE}];",
     eig("-4 * X[] * Dof{u}", keys="Factor $Omega^2 * Sqrt[1 + Lorentz[$Omega, 2, 7, 0.3]]; In Right;")),
], ids=["graded", "chosen by the place", "zero in a region"])
def test_a_term_is_split_as_one_would_by_hand(work, functions, terms):
    region = ["-rg_interval_endpoints", "-0.5,0.5,1.5,3.5"]
    by_hand = rod_mode(work, *region, terms=rod.STIFFNESS + terms, target=2)
    assert rod_mode(work, *region, terms=WAVE, functions=functions, target=2) == pytest.approx(by_hand, rel=1e-10)


def test_gold_in_si_units_is_the_factor_that_it_would_be(work):
    functions = "eps[Left] = 2.25; eps[Right] = Gold[$1]; c = 3e14;"
    inside = rod.STIFFNESS + eig("-($Omega / c)^2 * eps[$Omega] * Dof{u}")
    stated = rod.STIFFNESS + eig("-Dof{u} / c^2", keys="Factor $Omega^2 * eps[$Omega]; In Rod;")
    expected = rod_mode(work, terms=stated, functions=functions, target=2.2e15)
    assert rod_mode(work, terms=inside, functions=functions, target=2.2e15) == pytest.approx(expected, rel=1e-11)


def test_a_range_of_validity_warns_only_outside(work):
    for limit, warns in ((9, False), (2, True)):
        write_rod(work, WAVE, f"eps[] = ValidBetween[$1, 1, {limit}, 1];", system="Frequency 20;")
        output = work.run("rod.pro", "-solve", "R").output
        assert ("above that range" in output) == warns and output.count("warning") == warns


def test_one_term_serves_the_modes_and_the_response(work):
    """The shares of the modes are those of the same slab with Factors."""
    operations = "GenerateSeparate[A]; EigenSolve[A, 3, 0, 3];" + spectra.SWEEP
    model = dict(operations=operations, prints='Print[ s, OnPoint {0.3, 0, 0}, LastTimeStepOnly, Column "s" ];',
                 quantities="{ Name s; Value { Term { [ ModeShare[{u}] ]; In Rod; Jacobian J; } } }")
    expected, _ = spectra.solve(work, "-degree", 5, **model)
    terms = WAVE + eig("-$Lambda * Dof{u}", keys="In Ends;") + spectra.INCIDENT
    found, output = spectra.solve(work, "-degree", 5, terms=terms, **model)
    assert found["u"] == pytest.approx(spectra.slab_field(spectra.OMEGAS, spectra.lorentz(spectra.OMEGAS)), rel=1e-7)
    assert found["s"] == pytest.approx(expected["s"], rel=1e-8)
    assert spectra.solved_in_full(output) <= 20 and "warning" not in output


@pytest.mark.parametrize("operations", [spectra.SWEEP, spectra.LOOP], ids=["sweep", "loop"])
def test_a_tensor_multiplies_the_left_side_in_a_harmonic_system(work, operations):
    """Its xy and xx components join the two sides."""
    terms = eig("Vector[Dof{u}, $Omega * Dof{u}, 0]", "Vector[{u}, 0, 0]", "Factor -$Omega * t[$Omega]; In Rod;")
    found, _ = spectra.solve(work, "-degree", 5, terms=rod.STIFFNESS + terms + spectra.RADIATING + spectra.INCIDENT,
                             operations=operations, functions="t[] = Tensor[$1, eps[$1] - 1, 0,  $1, 2, 0,  0, 0, 3];")
    assert found["u"] == pytest.approx(spectra.slab_field(spectra.OMEGAS, spectra.lorentz(spectra.OMEGAS)), rel=1e-7)


def test_a_variable_of_the_model_does_not_hide_the_frequency(work):
    write_rod(work, WAVE + rod.LOAD, "eps[] = 1;", operations="Evaluate[$Omega = 7];" + rod.SOLVE,
              system="Frequency 1 / (2 * Pi);")
    assert rod.middle(work)[0][1] == pytest.approx(2 / math.cos(0.5) - 2, rel=1e-7)


def test_errors_and_derivatives_follow_a_split_term(work):
    slab_modes(work, UNIAXIAL, INSIDE, "-derivative", "p", "-error")
    rows = sorted(work.rows("modes.csv"), key=lambda row: float(row["omega_re"]))
    slopes = (numpy.array(uniaxial_modes(1.5001)) - uniaxial_modes(1.4999)) / 0.0002
    assert [complex(float(row["d_p_re"]), float(row["d_p_im"])) for row in rows] == \
        pytest.approx(slopes, rel=1e-5)
    misses = [abs(float(row["omega_re"]) + 1j * float(row["omega_im"]) - exact) / abs(exact)
              for row, exact in zip(rows, uniaxial_modes())]
    assert all(miss <= float(row["error"]) < 30 * miss for row, miss in zip(rows, misses))


@pytest.mark.parametrize("term, message", [
    (eig("Dof{u} / Complex[1, X[]] / (1 + X[] / $Omega)"), "in region 1 (Left), this term is no sum of functions of "
     "the eigenvalue times functions of the place: a denominator"),
    (eig("Exp[X[] * $Omega] * Dof{u}"), "a function such as Sqrt or Exp"),
    (eig("ValidBetween[X[] * $Omega, 0, 1, $Omega] * Dof{u}"), "a check, such as ValidBetween, depends on both"),
    (eig("InterpolationLinear[Re[$Omega]]{0, 1, 9, 2} * X[] * Dof{u}"), "a table has no values at a complex"),
    (eig("$Omega * Dt[X[]] * Dof{u}"), "multiply by $Lambda"),
    (eig("$Omega * Rand[1] * Dof{u}"), "must not assign, print or draw"),
    (eig("$Omega * Dof{d u}"), "they must have one shape"),
    (eig("X[] * Dof{u}"), "an Eig term needs 'Order', 'Rational' or 'Factor'"),
    (eig("Dof{u}", keys="Factor TensorDiag[$Omega, 1, 1]; In Rod;"), "left side of its term must be a vector"),
    (eig("Dof{d u}", "{d u}", "Factor Vector[$Omega, 1, 1]; In Rod;"), "a scalar or a tensor, not a vector"),
    (eig("Dof{u}", keys="Factor $Omega * X[]; In Rod;"), "leave the Factor out and write all of it in the term"),
])
def test_what_cannot_be_split_is_refused(work, term, message):
    write_rod(work, rod.STIFFNESS + term)
    output = work.run("rod.pro", "-solve", "R", status=1).output
    assert message in output and "rod.pro:" in output


def test_a_real_system_cannot_generate_such_a_term(work):
    write_rod(work, WAVE, "eps[] = 1;", operations="Generate[A];", system="")
    assert "needs GenerateSeparate, or a complex system" in work.run("rod.pro", "-solve", "R", status=1).output
