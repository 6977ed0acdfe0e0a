"""Fields of other kinds than a scalar mode's, and clusters."""

import numpy as np
import pytest

import resona

GEOMETRY = """
SetFactory("OpenCASCADE");  Rectangle(1) = {0, 0, 0, Pi, 2};  MeshSize{:} = 0.25;
Physical Surface(1) = {1};  Physical Curve(2) = {1:4};
"""
BOX = """
Group { Box = Region[1];  Wall = Region[2]; }
Constraint { { Name Wall; Case { { Region Wall; Value 0; } } } }
FunctionSpace { { Name Edges; Type Form1;
  BasisFunction { { Name w; NameOfCoef c; Function BF_Edge; Degree 3; Support Box; Entity EdgesOf[All]; } }
  Constraint { { NameOfCoef c; EntityType EdgesOf; NameOfConstraint Wall; } } } }
FunctionSpace { { Name Nodes; Type Form0;
  BasisFunction { { Name s; NameOfCoef c; Function BF_Node; Support Box; Entity NodesOf[All]; } } } }
Formulation {
  { Name Maxwell; Type FemEquation; Quantity { { Name e; Type Local; NameOfSpace Edges; } }
    Equation { Integral { [ Dof{d e}, {d e} ]; In Box; }  Integral { DtDtDof[ Dof{e}, {e} ]; In Box; } } }
  { Name Filling; Type FemEquation; Quantity { { Name v; Type Local; NameOfSpace Nodes; } }
    Equation { Integral { DtDof[ Dof{v}, {v} ]; In Box; }  Integral { [ -X[], {v} ]; In Box; } } }
}
Resolution {
  { Name modes; System { { Name A; NameOfFormulation Maxwell; Type Complex; } }
    Operation { GenerateSeparate[A];  EigenSolve[A, 1, 1.1, 0]; } }
  { Name transient; System { { Name A; NameOfFormulation Filling; } }
    Operation { InitSolution[A];  TimeLoopTheta[0, 1, 0.5, 1] { Generate[A];  Solve[A]; } } }
}
PostProcessing { { Name Tensors; NameOfFormulation Filling; Quantity {
  { Name shear; Value { Term { [ Tensor[0, {v}, 0,  0, 0, 0,  0, 0, 1] ]; In Box; } } } } } }
"""
GRID = np.stack(np.meshgrid(np.linspace(0.2, 3, 4), [0.3, 1.1]), axis=-1)


@pytest.fixture
def box(tmp_path):
    (tmp_path / "shape.geo").write_text(GEOMETRY)
    (tmp_path / "box.pro").write_text(BOX)
    return resona.Model(tmp_path / "box.pro", mesh="shape.geo")


def test_a_field_of_edge_elements_is_a_vector_on_a_grid(box):
    mode = box.solve("modes")[0]
    e = mode.evaluate("e", GRID) / mode.evaluate("e", [np.pi / 2, 1, 0])[1]
    assert e.shape == (2, 4, 3)
    assert e == pytest.approx(np.sin(GRID[..., :1]) * [0, 1, 0], abs=1e-3)


def test_the_gradients_are_a_cluster(box):
    modes = box.solve("modes", region=(-0.1, 1.2, -0.1, 0.1), all=True)
    assert modes.omega == pytest.approx([1])
    assert [(cluster.kind, cluster.value) for cluster in modes.clusters] == [("null space", 0)]


def test_time_steps_are_rows_with_real_fields(box):
    steps = box.solve("transient")
    assert steps.kind == "solutions" and list(steps["time"]) == [0, 0.5, 1]
    v = steps.evaluate("v", GRID)
    assert v.dtype == float and v == pytest.approx(steps["time"][:, None, None] * GRID[..., 0])
    assert steps[-1].evaluate("shear", [2, 1, 0]) == pytest.approx(np.array([[0, 2, 0], [0, 0, 0], [0, 0, 1]]))


ELECTRODE = """Group { Rod = Region[1];  Ground = Region[2];  Tip = Region[3]; }
Constraint { { Name Zero; Case { { Region Ground; Value 0; } } }  { Name Fed; Case { { Region Tip; Value 3; } } } }
FunctionSpace { { Name H; Type Form0;
  BasisFunction { { Name s; NameOfCoef c; Function BF_Node; Support Rod; Entity NodesOf[All, Not Tip]; }
                  { Name t; NameOfCoef v; Function BF_GroupOfNodes; Support Rod; Entity GroupsOfNodesOf[Tip]; } }
  GlobalQuantity { { Name V; Type AliasOf; NameOfCoef v; } }
  Constraint { { NameOfCoef c; EntityType NodesOf; NameOfConstraint Zero; }
               { NameOfCoef V; EntityType GroupsOfNodesOf; NameOfConstraint Fed; } } } }
Formulation { { Name F; Type FemEquation;
  Quantity { { Name u; Type Local; NameOfSpace H; }  { Name V; Type Global; NameOfSpace H[V]; } }
  Equation { Integral { [ Dof{d u}, {d u} ]; In Rod; } } } }
Resolution { { Name R; System { { Name A; NameOfFormulation F; } } Operation { Generate[A];  Solve[A]; } } }
PostProcessing { { Name P; NameOfFormulation F; Quantity {
  { Name voltage; Value { Term { [ {V} ]; In Tip; } } }
  { Name both; Value { Term { Type Global; [ 7 ]; In Region[{Ground, Tip}]; } } } } } }
DefineConstant[ unused = 0 ];  Printf("%g", unused);"""


def test_a_global_quantity_has_the_value_of_its_region(tmp_path):
    (tmp_path / "rod.pro").write_text(ELECTRODE)
    (tmp_path / "rod.geo").write_text("""Point(1) = {0, 0, 0, 0.2};  Point(2) = {1, 0, 0, 0.2};  Line(1) = {1, 2};
        Physical Curve(1) = {1};  Physical Point(2) = {1};  Physical Point(3) = {2};""")
    model = resona.Model(tmp_path / "rod.pro")
    solution = model.solve()[0]
    assert solution.evaluate("voltage") == pytest.approx(3)
    with pytest.raises(resona.Error, match="each of 2 regions"):
        solution.evaluate("both")
    with pytest.warns(resona.ModelWarning, match="the sweep has no rows"):
        model.sweep("R", "unused", [1, 2])


def test_the_modes_of_a_spectrum_have_their_fields():
    model = resona.Model(resona.models / "BoundState/bars.pro", samples=2, degree=3)
    points = [[0.2, 0, 0], [-0.2, 0, 0], [0.1, 0.3, 0]]
    shared, own = (modes[0].evaluate("e", points)[:, 2]
                   for modes in (model.solve("spectrum", error=False).modes, model.solve("modes", error=False)))
    assert shared / shared[0] == pytest.approx(own / own[0], abs=1e-3)
