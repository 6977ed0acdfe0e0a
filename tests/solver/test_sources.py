"""Quantities of Type Integral, against closed forms."""
import numpy as np
import pytest
from pytest import approx

import rod

HALF = "Group { Left = Region[1]; Right = Region[2]; }\n"


def write_rod(work, integrand, domain="Rod", value="{g}", prints="", cells=rod.CELLS, **parts):
    """The rod, with the quantity g, and the post quantity `it`."""
    rod.write(work, **parts)
    rod.write_mesh(work, cells=cells)
    text = (work / "rod.pro").read_text().replace(
        "Quantity { { Name u; Type Local",
        f"Quantity {{ {{ Name g; Type Integral; [ {integrand} ]; In {domain}; Jacobian J; Integration G; }}"
        "{ Name u; Type Local")
    work.write("rod.pro", HALF + text + f"""PostProcessing {{ {{ Name Q; NameOfFormulation F; Quantity {{
        {{ Name it; Value {{ Term {{ [ {value} ]; In Rod; Jacobian J; }} }} }} }} }} }}
        PostOperation it UsingPost Q {{
          {prints or 'Print[it, OnPoint {0.3, 0, 0}, Format ValueOnly, File "it.txt"];'} }}""")


def printed(work, *options, **settings):
    run = work.run("rod.pro", "-solve", "R", "-pos", "it", *options, **settings)
    return np.array((work / "it.txt").read_text().split(), float), run.output


@pytest.mark.parametrize("ranks", [None, 2])
def test_a_source_term(work, ranks):
    """The kernel r / 2 of a unit charge at each end sums to 1 / 2, so that -u'' = 2."""
    write_rod(work, "4 * Laplace[]{1D}", "Ends",
              terms=rod.STIFFNESS + "Integral { [ -{g}, {u} ]; In Rod; Jacobian J; Integration G; }")
    assert rod.middle(work, ranks=ranks) == [(0, approx(0.25, abs=1e-12))]


@pytest.mark.parametrize("integrand, value, expected", [
    ("{u}", "{g}", [1 / 6]),
    ("{u} * (X[] - XS[])^2", "{g}", [0.3**2 / 6 - 0.3 / 6 + 1 / 20]),
    ("{d u} * $XS * $X", "{g}[2, 0, 0]", [-1 / 3, 0, 0]),
    ("weight[] * XS[]", "{g} + weight[]", [2 / 8 + 5 * 3 / 8 + 2]),
    ("(XS[]#1) < X[] + 0.2 ? #1^2 : 0", "{g}", [1 / 24]),
    ("Laplace[XS[]]", "{g}", [3.5]),
])
def test_fields_and_pieces_are_those_of_the_source(work, integrand, value, expected):
    write_rod(work, integrand, value=value, functions="weight[Left] = 2; weight[Right] = 5; Laplace[] = 7 * $1;")
    found, output = printed(work)
    assert found == approx(expected, abs=1e-13)


def test_a_far_field(work):
    """The transform of x (1 - x), seen from far along x."""
    write_rod(work, "{u} * Helmholtz[]{3D, 3}", value="{g}[1e7, 0, 0] * 4 * Pi * 1e7 * Exp[Complex[0, 3e7]]",
              system="Type Complex;")
    expected = np.exp(1.5j) * (4 * np.sin(1.5) - 6 * np.cos(1.5)) / 27
    found, output = printed(work)
    assert complex(*found) == approx(expected, rel=1e-6) and "warning" not in output


def test_each_step_has_its_own_sum(work):
    """u = x (1 - x) t, fed by the integral of its last step."""
    write_rod(work, "{u}", value="Vector[{g}, {g}[1], Dt[{g}]]",
              terms=rod.STIFFNESS + "Integral { [ -2 - 12 * {g}[1], {u} ]; In Rod; Jacobian J; Integration G; }",
              operations="InitSolution[A]; TimeLoopTheta[0, 3, 1, 1] { Generate[A]; Solve[A]; SaveSolution[A]; }",
              prints='Print[it, OnPoint {0.3, 0, 0}, TimeStep {2, 3}, Format ValueOnly, File "it.txt"];')
    assert 6 * printed(work)[0] == approx([2, 1, 1, 3, 2, 1], abs=1e-11)


def test_threads_do_not_change_the_sum(work):
    write_rod(work, "Laplace[]{3D}", value="{g}[0, 1, 0]", cells=2000)
    one, two = (printed(work, "-threads", count)[0] for count in (1, 2))
    assert one == two == approx(np.arcsinh(1) / (4 * np.pi), rel=1e-13)


@pytest.mark.parametrize("height, warns", [(0.04, False), (0.002, True)])
def test_a_rule_that_is_too_coarse_for_the_distance_is_named(work, height, warns):
    write_rod(work, "TangentSource[] /\\ BiotSavart[]{3D}", value=f"CompZ[{{g}}[0.52, {height}, 0]]")
    exact = (0.52 / np.hypot(0.52, height) + 0.48 / np.hypot(0.48, height)) / (4 * np.pi * height)
    found, output = printed(work)
    assert (found != approx(exact, rel=0.01)) == warns == ("errs by more than 1 %" in output)


@pytest.mark.parametrize("integrand, left, message", [
    ("Laplace[]{3D} * Dof{u}", "{g}", "boundary elements are not supported"),
    ("Laplace[]{3D}", "Dof{g}", "not as an unknown"),
    ("Laplace[]{3D}", "{d g}", "nor under an operator"),
    ("Laplace[]{3D}", "{g}", "give it another NumberOfPoints"),
    ("GradLaplace[]{1D}", "{g}", "takes the dimension 2D or 3D"),
    ("($n = $n + 1)", "{g}", "cannot update a variable"),
    ("1", "Laplace[]{3D}", "needs a source point"),
])
def test_refusals(work, integrand, left, message):
    write_rod(work, integrand,
              terms=rod.STIFFNESS + f"Integral {{ [ {left}, {{u}} ]; In Rod; Jacobian J; Integration G; }}")
    assert message in work.run("rod.pro", "-solve", "R", status=1).output


def test_a_faulty_quantity_that_nothing_reads_is_harmless(work):
    write_rod(work, "nowhere[] * Dof{u}", value="{u}")
    assert printed(work)[0] == approx([0.21])


def test_the_field_of_a_thick_coil_on_its_axis(work):
    work.copy("tests/solver/sources")
    output = work.run("coil.pro", "-solve", "R", "-pos", "axis").output
    z, h = np.array(work.numbers("axis.txt"))[:, [2, 5]].T

    def end(height):
        return height / 2 * np.log((2 + np.hypot(2, height)) / (1 + np.hypot(1, height)))

    assert h == approx(end(z + 0.5) - end(z - 0.5), rel=1e-3) and "warning" not in output
