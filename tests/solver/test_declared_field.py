"""Models written as a library is: cells by their dimension, a layer from its region, and the Field of the modes."""
import subprocess

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad
from scipy.optimize import newton
from scipy.special import h1vp, hankel1, jv, jvp

from test_labels import check_kinds, distance_to_root, edit, solve
from test_pictures import Picture, page_data


@pytest.fixture
def rod(work):
    work.copy("tests/solver/labels")
    return work


def matching(m, inside, outside, contrast=1):
    return inside * jvp(m, inside) * hankel1(m, outside) - contrast * outside * jv(m, inside) * h1vp(m, outside)


def resonance(m, guess, index=2):
    """Of E along the rod."""
    return newton(lambda omega: matching(m, index * omega, omega), guess, x1=1.001 * guess, tol=1e-14)


def rod_error(omega):
    return min(distance_to_root(lambda k: matching(m, 2 * k, k, contrast), omega)
               for m in range(6) for contrast in (1, 4))


ROUND = resonance(0, 1.98 - 0.28j)
ROUND_ALONE = "-region", "1.9,2.1,-0.29,-0.2", "-all"


def test_the_share_and_the_picture_are_those_of_the_field(rod):
    row, = solve(rod, "rod.pro", *ROUND_ALONE, "-pml", "Pml", "-report", "page.html")
    assert row["omega"] == approx(ROUND, rel=1e-4)

    def modulus(r):
        outside = hankel1(0, ROUND * (r + 5j * np.maximum(r - 2, 0)**3)) / hankel1(0, ROUND)
        return abs(np.where(r < 1, jv(0, 2 * ROUND * r) / jv(0, 2 * ROUND), outside))

    parts = [quad(lambda r: r * modulus(r), a, a + 1)[0] for a in range(3)]
    assert float(row["pml_share"]) == approx(parts[2] / sum(parts), rel=0.01)
    picture = Picture(page_data(rod)["pictures"][0][1][0])
    expected = modulus(np.hypot(picture.x, picture.y))
    assert picture.data["component"] == 2
    assert picture.modulus == approx(expected / expected.max(), abs=0.01)


@pytest.mark.parametrize("wall, degree", [(0, 5), (1, 5), (1, 2)])
def test_kinds_at_either_far_end(rod, wall, degree):
    rows = solve(rod, "rod.pro", "-region", "0.5,1.3,-1,0", "-all", "-pml", "Pml",
                 wall=wall, degree=degree, size=0.15 if degree == 2 else 0.5)
    check_kinds(rows, rod_error, 3, 2)


def test_bands_and_drifts_follow_a_mode_whose_first_quantity_is_rounding(rod):
    rows = solve(rod, "rod.pro", "-region", "1.86,2.1,-0.29,-0.2", "-all", "-pml", "Pml", "-sweep", "index", 2, 2.02, 3,
                 "-sweep_workers", 1, "-stability", "stretch", 6)
    assert [row["omega"] for row in rows] == approx([resonance(0, ROUND, n) for n in (2, 2.01, 2.02)], rel=1e-3)
    assert [row["band"] for row in rows] == ["0"] * 3
    assert all(float(row["drift"]) < 1e-3 for row in rows)


def test_errors_and_slopes_with_one_warning(rod):
    output = rod.run("rod.pro", "-solve", *ROUND_ALONE, "-degree", 7, "-setnumber", "size", 0.8, "-error",
                     "-derivative", "a", "-derivative", "entrance", "-modes", "modes.csv").output
    assert output.count("warning") == output.count("warning: the model's own") == 1
    row, = rod.rows("modes.csv")
    omega, by_radius, by_entrance = (complex(float(row[name + "_re"]), float(row[name + "_im"]))
                                     for name in ("omega", "d_a", "d_entrance"))
    assert 0.3 < float(row["error"]) / abs(omega / ROUND - 1) < 10
    assert by_radius == approx(-ROUND, rel=1e-4) and abs(by_entrance) < 1e-4


def test_accuracy_with_both_polarisations(rod):
    output = rod.run("rod.pro", "-solve", "-region", "1.8,2.1,-0.3,-0.2", "-all", "-pml", "Pml", "-accuracy", 1e-6,
                     "-setnumber", "size", 0.8, "-modes", "modes.csv").output
    assert output.count("warning") == output.count("warning: the model's own") == 1
    rows = rod.rows("modes.csv")
    assert [row["kind"] for row in rows] == ["mode"] * 3
    assert max(rod_error(complex(float(row["omega_re"]), float(row["omega_im"]))) for row in rows) < 1e-6


def test_refining_a_polygon_leaves_the_layer_as_it_is(rod):
    """The new vertices lie on the chords of both circles."""
    subprocess.run(["gmsh", "-2", "rod.geo", "-setnumber", "order", "1", "-setnumber", "size", "0.8", "-o", "flat.msh"],
                   cwd=rod.folder, check=True, capture_output=True)
    edit(rod, "rod.pro", "EigenSolve", 'Print[{GetNumElements[]{3}}, Format "%g", File "n.txt"]; EigenSolve')
    edit(rod, "rod.pro", "  { Name field;", "{ Name depth; Value { Term { [ depth[] ]; } } } { Name field;")
    edit(rod, "rod.pro", "Resolution {", """PostOperation O UsingPost P {
        Print[ depth, OnPoint {2, 1.5, 0}, Format SimpleTable, TimeStep 0, File "depth.txt" ]; } Resolution {""")
    counts = []
    for options in [], ["-accuracy", 1e-5]:
        rod.run("rod.pro", "-msh", "flat.msh", "-solve", "-pos", "-region", "1.9,2,-0.33,-0.3", "-all", *options)
        assert rod.numbers("depth.txt")[0][3:6] == approx([0.4, 0.3, 0], abs=1e-12)
        counts.append(rod.numbers("n.txt")[-1][0])
    assert counts[1] > counts[0]


def test_kinds_of_effective_indices(rod):
    """The layer's own modes grow across the cladding far faster than the phase of n_eff would suggest."""
    rod.run("leaky.pro", "-solve", "-modes", "modes.csv")
    rows = [row | {"omega": complex(float(row["n_eff_re"]), float(row["n_eff_im"]))} for row in rod.rows("modes.csv")]

    def outgoing(index):
        inside = 3 * np.sqrt(8 - index**2)
        return inside * np.tan(inside) + 3j * np.sqrt(12 - index**2)

    check_kinds(rows, lambda index: distance_to_root(outgoing, index), 2, 5)


@pytest.mark.parametrize("old, new, message", [
    ("{e} + {u} * z[]", "{u}", "'field' is the Field of the modes, so it must be a vector, and not a scalar"),
    ("z[] ]; In Cells", "z[] ]; In Interior", "needs a Term in each of their regions, such as 3"),
])
def test_a_field_that_is_none_is_refused(rod, old, new, message):
    edit(rod, "rod.pro", old, new)
    assert message in rod.run("rod.pro", "-solve", "-pml", "Pml", "-degree", 1, status=1).output


CELLS = """Group { Pml = Region[3]; Cells = ElementsOf[All, Dimension 2];
  Inner = ElementsOf[All, Dimension 2, Not Pml]; }
Constraint { { Name C; Case { { Region Inner; Value PmlRadius[]{3} + CompX[RegionMax[]]; } } } }
FunctionSpace { { Name U; Type Form0;
  BasisFunction { { Name s; NameOfCoef c; Function BF_Node; Degree 2; Support Cells; Entity NodesOf[All]; } }
  Constraint { { NameOfCoef c; EntityType Auto; NameOfConstraint C; } } } }
Formulation { { Name F; Type FemEquation; Quantity { { Name u; Type Local; NameOfSpace U; } }
  Equation { Integral { [ Dof{d u}, {d u} ]; In Cells; } Integral { [ -4, {u} ]; In Cells; } } } }
Resolution { { Name R; System { { Name A; NameOfFormulation F; } } Operation { Generate[A]; Solve[A]; } } }
PostProcessing { { Name P; NameOfFormulation F; Quantity {
  { Name u; Value { Term { [ {u} ]; In Cells; } } } { Name measure; Value { Integral { [ 1 ]; In All; } } } } } }
PostOperation O UsingPost P {
  Print[ u, OnPoint {0, 2.9, 0}, Format ValueOnly, File "out.txt" ];
  Print[ measure[Inner], OnGlobal, Format Table, File > "out.txt" ];
  Print[ measure[ElementsOf[Region[{1, 4}], Dimension 1]], OnGlobal, Format Table, File > "out.txt" ];
}
"""


def test_cells_of_a_dimension_take_a_constraint_and_an_integral(rod):
    rod.write("rod.pro", CELLS)
    rod.run("rod.pro", "-solve", "-pos", "-setnumber", "size", 0.25)
    expected = [5 + 4 - 2.9**2 + 18 * np.log(2.9 / 2), 4 * np.pi, 6 * np.pi]
    assert [row[-1] for row in rod.numbers("out.txt")] == approx(expected, rel=1e-3)


@pytest.mark.parametrize("old, new, message", [
    ("Region Inner;", "Region Region[{Inner, 4}];", "regions are needed here"),
    ("NodesOf[All]", "NodesOf[Inner]", "regions are needed here"),
    ("Constraint {", "Function { f[Inner] = 1; } tags() = GetRegions[Inner]; Constraint {", "regions are needed here"),
    ("Not Pml];", "Not Pml]; Inner += Region[3];", "cannot gain or lose regions"),
    ("NodesOf[All]", "NodesOf[All, Dimension 2]", "only ElementsOf takes a Dimension"),
    ("Not Pml]", "OnOneSideOf Pml]", "takes only one Not"),
    ("RegionMax[]", "RegionMax[]{8}", "the regions {8} have no cells"),
    ("RegionMax[]", "RegionMax[]{GetRegions[Region[{}]]}", "an empty list of regions"),
])
def test_misuse_is_refused(rod, old, new, message):
    rod.write("rod.pro", CELLS.replace(old, new, 1))
    assert message in rod.run("rod.pro", "-solve", "-pos", status=1).output
