"""The layers of cells that ElementsOf selects beside a cut, counted on a grid of unit squares or cubes."""
import pytest
from pytest import approx

# Four cells by four, or by four by one. The cut runs up the middle, from the lower side to the centre: its rim.
GEOMETRY = """
Point(1) = {0, 0, 0};
left[] = Extrude{2, 0, 0}{Point{1}; Layers{2};};
right[] = Extrude{2, 0, 0}{Point{left[0]}; Layers{2};};
below[] = Extrude{0, 2, 0}{Curve{left[1], right[1]}; Layers{2}; Recombine;};
Extrude{0, 2, 0}{Curve{below[0], below[4]}; Layers{2}; Recombine;}
e = 1e-3;
If (solid)
  Extrude{0, 0, 1}{Surface{:}; Layers{1}; Recombine;}
  Physical Volume(1) = Volume{:};
  Physical Surface(2) = Surface In BoundingBox{2 - e, -e, -e, 2 + e, 2 + e, 1 + e};
  Physical Curve(3) = Curve In BoundingBox{2 - e, 2 - e, -e, 2 + e, 2 + e, 1 + e};
Else
  Physical Surface(1) = Surface{:};
  Physical Curve(2) = Curve In BoundingBox{2 - e, -e, -e, 2 + e, 2 + e, e};
  Physical Point(3) = Point In BoundingBox{2 - e, 2 - e, -e, 2 + e, 2 + e, e};
EndIf
"""
MODEL = """Group {{ Body = Region[1]; Cut = Region[2]; Rim = Region[3]; Layer = ElementsOf[Body, {clauses}]; }}
Jacobian {{ {{ Name J; Case {{ {{ Region All; Jacobian Vol; }} }} }} }}
Integration {{ {{ Name G; Case {{ {{ Type Gauss; Case {{
  {{ GeoElement Quadrangle; NumberOfPoints 4; }} {{ GeoElement Hexahedron; NumberOfPoints 6; }} }} }} }} }} }}
FunctionSpace {{ {{ Name H; Type Form0;
  BasisFunction {{ {{ Name s; NameOfCoef c; Function BF_Node; Support Body; Entity NodesOf[All]; }} }} }} }}
Formulation {{ {{ Name F; Type FemEquation; Quantity {{ {{ Name u; Type Local; NameOfSpace H; }} }}
  Equation {{ Integral {{ [ Dof{{u}}, {{u}} ]; In Body; Jacobian J; Integration G; }} }} }} }}
Resolution {{ {{ Name R; System {{ {{ Name A; NameOfFormulation F; }} }} Operation {{ InitSolution[A]; }} }} }}
PostProcessing {{ {{ Name P; NameOfFormulation F; Quantity {{
  {{ Name moments; Value {{ Integral {{ [ Vector[1, X[] - 2, Y[]] ];
    In Body; Jacobian J; Integration G; }} }} }} }} }} }}
PostOperation moments UsingPost P {{ Print[ moments[Layer], OnGlobal, Format Table, File "moments.txt" ]; }}
"""


def moments(work, solid, clauses):
    """The measure of the layer, and the integrals of x - 2 and of y over it."""
    work.write("m.geo", f"solid = {solid};" + GEOMETRY)
    work.write("m.pro", MODEL.format(clauses=clauses))
    work.run("m.pro", "-solve", "-pos")
    return work.numbers("moments.txt")[0][1:]


@pytest.mark.parametrize("solid", [0, 1])
def test_cells_that_meet_the_cut_only_on_its_rim_are_on_neither_side(work, solid):
    ahead = moments(work, solid, "OnPositiveSideOf Cut, Not Rim")
    behind = moments(work, solid, "OnNegativeSideOf Cut, Not Rim")
    assert sorted([ahead, behind], key=lambda row: row[1]) == [approx([2, -1, 2]), approx([2, 1, 2])]


@pytest.mark.parametrize("solid", [0, 1])
@pytest.mark.parametrize("clauses, expected", [
    ("OnOneSideOf Cut", [6, 0, 9]), ("ConnectedTo Cut", [4, 0, 4]), ("DisjointOf Cut", [10, 0, 23]),
    ("Not Cut", [16, 0, 32])])
def test_cells_on_both_sides(work, solid, clauses, expected):
    assert moments(work, solid, clauses) == approx(expected, abs=1e-12)
