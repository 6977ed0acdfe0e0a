"""Parts of a mesh that lie together but share no nodes draw a warning, and those that are joined draw none."""
import pytest

MODEL = """Group {{ Body = Region[{{1, 2}}]; Wall = Region[11]; }}
Constraint {{ {{ Name C; Case {{ {cases} }} }} }}
Jacobian {{ {{ Name J; Case {{ {{ Region Wall; Jacobian Sur; }} {{ Region All; Jacobian Vol; }} }} }} }}
Integration {{ {{ Name G; Case {{ {{ Type Gauss; Case {{ {{ GeoElement Point; NumberOfPoints 1; }}
  {{ GeoElement Line; NumberOfPoints 2; }} {{ GeoElement Triangle; NumberOfPoints 3; }}
  {{ GeoElement Tetrahedron; NumberOfPoints 4; }} }} }} }} }} }}
FunctionSpace {{ {{ Name H; Type Form0;
  BasisFunction {{ {{ Name s; NameOfCoef c; Function BF_Node; Support Region[{{Body, Wall}}]; Entity NodesOf[All]; }} }}
  Constraint {{ {{ NameOfCoef c; EntityType NodesOf; NameOfConstraint C; }} }} }} }}
Formulation {{ {{ Name F; Type FemEquation; Quantity {{ {{ Name u; Type Local; NameOfSpace H; }} }}
  Equation {{ Integral {{ [ Dof{{u}}, {{u}} ]; In Region[{{{regions}}}]; Jacobian J; Integration G; }} }} }} }}
Resolution {{ {{ Name R; System {{ {{ Name A; NameOfFormulation F; }} }} Operation {{ Generate[A]; }} }} }}
"""
PAIRS = {
    "side by side": ("Surface", "Rectangle(1) = {0, 0, 0, 1, 1}; Rectangle(2) = {1, 0.2, 0, 1, 0.5};"),
    "one within another": ("Surface", "Rectangle(1) = {0, 0, 0, 1, 1}; Disk(2) = {0.5, 0.5, 0, 0.2};"),
    "a curved hole": ("Surface", "Rectangle(1) = {0, 0, 0, 1, 1}; Disk(2) = {0.5, 0.5, 0, 0.3}; Mesh.ElementOrder = 2;"
                      "BooleanDifference{Surface{1}; Delete;}{Surface{2};}"
                      "Rotate {{0, 0, 1}, {0.5, 0.5, 0}, 0.1}{Surface{2};}"),
    "boxes": ("Volume", "Box(1) = {0, 0, 0, 1, 1, 1}; Box(2) = {1, 0, 0, 0.5, 0.5, 0.5};"),
}
SHEETS = {
    "a line": ("Surface", "Curve", "Rectangle(1) = {0, 0, 0, 1, 1}; Point(9) = {0.2, 0.3, 0};"
               "Point(10) = {0.7, 0.6, 0}; Line(9) = {9, 10};"),
    "a point": ("Surface", "Point", "Rectangle(1) = {0, 0, 0, 1, 1}; Point(9) = {0.2, 0.3, 0};"),
    "a plate": ("Volume", "Surface", "Box(1) = {0, 0, 0, 1, 1, 1}; Rectangle(9) = {0.2, 0.2, 0.4, 0.5, 0.5};"),
}
FIXED = "{ Region Wall; Value 0; }"


def check(work, geometry, cases="", regions="Body"):
    work.write("m.geo", f'SetFactory("OpenCASCADE"); Mesh.MeshSizeMax = 0.3; {geometry}')
    work.write("m.pro", MODEL.format(cases=cases, regions=regions))
    return work.run("m.pro", "-check").output


@pytest.mark.parametrize("name", PAIRS)
def test_parts_that_touch(work, name):
    kind, shapes = PAIRS[name]
    groups = f"Physical {kind}(1) = {{1}}; Physical {kind}(2) = {{2}};"
    assert "without sharing their nodes" in check(work, shapes + groups)
    assert "arning" not in check(work, shapes + groups, regions="1")
    joined = f"all() = BooleanFragments{{{kind}{{1, 2}}; Delete;}}{{}}; Physical {kind}(1) = {{all()}};"
    assert "arning" not in check(work, shapes + joined)


def test_a_narrow_gap_a_link_and_a_cell_in_two_regions_are_sound(work):
    pair = "Rectangle(1) = {0, 0, 0, 1, 1}; Rectangle(2) = {%g, 0, 0, 1, 1}; Physical Surface(1) = {1, 2};"
    assert "arning" not in check(work, pair % 1.01)
    assert "arning" not in check(work, pair % 2 + "Physical Surface(2) = {2};")
    sides = pair % 1 + "Physical Curve(11) = {2}; Physical Curve(12) = {8};"
    assert "BooleanFragments or Coherence" in check(work, sides)
    link = "{ Region Wall; Type Link; RegionRef Region[12]; Function XYZ[]; Coefficient 1; }"
    assert "arning" not in check(work, sides, link)


@pytest.mark.parametrize("name", SHEETS)
def test_a_region_that_is_no_part_of_the_mesh(work, name):
    kind, part, shapes = SHEETS[name]
    groups = f"Physical {kind}(1) = {{1}}; Physical {part}(11) = {{9}};"
    assert "region 11 are no sides of the mesh's cells, so this constraint" in check(work, shapes + groups, FIXED)
    assert "so this term" in check(work, shapes + groups, regions="Body, Wall")
    assert "arning" not in check(work, shapes + groups)
    assert "arning" not in check(work, shapes + f"{part}{{9}} In {kind}{{1}};" + groups, FIXED, "Body, Wall")


def test_slivers_round_a_small_hole_are_sound(work):
    hole = """Rectangle(1) = {0, 0, 0, 100, 100}; Rectangle(2) = {40, 40, 0, 0.02, 0.02};
      BooleanDifference{Surface{1}; Delete;}{Surface{2}; Delete;} Physical Surface(1) = {1};
      Mesh.MeshSizeMax = 100; Mesh.Algorithm = 3;"""
    assert "arning" not in check(work, hole)
